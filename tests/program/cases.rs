//! Models with exact results from an independent implementation, and two textbook lines.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};
use taktline::Exact;

use crate::support::{assert_contains, exact, final_node, node, piped, project_file};

/// Anything that is listed under the names of nodes.
type ByNode<T> = BTreeMap<String, T>;
/// Expected figures, under the keys that the JSON report has for them.
type Figures = BTreeMap<String, Value>;

/// One line of `tests/cases.jsonl`. A case gives only the results that it is about.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Case {
    name: String,
    model: String,
    #[serde(rename = "final")]
    final_node: Option<String>,
    nodes: ByNode<Figures>,
    shares: ByNode<Figures>,
    sources: ByNode<Figures>,
    load: ByNode<Value>,
    /// The peak lengths of queues.
    queues: Vec<QueueFigure>,
    /// The mean lengths of queues.
    means: Vec<QueueFigure>,
    /// Finish times of the final node, under the number of the cycle that they start from.
    schedule: BTreeMap<String, Vec<Value>>,
    /// The result of `linearize`, under the name of each method but `sync`.
    linear: BTreeMap<String, ByNode<StraightLine>>,
    sync: Option<ByNode<StraightLine>>,
    balance: Option<Balance>,
}

/// Written as `[from, to, figure]`.
#[derive(Deserialize)]
struct QueueFigure {
    from: String,
    to: String,
    figure: Value,
}

/// Written as `[first_finish, interval]`.
#[derive(Deserialize)]
struct StraightLine {
    first_finish: Value,
    interval: Value,
}

#[derive(Deserialize)]
struct Balance {
    target: String,
    machines: Value,
}

impl Case {
    fn check_analysis(&self) {
        let report = exact(&self.model, "analyze");
        if let Some(name) = &self.final_node {
            assert_eq!(report["final"], *name, "{}", self.name);
        }
        for (name, figures) in self.nodes.iter().chain(&self.shares) {
            self.check_figures(node(&report, name), figures, name);
        }
        for (name, load) in &self.load {
            let what = format!("load of {name}");
            self.check_figure(&node(&report, name)["load"], load, &what);
        }
        for (name, figures) in &self.sources {
            let sources = report["sources"].as_array().unwrap();
            let source = sources.iter().find(|it| it["name"] == *name).unwrap();
            self.check_figures(source, figures, name);
        }
        self.check_queues(&report, "peak", &self.queues);
        self.check_queues(&report, "mean", &self.means);
    }

    fn check_queues(&self, report: &Value, key: &str, expected: &[QueueFigure]) {
        for QueueFigure { from, to, figure } in expected {
            let queues = report["queues"].as_array().unwrap();
            let is_wanted = |queue: &&Value| queue["from"] == *from && queue["to"] == *to;
            let queue = queues.iter().find(is_wanted).unwrap();
            self.check_figure(&queue[key], figure, &format!("{key} of {from} -> {to}"));
        }
    }

    fn check_schedule(&self) {
        for (from, finishes) in &self.schedule {
            let rows = exact(&self.model, &format!("schedule --from {from}"));
            for (offset, finish) in finishes.iter().enumerate() {
                let what = format!("cycle {from} + {offset}");
                self.check_figure(&rows[offset]["finish"], finish, &what);
            }
        }
    }

    fn check_linearization(&self) {
        for (method, lines) in &self.linear {
            self.check_method(method, lines);
        }
        if let Some(lines) = &self.sync {
            self.check_method("sync", lines);
        }
    }

    /// The model that `linearize` writes is analysed again. Each node must then be straight from its
    /// first cycle: no transient, and a period of one.
    fn check_method(&self, method: &str, lines: &ByNode<StraightLine>) {
        let command = format!("linearize --method {method} --format yaml");
        let report = exact(piped(&self.model, &command).output(), "analyze");
        for (name, line) in lines {
            let expected = Figures::from([
                ("f0".into(), line.first_finish.clone()),
                ("D".into(), line.interval.clone()),
                ("ks".into(), json!(0)),
                ("T".into(), json!(1)),
            ]);
            self.check_figures(node(&report, name), &expected, &format!("{method} {name}"));
        }
    }

    fn check_balance(&self) {
        if let Some(Balance { target, machines }) = &self.balance {
            let report = exact(&self.model, &format!("balance --interval {target}"));
            assert_eq!(report["machines"], *machines, "{}", self.name);
        }
    }

    fn check_figures(&self, reported: &Value, expected: &Figures, owner: &str) {
        for (key, figure) in expected {
            self.check_figure(&reported[key], figure, &format!("{owner}.{key}"));
        }
    }

    /// Equal numbers may be written in different ways, such as `"5/2"` and `"2.5"`.
    fn check_figure(&self, reported: &Value, expected: &Value, what: &str) {
        let is_same = match as_number(expected) {
            Some(number) => as_number(reported) == Some(number),
            None => reported == expected,
        };
        assert!(
            is_same && !reported.is_f64(),
            "{}, {what}: {reported}, not {expected}",
            self.name
        );
    }
}

fn as_number(value: &Value) -> Option<Exact> {
    match value {
        Value::String(text) => text.parse().ok(),
        Value::Number(number) => number.to_string().parse().ok(),
        _ => None,
    }
}

#[test]
fn every_case_gives_its_expected_results() {
    let cases = project_file("tests/cases.jsonl");
    assert!(cases.lines().count() > 10);
    for line in cases.lines() {
        let case: Case = serde_json::from_str(line).unwrap();
        case.check_analysis();
        case.check_schedule();
        case.check_linearization();
        case.check_balance();
    }
}

#[test]
fn penny_fab_two() {
    let model = project_file("models/textbook/penny-fab.yaml");
    let report = exact(&model, "analyze");
    assert_eq!(final_node(&report)["f0"], "20");
    assert_eq!(report["bottlenecks"], json!(["stamp"]));
    let summary = piped(&model, "analyze").output();
    assert_contains(&summary, "every 2.5 h on average, or 0.4 an hour");
}

#[test]
fn the_cookie_kitchen() {
    let model = project_file("models/textbook/cookies.yaml");
    let report = exact(model, "analyze --items 1 --until 4h");
    assert_eq!(report["items"]["time"], "26");
    assert_eq!(report["until"]["count"], 22);
}

#[test]
fn each_class_example_is_of_its_class() {
    for class in ["00", "01", "10", "11"] {
        let model = project_file(&format!("models/classes/class{class}.yaml"));
        assert_eq!(final_node(&exact(model, "analyze"))["class"], class);
    }
}
