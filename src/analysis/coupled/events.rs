//! One round of a part as a graph: an event for each cycle of each stream, and an arc for each need.

use std::ops::Range;

use super::network::{Network, Reason, Stream};
use super::rings::Graph;
use crate::analysis::budget::{Proved, Stop};
use crate::model::{Kind, Moment};
use crate::time::{Cycle, Overflow, Ticks, floor_quotient};

const MOST_EVENTS: Cycle = 3_200_000;
const MOST_ARCS: usize = 7_000_000;
/// The need of an arc that only keeps a stream from falling, or that comes from the clock.
pub const NO_NEED: u32 = u32::MAX;

/// In round i, its event is no earlier than `source` in round `stride * i + offset`, plus `weight`.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    /// An event of this round or, from their count on, a lane of an earlier part.
    pub source: u32,
    pub need: u32,
    pub stride: i64,
    pub offset: i64,
    pub weight: i64,
    pub rounds: Rounds,
}

/// A set-up makes the first cycles differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounds {
    All,
    AllButFirst,
    Only(u8),
}

#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    /// Where the lanes of each earlier stream are. Lane 0 is the clock, whose value is its round.
    pub lanes: &'a [Range<usize>],
    /// The needs, in order, that are read in every round as in the first.
    pub frozen: &'a [usize],
}

pub struct Events {
    /// For each stream of the part, its first event; then their count.
    pub firsts: Vec<usize>,
    pub graph: Graph<Arc>,
}

/// Events that wait for each other within one round: each stream with the need that it waits by.
pub type Knot = Vec<(usize, u32)>;

impl Events {
    /// `rounds` of the part's shortest are taken as one. Without `earlier`, the part stands alone and has run for ever.
    pub fn of(
        network: &Network,
        part: &[usize],
        rounds: Cycle,
        earlier: Option<Earlier>,
    ) -> Proved<Self> {
        let mut firsts = Vec::with_capacity(part.len() + 1);
        firsts.push(0);
        for &stream in part {
            let end = network.streams[stream]
                .count
                .saturating_mul(rounds)
                .saturating_add(firsts[firsts.len() - 1] as Cycle);
            firsts.push(if end <= MOST_EVENTS {
                end as usize
            } else {
                return Err(Stop::PeriodTooLong);
            });
        }
        let mut builder = Builder {
            network,
            part,
            firsts: &firsts,
            earlier,
            graph: Graph::with_room(firsts[part.len()]),
        };
        (0..part.len()).try_for_each(|local| builder.add_stream(local))?;
        Ok(Self {
            graph: builder.graph,
            firsts,
        })
    }

    pub fn count(&self) -> usize {
        self.graph.vertex_count()
    }

    pub fn stream_of(&self, part: &[usize], event: usize) -> usize {
        part[self.firsts.partition_point(|&first| first <= event) - 1]
    }

    /// The events, each after those of its own round that it needs.
    pub fn order(&self, part: &[usize]) -> Result<Vec<u32>, Knot> {
        const NEW: u8 = 0;
        const OPEN: u8 = 1;
        const PLACED: u8 = 2;
        let (mut marks, mut order) = (vec![NEW; self.count()], Vec::with_capacity(self.count()));
        let mut path: Vec<(usize, std::slice::Iter<Arc>, u32)> = Vec::new();
        for root in 0..self.count() {
            path.extend(
                (marks[root] == NEW).then(|| (root, self.graph.arcs_into(root).iter(), NO_NEED)),
            );
            while let Some((event, arcs, waits_by)) = path.last_mut() {
                marks[*event] = OPEN;
                let is_pending = |arc: &&Arc| {
                    arc.offset == 0
                        && marks
                            .get(arc.source as usize)
                            .is_some_and(|&mark| mark != PLACED)
                };
                let Some(arc) = arcs.find(is_pending) else {
                    marks[*event] = PLACED;
                    order.push(*event as u32);
                    path.pop();
                    continue;
                };
                let source = arc.source as usize;
                *waits_by = arc.need;
                if marks[source] == OPEN {
                    let knot = path.iter().skip_while(|(event, ..)| *event != source);
                    return Err(knot
                        .map(|&(event, _, need)| (self.stream_of(part, event), need))
                        .collect());
                }
                path.push((source, self.graph.arcs_into(source).iter(), NO_NEED));
            }
        }
        Ok(order)
    }
}

struct Builder<'a> {
    network: &'a Network,
    part: &'a [usize],
    firsts: &'a [usize],
    earlier: Option<Earlier<'a>>,
    graph: Graph<Arc>,
}

/// One need while its stream's cycles are gone through.
struct Reader {
    need: usize,
    /// The source's events or lanes.
    sources: Range<usize>,
    stride: i64,
    /// The next cycle that reads a later one of the source than the cycle before it.
    next: Cycle,
    is_sparse: bool,
}

fn narrow(value: i128) -> Result<i64, Overflow> {
    i64::try_from(value).map_err(|_| Overflow)
}

impl Builder<'_> {
    fn readers(&self, stream: &Stream, count: Cycle) -> Proved<Vec<Reader>> {
        let (mut readers, events) = (
            Vec::with_capacity(stream.needs.len()),
            self.firsts[self.part.len()],
        );
        for need in stream.needs.clone() {
            let view = &self.network.needs[need].view;
            let (own, other) = if view.stairs.is_one_for_one() {
                (1, 1)
            } else {
                view.stairs.period()
            };
            let sources = match self.earlier {
                _ if self.network.streams[view.stream].part == stream.part => {
                    let local = self.network.streams[view.stream].position;
                    self.firsts[local]..self.firsts[local + 1]
                }
                Some(Earlier { lanes, .. }) => {
                    events + lanes[view.stream].start..events + lanes[view.stream].end
                }
                None => continue,
            };
            let is_frozen = self
                .earlier
                .is_some_and(|earlier| earlier.frozen.binary_search(&need).is_ok());
            let cycles = if is_frozen {
                0
            } else {
                floor_quotient(count, own)
                    .checked_mul(other)
                    .ok_or(Overflow)?
            };
            let stride = narrow(floor_quotient(cycles, sources.len() as Cycle))?;
            let is_sparse = !view.stairs.is_one_for_one();
            let next = if is_sparse && !is_frozen {
                view.stairs.first_reading(view.stairs.read(-1) + 1)
            } else {
                0
            };
            readers.push(Reader {
                need,
                sources,
                stride,
                next,
                is_sparse,
            });
        }
        Ok(readers)
    }

    fn arc(&self, reader: &Reader, read: Cycle, extra: Ticks) -> Proved<Arc> {
        let (lanes, weight) = (
            reader.sources.len() as Cycle,
            self.network.needs[reader.need].view.plus + extra,
        );
        let round = if (0..lanes).contains(&read) {
            0
        } else {
            floor_quotient(read, lanes)
        };
        let source = (reader.sources.start + (read - round.wrapping_mul(lanes)) as usize) as u32;
        Ok(Arc {
            source,
            need: reader.need as u32,
            stride: reader.stride,
            offset: narrow(round)?,
            weight: narrow(weight)?,
            rounds: Rounds::All,
        })
    }

    fn clock(&self, stride: Ticks, weight: Ticks, rounds: Rounds) -> Proved<Arc> {
        let source = self.firsts[self.part.len()] as u32;
        Ok(Arc {
            source,
            need: NO_NEED,
            stride: narrow(stride)?,
            offset: 0,
            weight: narrow(weight)?,
            rounds,
        })
    }

    fn add_stream(&mut self, local: usize) -> Proved<()> {
        let (network, first, end) = (self.network, self.firsts[local], self.firsts[local + 1]);
        let (stream, count) = (&network.streams[self.part[local]], (end - first) as Cycle);
        let (timing, node, has_start) = (&*network.timing, stream.node, self.earlier.is_some());
        let rule = timing.rule(node);
        let (is_start, is_one_machine) = (
            stream.moment == Moment::Start,
            matches!(rule.kind, Kind::Op { machines: 1, .. }),
        );
        let set_up = rule.kind.first() - rule.kind.time();
        // With one machine, a cycle waits for the one before it in any case.
        let is_in_order = is_one_machine && stream.moment != Moment::Leave;
        let may_fall = set_up > 0 || timing.pattern(node).is_some();
        let differs_first = has_start && timing.duration(node, 0) != timing.usual_duration(node, 0);
        let mut readers = self.readers(stream, count)?;
        let has_frozen = readers.iter().any(|reader| reader.stride == 0);
        for cycle in 0..count {
            let (mut has_skipped, is_special) = (has_frozen, cycle == 0 && differs_first);
            let usual = if is_special {
                Rounds::AllButFirst
            } else {
                Rounds::All
            };
            for reader in &mut readers {
                if reader.next != cycle {
                    has_skipped = true;
                    continue;
                }
                let need = &network.needs[reader.need];
                let read = need.view.stairs.read(cycle);
                reader.next = if reader.is_sparse {
                    need.view.stairs.first_reading(read + 1)
                } else {
                    cycle + 1
                };
                if need.reason != Reason::Work {
                    self.graph.add(self.arc(reader, read, 0)?);
                    continue;
                }
                self.graph.add(Arc {
                    rounds: usual,
                    ..self.arc(reader, read, timing.usual_duration(node, cycle))?
                });
                if is_special {
                    self.graph.add(Arc {
                        rounds: Rounds::Only(0),
                        ..self.arc(reader, read, timing.duration(node, 0))?
                    });
                }
            }
            if (has_skipped && !is_in_order) || (may_fall && !is_one_machine) {
                let (source, offset) = if cycle == 0 {
                    (end - 1, -1)
                } else {
                    (first + cycle as usize - 1, 0)
                };
                self.graph.add(Arc {
                    source: source as u32,
                    need: NO_NEED,
                    stride: 1,
                    offset,
                    weight: 0,
                    rounds: Rounds::All,
                });
            }
            if let Some(pace) = rule.pace.filter(|_| has_start && is_start) {
                let (stride, due) = (
                    Ticks::from(narrow(pace.every)?) * count,
                    Ticks::from(narrow(pace.start)?) + pace.every * cycle,
                );
                self.graph.add(self.clock(
                    stride,
                    due - timing.usual_duration(node, cycle),
                    usual,
                )?);
                if is_special {
                    self.graph.add(self.clock(
                        0,
                        due - timing.duration(node, 0),
                        Rounds::Only(0),
                    )?);
                }
            }
            if has_start && is_start && set_up > 0 && !is_one_machine && cycle == 1 % count {
                self.add_set_up(&readers, set_up, u8::from(count == 1))?;
            }
            self.graph.next_vertex();
            if self.graph.arc_count() > MOST_ARCS {
                return Err(Stop::PeriodTooLong);
            }
        }
        Ok(())
    }

    /// The other machines, too, are set up only once the first item has come. `round` is that of cycle 1.
    fn add_set_up(&mut self, readers: &[Reader], set_up: Ticks, round: u8) -> Proved<()> {
        self.graph.add(self.clock(0, set_up, Rounds::Only(round))?);
        for reader in readers {
            let need = &self.network.needs[reader.need];
            if let (Reason::Item(_), read @ 0..) = (need.reason, need.view.stairs.read(0)) {
                let arc = self.arc(reader, read, set_up)?;
                self.graph.add(Arc {
                    offset: arc.offset - arc.stride * i64::from(round),
                    rounds: Rounds::Only(round),
                    ..arc
                });
            }
        }
        Ok(())
    }
}
