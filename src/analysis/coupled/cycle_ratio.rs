//! How fast one part can run when nothing outside holds it back: its maximum cycle ratio.
//!
//! A ring of events that takes the time W and reaches back D rounds holds the part to W/D for each round. The largest
//! such ratio is found by guessing. Each arc is charged its time, less the guess for each round that it reaches back.
//! A ring of positive cost is then slower than the guess, and its ratio is the next guess.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat. An
//! *event* is one cycle of one stream, and happens once in every round. A *ring* is a closed chain of waits.

use super::events::{Arc, EventGraph};
use super::network::{CircularWait, Network};
use super::replay;
use super::rings::{Circuit, raise_heights};
use super::waits::{ring_of, waits_along};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::results::Ring;
use crate::model::{Kind, Moment, NodeId, strong_parts};
use crate::time::{Exact, Overflow, Ticks};

#[derive(Default)]
pub struct CycleRatio {
    pub ticks_per_round: Exact,
    /// The operations whose work lies on a ring that is this slow.
    pub critical_operations: Vec<NodeId>,
    /// One such ring, where it is slower than the workload of any one operation.
    pub critical_ring: Option<Ring>,
}

impl CycleRatio {
    /// The inner error is a deadlock.
    ///
    /// Finding the critical operations and ring costs time, and they are of interest only for the slowest part of a
    /// line. So they may be left out if the ratio is below `explain_from`, or if that is `None`.
    pub fn of(
        network: &Network,
        part: &[usize],
        explain_from: Option<Exact>,
        budget: &Budget,
    ) -> Proved<Result<Self, CircularWait>> {
        let workloads = Workload::of_part(network, part)?;
        let heaviest = workloads.iter().map(|load| load.ticks_per_round).max();
        let heaviest = heaviest.unwrap_or_default();
        if network.is_lone_node(part) {
            return Ok(Ok(Self::explained_by_workloads(heaviest, &workloads)));
        }
        let events = match EventGraph::in_isolation(network, part) {
            Ok(events) => events,
            Err(Stop::PeriodTooLong) => {
                let replayed = replay::ticks_per_round(network, part, budget.watch())?;
                return Ok(replayed.map(|ticks| Self::explained_by_workloads(ticks, &workloads)));
            }
            Err(stop) => return Err(stop),
        };
        let order = match events.order() {
            Ok(order) => order,
            Err(circular_wait) => return Ok(Err(circular_wait)),
        };
        let maximum = Maximum::find(&events, &order, heaviest, budget)?;
        let mut ratio = Self {
            ticks_per_round: maximum.ticks_per_round,
            ..Self::default()
        };
        if explain_from.is_some_and(|least| ratio.ticks_per_round >= least) {
            ratio.critical_operations = maximum.critical_operations(network, &events)?;
            ratio.critical_ring = maximum.ring.map(|ring| describe(network, &ring));
        }
        Ok(Ok(ratio))
    }

    /// With no event graph, an operation is known to be critical only if it is busy all the time.
    fn explained_by_workloads(ticks_per_round: Exact, workloads: &[Workload]) -> Self {
        let always_busy = workloads
            .iter()
            .filter(|load| load.ticks_per_round == ticks_per_round);
        Self {
            ticks_per_round,
            critical_operations: always_busy.map(|load| load.operation).collect(),
            critical_ring: None,
        }
    }
}

/// The time that each machine of an operation works in one round, on average. No round can be shorter.
pub struct Workload {
    pub operation: NodeId,
    pub ticks_per_round: Exact,
}

impl Workload {
    pub fn of_part(network: &Network, part: &[usize]) -> Proved<Vec<Self>> {
        let mut workloads = Vec::new();
        for &stream in part {
            let stream = &network.streams[stream];
            let Kind::Op { machines, .. } = network.model.rule(stream.node).kind else {
                continue;
            };
            if stream.moment != Moment::Start {
                continue;
            }
            let mean_time = network.model.behaviour(stream.node).mean_time()?;
            let ticks_per_round = mean_time
                .times(network.ticks_per_unit())?
                .times(Exact::whole(stream.cycles_per_round))?
                .over(machines)?;
            workloads.push(Self {
                operation: stream.node,
                ticks_per_round,
            });
        }
        Ok(workloads)
    }
}

/// How long a ring takes, and how many rounds it reaches back.
pub struct RingLength {
    pub ticks: Ticks,
    pub rounds: i128,
}

impl RingLength {
    pub fn of(ring: &Circuit<Arc>) -> Self {
        let mut length = Self {
            ticks: 0,
            rounds: 0,
        };
        for (_, arc) in ring {
            length.ticks += i128::from(arc.weight);
            length.rounds -= i128::from(arc.offset);
        }
        length
    }

    fn ratio(&self) -> Exact {
        Exact::fraction(self.ticks, self.rounds.max(1))
    }
}

/// The time that one round is allowed to take, as a fraction whose parts are small enough for [`Self::cost`].
#[derive(Clone, Copy)]
pub struct Allowance {
    numerator: i128,
    denominator: i64,
}

impl Allowance {
    pub fn new(ticks_per_round: Exact) -> Result<Self, Overflow> {
        let numerator = ticks_per_round.numerator();
        let denominator = i64::try_from(ticks_per_round.denominator()).map_err(|_| Overflow)?;
        if numerator >= 1 << 100 {
            return Err(Overflow);
        }
        Ok(Self {
            numerator,
            denominator,
        })
    }

    /// The time of an arc, less the allowance for each round that it reaches back.
    /// It is multiplied by the denominator, so that it is a whole number.
    #[inline]
    pub fn cost(self, arc: &Arc) -> i128 {
        let time = i128::from(arc.weight).wrapping_mul(self.denominator.into());
        // The offset is 0 or negative.
        time.wrapping_add(self.numerator.wrapping_mul(arc.offset.into()))
    }
}

/// The maximum cycle ratio of an event graph, with its proof.
struct Maximum<'g> {
    ticks_per_round: Exact,
    /// A ring of that ratio. It is `None` if the first guess was already right.
    ring: Option<Circuit<'g, Arc>>,
    /// The longest path to each event at that ratio. That these are finite proves that no ring is slower.
    heights: Vec<i128>,
}

impl<'g> Maximum<'g> {
    /// `first_guess` must not be above the maximum.
    fn find(
        events: &'g EventGraph,
        order: &[u32],
        first_guess: Exact,
        budget: &Budget,
    ) -> Proved<Self> {
        let mut guess = Self {
            ticks_per_round: first_guess,
            ring: None,
            heights: vec![0; events.event_count()],
        };
        loop {
            let allowance = Allowance::new(guess.ticks_per_round)?;
            let slower_rings = raise_heights(
                &events.graph,
                order,
                |_, arc| (arc.source as usize, allowance.cost(arc)),
                &mut guess.heights,
                budget,
            )?;
            let slowest = slower_rings
                .into_iter()
                .max_by_key(|ring| RingLength::of(ring).ratio());
            let Some(ring) = slowest else {
                return Ok(guess);
            };
            guess.ticks_per_round = RingLength::of(&ring).ratio();
            guess.ring = Some(ring);
            guess.heights.fill(0);
        }
    }

    /// An arc is *tight* if it has no time to spare. A ring has the maximum ratio exactly if all of its arcs are
    /// tight, so the critical arcs are the tight ones within a strongly connected component of tight arcs.
    fn critical_operations(&self, network: &Network, events: &EventGraph) -> Proved<Vec<NodeId>> {
        let allowance = Allowance::new(self.ticks_per_round)?;
        let heights = &self.heights;
        let tight_arcs_into = |event: usize| {
            let arcs = events.graph.arcs_into(event).iter();
            arcs.filter(move |arc| {
                heights[arc.source as usize] + allowance.cost(arc) == heights[event]
            })
        };
        let components = strong_parts(events.event_count(), |event| {
            tight_arcs_into(event).map(|arc| arc.source as usize)
        });
        let component_of = components.membership();

        let mut operations = Vec::new();
        for event in 0..events.event_count() {
            for arc in tight_arcs_into(event) {
                if component_of[arc.source as usize] == component_of[event]
                    && let Some(need) = arc.need()
                    && let Some(operation) = network.work_in(&network.needs[need])
                    && operations.last() != Some(&operation)
                {
                    operations.push(operation);
                }
            }
        }
        operations.sort_unstable();
        operations.dedup();
        Ok(operations)
    }
}

fn describe(network: &Network, ring: &Circuit<Arc>) -> Ring {
    let needs: Vec<usize> = ring.iter().filter_map(|(_, arc)| arc.need()).collect();
    let time = network.timing.scale.time(RingLength::of(ring).ticks);
    ring_of(&network.model, &waits_along(network, &needs), time)
}
