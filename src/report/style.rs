//! Which format is wanted, and how a figure is shown to a person.

use crate::evaluate::Figure;
use crate::simulation::Estimate;
use crate::time::{Exact, brief_float};

/// The value of `--format`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    Json,
    Csv,
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub layout: Layout,
    /// Whether numbers are written in full, as in `7/3`. In JSON they are then strings.
    pub exact: bool,
}

impl Style {
    /// A number for a person to read.
    pub fn shown(self, number: Exact) -> String {
        if self.exact {
            number.to_string()
        } else {
            number.brief()
        }
    }

    pub fn figure(self, figure: Figure) -> String {
        match figure {
            Figure::Exact(number) => self.shown(number),
            Figure::Measured(value) => measured(value),
            Figure::Simulated(simulated) => estimate(simulated),
        }
    }

    /// A share as a percentage, or in full as a fraction of 1.
    pub fn percent(self, share: Exact) -> String {
        if self.exact {
            share.to_string()
        } else {
            share.percent()
        }
    }

    /// A relative change, with its sign.
    pub fn gain(self, gain: Figure) -> String {
        match gain {
            Figure::Exact(fall) if fall < Exact::ZERO => self.percent(fall),
            // The mark of a rounded value stays in front.
            Figure::Exact(rise) => format!("+{}", self.percent(rise)).replace("+~", "~+"),
            Figure::Measured(change) => format!("~{:+.1}%", 100.0 * change),
            Figure::Simulated(change) => format!(
                "{:+.2}% ± {:.2}",
                100.0 * change.mean,
                100.0 * change.margin()
            ),
        }
    }
}

/// A figure that was measured over a run, and so is always marked as rounded.
pub fn measured(value: f64) -> String {
    format!("~{}", brief_float(value).trim_start_matches('~'))
}

/// Whether a simulated figure came out the same in every run, as the interval of a paced line does.
/// Its margin is then too small to be worth reading.
pub fn is_certain(estimate: Estimate) -> bool {
    estimate.is_within(1e-7)
}

/// A simulated figure with its margin, as in `4.612 ± 0.021`.
pub fn estimate(estimate: Estimate) -> String {
    if is_certain(estimate) {
        brief_float(estimate.mean)
    } else {
        estimate.to_string()
    }
}

/// A value from the same runs as `estimate`, such as a percentile, to as many digits as that has.
pub fn to_digits_of(estimate: Estimate, value: f64) -> String {
    if is_certain(estimate) {
        brief_float(value)
    } else {
        format!("{value:.*}", estimate.places())
    }
}

/// A simulated or measured share as a percentage.
pub fn float_percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
