//! From a model to its figures. This is the only place that picks an engine.
//!
//! A caller makes a `trial`, which says how much effort to spend, and asks it about any number of models. `engine`
//! chooses how each model is worked out, and `line` gets an `outcome` from the engines for lines. Each `figure` in
//! it says how it was found, so an estimate is never shown as exact.

mod engine;
mod figure;
mod line;
mod outcome;
mod trial;

pub use figure::Figure;
pub use outcome::Outcome;
pub use trial::Trial;
