//! The form in which exact values are typed: for the selected node, the resources, the shifts and the model itself.
//!
//! It knows no key by heart. Its fields come from the model's table of keys, so a new key appears here by itself.
//! One Enter applies all fields together, because some changes are valid only together, such as a new resource and
//! the operation that uses it.
//!
//! - `field`: one line of the form.
//! - `sections`: which fields there are, and in what order.
//! - `apply`: the model that the typed text gives.

mod apply;
mod field;
mod sections;

pub use field::Field;
#[cfg(test)]
pub use field::Subject;

use self::field::Item;
use super::keys::Direction;
use super::text_box::TextBox;
use crate::error::Result;
use crate::model::{Key, Model, NodeId, NodeType};

pub struct Form {
    pub node: NodeId,
    /// These include the fields for other types of node, which are hidden.
    fields: Vec<Field>,
    /// The index of the field that takes the keys.
    active: usize,
    /// The last valid type that was typed. It decides which of the node's fields are shown.
    node_type: NodeType,
}

/// One line as it is drawn.
pub enum Row<'a> {
    Heading(&'a str),
    Field { field: &'a Field, is_active: bool },
}

impl Form {
    pub fn new(model: &Model, node: NodeId) -> Self {
        let mut form = Self {
            node,
            fields: sections::all_fields(model, node),
            active: 0,
            node_type: model.behaviour(node).node_type(),
        };
        // The name is at the top, but the value below it is changed far more often.
        form.move_to_field(Direction::NEXT);
        form
    }

    pub fn active(&self) -> &Field {
        &self.fields[self.active]
    }

    /// The fields that are shown, with a heading wherever a new section starts.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let mut rows = Vec::new();
        let mut section = "";
        for index in self.shown() {
            let field = &self.fields[index];
            if field.section != section {
                section = &field.section;
                rows.push(Row::Heading(section));
            }
            let is_active = index == self.active;
            rows.push(Row::Field { field, is_active });
        }
        rows
    }

    /// The indices of the fields that are shown.
    fn shown(&self) -> Vec<usize> {
        let indices = 0..self.fields.len();
        indices
            .filter(|&index| self.fields[index].is_shown_for(self.node_type))
            .collect()
    }

    pub fn move_to_field(&mut self, direction: Direction) {
        self.active = direction.neighbour(&self.shown(), self.active);
    }

    /// Moves to the first field of the next section, or of the one before.
    pub fn move_to_section(&mut self, direction: Direction) {
        let shown = self.shown();
        let sections = shown.chunk_by(|&a, &b| self.fields[a].section == self.fields[b].section);
        let starts: Vec<usize> = sections.map(|section| section[0]).collect();
        let own_start = starts.iter().rfind(|&&start| start <= self.active);
        self.active = direction.neighbour(&starts, own_start.copied().unwrap_or(0));
    }

    /// Changes the text of the active field.
    pub fn edit_text(&mut self, change: impl FnOnce(&mut TextBox)) {
        let field = &mut self.fields[self.active];
        change(&mut field.text);
        if field.item == Item::Key(Key::Type)
            && let Ok(node_type) = NodeType::parse(field.text.value())
        {
            self.node_type = node_type;
        }
    }

    /// The rest of the name or the word that is being typed in the active field, if the model has one that fits.
    pub fn completion(&self, model: &Model) -> Option<String> {
        let field = self.active();
        let Item::Key(key) = field.item else {
            return None;
        };
        let last_word = field.text.value().rsplit([',', '[', '{']).next()?;
        let typed = last_word.trim_start();
        let choices = model.choices(key);
        if field.text.is_offer || typed.is_empty() || choices.contains(&typed) {
            return None;
        }
        let rest = choices.iter().find_map(|word| word.strip_prefix(typed))?;
        Some(rest.to_owned())
    }

    /// The model with all that was typed, and the node's place in it.
    pub fn applied_to(&self, model: &Model) -> Result<(Model, NodeId)> {
        let shown: Vec<&Field> = self
            .shown()
            .iter()
            .map(|&index| &self.fields[index])
            .collect();
        apply::edited(model, self.node, &shown)
    }
}
