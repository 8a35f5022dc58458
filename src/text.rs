//! Users' text, made safe to show and fitted to columns, and a few helpers for writing messages.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Whether a character would act on a terminal or reorder a line, instead of being shown.
pub fn is_unprintable(character: char) -> bool {
    let breaks_or_reorders_a_line =
        matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_no_character = matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    character.is_control() || breaks_or_reorders_a_line || is_no_character
}

/// `text` on one line, with a `?` for everything that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    // Nearly all text is plain ASCII, which is quicker to check byte by byte.
    let is_plain_ascii = text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    if is_plain_ascii || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let shown = text.chars().map(|character| match character {
        '\n' | '\r' | '\t' => ' ',
        _ if is_unprintable(character) => '?',
        _ => character,
    });
    Cow::Owned(shown.collect())
}

/// The columns that printable text takes in a terminal.
pub fn width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.graphemes(true).map(UnicodeWidthStr::width).sum()
    }
}

/// `text`, made printable and cut to `columns` with an ellipsis.
pub fn clipped(text: &str, columns: usize) -> String {
    // A name may be as long as a file. No real text needs more bytes than this for one column, so the rest is not read.
    const MOST_BYTES_PER_COLUMN: usize = 64;
    let most_bytes = columns
        .saturating_add(1)
        .saturating_mul(MOST_BYTES_PER_COLUMN);
    let text = printable(&text[..text.floor_char_boundary(most_bytes)]);
    if width(&text) <= columns {
        return text.into_owned();
    }
    if columns == 0 {
        return String::new();
    }
    let mut kept = String::new();
    let mut used = 0;
    for grapheme in text.graphemes(true) {
        used += grapheme.width();
        if used >= columns {
            break;
        }
        kept.push_str(grapheme);
    }
    kept + "…"
}

/// A user's word as a message shows it.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 60))
}

/// "a, b and c", or for a long list "a, b, c, d and 7 more".
pub fn listed(items: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    const MOST_PARTS: usize = 5;
    let total = items.len();
    let named = if total > MOST_PARTS {
        MOST_PARTS - 1
    } else {
        total
    };
    let mut parts: Vec<String> = items
        .take(named)
        .map(|item| item.as_ref().to_owned())
        .collect();
    if total > named {
        parts.push(format!("{} more", total - named));
    }
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() {
        last
    } else {
        format!("{} and {last}", parts.join(", "))
    }
}

/// "a -> b -> c". A long path keeps its first steps and its last one.
pub fn path(mut steps: Vec<String>) -> String {
    const FIRST_STEPS: usize = 8;
    if steps.len() > FIRST_STEPS + 2 {
        let middle = FIRST_STEPS..steps.len() - 1;
        let summary = format!("({} more)", middle.len());
        steps.splice(middle, [summary]);
    }
    steps.join(" -> ")
}

/// "1 item", "3 items".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// "did you mean `x`?" if one of `choices` is close to `word`, and else `otherwise`.
pub fn suggestion<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    match closest(word, choices) {
        Some(choice) => format!("did you mean {}?", quoted(choice)),
        None => otherwise.to_owned(),
    }
}

/// The first of the choices with the fewest typing mistakes from `word`, if at most a third of its letters are wrong.
fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing two words costs the product of their lengths, so long ones and very unequal ones are not compared.
    const LONGEST_WORD: usize = 80;
    let word = word.to_lowercase();
    if word.len() > LONGEST_WORD {
        return None;
    }
    let most_mistakes = word.chars().count().div_ceil(3).max(1);
    let mut closest = None;
    let mut fewest_mistakes = most_mistakes + 1;
    for choice in choices {
        if choice.len().abs_diff(word.len()) > 2 * most_mistakes {
            continue;
        }
        let mistakes = strsim::osa_distance(&word, &choice.to_lowercase());
        if mistakes < fewest_mistakes {
            closest = Some(choice);
            fewest_mistakes = mistakes;
        }
    }
    closest
}

/// Whether the terminal can be expected to read UTF-8. The first of the locale's variables that is set decides.
pub fn has_utf8_locale() -> bool {
    for variable in ["LC_ALL", "LC_CTYPE", "LANG"] {
        let locale = std::env::var(variable).unwrap_or_default();
        if !locale.is_empty() {
            return locale.to_lowercase().replace('-', "").contains("utf8");
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_lose_their_power() {
        assert_eq!(printable("a\x1b[2J\u{9b}b\nc\u{202e}"), "a?[2J?b c?");
    }

    #[test]
    fn clipping_counts_columns_and_keeps_accents_on_their_letters() {
        assert_eq!(clipped("組立工程", 6), "組立…");
        assert_eq!(
            clipped("e\u{301}e\u{301}e\u{301}e\u{301}", 3),
            "e\u{301}e\u{301}…"
        );
        assert_eq!(clipped("abc", 0), "");
    }

    #[test]
    fn long_lists_are_summed_up() {
        assert_eq!(listed(["a", "b", "c"].iter()), "a, b and c");
        assert_eq!(
            listed(["a", "b", "c", "d", "e", "f"].iter()),
            "a, b, c, d and 2 more"
        );
    }
}
