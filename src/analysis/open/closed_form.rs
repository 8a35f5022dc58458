//! A node's closed form, in the cheaper of its two shapes.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::line_hull::LineHull;
use super::peak::{self, Balanced, Ends};
use super::terms::term_set::TermSet;
use super::timeline::Timeline;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::results::Peak;
use crate::analysis::results::Regime;
use crate::model::{Edge, Kind, Rule};
use crate::time::{Cycle, Exact, Scale, Ticks};

#[derive(Debug, Clone)]
pub enum ClosedForm {
    Lines(LineHull),
    Terms(TermSet),
}

impl ClosedForm {
    pub fn of_node(rule: &Rule<Ticks>, inputs: &[(&Self, Edge)], budget: &Budget) -> Proved<Self> {
        match (rule.kind, inputs) {
            _ if rule.pace.is_some() => {}
            (Kind::Op { time, machines, .. }, []) => {
                return LineHull::line(rule.kind.first(), time, machines.into()).map(Self::Lines);
            }
            (Kind::Op { time, .. }, [(Self::Lines(input), _)]) if keeps_lines(rule, input) => {
                return input.served(time, rule.kind.first()).map(Self::Lines);
            }
            (Kind::Delay { time }, [(Self::Lines(input), _)]) => {
                return input.raised(time).map(Self::Lines);
            }
            _ => {}
        }
        let as_terms = inputs
            .iter()
            .map(|&(input, edge)| Ok((input.as_terms(budget)?, edge)))
            .collect::<Proved<SmallVec<[_; 2]>>>()?;
        let inputs: SmallVec<[_; 2]> = as_terms
            .iter()
            .map(|(phases, edge)| (&**phases, *edge))
            .collect();
        let phases = TermSet::of_node(rule, &inputs, budget)?;
        match phases.terms() {
            [only] if only.is_line() => {
                LineHull::line(phases.at(0)?, only.repeat.rise, 1).map(Self::Lines)
            }
            _ => Ok(Self::Terms(phases)),
        }
    }

    pub fn timeline(&self) -> &dyn Timeline {
        match self {
            Self::Lines(hull) => hull,
            Self::Terms(phases) => phases,
        }
    }

    pub fn as_terms(&self, budget: &Budget) -> Proved<Cow<'_, TermSet>> {
        match self {
            Self::Lines(hull) => {
                budget.spend(hull.line_count())?;
                TermSet::of_lines(hull.lines(), hull.group(), budget).map(Cow::Owned)
            }
            Self::Terms(phases) => Ok(Cow::Borrowed(phases)),
        }
    }

    /// A measure of the memory held, in runs.
    pub fn weight(&self) -> usize {
        if let Self::Terms(phases) = self {
            phases.weight()
        } else {
            0
        }
    }

    pub fn regime(&self, scale: Scale, budget: &Budget) -> Proved<Regime> {
        match self {
            Self::Lines(hull) => {
                let (ks, rise) = (hull.settles()?, hull.final_rise());
                let period = if rise == 0 { 1 } else { hull.group() };
                Ok(Regime {
                    ks,
                    fs: scale.time(hull.at(ks)?),
                    period,
                    rise: scale.time(rise),
                })
            }
            Self::Terms(phases) => Regime::of(phases, scale, budget),
        }
    }

    /// In the long run, the mean of the phases, as read along `edge`, less their steady slope.
    pub fn offset(&self, edge: Edge, budget: &Budget) -> Proved<Exact> {
        let (own, rise) = match (self, edge) {
            (Self::Terms(terms), _)
                if terms
                    .terms()
                    .get(1)
                    .is_some_and(|next| next.compare_rate(&terms.terms()[0]).is_eq()) =>
            {
                return Err(Stop::PeriodTooLong);
            }
            (Self::Terms(terms), Edge::Sampled { stride, offset }) => {
                return terms.terms()[0]
                    .sampled(stride, offset, budget)?
                    .offset(budget);
            }
            (Self::Terms(terms), _) => {
                let steepest = &terms.terms()[0];
                (
                    steepest.offset(budget)?,
                    Exact::fraction(steepest.repeat.rise, steepest.repeat.period),
                )
            }
            (Self::Lines(hull), _) if hull.group() > 1 => {
                let steepest = TermSet::of_lines(
                    [(hull.final_start(), hull.final_rise())],
                    hull.group(),
                    budget,
                )?;
                return Self::Terms(steepest).offset(edge, budget);
            }
            (Self::Lines(hull), _) => (
                Exact::whole(hull.final_start()),
                Exact::whole(hull.final_rise()),
            ),
        };
        let cycles_later = match edge {
            Edge::Direct => return Ok(own),
            Edge::Sampled { offset, .. } => Exact::whole(offset),
            Edge::Spread { stride, offset } => Exact::fraction(1 - stride - 2 * offset, 2 * stride),
        };
        Ok(own.plus(rise.times(cycles_later)?)?)
    }

    /// The peak of the queue from `producer` to this node, where both ends run at one mean rate.
    pub fn peak(
        &self,
        producer: &Self,
        rule: &Rule<Ticks>,
        sole_input: bool,
        (ends, likely): (Ends, Cycle),
        budget: &Budget,
    ) -> Proved<Peak> {
        let takes_at_once = matches!(
            rule.kind,
            Kind::Mul { .. } | Kind::Get { .. } | Kind::Delay { .. }
        );
        if let (Kind::Div { q }, None) = (rule.kind, rule.pace) {
            // It never holds more than one batch, so one batch that waits whole settles the matter.
            let waits_whole =
                |batch| peak::batch_waits_whole(producer.timeline(), q.into(), batch) == Ok(true);
            if [0, likely].into_iter().any(waits_whole) {
                return Ok(Peak::Items((q - 1).into()));
            }
        }
        match (producer, self) {
            _ if takes_at_once && sole_input && rule.pace.is_none() => Ok(Peak::Items(0)),
            (Self::Terms(arrivals), Self::Terms(own))
                if matches!(rule.kind, Kind::Op { .. })
                    && own.is_raised_from(arrivals, rule.kind.time()) =>
            {
                Ok(Peak::Items(0))
            }
            // Arrivals only ever slow down, so the queue is longest when they stop outrunning the machine.
            (Self::Lines(arrivals), Self::Lines(own))
                if sole_input && keeps_lines(rule, arrivals) && own.final_rise() > 0 =>
            {
                let time = rule.kind.time();
                peak::longest_seen(
                    arrivals,
                    &own.raised(-time)?,
                    (rule.kind.first() - time, own.group()),
                    &arrivals.end_of_rush(time)?,
                )
                .map(Peak::Items)
            }
            _ => Balanced::new(
                &*producer.as_terms(budget)?,
                &*self.as_terms(budget)?,
                &rule.kind,
                ends,
                budget,
            )?
            .peak(likely, budget),
        }
    }
}

fn keeps_lines(rule: &Rule<Ticks>, input: &LineHull) -> bool {
    rule.pace.is_none()
        && matches!(rule.kind, Kind::Op { machines, .. } if input.group() == machines.into())
}
