//! The finish times of one node over all of its cycles, in the cheaper of two shapes.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::envelope::Envelope;
use super::terms::regime::regime_of;
use super::terms::term::Term;
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::results::Regime;
use crate::model::{Edge, Kind, Rule};
use crate::time::{Exact, Scale, Ticks};

#[derive(Debug, Clone)]
pub enum ClosedForm {
    /// The maximum of straight lines. This is all that a serial line needs, and it costs next to no memory.
    Lines(Envelope),
    /// The maximum of periodic terms, which can hold the times of any node.
    Terms(TermSet),
}

impl ClosedForm {
    /// The closed form of a node with this rule. Each input comes with the way in which the node reads it.
    pub fn of_node(rule: &Rule<Ticks>, inputs: &[(&Self, Edge)], budget: &Budget) -> Proved<Self> {
        if let Some(envelope) = envelope_of_node(rule, inputs)? {
            return Ok(Self::Lines(envelope));
        }
        let mut converted = SmallVec::<[_; 2]>::new();
        for &(input, edge) in inputs {
            converted.push((input.as_terms(budget)?, edge));
        }
        let inputs: SmallVec<[(&TermSet, Edge); 2]> = converted
            .iter()
            .map(|(terms, edge)| (terms.as_ref(), *edge))
            .collect();
        let finishes = TermSet::of_node(rule, &inputs, budget)?;
        if let [only] = finishes.terms()
            && only.is_line()
        {
            let line = Envelope::of_line(only.at(0)?, only.repeat.rise, 1)?;
            return Ok(Self::Lines(line));
        }
        Ok(Self::Terms(finishes))
    }

    pub fn timeline(&self) -> &dyn Timeline {
        match self {
            Self::Lines(envelope) => envelope,
            Self::Terms(terms) => terms,
        }
    }

    pub fn as_terms(&self, budget: &Budget) -> Proved<Cow<'_, TermSet>> {
        match self {
            Self::Lines(envelope) => {
                budget.spend(envelope.line_count())?;
                let terms = TermSet::of_lines(envelope.lines(), envelope.group_size(), budget)?;
                Ok(Cow::Owned(terms))
            }
            Self::Terms(terms) => Ok(Cow::Borrowed(terms)),
        }
    }

    /// The memory that the closed form holds, counted in runs, which are linear segments of finish times.
    pub fn runs_held(&self) -> usize {
        match self {
            Self::Lines(_) => 0,
            Self::Terms(terms) => terms.runs_held(),
        }
    }

    pub fn regime(&self, scale: Scale, budget: &Budget) -> Proved<Regime> {
        match self {
            Self::Lines(envelope) => {
                let ks = envelope.first_stationary_cycle()?;
                let rise = envelope.steepest().rise;
                // With no rise, all cycles finish at one time, and the groups do not show.
                let period = if rise == 0 { 1 } else { envelope.group_size() };
                Ok(Regime {
                    ks,
                    fs: scale.time(envelope.at(ks)?),
                    period,
                    rise: scale.time(rise),
                })
            }
            Self::Terms(terms) => regime_of(terms, scale, budget),
        }
    }

    /// In the long run, the times that are read along `edge` scatter around a straight line.
    /// This is the time of that line at cycle 0.
    pub fn intercept(&self, edge: Edge, budget: &Budget) -> Proved<Exact> {
        match self {
            Self::Terms(terms) => intercept_of_term(terms.sole_steepest()?, edge, budget),
            Self::Lines(envelope) if envelope.group_size() > 1 => {
                let grouped =
                    TermSet::of_lines([envelope.steepest()], envelope.group_size(), budget)?;
                intercept_of_term(grouped.steepest(), edge, budget)
            }
            Self::Lines(envelope) => {
                let line = envelope.steepest();
                intercept_of_line(Exact::whole(line.start), Exact::whole(line.rise), edge)
            }
        }
    }
}

/// The finishes of a node as an envelope, if its rule and its inputs allow one.
fn envelope_of_node(
    rule: &Rule<Ticks>,
    inputs: &[(&ClosedForm, Edge)],
) -> Proved<Option<Envelope>> {
    if rule.pace.is_some() {
        return Ok(None);
    }
    let first = rule.kind.first();
    let envelope = match (rule.kind, inputs) {
        (Kind::Op { time, machines, .. }, []) => Envelope::of_line(first, time, machines.into())?,
        (Kind::Op { time, .. }, [(ClosedForm::Lines(input), _)]) if keeps_groups(rule, input) => {
            input.through_operation(time, first)?
        }
        (Kind::Delay { time }, [(ClosedForm::Lines(input), _)]) => input.raised(time)?,
        _ => return Ok(None),
    };
    Ok(Some(envelope))
}

/// Whether the rule is an operation with no pace and one machine for each item in a group of its input.
pub fn keeps_groups(rule: &Rule<Ticks>, input: &Envelope) -> bool {
    match rule.kind {
        Kind::Op { machines, .. } => rule.pace.is_none() && input.group_size() == machines.into(),
        _ => false,
    }
}

fn intercept_of_term(term: &Term, edge: Edge, budget: &Budget) -> Proved<Exact> {
    // A sample may meet only some cycles of the period, and their mean need not be that of all.
    if let Edge::Sampled { stride, offset } = edge {
        return term.sampled(stride, offset, budget)?.intercept(budget);
    }
    let slope = Exact::fraction(term.repeat.rise, term.repeat.period);
    intercept_of_line(term.intercept(budget)?, slope, edge)
}

/// The intercept that a straight line has when it is read along `edge`.
fn intercept_of_line(own_intercept: Exact, slope: Exact, edge: Edge) -> Proved<Exact> {
    let cycles_later = match edge {
        Edge::Direct => return Ok(own_intercept),
        Edge::Sampled { offset, .. } => Exact::whole(offset),
        // Cycle k reads `(k - offset) / stride`, and rounding down loses `(stride - 1) / (2 * stride)` on average.
        Edge::Spread { stride, offset } => Exact::fraction(1 - stride - 2 * offset, 2 * stride),
    };
    Ok(own_intercept.plus(slope.times(cycles_later)?)?)
}
