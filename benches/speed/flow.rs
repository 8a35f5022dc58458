//! Lines with buffers, and dataflow graphs beside Kiter, a program that finds their throughput.

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use taktline::Model;

use crate::measure::{
    compare, median_seconds, path_from, program_memory, program_seconds, report, seconds, verdict,
};
use crate::shapes;

/// Graphs of real applications. Each also comes as `NAME_sized`, with limits on its buffers.
const APPLICATIONS: [&str; 5] = ["BlackScholes", "Echo", "H264", "JPEG2000", "PDectect"];
/// How many times as fast as Kiter `analyze` must be, in the geometric mean.
const LEAST_MEAN_SPEED_UP: f64 = 3.0;

pub fn buffers() {
    time_to_fill();
    changed_blocking_chain();
}

/// The cost must not depend on how long a buffer takes to fill.
fn time_to_fill() {
    let soon = pair_with_a_buffer("1.1");
    let late = pair_with_a_buffer("1.000000001");
    let times = compare(
        301,
        || median_seconds(11, || soon.analyze()),
        || median_seconds(11, || late.analyze()),
    );
    println!(
        "  a buffer that fills after {} and {} cycles: {:.1} and {:.1} us, ratio {:.2}; at most 2: {}",
        cycles_until_full(&soon),
        cycles_until_full(&late),
        times.first * 1e6,
        times.second * 1e6,
        times.ratio,
        verdict(times.ratio <= 2.0)
    );
}

fn pair_with_a_buffer(second_time: &str) -> Model {
    let text =
        format!("nodes: {{a: {{time: 1}}, b: {{time: {second_time}, after: a, buffer: 1}}}}");
    Model::from_yaml(&text).unwrap()
}

fn cycles_until_full(pair: &Model) -> i128 {
    let analysis = pair.analyze().unwrap();
    analysis.node("a").unwrap().regime.unwrap().ks
}

/// This is what one key press in the dashboard asks for.
fn changed_blocking_chain() {
    let chain = Model::from_yaml(&shapes::blocking(1_000)).unwrap();
    let change_and_analyze = || chain.with(&["n500.time=50"]).unwrap().analyze().unwrap();
    let milliseconds = 1e3 * median_seconds(51, change_and_analyze);
    println!(
        "  a blocking chain of 1,000, changed and analysed: {milliseconds:.1} ms; at most 16: {}",
        verdict(milliseconds <= 16.0)
    );
}

pub fn against_kiter() {
    let Some(kiter) = path_from("KITER") else {
        return;
    };
    let Some(graphs) = path_from("KITER_GRAPHS") else {
        return;
    };
    let mut logarithms = Vec::new();
    for name in APPLICATIONS {
        for variant in ["", "_sized"] {
            let file = graphs.join(format!("IB5CSDF/{name}{variant}.xml"));
            logarithms.push(speed_up_over_kiter(&kiter, &file).ln());
        }
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    println!(
        "  geometric mean {mean:.1}; at least {LEAST_MEAN_SPEED_UP}: {}",
        verdict(mean >= LEAST_MEAN_SPEED_UP)
    );
    generated_graph(&graphs, "autogen4", 36.0);
    generated_graph(&graphs, "autogen1", 26_040.0);
    generated_graph(&graphs, "autogen2", 4_947_260.0);
}

/// Times both programs on one graph, once they have agreed on its interval.
fn speed_up_over_kiter(kiter: &Path, file: &Path) -> f64 {
    let name = file.file_stem().unwrap().display();
    let mut kiter_period = 0.0;
    let first_run = seconds(|| kiter_period = run_kiter(kiter, file));
    let own_interval = interval(&report(file, "analyze").json);
    assert!(
        (own_interval / kiter_period - 1.0).abs() < 1e-5,
        "{name}: the intervals differ"
    );
    let rounds = if first_run < 1.0 { 15 } else { 3 };
    let times = compare(
        rounds,
        || program_seconds(1, file, "analyze"),
        || seconds(|| run_kiter(kiter, file)),
    );
    println!(
        "  {name}: Kiter {:.0} ms, analyze {:.0} ms, {:.1} times as fast",
        times.second * 1e3,
        times.first * 1e3,
        times.ratio
    );
    times.ratio
}

/// The period that Kiter prints for a graph.
fn run_kiter(kiter: &Path, file: &Path) -> f64 {
    let output = Command::new(kiter)
        .arg("-f")
        .arg(file)
        .args(["-a", "KPeriodicThroughput"])
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let (_, rest) = printed.split_once("Period is").unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

/// One of Kiter's large generated graphs, whose interval is known.
fn generated_graph(graphs: &Path, name: &str, expected_interval: f64) {
    let file = graphs.join(format!("AGB5CSDF/{name}.xml"));
    let report = report(&file, "analyze");
    assert_eq!(interval(&report.json), expected_interval);
    let megabytes = program_memory(&file, "analyze").megabytes;
    println!(
        "  {name}: {:.2} s, {megabytes:.0} MB; at most 1 GB: {}",
        report.seconds,
        verdict(megabytes <= 1024.0)
    );
}

fn interval(analysis: &Value) -> f64 {
    analysis["limit"]["interval"].as_f64().unwrap()
}
