//! Reading, writing and saving in place, and the schema.

use super::*;
use crate::formats::examples;
use crate::formats::setting::{self, Setting};
use crate::model::{Key, Owner};

const EVERY_KEY: &str = include_str!("../../../tests/files/every-key.yaml");

fn changed(text: &str, settings: &[&str]) -> String {
    let settings: Vec<Setting> = settings
        .iter()
        .map(|it| Setting::parse(it).unwrap())
        .collect();
    let wanted = setting::apply(&read(text).unwrap(), &settings).unwrap();
    let saved = splice(text, &wanted).unwrap();
    assert_eq!(read(&saved), Ok(wanted));
    saved
}

#[test]
fn a_number_keeps_its_text_wherever_it_stands() {
    const DIGITS: &str = "0.12345678901234567890123";
    let layouts = [
        "nodes: {1.10: {time: N}, b: {time: 1, after: 1.10}}",
        "nodes: {1.10: {time : N}, b: {time: 1, after : 1.10}}",
        "nodes:\n  1.10:\n    time:\n      N\n  b: {time: 1, after: [1.10]}",
        "defaults: [&t N, &name 1.10]\nnodes: {1.10: {time: *t}, b: {time: 1, after: *name}}",
        "own: {&key time: 1}\nnodes: {1.10: {*key : [N]}, b: {time: 1, after: 1.10}}",
        "nodes: {1.10: {time: !!float N}, b: {time: 1, after: 1.10}}",
    ];
    for layout in layouts {
        let model = read(&layout.replace('N', DIGITS)).unwrap();
        let input = model.inputs(model.final_node())[0];
        assert_eq!(model.name(input), "1.10", "{layout}");
        assert_eq!(
            model.rule(input).kind.time().to_string(),
            DIGITS,
            "{layout}"
        );
    }
}

#[test]
fn every_key_is_written_as_it_is_read() {
    let model = read(EVERY_KEY).unwrap();
    let text = write(&model);
    assert_eq!(read(&text), Ok(model));
    assert!(fits_schema(EVERY_KEY) && fits_schema(&text));
    // Only a closed loop can have a `final`.
    for key in Key::ALL.iter().filter(|&&key| key != Key::Final) {
        assert!(text.contains(&format!("{}:", key.name())), "{key}");
    }
}

#[test]
fn the_example_of_every_key_has_its_form() {
    let reader = crate::model::Reader::new(None);
    for &key in Key::ALL {
        let owners = [Owner::Model, Owner::Shift, Owner::Resource, Owner::Node];
        let owner = owners
            .into_iter()
            .find(|&owner| key.stands_on(owner))
            .unwrap();
        let value = setting::value_of(key, key.example()).unwrap().unwrap();
        let entries = [(key.name().into(), value)];
        assert!(reader.keys(&entries, owner).unwrap().has(key), "{key}");
    }
}

#[test]
fn a_star_repeats_an_item_of_any_list() {
    let short = "nodes: {a: {time: [2*5, 8], mix: [3*cup, 1 * lid]}, b: {type: mul, q: [2*1, 0], after: [1*a]}}";
    let long = "nodes: {a: {time: [5, 5, 8], mix: [cup, cup, cup, lid]}, b: {type: mul, q: [1, 1, 0], after: a}}";
    assert_eq!(read(short).unwrap(), read(long).unwrap());
    assert!(write(&read(long).unwrap()).contains("mix: [3*cup, lid]"));
}

#[test]
fn a_name_with_a_star_stays_a_name() {
    let model =
        read("nodes: {2*4: {time: 1}, a: {time: 1}, b: {time: 1, after: [2*4, a]}}").unwrap();
    assert_eq!(model.inputs(model.final_node()).len(), 2);
    assert_eq!(read(&write(&model)), Ok(model));
}

#[test]
fn the_unit_may_come_from_the_times_of_any_key() {
    let text = "resources: {m: {changeover: {cup: 1 h}}}\nnodes: {a: {time: {cup: 2 min}, mix: cup, at: m, batch: 3}}";
    let written = write(&read(text).unwrap());
    assert!(
        written.contains("unit: min") && written.contains("changeover: { cup: 60 }"),
        "{written}"
    );
}

#[test]
fn the_keys_of_a_plant_are_saved_in_place() {
    let cases = [
        (
            "mill.count=3",
            "count: 2, changeover",
            "count: 3, changeover",
        ),
        ("mechanics.count=2", "mechanics: 1", "mechanics: 2"),
        ("fitters.count.late=1", "late: 2", "late: 1"),
        ("demand.items=120", "items: 110", "items: 120"),
        ("late.hours=14:00-21:00", "14:00-22:00", "14:00-21:00"),
        ("rough.time.sport=7", "sport: 6", "sport: 7"),
        ("finish.scrap=none", ", scrap: 2%", ""),
        ("dry.time=180", "time: 2 h", "time: 3 h"),
        ("pack.time=2", "time: 1, first", "time: 2, first"),
    ];
    for (setting, old, new) in cases {
        assert_eq!(
            changed(EVERY_KEY, &[setting]),
            EVERY_KEY.replacen(old, new, 1),
            "{setting}"
        );
    }
}

#[test]
fn a_new_name_reaches_every_send_and_round_in_the_file() {
    let model = read(EVERY_KEY).unwrap();
    let renamed = model
        .renamed(model.find("adjust").unwrap(), "tune")
        .unwrap();
    assert_eq!(
        splice(EVERY_KEY, &renamed).unwrap(),
        EVERY_KEY.replace("adjust", "tune")
    );
}

#[test]
fn a_comment_may_touch_what_it_follows() {
    let text = "nodes:\n  a: {time: 4, note: \"}#\"}# it's slow\n  b: {time: 1, after: [a]}#\n";
    assert_eq!(
        changed(text, &["b.time=2"]),
        text.replace("time: 1", "time: 2")
    );
    let long = format!("{text}{}", "# padding\n".repeat(10_000));
    assert_eq!(read(&long).unwrap(), read(text).unwrap());
}

#[test]
fn json_may_name_its_schema_and_escape_an_emoji() {
    let text = r#"{"$schema": "./schema.json", "name": "Line \ud83d\ude00 \\ud83d",
        "nodes": {"\uD83D\uDE00": {"time": 4, "note": "\ud83d\ude00"}}}"#;
    let model = read(text).unwrap();
    assert_eq!(model.about().name.as_deref(), Some("Line 😀 \\ud83d"));
    assert!(fits_schema(&with_long_escapes(text)));
    let saved = changed(text, &["😀.time=5", "😀.note=new"]);
    assert_eq!(
        saved,
        text.replace(r#"4, "note": "\ud83d\ude00""#, r#"5, "note": "new""#)
    );
}

#[test]
fn a_file_too_deep_to_outline_opens_but_is_not_saved_in_place() {
    let deep_blocks = "- ".repeat(20_000);
    let text = |time| format!("x-own:\n  {deep_blocks}a\nnodes: {{a: {{time: {time}}}}}");
    let error = splice(&text(1), &read(&text(2)).unwrap()).unwrap_err();
    assert!(
        error.to_string().contains("save it under a new name"),
        "{error}"
    );
}

#[test]
fn every_example_fits_the_schema() {
    for example in examples::ALL {
        let rewritten = write(&read(example.text).unwrap());
        assert!(
            fits_schema(example.text) && fits_schema(&rewritten),
            "{}",
            example.name
        );
    }
}

#[test]
fn the_schema_refuses_what_the_reader_does() {
    let mistakes = [
        "tmie: 1",
        "time: -1",
        "type: mul",
        "time: 1, machines: 0",
        "time: 1, pace: {start: 1}",
        "type: belt",
        "time: 1, buffer: -1",
        "time: []",
        "time: 1, pause: {every: 2}",
        "time: {dist: gamma, mean: 1}",
        "time: {dist: beta}",
        "time: 1, mttr: 1",
        "time: 1, wip: 0",
        "time: 1, scrap: 5",
        "time: 1, batch: {min: 2}",
        "time: 1, overnight: true",
        "type: arrivals, every: 1",
    ];
    for keys in mistakes {
        let text = format!("nodes: {{a: {{time: 1}}, b: {{after: a, {keys}}}}}");
        assert!(!fits_schema(&text) && read(&text).is_err(), "{keys}");
    }
}
