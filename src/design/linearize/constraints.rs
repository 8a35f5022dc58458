//! What a linear schedule of a coupled line must satisfy.
//!
//! The beat, which is the interval of the output, is cut into equal slots so that every node's interval is a whole
//! number of them: its stride. Node v then finishes cycle k at a(v) + k * stride(v) * slot. Whatever a start waits
//! for becomes a constraint of the form a(v) >= a(u) + time - slots * slot, and those are the arcs of a graph.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use num_integer::Integer;

use crate::analysis::rings::Graph;
use crate::analysis::{Knob, Rates};
use crate::error::{Error, Result};
use crate::model::{Coupling, Inlet, Kind, Model, Moment, NodeId, Staircase, Timing};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// The most cycles that are gone through, over all constraints together.
const MOST_CYCLES: Cycle = 20_000_000;

/// An arc into a node: its first finish is at least that of `source`, plus `time`, less so many `slots`.
#[derive(Clone, Copy)]
pub struct Constraint {
    /// A node's index, or the vertex of time 0.
    pub source: usize,
    pub time: Ticks,
    pub slots: i128,
    /// The count that would loosen it.
    pub knob: Option<Knob>,
}

pub struct Constraints {
    /// A vertex for each node, and a last one that stands for time 0.
    pub graph: Graph<Constraint>,
    pub slots_in_a_beat: Exact,
    /// For each node, its interval in slots.
    pub strides: Vec<i128>,
    pub ticks_per_unit: Exact,
}

/// One thing that each cycle of a node waits for: a moment of some cycle of `other`.
#[derive(Clone)]
struct Wait {
    other: NodeId,
    moment: Moment,
    /// Applied in turn, these lead from the waiting cycle to the one that it waits for.
    steps: Vec<Staircase>,
    knob: Option<Knob>,
}

impl Wait {
    fn for_finish(other: NodeId, stairs: Staircase, knob: Option<Knob>) -> Self {
        Self {
            other,
            moment: Moment::Finish,
            steps: vec![stairs],
            knob,
        }
    }

    /// The cycle that `cycle` waits for.
    fn awaited_by(&self, cycle: Cycle) -> Cycle {
        self.steps
            .iter()
            .fold(cycle, |cycle, step| step.read(cycle))
    }

    /// The first cycle that waits for `awaited` or a later one.
    fn first_waiting_for(&self, awaited: Cycle) -> Cycle {
        self.steps
            .iter()
            .rev()
            .fold(awaited, |cycle, step| step.first_reading(cycle))
    }

    /// The waiting cycles after which it repeats, having gone through a multiple of `other_period` awaited ones.
    fn period(&self, other_period: Cycle) -> Option<Cycle> {
        let mut period = other_period;
        for step in self.steps.iter().rev() {
            let (own, other) = step.period();
            period = own.checked_mul(period / period.gcd(&other))?;
        }
        Some(period)
    }
}

struct Builder<'a> {
    model: &'a Model,
    timing: Timing,
    coupling: Coupling,
    buffers_ahead: Vec<Vec<Inlet>>,
    strides: Vec<i128>,
    graph: Graph<Constraint>,
    cycles_left: Cycle,
}

impl Constraints {
    pub fn of(model: &Model, rates: &Rates) -> Result<Self> {
        let mut slots_in_a_beat = Exact::ONE;
        for node in model.nodes() {
            let stride = slots_in_a_beat
                .over(rates.demand(node))
                .map_err(model.blame(node))?;
            slots_in_a_beat = slots_in_a_beat
                .times(Exact::whole(stride.denominator()))
                .map_err(model.blame(node))?;
        }
        let mut strides = Vec::new();
        for node in model.nodes() {
            strides.push(
                slots_in_a_beat
                    .over(rates.demand(node))
                    .map_err(model.blame(node))?
                    .floor(),
            );
        }

        let mut builder = Builder {
            model,
            timing: Timing::of(model)?,
            coupling: Coupling::of(model)?,
            buffers_ahead: model.buffers_ahead(),
            strides,
            graph: Graph::with_room(model.node_count() + 1),
            cycles_left: MOST_CYCLES,
        };
        for node in model.nodes() {
            builder.add_node(node).map_err(model.blame(node))?;
            builder.graph.next_vertex();
        }
        // This is the vertex of time 0, which waits for nothing.
        builder.graph.next_vertex();
        Ok(Self {
            graph: builder.graph,
            slots_in_a_beat,
            strides: builder.strides,
            ticks_per_unit: Exact::whole(builder.timing.scale.ticks_per_unit()),
        })
    }
}

impl Builder<'_> {
    fn time_zero(&self) -> usize {
        self.model.node_count()
    }

    fn add_node(&mut self, node: NodeId) -> Result<()> {
        let model = self.model;
        let rule = *self.timing.rule(node);
        let paced_start = rule.pace.map_or(0, |pace| pace.start);
        self.graph.add(Constraint {
            source: self.time_zero(),
            time: self.timing.duration(node, 0).max(paced_start),
            slots: 0,
            knob: None,
        });
        for inlet in model.inlets(node) {
            let knob = if model.stock(inlet) > 0 {
                Some(Knob::Stock(inlet))
            } else {
                None
            };
            self.add_wait(
                node,
                &Wait::for_finish(model.producer(inlet), model.supply(inlet), knob),
            )?;
        }
        if let Some((until, stairs)) = self.coupling.cap(model, node)? {
            self.add_wait(
                node,
                &Wait::for_finish(until, stairs, Some(Knob::Cap(node))),
            )?;
        }
        if let Kind::Op { machines, .. } = rule.kind {
            let previous_start = Wait {
                moment: Moment::Start,
                ..Wait::for_finish(node, Staircase::lagging(1), None)
            };
            self.add_wait(node, &previous_start)?;
            self.add_free_machine(node, machines)?;
            self.add_set_up(node, rule.kind.first() - rule.kind.time());
        }
        Ok(())
    }

    /// A machine is free once its last item is finished and has room. A trigger function holds no item, so room in
    /// front of one depends in turn on the room beyond it.
    fn add_free_machine(&mut self, node: NodeId, machines: u32) -> Result<()> {
        let own_finish = Wait::for_finish(node, Staircase::lagging(machines.into()), None);
        let mut to_add = vec![(own_finish, vec![node])];
        while let Some((wait, passed)) = to_add.pop() {
            self.add_wait(node, &wait)?;
            if wait.moment == Moment::Start {
                continue;
            }
            for &inlet in &self.buffers_ahead[wait.other] {
                let is_trigger = self.model.taking(inlet.node) != Moment::Start;
                // Going round a loop of triggers again would only lead to an earlier cycle.
                if is_trigger && passed.contains(&inlet.node) {
                    continue;
                }
                let mut steps = wait.steps.clone();
                steps.extend(self.model.room(inlet));
                let for_room = Wait {
                    other: inlet.node,
                    moment: if is_trigger {
                        Moment::Finish
                    } else {
                        Moment::Start
                    },
                    steps,
                    knob: Some(Knob::Buffer(inlet)),
                };
                to_add.push((for_room, [&passed[..], &[inlet.node]].concat()));
            }
        }
        Ok(())
    }

    /// Cycle 1 starts no sooner than a set-up after the first item has come.
    fn add_set_up(&mut self, node: NodeId, set_up: Ticks) {
        let model = self.model;
        let without_stock = model.inlets(node).filter(|&inlet| model.stock(inlet) == 0);
        let first_items = without_stock.map(|inlet| model.producer(inlet).index());
        for source in first_items.chain([self.time_zero()]) {
            self.graph.add(Constraint {
                source,
                time: set_up + self.timing.duration(node, 1),
                slots: self.strides[node],
                knob: None,
            });
        }
    }

    /// Goes through one period of the cycles that wait. Of their constraints that have the same time, only the one
    /// with the fewest slots matters.
    fn add_wait(&mut self, node: NodeId, wait: &Wait) -> Result<()> {
        let has_like_cycles = self.timing.period(node) == 1;
        let period = self
            .joint_period(node, wait)
            .ok_or_else(repeats_too_seldom)?;
        let end = wait.first_waiting_for(1).max(1).saturating_add(period);
        let mut tightest: Vec<Constraint> = Vec::new();
        let mut position_by_time: HashMap<Ticks, usize> = HashMap::new();
        let mut cycle = wait.first_waiting_for(0);
        while cycle < end {
            self.cycles_left -= wait.steps.len() as Cycle;
            if self.cycles_left <= 0 {
                return Err(repeats_too_seldom());
            }
            let awaited = wait.awaited_by(cycle);
            let constraint = self.constraint(node, cycle, wait, awaited)?;
            match position_by_time.entry(constraint.time) {
                Entry::Occupied(position) => {
                    let known = &mut tightest[*position.get()];
                    known.slots = known.slots.min(constraint.slots);
                }
                Entry::Vacant(position) => {
                    position.insert(tightest.len());
                    tightest.push(constraint);
                }
            }
            // Of like cycles that wait for the same one, the first has the fewest slots.
            if has_like_cycles && cycle > 0 {
                cycle = wait.first_waiting_for(awaited + 1);
            } else {
                cycle += 1;
            }
        }
        for constraint in tightest {
            self.graph.add(constraint);
        }
        Ok(())
    }

    /// The cycles of the node after which its own lengths, the wait, and any lengths that it depends on all repeat.
    fn joint_period(&self, node: NodeId, wait: &Wait) -> Option<Cycle> {
        let own_period = self.timing.period(node);
        let other_period = if wait.moment == Moment::Start {
            self.timing.period(wait.other)
        } else {
            1
        };
        let period = wait.period(other_period)?;
        period.checked_mul(own_period / own_period.gcd(&period))
    }

    fn constraint(
        &self,
        node: NodeId,
        cycle: Cycle,
        wait: &Wait,
        awaited: Cycle,
    ) -> Result<Constraint, Overflow> {
        // The lines are those of finishes, and a start lies one duration before its finish.
        let mut time = self.timing.duration(node, cycle);
        if wait.moment == Moment::Start {
            time -= self.timing.duration(wait.other, awaited);
        }
        let own_slot = cycle.checked_mul(self.strides[node]).ok_or(Overflow)?;
        let awaited_slot = awaited
            .checked_mul(self.strides[wait.other])
            .ok_or(Overflow)?;
        Ok(Constraint {
            source: wait.other.index(),
            time,
            slots: own_slot - awaited_slot,
            knob: wait.knob,
        })
    }
}

fn repeats_too_seldom() -> Error {
    Error::new(
        "its patterns and factors repeat too seldom to find a beat",
        "give `pause.every`, `q` and the lengths of lists common factors",
    )
}
