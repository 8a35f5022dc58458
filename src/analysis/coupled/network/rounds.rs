//! How many cycles make a round of a part, and how the rounds of different parts relate.
//!
//! In dataflow terms, a round is an iteration, and the cycles of each stream in it are the repetition vector.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *part* is a largest group of
//! streams that all wait for each other. A *round* is the fewest cycles after which a part's equations repeat.

use num_integer::Integer;

use super::{Network, View};
use crate::error::{Error, Result};
use crate::model::Moment;
use crate::time::{Cycle, Exact, Overflow};

/// A need of a part on a stream of an earlier part.
#[derive(Debug, Clone, Copy)]
pub struct Supply {
    /// An index into [`Network::needs`].
    pub need: usize,
    /// The rounds of the waiting part after which it reads the earlier stream in the same way again.
    pub rounds: Cycle,
}

pub fn round_too_long() -> Error {
    Error::new(
        "its patterns and factors, with those of the nodes that it is coupled to, repeat too seldom to work out",
        "give `pause.every`, `q` and the lengths of lists common factors, or remove a buffer or loop that couples them",
    )
}

impl Network {
    /// Sets `cycles_per_round` for the streams of a part.
    pub(super) fn count_cycles_per_round(&mut self, part: &[usize]) -> Result<(), Overflow> {
        // The cycles of each stream for one cycle of the first. A 0 marks a stream that is not yet reached.
        let mut rates = vec![Exact::ZERO; part.len()];
        rates[0] = Exact::ONE;
        // The cycles of the first stream in a round. It grows until every period fits into the round.
        let mut round = Exact::ONE;
        let mut to_visit = vec![part[0]];
        while let Some(index) = to_visit.pop() {
            let stream = &self.streams[index];
            let rate = rates[stream.position];
            round = lengthened(round, rate, self.timing.period(stream.node))?;
            for need in self.needs_of(index) {
                if !self.is_within_part(need) {
                    continue;
                }
                let stairs = &need.view.stairs;
                if !stairs.is_one_for_one() {
                    let (own_cycles, _) = stairs.period();
                    round = lengthened(round, rate, own_cycles)?;
                }
                let awaited = self.streams[need.view.stream].position;
                if rates[awaited].is_zero() {
                    rates[awaited] = rate.times(stairs.slope())?;
                    to_visit.push(need.view.stream);
                }
            }
        }
        for (&stream, rate) in part.iter().zip(rates) {
            self.streams[stream].cycles_per_round = rate.times(round)?.floor();
        }
        Ok(())
    }

    /// The needs of a part on earlier parts, in order. `period_of` gives the cycles after which an earlier stream
    /// repeats. The result is `None` if such a period is unknown, or if the numbers overflow.
    pub fn supplies(
        &self,
        part: &[usize],
        period_of: impl Fn(usize) -> Option<Cycle>,
    ) -> Option<Vec<Supply>> {
        let mut supplies = Vec::new();
        for &stream in part {
            let stream = &self.streams[stream];
            for index in stream.needs.clone() {
                let need = &self.needs[index];
                if self.is_within_part(need) {
                    continue;
                }
                let (own_cycles, read_cycles) = need.view.stairs.period();
                let period = period_of(need.view.stream)?;
                // So many cycles of the waiter read a whole number of periods of the supply.
                let cycles = own_cycles.checked_mul(period / period.gcd(&read_cycles))?;
                supplies.push(Supply {
                    need: index,
                    rounds: cycles / cycles.gcd(&stream.cycles_per_round),
                });
            }
        }
        Some(supplies)
    }

    /// For each part, how many of its rounds one cycle of the final node needs.
    pub fn rounds_per_output(&self) -> Result<Vec<Exact>> {
        let mut rounds = vec![Exact::ZERO; self.parts.iter().len()];
        let output = self.view(self.model.final_node(), Moment::Finish);
        self.demand_cycles(output, Exact::ONE, &mut rounds)?;
        // Going backwards, the demand on a part is complete before the part passes it on.
        for (index, part) in self.parts.iter().enumerate().rev() {
            for &stream in part {
                let cycles_per_round = Exact::whole(self.streams[stream].cycles_per_round);
                for need in self.needs_of(stream) {
                    if !self.is_within_part(need) {
                        let cycles = rounds[index].times(cycles_per_round)?;
                        self.demand_cycles(&need.view, cycles, &mut rounds)?;
                    }
                }
            }
        }
        Ok(rounds)
    }

    /// Raises the `rounds` of the part behind `view` to what so many `cycles` of the view need.
    fn demand_cycles(&self, view: &View, cycles: Exact, rounds: &mut [Exact]) -> Result<()> {
        let stream = &self.streams[view.stream];
        let needed = cycles
            .times(view.stairs.slope())
            .and_then(|cycles| cycles.over(Exact::whole(stream.cycles_per_round)))
            .map_err(self.model.blame(stream.node))?;
        rounds[stream.part] = rounds[stream.part].max(needed);
        Ok(())
    }
}

/// The least multiple of `round` in which a stream of this `rate` goes through whole periods.
fn lengthened(round: Exact, rate: Exact, period: Cycle) -> Result<Exact, Overflow> {
    let periods = rate.times(round)?.over(Exact::whole(period))?;
    round.times(Exact::whole(periods.denominator()))
}
