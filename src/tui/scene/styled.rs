//! The smallest piece of text in a scene.

use ratatui::style::Style;

use crate::tui::look::PLAIN;

/// A text in one style. It may hold whatever a user wrote, and is made printable when it is drawn.
#[derive(Debug, Clone)]
pub struct Styled {
    pub text: String,
    pub style: Style,
}

impl Styled {
    pub fn new(text: impl Into<String>, style: Style) -> Self {
        Self {
            text: text.into(),
            style,
        }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, PLAIN)
    }
}
