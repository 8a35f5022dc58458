//! What the readers of other programs' files share.
//!
//! Each reader makes a draft of a node for every task or actor, and `assemble` turns the drafts
//! into a model. `filled_lines` serves the formats that have one fact on each line.

use std::collections::{HashMap, HashSet};

use super::{Findings, decode};
use crate::error::{Error, Place, Result};
use crate::model::{About, Draft, Key, Kind, Model, Written, fresh_name, strong_parts};
use crate::text::{self, clipped, listed, quoted};

/// A line of a file, without the space around it.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub place: Place,
}

impl Line<'_> {
    /// The error for a line that should be something else, such as "a time".
    pub fn is_not(self, expected: &str) -> Error {
        let cause = format!("{} is not {expected}", quoted(self.text));
        Error::new(cause, "correct the line").at(self.place)
    }
}

/// The lines that are not empty.
pub fn filled_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    // Old files may end with the end-of-file mark of DOS.
    let is_space = |c: char| c.is_whitespace() || c == '\x1a';
    decode::lines(text)
        .enumerate()
        .map(move |(index, line)| Line {
            text: line.trim_matches(is_space),
            place: Place::Line(index + 1),
        })
        .filter(|line| !line.text.is_empty())
}

/// The cause of an error in a file that begins with the number of its tasks.
pub fn wrong_task_count(declared: usize, given: usize) -> String {
    format!("the file declares {declared} tasks, but gives times for {given}")
}

/// A draft of a node with these keys. They are checked just as those in a model file are.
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

/// Builds a model from drafts. `places` has the place of each draft in the file, for errors.
///
/// A model needs one final node, and other formats do not. So if several nodes have nothing after
/// them, an `and` node is added that joins them.
pub fn assemble(
    mut about: About,
    mut drafts: Vec<Draft>,
    places: &[Place],
    found: &mut Findings,
) -> Result<Model> {
    refuse_loop_without_stock(&drafts, places)?;
    let sinks = sink_names(&drafts);
    // In a closed loop every node has one after it, so the last in the file counts as the end.
    about.final_name = match drafts.last() {
        Some(last) if sinks.is_empty() => Some(last.name.clone()),
        _ => None,
    };
    if sinks.len() > 1 {
        let name = unused_name("done", &drafts);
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

/// The nodes that no other node comes after, and that send to none.
fn sink_names(drafts: &[Draft]) -> Vec<String> {
    let inputs: HashSet<&String> = drafts.iter().flat_map(|draft| &draft.after).collect();
    drafts
        .iter()
        .filter(|draft| draft.receivers().is_empty())
        .map(|draft| &draft.name)
        .filter(|name| !inputs.contains(name))
        .cloned()
        .collect()
}

/// A name like `wanted` that no draft has or refers to.
fn unused_name(wanted: &str, drafts: &[Draft]) -> String {
    let mut taken: HashSet<&str> = HashSet::new();
    for draft in drafts {
        taken.insert(&draft.name);
        taken.extend(draft.after.iter().map(String::as_str));
    }
    fresh_name(wanted, |name| taken.contains(name))
}

/// Among plain tasks a loop is a mistake in their links, and the remedy is to remove a link. Where
/// the file has stock or buffers the loop may be meant, and the analysis judges it.
fn refuse_loop_without_stock(drafts: &[Draft], places: &[Place]) -> Result<()> {
    if drafts.iter().any(|draft| draft.behaviour.has_flow()) {
        return Ok(());
    }
    let Some(ring) = find_loop(&input_positions(drafts)) else {
        return Ok(());
    };
    let names = ring.iter().map(|&draft| clipped(&drafts[draft].name, 40));
    let cause = format!(
        "the line deadlocks, since these wait for each other in a loop with no stock: {}",
        text::path(names.collect())
    );
    Err(Error::new(cause, "remove one of these links")
        .on_node(&drafts[ring[0]].name)
        .at(places[ring[0]]))
}

/// For each draft, the positions of those that it comes after. Unknown and repeated names are
/// left for `Model::build` to report.
fn input_positions(drafts: &[Draft]) -> Vec<Vec<usize>> {
    let mut positions: HashMap<&String, usize> = HashMap::new();
    for (position, draft) in drafts.iter().enumerate() {
        positions.entry(&draft.name).or_insert(position);
    }
    let mut inputs = Vec::new();
    for draft in drafts {
        let known = draft.after.iter().filter_map(|name| positions.get(name));
        inputs.push(known.copied().collect());
    }
    inputs
}

/// One loop in the order of flow, with its first node again at its end.
fn find_loop(inputs: &[Vec<usize>]) -> Option<Vec<usize>> {
    let parts = strong_parts(inputs.len(), |node| inputs[node].iter().copied());
    let has_loop = |part: &&[usize]| part.len() > 1 || inputs[part[0]].contains(&part[0]);
    let part = parts.iter().find(has_loop)?;

    // Every node of the part has an input in it, so a walk upstream must come back to some node.
    let mut walk = Vec::new();
    let mut visited = HashSet::new();
    let mut node = part[0];
    while visited.insert(node) {
        walk.push(node);
        node = *inputs[node]
            .iter()
            .find(|input| part.binary_search(input).is_ok())?;
    }
    let start = walk.iter().position(|&earlier| earlier == node)?;
    let mut ring = walk.split_off(start);
    ring.push(node);
    ring.reverse();
    Some(ring)
}
