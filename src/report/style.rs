//! How results are to be printed.

use crate::design::Figure;
use crate::time::Exact;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    Json,
    Csv,
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub layout: Layout,
    /// Whether numbers stand in full: `7/3`, and in JSON as strings.
    pub exact: bool,
}

impl Style {
    pub fn shown(self, number: Exact) -> String {
        shown(number, self.exact)
    }

    pub fn figure(self, figure: Figure) -> String {
        match figure {
            Figure::Exact(number) => self.shown(number),
            Figure::Simulated(estimate) => estimate.to_string(),
        }
    }

    /// A relative rise, with its sign.
    pub fn gain(self, gain: Figure) -> String {
        match gain {
            Figure::Exact(ratio) => format!("+{}", self.percent(ratio)).replace("+~", "~+"),
            Figure::Simulated(ratio) => format!(
                "+{:.2}% ± {:.2}",
                100.0 * ratio.mean,
                100.0 * ratio.margin()
            ),
        }
    }

    pub fn percent(self, ratio: Exact) -> String {
        if self.exact {
            ratio.to_string()
        } else {
            ratio.percent()
        }
    }
}

/// A number for a person to read.
pub fn shown(number: Exact, exact: bool) -> String {
    if exact {
        number.to_string()
    } else {
        number.brief()
    }
}

/// A space and the model's unit, if it has one.
pub fn unit_of(model: &crate::model::Model) -> String {
    model
        .unit()
        .map(|unit| format!(" {}", crate::text::clipped(unit, 12)))
        .unwrap_or_default()
}

/// What a drawing may be made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Graphics {
    Blocks,
    Ascii,
}
