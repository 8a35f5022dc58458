//! The odds for an order: the answers to `simulate --items` and `simulate --until`.

use crate::model::Model;
use crate::report::data::{Places, Record, Value};
use crate::report::phrases::{Phrases, date_at, date_in_words};
use crate::report::style::{estimate, to_digits_of};
use crate::report::unit_of;
use crate::simulation::{Forecast, Odds};
use crate::text::{counted, listed};
use crate::time::calendar::DateTime;
use crate::time::{Exact, Time};

/// The odds that a sentence gives, in percent.
const CHANCES: [u8; 3] = [50, 90, 95];

pub fn sentences(say: Phrases, forecast: &Forecast) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(answer) = forecast.time_for_items {
        sentences.push(time_for_items(say, answer.count, answer.odds));
        sentences.extend(dates_for_items(say.model, answer.odds));
    }
    if let Some(answer) = forecast.items_by_time {
        sentences.push(items_by_time(say, answer.time, answer.odds));
    }
    sentences
}

/// The fields `items` and `until`, where they were asked for.
pub fn json<'a>(model: &Model, forecast: &Forecast) -> Record<'a> {
    let mut record = Record::new();
    if let Some(answer) = forecast.time_for_items {
        let odds = answer.odds;
        let mut items = Record::new()
            .with("count", answer.count)
            .with("time", odds.mean)
            .and(percentiles(&odds, Places::of(odds.mean)));
        if let Some(date) = date_near(model, odds.mean.mean) {
            items.add("date", date.to_string());
        }
        record.add("items", items);
    }
    if let Some(answer) = forecast.items_by_time {
        let odds = answer.odds;
        let until = Record::new()
            .with("time", answer.time)
            .with("count", odds.mean)
            .and(percentiles(&odds, Places::Exactly(0)));
        record.add("until", until);
    }
    record
}

fn time_for_items(say: Phrases, count: u64, odds: Odds) -> String {
    let mut chances = Vec::new();
    for percent in CHANCES {
        if let Some(time) = odds.percentile(percent) {
            chances.push(format!("{percent}% by {}", to_digits_of(odds.mean, time)));
        }
    }
    let items = counted(count, "item");
    let mean = estimate(odds.mean) + &unit_of(say.model);
    format!(
        "Making {items} takes {mean} on average. {}",
        the_odds(&chances, &odds)
    )
}

/// The same odds as dates, if the model has a `start`.
fn dates_for_items(model: &Model, odds: Odds) -> Option<String> {
    let mut chances = Vec::new();
    for percent in CHANCES {
        if let Some(date) = odds
            .percentile(percent)
            .and_then(|time| date_near(model, time))
        {
            chances.push(format!("{percent}% by {}", date_in_words(date)));
        }
    }
    if chances.is_empty() {
        return None;
    }
    Some(format!("As dates, that is {}.", listed(chances.iter())))
}

fn date_near(model: &Model, time: f64) -> Option<DateTime> {
    date_at(model, Exact::near(time)?)
}

fn items_by_time(say: Phrases, time: Time, odds: Odds) -> String {
    let mut chances = Vec::new();
    for percent in CHANCES {
        // If 5% of the runs stay at or below a count, the odds are 95% for that count or more.
        if let Some(count) = odds.percentile(100 - percent) {
            let or_more = if chances.is_empty() { " or more" } else { "" };
            chances.push(format!("{percent}% for {count}{or_more}"));
        }
    }
    let time = say.moment(time);
    let line = say.line_or_plant();
    let mean = estimate(odds.mean);
    format!(
        "By {time} the {line} has made {mean} items on average. {}",
        the_odds(&chances, &odds)
    )
}

/// The sentence that lists the `chances` that the runs can support.
fn the_odds(chances: &[String], odds: &Odds) -> String {
    let runs = counted(odds.runs, "run");
    let known = listed(chances.iter());
    if chances.is_empty() {
        format!("There was time for only {runs}, too few to give the odds.")
    } else if chances.len() < odds.percentiles.len() {
        format!("The odds are {known}. There was time for only {runs}, too few to say more.")
    } else {
        format!("The odds are {known}.")
    }
}

/// A percentile that the runs cannot support is null.
fn percentiles<'a>(odds: &Odds, places: Places) -> Record<'a> {
    const NAMES: [(u8, &str); 5] = [
        (5, "p5"),
        (10, "p10"),
        (50, "p50"),
        (90, "p90"),
        (95, "p95"),
    ];
    let mut record = Record::new();
    for (percent, name) in NAMES {
        if odds.percentiles.iter().any(|&(taken, _)| taken == percent) {
            record.add(
                name,
                odds.percentile(percent)
                    .map(|value| Value::Float(value, places)),
            );
        }
    }
    record
}
