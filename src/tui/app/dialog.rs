//! What can be open over the main screen.

use super::filter::Filter;
use super::form::Form;
use super::picker::Picker;
use super::question::Question;
use super::text_box::TextBox;
use crate::design::Target;
use crate::formats::Role;
use crate::model::{Key, NodeId, NodeType, Spot};
use crate::tui::store::changes::Impacts;

pub enum Mode {
    /// Nothing is open.
    Normal,
    Help {
        /// The pages go round; how many there are depends on the window.
        page: usize,
        /// The word that is searched for, once the user has pressed `/`.
        search: Option<TextBox>,
    },
    /// The list of all commands.
    Palette(Filter),
    /// The open models, and the files of a folder.
    Models(Picker),
    Changes(ChangeList),
    /// The list of the best next changes.
    Advice {
        selected: usize,
    },
    /// A table's columns, each with the role that it is to have.
    Columns {
        selected: usize,
        roles: Vec<Option<Role>>,
    },
    /// The tasks are being grouped into stations.
    Grouping(Target),
    Prompt(Prompt),
    Edit(Form),
    Ask(Question),
}

impl Mode {
    /// Whether input may act on the main screen, because nothing is open or only a question that lets keys pass.
    pub fn leaves_main_screen_usable(&self) -> bool {
        match self {
            Self::Normal => true,
            Self::Ask(question) => question.lets_keys_pass(),
            _ => false,
        }
    }

    /// A prompt that holds `offer` until the user types something else.
    pub fn prompt(purpose: Purpose, offer: String) -> Self {
        Self::Prompt(Prompt {
            purpose,
            text: TextBox::offering(offer),
        })
    }
}

/// The list of unsaved changes.
#[derive(Default)]
pub struct ChangeList {
    pub selected: usize,
    /// The ticket of the version of the model whose changes are being weighed.
    pub ticket: Option<u64>,
    /// What each change did, once that is known.
    pub impacts: Option<Impacts>,
}

/// One line to type in the footer.
pub struct Prompt {
    pub purpose: Purpose,
    pub text: TextBox,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    GoTo,
    Find {
        /// The selection before the search, to which Esc returns.
        from: NodeId,
    },
    SaveAs,
    /// Holds an index into [`ADDITIONS`].
    Insert(usize),
    Stations {
        /// Whether a number of stations is typed, instead of a takt.
        by_count: bool,
    },
}

/// One way to add a node. The user types a name, and then the value of `key`.
pub struct Addition {
    /// The words between "Add" and the name of the selected node.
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
