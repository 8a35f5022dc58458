//! One run of a plan, by the quickest engine that can take it. The statistics reach the engines only through here.

use super::draws::Stream;
use super::events::{Events, Witness};
use super::lockstep::Lockstep;
use super::plan::Plan;
use super::tally::Tally;
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::{Model, Moment, NodeId};

/// A run looks at its watch after so much work, which takes some milliseconds. So a short run always gives its
/// answer, even when the time is up before it begins.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;

pub struct Run<'a> {
    plan: &'a Plan,
    engine: Engine<'a>,
}

enum Engine<'a> {
    Lockstep(Lockstep<'a>),
    Events(Box<Events<'a>>),
}

impl<'a> Run<'a> {
    pub fn new(plan: &'a Plan, stream: Stream) -> Self {
        match &plan.lockstep {
            Some(layout) => Self {
                plan,
                engine: Engine::Lockstep(Lockstep::new(plan, layout, stream)),
            },
            None => Self::by_events(plan, stream),
        }
    }

    /// A run by the general engine, even where a quicker one would do.
    pub fn by_events(plan: &'a Plan, stream: Stream) -> Self {
        let events = Events::new(plan, (stream.seed, stream.run));
        Self {
            plan,
            engine: Engine::Events(Box::new(events)),
        }
    }

    #[cfg(test)]
    pub fn is_in_lockstep(&self) -> bool {
        matches!(self.engine, Engine::Lockstep(_))
    }

    /// Runs until the final node has finished so many more cycles, and returns the time of that in ticks.
    /// `None` if the watch stopped it on the way; neither the run nor the tally is of any use then.
    pub fn advance(
        &mut self,
        cycles: u64,
        mut tally: Option<&mut Tally>,
        watch: &Watch,
    ) -> Result<Option<f64>> {
        match &mut self.engine {
            Engine::Lockstep(run) => {
                let cycles_between_checks =
                    (WORK_BETWEEN_CHECKS as f64 / self.plan.work()) as u64 + 1;
                let mut left = cycles;
                loop {
                    let now = left.min(cycles_between_checks);
                    let time = run.advance(now as usize, tally.as_deref_mut());
                    left -= now;
                    if left == 0 {
                        return Ok(Some(time));
                    }
                    if watch.should_stop() {
                        return Ok(None);
                    }
                }
            }
            Engine::Events(run) => {
                let mut check = StopCheck::new(watch);
                let time = run.advance(cycles as i64, tally, &mut check)?;
                Ok(check.unless_stopped(time))
            }
        }
    }
}

/// How many items one run from an empty start has finished by a time in ticks. `None` if the watch stopped it.
pub fn output_by(plan: &Plan, stream: Stream, deadline: f64, watch: &Watch) -> Result<Option<u64>> {
    let mut counter = OutputCounter {
        final_node: plan.model.final_node(),
        deadline,
        finished: 0,
        check: StopCheck::new(watch),
    };
    let mut run = Events::new(plan, (stream.seed, stream.run));
    run.run_until(&mut counter, |run, _| run.now > deadline)?;
    Ok(counter.check.unless_stopped(counter.finished))
}

/// The mean interval of one run after a short warm-up, with no statistics. `None` if the watch stopped it.
///
/// Lines that differ a little get the same draws from the same `stream`, so comparing them is sharp.
pub fn quick_interval(
    model: &Model,
    cycles: u64,
    stream: Stream,
    watch: &Watch,
) -> Result<Option<f64>> {
    let plan = Plan::of(model)?;
    let mut run = Run::new(&plan, stream);
    let Some(warm) = run.advance(cycles / 10 + 1, None, watch)? else {
        return Ok(None);
    };
    let end = run.advance(cycles, None, watch)?;
    Ok(end.map(|end| plan.time(end - warm) / cycles as f64))
}

/// Stops a run by events when its watch says so. It counts events and not items, since one item can take any
/// number of events.
struct StopCheck<'a> {
    watch: &'a Watch,
    work_since_check: u64,
    has_stopped: bool,
}

impl<'a> StopCheck<'a> {
    fn new(watch: &'a Watch) -> Self {
        Self {
            watch,
            work_since_check: 0,
            has_stopped: false,
        }
    }

    fn unless_stopped<T>(&self, result: T) -> Option<T> {
        if self.has_stopped { None } else { Some(result) }
    }
}

impl Witness for StopCheck<'_> {
    fn fails(&mut self, _node: NodeId, _from: f64, _to: f64) {
        self.work_since_check += 1;
    }

    #[inline]
    fn stops_run(&mut self) -> bool {
        self.work_since_check += 1;
        if self.work_since_check >= WORK_BETWEEN_CHECKS {
            self.work_since_check = 0;
            self.has_stopped = self.watch.should_stop();
        }
        self.has_stopped
    }
}

/// Counts the finishes of the final node up to a deadline.
struct OutputCounter<'a> {
    final_node: NodeId,
    deadline: f64,
    finished: u64,
    check: StopCheck<'a>,
}

impl Witness for OutputCounter<'_> {
    fn counts(&mut self, node: NodeId, moment: Moment, count: i64, now: f64) {
        if node == self.final_node && moment == Moment::Finish && now <= self.deadline {
            self.finished = count as u64;
        }
    }

    fn fails(&mut self, node: NodeId, from: f64, to: f64) {
        self.check.fails(node, from, to);
    }

    fn stops_run(&mut self) -> bool {
        self.check.stops_run()
    }
}
