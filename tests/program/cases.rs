//! Models with exact results from an independent implementation, and two textbook lines.

use serde_json::{Value, json};
use taktline::Exact;

use crate::support::{exact, final_node, node, piped, project_file};

#[track_caller]
fn assert_same(got: &Value, want: &Value, what: &str) {
    let number = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned)
            .parse::<Exact>()
            .ok()
    };
    assert!(
        !got.is_f64() && got.is_null() == want.is_null() && number(got) == number(want),
        "{what}: {got}, not {want}"
    );
}

fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

#[test]
fn every_case_gives_its_expected_results() {
    for line in project_file("tests/cases.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (title, model) = (&case["name"], case["model"].as_str().unwrap());
        let report = exact(model, "analyze");
        assert!(case["final"].is_null() || report["final"] == case["final"]);
        for (name, shares) in entries(&case["shares"]) {
            entries(shares).for_each(|(key, want)| {
                assert_same(
                    &node(&report, name)[key],
                    want,
                    &format!("{title} {name}.{key}"),
                )
            });
        }
        for (name, figures) in entries(&case["sources"]) {
            let source = report["sources"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["name"] == *name)
                .unwrap();
            entries(figures).for_each(|(key, want)| {
                assert_same(&source[key], want, &format!("{title} {name}.{key}"))
            });
        }
        for (name, fields) in entries(&case["nodes"]) {
            entries(fields).for_each(|(key, want)| {
                assert_same(
                    &node(&report, name)[key],
                    want,
                    &format!("{title} {name}.{key}"),
                )
            });
        }
        entries(&case["load"]).for_each(|(name, want)| {
            assert_same(
                &node(&report, name)["load"],
                want,
                &format!("{title} load of {name}"),
            )
        });
        let queues = |list: &str, key| {
            case[list]
                .as_array()
                .into_iter()
                .flatten()
                .map(move |want| (key, want))
        };
        for (key, want) in queues("queues", "peak").chain(queues("means", "mean")) {
            let queue = report["queues"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["from"] == want[0] && it["to"] == want[1]);
            assert_same(
                &queue.unwrap()[key],
                &want[2],
                &format!("{title} {key} of {want}"),
            );
        }
        for (from, finishes) in entries(&case["schedule"]) {
            let rows = exact(model, &format!("schedule --from {from}"));
            for (offset, want) in finishes.as_array().unwrap().iter().enumerate() {
                assert_same(
                    &rows[offset]["finish"],
                    want,
                    &format!("{title} cycle {from} + {offset}"),
                );
            }
        }
        for (method, lines) in entries(&case["linear"])
            .map(|(method, lines)| (method.as_str(), lines))
            .chain(
                [("sync", &case["sync"])]
                    .into_iter()
                    .filter(|it| it.1.is_object()),
            )
        {
            let rerun = exact(
                piped(model, &format!("linearize --method {method} --format yaml")).output(),
                "analyze",
            );
            for (name, line) in entries(lines) {
                for (key, want) in [
                    ("f0", &line[0]),
                    ("D", &line[1]),
                    ("ks", &json!(0)),
                    ("T", &json!(1)),
                ] {
                    assert_same(
                        &node(&rerun, name)[key],
                        want,
                        &format!("{title} {method} {name}.{key}"),
                    );
                }
            }
        }
        if let Some(target) = case["balance"]["target"].as_str() {
            assert_eq!(
                exact(model, &format!("balance --interval {target}"))["machines"],
                case["balance"]["machines"],
                "{title}"
            );
        }
    }
}

#[test]
fn penny_fab_two() {
    let model = project_file("models/textbook/penny-fab.yaml");
    let report = exact(&model, "analyze");
    assert_eq!(
        (&final_node(&report)["f0"], &report["bottlenecks"]),
        (&json!("20"), &json!(["stamp"]))
    );
    assert!(
        piped(&model, "analyze")
            .output()
            .contains("every 2.5 h on average, or 0.4 an hour")
    );
}

#[test]
fn the_cookie_kitchen() {
    let report = exact(
        project_file("models/textbook/cookies.yaml"),
        "analyze --items 1 --until 4h",
    );
    assert_eq!(
        (&report["items"]["time"], &report["until"]["count"]),
        (&json!("26"), &json!(22))
    );
}

#[test]
fn each_class_example_is_of_its_class() {
    for class in ["00", "01", "10", "11"] {
        assert_eq!(
            final_node(&exact(
                project_file(&format!("models/classes/class{class}.yaml")),
                "analyze"
            ))["class"],
            class
        );
    }
}
