//! The selected node: its figures, and then why they are so.

use ratatui::layout::{Margin, Rect};

use super::grid::{Column, Grid, wrapped};
use super::parts::{Panel, Part};
use super::viewpoint::Viewpoint;
use crate::report::Align::{Left, Right};
use crate::report::words::Words;
use crate::time::Exact;
use crate::tui::app::view::Pane;
use crate::tui::look::{FAINT, PLAIN, STRONG};

fn figures(view: Viewpoint) -> Vec<(&'static str, String)> {
    let (analysis, node) = (&view.results.shown, view.selected);
    let (regime, shares) = (analysis.regime(node), analysis.shares(node));
    let all = [
        ("interval", Some(analysis.rates.interval(node).within(7))),
        ("load", analysis.rates.load(node).map(Exact::whole_percent)),
        ("slack", analysis.slack(node).map(|slack| slack.within(7))),
        ("first", Some(analysis.first_finish(node).within(7))),
        ("settles", regime.map(|it| Exact::whole(it.ks).within(7))),
        ("period", regime.map(|it| Exact::whole(it.period).within(7))),
        ("busy", shares.map(|it| it.busy.whole_percent())),
        ("blocked", shares.map(|it| it.blocked.whole_percent())),
        ("idle", shares.map(|it| it.idle.whole_percent())),
    ];
    all.into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .collect()
}

pub fn panel(view: Viewpoint, area: Rect) -> Panel {
    let (model, figures) = (view.model(), figures(view));
    let title = format!(
        "Details: {}{}",
        model.name(view.selected),
        if view.is_random() {
            ", if nothing varied"
        } else {
            ""
        }
    );
    let mut panel = Panel::new(area, title, [""]);
    let (inside, rows) = (
        panel.inside().inner(Margin::new(1, 0)),
        figures.len().div_ceil(3),
    );
    let mut x = inside.x;
    let least = |group: &[(&str, String)]| {
        (group.iter().map(|it| it.0.len()).max().unwrap_or(0)
            + 1
            + group.iter().map(|it| it.1.len()).max().unwrap_or(0)) as u16
    };
    let air = (inside
        .width
        .saturating_sub(figures.chunks(rows).map(least).sum())
        / 2)
    .clamp(1, 5);
    for group in figures.chunks(rows) {
        let columns = [
            Column::new("", Left, group.iter().map(|it| (it.0.to_owned(), FAINT))),
            Column::new("", Right, group.iter().map(|it| (it.1.clone(), STRONG))),
        ];
        let own = Rect {
            x,
            width: least(group),
            ..inside
        }
        .intersection(inside);
        panel
            .parts
            .push(Part::Grid(Grid::fit(columns, own).0.without_titles()));
        x += least(group) + air;
    }

    let note = model
        .note(view.selected)
        .map(|note| (format!("Note: {note}"), FAINT));
    let sentences = Words {
        analysis: &view.results.shown,
        exact: false,
    }
    .node(view.selected);
    let texts: Vec<_> = sentences
        .into_iter()
        .map(|sentence| (sentence, PLAIN))
        .chain(note)
        .collect();
    let needed: usize = rows
        + texts
            .iter()
            .map(|(text, _)| wrapped(text, inside.width).len())
            .sum::<usize>();
    let top = (rows as u16 + u16::from(needed < inside.height.into())).min(inside.height);
    if needed > inside.height.into() && !view.state.screen.is_zoomed {
        panel.captions = vec![
            if view.state.screen.focus == Pane::Details {
                "z shows the rest"
            } else {
                "Tab to here, then z, for the rest"
            }
            .to_owned(),
        ];
    }
    panel.parts.push(Part::Paragraphs(
        Rect {
            y: inside.y + top,
            height: inside.height - top,
            ..inside
        },
        texts,
    ));
    panel
}
