//! A pressed key, whatever the layout of the keyboard.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// A key as the table names it: by its place on a Latin keyboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stroke {
    Key(KeyCode),
    Ctrl(char),
}

pub(super) const fn key(character: char) -> Stroke {
    Stroke::Key(KeyCode::Char(character))
}

/// Whether a key came from a Russian layout. Only a letter tells; for any other key this is `None`.
pub fn is_russian(event: KeyEvent) -> Option<bool> {
    match event.code {
        KeyCode::Char(letter) if letter.is_alphabetic() => Some(latin(letter) != letter),
        _ => None,
    }
}

/// What the same physical key gives in the Latin layout.
fn latin(character: char) -> char {
    const RUSSIAN: &str = "йцукенгшщзхъфывапролджэячсмитьЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮбюЁ";
    const LATIN: &str = "qwertyuiop[]asdfghjkl;'zxcvbnmQWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>,.~";
    for (russian, latin) in RUSSIAN.chars().zip(LATIN.chars()) {
        if russian == character {
            return latin;
        }
    }
    character
}

impl From<KeyEvent> for Stroke {
    fn from(event: KeyEvent) -> Self {
        let has_control = event.modifiers.contains(KeyModifiers::CONTROL);
        match event.code {
            KeyCode::Char(character) if has_control => Self::Ctrl(latin(character)),
            KeyCode::Char(character) => key(latin(character)),
            code => Self::Key(code),
        }
    }
}

impl Stroke {
    /// A Russian keyboard has the full stop and the comma where a Latin one has `/` and `?`.
    pub fn on_layout(event: KeyEvent, is_russian: bool) -> Self {
        match event.code {
            KeyCode::Char('.') if is_russian => key('/'),
            KeyCode::Char(',') if is_russian => key('?'),
            _ => event.into(),
        }
    }
}

impl fmt::Display for Stroke {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ctrl(letter) => write!(f, "Ctrl-{}", letter.to_ascii_uppercase()),
            Self::Key(KeyCode::BackTab) => write!(f, "Shift-Tab"),
            Self::Key(code) => write!(f, "{code}"),
        }
    }
}
