//! A model's figures over a range or a grid of values.
//!
//! - `axis`: one key, and the values that it takes.

mod axis;

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::evaluate::{Outcome, Trial};
use crate::formats::setting::{self, Setting};
use crate::model::Model;
use crate::text::quoted;
pub use axis::Axis;
use axis::{MOST_POINTS, too_many_points};

#[derive(Debug, Clone)]
pub struct SweepRow {
    /// For each axis, the position of its value.
    pub positions: Vec<usize>,
    /// `None` where the model deadlocks.
    pub outcome: Option<Outcome>,
}

#[derive(Debug, Clone)]
pub struct Sweep {
    pub axes: Vec<Axis>,
    /// The last axis changes fastest.
    pub rows: Vec<SweepRow>,
    /// Whether the time ran out, so that rows are missing or less precise than was asked.
    pub is_cut_short: bool,
}

/// One point of the grid.
struct GridPoint {
    positions: Vec<usize>,
    settings: Vec<Setting>,
}

impl Sweep {
    pub fn of(model: &Model, axes: Vec<Axis>, trial: Trial) -> Result<Self> {
        let count = point_count(&axes)?;
        // A bad value is mostly at an end, and should not have to wait for its turn.
        GridPoint::at(&axes, count - 1).apply_to(model)?;

        // The time limit is looked at between batches, so a batch of costly rows is small.
        let is_costly = trial.is_random(model) || model.node_count() > 1_000;
        let batch_size = if is_costly { 2 } else { 32 };
        let mut rows = Vec::new();
        while rows.len() < count {
            let batch: Vec<Result<SweepRow>> = (rows.len()..count.min(rows.len() + batch_size))
                .into_par_iter()
                .map(|index| GridPoint::at(&axes, index).row(model, trial))
                .collect();
            for row in batch {
                rows.push(row?);
            }
            trial.watch.report(rows.len() as i128, count as i128);
            if trial.watch.should_stop() {
                break;
            }
        }

        let mut outcomes = rows.iter().filter_map(|row| row.outcome.as_ref());
        let is_cut_short = rows.len() < count || outcomes.any(|outcome| outcome.is_cut_short);
        Ok(Self {
            axes,
            rows,
            is_cut_short,
        })
    }

    /// For each axis, its value in this row.
    pub fn values<'a>(&'a self, row: &'a SweepRow) -> impl Iterator<Item = &'a str> {
        self.axes
            .iter()
            .zip(&row.positions)
            .map(|(axis, &position)| axis.values[position].as_str())
    }
}

fn point_count(axes: &[Axis]) -> Result<usize> {
    let mut count: usize = 1;
    for axis in axes {
        count = count.saturating_mul(axis.values.len());
    }
    if count > MOST_POINTS {
        return Err(too_many_points());
    }
    Ok(count)
}

impl GridPoint {
    fn at(axes: &[Axis], index: usize) -> Self {
        let mut positions = vec![0; axes.len()];
        let mut rest = index;
        for (position, axis) in positions.iter_mut().zip(axes).rev() {
            *position = rest % axis.values.len();
            rest /= axis.values.len();
        }
        let settings = axes
            .iter()
            .zip(&positions)
            .map(|(axis, &position)| axis.setting(position));
        Self {
            settings: settings.collect(),
            positions,
        }
    }

    fn apply_to(&self, model: &Model) -> Result<Model> {
        setting::apply(model, &self.settings).map_err(|error| self.blame(error))
    }

    fn row(self, model: &Model, trial: Trial) -> Result<SweepRow> {
        let outcome = trial
            .outcome(&self.apply_to(model)?)
            .map_err(|error| self.blame(error))?;
        Ok(SweepRow {
            positions: self.positions,
            outcome,
        })
    }

    /// Makes an error say at which values it came.
    fn blame(&self, error: Error) -> Error {
        let settings: Vec<String> = self.settings.iter().map(Setting::to_string).collect();
        error.about(quoted(&settings.join(" ")))
    }
}
