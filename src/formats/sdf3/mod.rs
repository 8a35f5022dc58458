//! SDF3 XML: acyclic synchronous dataflow graphs.

mod convert;
mod document;
mod graph;

use crate::error::Result;
use crate::model::Model;

pub fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let document = document::Document::parse(text)?;
    convert::model(&document, &graph::Graph::of(&document)?, notes)
}
