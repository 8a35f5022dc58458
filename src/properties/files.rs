//! Models survive their files, and readers survive any file.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::lines::{RandomLine, lines, tied_lines, time};
use super::seeded;
use crate::analysis::Analysis;
use crate::formats::{self, Options, examples, yaml};
use crate::model::{About, Draft, Kind, Model, Pace, Rule};

fn awkward_text() -> impl Strategy<Value = String> {
    let words = [
        "null",
        "~",
        "010",
        "1.10",
        "no",
        "<<",
        "a: b",
        "# c",
        "- d",
        "[",
        "\"",
        "'",
        "\\",
        "*e",
        "&f",
        " ",
        "\t",
        "\n",
        "\u{85}",
        "время",
    ];
    let part = prop_oneof![3 => select(words.to_vec()).prop_map(str::to_owned), 1 => any::<char>().prop_map(String::from)];
    prop_oneof![20 => vec(part, 1..3).prop_map(|parts| parts.concat()), 1 => Just("long".repeat(300))]
}

const SAMPLES: [(&str, &[u8]); 8] = [
    ("a.in2", include_bytes!("../../tests/files/tables/six-tasks.IN2")),
    ("a.xls", include_bytes!("../../tests/files/tables/typed.xls")),
    ("a.yaml", include_bytes!("../../models/gearbox.yaml")),
    (
        "a.yaml",
        b"x: &a {time: 90 s}\nunit: min\nnodes:\n  1: *a\n  b:\n    <<: [*a]\n    note: |\n      it's\n    after: 1\n",
    ),
    ("a.csv", include_bytes!("../../models/import/chair.csv")),
    ("a.xlsx", include_bytes!("../../models/import/chair.xlsx")),
    ("a.alb", include_bytes!("../../models/import/lamp.alb")),
    ("a.xml", include_bytes!("../../models/import/resampler.xml")),
];

/// Where to cut, how many bytes, and what to put there.
fn mutations() -> impl Strategy<Value = Vec<(Index, usize, Vec<u8>)>> {
    let syntax = [
        "", "0", "-", "9e99", "999999", ",", ";", "\"", "'", ":", "\n", "\r", "\t", "[", "{", "*a",
        "&a ", "<", ">", "/", "é", "|", "\\",
    ];
    let inserted =
        prop_oneof![4 => select(syntax.to_vec()).prop_map(Vec::from), 1 => vec(any::<u8>(), 1..3)];
    vec((any::<Index>(), 0..4usize, inserted), 1..4)
}

fn mutated(bytes: &[u8], mutations: &[(Index, usize, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (at, cut, inserted) in mutations {
        let at = at.index(bytes.len());
        bytes.splice(at..(at + cut).min(bytes.len()), inserted.iter().copied());
    }
    bytes
}

/// A mutated archive only fails its checksum, so this mutates one part and packs it again.
fn with_mutated_part(
    workbook: &[u8],
    part: Index,
    mutations: &[(Index, usize, Vec<u8>)],
) -> Vec<u8> {
    use std::io::{Cursor, Read, Write};
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let (parts, stored) = (
        old.len(),
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
    );
    for index in 0..parts {
        let (mut file, mut bytes) = (old.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let is_chosen = index == part.index(parts) || name.contains("sheet1");
        new.start_file(name, stored).unwrap();
        new.write_all(&if is_chosen {
            mutated(&bytes, mutations)
        } else {
            bytes
        })
        .unwrap();
    }
    new.finish().unwrap().into_inner()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_model_survives_being_written_and_read(RandomLine(plain) in prop_oneof![lines(8), tied_lines(8)], texts in vec(awkward_text(), 12)) {
        let mut names: Vec<String> = Vec::new();
        for text in &texts {
            names.push(crate::model::fresh_name(text, |name| names.iter().any(|taken| taken == name)));
        }
        let draft = |node| {
            let after = plain.inputs(node).iter().map(|&input| names[input].clone()).collect();
            let rename = |name: &mut String| *name = names[plain.find(name).unwrap()].clone();
            let behaviour = plain.behaviour(node).clone().with_flow(|flow| flow.cap.iter_mut().flat_map(|cap| &mut cap.until).for_each(rename));
            Draft { note: Some(texts[node].clone()), ..Draft::new(&names[node], behaviour, after) }
        };
        let about = About { name: Some(texts[9].clone()), description: Some(texts[10].clone()), unit: Some(texts[11].clone()), final_name: Some(names[plain.final_node()].clone()), ..About::default() };
        let model = Model::build(about, plain.nodes().map(draft).collect()).unwrap();
        let text = yaml::write(&model);
        prop_assert!(yaml::fits_schema(&text), "{}", text);
        prop_assert!(!text.contains(|c| c != '\n' && crate::text::is_unprintable(c)));
        prop_assert_eq!(formats::load(text.as_bytes(), Path::new("-"), &Options::default()).map(|it| it.model), Ok(model));
    }

    #[test]
    fn any_values_can_be_saved_in_place(example in select(examples::ALL), node in any::<Index>(), time in time(), flags in any::<[bool; 3]>()) {
        let mut model = yaml::read(example.text).unwrap();
        let node = crate::model::NodeId::at(node.index(model.node_count()));
        let kind = match model.rule(node).kind {
            Kind::Op { .. } if !model.behaviour(node).is_random() && model.behaviour(node).flow().times.is_empty() => Kind::Op { time, first: flags[0].then(|| 9.into()), machines: 1 + u32::from(flags[1]) },
            other => other,
        };
        model.set_rule(node, Rule { kind, pace: flags[2].then_some(Pace { start: time, every: time }) });
        let saved = yaml::splice(example.text, &model).unwrap();
        prop_assert!(yaml::fits_schema(&saved), "{}", saved);
        prop_assert_eq!(yaml::read(&saved), Ok(model));
        prop_assert!(saved.lines().zip(example.text.lines()).filter(|(new, old)| new != old).count() <= 1);
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mutated_file_keeps_its_other_tasks_or_is_a_clear_error((name, original) in select(SAMPLES.to_vec()), mutations in mutations(), part in any::<Option<Index>>()) {
        let bytes = match part {
            Some(part) if name == "a.xlsx" => with_mutated_part(original, part, &mutations),
            _ => mutated(original, &mutations),
        };
        let load = |bytes| formats::load(bytes, Path::new(name), &Options::default());
        match load(&bytes).and_then(|it| Analysis::of(&it.model).map(|_| it).map_err(|error| error.in_file(name))) {
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.starts_with(name) && message.lines().count() == 2 && message.contains("\n  fix: "), "{}", message);
            }
            Ok(after) => {
                let before = load(original).unwrap();
                let time_in = |model: &Model, name| model.find(name).ok().map(|node| model.rule(node).kind.time());
                let names = before.model.nodes().map(|node| before.model.name(node));
                let changed = names.filter(|name| time_in(&after.model, name) != time_in(&before.model, name)).count();
                // One edit spoils one task, and perhaps the next. More must be told.
                let is_told = after.found.notes != before.found.notes || after.model.unit() != before.model.unit();
                prop_assert!(changed <= 2 * mutations.len() || is_told, "{}", String::from_utf8_lossy(&bytes));
                prop_assert_eq!(yaml::read(&yaml::write(&after.model)), Ok(after.model));
            }
        }
    }
}
