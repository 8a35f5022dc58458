//! The report of `stations`, with its yamazumi chart.

use std::io::{self, Write};

use super::analyze::names;
use super::data::{Record, Value};
use super::style::{Graphics, Layout, Style, unit_of};
use super::table::Align::{Left, Right};
use super::table::Page;
use super::{csv, json};
use crate::design::{Grouping, Station, Target};
use crate::model::Model;
use crate::text::{clipped, counted, width};

/// The columns that one takt takes in the chart.
const TAKT_COLUMNS: f64 = 64.0;

pub fn write(
    out: &mut dyn Write,
    model: &Model,
    grouping: &Grouping,
    style: Style,
    graphics: Graphics,
) -> io::Result<()> {
    let (stations, efficiency) = (
        grouping.stations.iter().enumerate(),
        grouping.efficiency().ok(),
    );
    let idle = |station: &Station| grouping.takt.minus(station.time).ok();
    let record = |(position, station): (usize, &Station)| -> Record {
        vec![
            ("name", Grouping::name(position).into()),
            ("tasks", names(model, &station.tasks)),
            ("time", station.time.into()),
            ("idle", idle(station).into()),
        ]
    };
    match style.layout {
        Layout::Csv => csv::write(out, style.exact, stations.map(record)),
        Layout::Json => {
            let bound = if let Target::Takt(_) = grouping.target {
                grouping.bound.floor().into()
            } else {
                grouping.bound.into()
            };
            let whole = vec![
                ("takt", grouping.takt.into()),
                ("count", (stations.len() as i128).into()),
                ("optimal", grouping.is_optimal.into()),
                ("bound", bound),
                ("efficiency", efficiency.into()),
                ("stations", Value::rows(stations, record)),
            ];
            json::write(out, style.exact, whole)
        }
        Layout::Table => {
            let mut page = Page::new(out);
            page.sentences(
                [verdict(model, grouping, style)].into_iter().chain(
                    efficiency
                        .map(|it| format!("The stations work {} of the time.", style.percent(it))),
                ),
            )?;
            let row = |(position, station): (usize, &Station)| {
                let tasks: Vec<&str> = station.tasks.iter().map(|&task| model.name(task)).collect();
                [
                    Grouping::name(position),
                    style.shown(station.time),
                    idle(station).map(|it| style.shown(it)).unwrap_or_default(),
                    tasks.join(", "),
                ]
            };
            page.table(
                [
                    ("station", Left),
                    ("time", Right),
                    ("idle", Right),
                    ("tasks", Left),
                ],
                stations.clone().map(row),
            )?;
            let labels = Grouping::name(stations.len().max(1) - 1).len();
            let scale = format!(
                "{:labels$} 0{:>2$}",
                "",
                format!("takt {}", style.shown(grouping.takt)),
                TAKT_COLUMNS as usize
            );
            let bars = stations.map(|(position, station)| {
                format!(
                    "{:labels$} {}",
                    Grouping::name(position),
                    bar(model, station, grouping, graphics)
                )
            });
            page.drawing([scale].into_iter().chain(bars))?;
            page.finish()
        }
    }
}

pub fn verdict(model: &Model, grouping: &Grouping, style: Style) -> String {
    let (takt, stations, bound) = (
        style.shown(grouping.takt) + &unit_of(model),
        counted(grouping.stations.len(), "station"),
        style.shown(grouping.bound),
    );
    match (grouping.target, grouping.is_optimal) {
        (Target::Takt(_), true) => {
            format!("A takt of {takt} takes {stations}. No fewer can do it: that is proved.")
        }
        (Target::Takt(_), false) => format!(
            "A takt of {takt} can be kept with {stations}. At least {bound} are needed; the rest is not proved."
        ),
        (Target::Count(count), true) if count > grouping.stations.len() => format!(
            "The shortest takt for {count} stations is {takt}, and it takes only {}. That is proved.",
            grouping.stations.len()
        ),
        (Target::Count(_), true) => {
            format!("The shortest takt for {stations} is {takt}. That is proved.")
        }
        (Target::Count(_), false) => {
            format!(
                "With {stations} a takt of {takt} can be kept. None below {bound} can; the rest is not proved."
            )
        }
    }
}

/// One task after the other, each with its name where that fits, and then the idle time up to the takt.
fn bar(model: &Model, station: &Station, grouping: &Grouping, graphics: Graphics) -> String {
    let (fills, idle, edge) = if graphics == Graphics::Blocks {
        (["█", "▒"], "·", "│")
    } else {
        (["#", "="], ".", "|")
    };
    let (mut bar, mut time) = (String::new(), 0.0);
    for (task, fill) in station.tasks.iter().zip(fills.iter().cycle()) {
        time += model.rule(*task).kind.time().to_f64();
        let columns = ((TAKT_COLUMNS * time / grouping.takt.to_f64()).round() as usize)
            .saturating_sub(width(&bar));
        let name = Some(format!(" {} ", clipped(model.name(*task), 30)))
            .filter(|name| width(name) + 2 <= columns)
            .unwrap_or_default();
        let rest = columns - width(&name);
        bar += &[fill.repeat(rest / 2), name, fill.repeat(rest - rest / 2)].concat();
    }
    format!(
        "{bar}{}{edge}",
        idle.repeat((TAKT_COLUMNS as usize).saturating_sub(width(&bar)))
    )
}
