//! `size`, `sweep`, `advise` and `stations`.

use serde_json::{Value, json};

use crate::support::{Scratch, chain, exact, final_node, node, piped, project_file};

/// The values of one key in a list of records.
fn column(rows: &Value, key: &str) -> Value {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| row[key].clone())
        .collect()
}

#[test]
fn a_sweep_of_penny_fab_one_gives_the_textbooks_best_case() {
    let rows = exact(
        project_file("models/flow/penny-fab-one.yaml"),
        "sweep --vary punch.wip=1..6",
    );
    assert_eq!(
        column(&rows, "throughput"),
        json!(["0.125", "0.25", "0.375", "0.5", "0.5", "0.5"])
    );
    assert_eq!(rows[2]["values"], json!({"punch.wip": "3"}));
}

#[test]
fn a_grid_has_a_row_for_each_point_and_says_where_it_deadlocks() {
    let model = chain(["time: 1", "type: div, q: 2"]);
    let table = piped(
        &model,
        "sweep --vary n1.buffer=0,1 --vary n0.time=1..2 --format csv",
    )
    .output();
    assert_eq!(
        table,
        "n1.buffer,n0.time,interval,throughput,f0,ks,wip,lead_time,bottlenecks,deadlock\n\
         0,1,,,,,,,,true\n\
         0,2,,,,,,,,true\n\
         1,1,2,0.5,2,0,1.5,1.5,n0,false\n\
         1,2,4,0.25,4,0,1.5,3,n0,false\n"
    );
}

#[test]
fn a_simulated_row_has_a_confidence_interval() {
    let model = chain(["time: 1", "type: div, q: 2"]);
    let rows = piped(model, "sweep --vary n0.time=1 --cv 0.5 --format json").json();
    let figure = |key: &str| rows[0][key].as_f64().unwrap();
    assert!(figure("low") < figure("interval"));
    assert!(figure("interval") < figure("high"));
}

#[test]
fn every_search_that_is_cut_short_says_so() {
    let model = chain(["time: 3", "time: 3, buffer: 1"]);
    for command in [
        "sweep --vary n0.time=3,4",
        "sweep --vary n0.time=1..9",
        "size",
        "size --places 0",
        "advise",
    ] {
        let run = piped(
            &model,
            &format!("{command} --cv 2 --time-limit 0 --format json"),
        );
        assert!(
            run.stderr.contains("--time-limit"),
            "{command}: {}",
            run.stderr
        );
        assert_eq!(run.code, Some(0), "{command}");
    }
    let in_time = piped(&model, "sweep --vary n0.time=3,4 --cv 0.1");
    assert_eq!(in_time.stderr, "");
}

#[test]
fn size_writes_its_last_point_and_keeps_what_it_is_told_to() {
    let model = project_file("models/flow/tool-change.yaml");
    assert_eq!(
        column(&exact(&model, "size")["front"], "interval"),
        json!(["4.9", "4.5", "4.1", "4"])
    );
    let written = piped(&model, "size --interval 4.2 --format yaml").output();
    assert_eq!(final_node(&exact(written, "analyze"))["interval"], "4.1");
    assert_eq!(
        column(&exact(&model, "size --keep drill")["front"], "interval"),
        json!(["4.9"])
    );
}

#[test]
fn on_a_random_line_the_places_go_round_the_slow_station() {
    let model = chain(
        [0.3, 1.0, 1.0, 0.3].map(|mean| format!("time: {{dist: exponential, mean: {mean}}}")),
    );
    let report = piped(model, "size --places 2 --format json").json();
    assert_eq!(report["optimal"], false);
    assert_eq!(
        column(&report["front"][2]["buffers"], "buffer"),
        json!([0, 2, 0])
    );
}

#[test]
fn equal_limits_get_the_smallest_set_that_helps() {
    let report = exact(
        chain(["time: 4", "time: 1, machines: 3", "time: 4"]),
        "advise",
    );
    assert_eq!(
        column(&report["gains"], "set"),
        json!([
            ["n0.machines=2", "n2.machines=2"],
            ["n0.time=3.6", "n2.time=3.6"]
        ])
    );
    assert_eq!(report["gains"][0]["gain"], "1");
    assert_eq!(report["savings"][0]["set"], json!(["n1.machines=1"]));
}

#[test]
fn stations_take_the_takt_of_the_file_or_of_a_demand() {
    let lamp = exact(project_file("models/import/lamp.alb"), "stations");
    assert_eq!(lamp["optimal"], true);
    assert_eq!(lamp["bound"], lamp["count"]);
    let tasks = "unit: min\n".to_owned() + &chain(["time: 3", "time: 2", "time: 4"]);
    let report = exact(&tasks, "stations --demand 96 --per 8h");
    assert_eq!(
        column(&report["stations"], "tasks"),
        json!([["n0", "n1"], ["n2"]])
    );
    assert_eq!(piped(&tasks, "stations").code, Some(2));
}

#[test]
fn workers_share_a_long_task_and_become_the_machines_of_its_station() {
    let tasks = chain(["time: 7", "time: 1", "time: 4"]);
    assert!(
        piped(&tasks, "stations --takt 4")
            .refusal()
            .contains("--parallel 2")
    );

    let report = exact(&tasks, "stations --takt 4 --parallel 3");
    assert_eq!(report["count"], 3);
    assert_eq!(report["optimal"], true);
    // One station of three would need no fewer workers, so the short task gets its own.
    assert_eq!(column(&report["stations"], "workers"), json!([2, 1]));

    let line = piped(&tasks, "stations --takt 4 --parallel 3 --format yaml").output();
    assert_eq!(final_node(&exact(line, "analyze"))["interval"], "4");
}

#[test]
fn the_stations_never_replace_their_tasks() {
    let tasks = chain(["time: 3", "time: 2"]);
    let scratch = Scratch::with("tasks.yaml", &tasks);
    let message = scratch
        .shell("taktline stations tasks.yaml --count 1 -o tasks.yaml")
        .refusal();
    assert!(message.contains("the file that was read"), "{message}");
    assert_eq!(scratch.read("tasks.yaml"), tasks);
}

#[test]
fn a_batch_needs_no_place_for_what_the_machines_before_it_hold() {
    assert_eq!(
        exact(chain(["time: 6, machines: 3", "type: div, q: 3"]), "size")["front"][0]["places"],
        0
    );
}

#[test]
fn a_buffer_behind_a_free_trigger_does_not_raise_a_load() {
    let model = "nodes:
       a: {time: 1}
       fork: {type: mul, q: 1, after: a}
       pair: {type: div, q: 2, after: fork}
       b: {time: 6, after: fork, buffer: 0}
       end: {type: and, after: [pair, b]}";
    assert_eq!(node(&exact(model, "analyze"), "b")["load"], "1");
}
