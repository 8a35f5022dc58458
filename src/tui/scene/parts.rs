//! What a pane is made of.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;

use super::grid::Grid;
use crate::model::NodeId;

/// One cell of a drawing.
pub type Glyph = (&'static str, Style);

#[derive(Default)]
pub struct Panel {
    pub area: Rect,
    pub title: String,
    /// The first that fits stands in the lower border.
    pub captions: Vec<String>,
    /// Later ones are drawn over earlier ones.
    pub parts: Vec<Part>,
    /// Where a click selects a node.
    pub nodes: Vec<(Rect, NodeId)>,
}

impl Panel {
    pub fn new(
        area: Rect,
        title: impl Into<String>,
        captions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            area,
            title: title.into(),
            captions: captions.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    pub fn inside(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }

    /// In place of a drawing.
    pub fn saying(mut self, text: impl Into<String>, style: Style) -> Self {
        self.parts.push(Part::Paragraphs(
            self.inside().inner(Margin::new(1, 0)),
            vec![(text.into(), style)],
        ));
        self
    }
}

pub enum Part {
    Grid(Grid),
    /// Cut to its row.
    Label(Rect, String, Style),
    Paragraphs(Rect, Vec<(String, Style)>),
    /// From the left of a row on.
    Glyphs(Rect, Vec<Glyph>),
    Plot(Plot),
    /// A line with ticks, and their labels in the row below.
    Scale(Rect, Vec<Tick>),
    Floor(Floor),
}

pub struct Tick {
    pub column: u16,
    /// Of two that would touch, the earlier is shown.
    pub label: String,
    pub glyph: Glyph,
}

/// Columns count from the left of `inside`, and heights in rows from below it.
pub struct Plot {
    pub inside: Rect,
    pub label_width: u16,
    pub ticks: Vec<(u16, String)>,
    pub marks: Vec<Mark>,
}

pub enum Mark {
    Bar {
        column: u16,
        top: f64,
        style: Style,
    },
    /// A faint fill between two heights.
    Shade {
        column: u16,
        from: f64,
        to: f64,
    },
    Stroke {
        column: u16,
        from: f64,
        to: f64,
        style: Style,
    },
    Sign {
        column: u16,
        height: f64,
        glyph: Glyph,
    },
    /// An upright through the empty cells.
    Rule {
        column: u16,
    },
    Curve {
        points: Vec<(f64, f64)>,
        style: Style,
    },
    Dots {
        points: Vec<(f64, f64)>,
        style: Style,
    },
}

/// A place on the floor, which may lie outside the pane.
pub type Point = (i32, i32);

/// Places count from the top left of `area`.
#[derive(Default)]
pub struct Floor {
    pub area: Rect,
    pub wires: Vec<Wire>,
    pub stations: Vec<Station>,
    /// Over the wires and the stations.
    pub texts: Vec<(Point, String, Style)>,
}

pub struct Wire {
    /// Each is level with the one before, or straight above or below it.
    pub corners: Vec<Point>,
    pub is_limiting: bool,
}

/// A box of three rows.
pub struct Station {
    /// The left end of its middle row.
    pub at: Point,
    pub width: i32,
    pub name: String,
    pub is_selected: bool,
    pub is_limiting: bool,
}
