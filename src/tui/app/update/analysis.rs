//! Asking for results and answers, and taking them in.

use std::sync::Arc;

use super::{holding, position};
use crate::error::Result;
use crate::time::Exact;
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::state::State;
use crate::tui::app::view::View;
use crate::tui::work::inquiry::{Answer, Asking, BAND_RUNS, Inquiry};
use crate::tui::work::results::{Luck, Request, Results};

/// The answers that are kept, so that going back to a node or a view is free.
const MOST_ANSWERS: usize = 64;

/// Asks for the current model to be analysed, in place of any earlier request.
pub fn request(state: &mut State) -> Effects {
    (state.ticket, state.working) = (state.ticket + 1, state.content().is_some());
    (state.clock, state.cursor) = (None, 0);
    state.answers.clear();
    let mut effects = Effects::new();
    if state.results.as_ref().is_some_and(|results| {
        !state
            .model()
            .is_some_and(|it| it.has_structure_of(&results.original.model))
    }) {
        effects = forget(state);
    }
    effects.extend(state.content().map(|content| {
        let usual_cv = if content.model.is_random() {
            Exact::ZERO
        } else {
            Exact::fraction(1, 5)
        };
        Effect::Analyse(Request {
            ticket: state.ticket,
            model: content.model.clone(),
            baseline: state
                .baseline
                .is_none()
                .then(|| content.saved.model.clone()),
            linearized: state.linearized.then(|| state.usable_method()),
            luck: state.random.then_some(Luck {
                cv: state.cv.unwrap_or(usual_cv),
                seed: state.seed,
            }),
        })
    }));
    effects.extend(state.asked.take().map(|_| Effect::Ask(None)));
    effects
}

pub fn forget(state: &mut State) -> Effects {
    state.position = None;
    state
        .results
        .take()
        .map(Effect::Dispose)
        .into_iter()
        .collect()
}

pub fn take_results(state: &mut State, ticket: u64, results: Result<Box<Results>>) -> Effects {
    if ticket != state.ticket {
        return results.ok().map(Effect::Dispose).into_iter().collect();
    }
    state.working = false;
    match results {
        Ok(mut results) => {
            (state.failure, state.unproved, state.position) = (None, 0, None);
            state.baseline = results.baseline.take().or(state.baseline.take());
            if let Some(refusal) = &results.refusal {
                (state.linearized, state.random) =
                    (results.linearized.is_some(), results.run.is_some());
                state.complain(refusal);
            }
            let outdated = state.results.replace(results);
            if state.settle_next {
                position::settle(state);
            }
            outdated.map(Effect::Dispose).into_iter().collect()
        }
        Err(error) if state.unproved > 0 => {
            state.unproved -= 1;
            position::keeping_selection(state, |content| content.withdraw());
            holding::abandon(state);
            state.complain(&error.after("Refused"));
            request(state)
        }
        Err(error) => {
            state.failure = Some(error);
            Effects::new()
        }
    }
}

pub fn take_answer(state: &mut State, ticket: u64, inquiry: Inquiry, answer: Result<Answer>) {
    if ticket == state.ticket && state.asked.take_if(|asked| *asked == inquiry).is_some() {
        if state.answers.len() == MOST_ANSWERS {
            drop(state.answers.remove(0));
        }
        state.answers.push((inquiry, answer));
    }
}

/// The most pressing first.
fn wanted(state: &State) -> impl Iterator<Item = Inquiry> {
    let of_dialog = match state.mode {
        Mode::Advice { .. } => Some(Inquiry::Advice),
        Mode::Grouping(target) => Some(Inquiry::Stations(target)),
        _ => None,
    };
    let banded = state
        .selection()
        .filter(|_| state.random && state.view == View::Interval);
    let [few, more, most] = BAND_RUNS.map(|runs| banded.map(|node| Inquiry::Band { node, runs }));
    [
        of_dialog,
        state.chart_inquiry(),
        few,
        state.random.then_some(Inquiry::LongRun),
        more,
        most,
    ]
    .into_iter()
    .flatten()
}

/// Asks the next thing that the screen wants to know, and calls off what it no longer does.
pub fn inquire(state: &mut State) -> Option<Effect> {
    let results = state
        .results
        .as_ref()
        .filter(|_| !state.working && state.failure.is_none())?;
    let next = wanted(state).find(|&inquiry| state.answer(inquiry).is_none());
    let random = results
        .run
        .as_ref()
        .map(|run| (Arc::clone(&run.plan), run.luck.cv));
    let asking = |inquiry| Asking {
        ticket: state.ticket,
        inquiry,
        original: Arc::clone(&results.original),
        shown: Arc::clone(&results.shown),
        random,
    };
    let effect = (next != state.asked).then(|| Effect::Ask(next.map(asking)));
    state.asked = next;
    effect
}
