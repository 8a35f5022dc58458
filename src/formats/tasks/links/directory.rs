//! Finding a row by its name.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use crate::error::Error;
use crate::formats::sheet::Row;
use crate::text::{quoted, suggestion};

/// What lists and emphasis put around a name.
const WRAPPING: [char; 11] = ['#', '\'', '"', '*', '`', '[', ']', '(', ')', '{', '}'];

/// The rows by their names. Of several rows with one name, the first is found.
pub struct Directory<'a> {
    /// The name of each row. It is empty where the row has none.
    names: Vec<Cow<'a, str>>,
    by_name: HashMap<Cow<'a, str>, usize>,
    /// The rows by the loose forms of their names. A form that two names share finds neither.
    /// Most tables never need it, so it is made on first use.
    by_loose_form: OnceCell<HashMap<String, Option<usize>>>,
    /// Whether most names are single letters, so that `BD` may be a list.
    pub(super) has_letters: bool,
    /// Whether `B-D` is a range. In a column that has no other lists, it is a list of two.
    pub(super) has_ranges: bool,
}

/// Why a cell cannot be read as links. Many cells are only tried, so the search for a similar name
/// waits until `Directory::explain` is called.
#[derive(Debug, Clone)]
pub enum Unreadable {
    UnknownName(String),
    /// The cell names rows, but in a way that a line cannot have.
    Refused(Error),
}

impl From<Error> for Unreadable {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl<'a> Directory<'a> {
    pub fn of_column(rows: &[&'a Row], column: usize) -> Self {
        Self::new(rows.iter().map(|row| row.text(column)))
    }

    pub fn new(names: impl Iterator<Item = impl Into<Cow<'a, str>>>) -> Self {
        let names: Vec<Cow<'a, str>> = names.map(Into::into).collect();
        let mut by_name = HashMap::with_capacity(names.len());
        for (row, name) in names.iter().enumerate() {
            if !name.is_empty() {
                by_name.entry(name.clone()).or_insert(row);
            }
        }
        let letters = names.iter().filter(|name| is_one_letter(name)).count();
        Self {
            has_letters: 2 * letters >= names.len(),
            names,
            by_name,
            by_loose_form: OnceCell::new(),
            has_ranges: false,
        }
    }

    pub fn row_count(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, row: usize) -> &str {
        &self.names[row]
    }

    /// How many rows have no name, or only that of an earlier row.
    pub fn unnamed_count(&self) -> usize {
        self.names.len() - self.by_name.len()
    }

    /// The row with this name, or else the one whose name differs only in case, wrapping, leading
    /// zeros or the kind of its spaces.
    pub fn find(&self, name: &str) -> Option<usize> {
        if let Some(&row) = self.by_name.get(name) {
            return Some(row);
        }
        let by_loose_form = self.by_loose_form.get_or_init(|| self.loose_forms());
        *by_loose_form.get(&self.loose_form(name))?
    }

    fn loose_forms(&self) -> HashMap<String, Option<usize>> {
        let mut forms = HashMap::new();
        for (name, &row) in &self.by_name {
            forms
                .entry(self.loose_form(name))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(row));
        }
        forms.remove("");
        forms
    }

    /// `a1` for `A001`, `'a1'` and `[A1]`.
    fn loose_form(&self, name: &str) -> String {
        let mut name = name.trim_matches(WRAPPING);
        // Data frames write task 3 as `3.0`. Beside a task 0, that could be a list.
        if !self.by_name.contains_key("0") {
            name = name.strip_suffix(".0").unwrap_or(name);
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut number = &name[stem.len()..];
        // The zero in `1.05` is no padding.
        if !stem.ends_with(['.', ',']) {
            while number.len() > 1 && number.starts_with('0') {
                number = &number[1..];
            }
        }
        stem.to_lowercase().replace(char::is_whitespace, " ") + number
    }

    /// Whether a word is made of the one-letter names of rows, as `BD` is.
    pub(super) fn is_run_of_letters(&self, word: &str) -> bool {
        let is_name = |letter: &str| is_one_letter(letter) && self.by_name.contains_key(letter);
        self.has_letters && characters(word).all(is_name)
    }

    /// The rows whose names occur in free text: as a word, as the number in a word such as `T3`, or
    /// as the digits of a number such as `23`.
    pub fn rows_mentioned_in(&self, text: &str) -> Vec<usize> {
        let start = &text[..text.floor_char_boundary(400)];
        let mut rows = Vec::new();
        for word in start.split(|c: char| !c.is_alphanumeric()) {
            let number = word.trim_start_matches(char::is_alphabetic);
            if let Some(&row) = self.by_name.get(word).or_else(|| self.by_name.get(number)) {
                rows.push(row);
            } else if word.parse::<u32>().is_ok() {
                let by_digit: Option<Vec<&usize>> = characters(word)
                    .map(|digit| self.by_name.get(digit))
                    .collect();
                rows.extend(by_digit.unwrap_or_default());
            }
        }
        rows
    }

    /// `sought` is what the cell lists, such as "predecessor".
    pub fn explain(&self, unreadable: &Unreadable, sought: &str) -> Error {
        let name = match unreadable {
            Unreadable::Refused(error) => return error.clone(),
            Unreadable::UnknownName(name) => name,
        };
        let cause = format!("unknown {sought} {}", quoted(name));
        if name.contains('.') && name.split('.').all(|part| self.find(part).is_some()) {
            return Error::new(
                cause,
                "a spreadsheet may have turned a list into a decimal: separate the tasks with semicolons",
            );
        }
        let names = self.names.iter().map(|name| &**name);
        Error::new(
            cause,
            suggestion(name, names, "add a row for it, or correct the name"),
        )
    }
}

fn is_one_letter(name: &str) -> bool {
    name.chars().count() == 1 && name.chars().all(char::is_alphabetic)
}

/// Each character of a word as a text of its own.
pub(super) fn characters(word: &str) -> impl Iterator<Item = &str> {
    word.split_inclusive(|_: char| true)
}
