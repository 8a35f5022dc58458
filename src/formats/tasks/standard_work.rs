//! A standard work sheet: each operator goes round the same tasks, and machines run alone meanwhile.

use std::collections::HashMap;

use super::Role;
use super::table::Table;
use crate::formats::Findings;
use crate::model::{Draft, Key};
use crate::text::{counted, listed, quoted};

/// Whether the operators can keep to a fixed round. After an item is scrapped, a round would wait
/// for that item for ever.
pub fn allows_rounds(drafts: &[Draft]) -> bool {
    !drafts
        .iter()
        .any(|it| it.behaviour.values().has(Key::Scrap))
}

pub fn describe(operators: usize, has_rounds: bool) -> String {
    let operators = counted(operators, "operator");
    if has_rounds {
        format!(
            "read the table as standard work for {operators}, with a `round` in the order of the rows"
        )
    } else {
        format!(
            "read the table as standard work for {operators}, but with no `round`, since a round would wait for a scrapped item"
        )
    }
}

/// Adds the standard stock: one piece behind each automatic machine, so that the operator need not
/// wait for it, and one wherever the round goes against the flow. The tasks come first in `drafts`.
pub fn add_stock(table: &Table, drafts: &mut [Draft], found: &mut Findings) {
    if table.columns.first(Role::Stock).is_some() {
        return;
    }
    let mut runs_alone = Vec::new();
    let mut positions: HashMap<String, usize> = HashMap::new();
    for (position, draft) in drafts.iter().take(table.task_count()).enumerate() {
        runs_alone.push(draft.behaviour.values().has(Key::Manual));
        positions.insert(draft.name.clone(), position);
    }
    let mut stocked = Vec::new();
    for (position, draft) in drafts.iter_mut().enumerate() {
        for (inlet, input) in draft.after.iter().enumerate() {
            let needs_stock = positions
                .get(input)
                .is_some_and(|&earlier| runs_alone[earlier] || earlier > position);
            if needs_stock && draft.behaviour.places(inlet).buffer != Some(0) {
                let behaviour = draft.behaviour.clone();
                draft.behaviour = behaviour.with_places(inlet, |places| places.stock = 1);
                stocked.push(quoted(input));
            }
        }
    }
    if !stocked.is_empty() {
        stocked.dedup();
        found.tell(format!(
            "put the standard `stock` of 1 behind {}",
            listed(stocked.iter())
        ));
    }
}
