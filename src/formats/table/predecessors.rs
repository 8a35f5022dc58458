//! Reading a cell that lists other tasks.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// The words that one name may have and still be found in a list that only spaces separate.
const LONGEST_NAME: usize = 6;
/// Words that may stand between two names.
const CONJUNCTIONS: [&str; 3] = ["and", "&", "и"];

pub fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '−'))
        || ["none", "n/a", "na", "nan", "null", "nil", "нет"].contains(&cell.to_lowercase().as_str())
}

/// Whether `cell` says that there are no such tasks. A task that any column calls so wins.
pub fn names_no_task<'d>(cell: &str, mut directories: impl Iterator<Item = &'d Directory<'d>>) -> bool {
    (is_blank(cell) || cell == "0") && directories.all(|names| names.find(cell).is_none())
}

/// The tasks by what one column calls them.
pub struct Directory<'a> {
    /// What messages call a task that is looked up: "predecessor".
    sought: &'static str,
    names: Vec<&'a str>,
    exact: HashMap<&'a str, usize>,
    /// `None` where two names differ only in case.
    any_case: HashMap<String, Option<usize>>,
}

impl<'a> Directory<'a> {
    pub fn new(names: Vec<&'a str>, sought: &'static str) -> Self {
        let mut any_case = HashMap::new();
        for (task, name) in names.iter().enumerate() {
            any_case.entry(name.to_lowercase()).and_modify(|found| *found = None).or_insert(Some(task));
        }
        Self { exact: names.iter().copied().zip(0..).collect(), any_case, names, sought }
    }

    /// Whether every task has a name here, and one of its own.
    pub fn is_complete(&self) -> bool {
        self.exact.len() == self.names.len() && !self.exact.contains_key("")
    }

    fn find(&self, name: &str) -> Option<usize> {
        // Data frames write task 3 as `3.0` in a column with gaps. Beside a task 0, that could be a list.
        let as_whole = || self.exact.get(name.strip_suffix(".0").filter(|_| !self.exact.contains_key("0"))?).copied();
        let in_any_case = || *self.any_case.get(&name.to_lowercase())?;
        self.exact.get(name).copied().or_else(in_any_case).or_else(as_whole).filter(|_| !name.is_empty())
    }

    /// The tasks in `cell`, each once. A whole name wins over its parts.
    pub fn resolve(&self, cell: &str) -> Result<Vec<usize>> {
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
            match longest {
                Some((_, task)) => tasks.push(task),
                None if words.len() > 1 && CONJUNCTIONS.contains(&word.to_lowercase().as_str()) => {}
                None => return Err(self.unknown(if words.len() == all.len() { list.trim() } else { word })),
            }
            words = &words[longest.map_or(1, |(len, _)| len)..];
        }
        Ok(())
    }

    fn unknown(&self, name: &str) -> Error {
        let remedy = if name.contains('.') && name.split('.').all(|part| self.find(part).is_some()) {
            "a spreadsheet may have turned a list into a decimal: separate the tasks with semicolons".to_owned()
        } else {
            suggestion(name, self.names.iter().copied(), "add a row for it, or correct the name")
        };
        Error::new(format!("unknown {} {}", self.sought, quoted(name)), remedy)
    }
}
