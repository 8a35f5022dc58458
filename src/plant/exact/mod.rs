//! Exact answers about a plant, from one run on whole ticks with every time at its mean.
//!
//! `repetition` proves that the run repeats, and a `sequence` then gives any cycle of a node. `replay` runs the plant
//! again for the times that the analysis does not keep. `cure` looks for a change that ends a deadlock.

mod cure;
mod repetition;
mod replay;
mod sequence;

pub use replay::{CycleTimes, Recording, Schedule};
pub use sequence::Beat;

use super::engine::{Engine, Halt};
use super::figures::{Figures, Reading};
use super::item::Lot;
use super::layout::{Layout, Role};
use super::limit::Limit;
use super::observer::{Both, NoChance, Observer};
use super::refusal;
use super::tally::{Meter, Tally};
use crate::analysis::{Regime, Stop, Watch};
use crate::error::{Error, Result};
use crate::model::{Model, NodeId};
use crate::time::{Exact, Ticks, Time};
use sequence::Sequence;

/// The steps that the search for a repetition may take. With the measuring that follows, that is about a second.
pub const USUAL_STEPS: u64 = 4_000_000;
/// Measured shares that differ by less than this are taken to be equal.
const TOLERANCE_OF_MEASURING: f64 = 0.002;

#[derive(Debug)]
pub struct PlantAnalysis {
    pub model: Model,
    pub layout: Layout<Ticks>,
    /// They are exact if the plant is proved, and otherwise only what one stretch of its run gave.
    pub figures: Figures<Exact>,
    pub limit: Limit<Exact>,
    /// The stretch of the run that the figures are from. In a proved plant it is one period.
    pub window: Window,
    /// Operations that are blocked for ever, although other items still come out.
    pub stuck: Vec<NodeId>,
    first_finishes: Vec<Option<Ticks>>,
    /// For each node. It is `None` if no repetition was found.
    finishes: Option<Vec<Sequence>>,
    regimes: Vec<Option<Regime>>,
    /// The steps that the run took up to the end of the window.
    steps: u64,
}

/// The stretch of a run after the instant `from`, up to and with the instant `to`.
#[derive(Debug, Clone)]
pub struct Window {
    pub from: Ticks,
    pub to: Ticks,
    /// The items that had come out before it.
    pub output_before: u64,
    pub tally: Tally<Ticks>,
}

type Run<'a> = Engine<'a, Ticks, NoChance, Both<Meter<'a, Ticks>, Finishes>>;

impl PlantAnalysis {
    pub fn of(model: &Model, watch: &Watch) -> Result<Self> {
        Self::within(model, USUAL_STEPS, watch)
    }

    /// Looks for a repetition for about so many steps, and failing that measures for a third as many.
    pub fn within(model: &Model, most_steps: u64, watch: &Watch) -> Result<Self> {
        let layout = layout_for(model, most_steps)?;
        let analysis = Self::run(model, &layout, most_steps, watch).map_err(|halt| {
            let cure = cure::find(model, &layout, &halt, watch);
            refusal::explain(model, &layout, &halt, cure)
        })?;
        if watch.is_cancelled() {
            return Err(Stop::Cancelled.into());
        }
        Ok(analysis)
    }

    /// Like [`Self::within`], but `None` for a plant that deadlocks or puts nothing out.
    pub fn flowing(model: &Model, most_steps: u64, watch: &Watch) -> Result<Option<Self>> {
        let layout = layout_for(model, most_steps)?;
        match Self::run(model, &layout, most_steps, watch) {
            Ok(_) if watch.is_cancelled() => Err(Stop::Cancelled.into()),
            Ok(analysis) => Ok(Some(analysis)),
            Err(Halt::Deadlock(_) | Halt::NoOutput(_)) => Ok(None),
            Err(halt) => Err(refusal::explain(model, &layout, &halt, None)),
        }
    }

    fn run(
        model: &Model,
        layout: &Layout<Ticks>,
        most_steps: u64,
        watch: &Watch,
    ) -> Result<Self, Halt<Ticks>> {
        let observers = Both {
            first: Meter::new(layout),
            second: Finishes::new(layout, 2 * most_steps),
        };
        let mut run = Engine::new(layout, NoChance, observers);
        let search = repetition::search(&mut run, most_steps, watch)?;
        for queue in (0..layout.queues.len()).filter(|&queue| search.growing[queue]) {
            run.forget_ages(queue);
        }

        let mut whole_run = read_meter(&mut run).tally;
        let mut proved = None;
        if let Some(period) = search.period {
            proved = settled_period(&mut run, period, 2 * most_steps, &mut whole_run)?;
        }
        let is_proved = proved.is_some() && run.observer.second.is_complete;
        let mut window = match proved {
            Some(window) => window,
            None => measure(&mut run, most_steps, &mut whole_run, watch)?,
        };
        // A queue can be longest while the plant warms up.
        for (own, whole) in window.tally.queues.iter_mut().zip(&whole_run.queues) {
            own.longest = whole.longest;
        }

        let reading = Reading {
            layout,
            tally: &window.tally,
            growing: &search.growing,
        };
        let figures = reading.figures();
        let tolerance = if is_proved {
            0.0
        } else {
            TOLERANCE_OF_MEASURING
        };
        let mut analysis = Self {
            model: model.clone(),
            layout: layout.clone(),
            limit: Limit::of(layout, &figures, tolerance),
            figures,
            stuck: run.stuck_operations(),
            steps: run.steps(),
            first_finishes: run.observer.second.firsts,
            finishes: None,
            regimes: vec![None; layout.nodes.len()],
            window,
        };
        if is_proved {
            analysis.keep_finishes(run.observer.second.times);
        }
        Ok(analysis)
    }

    fn keep_finishes(&mut self, times: Vec<Vec<Ticks>>) {
        let mut finishes = Vec::new();
        for (node, times) in self.layout.node_ids().zip(times) {
            let sequence = self.sequence_of(node, times, self.window.tally.nodes[node].passed);
            self.regimes[node] = sequence.regime(self.layout.scale);
            finishes.push(sequence);
        }
        self.finishes = Some(finishes);
    }

    /// The endless sequence of which `times` are those up to the end of the period, with `repeating` inside it.
    fn sequence_of(&self, node: NodeId, times: Vec<Ticks>, repeating: u64) -> Sequence {
        match self.layout.nodes[node].role {
            Role::Endless { time, .. } => Sequence {
                times: vec![time],
                repeating: 1,
                rise: 0,
            },
            _ => Sequence {
                times,
                repeating: repeating as usize,
                rise: self.window.to - self.window.from,
            },
        }
    }

    pub fn is_proved(&self) -> bool {
        self.finishes.is_some()
    }

    /// The paper's `f0`. It is `None` for a node that no item passed.
    pub fn first_finish(&self, node: NodeId) -> Option<Time> {
        Some(self.layout.scale.time(self.first_finishes[node]?))
    }

    /// It is `None` unless the plant is proved, and for a node whose cycles come to an end.
    pub fn regime(&self, node: NodeId) -> Option<Regime> {
        self.regimes[node]
    }

    /// The earliest even beat that a node is never late for. It is `None` for a node whose cycles come to an end.
    pub fn even_beat(&self, node: NodeId) -> Result<Option<Beat>> {
        let Some(finishes) = &self.finishes else {
            return Err(Error::new(
                "the plant was not seen to repeat, so no even beat can be promised for it",
                "round its times and shares, or limit the queues that grow with a `buffer` or a `wip`",
            ));
        };
        let beat = finishes[node].even_beat(self.layout.scale);
        beat.map_err(self.model.blame(node))
    }
}

/// The layout of a run that may take about so many steps.
fn layout_for(model: &Model, most_steps: u64) -> Result<Layout<Ticks>> {
    let mut layout = Layout::exact(model)?;
    refusal::refuse_endless_output(model, &layout)?;
    layout.most_steps_for_an_item = most_steps;
    Ok(layout)
}

/// Reads the meter at the present instant.
fn read_meter(run: &mut Run<'_>) -> Window {
    let to = run.now();
    let tally = run.observer.first.read(to);
    Window {
        from: to - tally.span,
        to,
        output_before: run.output() - tally.output().items,
        tally,
    }
}

/// Goes on to the first period in which all that ends also began after the repetition had set in. Lead times and starts
/// repeat only from there on. It is `None` if that takes too many steps.
fn settled_period(
    run: &mut Run<'_>,
    period: Ticks,
    most_steps: u64,
    whole_run: &mut Tally<Ticks>,
) -> Result<Option<Window>, Halt<Ticks>> {
    let repeats_from = run.now();
    while run.steps() < most_steps {
        let end = run.now() + period;
        while run.now() < end {
            run.advance()?;
        }
        let window = read_meter(run);
        whole_run.add(&window.tally);
        if window
            .tally
            .oldest
            .is_none_or(|oldest| oldest > repeats_from)
        {
            return Ok(Some(window));
        }
    }
    Ok(None)
}

/// Measures a plant that was not seen to repeat, from one item that comes out to a much later one.
fn measure(
    run: &mut Run<'_>,
    most_steps: u64,
    whole_run: &mut Tally<Ticks>,
    watch: &Watch,
) -> Result<Window, Halt<Ticks>> {
    let end = run.steps() + most_steps / 3;
    loop {
        repetition::next_output(run)?;
        if run.steps() >= end || watch.is_cancelled() {
            break;
        }
    }
    let window = read_meter(run);
    whole_run.add(&window.tally);
    Ok(window)
}

/// Keeps the finishes of all nodes, for as long as there is room.
struct Finishes {
    times: Vec<Vec<Ticks>>,
    firsts: Vec<Option<Ticks>>,
    room: u64,
    is_complete: bool,
}

impl Finishes {
    fn new(layout: &Layout<Ticks>, room: u64) -> Self {
        let firsts = layout.nodes.iter().map(|node| match node.role {
            Role::Endless { time, .. } => Some(time),
            _ => None,
        });
        Self {
            times: vec![Vec::new(); layout.nodes.len()],
            firsts: firsts.collect(),
            room,
            is_complete: true,
        }
    }
}

impl Observer<Ticks> for Finishes {
    fn passed(&mut self, node: NodeId, lot: &Lot<Ticks>, _began: Ticks, now: Ticks) {
        self.firsts[node].get_or_insert(now);
        self.is_complete &= lot.count <= self.room;
        if self.is_complete {
            self.room -= lot.count;
            self.times[node].extend(std::iter::repeat_n(now, lot.count as usize));
        }
    }
}
