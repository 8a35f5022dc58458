//! Plants: the rules of who goes next, shifts, chance, and the refusals. Each figure is worked out by hand.

use serde_json::{Value, json};

use crate::support::{assert_contains, exact, final_node, node, piped, project_file};

fn analysed(model: &str) -> Value {
    exact(model, "analyze")
}

fn simulated(model: &str) -> Value {
    piped(model, "simulate --precision 0.3% --format json").json()
}

fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    let mut entries = list.as_array().unwrap().iter();
    entries.find(|entry| entry["name"] == name).unwrap()
}

/// The first finishes of a node.
fn finishes(model: &str, node: &str, cycles: usize) -> Vec<String> {
    let rows = exact(model, &format!("schedule --node {node} --cycles {cycles}"));
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row["finish"].as_str().unwrap().to_owned())
        .collect()
}

#[track_caller]
fn assert_within(got: &Value, want: f64, share: f64) {
    let got = got.as_f64().unwrap();
    assert!((got / want - 1.0).abs() <= share, "{got}, not {want}");
}

#[test]
fn a_round_of_one_minder_takes_the_longer_of_the_machine_and_the_person() {
    for (presses, round) in [(2, 10), (3, 10), (4, 12), (5, 15)] {
        let mut model = String::from("resources: {minder: 1}\nnodes:\n  bin: {time: 0}\n");
        for press in 0..presses {
            model +=
                &format!("  p{press}: {{time: 10, by: minder, manual: 2, walk: 1, send: bin}}\n");
        }
        let report = analysed(&model);
        assert_eq!(report["proved"], true);
        assert_eq!(node(&report, "p0")["interval"], round.to_string());
        if round > 10 {
            assert_eq!(report["bottlenecks"], json!(["minder"]));
        }
    }
}

#[test]
fn rework_adds_visits_and_scrap_takes_output() {
    let report = analysed(&project_file("models/plant/rework.yaml"));
    assert_eq!(final_node(&report)["interval"], "5");
    assert_eq!(report["bottlenecks"], json!(["test"]));

    let report = analysed("nodes: {a: {time: 3, scrap: 25%}, b: {time: 1, after: a}}");
    assert_eq!(final_node(&report)["interval"], "4");
    assert_eq!(report["yield"], "0.75");
}

#[test]
fn a_lead_time_runs_through_both_visits_to_a_shared_machine() {
    let report = analysed(
        "resources: {mill: 1}
nodes:
  rough: {time: 4, at: mill, wip: 1}
  cool: {type: delay, time: 37, after: rough}
  finish: {time: 3, at: mill, after: cool}",
    );
    assert_eq!(report["products"][0]["lead_time"], "44");
    assert_eq!(named(&report["resources"], "mill")["busy"], "7/44");
}

#[test]
fn an_arrival_that_finds_no_room_is_lost_and_no_cycle() {
    let model =
        "nodes: {calls: {type: arrivals, every: 2}, desk: {time: 5, after: calls, buffer: 0}}";
    assert_eq!(finishes(model, "calls", 3), ["2", "8", "14"]);
    assert_eq!(node(&analysed(model), "calls")["lost"], "2/3");
}

#[test]
fn short_cycles_overtake_only_where_that_is_asked() {
    let interval = |keys: &str| {
        let model =
            format!("nodes: {{a: {{time: 1, machines: 2, pause: {{every: 2, time: 8}}{keys}}}}}");
        final_node(&analysed(&model))["interval"].clone()
    };
    assert_eq!(interval(""), "4.5");
    assert_eq!(interval(", overtake: true"), "2.5");
}

const TWO_SHIFTS: &str = "unit: h
shifts:
  early: {days: mon-fri, hours: 06:00-14:00}
  late: {days: mon-fri, hours: 14:00-22:00}
";

#[test]
fn work_that_is_cut_off_resumes_with_its_next_shift() {
    let model = format!("{TWO_SHIFTS}nodes: {{a: {{time: 5, shift: early}}}}");
    assert_eq!(finishes(&model, "a", 4), ["5", "18", "23", "36"]);
    assert_eq!(node(&analysed(&model), "a")["off"], "0.5");
}

#[test]
fn an_overnight_delay_goes_on_while_the_plant_is_closed() {
    let model = format!(
        "{TWO_SHIFTS}nodes: {{paint: {{time: 7}}, dry: {{type: delay, time: 6, after: paint, overnight: true}}}}"
    );
    // The second coat is done at 20:00 and dry at 02:00, so it is ready when the plant opens.
    assert_eq!(finishes(&model, "dry", 3), ["13", "16", "27"]);
}

#[test]
fn a_growing_queue_of_mixed_products_is_still_proved() {
    let report =
        analysed("nodes: {a: {time: 1, mix: [x, y, y]}, b: {time: {x: 2, y: 5}, after: a}}");
    assert_eq!(report["proved"], true);
    assert_eq!(final_node(&report)["interval"], "4");
    assert_eq!(named(&report["products"], "x")["lead_time"], Value::Null);
    assert_eq!(report["bottlenecks"], json!(["b"]));
}

#[test]
fn a_source_of_no_time_is_an_endless_supply() {
    let report = analysed(
        "nodes:
  store: {time: 0, mix: [x, y], send: {x: a, y: b}}
  a: {time: 2, send: out}
  b: {time: 3, send: out}
  out: {time: 0}",
    );
    assert_eq!(named(&report["products"], "x")["interval"], "2");
    assert_eq!(named(&report["products"], "y")["interval"], "3");
}

#[test]
fn pallets_that_come_back_add_nothing_to_the_lead_time() {
    let report = analysed(
        "final: unload
resources: {crew: 5}
nodes:
  load: {time: 2, by: crew, after: back, stock: 1}
  unload: {time: 3, after: load}
  back: {type: delay, time: 8, after: unload}",
    );
    assert_eq!(final_node(&report)["interval"], "13");
    assert_eq!(report["products"][0]["lead_time"], "5");
}

#[test]
fn a_plant_that_does_not_repeat_in_time_is_measured_and_says_so() {
    let model = "nodes: {a: {time: 1, scrap: 1.000003%}, b: {time: 0.5, after: a}}";
    let report = piped(model, "analyze --format json").json();
    assert_eq!(report["proved"], false);
    assert_eq!(final_node(&report)["ks"], Value::Null);
    assert_within(&final_node(&report)["interval"], 1.0 / 0.99, 1e-4);
}

#[test]
fn a_deadlock_tells_who_holds_what_and_a_change_that_frees_it() {
    let model = "resources: {mill: 1}
nodes:
  in: {type: arrivals, every: 5}
  rough: {time: 4, at: mill, after: in}
  wash: {time: 9, after: rough, buffer: 0}
  finish: {time: 3, at: mill, after: wash, buffer: 0}";
    let message = piped(model, "analyze").refusal();
    assert_contains(&message, "deadlocks at time 18");
    assert_contains(&message, "`finish` needs `mill`, which `rough` holds");
    let (_, remedy) = message.split_once("it runs with `").unwrap();
    let (setting, _) = remedy.split_once('`').unwrap();
    assert_eq!(
        exact(model, &format!("analyze --set {setting}"))["bottlenecks"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn a_plant_that_never_puts_anything_out_is_refused_with_the_reason() {
    let model = "resources: {hand: 1}\nnodes: {a: {time: 1, by: hand, priority: 1}, b: {time: 1, by: hand, after: a}}";
    let message = piped(model, "analyze").refusal();
    assert_contains(
        &message,
        "`a` always goes first and keeps `hand`, so `b` never starts",
    );
}

#[test]
fn one_queue_has_the_lead_times_of_queueing_theory() {
    // The time in an M/M/1 queue is exponential, with the mean 1 / (1/5 - 1/10).
    let report = simulated(
        "nodes:
  in: {type: arrivals, every: {dist: exponential, mean: 10}}
  desk: {time: {dist: exponential, mean: 5}, after: in}",
    );
    let product = &report["products"][0];
    assert_within(&product["lead_time"]["mean"], 10.0, 0.02);
    assert_within(&product["p50"], 10.0 * 2f64.ln(), 0.03);
    assert_within(&product["p95"], 10.0 * 20f64.ln(), 0.03);
    assert_eq!(report["bottlenecks"], json!(["in"]));
}

#[test]
fn machines_wait_for_their_repair_crew_as_published() {
    for (crew, down) in [(1, 2.674), (2, 1.661), (3, 1.457)] {
        let report = simulated(&format!(
            "resources: {{crew: {crew}}}\nnodes: {{run: {{time: 1, machines: 5, mtbf: 10, mttr: 4, repaired_by: crew}}}}"
        ));
        assert_within(&node(&report, "run")["down"], down / 5.0, 0.015);
    }
}

#[test]
fn an_overloaded_plant_has_a_growing_queue_and_no_lead_time() {
    let report = simulated(
        "nodes:
  in: {type: arrivals, every: {dist: exponential, mean: 1}, mix: {x: 50%, y: 50%}}
  desk: {time: {x: 2, y: 4}, after: in}",
    );
    assert_within(&report["interval"]["mean"], 3.0, 0.01);
    assert_eq!(report["queues"][0]["growing"], true);
    assert_eq!(report["products"][0]["lead_time"], Value::Null);
    assert_eq!(report["bottlenecks"], json!(["desk"]));
}

#[test]
fn a_weibull_time_has_its_mean_and_its_spread() {
    // By Pollaczek and Khinchine, the mean queue at a load of one half is (1 + cv²) / 4.
    let report = simulated(
        "nodes:
  in: {type: arrivals, every: {dist: exponential, mean: 2}}
  desk: {time: {dist: weibull, mean: 1, sd: 0.6}, after: in}",
    );
    assert_within(&node(&report, "desk")["busy"], 0.5, 0.01);
    assert_within(&report["queues"][0]["mean"], 0.34, 0.04);
}

#[test]
fn rework_at_the_first_station_is_told_to_add_a_source() {
    let model = "nodes:
  test: {time: 4, send: {pack: 80%, repair: 20%}}
  repair: {time: 1, send: test}
  pack: {time: 1}";
    assert_contains(
        &piped(model, "analyze").refusal(),
        "`feed: {time: 0, wip: 5, send: FIRST}`",
    );
    let with_source = format!("{model}\n  feed: {{time: 0, wip: 5, send: test}}");
    assert_eq!(final_node(&analysed(&with_source))["interval"], "5");
}

#[test]
fn a_changeover_that_can_never_happen_gets_a_warning() {
    let run = piped("nodes: {weld: {time: 1, changeover: 10}}", "analyze");
    assert_contains(&run.stderr, "its `changeover` never happens");
}
