//! A line's figures over a range or a grid of values.

use rayon::prelude::*;

use super::trial::{Outcome, Trial};
use crate::error::{Error, Result};
use crate::formats::setting::{self, Setting};
use crate::model::Model;
use crate::text::quoted;
use crate::time::{DecimalMark, Exact, Quantity};

const MOST_POINTS: usize = 100_000;

/// One key and the values that it takes.
#[derive(Debug, Clone)]
pub struct Axis {
    key: Setting,
    pub values: Vec<String>,
}

fn too_many() -> Error {
    Error::new(
        "the grid is over the limit of 100,000 points",
        "use a larger step, or vary fewer keys",
    )
}

impl Axis {
    /// Reads `NODE.KEY=FROM..TO[:STEP]` or `NODE.KEY=A,B,C`.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let key = Setting::parse(text)?;
        key.target(model)?;
        let values = match key.value.split_once("..") {
            Some((from, rest)) => {
                range(from, rest, model).map_err(|error| error.about(quoted(&key.value)))?
            }
            None => split_list(&key.value),
        };
        if values.is_empty() {
            return Err(Error::new(
                format!("{} gives no values", quoted(text)),
                "write them like `oven.time=8..12:0.5` or `oven.time=8,9,12`",
            ));
        }
        Ok(Self { key, values })
    }

    pub fn label(&self) -> String {
        format!("{}.{}", self.key.node, self.key.key)
    }

    pub fn setting(&self, position: usize) -> Setting {
        Setting {
            value: self.values[position].clone(),
            ..self.key.clone()
        }
    }
}

fn range(from: &str, rest: &str, model: &Model) -> Result<Vec<String>> {
    let number = |text: &str| Quantity::parse(text, DecimalMark::Point)?.in_unit(model.unit());
    let (to, step) = rest
        .split_once(':')
        .map_or((rest, None), |(to, step)| (to, Some(step)));
    let (from, to) = (number(from)?, number(to)?);
    let is_whole = from.as_whole().and(to.as_whole()).is_some() || from == to;
    let step = step.map_or(
        Ok(if is_whole {
            Exact::ONE
        } else {
            to.minus(from)?.over(10)?
        }),
        number,
    )?;
    if to < from || step <= Exact::ZERO {
        return Err(Error::new(
            "the range is empty",
            "write the smaller end first, and a step above 0",
        ));
    }
    let steps = u32::try_from(to.minus(from)?.over(step)?.floor())
        .ok()
        .filter(|&it| (it as usize) < MOST_POINTS)
        .ok_or_else(too_many)?;
    (0..=steps)
        .map(|count| Ok(from.plus(step.times(count)?)?.to_string()))
        .collect()
}

/// At the commas outside brackets and braces.
fn split_list(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_separator = |c| {
        depth += i32::from(matches!(c, '[' | '{')) - i32::from(matches!(c, ']' | '}'));
        c == ',' && depth == 0
    };
    text.split(is_separator)
        .map(str::trim)
        .filter(|value| !value.is_empty())
        .map(str::to_owned)
        .collect()
}

#[derive(Debug, Clone)]
pub struct SweepRow {
    /// For each axis, the position of its value.
    pub positions: Vec<usize>,
    /// `None` where the line deadlocks.
    pub outcome: Option<Outcome>,
    /// The names of the outcome's bottlenecks.
    pub bottlenecks: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Sweep {
    pub axes: Vec<Axis>,
    /// The last axis changes fastest.
    pub rows: Vec<SweepRow>,
    pub is_cut_short: bool,
}

impl Sweep {
    /// For each axis, its value in this row.
    pub fn values<'a>(&'a self, row: &'a SweepRow) -> impl Iterator<Item = &'a str> {
        self.axes
            .iter()
            .zip(&row.positions)
            .map(|(axis, &position)| axis.values[position].as_str())
    }

    pub fn of(model: &Model, axes: Vec<Axis>, trial: Trial) -> Result<Self> {
        let count = axes
            .iter()
            .try_fold(1, |count: usize, axis| {
                count
                    .checked_mul(axis.values.len())
                    .filter(|&it| it <= MOST_POINTS)
            })
            .ok_or_else(too_many)?;
        let changed = |point: usize| {
            let mut positions: Vec<usize> = axes
                .iter()
                .rev()
                .scan(point, |rest, axis| {
                    Some(std::mem::replace(rest, *rest / axis.values.len()) % axis.values.len())
                })
                .collect();
            positions.reverse();
            let settings: Vec<Setting> = axes
                .iter()
                .zip(&positions)
                .map(|(axis, &position)| axis.setting(position))
                .collect();
            let about = settings
                .iter()
                .map(Setting::to_string)
                .collect::<Vec<_>>()
                .join(" ");
            setting::apply(model, &settings)
                .map(|model| (positions, model, about.clone()))
                .map_err(|error| error.about(quoted(&about)))
        };
        // A bad value is mostly at an end, and should not have to wait for its turn.
        changed(count - 1)?;
        let row = |point: usize| {
            let (positions, model, about) = changed(point)?;
            let outcome = trial
                .outcome(&model)
                .map_err(|error| error.about(quoted(&about)))?;
            let bottlenecks = outcome
                .iter()
                .flat_map(|it| &it.bottlenecks)
                .map(|&node| model.name(node).to_owned())
                .collect();
            Ok(SweepRow {
                positions,
                outcome,
                bottlenecks,
            })
        };
        let (mut rows, at_once) = (
            Vec::new(),
            if trial.is_random(model) || model.node_count() > 1_000 {
                2
            } else {
                32
            },
        );
        while rows.len() < count && (rows.is_empty() || !trial.watch.should_stop()) {
            let more: Vec<Result<SweepRow>> = (rows.len()..count.min(rows.len() + at_once))
                .into_par_iter()
                .map(row)
                .collect();
            rows.extend(more.into_iter().collect::<Result<Vec<_>>>()?);
            trial.watch.report(rows.len() as i128, count as i128);
        }
        Ok(Self {
            is_cut_short: rows.len() < count,
            axes,
            rows,
        })
    }
}
