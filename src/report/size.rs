//! The report of `size`: what each total of buffer places buys, and where the places go.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::style::float_percent;
use super::{Report, Style, unit_of};
use crate::design::{Front, Point};
use crate::evaluate::Figure;
use crate::model::Model;
use crate::text::{clipped, counted, listed};

pub struct SizeReport<'a> {
    pub model: &'a Model,
    pub front: &'a Front,
}

impl Report for SizeReport<'_> {
    fn document(&self, style: Style) -> Document {
        let mut table = Table::default()
            .figures(["places", "interval", "output"])
            .words(["in front of"]);
        for point in &self.front.points {
            table.push_row([
                point.places().to_string(),
                style.figure(point.interval),
                float_percent(self.share_of_unlimited_output(point)),
                spread(self.model, self.front, point),
            ]);
        }

        let mut document = Document::default();
        document.sentences([self.result(style), self.certainty().to_owned()]);
        document.table(table);
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let points = self.front.points.iter().map(|point| {
            point_record(point).with("buffers", Value::list(self.buffer_records(point)))
        });
        Record::new()
            .with("optimal", self.front.is_optimal)
            .with("bound", self.front.unlimited)
            .with("front", Value::rows(points))
            .into()
    }

    /// There is a row for each buffer of each point.
    fn csv(&self) -> CsvTable<'_> {
        let rows = self.front.points.iter().flat_map(|point| {
            self.buffer_records(point)
                .map(|buffer| point_record(point).and(buffer))
        });
        CsvTable::new(rows)
    }
}

impl SizeReport<'_> {
    fn result(&self, style: Style) -> String {
        let last = self.front.last();
        let places = counted(last.places(), "place");
        let interval = style.figure(last.interval) + &unit_of(self.model);
        let beyond = if last.interval == self.front.unlimited {
            // In a plant, a queue with a limit can give more output than one without.
            if self.model.is_plant() {
                "with no limits it would be the same"
            } else {
                "more buy nothing"
            }
            .to_owned()
        } else {
            format!(
                "with no limits it would be {}",
                style.figure(self.front.unlimited)
            )
        };
        format!("With {places} the interval is {interval}, and {beyond}.")
    }

    fn certainty(&self) -> &'static str {
        if matches!(self.front.last().interval, Figure::Simulated(_)) {
            "These are simulated, and the best that a search found."
        } else if self.front.is_optimal {
            "Each row is proved the best for its places."
        } else if self.model.is_plant() {
            "Each row is the best that a search found for its places."
        } else {
            "The search was stopped, so the last row may not be the best for its places."
        }
    }

    fn share_of_unlimited_output(&self, point: &Point) -> f64 {
        // Both intervals may be 0.
        if point.interval == self.front.unlimited {
            return 1.0;
        }
        self.front.unlimited.to_f64() / point.interval.to_f64()
    }

    fn buffer_records<'a>(&'a self, point: &'a Point) -> impl Iterator<Item = Record<'a>> {
        let buffers = self.front.queues().into_iter().zip(&point.buffers);
        buffers.map(|(queue, &buffer)| {
            Record::new()
                .with(
                    "from",
                    queue.from.first().map(|&node| self.model.name(node)),
                )
                .with("to", self.model.name(queue.to))
                .with("buffer", buffer)
        })
    }
}

fn point_record(point: &Point) -> Record<'_> {
    Record::new()
        .with("places", point.places())
        .with("interval", point.interval)
        .and(Record::bounds(point.interval))
}

/// Where a point has its places: "mill 2, weld (from cut) 1".
pub fn spread(model: &Model, front: &Front, point: &Point) -> String {
    const LONGEST_NAME: usize = 20;
    let mut places = Vec::new();
    let short_name = |node| clipped(model.name(node), LONGEST_NAME);
    for (queue, &buffer) in front.queues().iter().zip(&point.buffers) {
        if buffer == 0 {
            continue;
        }
        let node = short_name(queue.to);
        let queues_into_node =
            model.inputs(queue.to).len() + usize::from(!model.senders(queue.to).is_empty());
        if queues_into_node > 1 {
            let producer = listed(queue.from.iter().copied().map(short_name));
            places.push(format!("{node} (from {producer}) {buffer}"));
        } else {
            places.push(format!("{node} {buffer}"));
        }
    }
    places.join(", ")
}
