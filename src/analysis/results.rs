//! What an analysis proves.

use super::budget::Stop;
use crate::model::{Inlet, Model, NodeId};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};

/// For each node and each edge.
#[derive(Debug, Default)]
pub struct Facts {
    pub first_finishes: Vec<Ticks>,
    pub regimes: Vec<Option<Regime>>,
    pub queues: Vec<Queue>,
    pub gaps: Vec<(NodeId, Stop)>,
}

/// The paper's five-tuple without `f0`: from cycle `ks` on, `f(k + period) = f(k) + rise`.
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
        [["00", "01"], ["10", "11"]][usize::from(self.ks > 0)][usize::from(self.period > 1)]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Queue {
    pub from: NodeId,
    pub inlet: Inlet,
    pub peak: Peak,
    /// Items gained for each unit of time in the long run; `None` where endlessly many arrive at once.
    pub growth: Option<Exact>,
}

impl Queue {
    /// `spacing` is the mean time between two arrivals, and that between two departures.
    pub(super) fn of(
        model: &Model,
        inlet: Inlet,
        spacing: (Time, Time),
        peak: impl FnOnce() -> Peak,
    ) -> Result<Self, Overflow> {
        let (from, (arrivals, departures)) = (model.producer(inlet), spacing);
        let (peak, growth) = match (arrivals < departures, model.buffer(inlet)) {
            (true, Some(buffer)) => (Peak::Items(buffer.into()), Some(Exact::ZERO)),
            (true, None) => (
                Peak::Unbounded,
                (!arrivals.is_zero())
                    .then(|| {
                        Exact::ONE
                            .over(arrivals)?
                            .minus(Exact::ONE.over(departures)?)
                    })
                    .transpose()?,
            ),
            (false, _) => {
                let peak = peak();
                (peak, (peak != Peak::Unbounded).then_some(Exact::ZERO))
            }
        };
        Ok(Self {
            from,
            inlet,
            peak,
            growth,
        })
    }
}

/// The most items that ever wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Peak {
    Items(Cycle),
    Unbounded,
    /// Finding it needs a period too long to hold.
    Unknown,
}

impl Peak {
    pub fn items(self) -> Option<Cycle> {
        if let Self::Items(items) = self {
            Some(items)
        } else {
            None
        }
    }

    /// The room that these queues need together.
    pub fn of_all(queues: &[Queue]) -> Self {
        queues
            .iter()
            .fold(Self::Items(0), |room, queue| room.plus(queue.peak))
    }

    /// The room for two queues together.
    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Items(a), Self::Items(b)) => a.checked_add(b).map_or(Self::Unknown, Self::Items),
            (Self::Unbounded, _) | (_, Self::Unbounded) => Self::Unbounded,
            _ => Self::Unknown,
        }
    }
}

/// Nodes that wait for each other in a circle.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ring {
    /// In the order of the flow of items, each once.
    pub nodes: Vec<NodeId>,
    /// What it passes through. Unless one of these is raised, the ring stays at least as slow.
    pub knobs: Vec<Knob>,
    /// How long it takes to go round.
    pub time: Time,
}

/// A count that a designer can raise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Knob {
    Buffer(Inlet),
    Stock(Inlet),
    Cap(NodeId),
    Machines(NodeId),
}

impl Knob {
    pub fn node(self) -> NodeId {
        match self {
            Self::Buffer(inlet) | Self::Stock(inlet) => inlet.node,
            Self::Cap(node) | Self::Machines(node) => node,
        }
    }

    pub fn get(self, model: &Model) -> u32 {
        match self {
            Self::Buffer(inlet) => model.buffer(inlet).unwrap_or(u32::MAX),
            Self::Stock(inlet) => model.stock(inlet),
            Self::Cap(node) => model.cap(node).map_or(u32::MAX, |(_, limit)| limit),
            Self::Machines(node) => model.rule(node).kind.machines(),
        }
    }

    /// A buffer grows with the stock that it must hold.
    pub fn set(self, model: &mut Model, count: u32) {
        model.change(self.node(), |behaviour| match self {
            Self::Buffer(inlet) => {
                behaviour.with_places(inlet.position, |places| places.buffer = Some(count))
            }
            Self::Stock(inlet) => behaviour.with_places(inlet.position, |places| {
                (places.stock, places.buffer) =
                    (count, places.buffer.map(|buffer| buffer.max(count)));
            }),
            Self::Cap(_) => {
                behaviour.with_flow(|flow| flow.cap.iter_mut().for_each(|cap| cap.limit = count))
            }
            Self::Machines(_) => behaviour.with_machines(count),
        });
    }

    pub fn with(self, model: &Model, count: u32) -> Model {
        let mut changed = model.clone();
        self.set(&mut changed, count);
        changed
    }

    /// "a buffer of 2 in front of mill", where `name` shows a node.
    pub fn describe(self, model: &Model, count: u32, name: impl Fn(NodeId) -> String) -> String {
        let place = |inlet: Inlet| {
            let source = (model.inputs(inlet.node).len() > 1)
                .then(|| format!(" from {}", name(model.producer(inlet))));
            format!(
                "{} in front of {}",
                source.unwrap_or_default(),
                name(inlet.node)
            )
        };
        match self {
            Self::Buffer(inlet) => format!("a buffer of {count}{}", place(inlet)),
            Self::Stock(inlet) => format!("a stock of {count}{}", place(inlet)),
            Self::Cap(node) => format!("a `wip` of {count} at {}", name(node)),
            Self::Machines(node) => format!(
                "{} at {}",
                crate::text::counted(count, "machine"),
                name(node)
            ),
        }
    }
}
