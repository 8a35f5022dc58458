//! Output formats, flags and exit codes: what programs rely on.

use std::path::Path;

use serde_json::json;

use crate::support::{Scratch, chain, exact, node, piped, project_file, project_path};

const LINE: &str = "nodes:\n  a: {time: 7/3}\n  b: {time: 0.05, first: 4, after: a}\n  c: {type: mul, q: 2, after: b}\n";

/// A command and what it prints for a model.
fn transcript(model: &str, command: &str) -> String {
    format!("$ {command}\n{}\n", piped(model, command).output())
}

/// What a command prints, with each wrapped sentence on one line again.
fn unwrapped(model: &str, command: &str) -> String {
    piped(model, command).output().replace("\n  ", " ")
}

#[test]
fn every_report_in_every_format() {
    let commands = [
        "analyze --items 9 --until 20",
        "schedule --all --cycles 2",
        "linearize",
        "balance --machines 4",
    ];
    let formats = [
        "table",
        "table --exact",
        "json",
        "json --exact",
        "csv",
        "csv --exact",
    ];
    let mut all = String::new();
    for command in commands {
        for format in formats {
            all += &transcript(LINE, &format!("{command} --format {format}"));
        }
    }
    let video = project_file("models/video.yaml");
    for format in ["yaml", "dot", "mermaid"] {
        all += &transcript(&video, &format!("convert --format {format}"));
    }
    insta::assert_snapshot!(all);
}

#[test]
fn plain_words_name_each_cause() {
    let cases = [
        (
            "a: {time: 3}, z: {time: 1, first: 8, after: a}",
            "transient arises at z: a set-up of 7 puts it behind",
        ),
        (
            "a: {time: 3}, b: {time: 1, first: 8, after: a}, z: {time: 1, after: b}",
            "transient comes from b",
        ),
        (
            "a: {time: 3}, b: {time: 1, first: 20}, z: {type: and, after: [a, b]}",
            "waits for b at first, but a is slower",
        ),
        (
            "a: {time: 3}, f: {time: 0.5}, x: {time: 0, first: 1, after: f}, b: {time: 1, first: 20}, z: {type: and, after: [x, a, b]}",
            "waits for b at first",
        ),
        (
            "a: {time: 3}, z: {time: 1, after: a, pace: {start: 20, every: 2}}",
            "its pace holds the first cycles back",
        ),
        ("z: {time: 3, pace: {every: 4}}", "only later keeps to it"),
        (
            "a: {time: 4}, b: {time: 6}, z: {type: put, after: [a, b]}",
            "oscillation arises at z: its lanes",
        ),
        (
            "a: {time: 2}, b: {time: 5, machines: 2, after: a}, z: {time: 1, after: b}",
            "oscillation comes from b: its 2 machines",
        ),
        (
            "a: {time: 2}, z: {time: 4, after: a}",
            "Next would be a, at an interval of 2: 100% more output",
        ),
        (
            "a: {time: 2}, z: {time: 4, after: a}",
            "grows for ever: from a to z by 0.25 per unit of time",
        ),
        (
            "a: {time: 4}, z: {time: 4, after: a}",
            "bottlenecks are a and z: all must get faster",
        ),
        (
            "a: {time: 1, pace: {every: 5}}, z: {time: 4, after: a}",
            "limited by the pace of a",
        ),
        (
            "a: {time: 0}, z: {time: 4, after: a}",
            "from a to z without bound at once",
        ),
        ("z: {time: 0}", "Nothing slows z"),
    ];
    for (nodes, words) in cases {
        let report = unwrapped(&format!("nodes: {{{nodes}}}"), "analyze");
        assert!(report.contains(words), "no {words:?} in\n{report}");
    }
}

#[test]
fn sync_reports_consumers_of_unequal_need() {
    let model = "nodes: {a: {time: 1}, pairs: {type: div, q: 2, after: a}, z: {type: and, after: [a, pairs]}}";
    assert_eq!(
        exact(model, "linearize --method sync")["growing_queues"],
        json!([{"from": "a", "to": "z"}])
    );
    assert!(
        piped(model, "linearize --method sync")
            .output()
            .contains("consumers of unequal need")
    );
}

#[test]
fn set_overrides_values_together() {
    let report = exact(
        LINE,
        "analyze --set b.time=5 --set b.first=6 --set a.pace.every=9 --set c.q=1",
    );
    assert_eq!(node(&report, "c")["interval"], "9");
    assert_eq!(node(&report, "b")["f0"], "25/3");

    let dotted = exact(
        "unit: min\nnodes: {\"x.y=z\": {time: 1}}",
        "analyze --set x.y=z.time=90s",
    );
    assert_eq!(node(&dotted, "x.y=z")["interval"], "1.5");
}

#[test]
fn schedule_takes_its_file_before_or_after_the_nodes() {
    let scratch = Scratch::with("line.yaml", LINE);
    let flags = "--format csv --exact --from 1e15 --cycles 1 --node b a";
    let file_first = scratch
        .shell(&format!("taktline schedule line.yaml {flags}"))
        .output();
    let file_last = scratch
        .shell(&format!("taktline schedule {flags} line.yaml"))
        .output();
    assert_eq!(
        file_first.lines().nth(2),
        Some("a,1000000000000000,7000000000000000/3,7000000000000007/3,7/3")
    );
    assert_eq!(file_last, file_first);
}

#[test]
fn decimal_ticks_print_like_any_other_number() {
    let rows = piped(
        "nodes: {a: {time: 0.025}}",
        "schedule --format csv --from 39 --cycles 3",
    )
    .output();
    assert_eq!(
        rows,
        "node,cycle,start,finish,interval\na,39,0.975,1,0.025\na,40,1,1.025,0.025\na,41,1.025,1.05,0.025\n"
    );
}

#[test]
fn bad_usage_exits_with_2() {
    for flags in [
        "analyze --items 0",
        "analyze --format dot",
        "analyze --set a",
        "balance",
        "schedule --from 1e19",
        "schedule --all --node a",
    ] {
        assert_eq!(piped(LINE, flags).code, Some(2), "{flags}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = Scratch::with("line.yaml", LINE);
    for format in ["table", "json", "csv"] {
        let endless = format!("taktline schedule line.yaml --cycles 1e15 --format {format}");
        let run = scratch.shell(&format!("({endless}; echo exit $? >&2) | head -n 1"));
        assert_eq!(run.stderr, "exit 0\n", "{format}");
    }
}

#[test]
fn a_full_disk_leaves_the_old_file_untouched() {
    let scratch = Scratch::with("line.yaml", LINE);
    let no_room = "trap '' XFSZ; ulimit -f 0";
    let run = scratch.shell(&format!(
        "echo old > out.yaml; {no_room}; taktline linearize line.yaml -o out.yaml"
    ));
    assert!(run.refusal().contains("out.yaml: not written"));
    assert_eq!(scratch.read("out.yaml"), "old\n");
    assert_eq!(scratch.shell("ls -A").output(), "line.yaml\nout.yaml\n");
}

#[test]
fn no_output_replaces_a_file_that_it_would_spoil() {
    let scratch = Scratch::with("line.yaml", LINE);
    let cases = [
        ("examples video -o line.yaml", "a file of that name exists"),
        ("examples video -o tasks.csv", "only imported"),
        ("convert line.yaml -o tasks.csv", "only imported"),
        (
            "convert line.yaml --format dot -o line.yaml",
            "the file that was read",
        ),
    ];
    for (command, reason) in cases {
        let refusal = scratch.shell(&format!("taktline {command}")).refusal();
        assert!(refusal.contains(reason), "{command}: {refusal}");
    }
    assert_eq!(scratch.read("line.yaml"), LINE);
}

#[test]
fn writing_over_the_model_changes_only_the_values_that_differ() {
    let commented = format!("# mine\n{LINE}");
    let scratch = Scratch::with("line.yaml", &commented);
    scratch
        .shell("taktline balance line.yaml --interval 1 -o line.yaml")
        .output();
    assert_eq!(
        scratch.read("line.yaml"),
        commented.replace("7/3", "7/3, machines: 2")
    );
}

/// One name is a spreadsheet formula. The other has quotes, markup and codes that a terminal would obey.
const ODD_NAMES: &str =
    r#"nodes: {"=1+1": {time: 1}, "a\"];x[\\\e[2J\x9b,&lt;": {time: 1, after: "=1+1"}}"#;

#[test]
fn names_stay_text_in_reports() {
    for command in [
        "analyze",
        "schedule --all",
        "linearize",
        "balance --machines 2",
    ] {
        for format in ["table", "json", "csv"] {
            let output = piped(ODD_NAMES, &format!("{command} --format {format}")).output();
            assert!(!output.contains(['\x1b', '\u{9b}']), "{output}");
            if format == "csv" {
                assert!(output.contains("\n'=1+1,"), "{output}");
                assert!(output.contains(r#""a""];x[\?[2J?,&lt;","#), "{output}");
            }
        }
    }
    assert_eq!(
        exact(ODD_NAMES, "analyze")["final"],
        "a\"];x[\\\x1b[2J\u{9b},&lt;"
    );
}

#[test]
fn names_stay_text_in_diagrams() {
    let dot = piped(ODD_NAMES, "convert --format dot").output();
    assert!(dot.contains(r#"label="a\"];x[\\?[2J?,&amp;lt;\nop 1"]"#));
    let mermaid = piped(ODD_NAMES, "convert --format mermaid").output();
    assert!(
        mermaid.contains(r#"n1["<p>a#34;#93;#59;x#91;#92;#63;#91;2J#63;,#38;lt#59;<br>op 1</p>"]"#)
    );
}

#[test]
fn a_diagram_that_mermaid_would_not_draw_gets_a_warning() {
    let warning_for =
        |nodes| piped(chain(vec!["time: 1"; nodes]), "convert --format mermaid").stderr;
    assert_eq!(warning_for(501), "");
    assert!(warning_for(502).starts_with("warning: "));
}

#[test]
fn a_figure_that_never_varies_has_the_digits_that_a_person_would_write() {
    let model = "nodes: {a: {time: 59.5}, b: {time: 1/3, after: a}}";
    let report = unwrapped(model, "simulate --items 30 --set b.time=0");
    assert!(
        report.contains("50% by 1785, 90% by 1785 and 95% by 1785."),
        "{report}"
    );
    let report = unwrapped(model, "simulate");
    assert!(report.contains("a lead time of ~59.833."), "{report}");

    // A program still gets all the digits that mean something.
    let json = piped(
        model,
        "simulate --items 30 --set a.time=60 --set b.time=0 --format json",
    )
    .output();
    assert!(json.contains(r#""p50": 1800,"#), "{json}");
    assert!(
        json.contains(r#""throughput": {"mean": 0.016666666667,"#),
        "{json}"
    );
}

#[test]
fn too_few_runs_give_no_odds() {
    let model = "nodes: {a: {time: {dist: exponential, mean: 4}}}";
    let command = "simulate --items 20 --time-limit 0";
    let report = unwrapped(model, command);
    assert!(report.contains("too few to give the odds"), "{report}");
    let run = piped(model, &format!("{command} --format json"));
    assert!(run.stderr.contains("stopped early"), "{}", run.stderr);
    assert_eq!(run.json()["items"].get("p95"), Some(&json!(null)));
}

#[test]
fn a_wide_number_in_a_schedule_never_runs_into_the_next() {
    // The one long interval, while `b` sets up, is wider than any that the regime has.
    let model = "nodes: {a: {time: 1}, b: {time: 1, first: 1e15}, c: {type: put, after: [a, b]}}";
    let table = piped(model, "schedule --cycles 2").output();
    let last_row: Vec<&str> = table.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(
        last_row,
        [
            "c",
            "1",
            "1000000000000000",
            "1000000000000000",
            "999999999999999"
        ]
    );
}

#[test]
fn version_and_completions() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.shell("taktline --version").output(),
        concat!("taktline ", env!("CARGO_PKG_VERSION"), "\n")
    );
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            scratch
                .shell(&format!("taktline completions {shell}"))
                .output()
                .contains("linearize")
        );
    }
}

#[test]
fn every_model_is_built_in() {
    let scratch = Scratch::new();
    let folder = project_path("models");
    let files = scratch
        .shell(&format!("find '{}' -name '*.yaml'", folder.display()))
        .output();
    let examples = scratch.shell("taktline examples").output();
    assert_eq!(files.lines().count(), examples.lines().count());
    for file in files.lines().map(Path::new) {
        let name = file.file_stem().unwrap().display();
        let printed = scratch.shell(&format!("taktline examples {name}")).output();
        assert_eq!(printed, std::fs::read_to_string(file).unwrap());
    }
}

#[test]
fn a_blocking_line_is_stepped_past_64_bits() {
    let model = chain(["time: 1e17", "time: 3e17, buffer: 1"]);
    let rows = exact(model, "schedule --cycles 300");
    assert_eq!(rows[29]["finish"], "9100000000000000000");
    assert_eq!(rows[299]["finish"], "90100000000000000000");
}
