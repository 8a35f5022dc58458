//! The line above the footer: a question, a message, what a change did, or what limits the line.

use ratatui::text::Line;

use super::draw::wrapped;
use crate::model::{Model, NodeId};
use crate::text::{clipped, counted, listed};

use crate::tui::document::Content;
use crate::tui::look::{ACCENT, ALERT, PLAIN, STRONG};
use crate::tui::state::{Mode, Notice, Question, State};
use crate::tui::study::Summary;

const MOST_LINES: usize = 4;
/// A space at which a line does not wrap.
const NO_BREAK: &str = "\u{a0}";

/// At least one line.
pub fn lines(state: &State, columns: u16) -> Vec<Line<'static>> {
    let lasting_problem =
        state.study_error.as_ref().or(state.document().problem.as_ref()).filter(|_| state.study.is_some());
    let (text, style, most) = match (&state.mode, &state.notice, lasting_problem) {
        (Mode::Ask(question), ..) => (ask(state, question), ACCENT.patch(STRONG), MOST_LINES),
        (_, Some(Notice::Problem(text)), _) => (format!("! {text}"), ALERT, MOST_LINES),
        (_, Some(Notice::Info(text)), _) => (text.clone(), ACCENT, MOST_LINES),
        (_, None, Some(error)) => (format!("! {} (showing the last good model)", error.one_line()), ALERT, MOST_LINES),
        _ => match state.content().filter(|content| !content.changes.is_empty()) {
            Some(content) => (what_changed(state, content), ACCENT, 2),
            None => (state.words.as_ref().map(|words| words.summary.clone()).unwrap_or_default(), PLAIN, 1),
        },
    };
    let mut lines = wrapped(&text, columns - 2);
    if lines.len() > most {
        let rest = lines.split_off(most - 1).join(" ");
        // A summary reads better ended at a full stop than in mid-word.
        let cut = clipped(&rest, usize::from(columns) - 2);
        lines.push(cut.rfind(". ").filter(|_| most == 1).map_or(cut.clone(), |stop| cut[..=stop].to_owned()));
    }
    lines.into_iter().map(|line| Line::styled(format!(" {}", line.replace(NO_BREAK, " ")), style)).collect()
}

fn ask(state: &State, question: &Question) -> String {
    match question {
        Question::Quit => {
            let titles: Vec<String> =
                state.documents.iter().filter(|it| it.is_unsaved()).map(|it| clipped(&it.title(), 30)).collect();
            format!("There are unsaved changes to {}. Quit and lose them?", listed(titles.iter()))
        }
        Question::Reload => "The file changed on disk. Reload it, and lose your unsaved changes?".to_owned(),
        Question::Recover => {
            let settings = state.document().recoveries.last().map_or(&[][..], |recovery| &recovery.settings);
            let changes = listed(settings.iter().map(|it| {
                format!("{} {} {}", clipped(&it.node, 20), it.key, if it.value.is_empty() { "none" } else { &it.value })
            }));
            format!("An earlier run left {}: {changes}. Restore?", counted(settings.len(), "unsaved change"))
        }
        Question::Replace(saving) => format!("{} exists. Replace it?", saving.path.display()),
    }
}

fn what_changed(state: &State, content: &Content) -> String {
    let (model, change, arrow) = (&content.model, &content.changes[0], state.look.arrow());
    let show = |value: &Option<crate::model::Written>| {
        value.as_ref().map_or_else(|| "none".to_owned(), crate::formats::yaml::inline)
    };
    let edits = match content.changes.len() {
        1 => format!(
            "{} {} {} {arrow} {}",
            clipped(&change.node, 16),
            change.key.map_or("", |key| key.name()),
            show(&change.from),
            show(&change.to)
        ),
        count => counted(count, "change"),
    };
    match content.baseline.as_ref().zip(state.study.as_ref()).filter(|_| !state.working) {
        Some((before, study)) => format!("{edits}: {}", effects(before, &Summary::of(&study.original), model, arrow)),
        None => edits,
    }
}

fn effects(before: &Summary, after: &Summary, model: &Model, arrow: &str) -> String {
    let names = |nodes: &[NodeId]| {
        if nodes.is_empty() { "none".to_owned() } else { listed(nodes.iter().map(|&it| clipped(model.name(it), 16))) }
    };
    let described = |it: &Summary| {
        let of_regime = |text: Option<String>| text.unwrap_or_else(|| "?".to_owned());
        [
            ("interval", it.interval.brief()),
            ("bottleneck", names(&it.bottlenecks)),
            ("ks", of_regime(it.regime.map(|regime| regime.ks.to_string()))),
            ("class", of_regime(it.regime.map(|regime| regime.class().to_owned()))),
            ("first item", it.first_finish.brief()),
        ]
    };
    let moved = described(before).into_iter().zip(described(after)).filter(|(before, after)| before != after);
    let moved: Vec<String> =
        moved.map(|((what, before), (_, after))| [what, &before, arrow, &after].join(NO_BREAK)).collect();
    if moved.is_empty() { "same interval, bottleneck, ks and first item".to_owned() } else { moved.join(", ") }
}
