//! Step, verify, leap: each event's times over all rounds, as straight segments.
//!
//! An event's last segment is a guess for all later rounds. It is verified by a need that is tight and rises
//! as fast, and holds until the first round at which a faster need catches up, which is one division, or one
//! of its needs bends. The event is next looked at then. When no event is due, every guess is proved.
//!
//! An event that keeps bending in a rhythm needs a longer round. The part then starts again with one.

use smallvec::SmallVec;

use super::agenda::{Agenda, NEVER, Reader};
use super::events::{Events, Rounds};
use super::rings::Graph;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::time::{Overflow, Ticks, floor_quotient};

/// A lane is first searched for a rhythm at this many segments, and then at each doubling.
const RESTLESS: usize = 8;
/// A rhythm that is too long to hold and has lasted for so many segments is taken to be for good.
const HOPELESS: usize = 1 << 12;

/// From round `from` on, the times go `value`, `value + slope`, ...
#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub from: i64,
    pub slope: i64,
    pub value: Ticks,
}

impl Segment {
    #[inline]
    fn at(&self, round: i64) -> Ticks {
        self.value + Ticks::from(self.slope).wrapping_mul((round - self.from).into())
    }
}

/// The times of one event. The first segment is from round 0, and the last has no end.
pub type Lane = SmallVec<[Segment; 2]>;

/// The segment that holds `round`, and the first round after it.
#[inline]
pub fn locate(lane: &[Segment], round: i64) -> (&Segment, Option<i64>) {
    match lane {
        [.., last] if last.from <= round => (last, None),
        [.., before, last] if before.from <= round => (before, Some(last.from)),
        _ => {
            let next = lane.partition_point(|segment| segment.from <= round);
            (&lane[next - 1], Some(lane[next].from))
        }
    }
}

/// The lanes of a part's events, or else the rhythm in which the part had better be stepped.
pub fn step(
    events: &Events,
    order: Vec<u32>,
    earlier: &[Lane],
    room: usize,
    budget: &Budget,
) -> Proved<Result<Vec<Lane>, i64>> {
    let mut run = Run::new(events, order, earlier, room);
    Ok(run.until_proved(budget)?.map_or(Ok(run.lanes), Err))
}

struct Run<'a> {
    events: &'a Events,
    earlier: &'a [Lane],
    lanes: Vec<Lane>,
    /// For each event.
    readers: Graph<Reader>,
    order: Vec<u32>,
    agenda: Agenda,
    room: usize,
    steps: usize,
    /// The value and the slope of each need of the event under way.
    needs: Vec<(Ticks, Ticks)>,
}

impl<'a> Run<'a> {
    fn new(events: &'a Events, order: Vec<u32>, earlier: &'a [Lane], room: usize) -> Self {
        let count = events.count();
        let inner = order.iter().enumerate().flat_map(|(rank, &event)| {
            let arcs = events
                .graph
                .arcs_into(event as usize)
                .iter()
                .filter(|arc| (arc.source as usize) < count);
            arcs.map(move |arc| {
                let rounds_later = u32::try_from(-arc.offset).unwrap_or(u32::MAX);
                (
                    arc.source as usize,
                    Reader {
                        rank: rank as u32,
                        rounds_later,
                    },
                )
            })
        });
        let readers = Graph::gathered(count, inner);
        Self {
            events,
            earlier,
            lanes: vec![Lane::new(); count],
            agenda: Agenda::with_all_due(&order, &readers),
            readers,
            order,
            room,
            steps: 0,
            needs: Vec::new(),
        }
    }

    /// Returns a rhythm, in rounds, if the part had better start again with that as its round.
    fn until_proved(&mut self, budget: &Budget) -> Proved<Option<i64>> {
        while let Some((rank, round)) = self.agenda.next() {
            self.steps += 1;
            if self.steps.is_multiple_of(1024) {
                budget.spend(1024)?;
            }
            let event = self.order[rank] as usize;
            let before = self.lanes[event].len();
            self.step(event, rank, round)?;
            let segments = self.lanes[event].len();
            self.room = self
                .room
                .checked_sub(segments - before)
                .ok_or(Stop::OutOfBudget)?;
            if segments > before
                && segments >= RESTLESS
                && segments.is_power_of_two()
                && let Some(rhythm) = rhythm(&self.lanes[event])
            {
                // A short spell is cheaper to step through. Waiting until it has cost as much at most doubles the work.
                let events = (rhythm as usize).saturating_mul(self.order.len());
                if self.steps >= events.saturating_mul(2) || segments >= HOPELESS {
                    return Ok(Some(rhythm));
                }
            }
        }
        Ok(None)
    }

    fn step(&mut self, event: usize, rank: usize, round: i64) -> Proved<()> {
        let (mut due, mut highest) = (NEVER, (0, 0));
        self.needs.clear();
        for arc in self.events.graph.arcs_into(event) {
            let (is_active, changes_at) = match arc.rounds {
                Rounds::All => (true, NEVER),
                Rounds::AllButFirst => (round > 0, if round == 0 { 1 } else { NEVER }),
                Rounds::Only(only) => (
                    round == i64::from(only),
                    if round <= i64::from(only) {
                        round + 1
                    } else {
                        NEVER
                    },
                ),
            };
            due = due.min(changes_at);
            if !is_active {
                continue;
            }
            let read = arc
                .stride
                .checked_mul(round)
                .and_then(|it| it.checked_add(arc.offset))
                .ok_or(Overflow)?;
            let first_reading = |other: i64| match arc.stride {
                0 => NEVER,
                1 => other.saturating_sub(arc.offset),
                stride => other.saturating_sub(arc.offset + 1).div_euclid(stride) + 1,
            };
            if read < 0 {
                due = due.min(first_reading(0));
                continue;
            }
            let source = arc.source as usize;
            let lane = self
                .lanes
                .get(source)
                .unwrap_or_else(|| &self.earlier[source - self.lanes.len()]);
            let (segment, end) = locate(lane, read);
            due = due.min(end.map_or(NEVER, first_reading));
            let need = (
                segment.at(read) + Ticks::from(arc.weight),
                Ticks::from(segment.slope).wrapping_mul(arc.stride.into()),
            );
            highest = highest.max(need);
            self.needs.push(need);
        }
        let (value, slope) = (highest.0, self.record(event, round, highest)?);
        // Of the tight needs, `highest` rises fastest.
        if highest.1 != slope {
            due = round + 1;
        }
        for &(other, rise) in self.needs.iter().filter(|&&(_, rise)| rise > slope) {
            due = due.min(
                i64::try_from(floor_quotient(value - other, rise - slope) + 1 + Ticks::from(round))
                    .map_err(|_| Overflow)?,
            );
        }
        self.agenda.set(rank, due);
        Ok(())
    }

    /// Mends the guess if it was wrong, and returns its slope.
    #[inline]
    fn record(
        &mut self,
        event: usize,
        round: i64,
        (value, likely_slope): (Ticks, Ticks),
    ) -> Proved<Ticks> {
        let narrow = |slope: Ticks| i64::try_from(slope).map_err(|_| Overflow);
        let lane = &mut self.lanes[event];
        let slope = match lane.last_mut() {
            Some(last) if last.at(round) == value => return Ok(last.slope.into()),
            Some(last) if last.from + 1 == round => {
                last.slope = narrow(value - last.value)?;
                last.slope
            }
            _ if value >= 1 << 120 => return Err(Stop::Overflow),
            _ => {
                let slope = narrow(likely_slope)?;
                lane.push(Segment {
                    from: round,
                    slope,
                    value,
                });
                slope
            }
        };
        // In round 0 all are due anyway, and each sees when it will first read this one.
        for reader in self.readers.arcs_into(event).iter().filter(|_| round > 0) {
            self.agenda.set(
                reader.rank as usize,
                round.saturating_add(reader.rounds_later.into()),
            );
        }
        Ok(slope.into())
    }
}

/// The rounds after which a lane's latest segments repeat, each perhaps rising by an amount of its own.
fn rhythm(lane: &[Segment]) -> Option<i64> {
    let (last, recent) = (lane[lane.len() - 1].from, &lane[lane.len() / 4..]);
    let at = |round: i64| locate(lane, round).0.at(round);
    let repeats = |period: i64| {
        let bends = recent
            .iter()
            .rev()
            .flat_map(|segment| [segment.from, segment.from - 1]);
        let mut checked = bends
            .take_while(|round| round - 2 * period >= recent[0].from)
            .peekable();
        last - 3 * period >= recent[0].from
            && checked.peek().is_some()
            && checked.all(|round| {
                at(round) - at(round - period) == at(round - period) - at(round - 2 * period)
            })
    };
    let candidates = recent
        .iter()
        .rev()
        .skip(1)
        .take(recent.len() / 2)
        .map(|segment| last - segment.from);
    // A segment of two rounds may span the end of a rhythm, so that they meet only after two.
    candidates
        .flat_map(|period| [period / 2, period])
        .find(|&period| period > 1 && repeats(period))
}
