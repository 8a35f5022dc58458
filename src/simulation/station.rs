//! One node as a simulation needs it.

use super::draws::Clocks;
use crate::model::{Inlet, NodeId, Pace, Staircase};

pub(super) struct Station {
    pub clocks: Clocks,
    pub pace: Option<Pace<f64>>,
    /// For a `wip` cap: the node whose finishes lift it, and which of those finishes each cycle waits for.
    pub cap: Option<(NodeId, Staircase)>,
    /// The limited buffers that this node fills, any of which can block it.
    pub ahead: Vec<Inlet>,
    /// The position of its first input among all queues of the model.
    pub first_queue: usize,
    /// Whether its cycles finish in the order in which they started. With random times on several machines,
    /// a short cycle overtakes a long one.
    pub keeps_order: bool,
}
