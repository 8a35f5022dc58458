//! The floor's wires, its stations, and the texts over them.

use std::collections::BTreeMap;

use ratatui::buffer::Buffer;
use ratatui::style::Style;

use crate::text::{clipped, width};
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::scene::parts::{Floor, Point, Station};

/// By which of its sides a cell is joined: left, right, up and down, from the lowest bit.
const LIGHT: [&str; 16] = [
    " ", "─", "─", "─", "│", "╯", "╰", "┴", "│", "╮", "╭", "┬", "│", "┤", "├", "┼",
];
const HEAVY: [&str; 16] = [
    " ", "━", "━", "━", "┃", "┛", "┗", "┻", "┃", "┓", "┏", "┳", "┃", "┫", "┣", "╋",
];

#[derive(Default, Clone, Copy)]
struct Junction {
    sides: usize,
    /// Where no wire turns, two only cross.
    has_turn: bool,
    is_limiting: bool,
}

pub fn draw(floor: &Floor, buffer: &mut Buffer) {
    let mut write = |(x, y): Point, text: &str, style: Style| {
        let area = floor.area;
        if let (Ok(x), Ok(y)) = (u16::try_from(x), u16::try_from(y))
            && x < area.width
            && y < area.height
        {
            buffer.set_stringn(
                area.x + x,
                area.y + y,
                text,
                (area.width - x).into(),
                Style::reset().patch(style),
            );
        }
    };
    for (at, it) in junctions(floor) {
        let sides = if it.sides == 15 && !it.has_turn {
            12
        } else {
            it.sides
        };
        if it.is_limiting {
            write(at, HEAVY[sides], ALERT)
        } else {
            write(at, LIGHT[sides], FAINT)
        }
    }
    floor.stations.iter().for_each(|it| station(it, &mut write));
    floor
        .texts
        .iter()
        .for_each(|(at, text, style)| write(*at, text, *style));
}

fn junctions(floor: &Floor) -> BTreeMap<Point, Junction> {
    let mut all: BTreeMap<Point, Junction> = BTreeMap::new();
    for wire in &floor.wires {
        let mut own: BTreeMap<Point, usize> = BTreeMap::new();
        let seen = |(x, y): Point| (x, y.clamp(-1, floor.area.height.into()));
        for (from, to) in wire
            .corners
            .windows(2)
            .map(|pair| (seen(pair[0].min(pair[1])), seen(pair[0].max(pair[1]))))
        {
            let level = (from.0..to.0).flat_map(|x| [((x, from.1), 2), ((x + 1, from.1), 1)]);
            let upright = (from.1..to.1).flat_map(|y| [((from.0, y), 8), ((from.0, y + 1), 4)]);
            level
                .chain(upright)
                .for_each(|(at, side)| *own.entry(at).or_default() |= side);
        }
        for (at, sides) in own {
            let it = all.entry(at).or_default();
            *it = Junction {
                sides: it.sides | sides,
                has_turn: it.has_turn || !matches!(sides, 3 | 12),
                is_limiting: it.is_limiting || wire.is_limiting,
            };
        }
    }
    all
}

fn station(station: &Station, write: &mut impl FnMut(Point, &str, Style)) {
    let ((x, y), inside) = (station.at, station.width as usize - 2);
    let (lines, border) = if station.is_limiting {
        (HEAVY, ALERT)
    } else {
        (LIGHT, if station.is_selected { ACCENT } else { PLAIN })
    };
    for (row, [left, middle, right]) in (y - 1..).zip([[10, 3, 9], [12, 0, 12], [6, 3, 5]]) {
        write(
            (x, row),
            &[lines[left], &lines[middle].repeat(inside), lines[right]].concat(),
            border,
        );
    }
    let name = format!(" {} ", clipped(&station.name, inside - 4));
    let start = x + 1 + (inside - width(&name) - 2 * usize::from(station.is_limiting)) as i32 / 2;
    write(
        (start, y - 1),
        &name,
        if station.is_selected {
            ACCENT.patch(SELECTED)
        } else {
            STRONG
        },
    );
    if station.is_limiting {
        write((start + width(&name) as i32, y - 1), "◆ ", ALERT);
    }
}
