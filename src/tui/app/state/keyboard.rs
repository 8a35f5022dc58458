//! What is remembered from one key to the next.

use crate::tui::app::event::Input;

#[derive(Default)]
pub struct Keyboard {
    /// A key that must wait for the disk, and all input that came after it.
    pub held: Vec<Input>,
    /// Whether the last letter came from a Russian layout.
    pub is_russian: bool,
}
