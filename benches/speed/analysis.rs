//! What `analyze` costs.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{
    PROGRAM, Turns, arguments, given, median_seconds, program_megabytes, program_seconds, seconds,
    verdict, written,
};
use crate::shapes;

const ANALYZE: &str = "analyze --format json";

pub fn transient_length(folder: &Path) {
    let lines = [10, 1_000_000_000_000u64].map(|cycles| {
        let text = format!("nodes: {{a: {{time: 6}}, b: {{type: mul, q: 2, after: a}}, c: {{time: 2, first: {}, after: b}}, d: {{time: 1, after: c}}}}", cycles + 2);
        let model = taktline::Model::from_yaml(&text).unwrap();
        assert_eq!(model.analyze().unwrap().node("d").unwrap().regime.unwrap().ks, cycles.into());
        (written(folder, &text), model)
    });
    let whole = Turns::of(301, |index| program_seconds(1, &lines[index].0, "analyze"));
    let alone = Turns::of(301, |index| {
        median_seconds(11, || drop(black_box(lines[index].1.analyze())))
    });
    for (what, turns) in [("start to exit", whole), ("the analysis alone", alone)] {
        let ([short, long], ratio) = (turns.medians(), turns.ratio(1, 0));
        println!(
            "  {what}: {:.0} us for ks 10, {:.0} us for ks 10^12, ratio {ratio:.2}; at most 2: {}",
            short * 1e6,
            long * 1e6,
            verdict(ratio <= 2.0)
        );
    }
}

pub fn start_up(file: &Path) {
    let no_work = || seconds(|| assert!(Command::new("true").status().unwrap().success()));
    let [milliseconds, floor] = Turns::of(301, |index| {
        1e3 * if index == 0 {
            program_seconds(1, file, "analyze")
        } else {
            no_work()
        }
    })
    .medians();
    println!(
        "  {}: {milliseconds:.2} ms, where starting `true` takes {floor:.2}; at most 3: {}",
        file.file_name().unwrap().display(),
        verdict(milliseconds <= 3.0)
    );
}

pub fn scaling(folder: &Path) {
    let all: [(&str, &dyn Fn(usize) -> String); 6] = [
        ("chain", &shapes::chain),
        ("tree", &shapes::tree),
        ("blocking", &shapes::blocking),
        ("multi-rate", &shapes::multi_rate),
        ("set-ups", &|nodes| shapes::set_ups(nodes, |_| 1)),
        ("set-ups with 2 machines", &|nodes| {
            shapes::set_ups(nodes, |_| 2)
        }),
    ];
    for (name, shape) in all {
        let files = [1_000, 10_000, 100_000].map(|nodes| written(folder, &shape(nodes)));
        let turns: Turns<3> = Turns::of(11, |size| {
            program_seconds([9, 3, 1][size], &files[size], ANALYZE)
        });
        let costs: [_; 3] = std::array::from_fn(|size| {
            let (megabytes, has_warning) = program_megabytes(&files[size], ANALYZE);
            assert!(!has_warning);
            (turns.medians()[size], megabytes)
        });
        let time = turns.ratio(1, 0).max(turns.ratio(2, 1));
        let memory = costs
            .windows(2)
            .map(|pair| pair[1].1 / pair[0].1)
            .fold(0.0, f64::max);
        let is_met = time.max(memory) <= 13.0 && costs[2].0 <= 3.0 && costs[2].1 <= 500.0;
        let cells = costs
            .map(|(seconds, megabytes)| format!("{:.1} ms, {megabytes:.0} MB", seconds * 1e3))
            .join(" | ");
        println!(
            "  {name} | {cells} | time x{time:.1}, memory x{memory:.1}; at most 13, 3 s and 500 MB: {}",
            verdict(is_met)
        );
    }
}

pub fn worst_shapes(folder: &Path) {
    let with_machines = |nodes| {
        (
            "set-ups with 2 and 3 machines",
            nodes,
            shapes::set_ups(nodes, |index| 2 + index % 2),
        )
    };
    let long_period = |nodes| ("long period", nodes, shapes::long_period(nodes));
    for (name, nodes, model) in [
        with_machines(300),
        with_machines(1_000),
        with_machines(100_000),
        long_period(6),
        long_period(1_000),
    ] {
        let file = written(folder, &model);
        let (megabytes, has_warning) = program_megabytes(&file, ANALYZE);
        let result = if has_warning {
            "some fields null"
        } else {
            "all proved"
        };
        println!(
            "  {name}, {nodes} nodes: {:.2} s, {megabytes:.0} MB, {result}",
            program_seconds(1, &file, ANALYZE)
        );
    }
}

/// Models with none of the newer keys.
pub fn against_an_earlier_release(folder: &Path) {
    let Some(earlier) = given("TAKTLINE_BEFORE") else {
        return;
    };
    // How fast a file starts depends on how it came into memory, so both sides take turns among several copies.
    let mut programs =
        [("earlier", &*earlier), ("current", Path::new(PROGRAM))].map(|(name, program)| {
            let copies = (0..8).map(|number| folder.join(format!("{name}-{number}")));
            Vec::from_iter(copies.map(|copy| std::fs::copy(program, &copy).map(|_| copy).unwrap()))
                .into_iter()
                .cycle()
        });
    let [few, chain, multi_rate] = [
        shapes::chain(20),
        shapes::chain(10_000),
        shapes::multi_rate(10_000),
    ];
    let in_blocks = chain
        .replace(" {", "\n    ")
        .replace(", ", "\n    ")
        .replace('}', "");
    let with_template = format!(
        "defaults: &usual {{machines: 1}}\n{}",
        chain.replace('{', "{<<: *usual, ")
    );
    for (name, model, flags, rounds) in [
        ("20 nodes", &few, ANALYZE, 1001),
        ("chain", &chain, ANALYZE, 101),
        ("chain, a key on each line", &in_blocks, ANALYZE, 101),
        ("chain with a template", &with_template, ANALYZE, 101),
        ("multi-rate", &multi_rate, ANALYZE, 101),
        ("chain", &chain, "analyze", 51),
        ("chain", &chain, "linearize", 51),
        (
            "20 nodes",
            &few,
            "schedule --format csv --cycles 1000000",
            51,
        ),
        (
            "20 nodes",
            &few,
            "schedule --format json --cycles 1000000",
            51,
        ),
        ("20 nodes", &few, "schedule --cycles 100000", 51),
    ] {
        let file = written(folder, model);
        let run = |program: &Path| {
            let mut command = Command::new(program);
            command.args(arguments(&file, flags)).stdout(Stdio::null());
            seconds(|| assert!(command.status().unwrap().success()))
        };
        let turns = Turns::of(rounds, |index| run(&programs[index].next().unwrap()));
        let ([before, now], ratio) = (turns.medians(), turns.ratio(1, 0));
        println!(
            "  {name}, `{flags}`: {:.1} ms before, {:.1} ms now, ratio {ratio:.2}; at most 1: {}",
            before * 1e3,
            now * 1e3,
            verdict(ratio <= 1.0)
        );
    }
}

pub fn tables(folder: &Path) {
    let files = [10_000, 100_000 - 1].map(|rows| {
        let file = folder.join(format!("{rows}.csv"));
        std::fs::write(&file, shapes::tasks(rows))
            .map(|()| file)
            .unwrap()
    });
    let turns = Turns::of(7, |index| program_seconds(1, &files[index], "convert"));
    let ([few, many], ratio) = (turns.medians(), turns.ratio(1, 0));
    let megabytes = program_megabytes(&files[1], "convert").0;
    println!(
        "  10,000 rows {:.0} ms, 100,000 rows {:.0} ms and {megabytes:.0} MB: x{ratio:.1}; at most 13: {}",
        few * 1e3,
        many * 1e3,
        verdict(ratio <= 13.0)
    );
}
