//! Why a node has a transient, and why its interval oscillates. The report turns these causes into sentences.

use super::rates::own_interval;
use crate::analysis::budget::Budget;
use crate::analysis::open::OpenLine;
use crate::analysis::{Analysis, Line, Watch};
use crate::model::{Inlet, Kind, NodeId, Rule};
use crate::time::{Cycle, Ticks};

/// The dashboard asks for a cause between two key presses, so the search gets only a few milliseconds' worth of steps.
const STEPS_FOR_A_CAUSE: u64 = 200_000;
/// For the same reason, only this many nodes of a coupled line are looked at.
const NODES_LOOKED_AT: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transient {
    /// Without its set-up, the node would settle sooner.
    SetUp,
    /// Without its pace it would settle sooner, and the pace is not what sets its rate in the end.
    PaceHoldsBack,
    /// Without its pace it would settle sooner, and the pace sets its rate in the end.
    PaceTakesOver,
    /// It would settle sooner only if it had neither its set-up nor its pace.
    SetUpAndPace,
    /// This input has a transient of its own.
    Inherited(NodeId),
    /// At first the node waits for the input `late`, and in the end for the input `slow`.
    Overtaken { late: NodeId, slow: NodeId },
    /// The first turns of a `put` do not wait for the lanes after them, as later turns must.
    Lanes,
    /// In a coupled line: this queue fills up to its buffer.
    Fills(Inlet),
    /// In a coupled line: the stock in this queue runs down.
    RunsDown(Inlet),
    /// In a coupled line: no one queue or set-up stands out, and the nodes take a while to fall into step.
    FallsIntoStep,
    /// The first cycles find nothing left over from earlier ones, as later cycles do.
    EmptyStart,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Oscillation {
    /// A `mul` gives so many copies at once.
    Copies(u32),
    /// So many machines finish their items close together.
    Machines(u32),
    /// A `put` merges lanes.
    Lanes,
    /// The node has a list of times or of factors.
    List,
    Pause,
    /// Items go round the limiting ring in a bunch.
    Ring,
}

/// A certain cycle of a node's input.
#[derive(Clone, Copy)]
struct Arrival {
    input: NodeId,
    cycle: Cycle,
}

impl Analysis {
    /// The node at which the transient of `node` arises, and how it does. `None` if no transient is known.
    /// The cause is [`Transient::Inherited`] only if the search gave up at that node.
    pub fn transient_origin(&self, node: NodeId) -> Option<(NodeId, Transient)> {
        if !self.is_transient_at(node, 0) {
            return None;
        }
        match &self.line {
            Line::Open(line) => self.plain_transient_origin(line, node),
            Line::Coupled(_) => Some(self.coupled_transient_origin(node)),
        }
    }

    /// Whether this cycle of a node is known to come before its stationary regime.
    fn is_transient_at(&self, node: NodeId, cycle: Cycle) -> bool {
        self.regime(node).is_some_and(|regime| cycle < regime.ks)
    }

    /// When all nodes wait for each other, no one of them is the cause. So this names what is most likely to be seen
    /// while the transient lasts.
    fn coupled_transient_origin(&self, node: NodeId) -> (NodeId, Transient) {
        let model = &self.model;
        let upstream = model.nodes().take(node.index() + 1).rev();
        let downstream = model.nodes().skip(node.index() + 1);
        let nearby: Vec<NodeId> = upstream.chain(downstream).take(NODES_LOOKED_AT).collect();
        for &other in &nearby {
            let kind = model.rule(other).kind;
            // A set-up that leaves its own node with no transient only shifts the line in time.
            if kind.first() > kind.time() && self.is_transient_at(other, 0) {
                return (other, Transient::SetUp);
            }
        }
        let inlets = || nearby.iter().flat_map(|&other| model.inlets(other));
        if let Some(inlet) = inlets().find(|&inlet| self.fills_up(inlet)) {
            return (inlet.node, Transient::Fills(inlet));
        }
        if let Some(inlet) = inlets().find(|&inlet| self.runs_down(inlet)) {
            return (inlet.node, Transient::RunsDown(inlet));
        }
        (node, Transient::FallsIntoStep)
    }

    /// Whether a queue starts with free places and is about full in the long run.
    fn fills_up(&self, inlet: Inlet) -> bool {
        let Some(buffer) = self.model.buffer(inlet) else {
            return false;
        };
        buffer > self.model.stock(inlet) && self.usual_length(inlet) == Some(buffer.into())
    }

    /// Whether a queue holds less than its stock in the long run.
    fn runs_down(&self, inlet: Inlet) -> bool {
        let stock = Cycle::from(self.model.stock(inlet));
        stock > 0 && self.usual_length(inlet).is_some_and(|items| items < stock)
    }

    /// The mean length of a queue, rounded up.
    fn usual_length(&self, inlet: Inlet) -> Option<Cycle> {
        Some(self.mean_queue(self.queue(inlet))?.ceil())
    }

    /// Follows an inherited transient upstream to the node that causes it.
    fn plain_transient_origin(
        &self,
        line: &OpenLine,
        mut node: NodeId,
    ) -> Option<(NodeId, Transient)> {
        let watch = Watch::default();
        let budget = Budget::of(STEPS_FOR_A_CAUSE, &watch);
        let mut origin = None;
        while budget.spend(2).is_ok()
            && let Some(cause) = self.transient_cause(line, node, &budget)
        {
            origin = Some((node, cause));
            let Transient::Inherited(input) = cause else {
                break;
            };
            node = input;
        }
        origin
    }

    /// `None` if the node has no transient, or the budget has run out.
    fn transient_cause(&self, line: &OpenLine, node: NodeId, budget: &Budget) -> Option<Transient> {
        let ks = self.regime(node)?.ks;
        if ks == 0 {
            return None;
        }
        for (simpler_rule, cause) in self.simpler_rules(node) {
            if simpler_rule != *self.timing.rule(node) {
                let form = line.form_with(node, &simpler_rule, budget).ok()?;
                if form.regime(self.timing.scale, budget).ok()?.ks < ks {
                    return Some(cause);
                }
            }
        }
        Some(self.cause_among_inputs(node, ks))
    }

    /// The node's rule without its set-up, without its pace, and without both.
    /// Each comes with the cause to name if it shortens the transient.
    fn simpler_rules(&self, node: NodeId) -> [(Rule<Ticks>, Transient); 3] {
        let rule = *self.timing.rule(node);
        let mut without_set_up = rule;
        if let Kind::Op { first, .. } = &mut without_set_up.kind {
            *first = None;
        }
        let pace = self.model.rule(node).pace;
        let pace_cause = if pace.is_some_and(|pace| pace.every == self.rates.interval(node)) {
            Transient::PaceTakesOver
        } else {
            Transient::PaceHoldsBack
        };
        [
            (without_set_up, Transient::SetUp),
            (Rule::from(rule.kind), pace_cause),
            (Rule::from(without_set_up.kind), Transient::SetUpAndPace),
        ]
    }

    /// The cause of a transient of `ks` cycles that is not due to the node's own set-up or pace.
    fn cause_among_inputs(&self, node: NodeId, ks: Cycle) -> Transient {
        for cycle in [ks - 1, 0] {
            let Some(last) = self.last_to_arrive(node, cycle) else {
                continue;
            };
            let late = last.input;
            if self.is_transient_at(late, last.cycle) {
                return Transient::Inherited(late);
            }
            if let Some(slow) = self.rate_setters(node).next()
                && self.rates.interval(slow) > self.rates.interval(late)
            {
                return Transient::Overtaken { late, slow };
            }
        }
        let inputs = self.model.inputs(node);
        if let Some(&input) = inputs.iter().find(|&&input| self.is_transient_at(input, 0)) {
            Transient::Inherited(input)
        } else if self.model.rule(node).kind == Kind::Put {
            Transient::Lanes
        } else {
            Transient::EmptyStart
        }
    }

    /// Of the items that this cycle of `node` needs, the one that arrives last.
    fn last_to_arrive(&self, node: NodeId, cycle: Cycle) -> Option<Arrival> {
        self.model
            .edges(node)
            .map(|(input, edge)| Arrival {
                input,
                cycle: edge.needed_for(cycle + 1) - 1,
            })
            .filter(|arrival| arrival.cycle >= 0)
            .max_by_key(|arrival| self.finish(arrival.input, arrival.cycle)?.ok())
    }

    /// The nearest node, from `node` upstream, that makes the interval of `node` uneven, and how it does.
    pub fn oscillation_origin(&self, mut node: NodeId) -> Option<(NodeId, Oscillation)> {
        while self.oscillates(node) {
            if let Some(cause) = self.own_oscillation(node) {
                return Some((node, cause));
            }
            let uneven_input = self
                .rate_setters(node)
                .find(|&input| input < node && self.oscillates(input));
            match uneven_input {
                Some(input) => node = input,
                None if self.rates.limit.ring.is_some() => return Some((node, Oscillation::Ring)),
                None => return None,
            }
        }
        None
    }

    fn oscillates(&self, node: NodeId) -> bool {
        self.regime(node).is_some_and(|regime| regime.period > 1)
    }

    /// What in the node's own rule would make it oscillate, whatever its inputs do.
    fn own_oscillation(&self, node: NodeId) -> Option<Oscillation> {
        let flow = self.model.behaviour(node).flow();
        if flow.pause.is_some() {
            return Some(Oscillation::Pause);
        }
        if !flow.times.is_empty() || flow.factors.is_some() {
            return Some(Oscillation::List);
        }
        let kind = self.model.rule(node).kind;
        match kind {
            Kind::Mul { q } if q > 1 => Some(Oscillation::Copies(q)),
            Kind::Put => Some(Oscillation::Lanes),
            Kind::Op { machines, .. } if own_interval(&kind) == Ok(self.rates.interval(node)) => {
                Some(Oscillation::Machines(machines))
            }
            _ => None,
        }
    }

    /// The inputs that supply the node no faster than it runs, and so are the ones that it waits for in the long run.
    pub fn rate_setters(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let model = &self.model;
        let sets_rate = move |&inlet: &Inlet| {
            let producer_interval = self.rates.interval(model.producer(inlet));
            let supply_interval = producer_interval.times(model.supply(inlet).slope());
            supply_interval == Ok(self.rates.interval(node))
        };
        model
            .inlets(node)
            .filter(sets_rate)
            .map(|inlet| model.producer(inlet))
    }
}
