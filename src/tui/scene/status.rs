//! The line above the footer: a question, a message, what a change did, or what limits the output.

use ratatui::style::Style;
use ratatui::text::Line;

use super::grid::wrapped;
use crate::formats::yaml;
use crate::model::{Change, Written};
use crate::report::unit_of;
use crate::text::{clipped, counted, listed};
use crate::time::Time;
use crate::tui::app::dialog::Mode;
use crate::tui::app::state::{Notice, State};
use crate::tui::look::{ACCENT, ALERT, PLAIN, STRONG_ACCENT};
use crate::tui::store::content::Content;
use crate::tui::store::origin::Origin;
use crate::tui::work::{Inquiry, Results, Simulated, Summary};

/// A question or an error must be read whole, so it may take this many rows.
const MOST_ROWS: usize = 4;
/// A space at which a line does not wrap.
const NO_BREAK: &str = "\u{a0}";

struct Message {
    text: String,
    style: Style,
    most_rows: usize,
}

impl Message {
    fn new(text: impl Into<String>, style: Style, most_rows: usize) -> Self {
        Self {
            text: text.into(),
            style,
            most_rows,
        }
    }
}

/// At least one line.
pub fn lines(state: &State, columns: u16) -> Vec<Line<'static>> {
    let message = urgent(state).unwrap_or_else(|| about_results(state));
    let room = columns - 2;
    let mut rows = wrapped(&message.text, room);
    if rows.len() > message.most_rows {
        let rest = rows.split_off(message.most_rows - 1).join(" ");
        let mut last = clipped(&rest, room.into());
        // A verdict reads better ended at a full stop than in mid-word.
        if message.most_rows == 1
            && let Some(stop) = last.rfind(". ")
        {
            last.truncate(stop + 1);
        }
        rows.push(last);
    }
    rows.into_iter()
        .map(|row| Line::styled(format!(" {}", row.replace(NO_BREAK, " ")), message.style))
        .collect()
}

/// A question, a notice or a problem, if there is one.
fn urgent(state: &State) -> Option<Message> {
    match &state.mode {
        Mode::Ask(question) => {
            return Some(Message::new(question.text(state), STRONG_ACCENT, MOST_ROWS));
        }
        Mode::Grouping(_) => {
            let text = "Grouping the tasks into stations...";
            return Some(Message::new(text, ACCENT, 1));
        }
        _ => {}
    }
    match &state.notice {
        Some(Notice::Problem(text)) => Some(Message::new(format!("! {text}"), ALERT, MOST_ROWS)),
        Some(Notice::Info(text)) => Some(Message::new(text, ACCENT, MOST_ROWS)),
        None => lasting_problem(state),
    }
}

/// A problem with the model that stays while an earlier version is shown. With no such version, it fills the body.
fn lasting_problem(state: &State) -> Option<Message> {
    state.analysis.results.as_ref()?;
    let failure = state.analysis.failure.as_ref();
    let error = failure.or(state.document().problem.as_ref())?;
    let text = format!("! {} (showing the last good model)", error.one_line());
    Some(Message::new(text, ALERT, MOST_ROWS))
}

fn about_results(state: &State) -> Message {
    let results = state.analysis.results.as_deref();
    if let Some(results) = results
        && results.is_random()
    {
        return Message::new(exact_and_simulated(state, results), ACCENT, 2);
    }
    if let Some(content) = state.content()
        && !content.changes.is_empty()
    {
        return Message::new(what_changed(state, content), ACCENT, 2);
    }
    let text = match results {
        Some(results) if results.model().is_random() => format!(
            "At the mean times, with no failures; ~ adds chance. {}",
            results.verdict
        ),
        Some(results) => results.verdict.clone(),
        None => String::new(),
    };
    Message::new(text, PLAIN, 1)
}

fn exact_and_simulated(state: &State, results: &Results) -> String {
    let model = results.model();
    let exact = results.shown.output_interval().brief();
    let how = if results.shown.is_proved() {
        ""
    } else {
        " (measured)"
    };
    let simulated = if let Some(simulated) = state.long_run() {
        simulated_in_words(results, simulated)
    } else if let Some(Err(error)) = state.answer(Inquiry::LongRun) {
        error.one_line()
    } else {
        "simulating...".to_owned()
    };
    let unit = unit_of(model);
    format!("Interval {exact}{unit}{how} if nothing varied; {simulated}")
}

fn simulated_in_words(results: &Results, simulated: &Simulated) -> String {
    let interval = simulated.interval.to_string().replace(' ', NO_BREAK);
    let mut text = format!("{interval} as it is (simulated).");
    if !simulated.bottlenecks.is_empty() {
        let bottlenecks = simulated.bottlenecks.iter();
        let names = listed(bottlenecks.map(|&node| clipped(results.model().name(node), 16)));
        text += &format!(" Matters{NO_BREAK}most:{NO_BREAK}{names}.");
    }
    text
}

/// The unsaved changes and, once that is known, what they did.
fn what_changed(state: &State, content: &Content) -> String {
    let arrow = state.screen.look.arrow();
    let edits = match &content.changes[..] {
        [change] => change_in_words(change, arrow),
        changes => counted(changes.len(), "change"),
    };
    let results = match &state.analysis.results {
        Some(results) if !state.analysis.is_working => results,
        _ => return edits,
    };
    // A new model has nothing to be compared with.
    let is_new = content.saved.model.node_count() == 1
        && matches!(state.document().origin, Origin::Unwritten { .. });
    if is_new {
        return results.verdict.clone();
    }
    match &state.analysis.baseline {
        Some(before) => format!("{edits}: {}", effects(before, &results.summary, arrow)),
        None => edits,
    }
}

pub fn change_in_words(change: &Change, arrow: &str) -> String {
    let node = clipped(&change.node, 16);
    let Some(key) = change.key else {
        return match change.to {
            Some(_) => format!("{node} added"),
            None => format!("{node} removed"),
        };
    };
    let in_words = |value: &Option<Written>| match value {
        Some(value) => clipped(&yaml::inline(value), 30),
        None => key.implied().unwrap_or("none").to_owned(),
    };
    let from = in_words(&change.from);
    let to = in_words(&change.to);
    format!("{node} {} {from} {arrow} {to}", key.name())
}

/// The figures that differ, each as "interval 4 → 3.5".
fn effects(before: &Summary, after: &Summary, arrow: &str) -> String {
    let mut moved = Vec::new();
    for ((name, before), (_, after)) in figures(before).into_iter().zip(figures(after)) {
        if before != after {
            moved.push([name, &before, arrow, &after].join(NO_BREAK));
        }
    }
    let mut text = moved.join(", ");
    if moved.is_empty() {
        text += "same interval, bottleneck, ks and first item";
    }
    if !before.is_proved || !after.is_proved {
        text += " (measured)";
    }
    text
}

/// Each figure of a summary, after its name.
fn figures(summary: &Summary) -> [(&'static str, String); 5] {
    let regime = summary.regime;
    let ks = regime.map_or("?".to_owned(), |regime| regime.ks.to_string());
    let class = regime.map_or("?", |regime| regime.class());
    [
        ("interval", summary.interval.brief()),
        ("bottleneck", summary.limit.clone()),
        ("ks", ks),
        ("class", class.to_owned()),
        (
            "first item",
            summary.first_finish.map_or("none".to_owned(), Time::brief),
        ),
    ]
}
