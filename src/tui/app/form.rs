//! The form in which a node's keys are typed.

use super::text_box::TextBox;
use crate::model::{Key, Model, NodeId, NodeType};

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
