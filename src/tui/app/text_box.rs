//! A line of typed text, for prompts and for the fields of the form.

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::keys::Stroke;

pub struct TextBox {
    pub input: Input,
    /// Whether it still holds what was offered. Typing replaces an offer, and moving the cursor keeps it.
    pub is_offer: bool,
}

impl TextBox {
    pub fn offering(text: String) -> Self {
        Self {
            is_offer: !text.is_empty(),
            input: Input::new(text),
        }
    }

    pub fn value(&self) -> &str {
        self.input.value()
    }

    pub fn type_key(&mut self, key: KeyEvent) {
        let changes_text = matches!(
            Stroke::from(key),
            Stroke::Key(KeyCode::Char(_) | KeyCode::Backspace | KeyCode::Delete)
        );
        if self.is_offer && changes_text {
            self.input.reset();
        }
        self.is_offer = false;
        self.input.handle_event(&Event::Key(key));
    }

    /// Adds text at the end, and puts the cursor behind it.
    pub fn append(&mut self, text: &str) {
        self.input = Input::new(format!("{}{text}", self.value()));
        self.is_offer = false;
    }
}
