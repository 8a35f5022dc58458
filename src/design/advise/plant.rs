//! Advice for a plant. Nothing tells beforehand what helps there, and more can be worse, so every move is tried.
//!
//! Where arrivals set the output, no change in the plant can raise it. The moves are then judged by the lead time.

use rayon::prelude::*;

use super::moves::{Move, all_moves, applied, as_settings, one_more};
use super::{Advice, Suggestion, savings};
use crate::design::counts::Count;
use crate::error::Result;
use crate::evaluate::{Depth, Figure, Screening, Trial};
use crate::formats::setting;
use crate::model::Model;

/// The work of the random runs for all moves together.
const WORK: f64 = 6e7;
/// The items of the runs that give today's interval when the time is already up.
const CYCLES_OUT_OF_TIME: u64 = 1_000;

/// Today's plant, to compare changed ones with.
struct Baseline<'a> {
    model: &'a Model,
    trial: Trial<'a>,
    depth: Depth,
    screening: Screening,
    goes_by_lead_time: bool,
}

pub fn advise(model: &Model, trial: Trial) -> Result<Advice> {
    if trial.deadlocks(model)? {
        return Err(trial.refusal(model));
    }
    let moves = all_moves(model);
    let depth = Depth::for_work(model, trial, WORK / (moves.len() + 1) as f64)?;
    let Some(screening) = trial.screen(model, depth)? else {
        return Ok(Advice::out_of_time(trial.estimate(
            model,
            CYCLES_OUT_OF_TIME,
            0..4,
        )?));
    };
    let mut advice = Advice {
        interval: screening.interval,
        lead_time: None,
        gains: Vec::new(),
        savings: Vec::new(),
        is_cut_short: false,
    };
    if let Figure::Measured(_) = screening.interval
        && let Some(outcome) = trial.outcome(model)?
    {
        // A closer look may prove what the screening could only measure.
        advice.interval = outcome.interval;
    }
    if screening.is_set_by_arrivals() {
        advice.lead_time = screening.lead_time;
    }
    let baseline = Baseline {
        model,
        trial,
        depth,
        screening,
        goes_by_lead_time: advice.lead_time.is_some(),
    };

    advice.gains = moves
        .par_iter()
        .filter_map(|&change| baseline.suggestion_if_better(&[change]))
        .collect();
    if advice.gains.is_empty() {
        advice
            .gains
            .extend(baseline.suggestion_if_better(&baseline.one_more_at_each_limit()));
    }
    for saving in baseline.savings()? {
        let no_gain = baseline.screening.output_gain_over(&baseline.screening);
        advice
            .savings
            .push(Suggestion::new(model, &[saving], advice.interval, no_gain)?);
    }
    advice.is_cut_short = trial.watch.should_stop();
    Ok(advice)
}

impl Baseline<'_> {
    /// `None` when the time is up, and for a variant that does not run. Such a variant is simply no advice.
    fn screen(&self, changed: &Model) -> Option<Screening> {
        if self.trial.watch.should_stop() {
            return None;
        }
        self.trial.screen(changed, self.depth).ok()?
    }

    fn suggestion_if_better(&self, moves: &[Move]) -> Option<Suggestion> {
        if moves.is_empty() || self.trial.watch.should_stop() {
            return None;
        }
        // Going by way of the settings checks the variant as a file is checked. A cut can make a time shorter
        // than its `manual` part, for one.
        let changed = setting::apply(self.model, &as_settings(self.model, moves).ok()?).ok()?;
        let screening = self.screen(&changed)?;
        let mut gain = screening.output_gain_over(&self.screening);
        if self.goes_by_lead_time {
            if gain.is_sure_loss() {
                return None;
            }
            gain = screening.lead_time_fall_from(&self.screening)?;
        }
        if !gain.is_sure_gain() {
            return None;
        }
        let mut suggestion = Suggestion::new(self.model, moves, screening.interval, gain).ok()?;
        if self.goes_by_lead_time {
            suggestion.lead_time = screening.lead_time;
        }
        Some(suggestion)
    }

    /// Where several parts are equally loaded, only more of each can help. Empty if there is just one.
    fn one_more_at_each_limit(&self) -> Vec<Move> {
        let most_loaded = &self.screening.limit.most_loaded;
        if most_loaded.len() < 2 {
            return Vec::new();
        }
        let mut counts = Count::machines_and_people(self.model);
        counts.retain(|count| {
            most_loaded
                .iter()
                .any(|loaded| count.part() == Some(loaded.part))
        });
        counts.retain(|count| count.get(self.model) > 0);
        counts
            .into_iter()
            .filter_map(|count| one_more(self.model, count))
            .collect()
    }

    fn is_as_good(&self, changed: &Model) -> bool {
        let Some(screening) = self.screen(changed) else {
            return false;
        };
        let keeps_lead_time = screening
            .lead_time_fall_from(&self.screening)
            .is_some_and(Figure::is_surely_no_loss);
        screening
            .output_gain_over(&self.screening)
            .is_surely_no_loss()
            && (keeps_lead_time || !self.goes_by_lead_time)
    }

    /// In a plant, savings that hold together need not hold alone, nor the other way round. So both are checked.
    fn savings(&self) -> Result<Vec<Move>> {
        let least = |count: Count| count.least(self.model);
        let keeps_output = |changed: &Model| Ok(self.is_as_good(changed));
        let holds = |moves: &[Move]| {
            applied(self.model, moves).is_ok_and(|changed| self.is_as_good(&changed))
        };
        let mut found = savings::find(self.model, &least, &keeps_output, self.trial.watch)?;
        found.retain(|&saving| holds(&[saving]));
        while found.len() > 1 && !holds(&found) {
            // The cheapest kinds come first.
            found.remove(0);
        }
        Ok(found)
    }
}
