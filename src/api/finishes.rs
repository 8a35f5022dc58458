//! The endless finish times of one node.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::analysis::Watch;
use crate::error::Result;
use crate::evaluate::MeanTimeAnalysis;
use crate::model::NodeId;
use crate::plant::Schedule;
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Ticks};

pub struct Finishes {
    source: Source,
    scale: Scale,
    /// The first cycle that is not in `ready` yet. `None` after an error, or after the node's last cycle.
    next_cycle: Option<Cycle>,
    ready: VecDeque<Ticks>,
}

enum Source {
    Line(Box<Stepper>),
    Plant(Schedule),
}

impl Finishes {
    /// A plant must be proved.
    pub fn new(analysis: &MeanTimeAnalysis, node: NodeId, from: Cycle) -> Result<Self> {
        let (source, scale) = match analysis {
            MeanTimeAnalysis::Line(line) => {
                let stepper = Stepper::new(Arc::clone(line), &[node], 0)?;
                (Source::Line(Box::new(stepper)), line.timing.scale)
            }
            MeanTimeAnalysis::Plant(plant) => {
                let schedule = plant.schedule(&[node], from..from + 1, &Watch::default())?;
                (Source::Plant(schedule), plant.layout.scale)
            }
        };
        Ok(Self {
            source,
            scale,
            next_cycle: Some(from),
            ready: VecDeque::new(),
        })
    }

    /// Makes some finishes ready, from cycle `start` on.
    fn refill(&mut self, start: Cycle) -> Result<()> {
        match &mut self.source {
            Source::Line(stepper) => {
                let cycles = start..start + stepper.batch();
                stepper.run(cycles.clone())?;
                self.ready.extend(stepper.finishes(0, cycles));
            }
            Source::Plant(schedule) => self
                .ready
                .extend(schedule.cycle(0, start)?.map(|cycle| cycle.finish)),
        }
        if !self.ready.is_empty() {
            self.next_cycle = Some(start + self.ready.len() as Cycle);
        }
        Ok(())
    }
}

impl Iterator for Finishes {
    type Item = Result<Exact>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty() {
            let start = self.next_cycle.take()?;
            if let Err(error) = self.refill(start) {
                return Some(Err(error));
            }
        }
        let ticks = self.ready.pop_front()?;
        Some(Ok(self.scale.time(ticks)))
    }
}
