//! The results that both methods of analysis give.
//!
//! "The paper" is B. V. Kupriyanov's paper on the recursive conveyor. A *knob* is a number that a designer can raise:
//! a buffer, a stock, a cap or a count of machines.

use super::budget::{Proved, Stop};
use super::knob::Knob;
use crate::model::{Inlet, Model, NodeId};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};

/// What is proved about every node and every queue of a line.
#[derive(Debug, Default)]
pub struct Facts {
    pub first_finishes: Vec<Ticks>,
    /// `None` for a node whose regime could not be found.
    pub regimes: Vec<Option<Regime>>,
    /// In the order of their consumers, and then of the consumer's inputs.
    pub queues: Vec<Queue>,
    /// The nodes whose regime is unknown although their inputs' regimes are known, each with the reason.
    pub gaps: Vec<(NodeId, Stop)>,
}

/// How the finish times f of a node repeat: from cycle `ks` on, `f(k + period) = f(k) + rise`.
///
/// Together with the first finish, this is the paper's five-tuple.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Regime {
    /// The first stationary cycle. No smaller number would do.
    pub ks: Cycle,
    /// When that cycle finishes.
    pub fs: Time,
    /// The paper's T: the smallest period of the interval, in cycles.
    pub period: Cycle,
    /// The paper's D: the sum of the intervals in one period.
    pub rise: Time,
}

impl Regime {
    /// Two digits: whether there is a transient, and whether the interval oscillates.
    pub fn class(&self) -> &'static str {
        let has_transient = self.ks > 0;
        let oscillates = self.period > 1;
        if has_transient && oscillates {
            "11"
        } else if has_transient {
            "10"
        } else if oscillates {
            "01"
        } else {
            "00"
        }
    }
}

/// The items that wait in front of one input of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Queue {
    pub from: NodeId,
    pub inlet: Inlet,
    pub peak: Peak,
    /// The items that it gains in a unit of time in the long run; `None` where endlessly many arrive at once.
    pub growth: Option<Exact>,
}

/// The mean time between two items at each end of a queue, in the long run.
#[derive(Clone, Copy)]
pub struct Spacing {
    pub arrivals: Time,
    pub departures: Time,
}

impl Queue {
    /// `find_peak` is called only if the consumer keeps up with the producer, since otherwise the queue fills up.
    pub(super) fn of(
        model: &Model,
        inlet: Inlet,
        spacing: Spacing,
        find_peak: impl FnOnce() -> Proved<Peak>,
    ) -> Result<Self, Overflow> {
        let consumer_keeps_up = spacing.departures <= spacing.arrivals;
        let peak = if consumer_keeps_up {
            find_peak().unwrap_or(Peak::Unknown)
        } else if let Some(buffer) = model.buffer(inlet) {
            Peak::Items(buffer.into())
        } else {
            Peak::Unbounded
        };
        let growth = if peak != Peak::Unbounded {
            Some(Exact::ZERO)
        } else if consumer_keeps_up || spacing.arrivals.is_zero() {
            None
        } else {
            let inflow = Exact::ONE.over(spacing.arrivals)?;
            let outflow = Exact::ONE.over(spacing.departures)?;
            Some(inflow.minus(outflow)?)
        };
        Ok(Self {
            from: model.producer(inlet),
            inlet,
            peak,
            growth,
        })
    }
}

/// The most items that ever wait in a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Peak {
    Items(Cycle),
    Unbounded,
    /// Finding it would take a period that is too long to hold.
    Unknown,
}

impl Peak {
    pub fn items(self) -> Option<Cycle> {
        match self {
            Self::Items(items) => Some(items),
            Self::Unbounded | Self::Unknown => None,
        }
    }

    /// The room that these queues need together.
    pub fn of_all(queues: &[Queue]) -> Self {
        queues
            .iter()
            .fold(Self::Items(0), |room, queue| room.plus(queue.peak))
    }

    /// The room that two queues need together.
    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Items(a), Self::Items(b)) => a.checked_add(b).map_or(Self::Unknown, Self::Items),
            (Self::Unbounded, _) | (_, Self::Unbounded) => Self::Unbounded,
            _ => Self::Unknown,
        }
    }
}

/// What holds the final node to a certain mean interval.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Limit {
    pub interval: Time,
    /// The operations that would lengthen that interval if they took any longer.
    pub operations: Vec<NodeId>,
    /// The nodes whose pace is slow enough to cause that interval by itself.
    pub paces: Vec<NodeId>,
    /// The ring that causes that interval, if no single operation or pace does.
    pub ring: Option<Ring>,
}

/// A closed chain of nodes, each of which waits for another one in the chain.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ring {
    /// Each node once, in the order in which items flow.
    pub nodes: Vec<NodeId>,
    /// The buffers, stocks, caps and machines on the ring. The ring gets no faster unless one is raised.
    pub knobs: Vec<Knob>,
    /// The time of one trip round the ring.
    pub time: Time,
}
