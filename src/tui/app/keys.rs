//! The one table of keys. Dispatch, the footer and the help all read it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::view::View;

/// More or less of a value; forward or back in a sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Direction {
    /// In a list on the screen the next row lies below, where `Up` would mislead.
    pub const NEXT: Self = Self::Up;
    pub const PREVIOUS: Self = Self::Down;

    /// The choice after `current`, or the one before it. The ends of the list join.
    pub fn neighbour<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        let index = choices.iter().position(|&choice| choice == current);
        let distance = match self {
            Self::Up => 1,
            Self::Down => choices.len() - 1,
        };
        choices[(index.unwrap_or(0) + distance) % choices.len()]
    }
}

/// What a key does on the main screen. [`BINDINGS`] says each of them in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Step,
    Back,
    /// Moves through the cycles, or along a chart that has points.
    Along(Direction),
    Event(Direction),
    Play,
    Slower,
    Faster,
    Settle,
    GoTo,
    Reset,
    Follow,
    /// Moves the selection down by this many rows.
    Select(isize),
    Find,
    Time(Direction),
    First(Direction),
    Machines(Direction),
    Buffer(Direction),
    Edit,
    Insert,
    Remove,
    Advise,
    Take,
    NextKey,
    Stations,
    Columns,
    Undo,
    Redo,
    Linearized,
    Method,
    Chance,
    AnotherRun,
    NextView,
    Show(View),
    Pane(Direction),
    Zoom,
    Models,
    New,
    Save,
    SaveAs,
    Help,
    Close,
    Quit,
    Interrupt,
    Suspend,
    Redraw,
}

/// A key as the table names it: by its place on a Latin keyboard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stroke {
    Key(KeyCode),
    Ctrl(char),
}

/// One row of the help.
pub struct Binding {
    /// The keys as the help shows them.
    pub label: &'static str,
    pub help: &'static str,
    pub hint: Option<Hint>,
    pub strokes: &'static [(Stroke, Action)],
}

/// The short form of a binding, for the footer.
#[derive(Debug, Clone, Copy)]
pub struct Hint {
    pub keys: &'static str,
    pub word: &'static str,
    /// In a narrow footer, the hints with the highest rank are left out first.
    pub rank: u8,
}

impl Binding {
    const fn new(
        label: &'static str,
        help: &'static str,
        strokes: &'static [(Stroke, Action)],
    ) -> Self {
        Self {
            label,
            help,
            hint: None,
            strokes,
        }
    }

    const fn in_footer(mut self, keys: &'static str, word: &'static str, rank: u8) -> Self {
        self.hint = Some(Hint { keys, word, rank });
        self
    }
}

/// How many rows the page keys move.
const PAGE: isize = 10;

const fn key(character: char) -> Stroke {
    Stroke::Key(KeyCode::Char(character))
}

pub const BINDINGS: &[Binding] = &[
    Binding::new("Space", "play or pause", &[(key(' '), Action::Play)])
        .in_footer("space", "play", 1),
    Binding::new(
        "n / p",
        "one cycle forward / back",
        &[(key('n'), Action::Step), (key('p'), Action::Back)],
    )
    .in_footer("n/p", "step", 1),
    Binding::new(
        "→ / ←",
        "the same, or along a plot",
        &[
            (Stroke::Key(KeyCode::Right), Action::Along(Direction::Up)),
            (Stroke::Key(KeyCode::Left), Action::Along(Direction::Down)),
        ],
    ),
    Binding::new(
        ". / ,",
        "next / previous event",
        &[
            (key('.'), Action::Event(Direction::Up)),
            (key(','), Action::Event(Direction::Down)),
        ],
    )
    .in_footer("./,", "event", 9),
    Binding::new(
        "< / >",
        "play slower / faster",
        &[(key('<'), Action::Slower), (key('>'), Action::Faster)],
    ),
    Binding::new(
        "s",
        "jump to where it settles",
        &[(key('s'), Action::Settle)],
    )
    .in_footer("s", "settle", 6),
    Binding::new("g", "go to a typed cycle", &[(key('g'), Action::GoTo)]),
    Binding::new("r", "back to cycle 0", &[(key('r'), Action::Reset)]),
    Binding::new(
        "f",
        "step by the selected node",
        &[(key('f'), Action::Follow)],
    ),
    Binding::new(
        "↑ k / ↓ j",
        "select a node",
        &[
            (Stroke::Key(KeyCode::Up), Action::Select(-1)),
            (key('k'), Action::Select(-1)),
            (Stroke::Key(KeyCode::Down), Action::Select(1)),
            (key('j'), Action::Select(1)),
        ],
    )
    .in_footer("j/k", "node", 4),
    Binding::new(
        "PgUp / PgDn",
        "ten nodes up / down",
        &[
            (Stroke::Key(KeyCode::PageUp), Action::Select(-PAGE)),
            (Stroke::Key(KeyCode::PageDown), Action::Select(PAGE)),
        ],
    ),
    Binding::new(
        "Home / End",
        "first / last node",
        &[
            (Stroke::Key(KeyCode::Home), Action::Select(isize::MIN)),
            (Stroke::Key(KeyCode::End), Action::Select(isize::MAX)),
        ],
    ),
    Binding::new("/", "find a node by name", &[(key('/'), Action::Find)]),
    Binding::new(
        "+ = / -",
        "more / less time (or q)",
        &[
            (key('+'), Action::Time(Direction::Up)),
            (key('='), Action::Time(Direction::Up)),
            (key('-'), Action::Time(Direction::Down)),
        ],
    )
    .in_footer("+/-", "time", 2),
    Binding::new(
        "] / [",
        "more / less set-up",
        &[
            (key(']'), Action::First(Direction::Up)),
            (key('['), Action::First(Direction::Down)),
        ],
    ),
    Binding::new(
        "a / x",
        "add / remove a machine",
        &[
            (key('a'), Action::Machines(Direction::Up)),
            (key('x'), Action::Machines(Direction::Down)),
        ],
    )
    .in_footer("a/x", "machines", 8),
    Binding::new(
        "b / B",
        "more / less buffer",
        &[
            (key('b'), Action::Buffer(Direction::Up)),
            (key('B'), Action::Buffer(Direction::Down)),
        ],
    )
    .in_footer("b/B", "buffer", 5),
    Binding::new("e", "edit any value in a form", &[(key('e'), Action::Edit)])
        .in_footer("e", "edit", 3),
    Binding::new("i", "insert a node", &[(key('i'), Action::Insert)]).in_footer("i", "add", 3),
    Binding::new(
        "d, Delete",
        "remove the node",
        &[
            (key('d'), Action::Remove),
            (Stroke::Key(KeyCode::Delete), Action::Remove),
        ],
    )
    .in_footer("d", "remove", 9),
    Binding::new("!", "advice: what to change", &[(key('!'), Action::Advise)])
        .in_footer("!", "advice", 3),
    Binding::new(
        "u / Ctrl-R",
        "undo / redo",
        &[(key('u'), Action::Undo), (Stroke::Ctrl('r'), Action::Redo)],
    )
    .in_footer("u", "undo", 7),
    Binding::new("~", "exact or random times", &[(key('~'), Action::Chance)])
        .in_footer("~", "random", 5),
    Binding::new("R", "another random run", &[(key('R'), Action::AnotherRun)]),
    Binding::new(
        "l",
        "run the linearized line",
        &[(key('l'), Action::Linearized)],
    )
    .in_footer("l", "linear", 5),
    Binding::new(
        "m",
        "next linearization method",
        &[(key('m'), Action::Method)],
    )
    .in_footer("m", "method", 10),
    Binding::new(
        "1 to 9, 0",
        "pick a view",
        &[
            (key('1'), Action::Show(View::Interval)),
            (key('2'), Action::Show(View::Phase)),
            (key('3'), Action::Show(View::Cycles)),
            (key('4'), Action::Show(View::Gantt)),
            (key('5'), Action::Show(View::Shares)),
            (key('6'), Action::Show(View::Queue)),
            (key('7'), Action::Show(View::Flow)),
            (key('8'), Action::Show(View::WhatIf)),
            (key('9'), Action::Show(View::Buffers)),
            (key('0'), Action::Show(View::Floor)),
        ],
    ),
    Binding::new("v", "next view", &[(key('v'), Action::NextView)]),
    Binding::new("c", "what if: the next key", &[(key('c'), Action::NextKey)]),
    Binding::new(
        "Enter",
        "take the chart's point",
        &[(Stroke::Key(KeyCode::Enter), Action::Take)],
    ),
    Binding::new(
        "Tab",
        "next pane",
        &[
            (Stroke::Key(KeyCode::Tab), Action::Pane(Direction::Up)),
            (Stroke::Key(KeyCode::BackTab), Action::Pane(Direction::Down)),
        ],
    ),
    Binding::new("z", "zoom the pane", &[(key('z'), Action::Zoom)]).in_footer("z", "zoom", 10),
    Binding::new("o", "list the open models", &[(key('o'), Action::Models)])
        .in_footer("o", "models", 7),
    Binding::new("N", "start a new model", &[(key('N'), Action::New)]).in_footer("N", "new", 8),
    Binding::new(
        "S",
        "group tasks into stations",
        &[(key('S'), Action::Stations)],
    ),
    Binding::new(
        "C",
        "the roles of the columns",
        &[(key('C'), Action::Columns)],
    ),
    Binding::new(
        "w / W",
        "save / save as",
        &[(key('w'), Action::Save), (key('W'), Action::SaveAs)],
    )
    .in_footer("w", "save", 7),
    Binding::new("?", "this help", &[(key('?'), Action::Help)]).in_footer("?", "help", 0),
    Binding::new(
        "Esc",
        "close",
        &[(Stroke::Key(KeyCode::Esc), Action::Close)],
    ),
    Binding::new(
        "Ctrl-L",
        "redraw the screen",
        &[(Stroke::Ctrl('l'), Action::Redraw)],
    ),
    Binding::new("Ctrl-Z", "suspend", &[(Stroke::Ctrl('z'), Action::Suspend)]),
    Binding::new(
        "q, Ctrl-C",
        "quit",
        &[
            (key('q'), Action::Quit),
            (Stroke::Ctrl('c'), Action::Interrupt),
        ],
    )
    .in_footer("q", "quit", 0),
];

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

    pub fn action(self) -> Option<Action> {
        let mut bound = BINDINGS.iter().flat_map(|binding| binding.strokes);
        let (_, action) = bound.find(|(stroke, _)| *stroke == self)?;
        Some(*action)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        let mut seen = HashSet::new();
        for (stroke, _) in BINDINGS.iter().flat_map(|binding| binding.strokes) {
            assert!(seen.insert(stroke), "{stroke:?}");
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../docs/dashboard.md");
        for binding in BINDINGS {
            let row = format!("| `{}` | {}", binding.label, binding.help);
            assert!(manual.contains(&row), "the manual lacks: {row}");
        }
    }
}
