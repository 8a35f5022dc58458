//! One node as a simulation needs it.

use super::draws::Clocks;
use crate::model::{Inlet, NodeId, Pace, Staircase};

pub(super) struct Station {
    pub clocks: Clocks,
    pub pace: Option<Pace<f64>>,
    pub cap: Option<(NodeId, Staircase)>,
    pub ahead: Vec<Inlet>,
    /// The position of its first input among all queues.
    pub first_queue: usize,
    /// Whether its cycles finish in their order, as with fixed times they do.
    pub keeps_order: bool,
}
