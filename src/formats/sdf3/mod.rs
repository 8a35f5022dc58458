//! SDF3 XML: synchronous and cyclo-static dataflow graphs.
//!
//! In such a graph, *actors* are joined by *channels*. Each time that an actor *fires*, it takes
//! some *tokens* from each channel into it and puts some on each channel out of it; these counts are
//! the *rates*. In a cyclo-static graph the rates and times go round a list of *phases*.
//!
//! - `document` reads the XML, and keeps what matters as it is written.
//! - `numbers` reads counts and lists of phases.
//! - `graph` checks the document, and resolves its names and numbers.
//! - `repetitions` finds how often each actor fires in one iteration of the graph.
//! - `convert` builds the line that behaves as the graph does.

mod convert;
mod document;
mod graph;
mod numbers;
mod repetitions;

use crate::error::Result;
use crate::formats::Findings;
use crate::model::Model;
use crate::text::{listed, quoted};
use document::Document;
use graph::Graph;

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let document = Document::parse(text)?;
    let graph = Graph::of(&document)?;
    for section in &document.ignored_sections {
        found.tell(format!(
            "ignored `{section}`: only actors, channels and execution times are read"
        ));
    }
    tell_assumed_machines(&graph, found);
    convert::model(&graph, document.name.clone(), found)
}

/// SDF3 lets an actor with no self-loop overlap any number of its own firings. A station always has
/// a number of machines, so we assume one, and other tools may find a higher throughput.
fn tell_assumed_machines(graph: &Graph, found: &mut Findings) {
    let names: Vec<String> = graph
        .actors
        .iter()
        .filter(|actor| actor.machines.is_none())
        .map(|actor| quoted(actor.name))
        .collect();
    let assumption = match names.len() {
        0 => return,
        1 => "has no self-loop, so it gets one machine",
        _ => "have no self-loop, so each gets one machine",
    };
    found.tell(format!(
        "{} {assumption}, where SDF3 sets no limit; --set NAME.machines=N gives more",
        listed(names.iter())
    ));
}
