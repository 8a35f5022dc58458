//! The stationary regime of a node, read from its terms.
//!
//! The steepest term gives the period and the rise. The transient lasts until that term is past its head and no
//! other term is above it any more.
//!
//! A *term* is an endless sequence of times. After its first values, the *head*, it repeats with a fixed period and
//! a fixed rise.

use super::lead::{is_left_behind, last_lead};
use super::term_set::TermSet;
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::open::timeline::Timeline;
use crate::analysis::results::Regime;
use crate::time::Scale;

pub fn regime_of(finishes: &TermSet, scale: Scale, budget: &Budget) -> Proved<Regime> {
    let steepest = finishes.sole_steepest()?;
    let repeat = steepest.repeat;
    let mut last_transient = None;
    for term in &finishes.terms()[1..] {
        let cannot_lead_later =
            last_transient.is_some_and(|cycle| is_left_behind(term, steepest, cycle, 0));
        if !cannot_lead_later {
            last_transient = last_transient.max(last_lead(term, steepest, budget)?);
        }
    }
    if last_transient.is_none_or(|cycle| cycle < repeat.head) {
        // The other terms may fill up the head of the steepest one so that it fits the pattern, in part or in whole.
        let piece_at = |cycle| finishes.piece(cycle);
        last_transient = repeat
            .periodicity()
            .last_exception(piece_at, 0..repeat.head, budget)?;
    }
    let ks = last_transient.map_or(0, |cycle| cycle + 1);
    Ok(Regime {
        ks,
        fs: scale.time(finishes.at(ks)?),
        period: repeat.period,
        rise: scale.time(repeat.rise),
    })
}
