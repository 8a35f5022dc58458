//! What every operation is doing over time.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::axes::{Labels, put};
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Exact, Overflow, Time};
use crate::tui::look::{self, ACCENT, FAINT, PLAIN, SELECTED};
use crate::tui::panes::draw;
use crate::tui::series::{Activity, Scene};

pub const LEGENDS: [&str; 2] = ["▇▄ working  ░ set-up  · waiting", "▇▄ work ░ set-up · wait"];
/// The columns that one interval of the output takes, where the first item leaves room for it.
const COLUMNS_FOR_AN_ITEM: u32 = 4;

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
            false => {
                usual.times(Exact::whole(with_first_item.over(usual)?.ceil().clamp(1, COLUMNS_FOR_AN_ITEM.into())))?
            }
        };
        let half_page = step.times(columns / 2)?;
        Ok(Self { start: half_page.times(Exact::whole((now.over(half_page)?.floor() - 1).max(0)))?, step })
    }

    /// `halves` counts half columns, since a cell shows the moment at its middle.
    fn time_at(&self, halves: u16) -> Option<Time> {
        self.start.plus(self.step.times(Exact::fraction(halves.into(), 2)).ok()?).ok()
    }
}

pub fn draw(scene: Scene, area: Rect, buffer: &mut Buffer) {
    let model = scene.model();
    let stations: Vec<NodeId> = model.nodes().filter(|&node| model.rule(node).kind.takes_time()).collect();
    let nearest = stations.partition_point(|&node| node < scene.selected);
    let shown = &stations[draw::scrolled(nearest, stations.len(), area.height.saturating_sub(2))];
    let widest = shown.iter().map(|&node| width(&printable(model.name(node)))).max().unwrap_or(0);
    let names = Rect { x: area.x + 1, width: widest.min(usize::from(area.width / 4)) as u16, ..area };
    let (left, columns) = (names.right() + 1, area.right().saturating_sub(names.right() + 2));
    let window = scene
        .now()
        .filter(|_| columns >= 4 && !shown.is_empty())
        .and_then(|now| Some((now, Window::around(now, scene, columns.into()).ok()?)));
    let Some((now, window)) = window else { return };

    let spacing = if 2 * shown.len() + 1 < usize::from(area.height) { 2 } else { 1 };
    let floor = area.y + shown.len() as u16 * spacing;
    for (row, &node) in (spacing - 1..).step_by(spacing.into()).zip(shown) {
        draw::line(buffer, names, row, model.name(node), if node == scene.selected { SELECTED } else { PLAIN });
        let series = scene.series(node);
        for (column, time) in (0..columns).filter_map(|column| Some((column, window.time_at(2 * column + 1)?))) {
            let (symbol, style) = match series.activity(time) {
                Activity::Working(cycle) => {
                    (if cycle % 2 == 0 { "▇" } else { "▄" }, look::of_regime(series.is_settled_at(cycle)))
                }
                Activity::SettingUp => ("░", PLAIN),
                Activity::Waiting => ("·", PLAIN),
                Activity::Unknown => ("?", FAINT),
            };
            put(buffer, left + column, area.y + row, symbol, if time <= now { style } else { FAINT });
        }
    }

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
