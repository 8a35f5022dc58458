//! What every operation is doing over time.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::axes::{Labels, put};
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Exact, Overflow, Time};
use crate::tui::look::{self, ACCENT, FAINT, PLAIN, SELECTED};
use crate::tui::panes::draw;
use crate::tui::series::{Activity, Scene, Series};

/// The columns that one interval of the output takes: half as many where the first item needs the room.
/// With a fraction of a column, an even rhythm would look uneven.
const COLUMNS_FOR_AN_ITEM: u32 = 4;
const AXIS_ROWS: u16 = 2;

/// The time at the left edge, and the time that one column stands for.
struct Window {
    start: Time,
    step: Time,
}

impl Window {
    /// It moves half a page at a time, to keep `now` in view.
    fn around(now: Time, scene: Scene, columns: u32) -> Result<Self, Overflow> {
        let analysis = &scene.study.shown;
        let usual = analysis.rates.output_interval().over(COLUMNS_FOR_AN_ITEM)?;
        let with_first_item = analysis.first_finish(analysis.model.final_node()).over(columns * 3 / 4)?;
        let step = match usual.is_zero() {
            true if with_first_item.is_zero() => Time::ONE,
            true => with_first_item,
            false if with_first_item > usual => usual.times(2)?,
            false => usual,
        };
        let half_page = step.times(columns / 2)?;
        Ok(Self { start: half_page.times(Exact::whole((now.over(half_page)?.floor() - 1).max(0)))?, step })
    }

    /// `halves` counts half columns, since a cell shows the moment at its middle.
    fn time_at(&self, halves: u16) -> Option<Time> {
        self.start.plus(self.step.times(Exact::fraction(halves.into(), 2)).ok()?).ok()
    }

    /// Each column with its moment and that of the next.
    fn moments(&self, columns: u16) -> impl Iterator<Item = (u16, (Time, Time))> {
        (0..columns)
            .filter_map(|column| Some((column, self.time_at(2 * column + 1).zip(self.time_at(2 * column + 3))?)))
    }
}

pub fn draw(scene: Scene, area: Rect, buffer: &mut Buffer) {
    let model = scene.model();
    let stations: Vec<NodeId> = model.nodes().filter(|&node| model.rule(node).kind.takes_time()).collect();
    let nearest = stations.partition_point(|&node| node < scene.selected);
    let nearest = nearest.min(stations.len().saturating_sub(1));
    // The other line's finishes take a row above each station or, where that is too many, above the nearest.
    let rows = area.height.saturating_sub(AXIS_ROWS);
    let has_overlay = |node| 2 * stations.len() <= usize::from(rows) || node == stations[nearest];
    let shown = &stations[draw::scrolled(nearest, stations.len(), rows.saturating_sub(1))];
    let widest = shown.iter().map(|&node| width(&printable(model.name(node)))).max().unwrap_or(0);
    let names = Rect { x: area.x + 1, width: widest.min(usize::from(area.width / 4)) as u16, ..area };
    let (left, columns) = (names.right() + 1, area.right().saturating_sub(names.right() + 2));
    let window = scene
        .now()
        .filter(|_| columns >= 4 && !shown.is_empty())
        .and_then(|now| Some((now, Window::around(now, scene, columns.into()).ok()?)));
    let Some((now, window)) = window else { return };

    let mut row = 0;
    for &node in shown {
        let series = scene.series(node);
        let strip = |row| Rect { x: left, y: area.y + row, width: columns, height: 1 };
        if has_overlay(node) {
            other_finishes(series, &window, strip(row), buffer);
            row += 1;
        }
        draw::line(buffer, names, row, model.name(node), if node == scene.selected { SELECTED } else { PLAIN });
        activity(series, &window, now, strip(row), buffer);
        row += 1;
    }

    let floor = area.y + row;
    (left..left + columns).for_each(|x| put(buffer, x, floor, "─", FAINT));
    let passed = (0..columns).take_while(|&column| window.time_at(2 * column + 1) <= Some(now)).count() as u16;
    let now_at = left + passed.saturating_sub(1);
    put(buffer, now_at, floor, "▲", ACCENT);
    let mut labels = Labels { area: Rect { y: floor + 1, height: 1, ..area }, taken: Vec::new() };
    labels.place(now_at, &format!("t = {}", now.within(10)), ACCENT, buffer);
    for column in [0, columns] {
        labels.place(
            left + column,
            &window.time_at(2 * column).map(|time| time.within(10)).unwrap_or_default(),
            PLAIN,
            buffer,
        );
    }
}

fn activity(series: Series, window: &Window, now: Time, strip: Rect, buffer: &mut Buffer) {
    for (column, (time, next)) in window.moments(strip.width) {
        let (symbol, style) = match series.activity(time, next) {
            Activity::Brief(cycle) => ("▁", look::of_regime(series.is_settled_at(cycle))),
            Activity::Working(cycle) => {
                (if cycle % 2 == 0 { "▇" } else { "▄" }, look::of_regime(series.is_settled_at(cycle)))
            }
            Activity::SettingUp => ("░", PLAIN),
            Activity::Waiting => ("·", PLAIN),
            Activity::Unknown => ("?", FAINT),
        };
        put(buffer, strip.x + column, strip.y, symbol, if time <= now { style } else { FAINT });
    }
}

/// A mark stands over the last cell that the cycle would fill as a bar.
fn other_finishes(series: Series, window: &Window, strip: Rect, buffer: &mut Buffer) {
    for (column, (time, next)) in window.moments(strip.width) {
        if series.other_finishes_within(time, next) == Some(true) {
            put(buffer, strip.x + column, strip.y, "╷", ACCENT);
        }
    }
}
