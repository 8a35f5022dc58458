//! Solves the parts of a line one after another, and holds the trajectories of all their events.
//!
//! A part has to keep in step with the periods of the earlier parts that supply it, which can make its round very
//! long. But a supply that runs ahead has no say after the start. So supplies with long periods are first *frozen*:
//! every round reads the times of their first round, which can only make the part earlier. If no item is then taken
//! before it really arrives, that is the true solution. Otherwise the supplies that came late are thawed, and the
//! part is solved again.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat. An
//! *event* is one cycle of one stream, and happens once in every round. An event's *trajectory* is its times over all
//! rounds.

use std::ops::Range;

use num_integer::Integer;

use super::events::{EventGraph, Upstream};
use super::leap::{self, Outcome};
use super::network::{Network, Supply, View};
use super::queues::Traffic;
use super::sequence::Sequence;
use super::trajectory::{Segment, Trajectory};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::watch::Watch;
use crate::model::Staircase;
use crate::time::Cycle;

/// Bounds the memory of all trajectories together.
const MOST_SEGMENTS: usize = 9_000_000;
/// A supply that repeats in fewer rounds is never frozen, since a second attempt would cost more than freezing can
/// save. It is lower in tests, so that their small lines are frozen too.
const ROUNDS_WORTH_FREEZING: Cycle = if cfg!(test) { 2 } else { 8 };

#[derive(Debug)]
pub struct Solution {
    /// The first is the clock, whose time is its round.
    trajectories: Vec<Trajectory>,
    /// For each stream, the indices of its trajectories. The range is empty if the stream was not solved.
    of_streams: Vec<Range<usize>>,
    segment_count: usize,
    /// Why the first part that was not solved was given up.
    first_stop: Option<Stop>,
}

impl Solution {
    /// Solves as many parts as it can.
    pub fn of(network: &Network, watch: &Watch) -> Self {
        let clock = smallvec::smallvec![Segment {
            from: 0,
            slope: 1,
            value: 0
        }];
        let mut solution = Self {
            trajectories: vec![clock],
            of_streams: vec![0..0; network.streams.len()],
            segment_count: 0,
            first_stop: None,
        };
        let budget = Budget::new(watch);
        let part_count = network.parts.iter().len();
        for (index, part) in network.parts.iter().enumerate() {
            watch.report(index as i128, part_count as i128);
            if let Err(stop) = solution.add_part(network, part, &budget) {
                solution.first_stop.get_or_insert(stop);
            }
        }
        solution
    }

    pub fn is_solved(&self, stream: usize) -> bool {
        !self.of_streams[stream].is_empty()
    }

    /// The reason to give for any stream that was not solved.
    pub fn why_unsolved(&self) -> Stop {
        match self.first_stop {
            // Here an overflow comes from the length of a round, and not from the times in the model.
            None | Some(Stop::Overflow) => Stop::PeriodTooLong,
            Some(stop) => stop,
        }
    }

    /// The times of a view; `None` if its stream was not solved.
    pub fn sequence<'a>(&'a self, view: &'a View) -> Option<Sequence<'a>> {
        self.renumbered_sequence(view, Staircase::SAME)
    }

    /// As [`Self::sequence`], but entry k is cycle `renumbering.read(k)` of the view.
    pub fn renumbered_sequence<'a>(
        &'a self,
        view: &'a View,
        renumbering: Staircase,
    ) -> Option<Sequence<'a>> {
        if !self.is_solved(view.stream) {
            return None;
        }
        let trajectories = &self.trajectories[self.of_streams[view.stream].clone()];
        Some(Sequence::new(trajectories, view, renumbering))
    }

    /// The cycles in the round with which a stream was solved.
    fn period_of(&self, stream: usize) -> Option<Cycle> {
        match self.of_streams[stream].len() {
            0 => None,
            cycles => Some(cycles as Cycle),
        }
    }

    fn add_part(&mut self, network: &Network, part: &[usize], budget: &Budget) -> Proved<()> {
        let mut frozen = network
            .supplies(part, |stream| self.period_of(stream))
            .ok_or(Stop::PeriodTooLong)?;
        let mut to_thaw: Vec<Supply> = frozen
            .extract_if(.., |supply| supply.rounds < ROUNDS_WORTH_FREEZING)
            .collect();
        let first_trajectory = self.trajectories.len();
        // So many of the part's shortest rounds are taken as one.
        let mut rounds: Cycle = 1;
        loop {
            for supply in to_thaw {
                let factor = supply.rounds / supply.rounds.gcd(&rounds);
                rounds = rounds.checked_mul(factor).ok_or(Stop::PeriodTooLong)?;
            }
            frozen.retain(|supply| rounds % supply.rounds != 0);
            if let Err(stop) = self.solve_part(network, part, rounds, &frozen, budget) {
                if frozen.is_empty() {
                    return Err(stop);
                }
                // Left to itself, a part may fall into a longer period than its supplies would allow.
                to_thaw = std::mem::take(&mut frozen);
                continue;
            }
            to_thaw = frozen.clone();
            to_thaw.retain(|supply| self.arrives_in_time(network, supply) != Ok(true));
            if to_thaw.is_empty() {
                let added = &self.trajectories[first_trajectory..];
                self.segment_count += added.iter().map(Trajectory::len).sum::<usize>();
                return Ok(());
            }
            self.trajectories.truncate(first_trajectory);
            for &stream in part {
                self.of_streams[stream] = 0..0;
            }
        }
    }

    /// Solves a part with these supplies frozen and at least so many `rounds` taken as one, and keeps the result.
    fn solve_part(
        &mut self,
        network: &Network,
        part: &[usize],
        mut rounds: Cycle,
        frozen: &[Supply],
        budget: &Budget,
    ) -> Proved<()> {
        let frozen_needs: Vec<usize> = frozen.iter().map(|supply| supply.need).collect();
        let segments_left = MOST_SEGMENTS.saturating_sub(self.segment_count);
        loop {
            let upstream = Upstream {
                trajectories: &self.of_streams,
                frozen_needs: &frozen_needs,
            };
            let events = EventGraph::from_start(network, part, rounds, upstream)?;
            // A deadlock is reported when the rates are worked out.
            let order = events.order().map_err(|_| Stop::PeriodTooLong)?;
            match leap::solve(&events, order, &self.trajectories, segments_left, budget)? {
                Outcome::NeedsLongerRound(factor) => rounds *= Cycle::from(factor),
                Outcome::Solved(trajectories) => {
                    // The graph is freed first, to keep the peak of memory down.
                    drop(events.graph);
                    self.keep(part, &events.first_events, trajectories);
                    return Ok(());
                }
            }
        }
    }

    fn keep(&mut self, part: &[usize], first_events: &[usize], mut added: Vec<Trajectory>) {
        let base = self.trajectories.len();
        for (position, &stream) in part.iter().enumerate() {
            self.of_streams[stream] =
                base + first_events[position]..base + first_events[position + 1];
        }
        // The shorter list is moved into the longer one, so that the longer is never held twice.
        if added.len() > base {
            added.splice(..0, std::mem::take(&mut self.trajectories));
            self.trajectories = added;
        } else {
            self.trajectories.append(&mut added);
        }
    }

    /// Whether no cycle of the supplied stream, as it was solved, comes before what it needs from the supply.
    fn arrives_in_time(&self, network: &Network, supply: &Supply) -> Proved<bool> {
        let need = &network.needs[supply.need];
        let waiter = View::of(need.waiter);
        let arrivals = self.sequence(&need.view).ok_or(Stop::PeriodTooLong)?;
        let departures = self.sequence(&waiter).ok_or(Stop::PeriodTooLong)?;
        Traffic::new(arrivals, departures, None)?.arrives_in_time()
    }
}
