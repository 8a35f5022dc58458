//! Events change the state and ask for effects. Nothing here does I/O.
//!
//! Input goes to one of these, by what is open:
//! - `actions`: the main screen.
//! - `menus`: the help, the palette and the list of models, which can be searched.
//! - `dialogs` and `changes`: the other lists.
//! - `prompts`, `form` and `questions`: a line to type, the form, and a question.
//!
//! They do their work through these:
//! - `position`: moving through the cycles and the nodes.
//! - `edits`: changing the model, and undoing that.
//! - `opening`, `saving` and `recovering`: the files.
//! - `analysis`: asking for results, and taking them in.
//! - `holding`: input that must wait for the disk.

mod actions;
mod analysis;
mod changes;
mod dialogs;
mod edits;
mod form;
mod holding;
mod menus;
mod opening;
mod position;
mod prompts;
mod questions;
mod recovering;
mod saving;

use crossterm::event::{KeyCode, KeyEvent};

use super::dialog::Mode;
use super::event::{Effects, Event, Input};
use super::keys::{self, Action, Stroke};
use super::picker::Picker;
use super::question::Question;
use super::state::State;
use crate::text::printable;
use crate::tui::store::disk::Done;

/// Pasted text is cut off after this many characters.
const LONGEST_PASTE: usize = 1000;

pub fn update(state: &mut State, event: Event) -> Effects {
    let mut effects = Effects::new();
    react(state, event, &mut effects);
    follow_up(state, &mut effects);
    effects
}

fn react(state: &mut State, event: Event, effects: &mut Effects) {
    match event {
        Event::Opened(document) => opening::open(state, document, effects),
        Event::Started { edited, reminder } => opening::start(state, edited, reminder, effects),
        Event::Input(input) if holding::must_wait(state, &input) => state.keyboard.held.push(input),
        Event::Input(Input::Key(key)) => press(state, key, effects),
        Event::Input(Input::Mouse(mouse)) => actions::use_mouse(state, mouse),
        Event::Input(Input::Paste(text)) => paste(state, &text, effects),
        Event::Played(beats) => position::play(state, beats),
        Event::FrameDue(window) => {
            state.screen.resize(window);
            position::catch_up(state);
        }
        Event::FrameDrawn(picks) => {
            state.screen.picks = picks;
            if let Mode::Ask(Question::Recover { was_shown, .. }) = &mut state.mode {
                *was_shown = true;
            }
        }
        Event::Analysed { ticket, results } => {
            analysis::take_results(state, ticket, results, effects);
        }
        Event::Answered {
            ticket,
            inquiry,
            answer,
        } => {
            if ticket == state.analysis.ticket {
                state.inquiries.record(inquiry, answer.map(|boxed| *boxed));
            }
        }
        Event::Weighed { ticket, impacts } => changes::take_impacts(state, ticket, *impacts),
        Event::FolderListed(listing) => {
            state.mode = Mode::Models(Picker::new(&state.documents, listing))
        }
        Event::FilePrepared(document) => opening::open_another(state, *document, effects),
        Event::FileChanged => state.documents.current_mut().needs_reading = true,
        Event::PathChecked { save, is_taken } => {
            saving::take_path_check(state, save, is_taken, effects);
        }
        Event::DiskDone(done) => match *done {
            Done::Read {
                document,
                stamp,
                snapshot,
            } => opening::take_read(state, document, stamp, snapshot),
            Done::Written { save, bytes } => saving::take_written(state, save, bytes, effects),
        },
        Event::CannotSuspend => state.inform("There is no shell here to suspend to."),
    }
}

/// Takes up whatever had to wait and now can go on. Any event may have cleared the way, so this follows each one.
fn follow_up(state: &mut State, effects: &mut Effects) {
    // The model is not replaced during a save, so that what is written is a version of the model on the screen.
    if !saving::is_under_way(state) {
        opening::reload_if_harmless(state, effects);
        opening::open_grouped_line(state, effects);
        opening::read_if_needed(state, effects);
        questions::raise(state, effects);
    }
    analysis::inquire(state, effects);
    changes::weigh_if_needed(state, effects);
    holding::release(state, effects);
}

fn press(state: &mut State, key: KeyEvent, effects: &mut Effects) {
    state.notice = None;
    match Stroke::from(key).action() {
        Some(action @ (Action::Interrupt | Action::Suspend | Action::Redraw)) => {
            actions::perform(state, action, effects);
        }
        _ => send_to_mode(state, key, effects),
    }
}

/// Pasted text goes where one can type, or nowhere. Its letters must never act as keys.
fn paste(state: &mut State, text: &str, effects: &mut Effects) {
    if !matches!(
        state.mode,
        Mode::Prompt(_) | Mode::Edit(_) | Mode::Palette(_) | Mode::Models(_)
    ) {
        state.inform("Pasted text goes only where you can type; e edits a node.");
        return;
    }
    for character in printable(text.trim()).chars().take(LONGEST_PASTE) {
        send_to_mode(state, KeyCode::Char(character).into(), effects);
    }
}

/// Gives a key to whatever is open. That is taken out of the state, and is put back by its handler if it stays open.
fn send_to_mode(state: &mut State, key: KeyEvent, effects: &mut Effects) {
    match std::mem::replace(&mut state.mode, Mode::Normal) {
        Mode::Normal => press_on_main_screen(state, key, effects),
        Mode::Help { page, search } => menus::press_in_help(state, page, search, key),
        Mode::Palette(filter) => {
            if let Some(action) = menus::press_in_palette(state, filter, key) {
                actions::perform(state, action, effects);
            }
        }
        Mode::Models(picker) => menus::press_in_models(state, picker, key, effects),
        Mode::Changes(list) => changes::press(state, list, key, effects),
        Mode::Advice { selected } => dialogs::press_in_advice(state, selected, key, effects),
        Mode::Columns { selected, roles } => dialogs::press_in_columns(state, selected, roles, key),
        Mode::Grouping(target) => dialogs::press_while_grouping(state, target, key),
        Mode::Prompt(prompt) => prompts::press(state, prompt, key, effects),
        Mode::Edit(form) => form::press(state, form, key, effects),
        Mode::Ask(question) => {
            if questions::press(state, question, key, effects) == questions::Key::NoAnswer {
                press_on_main_screen(state, key, effects);
            }
        }
    }
}

fn press_on_main_screen(state: &mut State, key: KeyEvent, effects: &mut Effects) {
    if let Some(is_russian) = keys::is_russian(key) {
        state.keyboard.is_russian = is_russian;
    }
    if let Some(action) = Stroke::on_layout(key, state.keyboard.is_russian).action() {
        actions::perform(state, action, effects);
    }
}
