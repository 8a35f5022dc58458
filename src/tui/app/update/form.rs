//! The form for all of a node's keys.

use crossterm::event::{KeyCode, KeyEvent};

use super::edits::commit;
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::formats::yaml;
use crate::model::{Draft, Key, Model, NodeType, Written};
use crate::tui::app::dialog::{Mode, TextBox};
use crate::tui::app::event::Effects;
use crate::tui::app::form::{Form, FormLine, Item};
use crate::tui::app::state::State;

/// A gamma distribution is what a typed `sd` makes, so it is shown as a time and an `sd` again.
fn offer(draft: &Draft, item: Item) -> String {
    let time = draft.value(Key::Time, "");
    let gamma = time
        .as_ref()
        .filter(|time| time.get("dist").and_then(Written::text) == Some("gamma"));
    let value = match item {
        Item::Name => return draft.name.clone(),
        Item::Key(Key::Type) => return draft.behaviour.rule.kind.node_type().name().to_owned(),
        Item::Key(Key::Note) => return draft.note.clone().unwrap_or_default(),
        Item::Key(Key::After)
            if draft
                .after
                .iter()
                .all(|name| !name.contains([',', '[', '{', '"']) && name.trim() == name) =>
        {
            return draft.after.join(", ");
        }
        Item::Key(Key::Time) if let Some(gamma) = gamma => gamma.get("mean").cloned(),
        Item::Spread => gamma.and_then(|gamma| gamma.get("sd")).cloned(),
        Item::Key(key) => draft.value(key, ""),
    };
    value.as_ref().map(yaml::inline).unwrap_or_default()
}

pub fn open(state: &mut State) {
    let Some((model, node)) = state.model().zip(state.selection()) else {
        return;
    };
    let draft = model.draft(node);
    let line = |item| FormLine {
        item,
        text: TextBox::offering(offer(&draft, item)),
        offered: offer(&draft, item),
    };
    let mut form = Form {
        node,
        lines: Item::ALL.map(line).into(),
        node_type: draft.behaviour.rule.kind.node_type(),
        active: 0,
    };
    form.active = form.shown()[0];
    state.mode = Mode::Edit(form);
}

pub fn press(state: &mut State, mut form: Form, key: KeyEvent, effects: &mut Effects) {
    let Some(model) = state.model() else {
        return;
    };
    let (shown, completion) = (form.shown(), form.completion(model));
    let at = shown
        .iter()
        .position(|&line| line == form.active)
        .unwrap_or(0);
    let text = &mut form.lines[form.active].text;
    if let (KeyCode::Tab | KeyCode::Enter, Some(rest)) = (key.code, &completion) {
        text.append(rest);
    }
    match key.code {
        KeyCode::Esc => return,
        KeyCode::Tab if completion.is_some() => {}
        KeyCode::Tab | KeyCode::Down => form.active = shown[(at + 1) % shown.len()],
        KeyCode::BackTab | KeyCode::Up => form.active = shown[(at + shown.len() - 1) % shown.len()],
        KeyCode::Enter => match edited(model, &form) {
            Ok((edited, name)) => {
                let node = edited.named(&name);
                commit(state, edited, effects);
                state.screen.selected = node;
                return;
            }
            Err(error) => state.complain(&error),
        },
        _ => text.type_key(key),
    }
    form.node_type = NodeType::parse(typed(&form, Item::Key(Key::Type))).unwrap_or(form.node_type);
    state.mode = Mode::Edit(form);
}

fn typed(form: &Form, item: Item) -> &str {
    form.lines
        .iter()
        .find(|line| line.item == item)
        .map_or("", |line| line.text.input.value())
}

/// The new model, and the node's name in it.
fn edited(model: &Model, form: &Form) -> Result<(Model, String)> {
    let old_name = model.name(form.node);
    let changed: Vec<Item> = form
        .shown()
        .into_iter()
        .map(|at| &form.lines[at])
        .filter(|line| line.text.input.value() != line.offered)
        .map(|line| line.item)
        .collect();
    let setting = |key: &str, item| Setting {
        node: old_name.to_owned(),
        key: key.to_owned(),
        value: typed(form, item).to_owned(),
    };
    let has_new_time = changed.contains(&Item::Key(Key::Time)) || changed.contains(&Item::Spread);
    let mut settings = Vec::from_iter(has_new_time.then(|| setting("time", Item::Key(Key::Time))));
    settings.extend(
        (has_new_time && !typed(form, Item::Spread).trim().is_empty())
            .then(|| setting("time.sd", Item::Spread)),
    );
    // The inputs come before what is said about each of them.
    settings.extend(
        changed
            .iter()
            .rev()
            .filter(|item| matches!(item, Item::Key(key) if *key != Key::Time))
            .map(|&item| setting(item.label(), item)),
    );
    let edited = setting::apply(model, &settings)?;
    if !changed.contains(&Item::Name) {
        return Ok((edited, old_name.to_owned()));
    }
    let name = typed(form, Item::Name).trim();
    Ok((
        edited.renamed(edited.find(old_name)?, name)?,
        name.to_owned(),
    ))
}
