//! Cycle after cycle, holding only the times that are still needed, for rounds too large to hold as a graph.
//!
//! A part on its own repeats once all that it still needs has risen by one amount since an earlier round.

use super::events::Knot;
use super::lanes::Lanes;
use super::network::{Network, View, round_too_long};
use crate::analysis::budget::{Budget, Proved, Stop, Watch};
use crate::error::Result;
use crate::model::{Factors, Moment, Staircase};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// The most cycles of all streams in one round, and in a whole replay.
const LONGEST_ROUND: Cycle = 200_000_000;
const MOST_CYCLES: u64 = 1_000_000_000;
/// The most times that are held, in the streams and in earlier states each.
const MOST_HELD: usize = 1 << 24;
/// A stream runs this far ahead of what was asked, if it can, to spare coming back to it.
const AHEAD: i64 = 256;

/// The ticks that one round of a part on its own takes in the long run.
pub fn round_time(network: &Network, part: &[usize], watch: &Watch) -> Proved<Result<Exact, Knot>> {
    if part
        .iter()
        .map(|&it| network.streams[it].count)
        .fold(0, Cycle::saturating_add)
        > LONGEST_ROUND
    {
        return Err(Stop::PeriodTooLong);
    }
    let (budget, mut earlier) = (
        Budget::of(MOST_CYCLES, watch),
        Vec::<(i64, i64, Vec<i64>)>::new(),
    );
    let mut replay = Replay::new(network, part, None)?;
    for round in 1.. {
        replay
            .streams
            .iter_mut()
            .zip(part)
            .for_each(|(own, &stream)| own.bound = round * network.streams[stream].count as i64);
        for local in 0..part.len() {
            if let Some(knot) = replay.run(local, replay.streams[local].bound, &budget)? {
                return Ok(Err(knot));
            }
        }
        let Some((level, state)) = replay.state() else {
            continue;
        };
        if let Some((before, lower, _)) = earlier.iter().find(|(_, _, other)| *other == state) {
            return Ok(Ok(Exact::fraction(
                (level - lower).into(),
                (round - before).into(),
            )));
        }
        earlier.truncate((MOST_HELD / state.len()).min(256));
        earlier.insert(0, (round, level, state));
    }
    Err(Stop::OutOfBudget)
}

/// For each node, from its lanes or else by a replay.
pub fn first_finishes(network: &Network, lanes: &Lanes, watch: &Watch) -> Result<Vec<Ticks>> {
    let model = &network.model;
    let views: Vec<&View> = model
        .nodes()
        .map(|node| network.view(node, Moment::Finish))
        .collect();
    let unsolved: Vec<usize> = (0..network.streams.len())
        .filter(|&stream| !lanes.has(stream))
        .collect();
    let blame = |node: usize| {
        move |stop: Stop| {
            if matches!(stop, Stop::Overflow | Stop::Cancelled) {
                stop.into()
            } else {
                round_too_long()
            }
            .on_node(model.name(crate::model::NodeId::at(node)))
        }
    };
    let (budget, mut replay) = (
        Budget::of(MOST_CYCLES, watch),
        Replay::new(network, &unsolved, Some(lanes)).map_err(blame(0))?,
    );
    let wanted = |view: &View| {
        Some((
            unsolved.binary_search(&view.stream).ok()?,
            view.stairs.read(0),
        ))
        .filter(|it| it.1 >= 0)
    };
    for (local, cycle) in views.iter().filter_map(|view| wanted(view)) {
        replay.streams[local]
            .watched
            .push(cycle.min(i64::MAX.into()) as i64);
    }
    replay
        .streams
        .iter_mut()
        .for_each(|stream| stream.watched.sort_unstable_by(|a, b| b.cmp(a)));
    let finish = |(node, &view): (usize, &&View)| {
        let mut replayed = |(local, cycle): (usize, Cycle)| {
            if cycle > LONGEST_ROUND || replay.run(local, cycle as i64 + 1, &budget)?.is_some() {
                return Err(Stop::PeriodTooLong);
            }
            let seen = replay.streams[local]
                .seen
                .iter()
                .find(|it| Cycle::from(it.0) == cycle);
            seen.map(|it| Ticks::from(it.1) + view.plus)
                .ok_or(Stop::PeriodTooLong)
        };
        let solved = lanes
            .sequence(view, Staircase::SAME)
            .map(|sequence| sequence.at(0));
        solved
            .unwrap_or_else(|| wanted(view).map_or(Ok(0), &mut replayed))
            .map_err(blame(node))
    };
    views.iter().enumerate().map(finish).collect()
}

/// Factors in turn.
struct Turns {
    entries: Box<[i64]>,
    next: usize,
}

impl Turns {
    fn of(entries: impl Iterator<Item = Cycle>, from: Cycle) -> Result<Self, Overflow> {
        let entries: Box<[i64]> = entries
            .map(|it| i64::try_from(it).ok().filter(|&it| it < 1 << 61))
            .collect::<Option<_>>()
            .ok_or(Overflow)?;
        Ok(Self {
            next: from.rem_euclid(entries.len() as Cycle) as usize,
            entries,
        })
    }

    #[inline(always)]
    fn take(&mut self) -> i64 {
        let entry = self.entries[self.next];
        self.next = if self.next + 1 == self.entries.len() {
            0
        } else {
            self.next + 1
        };
        entry
    }
}

/// One need of a stream, at the stream's next cycle.
struct Cursor {
    source: usize,
    cycle: i64,
    /// The items that the source's cycles so far have given beyond those that were taken.
    spare: i64,
    plus: i64,
    takes: Turns,
    gives: Turns,
    need: u32,
}

impl Cursor {
    fn at_start(view: &View, source: usize, need: usize) -> Result<Self, Overflow> {
        let Staircase {
            lag,
            takes,
            lead,
            gives,
            ..
        } = &view.stairs;
        let (taken, turns) = (Cycle::from(1 - lag), |factors: &Factors, from| {
            Turns::of(factors.entries(), from)
        });
        let items = takes.sum(taken) - Cycle::from(*lead);
        let given = gives.cycles_for(items);
        let (cycle, spare) = (
            view.stairs.read(0) as i64,
            (gives.sum(given) - items) as i64,
        );
        Ok(Self {
            source,
            cycle,
            spare,
            plus: view.plus as i64,
            takes: turns(takes, taken)?,
            gives: turns(gives, given)?,
            need: need as u32,
        })
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.spare -= self.takes.take();
        while self.spare < 0 {
            self.spare += self.gives.take();
            self.cycle += 1;
        }
    }
}

#[derive(Default)]
struct Window {
    base: i64,
    times: Vec<i64>,
}

impl Window {
    #[inline(always)]
    fn end(&self) -> i64 {
        self.base + self.times.len() as i64
    }
}

struct Runner {
    cursors: Vec<Cursor>,
    /// The needs on streams that have lanes.
    solved: Vec<usize>,
    /// The lengths that a finish adds to its start.
    work: Option<Turns>,
    /// Whether a pace, a set-up or a solved stream has a say.
    is_special: bool,
    last: i64,
    /// It never runs past this cycle.
    bound: i64,
    /// Each a stream and the position of its cursor.
    readers: Vec<(usize, usize)>,
    trim_at: usize,
    is_waiting: bool,
    /// The cycles whose times are wanted, the next last, and those that were met.
    watched: Vec<i64>,
    seen: Vec<(i64, i64)>,
    first_arrival: i64,
}

struct Replay<'a> {
    network: &'a Network,
    members: &'a [usize],
    lanes: Option<&'a Lanes>,
    streams: Vec<Runner>,
    windows: Vec<Window>,
}

impl<'a> Replay<'a> {
    /// Without `lanes`, the members stand alone, with no pace and no set-up.
    fn new(network: &'a Network, members: &'a [usize], lanes: Option<&'a Lanes>) -> Proved<Self> {
        let (timing, mut streams) = (&network.timing, Vec::new());
        for &member in members {
            let (stream, mut cursors, mut solved) =
                (&network.streams[member], Vec::new(), Vec::new());
            for need in stream.needs.clone() {
                match members.binary_search(&network.needs[need].view.stream) {
                    Ok(source) => {
                        cursors.push(Cursor::at_start(&network.needs[need].view, source, need)?)
                    }
                    Err(_) => solved.extend(lanes.map(|_| need)),
                }
            }
            let (rule, period) = (timing.rule(stream.node), timing.period(stream.node));
            let lengths = (0..period).map(|cycle| timing.usual_duration(stream.node, cycle));
            let work = (stream.moment == Moment::Finish && period <= 1 << 20)
                .then(|| Turns::of(lengths, 0))
                .transpose()?;
            let has_start_up = rule.pace.is_some()
                || timing.duration(stream.node, 0) != timing.usual_duration(stream.node, 0);
            let is_special = !solved.is_empty()
                || (lanes.is_some() && has_start_up)
                || (stream.moment == Moment::Finish && work.is_none());
            let (readers, watched, seen) = (Vec::new(), Vec::new(), Vec::new());
            streams.push(Runner {
                cursors,
                solved,
                work,
                is_special,
                last: 0,
                bound: i64::MAX,
                readers,
                trim_at: 4096,
                is_waiting: false,
                watched,
                seen,
                first_arrival: 0,
            });
        }
        for reader in 0..streams.len() {
            for position in 0..streams[reader].cursors.len() {
                let source = streams[reader].cursors[position].source;
                streams[source].readers.push((reader, position));
            }
        }
        Ok(Self {
            network,
            members,
            lanes,
            streams,
            windows: members.iter().map(|_| Window::default()).collect(),
        })
    }

    /// Runs a stream's cycles below `end`, and whatever they need.
    fn run(&mut self, stream: usize, end: i64, budget: &Budget) -> Proved<Option<Knot>> {
        let (mut waiting, mut steps) = (vec![(stream, end, 0)], 0);
        while let Some(&(stream, end, _)) = waiting.last() {
            let before = self.windows[stream].end();
            let blocker = self.fire(
                stream,
                self.streams[stream]
                    .bound
                    .min(end.saturating_add(AHEAD))
                    .min(before + 4096),
            )?;
            steps += (self.windows[stream].end() - before) as usize;
            if steps > 1 << 16 {
                budget.spend(std::mem::take(&mut steps))?;
            }
            if self.windows[stream].times.len() >= self.streams[stream].trim_at {
                self.trim(stream)?;
            }
            self.streams[stream].is_waiting = self.windows[stream].end() < end;
            match blocker.map(|position| &self.streams[stream].cursors[position]) {
                _ if !self.streams[stream].is_waiting => _ = waiting.pop(),
                Some(cursor) => {
                    waiting
                        .last_mut()
                        .into_iter()
                        .for_each(|top| top.2 = cursor.need);
                    if self.streams[cursor.source].is_waiting {
                        let knot = waiting.iter().skip_while(|it| it.0 != cursor.source);
                        return Ok(Some(
                            knot.map(|&(stream, _, need)| (self.members[stream], need))
                                .collect(),
                        ));
                    }
                    waiting.push((cursor.source, cursor.cycle + 1, 0));
                }
                None => {}
            }
        }
        budget.spend(steps).map(|()| None)
    }

    /// Runs cycles until `end`, or until a cursor's time is not there yet, which it returns.
    #[inline]
    fn fire(&mut self, stream: usize, end: i64) -> Proved<Option<usize>> {
        for cycle in self.windows[stream].end()..end {
            let (runner, mut time) = (&mut self.streams[stream], 0);
            for (position, cursor) in runner
                .cursors
                .iter()
                .enumerate()
                .filter(|(_, cursor)| cursor.cycle >= 0)
            {
                let window = &self.windows[cursor.source];
                let Some(&other) = window.times.get((cursor.cycle - window.base) as usize) else {
                    return Ok(Some(position));
                };
                time = other.saturating_add(cursor.plus).max(time);
            }
            let work = runner.work.as_mut().map_or(0, Turns::take);
            time = if runner.is_special {
                self.special(stream, cycle, time)?
            } else {
                time.saturating_add(work)
            };
            let runner = &mut self.streams[stream];
            runner.cursors.iter_mut().for_each(Cursor::advance);
            runner.last = runner.last.max(time);
            if time == i64::MAX {
                return Err(Stop::Overflow);
            }
            while runner.watched.pop_if(|it| *it == cycle).is_some() {
                runner.seen.push((cycle, runner.last));
            }
            self.windows[stream].times.push(runner.last);
        }
        Ok(None)
    }

    /// A cycle's time, given the latest of the times that its cursors read.
    #[cold]
    fn special(&mut self, local: usize, cycle: i64, latest: i64) -> Proved<i64> {
        let (network, runner, k) = (self.network, &mut self.streams[local], Cycle::from(cycle));
        let (stream, timing, mut time) = (
            &network.streams[self.members[local]],
            &network.timing,
            Ticks::from(latest),
        );
        for need in runner
            .solved
            .iter()
            .map(|&need| &network.needs[need])
            .filter(|need| need.view.stairs.read(k) >= 0)
        {
            let sequence = self
                .lanes
                .and_then(|lanes| lanes.sequence(&need.view, Staircase::SAME));
            time = time.max(sequence.ok_or(Stop::PeriodTooLong)?.at(k)?);
        }
        let (rule, work) = (timing.rule(stream.node), timing.duration(stream.node, k));
        let narrow = |time: Ticks| i64::try_from(time).map_err(|_| Stop::Overflow);
        match stream.moment {
            Moment::Finish => {
                time += if self.lanes.is_some() {
                    work
                } else {
                    timing.usual_duration(stream.node, k)
                }
            }
            // Cycle 0 waits for its inputs alone.
            Moment::Start if cycle == 0 => runner.first_arrival = narrow(time)?,
            Moment::Start => {
                time = time
                    .max(Ticks::from(runner.first_arrival) + rule.kind.first() - rule.kind.time())
            }
            Moment::Leave => {}
        }
        let paced = rule
            .pace
            .filter(|_| stream.moment == Moment::Start)
            .map(|pace| pace.every.saturating_mul(k).saturating_add(pace.start) - work);
        narrow(time.max(paced.unwrap_or(0)))
    }

    fn oldest_needed(&self, stream: usize) -> i64 {
        let read = self.streams[stream]
            .readers
            .iter()
            .map(|&(reader, position)| self.streams[reader].cursors[position].cycle);
        read.fold(self.windows[stream].end(), i64::min)
    }

    fn trim(&mut self, stream: usize) -> Proved<()> {
        let stale = (self.oldest_needed(stream) - self.windows[stream].base).max(0);
        self.windows[stream].times.drain(..stale as usize);
        self.windows[stream].base += stale;
        self.streams[stream].trim_at = (2 * self.windows[stream].times.len()).max(4096);
        let is_large = self.streams[stream].trim_at > 1 << 16;
        if is_large && self.windows.iter().map(|it| it.times.len()).sum::<usize>() > MOST_HELD {
            Err(Stop::OutOfBudget)
        } else {
            Ok(())
        }
    }

    /// All times that are still needed, less one of them; `None` while some cycle still takes from a stock.
    fn state(&self) -> Option<(i64, Vec<i64>)> {
        let (level, mut state) = (self.streams[0].last, Vec::new());
        for (stream, window) in self.windows.iter().enumerate() {
            let needed = window
                .times
                .get(usize::try_from(self.oldest_needed(stream) - window.base).ok()?..)?;
            state.extend(
                needed
                    .iter()
                    .chain([&self.streams[stream].last])
                    .map(|time| time - level),
            );
        }
        Some((level, state))
    }
}
