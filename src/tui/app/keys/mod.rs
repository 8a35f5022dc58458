//! The keys. Dispatch, the footer, the help and the palette all read one table.
//!
//! - `stroke`: a pressed key.
//! - `action`: what a key can ask for.
//! - `table`: which stroke asks for which action, and the words for it.
//!
//! To add a key, add its action and its row, and say in `update::actions` what it does.

mod action;
mod stroke;
mod table;

pub use action::{Action, Direction};
pub use stroke::{Stroke, is_russian};
pub use table::{Binding, Command, GROUPS, Hint};

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|group| group.bindings)
}

pub fn commands() -> impl Iterator<Item = &'static Command> {
    bindings().flat_map(|binding| binding.commands)
}

impl Stroke {
    /// What this key does on the main screen.
    pub fn action(self) -> Option<Action> {
        let command = commands().find(|command| command.strokes.contains(&self))?;
        Some(command.action)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_key_is_bound_twice() {
        let mut seen = HashSet::new();
        for stroke in commands().flat_map(|command| command.strokes) {
            assert!(seen.insert(stroke), "{stroke:?}");
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../../docs/dashboard.md");
        for binding in bindings() {
            let row = format!("| `{}` | {}", binding.label, binding.help);
            assert!(manual.contains(&row), "the manual lacks: {row}");
        }
    }
}
