//! Explains a deadlock: who waits for what, and the smallest change that frees the line.
//!
//! A deadlock is a *circular wait*: a closed chain of nodes, each of which waits for the next. The remedy is to
//! raise a *knob* on that chain, which here is the size of a buffer, a stock or a cap.

use std::convert::Infallible;

use super::events::EventGraph;
use super::network::{CircularWait, Network, Reason};
use super::waits::{Wait, ring_of, waits_along};
use crate::analysis::bisect::least_enough;
use crate::analysis::knob::Knob;
use crate::analysis::results::Ring;
use crate::error::Error;
use crate::limits;
use crate::model::{Model, NodeId};
use crate::text::{clipped, listed, quoted};
use crate::time::{Cycle, Time};

/// Each try of a remedy builds the event graphs again. So only this many knobs are tried, and only on a line of at
/// most so many events.
const MOST_KNOBS_TRIED: usize = 8;
const MOST_EVENTS_FOR_TRYING: Cycle = 50_000;
/// This limit and the next keep the message short.
const MOST_WAITS_TOLD: usize = 8;
const LONGEST_NAME_SHOWN: usize = 40;

/// Nodes that wait for each other for ever.
pub struct Deadlock {
    /// The nodes and knobs of the circular wait, in the form that reports show.
    pub ring: Ring,
    waits: Vec<Wait>,
    is_worth_trying_remedies: bool,
}

/// Setting `knob` to `count` frees the line.
struct Remedy {
    knob: Knob,
    count: u32,
}

impl Deadlock {
    pub(super) fn of(network: &Network, circular_wait: &CircularWait) -> Self {
        let waits = waits_along(network, &circular_wait.needs);
        Self {
            ring: ring_of(&network.model, &waits, Time::ZERO),
            waits,
            is_worth_trying_remedies: network.event_count() <= MOST_EVENTS_FOR_TRYING,
        }
    }

    pub fn explain(&self, model: &Model) -> Error {
        let cause = self.cause(model);
        if let Some(remedy) = self.smallest_remedy(model) {
            let node = remedy.knob.node();
            return Error::new(cause, remedy.describe(model)).on_node(model.name(node));
        }
        let error = Error::new(cause, self.general_advice(model));
        match self.ring.nodes.first() {
            Some(&node) => error.on_node(model.name(node)),
            None => error,
        }
    }

    fn cause(&self, model: &Model) -> String {
        let mut waits: Vec<String> = self
            .waits
            .iter()
            .filter_map(|&wait| describe_wait(model, wait))
            .collect();
        if waits.len() > MOST_WAITS_TOLD {
            let untold = waits.len() - MOST_WAITS_TOLD;
            waits.truncate(MOST_WAITS_TOLD);
            waits.push(format!("and {untold} more"));
        }
        format!("the line deadlocks: {}", waits.join("; "))
    }

    /// The buffers, stocks and caps in the circular wait. Buying a machine is never offered as a remedy.
    fn knobs(&self) -> impl Iterator<Item = Knob> + '_ {
        let all = self.ring.knobs.iter().copied();
        all.filter(|knob| !matches!(knob, Knob::Machines(_)))
    }

    fn smallest_remedy(&self, model: &Model) -> Option<Remedy> {
        if !self.is_worth_trying_remedies {
            return None;
        }
        self.knobs()
            .take(MOST_KNOBS_TRIED)
            .filter_map(|knob| Remedy::least(model, knob))
            .min_by_key(|remedy| remedy.count - remedy.knob.get(model))
    }

    fn general_advice(&self, model: &Model) -> String {
        let settings: Vec<String> = self
            .knobs()
            .map(|knob| knob.describe(model, knob.get(model), |node| shown_name(model, node)))
            .collect();
        format!(
            "raise one of {}; other rings may need more as well",
            listed(settings.iter())
        )
    }
}

impl Remedy {
    /// The least setting of `knob` with which nothing in the line deadlocks, if any does.
    fn least(model: &Model, knob: Knob) -> Option<Self> {
        let highest = i128::from(limits::FACTOR);
        let lowest = highest.min(i128::from(knob.get(model)) + 1);
        let Ok(count) = least_enough(lowest, highest, |count| {
            let changed = Network::of(&knob.with(model, count as u32));
            Ok::<_, Infallible>(changed.is_ok_and(|network| !has_deadlock(&network)))
        });
        Some(Self {
            knob,
            count: count? as u32,
        })
    }

    /// For example "`tray` needs a buffer of 4".
    fn describe(&self, model: &Model) -> String {
        let name = |node| shown_name(model, node);
        let setting = self.knob.describe_without_node(model, self.count, name);
        format!("{} needs {setting}", name(self.knob.node()))
    }
}

/// Whether a deadlock is found in any *part*, which is a group of nodes that wait for each other.
///
/// A part is checked on the graph of one repetition of its events. If that graph is too large to hold, the part
/// is skipped.
fn has_deadlock(network: &Network) -> bool {
    network.parts.iter().any(|part| {
        !network.is_lone_node(part)
            && EventGraph::in_isolation(network, part).is_ok_and(|events| events.has_cycle())
    })
}

/// `None` for a wait within one node, which says nothing about the cause.
fn describe_wait(model: &Model, wait: Wait) -> Option<String> {
    let name = |node| shown_name(model, node);
    let waiter = name(wait.node);
    match wait.reason {
        Reason::Item(inlet) => {
            let producer = name(model.producer(inlet));
            Some(format!("{waiter} waits for an item from {producer}"))
        }
        Reason::Room(inlet) => {
            let consumer = name(inlet.node);
            Some(format!("{waiter} waits for room in front of {consumer}"))
        }
        Reason::Cap => {
            let (until, _limit) = model.cap(wait.node)?;
            let until = name(until);
            Some(format!("{waiter} waits under its `wip` for {until}"))
        }
        Reason::Machine | Reason::Work | Reason::Finish => None,
    }
}

fn shown_name(model: &Model, node: NodeId) -> String {
    quoted(&clipped(model.name(node), LONGEST_NAME_SHOWN))
}
