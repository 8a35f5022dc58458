//! Unrolls the needs of a part's streams into arcs between the events of one round.
//!
//! Where many cycles in a row wait for the same cycle of another stream, only the first of them gets an arc. The
//! others wait for the cycle before them, which comes to the same and keeps the graph small.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *need* is one thing that a
//! stream waits for: an item, a machine or room. A *part* is a largest group of streams that all wait for each other.
//! A *round* is the fewest cycles after which a part's equations repeat. An *event* is one cycle of one stream, and
//! happens once in every round.

use std::ops::Range;

use super::{ActiveRounds, Arc, EventGraph, NO_NEED, Upstream};
use crate::analysis::budget::{Proved, Stop};
use crate::analysis::coupled::graph::Graph;
use crate::analysis::coupled::network::{Network, Reason, Stream};
use crate::model::{Kind, Moment, NodeId};
use crate::time::{Cycle, Overflow, Ticks, floor_quotient};

/// This limit and the next bound the memory of one graph.
const MOST_EVENTS: Cycle = 3_200_000;
const MOST_ARCS: usize = 7_000_000;

/// So many of the part's shortest `rounds` are taken as one. Without `upstream`, the part is taken in isolation.
pub fn build(
    network: &Network,
    part: &[usize],
    rounds: Cycle,
    upstream: Option<Upstream>,
) -> Proved<EventGraph> {
    let mut first_events = Vec::with_capacity(part.len() + 1);
    let mut event_count: Cycle = 0;
    first_events.push(0);
    for &stream in part {
        let cycles = network.streams[stream].cycles_per_round;
        event_count = event_count.saturating_add(cycles.saturating_mul(rounds));
        if event_count > MOST_EVENTS {
            return Err(Stop::PeriodTooLong);
        }
        first_events.push(event_count as usize);
    }
    let mut builder = Builder {
        network,
        first_events: &first_events,
        event_count: event_count as usize,
        upstream,
        graph: Graph::with_room(event_count as usize),
    };
    for &stream in part {
        builder.add_stream(&network.streams[stream])?;
    }
    Ok(EventGraph {
        graph: builder.graph,
        first_events,
    })
}

struct Builder<'a> {
    network: &'a Network,
    first_events: &'a [usize],
    event_count: usize,
    upstream: Option<Upstream<'a>>,
    graph: Graph<Arc>,
}

/// The state of one need while the cycles of its stream are unrolled.
struct Unrolling {
    need: usize,
    /// What [`Arc::source`] is for each cycle in a round of the awaited stream.
    sources: Range<usize>,
    /// The rounds of the awaited stream in one round of this part. It is 0 for a frozen need.
    stride: i64,
    /// The next cycle that gets an arc, because it waits for something later than the cycle before it does.
    next_cycle: Cycle,
    is_one_for_one: bool,
}

impl Builder<'_> {
    fn add_stream(&mut self, stream: &Stream) -> Proved<()> {
        let timing = &*self.network.timing;
        let node = stream.node;
        let kind = timing.rule(node).kind;
        let events = self.events_of(stream);
        let cycles = events.len() as Cycle;
        let set_up = kind.first() - kind.time();
        let has_one_machine = matches!(kind, Kind::Op { machines: 1, .. });
        // One machine starts and finishes its cycles in order with no further arc.
        let is_in_order_anyway = has_one_machine && stream.moment != Moment::Leave;
        let could_overtake = !has_one_machine && (set_up > 0 || timing.pattern(node).is_some());
        let runs_from_start = self.upstream.is_some();
        let first_cycle_differs =
            runs_from_start && timing.duration(node, 0) != timing.usual_duration(node, 0);

        let mut unrollings = self.unrollings(stream, cycles)?;
        let has_frozen_need = unrollings.iter().any(|unrolling| unrolling.stride == 0);
        for cycle in 0..cycles {
            let first_round_differs = cycle == 0 && first_cycle_differs;
            let mut relies_on_previous = has_frozen_need;
            for unrolling in &mut unrollings {
                if unrolling.next_cycle == cycle {
                    self.add_need(unrolling, node, cycle, first_round_differs)?;
                } else {
                    relies_on_previous = true;
                }
            }
            if could_overtake || (relies_on_previous && !is_in_order_anyway) {
                self.add_wait_for_previous(&events, cycle);
            }
            if runs_from_start && stream.moment == Moment::Start {
                self.add_pace(node, cycle, cycles, first_round_differs)?;
                // Cycle 1 is in round 0, unless a round has only one cycle.
                if set_up > 0 && !has_one_machine && cycle == 1 % cycles {
                    self.add_set_up(&unrollings, set_up, u8::from(cycles == 1))?;
                }
            }
            self.graph.next_vertex();
            if self.graph.arc_count() > MOST_ARCS {
                return Err(Stop::PeriodTooLong);
            }
        }
        Ok(())
    }

    fn events_of(&self, stream: &Stream) -> Range<usize> {
        self.first_events[stream.position]..self.first_events[stream.position + 1]
    }

    /// One for each need that the graph includes, of a stream with so many `cycles` in a round.
    fn unrollings(&self, stream: &Stream, cycles: Cycle) -> Proved<Vec<Unrolling>> {
        let mut unrollings = Vec::with_capacity(stream.needs.len());
        for index in stream.needs.clone() {
            let need = &self.network.needs[index];
            let sources = if self.network.is_within_part(need) {
                self.events_of(&self.network.streams[need.view.stream])
            } else if let Some(upstream) = self.upstream {
                let solved = &upstream.trajectories[need.view.stream];
                self.event_count + solved.start..self.event_count + solved.end
            } else {
                continue;
            };
            let stairs = &need.view.stairs;
            let is_one_for_one = stairs.is_one_for_one();
            let mut next_cycle = 0;
            let cycles_read = if self.is_frozen(index) {
                0
            } else if is_one_for_one {
                cycles
            } else {
                // The last cycle of the round before may already have waited for what the first ones need.
                next_cycle = stairs.first_reading(stairs.read(-1) + 1);
                let (own_cycles, read_cycles) = stairs.period();
                floor_quotient(cycles, own_cycles)
                    .checked_mul(read_cycles)
                    .ok_or(Overflow)?
            };
            unrollings.push(Unrolling {
                need: index,
                stride: narrow(floor_quotient(cycles_read, sources.len() as Cycle))?,
                sources,
                next_cycle,
                is_one_for_one,
            });
        }
        Ok(unrollings)
    }

    fn is_frozen(&self, need: usize) -> bool {
        self.upstream
            .is_some_and(|upstream| upstream.frozen_needs.binary_search(&need).is_ok())
    }

    /// Adds the arc of one need at this cycle, and moves the unrolling on to the next cycle that gets one.
    #[inline]
    fn add_need(
        &mut self,
        unrolling: &mut Unrolling,
        node: NodeId,
        cycle: Cycle,
        first_round_differs: bool,
    ) -> Proved<()> {
        let network = self.network;
        let need = &network.needs[unrolling.need];
        let awaited = need.view.stairs.read(cycle);
        unrolling.next_cycle = if unrolling.is_one_for_one {
            cycle + 1
        } else {
            need.view.stairs.first_reading(awaited + 1)
        };
        if need.reason != Reason::Work {
            self.graph.add(self.need_arc(unrolling, awaited, 0)?);
            return Ok(());
        }
        let usual_time = network.timing.usual_duration(node, cycle);
        let usual = self.need_arc(unrolling, awaited, usual_time)?;
        if first_round_differs {
            let first = self.need_arc(unrolling, awaited, network.timing.duration(node, 0))?;
            self.add_with_first_round_apart(usual, first);
        } else {
            self.graph.add(usual);
        }
        Ok(())
    }

    /// Keeps this cycle from coming before the one before it.
    fn add_wait_for_previous(&mut self, events: &Range<usize>, cycle: Cycle) {
        let is_first = cycle == 0;
        let previous = if is_first {
            events.end - 1
        } else {
            events.start + cycle as usize - 1
        };
        self.graph.add(Arc {
            source: previous as u32,
            need: NO_NEED,
            stride: 1,
            offset: if is_first { -1 } else { 0 },
            weight: 0,
            active: ActiveRounds::All,
        });
    }

    /// A pace sets the earliest finish of a cycle, so its start is due one working time before that.
    #[inline]
    fn add_pace(
        &mut self,
        node: NodeId,
        cycle: Cycle,
        cycles_per_round: Cycle,
        first_round_differs: bool,
    ) -> Proved<()> {
        let timing = &*self.network.timing;
        let Some(pace) = timing.rule(node).pace else {
            return Ok(());
        };
        let ticks_per_round = Ticks::from(narrow(pace.every)?) * cycles_per_round;
        let finish = Ticks::from(narrow(pace.start)?) + pace.every * cycle;
        let start = finish - timing.usual_duration(node, cycle);
        let usual = self.clock_arc(start, ticks_per_round)?;
        if first_round_differs {
            let first = self.clock_arc(finish - timing.duration(node, 0), 0)?;
            self.add_with_first_round_apart(usual, first);
        } else {
            self.graph.add(usual);
        }
        Ok(())
    }

    /// The set-up of all machines begins when the first item has come. So cycle 1, which is in this `round`,
    /// starts no sooner than the set-up time after the items of cycle 0 have arrived.
    fn add_set_up(&mut self, unrollings: &[Unrolling], set_up: Ticks, round: u8) -> Proved<()> {
        let active = ActiveRounds::Only(round);
        let after_time_zero = self.clock_arc(set_up, 0)?;
        self.graph.add(Arc {
            active,
            ..after_time_zero
        });
        for unrolling in unrollings {
            let need = &self.network.needs[unrolling.need];
            let first_item = need.view.stairs.read(0);
            if matches!(need.reason, Reason::Item(_)) && first_item >= 0 {
                let arc = self.need_arc(unrolling, first_item, set_up)?;
                self.graph.add(Arc {
                    offset: arc.offset - arc.stride * i64::from(round),
                    active,
                    ..arc
                });
            }
        }
        Ok(())
    }

    fn add_with_first_round_apart(&mut self, usual: Arc, first: Arc) {
        self.graph.add(Arc {
            active: ActiveRounds::AllButFirst,
            ..usual
        });
        self.graph.add(Arc {
            active: ActiveRounds::Only(0),
            ..first
        });
    }

    /// An arc from the `awaited` cycle of the need's stream, counted from the start of this round, with `extra` time.
    #[inline]
    fn need_arc(&self, unrolling: &Unrolling, awaited: Cycle, extra: Ticks) -> Proved<Arc> {
        let cycles_per_round = unrolling.sources.len() as Cycle;
        // Most arcs stay within the round, which saves a division.
        let round = if (0..cycles_per_round).contains(&awaited) {
            0
        } else {
            floor_quotient(awaited, cycles_per_round)
        };
        let cycle_in_round = awaited - round.wrapping_mul(cycles_per_round);
        Ok(Arc {
            source: (unrolling.sources.start + cycle_in_round as usize) as u32,
            need: unrolling.need as u32,
            stride: unrolling.stride,
            offset: narrow(round)?,
            weight: narrow(self.network.needs[unrolling.need].view.plus + extra)?,
            active: ActiveRounds::All,
        })
    }

    /// An arc that holds its event back until `time + ticks_per_round * i` in round i.
    fn clock_arc(&self, time: Ticks, ticks_per_round: Ticks) -> Proved<Arc> {
        Ok(Arc {
            // The clock is the first source after the part's own events.
            source: self.event_count as u32,
            need: NO_NEED,
            stride: narrow(ticks_per_round)?,
            offset: 0,
            weight: narrow(time)?,
            active: ActiveRounds::All,
        })
    }
}

fn narrow(value: i128) -> Result<i64, Overflow> {
    i64::try_from(value).map_err(|_| Overflow)
}
