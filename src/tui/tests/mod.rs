//! The dashboard driven by keys, with no terminal and no threads.
//!
//! The file `driver.rs` presses the keys and reads the screen. Each other file tests what its first line says.

mod answer;
mod changes;
mod designing;
mod driver;
mod editing;
mod floor;
mod form;
mod key_bursts;
mod menus;
mod panic;
mod picture;
mod plant_editing;
mod plants;
mod random_keys;
mod recovering;
mod reloading;
mod saving;
mod screens;
mod slow_disk;

use driver::Driver;

/// Two stations, with comments that a save must keep. `b` is the final node, so it is selected at the start.
const LINE: &str = "# mine\nnodes:\n  a: {time: 4}  # slow\n  b: {time: 3, after: a}\n";
