//! A node's phases in closed form: the maximum of a few terms.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::lead::Lead;
use super::station::Station;
use super::term::Term;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::piece::{BOUND, Piece, advanced};
use crate::analysis::open::timeline::Timeline;
use crate::model::{Edge, Kind, Rule};
use crate::time::{Cycle, Ticks};

/// Dropping a term only saves time, so the proof that it never leads must be cheap.
const WORTH_PRUNING: i128 = 4096;

/// Terms from the steepest down, at least one. Two share a rate only where their joint period is too long.
#[derive(Debug, Clone)]
pub struct TermSet(Vec<Term>);

impl TermSet {
    /// The phases of a node with this rule and these inputs. Every rule distributes over the maximum.
    pub fn of_node(rule: &Rule<Ticks>, inputs: &[(&Self, Edge)], budget: &Budget) -> Proved<Self> {
        let mut terms = Vec::with_capacity(inputs.iter().map(|(input, _)| input.0.len()).sum());
        for &(input, edge) in inputs {
            budget.spend(input.0.len())?;
            for term in &input.0 {
                terms.push(read_along(term, edge, budget)?.raised(rule.kind.time())?);
            }
        }
        if let Some(pace) = rule.pace {
            terms.push(Term::line(pace.start, pace.every)?);
        }
        // Re-indexing one input keeps its terms in order, and pruning them again would find next to nothing.
        let is_reindexed =
            inputs.len() == 1 && rule.pace.is_none() && !matches!(rule.kind, Kind::Op { .. });
        if is_reindexed && terms.is_sorted_by(|a, b| a.compare_rate(b).is_gt()) {
            return Ok(Self(terms));
        }
        let Kind::Op { time, machines, .. } = rule.kind else {
            return Self::united(terms, budget);
        };
        if inputs.is_empty() || rule.kind.first() > time {
            let arrival = inputs
                .iter()
                .try_fold(0, |latest, (input, _)| Proved::Ok(input.at(0)?.max(latest)))?;
            terms.push(Term::line(advanced(arrival, rule.kind.first(), 1)?, 0)?);
        }
        if inputs.len() > 1 {
            terms = Self::united(terms, budget)?.0;
        }
        let station = Station {
            time,
            machines: machines.into(),
        };
        let is_in_order = rule.pace.is_none() || inputs.len() > 1;
        let untouched = if is_in_order {
            untouched_by(station, &terms)
        } else {
            0
        };
        let mut served = Vec::with_capacity(terms.len() - untouched);
        for term in terms.drain(untouched..) {
            station.serve(term, budget, &mut served)?;
        }
        Self::continued(terms, served, budget)
    }

    /// The maximum of `terms`, with equal rates merged and most terms that never lead dropped.
    fn united(terms: Vec<Term>, budget: &Budget) -> Proved<Self> {
        Self::continued(Vec::new(), terms, budget)
    }

    /// As [`Self::united`], below terms that are in order already and steeper than all of these.
    fn continued(mut kept: Vec<Term>, mut terms: Vec<Term>, budget: &Budget) -> Proved<Self> {
        terms.sort_by(|a, b| b.compare_rate(a));
        for equals in terms.chunk_by(|a, b| a.compare_rate(b).is_eq()) {
            for term in merged(equals, budget)? {
                if kept
                    .first()
                    .zip(kept.last())
                    .is_some_and(|(first, last)| is_covered(&term, [first, last], budget))
                {
                    continue;
                }
                while matches!(&kept[..], [.., steeper, middle] if is_covered(middle, [steeper, &term], budget))
                {
                    kept.pop();
                }
                kept.push(term);
            }
        }
        kept.shrink_to_fit();
        Ok(Self(kept))
    }

    /// From lines of distinct rises, the shallowest first, on which each value stands for a `group` of cycles.
    pub fn of_lines(
        lines: impl IntoIterator<Item = (Ticks, Ticks)>,
        group: Cycle,
        budget: &Budget,
    ) -> Proved<Self> {
        let term = |(start, rise)| {
            read_along(
                &Term::line(start, rise)?,
                Edge::Spread {
                    stride: group,
                    offset: 0,
                },
                budget,
            )
        };
        let mut terms = lines.into_iter().map(term).collect::<Proved<Vec<_>>>()?;
        terms.reverse();
        Ok(Self(terms))
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    /// A measure of the memory held, in runs.
    pub fn weight(&self) -> usize {
        self.0.iter().map(|term| term.run_count() + 2).sum()
    }

    pub fn piece(&self, cycle: Cycle) -> Proved<Piece> {
        self.0[1..]
            .iter()
            .try_fold(self.0[0].piece(cycle)?, |upper, term| {
                Ok(upper.upper(term.piece(cycle)?))
            })
    }

    /// The phases as a consumer reads them along `edge`, plus `lift`.
    pub fn along(&self, edge: Edge, lift: Ticks, budget: &Budget) -> Proved<Cow<'_, Self>> {
        budget.spend(self.0.len())?;
        if (edge, lift) == (Edge::Direct, 0) {
            return Ok(Cow::Borrowed(self));
        }
        let mut terms = Vec::with_capacity(self.0.len());
        for term in &self.0 {
            terms.push(read_along(term, edge, budget)?.raised(lift)?);
        }
        Ok(Cow::Owned(Self(terms)))
    }

    /// Whether these are evidently the phases of `earlier`, each later by `lift`.
    pub fn is_raised_from(&self, earlier: &Self, lift: Ticks) -> bool {
        self.0.len() == earlier.0.len()
            && self
                .0
                .iter()
                .zip(&earlier.0)
                .all(|(own, its)| own.is_raised_from(its, lift))
    }

    /// Right for the first `cycles` only, but with no period at all.
    pub fn frozen_after(&self, cycles: Cycle, budget: &Budget) -> Proved<Self> {
        Self::united(
            self.0
                .iter()
                .map(|term| term.frozen_after(cycles, budget))
                .collect::<Proved<_>>()?,
            budget,
        )
    }
}

impl Timeline for TermSet {
    fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        self.0.iter().try_fold(-BOUND, |latest, term| {
            Ok(term.piece(cycle)?.value.max(latest))
        })
    }

    fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let count = self.0.iter().try_fold(BOUND, |fewest, term| {
            Proved::Ok(term.count_through(limit)?.min(fewest))
        })?;
        Ok((count < BOUND).then_some(count))
    }
}

/// How many of the steepest `terms` pass through unchanged and stay steeper than all that the rest become.
/// Pruning those against each other again would find next to nothing.
fn untouched_by(station: Station, terms: &[Term]) -> usize {
    let passing = terms
        .iter()
        .take_while(|term| station.lets_through(term))
        .count();
    terms[..passing]
        .windows(2)
        .take_while(|pair| pair[0].compare_rate(&pair[1]).is_gt())
        .count()
}

fn read_along(term: &Term, edge: Edge, budget: &Budget) -> Proved<Term> {
    match edge {
        Edge::Direct | Edge::Sampled { stride: 1, .. } | Edge::Spread { stride: 1, .. } => {
            Ok(term.clone())
        }
        Edge::Sampled { stride, offset } => term.sampled(stride, offset, budget),
        // Terms never fall, so holding a value over the other lanes' turns is `put`'s max(f(k - 1), ...).
        Edge::Spread { stride, offset } => term.spread(stride, offset, budget),
    }
}

/// Terms of one rate as few terms as can be held. Halving keeps a wide `put` from costing its width squared.
fn merged(equals: &[Term], budget: &Budget) -> Proved<SmallVec<[Term; 1]>> {
    if equals.len() == 1 {
        return Ok(equals.into());
    }
    let (left, right) = equals.split_at(equals.len() / 2);
    let (mut terms, mut rest) = (merged(left, budget)?, merged(right, budget)?);
    if let (Some(last), Some(next)) = (terms.last_mut(), rest.first()) {
        match last.merged(next, budget) {
            Ok(both) => {
                *last = both;
                rest.remove(0);
            }
            Err(Stop::PeriodTooLong | Stop::Overflow) => {}
            Err(stop) => return Err(stop),
        }
    }
    terms.append(&mut rest);
    Ok(terms)
}

/// Whether `term` is known never to be above both of `others`. Keeping a term is always safe.
fn is_covered(term: &Term, others: [&Term; 2], budget: &Budget) -> bool {
    // Most terms that lead anywhere do so at the very start.
    let start = |term: &Term| term.piece(0).map(|piece| piece.value).ok();
    if others.iter().all(|other| start(other) < start(term)) {
        return false;
    }
    Lead {
        term,
        from: 0,
        shift: 0,
        allowed: WORTH_PRUNING,
    }
    .over(others, budget)
        == Ok(false)
}
