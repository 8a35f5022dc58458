//! What can be open over the main screen.

use crossterm::event::{Event, KeyCode, KeyEvent};
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::keys::Stroke;
use crate::design::Target;
use crate::formats::Role;
use crate::model::{Key, Model, NodeId, NodeType, Spot};
use crate::tui::store::disk::Saving;

pub enum Mode {
    Normal,
    /// The pages go round; how many there are depends on the window.
    Help {
        page: usize,
    },
    Models {
        selected: usize,
    },
    Advice {
        selected: usize,
    },
    /// A table's columns, each with the role that it is to have.
    Columns {
        selected: usize,
        roles: Vec<Option<Role>>,
    },
    /// Waiting for the tasks to be grouped.
    Grouping(Target),
    Prompt(Prompt),
    Edit(Form),
    Ask(Question),
}

pub enum Question {
    Quit,
    Reload,
    Recover,
    Replace(Saving),
    /// Whether to start a model where a file is missing.
    Create,
}

pub struct Prompt {
    pub purpose: Purpose,
    pub text: TextBox,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    GoTo,
    Find {
        from: NodeId,
    },
    SaveAs,
    /// By its position among the [`ADDITIONS`].
    Insert(usize),
    Stations {
        by_count: bool,
    },
}

/// One way to add a node: a name is typed, and then the value of `key`.
pub struct Addition {
    pub what: &'static str,
    pub spot: Spot,
    pub node_type: NodeType,
    pub key: Key,
    pub example: &'static str,
}

pub const ADDITIONS: [Addition; 6] = [
    Addition {
        what: "a station after",
        spot: Spot::After,
        node_type: NodeType::Op,
        key: Key::Time,
        example: "paint 4",
    },
    Addition {
        what: "a branch beside",
        spot: Spot::Beside,
        node_type: NodeType::Op,
        key: Key::Time,
        example: "trim 4",
    },
    Addition {
        what: "a feeder into",
        spot: Spot::Feeding,
        node_type: NodeType::Op,
        key: Key::Time,
        example: "lids 4",
    },
    Addition {
        what: "a belt after",
        spot: Spot::After,
        node_type: NodeType::Delay,
        key: Key::Time,
        example: "cool 30",
    },
    Addition {
        what: "a batch (div) after",
        spot: Spot::After,
        node_type: NodeType::Div,
        key: Key::Q,
        example: "tray 6",
    },
    Addition {
        what: "a split (mul) after",
        spot: Spot::After,
        node_type: NodeType::Mul,
        key: Key::Q,
        example: "unpack 6",
    },
];

/// A line of typed text.
pub struct TextBox {
    pub input: Input,
    /// Whether it still holds what was offered, which typing replaces.
    pub is_offer: bool,
}

impl TextBox {
    pub fn type_key(&mut self, key: KeyEvent) {
        let is_typing = matches!(
            Stroke::from(key),
            Stroke::Key(KeyCode::Char(_) | KeyCode::Backspace | KeyCode::Delete)
        );
        if std::mem::take(&mut self.is_offer) && is_typing {
            self.input.reset();
        }
        self.input.handle_event(&Event::Key(key));
    }

    pub fn offering(text: String) -> Self {
        Self {
            is_offer: !text.is_empty(),
            input: Input::new(text),
        }
    }
}

/// What a line of the form is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Key(Key),
    /// The `sd` of the time, which makes a fixed time vary.
    Spread,
    Name,
}

impl Item {
    /// The commonest first. Going up from the first reaches the name.
    pub const ALL: [Self; 18] = {
        use {Item::Key as K, Key::*};
        [
            K(Time),
            K(First),
            K(Machines),
            K(Q),
            K(Lane),
            K(Of),
            K(Buffer),
            K(Stock),
            Self::Spread,
            K(Pause),
            K(Wip),
            K(Mtbf),
            K(Mttr),
            K(Pace),
            K(Note),
            K(Type),
            K(After),
            Self::Name,
        ]
    };

    pub fn label(self) -> &'static str {
        match self {
            Self::Key(key) => key.name(),
            Self::Spread => "sd",
            Self::Name => "name",
        }
    }
}

pub struct FormLine {
    pub item: Item,
    pub text: TextBox,
    pub offered: String,
}

/// All that can be said about one node.
pub struct Form {
    pub node: NodeId,
    pub lines: Vec<FormLine>,
    /// The last valid type that was typed. It decides which lines are shown.
    pub node_type: NodeType,
    pub active: usize,
}

impl Form {
    pub fn shown(&self) -> Vec<usize> {
        let suits = |line: &FormLine| match line.item {
            Item::Key(key) => key.suits(self.node_type),
            Item::Spread => Key::Time.suits(self.node_type),
            Item::Name => true,
        };
        (0..self.lines.len())
            .filter(|&at| suits(&self.lines[at]))
            .collect()
    }

    /// The rest of the one name or type that is being typed.
    pub fn completion(&self, model: &Model) -> Option<String> {
        let line = &self.lines[self.active];
        let typed = line
            .text
            .input
            .value()
            .rsplit([',', '['])
            .next()?
            .trim_start();
        let mut words: Box<dyn Iterator<Item = &str>> = match line.item {
            _ if typed.is_empty() || line.text.is_offer => return None,
            Item::Key(Key::After) if model.named(typed).is_none() => {
                Box::new(model.nodes().map(|node| model.name(node)))
            }
            Item::Key(Key::Type) => {
                Box::new(NodeType::ALL.into_iter().map(|it| -> &str { it.name() }))
            }
            _ => return None,
        };
        words
            .find_map(|word| word.strip_prefix(typed))
            .filter(|rest| !rest.is_empty())
            .map(str::to_owned)
    }
}
