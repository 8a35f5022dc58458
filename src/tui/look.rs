//! Colours and characters, and what they become on a plainer terminal.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

// The terminal's own foreground and background, and of its 16 colours only those that show on both dark and light.
pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dim();
pub const SELECTED: Style = Style::new().reversed();
pub const ACCENT: Style = Style::new().fg(Color::Cyan);
pub const TRANSIENT: Style = Style::new().fg(Color::Magenta);
pub const STATIONARY: Style = Style::new().fg(Color::Green);
pub const ALERT: Style = Style::new().fg(Color::Red).bold();

pub const WORKING: Style = STATIONARY;
pub const WAITING: Style = TRANSIENT;

// What a machine that is not at work looks like, in every view.
pub const BLOCKED: (&str, Style) = ("▒", WAITING);
pub const IDLE: (&str, Style) = ("·", FAINT);
pub const DOWN: (&str, Style) = ("×", ALERT);
pub const SETTING_UP: (&str, Style) = ("░", PLAIN);

pub fn of_regime(is_settled: bool) -> Style {
    if is_settled { STATIONARY } else { TRANSIENT }
}

/// Bars from one eighth of a cell to all of it.
pub const EIGHTHS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Marker {
    #[default]
    Braille,
    Block,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Look {
    pub no_color: bool,
    /// Graphics in ASCII. Names stay as they are.
    pub ascii: bool,
    /// Everything in ASCII, since the terminal would misread UTF-8.
    pub ascii_names: bool,
    pub marker: Marker,
}

impl Look {
    pub fn new(ascii: bool, marker: Marker) -> Self {
        let (no_color, ascii_names) = (
            std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty()),
            !crate::text::has_utf8_locale(),
        );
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
            let Some(first) = cell
                .symbol()
                .chars()
                .next()
                .filter(|_| self.ascii && !cell.symbol().is_ascii())
            else {
                continue;
            };
            let latin = || {
                deunicode::deunicode_char(first)
                    .and_then(|text| text.chars().find(char::is_ascii_graphic))
                    .unwrap_or('?')
            };
            if let Some(plain) = in_ascii(first).or_else(|| self.ascii_names.then(latin)) {
                cell.set_char(plain);
            }
        }
    }
}

fn in_ascii(graphic: char) -> Option<char> {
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
