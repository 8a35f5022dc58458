//! The finish times of a node as the maximum of a few terms.
//!
//! Every rule of a plain line distributes over the maximum. So a node's terms are found by taking each term of its
//! inputs through the rule by itself. The set is then kept small: terms of one rate are merged, and most terms that are
//! never the highest are dropped.
//!
//! A *term* is an endless sequence of times. After its first values, the *head*, it repeats with a fixed period and
//! a fixed rise. Terms are stored as *runs*, which are linear segments of times.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::lead::Lead;
use super::operation::Operation;
use super::term::Term;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::arithmetic::{BOUND, sum};
use crate::analysis::open::envelope::StraightLine;
use crate::analysis::open::piece::Piece;
use crate::analysis::open::timeline::Timeline;
use crate::model::{Edge, Kind, Rule};
use crate::time::{Cycle, Ticks};

/// Dropping a term only saves time, so the proof that it is never the highest may cost only this many pieces.
const PIECES_WORTH_A_DROPPED_TERM: i128 = 4096;
/// The memory of a term beyond its runs, counted in runs.
const OVERHEAD_OF_A_TERM: usize = 2;

#[derive(Debug, Clone)]
pub struct TermSet {
    /// At least one, from the steepest down. Two have one rate only if their joint period is too long to hold.
    terms: Vec<Term>,
}

impl TermSet {
    /// The finishes of a node with this rule. Each input comes with the way in which the node reads it.
    pub fn of_node(rule: &Rule<Ticks>, inputs: &[(&Self, Edge)], budget: &Budget) -> Proved<Self> {
        // These terms say when each cycle would finish if the node had machines without limit.
        let mut terms = Vec::with_capacity(inputs.iter().map(|(input, _)| input.terms.len()).sum());
        for &(input, edge) in inputs {
            input.add_terms_along(edge, rule.kind.time(), budget, &mut terms)?;
        }
        if let Some(pace) = rule.pace {
            terms.push(Term::line(pace.start, pace.every)?);
        }
        if matches!(rule.kind, Kind::Op { .. }) {
            return Self::of_operation(rule, inputs, terms, budget);
        }
        // Renumbering one input keeps its terms in order, and a search for terms to drop would find next to none.
        let only_renumbers = inputs.len() == 1 && rule.pace.is_none();
        if only_renumbers && terms.is_sorted_by(|a, b| a.compare_rate(b).is_gt()) {
            return Ok(Self { terms });
        }
        Self::maximum_of(terms, budget)
    }

    /// Adds the set-up to the `terms` of an operation's inputs and pace, and takes them through its machines.
    fn of_operation(
        rule: &Rule<Ticks>,
        inputs: &[(&Self, Edge)],
        mut terms: Vec<Term>,
        budget: &Budget,
    ) -> Proved<Self> {
        let operation = Operation {
            time: rule.kind.time(),
            machines: rule.kind.machines().into(),
        };
        if inputs.is_empty() || rule.kind.first() > operation.time {
            // No cycle finishes before the first, which begins when its items have come.
            let mut first_arrival = 0;
            for (input, _) in inputs {
                first_arrival = first_arrival.max(input.at(0)?);
            }
            terms.push(Term::line(sum(first_arrival, rule.kind.first())?, 0)?);
        }
        if inputs.len() > 1 {
            terms = Self::maximum_of(terms, budget)?.terms;
        }
        let is_sorted = rule.pace.is_none() || inputs.len() > 1;
        let untouched = if is_sorted {
            count_untouched(operation, &terms)
        } else {
            0
        };
        let mut changed = Vec::with_capacity(terms.len() - untouched);
        for term in terms.drain(untouched..) {
            operation.apply(term, budget, &mut changed)?;
        }
        Self::maximum_below(terms, changed, budget)
    }

    /// The maximum of any terms, in any order.
    fn maximum_of(terms: Vec<Term>, budget: &Budget) -> Proved<Self> {
        Self::maximum_below(Vec::new(), terms, budget)
    }

    /// The maximum of `kept` and `others`. The terms in `kept` are sorted, and steeper than all `others`.
    fn maximum_below(mut kept: Vec<Term>, mut others: Vec<Term>, budget: &Budget) -> Proved<Self> {
        others.sort_by(|a, b| b.compare_rate(a));
        for of_one_rate in others.chunk_by(|a, b| a.compare_rate(b).is_eq()) {
            for term in merged(of_one_rate, budget)? {
                // As in building a convex hull, each term is compared only with its likeliest rivals.
                if let Some(steepest) = kept.first()
                    && let Some(shallowest) = kept.last()
                    && is_covered(&term, [steepest, shallowest], budget)
                {
                    continue;
                }
                while let [.., steeper, middle] = &kept[..]
                    && is_covered(middle, [steeper, &term], budget)
                {
                    kept.pop();
                }
                kept.push(term);
            }
        }
        kept.shrink_to_fit();
        Ok(Self { terms: kept })
    }

    /// From lines of distinct rises, the shallowest first. Each value of a line stands for `group_size` cycles.
    pub fn of_lines(
        lines: impl IntoIterator<Item = StraightLine>,
        group_size: Cycle,
        budget: &Budget,
    ) -> Proved<Self> {
        let to_cycles = Edge::Spread {
            stride: group_size,
            offset: 0,
        };
        let mut terms = Vec::new();
        for line in lines {
            terms.push(Term::line(line.start, line.rise)?.along(to_cycles, budget)?);
        }
        terms.reverse();
        Ok(Self { terms })
    }

    /// From the steepest down.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn steepest(&self) -> &Term {
        &self.terms[0]
    }

    /// The one term that gives the times in the long run. This fails if a second term is as steep.
    pub fn sole_steepest(&self) -> Proved<&Term> {
        match &self.terms[..] {
            [first, second, ..] if first.compare_rate(second).is_eq() => Err(Stop::PeriodTooLong),
            _ => Ok(self.steepest()),
        }
    }

    /// The memory that the set holds, counted in runs.
    pub fn runs_held(&self) -> usize {
        let terms = self.terms.iter();
        terms
            .map(|term| term.run_count() + OVERHEAD_OF_A_TERM)
            .sum()
    }

    /// The straight piece from `cycle` on.
    pub fn piece(&self, cycle: Cycle) -> Proved<Piece> {
        let mut highest = self.steepest().piece(cycle)?;
        for term in &self.terms[1..] {
            highest = highest.upper(term.piece(cycle)?);
        }
        Ok(highest)
    }

    /// The times as a consumer reads them along `edge`, each raised by `lift`.
    pub fn along(&self, edge: Edge, lift: Ticks, budget: &Budget) -> Proved<Cow<'_, Self>> {
        if edge == Edge::Direct && lift == 0 {
            budget.spend(self.terms.len())?;
            return Ok(Cow::Borrowed(self));
        }
        let mut terms = Vec::with_capacity(self.terms.len());
        self.add_terms_along(edge, lift, budget, &mut terms)?;
        Ok(Cow::Owned(Self { terms }))
    }

    fn add_terms_along(
        &self,
        edge: Edge,
        lift: Ticks,
        budget: &Budget,
        terms: &mut Vec<Term>,
    ) -> Proved<()> {
        budget.spend(self.terms.len())?;
        for term in &self.terms {
            terms.push(term.along(edge, budget)?.raised(lift)?);
        }
        Ok(())
    }

    /// Whether each term was made from the matching term of `earlier` just by adding `lift`.
    pub fn is_raised_from(&self, earlier: &Self, lift: Ticks) -> bool {
        let mut pairs = self.terms.iter().zip(&earlier.terms);
        self.terms.len() == earlier.terms.len()
            && pairs.all(|(own, earlier)| own.is_raised_from(earlier, lift))
    }

    /// The first `cycles` times, and then the last of them for ever. The result has no period to hold.
    pub fn frozen_after(&self, cycles: Cycle, budget: &Budget) -> Proved<Self> {
        let mut frozen = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            frozen.push(term.frozen_after(cycles, budget)?);
        }
        Self::maximum_of(frozen, budget)
    }
}

impl Timeline for TermSet {
    fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        let mut latest = -BOUND;
        for term in &self.terms {
            latest = latest.max(term.at(cycle)?);
        }
        Ok(latest)
    }

    fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let mut fewest = BOUND;
        for term in &self.terms {
            fewest = fewest.min(term.count_through(limit)?);
        }
        if fewest == BOUND {
            return Ok(None);
        }
        Ok(Some(fewest))
    }
}

/// How many of the steepest `terms` pass through the operation unchanged, and stay steeper than all other terms
/// afterwards. These terms need not be compared with each other again, since next to none could be dropped.
fn count_untouched(operation: Operation, terms: &[Term]) -> usize {
    let undelayed = terms
        .iter()
        .take_while(|term| operation.never_delays(term))
        .count();
    // The last undelayed term is not counted, since the machines may slow a shallower term to the same rate.
    terms[..undelayed]
        .windows(2)
        .take_while(|pair| pair[0].compare_rate(&pair[1]).is_gt())
        .count()
}

/// Merges terms of one rate into as few as can be held.
/// It merges the two halves first, which keeps a `put` of many lanes from costing their number squared.
fn merged(of_one_rate: &[Term], budget: &Budget) -> Proved<SmallVec<[Term; 1]>> {
    if of_one_rate.len() == 1 {
        return Ok(of_one_rate.into());
    }
    let (left, right) = of_one_rate.split_at(of_one_rate.len() / 2);
    let mut left = merged(left, budget)?;
    let mut right = merged(right, budget)?;
    if let Some(last) = left.last_mut()
        && let Some(next) = right.first()
    {
        match last.merged(next, budget) {
            Ok(both) => {
                *last = both;
                right.remove(0);
            }
            // The two stay apart, which is still exact.
            Err(Stop::PeriodTooLong | Stop::Overflow) => {}
            Err(stop) => return Err(stop),
        }
    }
    left.append(&mut right);
    Ok(left)
}

/// Whether `term` is known never to be above both of `others`. In doubt the answer is no: keeping a term is safe.
fn is_covered(term: &Term, others: [&Term; 2], budget: &Budget) -> bool {
    // Most terms that are the highest anywhere are so at the very start.
    let start = term.at(0).ok();
    if others.iter().all(|other| other.at(0).ok() < start) {
        return false;
    }
    let lead = Lead {
        term,
        from: 0,
        shift: 0,
        most_pieces: PIECES_WORTH_A_DROPPED_TERM,
    };
    lead.ever_over(others, budget) == Ok(false)
}
