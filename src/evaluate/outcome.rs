//! The headline figures of a model, in one form whichever engine found them.

use super::Figure;
use crate::time::{Cycle, Time};

#[derive(Debug, Clone)]
pub struct Outcome {
    /// The mean time between two items of output.
    pub interval: Figure,
    /// When the first item comes out, at the mean times.
    pub f0: Time,
    /// The first stationary cycle of the final node, at the mean times. `None` where it is not known.
    pub ks: Option<Cycle>,
    /// The work in progress of the source whose items take longest. `None` where all sources' items pile up.
    pub wip: Option<Figure>,
    /// The lead time of that source.
    pub lead_time: Option<Figure>,
    /// The names of what holds the output.
    pub bottlenecks: Vec<String>,
    /// Whether a plant makes all that arrives, so that no change in it can raise its output.
    pub is_set_by_arrivals: bool,
    /// Whether the time limit or an interrupt left the figures less precise than was asked.
    pub is_cut_short: bool,
}
