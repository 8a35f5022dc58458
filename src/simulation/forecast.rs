//! All that is asked of one simulation: the long run, and the odds for an order.

use super::long_run::{Effort, LongRun};
use super::orders::{Odds, items_by, time_for};
use super::plan::Plan;
use crate::analysis::{Analysis, Watch};
use crate::error::Result;
use crate::model::Model;
use crate::time::Time;

/// Questions about a run from an empty start.
#[derive(Debug, Clone, Copy, Default)]
pub struct Order {
    pub items: Option<u64>,
    pub until: Option<Time>,
}

#[derive(Debug, Clone)]
pub struct Forecast {
    pub effort: Effort,
    pub is_random: bool,
    pub long_run: LongRun,
    pub items: Option<(u64, Odds)>,
    pub until: Option<(Time, Odds)>,
}

impl Forecast {
    /// `exact` is the analysis of the model at its mean times.
    pub fn of(
        model: &Model,
        exact: &Analysis,
        order: Order,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let plan = Plan::of(model)?;
        // The long run has something to say however soon it is stopped, so it comes last.
        let items = order
            .items
            .map(|count| time_for(&plan, count, effort, watch).map(|odds| (count, odds)))
            .transpose()?;
        let until = order
            .until
            .map(|time| items_by(&plan, time.to_f64(), effort, watch).map(|odds| (time, odds)))
            .transpose()?;
        Ok(Self {
            effort,
            is_random: model.is_random(),
            long_run: LongRun::of(&plan, exact, effort, watch)?,
            items,
            until,
        })
    }
}
