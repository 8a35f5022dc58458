//! The counts and the lists of phases in the attributes of an SDF3 file.

use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;
use crate::time::Exact;

/// Counts stay below this, so that sums and products of them fit into an `i128`.
pub const COUNT_LIMIT: i128 = 1 << 60;
const MOST_PHASES_IN_A_FILE: usize = 30 * limits::LIST;

/// Reads a whole number. `what` names it in an error, as in "the rate".
pub fn count(text: &str, what: &str) -> Result<i128> {
    let value: Exact = text.parse().map_err(|error: Error| error.about(what))?;
    match value.as_whole() {
        Some(whole) if (0..COUNT_LIMIT).contains(&whole) => Ok(whole),
        _ => Err(Error::new(
            format!("{what} is {value}"),
            "use a whole number from 0 to 10^18",
        )),
    }
}

/// Reads lists of phases, and holds all of them together against a limit.
#[derive(Default)]
pub struct PhaseReader {
    phases_read: usize,
}

impl PhaseReader {
    /// Reads a list such as `3*1,0`, which stands for 1, 1, 1, 0. The list is never empty.
    pub fn read<T: Clone>(
        &mut self,
        text: &str,
        read_value: impl Fn(&str) -> Result<T>,
    ) -> Result<Vec<T>> {
        if text.contains(';') {
            return Err(Error::new(
                format!(
                    "{} has phases that run only once, which are not supported",
                    quoted(text)
                ),
                "keep only the phases after the semicolon",
            ));
        }
        let mut phases = Vec::new();
        for entry in text.split(',') {
            let (repeats, value) = match entry.split_once('*') {
                Some((repeats, value)) => (count(repeats, "a count of phases")? as usize, value),
                None => (1, entry),
            };
            self.phases_read += repeats;
            if self.phases_read > MOST_PHASES_IN_A_FILE || phases.len() + repeats > limits::LIST {
                return Err(Error::new(
                    "the phases are over the limit of 100,000 in a list, or 3,000,000 in all",
                    "use shorter lists",
                ));
            }
            phases.extend(std::iter::repeat_n(read_value(value)?, repeats));
        }
        if phases.is_empty() {
            return Err(Error::new(
                format!("{} has no phase", quoted(text)),
                "give it at least one",
            ));
        }
        Ok(phases)
    }
}

/// The same list, or just one entry if all its entries are equal.
pub fn shortened<T: PartialEq>(mut phases: Vec<T>) -> Vec<T> {
    if phases.iter().all(|phase| *phase == phases[0]) {
        phases.truncate(1);
    }
    phases
}
