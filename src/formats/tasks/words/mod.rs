//! What the words in a table suggest, in the languages that we know.
//!
//! This file splits a text into words, and matches the words against a list.
//!
//! - `lists`: the lists of words, and how their entries are written.
//! - `title`: what the title of a column suggests.
//! - `plant`: what a title suggests about people, shared machines, losses and products.
//! - `label`: what the name of a row suggests.

mod label;
mod lists;
mod plant;
mod title;

pub use label::{Label, is_milestone, sounds_like_figure};
pub use plant::is_mix_label;
pub use title::{Meaning, Title, TitleUnit, rank, without_unit};

/// The words of a text, in lower case and without accents.
#[derive(Debug, Clone)]
struct Words(Vec<String>);

impl Words {
    /// A word also ends where the case rises or digits begin, so `durationSec2` is three words.
    fn of(text: &str) -> Self {
        const LONGEST_TEXT: usize = 200;
        let mut words = Vec::new();
        let mut word = String::new();
        let mut previous = ' ';
        for character in text.chars().take(LONGEST_TEXT) {
            let starts_word = !previous.is_alphanumeric()
                || (previous.is_lowercase() && character.is_uppercase())
                || previous.is_ascii_digit() != character.is_ascii_digit();
            if starts_word && !word.is_empty() {
                words.push(std::mem::take(&mut word));
            }
            if character.is_alphanumeric() {
                word += &without_accent(character).to_lowercase();
            }
            previous = character;
        }
        if !word.is_empty() {
            words.push(word);
        }
        Self(words)
    }

    /// Whether any entry of `list` occurs among these words.
    fn has(&self, list: &str) -> bool {
        let words = &self.0;
        list.split(' ')
            .any(|entry| (0..words.len()).any(|start| starts_with_entry(&words[start..], entry)))
    }

    fn count(&self) -> usize {
        self.0.len()
    }

    fn first(&self) -> &str {
        self.0.first().map_or("", String::as_str)
    }

    fn last(&self) -> &str {
        self.0.last().map_or("", String::as_str)
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

/// Only Latin letters lose their accents. Other scripts are matched as they are written.
fn without_accent(character: char) -> String {
    const END_OF_LATIN: char = '\u{250}';
    match deunicode::deunicode_char(character) {
        Some(plain) if character < END_OF_LATIN => plain.to_owned(),
        _ => character.to_string(),
    }
}

fn starts_with_entry(words: &[String], entry: &str) -> bool {
    let Some((word, later_words)) = words.split_first() else {
        return false;
    };
    match entry.split_once('+') {
        Some((first, rest)) => word == first && starts_with_entry(later_words, rest),
        None => word_matches(word, entry),
    }
}

fn word_matches(word: &str, entry: &str) -> bool {
    let stem = entry.trim_matches('*');
    let may_start_earlier = entry.starts_with('*');
    let may_end_later = entry.ends_with('*');
    if stem.starts_with(is_ideograph) || (may_start_earlier && may_end_later) {
        word.contains(stem)
    } else if may_start_earlier {
        word.ends_with(stem)
    } else if may_end_later {
        word.starts_with(stem)
    } else {
        word == stem
    }
}

/// Whether one word, taken alone, matches an entry of any of these lists.
fn is_in_any(word: &str, lists: &[&str]) -> bool {
    let mut entries = lists.iter().flat_map(|list| list.split(' '));
    entries.any(|entry| word_matches(word, entry))
}

/// Whether a character is of an East Asian script, in which no spaces need part the words.
fn is_ideograph(character: char) -> bool {
    character >= '\u{2e80}'
}

/// Whether a cell in a column of links says that there are none.
pub fn is_no_link(text: &str) -> bool {
    let bare: String = text
        .chars()
        .take(20)
        .filter(|character| !character.is_whitespace() && !"[](){}'\"".contains(*character))
        .collect();
    let bare = bare.to_lowercase();
    let is_dashes = bare.chars().all(|character| "-–—−".contains(character));
    is_dashes || lists::NO_LINK.split(' ').any(|word| word == bare)
}

/// What a cell answers, if it holds a word for yes or no.
pub fn yes_or_no(text: &str) -> Option<bool> {
    let words = Words::of(text);
    if words.count() != 1 {
        None
    } else if words.has(lists::NO) {
        Some(false)
    } else if words.has(lists::YES) {
        Some(true)
    } else {
        None
    }
}

/// Whether a cell names a kind of work, such as `VA` (value added) or `Waste`.
pub fn is_kind_of_work(text: &str) -> bool {
    let words = Words::of(text);
    words.count() <= 3 && words.has(lists::KINDS_OF_WORK)
}
