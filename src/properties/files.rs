//! Models survive their files, and readers survive any file.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestCaseResult;

use super::lines::{RandomLine, coupled_lines, lines, time};
use super::seeded;
use crate::analysis::Analysis;
use crate::error::Result;
use crate::formats::{self, Options, examples, yaml};
use crate::model::{About, Draft, Key, Kind, Model, NodeId, Pace, Rule, Values, fresh_name};
use crate::text::is_unprintable;
use crate::time::Time;

/// Text that YAML, or a list in a model, could take for something else.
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
        "2*",
    ];
    let part = prop_oneof![
        3 => select(words.to_vec()).prop_map(str::to_owned),
        1 => any::<char>().prop_map(String::from),
    ];
    prop_oneof![
        20 => vec(part, 1..3).prop_map(|parts| parts.concat()),
        1 => Just("long".repeat(300)),
    ]
}

/// `line` with these texts as its names and notes. There must be three more texts than nodes.
fn with_texts(line: &Model, texts: &[String]) -> Model {
    let mut names: Vec<String> = Vec::new();
    for text in texts {
        names.push(fresh_name(text, |name| {
            names.iter().any(|taken| taken == name)
        }));
    }
    let mut drafts = Vec::new();
    for node in line.nodes() {
        let behaviour = line.behaviour(node).clone().with_flow(|flow| {
            if let Some(until) = flow.cap.as_mut().and_then(|cap| cap.until.as_mut()) {
                *until = names[line.find(until).unwrap()].clone();
            }
        });
        drafts.push(Draft {
            name: names[node].clone(),
            behaviour,
            after: line
                .inputs(node)
                .iter()
                .map(|&it| names[it].clone())
                .collect(),
            note: Some(texts[node.index()].clone()),
        });
    }
    let mut spare = texts.iter().rev().cloned();
    let about = About {
        name: spare.next(),
        description: spare.next(),
        unit: spare.next(),
        final_name: Some(names[line.final_node()].clone()),
        ..About::default()
    };
    Model::build(about, drafts).unwrap()
}

/// New values for one node.
#[derive(Debug, Clone)]
struct NewValues {
    time: Time,
    has_first: bool,
    machines: u32,
    has_pace: bool,
}

fn new_values() -> impl Strategy<Value = NewValues> {
    let parts = (time(), any::<bool>(), 1..=2u32, any::<bool>());
    parts.prop_map(|(time, has_first, machines, has_pace)| NewValues {
        time,
        has_first,
        machines,
        has_pace,
    })
}

impl NewValues {
    /// Only an operation with a single fixed time gets a new one, since the rule alone cannot say more.
    fn rule_for(&self, model: &Model, node: NodeId) -> Rule {
        let behaviour = model.behaviour(node);
        let mut rule = Rule::from(behaviour.rule.kind);
        let has_one_time = !behaviour.is_random() && behaviour.flow().times.is_empty();
        if matches!(rule.kind, Kind::Op { .. })
            && has_one_time
            && behaviour.values() == Values::NONE
        {
            rule.kind = Kind::Op {
                time: self.time,
                first: if self.has_first { Some(9.into()) } else { None },
                machines: self.machines,
            };
        }
        if self.has_pace && Key::Pace.suits(behaviour.node_type()) {
            rule.pace = Some(Pace {
                start: self.time,
                every: self.time,
            });
        }
        rule
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_model_survives_being_written_and_read(
        RandomLine(line) in prop_oneof![lines(8), coupled_lines(8)],
        texts in vec(awkward_text(), 12),
    ) {
        let model = with_texts(&line, &texts);
        let text = yaml::write(&model);
        prop_assert!(yaml::fits_schema(&text), "{}", text);
        prop_assert!(!text.contains(|it| it != '\n' && is_unprintable(it)));
        let loaded = formats::load(text.as_bytes(), Path::new("-"), &Options::default());
        prop_assert_eq!(loaded.map(|it| it.model), Ok(model));
    }

    #[test]
    fn any_values_can_be_saved_in_place(
        example in select(examples::ALL),
        node in any::<Index>(),
        values in new_values(),
    ) {
        let mut model = yaml::read(example.text).unwrap();
        let node = NodeId::at(node.index(model.node_count()));
        model.set_rule(node, values.rule_for(&model, node));
        let saved = yaml::splice(example.text, &model).unwrap();
        prop_assert!(yaml::fits_schema(&saved), "{}", saved);
        prop_assert_eq!(yaml::read(&saved), Ok(model));
        let lines = saved.lines().zip(example.text.lines());
        prop_assert!(lines.filter(|(new, old)| new != old).count() <= 1);
    }
}

/// A good file of each format, with a name that tells the format.
const SAMPLES: [(&str, &[u8]); 9] = [
    ("a.in2", include_bytes!("../../tests/files/tables/six-tasks.IN2")),
    ("a.xls", include_bytes!("../../tests/files/tables/typed.xls")),
    ("a.yaml", include_bytes!("../../models/gearbox.yaml")),
    ("a.yaml", include_bytes!("../../tests/files/every-key.yaml")),
    (
        "a.yaml",
        b"x: &a {time: 90 s}\nunit: min\nnodes:\n  1: *a\n  b:\n    <<: [*a]\n    note: |\n      it's\n    after: 1\n",
    ),
    ("a.csv", include_bytes!("../../models/import/chair.csv")),
    ("a.xlsx", include_bytes!("../../models/import/chair.xlsx")),
    ("a.alb", include_bytes!("../../models/import/lamp.alb")),
    ("a.xml", include_bytes!("../../models/import/resampler.xml")),
];

/// Some bytes of a file, replaced with others.
#[derive(Debug, Clone)]
struct Mutation {
    start: Index,
    removed: usize,
    inserted: Vec<u8>,
}

fn mutation() -> impl Strategy<Value = Mutation> {
    let syntax = [
        "", "0", "-", "9e99", "999999", ",", ";", "\"", "'", ":", "\n", "\r", "\t", "[", "{", "*a",
        "&a ", "<", ">", "/", "é", "|", "\\", "%",
    ];
    let inserted = prop_oneof![
        4 => select(syntax.to_vec()).prop_map(Vec::from),
        1 => vec(any::<u8>(), 1..3),
    ];
    (any::<Index>(), 0..4usize, inserted).prop_map(|(start, removed, inserted)| Mutation {
        start,
        removed,
        inserted,
    })
}

fn mutated(bytes: &[u8], mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for mutation in mutations {
        let start = mutation.start.index(bytes.len());
        let end = (start + mutation.removed).min(bytes.len());
        bytes.splice(start..end, mutation.inserted.iter().copied());
    }
    bytes
}

/// A mutated archive only fails its checksum, so this mutates the sheet and one more part, and packs them again.
fn with_mutated_part(workbook: &[u8], part: Index, mutations: &[Mutation]) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let chosen = part.index(old.len());
    for position in 0..old.len() {
        let mut file = old.by_index(position).unwrap();
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        if position == chosen || name.contains("sheet1") {
            bytes = mutated(&bytes, mutations);
        }
        new.start_file(name, stored).unwrap();
        new.write_all(&bytes).unwrap();
    }
    new.finish().unwrap().into_inner()
}

/// The model in a file and the reader's notes on it. A line must also survive its analysis.
fn opened(name: &str, bytes: &[u8]) -> Result<formats::Loaded> {
    let loaded = formats::load(bytes, Path::new(name), &Options::default())?;
    if !loaded.model.is_plant() {
        Analysis::of(&loaded.model).map_err(|error| error.in_file(name))?;
    }
    Ok(loaded)
}

/// How many nodes of `before` are gone in `after`, or have another time there.
fn spoiled_nodes(before: &Model, after: &Model) -> usize {
    let is_spoiled = |&node: &NodeId| {
        let kept = after.named(before.name(node));
        kept.map(|it| after.rule(it).kind.time()) != Some(before.rule(node).kind.time())
    };
    before.nodes().filter(is_spoiled).count()
}

fn check_mutated_file(
    name: &str,
    original: &[u8],
    bytes: &[u8],
    mutations: usize,
) -> TestCaseResult {
    let after = match opened(name, bytes) {
        Ok(after) => after,
        Err(error) => {
            let message = error.to_string();
            prop_assert!(message.starts_with(name), "{}", message);
            // A table's error may show some of its rows between the cause and the remedy.
            let own_lines = message.lines().filter(|line| !line.starts_with("  row "));
            prop_assert!(
                own_lines.count() == 2 && message.contains("\n  fix: "),
                "{}",
                message
            );
            return Ok(());
        }
    };
    let before = formats::load(original, Path::new(name), &Options::default()).unwrap();
    // One mutation spoils one task, and perhaps the next. More must be told.
    let is_told = after.found.notes != before.found.notes
        || after.found.warnings != before.found.warnings
        || after.model.unit() != before.model.unit();
    let is_local = spoiled_nodes(&before.model, &after.model) <= 2 * mutations;
    prop_assert!(is_local || is_told, "{}", String::from_utf8_lossy(bytes));
    prop_assert_eq!(yaml::read(&yaml::write(&after.model)), Ok(after.model));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_mutated_file_keeps_its_other_tasks_or_is_a_clear_error(
        (name, original) in select(SAMPLES.to_vec()),
        mutations in vec(mutation(), 1..4),
        part in any::<Option<Index>>(),
    ) {
        let bytes = match part {
            Some(part) if name == "a.xlsx" => with_mutated_part(original, part, &mutations),
            _ => mutated(original, &mutations),
        };
        check_mutated_file(name, original, &bytes, mutations.len())?;
    }
}
