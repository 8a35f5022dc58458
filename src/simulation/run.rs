//! One run of a plan, by the quickest engine that can take it. The statistics reach the engines only through here.

use super::draws::Stream;
use super::gauges::{self, Gauges};
use super::lockstep::Lockstep;
use super::plan::{Plan, RandomEngine};
use super::tally::Tally;
use crate::analysis::Watch;
use crate::error::Result;
use crate::model::Model;
use crate::plant::{Observer, refuse_endless_output};

/// A run looks at its watch after so much work, which takes some milliseconds. So a short run always gives its
/// answer, even when the time is up before it begins.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;

pub struct Run<'a> {
    plan: &'a Plan,
    engine: Engine<'a>,
}

enum Engine<'a> {
    Lockstep(Lockstep<'a>),
    Events {
        engine: Box<RandomEngine<'a, Gauges<'a>>>,
        /// The items that were asked for so far. A batch can bring more.
        wanted: u64,
    },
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
        let engine = Box::new(plan.engine(stream, gauges::gauges(plan)));
        Self {
            plan,
            engine: Engine::Events { engine, wanted: 0 },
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
            Engine::Events { engine, wanted } => {
                *wanted += cycles;
                if !run_until(self.plan, engine, watch, |engine| {
                    engine.output() >= *wanted
                })? {
                    return Ok(None);
                }
                let now = engine.now();
                if let Some(tally) = tally {
                    gauges::read(&mut engine.observer, now, tally);
                }
                Ok(Some(now))
            }
        }
    }
}

/// Advances the engine until `is_done`. Returns false if the watch stopped it first.
///
/// It counts steps and not items, since one item can take any number of steps.
pub fn run_until<'a, O: Observer<f64>>(
    plan: &Plan,
    engine: &mut RandomEngine<'a, O>,
    watch: &Watch,
    is_done: impl Fn(&RandomEngine<'a, O>) -> bool,
) -> Result<bool> {
    let mut next_check = engine.steps() + WORK_BETWEEN_CHECKS;
    while !is_done(engine) {
        while !engine
            .advance_until_step(next_check)
            .map_err(|halt| plan.explain(&halt))?
        {
            if watch.should_stop() {
                return Ok(false);
            }
            next_check = engine.steps() + WORK_BETWEEN_CHECKS;
        }
    }
    Ok(true)
}

/// How many items one run from an empty start has finished by a time in ticks. `None` if the watch stopped it.
pub fn output_by(plan: &Plan, stream: Stream, deadline: f64, watch: &Watch) -> Result<Option<u64>> {
    refuse_endless_output(&plan.model, &plan.layout)?;
    let mut engine = plan.engine(stream, ());
    let is_past_deadline =
        |engine: &RandomEngine<()>| engine.next_time().is_some_and(|next| next > deadline);
    if run_until(plan, &mut engine, watch, is_past_deadline)? {
        Ok(Some(engine.output()))
    } else {
        Ok(None)
    }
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

/// The means of one run.
#[derive(Debug, Clone, Copy)]
pub struct QuickFigures {
    pub interval: f64,
    /// That of a plant's good items. It is `None` for a line, and behind an endless supply.
    pub lead_time: Option<f64>,
}

/// Like [`quick_interval`], but it also adds up the lead times, which takes longer on a line.
pub fn quick_figures(
    model: &Model,
    cycles: u64,
    stream: Stream,
    watch: &Watch,
) -> Result<Option<QuickFigures>> {
    let plan = Plan::of(model)?;
    let mut run = Run::new(&plan, stream);
    let Some(warm) = run.advance(cycles / 10 + 1, Some(&mut Tally::new(&plan)), watch)? else {
        return Ok(None);
    };
    let mut tally = Tally::new(&plan);
    let Some(end) = run.advance(cycles, Some(&mut tally), watch)? else {
        return Ok(None);
    };
    let output = tally.plant.map(|plant| plant.times.output());
    let with_ages = output.filter(|output| output.items > 0 && output.without_age == 0);
    Ok(Some(QuickFigures {
        interval: plan.time(end - warm) / cycles as f64,
        lead_time: with_ages.map(|output| plan.time(output.lead_times) / output.items as f64),
    }))
}
