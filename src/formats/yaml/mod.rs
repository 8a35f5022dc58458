//! The model file. Only this module names `serde_yaml`, which is no longer maintained.

mod guard;
mod interpret;
mod outline;
mod splice;
mod tree;
mod write;

pub use splice::splice;
pub use write::write;

use super::decode::lines;
use crate::error::{Error, Place, Result};
use crate::model::Model;

/// The keys of a model file, besides those of [`crate::model::Key`].
const TOP_KEYS: [&str; 5] = ["version", "name", "description", "unit", "nodes"];
const NODE_KEYS: [&str; 10] = ["type", "time", "first", "machines", "q", "lane", "of", "after", "pace", "note"];
const PACE_KEYS: [&str; 2] = ["start", "every"];

/// A JSON Schema of the model file, for editors.
pub const SCHEMA: &str = include_str!("schema.json");

pub fn read(text: &str) -> Result<Model> {
    let text = guard::without_idle_tabs(text);
    let anchors = guard::check(&text)?;
    let model = tree::parse(&text).and_then(|top| interpret::model(&text, &top, &anchors));
    model.map_err(|error| left_by_pasting(&text).unwrap_or(error))
}

/// What a paste from a web page leaves behind makes errors that point everywhere but at it.
fn left_by_pasting(text: &str) -> Option<Error> {
    lines(text).zip(1..).find_map(|(line, number)| {
        let (key, value) = line.split_once(':').filter(|_| !line.trim_start().starts_with('#')).unwrap_or_default();
        let error = if line.starts_with("```") {
            Error::new("this line is a Markdown code fence", "delete the lines of backticks")
        } else if value.starts_with('\u{a0}') || key.trim_start_matches(' ').starts_with('\u{a0}') {
            Error::new("this line has a no-break space where YAML needs an ordinary one", "type the spaces again")
        } else {
            return None;
        };
        Some(error.at(Place::Line(number)))
    })
}

pub fn is_recognised(text: &str) -> bool {
    let is_nodes_key =
        |line: &str| line.split_once(':').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("nodes"));
    text.trim_start().starts_with('{') || lines(text).any(is_nodes_key)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::examples;

    #[test]
    fn the_schema_agrees_with_the_reader() {
        let schema = jsonschema::validator_for(&serde_json::from_str(SCHEMA).unwrap()).unwrap();
        let fits = |text: &str| schema.is_valid(&serde_yaml::from_str(text).unwrap());
        for example in examples::ALL {
            assert!(fits(example.text) && fits(&write(&read(example.text).unwrap())), "{}", example.name);
        }
        for keys in
            ["tmie: 1", "time: -1", "type: mul", "time: 1, machines: 0", "time: 1, pace: {start: 1}", "type: belt"]
        {
            let text = format!("nodes: {{a: {{time: 1}}, b: {{after: a, {keys}}}}}");
            assert!(!fits(&text) && read(&text).is_err(), "{keys}");
        }
    }
}
