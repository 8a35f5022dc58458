//! Asking another thread for results and answers, and taking them in.
//!
//! Each request has a number, its ticket. Results that come back with an older ticket are out of date.
//! An inquiry is a further question about the results, such as advice, which only some views need.

use super::{holding, position};
use crate::error::{Error, Result};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effect, Effects};
use crate::tui::app::state::State;
use crate::tui::app::view::View;
use crate::tui::store::content::Content;
use crate::tui::work::{BAND_RUNS, Inquiry, Randomness, Request, Results};

/// Asks for the model on the screen to be analysed, in place of any earlier request.
pub fn request(state: &mut State, effects: &mut Effects) {
    state.analysis.ticket += 1;
    state.analysis.is_working = state.content().is_some();
    state.playback.goal.clock = None;
    state.screen.cursor = 0;
    state.inquiries.forget_answers();
    if !old_results_can_be_shown(state) {
        discard_results(state, effects);
    }
    if let Some(content) = state.content() {
        effects.push(Effect::Analyse(request_for(state, content)));
    }
    if state.inquiries.under_way.take().is_some() {
        effects.push(Effect::CancelInquiry);
    }
}

/// The old results stay on the screen until the new ones come, as long as they are about the same nodes.
fn old_results_can_be_shown(state: &State) -> bool {
    match (state.model(), &state.analysis.results) {
        (Some(model), Some(results)) => model.has_structure_of(results.original.model()),
        _ => false,
    }
}

fn request_for(state: &State, content: &Content) -> Request {
    let mut request = Request {
        ticket: state.analysis.ticket,
        model: content.model.clone(),
        baseline: None,
        linearized: None,
        randomness: None,
    };
    if state.analysis.baseline.is_none() {
        request.baseline = Some(content.saved.model.clone());
    }
    if state.variant.is_linearized {
        request.linearized = Some(state.usable_method());
    }
    if state.variant.is_random {
        request.randomness = Some(Randomness {
            cv: state.variant.cv_for(&content.model),
            seed: state.variant.seed,
        });
    }
    request
}

pub fn discard_results(state: &mut State, effects: &mut Effects) {
    state.playback.position = None;
    if let Some(results) = state.analysis.results.take() {
        effects.push(Effect::Dispose(results));
    }
}

pub fn take_results(
    state: &mut State,
    ticket: u64,
    results: Result<Box<Results>>,
    effects: &mut Effects,
) {
    if ticket != state.analysis.ticket {
        if let Ok(outdated) = results {
            effects.push(Effect::Dispose(outdated));
        }
        return;
    }
    state.analysis.is_working = false;
    match results {
        Ok(results) => accept(state, results, effects),
        Err(error) if state.analysis.unchecked_edits > 0 => {
            withdraw_last_edit(state, error, effects);
        }
        Err(error) => state.analysis.failure = Some(error),
    }
}

fn accept(state: &mut State, mut results: Box<Results>, effects: &mut Effects) {
    state.analysis.failure = None;
    state.analysis.unchecked_edits = 0;
    if let Some(baseline) = results.baseline.take() {
        state.analysis.baseline = Some(baseline);
    }
    // The model is sound, but its linearized or its random form may have been refused.
    if let Some(refusal) = &results.refusal {
        state.variant.is_linearized = results.linearized.is_some();
        state.variant.is_random = results.is_random();
        state.complain(refusal);
    }
    discard_results(state, effects);
    state.analysis.results = Some(results);
    if state.playback.waits_to_settle {
        position::settle(state);
    }
}

/// Takes back the last edit, and has what is left analysed. If that fails too, the edit before it goes next.
fn withdraw_last_edit(state: &mut State, error: Error, effects: &mut Effects) {
    state.analysis.unchecked_edits -= 1;
    position::keeping_selection(state, Content::withdraw);
    holding::drop_held_input(state);
    state.complain(&error.after("Refused"));
    request(state, effects);
}

/// Asks the next thing that the screen wants to know, and calls off an inquiry that it no longer needs.
pub fn inquire(state: &mut State, effects: &mut Effects) {
    let Some(results) = state.analysis.current_results() else {
        return;
    };
    let mut wanted = wanted_inquiries(state).into_iter();
    let next = wanted.find(|&inquiry| state.answer(inquiry).is_none());
    if next == state.inquiries.under_way {
        return;
    }
    effects.push(match next {
        Some(inquiry) => Effect::Ask(Box::new(results.asking(state.analysis.ticket, inquiry))),
        None => Effect::CancelInquiry,
    });
    state.inquiries.under_way = next;
}

/// All that the screen wants to know, with the most pressing first.
fn wanted_inquiries(state: &State) -> Vec<Inquiry> {
    let mut wanted = Vec::new();
    match state.mode {
        Mode::Advice { .. } => wanted.push(Inquiry::Advice),
        Mode::Grouping(target) => wanted.push(Inquiry::Stations(target)),
        _ => {}
    }
    wanted.extend(state.chart_inquiry());
    if !state.variant.is_random {
        return wanted;
    }
    match state.selection() {
        // A rough band comes quickly. The finer ones wait until the status line has its figure.
        Some(node) if state.screen.view == View::Interval => {
            let [rough, finer, finest] = BAND_RUNS.map(|runs| Inquiry::Band { node, runs });
            wanted.extend([rough, Inquiry::LongRun, finer, finest]);
        }
        _ => wanted.push(Inquiry::LongRun),
    }
    wanted
}
