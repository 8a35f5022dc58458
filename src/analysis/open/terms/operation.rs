//! Takes one term through an operation: `y(k) = max(x(k), y(k - machines) + time)`.
//!
//! `x(k)` is when cycle k would finish if a machine were free, and `y(k)` is when it does finish. Unrolled, `y(k)` is
//! the largest `x(k - j * machines) + j * time`. Which `j` wins depends on whether x or the machines are slower.
//!
//! A *term* is an endless sequence of times. After its first values, the *head*, it repeats with a fixed period and
//! a fixed rise. A *joint period* is the least common multiple of that period and the number of machines.

use std::cmp::Ordering;
use std::ops::Range;

use super::repeat::{Repeat, common_period};
use super::run_list::RunList;
use super::term::Term;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::arithmetic::bounded;
use crate::analysis::open::piece::{MOST_PIECES_IN_A_WALK, Piece};
use crate::time::{Cycle, Exact, Ticks};

#[derive(Clone, Copy)]
pub struct Operation {
    pub time: Ticks,
    pub machines: Cycle,
}

impl Operation {
    /// Compares the mean interval of `x` with the shortest that the machines allow.
    fn compare_interval(self, x: &Term) -> Ordering {
        Exact::compare((x.repeat.rise, x.repeat.period), (self.time, self.machines))
    }

    /// A quick test that no item of `x` ever finds the machines busy. It may miss cases where that is so.
    pub fn never_delays(self, x: &Term) -> bool {
        if self.compare_interval(x).is_lt() {
            return false;
        }
        // If the machines take whole periods in turn, each machine gets its items at one constant interval.
        let Repeat { head, period, .. } = x.repeat;
        let is_even_for_each_machine = head == 0 && (period == 1 || self.machines % period == 0);
        is_even_for_each_machine || x.is_spaced_by(self.time)
    }

    /// Adds one or two terms to `finishes`, whose maximum is y.
    pub fn apply(self, x: Term, budget: &Budget, finishes: &mut Vec<Term>) -> Proved<()> {
        bounded(self.time)?;
        if self.never_delays(&x) {
            finishes.push(x);
        } else if x.is_line() && self.machines == 1 {
            // The items come faster than the machine works, so it is never idle after the first.
            finishes.push(Term::line(x.at(0)?, self.time)?);
        } else if self.compare_interval(&x).is_le() {
            finishes.push(self.at_rate_of_machines(&x, budget)?);
        } else {
            self.apply_at_rate_of_arrivals(&x, budget, finishes)?;
        }
        Ok(())
    }

    /// The end of the head of `x` and of one joint period of `x` and the machines.
    fn end_of_first_joint_period(self, x: &Term) -> Proved<Cycle> {
        Ok(x.repeat.head + common_period(x.repeat.period, self.machines)?)
    }

    /// The machines are at least as slow as the arrivals. After one joint period, no item finds its machine idle.
    fn at_rate_of_machines(self, x: &Term, budget: &Budget) -> Proved<Term> {
        let settled = self.end_of_first_joint_period(x)?;
        let repeat = Repeat {
            head: settled - self.machines,
            period: self.machines,
            rise: self.time,
        };
        Term::new(self.record(x, 0..settled, budget)?, repeat, budget)
    }

    /// The arrivals are slower. Then a cycle can be delayed only by the last joint period, or by the head.
    fn apply_at_rate_of_arrivals(
        self,
        x: &Term,
        budget: &Budget,
        finishes: &mut Vec<Term>,
    ) -> Proved<()> {
        let settled = self.end_of_first_joint_period(x)?;
        let repeat = Repeat {
            head: settled,
            ..x.repeat
        };
        let end = repeat.stored_cycles();
        let whole = self.record(x, 0..end, budget)?;
        // Later cycles depend only on each machine's last finish. If these finishes repeat, all later ones do.
        let last_of_each_machine = settled - self.machines..settled;
        let periodicity = repeat.periodicity();
        if periodicity.holds(|cycle| Ok(whole.piece(cycle)), last_of_each_machine, budget)? {
            finishes.push(Term::new(whole, repeat, budget)?);
            return Ok(());
        }
        // The head has left a backlog that may last very long. So the head and the rest each become a term.
        drop(whole);
        let head = x.repeat.head;
        let without_head = self.record(x, head..end, budget)?;
        finishes.push(Term::new(without_head, repeat, budget)?);
        self.apply(x.frozen_after(head, budget)?, budget, finishes)
    }

    /// Works out the recurrence for `cycles`, as if no item had come before them. Earlier cycles get the value 0.
    fn record(self, x: &Term, cycles: Range<Cycle>, budget: &Budget) -> Proved<RunList> {
        let Self { time, machines } = self;
        let from = cycles.start;
        // With several machines, no piece is longer than one turn of them.
        if machines > 1 && (cycles.end - from) / machines > MOST_PIECES_IN_A_WALK {
            return Err(Stop::PeriodTooLong);
        }
        RunList::record(cycles.end, budget, |cycle, so_far| {
            if cycle < from {
                return Ok(Piece::flat(from - cycle, 0));
            }
            let unhindered = x.piece(cycle)?;
            let is_first_on_machine = cycle - machines < from;
            if machines == 1 {
                // One machine finishes an item in every `time` at best, however long the piece is.
                let mut finish = unhindered.value;
                if !is_first_on_machine {
                    finish = finish.max(so_far.piece(cycle - 1).value + time);
                }
                Ok(unhindered.upper(Piece::endless(finish, time)))
            } else if is_first_on_machine {
                Ok(unhindered.clipped(from + machines - cycle))
            } else {
                Ok(unhindered.upper(so_far.piece(cycle - machines).raised(time)))
            }
        })
    }
}
