//! Seeded property tests, which compare independent parts of the program on random lines.
//!
//! `lines` makes the random lines, and `refusals` checks each one that the program turns down. The analysis is compared
//! with the stepper in `closed_form`, `coupled` and `queues`. The other files test the part of the program that they
//! are named for.

mod closed_form;
mod coupled;
mod design;
mod files;
pub mod lines;
mod plant;
mod plant_keys;
mod plants;
mod queues;
mod refusals;
mod rows;
mod searches;
mod simulation;
mod tables;

use std::ops::Range;
use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::analysis::Analysis;
use crate::model::{Model, Moment, NodeId};
use crate::stepper::Stepper;
use crate::time::{Cycle, Ticks};

const MOMENTS: [Moment; 3] = [Moment::Start, Moment::Finish, Moment::Leave];

/// The same cases on every run. `PROPERTY_EFFORT=100` runs a hundred times as many.
pub fn seeded(cases: u32) -> Config {
    let effort = match std::env::var("PROPERTY_EFFORT") {
        Ok(effort) => effort.parse().expect("PROPERTY_EFFORT is a whole number"),
        Err(_) => 1,
    };
    let usual = Config::default();
    Config {
        cases: cases * effort,
        // A test fails if it turns down too many cases, and that limit grows with their number.
        max_global_rejects: usual.max_global_rejects * effort,
        max_local_rejects: usual.max_local_rejects.saturating_mul(effort),
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..usual
    }
}

fn analysed(model: &Model) -> Arc<Analysis> {
    Arc::new(Analysis::of(model).unwrap())
}

/// The times of one moment of a node, as the analysis gives them.
fn proved(analysis: &Analysis, node: NodeId, moment: Moment, cycles: Range<Cycle>) -> Vec<Ticks> {
    cycles
        .map(|cycle| analysis.time_of(node, moment, cycle).unwrap().unwrap())
        .collect()
}

/// The first finishes of a node, from the recurrences alone.
fn stepped(analysis: &Arc<Analysis>, node: NodeId, cycles: Cycle) -> Vec<Ticks> {
    let [_starts, finishes, _leaves] = stepped_times(analysis, node, cycles);
    finishes
}

/// The first times of a node for each of the [`MOMENTS`], from the recurrences alone.
fn stepped_times(analysis: &Arc<Analysis>, node: NodeId, cycles: Cycle) -> [Vec<Ticks>; 3] {
    let mut stepper = Stepper::literal(Arc::clone(analysis), &[node]).unwrap();
    let mut starts = Vec::new();
    let mut finishes = Vec::new();
    let mut leaves = Vec::new();
    let mut next = 0;
    while next < cycles {
        // The batches have uneven lengths, so that their edges fall everywhere.
        let batch = next..cycles.min(next + 1 + next % 37);
        next = batch.end;
        stepper.run(batch.clone()).unwrap();
        let finished = stepper.finishes(0, batch.clone());
        finishes.extend_from_slice(finished);
        if let Some([started, left]) = stepper.starts_and_leaves(0) {
            starts.extend_from_slice(started);
            leaves.extend_from_slice(left);
        } else {
            for (cycle, &finish) in batch.zip(finished) {
                starts.push(finish - analysis.timing.duration(node, cycle));
                leaves.push(finish);
            }
        }
    }
    [starts, finishes, leaves]
}

/// Steps the final node through `cycles` one at a time, and asserts that the stepper holds no more memory at the end
/// than after the first `warm_up` of them.
fn assert_memory_is_flat(model: &Model, warm_up: Cycle, cycles: Cycle) {
    let mut stepper = Stepper::literal(analysed(model), &[model.final_node()]).unwrap();
    for cycle in 0..warm_up {
        stepper.run(cycle..cycle + 1).unwrap();
    }
    let after_warm_up = stepper.capacity();
    for cycle in warm_up..cycles {
        stepper.run(cycle..cycle + 1).unwrap();
    }
    assert_eq!(stepper.capacity(), after_warm_up);
}

/// Makes one stepper run `batch` cycles from each of the `stops` in turn, and compares all finishes with the analysis.
fn assert_jumps_change_no_finish(model: &Model, history: Cycle, stops: &[Cycle], batch: Cycle) {
    let analysis = analysed(model);
    let nodes: Vec<NodeId> = model.nodes().collect();
    let mut stepper = Stepper::new(Arc::clone(&analysis), &nodes, history).unwrap();
    for &stop in stops {
        let cycles = stop..stop + batch;
        stepper.run(cycles.clone()).unwrap();
        for &node in &nodes {
            assert_eq!(
                stepper.finishes(node.index(), cycles.clone()),
                proved(&analysis, node, Moment::Finish, cycles.clone()),
                "{} from cycle {stop}",
                model.name(node)
            );
        }
    }
}
