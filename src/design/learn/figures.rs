//! The figures by which a log and a run of its model are compared.

use crate::formats::event_log::Item;

#[derive(Debug, Clone, Copy)]
pub struct Figures {
    /// The mean time between two finished items.
    pub interval: f64,
    pub lead_time: f64,
    pub median_lead_time: f64,
    pub lead_time_95: f64,
}

impl Figures {
    /// There must be at least two items.
    pub(super) fn of(items: &[&Item]) -> Self {
        let lead_times = sorted(items.iter().map(|item| item.lead_time()));
        let ends = sorted(items.iter().map(|item| item.last_end()));
        // The output is thin while the plant fills and empties, so a tenth is left out at each end.
        let steady = &ends[ends.len() / 10..ends.len() - ends.len() / 10];
        Self {
            interval: (steady[steady.len() - 1] - steady[0]) / (steady.len() - 1) as f64,
            lead_time: mean(lead_times.iter().copied()),
            median_lead_time: quantile(&lead_times, 0.5),
            lead_time_95: quantile(&lead_times, 0.95),
        }
    }

    pub(super) fn mean_of(runs: &[Self]) -> Self {
        Self {
            interval: mean(runs.iter().map(|run| run.interval)),
            lead_time: mean(runs.iter().map(|run| run.lead_time)),
            median_lead_time: mean(runs.iter().map(|run| run.median_lead_time)),
            lead_time_95: mean(runs.iter().map(|run| run.lead_time_95)),
        }
    }
}

/// The waiting in front of each step.
pub struct Waits {
    totals: Vec<f64>,
    visits: Vec<usize>,
}

impl Waits {
    pub fn new(steps: usize) -> Self {
        Self {
            totals: vec![0.0; steps],
            visits: vec![0; steps],
        }
    }

    pub fn add(&mut self, item: &Item) {
        let mut ready = item.first_start();
        for visit in &item.visits {
            self.totals[visit.step] += (visit.start - ready).max(0.0);
            self.visits[visit.step] += 1;
            ready = ready.max(visit.end);
        }
    }

    pub fn mean_at(&self, step: usize) -> f64 {
        self.totals[step] / self.visits[step].max(1) as f64
    }
}

/// The mean of no values is 0.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0usize;
    for value in values {
        sum += value;
        count += 1;
    }
    sum / count.max(1) as f64
}

pub fn standard_deviation(values: &[f64]) -> f64 {
    let middle = mean(values.iter().copied());
    mean(values.iter().map(|value| (value - middle).powi(2))).sqrt()
}

pub fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The value that this share of a sorted list does not exceed.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}
