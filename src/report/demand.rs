//! The output against the working week and the customer's demand.

use super::amount::Amount;
use super::data::Record;
use super::phrases::Phrases;
use super::style::float_percent;
use crate::model::Model;
use crate::time::{Exact, Time};

/// What an interval means for a model that has shifts or a demand. For any other there are no sentences.
pub fn sentences(say: Phrases, interval: Amount) -> Vec<String> {
    let mut sentences = Vec::new();
    sentences.extend(per_day_and_week(say, interval));
    if let Some(takt) = say.model.takt() {
        sentences.push(format!(
            "The demand needs an item every {}: {}.",
            say.time(takt),
            verdict(say, interval, takt)
        ));
    }
    sentences
}

/// The fields `takt` and `met`, if the model has a demand.
pub fn record<'a>(model: &Model, interval: Amount) -> Option<Record<'a>> {
    let takt = model.takt()?;
    Some(
        Record::new()
            .with("takt", takt)
            .with("met", is_met(interval, takt)),
    )
}

fn per_day_and_week(say: Phrases, interval: Amount) -> Option<String> {
    let calendar = say.model.calendar()?;
    let in_a_day = interval.items_in(calendar.day().ok()?)?.shown(say.exact);
    let in_a_week = interval.items_in(calendar.week())?.shown(say.exact);
    Some(format!(
        "With its shifts, that is {in_a_day} a day and {in_a_week} a week."
    ))
}

fn is_met(interval: Amount, takt: Time) -> bool {
    match interval {
        Amount::Proved(interval) => interval <= takt,
        _ => interval.to_f64() <= takt.to_f64(),
    }
}

fn verdict(say: Phrases, interval: Amount, takt: Time) -> String {
    if is_too_close_to_tell(interval, takt) {
        return "the output is too close to that to tell whether it is met".to_owned();
    }
    if matches!(interval, Amount::Proved(interval) if interval == takt) {
        return "it is just met".to_owned();
    }
    // The items that are made in one takt are the output as a share of the demand.
    let Some(share_made) = interval.items_in(takt) else {
        return if is_met(interval, takt) {
            "it is met"
        } else {
            "it is not met"
        }
        .to_owned();
    };
    let difference = distance_from_one(say, share_made);
    if is_met(interval, takt) {
        format!("it is met, with {difference} to spare")
    } else {
        format!("it is not met, and the output is {difference} short")
    }
}

fn is_too_close_to_tell(interval: Amount, takt: Time) -> bool {
    /// A measured interval has no confidence interval, so it is trusted only to this share.
    const ERROR_OF_MEASURING: f64 = 0.001;
    let takt = takt.to_f64();
    match interval {
        Amount::Proved(_) => false,
        Amount::Estimated(interval) => interval.low <= takt && takt < interval.high,
        Amount::Measured(interval) | Amount::Simulated(interval, _) => {
            (interval - takt).abs() < ERROR_OF_MEASURING * takt
        }
    }
}

/// As a percentage.
fn distance_from_one(say: Phrases, ratio: Amount) -> String {
    if let Amount::Proved(ratio) = ratio
        && let Ok(difference) = ratio.minus(Exact::ONE)
    {
        return say.percent(difference.max(difference.negated()));
    }
    format!("about {}", float_percent((ratio.to_f64() - 1.0).abs()))
}
