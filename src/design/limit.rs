//! What holds a line's output at its mean times, as the exact methods need to know it.

use crate::analysis::{Liveness, Rates};
use crate::error::Result;
use crate::model::{Model, NodeId};
use crate::time::{Exact, Time};

/// `None` where the line deadlocks.
pub fn rates_unless_deadlocked(model: &Model) -> Result<Option<Rates>> {
    match Liveness::of(model)? {
        Liveness::Flowing(rates) => Ok(Some(*rates)),
        _ => Ok(None),
    }
}

/// `None` where the line deadlocks.
pub fn interval_unless_deadlocked(model: &Model) -> Result<Option<Time>> {
    Ok(rates_unless_deadlocked(model)?.map(|rates| rates.output_interval()))
}

/// Whether the output needs all of an operation's capacity.
pub fn is_fully_loaded(rates: &Rates, node: NodeId) -> bool {
    rates.load(node) == Some(Exact::ONE)
}

/// The operations that would each hold the output to its interval even if they stood alone.
pub fn fully_loaded_operations(rates: &Rates) -> Vec<NodeId> {
    let operations = rates.limit.operations.iter().copied();
    operations
        .filter(|&node| is_fully_loaded(rates, node))
        .collect()
}
