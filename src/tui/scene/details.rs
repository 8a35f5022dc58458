//! The selected node: its figures in three columns, and below them why they are so.

use ratatui::layout::Rect;

use super::grid::{Column, Grid, below, wrapped};
use super::parts::{Panel, Part, Styled};
use super::viewpoint::Viewpoint;
use crate::model::NodeId;
use crate::time::Exact;
use crate::tui::app::view::Pane;
use crate::tui::look::{FAINT, STRONG};
use crate::tui::work::Solution;

const FIGURE_COLUMNS: usize = 3;
/// The most characters in a value.
const DIGITS: usize = 7;

struct Figure {
    name: &'static str,
    value: String,
}

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let mut title = format!("Details: {}", view.model().name(view.selected));
    if view.is_random() {
        title += ", if nothing varied";
    }
    if !view.results.shown.is_proved() {
        title += ", measured";
    }
    let mut panel = Panel::new(area, title);
    let inside = panel.text_area();

    let figures = figures(&*view.results.shown, view.selected);
    let figure_rows = figures.len().div_ceil(FIGURE_COLUMNS);
    let groups: Vec<&[Figure]> = figures.chunks(figure_rows).collect();
    add_figures(&mut panel, &groups);

    let texts = explanation(view);
    let text_rows = texts.iter().map(|it| wrapped(&it.text, inside.width).len());
    let rows_needed = figure_rows + text_rows.sum::<usize>();
    let has_spare_row = rows_needed < inside.height.into();
    let text_area = below(inside, figure_rows as u16 + u16::from(has_spare_row));
    panel.parts.push(Part::Paragraphs(text_area, texts));

    let screen = &view.state.screen;
    if rows_needed > inside.height.into() && !screen.is_zoomed {
        let hint = match screen.focus {
            Pane::Details => "z shows the rest",
            _ => "Tab to here, then z, for the rest",
        };
        panel.captions.push(hint.to_owned());
    }
    panel
}

/// The figures that this node has.
fn figures(solution: &dyn Solution, node: NodeId) -> Vec<Figure> {
    let mut figures = Vec::new();
    let mut add = |name, value| figures.push(Figure { name, value });
    let interval = solution.interval(node);
    add(
        "interval",
        interval.map_or("none".to_owned(), |it| it.within(DIGITS)),
    );
    if let Some(load) = solution.load(node) {
        add("load", load.whole_percent());
    }
    if let Some(slack) = solution.slack(node) {
        add("slack", slack.within(DIGITS));
    }
    if let Some(first) = solution.first_finish(node) {
        add("first", first.within(DIGITS));
    }
    if let Some(regime) = solution.regime(node) {
        add("settles", Exact::whole(regime.ks).within(DIGITS));
        add("period", Exact::whole(regime.period).within(DIGITS));
    }
    if let Some(shares) = solution.shares(node) {
        add("busy", shares.busy.whole_percent());
        add("blocked", shares.blocked.whole_percent());
        add("idle", shares.idle.whole_percent());
        let only_in_a_plant = [
            ("changeover", shares.changeover),
            ("waiting", shares.waiting),
            ("off shift", shares.off),
        ];
        for (name, share) in only_in_a_plant {
            if !share.is_zero() {
                add(name, share.whole_percent());
            }
        }
    }
    figures
}

/// Sets the groups side by side at the top of the panel.
fn add_figures(panel: &mut Panel, groups: &[&[Figure]]) {
    let inside = panel.text_area();
    let taken: u16 = groups.iter().map(|group| width_of(group)).sum();
    let gap = (inside.width.saturating_sub(taken) / 2).clamp(1, 5);
    let mut x = inside.x;
    for group in groups {
        let names = group.iter().map(|it| Styled::new(it.name, FAINT));
        let values = group.iter().map(|it| Styled::new(&it.value, STRONG));
        let columns = [Column::left("", names), Column::right("", values)];
        let area = Rect::new(x, inside.y, width_of(group), inside.height).intersection(inside);
        let grid = Grid::fit(columns, area).without_titles();
        panel.parts.push(Part::Grid(grid));
        x += width_of(group) + gap;
    }
}

fn width_of(group: &[Figure]) -> u16 {
    let names = group.iter().map(|figure| figure.name.len()).max();
    let values = group.iter().map(|figure| figure.value.len()).max();
    (names.unwrap_or(0) + 1 + values.unwrap_or(0)) as u16
}

fn explanation(view: Viewpoint) -> Vec<Styled> {
    let sentences = view.results.shown.explanation(view.selected);
    let mut texts: Vec<Styled> = sentences.into_iter().map(Styled::plain).collect();
    if let Some(note) = view.model().note(view.selected) {
        texts.push(Styled::new(format!("Note: {note}"), FAINT));
    }
    texts
}
