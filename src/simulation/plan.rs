//! A model as a simulation needs it. Its times are floats that count ticks, so fixed times still add up exactly.

use super::draws::{RandomStreams, Stream, Variate};
use super::lockstep;
use crate::error::{Error, Result};
use crate::model::{Coupling, Model, NodeId};
use crate::plant::{self, Duration, Engine, Halt, Layout, Observer};
use crate::time::{Exact, Scale};

/// A run of a plan on the event engine.
pub type RandomEngine<'a, O> = Engine<'a, f64, RandomStreams<'a>, O>;

pub struct Plan {
    pub model: Model,
    pub scale: Scale,
    pub layout: Layout<f64>,
    /// One for each stream of the layout.
    variates: Vec<Variate>,
    /// For each node, how many of its cycles one item of output needs. For a plant it is only a rough guide.
    pub(super) demands: Vec<Exact>,
    /// `None` where a run must go from event to event.
    pub(super) lockstep: Option<lockstep::Layout>,
    work: f64,
}

impl Plan {
    /// A line must not deadlock.
    pub fn of(model: &Model) -> Result<Self> {
        let layout = Layout::random(model)?;
        let ticks_per_unit = layout.scale.ticks_per_unit() as f64;
        let variates = layout
            .streams
            .iter()
            .map(|stream| Variate::of_stream(stream, ticks_per_unit));
        let variates: Vec<Variate> = variates.collect();

        let mut lockstep = None;
        let demands = if model.is_plant() {
            let output = layout.nodes[layout.final_node].worth;
            let worths = layout.nodes.iter().map(|node| node.worth);
            worths
                .map(|worth| Exact::fraction(output.into(), worth.into()))
                .collect()
        } else {
            let stations = lockstep::stations(model, &layout, &variates);
            lockstep = stations.and_then(|stations| lockstep::Layout::of(model, stations));
            Coupling::of(model)?.demands
        };
        let mut plan = Self {
            model: model.clone(),
            scale: layout.scale,
            layout,
            variates,
            demands,
            lockstep,
            work: 0.0,
        };
        plan.work = model.nodes().map(|node| plan.work_of(node)).sum();
        Ok(plan)
    }

    /// Whether a run draws anything: a time, a failure or a share.
    pub fn is_random(&self) -> bool {
        !self.layout.streams.is_empty()
    }

    pub(super) fn engine<O: Observer<f64>>(
        &self,
        stream: Stream,
        observer: O,
    ) -> RandomEngine<'_, O> {
        Engine::new(
            &self.layout,
            RandomStreams::new(&self.variates, stream),
            observer,
        )
    }

    /// Why a run cannot go on.
    pub(super) fn explain(&self, halt: &Halt<f64>) -> Error {
        plant::explain(&self.model, &self.layout, halt, None)
    }

    /// Turns ticks into the model's unit.
    pub fn time(&self, ticks: f64) -> f64 {
        ticks / self.scale.ticks_per_unit() as f64
    }

    /// Turns a time in the model's unit into ticks.
    pub(super) fn ticks(&self, time: f64) -> f64 {
        time * self.scale.ticks_per_unit() as f64
    }

    /// What it costs to simulate one item of output: about the number of times that must be drawn for it.
    pub fn work(&self) -> f64 {
        self.work
    }

    fn work_of(&self, node: NodeId) -> f64 {
        let kind = self.model.rule(node).kind;
        if !kind.takes_time() {
            return 0.5;
        }
        let failures_in_a_cycle = match self.mean_life(node) {
            Some(life) => (kind.time().to_f64() / life).floor(),
            None => 0.0,
        };
        self.demands[node].to_f64() * (1.0 + failures_in_a_cycle)
    }

    /// The mean working time between two failures of a node's machine, in the model's unit.
    pub(super) fn mean_life(&self, node: NodeId) -> Option<f64> {
        match self.layout.nodes[node].operation()?.failures?.life {
            Duration::Fixed(ticks) => Some(self.time(ticks)),
            Duration::Drawn(stream) => {
                let distribution = self.layout.streams[stream].distribution.as_ref()?;
                Some(distribution.mean().ok()?.to_f64())
            }
        }
    }
}
