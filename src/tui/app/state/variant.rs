//! Which form of the model runs: the original or the linearized one, with exact or with random times.

use crate::design::Method;
use crate::model::Model;
use crate::time::Exact;

pub struct Variant {
    pub method: Method,
    pub is_linearized: bool,
    pub is_random: bool,
    /// How much fixed times vary on the random line, if the user has said so.
    cv: Option<Exact>,
    /// The number of the random run.
    pub seed: u64,
}

impl Variant {
    pub fn new(cv: Option<Exact>) -> Self {
        Self {
            method: Method::Paper,
            is_linearized: false,
            is_random: cv.is_some(),
            cv,
            seed: 1,
        }
    }

    /// How much fixed times vary on the random line. A model with nothing random in it gets 20%, since its random
    /// line would otherwise be the exact one.
    pub fn cv_for(&self, model: &Model) -> Exact {
        match self.cv {
            Some(cv) => cv,
            None if model.is_random() => Exact::ZERO,
            None => Exact::fraction(1, 5),
        }
    }

    /// From the exact line, this goes to the random run that was seen last.
    pub fn draw_another_run(&mut self) {
        if self.is_random {
            self.seed += 1;
        }
        self.is_random = true;
    }
}
