//! `simulate`, and random models in the other commands.

use serde_json::{Value, json};

use crate::support::{Scratch, chain, exact, node, piped, project_file};

const EXPONENTIAL: &str = "time: {dist: exponential, mean: 1}";

fn simulated(model: &str, flags: &str) -> Value {
    piped(model, format!("simulate --format json {flags}").trim_end()).json()
}

#[track_caller]
fn assert_near(got: &Value, want: f64, margin: f64) {
    assert!(
        (got.as_f64().unwrap() - want).abs() <= margin,
        "{got}, not {want}"
    );
}

#[test]
fn published_throughputs_come_out() {
    for (stations, throughput) in [
        (2, 0.6667),
        (3, 0.5641),
        (4, 0.5148),
        (5, 0.4858),
        (6, 0.4667),
    ] {
        let model = chain(vec![EXPONENTIAL; stations]);
        assert_near(
            &simulated(&model, "--set *.buffer=0 --precision 0.2%")["throughput"]["mean"],
            throughput,
            0.002,
        );
    }
    let report = simulated(
        &project_file("models/chance/penny-fab-random.yaml"),
        "--precision 0.2%",
    );
    assert_near(&report["interval"]["mean"], 3.5, 0.015);
    assert_near(&report["sources"][0]["lead_time"]["mean"], 12.5, 0.06);
    assert_eq!(report["at_means"]["interval"], 2);
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let model = project_file("models/chance/unreliable.yaml");
    let output = |flags: &str| {
        let command = "simulate --set drill.machines=2 --cv 0.3 --items 30 --until 90";
        piped(&model, &format!("{command} --format json {flags}")).output()
    };
    assert_eq!(output("--threads 1"), output("--threads 3"));
    assert_ne!(output("--threads 1"), output("--seed 2"));
}

#[test]
fn the_node_that_matters_most_need_not_be_the_slowest() {
    let model = project_file("models/chance/unreliable.yaml");
    assert_eq!(exact(&model, "analyze")["bottlenecks"], json!(["drill"]));
    assert_eq!(simulated(&model, "")["bottlenecks"], json!(["press"]));
    assert!(
        piped(&model, "analyze")
            .stderr
            .contains("use each mean time and leave failures out")
    );
}

#[test]
fn the_odds_for_an_order_are_those_of_erlang_and_poisson() {
    let report = simulated(&chain([EXPONENTIAL]), "--items 10 --until 10");
    for (key, want) in [("p50", 9.669), ("p90", 14.206), ("p95", 15.705)] {
        assert_near(&report["items"][key], want, 0.2);
    }
    assert_eq!(
        ["p5", "p10", "p50"].map(|key| report["until"][key].as_f64().unwrap()),
        [5.0, 6.0, 10.0]
    );
}

#[test]
fn a_queue_with_no_mean_is_flagged() {
    for second in [EXPONENTIAL, "time: 2"] {
        let report = simulated(&chain([EXPONENTIAL, second]), "");
        assert_eq!(report["queues"][0]["growing"], true);
        assert_eq!(report["queues"][0]["mean"], Value::Null);
        assert_eq!(report["sources"][0]["wip"], Value::Null);
    }
}

#[test]
fn with_nothing_random_the_figures_are_exact_and_exact_is_a_usage_error() {
    let model = project_file("models/flow/pallets.yaml");
    let report = simulated(&model, "");
    assert_eq!(
        ["mean", "low", "high"].map(|key| report["interval"][key].as_f64().unwrap()),
        [6.0; 3]
    );
    assert_near(&node(&report, "weld")["busy"], 5.0 / 6.0, 1e-8);
    assert_eq!(piped(&model, "simulate --exact").code, Some(2));
}

#[test]
fn a_change_to_one_node_leaves_the_draws_of_the_others_alone() {
    let rows = |second: &str| {
        piped(
            chain([EXPONENTIAL, second]),
            "schedule --seed 5 --node n0 --format csv",
        )
        .output()
    };
    assert_eq!(rows(EXPONENTIAL), rows("time: 3, mtbf: 4, mttr: 1"));
    assert_ne!(
        rows(EXPONENTIAL),
        piped(chain([EXPONENTIAL]), "schedule --format csv").output()
    );
}

#[test]
fn a_time_limit_and_ctrl_c_give_what_there_is() {
    let scratch = Scratch::with("line.yaml", chain([EXPONENTIAL]));
    for start in [
        "taktline simulate --time-limit 0.1",
        "timeout --preserve-status -s INT 2 taktline simulate",
    ] {
        let run = scratch.shell(&format!(
            "{start} line.yaml --precision 0.0001% --format json"
        ));
        assert!(run.stderr.contains("stopped early"), "{}", run.stderr);
        assert_near(&run.json()["interval"]["mean"], 1.0, 0.05);
    }
}

#[test]
fn a_table_can_give_spreads_and_failures() {
    for (table, keys) in [
        (
            "task,time,sd,MTBF,MTTR\na,4,1,100,5\n",
            "time: { dist: gamma, mean: 4, sd: 1 }, mtbf: 100, mttr: 5",
        ),
        (
            "task,optimistic,most likely,pessimistic\na,2,3,7\n",
            "time: { dist: triangular, min: 2, mode: 3, max: 7 }",
        ),
        (
            "task,obs 1,obs 2,obs 3\na,2,3,7\n",
            "time: { dist: samples, values: [2, 3, 7] }",
        ),
        (
            "task,time,buffer,stock\nz,1,,\na,4,3,1\n",
            "time: 4, after: z, buffer: 3, stock: 1",
        ),
    ] {
        let model = Scratch::with("tasks.csv", table)
            .shell("taktline convert tasks.csv")
            .output();
        assert!(model.contains(&format!("a: {{ {keys} }}")), "{model}");
    }
}

#[test]
fn even_the_shortest_run_by_events_finds_the_node_that_matters() {
    let report = simulated(&project_file("models/pumps.yaml"), "--cv 5%");
    assert_eq!(report["bottlenecks"], json!(["bore"]));
    assert_near(&node(&report, "bore")["impact"], 1.0, 0.02);
}

#[test]
fn a_time_limit_stops_a_run_that_never_gets_to_its_next_item() {
    let no_time_passes = chain(["time: 0", "time: 0, buffer: 1"]);
    let message = piped(no_time_passes, "simulate --until 1 --time-limit 0").refusal();
    assert!(message.contains("the time ran out"), "{message}");

    // The `div` rules out the lockstep engine, so each cycle of the quick source is an event.
    let source_runs_ahead = chain(["time: 0.000001", "type: div, q: 2", EXPONENTIAL]);
    for flags in ["", " --items 5", " --until 5"] {
        let message = piped(
            &source_runs_ahead,
            &format!("simulate --time-limit 0{flags}"),
        )
        .refusal();
        assert!(message.contains("the time ran out"), "{message}");
    }
}

#[test]
fn cv_makes_a_list_of_times_vary() {
    let model = chain(["time: [4, 6]", "time: [6, 4], buffer: 0"]);
    assert_eq!(simulated(&model, "")["interval"]["mean"], 5.0);
    // Each step takes the longer of two like gamma times, which at this spread is 11.2% above their mean.
    assert_near(
        &simulated(&model, "--cv 20%")["interval"]["mean"],
        5.56,
        0.03,
    );
}

#[test]
fn two_runs_give_no_percentiles() {
    let model = chain([EXPONENTIAL]);
    let report = simulated(&model, "--items 20 --until 20 --time-limit 0");
    for key in ["p50", "p90", "p95"] {
        assert_eq!(report["items"].get(key), Some(&Value::Null));
    }
    for key in ["p5", "p10", "p50"] {
        assert_eq!(report["until"].get(key), Some(&Value::Null));
    }
}
