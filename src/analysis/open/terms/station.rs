//! One term through an operation: `y(k) = max(x(k), y(k - machines) + time)`.
//!
//! `x(k)` is when cycle k would finish on a free machine. Unrolled, `y(k)` is the largest
//! `x(k - j * machines) + j * time`, and which `j` wins depends on which side grows faster.

use super::run_list::RunList;
use super::term::{Repeat, Term, common_period};
use crate::analysis::budget::{Budget, PIECES_IN_A_PASS, Proved, Stop};
use crate::analysis::open::piece::{Piece, bounded, repeats};
use crate::time::{Cycle, Exact, Ticks};

#[derive(Clone, Copy)]
pub struct Station {
    pub time: Ticks,
    pub machines: Cycle,
}

impl Station {
    /// Whether no item of `x` ever finds the machines busy, by a quick and sufficient test.
    pub fn lets_through(self, x: &Term) -> bool {
        let Repeat { head, period, rise } = x.repeat;
        // Where whole periods fit into one round of the machines, each machine sees one constant interval.
        let is_even_for_each_machine = head == 0 && (period == 1 || self.machines % period == 0);
        Exact::compare((rise, period), (self.time, self.machines)).is_ge()
            && (is_even_for_each_machine || x.is_spaced_by(self.time))
    }

    /// Adds the terms of `y` to `served`.
    pub fn serve(self, x: Term, budget: &Budget, served: &mut Vec<Term>) -> Proved<()> {
        let Self { time, machines } = self;
        bounded(time)?;
        let Repeat { head, period, rise } = x.repeat;
        if self.lets_through(&x) {
            served.push(x);
            return Ok(());
        }
        if x.is_line() && machines == 1 {
            served.push(Term::line(x.piece(0)?.value, time)?);
            return Ok(());
        }
        let settled = head + common_period(period, machines)?;
        if Exact::compare((rise, period), (time, machines)).is_le() {
            // The station is the slower side: past one joint period, no arrival beats an earlier one.
            let repeat = Repeat {
                head: settled - machines,
                period: machines,
                rise: time,
            };
            served.push(Term::new(
                self.run(&x, 0, settled, budget)?,
                repeat,
                budget,
            )?);
            return Ok(());
        }
        // The arrivals are slower: only the last joint period counts, and perhaps the head.
        let repeat = Repeat {
            head: settled,
            period,
            rise,
        };
        let whole = self.run(&x, 0, settled + period, budget)?;
        // The last `machines` values are all of the state, so if they repeat, all later ones do.
        if repeats(
            |cycle| Ok(whole.piece(cycle)),
            (period, rise),
            settled - machines..settled,
            budget,
        )? {
            served.push(Term::new(whole, repeat, budget)?);
            return Ok(());
        }
        // The head left a backlog that may last very long. It becomes a term of its own.
        drop(whole);
        served.push(Term::new(
            self.run(&x, head, settled + period, budget)?,
            repeat,
            budget,
        )?);
        self.serve(x.frozen_after(head, budget)?, budget, served)
    }

    /// The recurrence for the cycles `from..end`, as if nothing came before. Earlier cycles hold 0.
    fn run(self, x: &Term, from: Cycle, end: Cycle, budget: &Budget) -> Proved<RunList> {
        let Self { time, machines } = self;
        if machines > 1 && (end - from) / machines > PIECES_IN_A_PASS {
            return Err(Stop::PeriodTooLong);
        }
        RunList::record(end, budget, |cycle, so_far| {
            if cycle < from {
                return Ok(Piece::flat(from - cycle, 0));
            }
            let arrival = x.piece(cycle)?;
            let freed =
                (cycle - machines >= from).then(|| so_far.piece(cycle - machines).raised(time));
            Ok(match freed {
                _ if machines == 1 => arrival.upper(Piece::endless(
                    freed.map_or(arrival.value, |it| it.value.max(arrival.value)),
                    time,
                )),
                Some(freed) => arrival.upper(freed),
                None => arrival.clipped(from + machines - cycle),
            })
        })
    }
}
