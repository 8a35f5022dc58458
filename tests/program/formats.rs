//! Files as people save them give the same model as a clean one.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::support::{Scratch, exact, final_node, piped, project_file, project_path};

/// The model that `content` stands for, by its content alone.
#[track_caller]
fn tidy(content: impl AsRef<[u8]>) -> String {
    piped(content, "convert").output()
}

#[track_caller]
fn assert_same_model(content: impl AsRef<[u8]>, clean: &str) {
    assert_eq!(tidy(content), tidy(clean));
}

#[test]
fn every_text_format_in_every_encoding_and_line_end() {
    let samples = [
        ("bottling.yaml", "rinse"),
        ("import/chair.csv", "carve"),
        ("import/chair.tsv", "carve"),
        ("import/lamp.alb", "\0"),
        ("import/resampler.xml", "filter"),
    ];
    for (file, word) in samples {
        for (name, code_page) in [
            ("мойка", encoding_rs::WINDOWS_1251),
            ("rinçage", encoding_rs::WINDOWS_1252),
        ] {
            let text = project_file(&format!("models/{file}")).replace(word, name);
            let marked = format!("\u{feff}{text}");
            let forms: [Vec<u8>; 8] = [
                marked.clone().into(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                code_page.encode(&text).0.into(),
                text.replace('\n', "\r\n").into(),
                text.replace('\n', "\r").into(),
                text.replace('\n', "  \n\n").into(),
            ];
            let clean = tidy(&text);
            forms
                .iter()
                .enumerate()
                .for_each(|(form, bytes)| assert_eq!(tidy(bytes), clean, "{file}, form {form}"));
        }
    }
}

#[test]
fn a_guessed_encoding_is_told_and_can_be_named() {
    let bytes = encoding_rs::KOI8_R.encode("task,time\nрезка,4\n").0;
    assert!(
        piped(&bytes, "convert")
            .stderr
            .contains("read as windows-1251")
    );
    assert!(
        piped(&bytes, "convert --encoding koi8-r")
            .output()
            .contains("резка")
    );
}

#[test]
fn yaml_as_people_write_it() {
    let clean = "unit: min\nnodes: {a: {time: 1.5}, b: {time: 1.5, first: 120, after: a}}";
    for text in [
        "UNIT: min\nNodes:\n  a: {Type: OP, Time: 90 s}\n  b: {TYPE: Linear, time: '1.50', First: 2h, After: [a]}",
        "unit: min\nnodes:\n  b:\n    time: 1,5\n    first: 1h 60min\n    machines: ~\n    after:\n      - a\n  a:\n    time: 3/2\n    after: []\n---\n",
        "nodes: {a: {time: 1.5 min}, b: {time: 90s, first: 2:00:00, after: a}}",
        "shared: &base {time: 1.5, first: 120}\nunit: min\nnodes:\n  a: {<<: *base, first: null}\n  b: {<<: [*base, {time: 9}], after: a}",
        r#"{"version": 1, "unit": "min", "nodes": {"a": {"time": 1.5}, "b": {"time": 1.5, "first": 1.2e2, "after": "a"}}}"#,
    ] {
        assert_same_model(text, clean);
    }
}

#[test]
fn names_that_look_like_numbers_stay_as_written() {
    let model = "nodes:\n  010: {time: 1}\n  1.10: {time: 1, after: 010}\n  no: {time: 1, after: 1.10}\n  true: {time: 1, after: [no, 010]}\n  0x1F: {time: 1, after: true}";
    let report = exact(model, "analyze");
    let names: Vec<_> = report["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| node["name"].as_str().unwrap())
        .collect();
    assert_eq!(names, ["010", "1.10", "no", "true", "0x1F"]);
}

const TASKS: &str = "unit: min\nnodes: {cut: {time: 1.25}, pre heat: {time: 2.5, first: 3, machines: 2}, join: {time: 4, after: [cut, pre heat]}}";

#[test]
fn tables_as_people_save_them() {
    for text in [
        "task,time (min),predecessors,machines,setup\ncut,1.25,,,\npre heat,2.5,-,2,0.5\njoin,4,\"cut,pre heat\",1,0",
        "Line 4, week 12\n\nОперация;Время, мин;Предшественники;Станки;Наладка [с]\ncut;1,250;нет;;\n;;;;\npre heat;2,5;;2;30\njoin;4;\"cut; pre heat\";;\nИтого;7,75;;;",
        "STEP \t DURATION \t Depends On \t Machines \t Set-up\n cut \t 1.25 min \t None \t\t\n pre heat \t 150 s \t\t 2.0 \t 30 s\n join \t 4min \t CUT  pre heat\t\t",
        "sep=,\nID, Task Name, Duration, Immediate Predecessors, Machines, Setup\n,,(min),,,\n1, cut, 1.25,,,\n2, pre heat, 2.5,, 2, .5\n3, join, 4, \"1, 2\",,",
        "task,time,unit,next,machines,changeover\ncut,1.25,min,join,,\npre heat,150,s,join,2,30\njoin,4,minutes,,,",
        "Op #;Operation;Time (min);Must follow;Machines;Setup\n10;cut;1.25;0;;\n20;pre heat;2.5;NA;2;0.5\n30;join;4;10 and 20;;",
        ",id,task,time_min,preceding task,successors,machines,setup\n0,1,cut,1.25,,3.0,,\n1,2,pre heat,2.5,,3.0,2.0,0.5\n2,3,join,4.0,1.0 & 2.0,,,",
    ] {
        assert_same_model(text, TASKS);
    }
}

#[test]
fn a_table_tells_what_it_ignored_assumed_and_added() {
    let run = piped(
        "what,cost,minutes\na,9,1\nb,9,2",
        "convert --column name=what --column time=Minutes",
    );
    assert!(
        run.stderr.contains("ignored the column `cost`") && run.stderr.contains("serial line"),
        "{}",
        run.stderr
    );
    assert_eq!(
        run.output(),
        tidy("unit: min\nnodes: {a: {time: 1}, b: {time: 2, after: a}}")
    );
    let run = piped("task,time,after\ndone,1,\nb,2,", "convert");
    assert!(run.stderr.contains("added the `and` node `done_2`"));
    assert_eq!(
        run.output(),
        tidy("nodes: {done: {time: 1}, b: {time: 2}, done_2: {type: and, after: [done, b]}}")
    );
}

#[test]
fn words_that_may_mean_something_else_are_not_guessed_at() {
    let run = piped("task,time,unit\na,1,A\nb,2,D", "convert");
    assert!(
        run.stderr.contains("ignored the column `unit`"),
        "{}",
        run.stderr
    );
    assert_eq!(
        run.output(),
        tidy("nodes: {a: {time: 1}, b: {time: 2, after: a}}")
    );
    assert_same_model(
        "task,time,after\n0,1,\nand,2,0\nc,3,0 and",
        "nodes: {0: {time: 1}, and: {time: 2, after: 0}, c: {time: 3, after: [0, and]}}",
    );
    assert_same_model("id,task,time,after\n0,a,1,\n1,b,2,0", "task,time\na,1\nb,2");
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
        let message = piped(table, "convert").refusal();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn only_a_true_total_or_footnote_is_left_out() {
    let clean = "nodes: {a: {time: 1}, b: {time: 2, after: a}}";
    assert_same_model(
        "step,time,machine\na,1,7,\nb,2,8,\nSum,3,,\nSource: a stopwatch",
        clean,
    );
    assert_same_model("```csv\nstep,time\na,1\nb,2\n```", clean);
    assert!(tidy("step,time\na,1\nb,2\nsum,5").contains("sum: { time: 5, after: b }"));
    assert!(tidy("step,time\na,1 s\nb,2 s\nsum,5 s").contains("sum: { time: 5, after: b }"));
    assert_same_model(
        "step,time\na,60 s\n# checked\nb,1 min\nsum,2 min",
        "step,time\na,60 s\nb,60 s",
    );
    assert!(
        piped("step,time\n#1,1\n#2,\n#3,1", "convert")
            .refusal()
            .contains("node `#2`: the time is missing")
    );
    assert!(
        piped("step,time\na,1\nput it in the box", "convert")
            .refusal()
            .contains("the time is missing")
    );
}

#[test]
fn the_three_chair_tables_are_one_model() {
    let model = |extension| {
        taktline::Model::load(project_path(&format!("models/import/chair.{extension}"))).unwrap()
    };
    assert!(model("csv") == model("tsv") && model("csv") == model("xlsx"));
}

/// A cover sheet, then a table that starts at B3 with these times in it.
fn workbook(write_times: impl Fn(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write(0, 0, "Plant report")
        .unwrap();
    let sheet = workbook.add_worksheet().set_name("Tasks").unwrap();
    sheet
        .write_row(2, 1, ["Id", "Time (s)"])
        .unwrap()
        .write_column(3, 1, [10, 20])
        .unwrap();
    write_times(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn workbooks_give_the_numbers_that_they_show() {
    let noisy = workbook(|sheet| {
        sheet.write_column(3, 2, [0.1 + 0.2, 1.125]).unwrap();
    });
    assert_same_model(
        &noisy,
        "unit: s\nnodes: {10: {time: 0.3}, 20: {time: 1.125, after: 10}}",
    );
    assert!(
        piped(&noisy, "convert --sheet Plan")
            .refusal()
            .contains("the sheets are `Sheet1` and `Tasks`")
    );

    let clocks = |seconds: u8| {
        workbook(move |sheet| {
            for row in [3, 4] {
                sheet
                    .write_with_format(
                        row,
                        2,
                        ExcelDateTime::from_hms(0, 2, seconds).unwrap(),
                        &Format::new().set_num_format("h:mm:ss"),
                    )
                    .unwrap();
            }
        })
    };
    assert_same_model(
        clocks(30),
        "unit: s\nnodes: {10: {time: 150}, 20: {time: 150, after: 10}}",
    );
    assert_same_model(
        clocks(0),
        "unit: s\nnodes: {10: {time: 120}, 20: {time: 120, after: 10}}",
    );
}

#[test]
fn an_assembly_line_file_is_its_longest_path_and_slowest_task() {
    let report = exact(project_file("models/import/lamp.alb"), "analyze");
    assert_eq!(
        (
            final_node(&report)["f0"].as_str(),
            final_node(&report)["interval"].as_str()
        ),
        (Some("20"), Some("8"))
    );
}

#[test]
fn a_dataflow_graph_becomes_mul_and_div() {
    let resampler = project_file("models/import/resampler.xml");
    let expected = "name: resampler\nnodes:\n  read: {time: 4}\n  read.mul2: {type: mul, q: 2, after: read}\n  read.mul2.div3: {type: div, q: 3, after: read.mul2}\n  \
                    filter: {time: 14, machines: 2, after: read.mul2.div3}\n  write: {time: 3, after: filter}\n  write.div2: {type: div, q: 2, after: write}";
    let raw =
        r#"<channel name="raw" srcActor="read" srcPort="out" dstActor="filter" dstPort="in"/>"#;
    let timed = r#"<processor type="dsp" default="true"><executionTime time="4"/></processor>"#;
    let other = |attributes: &str| {
        format!(r#"<processor {attributes}><executionTime time="99"/></processor>"#)
    };
    for text in [
        resampler.clone(),
        resampler
            .replace("sdf ", "csdf ")
            .replace("/sdf>", "/csdf>")
            .replace("rate=\"2\"", "rate=\"1*4\"")
            .replace("rate=\"3\"", "rate=' 6 '"),
        resampler
            .replace(raw, &format!("{raw}{raw}"))
            .replace("<sdf3", "<!DOCTYPE sdf3 SYSTEM \"sdf3.dtd\"><sdf3"),
        resampler.replace(
            timed,
            &format!("{}{timed}{}", other("default='true'"), other("")),
        ),
        resampler.replace(
            timed,
            &format!("{}{}", other(""), timed.replace("true", "false")),
        ),
    ] {
        assert_same_model(text, expected);
    }
}

#[test]
fn the_extension_decides_before_the_content() {
    assert!(
        Scratch::with("TASKS.CSV", "nodes: {a: {time: 1}}")
            .shell("taktline analyze TASKS.CSV")
            .refusal()
            .contains("no table of tasks and times")
    );
}
