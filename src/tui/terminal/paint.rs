//! A frame as the fewest bytes that turn the last one into it.
//!
//! crossterm writes even the 16 basic colours in the 256-colour form, which some terminals lack,
//! and under `NO_COLOR` clears bold and reverse with them. So styles are written here.

use std::io::{self, Write};

use crossterm::cursor::{MoveRight, MoveTo};
use crossterm::queue;
use crossterm::terminal::{BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate};
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier};

use crate::text::width;

#[derive(Default)]
pub struct Painter {
    on_screen: Option<Buffer>,
}

impl Painter {
    /// The next frame is written whole.
    pub fn forget(&mut self) {
        self.on_screen = None;
    }

    /// No bytes at all if nothing changed.
    pub fn bytes_for(&mut self, frame: Buffer) -> io::Result<Vec<u8>> {
        let known = self.on_screen.take().filter(|old| old.area == frame.area);
        let mut bytes = Vec::new();
        if known.as_ref() != Some(&frame) {
            queue!(bytes, BeginSynchronizedUpdate)?;
            if known.is_none() {
                queue!(bytes, Clear(ClearType::All))?;
            }
            paint_changes(
                &known.unwrap_or_else(|| Buffer::empty(frame.area)),
                &frame,
                &mut bytes,
            )?;
            queue!(bytes, EndSynchronizedUpdate)?;
        }
        self.on_screen = Some(frame);
        Ok(bytes)
    }
}

fn paint_changes(old: &Buffer, new: &Buffer, bytes: &mut Vec<u8>) -> io::Result<()> {
    let (mut cursor, mut pen) = (None, (Color::Reset, Modifier::empty()));
    for (x, y, cell) in old.diff(new) {
        match cursor {
            Some(at) if at == (x, y) => {}
            Some((column, row)) if row == y && column < x => queue!(bytes, MoveRight(x - column))?,
            _ => queue!(bytes, MoveTo(x, y))?,
        }
        if pen != (cell.fg, cell.modifier) {
            pen = (cell.fg, cell.modifier);
            write_pen(cell.fg, cell.modifier, bytes)?;
        }
        bytes.extend_from_slice(cell.symbol().as_bytes());
        // Terminals disagree on the width of wide and combined characters, so the next cell is addressed anew.
        let is_simple = cell.symbol().chars().count() == 1 && width(cell.symbol()) == 1;
        cursor = is_simple.then_some((x + 1, y));
    }
    write_pen(Color::Reset, Modifier::empty(), bytes)
}

fn write_pen(color: Color, modifier: Modifier, bytes: &mut Vec<u8>) -> io::Result<()> {
    let modifiers = [
        (Modifier::BOLD, 1),
        (Modifier::DIM, 2),
        (Modifier::REVERSED, 7),
    ];
    let colors = [
        (Color::Red, 31),
        (Color::Green, 32),
        (Color::Magenta, 35),
        (Color::Cyan, 36),
    ];
    let codes = modifiers
        .iter()
        .filter(|(it, _)| modifier.contains(*it))
        .map(|(_, code)| code);
    bytes.extend_from_slice(b"\x1b[0");
    for code in codes.chain(
        colors
            .iter()
            .filter(|(it, _)| *it == color)
            .map(|(_, code)| code),
    ) {
        write!(bytes, ";{code}")?;
    }
    bytes.write_all(b"m")
}
