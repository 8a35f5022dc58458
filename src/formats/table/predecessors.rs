//! Reading a cell that lists other tasks.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// The words that one name may have and still be found in a list that only spaces separate.
const LONGEST_NAME: usize = 6;

pub fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '−'))
        || ["none", "n/a", "нет"].contains(&cell.to_lowercase().as_str())
}

/// The tasks by what one column calls them.
pub struct Directory<'a> {
    names: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// `None` where two names differ only in case.
    any_case: HashMap<String, Option<usize>>,
}

impl<'a> Directory<'a> {
    pub fn new(names: Vec<&'a str>) -> Self {
        let mut any_case = HashMap::new();
        for (task, name) in names.iter().enumerate() {
            any_case.entry(name.to_lowercase()).and_modify(|found| *found = None).or_insert(Some(task));
        }
        Self { exact: names.iter().copied().zip(0..).collect(), any_case, names }
    }

    /// Whether every task has a name here, and one of its own.
    pub fn is_complete(&self) -> bool {
        self.exact.len() == self.names.len() && !self.exact.contains_key("")
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.any_case.get(&name.to_lowercase())?).filter(|_| !name.is_empty())
    }

    /// The tasks in `cell`, each once. A whole name wins over its parts.
    pub fn resolve(&self, cell: &str) -> Result<Vec<usize>> {
        if is_blank(cell) && !self.exact.contains_key(cell) {
            return Ok(Vec::new());
        }
        let mut tasks = Vec::new();
        self.add(cell, &[&[';', '\n'], &[',']], &mut tasks)?;
        let mut seen = std::collections::HashSet::new();
        tasks.retain(|&task| seen.insert(task));
        Ok(tasks)
    }

    fn add(&self, list: &str, separators: &[&[char]], tasks: &mut Vec<usize>) -> Result<()> {
        if tasks.len() > crate::limits::EDGES {
            return Err(crate::limits::too_many_edges());
        }
        match (self.find(list.trim()), separators) {
            (Some(task), _) => tasks.push(task),
            (None, [first, finer @ ..]) => list.split(*first).try_for_each(|part| self.add(part, finer, tasks))?,
            (None, []) => self.add_words(list, tasks)?,
        }
        Ok(())
    }

    fn add_words(&self, list: &str, tasks: &mut Vec<usize>) -> Result<()> {
        let all: Vec<&str> = list.split_whitespace().take(crate::limits::EDGES + 1).collect();
        if all.len() > crate::limits::EDGES {
            return Err(crate::limits::too_many_edges());
        }
        let mut words = &all[..];
        while let Some(&word) = words.first() {
            let longest = (1..=words.len().min(LONGEST_NAME))
                .rev()
                .find_map(|len| Some((len, self.find(&words[..len].join(" "))?)));
            let (len, task) =
                longest.ok_or_else(|| self.unknown(if words.len() == all.len() { list.trim() } else { word }))?;
            tasks.push(task);
            words = &words[len..];
        }
        Ok(())
    }

    fn unknown(&self, name: &str) -> Error {
        let remedy = if name.contains('.') && name.split('.').all(|part| self.find(part).is_some()) {
            "a spreadsheet may have turned a list into a decimal: separate the tasks with semicolons".to_owned()
        } else {
            suggestion(name, self.names.iter().copied(), "add a row for it, or correct the name")
        };
        Error::new(format!("unknown predecessor {}", quoted(name)), remedy)
    }
}
