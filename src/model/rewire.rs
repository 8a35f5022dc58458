//! Adding, removing and renaming nodes, with their neighbours joined up again.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use std::collections::{HashMap, HashSet};

use super::behaviour::Places;
use super::build::fresh_name;
use super::draft::Draft;
use super::rule::{Kind, NodeType};
use super::{About, Key, Model, NameOf, NodeId, Value};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;

/// Where a new node goes, seen from one that is there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    /// Between that node and the nodes that get its items.
    After,
    /// With the same inputs, and both are waited for.
    Beside,
    /// As one more input of that node.
    Feeding,
}

impl Model {
    /// The inputs of `new` follow from its spot.
    pub fn with_node(&self, mut new: Draft, spot: Spot, node: NodeId) -> Result<Self> {
        let mut drafts = self.drafts();
        let name = self.name(node);
        match spot {
            Spot::After => {
                hand_over_output(&mut drafts, node, &mut new);
                new.after = vec![name.to_owned()];
                drafts.insert(node.index() + 1, new);
            }
            Spot::Beside => {
                let added = self.put_beside(&mut drafts, node, new)?;
                drafts.splice(node.index() + 1..node.index() + 1, added);
            }
            Spot::Feeding => {
                let node_type = self.behaviour(node).node_type();
                if !waits_for_all_inputs(&drafts[node]) && node_type != NodeType::Put {
                    let cause = match node_type {
                        NodeType::Arrivals => "its items come from outside",
                        _ => "it takes only one input",
                    };
                    return Err(Error::new(cause, "select an operation or an `and`").on_node(name));
                }
                // The new node is the source now, and only a source can have a mix.
                move_key(Key::Mix, &mut drafts[node], &mut new);
                drafts[node].after.push(new.name.clone());
                drafts.insert(node.index(), new);
            }
        }
        self.rebuilt(drafts, self.name(self.final_node()))
    }

    /// Returns the drafts to add: `new`, and an `and` where the consumers cannot wait for both themselves.
    fn put_beside(&self, drafts: &mut [Draft], node: NodeId, mut new: Draft) -> Result<Vec<Draft>> {
        let name = self.name(node);
        if !self.senders(node).is_empty() {
            let cause = "items are sent to it, and each of those goes to one node only";
            return Err(Error::new(cause, "add the node after it instead").on_node(name));
        }
        let places = self.behaviour(node).flow().places.clone();
        new.after = drafts[node.index()].after.clone();
        new.behaviour = new.behaviour.with_flow(|flow| flow.places = places);
        let consumers = self.consumers(node);
        let can_wait_for_both =
            |&it: &NodeId| waits_for_all_inputs(&drafts[it.index()]) && it > node;
        if !consumers.is_empty() && consumers.iter().all(can_wait_for_both) {
            for &consumer in consumers {
                drafts[consumer.index()].after.push(new.name.clone());
            }
            return Ok(vec![new]);
        }
        let resources = self.names_of(NameOf::Resource);
        let is_taken =
            |it: &str| self.named(it).is_some() || it == new.name || resources.contains(&it);
        let both = vec![name.to_owned(), new.name.clone()];
        let mut join = Draft::new(fresh_name("join", is_taken), Kind::And, both);
        hand_over_output(drafts, node, &mut join);
        Ok(vec![new, join])
    }

    /// An `and` or a `put` that is left with one input goes too.
    pub fn without_node(&self, node: NodeId) -> Result<Self> {
        if self.node_count() == 1 {
            let error = Error::new("it is the only node", "add another one first");
            return Err(error.on_node(self.name(node)));
        }
        let mut drafts = self.drafts();
        let mut about = self.about().clone();
        let mut next = Some(node.index());
        while let Some(position) = next {
            let mut gone = drafts.remove(position);
            bypass_sends(&mut drafts, &gone).map_err(|error| error.on_node(&gone.name))?;
            bypass_inputs(&mut drafts, &mut gone);
            redirect_caps(&mut drafts, &gone.name, None);
            leave_rounds(&mut about, &gone.name);
            next = drafts.iter().position(|draft| {
                matches!(draft.behaviour.rule.kind, Kind::And | Kind::Put) && draft.after.len() == 1
            });
        }
        let last = self.final_node();
        let candidates = [last].into_iter().chain(self.inputs(last).iter().copied());
        let mut names = candidates.map(|candidate| self.name(candidate));
        let final_name = names.find(|name| drafts.iter().any(|draft| draft.name == *name));
        self.rebuilt_with(about, drafts, final_name.unwrap_or_default())
    }

    pub fn renamed(&self, node: NodeId, name: &str) -> Result<Self> {
        let old = self.name(node);
        let mut drafts = self.drafts();
        redirect_inputs(&mut drafts, old, name);
        redirect_caps(&mut drafts, old, Some(name));
        for &sender in self.senders(node) {
            let behaviour = drafts[sender].behaviour.clone();
            drafts[sender].behaviour =
                behaviour.with_values(|values| values.rename(NameOf::Node, old, name));
        }
        name.clone_into(&mut drafts[node].name);
        let mut about = self.about().clone();
        about.values.rename(NameOf::Node, old, name);
        let final_name = drafts[self.final_node()].name.clone();
        self.rebuilt_with(about, drafts, &final_name)
    }
}

fn waits_for_all_inputs(draft: &Draft) -> bool {
    let node_type = draft.behaviour.node_type();
    matches!(node_type, NodeType::Op | NodeType::Delay | NodeType::And)
}

fn set_key(draft: &mut Draft, key: Key, value: Option<Value>) {
    draft.behaviour = draft
        .behaviour
        .clone()
        .with_values(|values| values.set(key, value));
}

fn move_key(key: Key, from: &mut Draft, to: &mut Draft) {
    let value = from.behaviour.values().get(key).cloned();
    if value.is_some() && key.suits(to.behaviour.node_type()) {
        set_key(to, key, value);
        set_key(from, key, None);
    }
}

/// All that got its items from `node` gets them from `heir` instead.
fn hand_over_output(drafts: &mut [Draft], node: NodeId, heir: &mut Draft) {
    let old = drafts[node.index()].name.clone();
    redirect_inputs(drafts, &old, &heir.name);
    move_key(Key::Send, &mut drafts[node.index()], heir);
}

fn redirect_inputs(drafts: &mut [Draft], old: &str, new: &str) {
    for input in drafts.iter_mut().flat_map(|draft| &mut draft.after) {
        if input == old {
            new.clone_into(input);
        }
    }
}

/// With no `new` node, the caps that ended at `old` end at the final one.
fn redirect_caps(drafts: &mut [Draft], old: &str, new: Option<&str>) {
    for draft in drafts {
        let Some(mut cap) = draft.behaviour.flow().cap.clone() else {
            continue;
        };
        if cap.until.as_deref() == Some(old) {
            cap.until = new.map(str::to_owned);
            draft.behaviour = draft
                .behaviour
                .clone()
                .with_flow(|flow| flow.cap = Some(cap));
        }
    }
}

fn leave_rounds(about: &mut About, gone: &str) {
    let Some(resources) = about.values.get_mut(Key::Resources) else {
        return;
    };
    resources.change_all(&mut |resource| {
        if let Value::Keys(keys) = resource
            && let Some(round) = keys.take(Key::Round)
        {
            let mut stops = round.items().to_vec();
            stops.retain(|stop| stop.text() != Some(gone));
            if !stops.is_empty() {
                keys.set(Key::Round, Value::list(stops));
            }
        }
    });
}

/// What was sent to `gone` goes where `gone` passed it on, and the input of `gone` takes over its `send`.
fn bypass_sends(drafts: &mut [Draft], gone: &Draft) -> Result<()> {
    let own_route = gone.behaviour.values().get(Key::Send).cloned();
    if let Some(route) = &own_route
        && let Some(input) = drafts
            .iter_mut()
            .find(|it| gone.after.first() == Some(&it.name))
    {
        set_key(input, Key::Send, Some(route.clone()));
    }
    let consumers = drafts
        .iter()
        .filter(|draft| draft.after.contains(&gone.name));
    let consumers: Vec<Value> = consumers.map(|draft| Value::node(&draft.name)).collect();
    let senders = drafts
        .iter_mut()
        .filter(|draft| draft.receivers().contains(&gone.name.as_str()));
    for sender in senders {
        let onward = match (&own_route, &consumers[..]) {
            (Some(route), _) => Some(route),
            (None, [] | [_]) => consumers.first(),
            (None, _) => return Err(cannot_reroute(sender)),
        };
        let mut route = sender.behaviour.values().get(Key::Send).cloned();
        match (&mut route, onward) {
            (Some(Value::Name(..)), _) => route = onward.cloned(),
            (Some(choices), Some(Value::Name(_, next))) => {
                choices.rename(NameOf::Node, &gone.name, next);
                choices.change_all(&mut merge_equal_choices);
            }
            _ => return Err(cannot_reroute(sender)),
        }
        set_key(sender, Key::Send, route);
    }
    Ok(())
}

fn cannot_reroute(sender: &Draft) -> Error {
    let sender = quoted(&sender.name);
    let cause = format!("{sender} sends items to it, and they have no single way to take instead");
    Error::new(cause, format!("change the `send` of {sender} first"))
}

/// After a rename, a route may name one node twice.
fn merge_equal_choices(route: &mut Value) {
    match route {
        Value::List(nodes) => {
            let mut seen = HashSet::new();
            nodes.retain(|node| seen.insert(node.text().map(str::to_owned)));
            *route = Value::list(std::mem::take(nodes));
        }
        Value::ByName(NameOf::Node, shares) => {
            let mut merged: Vec<(String, Value)> = Vec::new();
            for (name, share) in std::mem::take(shares) {
                match (merged.iter_mut().find(|(own, _)| *own == name), share) {
                    (Some((_, Value::Share(sum))), Value::Share(share)) => {
                        *sum = sum.plus(share).unwrap_or(*sum);
                    }
                    (_, share) => merged.push((name, share)),
                }
            }
            *route = match &merged[..] {
                [(only, _)] => Value::node(only),
                _ => Value::ByName(NameOf::Node, merged),
            };
        }
        _ => {}
    }
}

/// One input of a draft, with the room in front of it.
struct Queue {
    input: String,
    places: Places,
}

fn queues_of(draft: &Draft) -> Vec<Queue> {
    let queue = |(position, input): (usize, &String)| Queue {
        input: input.clone(),
        places: draft.behaviour.places(position),
    };
    draft.after.iter().enumerate().map(queue).collect()
}

/// Gives the consumers of `gone` each input of `gone` that they do not already wait for. Stock stays on the
/// way, so that a loop keeps its pallets.
fn bypass_inputs(drafts: &mut [Draft], gone: &mut Draft) {
    for position in 0..drafts.len() {
        if !drafts[position].after.contains(&gone.name) {
            continue;
        }
        let waited_for = upstream(drafts, &drafts[position].after);
        let draft = &mut drafts[position];
        let mut queues = Vec::new();
        for own in queues_of(draft) {
            if own.input != gone.name {
                queues.push(own);
                continue;
            }
            for earlier in queues_of(gone) {
                let is_new = earlier.input != gone.name && !draft.after.contains(&earlier.input);
                let brings_stock = is_new && earlier.places.stock > 0;
                if brings_stock || !waited_for.contains(&earlier.input) {
                    queues.push(joined(earlier, own.places));
                }
            }
        }
        let places = queues.iter().map(|queue| queue.places).collect();
        draft.behaviour = draft
            .behaviour
            .clone()
            .with_flow(|flow| flow.places = places);
        draft.after = queues.into_iter().map(|queue| queue.input).collect();
        if draft.after.is_empty() {
            move_key(Key::Mix, gone, draft);
        }
    }
}

/// Two queues in a row as one, which has the stock of both and the buffer of the later.
fn joined(earlier: Queue, later: Places) -> Queue {
    let stock = (earlier.places.stock + later.stock).min(limits::FACTOR);
    let buffer = later.buffer.map(|buffer| buffer.max(stock));
    Queue {
        input: earlier.input,
        places: Places { buffer, stock },
    }
}

/// These nodes, and all that they wait for.
fn upstream(drafts: &[Draft], names: &[String]) -> HashSet<String> {
    // A single input is the node that is gone, so there is nothing to look for.
    if names.len() == 1 {
        return names.iter().cloned().collect();
    }
    let inputs: HashMap<&String, &[String]> =
        drafts.iter().map(|it| (&it.name, &it.after[..])).collect();
    let mut found = HashSet::new();
    let mut open = Vec::from_iter(names);
    while let Some(name) = open.pop() {
        if found.insert(name.clone()) {
            open.extend(inputs.get(name).copied().unwrap_or_default());
        }
    }
    found
}
