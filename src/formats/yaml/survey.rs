//! A quick look at a file's bytes, which spares an ordinary file from being parsed twice.
//!
//! It refuses nothing and reads no value. Whatever might be a mark counts as one, so where it is
//! unsure, the only cost is time.

use std::collections::HashMap;

use super::guard::{DEEPEST, MOST_VALUES};

const FARTHEST_LOOK: usize = 80;
/// At most: the start and the end of a map, a key and a value.
const EVENTS_OF_A_MARK: usize = 4;

pub struct Survey<'t> {
    text: &'t str,
    /// Whether the text may hold something that the loader must not see.
    pub needs_guard: bool,
    /// Each possible anchor, and whether it stands before a number wherever it appears.
    anchors: HashMap<&'t str, bool>,
    /// The text of such a key stands at its anchor, before some other value.
    may_have_alias_as_key: bool,
}

impl<'t> Survey<'t> {
    pub fn of(text: &'t str) -> Self {
        let after_each = |mark: char| {
            text.match_indices(mark)
                .filter(|&(at, _)| may_start_token(text, at))
                .map(|(at, _)| &text[at + 1..])
        };
        let may_have_alias_as_key =
            after_each('*').any(|alias| split_name(alias).1.trim_start().starts_with(':'));
        let mut survey = Self {
            text,
            needs_guard: true,
            anchors: HashMap::new(),
            may_have_alias_as_key,
        };
        if !has_few_marks(text) || !is_shallow(text) {
            return survey;
        }
        survey.needs_guard = after_each('!').next().is_some();
        for (name, rest) in after_each('&')
            .map(split_name)
            .filter(|(name, _)| !name.is_empty())
        {
            survey.needs_guard |= survey.anchors.contains_key(name);
            *survey.anchors.entry(name).or_insert(true) &= starts_with_digit(rest);
        }
        survey
    }

    /// Whether the value of `key`, a slice of the text, is sure to be a single one that starts with a digit.
    pub fn has_number_after(&self, key: &str) -> bool {
        let rest = offset_in(self.text, key)
            .and_then(|start| self.text.get(start + key.len()..))
            .unwrap_or_default();
        // An alias brings the same key back many times.
        let rest = &rest[..rest.floor_char_boundary(FARTHEST_LOOK)];
        let Some(value) = rest
            .strip_prefix(['"', '\''])
            .unwrap_or(rest)
            .strip_prefix(':')
        else {
            return false;
        };
        match value
            .trim_start_matches(' ')
            .strip_prefix(['*', '&'])
            .map(split_name)
        {
            _ if self.may_have_alias_as_key => false,
            Some((name, after)) => !after.is_empty() && self.anchors.get(name) == Some(&true),
            None => starts_with_digit(value),
        }
    }
}

/// Where `part` stands, if it is a slice of `text`.
pub fn offset_in(text: &str, part: &str) -> Option<usize> {
    part.as_ptr()
        .addr()
        .checked_sub(text.as_ptr().addr())
        .filter(|&offset| offset < text.len())
}

/// On the same line: on the next one, a digit may start the first key of a map.
fn starts_with_digit(text: &str) -> bool {
    text.bytes()
        .find(|&byte| byte != b' ')
        .is_some_and(|byte| byte.is_ascii_digit())
}

fn split_name(text: &str) -> (&str, &str) {
    text.split_at(
        text.bytes()
            .take_while(|&byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
            .count(),
    )
}

/// A mark right after a letter or a digit is part of that word, as in `R&D` and `it's`.
fn may_start_token(text: &str, at: usize) -> bool {
    !text[..at].ends_with(char::is_alphanumeric)
}

/// Whether the text has too few marks to hold many events.
fn has_few_marks(text: &str) -> bool {
    const MOST_MARKS: usize = MOST_VALUES / EVENTS_OF_A_MARK;
    text.len() <= MOST_MARKS || count_marks(text) <= MOST_MARKS
}

/// The marks that may begin an entry or an anchor. The colon of `, key:` belongs to the entry that its comma began.
fn count_marks(text: &str) -> usize {
    let (mut marks, mut awaits_colon) = (0, false);
    for (at, byte) in text.bytes().enumerate() {
        let is_mark = match byte {
            b'[' | b'{' | b',' | b'?' | b'&' => true,
            b':' => !awaits_colon,
            b']' | b'}' => false,
            b'-' if may_start_token(text, at) => true,
            _ => continue,
        };
        marks += usize::from(is_mark);
        awaits_colon = matches!(byte, b'{' | b',');
    }
    marks
}

/// Whether its brackets are surely within the limit.
fn is_shallow(text: &str) -> bool {
    const MAY_NEST: [bool; 256] = {
        let (mut table, mut marks) = ([false; _], b"[]{}\"'#\n\r\x85\xa8\xa9".as_slice());
        while let [mark, rest @ ..] = marks {
            (table[*mark as usize], marks) = (true, rest);
        }
        table
    };
    // A bracket in quotes or in a comment is mere text, and whether those have begun is not known here.
    // So every reading is followed, and for each place that one can be in, the greatest depth is kept.
    let mut depth = 0usize;
    let (mut in_double_quotes, mut in_single_quotes, mut in_comment) = (None, None, None);
    for (at, byte) in (0..text.len())
        .zip(text.bytes())
        .filter(|&(_, byte)| MAY_NEST[usize::from(byte)])
    {
        let opened = || Some(depth).filter(|_| may_start_token(text, at));
        let closed = match byte {
            b'[' | b'{' => {
                depth += 1;
                if depth > DEEPEST {
                    return false;
                }
                continue;
            }
            b']' | b'}' => {
                depth = depth.saturating_sub(1);
                continue;
            }
            b'"' => {
                let escaped = in_double_quotes.filter(|_| text[..at].ends_with('\\'));
                std::mem::replace(&mut in_double_quotes, opened().max(escaped))
            }
            b'\'' => std::mem::replace(&mut in_single_quotes, opened()),
            b'#' => {
                in_comment = in_comment.max(opened());
                continue;
            }
            b'\n' | b'\r' => in_comment.take(),
            // The last bytes of Unicode's other line breaks.
            0x85 | 0xa8 | 0xa9 => in_comment,
            _ => continue,
        };
        depth = depth.max(closed.unwrap_or(0));
    }
    true
}

#[cfg(test)]
mod tests {
    use granit_parser::Event;
    use proptest::prelude::*;

    use super::*;
    use crate::formats::examples;
    use crate::formats::yaml::guard;
    use crate::limits;

    #[test]
    fn ordinary_files_need_no_guard() {
        let long = |node: &str| format!("nodes:\n{}", node.repeat(200));
        let layouts = [
            "  a: {time: 4, note: \"R&D [old] & new\", after: ['b c']} # careful! it's {slow}\n",
            "  \"сборка\": {\"time\": 4, \"after\": [\"резка\"]},\n",
            "  a:\n    <<: *usual\n    after:\n      - b\n",
        ];
        for text in layouts
            .map(long)
            .iter()
            .map(String::as_str)
            .chain(examples::ALL.iter().map(|it| it.text))
        {
            assert!(!Survey::of(text).needs_guard, "{text}");
        }
    }

    #[test]
    fn the_longest_ordinary_line_needs_no_guard() {
        let node = "  cut-1: {time: 4, first: 9, machines: 2, buffer: 3, after: [saw-1]}\n";
        assert!(!Survey::of(&node.repeat(limits::NODES)).needs_guard);
        assert!(Survey::of(&node.repeat(2 * limits::NODES)).needs_guard);
    }

    #[test]
    fn a_number_is_foreseen_only_where_nothing_else_can_follow() {
        let table = [
            ("time: 4", true),
            ("{\"time\":0.10}", true),
            ("time: &t 4", true),
            ("x: &t 4\ntime: *t\n", true),
            ("# &t 4\nx: &t [4, 5]\ntime: *t\n", false),
            ("x: &t [4, 5] # &t 4\ntime: *t\n", false),
            ("time: &t\n  4: 5", false),
            ("time:\n  4: 5", false),
            ("? time\n: 4: 5", false),
            ("time: [4]", false),
            ("a: {&k time: 4}\nb: {*k : [4, 5]}", false),
        ];
        for (text, is_foreseen) in table {
            let key = text.matches("time").next().unwrap();
            assert_eq!(
                Survey::of(text).has_number_after(key),
                is_foreseen,
                "{text}"
            );
        }
    }

    proptest! {
        #![proptest_config(crate::properties::seeded(3000))]

        #[test]
        fn no_mark_makes_more_events_than_foreseen(
            wraps in prop::collection::vec(prop::sample::select(vec![
                "{X}", "[X]", "{X: b}", "[X: b]", "{a: X}", "[a: X]", "[a,X: b]", "[X,a: b]", "{a,X}", "[? X]", "{\"a\":X}",
                "[',',X: b]", "{':': X}", "[a-b: X]", "[&a X]", "[X, #,\n a: b]",
            ]), 0..5),
            block in prop::sample::select(vec!["X", "X: b", "a: X", "- X", "- X: b", "? X", "? a\n: X: b", "a,b:\n X: b", "#{\na: X"]),
        ) {
            let text = block.replace('X', &wraps.iter().fold("a".to_owned(), |inner, wrap| wrap.replace('X', &inner)));
            let events: usize = guard::events(&text).map_while(Result::ok).map(|(event, _)| match event {
                Event::Scalar { .. } => 1,
                Event::SequenceStart { .. } | Event::MappingStart { .. } | Event::Anchor { .. } => 2,
                _ => 0,
            }).sum();
            // A lone scalar has no mark.
            prop_assert!(events <= (EVENTS_OF_A_MARK * count_marks(&text)).max(1), "{}", text);
        }

        #[test]
        fn nothing_hides_depth_a_tag_or_a_second_anchor(
            items in prop::collection::vec(prop::sample::select(vec![
                "\"]\", ", "']', ", "\"\\\"]\", ", "\"\\\\\", ", "'a'']', ", "'\"]', ", "\"']\", ", "\"a\n ]\", ", "\"#]\", ",
                "#]\n ", "#\"]\r ", "#']\u{85} ", "#]\u{2028} ", "a#b, ", "it's, ", "a 'b, ", "a \"b, ", "R&D, ", "a!, ", "[], ", "{a: \"}\"}, ", "é, ",
            ]), 0..5),
            (fault, levels) in prop::sample::select(vec![("", 65), ("!min 4", 1), ("&a 1,&a 2", 1), ("{? &a 1: &a 2}", 1)]),
        ) {
            let text = format!("x: {}{fault}{}", format!("[{}", items.concat()).repeat(levels), "]".repeat(levels));
            // The loader takes it, so each bracket is what it was meant to be.
            prop_assert!(serde_yaml::from_str::<serde::de::IgnoredAny>(&text).is_ok(), "{}", text);
            prop_assert!(Survey::of(&text).needs_guard, "{}", text);
        }
    }
}
