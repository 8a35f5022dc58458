//! A figure together with how it was found, so that only a proved one is ever shown as exact.

use super::data::{Places, Value};
use super::style::{estimate, float_percent, measured};
use crate::evaluate::Figure;
use crate::simulation::Estimate;
use crate::time::{Exact, Time, brief_float};

#[derive(Debug, Clone, Copy)]
pub enum Amount {
    Proved(Exact),
    /// From one long run with fixed times that was not seen to repeat.
    Measured(f64),
    /// From random runs, with a confidence interval.
    Estimated(Estimate),
    /// From random runs, with no confidence interval of its own. The places are those of JSON and CSV.
    Simulated(f64, Places),
}

impl Amount {
    /// A figure of a run with fixed times. It counts as exact only if that run `is_proved` to repeat.
    pub fn of_run(figure: Exact, is_proved: bool) -> Self {
        if is_proved {
            Self::Proved(figure)
        } else {
            Self::Measured(figure.to_f64())
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Proved(number) => number.to_f64(),
            Self::Estimated(estimate) => estimate.mean,
            Self::Measured(value) | Self::Simulated(value, _) => value,
        }
    }

    pub fn is_zero(self) -> bool {
        self.to_f64() == 0.0
    }

    /// For an interval: how many items come in `span`. It is `None` if they are too many to count.
    pub fn items_in(self, span: Time) -> Option<Self> {
        if self.is_zero() {
            return None;
        }
        Some(match self {
            Self::Proved(interval) => Self::Proved(span.over(interval).ok()?),
            Self::Measured(interval) => Self::Measured(span.to_f64() / interval),
            Self::Estimated(interval) => Self::Estimated(interval.inverse().scaled(span.to_f64())),
            Self::Simulated(interval, places) => Self::Simulated(span.to_f64() / interval, places),
        })
    }

    /// For a person to read. With `exact`, a proved figure is written in full.
    pub fn shown(self, exact: bool) -> String {
        match self {
            Self::Proved(number) if exact => number.to_string(),
            Self::Proved(number) => number.brief(),
            Self::Measured(value) => measured(value),
            Self::Estimated(figure) => estimate(figure),
            Self::Simulated(value, Places::Exactly(places)) => format!("{value:.places$}"),
            Self::Simulated(value, Places::AtMost(_)) => brief_float(value),
        }
    }

    /// A share, for a person to read. With `exact`, a proved one is written in full, as a fraction of 1.
    pub fn percent(self, exact: bool) -> String {
        match self {
            Self::Proved(share) if exact => share.to_string(),
            Self::Proved(share) => share.percent(),
            Self::Measured(share) => format!("~{}", float_percent(share)),
            Self::Estimated(_) | Self::Simulated(..) => float_percent(self.to_f64()),
        }
    }
}

impl From<Figure> for Amount {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Exact(number) => Self::Proved(number),
            Figure::Measured(value) => Self::Measured(value),
            Figure::Simulated(estimate) => Self::Estimated(estimate),
        }
    }
}

impl From<Amount> for Value<'_> {
    fn from(amount: Amount) -> Self {
        match amount {
            Amount::Proved(number) => number.into(),
            Amount::Measured(value) => Self::measured(value),
            Amount::Estimated(estimate) => estimate.into(),
            Amount::Simulated(value, places) => Self::Float(value, places),
        }
    }
}
