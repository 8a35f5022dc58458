//! From a model to its figures. This is the only place that picks an engine.
//!
//! - `trial`: the questions that can be asked about a model, and how much effort to spend on them.
//! - `engine`: the features that each engine takes, and the choice among the engines.
//! - `outcome`: the headline figures, in one form for all engines.
//! - `figure`: a number that says whether it is proved, measured or simulated.
//! - `line` and `plant`: how the results of each engine become an outcome.
//! - `at_means`: the whole analysis at the mean times, for callers that need more than the headline.
//! - `screening`: a cheaper look at a plant, for comparing many variants of it.
//! - `remedies`: small changes that a modeller has probably just forgotten, each tried.
//! - `ordering`: which operations must finish their cycles in order.

mod at_means;
mod engine;
mod figure;
mod line;
mod ordering;
mod outcome;
mod plant;
mod remedies;
mod screening;
mod trial;

pub use at_means::MeanTimeAnalysis;
pub use engine::require_line;
pub use figure::Figure;
pub use outcome::Outcome;
pub use plant::part_name;
pub use remedies::{Remedy, overtaking, standard_stock};
pub use screening::{Depth, Screening};
pub use trial::Trial;
