//! What the name of a row suggests: a task, a total, or a figure about the whole line.

use super::lists::{
    FIGURES, FILLER, LABEL_STEMS, MILESTONES, MORE_FIGURES, NAMES, PLAIN, RATES, SUMS, TAKTS,
    TIMES, TOTALS,
};
use super::{Words, is_ideograph, is_in_any, without_unit};
use crate::time::Unit;

/// Words that mean a figure only beside a word for time: `Lead time` is one, `Lead` may be a task.
const FIGURES_OF_TIME: &str = "cycle lead target";

/// What the words of a row's name say. A later variant is surer that the row is no task.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Task,
    /// The row is a sum if its time agrees with the times above it.
    MaybeSum,
    /// The row is a total, or a figure about the whole line.
    Figure,
    Takt,
}

impl Label {
    pub fn of(text: &str) -> Self {
        if !could_be_figure(text) {
            return Self::Task;
        }
        let words = Words::of(without_unit(text));
        // `Total time` is a figure, but `Total station check` has a word of its own, as a task does.
        let has_only_known_words = words.iter().all(is_word_of_figure);
        if has_only_known_words && names_takt(&words) {
            Self::Takt
        } else if has_only_known_words && names_figure(&words) {
            Self::Figure
        } else if words.has(TOTALS) || words.has(SUMS) {
            Self::MaybeSum
        } else {
            Self::Task
        }
    }
}

/// A quick test that nearly every task's name fails.
fn could_be_figure(text: &str) -> bool {
    let start = text[..text.floor_char_boundary(100)].to_lowercase();
    start.contains(is_ideograph) || LABEL_STEMS.split(' ').any(|stem| start.contains(stem))
}

fn is_word_of_figure(word: &str) -> bool {
    let length = word.chars().count();
    // A long run of ideographs is a whole phrase, and a match inside it proves little.
    let is_phrase = word.starts_with(is_ideograph) && length > 5;
    let lists = [TOTALS, SUMS, FIGURES, FILLER, TIMES, PLAIN, NAMES, RATES];
    (!is_phrase && is_in_any(word, &lists))
        || length == 1
        || word.starts_with(|character: char| character.is_ascii_digit())
        || Unit::named(word).is_some()
}

fn names_takt(words: &Words) -> bool {
    words.has(TAKTS) || (words.has("cycle+time") && !words.has(TOTALS))
}

fn names_figure(words: &Words) -> bool {
    let lacks_word_for_time = words.has(FIGURES_OF_TIME) && !words.has(TIMES);
    words.has(TOTALS) || (words.has(FIGURES) && !lacks_word_for_time)
}

/// Whether a name has any word of a figure about the line. This is weaker than `Label::Figure`.
pub fn sounds_like_figure(name: &str) -> bool {
    let words = Words::of(name);
    let lists = [TOTALS, FIGURES, TIMES, MORE_FIGURES];
    lists.iter().any(|list| words.has(list)) && words.iter().all(|word| word.len() > 1)
}

/// Whether a task of this name only marks a moment, as `Start` does.
pub fn is_milestone(name: &str) -> bool {
    Words::of(name).has(MILESTONES)
}
