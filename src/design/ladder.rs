//! The search for the best use of more and more places, machines or people in a plant.
//!
//! A plant has no ring that tells what to raise, and more can even be worse. So the search climbs one total at a time
//! and tries settings of that total. While they are few it tries them all, which proves the best. After that it only
//! adds one to the best settings of the total before.

use rayon::prelude::*;

use super::counts::Count;
use crate::error::Result;
use crate::evaluate::{Depth, Figure, Screening, Trial};
use crate::limits;
use crate::model::Model;

/// All settings of a total are tried while they are at most this many, or the second number for a random plant.
const MOST_SETTINGS: usize = 300;
const MOST_RANDOM_SETTINGS: usize = 12;
/// Beyond that, so many of the best settings are each raised at so many counts.
const LEADERS: usize = 2;
const RAISES_OF_A_LEADER: usize = 12;
/// The loads tell where a machine or a person is likely to help, so fewer raises will do for those.
const RAISES_BY_LOAD: usize = 4;
/// The work of the runs for one setting of a random plant.
const WORK_OF_A_SETTING: f64 = 2e5;

/// A rung of the ladder: one setting, which is a value for each count, and how the plant does with it.
#[derive(Clone)]
pub struct Rung {
    pub values: Vec<u32>,
    /// `None` where the plant does not run.
    pub screening: Option<Screening>,
}

impl Rung {
    /// Whether this gives surely more output than `other`. Any plant that runs is faster than none.
    pub fn is_faster_than(&self, other: Option<&Self>) -> bool {
        let Some(own) = &self.screening else {
            return false;
        };
        match other.and_then(|other| other.screening.as_ref()) {
            Some(other) => own.output_gain_over(other).is_sure_gain(),
            None => true,
        }
    }
}

/// The state of the search. Each call of `climb` goes up to the next total.
pub struct Ladder<'a> {
    model: &'a Model,
    counts: &'a [Count],
    least: &'a [u32],
    trial: Trial<'a>,
    pub depth: Depth,
    /// The settings of the last total, best first.
    rungs: Vec<Rung>,
    has_tried_all: bool,
    has_exact_figures: bool,
}

impl<'a> Ladder<'a> {
    /// No count goes below its `least`.
    pub fn new(
        model: &'a Model,
        counts: &'a [Count],
        least: &'a [u32],
        trial: Trial<'a>,
    ) -> Result<Self> {
        Ok(Self {
            model,
            counts,
            least,
            trial,
            depth: Depth::for_work(model, trial, WORK_OF_A_SETTING)?,
            rungs: Vec::new(),
            has_tried_all: true,
            has_exact_figures: true,
        })
    }

    /// Whether each setting that `climb` has given is proved the best of its total.
    pub fn is_proved(&self) -> bool {
        self.has_tried_all && self.has_exact_figures
    }

    /// After so many totals with no gain, more are unlikely to bring one. It lets every count rise twice.
    pub fn patience(&self) -> u64 {
        2 * self.counts.len() as u64 + 8
    }

    /// The best setting that was found for the next total, beginning with the least. `None` when the time is up, or
    /// nothing can be raised.
    pub fn climb(&mut self) -> Option<Rung> {
        let is_first = self.rungs.is_empty();
        let settings = if is_first {
            vec![self.least.to_vec()]
        } else {
            self.next_settings()
        };
        let results: Option<Vec<Result<Rung>>> = settings
            .par_iter()
            .map(|values| {
                if !is_first && self.trial.watch.should_stop() {
                    return None;
                }
                Some(self.try_setting(values))
            })
            .collect();

        let mut rungs = Vec::new();
        for (values, result) in settings.into_iter().zip(results?) {
            // A setting that the engine refuses is of no use, but it has not been shown to be slow.
            self.has_exact_figures &= result.is_ok();
            let rung = result.unwrap_or(Rung {
                values,
                screening: None,
            });
            if let Some(screening) = &rung.screening {
                self.has_exact_figures &= matches!(screening.interval, Figure::Exact(_));
            }
            rungs.push(rung);
        }
        // The runs of a random plant give nothing once the time is up, which must not pass for a deadlock.
        if self.trial.is_random(self.model) && self.trial.watch.should_stop() {
            return None;
        }
        rungs.sort_by(|one, other| {
            self.rank(one)
                .partial_cmp(&self.rank(other))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        self.rungs = rungs;
        self.rungs.first().cloned()
    }

    /// Takes back whatever a setting has that does not help. A proved setting has nothing of the kind.
    pub fn trimmed(&self, mut rung: Rung) -> Rung {
        if self.has_tried_all {
            return rung;
        }
        for position in 0..self.counts.len() {
            while rung.values[position] > self.least[position] && !self.trial.watch.should_stop() {
                let mut values = rung.values.clone();
                values[position] -= 1;
                match self.try_setting(&values) {
                    Ok(lower) if keeps_output(&lower, &rung) => rung = lower,
                    _ => break,
                }
            }
        }
        rung
    }

    pub fn try_setting(&self, values: &[u32]) -> Result<Rung> {
        Ok(Rung {
            values: values.to_vec(),
            screening: self
                .trial
                .screen(&with_values(self.model, self.counts, values)?, self.depth)?,
        })
    }

    fn next_settings(&mut self) -> Vec<Vec<u32>> {
        let most = if self.trial.is_random(self.model) {
            MOST_RANDOM_SETTINGS
        } else {
            MOST_SETTINGS
        };
        // Trying everything is costly, and proves nothing once a figure is only measured.
        let is_worth_it = self.has_exact_figures || self.trial.is_random(self.model);
        if self.has_tried_all && is_worth_it && self.counts.len() <= most {
            let all = self.raised(self.rungs.len(), self.counts.len());
            if all.len() <= most {
                return all;
            }
        }
        self.has_tried_all = false;
        let has_loads = self.counts.iter().all(|count| count.part().is_some());
        self.raised(
            LEADERS,
            if has_loads {
                RAISES_BY_LOAD
            } else {
                RAISES_OF_A_LEADER
            },
        )
    }

    /// The distinct settings that come from adding one to each of the best rungs, at its most promising counts.
    fn raised(&self, rungs: usize, raises: usize) -> Vec<Vec<u32>> {
        let mut settings = Vec::new();
        for rung in self.rungs.iter().take(rungs) {
            // The most loaded count comes first. Buffers have no load, so the smallest of them does.
            let mut positions: Vec<usize> = (0..self.counts.len())
                .filter(|&at| rung.values[at] < limits::FACTOR)
                .collect();
            positions.sort_by(|&one, &other| {
                let by_load = self.load(rung, other).total_cmp(&self.load(rung, one));
                by_load.then(rung.values[one].cmp(&rung.values[other]))
            });
            for position in positions.into_iter().take(raises) {
                let mut values = rung.values.clone();
                values[position] += 1;
                settings.push(values);
            }
        }
        settings.sort_unstable();
        settings.dedup();
        settings
    }

    fn load(&self, rung: &Rung, position: usize) -> f64 {
        if let Some(screening) = &rung.screening
            && let Some(part) = self.counts[position].part()
        {
            return screening.load(part).to_f64();
        }
        0.0
    }

    /// Where two limits are equally slow, no single step gains output. Preferring the setting with less strain, and
    /// then the more even one, carries the search across such a plateau.
    fn rank(&self, rung: &Rung) -> Rank {
        let positions = 0..self.counts.len();
        Rank {
            interval: rung
                .screening
                .as_ref()
                .map_or(f64::INFINITY, |screening| screening.interval.to_f64()),
            strain: positions
                .map(|position| self.load(rung, position).powi(8))
                .sum(),
            unevenness: rung
                .values
                .iter()
                .map(|&value| u64::from(value).pow(2))
                .sum(),
        }
    }
}

/// Lower is better, field by field.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    interval: f64,
    /// High loads count for far more in it than low ones.
    strain: f64,
    unevenness: u64,
}

fn keeps_output(lower: &Rung, higher: &Rung) -> bool {
    if let Some(lower) = &lower.screening
        && let Some(higher) = &higher.screening
    {
        return lower.interval.to_f64() <= higher.interval.to_f64();
    }
    false
}

/// The model with each count at its value.
pub fn with_values(model: &Model, counts: &[Count], values: &[u32]) -> Result<Model> {
    let mut changed = model.clone();
    for (count, &value) in counts.iter().zip(values) {
        count.set(&mut changed, value)?;
    }
    Ok(changed)
}
