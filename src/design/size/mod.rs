//! How many buffer places a model needs, and where.
//!
//! The answer is a front: each total of places that buys a shorter interval. For a line, this file finds the first
//! point, which is the fewest places that avoid a deadlock.
//!
//! - `exact`: the rest of the front of a line with fixed times, proved.
//! - `simulated`: the rest of the front of a random line.
//! - `plant`: the front of a plant.

mod exact;
mod plant;
mod simulated;

use super::count_search::{Aim, CountSearch, Found, total};
use super::counts::{Count, set_sent_buffer};
use crate::analysis::{Knob, Rates};
use crate::error::{Error, Result};
use crate::evaluate::{Figure, Trial};
use crate::model::{Inlet, Kind, Model, NodeId};
use crate::text::{counted, listed, quoted};
use crate::time::Time;

/// Where a front of buffer places ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Where more places buy nothing.
    Natural,
    /// At the best use of so many places.
    Places(u64),
    /// At the fewest places that reach this interval.
    Interval(Time),
}

#[derive(Debug, Clone)]
pub struct Point {
    /// For each of the front's queues.
    pub buffers: Vec<u32>,
    pub interval: Figure,
}

impl Point {
    pub fn places(&self) -> u64 {
        total(&self.buffers)
    }
}

/// A queue whose buffer is sized.
#[derive(Debug, Clone)]
pub struct SizedQueue {
    /// The node before it, or all the nodes that send items here.
    pub from: Vec<NodeId>,
    pub to: NodeId,
}

/// Each total of places that buys a shorter interval.
#[derive(Debug, Clone)]
pub struct Front {
    /// The line with no limit on the queues that are sized.
    model: Model,
    /// The queues that are sized: these, and then those of the items that are sent to the `receivers`.
    pub inlets: Vec<Inlet>,
    receivers: Vec<NodeId>,
    /// At least one, by rising places.
    pub points: Vec<Point>,
    /// The interval with no limit on any of these queues. A plant can be faster with limits.
    pub unlimited: Figure,
    /// Whether each point is proved the best for its places.
    pub is_optimal: bool,
    pub is_cut_short: bool,
}

impl Front {
    /// The buffers in front of the `kept` nodes stay as they are.
    pub fn of(model: &Model, kept: &[NodeId], end: End, trial: Trial) -> Result<Self> {
        let is_sized = |node: &NodeId| !kept.contains(node);
        let inlets = model
            .all_inlets()
            .filter(|&inlet| model.can_block(inlet) && is_sized(&inlet.node));
        let receivers = model
            .nodes()
            .filter(|node| !model.senders(*node).is_empty() && is_sized(node));
        let mut front = Self {
            model: without_buffers(model, kept),
            inlets: inlets.collect(),
            receivers: receivers.collect(),
            points: Vec::new(),
            unlimited: Figure::Exact(Time::ZERO),
            is_optimal: false,
            is_cut_short: false,
        };

        if model.is_plant() {
            plant::search(&mut front, end, trial)?;
        } else {
            front.search_line(end, trial)?;
        }
        Ok(front)
    }

    fn search_line(&mut self, end: End, trial: Trial) -> Result<()> {
        let unlimited = Rates::of(&self.model)?.output_interval();
        self.unlimited = Figure::Exact(unlimited);
        let least: Vec<u32> = self
            .inlets
            .iter()
            .map(|&inlet| least_buffer(&self.model, inlet))
            .collect();
        let knobs = self
            .inlets
            .iter()
            .map(|&inlet| Knob::Buffer(inlet))
            .collect();
        let mut search = CountSearch::new(&self.model, knobs, trial.watch);
        let Found::Counts { counts, interval } = search.fewest(&least, Aim::Flowing)? else {
            return Err(Error::new(
                "no buffers were found with which the line does not deadlock",
                "give the search more time with --time-limit",
            ));
        };
        check_places(end, total(&counts))?;
        if trial.is_random(&self.model) {
            return simulated::search(self, counts, end, trial);
        }

        if let End::Interval(target) = end
            && target < unlimited
        {
            return Err(out_of_reach(&self.model, target, &unlimited.to_string())?);
        }
        self.points.push(Point {
            buffers: counts,
            interval: Figure::Exact(interval),
        });
        let span = exact::Span {
            first: interval,
            unlimited,
        };
        exact::extend(self, &mut search, &least, span, end, trial.watch)
    }

    /// The queues that are sized, in the order of each point's buffers.
    pub fn queues(&self) -> Vec<SizedQueue> {
        let edges = self.inlets.iter().map(|&inlet| SizedQueue {
            from: vec![self.model.producer(inlet)],
            to: inlet.node,
        });
        let of_sent_items = self.receivers.iter().map(|&node| SizedQueue {
            from: self.model.senders(node).to_vec(),
            to: node,
        });
        edges.chain(of_sent_items).collect()
    }

    /// The buffers of those queues.
    fn counts(&self) -> Vec<Count> {
        let of_edges = self
            .inlets
            .iter()
            .map(|&inlet| Count::Knob(Knob::Buffer(inlet)));
        of_edges
            .chain(self.receivers.iter().map(|&node| Count::SentBuffer(node)))
            .collect()
    }

    /// The model with these buffers, one for each of the front's queues.
    pub fn model_at(&self, buffers: &[u32]) -> Model {
        let mut model = self.model.clone();
        let (of_edges, of_sent_items) = buffers.split_at(self.inlets.len());
        for (&inlet, &buffer) in self.inlets.iter().zip(of_edges) {
            Knob::Buffer(inlet).set(&mut model, buffer);
        }
        for (&node, &buffer) in self.receivers.iter().zip(of_sent_items) {
            set_sent_buffer(&mut model, node, Some(buffer));
        }
        model
    }

    pub fn last(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }
}

fn without_buffers(model: &Model, kept: &[NodeId]) -> Model {
    let mut open = model.clone();
    for inlet in model.all_inlets() {
        if !kept.contains(&inlet.node) && model.behaviour(inlet.node).has_flow() {
            open.change(inlet.node, |behaviour| {
                behaviour.with_places(inlet.position, |places| places.buffer = None)
            });
        }
    }
    for node in model
        .nodes()
        .filter(|node| !kept.contains(node) && !model.senders(*node).is_empty())
    {
        set_sent_buffer(&mut open, node, None);
    }
    open
}

/// A buffer must hold its stock. It must also hold a whole batch, but for the items that can wait in the machines
/// before it.
fn least_buffer(model: &Model, inlet: Inlet) -> u32 {
    let mut least = model.stock(inlet);
    if let Kind::Op { machines, .. } = model.rule(model.producer(inlet)).kind
        && let Kind::Div { .. } = model.rule(inlet.node).kind
    {
        let largest_batch = model.factors(inlet.node).entries().max().unwrap_or(1) as u32;
        least = least.max(largest_batch.saturating_sub(machines));
    }
    least
}

fn check_places(end: End, needed: u64) -> Result<()> {
    match end {
        End::Places(allowed) if allowed < needed => {
            let allowed = counted(allowed, "place");
            Err(Error::new(
                format!("with {allowed} the line deadlocks: its batches and stock need {needed}"),
                format!("allow {needed} or more"),
            ))
        }
        _ => Ok(()),
    }
}

/// The refusal of a target below `best`, the interval of the line `open` that has no limits.
fn out_of_reach(open: &Model, target: Time, best: &str) -> Result<Error> {
    let rates = Rates::of(open)?;
    let name = |node| quoted(open.name(node));
    let mut ring_knobs = rates.limit.ring.iter().flat_map(|ring| &ring.knobs);
    let what = match ring_knobs.find(|knob| !matches!(knob, Knob::Machines(_))) {
        Some(knob) => knob.describe(open, knob.get(open), name),
        None => listed(rates.bottlenecks().iter().map(|&node| name(node))),
    };
    let cause = format!(
        "an interval of {target} cannot be reached with buffers: with no limit on them, {what} holds the output to {best}"
    );
    Ok(Error::new(
        cause,
        "aim for a longer interval, or see `taktline advise`",
    ))
}
