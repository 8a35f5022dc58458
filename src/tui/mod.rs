//! The dashboard.
//!
//! `event` goes into `update`, which changes `state` and asks for effects; `session` and
//! `runtime` carry those out; `panes` draw the state.

mod disk;
mod document;
mod event;
mod gutter;
mod keys;
mod look;
mod nudge;
mod panes;
mod recovery;
mod runtime;
mod series;
mod session;
mod state;
mod study;
mod terminal;
#[cfg(test)]
mod tests;
mod update;

pub use document::Origin;
pub use look::{Look, Marker};
pub use runtime::run;
pub use session::Session;
