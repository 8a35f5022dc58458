//! A strip for each operation: what it does over time, or its shares of the time.

use ratatui::layout::Rect;

use crate::model::{Kind, NodeId};
use crate::text::{printable, width};
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{self, ACCENT, ALERT, FAINT, PLAIN, SELECTED, WORKING};
use crate::tui::scene::grid::scrolled;
use crate::tui::scene::parts::{Glyph, Panel, Part, Tick};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::timetable::{Activity, Occupancy};

const SCALE_ROWS: u16 = 2;

/// Names those of the nodes that fit. Returns each with the area of its strip, and the area of the scale below them.
fn rows(
    view: Viewpoint,
    panel: &mut Panel,
    nodes: Vec<NodeId>,
    most_rows: u16,
    trailer: u16,
) -> Option<(Vec<(NodeId, Rect)>, Rect)> {
    let (model, inside) = (view.model(), panel.inside());
    let (nearest, rows) = (
        nodes
            .partition_point(|&node| node < view.selected)
            .min(nodes.len().checked_sub(1)?),
        inside.height.checked_sub(SCALE_ROWS)?,
    );
    let shown = &nodes[scrolled(nearest, nodes.len(), rows)];
    let pitch = (rows.checked_div(shown.len() as u16)?).min(most_rows);
    let names = shown
        .iter()
        .map(|&node| width(&printable(model.name(node))))
        .max()?
        .min(usize::from(inside.width / 4)) as u16;
    let strips = Rect {
        x: inside.x + names + 2,
        width: inside
            .width
            .checked_sub(names + 3 + trailer)
            .filter(|&it| it >= 4)?,
        height: pitch,
        ..inside
    };
    let mut placed = Vec::new();
    for (&node, y) in shown.iter().zip((inside.y..).step_by(pitch.into())) {
        panel.parts.push(Part::Label(
            Rect::new(inside.x + 1, y + pitch / 2, names, 1),
            model.name(node).to_owned(),
            if node == view.selected {
                SELECTED
            } else {
                PLAIN
            },
        ));
        panel.nodes.push((
            Rect {
                y,
                height: pitch,
                ..inside
            },
            node,
        ));
        placed.push((node, Rect { y, ..strips }));
    }
    Some((
        placed,
        Rect {
            y: inside.y + pitch * shown.len() as u16,
            height: SCALE_ROWS,
            ..strips
        },
    ))
}

pub fn gantt(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let model = view.model();
    let (strips, scale) = rows(
        view,
        panel,
        model
            .nodes()
            .filter(|&node| model.rule(node).kind.takes_time())
            .collect(),
        4,
        0,
    )?;
    let window = view.window(if scale.width < 60 { 4 } else { 6 }, scale.width)?;
    let (middles, edges) = (window.middles(), window.edges());
    for (node, area) in strips {
        // With room, a strip has the other line's finishes above it, and a lane for each machine.
        let mut lanes: Vec<Rect> = area.rows().collect();
        if lanes.len() > 1 {
            let counts: Vec<_> = edges
                .iter()
                .map(|&time| view.other_count(node, time))
                .collect();
            panel.parts.push(Part::Glyphs(
                lanes.remove(0),
                counts
                    .windows(2)
                    .map(|pair| (if pair[0] == pair[1] { " " } else { "╷" }, ACCENT))
                    .collect(),
            ));
        }
        let machines = if let Kind::Op { machines, .. } = model.rule(node).kind {
            machines as usize
        } else {
            lanes.len()
        };
        let count = if machines <= lanes.len() { machines } else { 1 };
        let held: Vec<Option<Occupancy>> = middles
            .iter()
            .map(|&time| view.times.occupancy(node, time))
            .collect();
        let finishes: Vec<_> = middles
            .iter()
            .map(|&time| view.times.count(node, crate::model::Moment::Finish, time))
            .collect();
        for (row, &area) in lanes.iter().enumerate() {
            let glyph = |column: usize| {
                let has_finish = finishes
                    .get(column + 1)
                    .is_some_and(|next| *next != finishes[column])
                    && count == 1;
                let (symbol, style) = held[column].as_ref().map_or(("?", FAINT), |held| {
                    cell(
                        view,
                        node,
                        held,
                        (row * count / lanes.len(), count),
                        middles.get(column + 1),
                        has_finish,
                    )
                });
                (
                    symbol,
                    if Some(middles[column]) <= view.now {
                        style
                    } else {
                        FAINT
                    },
                )
            };
            panel
                .parts
                .push(Part::Glyphs(area, (0..held.len()).map(glyph).collect()));
        }
    }
    panel.parts.push(Part::Scale(scale, window.ticks(view.now)));
    Some(())
}

/// A cycle's last cell is narrower, so that it does not run into the next.
fn cell(
    view: Viewpoint,
    node: NodeId,
    held: &Occupancy,
    (lane, lanes): (usize, usize),
    next: Option<&Time>,
    has_finish: bool,
) -> Glyph {
    let is_taken = |lane: usize| {
        held.tasks
            .iter()
            .find(|task| task.cycle % lanes as Cycle == lane as Cycle)
    };
    match is_taken(lane) {
        Some(task) => match task.activity {
            Activity::Working => (
                if next.is_some_and(|&next| task.ends <= next) {
                    "▊"
                } else {
                    "█"
                },
                if view.is_random() {
                    WORKING
                } else {
                    view.style_at(node, task.cycle)
                },
            ),
            Activity::SettingUp | Activity::Paused => look::SETTING_UP,
            Activity::Down => look::DOWN,
        },
        None if ((0..lane).filter(|&lane| is_taken(lane).is_none()).count() as Cycle)
            < held.blocked =>
        {
            look::BLOCKED
        }
        // Work that is shorter than a column.
        None if has_finish && !view.model().rule(node).kind.time().is_zero() => ("▏", WORKING),
        None => look::IDLE,
    }
}

pub fn shares(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    const FIGURES: u16 = 25;
    let (model, analysis) = (view.model(), &view.results.shown);
    if view.is_random() {
        panel.title += if view.state.long_run().is_some() {
            ", simulated"
        } else {
            ": simulating..."
        };
    }
    let trailer = if panel.area.width >= 66 { FIGURES } else { 2 };
    let (strips, scale) = rows(
        view,
        panel,
        model
            .nodes()
            .filter(|&node| matches!(model.rule(node).kind, Kind::Op { .. }))
            .collect(),
        2,
        trailer,
    )?;

    for (node, area) in strips {
        let exact = || {
            analysis
                .shares(node)
                .map(|it| [it.busy, Exact::ZERO, it.blocked, it.idle].map(Exact::to_f64))
        };
        let Some(shares) = (if view.is_random() {
            view.state.long_run().and_then(|run| run.nodes[node].shares)
        } else {
            exact()
        }) else {
            continue;
        };
        let (area, mut glyphs, mut sum) = (
            Rect {
                y: area.y + area.height / 2,
                height: 1,
                ..area
            },
            Vec::new(),
            0.0,
        );
        for (share, glyph) in
            shares
                .into_iter()
                .zip([("▇", WORKING), look::DOWN, look::BLOCKED, look::IDLE])
        {
            sum += share;
            glyphs.resize(
                glyphs
                    .len()
                    .max((sum * f64::from(area.width)).round() as usize),
                glyph,
            );
        }
        let [busy, _, blocked, idle] = shares.map(|share| (100.0 * share).round());
        let (mark, style) = if view.is_bottleneck(node) {
            ("◆", ALERT)
        } else {
            (" ", PLAIN)
        };
        let figures = if trailer == FIGURES {
            format!(" {mark} {busy:4.0}% {blocked:7.0}% {idle:5.0}%")
        } else {
            format!(" {mark}")
        };
        panel.parts.extend([
            Part::Glyphs(area, glyphs),
            Part::Label(
                Rect {
                    x: area.right(),
                    width: trailer,
                    ..area
                },
                figures,
                style,
            ),
        ]);
    }
    let tick = |quarter: u16| Tick {
        column: (scale.width - 1) * quarter / 4,
        label: format!("{}%", 25 * quarter),
        glyph: ("┬", FAINT),
    };
    panel
        .parts
        .push(Part::Scale(scale, [0, 4, 2, 1, 3].map(tick).into()));
    panel.parts.extend((trailer == FIGURES).then(|| {
        Part::Label(
            Rect {
                x: scale.right(),
                width: trailer,
                ..scale
            },
            "    busy  blocked   idle".to_owned(),
            FAINT,
        )
    }));
    Some(())
}
