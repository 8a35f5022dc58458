//! The README's picture is a real frame, drawn as SVG. `docs/picture.sh` draws it anew.

use std::collections::BTreeMap;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::Driver;

/// The size of one cell, and how far below its top a letter stands, in pixels.
const CELL_WIDTH: f64 = 8.0;
const CELL_HEIGHT: f64 = 17.0;
const BASELINE: f64 = 13.0;
const MARGIN: f64 = 10.0;
const BACKGROUND: &str = "#16181d";

/// The thin and the heavy form of each piece of a line, and the sides that it reaches: left, right, up and down.
const LINE_PIECES: [(&str, &str); 9] = [
    ("─━", "lr"),
    ("│┃", "ud"),
    ("╭┏", "rd"),
    ("╮┓", "ld"),
    ("╰┗", "ru"),
    ("╯┛", "lu"),
    ("┤", "lud"),
    ("┬", "lrd"),
    ("┴", "lru"),
];

/// A rectangle inside a cell, in fractions of the cell.
struct Shape {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Shape {
    fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            width,
            height,
        }
    }

    /// Its outline as part of an SVG path, in the cell whose corner is at this pixel.
    fn outline(&self, cell_left: f64, cell_top: f64) -> String {
        let left = cell_left + self.left * CELL_WIDTH;
        let top = cell_top + self.top * CELL_HEIGHT;
        let width = self.width * CELL_WIDTH;
        let height = self.height * CELL_HEIGHT;
        format!("M{left:.1} {top:.1}h{width:.1}v{height:.1}h-{width:.1}z").replace(".0", "")
    }
}

/// Blocks and lines are drawn as shapes, since fonts leave gaps between them. Any other symbol has none.
fn shapes_of(symbol: char) -> Vec<Shape> {
    match symbol {
        '▁'..='█' => {
            let height = eighths(symbol, '▁');
            vec![Shape::new(0.0, 1.0 - height, 1.0, height)]
        }
        '▉'..='▏' => vec![Shape::new(0.0, 0.0, eighths(symbol, '▏'), 1.0)],
        '░' | '▒' => vec![Shape::new(0.0, 0.0, 1.0, 1.0)],
        _ => line_shapes(symbol),
    }
}

/// Unicode numbers the blocks in order, an eighth of a cell apart.
fn eighths(block: char, smallest: char) -> f64 {
    f64::from(u32::from(block).abs_diff(smallest.into()) + 1) / 8.0
}

fn line_shapes(symbol: char) -> Vec<Shape> {
    let Some((forms, sides)) = LINE_PIECES.iter().find(|(forms, _)| forms.contains(symbol)) else {
        return Vec::new();
    };
    let pixels = if forms.starts_with(symbol) { 1.0 } else { 2.0 };
    let width = pixels / CELL_WIDTH;
    let height = pixels / CELL_HEIGHT;
    let left = 0.5 - width / 2.0;
    let top = 0.5 - height / 2.0;
    let arm = |side| match side {
        'l' => Shape::new(0.0, top, 1.0 - left, height),
        'r' => Shape::new(left, top, 1.0 - left, height),
        'u' => Shape::new(left, 0.0, width, 1.0 - top),
        _ => Shape::new(left, top, width, 1.0 - top),
    };
    sides.chars().map(arm).collect()
}

fn colour_of(cell: &Cell) -> &'static str {
    match cell.fg {
        _ if cell.modifier.contains(Modifier::DIM) => "#737a87",
        Color::Red => "#f47067",
        Color::Green => "#6bc46d",
        Color::Magenta => "#cf8ef4",
        Color::Cyan => "#56c8d8",
        _ => "#d5d9e0",
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Paint {
    colour: &'static str,
    opacity: &'static str,
}

#[derive(Default)]
struct Picture {
    /// All shapes of one paint make one path.
    paths: BTreeMap<Paint, String>,
    texts: String,
}

impl Picture {
    fn of(frame: &Buffer) -> Self {
        let mut picture = Self::default();
        for (row, cells) in frame.content.chunks(frame.area.width.into()).enumerate() {
            let mut column = 0;
            for run in cells.chunk_by(|one, next| one.style() == next.style()) {
                picture.add_run(run, column, row);
                column += run.len();
            }
        }
        picture
    }

    /// Draws neighbouring cells of one style. Their letters make one text element.
    fn add_run(&mut self, run: &[Cell], first_column: usize, row: usize) {
        let colour = colour_of(&run[0]);
        let is_reversed = run[0].modifier.contains(Modifier::REVERSED);
        let top = row as f64 * CELL_HEIGHT;
        let mut places = Vec::new();
        let mut letters = String::new();
        for (column, cell) in (first_column..).zip(run) {
            let symbol = cell.symbol().chars().next().unwrap_or(' ');
            let left = column as f64 * CELL_WIDTH;
            let shapes = shapes_of(if is_reversed { '█' } else { symbol });
            let opacity = if "░▒".contains(symbol) {
                "0.4"
            } else {
                "1"
            };
            for shape in &shapes {
                let path = self.paths.entry(Paint { colour, opacity }).or_default();
                *path += &shape.outline(left, top);
            }
            if symbol != ' ' && (shapes.is_empty() || is_reversed) {
                places.push(left.to_string());
                letters.push(symbol);
            }
        }
        if letters.is_empty() {
            return;
        }
        let x = places.join(" ");
        let y = top + BASELINE;
        let fill = if is_reversed { BACKGROUND } else { colour };
        let is_bold = run[0].modifier.contains(Modifier::BOLD);
        let weight = if is_bold { " font-weight=\"bold\"" } else { "" };
        let letters = letters.replace('&', "&amp;").replace('<', "&lt;");
        self.texts +=
            &format!("<text x=\"{x}\" y=\"{y}\" fill=\"{fill}\"{weight}>{letters}</text>\n");
    }
}

fn svg_of(frame: &Buffer) -> String {
    let picture = Picture::of(frame);
    let width = f64::from(frame.area.width) * CELL_WIDTH + 2.0 * MARGIN;
    let height = f64::from(frame.area.height) * CELL_HEIGHT + 2.0 * MARGIN;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\">\n\
         <rect x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"{width}\" height=\"{height}\" rx=\"8\" \
         fill=\"{BACKGROUND}\"/>\n"
    );
    for (Paint { colour, opacity }, path) in &picture.paths {
        svg += &format!("<path fill=\"{colour}\" opacity=\"{opacity}\" d=\"{path}\"/>\n");
    }
    svg + &picture.texts + "</svg>\n"
}

#[test]
fn the_readme_shows_the_real_screen() {
    let svg = svg_of(&Driver::first_start().keys("snnnnnn").frame(120, 40));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/dashboard.svg");
    if std::env::var_os("DRAW_PICTURE").is_some() {
        std::fs::write(path, &svg).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == svg;
    assert!(is_current, "the screen has changed: run docs/picture.sh");
    assert!(include_str!("../../../README.md").contains("(docs/dashboard.svg)"));
}
