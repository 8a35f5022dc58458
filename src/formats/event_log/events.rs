//! From the rows of a log, in any order, to items and their visits.
//!
//! A row may have a start, an end or both. Lone starts and ends of one item at one step are paired in
//! the order of time. What cannot be used is counted, and told in one note.

use std::collections::{HashMap, VecDeque};

use super::stamps::StampReader;
use super::{Item, LoadedLog, Log, LogOptions, Visit};
use crate::error::{Error, Result};
use crate::text::{counted, listed, quoted};

const MOST_ROWS: usize = 5_000_000;
const MOST_STEPS: usize = 1_000;
/// Programs add steps of these names to mark the two ends of each item.
const DUMMY_STEPS: [&str; 4] = ["start", "end", "[start]", "[end]"];

/// What the one time of a row stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Start,
    End,
}

impl Phase {
    pub fn named(word: &str) -> Option<Self> {
        const STARTS: [&str; 6] = ["start", "s", "in", "started", "begin", "enter"];
        const ENDS: [&str; 11] = [
            "complete",
            "f",
            "out",
            "e",
            "end",
            "completed",
            "finish",
            "finished",
            "stop",
            "done",
            "exit",
        ];
        let is_among = |words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(word));
        if is_among(&STARTS) {
            Some(Self::Start)
        } else if is_among(&ENDS) {
            Some(Self::End)
        } else {
            None
        }
    }
}

/// One row of a log. A name that the row does not give is empty.
pub struct Event<'a> {
    pub item: &'a str,
    pub step: &'a str,
    pub resource: &'a str,
    pub product: &'a str,
    pub start: Option<f64>,
    pub end: Option<f64>,
}

/// An event with its names replaced by their positions.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    step: usize,
    resource: Option<u32>,
    start: Option<f64>,
    end: Option<f64>,
}

impl Entry {
    /// An entry has at least one of its two times.
    fn earliest(&self) -> f64 {
        self.start.or(self.end).unwrap_or_default()
    }

    fn latest(&self) -> f64 {
        self.end.or(self.start).unwrap_or_default()
    }
}

#[derive(Default)]
struct ItemEntries {
    product: Option<usize>,
    entries: Vec<Entry>,
}

/// Gives each name a position, in the order in which they come.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn position(&mut self, name: &str) -> usize {
        if let Some(&position) = self.0.get(name) {
            return position;
        }
        self.0.insert(name.to_owned(), self.0.len());
        self.0.len() - 1
    }

    fn into_list(self) -> Vec<String> {
        let mut list = vec![String::new(); self.0.len()];
        for (name, position) in self.0 {
            list[position] = name;
        }
        list
    }
}

/// How many rows were left out for each reason.
#[derive(Default)]
struct LeftOut {
    outside_window: usize,
    incomplete: usize,
    dummies: usize,
    backwards: usize,
    duplicates: usize,
    unmatched: usize,
}

impl LeftOut {
    fn note(&self) -> Option<String> {
        let mut parts = Vec::new();
        for (count, reason) in [
            (self.outside_window, "outside --from and --to"),
            (self.incomplete, "with no item, step, start or end"),
            (self.dummies, "of a dummy Start or End"),
            (self.backwards, "with the end before the start"),
            (self.duplicates, "given twice"),
            (self.unmatched, "with a start or an end that has no match"),
        ] {
            if count > 0 {
                parts.push(format!("{} {reason}", counted(count, "row")));
            }
        }
        if parts.is_empty() {
            return None;
        }
        Some(format!("left out {}", parts.join("; ")))
    }
}

pub struct Events<'a> {
    pub stamps: StampReader,
    pub notes: Vec<String>,
    options: &'a LogOptions,
    window: std::ops::RangeInclusive<f64>,
    /// Whether the times are dates. The first one decides, and all others must agree.
    has_dates: Option<bool>,
    rows: usize,
    left_out: LeftOut,
    item_names: Names,
    steps: Names,
    resources: Names,
    products: Names,
    items: Vec<ItemEntries>,
}

impl<'a> Events<'a> {
    pub fn new(options: &'a LogOptions) -> Self {
        Self {
            stamps: StampReader::with_order(options.date_order),
            notes: Vec::new(),
            options,
            window: f64::MIN..=f64::MAX,
            has_dates: None,
            rows: 0,
            left_out: LeftOut::default(),
            item_names: Names::default(),
            steps: Names::default(),
            resources: Names::default(),
            products: Names::default(),
            items: Vec::new(),
        }
    }

    /// Reads `--from` and `--to`. Call it once the order of day and month is known.
    pub fn read_window(&mut self) -> Result<()> {
        let mut stamps = StampReader::with_order(self.stamps.date_order);
        let mut from = f64::MIN;
        let mut to = f64::MAX;
        if let Some(text) = &self.options.from {
            from = stamps.read(text).map_err(|it| it.about("--from"))?.value;
        }
        if let Some(text) = &self.options.to {
            let stamp = stamps.read(text).map_err(|it| it.about("--to"))?;
            let is_whole_day = stamp.is_date && !text.contains(':') && text.parse::<f64>().is_err();
            to = stamp.value + if is_whole_day { 86_399.999 } else { 0.0 };
        }
        self.window = from..=to;
        Ok(())
    }

    pub fn read_time(&mut self, text: &str) -> Result<f64> {
        let stamp = self.stamps.read(text)?;
        if *self.has_dates.get_or_insert(stamp.is_date) != stamp.is_date {
            return Err(Error::new(
                format!(
                    "with {}, the log mixes dates and plain numbers",
                    quoted(text)
                ),
                "write all its times in one way",
            ));
        }
        Ok(stamp.value)
    }

    pub fn add(&mut self, event: &Event) -> Result<()> {
        self.rows += 1;
        if self.rows > MOST_ROWS {
            let cause = "the log is over the limit of 5,000,000 rows";
            return Err(Error::new(cause, "export a shorter period"));
        }
        let mut times = event.start.iter().chain(&event.end);
        if event.item.is_empty() || event.step.is_empty() || event.start.or(event.end).is_none() {
            self.left_out.incomplete += 1;
        } else if !times.all(|time| self.window.contains(time)) {
            self.left_out.outside_window += 1;
        } else {
            self.keep(event)?;
        }
        Ok(())
    }

    fn keep(&mut self, event: &Event) -> Result<()> {
        let mut entry = Entry {
            step: self.steps.position(event.step),
            resource: None,
            start: event.start,
            end: event.end,
        };
        if entry.step >= MOST_STEPS {
            return Err(Error::new(
                "the log is over the limit of 1,000 steps",
                "check that the right column is read, or name it with --column step=HEADER",
            ));
        }
        if !event.resource.is_empty() {
            entry.resource = Some(self.resources.position(event.resource) as u32);
        }
        let position = self.item_names.position(event.item);
        if position == self.items.len() {
            self.items.push(ItemEntries::default());
        }
        let item = &mut self.items[position];
        if item.product.is_none() && !event.product.is_empty() {
            item.product = Some(self.products.position(event.product));
        }
        item.entries.push(entry);
        Ok(())
    }

    pub fn into_log(mut self) -> Result<LoadedLog> {
        let steps = self.steps.into_list();
        let has_starts = steps_with_starts(&self.items, steps.len());
        let item_count = self.items.len();
        let mut elapsed = 0.0;
        let mut items = Vec::new();
        for mut item in self.items {
            elapsed += time_between_first_and_last(&item.entries) / item_count as f64;
            sort_and_clean(&mut item.entries, &mut self.left_out);
            items.push(paired(&item, &has_starts, &mut self.left_out));
        }
        self.left_out.dummies = remove_dummies(&mut items, &steps);
        items.retain(|item| !item.visits.is_empty());
        self.notes.extend(self.left_out.note());

        let without_starts = infer_starts(&mut items, &has_starts);
        if !without_starts.is_empty() {
            let names = listed(without_starts.iter().map(|&step| quoted(&steps[step])));
            self.notes.push(format!(
                "the log has only ends for {names}, so work there is taken to begin \
                 when both the item and the station were free"
            ));
        }
        items.sort_by(|one, other| one.first_start().total_cmp(&other.first_start()));
        Ok(LoadedLog {
            log: Log {
                steps,
                resources: self.resources.into_list(),
                products: self.products.into_list(),
                items,
                has_dates: self.has_dates == Some(true),
            },
            rows: self.rows,
            items: item_count,
            elapsed,
            notes: self.notes,
        })
    }
}

/// For each step, whether the log records starts for it as a rule.
fn steps_with_starts(items: &[ItemEntries], step_count: usize) -> Vec<bool> {
    let mut starts = vec![0; step_count];
    let mut ends = vec![0; step_count];
    for entry in items.iter().flat_map(|item| &item.entries) {
        starts[entry.step] += usize::from(entry.start.is_some());
        ends[entry.step] += usize::from(entry.end.is_some());
    }
    (0..step_count)
        .map(|step| 2 * starts[step] >= ends[step])
        .collect()
}

fn time_between_first_and_last(entries: &[Entry]) -> f64 {
    let first = entries.iter().map(Entry::earliest).fold(f64::MAX, f64::min);
    let last = entries.iter().map(Entry::latest).fold(f64::MIN, f64::max);
    (last - first).max(0.0)
}

/// Sorts by time. At one instant starts come first, so that each end finds its start.
fn sort_and_clean(entries: &mut Vec<Entry>, left_out: &mut LeftOut) {
    entries.sort_by(|one, other| {
        let by_time = one.earliest().total_cmp(&other.earliest());
        by_time
            .then(one.start.is_none().cmp(&other.start.is_none()))
            .then(one.latest().total_cmp(&other.latest()))
            .then(one.step.cmp(&other.step))
    });
    let count = entries.len();
    entries.dedup();
    left_out.duplicates += count - entries.len();
}

/// The visits of one item. At a step with no starts, a visit begins at its end for now.
fn paired(item: &ItemEntries, has_starts: &[bool], left_out: &mut LeftOut) -> Item {
    let mut visits = Vec::new();
    let mut open_starts: HashMap<usize, VecDeque<Entry>> = HashMap::new();
    let mut lost = 0;
    for entry in &item.entries {
        let Some(end) = entry.end else {
            open_starts.entry(entry.step).or_default().push_back(*entry);
            continue;
        };
        let mut opening = Some(*entry);
        if entry.start.is_none() {
            let waiting = open_starts
                .get_mut(&entry.step)
                .and_then(VecDeque::pop_front);
            opening = if has_starts[entry.step] {
                waiting
            } else {
                opening
            };
        }
        match opening {
            Some(opening) if opening.earliest() <= end => visits.push(Visit {
                step: entry.step,
                resource: opening.resource.or(entry.resource),
                start: opening.earliest(),
                end,
            }),
            Some(_) => {
                left_out.backwards += 1;
                lost += 1;
            }
            None => {
                left_out.unmatched += 1;
                lost += 1;
            }
        }
    }
    let never_ended: usize = open_starts.values().map(VecDeque::len).sum();
    left_out.unmatched += never_ended;
    visits.sort_by(|one, other| one.start.total_cmp(&other.start));
    Item {
        product: item.product,
        visits,
        has_gap: lost + never_ended > 0,
    }
}

/// Removes the steps that are called Start or End and never take time. Returns how many visits that were.
fn remove_dummies(items: &mut [Item], steps: &[String]) -> usize {
    let mut is_dummy: Vec<bool> = steps
        .iter()
        .map(|name| DUMMY_STEPS.contains(&name.to_lowercase().as_str()))
        .collect();
    for visit in items.iter().flat_map(|item| &item.visits) {
        is_dummy[visit.step] &= visit.start == visit.end;
    }
    let mut removed = 0;
    for item in items {
        let count = item.visits.len();
        item.visits.retain(|visit| !is_dummy[visit.step]);
        removed += count - item.visits.len();
    }
    removed
}

/// Moves each start that the log lacks back to when both the item and the station were free.
/// Returns the steps where that was done.
fn infer_starts(items: &mut [Item], has_starts: &[bool]) -> Vec<usize> {
    let mut ends_at = vec![Vec::new(); has_starts.len()];
    for visit in items.iter().flat_map(|item| &item.visits) {
        if !has_starts[visit.step] {
            ends_at[visit.step].push(visit.end);
        }
    }
    for ends in &mut ends_at {
        ends.sort_by(f64::total_cmp);
    }
    for item in items {
        let mut item_free: Option<f64> = None;
        for visit in &mut item.visits {
            if !has_starts[visit.step] {
                let ends = &ends_at[visit.step];
                let earlier = ends.partition_point(|&end| end < visit.end);
                let station_free = ends[..earlier].last().copied();
                let both_free = item_free.into_iter().chain(station_free).reduce(f64::max);
                visit.start = both_free.unwrap_or(visit.end).min(visit.end);
            }
            item_free = Some(visit.end);
        }
    }
    (0..has_starts.len())
        .filter(|&step| !ends_at[step].is_empty())
        .collect()
}
