//! Text files as people save them give the same model as a clean one.

use encoding_rs::{Encoding, KOI8_R, WINDOWS_1251, WINDOWS_1252};

use crate::support::{
    Scratch, assert_contains, assert_same_model, converted, exact, final_node, piped, project_file,
    project_path,
};

/// The ways in which programs save one text, each with its name.
fn saved_forms(text: &str, code_page: &'static Encoding) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let little_endian = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_endian = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let (in_code_page, ..) = code_page.encode(text);
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE with a mark", little_endian(&marked)),
        ("UTF-16BE with a mark", big_endian(&marked)),
        ("UTF-16LE with no mark", little_endian(text)),
        (code_page.name(), in_code_page.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "spaces and empty lines",
            text.replace('\n', "  \n\n").into(),
        ),
    ]
}

#[test]
fn every_text_format_in_every_encoding_and_line_end() {
    // One name in each file is replaced by a word that is not ASCII.
    let samples = [
        ("bottling.yaml", Some("rinse")),
        ("import/chair.csv", Some("carve")),
        ("import/chair.tsv", Some("carve")),
        ("import/lamp.alb", None),
        ("import/resampler.xml", Some("filter")),
    ];
    for (file, name) in samples {
        for (word, code_page) in [("мойка", WINDOWS_1251), ("rinçage", WINDOWS_1252)] {
            let mut text = project_file(&format!("models/{file}"));
            if let Some(name) = name {
                assert_contains(&text, name);
                text = text.replace(name, word);
            }
            let expected = converted(&text);
            for (form, bytes) in saved_forms(&text, code_page) {
                assert_eq!(converted(bytes), expected, "{file} as {form}");
            }
        }
    }
}

#[test]
fn a_guessed_encoding_is_told_and_can_be_named() {
    let (bytes, ..) = KOI8_R.encode("task,time\nрезка,4\n");
    assert_contains(&piped(&bytes, "convert").stderr, "read as windows-1251");
    let model = piped(&bytes, "convert --encoding koi8-r").output();
    assert_contains(&model, "резка");
}

#[test]
fn the_extension_decides_before_the_content() {
    let folder = Scratch::with("TASKS.CSV", "nodes: {a: {time: 1}}");
    let message = folder.shell("taktline analyze TASKS.CSV").refusal();
    assert_contains(&message, "no table of tasks and times");
}

#[test]
fn yaml_as_people_write_it() {
    let clean = "unit: min\nnodes: {a: {time: 1.5}, b: {time: 1.5, first: 120, after: a}}";
    let any_case = "UNIT: min\nNodes:\n  a: {Type: OP, Time: 90 s}\n  \
        b: {TYPE: Linear, time: '1.50', First: 2h, After: [a]}";
    let in_blocks = "unit: min\nnodes:\n  \
        b:\n    time: 1,5\n    first: 1h 60min\n    machines: ~\n    after:\n      - a\n  \
        a:\n    time: 3/2\n    after: []\n---\n";
    let with_units = "nodes: {a: {time: 1.5 min}, b: {time: 90s, first: 2:00:00, after: a}}";
    let with_merge_keys = "shared: &base {time: 1.5, first: 120}\nunit: min\nnodes:\n  \
        a: {<<: *base, first: null}\n  b: {<<: [*base, {time: 9}], after: a}";
    let json = r#"{"version": 1, "unit": "min",
        "nodes": {"a": {"time": 1.5}, "b": {"time": 1.5, "first": 1.2e2, "after": "a"}}}"#;
    for text in [any_case, in_blocks, with_units, with_merge_keys, json] {
        assert_same_model(text, clean);
    }
}

#[test]
fn names_that_look_like_numbers_stay_as_written() {
    let model = "nodes:
  010: {time: 1}
  1.10: {time: 1, after: 010}
  no: {time: 1, after: 1.10}
  true: {time: 1, after: [no, 010]}
  0x1F: {time: 1, after: true}";
    let report = exact(model, "analyze");
    let nodes = report["nodes"].as_array().unwrap();
    let names: Vec<_> = nodes.iter().map(|node| &node["name"]).collect();
    assert_eq!(names, ["010", "1.10", "no", "true", "0x1F"]);
}

#[test]
fn tables_as_people_save_them() {
    let expected = "unit: min
nodes:
  cut: {time: 1.25}
  pre heat: {time: 2.5, first: 3, machines: 2}
  join: {time: 4, after: [cut, pre heat]}";
    let plain = "task,time (min),predecessors,machines,setup\n\
        cut,1.25,,,\n\
        pre heat,2.5,-,2,0.5\n\
        join,4,\"cut,pre heat\",1,0";
    let russian_with_title_and_total = "Line 4, week 12\n\n\
        Операция;Время, мин;Предшественники;Станки;Наладка [с]\n\
        cut;1,250;нет;;\n\
        ;;;;\n\
        pre heat;2,5;;2;30\n\
        join;4;\"cut; pre heat\";;\n\
        Итого;7,75;;;";
    let padded_with_units_in_cells = "STEP \t DURATION \t Depends On \t Machines \t Set-up\n \
        cut \t 1.25 min \t None \t\t\n \
        pre heat \t 150 s \t\t 2.0 \t 30 s\n \
        join \t 4min \t CUT  pre heat\t\t";
    let row_of_units = "sep=,\n\
        ID, Task Name, Duration, Immediate Predecessors, Machines, Setup\n\
        ,,(min),,,\n\
        1, cut, 1.25,,,\n\
        2, pre heat, 2.5,, 2, .5\n\
        3, join, 4, \"1, 2\",,";
    let column_of_units = "task,time,unit,next,machines,changeover\n\
        cut,1.25,min,join,,\n\
        pre heat,150,s,join,2,30\n\
        join,4,minutes,,,";
    let routing = "Op #;Operation;Time (min);Must follow;Machines;Setup\n\
        10;cut;1.25;0;;\n\
        20;pre heat;2.5;NA;2;0.5\n\
        30;join;4;10 and 20;;";
    let data_frame = ",id,task,time_min,preceding task,successors,machines,setup\n\
        0,1,cut,1.25,,3.0,,\n\
        1,2,pre heat,2.5,,3.0,2.0,0.5\n\
        2,3,join,4.0,1.0 & 2.0,,,";
    for table in [
        plain,
        russian_with_title_and_total,
        padded_with_units_in_cells,
        row_of_units,
        column_of_units,
        routing,
        data_frame,
    ] {
        assert_same_model(table, expected);
    }
}

#[test]
fn a_table_tells_what_it_ignored_and_assumed() {
    let run = piped(
        "what,cost,minutes\na,9,1\nb,9,2",
        "convert --column name=what --column time=Minutes",
    );
    assert_contains(&run.stderr, "ignored the column `cost`");
    assert_contains(&run.stderr, "serial line");
    let expected = "unit: min\nnodes: {a: {time: 1}, b: {time: 2, after: a}}";
    assert_eq!(run.output(), converted(expected));
}

#[test]
fn several_last_tasks_are_joined_under_a_name_that_is_free() {
    let run = piped("task,time,after\ndone,1,\nb,2,", "convert");
    assert_contains(&run.stderr, "added the `and` node `done_2`");
    let expected = "nodes: {done: {time: 1}, b: {time: 2}, done_2: {type: and, after: [done, b]}}";
    assert_eq!(run.output(), converted(expected));
}

#[test]
fn words_that_may_mean_something_else_are_not_guessed_at() {
    let run = piped("task,time,unit\na,1,A\nb,2,D", "convert");
    assert_contains(&run.stderr, "ignored the column `unit`");
    let expected = "nodes: {a: {time: 1}, b: {time: 2, after: a}}";
    assert_eq!(run.output(), converted(expected));
    assert_same_model(
        "task,time,after\n0,1,\nand,2,0\nc,3,0 and",
        "nodes: {0: {time: 1}, and: {time: 2, after: 0}, c: {time: 3, after: [0, and]}}",
    );
    assert_same_model("id,task,time,after\n0,a,1,\n1,b,2,0", "task,time\na,1\nb,2");
}

#[test]
fn an_unknown_unit_or_task_is_refused() {
    for (table, cause) in [
        (
            "task,time,unit\na,1,min\nb,2,shifts",
            "row 3: node `b`: `time`: `shifts` is not a unit of time",
        ),
        (
            "task,time,unit\na,1,min\nb,2,",
            "other times in the model have none",
        ),
        (
            "task,time,after\n0,1,\n1,1,\n2,1,1.0",
            "unknown predecessor `1.0`",
        ),
        (
            "task,time,after\na,1,\nb,1,a and",
            "unknown predecessor `and`",
        ),
        (
            "task,time,next\na,1,c\nb,1,",
            "row 2: node `a`: unknown successor `c`",
        ),
    ] {
        assert_contains(&piped(table, "convert").refusal(), cause);
    }
}

#[test]
fn a_total_a_footnote_and_a_comment_are_left_out() {
    let clean = "nodes: {a: {time: 1}, b: {time: 2, after: a}}";
    assert_same_model(
        "step,time,machine\na,1,7,\nb,2,8,\nSum,3,,\nSource: a stopwatch",
        clean,
    );
    assert_same_model("```csv\nstep,time\na,1\nb,2\n```", clean);
    assert_same_model(
        "step,time\na,60 s\n# checked\nb,1 min\nsum,2 min",
        "step,time\na,60 s\nb,60 s",
    );
}

#[test]
fn a_task_that_only_looks_like_a_total_or_a_footnote_is_not_left_out() {
    for table in [
        "step,time\na,1\nb,2\nsum,5",
        "step,time\na,1 s\nb,2 s\nsum,5 s",
    ] {
        assert_contains(&converted(table), "sum: { time: 5, after: b }");
    }
    let message = piped("step,time\n#1,1\n#2,\n#3,1", "convert").refusal();
    assert_contains(&message, "node `#2`: the time is missing");
    let message = piped("step,time\na,1\nput it in the box", "convert").refusal();
    assert_contains(&message, "the time is missing");
}

#[test]
fn the_three_chair_tables_are_one_model() {
    let load = |file: &str| taktline::Model::load(project_path(file)).unwrap();
    let from_csv = load("models/import/chair.csv");
    assert!(from_csv == load("models/import/chair.tsv"));
    assert!(from_csv == load("models/import/chair.xlsx"));
}

#[test]
fn an_assembly_line_file_is_its_longest_path_and_slowest_task() {
    let report = exact(project_file("models/import/lamp.alb"), "analyze");
    assert_eq!(final_node(&report)["f0"], "20");
    assert_eq!(final_node(&report)["interval"], "8");
}

#[test]
fn a_cycle_time_that_is_not_clear_is_refused() {
    let ambiguous = project_file("tests/files/faults/takt-unreadable.alb");
    let message = piped(&ambiguous, "convert").refusal();
    assert_contains(&message, ":4: `<cycle time>`: `1,000`");

    let message = piped(ambiguous.replace("1,000", "9\n12"), "convert").refusal();
    assert_contains(&message, ":5: the file gives a second cycle time");

    let report = exact(ambiguous.replace("1,000", "1000"), "stations");
    assert_eq!(report["takt"], "1000");
}

#[test]
fn a_dataflow_graph_becomes_mul_and_div() {
    let expected = "name: resampler
nodes:
  read: {time: 4}
  read.mul2: {type: mul, q: 2, after: read}
  read.mul2.div3: {type: div, q: 3, after: read.mul2}
  filter: {time: 14, machines: 2, after: read.mul2.div3}
  write: {time: 3, after: filter}
  write.div2: {type: div, q: 2, after: write}";
    let graph = project_file("models/import/resampler.xml");
    assert_same_model(&graph, expected);

    let cyclo_static_with_doubled_rates = graph
        .replace("sdf ", "csdf ")
        .replace("/sdf>", "/csdf>")
        .replace("rate=\"2\"", "rate=\"1*4\"")
        .replace("rate=\"3\"", "rate=' 6 '");
    assert_same_model(cyclo_static_with_doubled_rates, expected);

    let channel =
        r#"<channel name="raw" srcActor="read" srcPort="out" dstActor="filter" dstPort="in"/>"#;
    assert_contains(&graph, channel);
    let with_a_channel_twice_and_a_doctype = graph
        .replace(channel, &channel.repeat(2))
        .replace("<sdf3", "<!DOCTYPE sdf3 SYSTEM \"sdf3.dtd\"><sdf3");
    assert_same_model(with_a_channel_twice_and_a_doctype, expected);
}

#[test]
fn of_several_processors_the_last_default_counts_or_else_the_last() {
    let graph = project_file("models/import/resampler.xml");
    let wanted = r#"<processor type="dsp" default="true"><executionTime time="4"/></processor>"#;
    assert_contains(&graph, wanted);
    let wanted_but_no_default = wanted.replace("true", "false");
    let other = r#"<processor><executionTime time="99"/></processor>"#;
    let other_default = r#"<processor default='true'><executionTime time="99"/></processor>"#;
    for processors in [
        format!("{other_default}{wanted}{other}"),
        format!("{other}{wanted_but_no_default}"),
    ] {
        assert_same_model(graph.replace(wanted, &processors), &graph);
    }
}

#[test]
fn the_machine_assumed_for_an_actor_with_no_self_loop_is_told() {
    let graph = project_file("tests/files/faults/sdf3-no-self-loop.xml");
    let notes = piped(graph, "convert").stderr;
    assert_contains(
        &notes,
        "`a` and `b` have no self-loop, so each gets one machine",
    );

    // Here `filter` has a self-loop.
    let notes = piped(project_file("models/import/resampler.xml"), "convert").stderr;
    assert_contains(&notes, ": `read` and `write` have no self-loop");
}

#[test]
fn mermaid_takes_no_name_for_markdown() {
    let table = project_file("tests/files/faults/mermaid-numbered-names.csv");
    let diagram = piped(table, "convert --format mermaid").output();
    assert_contains(&diagram, r#"n0["<p>1. Cut<br>"#);
    assert_contains(&diagram, r#"n1["<p>- Drill<br>"#);
    assert_contains(&diagram, r#"n2["<p>www.shop.com<br>"#);
    assert_contains(&diagram, r#"n5["<p>x#95;y#95;z #42;q#42;<br>"#);

    let harmless = piped("task,time\n1.5 pre-heat,4", "convert --format mermaid").output();
    assert_contains(&harmless, r#"n0["1.5 pre-heat<br>"#);
}
