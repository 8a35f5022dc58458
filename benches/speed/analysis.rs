//! What it costs to read a model and to analyse it.

use std::path::{Path, PathBuf};
use std::process::Command;

use taktline::Model;

use crate::measure::{
    Comparison, compare, median_seconds, model_file, program_memory, program_seconds, seconds,
    verdict,
};
use crate::shapes;

const ANALYZE: &str = "analyze --format json";
/// Ten times the input may cost this many times as much.
const STEEPEST_RISE: f64 = 13.0;

/// The cost must not depend on how long a line takes to settle.
pub fn transient_length(folder: &Path) {
    let short = line_that_settles_after(10);
    let long = line_that_settles_after(1_000_000_000_000);

    let short_file = model_file(folder, &short);
    let long_file = model_file(folder, &long);
    let whole_runs = compare(
        301,
        || program_seconds(1, &short_file, "analyze"),
        || program_seconds(1, &long_file, "analyze"),
    );
    print_transients("start to exit", &whole_runs);

    let short_model = Model::from_yaml(&short).unwrap();
    let long_model = Model::from_yaml(&long).unwrap();
    let analyses = compare(
        301,
        || median_seconds(11, || short_model.analyze()),
        || median_seconds(11, || long_model.analyze()),
    );
    print_transients("the analysis alone", &analyses);
}

/// `c` has a long set-up, and works off the backlog by one unit of time in each cycle.
fn line_that_settles_after(cycles: u64) -> String {
    let first = cycles + 2;
    let model = format!(
        "nodes:
  a: {{time: 6}}
  b: {{type: mul, q: 2, after: a}}
  c: {{time: 2, first: {first}, after: b}}
  d: {{time: 1, after: c}}"
    );
    let analysis = Model::from_yaml(&model).unwrap().analyze().unwrap();
    let regime = analysis.node("d").unwrap().regime.unwrap();
    assert_eq!(regime.ks, cycles.into());
    model
}

fn print_transients(what: &str, times: &Comparison) {
    println!(
        "  {what}: {:.0} us for ks 10, {:.0} us for ks 10^12, ratio {:.2}; at most 2: {}",
        times.first * 1e6,
        times.second * 1e6,
        times.ratio,
        verdict(times.ratio <= 2.0)
    );
}

pub fn start_up(file: &Path) {
    let times = compare(
        301,
        || program_seconds(1, file, "analyze"),
        || seconds(|| Command::new("true").status().unwrap()),
    );
    let milliseconds = times.first * 1e3;
    println!(
        "  {}: {milliseconds:.2} ms, where starting `true` takes {:.2}; at most 4: {}",
        file.file_name().unwrap().display(),
        times.second * 1e3,
        verdict(milliseconds <= 4.0)
    );
}

pub fn scaling(folder: &Path) {
    scale(folder, "chain", shapes::chain);
    scale(folder, "tree", shapes::tree);
    scale(folder, "blocking", shapes::blocking);
    scale(folder, "multi-rate", shapes::multi_rate);
    scale(folder, "set-ups", |nodes| shapes::set_ups(nodes, |_| 1));
    scale(folder, "set-ups with 2 machines", |nodes| {
        shapes::set_ups(nodes, |_| 2)
    });
}

/// Analyses one shape with 1,000, 10,000 and 100,000 nodes.
fn scale(folder: &Path, name: &str, shape: fn(usize) -> String) {
    let small = model_file(folder, &shape(1_000));
    let medium = model_file(folder, &shape(10_000));
    let large = model_file(folder, &shape(100_000));
    let small_to_medium = compare(
        11,
        || program_seconds(9, &small, ANALYZE),
        || program_seconds(3, &medium, ANALYZE),
    );
    let medium_to_large = compare(
        11,
        || program_seconds(3, &medium, ANALYZE),
        || program_seconds(1, &large, ANALYZE),
    );
    let small = Cost::of(&small, small_to_medium.first);
    let medium = Cost::of(&medium, medium_to_large.first);
    let large = Cost::of(&large, medium_to_large.second);

    let time_rise = small_to_medium.ratio.max(medium_to_large.ratio);
    let memory_rise = f64::max(
        medium.megabytes / small.megabytes,
        large.megabytes / medium.megabytes,
    );
    let is_met = time_rise.max(memory_rise) <= STEEPEST_RISE
        && large.seconds <= 3.0
        && large.megabytes <= 500.0;
    println!(
        "  {name} | {small} | {medium} | {large} | time x{time_rise:.1}, memory x{memory_rise:.1}; \
         at most {STEEPEST_RISE}, 3 s and 500 MB: {}",
        verdict(is_met)
    );
}

struct Cost {
    seconds: f64,
    megabytes: f64,
}

impl Cost {
    /// Measures the memory for a file whose time is known. All of it must be proved.
    fn of(file: &Path, seconds: f64) -> Self {
        let memory = program_memory(file, ANALYZE);
        assert!(!memory.has_warning);
        Self {
            seconds,
            megabytes: memory.megabytes,
        }
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1e3, self.megabytes)
    }
}

/// The shapes that are known to cost most. They have no target.
pub fn worst_shapes(folder: &Path) {
    for nodes in [300, 1_000, 100_000] {
        let model = shapes::set_ups(nodes, |station| 2 + station % 2);
        print_cost(folder, "set-ups with 2 and 3 machines", nodes, &model);
    }
    for nodes in [6, 1_000] {
        print_cost(folder, "long period", nodes, &shapes::long_period(nodes));
    }
}

fn print_cost(folder: &Path, name: &str, nodes: usize, model: &str) {
    let file = model_file(folder, model);
    let memory = program_memory(&file, ANALYZE);
    let outcome = if memory.has_warning {
        "some fields null"
    } else {
        "all proved"
    };
    println!(
        "  {name}, {nodes} nodes: {:.2} s, {:.0} MB, {outcome}",
        program_seconds(1, &file, ANALYZE),
        memory.megabytes
    );
}

pub fn tables(folder: &Path) {
    let small = table_file(folder, 10_000);
    // The node that joins the last tasks must fit under the limit too.
    let large = table_file(folder, 99_999);
    let times = compare(
        7,
        || program_seconds(1, &small, "convert"),
        || program_seconds(1, &large, "convert"),
    );
    println!(
        "  10,000 rows {:.0} ms, 100,000 rows {:.0} ms and {:.0} MB: x{:.1}; \
         at most {STEEPEST_RISE}: {}",
        times.first * 1e3,
        times.second * 1e3,
        program_memory(&large, "convert").megabytes,
        times.ratio,
        verdict(times.ratio <= STEEPEST_RISE)
    );
}

fn table_file(folder: &Path, rows: usize) -> PathBuf {
    let file = folder.join(format!("{rows}.csv"));
    std::fs::write(&file, shapes::tasks(rows)).unwrap();
    file
}
