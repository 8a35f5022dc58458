//! `compare`: scenarios side by side.

use serde_json::json;

use crate::support::{Scratch, exact, piped};

const LINE: &str = "unit: min\nnodes: {cut: {time: 2}, weld: {time: 3, after: cut, buffer: 1}}";

#[test]
fn each_scenario_is_set_against_the_base() {
    let command = "compare --with second:weld.machines=2 --with slow:weld.time=4;cut.time=1 --with room:weld.buffer=5";
    let report = exact(LINE, command);
    let [base, second, slow, room] = report["scenarios"].as_array().unwrap().as_slice() else {
        panic!("{report}");
    };
    assert_eq!(base["interval"], "3");
    assert_eq!(second["changes"], json!(["weld has machines 2"]));
    assert_eq!(second["gain"], "0.5");
    assert_eq!(second["better"], true);
    assert_eq!(second["bottlenecks"], json!(["cut"]));
    assert_eq!(second["machines"], 3);
    assert_eq!(slow["gain"], "-0.25");
    assert_eq!(slow["better"], false);
    assert_eq!(room["gain"], "0");
    assert_eq!(room["better"], json!(null));
    assert_eq!(room["places"], 5);
    assert!(
        piped(LINE, command)
            .output()
            .starts_with("second is better, with +50% output.")
    );
}

#[test]
fn a_file_in_another_unit_is_converted() {
    let scratch = Scratch::with("today.yaml", LINE);
    let in_seconds = "unit: s\nnodes: {cut: {time: 120}, weld: {time: 150, after: cut, buffer: 1}}";
    std::fs::write(scratch.path("plan.yaml"), in_seconds).unwrap();
    let report = scratch
        .shell("taktline compare today.yaml plan.yaml --format json --exact")
        .json();
    let plan = &report["scenarios"][1];
    assert_eq!(plan["name"], "plan");
    assert_eq!(plan["interval"], "2.5");
    assert_eq!(plan["gain"], "0.2");
    assert_eq!(
        plan["changes"],
        json!(["its times are in s", "weld has time 150 in place of 3"])
    );

    std::fs::write(scratch.path("bare.yaml"), "nodes: {cut: {time: 1}}").unwrap();
    let refusal = scratch
        .shell("taktline compare today.yaml bare.yaml")
        .refusal();
    assert!(refusal.contains("give both files a `unit`"), "{refusal}");
}

#[test]
fn paired_runs_find_a_gain_that_is_smaller_than_either_margin() {
    let model = "nodes: {a: {time: {dist: exponential, mean: 1}}}";
    let command = "compare --with faster:a.time.mean=0.999 --with same:a.time.mean=1 --precision 5% --format json";
    let report = piped(model, command).json();
    let faster = &report["scenarios"][1];
    let margin =
        faster["interval"]["high"].as_f64().unwrap() - faster["interval"]["mean"].as_f64().unwrap();
    assert!(margin > 0.001, "{faster}");
    assert!(
        (faster["gain"]["mean"].as_f64().unwrap() - 1.0 / 999.0).abs() < 1e-6,
        "{faster}"
    );
    assert_eq!(faster["better"], true);
    assert_eq!(report["scenarios"][2]["better"], json!(null));
}

#[test]
fn a_scenario_that_deadlocks_is_shown_as_such() {
    let pallets = "final: b\nnodes: {a: {time: 1, after: b, stock: 1}, b: {time: 1, after: a}}";
    let report = exact(pallets, "compare --with none:a.stock=0");
    assert_eq!(report["scenarios"][1]["deadlock"], true);
    assert_eq!(report["scenarios"][1]["better"], false);
}

#[test]
fn a_scenario_needs_a_name_and_a_change() {
    for flags in [
        "compare",
        "compare --with weld.time=4",
        "compare --with nothing:",
    ] {
        assert_eq!(piped(LINE, flags).code, Some(2), "{flags}");
    }
    assert!(
        piped(LINE, "compare --with typo:wled.time=4")
            .refusal()
            .contains("did you mean `weld`?")
    );
}
