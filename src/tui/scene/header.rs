//! The top line: which model, which cycle, whether it has settled, and at the right what comes out.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::answer;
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
    /// It is told in the details or the status line too.
    Spare,
}

struct Entry {
    spans: Vec<Span<'static>>,
    importance: Importance,
    /// Whether it stands at the right end of the line.
    is_at_right: bool,
}

impl Entry {
    fn new(text: impl Into<String>, style: Style, importance: Importance) -> Self {
        Self {
            spans: vec![Span::styled(text.into(), style)],
            importance,
            is_at_right: false,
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

    fn at_right(mut self) -> Self {
        self.is_at_right = true;
        self
    }

    fn width(&self) -> usize {
        GAP.len() + self.spans.iter().map(Span::width).sum::<usize>()
    }
}

pub fn line(state: &State, view: Option<Viewpoint>, columns: u16) -> Line<'static> {
    let mut entries = view.map(position).unwrap_or_default();
    entries.push(activity(state));
    entries.extend(view.map(answers).unwrap_or_default());

    let document = state.document();
    let title = clipped(&document.title(), LONGEST_TITLE);
    let unsaved = if document.is_unsaved() { " *" } else { "" };
    let room = usize::from(columns).saturating_sub(1 + unsaved.len());
    let title_room = make_room(&mut entries, room, width(&title));

    let title = format!(" {}{unsaved}", clipped(&title, title_room));
    let taken = width(&title) + entries.iter().map(Entry::width).sum::<usize>();
    // One column stays free at the right end, as at the left.
    let mut spare = usize::from(columns).saturating_sub(taken + 1);
    let mut spans = vec![Span::styled(title, STRONG)];
    for entry in entries {
        if entry.is_at_right {
            spans.push(Span::raw(" ".repeat(std::mem::take(&mut spare))));
        }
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
            Importance::Medium | Importance::Low | Importance::VeryLow | Importance::Spare => {
                USUAL_TITLE
            }
        };
        if title_room >= title_width.min(wanted) {
            return title_room;
        }
        entries.remove(least);
    }
}

fn answers(view: Viewpoint) -> Vec<Entry> {
    let output = answer::output(view).map(|text| Entry::new(text, STRONG, Importance::VeryHigh));
    let lead_time = answer::lead_time(view).map(|text| Entry::plain(text, Importance::Spare));
    let limit = answer::limit(view).map(|text| Entry::plain(text, Importance::Spare));
    let answers = [output, lead_time, limit].into_iter().flatten();
    answers.map(Entry::at_right).collect()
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
        if let Some(date) = model.calendar().and_then(|calendar| calendar.date(now)) {
            let day_and_hour = date.strftime("%a %H:%M").to_string();
            entries.push(Entry::plain(day_and_hour, Importance::Low));
        }
    }

    if let Some(randomness) = view.results.randomness() {
        entries.extend(random_run(randomness));
    } else if let Some(regime) = view.regime(leader)
        && let Some(settles_at) = view.results.settles_at(leader)
    {
        entries.extend(settling(regime, settles_at, cycle));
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

/// `regime` is that of the node that leads the steps, and `ks` is when all that it waits for have settled too.
fn settling(regime: Regime, ks: Cycle, cycle: Cycle) -> Vec<Entry> {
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
