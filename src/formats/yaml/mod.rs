//! The model file. Only this module names `serde_yaml`, which is no longer maintained.

mod interpret;
mod scan;
mod splice;
mod tree;
mod write;

pub use splice::splice;
pub use write::write;

use super::decode::lines;
use crate::error::Result;
use crate::model::Model;

/// The keys of a model file, besides those of [`crate::model::Key`].
const TOP_KEYS: [&str; 5] = ["version", "name", "description", "unit", "nodes"];
const NODE_KEYS: [&str; 10] = ["type", "time", "first", "machines", "q", "lane", "of", "after", "pace", "note"];
const PACE_KEYS: [&str; 2] = ["start", "every"];

/// A JSON Schema of the model file, for editors.
pub const SCHEMA: &str = include_str!("schema.json");

pub fn read(text: &str) -> Result<Model> {
    let text = scan::without_idle_tabs(text);
    let anchors = scan::anchors_within_limits(&text)?;
    interpret::model(&text, &tree::parse(&text)?, &anchors)
}

pub fn is_recognised(text: &str) -> bool {
    let is_nodes_key =
        |line: &str| line.split_once(':').is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case("nodes"));
    text.trim_start().starts_with('{') || lines(text).any(is_nodes_key)
}
