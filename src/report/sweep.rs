//! The report of `sweep`: a row of figures for each value that was tried.

use super::data::{CsvTable, Record, Value};
use super::document::{Block, Curve, CurveChart, CurvePoint, Document, ROUNDING_NOTE, Table};
use super::{Report, Style};
use crate::design::{Axis, Sweep, SweepRow};
use crate::evaluate::Figure;
use crate::text::listed;
use crate::time::Exact;

const SIMULATED_NOTE: &str = "Figures with ± are simulated, and that is their 95% confidence interval. f0 and ks are at the mean times.";

const MEASURED_NOTE: &str =
    "A row with no ks was not seen to repeat, so its figures are measured and not proved.";

pub struct SweepReport<'a> {
    sweep: &'a Sweep,
    /// For each axis, the key that it varies, such as `oven.time`.
    labels: Vec<String>,
    has_simulated_rows: bool,
    has_chart: bool,
}

impl Report for SweepReport<'_> {
    fn document(&self, style: Style) -> Document {
        let mut document = Document::default();
        document.table(self.table(style));
        if self.has_simulated_rows {
            document.sentence(SIMULATED_NOTE);
        }
        if self
            .sweep
            .rows
            .iter()
            .any(|row| matches!(interval(row), Some(Figure::Measured(_))))
        {
            document.sentence(MEASURED_NOTE);
        }
        if self.has_chart {
            document.push(Block::Curves(self.throughput_chart()));
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let rows = self.sweep.rows.iter();
        Value::rows(rows.map(|row| {
            Record::new()
                .with("values", self.values_record(row))
                .and(self.figures_record(row))
        }))
    }

    fn csv(&self) -> CsvTable<'_> {
        let rows = self.sweep.rows.iter();
        CsvTable::new(rows.map(|row| self.values_record(row).and(self.figures_record(row))))
    }
}

impl<'a> SweepReport<'a> {
    pub fn new(sweep: &'a Sweep, wants_chart: bool) -> Self {
        Self {
            sweep,
            labels: sweep.axes.iter().map(Axis::label).collect(),
            has_simulated_rows: sweep
                .rows
                .iter()
                .any(|row| matches!(interval(row), Some(Figure::Simulated(_)))),
            has_chart: wants_chart && sweep.rows.len() > 1,
        }
    }

    fn table(&self, style: Style) -> Table {
        let show = |figure: Option<Figure>| {
            figure
                .map(|figure| style.figure(figure))
                .unwrap_or_default()
        };
        let mut table = Table::default()
            .figures(&self.labels)
            .figures(["interval", "throughput", "f0", "ks", "wip", "lead time"])
            .words(["bottlenecks"]);
        for row in &self.sweep.rows {
            let mut cells: Vec<String> = self.sweep.values(row).map(str::to_owned).collect();
            match &row.outcome {
                None => cells.push("deadlock".to_owned()),
                Some(outcome) => cells.extend([
                    style.figure(outcome.interval),
                    show(throughput(row)),
                    style.shown(outcome.f0),
                    outcome.ks.map_or("?".to_owned(), |ks| ks.to_string()),
                    show(wip(row)),
                    show(lead_time(row)),
                    listed(outcome.bottlenecks.iter()),
                ]),
            }
            table.push_row(cells);
        }
        table
    }

    /// The value that each key has in this row: a number where it is one, and otherwise its text.
    fn values_record(&self, row: &SweepRow) -> Record<'_> {
        let mut record = Record::new();
        for (label, text) in self.labels.iter().zip(self.sweep.values(row)) {
            match text.parse::<Exact>() {
                Ok(number) => record.add(label, number),
                Err(_) => record.add(label, text.to_owned()),
            }
        }
        record
    }

    fn figures_record(&self, row: &SweepRow) -> Record<'_> {
        let outcome = row.outcome.as_ref();
        let record = Record::new()
            .with("interval", interval(row))
            .with("throughput", throughput(row))
            .with("f0", outcome.map(|outcome| outcome.f0))
            .with("ks", outcome.and_then(|outcome| outcome.ks))
            .with("wip", wip(row))
            .with("lead_time", lead_time(row))
            .with(
                "bottlenecks",
                Value::list(
                    outcome
                        .map(|outcome| outcome.bottlenecks.clone())
                        .unwrap_or_default(),
                ),
            )
            .with("deadlock", outcome.is_none());
        // If any row has bounds, all have these fields.
        match interval(row) {
            Some(simulated @ Figure::Simulated(_)) => record.and(Record::bounds(simulated)),
            _ if self.has_simulated_rows => {
                record.with("low", Value::Null).with("high", Value::Null)
            }
            _ => record,
        }
    }

    /// The first of the axes with the most values runs across. Each setting of the other axes is a curve.
    fn throughput_chart(&self) -> CurveChart {
        let axes = &self.sweep.axes;
        let across = (0..axes.len())
            .rev()
            .max_by_key(|&axis| axes[axis].values.len())
            .unwrap_or(0);
        let mut curves: Vec<Curve> = Vec::new();
        for row in &self.sweep.rows {
            let name = self.curve_name(row, across);
            let is_new = curves.iter().all(|curve| curve.name != name);
            if is_new && curves.len() < CurveChart::MOST_CURVES {
                curves.push(Curve {
                    name: name.clone(),
                    points: Vec::new(),
                });
            }
            if let Some(curve) = curves.iter_mut().find(|curve| curve.name == name)
                && let Some(throughput) = throughput(row)
            {
                curve.points.push(CurvePoint {
                    position: row.positions[across],
                    value: throughput.to_f64(),
                });
            }
        }
        CurveChart {
            title: format!("throughput by {}", self.labels[across]),
            labels: axes[across].values.clone(),
            curves,
        }
    }

    /// The row's settings on all axes but the one that runs across: "fill.machines=2".
    fn curve_name(&self, row: &SweepRow, across: usize) -> String {
        let mut settings = Vec::new();
        for (axis, value) in self.sweep.values(row).enumerate() {
            if axis != across {
                settings.push(format!("{}={value}", self.labels[axis]));
            }
        }
        settings.join(" ")
    }
}

// A row that deadlocks has none of these figures.

fn interval(row: &SweepRow) -> Option<Figure> {
    Some(row.outcome.as_ref()?.interval)
}

fn throughput(row: &SweepRow) -> Option<Figure> {
    interval(row)?.inverse()
}

fn wip(row: &SweepRow) -> Option<Figure> {
    row.outcome.as_ref()?.wip
}

fn lead_time(row: &SweepRow) -> Option<Figure> {
    row.outcome.as_ref()?.lead_time
}
