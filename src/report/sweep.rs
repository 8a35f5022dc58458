//! The report of `sweep`.

use std::io::{self, Write};

use super::data::{self, Record, Value};
use super::plot;
use super::style::{Graphics, Layout, Style};
use super::table::Align::{Left, Right};
use super::table::Page;
use super::{csv, json};
use crate::design::{Figure, Sweep, SweepRow};
use crate::text::listed;
use crate::time::Exact;

/// With `graphics`, a plot follows the table.
pub fn write(
    out: &mut dyn Write,
    sweep: &Sweep,
    style: Style,
    graphics: Option<Graphics>,
) -> io::Result<()> {
    let labels: Vec<String> = sweep.axes.iter().map(|axis| axis.label()).collect();
    let is_simulated = |row: &SweepRow| {
        row.outcome
            .as_ref()
            .is_some_and(|it| matches!(it.interval, Figure::Simulated(_)))
    };
    let has_simulated = sweep.rows.iter().any(is_simulated);
    if style.layout != Layout::Table {
        let record = |row: &SweepRow| {
            let value = |text: &str| {
                text.parse::<Exact>()
                    .map_or_else(|_| text.to_owned().into(), Value::from)
            };
            let values: Record = labels
                .iter()
                .map(String::as_str)
                .zip(sweep.values(row).map(value))
                .collect();
            let outcome = row.outcome.as_ref();
            let under_way = |at: usize| outcome.and_then(|it| it.under_way).map(|it| it[at]).into();
            let mut record = if style.layout == Layout::Csv {
                values
            } else {
                vec![("values", values.into())]
            };
            record.extend([
                ("interval", outcome.map(|it| it.interval).into()),
                (
                    "throughput",
                    outcome.and_then(|it| it.interval.inverse()).into(),
                ),
                ("f0", outcome.map(|it| it.f0).into()),
                ("ks", outcome.and_then(|it| it.ks).into()),
                ("wip", under_way(0)),
                ("lead_time", under_way(1)),
                ("bottlenecks", row.bottlenecks.iter().cloned().collect()),
                ("deadlock", outcome.is_none().into()),
            ]);
            let bounds = outcome
                .filter(|_| is_simulated(row))
                .map(|it| data::bounds(it.interval));
            record.extend(bounds.unwrap_or_else(|| {
                ["low", "high"]
                    .into_iter()
                    .filter(|_| has_simulated)
                    .map(|key| (key, Value::Null))
                    .collect()
            }));
            record
        };
        let write = if style.layout == Layout::Csv {
            csv::write
        } else {
            json::write_list
        };
        return write(out, style.exact, sweep.rows.iter().map(record));
    }
    let row = |row: &SweepRow| {
        let cells = row
            .outcome
            .as_ref()
            .map_or(vec!["deadlock".to_owned()], |it| {
                let show =
                    |figure: Option<Figure>| figure.map(|it| style.figure(it)).unwrap_or_default();
                let at_means = [
                    style.shown(it.f0),
                    it.ks.map_or_else(|| "?".to_owned(), |ks| ks.to_string()),
                ];
                let (rates, under_way) = (
                    [Some(it.interval), it.interval.inverse()],
                    [0, 1].map(|at| it.under_way.map(|it| it[at])),
                );
                rates
                    .map(show)
                    .into_iter()
                    .chain(at_means)
                    .chain(under_way.map(show))
                    .chain([listed(row.bottlenecks.iter())])
                    .collect()
            });
        sweep
            .values(row)
            .map(str::to_owned)
            .chain(cells)
            .collect::<Vec<_>>()
    };
    let titles = labels.iter().map(String::as_str).chain([
        "interval",
        "throughput",
        "f0",
        "ks",
        "wip",
        "lead time",
    ]);
    let mut page = Page::new(out);
    page.table(
        titles
            .map(|title| (title, Right))
            .chain([("bottlenecks", Left)])
            .collect::<Vec<_>>(),
        sweep.rows.iter().map(row),
    )?;
    if has_simulated {
        page.sentences([
            "Figures with ± are simulated, and that is their 95% confidence interval. f0 and ks are at the mean times."
                .to_owned(),
        ])?;
    }
    if let Some(graphics) = graphics.filter(|_| sweep.rows.len() > 1) {
        page.drawing(throughput_plot(sweep, graphics))?;
    }
    page.finish()
}

/// The axis with the most values runs across. Each setting of the others is a curve.
fn throughput_plot(sweep: &Sweep, graphics: Graphics) -> Vec<String> {
    let across = (0..sweep.axes.len())
        .rev()
        .max_by_key(|&axis| sweep.axes[axis].values.len())
        .unwrap_or(0);
    let mut curves: Vec<plot::Curve> = Vec::new();
    for row in &sweep.rows {
        let others = sweep
            .axes
            .iter()
            .zip(sweep.values(row))
            .enumerate()
            .filter(|&(axis, _)| axis != across);
        let name = others
            .map(|(_, (axis, value))| format!("{}={value}", axis.label()))
            .collect::<Vec<_>>()
            .join(" ");
        if curves.len() < plot::MOST_CURVES && curves.iter().all(|curve| curve.name != name) {
            curves.push(plot::Curve {
                name: name.clone(),
                points: Vec::new(),
            });
        }
        let point = row
            .outcome
            .as_ref()
            .and_then(|it| Some((row.positions[across], it.interval.inverse()?.to_f64())));
        curves
            .iter_mut()
            .filter(|curve| curve.name == name)
            .for_each(|curve| curve.points.extend(point));
    }
    plot::curves(
        &format!("throughput by {}", sweep.axes[across].label()),
        &sweep.axes[across].values,
        &curves,
        graphics,
    )
}
