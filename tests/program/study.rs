//! `report`: a whole study in one file, and the diagram as SVG.

use crate::support::{Scratch, chain, piped};

const LINE: &str = "
name: Frames
unit: min
demand: {items: 24, per: 1h}
nodes: {cut: {time: 2}, weld: {time: 3, after: cut, buffer: 1}}
";

fn report(model: &str, flags: &str, file: &str) -> String {
    let scratch = Scratch::with("line.yaml", model);
    scratch
        .shell(&format!("taktline report line.yaml {flags} -o {file}"))
        .output();
    scratch.read(file)
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else {
            panic!("{part:?} is missing or out of order in\n{text}");
        };
        rest = after;
    }
}

#[test]
fn a_report_leads_with_the_answer_and_ends_with_the_model() {
    let parts = [
        "Frames",
        "an item every 3 min, or 20 an hour",
        "it is not met",
        "limited by weld",
        "The flow",
        "LIMIT",
        "takt 2.5 min",
        "Where the time goes",
        "made even",
        "The best next changes",
        "second is better",
        "are proved",
        env!("CARGO_PKG_VERSION"),
        "nodes:",
    ];
    for file in ["study.html", "study.md"] {
        assert_in_order(&report(LINE, "--with second:weld.machines=2", file), &parts);
    }
}

#[test]
fn a_random_study_gives_the_same_bytes_each_time() {
    let flags = "--cv 30% --precision 5% --seed 7";
    let model = "nodes: {a: {time: 2}}";
    let first = report(model, flags, "study.html");
    assert_in_order(
        &first,
        &["What chance takes away", "simulated, with the seed 7"],
    );
    assert_eq!(
        report(model, &format!("{flags} --threads 1"), "study.html"),
        first
    );
}

#[test]
fn names_stay_text_and_nothing_is_fetched() {
    let model = r#"
name: <script>alert(1)</script>
resources: {"<img src=x>": 1}
nodes: {"[a](b) | *c* ```\e": {time: 1, by: "<img src=x>"}}
"#;
    let html = report(model, "", "study.html");
    for markup in ["<script", "<img", "<link", "http", "\x1b"] {
        assert!(!html.contains(markup), "{markup} in\n{html}");
    }
    assert!(html.contains("&lt;img src=x&gt;"));

    let markdown = report(model, "", "study.md");
    assert!(markdown.starts_with(r"# \<script\>"));
    assert!(
        markdown.contains(r"| \[a\](b) \| \*c\* \`\`\`? |"),
        "{markdown}"
    );
    assert!(markdown.contains("\n````yaml\n"));
}

#[test]
fn a_large_model_shows_the_part_around_its_limit() {
    let times = (0..120).map(|node| if node == 30 { "time: 2" } else { "time: 1" });
    let markdown = report(&chain(times), "", "study.md");
    assert!(markdown.contains("has 120 parts, and only the 50 nearest"));
    assert!(markdown.contains("n30<br>op 2<br>LIMIT"));
    assert!(!markdown.contains("n100<br>"));
}

#[test]
fn a_report_needs_a_known_extension() {
    assert_eq!(piped(LINE, "report -o study.pdf").code, Some(2));
}

#[test]
fn the_diagram_alone_is_well_formed_svg() {
    let svg = piped(
        r#"nodes: {"a<&>": {time: 1, wip: 2}, b: {time: 2, after: "a<&>"}}"#,
        "convert --format svg",
    )
    .output();
    let mut reader = quick_xml::Reader::from_str(&svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert_in_order(
        &svg,
        &["<svg xmlns=", "wip 2", ">a&lt;&amp;&gt;<", ">b<", "</svg>"],
    );
}
