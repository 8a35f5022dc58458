//! Works out the times of some streams cycle by cycle, on demand.
//!
//! A stream runs until it needs a time that is not there yet. Then the stream that has that time runs, and so on.
//! The streams in a replay are its *members*, and are known by their index in the list of members.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat.

use super::cursor::{Cursor, Repeating};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::coupled::network::{CircularWait, Network};
use crate::analysis::coupled::solution::Solution;
use crate::model::Moment;
use crate::time::{Cycle, Ticks};

/// The most times that all windows hold together.
pub const MOST_TIMES_HELD: usize = 1 << 24;
/// That limit is checked only when one window has grown past this many times.
const LARGE_WINDOW: usize = 1 << 15;
/// A stream runs this many cycles past what was asked of it, if it can, to save coming back to it.
const CYCLES_AHEAD: i64 = 256;
/// A stream runs at most this many cycles at a time. A shorter window is not worth trimming.
const BATCH: usize = 4096;
/// The budget is charged after about this many cycles.
const CYCLES_PER_CHARGE: usize = 1 << 16;
/// Working times with a longer period are not listed, but worked out for each cycle.
const LONGEST_LIST_OF_TIMES: Cycle = 1 << 20;

pub struct Replay<'a> {
    network: &'a Network,
    /// The stream of each member, in rising order.
    streams: &'a [usize],
    solution: Option<&'a Solution>,
    members: Vec<Member>,
    windows: Vec<Window>,
}

/// The latest times of a stream.
#[derive(Default)]
struct Window {
    first_cycle: i64,
    times: Vec<i64>,
}

impl Window {
    /// The first cycle that is not yet worked out.
    #[inline(always)]
    fn end(&self) -> i64 {
        self.first_cycle + self.times.len() as i64
    }
}

#[derive(Default)]
struct Member {
    /// Its needs on members.
    cursors: Vec<Cursor>,
    /// The indices of its needs on solved streams.
    solved_needs: Vec<usize>,
    /// For a stream of finishes, the time that each adds to its start.
    working_times: Option<Repeating>,
    /// Whether the cursors and `working_times` do not say all: a pace, a set-up or a solved stream may have a say.
    needs_full_rule: bool,
    /// The cursors that read this member.
    readers: Vec<CursorId>,
    latest_time: i64,
    /// For a stream of starts, when the items for cycle 0 had arrived. The set-up begins then.
    first_arrival: i64,
    /// It runs only the cycles below this.
    cycle_limit: i64,
    /// Its window is next trimmed at this length.
    trim_at: usize,
    /// Whether it has been asked for cycles that it could not yet run.
    is_waiting: bool,
    /// The cycles still to come whose times are to be kept. The next one is last.
    to_keep: Vec<i64>,
    kept: Vec<KeptTime>,
}

struct CursorId {
    member: usize,
    position: usize,
}

struct KeptTime {
    cycle: i64,
    time: i64,
}

/// A member has been asked to run its cycles below `end`.
struct Request {
    member: usize,
    end: i64,
    /// The need that last kept it from getting there.
    stopped_by: Option<usize>,
}

/// All the times that later cycles can depend on, counted from one of them.
pub struct State {
    pub reference_time: i64,
    pub relative_times: Vec<i64>,
}

impl<'a> Replay<'a> {
    /// With a `solution` for all the other streams that they need, the `streams` run as they really do from time 0.
    /// Without one they run in isolation: with no supplies, paces or set-ups.
    pub fn new(
        network: &'a Network,
        streams: &'a [usize],
        solution: Option<&'a Solution>,
    ) -> Proved<Self> {
        let mut replay = Self {
            network,
            streams,
            solution,
            members: Vec::with_capacity(streams.len()),
            windows: streams.iter().map(|_| Window::default()).collect(),
        };
        for &stream in streams {
            let member = replay.new_member(stream)?;
            replay.members.push(member);
        }
        for member in 0..streams.len() {
            for position in 0..replay.members[member].cursors.len() {
                let source = replay.members[member].cursors[position].source;
                let reader = CursorId { member, position };
                replay.members[source].readers.push(reader);
            }
        }
        Ok(replay)
    }

    fn new_member(&self, stream: usize) -> Proved<Member> {
        let stream = &self.network.streams[stream];
        let timing = &self.network.timing;
        let node = stream.node;
        let runs_from_start = self.solution.is_some();
        let mut member = Member {
            cycle_limit: i64::MAX,
            trim_at: BATCH,
            ..Member::default()
        };
        for need in stream.needs.clone() {
            let view = &self.network.needs[need].view;
            if let Ok(source) = self.streams.binary_search(&view.stream) {
                member.cursors.push(Cursor::new(need, view, source)?);
            } else if runs_from_start {
                member.solved_needs.push(need);
                member.needs_full_rule = true;
            }
        }
        if stream.moment == Moment::Finish {
            let period = timing.period(node);
            if period <= LONGEST_LIST_OF_TIMES {
                let times = (0..period).map(|cycle| timing.usual_duration(node, cycle));
                member.working_times = Some(Repeating::new(times, 0)?);
            } else {
                member.needs_full_rule = true;
            }
        }
        let has_set_up = timing.duration(node, 0) != timing.usual_duration(node, 0);
        if runs_from_start && (has_set_up || timing.rule(node).pace.is_some()) {
            member.needs_full_rule = true;
        }
        Ok(member)
    }

    /// Makes the times of these cycles available through [`Self::kept_time`] once they have run.
    pub fn keep_times_of(&mut self, member: usize, mut cycles: Vec<i64>) {
        cycles.sort_unstable();
        cycles.reverse();
        self.members[member].to_keep = cycles;
    }

    pub fn kept_time(&self, member: usize, cycle: i64) -> Option<i64> {
        let kept = &self.members[member].kept;
        Some(kept.iter().find(|kept| kept.cycle == cycle)?.time)
    }

    /// Runs all members to the end of so many rounds from the start, and no further. Returns a deadlock, if any.
    pub fn run_rounds(&mut self, rounds: i64, budget: &Budget) -> Proved<Option<CircularWait>> {
        for (member, &stream) in self.members.iter_mut().zip(self.streams) {
            member.cycle_limit = rounds * self.network.streams[stream].cycles_per_round as i64;
        }
        for member in 0..self.members.len() {
            let deadlock = self.run(member, self.members[member].cycle_limit, budget)?;
            if deadlock.is_some() {
                return Ok(deadlock);
            }
        }
        Ok(None)
    }

    /// Runs a member's cycles below `end`, and whatever they need. Returns a deadlock, if any.
    pub fn run(
        &mut self,
        member: usize,
        end: i64,
        budget: &Budget,
    ) -> Proved<Option<CircularWait>> {
        // Each request is made on behalf of the one before it.
        let mut requests = vec![Request {
            member,
            end,
            stopped_by: None,
        }];
        let mut uncharged_cycles = 0;
        while let Some(request) = requests.last_mut() {
            let member = request.member;
            let from = self.windows[member].end();
            let until = self.members[member]
                .cycle_limit
                .min(request.end.saturating_add(CYCLES_AHEAD))
                .min(from + BATCH as i64);
            let starved_cursor = self.run_until_starved(member, until)?;

            let reached = self.windows[member].end();
            uncharged_cycles += (reached - from) as usize;
            if uncharged_cycles > CYCLES_PER_CHARGE {
                budget.spend(std::mem::take(&mut uncharged_cycles))?;
            }
            if self.windows[member].times.len() >= self.members[member].trim_at {
                self.trim(member)?;
            }

            self.members[member].is_waiting = reached < request.end;
            if reached >= request.end {
                requests.pop();
            } else if let Some(position) = starved_cursor {
                let cursor = &self.members[member].cursors[position];
                request.stopped_by = Some(cursor.need);
                if self.members[cursor.source].is_waiting {
                    return Ok(Some(circular_wait_from(cursor.source, &requests)));
                }
                requests.push(Request {
                    member: cursor.source,
                    end: cursor.cycle + 1,
                    stopped_by: None,
                });
            }
        }
        budget.spend(uncharged_cycles)?;
        Ok(None)
    }

    /// Runs a member's cycles below `end`. If a cursor's time is not there yet, it stops and returns the position of
    /// that cursor.
    #[inline]
    fn run_until_starved(&mut self, index: usize, end: i64) -> Proved<Option<usize>> {
        for cycle in self.windows[index].end()..end {
            let member = &mut self.members[index];
            let mut ready = 0;
            for (position, cursor) in member.cursors.iter().enumerate() {
                if cursor.cycle < 0 {
                    continue;
                }
                let window = &self.windows[cursor.source];
                let place = (cursor.cycle - window.first_cycle) as usize;
                let Some(&awaited) = window.times.get(place) else {
                    return Ok(Some(position));
                };
                ready = awaited.saturating_add(cursor.plus).max(ready);
            }
            let time = if member.needs_full_rule {
                self.time_by_full_rule(index, cycle.into(), ready)?
            } else {
                ready.saturating_add(member.working_times.as_mut().map_or(0, Repeating::take))
            };
            if time == i64::MAX {
                return Err(Stop::Overflow);
            }

            let member = &mut self.members[index];
            for cursor in &mut member.cursors {
                cursor.advance();
            }
            // No cycle comes before the one before it.
            let time = time.max(member.latest_time);
            member.latest_time = time;
            while member.to_keep.last() == Some(&cycle) {
                member.to_keep.pop();
                member.kept.push(KeptTime { cycle, time });
            }
            self.windows[index].times.push(time);
        }
        Ok(None)
    }

    /// The time of a cycle whose needs on members are met at the time `ready`.
    #[cold]
    fn time_by_full_rule(&mut self, index: usize, cycle: Cycle, ready: i64) -> Proved<i64> {
        let network = self.network;
        let member = &mut self.members[index];
        let stream = &network.streams[self.streams[index]];
        let narrow = |time: Ticks| i64::try_from(time).map_err(|_| Stop::Overflow);

        let mut time = Ticks::from(ready);
        for &need in &member.solved_needs {
            let view = &network.needs[need].view;
            if view.stairs.read(cycle) >= 0 {
                let supply = self.solution.and_then(|solution| solution.sequence(view));
                time = time.max(supply.ok_or(Stop::PeriodTooLong)?.at(cycle)?);
            }
        }
        let working_time = if self.solution.is_some() {
            network.timing.duration(stream.node, cycle)
        } else {
            network.timing.usual_duration(stream.node, cycle)
        };
        match stream.moment {
            Moment::Start => {
                let rule = network.timing.rule(stream.node);
                if cycle == 0 {
                    member.first_arrival = narrow(time)?;
                } else {
                    let set_up = rule.kind.first() - rule.kind.time();
                    time = time.max(Ticks::from(member.first_arrival) + set_up);
                }
                if let Some(pace) = rule.pace {
                    let finish = pace.every.saturating_mul(cycle).saturating_add(pace.start);
                    time = time.max(finish - working_time);
                }
            }
            Moment::Finish => time += working_time,
            Moment::Leave => {}
        }
        narrow(time)
    }

    /// The earliest cycle of a member that some cursor will still read. It is below 0 while a stock lasts.
    fn oldest_needed(&self, member: usize) -> i64 {
        let readers = self.members[member].readers.iter();
        readers
            .map(|reader| self.members[reader.member].cursors[reader.position].cycle)
            .fold(self.windows[member].end(), i64::min)
    }

    /// Forgets the times of a member that nothing will read again.
    fn trim(&mut self, member: usize) -> Proved<()> {
        let oldest_needed = self.oldest_needed(member);
        let window = &mut self.windows[member];
        let stale = (oldest_needed - window.first_cycle).max(0);
        window.times.drain(..stale as usize);
        window.first_cycle += stale;

        let left = window.times.len();
        self.members[member].trim_at = (2 * left).max(BATCH);
        if left > LARGE_WINDOW {
            let held: usize = self.windows.iter().map(|window| window.times.len()).sum();
            if held > MOST_TIMES_HELD {
                return Err(Stop::OutOfBudget);
            }
        }
        Ok(())
    }

    /// `None` while some stream still takes from a stock, since the replay cannot repeat before that is used up.
    pub fn state(&self) -> Option<State> {
        let reference_time = self.members[0].latest_time;
        let mut relative_times = Vec::new();
        for (member, window) in self.windows.iter().enumerate() {
            let stale = usize::try_from(self.oldest_needed(member) - window.first_cycle).ok()?;
            let needed = window.times.get(stale..)?;
            relative_times.extend(needed.iter().map(|time| time - reference_time));
            relative_times.push(self.members[member].latest_time - reference_time);
        }
        Some(State {
            reference_time,
            relative_times,
        })
    }
}

/// The circular wait that arises when the last of the `requests` waits for `member`, which is waiting itself.
fn circular_wait_from(member: usize, requests: &[Request]) -> CircularWait {
    let ring = requests
        .iter()
        .skip_while(|request| request.member != member);
    CircularWait {
        needs: ring.filter_map(|request| request.stopped_by).collect(),
    }
}
