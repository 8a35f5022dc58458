//! All that touches the terminal, the clock and the threads.
//!
//! - `runtime`: the main loop.
//! - `pacing`: when the next frame, beat and look at the file are due.
//! - `workers`: the threads that analyse, answer inquiries and use the disk.
//! - `keyboard`: the threads that read input, and `decode`: what its bytes mean.
//! - `screen`: taking the terminal over and giving it back, and `paint`: the bytes for a frame.
//! - `exits`: signals, a hang-up and panics.

mod decode;
pub mod exits;
mod keyboard;
mod pacing;
mod paint;
pub mod runtime;
pub mod screen;
mod workers;
