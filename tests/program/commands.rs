//! Output formats, flags and exit codes: what programs rely on.

use serde_json::json;

use crate::support::{Scratch, exact, node, piped, project_file, project_path};

const LINE: &str = "nodes:\n  a: {time: 7/3}\n  b: {time: 0.05, first: 4, after: a}\n  c: {type: mul, q: 2, after: b}\n";

#[test]
fn every_report_in_every_format() {
    let mut all = String::new();
    for command in [
        "analyze --items 9 --until 20",
        "schedule --all --cycles 2",
        "linearize",
        "balance --machines 4",
    ] {
        for format in [
            "table",
            "table --exact",
            "json",
            "json --exact",
            "csv",
            "csv --exact",
        ] {
            let command = format!("{command} --format {format}");
            all += &format!("$ {command}\n{}\n", piped(LINE, &command).output());
        }
    }
    for format in ["yaml", "dot", "mermaid"] {
        all += &format!(
            "$ convert --format {format}\n{}\n",
            piped(
                project_file("models/video.yaml"),
                &format!("convert --format {format}")
            )
            .output()
        );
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
        let report = piped(format!("nodes: {{{nodes}}}"), "analyze")
            .output()
            .replace("\n  ", " ");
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
    assert_eq!(
        (&node(&report, "c")["interval"], &node(&report, "b")["f0"]),
        (&json!("9"), &json!("25/3"))
    );
    let dotted = exact(
        "unit: min\nnodes: {\"x.y=z\": {time: 1}}",
        "analyze --set x.y=z.time=90s",
    );
    assert_eq!(node(&dotted, "x.y=z")["interval"], "1.5");
}

#[test]
fn schedule_takes_its_file_before_or_after_the_nodes() {
    let scratch = Scratch::with("line.yaml", LINE);
    let rows = scratch
        .shell("taktline schedule line.yaml --format csv --exact --from 1e15 --cycles 1 --node b a")
        .output();
    assert_eq!(
        rows.lines().nth(2),
        Some("a,1000000000000000,7000000000000000/3,7000000000000007/3,7/3")
    );
    assert_eq!(
        scratch
            .shell(
                "taktline schedule --format csv --exact --from 1e15 --cycles 1 --node b a line.yaml"
            )
            .output(),
        rows
    );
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
        assert_eq!(piped("", flags).code, Some(2), "{flags}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let run = Scratch::with("line.yaml", LINE)
        .shell("(taktline schedule line.yaml --cycles 1e15; echo exit $? >&2) | head -n 1");
    assert_eq!(run.stderr, "exit 0\n");
}

#[test]
fn output_files_are_whole_or_untouched() {
    let commented = format!("# mine\n{LINE}");
    let scratch = Scratch::with("line.yaml", &commented);
    let no_room = scratch.shell(
        "echo old > out.yaml; trap '' XFSZ; ulimit -f 0; taktline linearize line.yaml -o out.yaml",
    );
    assert!(no_room.refusal().contains("out.yaml: not written"));
    assert_eq!(
        scratch.shell("cat out.yaml; ls -A").output(),
        "old\nline.yaml\nout.yaml\n"
    );
    assert!(
        scratch
            .shell("taktline examples video -o line.yaml")
            .refusal()
            .contains("a file of that name exists")
    );
    assert!(
        scratch
            .shell("taktline examples video -o tasks.csv")
            .refusal()
            .contains("only imported")
    );
    assert!(
        scratch
            .shell("taktline convert line.yaml -o tasks.csv")
            .refusal()
            .contains("only imported")
    );
    assert!(
        scratch
            .shell("taktline convert line.yaml --format dot -o line.yaml")
            .refusal()
            .contains("the file that was read")
    );
    scratch
        .shell("taktline balance line.yaml --interval 1 -o line.yaml")
        .output();
    assert_eq!(
        scratch.read("line.yaml"),
        commented.replace("7/3", "7/3, machines: 2")
    );
}

#[test]
fn names_stay_text() {
    let model =
        r#"nodes: {"=1+1": {time: 1}, "a\"];x[\\\e[2J\x9b,&lt;": {time: 1, after: "=1+1"}}"#;
    for command in [
        "analyze",
        "schedule --all",
        "linearize",
        "balance --machines 2",
    ] {
        for format in ["table", "json", "csv"] {
            let output = piped(model, &format!("{command} --format {format}")).output();
            assert!(!output.contains(['\x1b', '\u{9b}']), "{output}");
            assert!(
                format != "csv"
                    || (output.contains("\n'=1+1,") && output.contains(r#""a""];x[\?[2J?,&lt;","#)),
                "{output}"
            );
        }
    }
    assert_eq!(
        exact(model, "analyze")["final"],
        "a\"];x[\\\x1b[2J\u{9b},&lt;"
    );
    assert!(
        piped(model, "convert --format dot")
            .output()
            .contains(r#"label="a\"];x[\\?[2J?,&amp;lt;\nop 1"]"#)
    );
    assert!(
        piped(model, "convert --format mermaid")
            .output()
            .contains(r#"n1["a#34;#93;#59;x#91;#92;#63;#91;2J#63;,#38;lt#59;<br>op 1"]"#)
    );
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
    let files = scratch
        .shell(&format!(
            "find '{}' -name '*.yaml'",
            project_path("models").display()
        ))
        .output();
    assert_eq!(
        files.lines().count(),
        scratch.shell("taktline examples").output().lines().count()
    );
    for file in files.lines().map(std::path::Path::new) {
        let printed = scratch
            .shell(&format!(
                "taktline examples {}",
                file.file_stem().unwrap().display()
            ))
            .output();
        assert_eq!(printed, std::fs::read_to_string(file).unwrap());
    }
}

#[test]
fn a_blocking_line_is_stepped_past_64_bits() {
    let rows = crate::support::exact(
        crate::support::chain(["time: 1e17", "time: 3e17, buffer: 1"]),
        "schedule --cycles 300",
    );
    assert_eq!(
        (&rows[29]["finish"], &rows[299]["finish"]),
        (
            &"9100000000000000000".into(),
            &"90100000000000000000".into()
        )
    );
}
