//! What the readers of other tools' files share.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::model::{About, Draft, Key, Kind, Model, Written, fresh_name, strong_parts};
use crate::text::{listed, quoted};

/// A node with these keys, checked as those of a model file are.
pub fn drafted(
    name: &str,
    keys: impl IntoIterator<Item = (Key, Written<'static>)>,
) -> Result<Draft> {
    let entries: Vec<_> = keys
        .into_iter()
        .map(|(key, value)| (key.name().into(), value))
        .collect();
    Draft::read(name, &entries, None).map_err(|refusal| refusal.error.on_node(name))
}

/// Builds a model from drafts and their places, joining several sinks with an added `and`.
pub fn assemble(
    about: About,
    mut drafts: Vec<Draft>,
    places: &[Place],
    found: &mut Findings,
) -> Result<Model> {
    refuse_empty_loops(&drafts, places)?;
    let mut about = about;
    let consumed: HashSet<&str> = drafts
        .iter()
        .flat_map(|draft| &draft.after)
        .map(String::as_str)
        .collect();
    let names = drafts.iter().map(|draft| &draft.name);
    let sinks: Vec<String> = names
        .clone()
        .filter(|name| !consumed.contains(name.as_str()))
        .cloned()
        .collect();
    about.final_name = drafts
        .last()
        .filter(|_| sinks.is_empty())
        .map(|last| last.name.clone());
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
    Model::build(about, drafts).map_err(|fault| {
        match fault.draft.and_then(|draft| places.get(draft)) {
            Some(&place) => fault.error.at(place),
            None => fault.error,
        }
    })
}

/// Among tasks, a loop is a mistake in their links, unless a stock goes round it.
fn refuse_empty_loops(drafts: &[Draft], places: &[Place]) -> Result<()> {
    if drafts.iter().any(|draft| draft.behaviour.has_flow()) {
        return Ok(());
    }
    let by_name: HashMap<&str, usize> = drafts
        .iter()
        .enumerate()
        .rev()
        .map(|(at, draft)| (draft.name.as_str(), at))
        .collect();
    let inputs = |draft: usize| {
        drafts[draft]
            .after
            .iter()
            .filter_map(|name| by_name.get(name.as_str()).copied())
    };
    let parts = strong_parts(drafts.len(), inputs);
    let Some(part) = parts
        .iter()
        .find(|part| part.len() > 1 || inputs(part[0]).any(|input| input == part[0]))
    else {
        return Ok(());
    };
    let (mut walk, mut seen) = (vec![part[0]], HashSet::new());
    while let Some(&last) = walk.last().filter(|&&last| seen.insert(last)) {
        walk.extend(inputs(last).find(|input| part.binary_search(input).is_ok()));
    }
    let closing = walk[walk.len() - 1];
    let ring = walk
        .iter()
        .skip_while(|&&draft| draft != closing)
        .map(|&draft| crate::text::clipped(&drafts[draft].name, 40));
    let cause = format!(
        "the line deadlocks, since these wait for each other in a loop with no stock: {}",
        crate::text::path(ring.collect::<Vec<_>>().into_iter().rev().collect())
    );
    Err(Error::new(cause, "remove one of these links")
        .on_node(&drafts[closing].name)
        .at(places[closing]))
}
