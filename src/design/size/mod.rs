//! How many buffer places a line needs, and where.
//!
//! The answer is a front: each total of places that buys a shorter interval. This file finds its first point, the
//! fewest places that avoid a deadlock. `exact` proves the rest for fixed times, and `simulated` searches for it
//! on a random line.

mod exact;
mod simulated;

use super::count_search::{Aim, CountSearch, Found, total};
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
    /// For each of the front's inlets.
    pub buffers: Vec<u32>,
    pub interval: Figure,
}

impl Point {
    pub fn places(&self) -> u64 {
        total(&self.buffers)
    }
}

/// Each total of places that buys a shorter interval.
#[derive(Debug, Clone)]
pub struct Front {
    /// The line with no limit on the queues that are sized.
    model: Model,
    /// The queues that are sized.
    pub inlets: Vec<Inlet>,
    /// At least one, by rising places.
    pub points: Vec<Point>,
    /// The interval with no limit on any of these queues.
    pub unlimited: Figure,
    /// Whether each point is proved the best for its places.
    pub is_optimal: bool,
    pub is_cut_short: bool,
}

impl Front {
    /// The buffers in front of the `kept` nodes stay as they are.
    pub fn of(model: &Model, kept: &[NodeId], end: End, trial: Trial) -> Result<Self> {
        let inlets: Vec<Inlet> = model
            .all_inlets()
            .filter(|&inlet| model.can_block(inlet) && !kept.contains(&inlet.node))
            .collect();
        let open = without_buffers(model, kept);
        let unlimited = Rates::of(&open)?.output_interval();

        let least: Vec<u32> = inlets
            .iter()
            .map(|&inlet| least_buffer(model, inlet))
            .collect();
        let knobs = inlets.iter().map(|&inlet| Knob::Buffer(inlet)).collect();
        let mut search = CountSearch::new(&open, knobs, trial.watch);
        let Found::Counts { counts, interval } = search.fewest(&least, Aim::Flowing)? else {
            return Err(Error::new(
                "no buffers were found with which the line does not deadlock",
                "give the search more time with --time-limit",
            ));
        };
        check_places(end, total(&counts))?;

        let mut front = Self {
            model: open,
            inlets,
            points: Vec::new(),
            unlimited: Figure::Exact(unlimited),
            is_optimal: false,
            is_cut_short: false,
        };
        if trial.is_random(model) {
            simulated::search(&mut front, counts, end, trial)?;
        } else {
            if let End::Interval(target) = end
                && target < unlimited
            {
                return Err(out_of_reach(&front.model, target, &unlimited.to_string())?);
            }
            front.points.push(Point {
                buffers: counts,
                interval: Figure::Exact(interval),
            });
            let span = exact::Span {
                first: interval,
                unlimited,
            };
            exact::extend(&mut front, &mut search, &least, span, end, trial.watch)?;
        }
        Ok(front)
    }

    /// The line with these buffers, one for each of the front's inlets.
    pub fn model_at(&self, buffers: &[u32]) -> Model {
        let mut model = self.model.clone();
        for (&inlet, &buffer) in self.inlets.iter().zip(buffers) {
            Knob::Buffer(inlet).set(&mut model, buffer);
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
    Ok(unreachable_interval(target, &what, best))
}

fn unreachable_interval(target: Time, what: &str, best: &str) -> Error {
    let cause = format!(
        "an interval of {target} cannot be reached with buffers: with no limit on them, {what} holds the output to {best}"
    );
    Error::new(cause, "aim for a longer interval, or see `taktline advise`")
}
