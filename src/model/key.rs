//! The keys of a node.

use std::fmt;

use super::rule::NodeType;
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// In the order in which they are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Type,
    Time,
    First,
    Machines,
    Q,
    Lane,
    Of,
    Pause,
    After,
    Buffer,
    Stock,
    Wip,
    Mtbf,
    Mttr,
    Pace,
    Note,
}

impl Key {
    pub const NAMES: [&str; 16] = [
        "type", "time", "first", "machines", "q", "lane", "of", "pause", "after", "buffer",
        "stock", "wip", "mtbf", "mttr", "pace", "note",
    ];
    pub const ALL: [Self; 16] = {
        use Key::*;
        [
            Type, Time, First, Machines, Q, Lane, Of, Pause, After, Buffer, Stock, Wip, Mtbf, Mttr,
            Pace, Note,
        ]
    };

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim();
        Self::ALL
            .into_iter()
            .find(|key| key.name().eq_ignore_ascii_case(text))
    }

    pub fn parse(text: &str) -> Result<Self> {
        Self::named(text).ok_or_else(|| {
            let otherwise = format!("the keys are {}", Self::NAMES.join(", "));
            Error::new(
                format!("unknown key {}", quoted(text)),
                suggestion(text, Self::NAMES, &otherwise),
            )
        })
    }

    /// Whether its value may be a map.
    pub fn has_parts(self) -> bool {
        matches!(
            self,
            Self::Time
                | Self::Pause
                | Self::Buffer
                | Self::Stock
                | Self::Wip
                | Self::Mttr
                | Self::Pace
        )
    }

    /// The value that it has when it is left out, if that can be written.
    pub fn implied(self) -> Option<&'static str> {
        match self {
            Self::Machines => Some("1"),
            Self::Of => Some("2"),
            Self::Stock => Some("0"),
            _ => None,
        }
    }

    pub fn suits(self, node_type: NodeType) -> bool {
        match self {
            Self::Time => matches!(node_type, NodeType::Op | NodeType::Delay),
            Self::First | Self::Machines | Self::Pause | Self::Wip | Self::Mtbf | Self::Mttr => {
                node_type == NodeType::Op
            }
            Self::Q => matches!(node_type, NodeType::Mul | NodeType::Div),
            Self::Lane | Self::Of => node_type == NodeType::Get,
            Self::Type | Self::After | Self::Buffer | Self::Stock | Self::Pace | Self::Note => true,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.name())
    }
}
