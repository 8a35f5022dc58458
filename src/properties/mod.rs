//! Seeded property tests that hold the parts against each other on random lines.

mod closed_form;
mod coupled;
mod design;
mod files;
pub mod lines;
mod plant;
mod plant_keys;
mod plants;
mod queues;
mod searches;
mod simulation;
mod tables;

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::analysis::Analysis;
use crate::model::{Model, NodeId};
use crate::stepper::Stepper;
use crate::time::{Cycle, Ticks};

/// The same cases on every run. `PROPERTY_EFFORT=100` runs a hundred times as many.
pub fn seeded(cases: u32) -> Config {
    let effort = std::env::var("PROPERTY_EFFORT")
        .ok()
        .and_then(|effort| effort.parse().ok())
        .unwrap_or(1);
    Config {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..Config::default()
    }
}

fn analysed(model: &Model) -> Arc<Analysis> {
    Arc::new(Analysis::of(model).unwrap())
}

/// The first finishes of a node by the recurrences alone.
fn stepped(analysis: &Arc<Analysis>, node: NodeId, cycles: Cycle) -> Vec<Ticks> {
    let [_, finishes, _] = stepped_times(analysis, node, cycles);
    finishes
}

/// Its starts, finishes and leavings.
fn stepped_times(analysis: &Arc<Analysis>, node: NodeId, cycles: Cycle) -> [Vec<Ticks>; 3] {
    let mut stepper = Stepper::literal(Arc::clone(analysis), &[node]).unwrap();
    let [mut starts, mut finishes, mut leaves] = [const { Vec::new() }; 3];
    while (finishes.len() as Cycle) < cycles {
        let next = finishes.len() as Cycle;
        // Uneven batches, so that their edges fall everywhere.
        let batch = next..cycles.min(next + 1 + next % 37);
        stepper.run(batch.clone()).unwrap();
        let own = stepper.finishes(0, batch.clone());
        let started: Vec<Ticks> = batch
            .zip(own)
            .map(|(cycle, finish)| finish - analysis.timing.duration(node, cycle))
            .collect();
        let [started, left] = stepper.starts_and_leaves(0).unwrap_or([&started, own]);
        starts.extend_from_slice(started);
        finishes.extend_from_slice(own);
        leaves.extend_from_slice(left);
    }
    [starts, finishes, leaves]
}
