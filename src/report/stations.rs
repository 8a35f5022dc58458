//! The report of `stations`: which tasks go together, with a yamazumi chart of each station's work against the takt.

use std::collections::HashMap;

use super::data::{CsvTable, Record, Value};
use super::document::{Bar, BarChart, BarPart, Block, Document, ROUNDING_NOTE, Table};
use super::{Report, Style, unit_of};
use crate::design::{Grouping, Station, Target};
use crate::formats::GivenStations;
use crate::model::Model;
use crate::text::{counted, quoted};
use crate::time::{Exact, Time};

pub struct StationsReport<'a> {
    pub model: &'a Model,
    pub grouping: &'a Grouping,
    /// The stations that the table has already.
    pub given: Option<&'a GivenStations>,
}

/// The figures of the stations that the table has already.
struct GivenBalance<'a> {
    column: &'a str,
    count: usize,
    longest: Time,
    /// The share of the time that the stations work, if the longest one sets the pace.
    efficiency: Exact,
}

impl Report for StationsReport<'_> {
    fn document(&self, style: Style) -> Document {
        let mut sentences = vec![verdict(self.model, self.grouping, style)];
        if let Ok(efficiency) = self.grouping.efficiency() {
            sentences.push(format!(
                "The {}s work {} of the time.",
                what_is_counted(self.grouping),
                style.percent(efficiency)
            ));
        }
        if let Some(given) = self.given_balance() {
            sentences.push(format!(
                "By its column {}, the table has {}. The longest takes {}{}, and they work {} of the time.",
                quoted(given.column),
                counted(given.count, "station"),
                style.shown(given.longest),
                unit_of(self.model),
                style.percent(given.efficiency)
            ));
        }
        let mut document = Document::default();
        document.sentences(sentences);
        document.table(self.table(style));
        document.push(Block::Bars(self.yamazumi(style)));
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let grouping = self.grouping;
        let bound = match grouping.target {
            Target::Takt(_) => Value::Count(grouping.bound.floor()),
            Target::Count(_) => Value::Number(grouping.bound),
        };
        let mut record = Record::new()
            .with("takt", grouping.takt)
            .with("count", grouping.workers())
            .with("optimal", grouping.is_optimal)
            .with("bound", bound)
            .with("efficiency", grouping.efficiency().ok())
            .with("stations", Value::rows(self.records()));
        if let Some(given) = self.given_balance() {
            let figures = Record::new()
                .with("column", given.column)
                .with("count", given.count as u64)
                .with("longest", given.longest)
                .with("efficiency", given.efficiency);
            record.add("given", figures);
        }
        record.into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.records())
    }
}

impl StationsReport<'_> {
    /// It uses the same task times as the new stations do, so that the two can be compared.
    fn given_balance(&self) -> Option<GivenBalance<'_>> {
        let given = self.given?;
        let mut times: HashMap<&str, Time> = HashMap::new();
        for station in &self.grouping.stations {
            let names = station.tasks.iter().map(|&task| self.model.name(task));
            times.extend(names.zip(station.task_times.iter().copied()));
        }
        let mut work = Time::ZERO;
        let mut longest = Time::ZERO;
        for tasks in &given.tasks {
            let mut time = Time::ZERO;
            for &task_time in tasks.iter().filter_map(|task| times.get(task.as_str())) {
                time = time.plus(task_time).ok()?;
            }
            work = work.plus(time).ok()?;
            longest = longest.max(time);
        }
        if longest.is_zero() {
            return None;
        }
        let count = given.tasks.len();
        let available = longest.times(Exact::whole(count as i128)).ok()?;
        Some(GivenBalance {
            column: &given.title,
            count,
            longest,
            efficiency: work.over(available).ok()?,
        })
    }

    fn named_stations(&self) -> impl Iterator<Item = (String, &Station)> {
        let stations = self.grouping.stations.iter().enumerate();
        stations.map(|(position, station)| (Grouping::name(position), station))
    }

    fn idle(&self, station: &Station) -> Option<Time> {
        self.grouping.idle(station).ok()
    }

    fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.named_stations().map(|(name, station)| {
            Record::new()
                .with("name", name)
                .with("tasks", Value::names(self.model, &station.tasks))
                .with("time", station.time)
                .with("idle", self.idle(station))
                .with("workers", station.workers)
        })
    }

    fn table(&self, style: Style) -> Table {
        let shows_workers = self.grouping.most_workers > 1;
        let mut table = Table::default().words(["station"]);
        if shows_workers {
            table = table.figures(["workers"]);
        }
        table = table.figures(["time", "idle"]).words(["tasks"]);
        for (name, station) in self.named_stations() {
            let idle = self
                .idle(station)
                .map(|idle| style.shown(idle))
                .unwrap_or_default();
            let tasks: Vec<&str> = station
                .tasks
                .iter()
                .map(|&task| self.model.name(task))
                .collect();
            let mut row = vec![name];
            if shows_workers {
                row.push(station.workers.to_string());
            }
            row.extend([style.shown(station.time), idle, tasks.join(", ")]);
            table.push_row(row);
        }
        table
    }

    fn yamazumi(&self, style: Style) -> BarChart {
        let mut bars = Vec::new();
        for (name, station) in self.named_stations() {
            let parts = station
                .tasks
                .iter()
                .zip(&station.task_times)
                .map(|(&task, &length)| BarPart {
                    name: self.model.name(task).to_owned(),
                    length,
                });
            let name = match station.workers {
                1 => name,
                workers => format!("{name} x{workers}"),
            };
            bars.push(Bar {
                name,
                parts: parts.collect(),
                capacity: station.workers,
            });
        }
        BarChart {
            title: "The tasks of each station".to_owned(),
            limit: self.grouping.takt,
            limit_label: format!("takt {}", style.shown(self.grouping.takt)),
            bars,
        }
    }
}

/// What was reached, and whether it is proved to be the best.
pub fn verdict(model: &Model, grouping: &Grouping, style: Style) -> String {
    let takt = style.shown(grouping.takt) + &unit_of(model);
    let used = grouping.workers() as usize;
    let noun = what_is_counted(grouping);
    let stations = counted(used, noun);
    let bound = style.shown(grouping.bound);
    match grouping.target {
        Target::Takt(_) if grouping.is_optimal => {
            format!("A takt of {takt} takes {stations}. No fewer can do it: that is proved.")
        }
        Target::Takt(_) => format!(
            "A takt of {takt} can be kept with {stations}. At least {bound} are needed; the rest is not proved."
        ),
        Target::Count(_) if !grouping.is_optimal => format!(
            "With {stations} a takt of {takt} can be kept. None below {bound} can; the rest is not proved."
        ),
        Target::Count(allowed) if allowed > used => format!(
            "The shortest takt for {allowed} {noun}s is {takt}, and it takes only {used}. That is proved."
        ),
        Target::Count(_) => format!("The shortest takt for {stations} is {takt}. That is proved."),
    }
}

/// If a station may have several workers, it is the workers that are made few.
fn what_is_counted(grouping: &Grouping) -> &'static str {
    if grouping.most_workers > 1 {
        "worker"
    } else {
        "station"
    }
}
