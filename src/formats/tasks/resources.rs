//! The people and the shared machines that the rows of a table name.

use std::collections::{HashMap, HashSet};

use super::Role;
use super::values::{Keys, Values};
use crate::error::Result;
use crate::formats::sheet::Row;
use crate::model::{About, Key, Keyed, Reader, Written, fresh_name};
use crate::time::Exact;

/// One person, or one group of like machines.
struct Resource {
    name: String,
    is_person: bool,
    count: Exact,
    /// The keys that say how its machines fail.
    failures: Keys,
    /// The operations that need it, in the order of their rows.
    operations: Vec<String>,
}

pub struct Resources {
    all: Vec<Resource>,
    /// The index in `all` for the text of a cell, in a column of people (`by`) or machines (`at`).
    by_cell: HashMap<(Key, String), usize>,
    taken_names: HashSet<String>,
}

impl Resources {
    /// No resource may have the name of a node.
    pub fn beside(node_names: impl IntoIterator<Item = String>) -> Self {
        Self {
            all: Vec::new(),
            by_cell: HashMap::new(),
            taken_names: node_names.into_iter().collect(),
        }
    }

    /// Lets the person whom a cell names do an operation.
    pub fn add_person(&mut self, cell: &str, operation: &str, keys: &mut Keys) {
        self.enlist(Key::By, cell, operation, keys);
    }

    /// Runs an operation on the machines that a cell names. Their number and their failures are then
    /// no longer the operation's own, so those keys move to the machines.
    pub fn add_machine(
        &mut self,
        cell: &str,
        operation: &str,
        count: Option<Exact>,
        keys: &mut Keys,
    ) {
        let machines = self.enlist(Key::At, cell, operation, keys);
        machines.count = machines.count.max(count.unwrap_or(Exact::ONE));
        keys.retain(|(key, _)| *key != Key::Machines);
        if keys.iter().any(|(key, _)| *key == Key::Mttr) {
            let is_of_failures = |key: Key| matches!(key, Key::Mtbf | Key::Mttr | Key::Uptime);
            let failures: Keys = keys
                .extract_if(.., |(key, _)| is_of_failures(*key))
                .collect();
            if machines.failures.is_empty() {
                machines.failures = failures;
            }
        }
    }

    fn enlist(&mut self, key: Key, cell: &str, operation: &str, keys: &mut Keys) -> &mut Resource {
        let next = self.all.len();
        let index = *self.by_cell.entry((key, cell.to_owned())).or_insert(next);
        if index == next {
            let is_person = key == Key::By;
            let name = self.name_for(cell, if is_person { "operator" } else { "machine" });
            self.all.push(Resource {
                name,
                is_person,
                count: Exact::ONE,
                failures: Vec::new(),
                operations: Vec::new(),
            });
        }
        let resource = &mut self.all[index];
        resource.operations.push(operation.to_owned());
        keys.push((key, Written::name(&resource.name)));
        resource
    }

    /// A bare number or the name of a node gets the noun in front, as in `operator 2`.
    fn name_for(&mut self, cell: &str, noun: &str) -> String {
        let mut wanted = cell.to_owned();
        if !cell.contains(char::is_alphabetic) || self.taken_names.contains(cell) {
            wanted = format!("{noun} {cell}").trim_end().to_owned();
        }
        let name = fresh_name(&wanted, |name| self.taken_names.contains(name));
        self.taken_names.insert(name.clone());
        name
    }

    pub fn person_count(&self) -> usize {
        self.all.iter().filter(|it| it.is_person).count()
    }

    pub fn machine_count(&self) -> i128 {
        let machines = self.all.iter().filter(|it| !it.is_person);
        machines.fold(0, |sum, it| sum.saturating_add(it.count.floor()))
    }

    /// The keys of the model itself. With `has_rounds`, each person keeps to the order of the rows.
    pub fn into_about(self, unit: Option<&str>, has_rounds: bool) -> Result<About> {
        let mut listed: Vec<Keyed> = Vec::new();
        for resource in self.all {
            let mut keys = resource.failures;
            keys.push((Key::Count, Written::scalar(resource.count)));
            if has_rounds && resource.is_person {
                let round = resource.operations.iter().map(|name| Written::name(name));
                keys.push((Key::Round, Written::List(round.collect())));
            }
            let entries = keys
                .into_iter()
                .map(|(key, value)| (key.name().into(), value));
            listed.push((resource.name.into(), Written::Map(entries.collect())));
        }
        let mut about = About::default();
        if !listed.is_empty() {
            let entries = [(Key::Resources.name().into(), Written::Map(listed))];
            about = About::read(&Reader::new(None), &entries).map_err(|refusal| refusal.error)?;
        }
        about.unit = unit.map(str::to_owned);
        Ok(about)
    }
}

/// The name that a row has in the column of a role, unless that cell is blank.
pub fn name_in<'r>(values: &Values, row: &'r Row, role: Role) -> Result<Option<&'r str>> {
    let Some(column) = values.columns.first(role) else {
        return Ok(None);
    };
    let cell = row.known(column)?;
    if cell.is_blank() {
        return Ok(None);
    }
    Ok(Some(&cell.text))
}
