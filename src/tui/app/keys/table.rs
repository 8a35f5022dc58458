//! The table of keys, in the groups and the order in which the help shows them.

use crossterm::event::KeyCode;

use super::action::{Action, Direction};
use super::stroke::{Stroke, key};
use crate::tui::app::view::View;

/// Keys that belong together, under a heading of the help.
pub struct Group {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

/// One row of the help. It may stand for several commands, such as a step forward and a step back.
pub struct Binding {
    /// The keys as the help shows them.
    pub label: &'static str,
    pub help: &'static str,
    pub hint: Option<Hint>,
    pub commands: &'static [Command],
}

/// One row of the palette.
pub struct Command {
    pub name: &'static str,
    pub action: Action,
    /// The palette shows the first of these. A command with none can be reached only there.
    pub strokes: &'static [Stroke],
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
    const fn new(label: &'static str, help: &'static str, commands: &'static [Command]) -> Self {
        Self {
            label,
            help,
            hint: None,
            commands,
        }
    }

    const fn in_footer(mut self, keys: &'static str, word: &'static str, rank: u8) -> Self {
        self.hint = Some(Hint { keys, word, rank });
        self
    }
}

const fn command(name: &'static str, action: Action, strokes: &'static [Stroke]) -> Command {
    Command {
        name,
        action,
        strokes,
    }
}

/// How many rows the page keys move.
const PAGE: isize = 10;

pub const GROUPS: &[Group] = &[
    Group {
        title: "The most used",
        bindings: MOST_USED,
    },
    Group {
        title: "Moving",
        bindings: MOVING,
    },
    Group {
        title: "Changing the model",
        bindings: CHANGING,
    },
    Group {
        title: "Trying things",
        bindings: TRYING,
    },
    Group {
        title: "The screen",
        bindings: SCREEN,
    },
    Group {
        title: "Files and leaving",
        bindings: FILES,
    },
];

const MOST_USED: &[Binding] = &[
    Binding::new(
        "Space",
        "play or pause",
        &[command("play or pause", Action::Play, &[key(' ')])],
    )
    .in_footer("space", "play", 1),
    Binding::new(
        "n / p",
        "one cycle forward / back",
        &[
            command("step one cycle forward", Action::Step, &[key('n')]),
            command("step one cycle back", Action::Back, &[key('p')]),
        ],
    )
    .in_footer("n/p", "step", 1),
    Binding::new(
        "s",
        "jump to where it settles",
        &[command(
            "jump to where it settles",
            Action::Settle,
            &[key('s')],
        )],
    )
    .in_footer("s", "settle", 6),
    Binding::new(
        "↑ k / ↓ j",
        "select a node",
        &[
            command(
                "select the node above",
                Action::Select(-1),
                &[key('k'), Stroke::Key(KeyCode::Up)],
            ),
            command(
                "select the node below",
                Action::Select(1),
                &[key('j'), Stroke::Key(KeyCode::Down)],
            ),
        ],
    )
    .in_footer("j/k", "node", 4),
    Binding::new(
        "+ = / -",
        "more / less time (or q)",
        &[
            command(
                "more time (or q) for the node",
                Action::Time(Direction::Up),
                &[key('+'), key('=')],
            ),
            command(
                "less time (or q) for the node",
                Action::Time(Direction::Down),
                &[key('-')],
            ),
        ],
    )
    .in_footer("+/-", "time", 2),
    Binding::new(
        "e",
        "edit any value in a form",
        &[
            command("edit the node", Action::Edit, &[key('e')]),
            command(
                "edit the model: name, unit, demand, shifts, resources",
                Action::EditModel,
                &[],
            ),
        ],
    )
    .in_footer("e", "edit", 3),
    Binding::new(
        "!",
        "advice: what to change",
        &[command(
            "advice: what to change",
            Action::Advise,
            &[key('!')],
        )],
    )
    .in_footer("!", "advice", 3),
    Binding::new(
        "u / Ctrl-R",
        "undo / redo",
        &[
            command("undo", Action::Undo, &[key('u')]),
            command("redo", Action::Redo, &[Stroke::Ctrl('r')]),
        ],
    )
    .in_footer("u", "undo", 7),
    Binding::new(
        "w / W",
        "save / save as",
        &[
            command("save", Action::Save, &[key('w')]),
            command("save as", Action::SaveAs, &[key('W')]),
        ],
    )
    .in_footer("w", "save", 7),
    Binding::new(
        ": Ctrl-P",
        "find any command",
        &[command(
            "find any command",
            Action::Palette,
            &[key(':'), Stroke::Ctrl('p')],
        )],
    )
    .in_footer(":", "commands", 4),
];

const MOVING: &[Binding] = &[
    Binding::new(
        "→ / ←",
        "step, or go along a plot",
        &[
            command(
                "go right along the plot",
                Action::Along(Direction::Up),
                &[Stroke::Key(KeyCode::Right)],
            ),
            command(
                "go left along the plot",
                Action::Along(Direction::Down),
                &[Stroke::Key(KeyCode::Left)],
            ),
        ],
    ),
    Binding::new(
        ". / ,",
        "next / previous event",
        &[
            command(
                "go to the next event",
                Action::Event(Direction::Up),
                &[key('.')],
            ),
            command(
                "go to the previous event",
                Action::Event(Direction::Down),
                &[key(',')],
            ),
        ],
    )
    .in_footer("./,", "event", 9),
    Binding::new(
        "< / >",
        "play slower / faster",
        &[
            command("play slower", Action::Slower, &[key('<')]),
            command("play faster", Action::Faster, &[key('>')]),
        ],
    ),
    Binding::new(
        "g",
        "go to a typed cycle",
        &[command("go to a typed cycle", Action::GoTo, &[key('g')])],
    ),
    Binding::new(
        "r",
        "back to cycle 0",
        &[command("go back to cycle 0", Action::Reset, &[key('r')])],
    ),
    Binding::new(
        "f",
        "step by the selected node",
        &[command(
            "follow: step by the selected node",
            Action::Follow,
            &[key('f')],
        )],
    ),
    Binding::new(
        "PgUp / PgDn",
        "ten nodes up / down",
        &[
            command(
                "select ten nodes up",
                Action::Select(-PAGE),
                &[Stroke::Key(KeyCode::PageUp)],
            ),
            command(
                "select ten nodes down",
                Action::Select(PAGE),
                &[Stroke::Key(KeyCode::PageDown)],
            ),
        ],
    ),
    Binding::new(
        "Home / End",
        "first / last node",
        &[
            command(
                "select the first node",
                Action::Select(isize::MIN),
                &[Stroke::Key(KeyCode::Home)],
            ),
            command(
                "select the last node",
                Action::Select(isize::MAX),
                &[Stroke::Key(KeyCode::End)],
            ),
        ],
    ),
    Binding::new(
        "/",
        "find a node by name",
        &[command("find a node by name", Action::Find, &[key('/')])],
    ),
];

const CHANGING: &[Binding] = &[
    Binding::new(
        "] / [",
        "more / less set-up",
        &[
            command(
                "more set-up time",
                Action::First(Direction::Up),
                &[key(']')],
            ),
            command(
                "less set-up time",
                Action::First(Direction::Down),
                &[key('[')],
            ),
        ],
    ),
    Binding::new(
        "a / x",
        "add / remove a machine",
        &[
            command(
                "add a machine",
                Action::Machines(Direction::Up),
                &[key('a')],
            ),
            command(
                "remove a machine",
                Action::Machines(Direction::Down),
                &[key('x')],
            ),
        ],
    )
    .in_footer("a/x", "machines", 8),
    Binding::new(
        "b / B",
        "more / less buffer",
        &[
            command(
                "more buffer in front of the node",
                Action::Buffer(Direction::Up),
                &[key('b')],
            ),
            command(
                "less buffer in front of the node",
                Action::Buffer(Direction::Down),
                &[key('B')],
            ),
        ],
    )
    .in_footer("b/B", "buffer", 5),
    Binding::new(
        "i",
        "insert a node",
        &[command("insert a node", Action::Insert, &[key('i')])],
    )
    .in_footer("i", "add", 3),
    Binding::new(
        "d, Delete",
        "remove the node",
        &[command(
            "remove the node",
            Action::Remove,
            &[key('d'), Stroke::Key(KeyCode::Delete)],
        )],
    )
    .in_footer("d", "remove", 9),
    Binding::new(
        "D",
        "list the unsaved changes",
        &[command(
            "list the unsaved changes, and take one back",
            Action::Changes,
            &[key('D')],
        )],
    ),
    Binding::new(
        "S",
        "group tasks into stations",
        &[command(
            "group tasks into stations",
            Action::Stations,
            &[key('S')],
        )],
    ),
];

const TRYING: &[Binding] = &[
    Binding::new(
        "~",
        "exact or random times",
        &[command(
            "switch between exact and random times",
            Action::Chance,
            &[key('~')],
        )],
    )
    .in_footer("~", "random", 5),
    Binding::new(
        "R",
        "another random run",
        &[command(
            "another random run",
            Action::AnotherRun,
            &[key('R')],
        )],
    ),
    Binding::new(
        "l",
        "run the linearized line",
        &[command(
            "run the linearized line, or the original",
            Action::Linearized,
            &[key('l')],
        )],
    )
    .in_footer("l", "linear", 5),
    Binding::new(
        "m",
        "next linearization method",
        &[command(
            "next linearization method",
            Action::Method,
            &[key('m')],
        )],
    )
    .in_footer("m", "method", 10),
    Binding::new(
        "c",
        "what if: the next key",
        &[command(
            "what if: try the next key",
            Action::NextKey,
            &[key('c')],
        )],
    ),
    Binding::new(
        "Enter",
        "take the chart's point",
        &[command(
            "take the chart's point",
            Action::Take,
            &[Stroke::Key(KeyCode::Enter)],
        )],
    ),
];

const SCREEN: &[Binding] = &[
    Binding::new(
        "1 to 9, 0",
        "pick a view",
        &[
            command(
                "view: interval by cycle",
                Action::Show(View::Interval),
                &[key('1')],
            ),
            command(
                "view: phase by cycle",
                Action::Show(View::Phase),
                &[key('2')],
            ),
            command(
                "view: cycle diagram",
                Action::Show(View::Cycles),
                &[key('3')],
            ),
            command("view: Gantt chart", Action::Show(View::Gantt), &[key('4')]),
            command("view: time shares", Action::Show(View::Shares), &[key('5')]),
            command(
                "view: queue over time",
                Action::Show(View::Queue),
                &[key('6')],
            ),
            command(
                "view: cumulative flow",
                Action::Show(View::Flow),
                &[key('7')],
            ),
            command("view: what if", Action::Show(View::WhatIf), &[key('8')]),
            command(
                "view: output against buffers",
                Action::Show(View::Buffers),
                &[key('9')],
            ),
            command("view: floor", Action::Show(View::Floor), &[key('0')]),
        ],
    ),
    Binding::new(
        "v",
        "next view",
        &[command("next view", Action::NextView, &[key('v')])],
    ),
    Binding::new(
        "Tab",
        "next pane",
        &[
            command(
                "next pane",
                Action::Pane(Direction::Up),
                &[Stroke::Key(KeyCode::Tab)],
            ),
            command(
                "previous pane",
                Action::Pane(Direction::Down),
                &[Stroke::Key(KeyCode::BackTab)],
            ),
        ],
    ),
    Binding::new(
        "z",
        "zoom the pane",
        &[command("zoom the pane", Action::Zoom, &[key('z')])],
    )
    .in_footer("z", "zoom", 10),
    Binding::new(
        "Esc",
        "close",
        &[command(
            "close the zoomed pane",
            Action::Close,
            &[Stroke::Key(KeyCode::Esc)],
        )],
    ),
    Binding::new(
        "Ctrl-L",
        "redraw the screen",
        &[command(
            "redraw the screen",
            Action::Redraw,
            &[Stroke::Ctrl('l')],
        )],
    ),
];

const FILES: &[Binding] = &[
    Binding::new(
        "o",
        "open another model",
        &[command(
            "open another model or file",
            Action::Models,
            &[key('o')],
        )],
    )
    .in_footer("o", "open", 7),
    Binding::new(
        "N",
        "start a new model",
        &[command("start a new model", Action::New, &[key('N')])],
    )
    .in_footer("N", "new", 8),
    Binding::new(
        "C",
        "the roles of the columns",
        &[command(
            "correct how a table's columns were read",
            Action::Columns,
            &[key('C')],
        )],
    ),
    Binding::new(
        "?",
        "this help",
        &[command("help, with a glossary", Action::Help, &[key('?')])],
    )
    .in_footer("?", "help", 0),
    Binding::new(
        "Ctrl-Z",
        "suspend",
        &[command("suspend", Action::Suspend, &[Stroke::Ctrl('z')])],
    ),
    Binding::new(
        "q, Ctrl-C",
        "quit",
        &[
            command("quit", Action::Quit, &[key('q')]),
            command(
                "quit, and keep unsaved changes for the next start",
                Action::Interrupt,
                &[Stroke::Ctrl('c')],
            ),
        ],
    )
    .in_footer("q", "quit", 0),
];
