//! The report of `size`.

use std::io::{self, Write};

use super::analyze::edge_record;
use super::data::{self, Record, Value};
use super::style::{Layout, Style, unit_of};
use super::table::Align::{Left, Right};
use super::table::Page;
use super::{csv, json};
use crate::design::{Figure, Front, Point};
use crate::model::Model;
use crate::text::{clipped, counted};

pub fn write(out: &mut dyn Write, model: &Model, front: &Front, style: Style) -> io::Result<()> {
    let figures = |point: &Point| -> Record {
        [
            ("places", i128::from(point.places()).into()),
            ("interval", point.interval.into()),
        ]
        .into_iter()
        .chain(data::bounds(point.interval))
        .collect()
    };
    let buffers = |point: &Point| -> Vec<Record> {
        front
            .inlets
            .iter()
            .zip(&point.buffers)
            .map(|(&inlet, &buffer)| {
                edge_record(model, inlet)
                    .into_iter()
                    .chain([("buffer", buffer.into())])
                    .collect()
            })
            .collect()
    };
    match style.layout {
        Layout::Json => {
            let point = |point| {
                figures(point)
                    .into_iter()
                    .chain([("buffers", buffers(point).into_iter().collect())])
                    .collect()
            };
            let record = vec![
                ("optimal", front.is_optimal.into()),
                ("bound", front.unlimited.into()),
                ("front", Value::rows(front.points.iter(), point)),
            ];
            json::write(out, style.exact, record)
        }
        Layout::Csv => {
            let rows = |point| {
                buffers(point)
                    .into_iter()
                    .map(move |buffer| figures(point).into_iter().chain(buffer).collect())
            };
            csv::write(out, style.exact, front.points.iter().flat_map(rows))
        }
        Layout::Table => {
            let (last, unit) = (front.last(), unit_of(model));
            let how = match (last.interval, front.is_optimal) {
                (Figure::Simulated(_), _) => {
                    "These are simulated, and the best that a search found."
                }
                (_, true) => "Each row is proved the best for its places.",
                _ => "The search was stopped, so the last row may not be the best for its places.",
            };
            let mut page = Page::new(out);
            let reached = format!(
                "With {} the interval is {}{unit}",
                counted(last.places(), "place"),
                style.figure(last.interval)
            );
            let rest = if last.interval == front.unlimited {
                "and more buy nothing".to_owned()
            } else {
                format!(
                    "and with no limits it would be {}",
                    style.figure(front.unlimited)
                )
            };
            page.sentences([format!("{reached}, {rest}."), how.to_owned()])?;
            let share = |it: &Point| {
                if it.interval == front.unlimited {
                    100.0
                } else {
                    100.0 * front.unlimited.to_f64() / it.interval.to_f64()
                }
            };
            let row = |it: &Point| {
                [
                    it.places().to_string(),
                    style.figure(it.interval),
                    format!("{:.1}%", share(it)),
                    spread(model, front, it),
                ]
            };
            page.table(
                [
                    ("places", Right),
                    ("interval", Right),
                    ("output", Right),
                    ("in front of", Left),
                ],
                front.points.iter().map(row),
            )?;
            page.finish()
        }
    }
}

/// Where a point has its places: "mill 2, weld 1".
pub fn spread(model: &Model, front: &Front, point: &Point) -> String {
    let name = |node| clipped(model.name(node), 20);
    let places = front
        .inlets
        .iter()
        .zip(&point.buffers)
        .filter(|(_, buffer)| **buffer > 0)
        .map(|(&inlet, buffer)| {
            let source = (model.inputs(inlet.node).len() > 1)
                .then(|| format!(" (from {})", name(model.producer(inlet))));
            format!(
                "{}{} {buffer}",
                name(inlet.node),
                source.unwrap_or_default()
            )
        });
    places.collect::<Vec<_>>().join(", ")
}
