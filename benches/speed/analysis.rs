//! What `analyze` costs.

use std::hint::black_box;
use std::path::Path;

use crate::measure::{median_seconds, program_megabytes, program_seconds, verdict, written};
use crate::shapes;

const ANALYZE: &str = "analyze --format json";

pub fn transient_length(folder: &Path) {
    let [short, long] = [10, 1_000_000_000_000u64].map(|cycles| {
        let text = format!("nodes: {{a: {{time: 6}}, b: {{type: mul, q: 2, after: a}}, c: {{time: 2, first: {}, after: b}}, d: {{time: 1, after: c}}}}", cycles + 2);
        let model = taktline::Model::from_yaml(&text).unwrap();
        assert_eq!(model.analyze().unwrap().node("d").unwrap().regime.unwrap().ks, cycles.into());
        (program_seconds(301, &written(folder, &text), "analyze"), median_seconds(3001, || drop(black_box(model.analyze()))))
    });
    for (what, short, long) in [("start to exit", short.0, long.0), ("the analysis alone", short.1, long.1)] {
        println!(
            "  {what}: {:.0} us for ks 10, {:.0} us for ks 10^12, ratio {:.2}; at most 2: {}",
            short * 1e6,
            long * 1e6,
            long / short,
            verdict(long <= 2.0 * short)
        );
    }
}

pub fn start_up(file: &Path) {
    let milliseconds = program_seconds(301, file, "analyze") * 1e3;
    println!(
        "  {}: {milliseconds:.2} ms; at most 3: {}",
        file.file_name().unwrap().display(),
        verdict(milliseconds <= 3.0)
    );
}

pub fn scaling(folder: &Path) {
    let all: [(&str, &dyn Fn(usize) -> String); 4] = [
        ("chain", &shapes::chain),
        ("tree", &shapes::tree),
        ("multi-rate", &shapes::multi_rate),
        ("set-ups", &|nodes| shapes::set_ups(nodes, "")),
    ];
    for (name, shape) in all {
        let costs = [(1_000, 41), (10_000, 15), (100_000, 5)].map(|(nodes, runs)| {
            let file = written(folder, &shape(nodes));
            let (megabytes, has_warning) = program_megabytes(&file, ANALYZE);
            assert!(!has_warning);
            (program_seconds(runs, &file, ANALYZE), megabytes)
        });
        let steepest = |cost: fn(&(f64, f64)) -> f64| {
            costs.windows(2).map(|pair| cost(&pair[1]) / cost(&pair[0])).fold(0.0, f64::max)
        };
        let (time, memory) = (steepest(|cost| cost.0), steepest(|cost| cost.1));
        let is_met = time.max(memory) <= 13.0 && costs[2].0 <= 3.0 && costs[2].1 <= 500.0;
        let cells = costs.map(|(seconds, megabytes)| format!("{:.1} ms, {megabytes:.0} MB", seconds * 1e3)).join(" | ");
        println!(
            "  {name} | {cells} | time x{time:.1}, memory x{memory:.1}; at most 13, 3 s and 500 MB: {}",
            verdict(is_met)
        );
    }
}

pub fn worst_shapes(folder: &Path) {
    let with_machines = |nodes| ("set-ups with 2 machines", nodes, shapes::set_ups(nodes, ", machines: 2"));
    let long_period = |nodes| ("long period", nodes, shapes::long_period(nodes));
    for (name, nodes, model) in
        [with_machines(300), with_machines(1_000), with_machines(100_000), long_period(6), long_period(1_000)]
    {
        let file = written(folder, &model);
        let (megabytes, has_warning) = program_megabytes(&file, ANALYZE);
        let result = if has_warning { "some fields null" } else { "all proved" };
        println!("  {name}, {nodes} nodes: {:.2} s, {megabytes:.0} MB, {result}", program_seconds(1, &file, ANALYZE));
    }
}
