//! When a whole model has settled. A node upstream may do so long after the final node has.

use super::solution::Solution;
use crate::limits;
use crate::model::{Model, NodeId};
use crate::time::Cycle;

/// The first cycle of the final node by which every node is stationary. Nodes whose period is not known are left
/// out. It is `None` if the final node is one of those.
pub fn settling_cycle(solution: &dyn Solution) -> Option<Cycle> {
    let model = solution.model();
    let own = solution.regime(model.final_node())?.ks;
    let of_all = if model.is_plant() {
        by_time(solution)
    } else {
        by_needs(solution, own)
    };
    Some(of_all.map_or(own, |cycle| cycle.max(own)))
}

/// In a plant, a step shows every node as it is when the final node finishes.
fn by_time(solution: &dyn Solution) -> Option<Cycle> {
    let model = solution.model();
    let regimes = model.nodes().filter_map(|node| solution.regime(node));
    let with_transient = regimes.filter(|regime| regime.ks > 0);
    let time = with_transient.map(|regime| regime.fs).max()?;
    let finished = solution.finished_by(model.final_node(), time)?;
    if solution.finish(model.final_node(), finished - 1) == Some(time) {
        Some(finished - 1)
    } else {
        Some(finished)
    }
}

/// On a line, a step shows every node at the last cycle that the final node has needed of it.
fn by_needs(solution: &dyn Solution, own: Cycle) -> Option<Cycle> {
    let model = solution.model();
    let mut transients = Vec::new();
    for node in model.nodes() {
        if let Some(regime) = solution.regime(node)
            && regime.ks > 0
        {
            transients.push((node, regime.ks));
        }
    }

    // Doubles the cycle until all have settled, and then bisects.
    let mut too_early = own - 1;
    let mut late_enough = own;
    while !have_settled(model, &transients, late_enough) {
        if late_enough > limits::CYCLE {
            return None;
        }
        too_early = late_enough;
        late_enough = 2 * late_enough + 1;
    }
    while too_early + 1 < late_enough {
        let middle = too_early.midpoint(late_enough);
        if have_settled(model, &transients, middle) {
            late_enough = middle;
        } else {
            too_early = middle;
        }
    }
    Some(late_enough)
}

/// Whether this cycle of the final node needs the first stationary cycle of each of these nodes.
fn have_settled(model: &Model, transients: &[(NodeId, Cycle)], cycle: Cycle) -> bool {
    let mut wanted = vec![0; model.node_count()];
    wanted[model.final_node()] = cycle + 1;
    let done = model.with_needs(wanted);
    transients.iter().all(|&(node, ks)| done[node] > ks)
}
