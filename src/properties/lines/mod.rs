//! Random valid lines: `plain` ones, and `coupled` ones that are made from those by random changes.

mod coupled;
mod plain;

pub use coupled::{coupled_lines, long_blocking_lines};
pub use plain::{lines, lines_or_chains, time};

use std::fmt;

use crate::formats::yaml;
use crate::model::Model;

/// A model that is shown as its file when a test fails.
#[derive(Clone)]
pub struct RandomLine(pub Model);

impl fmt::Debug for RandomLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", yaml::write(&self.0))
    }
}
