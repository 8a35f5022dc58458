//! The stationary regime of a node, read off its closed form.

use super::lead::{is_left_behind, last_lead};
use super::term::Repeat;
use super::term_set::TermSet;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::piece::last_break;
use crate::analysis::open::timeline::Timeline;
use crate::analysis::results::Regime;
use crate::time::Scale;

impl Regime {
    pub(in crate::analysis) fn of(phases: &TermSet, scale: Scale, budget: &Budget) -> Proved<Self> {
        let (steepest, others) = (&phases.terms()[0], &phases.terms()[1..]);
        if others
            .first()
            .is_some_and(|next| next.compare_rate(steepest).is_eq())
        {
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
            last_unsettled =
                last_break(|cycle| phases.piece(cycle), (period, rise), 0..head, budget)?;
        }
        let ks = last_unsettled.map_or(0, |last| last + 1);
        Ok(Self {
            ks,
            fs: scale.time(phases.at(ks)?),
            period,
            rise: scale.time(rise),
        })
    }
}
