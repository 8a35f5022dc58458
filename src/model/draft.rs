//! A node on its own, with its neighbours by name, and the values of its keys.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use std::collections::HashSet;

use super::behaviour::{Behaviour, Places};
use super::keys::{Key, Keyed, NameOf, Value, Values};
use super::rule::{Kind, NodeType};

/// In a map by input, this stands for the queue of the items that are sent to the node.
pub const SENT: &str = "sent";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Draft {
    pub name: String,
    pub behaviour: Behaviour,
    pub after: Vec<String>,
    pub note: Option<String>,
}

impl Draft {
    pub fn new(
        name: impl Into<String>,
        behaviour: impl Into<Behaviour>,
        after: Vec<String>,
    ) -> Self {
        Self {
            name: name.into(),
            behaviour: behaviour.into(),
            after,
            note: None,
        }
    }

    /// Its keys in their one tidy spelling. Each time ends in `unit`.
    pub fn written(&self, unit: &str) -> Vec<Keyed<'static>> {
        self.values().written(unit)
    }

    /// The nodes that it sends items to, in order and with repeats.
    pub fn receivers(&self) -> Vec<&str> {
        let route = self.behaviour.values().get(Key::Send);
        route.map_or(Vec::new(), |route| route.names(NameOf::Node))
    }

    /// The node's keys, except keys at their defaults. Reading them gives this draft again.
    pub fn values(&self) -> Values {
        // Times are held divided by the uptime, and multiplying them back gives what was once read.
        let unslowed = self.behaviour.uptime().and_then(|uptime| {
            let behaviour = self.behaviour.clone();
            behaviour.stretched(uptime).ok()
        });
        let behaviour = unslowed.as_ref().unwrap_or(&self.behaviour);
        let mut values = behaviour.values().clone();
        add_rule(behaviour, &mut values);
        add_pause_and_cap(behaviour, &mut values);
        if let Some(failures) = &behaviour.chance().failures {
            values.set(Key::Mtbf, Value::of_failure_time(&failures.between()));
            values.set(Key::Mttr, Value::of_failure_time(&failures.repair));
        }
        if !self.after.is_empty() {
            let inputs = self.after.iter().map(|name| Value::node(name));
            values.set(Key::After, Value::list(inputs.collect()));
        }
        if behaviour.has_flow() {
            values.set(Key::Buffer, self.by_queue(Key::Buffer));
            values.set(Key::Stock, self.by_queue(Key::Stock));
        }
        values.set(Key::Note, self.note.clone().map(Value::Text));
        values
    }

    /// `buffer` or `stock`: one number if that says it all, or else a map by input.
    fn by_queue(&self, key: Key) -> Option<Value> {
        let count_in = |places: Places| match key {
            Key::Buffer => places.buffer,
            _ if places.stock > 0 => Some(places.stock),
            _ => None,
        };
        let mut queues: Vec<(&str, Option<u32>)> = Vec::new();
        for (position, name) in self.after.iter().enumerate() {
            queues.push((name, count_in(self.behaviour.places(position))));
        }
        let mut needs_a_map = false;
        if let Some(sent) = self.behaviour.flow().sent.map(count_in) {
            let is_covered = one_number_covers_sent(key, &self.after);
            needs_a_map = !is_covered && sent.is_some();
            if is_covered || needs_a_map {
                queues.push((SENT, sent));
            }
        }
        let any = queues.iter().find_map(|(_, count)| *count)?;
        if !needs_a_map && queues.iter().all(|(_, count)| *count == Some(any)) {
            return Some(Value::Count(any));
        }
        let mut seen = HashSet::new();
        let mut entries = Vec::new();
        for (name, count) in queues {
            if seen.insert(name) {
                entries.extend(count.map(|count| (name.to_owned(), Value::Count(count))));
            }
        }
        Some(Value::ByName(NameOf::Node, entries))
    }
}

/// One `buffer` limits all queues of a node. One `stock` is for its inputs, so that rework starts empty, and
/// only a node with no inputs has it among the items that are sent.
pub(super) fn one_number_covers_sent(key: Key, inputs: &[String]) -> bool {
    key == Key::Buffer || inputs.is_empty()
}

fn add_rule(behaviour: &Behaviour, values: &mut Values) {
    let node_type = behaviour.node_type();
    if node_type != NodeType::Op {
        values.set(Key::Type, Value::Type(node_type));
    }
    match behaviour.rule.kind {
        Kind::Op { .. } if node_type == NodeType::Arrivals => {
            values.set(Key::Every, time_of(behaviour));
        }
        Kind::Op {
            first, machines, ..
        } => {
            values.set(Key::Time, time_of(behaviour));
            values.set(Key::First, first.map(Value::Time));
            if machines > 1 {
                values.set(Key::Machines, Value::Count(machines));
            }
        }
        Kind::Delay { .. } => values.set(Key::Time, time_of(behaviour)),
        Kind::Mul { q } | Kind::Div { q } => {
            let factors = match &behaviour.flow().factors {
                Some(listed) => listed.entries().map(|it| Value::Count(it as u32)).collect(),
                None => vec![Value::Count(q)],
            };
            values.set(Key::Q, Value::list(factors));
        }
        Kind::Get { lane: 0, of: 2 } => values.set(Key::Lane, Value::Word("even")),
        Kind::Get { of: 2, .. } => values.set(Key::Lane, Value::Word("odd")),
        Kind::Get { lane, of } => {
            values.set(Key::Lane, Value::Count(lane));
            values.set(Key::Of, Value::Count(of));
        }
        Kind::And | Kind::Put => {}
    }
    if let Some(pace) = behaviour.rule.pace {
        let parts = vec![
            ("start", Value::Time(pace.start)),
            ("every", Value::Time(pace.every)),
        ];
        values.set(Key::Pace, Value::Record(parts));
    }
}

/// The time of a cycle, in whichever form it was given.
pub(super) fn time_of(behaviour: &Behaviour) -> Value {
    let listed = &behaviour.flow().times;
    if let Some(by_product) = behaviour.values().get(Key::Time) {
        by_product.clone()
    } else if let Some(distribution) = &behaviour.chance().time {
        Value::Distribution(distribution.clone())
    } else if listed.is_empty() {
        Value::Time(behaviour.rule.kind.time())
    } else {
        Value::list(listed.iter().copied().map(Value::Time).collect())
    }
}

fn add_pause_and_cap(behaviour: &Behaviour, values: &mut Values) {
    if let Some(pause) = behaviour.flow().pause {
        let time = match &behaviour.chance().pause {
            Some(distribution) => Value::Distribution(distribution.clone()),
            None => Value::Time(pause.time),
        };
        let parts = vec![("every", Value::Count(pause.every)), ("time", time)];
        values.set(Key::Pause, Value::Record(parts));
    }
    if let Some(cap) = &behaviour.flow().cap {
        let limit = Value::Count(cap.limit);
        let value = match &cap.until {
            Some(until) => Value::Record(vec![("limit", limit), ("until", Value::node(until))]),
            None => limit,
        };
        values.set(Key::Wip, value);
    }
}
