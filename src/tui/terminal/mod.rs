//! All that touches the terminal.
//!
//! `runtime` is the main loop. It takes the `screen` over and sends it what `paint` makes of each frame, and `exits`
//! gives it back on every way out.

pub mod exits;
mod paint;
pub mod runtime;
pub mod screen;
