//! The changes that raise the output most, and what can go for free. Each change is tried, not guessed.
//!
//! - `moves`: the kinds of change.
//! - `exact`: advice for a line with fixed times.
//! - `simulated`: advice for a random line.
//! - `plant`: advice for a plant.
//! - `savings`: the search for what can go, which all three share.

mod exact;
mod moves;
mod plant;
mod savings;
mod simulated;

use crate::error::Result;
use crate::evaluate::{Figure, Trial};
use crate::formats::setting::Setting;
use crate::model::Model;
use crate::simulation::Estimate;
use crate::time::Time;
use moves::Move;

const MOST_GAINS: usize = 12;

#[derive(Debug, Clone)]
pub struct Suggestion {
    /// The change, as `--set` takes it.
    pub settings: Vec<Setting>,
    /// The change in a designer's words.
    pub what: String,
    moves: Vec<Move>,
    /// The interval after the change.
    pub interval: Figure,
    /// The lead time after the change, where the advice goes by lead time.
    pub lead_time: Option<Figure>,
    /// The relative rise of the output or, where the advice goes by lead time, the share by which that falls.
    pub gain: Figure,
    /// For a cut in a time: the time below which cutting gains no more.
    pub pays_until: Option<Time>,
}

impl Suggestion {
    fn new(model: &Model, moves: &[Move], interval: Figure, gain: Figure) -> Result<Self> {
        Ok(Self {
            settings: moves::as_settings(model, moves)?,
            what: moves::in_words(model, moves),
            moves: moves.to_vec(),
            interval,
            gain,
            lead_time: None,
            pays_until: None,
        })
    }

    /// Whether it takes several changes, none of which helps alone.
    pub fn is_joint(&self) -> bool {
        self.moves.len() > 1
    }
}

#[derive(Debug, Clone)]
pub struct Advice {
    /// The interval as it is today.
    pub interval: Figure,
    /// Today's lead time, where arrivals set the output so that the advice goes by lead time.
    pub lead_time: Option<Figure>,
    /// Best first.
    pub gains: Vec<Suggestion>,
    /// They can all be made together.
    pub savings: Vec<Suggestion>,
    pub is_cut_short: bool,
}

impl Advice {
    pub fn of(model: &Model, trial: Trial) -> Result<Self> {
        let mut advice = if model.is_plant() {
            plant::advise(model, trial)?
        } else if trial.is_random(model) {
            simulated::advise(model, trial)?
        } else {
            exact::advise(model, trial.watch)?
        };
        advice
            .gains
            .sort_by(|one, other| other.gain.to_f64().total_cmp(&one.gain.to_f64()));
        advice.gains.truncate(MOST_GAINS);
        Ok(advice)
    }

    /// All that can be said about a random model when the time ran out before any change was tried.
    fn out_of_time(interval: Estimate) -> Self {
        Self {
            interval: Figure::Simulated(interval),
            lead_time: None,
            gains: Vec::new(),
            savings: Vec::new(),
            is_cut_short: true,
        }
    }

    /// The gains, and then the savings.
    pub fn all(&self) -> impl Iterator<Item = &Suggestion> {
        self.gains.iter().chain(&self.savings)
    }

    /// Takes advice that was found at a model's mean times, and gives it settings that keep the distributions.
    pub fn for_model(mut self, model: &Model) -> Result<Self> {
        if model.is_random() {
            for suggestion in self.gains.iter_mut().chain(&mut self.savings) {
                suggestion.settings = moves::as_settings(model, &suggestion.moves)?;
            }
        }
        Ok(self)
    }
}
