//! The names that a model defines, and the words that an editor can offer to complete a value.

use std::collections::HashSet;

use super::{Form, Key, Model, NameOf, NodeType};

impl Model {
    /// The words and names that a single value of `key` can be.
    pub fn choices(&self, key: Key) -> Vec<&str> {
        let mut choices = Vec::new();
        for form in key.form().choices() {
            let single = match form {
                Form::List(item) => item,
                other => other,
            };
            match single {
                Form::Word(words) => choices.extend(*words),
                Form::Flag => choices.extend(["true", "false"]),
                Form::Type => choices.extend(NodeType::ALL.map(NodeType::name)),
                Form::Name(kind) => return self.names_of(*kind),
                _ => {}
            }
        }
        choices
    }

    /// All names of one kind. The position of a name in the list is its id.
    pub fn names_of(&self, kind: NameOf) -> Vec<&str> {
        match kind {
            NameOf::Node => self.nodes().map(|node| self.name(node)).collect(),
            NameOf::Resource => self.about().resources().map(|(name, _)| name).collect(),
            NameOf::Shift => self.about().shifts().map(|(name, _)| name).collect(),
            NameOf::Product => self.product_names(),
        }
    }

    /// A model has no list of products. A product exists once the `mix` of a source mentions it.
    fn product_names(&self) -> Vec<&str> {
        let mut products = Vec::new();
        let mut seen = HashSet::new();
        for behaviour in self.behaviours.iter() {
            let Some(mix) = behaviour.values().get(Key::Mix) else {
                continue;
            };
            for name in mix.names(NameOf::Product) {
                if seen.insert(name) {
                    products.push(name);
                }
            }
        }
        products
    }
}
