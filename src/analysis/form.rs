//! A node's closed form, in the cheaper of its two shapes.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::budget::{Budget, Proved};
use super::hull::Hull;
use super::phases::Phases;
use super::queue::{self, Balanced, Ends, Peak};
use super::regime::Regime;
use super::timeline::Timeline;
use crate::model::{Edge, Kind, Rule};
use crate::time::{Cycle, Scale, Ticks};

#[derive(Debug, Clone)]
pub enum Form {
    Lines(Hull),
    Terms(Phases),
}

impl Form {
    pub fn of_node(rule: &Rule<Ticks>, inputs: &[(&Self, Edge)], budget: &Budget) -> Proved<Self> {
        match (rule.kind, inputs) {
            _ if !keeps_lines(rule) => {}
            (Kind::Op { time, .. }, []) => return Hull::line(rule.kind.first(), time).map(Self::Lines),
            (Kind::Op { time, .. }, [(Self::Lines(input), _)]) => {
                return input.served(time, rule.kind.first()).map(Self::Lines);
            }
            (Kind::Delay { time }, [(Self::Lines(input), _)]) => return input.raised(time).map(Self::Lines),
            _ => {}
        }
        let as_terms = inputs
            .iter()
            .map(|&(input, edge)| Ok((input.as_terms(budget)?, edge)))
            .collect::<Proved<SmallVec<[_; 2]>>>()?;
        let inputs: SmallVec<[_; 2]> = as_terms.iter().map(|(phases, edge)| (&**phases, *edge)).collect();
        let phases = Phases::of_node(rule, &inputs, budget)?;
        match phases.terms() {
            [only] if only.is_line() => Hull::line(phases.at(0)?, only.repeat.rise).map(Self::Lines),
            _ => Ok(Self::Terms(phases)),
        }
    }

    pub fn timeline(&self) -> &dyn Timeline {
        match self {
            Self::Lines(hull) => hull,
            Self::Terms(phases) => phases,
        }
    }

    pub fn as_terms(&self, budget: &Budget) -> Proved<Cow<'_, Phases>> {
        match self {
            Self::Lines(hull) => {
                budget.spend(hull.line_count()).and_then(|()| Phases::of_lines(hull.lines())).map(Cow::Owned)
            }
            Self::Terms(phases) => Ok(Cow::Borrowed(phases)),
        }
    }

    /// A measure of the memory held, in runs.
    pub fn weight(&self) -> usize {
        if let Self::Terms(phases) = self { phases.weight() } else { 0 }
    }

    pub fn regime(&self, scale: Scale, budget: &Budget) -> Proved<Regime> {
        match self {
            Self::Lines(hull) => {
                let ks = hull.settles();
                Ok(Regime { ks, fs: scale.time(hull.at(ks)?), period: 1, rise: scale.time(hull.final_rise()) })
            }
            Self::Terms(phases) => Regime::of(phases, scale, budget),
        }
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
        let takes_at_once = matches!(rule.kind, Kind::Mul { .. } | Kind::Get { .. } | Kind::Delay { .. });
        if let (Kind::Div { q }, None) = (rule.kind, rule.pace) {
            // It never holds more than one batch, so one batch that waits whole settles the matter.
            let waits_whole = |batch| queue::batch_waits_whole(producer.timeline(), q.into(), batch) == Ok(true);
            if [0, likely].into_iter().any(waits_whole) {
                return Ok(Peak::Items((q - 1).into()));
            }
        }
        match (producer, self) {
            _ if takes_at_once && sole_input && rule.pace.is_none() => Ok(Peak::Items(0)),
            (Self::Terms(arrivals), Self::Terms(own))
                if matches!(rule.kind, Kind::Op { .. }) && own.is_raised_from(arrivals, rule.kind.time()) =>
            {
                Ok(Peak::Items(0))
            }
            // Arrivals only ever slow down, so the queue is longest when they stop outrunning the machine.
            (Self::Lines(arrivals), Self::Lines(own)) if sole_input && keeps_lines(rule) && own.final_rise() > 0 => {
                let (time, end_of_rush) = (rule.kind.time(), arrivals.end_of_rush(rule.kind.time()));
                queue::longest_seen(
                    arrivals,
                    &own.raised(-time)?,
                    rule.kind.first() - time,
                    &[end_of_rush, end_of_rush + 1],
                )
                .map(Peak::Items)
            }
            _ => Balanced::new(&*producer.as_terms(budget)?, &*self.as_terms(budget)?, &rule.kind, ends, budget)?
                .peak(likely, budget),
        }
    }
}

fn keeps_lines(rule: &Rule<Ticks>) -> bool {
    rule.pace.is_none() && matches!(rule.kind, Kind::Op { machines: 1, .. } | Kind::Delay { .. })
}
