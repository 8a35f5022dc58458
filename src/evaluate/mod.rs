//! From a model to its figures. This is the only place that picks an engine.
//!
//! A caller makes a `trial`, which says how much effort to spend, and asks it about any number of models. `engine`
//! lists what each engine takes and chooses among them. `line` and `plant` turn an engine's results into one kind of
//! `outcome`, in which each `figure` says how it was found: proved, measured or simulated. `at_means` has the
//! whole analysis for those who need more.
//!
//! A `screening` is a cheaper look at a plant, for comparing many variants. `remedies` tries the small changes that
//! a modeller has probably just forgotten, one of which is about the `ordering` of cycles.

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

pub use at_means::AtMeans;
pub use engine::require_line;
pub use figure::Figure;
pub use outcome::Outcome;
pub use plant::part_name;
pub use remedies::{Remedy, overtaking, standard_stock};
pub use screening::{Depth, Screening};
pub use trial::Trial;
