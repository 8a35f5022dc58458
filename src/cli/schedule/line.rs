//! The schedule of a line at its mean times, from the stepper. It needs the same memory for any number of rows.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use super::Request;
use crate::analysis::{Analysis, Watch};
use crate::cli::outcome::CommandResult;
use crate::model::NodeId;
use crate::report::schedule::{CycleTimes, Emit, Largest};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Ticks, Time};

pub(super) struct LineRows<'a> {
    pub request: &'a Request<'a>,
    pub analysis: Arc<Analysis>,
}

impl LineRows<'_> {
    pub fn write(&self, out: &mut dyn Write, watch: &Watch) -> CommandResult {
        let request = self.request;
        let computed = request.computed_cycles();
        let mut stepper = Stepper::new(Arc::clone(&self.analysis), &request.nodes, 0)?;
        let mut batch = computed.start..computed.end.min(computed.start + stepper.batch());
        stepper.run(batch.clone())?;

        let schedule = request.schedule(self.analysis.timing.scale, self.largest());
        schedule.write(out, |emit| {
            let mut previous_finishes = vec![None; request.nodes.len()];
            loop {
                self.emit_batch(&stepper, batch.clone(), &mut previous_finishes, emit)?;
                if batch.end >= computed.end {
                    return Ok(());
                }
                watch.report(batch.end - computed.start, computed.end - computed.start);
                batch = batch.end..computed.end.min(batch.end + stepper.batch());
                stepper.run(batch.clone())?;
            }
        })
    }

    /// Emits the rows of the batch that the stepper has just run.
    fn emit_batch(
        &self,
        stepper: &Stepper,
        batch: Range<Cycle>,
        previous_finishes: &mut [Option<Ticks>],
        emit: Emit,
    ) -> io::Result<()> {
        for (offset, cycle) in batch.clone().enumerate() {
            for (position, &node) in self.request.nodes.iter().enumerate() {
                let finish = stepper.finishes(position, batch.clone())[offset];
                let interval = previous_finishes[position].map(|previous| finish - previous);
                previous_finishes[position] = Some(finish);
                if cycle < self.request.cycles.start {
                    continue;
                }
                let (start, leave) = match stepper.starts_and_leaves(position) {
                    Some([starts, leaves]) => (starts[offset], leaves[offset]),
                    None => (finish - self.analysis.timing.duration(node, cycle), finish),
                };
                emit(&CycleTimes {
                    node,
                    cycle,
                    start,
                    finish,
                    interval,
                    leave: Some(leave),
                })?;
            }
        }
        Ok(())
    }

    fn largest(&self) -> Largest {
        let mut largest = Largest::up_to(self.request.last_cycle());
        for &node in &self.request.nodes {
            let finish = self
                .about_when_finished(node, largest.cycle)
                .unwrap_or_default();
            // No interval of a period is longer than the whole period.
            let interval = match self.analysis.regime(node) {
                Some(regime) => regime.rise,
                None => self.analysis.rates.interval(node),
            };
            largest.include(finish, interval);
        }
        largest
    }

    fn about_when_finished(&self, node: NodeId, cycle: Cycle) -> Option<Time> {
        match self.analysis.finish(node, cycle) {
            Some(ticks) => Some(self.analysis.timing.scale.time(ticks.ok()?)),
            None => self
                .analysis
                .rates
                .interval(node)
                .times(Exact::whole(cycle + 1))
                .ok(),
        }
    }
}
