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
        [
            "interval", "phase", "cycles", "gantt", "shares", "queue", "flow", "what-if",
            "buffers", "floor",
        ][self as usize]
    }

    pub fn digit(self) -> usize {
        (self as usize + 1) % 10
    }

    /// Whether the arrows move along it, and Enter takes a point.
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
