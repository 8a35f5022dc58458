//! Text that is being typed.

use ratatui::text::Span;

use crate::text::{printable, width};
use crate::tui::app::text_box::TextBox;
use crate::tui::look::SELECTED;

/// The text with its cursor, cut from the left so that the cursor stays within so many columns.
/// An offer is shown as selected, since typing replaces it.
pub fn with_cursor(typed: &TextBox, columns: usize) -> Vec<Span<'static>> {
    let text = printable(typed.value());
    if typed.is_offer && width(&text) < columns {
        return vec![Span::styled(text.into_owned(), SELECTED)];
    }
    let mut characters = text.chars();
    let mut before: String = characters.by_ref().take(typed.input.cursor()).collect();
    while width(&before) + 2 > columns && !before.is_empty() {
        before.remove(0);
    }
    let under_cursor = characters.next().unwrap_or(' ');
    let after: String = characters.collect();
    vec![
        Span::raw(before),
        Span::styled(under_cursor.to_string(), SELECTED),
        Span::raw(after),
    ]
}
