//! The parts of the screen that a user can choose between.

use crate::model::NodeId;

/// What the chart shows. Each has a digit, from 1 to 9 and then 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    Interval,
    Phase,
    Cycles,
    Gantt,
    Shares,
    Queue,
    Flow,
    WhatIf,
    Buffers,
    Floor,
}

impl View {
    pub const ALL: [Self; 10] = [
        Self::Interval,
        Self::Phase,
        Self::Cycles,
        Self::Gantt,
        Self::Shares,
        Self::Queue,
        Self::Flow,
        Self::WhatIf,
        Self::Buffers,
        Self::Floor,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Interval => "interval",
            Self::Phase => "phase",
            Self::Cycles => "cycles",
            Self::Gantt => "gantt",
            Self::Shares => "shares",
            Self::Queue => "queue",
            Self::Flow => "flow",
            Self::WhatIf => "what-if",
            Self::Buffers => "buffers",
            Self::Floor => "floor",
        }
    }

    /// The key that shows it.
    pub fn digit(self) -> usize {
        (self as usize + 1) % 10
    }

    /// Whether it takes the place of the table of linearization too. The paper's three figures stand beside that.
    pub fn is_wide(self) -> bool {
        !matches!(self, Self::Interval | Self::Phase | Self::Cycles)
    }

    /// Whether the arrow keys move along it, and Enter applies the point under the cursor.
    pub fn has_points(self) -> bool {
        matches!(self, Self::WhatIf | Self::Buffers)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pane {
    Graph,
    Chart,
    Table,
    Details,
    Floor,
}

impl Pane {
    /// In the order in which Tab visits them.
    pub const ALL: [Self; 5] = [
        Self::Graph,
        Self::Chart,
        Self::Table,
        Self::Details,
        Self::Floor,
    ];
}

/// What a click can pick.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    Node(NodeId),
    View(View),
    Pane(Pane),
}
