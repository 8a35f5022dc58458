//! What the readers of other tools' files share.

use std::collections::HashSet;

use crate::error::{Place, Result};
use crate::formats::Findings;
use crate::model::{About, Draft, Kind, Model, fresh_name};
use crate::text::{listed, quoted};

/// Builds a model from drafts and their places, joining several sinks with an added `and`.
pub fn assemble(about: About, mut drafts: Vec<Draft>, places: &[Place], found: &mut Findings) -> Result<Model> {
    let consumed: HashSet<&str> = drafts.iter().flat_map(|draft| &draft.after).map(String::as_str).collect();
    let names = drafts.iter().map(|draft| &draft.name);
    let sinks: Vec<String> = names.clone().filter(|name| !consumed.contains(name.as_str())).cloned().collect();
    if sinks.len() > 1 {
        let taken: HashSet<&str> = names.map(String::as_str).chain(consumed).collect();
        let name = fresh_name("done", |name| taken.contains(name));
        found.tell(format!(
            "added the `and` node {} after {}",
            quoted(&name),
            listed(sinks.iter().map(|sink| quoted(sink)))
        ));
        drafts.push(Draft::new(name, Kind::And, sinks));
    }
    Model::build(about, drafts).map_err(|fault| match fault.draft.and_then(|draft| places.get(draft)) {
        Some(&place) => fault.error.at(place),
        None => fault.error,
    })
}
