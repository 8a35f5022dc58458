//! Why a run cannot go on, in words.

use super::clock::Clock;
use super::engine::{Deadlock, Halt, Starved, Wait, Waiting};
use super::layout::{Layout, Node, QueueId};
use crate::error::{Error, Result};
use crate::model::plant::ResourceId;
use crate::model::{Model, NameOf, NodeId};
use crate::text::quoted;

/// A long ring is told only in part.
const MOST_WAITS_TOLD: usize = 8;

/// Refuses a model whose final node gives all its items at once.
pub fn refuse_endless_output<T>(model: &Model, layout: &Layout<T>) -> Result<()> {
    if !layout.nodes[layout.final_node].is_endless() {
        return Ok(());
    }
    let error = Error::new(
        "the line has no steady state: nothing slows its output, so all items come at once",
        "give an operation on its way a time above 0",
    );
    Err(error.on_node(model.name(layout.final_node)))
}

/// `cure` is a change that was tried and ends a deadlock.
pub fn explain<T: Clock>(
    model: &Model,
    layout: &Layout<T>,
    halt: &Halt<T>,
    cure: Option<String>,
) -> Error {
    let teller = Teller { model, layout };
    match halt {
        Halt::Deadlock(deadlock) => teller.deadlock(deadlock, cure),
        Halt::NoOutput(Some(starved)) => teller.starved(*starved),
        Halt::NoOutput(None) => Error::new(
            "the plant works, but nothing comes out of it within the limit of one run",
            "check that a `batch` or a `div` can fill: arrivals that find no room in its `buffer` are lost",
        )
        .on_node(model.name(layout.final_node)),
        Halt::Flood(node) => Error::new(
            "the line floods: this node runs so far ahead of the output that a run cannot follow it",
            "give it a longer time, or hold it back with a `buffer`, a `wip` or a `pace`",
        )
        .on_node(model.name(*node)),
    }
}

struct Teller<'a, T> {
    model: &'a Model,
    layout: &'a Layout<T>,
}

impl<T: Clock> Teller<'_, T> {
    fn node(&self, node: NodeId) -> String {
        quoted(self.model.name(node))
    }

    fn resource(&self, resource: ResourceId) -> String {
        quoted(self.model.names_of(NameOf::Resource)[resource.0])
    }

    fn deadlock(&self, deadlock: &Deadlock<T>, cure: Option<String>) -> Error {
        let told = deadlock.ring.iter().take(MOST_WAITS_TOLD);
        let mut waits: Vec<String> = told.map(|waiting| self.waiting(*waiting)).collect();
        if deadlock.ring.len() > MOST_WAITS_TOLD {
            waits.push(format!(
                "and {} more",
                deadlock.ring.len() - MOST_WAITS_TOLD
            ));
        }
        let subject = if self.layout.streams.is_empty() {
            "the plant deadlocks"
        } else {
            "one random run of the plant deadlocks"
        };
        let cause = format!(
            "{subject} at time {}: {}",
            self.time(deadlock.time),
            waits.join("; ")
        );
        let has_no_items = self.layout.queues.iter().all(|link| link.stock == 0)
            && !self.layout.nodes.iter().any(Node::is_source);
        let remedy = if has_no_items {
            // Rework that goes back to the first station is the usual way to get here.
            "a node that is sent to makes no new items, so add a source that feeds the first of them, as in `feed: {time: 0, wip: 5, send: FIRST}`".to_owned()
        } else {
            cure.unwrap_or_else(|| {
            "give these nodes more room with `buffer`, or let fewer items in with a `wip` at the first of them".to_owned() })
        };
        let first = deadlock
            .ring
            .first()
            .map_or(self.layout.final_node, |waiting| waiting.node);
        Error::new(cause, remedy).on_node(self.model.name(first))
    }

    fn time(&self, ticks: T) -> String {
        let time = ticks.to_f64() / self.layout.scale.ticks_per_unit() as f64;
        let rounded = (time * 1e4).round() / 1e4;
        let mark = if rounded == time { "" } else { "~" };
        match self.model.unit() {
            Some(unit) => format!("{mark}{rounded} {unit}"),
            None => format!("{mark}{rounded}"),
        }
    }

    fn waiting(&self, Waiting { node, wait }: Waiting) -> String {
        let name = self.node(node);
        match wait {
            Wait::Item { from, .. } => format!("{name} waits for an item from {}", self.node(from)),
            Wait::Room { queue } => format!("{name} waits for {}", self.room(queue)),
            Wait::Machine { holder, queue } => match self.machines_of(node) {
                Some(machines) if holder != node => {
                    let holder = self.node(holder);
                    format!(
                        "{name} needs {machines}, which {holder} holds while it waits for {}",
                        self.room(queue)
                    )
                }
                Some(machines) => {
                    format!("{name} holds {machines} and waits for {}", self.room(queue))
                }
                None => format!(
                    "{name} holds a finished item and waits for {}",
                    self.room(queue)
                ),
            },
            Wait::Cap { cap } => {
                let cap = &self.layout.caps[cap];
                format!(
                    "{name} has its `wip` of {} and waits for {}",
                    cap.limit,
                    self.node(cap.until)
                )
            }
            Wait::Turn { round, next } => {
                let resource = self.resource(self.layout.rounds[round].resource);
                format!(
                    "{name} needs {resource}, whose `round` waits at {}",
                    self.node(next)
                )
            }
        }
    }

    fn room(&self, queue: QueueId) -> String {
        format!(
            "room in front of {}",
            self.node(self.layout.queues[queue].consumer)
        )
    }

    /// The name of the shared machines that a node runs on.
    fn machines_of(&self, node: NodeId) -> Option<String> {
        let bank = self.layout.nodes[node].operation()?.bank;
        Some(self.resource(self.layout.banks[bank].resource?))
    }

    /// The name of what two operations both need.
    fn shared_by(&self, one: NodeId, other: NodeId) -> Option<String> {
        let crew = self.layout.nodes[one].operation()?.crew;
        match crew {
            Some(crew) if Some(crew) == self.layout.nodes[other].operation()?.crew => {
                Some(self.resource(self.layout.crews[crew].resource))
            }
            _ => self.machines_of(one),
        }
    }

    fn starved(&self, Starved { node, rival }: Starved) -> Error {
        const NOTHING: &str = "the plant works, but never puts anything out";
        let name = self.node(node);
        let error = match rival
            .and_then(|rival| Some((self.node(rival), self.shared_by(node, rival)?)))
        {
            Some((rival, shared)) => Error::new(
                format!(
                    "{NOTHING}: {rival} always goes first and keeps {shared}, so {name} never starts"
                ),
                format!(
                    "lower the `priority` of {rival}, or hold it back with a `wip` or with a `buffer` behind it"
                ),
            ),
            None => Error::new(
                format!("{NOTHING}: {name} has items, but never all that it needs to start"),
                "check that its shift meets those of its machines and its people, and that its `batch` can fill",
            ),
        };
        error.on_node(self.model.name(node))
    }
}
