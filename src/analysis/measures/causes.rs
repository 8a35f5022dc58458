//! Why a node has a transient or oscillates.

use super::rates::own_interval;
use crate::analysis::budget::{Budget, Watch};
use crate::analysis::{Analysis, Phases};
use crate::model::{Inlet, Kind, NodeId, Rule};
use crate::time::Cycle;

/// An explanation is asked for between two keys, so it gets a few milliseconds' worth of pieces.
const EFFORT: u64 = 200_000;

/// How many nodes of a coupled line are looked at.
const NEARBY: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transient {
    /// Without its set-up the node would settle sooner.
    SetUp,
    /// Without its pace it would settle sooner. The pace is not what sets its rate.
    PaceHoldsBack,
    /// The same, and the pace sets its rate in the end.
    PaceTakesOver,
    /// Only without both would it settle sooner.
    SetUpAndPace,
    /// This input has a transient of its own.
    Inherited(NodeId),
    /// One input is the latest at first, and another the slowest in the end.
    Overtaken {
        late: NodeId,
        slow: NodeId,
    },
    /// The first turns of a `put` do not wait for the lanes after them, as later turns must.
    Lanes,
    /// In a coupled line: the queue here fills to its buffer, the stock here runs down, or neither is seen to.
    Fills(Inlet),
    RunsDown(Inlet),
    FindsRhythm,
    /// The first cycles find nothing left over from earlier ones, as later cycles do.
    EmptyStart,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Oscillation {
    Copies(u32),
    Machines(u32),
    Lanes,
    /// A list of times or of factors.
    List,
    Pause,
    /// Items go round the limiting ring in a bunch.
    Ring,
}

impl Analysis {
    /// The node at which the transient of `node` arises, and how. `Inherited` means that the search gave up there.
    pub fn transient_origin(&self, mut node: NodeId) -> Option<(NodeId, Transient)> {
        if matches!(self.phases, Phases::Coupled(_)) {
            return self
                .regime(node)
                .filter(|regime| regime.ks > 0)
                .map(|_| self.coupled_transient(node));
        }
        let watch = Watch::default();
        let budget = Budget::of(EFFORT, &watch);
        let mut found = None;
        while let Some(cause) = budget
            .spend(2)
            .ok()
            .and_then(|()| self.transient_cause(node, &budget))
        {
            found = Some((node, cause));
            let Transient::Inherited(input) = cause else {
                break;
            };
            node = input;
        }
        found
    }

    /// What is most likely to be seen while it lasts. With all nodes tied together, no one of them is its cause.
    fn coupled_transient(&self, node: NodeId) -> (NodeId, Transient) {
        let model = &self.model;
        let nearby = || {
            model
                .nodes()
                .take(node.index() + 1)
                .rev()
                .chain(model.nodes().skip(node.index() + 1))
                .take(NEARBY)
        };
        let inlets = || nearby().flat_map(|node| model.inlets(node));
        // A set-up that its own node never makes up for only shifts the line.
        let set_up = nearby().find(|&it| {
            model.rule(it).kind.first() > model.rule(it).kind.time()
                && self.regime(it).is_some_and(|regime| regime.ks > 0)
        });
        let mean = |inlet| {
            self.mean_queue(self.queue(inlet))
                .map_or(-1, |mean| mean.ceil())
        };
        let fills = |&inlet: &Inlet| {
            model
                .buffer(inlet)
                .is_some_and(|buffer| buffer > model.stock(inlet) && mean(inlet) == buffer.into())
        };
        let runs_down = |&inlet: &Inlet| {
            model.stock(inlet) > 0 && (0..model.stock(inlet).into()).contains(&mean(inlet))
        };
        (set_up.map(|origin| (origin, Transient::SetUp)))
            .or_else(|| {
                inlets()
                    .find(fills)
                    .map(|inlet| (inlet.node, Transient::Fills(inlet)))
            })
            .or_else(|| {
                inlets()
                    .find(runs_down)
                    .map(|inlet| (inlet.node, Transient::RunsDown(inlet)))
            })
            .unwrap_or((node, Transient::FindsRhythm))
    }

    fn transient_cause(&self, node: NodeId, budget: &Budget) -> Option<Transient> {
        let Phases::Open(line) = &self.phases else {
            return None;
        };
        let ks = self.regime(node).filter(|regime| regime.ks > 0)?.ks;
        let rule = *self.timing.rule(node);
        let no_set_up = match rule.kind {
            Kind::Op { time, machines, .. } => Kind::Op {
                time,
                first: None,
                machines,
            },
            other => other,
        };
        let pace_sets_rate = self
            .model
            .rule(node)
            .pace
            .is_some_and(|pace| pace.every == self.rates.interval(node));
        let what_ifs = [
            (
                Rule {
                    kind: no_set_up,
                    ..rule
                },
                Transient::SetUp,
            ),
            (
                Rule::from(rule.kind),
                if pace_sets_rate {
                    Transient::PaceTakesOver
                } else {
                    Transient::PaceHoldsBack
                },
            ),
            (Rule::from(no_set_up), Transient::SetUpAndPace),
        ];
        let ks_with = |rule: &Rule<_>| {
            line.form_with(node, rule, budget)?
                .regime(self.timing.scale, budget)
                .map(|it| it.ks)
        };
        for (changed, cause) in what_ifs {
            if changed != rule && ks_with(&changed).ok()? < ks {
                return Some(cause);
            }
        }
        let is_unsettled =
            |input, cycle| self.regime(input).is_some_and(|regime| cycle < regime.ks);
        for (late, cycle) in [ks - 1, 0]
            .into_iter()
            .filter_map(|cycle| self.last_to_arrive(node, cycle))
        {
            if is_unsettled(late, cycle) {
                return Some(Transient::Inherited(late));
            }
            if let Some(slow) = self
                .rate_setters(node)
                .next()
                .filter(|&slow| self.rates.interval(slow) > self.rates.interval(late))
            {
                return Some(Transient::Overtaken { late, slow });
            }
        }
        let unsettled = self
            .model
            .inputs(node)
            .iter()
            .find(|&&input| is_unsettled(input, 0));
        let otherwise = if rule.kind == Kind::Put {
            Transient::Lanes
        } else {
            Transient::EmptyStart
        };
        Some(unsettled.map_or(otherwise, |&input| Transient::Inherited(input)))
    }

    /// The input that this cycle of `node` waits for longest, and the input's cycle.
    fn last_to_arrive(&self, node: NodeId, cycle: Cycle) -> Option<(NodeId, Cycle)> {
        let read = self
            .model
            .edges(node)
            .map(|(input, edge)| (input, edge.needed_for(cycle + 1) - 1));
        read.filter(|&(_, cycle)| cycle >= 0)
            .max_by_key(|&(input, cycle)| self.finish(input, cycle).and_then(Result::ok))
    }

    /// The nearest node that makes the interval of `node` uneven, and how.
    pub fn oscillation_origin(&self, mut node: NodeId) -> Option<(NodeId, Oscillation)> {
        let oscillates = |node: &NodeId| self.regime(*node).is_some_and(|regime| regime.period > 1);
        while oscillates(&node) {
            let (kind, flow) = (
                self.model.rule(node).kind,
                self.model.behaviour(node).flow(),
            );
            let uneven_input = self
                .rate_setters(node)
                .filter(|&input| input < node)
                .find(oscillates);
            match kind {
                _ if flow.pause.is_some() => return Some((node, Oscillation::Pause)),
                _ if !flow.times.is_empty() || flow.factors.is_some() => {
                    return Some((node, Oscillation::List));
                }
                Kind::Mul { q } if q > 1 => return Some((node, Oscillation::Copies(q))),
                Kind::Put => return Some((node, Oscillation::Lanes)),
                Kind::Op { machines, .. }
                    if own_interval(&kind) == Ok(self.rates.interval(node)) =>
                {
                    return Some((node, Oscillation::Machines(machines)));
                }
                _ if uneven_input.is_none() && self.rates.limit.ring.is_some() => {
                    return Some((node, Oscillation::Ring));
                }
                _ => node = uneven_input?,
            }
        }
        None
    }

    /// The inputs that the node waits for in the long run.
    pub fn rate_setters(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let model = &self.model;
        let sets_rate = move |&inlet: &Inlet| {
            self.rates
                .interval(model.producer(inlet))
                .times(model.supply(inlet).slope())
                == Ok(self.rates.interval(node))
        };
        model
            .inlets(node)
            .filter(sets_rate)
            .map(|inlet| model.producer(inlet))
    }
}
