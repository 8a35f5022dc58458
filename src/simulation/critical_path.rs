//! Follows the critical path of a run on the event engine: from the latest output back through each event to the
//! earlier event that set it off.

use std::collections::VecDeque;

use crate::model::NodeId;
use crate::plant::{Event, Job, JobId, Lot, Observer};

/// The path through the newest steps may still change with later outputs, so so many are counted only the next time.
const STEPS_HELD_BACK: usize = 1 << 12;

pub struct CriticalPath {
    final_node: NodeId,
    /// The steps that are not yet counted. They are numbered from the start of the run.
    steps: VecDeque<Step>,
    first_number: u64,
    /// The step whose end is happening now, and the one that ended with the latest output.
    happening: Option<u64>,
    of_output: Option<u64>,
    /// For each job its running step, and for each node the last that ended.
    of_jobs: Vec<Running>,
    of_nodes: Vec<Option<Ended>>,
    /// For each node, its part of the path.
    lengths: Vec<f64>,
}

/// A stage of a job, or a wait for a pace.
#[derive(Clone, Copy)]
struct Step {
    node: NodeId,
    /// How many steps earlier its cause is, or 0 if it has none.
    steps_to_cause: u32,
    length: f64,
}

#[derive(Clone, Copy)]
struct Running {
    step: u64,
    node: NodeId,
}

#[derive(Clone, Copy)]
struct Ended {
    step: u64,
    time: f64,
}

impl CriticalPath {
    pub fn new(node_count: usize, final_node: NodeId) -> Self {
        Self {
            final_node,
            steps: VecDeque::new(),
            first_number: 0,
            happening: None,
            of_output: None,
            of_jobs: Vec::new(),
            of_nodes: vec![None; node_count],
            lengths: vec![0.0; node_count],
        }
    }

    /// Each node's part of the path since this was last asked.
    pub fn take_lengths(&mut self) -> Vec<f64> {
        let steps_in_all = self.first_number as usize + self.steps.len();
        self.count_older_steps(STEPS_HELD_BACK.min(steps_in_all / 4));
        let none = vec![0.0; self.lengths.len()];
        std::mem::replace(&mut self.lengths, none)
    }

    fn count_older_steps(&mut self, held_back: usize) {
        let counted = self.steps.len().saturating_sub(held_back);
        let mut position = self
            .of_output
            .and_then(|number| number.checked_sub(self.first_number));
        while let Some(at) = position {
            let step = self.steps[at as usize];
            if (at as usize) < counted {
                self.lengths[step.node] += step.length;
            }
            if step.steps_to_cause == 0 {
                break;
            }
            position = at.checked_sub(step.steps_to_cause.into());
        }
        self.steps.drain(..counted);
        self.first_number += counted as u64;
    }

    fn add_step(&mut self, node: NodeId, cause: Option<u64>, length: f64) -> u64 {
        if self.steps.len() == 2 * STEPS_HELD_BACK {
            self.count_older_steps(STEPS_HELD_BACK);
        }
        let number = self.first_number + self.steps.len() as u64;
        let steps_to_cause = cause.and_then(|cause| u32::try_from(number - cause).ok());
        self.steps.push_back(Step {
            node,
            steps_to_cause: steps_to_cause.unwrap_or(0),
            length,
        });
        number
    }
}

impl Observer<f64> for CriticalPath {
    fn event(&mut self, event: Event, now: f64) {
        self.happening = match event {
            Event::StageEnds(job) => {
                let Running { step, node } = self.of_jobs[job];
                self.of_nodes[node] = Some(Ended { step, time: now });
                Some(step)
            }
            // The time that a node waits for its pace is its own, and leads back to what it did last.
            Event::Alarm(node) => {
                let last = self.of_nodes[node];
                let waited = now - last.map_or(0.0, |last| last.time);
                let step = self.add_step(node, last.map(|last| last.step), waited);
                self.of_nodes[node] = Some(Ended { step, time: now });
                Some(step)
            }
            Event::ShiftChange | Event::SupplyOpens(_) => None,
        };
    }

    fn stage_runs(&mut self, id: JobId, job: &Job<f64>, now: f64) {
        let node = job.node;
        // Work that begins with a shift leads back to what the node did last.
        let cause = self.happening.or(self.of_nodes[node].map(|last| last.step));
        let step = self.add_step(node, cause, job.time_left(now));
        let running = Running { step, node };
        if self.of_jobs.len() <= id {
            self.of_jobs.resize(id + 1, running);
        }
        self.of_jobs[id] = running;
    }

    fn passed(&mut self, node: NodeId, _lot: &Lot<f64>, _began: f64, _now: f64) {
        if node == self.final_node && self.happening.is_some() {
            self.of_output = self.happening;
        }
    }
}
