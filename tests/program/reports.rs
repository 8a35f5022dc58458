//! What the reports say about plants, demand and dates.

use serde_json::json;

use crate::support::{exact, node, piped};

/// One minder loads two presses. A round takes her 2 × (4 + 1) = 10, which is longer than a press's 8.
const CELL: &str = "
resources: {minder: 1}
nodes:
  left:  {time: 8, by: minder, manual: 4, walk: 1, send: pack}
  right: {time: 8, by: minder, manual: 4, walk: 1, send: pack}
  pack:  {time: 1}
";

/// It makes an item every 6 minutes, and so 80 in a shift. Time 0 is on a Monday.
const DAY_SHIFT: &str = "
unit: min
start: 2027-01-04
shifts: {day: {days: mon-fri, hours: 06:00-14:00}}
demand: {items: 64, per: day}
nodes:
  press: {time: 6}
";

/// What a command prints, with each wrapped sentence on one line again.
fn text(model: &str, command: &str) -> String {
    piped(model, command).output().replace("\n  ", " ")
}

#[track_caller]
fn assert_says(report: &str, words: &str) {
    assert!(report.contains(words), "no {words:?} in\n{report}");
}

#[test]
fn the_answer_comes_before_the_tables_and_the_five_tuples_come_last() {
    let report = text(
        "nodes: {a: {time: 3}, z: {time: 1, first: 8, after: a}}",
        "analyze",
    );
    let parts = [
        "an item every 3",
        "The bottleneck is a",
        "lead time",
        "settles at",
        "load",
        "queue from",
        " ks ",
    ];
    let positions = parts.map(|part| report.find(part).unwrap());
    assert!(positions.is_sorted(), "{report}");
}

#[test]
fn a_line_has_the_fields_of_a_plant() {
    let report = exact("nodes: {a: {time: 3}, z: {time: 1, after: a}}", "analyze");
    assert_eq!(report["proved"], true);
    assert_eq!(report["resources"], json!([]));
    assert_eq!(
        report["products"],
        json!([{"name": null, "interval": "3", "lead_time": "4"}])
    );
    assert_eq!(report["yield"], "1");
    assert_eq!(report.get("demand"), Some(&json!(null)));
}

#[test]
fn the_output_is_set_against_the_shifts_and_the_demand() {
    let report = text(DAY_SHIFT, "analyze");
    assert_says(&report, "80 a day and 400 a week");
    assert_says(
        &report,
        "an item every 7.5 min: it is met, with 25% to spare",
    );
    assert_eq!(
        exact(DAY_SHIFT, "analyze")["demand"],
        json!({"takt": "7.5", "met": true})
    );

    assert_says(
        &text(DAY_SHIFT, "analyze --set press.time=7.5"),
        "it is just met",
    );
    let slow = "analyze --set press.time=10";
    assert_says(
        &text(DAY_SHIFT, slow),
        "it is not met, and the output is 25% short",
    );
    assert_eq!(exact(DAY_SHIFT, slow)["demand"]["met"], false);
}

#[test]
fn the_demand_is_the_default_target() {
    assert_eq!(
        exact(DAY_SHIFT, "balance --set press.time=20")["machines"]["press"],
        3
    );
    assert_eq!(exact(DAY_SHIFT, "stations")["takt"], "7.5");
    // With no buffer the interval is 4, and one place would make it 3.
    let uneven = "unit: min\ndemand: {items: 15, per: 1h}\nnodes: {a: {time: [1, 5]}, b: {time: 3, after: a}}";
    assert_eq!(exact(uneven, "size")["front"].as_array().unwrap().len(), 1);
}

#[test]
fn working_times_become_dates_and_dates_working_times() {
    // Item 401 is the first after the weekend.
    let report = exact(DAY_SHIFT, "analyze --items 401 --until 2027-01-05");
    assert_eq!(report["items"]["date"], "2027-01-11T06:06:00");
    assert_eq!(report["until"], json!({"time": "960", "count": 160}));
    assert_eq!(
        exact(DAY_SHIFT, "analyze --until 2027-01-05T07:00")["until"]["count"],
        90
    );

    let rows = piped(DAY_SHIFT, "schedule --from 79 --cycles 2 --format csv").output();
    let expected = "\
node,cycle,start,finish,interval,date
press,79,474,480,6,2027-01-04T14:00:00
press,80,480,486,6,2027-01-05T06:06:00
";
    assert_eq!(rows, expected);
    assert_says(
        &piped(CELL, "analyze --until 2027-01-05").refusal(),
        "add `shifts` and a `start`",
    );
}

#[test]
fn a_person_can_be_the_bottleneck() {
    let report = exact(CELL, "analyze --items 4");
    assert_eq!(report["proved"], true);
    assert_eq!(report["bottlenecks"], json!(["minder"]));
    assert_eq!(report["limit"]["kind"], "resource");
    assert_eq!(
        report["resources"],
        json!([{"name": "minder", "busy": "1"}])
    );
    assert_eq!(report["items"]["time"], "24");
    assert_eq!(node(&report, "pack")["interval"], "5");
    assert_eq!(node(&report, "left")["busy"], "0.8");
    assert_eq!(node(&report, "left")["waiting"], "0.2");
    assert_eq!(report["queues"][0]["senders"], json!(["left", "right"]));
    assert_says(&text(CELL, "analyze"), "The bottleneck is minder.");
}

#[test]
fn a_plant_is_scheduled_from_any_cycle() {
    let rows = piped(CELL, "schedule --from 1e12 --cycles 1 --format csv").output();
    assert_eq!(
        rows.lines().nth(1),
        Some("pack,1000000000000,5000000000008,5000000000009,5")
    );
}

#[test]
fn lost_arrivals_and_scrap_are_told() {
    let model = "nodes: {orders: {type: arrivals, every: 1}, work: {time: 2, after: orders, buffer: 1, scrap: 25%}}";
    let report = text(model, "analyze");
    assert_says(&report, "50% of the arrivals at orders find no room");
    assert_says(&report, "The yield is 75%");
    let report = exact(model, "analyze");
    assert_eq!(node(&report, "orders")["lost"], "0.5");
    assert_eq!(report["yield"], "0.75");
}

#[test]
fn a_plant_that_does_not_repeat_is_never_shown_as_exact() {
    // The scrap repeats only after a billion items.
    let model = "nodes: {work: {time: 2, scrap: 20.0000001%}}";
    let report = exact(model, "analyze");
    assert_eq!(report["proved"], false);
    let work = node(&report, "work");
    assert_eq!(work["T"], json!(null));
    // An exact figure would be a string here.
    assert!((work["interval"].as_f64().unwrap() - 2.5).abs() < 0.001);
}

#[test]
fn a_simulated_plant_has_resources_products_and_percentiles() {
    // For one server with exponential times, the lead time is exponential too. Here its mean is 1 / (1/5 - 1/10).
    let model = "
unit: min
demand: {items: 7, per: 1h}
resources: {clerk: 1}
nodes:
  orders: {type: arrivals, every: {dist: exponential, mean: 10}}
  desk:   {time: {dist: exponential, mean: 5}, by: clerk, after: orders}
";
    let report = piped(model, "simulate --precision 1% --format json").json();
    let assert_near = |figure: &serde_json::Value, expected: f64| {
        let ratio = figure.as_f64().unwrap() / expected;
        assert!((0.93..1.07).contains(&ratio), "{figure} for {expected}");
    };
    assert_near(&report["resources"][0]["busy"], 0.5);
    assert_near(&report["products"][0]["lead_time"]["mean"], 10.0);
    assert_near(&report["products"][0]["p90"], 10.0 * 10f64.ln());
    assert_eq!(report["bottlenecks"], json!(["orders"]));
    assert_eq!(report["demand"]["met"], false);

    let report = text(model, "simulate --precision 5%");
    assert_says(&report, "The arrivals at orders set the output");
    assert_says(&report, "Nearest to their capacity are clerk and desk");
}

#[test]
fn a_task_longer_than_the_takt_gets_parallel_workers() {
    let tasks = "nodes: {a: {time: 4}, b: {time: 9, after: a}}";
    let command = "stations --takt 5 --parallel 2";
    let report = exact(tasks, command);
    assert_eq!(report["count"], 3);
    assert_eq!(report["stations"][1]["workers"], 2);
    assert_eq!(report["stations"][1]["idle"], "1");
    assert_says(&text(tasks, command), "A takt of 5 takes 3 workers.");
}

#[test]
fn a_store_gives_an_uneven_output_an_even_beat() {
    // Both copies are finished at 4, 8, 12 and so on, and one of them waits for 2.
    let line = "nodes: {a: {time: 4}, pair: {type: mul, q: 2, after: a}}";
    let report = exact(line, "linearize --method output");
    assert_eq!(node(&report, "pair")["after"], json!({"f0": "4", "d": "2"}));
    assert_eq!(report["stored"], 1);
    assert_eq!(report["methods"][3]["method"], "output");

    assert_eq!(exact(CELL, "linearize")["method"], "output");
    assert_says(
        &text(CELL, "linearize"),
        "pack can deliver an item every 5, the first at 9",
    );
    assert_says(
        &piped(CELL, "linearize --method sync").refusal(),
        "use the method `output`",
    );
}

#[test]
fn balancing_a_plant_counts_its_people() {
    let report = exact(CELL, "balance --interval 4");
    assert_eq!(report["machines"]["minder"], 2);
    assert_eq!(report["total"], 5);
    assert_says(
        &text(CELL, "balance --interval 4"),
        "As given, the plant has 4 and an interval of 5.",
    );
}

#[test]
fn advice_goes_by_lead_time_where_arrivals_set_the_output() {
    let model = "nodes: {orders: {type: arrivals, every: 10}, work: {time: 5, after: orders}}";
    assert_says(
        &text(model, "advise"),
        "this goes by lead time. Today it is 5.",
    );
    assert_eq!(exact(model, "advise")["lead_time"], "5");
}

#[test]
fn finishing_in_order_is_told_with_both_figures() {
    let model = "nodes: {a: {time: 1, machines: 2, pause: {every: 2, time: 8}}}";
    for command in ["analyze", "schedule", "simulate", "advise"] {
        assert_says(
            &piped(model, command).stderr,
            "the interval is 4.5, and would be 2.5 with --set a.overtake=true",
        );
    }
    let report = piped(model, "simulate --cv 0.1% --format json").json();
    assert_eq!(report["at_means"]["interval"], 2.5);
}

#[test]
fn an_exponential_source_gets_a_hint_at_arrivals() {
    let model =
        "nodes: {trucks: {time: {dist: exponential, mean: 10}}, dock: {time: 5, after: trucks}}";
    let notes = |flags: &str| piped(model, &format!("simulate --precision 10%{flags}")).stderr;
    assert_says(&notes(""), "`type: arrivals`");
    assert_eq!(notes(" --set trucks.wip=2"), "");
}

#[test]
fn a_reentrant_line_says_why_it_has_no_lead_time() {
    let model = "
final: out
nodes:
  in:    {time: 0, pace: {every: 30}}
  merge: {type: put, after: [in, back], stock: {back: 1}}
  mill:  {time: 7, after: merge}
  again: {type: get, lane: even, after: mill}
  back:  {type: delay, time: 10, after: again}
  out:   {type: get, lane: odd, after: mill}
";
    for command in ["analyze", "simulate"] {
        assert_says(
            &text(model, command),
            "No lead time is given for in: its items come back to merge",
        );
    }
}
