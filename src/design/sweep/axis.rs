//! One key of a sweep and the values that it takes, as `--vary` gives them.

use crate::error::{Error, Result};
use crate::formats::setting::Setting;
use crate::model::Model;
use crate::text::quoted;
use crate::time::{DecimalMark, Exact, Quantity};

pub const MOST_POINTS: usize = 100_000;

#[derive(Debug, Clone)]
pub struct Axis {
    /// The node and the key. Its value is the range or the list, as it was written.
    written: Setting,
    /// At least one.
    pub values: Vec<String>,
}

pub fn too_many_points() -> Error {
    Error::new(
        "the grid is over the limit of 100,000 points",
        "use a larger step, or vary fewer keys",
    )
}

impl Axis {
    /// Reads `NODE.KEY=FROM..TO[:STEP]` or `NODE.KEY=A,B,C`.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let written = Setting::parse(text)?;
        // An unknown node or key is refused before any value is looked at.
        written.target(model)?;
        let values = match written.value.split_once("..") {
            Some((from, rest)) => values_of_range(from, rest, model)
                .map_err(|error| error.about(quoted(&written.value)))?,
            None => values_of_list(&written.value),
        };
        if values.is_empty() {
            return Err(Error::new(
                format!("{} gives no values", quoted(text)),
                "write them like `oven.time=8..12:0.5` or `oven.time=8,9,12`",
            ));
        }
        Ok(Self { written, values })
    }

    /// `NODE.KEY`.
    pub fn label(&self) -> String {
        format!("{}.{}", self.written.node, self.written.key)
    }

    /// The setting for the value at this position.
    pub fn setting(&self, position: usize) -> Setting {
        Setting {
            value: self.values[position].clone(),
            ..self.written.clone()
        }
    }
}

/// `rest` is `TO` or `TO:STEP`. Without a step, whole ends go in steps of 1, and others in ten steps.
fn values_of_range(from: &str, rest: &str, model: &Model) -> Result<Vec<String>> {
    let number = |text: &str| Quantity::parse(text, DecimalMark::Point)?.in_unit(model.unit());
    let (to, step) = match rest.split_once(':') {
        Some((to, step)) => (to, Some(step)),
        None => (rest, None),
    };
    let from = number(from)?;
    let to = number(to)?;
    let has_whole_ends = from.as_whole().is_some() && to.as_whole().is_some();
    let step = match step {
        Some(step) => number(step)?,
        None if has_whole_ends || from == to => Exact::ONE,
        None => to.minus(from)?.over(10)?,
    };
    if to < from || step <= Exact::ZERO {
        return Err(Error::new(
            "the range is empty",
            "write the smaller end first, and a step above 0",
        ));
    }

    let steps = to.minus(from)?.over(step)?.floor();
    if steps >= MOST_POINTS as i128 {
        return Err(too_many_points());
    }
    let mut values = Vec::new();
    for count in 0..=steps as u32 {
        values.push(from.plus(step.times(count)?)?.to_string());
    }
    Ok(values)
}

/// Splits at the commas outside brackets and braces, since a value may itself be a list or a map.
fn values_of_list(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_separator = |character| {
        match character {
            '[' | '{' => depth += 1,
            ']' | '}' => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0
    };
    text.split(is_separator)
        .map(str::trim)
        .filter(|value| !value.is_empty())
        .map(str::to_owned)
        .collect()
}
