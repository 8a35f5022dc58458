//! Whether a log changes over its length.

use super::figures::{mean, standard_deviation};
use super::stations::Stations;
use crate::formats::event_log::{Item, Log};
use crate::text::quoted;

/// With fewer values than this in each half of a log, a difference between the halves is not judged.
const FEWEST_TO_JUDGE_DRIFT: usize = 50;

/// Says where the second half of a log differs so much from the first that one model cannot stand
/// for both.
pub fn warning(finished: &[&Item], stations: &Stations, log: &Log) -> Option<String> {
    let mut changes = Vec::new();
    let starts: Vec<f64> = finished.iter().map(|item| item.first_start()).collect();
    let gaps: Vec<f64> = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
    changes.extend(drift("the time between new items", &gaps, 1.3));
    // Queues swing slowly by themselves, so only a large change of the lead time means anything.
    let lead_times: Vec<f64> = finished.iter().map(|item| item.lead_time()).collect();
    changes.extend(drift("the lead time", &lead_times, 1.7));
    for (station, name) in stations.all.iter().zip(&log.steps) {
        changes.extend(drift(
            &format!("the time of {}", quoted(name)),
            &station.times,
            1.2,
        ));
    }
    if changes.is_empty() {
        return None;
    }
    changes.truncate(3);
    Some(format!(
        "the log drifts: from its first half to its second, {}; --from and --to pick a steady part",
        changes.join(", and ")
    ))
}

/// `values` are in the order of time. Their mean must change by `least_factor`, and by more than
/// chance would make it.
fn drift(subject: &str, values: &[f64], least_factor: f64) -> Option<String> {
    let (early, late) = values.split_at(values.len() / 2);
    if early.len() < FEWEST_TO_JUDGE_DRIFT {
        return None;
    }
    let before = mean(early.iter().copied());
    let after = mean(late.iter().copied());
    let standard_error = 2.0 * standard_deviation(values) / (values.len() as f64).sqrt();
    let is_large = before.max(after) > least_factor * before.min(after);
    if !is_large || before <= 0.0 || (after - before).abs() < 4.0 * standard_error {
        return None;
    }
    let change = 100.0 * (after / before - 1.0);
    Some(format!("{subject} changes by {change:+.0}%"))
}
