//! SDF3 XML: synchronous and cyclo-static dataflow graphs. A `document` is checked as a `graph`, which we `convert`.

mod convert;
mod document;
mod graph;

use crate::error::Result;
use crate::formats::Findings;
use crate::model::Model;

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let document = document::Document::parse(text)?;
    for section in &document.ignored {
        found.tell(format!(
            "ignored `{section}`: only actors, channels and execution times are read"
        ));
    }
    convert::model(&document, &graph::Graph::of(&document)?, found)
}
