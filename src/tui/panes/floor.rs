//! The floor: first its wires, then its stations, and over both its texts.

use std::collections::BTreeMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::only;
use crate::text::{clipped, width};
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN, SELECTED_ACCENT, STRONG};
use crate::tui::scene::parts::{Floor, Point, Station, Wire};

/// A set of the sides of a cell through which a line leaves it.
type Sides = usize;
const LEFT: Sides = 1;
const RIGHT: Sides = 2;
const UP: Sides = 4;
const DOWN: Sides = 8;
const LEVEL: Sides = LEFT | RIGHT;
const UPRIGHT: Sides = UP | DOWN;

/// The character for each set of sides.
const LIGHT: [&str; 16] = [
    " ", "─", "─", "─", "│", "╯", "╰", "┴", "│", "╮", "╭", "┬", "│", "┤", "├", "┼",
];
const HEAVY: [&str; 16] = [
    " ", "━", "━", "━", "┃", "┛", "┗", "┻", "┃", "┓", "┏", "┳", "┃", "┫", "┣", "╋",
];

/// All the wires that pass through one cell.
#[derive(Default, Clone, Copy)]
struct Junction {
    sides: Sides,
    has_turn: bool,
    is_limiting: bool,
}

impl Junction {
    /// Two wires that only cross must not look joined, so the upright one is drawn over the other.
    fn visible_sides(self) -> Sides {
        if self.sides == LEVEL | UPRIGHT && !self.has_turn {
            UPRIGHT
        } else {
            self.sides
        }
    }
}

pub fn draw(floor: &Floor, buffer: &mut Buffer) {
    let mut painter = Painter {
        area: floor.area,
        buffer,
    };
    for (point, junction) in junctions(floor) {
        if junction.is_limiting {
            painter.write(point, HEAVY[junction.visible_sides()], ALERT);
        } else {
            painter.write(point, LIGHT[junction.visible_sides()], FAINT);
        }
    }
    for station in &floor.stations {
        painter.border(station);
        painter.name(station);
    }
    for (point, styled) in &floor.texts {
        painter.write(*point, &styled.text, styled.style);
    }
}

fn junctions(floor: &Floor) -> BTreeMap<Point, Junction> {
    let mut junctions: BTreeMap<Point, Junction> = BTreeMap::new();
    for wire in &floor.wires {
        for (point, sides) in cells_of(wire, floor.area.height.into()) {
            let junction = junctions.entry(point).or_default();
            junction.sides |= sides;
            junction.has_turn |= sides != LEVEL && sides != UPRIGHT;
            junction.is_limiting |= wire.is_limiting;
        }
    }
    junctions
}

/// The cells of one wire. A loop may be far longer than the pane, so it is cut just outside the visible rows.
fn cells_of(wire: &Wire, rows: i32) -> BTreeMap<Point, Sides> {
    let mut cells: BTreeMap<Point, Sides> = BTreeMap::new();
    let mut join = |x, y, side| *cells.entry(Point::new(x, y)).or_default() |= side;
    for (&one, &other) in wire.corners.iter().zip(wire.corners.iter().skip(1)) {
        let left = one.x.min(other.x);
        let right = one.x.max(other.x);
        let top = one.y.min(other.y).clamp(-1, rows);
        let bottom = one.y.max(other.y).clamp(-1, rows);
        for x in left..right {
            join(x, top, RIGHT);
            join(x + 1, top, LEFT);
        }
        for y in top..bottom {
            join(left, y, DOWN);
            join(left, y + 1, UP);
        }
    }
    cells
}

struct Painter<'a> {
    area: Rect,
    buffer: &'a mut Buffer,
}

impl Painter<'_> {
    /// Text that starts outside the pane is left out.
    fn write(&mut self, at: Point, text: &str, style: Style) {
        let area = self.area;
        if let Ok(x) = u16::try_from(at.x)
            && let Ok(y) = u16::try_from(at.y)
            && x < area.width
            && y < area.height
        {
            let room = usize::from(area.width - x);
            self.buffer
                .set_stringn(area.x + x, area.y + y, text, room, only(style));
        }
    }

    fn border(&mut self, station: &Station) {
        let lines = if station.is_limiting { HEAVY } else { LIGHT };
        let style = if station.is_limiting {
            ALERT
        } else if station.is_selected {
            ACCENT
        } else {
            PLAIN
        };
        let inside = station.width as usize - 2;
        let edge = lines[LEVEL].repeat(inside);
        let top = [lines[RIGHT | DOWN], &edge, lines[LEFT | DOWN]].concat();
        let middle = [lines[UPRIGHT], &" ".repeat(inside), lines[UPRIGHT]].concat();
        let bottom = [lines[RIGHT | UP], &edge, lines[LEFT | UP]].concat();
        self.write(station.at.moved(0, -1), &top, style);
        self.write(station.at, &middle, style);
        self.write(station.at.moved(0, 1), &bottom, style);
    }

    /// The name stands in the middle of the upper border, with a mark if the station limits the line.
    fn name(&mut self, station: &Station) {
        let inside = station.width as usize - 2;
        let name = format!(" {} ", clipped(&station.name, inside - 4));
        let mark = if station.is_limiting { "◆ " } else { "" };
        let margin = (inside - width(&name) - width(mark)) / 2;
        let start = station.at.moved(1 + margin as i32, -1);
        let style = if station.is_selected {
            SELECTED_ACCENT
        } else {
            STRONG
        };
        self.write(start, &name, style);
        self.write(start.moved(width(&name) as i32, 0), mark, ALERT);
    }
}
