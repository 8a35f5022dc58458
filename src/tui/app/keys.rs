//! The one table of keys. Dispatch, the footer and the help all read it.

use crossterm::event::KeyCode::{
    self, BackTab, Char, Delete, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab,
    Up,
};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::view::View;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Step,
    Back,
    /// Through the cycles, or along a chart that has points.
    Along(Direction),
    Event(Direction),
    Play,
    Slower,
    Faster,
    Settle,
    GoTo,
    Reset,
    Follow,
    /// By this many rows.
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stroke {
    Key(KeyCode),
    Ctrl(char),
}

pub struct Binding {
    /// The keys as the help shows them.
    pub label: &'static str,
    pub help: &'static str,
    /// The footer's keys and word, and how soon it gets a place there: 0 first.
    pub hint: Option<(&'static str, &'static str, u8)>,
    pub strokes: &'static [(Stroke, Action)],
}

const PAGE: isize = 10;

use Action as A;
use Direction::{Down as Less, Up as More};
use Stroke::{Ctrl, Key};

const fn key(c: char) -> Stroke {
    Key(Char(c))
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    Binding { label: "Space", help: "play or pause", hint: Some(("space", "play", 1)), strokes: &[(key(' '), A::Play)] },
    Binding { label: "n / p", help: "one cycle forward / back", hint: Some(("n/p", "step", 1)), strokes: &[(key('n'), A::Step), (key('p'), A::Back)] },
    Binding { label: "→ / ←", help: "the same, or along a plot", hint: None, strokes: &[(Key(Right), A::Along(More)), (Key(Left), A::Along(Less))] },
    Binding { label: ". / ,", help: "next / previous event", hint: Some(("./,", "event", 9)), strokes: &[(key('.'), A::Event(More)), (key(','), A::Event(Less))] },
    Binding { label: "< / >", help: "play slower / faster", hint: None, strokes: &[(key('<'), A::Slower), (key('>'), A::Faster)] },
    Binding { label: "s", help: "jump to where it settles", hint: Some(("s", "settle", 6)), strokes: &[(key('s'), A::Settle)] },
    Binding { label: "g", help: "go to a typed cycle", hint: None, strokes: &[(key('g'), A::GoTo)] },
    Binding { label: "r", help: "back to cycle 0", hint: None, strokes: &[(key('r'), A::Reset)] },
    Binding { label: "f", help: "step by the selected node", hint: None, strokes: &[(key('f'), A::Follow)] },
    Binding { label: "↑ k / ↓ j", help: "select a node", hint: Some(("j/k", "node", 4)),
        strokes: &[(Key(Up), A::Select(-1)), (key('k'), A::Select(-1)), (Key(Down), A::Select(1)), (key('j'), A::Select(1))] },
    Binding { label: "PgUp / PgDn", help: "ten nodes up / down", hint: None, strokes: &[(Key(PageUp), A::Select(-PAGE)), (Key(PageDown), A::Select(PAGE))] },
    Binding { label: "Home / End", help: "first / last node", hint: None, strokes: &[(Key(Home), A::Select(isize::MIN)), (Key(End), A::Select(isize::MAX))] },
    Binding { label: "/", help: "find a node by name", hint: None, strokes: &[(key('/'), A::Find)] },
    Binding { label: "+ = / -", help: "more / less time (or q)", hint: Some(("+/-", "time", 2)),
        strokes: &[(key('+'), A::Time(More)), (key('='), A::Time(More)), (key('-'), A::Time(Less))] },
    Binding { label: "] / [", help: "more / less set-up", hint: None, strokes: &[(key(']'), A::First(More)), (key('['), A::First(Less))] },
    Binding { label: "a / x", help: "add / remove a machine", hint: Some(("a/x", "machines", 8)), strokes: &[(key('a'), A::Machines(More)), (key('x'), A::Machines(Less))] },
    Binding { label: "b / B", help: "more / less buffer", hint: Some(("b/B", "buffer", 5)), strokes: &[(key('b'), A::Buffer(More)), (key('B'), A::Buffer(Less))] },
    Binding { label: "e", help: "edit any key, or the name", hint: Some(("e", "edit", 3)), strokes: &[(key('e'), A::Edit)] },
    Binding { label: "i", help: "insert a node", hint: Some(("i", "add", 3)), strokes: &[(key('i'), A::Insert)] },
    Binding { label: "d, Delete", help: "remove the node", hint: Some(("d", "remove", 9)), strokes: &[(key('d'), A::Remove), (Key(Delete), A::Remove)] },
    Binding { label: "!", help: "advice: what to change", hint: Some(("!", "advice", 3)), strokes: &[(key('!'), A::Advise)] },
    Binding { label: "u / Ctrl-R", help: "undo / redo", hint: Some(("u", "undo", 7)), strokes: &[(key('u'), A::Undo), (Ctrl('r'), A::Redo)] },
    Binding { label: "~", help: "exact or random times", hint: Some(("~", "random", 5)), strokes: &[(key('~'), A::Chance)] },
    Binding { label: "R", help: "another random run", hint: None, strokes: &[(key('R'), A::AnotherRun)] },
    Binding { label: "l", help: "run the linearized line", hint: Some(("l", "linear", 5)), strokes: &[(key('l'), A::Linearized)] },
    Binding { label: "m", help: "next linearization method", hint: Some(("m", "method", 10)), strokes: &[(key('m'), A::Method)] },
    Binding { label: "1 to 9, 0", help: "pick a view", hint: None, strokes: &[
        (key('1'), A::Show(View::Interval)), (key('2'), A::Show(View::Phase)), (key('3'), A::Show(View::Cycles)), (key('4'), A::Show(View::Gantt)),
        (key('5'), A::Show(View::Shares)), (key('6'), A::Show(View::Queue)), (key('7'), A::Show(View::Flow)), (key('8'), A::Show(View::WhatIf)),
        (key('9'), A::Show(View::Buffers)), (key('0'), A::Show(View::Floor))] },
    Binding { label: "v", help: "next view", hint: None, strokes: &[(key('v'), A::NextView)] },
    Binding { label: "c", help: "what if: the next key", hint: None, strokes: &[(key('c'), A::NextKey)] },
    Binding { label: "Enter", help: "take the chart's point", hint: None, strokes: &[(Key(Enter), A::Take)] },
    Binding { label: "Tab", help: "next pane", hint: None, strokes: &[(Key(Tab), A::Pane(More)), (Key(BackTab), A::Pane(Less))] },
    Binding { label: "z", help: "zoom the pane", hint: Some(("z", "zoom", 10)), strokes: &[(key('z'), A::Zoom)] },
    Binding { label: "o", help: "list the open models", hint: Some(("o", "models", 7)), strokes: &[(key('o'), A::Models)] },
    Binding { label: "N", help: "start a new model", hint: Some(("N", "new", 8)), strokes: &[(key('N'), A::New)] },
    Binding { label: "S", help: "group tasks into stations", hint: None, strokes: &[(key('S'), A::Stations)] },
    Binding { label: "C", help: "the roles of the columns", hint: None, strokes: &[(key('C'), A::Columns)] },
    Binding { label: "w / W", help: "save / save as", hint: Some(("w", "save", 7)), strokes: &[(key('w'), A::Save), (key('W'), A::SaveAs)] },
    Binding { label: "?", help: "this help", hint: Some(("?", "help", 0)), strokes: &[(key('?'), A::Help)] },
    Binding { label: "Esc", help: "close", hint: None, strokes: &[(Key(Esc), A::Close)] },
    Binding { label: "Ctrl-L", help: "redraw the screen", hint: None, strokes: &[(Ctrl('l'), A::Redraw)] },
    Binding { label: "Ctrl-Z", help: "suspend", hint: None, strokes: &[(Ctrl('z'), A::Suspend)] },
    Binding { label: "q, Ctrl-C", help: "quit", hint: Some(("q", "quit", 0)), strokes: &[(key('q'), A::Quit), (Ctrl('c'), A::Interrupt)] },
];

/// Over a slow link, Esc and the next key arrive together and look like Alt.
pub fn follows_escape(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::ALT)
}

/// `None` where the key is no letter, and so does not tell.
pub fn is_russian(key: KeyEvent) -> Option<bool> {
    key.code
        .as_char()
        .filter(|c| c.is_alphabetic())
        .map(|c| latin(c) != c)
}

/// What the same physical key gives in the Latin layout.
fn latin(c: char) -> char {
    const RUSSIAN: &str = "йцукенгшщзхъфывапролджэячсмитьЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮбюЁ";
    const LATIN: &str = "qwertyuiop[]asdfghjkl;'zxcvbnmQWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>,.~";
    RUSSIAN
        .chars()
        .zip(LATIN.chars())
        .find(|&(russian, _)| russian == c)
        .map_or(c, |(_, latin)| latin)
}

impl From<KeyEvent> for Stroke {
    fn from(key: KeyEvent) -> Self {
        match key.code {
            Char(c) if key.modifiers.contains(KeyModifiers::CONTROL) => Ctrl(latin(c)),
            Char(c) => Key(Char(latin(c))),
            code => Key(code),
        }
    }
}

impl Stroke {
    /// A Russian keyboard has the full stop and the comma where a Latin one has `/` and `?`.
    pub fn on_layout(event: KeyEvent, is_russian: bool) -> Self {
        match event.code {
            Char('.') if is_russian => key('/'),
            Char(',') if is_russian => key('?'),
            _ => event.into(),
        }
    }

    pub fn action(self) -> Option<Action> {
        BINDINGS
            .iter()
            .flat_map(|binding| binding.strokes)
            .find(|(stroke, _)| *stroke == self)
            .map(|&(_, action)| action)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        let mut seen = std::collections::HashSet::new();
        for (stroke, _) in BINDINGS.iter().flat_map(|binding| binding.strokes) {
            assert!(seen.insert(stroke), "{stroke:?}");
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../docs/dashboard.md");
        for binding in BINDINGS {
            assert!(
                manual.contains(&format!("| `{}` | {}", binding.label, binding.help)),
                "{}",
                binding.label
            );
        }
    }
}
