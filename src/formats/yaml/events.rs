//! The event parser, which tells where things stand in a file.
//!
//! The parser would refuse two harmless slips: tabs on empty lines, and comments that touch a bracket. Both are
//! replaced by spaces before parsing, so every offset stays what it was.

use std::borrow::Cow;

use granit_parser::{ErrorKind, Parser, StrInput};

pub fn events(text: &str) -> Parser<'_, StrInput<'_>> {
    let options =
        granit_parser::options! { emit_anchor_events: true, emit_unresolved_aliases: true };
    Parser::new_from_str_with_options(text, options)
}

/// Where `part` stands, if it is a slice of `text`.
pub fn offset_in(text: &str, part: &str) -> Option<usize> {
    let offset = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
    if offset < text.len() {
        Some(offset)
    } else {
        None
    }
}

/// Tabs on blank lines and comment lines mean nothing, but YAML refuses them.
pub fn without_idle_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains('\t') {
        return Cow::Borrowed(text);
    }
    let mut corrected = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let content = line.trim_start();
        if content.is_empty() || content.starts_with('#') {
            corrected += &line.replace('\t', " ");
        } else {
            corrected += line;
        }
    }
    Cow::Owned(corrected)
}

/// The loader takes a comment that touches a bracket or a quote, as in `{time: 4}# slow`, and the event
/// parser does not. If it stumbles on one, all such comments are blanked out for it.
pub fn without_touching_comments(text: &str) -> Cow<'_, str> {
    let stumbles = || {
        let error = events(text).find_map(Result::err);
        error.is_some_and(|error| matches!(error.kind(), ErrorKind::CommentNotSeparated))
    };
    if !text.lines().any(|line| touching_comment(line).is_some()) || !stumbles() {
        return Cow::Borrowed(text);
    }
    let mut corrected = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let content = line.trim_end_matches(['\n', '\r']);
        let start = touching_comment(content).unwrap_or(content.len());
        corrected += &content[..start];
        corrected += &" ".repeat(content.len() - start);
        corrected += &line[content.len()..];
    }
    Cow::Owned(corrected)
}

/// The offset of a `#` that is outside quotes and comes right after a bracket, a comma or a closing quote.
fn touching_comment(line: &str) -> Option<usize> {
    if !line.contains('#') {
        return None;
    }
    let mut open_quote = None;
    let mut previous = ' ';
    let mut characters = line.char_indices();
    while let Some((offset, character)) = characters.next() {
        match (open_quote, character) {
            (Some('"'), '\\') => drop(characters.next()),
            (Some(quote), _) if character == quote => open_quote = None,
            // A quote inside a word, as in `it's`, opens nothing.
            (None, '"' | '\'') if !previous.is_alphanumeric() => open_quote = Some(character),
            (None, '#') if previous.is_whitespace() => return None,
            (None, '#') if "{}[],\"'".contains(previous) => return Some(offset),
            _ => {}
        }
        previous = character;
    }
    None
}
