//! The top line: which model, which cycle, and whether it has settled.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::viewpoint::Viewpoint;
use crate::analysis::Regime;
use crate::text::{clipped, width};
use crate::time::Cycle;
use crate::tui::app::state::State;
use crate::tui::look::{self, ACCENT, FAINT, PLAIN, STRONG, STRONG_ACCENT};
use crate::tui::work::Randomness;

const GAP: &str = "  ";
const LONGEST_TITLE: usize = 40;
/// Lesser entries are left out to keep this much of the title.
const USUAL_TITLE: usize = 20;
/// Even important ones are, to keep this much.
const SHORTEST_TITLE: usize = 10;

/// Where the line is full, entries are left out from the end of this list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Importance {
    Always,
    VeryHigh,
    High,
    Medium,
    Low,
    VeryLow,
}

struct Entry {
    spans: Vec<Span<'static>>,
    importance: Importance,
}

impl Entry {
    fn new(text: impl Into<String>, style: Style, importance: Importance) -> Self {
        Self {
            spans: vec![Span::styled(text.into(), style)],
            importance,
        }
    }

    fn plain(text: String, importance: Importance) -> Self {
        Self::new(text, PLAIN, importance)
    }

    fn badge(word: &str, style: Style) -> Self {
        Self::new(
            format!(" {word} "),
            style.reversed().bold(),
            Importance::Always,
        )
    }

    fn width(&self) -> usize {
        GAP.len() + self.spans.iter().map(Span::width).sum::<usize>()
    }
}

pub fn line(state: &State, view: Option<Viewpoint>, columns: u16) -> Line<'static> {
    let mut entries = view.map(position).unwrap_or_default();
    entries.push(activity(state));

    let document = state.document();
    let title = clipped(&document.title(), LONGEST_TITLE);
    let unsaved = if document.is_unsaved() { " *" } else { "" };
    let room = usize::from(columns).saturating_sub(1 + unsaved.len());
    let title_room = make_room(&mut entries, room, width(&title));

    let title = format!(" {}{unsaved}", clipped(&title, title_room));
    let mut spans = vec![Span::styled(title, STRONG)];
    for entry in entries {
        spans.push(Span::raw(GAP));
        spans.extend(entry.spans);
    }
    Line::from(spans)
}

/// Leaves out entries until enough of the title fits beside the rest. Returns the room for the title.
fn make_room(entries: &mut Vec<Entry>, room: usize, title_width: usize) -> usize {
    loop {
        let title_room = room.saturating_sub(entries.iter().map(Entry::width).sum());
        let Some(least) = (0..entries.len()).max_by_key(|&index| entries[index].importance) else {
            return title_room;
        };
        let wanted = match entries[least].importance {
            Importance::Always => 0,
            Importance::VeryHigh | Importance::High => SHORTEST_TITLE,
            Importance::Medium | Importance::Low | Importance::VeryLow => USUAL_TITLE,
        };
        if title_room >= title_width.min(wanted) {
            return title_room;
        }
        entries.remove(least);
    }
}

fn activity(state: &State) -> Entry {
    let busy = |word| Entry::new(word, STRONG_ACCENT, Importance::Always);
    if state.documents.is_saving {
        busy("saving...")
    } else if state.documents.is_reading {
        busy("reading...")
    } else if state.analysis.is_working {
        busy("working...")
    } else if state.playback.is_playing {
        let speed = state.playback.cycles_a_second();
        Entry::new(format!("playing {speed}/s"), ACCENT, Importance::Medium)
    } else {
        Entry::new("paused", FAINT, Importance::VeryLow)
    }
}

/// The cycle, the time, and what kind of run this is.
fn position(view: Viewpoint) -> Vec<Entry> {
    let model = view.model();
    let leader = view.position.leader;
    let cycle = view.position.cycle;

    let mut count = Entry::new(format!("cycle {cycle}"), STRONG, Importance::Always);
    if view.state.playback.follows_selection {
        let name = clipped(model.name(leader), 12);
        count.spans.push(Span::raw(format!(" of {name}")));
    }
    let mut entries = vec![count];
    if let Some(now) = view.now {
        let mut clock = format!("t = {}", now.within(16));
        if let Some(unit) = model.unit() {
            clock += &format!(" {}", clipped(unit, 8));
        }
        entries.push(Entry::plain(clock, Importance::High));
    }

    if let Some(randomness) = view.results.randomness() {
        entries.extend(random_run(randomness));
    } else if let Some(regime) = view.regime(leader) {
        entries.extend(settling(regime, cycle));
    } else if !view.results.shown.is_proved() {
        entries.push(Entry::badge("MEASURED", PLAIN));
        let reason = "not seen to repeat".to_owned();
        entries.push(Entry::plain(reason, Importance::Low));
    } else if view.results.shown.interval(leader).is_none() {
        entries.push(Entry::badge("COMES TO AN END", PLAIN));
    } else {
        entries.push(Entry::badge("PERIOD TOO LONG", PLAIN));
    }
    if let Some(method) = view.results.linearized {
        entries.push(Entry::badge(&format!("linearized: {method}"), ACCENT));
    }
    entries
}

fn random_run(randomness: Randomness) -> Vec<Entry> {
    let mut entries = vec![
        Entry::badge("RANDOM", ACCENT),
        Entry::plain(format!("run {}", randomness.seed), Importance::Low),
    ];
    if !randomness.cv.is_zero() {
        let text = format!("times vary {}", randomness.cv.percent());
        entries.push(Entry::plain(text, Importance::VeryHigh));
    }
    entries
}

fn settling(regime: Regime, cycle: Cycle) -> Vec<Entry> {
    let ks = regime.ks;
    let mut entries = Vec::new();
    if cycle < ks {
        entries.push(Entry::badge("TRANSIENT", look::TRANSIENT));
        let text = format!("settles at cycle {ks}");
        entries.push(Entry::plain(text, Importance::VeryHigh));
    } else {
        entries.push(Entry::badge("STATIONARY", look::STATIONARY));
        if ks > 0 {
            entries.push(Entry::plain(format!("since cycle {ks}"), Importance::Low));
        }
    }
    let class = format!("class {}", regime.class());
    entries.push(Entry::plain(class, Importance::Low));
    entries
}
