//! The top line: which model, which cycle, and whether it has settled.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::text::{clipped, width};
use crate::time::Time;
use crate::tui::app::state::{Position, State};
use crate::tui::look::{self, ACCENT, FAINT, PLAIN, SELECTED, STRONG};
use crate::tui::work::results::Results;

const GAP: &str = "  ";
const SHORTEST_TITLE: usize = 10;

/// Some words, and how soon they go when the line is full: 0 never, the highest first.
type Part = (Vec<Span<'static>>, u8);

pub fn draw(state: &State, now: Option<Time>, area: Rect, buffer: &mut Buffer) {
    let mut parts = state
        .analysis
        .results
        .as_deref()
        .zip(state.playback.position.as_ref())
        .map(|(results, position)| progress(state, results, position, now))
        .unwrap_or_default();
    let busy = |word| (vec![Span::styled(word, ACCENT.patch(STRONG))], 0);
    parts.push(match () {
        _ if state.documents.is_saving => busy("saving..."),
        _ if state.documents.is_reading => busy("reading..."),
        _ if state.analysis.is_working => busy("working..."),
        _ if state.playback.is_playing => (
            vec![Span::styled(
                format!("playing {}/s", state.playback.cycles_a_second()),
                ACCENT,
            )],
            3,
        ),
        _ => (vec![Span::styled("paused", FAINT)], 5),
    });
    let (title, unsaved) = (
        clipped(&state.document().title(), 40),
        if state.document().is_unsaved() {
            " *"
        } else {
            ""
        },
    );
    let room = |parts: &[Part]| {
        let taken: usize = parts
            .iter()
            .map(|(spans, _)| GAP.len() + spans.iter().map(Span::width).sum::<usize>())
            .sum();
        usize::from(area.width).saturating_sub(taken + unsaved.len() + 1)
    };
    while room(&parts) < width(&title).min(2 * SHORTEST_TITLE) {
        let Some(next) = (0..parts.len())
            .filter(|&it| parts[it].1 > 0)
            .max_by_key(|&it| parts[it].1)
        else {
            break;
        };
        if parts[next].1 <= 2 && room(&parts) >= SHORTEST_TITLE {
            break;
        }
        parts.remove(next);
    }
    let title = Span::styled(
        format!(" {}{unsaved}", clipped(&title, room(&parts))),
        STRONG,
    );
    let spans = parts
        .into_iter()
        .flat_map(|(spans, _)| [Span::raw(GAP)].into_iter().chain(spans));
    buffer.set_line(
        area.x,
        area.y,
        &Line::from_iter([title].into_iter().chain(spans)),
        area.width,
    );
}

fn progress(state: &State, results: &Results, position: &Position, now: Option<Time>) -> Vec<Part> {
    let (model, leader, cycle) = (&results.shown.model, position.leader, position.cycle);
    let plain = |text: String, rank| (vec![Span::styled(text, PLAIN)], rank);
    let of_leader = if state.playback.follows_selection {
        format!(" of {}", clipped(model.name(leader), 12))
    } else {
        String::new()
    };
    let mut parts = vec![(
        vec![
            Span::styled(format!("cycle {cycle}"), STRONG),
            Span::raw(of_leader),
        ],
        0,
    )];
    if let Some(now) = now {
        let unit = model
            .unit()
            .map(|unit| format!(" {}", clipped(unit, 8)))
            .unwrap_or_default();
        parts.push(plain(format!("t = {}{unit}", now.within(16)), 2));
    }
    let badge = |word: &str, style: Style| {
        vec![Span::styled(
            format!(" {word} "),
            style.patch(SELECTED).patch(STRONG),
        )]
    };
    match results.shown.regime(leader) {
        _ if let Some(run) = &results.run => {
            parts.extend([
                (badge("RANDOM", ACCENT), 0),
                plain(format!("run {}", run.luck.seed), 4),
            ]);
            parts.extend(
                (!run.luck.cv.is_zero())
                    .then(|| plain(format!("times vary {}", run.luck.cv.percent()), 1)),
            );
        }
        Some(regime) => {
            let is_settled = cycle >= regime.ks;
            parts.push((
                badge(
                    if is_settled {
                        "STATIONARY"
                    } else {
                        "TRANSIENT"
                    },
                    look::of_regime(is_settled),
                ),
                0,
            ));
            match (is_settled, regime.ks) {
                (_, 0) => {}
                (true, ks) => parts.push(plain(format!("since cycle {ks}"), 4)),
                (false, ks) => parts.push(plain(format!("settles at cycle {ks}"), 1)),
            }
            parts.push(plain(format!("class {}", regime.class()), 4));
        }
        None => parts.push((badge("PERIOD TOO LONG", PLAIN), 0)),
    }
    parts.extend(
        results
            .linearized
            .map(|method| (badge(&format!("linearized: {method}"), ACCENT), 0)),
    );
    parts
}
