//! `sync` for a line with buffers, loops, caps or patterns.
//!
//! If node v finishes cycle k at a(v) + k·β/r(v), every need of a start becomes a(v) >= a(u) + w - c·β.
//! So the least a are longest paths, once β is raised until no ring of these is positive.

use std::collections::HashMap;

use num_integer::Integer;

use super::Line;
use crate::analysis::rings::{Graph, settle_freely};
use crate::analysis::{Knob, Rates};
use crate::error::{Error, Result};
use crate::model::{
    Coupling, Factors, Inlet, Kind, Model, Moment, NodeId, Pace, Rule, Staircase, Timing,
};
use crate::text::{clipped, path};
use crate::time::{Cycle, Exact, Overflow, Ticks, Time};

/// The most cycles of all needs together that are gone through.
const MOST_CYCLES: Cycle = 20_000_000;

/// Why the beat is longer than the line's own interval.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hindrance {
    /// The ring that sets it. One node alone is held by its own uneven cycles.
    pub nodes: Vec<NodeId>,
    pub knobs: Vec<Knob>,
}

#[derive(Clone, Copy)]
struct Bound {
    source: usize,
    time: Ticks,
    /// How many beats, in the problem's fractions of one, make up for that time.
    beats: i128,
    knob: Option<Knob>,
}

/// The staircases from a cycle of one node to a moment of another.
#[derive(Clone)]
struct Route {
    steps: Vec<Staircase>,
    to: (NodeId, Moment),
    knob: Option<Knob>,
}

impl Route {
    fn new(stairs: Staircase, to: (NodeId, Moment), knob: Option<Knob>) -> Self {
        Self {
            steps: vec![stairs],
            to,
            knob,
        }
    }

    fn read(&self, cycle: Cycle) -> Cycle {
        self.steps
            .iter()
            .fold(cycle, |cycle, step| step.read(cycle))
    }

    fn first_reading(&self, other: Cycle) -> Cycle {
        self.steps
            .iter()
            .rev()
            .fold(other, |cycle, step| step.first_reading(cycle))
    }

    /// The cycles after which it repeats, having gone through a multiple of `far` at its end.
    fn period(&self, far: Cycle) -> Option<Cycle> {
        self.steps
            .iter()
            .rev()
            .map(Staircase::period)
            .try_fold(far, |multiple, (own, other)| {
                own.checked_mul(multiple / multiple.gcd(&other))
            })
    }
}

struct Problem<'a> {
    model: &'a Model,
    timing: Timing,
    ahead: Vec<Vec<Inlet>>,
    /// For each node, its interval in fractions of a beat.
    strides: Vec<i128>,
    graph: Graph<Bound>,
    allowed: Cycle,
}

/// The paced model, each node's line, and what lengthened the beat.
pub fn solve(model: &Model, rates: &Rates) -> Result<(Model, Vec<Line>, Option<Hindrance>)> {
    let mut fractions = Exact::ONE;
    for node in model.nodes() {
        let stride = fractions
            .over(rates.demand(node))
            .map_err(model.blame(node))?;
        fractions = fractions
            .times(Exact::whole(stride.denominator()))
            .map_err(model.blame(node))?;
    }
    let strides = model.nodes().map(|node| {
        fractions
            .over(rates.demand(node))
            .map(Exact::floor)
            .map_err(model.blame(node))
    });
    let (timing, graph, coupling) = (
        Timing::of(model)?,
        Graph::with_room(model.node_count() + 1),
        Coupling::of(model)?,
    );
    let mut problem = Problem {
        model,
        timing,
        ahead: model.buffers_ahead(),
        strides: strides.collect::<Result<_>>()?,
        graph,
        allowed: MOST_CYCLES,
    };
    for node in model.nodes() {
        problem
            .add_node(node, &coupling)
            .map_err(model.blame(node))?;
    }
    // The last vertex is time 0.
    problem.graph.next_vertex();
    let per_unit = Exact::whole(problem.timing.scale.ticks_per_unit());
    let blame = model.blame::<Error>(model.final_node());
    let (fraction, heights, hindrance) = problem
        .least_beat(rates.output_interval().times(per_unit)?.over(fractions)?)
        .map_err(&blame)?;
    let line = |node: NodeId| {
        let f0 = Exact::fraction(heights[node], fraction.denominator()).over(per_unit)?;
        Ok::<_, Overflow>(Line {
            f0,
            d: fraction
                .times(Exact::whole(problem.strides[node]))?
                .over(per_unit)?,
        })
    };
    let lines: Vec<Line> = model
        .nodes()
        .map(|node| line(node).map_err(model.blame(node)))
        .collect::<Result<_>>()?;
    let mut paced = model.clone();
    for node in model
        .nodes()
        .filter(|&node| stays_on_its_line(model, node, &lines) != Ok(true))
    {
        paced.set_rule(
            node,
            Rule {
                pace: Some(Pace {
                    start: lines[node].f0,
                    every: lines[node].d,
                }),
                ..*model.rule(node)
            },
        );
    }
    Ok((paced, lines, hindrance))
}

impl Problem<'_> {
    fn add_node(&mut self, node: NodeId, coupling: &Coupling) -> Result<()> {
        let (model, rule, origin) = (self.model, *self.timing.rule(node), self.model.node_count());
        let earliest = self
            .timing
            .duration(node, 0)
            .max(rule.pace.map_or(0, |pace| pace.start));
        self.graph.add(Bound {
            source: origin,
            time: earliest,
            beats: 0,
            knob: None,
        });
        for inlet in model.inlets(node) {
            let knob = (model.stock(inlet) > 0).then_some(Knob::Stock(inlet));
            self.add_route(
                node,
                &Route::new(
                    model.supply(inlet),
                    (model.producer(inlet), Moment::Finish),
                    knob,
                ),
            )?;
        }
        if let Some((until, stairs)) = coupling.cap(model, node)? {
            self.add_route(
                node,
                &Route::new(stairs, (until, Moment::Finish), Some(Knob::Cap(node))),
            )?;
        }
        if let Kind::Op { machines, .. } = rule.kind {
            self.add_route(
                node,
                &Route::new(Staircase::lagging(1), (node, Moment::Start), None),
            )?;
            self.add_leaving(
                node,
                Route::new(
                    Staircase::lagging(machines.into()),
                    (node, Moment::Finish),
                    None,
                ),
            )?;
            // Cycle 1 starts no sooner than a set-up after the first item.
            let (time, beats) = (
                rule.kind.first() - rule.kind.time() + self.timing.duration(node, 1),
                self.strides[node],
            );
            let first_items = model
                .inlets(node)
                .filter(|&inlet| model.stock(inlet) == 0)
                .map(|inlet| model.producer(inlet).index());
            first_items.chain([origin]).for_each(|source| {
                self.graph.add(Bound {
                    source,
                    time,
                    beats,
                    knob: None,
                })
            });
        }
        self.graph.next_vertex();
        Ok(())
    }

    /// A machine is free once its item is finished and has room, through any triggers, in front of the next machines.
    fn add_leaving(&mut self, node: NodeId, own: Route) -> Result<()> {
        let mut open = vec![(own, vec![node])];
        while let Some((route, passed)) = open.pop() {
            self.add_route(node, &route)?;
            for &inlet in self.ahead[route.to.0]
                .iter()
                .filter(|_| route.to.1 == Moment::Finish)
            {
                let moment = if self.model.taking(inlet.node) == Moment::Start {
                    Moment::Start
                } else {
                    Moment::Finish
                };
                let steps = route
                    .steps
                    .iter()
                    .cloned()
                    .chain(self.model.room(inlet))
                    .collect();
                // Round a loop of triggers, it would only come to an earlier cycle.
                if moment == Moment::Start || !passed.contains(&inlet.node) {
                    open.push((
                        Route {
                            steps,
                            to: (inlet.node, moment),
                            knob: Some(Knob::Buffer(inlet)),
                        },
                        [&passed[..], &[inlet.node]].concat(),
                    ));
                }
            }
        }
        Ok(())
    }

    fn add_route(&mut self, node: NodeId, route: &Route) -> Result<()> {
        let too_long = || {
            Error::new(
                "its patterns and factors repeat too seldom to find a beat",
                "give `pause.every`, `q` and the lengths of lists common factors",
            )
        };
        let (timing, (source, moment)) = (&self.timing, route.to);
        let (own, far) = (
            timing.period(node),
            if moment == Moment::Start {
                timing.period(source)
            } else {
                1
            },
        );
        let period = route
            .period(far)
            .and_then(|it| it.checked_mul(own / own.gcd(&it)))
            .ok_or_else(too_long)?;
        let (mut cycle, end) = (
            route.first_reading(0),
            route.first_reading(1).max(1).saturating_add(period),
        );
        let mut fewest_beats: Vec<(Ticks, i128)> = Vec::new();
        let mut places: HashMap<Ticks, usize> = HashMap::new();
        while cycle < end {
            self.allowed = Some(self.allowed - route.steps.len() as Cycle)
                .filter(|&left| left > 0)
                .ok_or_else(too_long)?;
            let read = route.read(cycle);
            let time = timing.duration(node, cycle)
                - if moment == Moment::Start {
                    timing.duration(source, read)
                } else {
                    0
                };
            let beats = cycle
                .checked_mul(self.strides[node])
                .zip(read.checked_mul(self.strides[source]))
                .ok_or(Overflow)?;
            let known = if fewest_beats.len() <= 8 {
                fewest_beats.iter().position(|it| it.0 == time)
            } else {
                places.get(&time).copied()
            };
            match known {
                Some(at) => fewest_beats[at].1 = fewest_beats[at].1.min(beats.0 - beats.1),
                None => {
                    places.extend((fewest_beats.len() >= 8).then_some((time, fewest_beats.len())));
                    fewest_beats.push((time, beats.0 - beats.1));
                }
            }
            // Of cycles that are alike and wait for the same one, the first has the least time.
            cycle = if own == 1 && cycle > 0 {
                route.first_reading(read + 1)
            } else {
                cycle + 1
            };
        }
        fewest_beats.into_iter().for_each(|(time, beats)| {
            self.graph.add(Bound {
                source: source.index(),
                time,
                beats,
                knob: route.knob,
            })
        });
        Ok(())
    }

    /// The ticks of one fraction of the beat, and each node's first finish over that number's denominator.
    fn least_beat(&self, mut fraction: Exact) -> Result<(Exact, Vec<i128>, Option<Hindrance>)> {
        let mut hindrance = None;
        loop {
            let (numerator, denominator, mut heights) = (
                fraction.numerator(),
                fraction.denominator(),
                vec![0; self.graph.vertex_count()],
            );
            let cost = |bound: &Bound| {
                bound
                    .time
                    .checked_mul(denominator)?
                    .checked_sub(bound.beats.checked_mul(numerator)?)
            };
            if (0..heights.len())
                .flat_map(|it| self.graph.arcs_into(it))
                .any(|bound| cost(bound).is_none())
            {
                return Err(Overflow.into());
            }
            let rings = settle_freely(
                &self.graph,
                |_, bound| (bound.source, cost(bound).unwrap_or(0)),
                &mut heights,
            )?;
            if rings.is_empty() {
                return Ok((fraction, heights, hindrance));
            }
            for ring in rings {
                let (time, beats) = ring.iter().fold((0, 0), |(time, beats), (_, bound)| {
                    (time + bound.time, beats + bound.beats)
                });
                let nodes: Vec<NodeId> = ring
                    .iter()
                    .rev()
                    .map(|&(vertex, _)| NodeId::at(vertex))
                    .collect();
                let found = Hindrance {
                    nodes,
                    knobs: ring.iter().filter_map(|(_, bound)| bound.knob).collect(),
                };
                if beats <= 0 {
                    return Err(self.impossible(&found));
                }
                if Exact::fraction(time, beats) > fraction {
                    (fraction, hindrance) = (Exact::fraction(time, beats), Some(found));
                }
            }
        }
    }

    fn impossible(&self, ring: &Hindrance) -> Error {
        let name = |node| clipped(self.model.name(node), 40);
        let round = path(
            ring.nodes
                .iter()
                .chain(ring.nodes.first())
                .map(|&node| name(node))
                .collect(),
        );
        let knobs: Vec<String> = ring
            .knobs
            .iter()
            .map(|knob| knob.describe(self.model, knob.get(self.model), name))
            .collect();
        let remedy = if knobs.is_empty() {
            "add stock on that ring".to_owned()
        } else {
            format!("raise one of {}", crate::text::listed(knobs.iter()))
        };
        Error::new(format!("no linear schedule exists: at even intervals, however long, the ring {round} would have to wait for itself"), remedy)
            .on_node(self.model.name(ring.nodes[0]))
    }
}

/// Whether its own machine, or one input, is sure to keep a node on its line with no new pace.
fn stays_on_its_line(model: &Model, node: NodeId, lines: &[Line]) -> Result<bool, Overflow> {
    let (Line { f0, d }, kind, flow) = (
        lines[node.index()],
        model.rule(node).kind,
        model.behaviour(node).flow(),
    );
    let (mut first_item, mut is_carried) = (Time::ZERO, false);
    for inlet in model.inlets(node) {
        let (supply, input) = (model.supply(inlet), lines[model.producer(inlet).index()]);
        if supply.read(0) >= 0 {
            let arrives = input.finish(supply.read(0))?;
            let is_even = supply.gives == Factors::ONE
                && matches!(supply.takes, Factors::Even(_))
                && input.d.times(supply.slope())? == d;
            first_item = first_item.max(arrives);
            is_carried |= is_even && arrives.plus(kind.time())? == f0;
        }
    }
    let runs_flat_out = matches!(kind, Kind::Op { machines: 1, time, .. } if time == d)
        && first_item.plus(kind.first())? == f0;
    Ok(flow.times.is_empty() && flow.pause.is_none() && (is_carried || runs_flat_out))
}
