//! The model file. Only this module names `serde_yaml`, which is no longer maintained.
//!
//! Reading: a `survey` tells whether the `guard` must go first, the loader makes a `tree`, and `interpret` makes the
//! model, asking `anchors` which keys hold templates. Saving: `write` a new file, or `splice` into the `outline` of one.

mod anchors;
mod guard;
mod interpret;
mod outline;
mod splice;
mod survey;
mod tree;
mod write;

pub use splice::splice;
pub use write::{inline, write};

use super::decode::lines;
use crate::error::{Error, Place, Result};
use crate::model::{Model, Written};
use survey::Survey;

/// A JSON Schema of the model file, for editors.
pub const SCHEMA: &str = include_str!("schema.json");

pub fn read(text: &str) -> Result<Model> {
    let text = guard::without_idle_tabs(text);
    let survey = Survey::of(&text);
    if survey.needs_guard {
        guard::check(&text)?;
    }
    tree::parse(&text, &survey)
        .and_then(|top| interpret::model(&text, &top))
        .or_else(|error| {
            // A limit that was passed says more than the errors that follow from it.
            if !survey.needs_guard {
                guard::check(&text)?;
            }
            Err(left_by_pasting(&text).unwrap_or(error))
        })
}

/// One value in brackets, braces or quotes.
pub fn read_value(text: &str) -> Result<Written<'static>> {
    fn owned(value: &outline::Located) -> Written<'static> {
        match &value.shape {
            outline::Shape::Scalar(text) if !value.range.is_empty() => Written::scalar(text),
            outline::Shape::List(items) => Written::List(items.iter().map(owned).collect()),
            outline::Shape::Map { entries, .. } => Written::Map(
                entries
                    .iter()
                    .map(|it| (it.key.clone().into(), owned(&it.value)))
                    .collect(),
            ),
            _ => Written::Null,
        }
    }
    let source = format!("value: {text}");
    let file = guard::check(&source)
        .ok()
        .filter(|_| guard::events(&source).all(|event| event.is_ok()))
        .and_then(|_| outline::Located::of_file(&source));
    let malformed = || {
        Error::new(
            format!("{} is no list and no map", crate::text::quoted(text)),
            "write it like `[5, 5, 8]` or `{every: 10, time: 12}`",
        )
    };
    file.as_ref()
        .and_then(|file| file.get("value"))
        .map(|entry| owned(&entry.value))
        .ok_or_else(malformed)
}

/// What a paste from a web page leaves behind makes errors that point everywhere but at it.
fn left_by_pasting(text: &str) -> Option<Error> {
    lines(text).zip(1..).find_map(|(line, number)| {
        let (key, value) = line
            .split_once(':')
            .filter(|_| !line.trim_start().starts_with('#'))
            .unwrap_or_default();
        let error = if line.starts_with("```") {
            Error::new(
                "this line is a Markdown code fence",
                "delete the lines of backticks",
            )
        } else if value.starts_with('\u{a0}') || key.trim_start_matches(' ').starts_with('\u{a0}') {
            Error::new(
                "this line has a no-break space where YAML needs an ordinary one",
                "type the spaces again",
            )
        } else {
            return None;
        };
        Some(error.at(Place::Line(number)))
    })
}

pub fn is_recognised(text: &str) -> bool {
    let is_nodes_key = |line: &str| {
        line.split_once(':')
            .is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("nodes"))
    };
    text.trim_start().starts_with('{') || lines(text).any(is_nodes_key)
}

#[cfg(test)]
pub fn fits_schema(text: &str) -> bool {
    static VALIDATOR: std::sync::LazyLock<jsonschema::Validator> = std::sync::LazyLock::new(|| {
        jsonschema::validator_for(&serde_json::from_str(SCHEMA).unwrap()).unwrap()
    });
    VALIDATOR.is_valid(&serde_yaml::from_str(text).unwrap())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::examples;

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
            assert_eq!(
                (
                    model.name(input),
                    &*model.rule(input).kind.time().to_string()
                ),
                ("1.10", DIGITS),
                "{layout}"
            );
        }
    }

    #[test]
    fn a_file_too_deep_to_outline_is_not_saved_in_place() {
        let text = |time| {
            format!(
                "x-own:\n  {}a\nnodes: {{a: {{time: {time}}}}}",
                "- ".repeat(50_000)
            )
        };
        let error = splice(&text(1), &read(&text(2)).unwrap()).unwrap_err();
        assert!(
            error.to_string().contains("save it under a new name"),
            "{error}"
        );
    }

    #[test]
    fn the_schema_agrees_with_the_reader() {
        for example in examples::ALL {
            assert!(
                fits_schema(example.text) && fits_schema(&write(&read(example.text).unwrap())),
                "{}",
                example.name
            );
        }
        for keys in [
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
        ] {
            let text = format!("nodes: {{a: {{time: 1}}, b: {{after: a, {keys}}}}}");
            assert!(!fits_schema(&text) && read(&text).is_err(), "{keys}");
        }
    }
}
