//! Reading a cell that lists other tasks.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::vocabulary::is_no_link;
use crate::error::{Error, Result};
use crate::formats::sheet::Cell;
use crate::limits;
use crate::text::{quoted, suggestion};
use crate::time::{DecimalMark, Exact, Quantity};

/// The words that one name may have and still be found in a list that only spaces separate.
const LONGEST_NAME: usize = 6;
const CONJUNCTIONS: &str = "and & + и y e und et dan ve";
/// What lists and emphasis put around a name.
const WRAPPING: [char; 11] = ['#', '\'', '"', '*', '`', '[', ']', '(', ')', '{', '}'];
/// From the coarsest to the finest.
const SEPARATORS: [&[char]; 4] = [
    &[';', '\n', '；'],
    &[',', '，', '、', '・'],
    &['|'],
    &['/', '&', '+', '和'],
];
/// Finish to start as planning programs abbreviate it in their languages, and the other types of link.
const FINISH_TO_START: &str = "FS EA FC FD TI ОН";
const OTHER_TYPES: &str = "SS FF SF AA EE AE CC CF DD DF II TT IT НН ОО НО";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Link {
    /// The position of the other row.
    pub row: usize,
    pub lag: Option<Quantity>,
}

/// The rows by what one column calls them. Of several with one name, the first counts.
pub struct Directory<'a> {
    pub names: Vec<std::borrow::Cow<'a, str>>,
    exact: HashMap<std::borrow::Cow<'a, str>, usize>,
    /// By their bare form. `None` where two names share one.
    loosely: OnceCell<HashMap<String, Option<usize>>>,
    has_letters: bool,
    /// Whether `A-D` is a range. In a column with no other lists, it is a list of two.
    pub has_ranges: bool,
}

/// Why a cell cannot be read. Telling it takes a search for a near name, so that waits until it is needed.
#[derive(Debug, Clone)]
pub enum Unread {
    Unknown(String),
    Refused(Error),
}

impl<'a> Directory<'a> {
    pub fn new(names: Vec<std::borrow::Cow<'a, str>>) -> Self {
        let exact = names
            .iter()
            .cloned()
            .enumerate()
            .rev()
            .filter(|(_, name)| !name.is_empty())
            .map(|(row, name)| (name, row))
            .collect();
        let is_letter =
            |name: &str| name.chars().count() == 1 && name.chars().all(char::is_alphabetic);
        let has_letters =
            4 * names.iter().filter(|name| is_letter(name)).count() >= 2 * names.len();
        Self {
            names,
            exact,
            loosely: OnceCell::new(),
            has_letters,
            has_ranges: false,
        }
    }

    /// How many rows have no name of their own here.
    pub fn gaps(&self) -> usize {
        self.names.len() - self.exact.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        // Data frames write task 3 as `3.0`. Beside a task 0, that could be a list.
        let bare = |name: &str| {
            let name = name.trim_matches(WRAPPING);
            without_padding(
                name.strip_suffix(".0")
                    .filter(|_| !self.exact.contains_key("0"))
                    .unwrap_or(name),
            )
        };
        self.exact.get(name).copied().or_else(|| {
            let loosely = self.loosely.get_or_init(|| {
                let mut loosely = HashMap::new();
                for (name, &row) in &self.exact {
                    loosely
                        .entry(bare(name))
                        .and_modify(|found| *found = None)
                        .or_insert(Some(row));
                }
                loosely.remove("");
                loosely
            });
            *loosely.get(&bare(name))?
        })
    }

    /// The rows whose names stand in a text of any form, alone, as the number in a word, or as its digits.
    pub fn mentioned_in(&self, text: &str) -> Vec<usize> {
        let words = text[..text.floor_char_boundary(400)].split(|c: char| !c.is_alphanumeric());
        let row = |word: &str| {
            self.exact
                .get(word)
                .or_else(|| self.exact.get(word.trim_start_matches(char::is_alphabetic)))
        };
        let digits = |word: &str| -> Option<Vec<usize>> {
            word.split_inclusive(|_| true)
                .map(|digit| row(digit).filter(|_| word.parse::<u32>().is_ok()).copied())
                .collect()
        };
        words
            .flat_map(|word| {
                row(word)
                    .map(|&row| vec![row])
                    .or_else(|| digits(word))
                    .unwrap_or_default()
            })
            .collect()
    }

    /// Some task has to come first, and some last. So where no cell of a column is empty, a word at either end
    /// that names no row is that language's word for none.
    pub fn word_for_none<'c>(
        &self,
        cells: impl DoubleEndedIterator<Item = &'c Cell> + Clone,
    ) -> Option<&'c str> {
        let is_word = |cell: &&Cell| {
            cell.text.len() > 1
                && !cell.text.contains(|c: char| {
                    c.is_ascii_digit() || SEPARATORS.iter().any(|it| it.contains(&c))
                })
                && matches!(self.resolve(cell, usize::MAX), Err(Unread::Unknown(_)))
        };
        let word = [cells.clone().next(), cells.clone().next_back()]
            .into_iter()
            .flatten()
            .find(is_word)?;
        let has_links = |cell: &Cell| {
            self.resolve(cell, usize::MAX)
                .is_ok_and(|links| !links.is_empty())
        };
        let mut others = cells.filter(|cell| cell.text != word.text).peekable();
        (others.peek().is_some() && others.all(has_links)).then_some(&word.text)
    }

    /// The links in a cell of row `own`, each once. A whole name wins over its parts, and over a word for none.
    pub fn resolve(&self, cell: &Cell, own: usize) -> Result<Vec<Link>, Unread> {
        let named = self.find(&cell.text).filter(|&row| row != own);
        if named.is_none() && (cell.is_blank() || is_no_link(&cell.text)) {
            return Ok(Vec::new());
        }
        let mut links = Vec::new();
        let bare = cell
            .text
            .trim_start_matches(['[', '{', '('])
            .trim_end_matches([']', '}', ')']);
        let is_bracketed = named.is_none() && cell.text.starts_with(['[', '{', '(']);
        self.add(
            if is_bracketed { bare } else { &cell.text },
            &SEPARATORS,
            &mut links,
        )?;
        if links.len() > 1 {
            let mut seen = HashSet::new();
            links.retain(|link| seen.insert((link.row, link.lag.map(|lag| lag.value))));
        }
        Ok(links)
    }

    fn add(&self, list: &str, separators: &[&[char]], links: &mut Vec<Link>) -> Result<(), Unread> {
        if links.len() > limits::EDGES {
            return Err(Unread::Refused(limits::too_many_edges()));
        }
        let list = list.trim();
        match (self.single(list)?, separators) {
            (Some(link), _) => links.push(link),
            (None, _) if list.is_empty() => {}
            (None, [first, finer @ ..]) => list
                .split(*first)
                .try_for_each(|part| self.add(part, finer, links))?,
            (None, []) => self.add_words(list, links)?,
        }
        Ok(())
    }

    /// One task, perhaps with the type of the link and a lag: `3`, `3FS`, `3FS+2 days`.
    fn single(&self, text: &str) -> Result<Option<Link>, Unread> {
        if let Some(row) = self.find(text) {
            return Ok(Some(Link { row, lag: None }));
        }
        if text.len() > 200 {
            return Ok(None);
        }
        let (head, lag) = text
            .rfind(['+', '-'])
            .map_or((text, ""), |at| text.split_at(at));
        for (head, lag) in [(text, ""), (head, lag.trim_end_matches([')', '?']))] {
            let head = head.trim_end_matches([' ', ')']);
            let at = head.char_indices().rev().nth(1).map_or(0, |(at, _)| at);
            let (link_type, task) = (
                head[at..].to_uppercase(),
                head[..at].trim_end_matches([' ', '(', ':']),
            );
            let is_among = |types: &str| types.split(' ').any(|known| known == link_type);
            let typed = self.find(task).filter(|_| {
                (is_among(FINISH_TO_START) || is_among(OTHER_TYPES)) && !self.is_joined(head)
            });
            let quantity = lag
                .get(1..)
                .and_then(|lag| Quantity::parse(lag, DecimalMark::Point).ok());
            let has_unit = quantity.is_some_and(|it| it.unit.is_some());
            let Some(row) = typed.or(self.find(head).filter(|_| has_unit)) else {
                continue;
            };
            if typed.is_some() && is_among(OTHER_TYPES) {
                return Err(Unread::Refused(other_type(text)));
            }
            match quantity {
                _ if lag.is_empty() => return Ok(Some(Link { row, lag: None })),
                Some(it) if has_unit || !lag.contains([',', ' ']) => {
                    let value = if lag.starts_with('-') {
                        it.value.negated()
                    } else {
                        it.value
                    };
                    return checked_lag(Quantity { value, ..it })
                        .map(|lag| Some(Link { row, lag }))
                        .map_err(Unread::Refused);
                }
                _ if lag.ends_with('%') => {
                    let cause = format!("the lag in {} is a share, not a time", quoted(text));
                    return Err(Unread::Refused(Error::new(
                        cause,
                        "write it as a time, as in `3FS+2d`",
                    )));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn is_joined(&self, word: &str) -> bool {
        self.has_letters
            && word
                .chars()
                .all(|c| c.is_alphabetic() && self.exact.contains_key(&*c.encode_utf8(&mut [0; 4])))
    }

    fn add_words(&self, list: &str, links: &mut Vec<Link>) -> Result<(), Unread> {
        let all: Vec<&str> = list.split_whitespace().take(limits::EDGES + 1).collect();
        if all.len() > limits::EDGES {
            return Err(Unread::Refused(limits::too_many_edges()));
        }
        let mut words = &all[..];
        while let Some(&word) = words.first() {
            let mut longest = None;
            for len in (1..=words.len().min(LONGEST_NAME)).rev() {
                longest = self
                    .single(&words[..len].join(" "))?
                    .map(|link| (len, link));
                if longest.is_some() {
                    break;
                }
            }
            let is_inner = words.len() > 1 && words.len() < all.len();
            let is_conjunction = || {
                word == "-"
                    || CONJUNCTIONS
                        .split(' ')
                        .any(|known| known == word.to_lowercase())
            };
            match longest {
                Some((_, link))
                    if !(is_inner && word != self.names[link.row] && is_conjunction()) =>
                {
                    links.push(link)
                }
                _ if words.len() > 1 && is_conjunction() => {}
                _ => {
                    let unknown = || {
                        Unread::Unknown(
                            if words.len() == all.len() { list } else { word }.to_owned(),
                        )
                    };
                    links.extend(
                        self.run_together(word)
                            .ok_or_else(unknown)?
                            .into_iter()
                            .map(|row| Link { row, lag: None }),
                    );
                }
            }
            words = &words[longest.map_or(1, |(len, _)| len)..];
        }
        Ok(())
    }

    /// `BD`, `B-D` and `B.D`.
    fn run_together(&self, word: &str) -> Option<Vec<usize>> {
        if self.is_joined(word) {
            return word
                .chars()
                .map(|c| self.find(c.encode_utf8(&mut [0; 4])))
                .collect();
        }
        let is_mark =
            |c: char| matches!(c, '-' | '–' | '~' | ':' | '_') || (c == '.' && self.has_letters);
        let rows: Vec<usize> = word
            .split(is_mark)
            .map(|part| self.find(part))
            .collect::<Option<_>>()?;
        match rows[..] {
            [from, to] if self.has_ranges && from < to && !word.contains(['.', ':', '_']) => {
                Some((from..=to).collect())
            }
            _ => Some(rows),
        }
    }

    /// `sought` is what the cell lists: "predecessor".
    pub fn explain(&self, unread: &Unread, sought: &str) -> Error {
        let name = match unread {
            Unread::Refused(error) => return error.clone(),
            Unread::Unknown(name) => name,
        };
        let remedy = if name.contains('.') && name.split('.').all(|part| self.find(part).is_some())
        {
            "a spreadsheet may have turned a list into a decimal: separate the tasks with semicolons".to_owned()
        } else {
            suggestion(
                name,
                self.names.iter().map(|name| &**name),
                "add a row for it, or correct the name",
            )
        };
        Error::new(format!("unknown {sought} {}", quoted(name)), remedy)
    }
}

/// In lower case, and `a1` for `A001`.
fn without_padding(name: &str) -> String {
    let (stem, number) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let padding = if stem.ends_with(['.', ',']) {
        0
    } else {
        number.len() - number.trim_start_matches('0').len()
    };
    stem.to_lowercase() + &number[padding.min(number.len().saturating_sub(1))..]
}

/// Whether a cell names a type of link, and then whether that is finish to start.
pub fn link_type(text: &str) -> Option<bool> {
    let upper = text[..text.floor_char_boundary(40)].to_uppercase();
    let words = upper
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty() && !["TO", "PR"].contains(word));
    let shortened = |word: &'_ str| {
        if ["FINISH", "START"].contains(&word) {
            word[..1].to_owned()
        } else {
            word.to_owned()
        }
    };
    let short: String = words.map(shortened).collect();
    let is_among = |types: &str| types.split(' ').any(|known| known == short);
    (is_among(FINISH_TO_START) || is_among(OTHER_TYPES)).then(|| is_among(FINISH_TO_START))
}

pub fn other_type(text: &str) -> Error {
    Error::new(
        format!(
            "the link {} is not finish-to-start (FS), the only type that a line has",
            quoted(text)
        ),
        "split the task in two where the other one may begin, and link the parts finish-to-start",
    )
}

/// `None` for a lag of 0.
pub fn checked_lag(lag: Quantity) -> Result<Option<Quantity>> {
    if lag.value < Exact::ZERO {
        let cause = format!(
            "the lag is negative ({}): an item cannot arrive before it is finished",
            lag.value
        );
        return Err(Error::new(
            cause,
            "split the earlier task in two, and link to its first part",
        ));
    }
    Ok((!lag.value.is_zero()).then_some(lag))
}
