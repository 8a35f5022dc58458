//! The line above the footer: a question, a message, what a change did, or what limits the line.

use ratatui::text::Line;

use super::grid::wrapped;
use crate::formats::yaml;
use crate::model::{Change, Written};
use crate::report::unit_of;
use crate::text::{clipped, counted, listed};
use crate::tui::app::dialog::Mode;
use crate::tui::app::state::{Notice, State};
use crate::tui::look::{ACCENT, ALERT, PLAIN, STRONG};
use crate::tui::store::content::Content;
use crate::tui::store::document::Origin;
use crate::tui::work::inquiry::Inquiry;
use crate::tui::work::results::{Results, Summary};

const MOST_LINES: usize = 4;
/// A space at which a line does not wrap.
const NO_BREAK: &str = "\u{a0}";

/// At least one line.
pub fn lines(state: &State, columns: u16) -> Vec<Line<'static>> {
    let lasting_problem = state
        .analysis
        .failure
        .as_ref()
        .or(state.document().problem.as_ref())
        .filter(|_| state.analysis.results.is_some());
    let (text, style, most) = match (&state.mode, &state.notice, lasting_problem) {
        (Mode::Ask(question), ..) => (question.text(state), ACCENT.patch(STRONG), MOST_LINES),
        (Mode::Grouping(_), ..) => ("Grouping the tasks into stations...".to_owned(), ACCENT, 1),
        (_, Some(Notice::Problem(text)), _) => (format!("! {text}"), ALERT, MOST_LINES),
        (_, Some(Notice::Info(text)), _) => (text.clone(), ACCENT, MOST_LINES),
        (_, None, Some(error)) => (
            format!("! {} (showing the last good model)", error.one_line()),
            ALERT,
            MOST_LINES,
        ),
        _ => match (
            state
                .content()
                .filter(|content| !content.changes.is_empty()),
            state.analysis.results.as_deref(),
        ) {
            (_, Some(results)) if results.run.is_some() => {
                (both_answers(state, results), ACCENT, 2)
            }
            (Some(content), _) => (what_changed(state, content), ACCENT, 2),
            (None, Some(results)) if results.shown.model.is_random() => (
                format!(
                    "At the mean times, with no failures; ~ adds chance. {}",
                    results.verdict
                ),
                PLAIN,
                1,
            ),
            (None, results) => (
                results.map(|it| it.verdict.clone()).unwrap_or_default(),
                PLAIN,
                1,
            ),
        },
    };
    let mut lines = wrapped(&text, columns - 2);
    if lines.len() > most {
        let rest = lines.split_off(most - 1).join(" ");
        // A summary reads better ended at a full stop than in mid-word.
        let cut = clipped(&rest, usize::from(columns) - 2);
        lines.push(
            cut.rfind(". ")
                .filter(|_| most == 1)
                .map_or(cut.clone(), |stop| cut[..=stop].to_owned()),
        );
    }
    lines
        .into_iter()
        .map(|line| Line::styled(format!(" {}", line.replace(NO_BREAK, " ")), style))
        .collect()
}

fn both_answers(state: &State, results: &Results) -> String {
    let (model, exact) = (&results.shown.model, results.shown.rates.output_interval());
    let as_it_is = match (state.long_run(), state.answer(Inquiry::LongRun)) {
        (Some(run), _) => {
            let most = listed(
                run.bottlenecks()
                    .into_iter()
                    .map(|node| clipped(model.name(node), 16)),
            );
            let most = if most.is_empty() {
                most
            } else {
                format!(" Matters{NO_BREAK}most:{NO_BREAK}{most}.")
            };
            format!(
                "{} as it is (simulated).{most}",
                run.interval.to_string().replace(' ', NO_BREAK)
            )
        }
        (_, Some(Err(error))) => error.one_line(),
        _ => "simulating...".to_owned(),
    };
    format!(
        "Interval {}{} if nothing varied; {as_it_is}",
        exact.brief(),
        unit_of(model)
    )
}

fn described(change: &Change, arrow: &str) -> String {
    let (node, show) = (clipped(&change.node, 16), |value: &Option<Written>| {
        value.as_ref().map_or_else(
            || {
                change
                    .key
                    .and_then(|key| key.implied())
                    .unwrap_or("none")
                    .to_owned()
            },
            |it| clipped(&yaml::inline(it), 30),
        )
    });
    match (change.key, &change.to) {
        (Some(key), _) => format!(
            "{node} {} {} {arrow} {}",
            key.name(),
            show(&change.from),
            show(&change.to)
        ),
        (None, Some(_)) => format!("{node} added"),
        (None, None) => format!("{node} removed"),
    }
}

fn what_changed(state: &State, content: &Content) -> String {
    let arrow = state.screen.look.arrow();
    let edits = match &content.changes[..] {
        [change] => described(change, arrow),
        changes => counted(changes.len(), "change"),
    };
    match (
        state
            .analysis
            .results
            .as_ref()
            .filter(|_| !state.analysis.is_working),
        &state.analysis.baseline,
    ) {
        // A new model has nothing to be compared with.
        (Some(results), _)
            if content.saved.model.node_count() == 1
                && matches!(state.document().origin, Origin::Unwritten { .. }) =>
        {
            results.verdict.clone()
        }
        (Some(results), Some(before)) => {
            format!("{edits}: {}", effects(before, &results.summary, arrow))
        }
        _ => edits,
    }
}

fn effects(before: &Summary, after: &Summary, arrow: &str) -> String {
    let figures = |it: &Summary| {
        let of_regime = |text: Option<String>| text.unwrap_or_else(|| "?".to_owned());
        [
            ("interval", it.interval.brief()),
            ("bottleneck", it.limit.clone()),
            (
                "ks",
                of_regime(it.regime.map(|regime| regime.ks.to_string())),
            ),
            (
                "class",
                of_regime(it.regime.map(|regime| regime.class().to_owned())),
            ),
            ("first item", it.first_finish.brief()),
        ]
    };
    let moved = figures(before)
        .into_iter()
        .zip(figures(after))
        .filter(|(before, after)| before != after);
    let moved: Vec<String> = moved
        .map(|((what, before), (_, after))| [what, &before, arrow, &after].join(NO_BREAK))
        .collect();
    if moved.is_empty() {
        "same interval, bottleneck, ks and first item".to_owned()
    } else {
        moved.join(", ")
    }
}
