//! All that is asked of one simulation: the long run, and the odds for an order.

use super::estimate::Effort;
use super::long_run::LongRun;
use super::orders::{Odds, items_by, time_for};
use super::plan::Plan;
use crate::analysis::{Analysis, Watch};
use crate::error::Result;
use crate::model::Model;
use crate::plant::PlantAnalysis;
use crate::time::Time;

/// Questions about a run from an empty start.
#[derive(Debug, Clone, Copy, Default)]
pub struct Order {
    /// When will so many items be done?
    pub items: Option<u64>,
    /// How many items will be done by this time?
    pub until: Option<Time>,
}

/// When `count` items are done.
#[derive(Debug, Clone, Copy)]
pub struct TimeForItems {
    pub count: u64,
    pub odds: Odds,
}

/// How many items are done by `time`.
#[derive(Debug, Clone, Copy)]
pub struct ItemsByTime {
    pub time: Time,
    pub odds: Odds,
}

#[derive(Debug, Clone)]
pub struct Forecast {
    pub effort: Effort,
    pub is_random: bool,
    pub long_run: LongRun,
    pub time_for_items: Option<TimeForItems>,
    pub items_by_time: Option<ItemsByTime>,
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
        Self::with_long_run(&plan, order, effort, watch, || {
            LongRun::of(&plan, exact, effort, watch)
        })
    }

    /// `exact` is the analysis of the plant at its mean times.
    pub fn of_plant(
        model: &Model,
        exact: &PlantAnalysis,
        order: Order,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Self> {
        let plan = Plan::of(model)?;
        Self::with_long_run(&plan, order, effort, watch, || {
            LongRun::of_plant(&plan, exact, effort, watch)
        })
    }

    fn with_long_run(
        plan: &Plan,
        order: Order,
        effort: Effort,
        watch: &Watch,
        long_run: impl FnOnce() -> Result<LongRun>,
    ) -> Result<Self> {
        let mut time_for_items = None;
        if let Some(count) = order.items {
            let odds = time_for(plan, count, effort, watch)?;
            time_for_items = Some(TimeForItems { count, odds });
        }
        let mut items_by_time = None;
        if let Some(time) = order.until {
            let odds = items_by(plan, time.to_f64(), effort, watch)?;
            items_by_time = Some(ItemsByTime { time, odds });
        }
        // The long run has something to say however soon it is stopped, so it comes last.
        let long_run = long_run()?;
        Ok(Self {
            effort,
            is_random: plan.is_random(),
            long_run,
            time_for_items,
            items_by_time,
        })
    }

    /// Whether the time limit or an interrupt left any figure less precise than was asked.
    pub fn is_cut_short(&self) -> bool {
        !self.long_run.is_precise
            || self
                .time_for_items
                .is_some_and(|answer| answer.odds.is_cut_short)
            || self
                .items_by_time
                .is_some_and(|answer| answer.odds.is_cut_short)
    }
}
