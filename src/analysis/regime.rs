//! The stationary regime of a node, read off its closed form.

use super::budget::{Budget, Proved, Stop};
use super::compare::{is_left_behind, last_lead};
use super::phases::Phases;
use super::piece::last_break;
use super::term::Repeat;
use super::timeline::Timeline;
use crate::time::{Cycle, Scale, Time};

/// The paper's five-tuple without `f0`: from cycle `ks` on, `f(k + period) = f(k) + rise`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Regime {
    /// The first stationary cycle. No smaller number would do.
    pub ks: Cycle,
    /// When that cycle finishes.
    pub fs: Time,
    /// The paper's T: the smallest period of the interval, in cycles.
    pub period: Cycle,
    /// The paper's D: the sum of the intervals in one period.
    pub rise: Time,
}

impl Regime {
    /// Two digits: whether there is a transient, and whether the interval oscillates.
    pub fn class(&self) -> &'static str {
        [["00", "01"], ["10", "11"]][usize::from(self.ks > 0)][usize::from(self.period > 1)]
    }

    pub(super) fn of(phases: &Phases, scale: Scale, budget: &Budget) -> Proved<Self> {
        let (steepest, others) = (&phases.terms()[0], &phases.terms()[1..]);
        if others.first().is_some_and(|next| next.compare_rate(steepest).is_eq()) {
            return Err(Stop::PeriodTooLong);
        }
        let Repeat { head, period, rise } = steepest.repeat;
        let mut last_unsettled = None;
        for term in others {
            if !last_unsettled.is_some_and(|cycle| is_left_behind(term, steepest, cycle, 0)) {
                last_unsettled = last_unsettled.max(last_lead(term, steepest, budget)?);
            }
        }
        if last_unsettled < Some(head) {
            // Other terms may fill the head of the steepest one so that it fits the pattern.
            last_unsettled = last_break(|cycle| phases.piece(cycle), (period, rise), 0..head, budget)?;
        }
        let ks = last_unsettled.map_or(0, |last| last + 1);
        Ok(Self { ks, fs: scale.time(phases.at(ks)?), period, rise: scale.time(rise) })
    }
}
