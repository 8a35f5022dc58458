//! The dashboard. Imports point only up this list.
//!
//! - `look`: colours and characters.
//! - `work`: what is computed from a model, off the input thread.
//! - `store`: the open models, their files, and what is recovered.
//! - `app`: the state, and how events change it.
//! - `scene`: the state sampled for one frame, as plain data.
//! - `panes`: that data, drawn.
//! - `workbench`: all of these joined, with no terminal and no threads.
//! - `terminal`: the screen, the threads and the main loop.

mod app;
mod look;
mod panes;
mod scene;
mod store;
mod terminal;
#[cfg(test)]
mod tests;
mod work;
mod workbench;

pub use look::{Look, Marker};
pub use store::origin::Origin;
pub use terminal::runtime::run;
pub use workbench::{Opening, Workbench};
