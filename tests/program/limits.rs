//! Hostile and huge input, under a cap on memory. The cap on CPU time only turns a hang into a failure.

use std::io::{Cursor, Read, Write};

use serde_json::{Value, json};

use crate::support::{Run, Scratch, chain, final_node, node, project_path};

const MUL: &str = "type: mul, q: 1000000";
const DIV: &str = "type: div, q: 1000000";

fn capped(file: &str, content: impl AsRef<[u8]>, command: &str) -> Run {
    Scratch::with(file, content).shell(&format!(
        "ulimit -v 500000; ulimit -t 120; taktline {command} {file}"
    ))
}

fn analysed(model: &str) -> Value {
    capped("line.yaml", model, "analyze --format json --exact").json()
}

fn workbook_with(change: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(
        std::fs::File::open(project_path("models/import/chair.xlsx")).unwrap(),
    )
    .unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut bytes) = (old.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        new.start_file(
            &name,
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
        new.write_all(&if name.contains("sheet1") {
            change(bytes)
        } else {
            bytes
        })
        .unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn what_is_over_a_limit_is_refused_by_name() {
    let lines =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let merges = lines(12, &|level| {
        format!(
            "a{0}: &a{0} {{<<: [{1}]}}\n",
            level + 1,
            format!("*a{level},").repeat(9)
        )
    });
    let long_name = format!("id,task,time,after\n0,{},1,\n", "x".repeat(1 << 20));
    let cases: [(&str, Vec<u8>, &str); 14] = [
        ("big.yaml", vec![b'#'; (32 << 20) + 1], "32 MB"),
        (
            "merges.yaml",
            format!("a0: &a0 {{time: 1}}\n{merges}nodes: {{x: *a12}}").into(),
            "aliases expanded",
        ),
        (
            "text.yaml",
            format!(
                "x: &x {}\nnodes:\n{}",
                "y".repeat(1 << 20),
                lines(99, &|n| format!("  n{n}: {{note: *x}}\n"))
            )
            .into(),
            "aliases expanded",
        ),
        (
            "itself.yaml",
            "nodes: {a: &a {<<: *a}}".into(),
            "limit of 128",
        ),
        ("deep.yaml", "[".repeat(1_000_000).into(), "limit of 64"),
        (
            "keys.yaml",
            format!("nodes: {{a: {{{}}}}}", "q,".repeat(3_000_000)).into(),
            "1,100,000 keys",
        ),
        (
            "nodes.yaml",
            chain(vec!["time: 1"; 100_001]).into(),
            "100,000 nodes",
        ),
        (
            "edges.yaml",
            format!(
                "nodes: {{a: {{time: 1}}, b: {{time: 1, after: [{}]}}}}",
                "a,".repeat(9_000_000)
            )
            .into(),
            "1,000,000 edges",
        ),
        (
            "nodes.csv",
            format!("task,time\n{}", lines(200_000, &|n| format!("{n},1\n"))).into(),
            "100,000 nodes",
        ),
        (
            "wide.csv",
            format!("task,time\n{}", ",".repeat(9_000_000)).into(),
            "16,384 columns",
        ),
        (
            "names.csv",
            (long_name + &lines(999, &|n| format!("{0},t{0},1,0\n", n + 1))).into(),
            "32 MB",
        ),
        (
            "nodes.alb",
            format!("<task times>\n{}", lines(200_000, &|n| format!("{n} 1\n"))).into(),
            "100,000 nodes",
        ),
        (
            "deep.xml",
            format!("<sdf3>{}", "<a>".repeat(1_000_000)).into(),
            "limit of 64",
        ),
        (
            "packed.xlsx",
            workbook_with(|sheet| [sheet, vec![b' '; 33 << 20]].concat()),
            "once unpacked",
        ),
    ];
    for (file, content, limit) in cases {
        let message = capped(file, content, "analyze").refusal();
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn the_longest_chain_with_a_line_for_every_station() {
    let model = chain(
        (0..100_000).map(|n| format!("time: {0}, first: {1}", 200_000 - n, 2 * (200_000 - n))),
    );
    let report = capped("line.yaml", &model, "analyze --format csv").output();
    // The second station's set-up of 199,999 is the last to be worked off, at 1 in each cycle.
    assert!(
        report
            .lines()
            .last()
            .unwrap()
            .starts_with("n99999,op,10,30000100000,199999,")
    );
    let rows = capped(
        "line.yaml",
        &model,
        "schedule --format csv --from 199998 --cycles 3",
    )
    .output();
    assert_eq!(
        rows.lines()
            .map(|row| row.rsplit(',').next().unwrap())
            .collect::<Vec<_>>(),
        ["interval", "199998", "199999", "200000"]
    );
}

#[test]
fn a_long_chain_of_equal_banks_with_set_ups_is_proved_whole() {
    let model = chain((0..20_000).map(|n| {
        format!(
            "time: {0}, first: {1}, machines: 2",
            200_000 - n,
            2 * (200_000 - n)
        )
    }));
    let report = analysed(&model);
    // As with one machine, but each cycle there is two here.
    assert_eq!(
        json!([final_node(&report)["ks"], final_node(&report)["T"]]),
        json!([399_998, 2])
    );
}

#[test]
fn a_supply_that_runs_ahead_does_not_lengthen_a_loop() {
    let model = "final: b\nnodes:\n  lot: {time: 1}\n  parts: {type: mul, q: 1000000, after: lot}\n  \
        a: {time: 2, after: [parts, b], stock: {b: 1}}\n  b: {time: [3, 5, 7], after: a}";
    let report = analysed(model);
    assert_eq!(
        json!([
            node(&report, "b")["f0"],
            node(&report, "b")["T"],
            node(&report, "b")["D"]
        ]),
        json!(["6", 3, "21"])
    );
}

#[test]
fn stacked_large_factors_stay_exact() {
    let model = chain(["time: 1", MUL, MUL, "time: 1e-13", DIV, DIV]);
    let report = analysed(&model);
    assert_eq!(
        (&node(&report, "n3")["T"], &final_node(&report)["f0"]),
        (&json!(1_000_000_000_000u64), &json!("1.1"))
    );
    assert!(
        capped("line.yaml", &model, "schedule --format csv")
            .output()
            .ends_with("n5,19,20.1,20.1,1\n")
    );
    assert!(
        capped(
            "line.yaml",
            chain([&["time: 1"], &[DIV; 7][..]].concat()),
            "analyze"
        )
        .refusal()
        .contains("node `n7`: overflow")
    );
}

#[test]
fn a_period_of_a_million_uneven_cycles_is_held() {
    let report = analysed(&chain([
        "time: 1",
        MUL,
        "time: 1e-6, machines: 2",
        "time: 1e-7",
    ]));
    assert_eq!(
        (&final_node(&report)["T"], &report["queues"][1]["peak"]),
        (&json!(1_000_000), &json!(999_998))
    );
}

#[test]
fn past_the_longest_period_all_else_still_works() {
    let model = chain([
        "time: 999983, machines: 999983",
        "time: 999970, machines: 999979",
        "time: 0.5",
        "type: div, q: 1000",
    ]);
    let run = capped(
        "line.yaml",
        &model,
        "analyze --format json --exact --items 2 --until 2000953",
    );
    assert!(
        run.stderr
            .contains("warning: line.yaml: node `n1`: its period is too long"),
        "{}",
        run.stderr
    );
    let report = run.json();
    let last = final_node(&report);
    assert_eq!(
        json!([last["class"], last["T"], last["f0"], last["interval"]]),
        json!([null, null, "2000453", "1000"])
    );
    assert_eq!(
        json!([
            report["items"]["time"],
            report["until"]["count"],
            node(&report, "n2")["load"]
        ]),
        json!(["2000953", 2, "0.5"])
    );
    assert!(
        capped(
            "line.yaml",
            &model,
            "schedule --format csv --from 1 --cycles 1"
        )
        .output()
        .ends_with("n3,1,2000953,2000953,500\n")
    );
    assert_eq!(
        capped("line.yaml", &model, "linearize --format json").json()["throughput_loss"],
        0
    );
    let far = capped(
        "line.yaml",
        &model,
        "schedule --format csv --from 999999999 --cycles 1",
    )
    .output();
    assert!(
        far.contains("\nn3,999999999,1000001999808.5,1000001999808.5,"),
        "{far}"
    );
}

#[test]
fn large_batches_after_coprime_periods_have_exact_finishes() {
    let stage = |(copies, batch)| {
        [
            format!("type: mul, q: {copies}"),
            "time: 0.001".into(),
            format!("type: div, q: {batch}"),
        ]
    };
    let stages = [
        (101, 97),
        (103, 89),
        (107, 83),
        (109, 79),
        (113, 73),
        (127, 71),
    ]
    .into_iter()
    .flat_map(stage);
    let model = chain(
        ["time: 1".to_owned()]
            .into_iter()
            .chain(stages)
            .chain([DIV.into(), DIV.into()]),
    );
    let far = "168498909631045578972827.377";
    let report = capped(
        "line.yaml",
        &model,
        &format!("analyze --format json --exact --until {far}"),
    )
    .json();
    assert_eq!(
        json!([
            final_node(&report)["T"],
            final_node(&report)["f0"],
            report["until"]["count"]
        ]),
        json!([null, "168498909633.457", 1_000_000_000_001u64])
    );
    for (from, finish) in [("2", "505496728895.471"), ("1e12", far)] {
        let rows = capped(
            "line.yaml",
            &model,
            &format!("schedule --format csv --from {from} --cycles 1"),
        )
        .output();
        assert_eq!(rows.lines().last().unwrap().split(',').nth(3), Some(finish));
    }
}

#[test]
fn a_finish_that_no_search_can_reach_is_refused_by_name() {
    // Which bank of machines holds an item back, and how often, is a knapsack problem.
    let banks = [
        "time: 999982, machines: 999982",
        "time: 999978, machines: 999978",
        "time: 999958, machines: 999958",
    ];
    let message = capped("line.yaml", chain(banks), "schedule --from 1e15").refusal();
    assert!(
        message.contains("node `n1`: its period is too long to jump ahead"),
        "{message}"
    );
    let message = capped(
        "line.yaml",
        chain([&banks[..], &[DIV, DIV]].concat()),
        "analyze",
    )
    .refusal();
    assert!(
        message.contains("node `n4`: its first finish") && message.contains("2,000,000 paths"),
        "{message}"
    );
}

#[test]
fn stacked_forks_of_different_rates_still_step() {
    let fork = |n: usize| {
        format!(
            "  m{n}: {{type: mul, q: {}, after: j{n}}}\n  j{}: {{type: and, after: [m{n}, j{n}]}}\n",
            [2, 3, 5, 7][n % 4],
            n + 1
        )
    };
    let model = format!(
        "nodes:\n  j0: {{time: 1}}\n{}",
        (0..60).map(fork).collect::<String>()
    );
    assert!(
        capped("line.yaml", model, "schedule --format csv --cycles 1000")
            .output()
            .ends_with("j60,999,1000,1000,1\n")
    );
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_nothing() {
    let stray = "<row><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>";
    let workbook = workbook_with(|sheet| {
        String::from_utf8(sheet)
            .unwrap()
            .replace("</sheetData>", stray)
            .into()
    });
    let run = capped("far.xlsx", workbook, "analyze --format json");
    assert!(
        run.stderr.contains("left out what is no task: row 1048576"),
        "{}",
        run.stderr
    );
    assert_eq!(final_node(&run.json())["f0"], 34.5);
}

#[test]
fn the_limits_of_flow_hold_and_a_long_chain_can_be_simulated() {
    for keys in [
        "buffer: N",
        "stock: N",
        "wip: N",
        "pause: {every: N, time: 1}",
    ] {
        let with = |count: &str| {
            capped(
                "line.yaml",
                chain([
                    "time: 1".to_owned(),
                    format!("time: 2, {}", keys.replace('N', count)),
                ]),
                "analyze",
            )
        };
        let most = if keys.contains("pause") {
            "100000"
        } else {
            "1000000"
        };
        assert!(with(most).output().contains("n1 finishes an item every"));
        assert!(
            with("1000001")
                .refusal()
                .contains("over the limit of 1,000,000")
        );
    }
    let list = format!("time: [{}1]", "1, ".repeat(100_000));
    assert!(
        capped("line.yaml", chain([list]), "analyze")
            .refusal()
            .contains("100,000 entries")
    );
    let run = crate::support::piped(
        chain(vec!["time: 1"; 9_000]),
        "simulate --set *.buffer=2 --cv 0.1 --time-limit 0 --format json",
    );
    assert!(
        run.stderr.contains("before it had warmed up")
            && run.json()["interval"]["mean"].as_f64() > Some(1.0)
    );
}
