//! Adding, removing and renaming nodes, with their neighbours joined up again.

use std::collections::{HashMap, HashSet};

use super::behaviour::Places;
use super::build::fresh_name;
use super::draft::Draft;
use super::rule::{Kind, NodeType};
use super::{Model, NodeId};
use crate::error::{Error, Result};

/// Where a new node goes, seen from one that is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    /// Between that node and its consumers.
    After,
    /// With the same inputs, and both are waited for.
    Beside,
    /// As one more input of that node.
    Feeding,
}

fn takes_many(draft: &Draft) -> bool {
    matches!(
        draft.behaviour.rule.kind.node_type(),
        NodeType::Op | NodeType::Delay | NodeType::And
    )
}

fn redirect(drafts: &mut [Draft], old: &str, new: &str) {
    drafts
        .iter_mut()
        .flat_map(|draft| &mut draft.after)
        .filter(|input| *input == old)
        .for_each(|input| new.clone_into(input));
}

/// With no `new` node, the caps that ended at `old` end at the final one.
fn redirect_caps(drafts: &mut [Draft], old: &str, new: Option<&str>) {
    for draft in drafts.iter_mut().filter(|draft| {
        draft
            .behaviour
            .flow()
            .cap
            .as_ref()
            .is_some_and(|cap| cap.until.as_deref() == Some(old))
    }) {
        draft.behaviour = draft.behaviour.clone().with_flow(|flow| {
            flow.cap
                .iter_mut()
                .for_each(|cap| cap.until = new.map(str::to_owned))
        });
    }
}

fn inlets_of(draft: &Draft) -> Vec<(String, Places)> {
    draft
        .after
        .iter()
        .cloned()
        .zip((0..).map(|position| draft.behaviour.places(position)))
        .collect()
}

/// These nodes, and all that they wait for.
fn upstream(drafts: &[Draft], names: &[String]) -> HashSet<String> {
    let inputs: HashMap<&String, &[String]> = drafts
        .iter()
        .filter(|_| names.len() > 1)
        .map(|it| (&it.name, &it.after[..]))
        .collect();
    let (mut found, mut open) = (HashSet::new(), Vec::from_iter(names));
    while let Some(name) = open.pop() {
        if found.insert(name.clone()) {
            open.extend(inputs.get(name).copied().unwrap_or_default());
        }
    }
    found
}

/// Takes a node out, and gives its consumers those of its inputs that they do not wait for anyway.
/// Stock stays on the way, so that a loop keeps its pallets.
fn bypass(drafts: &mut Vec<Draft>, at: usize) {
    let gone = drafts.remove(at);
    let consumers: Vec<usize> = (0..drafts.len())
        .filter(|&at| drafts[at].after.contains(&gone.name))
        .collect();
    for at in consumers {
        let waited_for = upstream(drafts, &drafts[at].after);
        let draft = &mut drafts[at];
        let mut inlets: Vec<(String, Places)> = Vec::new();
        for (input, own) in inlets_of(draft) {
            if input != gone.name {
                inlets.push((input, own));
                continue;
            }
            for (input, earlier) in inlets_of(&gone).into_iter().filter(|(input, it)| {
                !waited_for.contains(input)
                    || (it.stock > 0 && *input != gone.name && !draft.after.contains(input))
            }) {
                let stock = (own.stock + earlier.stock).min(crate::limits::FACTOR);
                inlets.push((
                    input,
                    Places {
                        stock,
                        buffer: own.buffer.map(|buffer| buffer.max(stock)),
                    },
                ));
            }
        }
        let places;
        (draft.after, places) = inlets.into_iter().unzip();
        draft.behaviour = draft
            .behaviour
            .clone()
            .with_flow(|flow| flow.places = places);
    }
    redirect_caps(drafts, &gone.name, None);
}

impl Model {
    fn drafts(&self) -> Vec<Draft> {
        self.nodes().map(|node| self.draft(node)).collect()
    }

    /// The inputs of `new` follow from its spot.
    pub fn with_node(&self, mut new: Draft, spot: Spot, node: NodeId) -> Result<Self> {
        let (mut drafts, name) = (self.drafts(), self.name(node));
        let mut added = Vec::new();
        match spot {
            Spot::After => {
                redirect(&mut drafts, name, &new.name);
                new.after = vec![name.to_owned()];
            }
            Spot::Feeding if takes_many(&drafts[node]) || self.rule(node).kind == Kind::Put => {
                drafts[node].after.push(new.name.clone())
            }
            Spot::Feeding => {
                return Err(Error::new(
                    "it takes only one input",
                    "select an operation or an `and`",
                )
                .on_node(name));
            }
            Spot::Beside => {
                new.after = drafts[node].after.clone();
                new.behaviour = new
                    .behaviour
                    .with_flow(|flow| flow.places.clone_from(&self.behaviour(node).flow().places));
                let consumers = self.consumers(node);
                if !consumers.is_empty()
                    && consumers
                        .iter()
                        .all(|&it| takes_many(&drafts[it]) && it > node)
                {
                    consumers
                        .iter()
                        .for_each(|&it| drafts[it].after.push(new.name.clone()));
                } else {
                    let join = fresh_name("join", |it| self.named(it).is_some() || it == new.name);
                    redirect(&mut drafts, name, &join);
                    added.push(Draft::new(
                        join,
                        Kind::And,
                        vec![name.to_owned(), new.name.clone()],
                    ));
                }
            }
        }
        let at = node.index() + usize::from(spot != Spot::Feeding);
        drafts.splice(at..at, [new].into_iter().chain(added));
        self.rebuilt(drafts, self.name(self.final_node()))
    }

    /// An `and` or a `put` that is left with one input goes too.
    pub fn without_node(&self, node: NodeId) -> Result<Self> {
        if self.node_count() == 1 {
            return Err(
                Error::new("it is the only node", "add another one first").on_node(self.name(node))
            );
        }
        let (mut drafts, mut next) = (self.drafts(), Some(node.index()));
        while let Some(at) = next {
            bypass(&mut drafts, at);
            next = drafts.iter().position(|it| {
                matches!(it.behaviour.rule.kind, Kind::And | Kind::Put) && it.after.len() == 1
            });
        }
        let last = self.final_node();
        let is_left = |name: &&str| drafts.iter().any(|draft| draft.name == *name);
        let final_name = [last]
            .iter()
            .chain(self.inputs(last))
            .map(|&it| self.name(it))
            .find(is_left)
            .unwrap_or_default();
        self.rebuilt(drafts, final_name)
    }

    pub fn renamed(&self, node: NodeId, name: &str) -> Result<Self> {
        let mut drafts = self.drafts();
        redirect(&mut drafts, self.name(node), name);
        redirect_caps(&mut drafts, self.name(node), Some(name));
        name.clone_into(&mut drafts[node].name);
        self.rebuilt(
            drafts,
            if node == self.final_node() {
                name
            } else {
                self.name(self.final_node())
            },
        )
    }
}
