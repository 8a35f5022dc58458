//! Users' text, made safe to show and fitted to columns.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Whether `c` would act on a terminal or reorder a line instead of being shown.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line, with a `?` for everything that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let shown = |c| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_unprintable(c) => '?',
        c => c,
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// The columns that printable text takes.
pub fn width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.graphemes(true).map(UnicodeWidthStr::width).sum()
    }
}

/// `text`, printable and cut to `columns` with an ellipsis.
pub fn clipped(text: &str, columns: usize) -> String {
    // No honest text needs more bytes than this for a column, and the rest need not be read.
    let text =
        printable(&text[..text.floor_char_boundary(columns.saturating_add(1).saturating_mul(64))]);
    if width(&text) <= columns {
        return text.into_owned();
    }
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used < columns
    };
    text.graphemes(true)
        .take_while(fits)
        .chain((columns > 0).then_some("…"))
        .collect()
}

/// A user's word as a message shows it.
pub fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 60))
}

/// "a, b and c", or "a, b, c, d and 7 more".
pub fn listed(items: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 5;
    let total = items.len();
    let taken = if total > MOST { MOST - 1 } else { total };
    let mut shown: Vec<String> = items
        .take(taken)
        .map(|item| item.as_ref().to_owned())
        .collect();
    if total > taken {
        shown.push(format!("{} more", total - taken));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// "a -> b -> c", with the middle of a long path left out.
pub fn path(mut steps: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if steps.len() > SHOWN + 2 {
        let left_out = format!("({} more)", steps.len() - SHOWN - 1);
        steps.splice(SHOWN..steps.len() - 1, [left_out]);
    }
    steps.join(" -> ")
}

/// "1 item", "3 items".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// "did you mean `x`?" where one of `choices` is close to `word`, else `otherwise`.
pub fn suggestion<'a>(
    word: &str,
    choices: impl IntoIterator<Item = &'a str>,
    otherwise: &str,
) -> String {
    // Comparing two words costs the product of their lengths.
    const LONGEST: usize = 80;
    let word = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(3).max(1);
    choices
        .into_iter()
        .filter(|choice| word.len() <= LONGEST && choice.len().abs_diff(word.len()) <= 2 * allowed)
        .map(|choice| (strsim::osa_distance(&word, &choice.to_lowercase()), choice))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map_or_else(
            || otherwise.to_owned(),
            |(_, choice)| format!("did you mean {}?", quoted(choice)),
        )
}

/// Whether the terminal can be expected to read UTF-8.
pub fn has_utf8_locale() -> bool {
    let set = |name| {
        std::env::var(name)
            .ok()
            .filter(|value: &String| !value.is_empty())
    };
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .find_map(set)
        .unwrap_or_default();
    locale.to_lowercase().replace('-', "").contains("utf8")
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
