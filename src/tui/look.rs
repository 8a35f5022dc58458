//! Colours and characters, and what they become on a plainer terminal.
//!
//! Text stands on the terminal's own background. Of its 16 colours, only those are used that show on both a dark
//! and a light one. No meaning is carried by colour alone.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dim();
pub const SELECTED: Style = Style::new().reversed();
pub const ACCENT: Style = Style::new().fg(Color::Cyan);
pub const STRONG_ACCENT: Style = ACCENT.bold();
pub const SELECTED_ACCENT: Style = ACCENT.reversed();
pub const TRANSIENT: Style = Style::new().fg(Color::Magenta);
pub const STATIONARY: Style = Style::new().fg(Color::Green);
pub const ALERT: Style = Style::new().fg(Color::Red).bold();

pub const WORKING: Style = STATIONARY;
pub const WAITING: Style = TRANSIENT;

/// One cell of a drawing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Glyph {
    pub symbol: &'static str,
    pub style: Style,
}

impl Glyph {
    pub const fn new(symbol: &'static str, style: Style) -> Self {
        Self { symbol, style }
    }
}

// A machine that is not at work looks the same in every view.
pub const BLOCKED: Glyph = Glyph::new("▒", WAITING);
pub const IDLE: Glyph = Glyph::new("·", FAINT);
pub const DOWN: Glyph = Glyph::new("×", ALERT);
pub const SETTING_UP: Glyph = Glyph::new("░", PLAIN);
/// It has an item, and waits for a person or a shared machine.
pub const HELD_UP: Glyph = Glyph::new("○", ACCENT);
pub const OFF_SHIFT: Glyph = Glyph::new("_", FAINT);

/// Bars from one eighth of a cell high to all of it.
pub const EIGHTHS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

pub fn of_regime(is_settled: bool) -> Style {
    if is_settled { STATIONARY } else { TRANSIENT }
}

/// The style of an entry in a list.
pub fn of_entry(is_selected: bool) -> Style {
    if is_selected { SELECTED } else { PLAIN }
}

/// The characters that curves are drawn with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Marker {
    #[default]
    Braille,
    Block,
}

/// What the terminal can show.
#[derive(Debug, Clone, Copy, Default)]
pub struct Look {
    pub no_color: bool,
    /// Graphics are drawn in ASCII. Names stay as they are.
    pub ascii: bool,
    /// Names are put into ASCII too, since the terminal would misread UTF-8.
    pub ascii_names: bool,
    pub marker: Marker,
}

impl Look {
    /// What the flags ask for, within what the environment allows.
    pub fn new(ascii: bool, marker: Marker) -> Self {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let ascii_names = !crate::text::has_utf8_locale();
        Self {
            no_color,
            ascii: ascii || ascii_names,
            ascii_names,
            marker,
        }
    }

    /// From an old value to a new one. In ASCII it takes two cells, since a lone `>` would read as "greater".
    pub fn arrow(self) -> &'static str {
        if self.ascii { "->" } else { "→" }
    }

    /// Panes draw for the best terminal. This takes a frame down to what this one can show, cell for cell.
    pub fn adapt(self, frame: &mut Buffer) {
        for cell in &mut frame.content {
            if self.no_color {
                cell.fg = Color::Reset;
            }
            if let Some(substitute) = self.substitute_for(cell.symbol()) {
                cell.set_char(substitute);
            }
        }
    }

    /// `None` if the symbol can stay.
    fn substitute_for(self, symbol: &str) -> Option<char> {
        if !self.ascii || symbol.is_ascii() {
            return None;
        }
        let character = symbol.chars().next()?;
        match graphic_in_ascii(character) {
            None if self.ascii_names => Some(letter_in_ascii(character)),
            graphic => graphic,
        }
    }
}

fn letter_in_ascii(letter: char) -> char {
    let spelling = deunicode::deunicode_char(letter).unwrap_or_default();
    spelling.chars().find(char::is_ascii_graphic).unwrap_or('?')
}

fn graphic_in_ascii(graphic: char) -> Option<char> {
    Some(match graphic {
        '─' | '╌' => '-',
        '│' | '┊' => '|',
        '╷' => ',',
        '━' => '=',
        '┃' => 'H',
        '─'..='╿' => '+',
        '▁' => '_',
        '▂' | '·' => '.',
        '▃' => '-',
        '▄' => '=',
        '▅' => '+',
        '▆' | '●' | '•' => '*',
        '▇' | '█' => '#',
        '░' => ':',
        '▒' => '%',
        '▏' | '▎' | '▍' => '|',
        '▌' | '▋' | '▊' | '▉' => ']',
        '■' => '@',
        '□' => '_',
        '×' => 'x',
        '÷' => '/',
        '±' => '~',
        '▀' => '"',
        '○' => 'o',
        '◆' => '!',
        '→' | '▸' => '>',
        '←' | '◂' => '<',
        '↑' | '▲' => '^',
        '↓' => 'v',
        '…' => '~',
        _ => return None,
    })
}
