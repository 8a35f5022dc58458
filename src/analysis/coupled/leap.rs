//! Finds the times of a part's events in all rounds, by leaping over the rounds in which nothing changes.
//!
//! Each arc into an event is a lower bound on its time, and the event happens at the highest of them. The last
//! segment of the event's trajectory is a guess for all later rounds. The guess is right for as long as a bound that
//! it touches rises at the same slope, and no other bound overtakes it. One division tells in which round a steeper
//! bound will. The event is next looked at in that round, or sooner if one of its bounds bends. When no event is due
//! any more, every guess is proved.
//!
//! An event that keeps bending in a regular pattern would never get there. Then the part is solved again, with that
//! pattern as one round.
//!
//! Nodes that wait for each other form a *part*, whose equations repeat in *rounds* of a fixed number of cycles. An
//! *event*, such as the second start of the mill, happens once in every round. Its *trajectory* is its times over all
//! rounds.

use super::agenda::{Agenda, Dependent, Due, NEVER};
use super::events::{ActiveRounds, Arc, EventGraph};
use super::graph::Graph;
use super::trajectory::{Segment, Trajectory, apparent_period, locate};
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::time::{Overflow, Ticks, floor_quotient};

/// A trajectory is first searched for a period at this many segments, and then whenever they have doubled.
const SEGMENTS_BEFORE_PERIOD_SEARCH: usize = 8;
/// A period that has lasted for this many segments is taken to be for good, however long a round it makes.
const SEGMENTS_OF_A_LASTING_PERIOD: usize = 1 << 12;
/// The budget is charged for this many steps at a time.
const STEPS_PER_CHARGE: usize = 1024;
/// Times stay below this, so that sums of them cannot overflow.
const LATEST_TIME: Ticks = 1 << 120;

pub enum Outcome {
    /// The trajectory of each event.
    Solved(Vec<Trajectory>),
    /// The part should be solved again, with so many rounds taken as one.
    NeedsLongerRound(i64),
}

/// `order` is a topological order of the events, and `upstream` has the trajectories of all earlier parts.
pub fn solve(
    events: &EventGraph,
    order: Vec<u32>,
    upstream: &[Trajectory],
    most_segments: usize,
    budget: &Budget,
) -> Proved<Outcome> {
    let dependents = dependents_of(events, &order);
    let solver = Solver {
        events,
        upstream,
        trajectories: vec![Trajectory::new(); events.event_count()],
        agenda: Agenda::with_all_due(&order, &dependents),
        dependents,
        order,
        bounds: Vec::new(),
    };
    solver.run(most_segments, budget)
}

/// The event graph reversed: for each event, the events that wait for it.
fn dependents_of(events: &EventGraph, order: &[u32]) -> Graph<Dependent> {
    let pairs = order.iter().enumerate().flat_map(|(rank, &event)| {
        let arcs = events.graph.arcs_into(event as usize).iter();
        arcs.filter(|arc| events.is_within_part(arc))
            .map(move |arc| {
                let dependent = Dependent {
                    rank: rank as u32,
                    rounds_later: u32::try_from(-arc.offset).unwrap_or(u32::MAX),
                };
                (arc.source as usize, dependent)
            })
    });
    Graph::from_unsorted(events.event_count(), pairs)
}

/// A lower bound on an event's time in the current round, and how much it rises with each further round.
/// Of two bounds at one time, the steeper is the greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Bound {
    time: Ticks,
    slope: Ticks,
}

/// What one arc says about its event in the current round.
struct Reading {
    /// `None` while the arc is not in force.
    bound: Option<Bound>,
    /// The first round in which this no longer holds.
    changes_in: i64,
}

struct Solver<'a> {
    events: &'a EventGraph,
    upstream: &'a [Trajectory],
    trajectories: Vec<Trajectory>,
    dependents: Graph<Dependent>,
    /// The event of each rank.
    order: Vec<u32>,
    agenda: Agenda,
    /// The bounds of the event that is being looked at. It is kept between steps only to save allocations.
    bounds: Vec<Bound>,
}

impl Solver<'_> {
    fn run(mut self, most_segments: usize, budget: &Budget) -> Proved<Outcome> {
        let mut steps = 0usize;
        let mut segments = 0;
        while let Some(due) = self.agenda.next() {
            steps += 1;
            if steps.is_multiple_of(STEPS_PER_CHARGE) {
                budget.spend(STEPS_PER_CHARGE)?;
            }
            let event = self.order[due.rank] as usize;
            let segments_before = self.trajectories[event].len();
            self.step(event, due)?;
            if self.trajectories[event].len() == segments_before {
                continue;
            }
            segments += 1;
            if segments > most_segments {
                return Err(Stop::OutOfBudget);
            }
            if let Some(period) = self.period_worth_a_restart(event, steps) {
                return Ok(Outcome::NeedsLongerRound(period));
            }
        }
        Ok(Outcome::Solved(self.trajectories))
    }

    fn period_worth_a_restart(&self, event: usize, steps_so_far: usize) -> Option<i64> {
        let trajectory = &self.trajectories[event];
        let segments = trajectory.len();
        if segments < SEGMENTS_BEFORE_PERIOD_SEARCH || !segments.is_power_of_two() {
            return None;
        }
        let period = apparent_period(trajectory)?;
        // A pattern that soon ends is cheaper to step through. So the restart waits until stepping has cost about as
        // much as the longer round will, which at most doubles the work.
        let events_in_longer_round = (period as usize).saturating_mul(self.order.len());
        let has_cost_as_much = steps_so_far >= events_in_longer_round.saturating_mul(2);
        if has_cost_as_much || segments >= SEGMENTS_OF_A_LASTING_PERIOD {
            Some(period)
        } else {
            None
        }
    }

    /// Works out the time of an event in the round that is due, and when to look at the event again.
    fn step(&mut self, event: usize, Due { rank, round }: Due) -> Proved<()> {
        let mut next_look = NEVER;
        // No event is before time 0.
        let mut highest = Bound::default();
        self.bounds.clear();
        for arc in self.events.graph.arcs_into(event) {
            let reading = self.read(arc, round)?;
            next_look = next_look.min(reading.changes_in);
            if let Some(bound) = reading.bound {
                highest = highest.max(bound);
                self.bounds.push(bound);
            }
        }
        let guessed_slope = self.record(event, round, highest)?;
        if highest.slope != guessed_slope {
            // No bound bears the guess out, so it is known to hold for this round only.
            next_look = round + 1;
        }
        for bound in &self.bounds {
            if bound.slope > guessed_slope {
                let gap = highest.time - bound.time;
                let rounds_below = floor_quotient(gap, bound.slope - guessed_slope);
                let overtakes_in = Ticks::from(round) + rounds_below + 1;
                next_look = next_look.min(i64::try_from(overtakes_in).map_err(|_| Overflow)?);
            }
        }
        self.agenda.set(rank, next_look);
        Ok(())
    }

    #[inline(always)]
    fn read(&self, arc: &Arc, round: i64) -> Proved<Reading> {
        let switches_in = next_switch(arc.active, round);
        if !is_active(arc.active, round) {
            return Ok(Reading {
                bound: None,
                changes_in: switches_in,
            });
        }
        let source_round = arc
            .stride
            .checked_mul(round)
            .and_then(|rounds| rounds.checked_add(arc.offset))
            .ok_or(Overflow)?;
        if source_round < 0 {
            // The event still lives on what was there at the start: stock, free places or idle machines.
            return Ok(Reading {
                bound: None,
                changes_in: switches_in.min(first_round_reading(arc, 0)),
            });
        }
        let located = locate(self.trajectory_of_source(arc), source_round);
        let bends_in = match located.end {
            Some(end) => first_round_reading(arc, end),
            None => NEVER,
        };
        let bound = Bound {
            time: located.segment.at(source_round) + Ticks::from(arc.weight),
            slope: Ticks::from(located.segment.slope).wrapping_mul(arc.stride.into()),
        };
        Ok(Reading {
            bound: Some(bound),
            changes_in: switches_in.min(bends_in),
        })
    }

    #[inline(always)]
    fn trajectory_of_source(&self, arc: &Arc) -> &Trajectory {
        let source = arc.source as usize;
        match self.trajectories.get(source) {
            Some(own) => own,
            None => &self.upstream[source - self.trajectories.len()],
        }
    }

    /// Corrects the event's trajectory if it does not pass through the `actual` time.
    /// Returns the slope of the guess from here on.
    #[inline]
    fn record(&mut self, event: usize, round: i64, actual: Bound) -> Proved<Ticks> {
        let narrow = |slope: Ticks| i64::try_from(slope).map_err(|_| Overflow);
        let trajectory = &mut self.trajectories[event];
        let slope = match trajectory.last_mut() {
            Some(last) if last.at(round) == actual.time => return Ok(last.slope.into()),
            // A segment that has held for only one round can be turned to pass through the new time.
            Some(last) if last.from + 1 == round => {
                last.slope = narrow(actual.time - last.value)?;
                last.slope
            }
            _ => {
                if actual.time >= LATEST_TIME {
                    return Err(Stop::Overflow);
                }
                let slope = narrow(actual.slope)?;
                trajectory.push(Segment {
                    from: round,
                    slope,
                    value: actual.time,
                });
                slope
            }
        };
        // In round 0 every event is due anyway, and finds out by itself when it will first read this one.
        if round > 0 {
            for dependent in self.dependents.arcs_into(event) {
                let affected_round = round.saturating_add(dependent.rounds_later.into());
                self.agenda.set(dependent.rank as usize, affected_round);
            }
        }
        Ok(slope.into())
    }
}

#[inline(always)]
fn is_active(active: ActiveRounds, round: i64) -> bool {
    match active {
        ActiveRounds::All => true,
        ActiveRounds::AllButFirst => round > 0,
        ActiveRounds::Only(only) => round == i64::from(only),
    }
}

/// The next round in which an arc may come into force or go out of it.
#[inline(always)]
fn next_switch(active: ActiveRounds, round: i64) -> i64 {
    match active {
        ActiveRounds::AllButFirst if round == 0 => 1,
        ActiveRounds::Only(only) if round <= i64::from(only) => round + 1,
        _ => NEVER,
    }
}

/// The first round in which an arc reads this round of its source, or a later one.
#[inline(always)]
fn first_round_reading(arc: &Arc, source_round: i64) -> i64 {
    match arc.stride {
        0 => NEVER,
        1 => source_round.saturating_sub(arc.offset),
        stride => {
            source_round
                .saturating_sub(arc.offset + 1)
                .div_euclid(stride)
                + 1
        }
    }
}
