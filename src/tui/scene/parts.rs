//! What a scene is made of.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::grid::Grid;
pub use super::styled::Styled;
use crate::model::NodeId;
use crate::tui::look::{ACCENT, FAINT, Glyph};

/// A pane or a popup: a border, and what is inside it.
#[derive(Default)]
pub struct Panel {
    pub area: Rect,
    pub title: String,
    /// The first that fits stands in the lower border.
    pub captions: Vec<String>,
    pub has_focus: bool,
    /// Later ones are drawn over earlier ones.
    pub parts: Vec<Part>,
    /// Where a click selects a node.
    pub nodes: Vec<(Rect, NodeId)>,
}

impl Panel {
    pub fn new(area: Rect, title: impl Into<String>) -> Self {
        Self {
            area,
            title: title.into(),
            ..Self::default()
        }
    }

    pub fn inside(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }

    /// The inside, less a column of air on each side.
    pub fn text_area(&self) -> Rect {
        self.area.inner(Margin::new(2, 1))
    }

    /// Makes the caption a legend, which loses its first entries where it does not fit.
    pub fn set_legend(&mut self, entries: &[&str]) {
        self.captions = (0..entries.len())
            .map(|lost| entries[lost..].join("  "))
            .collect();
    }

    pub fn label(&mut self, area: Rect, text: impl Into<String>, style: Style) {
        self.parts.push(Part::Label(area, Styled::new(text, style)));
    }

    /// Fills the panel with a message, in place of a drawing.
    pub fn say(&mut self, text: impl Into<String>, style: Style) {
        let texts = vec![Styled::new(text, style)];
        self.parts.push(Part::Paragraphs(self.text_area(), texts));
    }
}

pub enum Part {
    Grid(Grid),
    /// Stands in the first row of its area, and is cut to fit.
    Label(Rect, Styled),
    /// Each is wrapped. What does not fit at the bottom is left out.
    Paragraphs(Rect, Vec<Styled>),
    /// A row in several styles. Its text must be printable already.
    Line(Rect, Line<'static>),
    /// One for each cell of a row, from the left.
    Glyphs(Rect, Vec<Glyph>),
    Plot(Plot),
    /// A horizontal axis, with the labels of its ticks in the row below.
    Scale(Rect, Vec<Tick>),
    Floor(Floor),
}

/// A tick of a horizontal axis. Of two whose labels would touch, the one that is listed first is shown.
pub struct Tick {
    pub column: u16,
    pub label: String,
    pub glyph: Glyph,
}

impl Tick {
    pub fn new(column: u16, label: String, glyph: Glyph) -> Self {
        Self {
            column,
            label,
            glyph,
        }
    }

    /// An ordinary tick, at a round value.
    pub fn round(column: u16, label: String) -> Self {
        Self::new(column, label, Glyph::new("┬", FAINT))
    }

    /// Shows where the user stands.
    pub fn cursor(column: u16) -> Self {
        Self::new(column, String::new(), Glyph::new("▲", ACCENT))
    }
}

/// Columns count from the left of `inside`, and heights in rows from its lower edge.
pub struct Plot {
    /// The area within the axes.
    pub inside: Rect,
    pub label_width: u16,
    pub ticks: Vec<RowTick>,
    /// Later ones are drawn over earlier ones.
    pub marks: Vec<Mark>,
}

/// A tick of a vertical axis.
pub struct RowTick {
    pub row: u16,
    pub label: String,
}

#[derive(Clone, Copy)]
pub struct PlotPoint {
    pub column: f64,
    pub height: f64,
}

pub enum Mark {
    /// Stands on the horizontal axis.
    Bar { column: u16, top: f64, style: Style },
    /// A faint fill between two heights.
    Shade { column: u16, from: f64, to: f64 },
    /// A solid fill between two heights.
    Stroke {
        column: u16,
        from: f64,
        to: f64,
        style: Style,
    },
    /// One character.
    Sign {
        column: u16,
        height: f64,
        glyph: Glyph,
    },
    /// An upright line through the cells that are still empty.
    Rule { column: u16 },
    Curve {
        points: Vec<PlotPoint>,
        style: Style,
    },
    Dots {
        points: Vec<PlotPoint>,
        style: Style,
    },
}

impl Mark {
    pub fn sign(column: u16, height: f64, symbol: &'static str, style: Style) -> Self {
        Self::Sign {
            column,
            height,
            glyph: Glyph::new(symbol, style),
        }
    }

    /// A bar for a value that is still to come.
    pub fn faint_bar(column: u16, top: f64) -> Self {
        Self::Shade {
            column,
            from: 0.0,
            to: top,
        }
    }
}

/// A cell of the floor, counted from the top left of its pane. It may lie outside the pane.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub fn moved(self, right: i32, down: i32) -> Self {
        Self::new(self.x + right, self.y + down)
    }
}

#[derive(Default)]
pub struct Floor {
    pub area: Rect,
    pub wires: Vec<Wire>,
    pub stations: Vec<Station>,
    /// They lie over the wires and the stations, and must be printable already.
    pub texts: Vec<(Point, Styled)>,
}

impl Floor {
    pub fn write(&mut self, at: Point, text: impl Into<String>, style: Style) {
        self.texts.push((at, Styled::new(text, style)));
    }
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
