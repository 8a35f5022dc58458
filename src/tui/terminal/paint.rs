//! Turns a frame into the few bytes that change the last frame into it.
//!
//! crossterm writes even the 16 basic colours in the 256-colour form, which some terminals lack. Under `NO_COLOR` it
//! also clears bold and reverse together with the colours. So the styles are written here.

use std::io::{self, Write};

use crossterm::cursor::{MoveRight, MoveTo};
use crossterm::queue;
use crossterm::terminal::{BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};

use crate::text::width;

/// The modifiers that the dashboard uses, each with its ANSI code.
const MODIFIER_CODES: [(Modifier, u8); 3] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::REVERSED, 7),
];

#[derive(Default)]
pub struct Painter {
    on_screen: Option<Buffer>,
}

impl Painter {
    /// Makes the next frame be written whole.
    pub fn forget(&mut self) {
        self.on_screen = None;
    }

    /// There are no bytes at all if nothing has changed.
    pub fn bytes_for(&mut self, frame: Buffer) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.on_screen.as_ref() == Some(&frame) {
            return Ok(bytes);
        }
        queue!(bytes, BeginSynchronizedUpdate)?;
        let old = match self.on_screen.take() {
            Some(old) if old.area == frame.area => old,
            _ => {
                queue!(bytes, Clear(ClearType::All))?;
                Buffer::empty(frame.area)
            }
        };
        paint_changes(&old, &frame, &mut bytes)?;
        queue!(bytes, EndSynchronizedUpdate)?;
        self.on_screen = Some(frame);
        Ok(bytes)
    }
}

fn paint_changes(old: &Buffer, new: &Buffer, bytes: &mut Vec<u8>) -> io::Result<()> {
    // Where the terminal's cursor is, if that is known.
    let mut cursor: Option<Position> = None;
    let mut pen = Pen::default();
    for (x, y, cell) in old.diff(new) {
        match cursor {
            Some(at) if at.y == y && at.x == x => {}
            Some(at) if at.y == y && at.x < x => queue!(bytes, MoveRight(x - at.x))?,
            _ => queue!(bytes, MoveTo(x, y))?,
        }
        if pen != Pen::of(cell) {
            pen = Pen::of(cell);
            pen.write(bytes)?;
        }
        let symbol = cell.symbol();
        bytes.extend_from_slice(symbol.as_bytes());
        // Terminals disagree on the width of wide and combined characters, so after one the cursor is placed anew.
        cursor = if symbol.chars().count() == 1 && width(symbol) == 1 {
            Some(Position::new(x + 1, y))
        } else {
            None
        };
    }
    Pen::default().write(bytes)
}

/// The style in which the terminal writes the next character.
#[derive(Default, PartialEq, Eq)]
struct Pen {
    color: Color,
    modifier: Modifier,
}

impl Pen {
    fn of(cell: &Cell) -> Self {
        Self {
            color: cell.fg,
            modifier: cell.modifier,
        }
    }

    /// Writes one sequence that resets the style and then sets this one.
    fn write(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        write!(bytes, "\x1b[0")?;
        for (modifier, code) in MODIFIER_CODES {
            if self.modifier.contains(modifier) {
                write!(bytes, ";{code}")?;
            }
        }
        if let Some(code) = code_of(self.color) {
            write!(bytes, ";{code}")?;
        }
        write!(bytes, "m")
    }
}

/// The dashboard uses only colours that can be read on both a light and a dark background.
fn code_of(color: Color) -> Option<u8> {
    match color {
        Color::Red => Some(31),
        Color::Green => Some(32),
        Color::Magenta => Some(35),
        Color::Cyan => Some(36),
        _ => None,
    }
}
