//! The one table of keys. Dispatch, the footer and the help all read it.

use crossterm::event::KeyCode::{self, BackTab, Char, Down, End, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up};
use crossterm::event::{KeyEvent, KeyModifiers};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Step,
    Back,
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
    Edit,
    Undo,
    Redo,
    Linearized,
    Method,
    View,
    NextPane,
    PreviousPane,
    Zoom,
    Models,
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
use Stroke::{Ctrl, Key};

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    Binding { label: "Space", help: "play or pause", hint: Some(("space", "play", 1)), strokes: &[(Key(Char(' ')), A::Play)] },
    Binding { label: "n → / p ←", help: "one cycle forward / back", hint: Some(("n/p", "step", 1)),
        strokes: &[(Key(Char('n')), A::Step), (Key(Right), A::Step), (Key(Char('p')), A::Back), (Key(Left), A::Back)] },
    Binding { label: "< / >", help: "play slower / faster", hint: None, strokes: &[(Key(Char('<')), A::Slower), (Key(Char('>')), A::Faster)] },
    Binding { label: "s", help: "jump to where it settles", hint: Some(("s", "settle", 3)), strokes: &[(Key(Char('s')), A::Settle)] },
    Binding { label: "g", help: "go to a typed cycle", hint: None, strokes: &[(Key(Char('g')), A::GoTo)] },
    Binding { label: "r", help: "back to cycle 0", hint: None, strokes: &[(Key(Char('r')), A::Reset)] },
    Binding { label: "f", help: "step by the selected node", hint: None, strokes: &[(Key(Char('f')), A::Follow)] },
    Binding { label: "↑ k / ↓ j", help: "select a node", hint: Some(("j/k", "node", 2)),
        strokes: &[(Key(Up), A::Select(-1)), (Key(Char('k')), A::Select(-1)), (Key(Down), A::Select(1)), (Key(Char('j')), A::Select(1))] },
    Binding { label: "PgUp / PgDn", help: "ten nodes up / down", hint: None, strokes: &[(Key(PageUp), A::Select(-PAGE)), (Key(PageDown), A::Select(PAGE))] },
    Binding { label: "Home / End", help: "first / last node", hint: None, strokes: &[(Key(Home), A::Select(isize::MIN)), (Key(End), A::Select(isize::MAX))] },
    Binding { label: "/", help: "find a node by name", hint: None, strokes: &[(Key(Char('/')), A::Find)] },
    Binding { label: "+ = / -", help: "more / less time (or q)", hint: Some(("+/-", "time", 2)),
        strokes: &[(Key(Char('+')), A::Time(Direction::Up)), (Key(Char('=')), A::Time(Direction::Up)), (Key(Char('-')), A::Time(Direction::Down))] },
    Binding { label: "] / [", help: "more / less set-up (first)", hint: None,
        strokes: &[(Key(Char(']')), A::First(Direction::Up)), (Key(Char('[')), A::First(Direction::Down))] },
    Binding { label: "a / x", help: "add / remove a machine", hint: Some(("a/x", "machines", 7)),
        strokes: &[(Key(Char('a')), A::Machines(Direction::Up)), (Key(Char('x')), A::Machines(Direction::Down))] },
    Binding { label: "e", help: "type exact values", hint: Some(("e", "edit", 6)), strokes: &[(Key(Char('e')), A::Edit)] },
    Binding { label: "u / Ctrl-R", help: "undo / redo", hint: Some(("u", "undo", 8)), strokes: &[(Key(Char('u')), A::Undo), (Ctrl('r'), A::Redo)] },
    Binding { label: "l", help: "run the linearized line", hint: Some(("l", "linear", 4)), strokes: &[(Key(Char('l')), A::Linearized)] },
    Binding { label: "m", help: "next linearization method", hint: Some(("m", "method", 5)), strokes: &[(Key(Char('m')), A::Method)] },
    Binding { label: "v", help: "next chart view", hint: Some(("v", "view", 4)), strokes: &[(Key(Char('v')), A::View)] },
    Binding { label: "Tab", help: "next pane", hint: None, strokes: &[(Key(Tab), A::NextPane), (Key(BackTab), A::PreviousPane)] },
    Binding { label: "z", help: "zoom the pane", hint: Some(("z", "zoom", 9)), strokes: &[(Key(Char('z')), A::Zoom)] },
    Binding { label: "o", help: "list the open models", hint: Some(("o", "models", 5)), strokes: &[(Key(Char('o')), A::Models)] },
    Binding { label: "w / W", help: "save / save as", hint: Some(("w", "save", 9)), strokes: &[(Key(Char('w')), A::Save), (Key(Char('W')), A::SaveAs)] },
    Binding { label: "?", help: "this help", hint: Some(("?", "help", 0)), strokes: &[(Key(Char('?')), A::Help)] },
    Binding { label: "Esc", help: "close", hint: None, strokes: &[(Key(Esc), A::Close)] },
    Binding { label: "Ctrl-L", help: "redraw the screen", hint: None, strokes: &[(Ctrl('l'), A::Redraw)] },
    Binding { label: "Ctrl-Z", help: "suspend", hint: None, strokes: &[(Ctrl('z'), A::Suspend)] },
    Binding { label: "q, Ctrl-C", help: "quit", hint: Some(("q", "quit", 0)), strokes: &[(Key(Char('q')), A::Quit), (Ctrl('c'), A::Interrupt)] },
];

/// What the same physical key gives in the Latin layout.
fn latin(c: char) -> char {
    const RUSSIAN: &str = "йцукенгшщзхъфывапролджэячсмитьЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ.,";
    const LATIN: &str = "qwertyuiop[]asdfghjkl;'zxcvbnmQWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>/?";
    RUSSIAN.chars().zip(LATIN.chars()).find(|&(russian, _)| russian == c).map_or(c, |(_, latin)| latin)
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
        let manual = include_str!("../../docs/dashboard.md");
        for binding in BINDINGS {
            assert!(manual.contains(&format!("| `{}` | {}", binding.label, binding.help)), "{}", binding.label);
        }
    }
}
