//! The lanes of all streams, part by part.
//!
//! A part must keep in step with the periods of its supplies, which may make its round very long. But a supply
//! that runs ahead has no say after the start. So the part is first solved as if such supplies were all there
//! by its first round, and only those that turn out to come late are taken in step.

use std::ops::Range;

use num_integer::Integer;

use super::events::{Earlier, Events};
use super::leap::{self, Lane, Segment};
use super::network::{Network, Supply, View};
use super::queues::Traffic;
use super::sequence::Sequence;
use crate::analysis::budget::{Budget, Proved, Stop, Watch};
use crate::model::Staircase;
use crate::time::Cycle;

const MOST_SEGMENTS: usize = 9_000_000;
/// A supply of fewer rounds is taken in step at once, since a second attempt would cost more than it can save.
const WORTH_FREEZING: Cycle = if cfg!(test) { 2 } else { 8 };

#[derive(Debug)]
pub struct Lanes {
    all: Vec<Lane>,
    /// For each stream; empty where it was not solved.
    of_streams: Vec<Range<usize>>,
    segments: usize,
    /// Why the first stream that was not solved was given up.
    pub stop: Stop,
}

impl Lanes {
    pub fn solve(network: &Network, watch: &Watch) -> Self {
        let clock = smallvec::smallvec![Segment {
            from: 0,
            slope: 1,
            value: 0
        }];
        let mut lanes = Self {
            all: vec![clock],
            of_streams: vec![0..0; network.streams.len()],
            segments: 0,
            stop: Stop::PeriodTooLong,
        };
        let (budget, mut stop) = (Budget::new(watch), None);
        for (index, part) in network.parts.iter().enumerate() {
            watch.report(index as i128, network.parts.iter().len() as i128);
            stop = stop.or(lanes.add_part(network, part, &budget).err());
        }
        Self {
            stop: stop
                .filter(|&it| it != Stop::Overflow)
                .unwrap_or(Stop::PeriodTooLong),
            ..lanes
        }
    }

    /// `view` as read from the cycles that `outer` gives. `None` where its stream was not solved.
    pub fn sequence<'a>(&'a self, view: &'a View, outer: Staircase) -> Option<Sequence<'a>> {
        self.has(view.stream)
            .then(|| Sequence::new(&self.all[self.of_streams[view.stream].clone()], view, outer))
    }

    pub fn has(&self, stream: usize) -> bool {
        !self.of_streams[stream].is_empty()
    }

    fn add_part(&mut self, network: &Network, part: &[usize], budget: &Budget) -> Proved<()> {
        let period_of = |stream: usize| {
            self.has(stream)
                .then(|| self.of_streams[stream].len() as Cycle)
        };
        let mut frozen = network
            .supplies(part, period_of)
            .ok_or(Stop::PeriodTooLong)?;
        let mut due: Vec<Supply> = frozen
            .extract_if(.., |supply| supply.rounds < WORTH_FREEZING)
            .collect();
        let (base, mut rounds): (usize, Cycle) = (self.all.len(), 1);
        loop {
            let in_step =
                |rounds: Cycle, it: &Supply| rounds.checked_mul(it.rounds / it.rounds.gcd(&rounds));
            rounds = due
                .iter()
                .try_fold(rounds, in_step)
                .ok_or(Stop::PeriodTooLong)?;
            frozen.retain(|supply| rounds % supply.rounds != 0);
            if let Err(stop) = self.step(network, part, rounds, &frozen, budget) {
                // Left to itself, a part may fall into a longer rhythm than its supplies would allow.
                due = Some(std::mem::take(&mut frozen))
                    .filter(|it| !it.is_empty())
                    .ok_or(stop)?;
                continue;
            }
            due = frozen
                .iter()
                .copied()
                .filter(|supply| self.is_in_time(network, supply) != Ok(true))
                .collect();
            if due.is_empty() {
                self.segments += self.all[base..].iter().map(Lane::len).sum::<usize>();
                return Ok(());
            }
            self.all.truncate(base);
            part.iter()
                .for_each(|&stream| self.of_streams[stream] = 0..0);
        }
    }

    fn step(
        &mut self,
        network: &Network,
        part: &[usize],
        mut rounds: Cycle,
        frozen: &[Supply],
        budget: &Budget,
    ) -> Proved<()> {
        let frozen: Vec<usize> = frozen.iter().map(|supply| supply.need).collect();
        loop {
            let events = Events::of(
                network,
                part,
                rounds,
                Some(Earlier {
                    lanes: &self.of_streams,
                    frozen: &frozen,
                }),
            )?;
            let order = events.order(part).map_err(|_| Stop::PeriodTooLong)?;
            match leap::step(
                &events,
                order,
                &self.all,
                MOST_SEGMENTS.saturating_sub(self.segments),
                budget,
            )? {
                Err(rhythm) => rounds *= Cycle::from(rhythm),
                Ok(mut lanes) => {
                    let (base, Events { firsts, graph }) = (self.all.len(), events);
                    // The lanes of a long round are most of the memory, so they are never held twice.
                    drop(graph);
                    if lanes.len() > base {
                        lanes.splice(..0, std::mem::take(&mut self.all));
                        self.all = lanes;
                    } else {
                        self.all.append(&mut lanes);
                    }
                    for (&stream, own) in part.iter().zip(firsts.windows(2)) {
                        self.of_streams[stream] = base + own[0]..base + own[1];
                    }
                    return Ok(());
                }
            }
        }
    }

    /// Whether no cycle of the supplied stream, as it was solved, comes before what it needs from the supply.
    fn is_in_time(&self, network: &Network, supply: &Supply) -> Proved<bool> {
        let own = View::of(supply.stream);
        let needed = self.sequence(&network.needs[supply.need].view, Staircase::SAME);
        let (needed, own) = needed
            .zip(self.sequence(&own, Staircase::SAME))
            .ok_or(Stop::PeriodTooLong)?;
        Traffic::new(needed, own, None)?.is_never_short()
    }
}
