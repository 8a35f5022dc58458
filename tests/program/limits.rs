//! Huge and extreme input is either answered exactly or refused by name, and never fills the memory.

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::support::{Run, Scratch, assert_contains, chain, final_node, node, piped, project_path};

const MEGABYTE: usize = 1 << 20;
const MUL_BY_A_MILLION: &str = "type: mul, q: 1000000";
const DIV_BY_A_MILLION: &str = "type: div, q: 1000000";

/// Runs a command on a file with at most 500 MB of memory. The limit on processor time is far more
/// than any case needs: it only turns a hang into a failure.
fn run_on_file(file: &str, content: impl AsRef<[u8]>, command: &str) -> Run {
    let line = format!("ulimit -v 500000; ulimit -t 120; taktline {command} {file}");
    Scratch::with(file, content).shell(&line)
}

fn run(model: &str, command: &str) -> Run {
    run_on_file("line.yaml", model, command)
}

fn analysis(model: &str) -> Value {
    run(model, "analyze --format json --exact").json()
}

/// The last row of the schedule as CSV: node, cycle, start, finish and interval.
fn last_scheduled(model: &str, flags: &str) -> String {
    let rows = run(model, format!("schedule --format csv {flags}").trim_end()).output();
    rows.lines().last().unwrap().to_owned()
}

#[track_caller]
fn assert_refused(file: &str, content: impl AsRef<[u8]>, limit: &str) {
    assert_contains(&run_on_file(file, content, "analyze").refusal(), limit);
}

fn numbered_lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// `chair.xlsx`, with the XML of its sheet changed.
fn chair_workbook(change_sheet: impl Fn(String) -> String) -> Vec<u8> {
    let file = std::fs::File::open(project_path("models/import/chair.xlsx")).unwrap();
    let mut original = ZipArchive::new(file).unwrap();
    let mut changed = ZipWriter::new(Cursor::new(Vec::new()));
    let quick_packing = SimpleFileOptions::default().compression_level(Some(1));
    for index in 0..original.len() {
        let mut part = original.by_index(index).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        let mut xml = String::new();
        part.read_to_string(&mut xml).unwrap();
        if name.contains("sheet1") {
            xml = change_sheet(xml);
        }
        changed.start_file(&name, quick_packing).unwrap();
        changed.write_all(xml.as_bytes()).unwrap();
    }
    changed.finish().unwrap().into_inner()
}

#[test]
fn a_model_file_over_a_limit_is_refused_by_name() {
    assert_refused("big.yaml", "#".repeat(32 * MEGABYTE + 1), "32 MB");
    assert_refused("deep.yaml", "[".repeat(1_000_000), "limit of 64");

    let keys = "q,".repeat(3_000_000);
    let many_keys = format!("nodes: {{a: {{{keys}}}}}");
    assert_refused("keys.yaml", many_keys, "1,100,000 keys");

    let many_nodes = chain(vec!["time: 1"; 100_001]);
    assert_refused("nodes.yaml", many_nodes, "100,000 nodes");

    let inputs = "a,".repeat(9_000_000);
    let many_edges = format!("nodes: {{a: {{time: 1}}, b: {{time: 1, after: [{inputs}]}}}}");
    assert_refused("edges.yaml", many_edges, "1,000,000 edges");
}

#[test]
fn aliases_that_expand_past_a_limit_are_refused_by_name() {
    // Each level merges the one before it nine times.
    let levels = numbered_lines(12, |before| {
        let level = before + 1;
        let aliases = format!("*a{before},").repeat(9);
        format!("a{level}: &a{level} {{<<: [{aliases}]}}")
    });
    let nested_merges = format!("a0: &a0 {{time: 1}}\n{levels}nodes: {{x: *a12}}");
    assert_refused("merges.yaml", nested_merges, "aliases expanded");

    let long_text = "y".repeat(MEGABYTE);
    let nodes = numbered_lines(99, |number| format!("  n{number}: {{note: *x}}"));
    let repeated_text = format!("x: &x {long_text}\nnodes:\n{nodes}");
    assert_refused("text.yaml", repeated_text, "aliases expanded");

    assert_refused("itself.yaml", "nodes: {a: &a {<<: *a}}", "limit of 128");
}

#[test]
fn an_import_over_a_limit_is_refused_by_name() {
    let rows = numbered_lines(200_000, |task| format!("{task},1"));
    assert_refused("nodes.csv", format!("task,time\n{rows}"), "100,000 nodes");

    let wide_row = ",".repeat(9_000_000);
    assert_refused(
        "wide.csv",
        format!("task,time\n{wide_row}"),
        "16,384 columns",
    );

    // The file names the first task by its id, but the model would repeat its name in every link.
    let long_name = "x".repeat(MEGABYTE);
    let followers = numbered_lines(999, |before| format!("{0},t{0},1,0", before + 1));
    let table = format!("id,task,time,after\n0,{long_name},1,\n{followers}");
    assert_refused("names.csv", table, "32 MB");

    let tasks = numbered_lines(200_000, |task| format!("{task} 1"));
    assert_refused(
        "nodes.alb",
        format!("<task times>\n{tasks}"),
        "100,000 nodes",
    );

    let nested = "<a>".repeat(1_000_000);
    assert_refused("deep.xml", format!("<sdf3>{nested}"), "limit of 64");

    let padded = chair_workbook(|sheet| sheet + &" ".repeat(33 * MEGABYTE));
    assert_refused("packed.xlsx", padded, "once unpacked");
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_nothing() {
    let stray = "<row><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>";
    let workbook = chair_workbook(|sheet| sheet.replace("</sheetData>", stray));
    let run = run_on_file("far.xlsx", workbook, "analyze --format json");
    assert_contains(&run.stderr, "left out what is no task: row 1048576");
    assert_eq!(final_node(&run.json())["f0"], 34.5);
}

/// The keys of a station in a line where each is a little faster than the one before it, and has a
/// set-up as long as its time. Each of them then sets the pace for a while.
fn ever_faster_station(position: usize) -> String {
    let time = 200_000 - position;
    format!("time: {time}, first: {}", 2 * time)
}

#[test]
fn the_longest_chain_with_its_own_pace_at_every_station() {
    let model = chain((0..100_000).map(ever_faster_station));
    let report = run(&model, "analyze --format csv").output();
    // The second station's set-up of 199,999 is the last to be worked off, at 1 in each cycle.
    let last_node = report.lines().last().unwrap();
    assert!(
        last_node.starts_with("n99999,op,10,30000100000,199999,"),
        "{last_node}"
    );
    let rows = run(&model, "schedule --format csv --from 199998 --cycles 3").output();
    let intervals: Vec<&str> = rows
        .lines()
        .map(|row| row.split(',').nth(4).unwrap())
        .collect();
    assert_eq!(intervals, ["interval", "199998", "199999", "200000"]);
}

#[test]
fn a_long_chain_of_equal_banks_with_set_ups_is_proved_whole() {
    let stations = (0..20_000).map(|position| ever_faster_station(position) + ", machines: 2");
    let report = analysis(&chain(stations));
    // It is as with one machine, but each cycle there is two cycles here.
    assert_eq!(final_node(&report)["ks"], 399_998);
    assert_eq!(final_node(&report)["T"], 2);
}

#[test]
fn a_supply_that_runs_ahead_does_not_lengthen_a_loop() {
    let report = analysis(
        "final: b
nodes:
  lot: {time: 1}
  parts: {type: mul, q: 1000000, after: lot}
  a: {time: 2, after: [parts, b], stock: {b: 1}}
  b: {time: [3, 5, 7], after: a}",
    );
    assert_eq!(node(&report, "b")["f0"], "6");
    assert_eq!(node(&report, "b")["T"], 3);
    assert_eq!(node(&report, "b")["D"], "21");
}

#[test]
fn stacked_large_factors_stay_exact() {
    let model = chain([
        "time: 1",
        MUL_BY_A_MILLION,
        MUL_BY_A_MILLION,
        "time: 1e-13",
        DIV_BY_A_MILLION,
        DIV_BY_A_MILLION,
    ]);
    let report = analysis(&model);
    assert_eq!(node(&report, "n3")["T"], 1_000_000_000_000u64);
    assert_eq!(final_node(&report)["f0"], "1.1");
    assert_eq!(last_scheduled(&model, ""), "n5,19,20.1,20.1,1");
}

#[test]
fn a_time_too_large_to_hold_is_refused_at_its_node() {
    let mut nodes = vec!["time: 1"];
    nodes.extend([DIV_BY_A_MILLION; 7]);
    assert_refused("line.yaml", chain(nodes), "node `n7`: overflow");
}

#[test]
fn a_period_of_a_million_uneven_cycles_is_held() {
    let report = analysis(&chain([
        "time: 1",
        MUL_BY_A_MILLION,
        "time: 1e-6, machines: 2",
        "time: 1e-7",
    ]));
    assert_eq!(final_node(&report)["T"], 1_000_000);
    assert_eq!(report["queues"][1]["peak"], 999_998);
}

#[test]
fn past_the_longest_period_all_else_still_works() {
    let model = chain([
        "time: 999983, machines: 999983",
        "time: 999970, machines: 999979",
        "time: 0.5",
        "type: div, q: 1000",
    ]);
    let analyzed = run(
        &model,
        "analyze --format json --exact --items 2 --until 2000953",
    );
    assert_contains(
        &analyzed.stderr,
        "warning: line.yaml: node `n1`: its period is too long",
    );
    let report = analyzed.json();
    let last = final_node(&report);
    assert_eq!(last["class"], Value::Null);
    assert_eq!(last["T"], Value::Null);
    assert_eq!(last["f0"], "2000453");
    assert_eq!(last["interval"], "1000");
    assert_eq!(report["items"]["time"], "2000953");
    assert_eq!(report["until"]["count"], 2);
    assert_eq!(node(&report, "n2")["load"], "0.5");

    let second = last_scheduled(&model, "--from 1 --cycles 1");
    assert_eq!(second, "n3,1,2000953,2000953,500");
    let far = last_scheduled(&model, "--from 999999999 --cycles 1");
    assert!(
        far.starts_with("n3,999999999,1000001999808.5,1000001999808.5,"),
        "{far}"
    );
    let linearized = run(&model, "linearize --format json").json();
    assert_eq!(linearized["throughput_loss"], 0);
}

#[test]
fn large_batches_after_coprime_periods_have_exact_finishes() {
    let mut nodes = vec!["time: 1".to_owned()];
    let copies = [101, 103, 107, 109, 113, 127];
    let batches = [97, 89, 83, 79, 73, 71];
    for (copies, batch) in copies.into_iter().zip(batches) {
        nodes.push(format!("type: mul, q: {copies}"));
        nodes.push("time: 0.001".to_owned());
        nodes.push(format!("type: div, q: {batch}"));
    }
    nodes.extend([DIV_BY_A_MILLION; 2].map(str::to_owned));
    let model = chain(nodes);

    let far_finish = "168498909631045578972827.377";
    let command = format!("analyze --format json --exact --until {far_finish}");
    let report = run(&model, &command).json();
    assert_eq!(final_node(&report)["T"], Value::Null);
    assert_eq!(final_node(&report)["f0"], "168498909633.457");
    assert_eq!(report["until"]["count"], 1_000_000_000_001u64);
    for (cycle, finish) in [("2", "505496728895.471"), ("1e12", far_finish)] {
        let row = last_scheduled(&model, &format!("--from {cycle} --cycles 1"));
        assert_eq!(row.split(',').nth(3), Some(finish));
    }
}

#[test]
fn a_finish_that_no_search_can_reach_is_refused_by_name() {
    // Which bank of machines holds an item back, and how often, is a knapsack problem.
    let mut nodes = vec![
        "time: 999982, machines: 999982",
        "time: 999978, machines: 999978",
        "time: 999958, machines: 999958",
    ];
    let message = run(&chain(&nodes), "schedule --from 1e15").refusal();
    assert_contains(&message, "node `n1`: its period is too long to jump ahead");

    nodes.extend([DIV_BY_A_MILLION; 2]);
    let message = run(&chain(&nodes), "analyze").refusal();
    assert_contains(&message, "node `n4`: its first finish");
    assert_contains(&message, "2,000,000 paths");
}

#[test]
fn stacked_forks_of_different_rates_still_step() {
    let mut model = String::from("nodes:\n  j0: {time: 1}\n");
    for fork in 0..60 {
        let factor = [2, 3, 5, 7][fork % 4];
        let next = fork + 1;
        model += &format!("  m{fork}: {{type: mul, q: {factor}, after: j{fork}}}\n");
        model += &format!("  j{next}: {{type: and, after: [m{fork}, j{fork}]}}\n");
    }
    assert_eq!(
        last_scheduled(&model, "--cycles 1000"),
        "j60,999,1000,1000,1"
    );
}

#[test]
fn large_counts_work_and_those_over_a_million_are_refused() {
    for (keys, large_count) in [
        ("buffer: COUNT", "1000000"),
        ("stock: COUNT", "1000000"),
        ("wip: COUNT", "1000000"),
        ("pause: {every: COUNT, time: 1}", "100000"),
    ] {
        let model = chain(["time: 1", &format!("time: 2, {keys}")]);
        let summary = run(&model.replace("COUNT", large_count), "analyze").output();
        assert_contains(&summary, "n1 finishes an item every");
        let too_large = model.replace("COUNT", "1000001");
        assert_refused("line.yaml", too_large, "over the limit of 1,000,000");
    }
}

#[test]
fn a_list_over_the_limit_is_refused() {
    let times = format!("time: [{}1]", "1, ".repeat(100_000));
    assert_refused("line.yaml", chain([times]), "100,000 entries");
}

#[test]
fn a_long_chain_can_be_simulated() {
    let run = piped(
        chain(vec!["time: 1"; 9_000]),
        "simulate --set *.buffer=2 --cv 0.1 --time-limit 0 --format json",
    );
    assert_contains(&run.stderr, "before it had warmed up");
    assert!(run.json()["interval"]["mean"].as_f64().unwrap() > 1.0);
}
