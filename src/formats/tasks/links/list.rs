//! Splitting a cell into the tasks that it lists.
//!
//! A name may have a comma or a space in it. So a text is always tried as one name first, and is
//! split only if that fails: at the strongest separator first, and at spaces last.

use std::collections::HashSet;

use super::directory::characters;
use super::{Directory, Link, Unreadable, notation};
use crate::formats::sheet::Cell;
use crate::formats::tasks::words::is_no_link;
use crate::limits;

/// The separators of a list, the strongest first.
const SEPARATORS: [&[char]; 4] = [
    &[';', '\n', '；'],
    &[',', '，', '、', '・'],
    &['|'],
    &['/', '&', '+', '和'],
];
const CONJUNCTIONS: [&str; 11] = [
    "-", "and", "&", "+", "и", "y", "e", "und", "et", "dan", "ve",
];
/// How many words a name may have and still be found in a list that only spaces separate.
const MOST_WORDS_IN_NAME: usize = 6;

/// A link that was read from the first few of some words.
struct LeadingLink {
    link: Link,
    word_count: usize,
}

impl Directory<'_> {
    /// The links in a cell, each once. `own_row` is the cell's row, if that is the row of a task.
    pub fn links_in(&self, cell: &Cell, own_row: Option<usize>) -> Result<Vec<Link>, Unreadable> {
        // A task that is called `0` or `Start` wins over those words for no link.
        let is_name = self
            .find(&cell.text)
            .is_some_and(|row| Some(row) != own_row);
        if !is_name && (cell.is_blank() || is_no_link(&cell.text)) {
            return Ok(Vec::new());
        }
        let mut list = &*cell.text;
        if !is_name && list.starts_with(['[', '{', '(']) {
            list = list
                .trim_start_matches(['[', '{', '('])
                .trim_end_matches([']', '}', ')']);
        }
        let mut links = Vec::new();
        self.add_list(list, &SEPARATORS, &mut links)?;
        if links.len() > 1 {
            let mut seen = HashSet::new();
            links.retain(|link| seen.insert((link.row, link.lag.map(|lag| lag.value))));
        }
        Ok(links)
    }

    /// Whether a cell can be read, and names at least one row.
    pub fn names_rows_in(&self, cell: &Cell) -> bool {
        self.links_in(cell, None)
            .is_ok_and(|links| !links.is_empty())
    }

    /// The word for "none" in a language that we do not know. Some task must come first and some
    /// last. So if every other cell of a column has links, an unknown word at either end is that word.
    pub fn word_for_none<'c>(
        &self,
        cells: impl DoubleEndedIterator<Item = &'c Cell> + Clone,
    ) -> Option<&'c str> {
        let is_part_of_list =
            |c: char| c.is_ascii_digit() || SEPARATORS.iter().any(|kind| kind.contains(&c));
        let is_unknown_word = |cell: &&Cell| {
            cell.text.len() > 1
                && !cell.text.contains(is_part_of_list)
                && matches!(self.links_in(cell, None), Err(Unreadable::UnknownName(_)))
        };
        let ends = [cells.clone().next(), cells.clone().next_back()];
        let word = &ends.into_iter().flatten().find(is_unknown_word)?.text;
        let mut others = cells.filter(|cell| cell.text != *word).peekable();
        let is_only_exception = others.peek().is_some() && others.all(|it| self.names_rows_in(it));
        if !is_only_exception {
            return None;
        }
        Some(word)
    }

    /// `separators` are those that have not been tried on this text yet.
    fn add_list(
        &self,
        list: &str,
        separators: &[&[char]],
        links: &mut Vec<Link>,
    ) -> Result<(), Unreadable> {
        if links.len() > limits::EDGES {
            return Err(limits::too_many_edges().into());
        }
        let list = list.trim();
        if list.is_empty() {
            return Ok(());
        }
        if let Some(link) = self.one_link(list)? {
            links.push(link);
            return Ok(());
        }
        let Some((&strongest, weaker)) = separators.split_first() else {
            return self.add_words(list, links);
        };
        for part in list.split(strongest) {
            self.add_list(part, weaker, links)?;
        }
        Ok(())
    }

    fn one_link(&self, text: &str) -> Result<Option<Link>, Unreadable> {
        match self.find(text) {
            Some(row) => Ok(Some(Link::to(row))),
            None => Ok(notation::read_link(text, self)?),
        }
    }

    /// Reads a list that only spaces separate, taking the longest name that fits at each step.
    fn add_words(&self, list: &str, links: &mut Vec<Link>) -> Result<(), Unreadable> {
        let words: Vec<&str> = list.split_whitespace().take(limits::EDGES + 1).collect();
        if words.len() > limits::EDGES {
            return Err(limits::too_many_edges().into());
        }
        let mut position = 0;
        while let Some(&word) = words.get(position) {
            let is_first = position == 0;
            let is_last = position + 1 == words.len();
            let is_conjunction = !is_last && CONJUNCTIONS.contains(&word.to_lowercase().as_str());
            if let Some(leading) = self.leading_link(&words[position..])? {
                // In `B e C`, the `e` is Portuguese for "and", even where there is a task `E`.
                let only_joins = is_conjunction && !is_first && word != self.name(leading.link.row);
                if !only_joins {
                    links.push(leading.link);
                }
                position += leading.word_count;
                continue;
            }
            if !is_conjunction {
                // If even the first word is unknown, the whole text is probably one misspelt name.
                let unknown = if is_first { list } else { word };
                let Some(rows) = self.rows_run_together(word) else {
                    return Err(Unreadable::UnknownName(unknown.to_owned()));
                };
                links.extend(rows.into_iter().map(Link::to));
            }
            position += 1;
        }
        Ok(())
    }

    fn leading_link(&self, words: &[&str]) -> Result<Option<LeadingLink>, Unreadable> {
        for word_count in (1..=words.len().min(MOST_WORDS_IN_NAME)).rev() {
            if let Some(link) = self.one_link(&words[..word_count].join(" "))? {
                return Ok(Some(LeadingLink { link, word_count }));
            }
        }
        Ok(None)
    }

    /// The rows in a word such as `BD`, `B-D` or `B.D`.
    fn rows_run_together(&self, word: &str) -> Option<Vec<usize>> {
        if self.is_run_of_letters(word) {
            return characters(word).map(|letter| self.find(letter)).collect();
        }
        // Between numbers a point may be a decimal point, so it separates only letters.
        let is_separator =
            |c: char| matches!(c, '-' | '–' | '~' | ':' | '_') || (c == '.' && self.has_letters);
        let rows: Vec<usize> = word
            .split(is_separator)
            .map(|name| self.find(name))
            .collect::<Option<_>>()?;
        let may_be_range = self.has_ranges && !word.contains(['.', ':', '_']);
        match rows[..] {
            [first, last] if may_be_range && first < last => Some((first..=last).collect()),
            _ => Some(rows),
        }
    }
}
