//! A stacked bar for each operation, of how its machines spend their time in the long run. People and shared
//! machines get a bar too, of their time on shift.

use ratatui::layout::Rect;

use super::strips::{Strips, Subject};
use crate::model::{NameOf, NodeId};
use crate::plant::Shares;
use crate::tui::look::{self, ALERT, FAINT, Glyph, PLAIN, WORKING};
use crate::tui::scene::parts::{Panel, Part, Tick};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::edges::is_operation;

/// Below a full block, so that the bars of two rows never touch.
const BUSY: Glyph = Glyph::new("▇", WORKING);
const MOST_ROWS: u16 = 2;
/// From this width of the pane on, the percentages stand beside the bars. Below it, only the bottleneck's mark does.
const WIDE: u16 = 66;
const FIGURES_WIDTH: u16 = 25;
const MARK_WIDTH: u16 = 2;

pub fn fill(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    panel.title = "Time shares in the long run".to_owned();
    if view.is_random() {
        panel.title += match view.state.long_run() {
            Some(_) => ", simulated",
            None => ": simulating...",
        };
    } else if !view.results.shown.is_proved() {
        panel.title += ", measured";
    }
    let model = view.model();
    let mut legend = Vec::new();
    if model.is_plant() {
        legend.extend(["_ off shift", "░ changeover", "○ waiting"]);
    }
    legend.extend(["█ busy", "× down", "▒ blocked", "· idle"]);
    panel.set_legend(&legend);

    let operations: Vec<NodeId> = model
        .nodes()
        .filter(|&node| is_operation(model, node))
        .collect();
    let is_wide = panel.area.width >= WIDE;
    let margin = if is_wide { FIGURES_WIDTH } else { MARK_WIDTH };
    let resources = model.names_of(NameOf::Resource);
    let strips = Strips::lay_out(view, panel, &operations, &resources, MOST_ROWS, margin)?;

    for (subject, strip) in strips.areas {
        let shares = match subject {
            Subject::Node(node) => shares_of(view, node),
            Subject::Resource(index) => shares_of_resource(view, index),
        };
        let Some(shares) = shares else {
            continue;
        };
        let row = Rect::new(strip.x, strip.y + strip.height / 2, strip.width, 1);
        panel.parts.push(Part::Glyphs(row, bar(shares, row.width)));

        let is_bottleneck = matches!(subject, Subject::Node(node) if view.is_bottleneck(node));
        let mut text = if is_bottleneck { " ◆" } else { "  " }.to_owned();
        if is_wide {
            text += &percentages(subject, shares);
        }
        let style = if is_bottleneck { ALERT } else { PLAIN };
        panel.label(Rect::new(row.right(), row.y, margin, 1), text, style);
    }

    let scale = strips.scale;
    panel.parts.push(Part::Scale(scale, ticks(scale.width)));
    if is_wide {
        let area = Rect::new(scale.right(), scale.y, margin, 1);
        panel.label(area, "    busy  blocked   idle", FAINT);
    }
    Some(())
}

fn shares_of(view: Viewpoint, node: NodeId) -> Option<Shares<f64>> {
    if view.is_random() {
        return view.state.long_run()?.shares[node];
    }
    let exact = view.results.shown.shares(node)?;
    Some(Shares {
        busy: exact.busy.to_f64(),
        changeover: exact.changeover.to_f64(),
        down: exact.down.to_f64(),
        blocked: exact.blocked.to_f64(),
        waiting: exact.waiting.to_f64(),
        off: exact.off.to_f64(),
        idle: exact.idle.to_f64(),
    })
}

/// Of a resource, only how busy it is is known. The rest of its bar is drawn as idle.
fn shares_of_resource(view: Viewpoint, index: usize) -> Option<Shares<f64>> {
    let busy = if view.is_random() {
        *view.state.long_run()?.resource_loads.get(index)?
    } else {
        view.results.shown.resource_loads().get(index)?.to_f64()
    };
    Some(Shares {
        busy,
        idle: 1.0 - busy,
        changeover: 0.0,
        down: 0.0,
        blocked: 0.0,
        waiting: 0.0,
        off: 0.0,
    })
}

/// Each part ends where the sum so far does, so that rounding does not add up.
fn bar(shares: Shares<f64>, columns: u16) -> Vec<Glyph> {
    let parts = [
        (shares.busy, BUSY),
        (shares.changeover, look::SETTING_UP),
        (shares.down, look::DOWN),
        (shares.blocked, look::BLOCKED),
        (shares.waiting, look::HELD_UP),
        (shares.off, look::OFF_SHIFT),
        (shares.idle, look::IDLE),
    ];
    let mut glyphs = Vec::new();
    let mut sum = 0.0;
    for (share, glyph) in parts {
        sum += share;
        let end = (sum * f64::from(columns)).round() as usize;
        glyphs.resize(end.max(glyphs.len()), glyph);
    }
    glyphs
}

fn percentages(subject: Subject, shares: Shares<f64>) -> String {
    let busy = (100.0 * shares.busy).round();
    if let Subject::Resource(_) = subject {
        return format!(" {busy:4.0}%");
    }
    let blocked = (100.0 * shares.blocked).round();
    let idle = (100.0 * shares.idle).round();
    format!(" {busy:4.0}% {blocked:7.0}% {idle:5.0}%")
}

/// The ends come first, since they are the last that should give way.
fn ticks(columns: u16) -> Vec<Tick> {
    let tick = |quarter: u16| {
        let column = (columns - 1) * quarter / 4;
        Tick::round(column, format!("{}%", 25 * quarter))
    };
    [0, 4, 2, 1, 3].map(tick).into()
}
