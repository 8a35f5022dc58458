//! A quick look at the tokens before parsing.
//!
//! `serde_yaml` holds all events of a document before anything can count them, takes quadratic
//! time on deep brackets, and mixes up anchors once a name is used twice. This pass refuses
//! such files first, in constant memory for each anchor.

use std::borrow::Cow;
use std::collections::HashSet;

use super::{NODE_KEYS, PACE_KEYS};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::quoted;

const DEEPEST: usize = 64;
/// Every key of every node, and every edge, with room to spare.
pub const MOST_VALUES: usize = 3_500_000;
const MOST_KEYS: usize = 11 * limits::NODES;
/// Room for top-level keys and templates, which this pass cannot tell from nodes and edges.
const ALLOWANCE: usize = 2_000;

/// Tabs on blank and comment lines mean nothing, but YAML refuses them. Offsets stay the same.
pub fn without_idle_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains('\t') {
        return Cow::Borrowed(text);
    }
    let is_idle = |line: &str| line.trim_start().chars().next().is_none_or(|first| first == '#');
    text.split_inclusive('\n')
        .map(|line| if is_idle(line) { line.replace('\t', " ") } else { line.to_owned() })
        .collect()
}

/// The offsets at which anchors are defined.
pub fn anchors_within_limits(text: &str) -> Result<Vec<usize>> {
    let mut scanner = Scanner { text, ..Scanner::default() };
    while scanner.at < text.len() {
        let start = scanner.at;
        scanner.token().map_err(|error| error.at(Place::of_offset(text, start)))?;
    }
    Ok(scanner.anchors)
}

#[derive(Default)]
struct Scanner<'t> {
    text: &'t str,
    at: usize,
    line_start: usize,
    open_brackets: Vec<u8>,
    last_scalar: &'t str,
    values: usize,
    keys: usize,
    /// Whether there was a colon since the last comma between keys.
    has_colon: bool,
    names: usize,
    list_items: usize,
    anchors: Vec<usize>,
    anchor_names: HashSet<&'t str>,
}

impl Scanner<'_> {
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(b'\n')
    }

    fn is_blank(&self, at: usize) -> bool {
        self.byte(at).is_ascii_whitespace()
    }

    fn ends_word(&self, at: usize) -> bool {
        self.is_blank(at) || (!self.open_brackets.is_empty() && b",[]{}".contains(&self.byte(at)))
    }

    fn skip_until(&mut self, stop: impl Fn(&Self, usize) -> bool) {
        while self.at < self.text.len() && !stop(self, self.at) {
            self.at += 1;
        }
    }

    fn token(&mut self) -> Result<()> {
        let (start, first) = (self.at, self.byte(self.at));
        let in_brackets = !self.open_brackets.is_empty();
        self.at += 1;
        match first {
            b'\n' | b'\r' => self.line_start = self.at,
            b' ' | b'\t' => {}
            b'#' => self.skip_line(),
            b'[' | b'{' => {
                self.open_brackets.push(first);
                self.values += 2;
            }
            b']' | b'}' => drop(self.open_brackets.pop()),
            b',' if self.open_brackets.last() == Some(&b'[') => self.list_items += 1,
            // A key with no colon has an empty value, and costs as much as any other.
            b',' if !std::mem::take(&mut self.has_colon) => self.keys += 1,
            b',' => {}
            b'-' | b'?' if self.is_blank(self.at) => {
                self.list_items += 1;
                self.values += 1;
            }
            b':' if in_brackets || self.is_blank(self.at) => {
                (self.keys, self.has_colon) = (self.keys + 1, true);
                let is_keyword = |word: &&str| word.eq_ignore_ascii_case(self.last_scalar);
                self.names += usize::from(!NODE_KEYS.iter().chain(&PACE_KEYS).chain(&["<<"]).any(is_keyword));
            }
            b'&' | b'!' => {
                self.skip_until(Self::ends_word);
                if first == b'&' {
                    self.anchor(start)?;
                }
            }
            b'|' | b'>' if !in_brackets => self.skip_block_scalar(),
            b'"' | b'\'' => self.quoted_scalar(first),
            _ => self.plain_scalar(start),
        }
        self.check_limits()
    }

    fn check_limits(&self) -> Result<()> {
        if self.open_brackets.len() > DEEPEST {
            Err(Error::new(
                "brackets are nested past the limit of 64",
                "close each `[` and `{`; a model needs four levels at most",
            ))
        } else if self.names > limits::NODES + ALLOWANCE {
            Err(limits::too_many_nodes())
        } else if self.list_items > limits::EDGES + ALLOWANCE {
            Err(limits::too_many_edges())
        } else if self.values > MOST_VALUES || self.keys > MOST_KEYS {
            Err(Error::new(
                "the file is over the limit of 1,100,000 keys or 3,500,000 items in all",
                "split the line into smaller models",
            ))
        } else {
            Ok(())
        }
    }

    fn anchor(&mut self, start: usize) -> Result<()> {
        let name = &self.text[start..self.at];
        self.values += 2;
        self.anchors.push(start);
        if self.anchor_names.insert(name) {
            return Ok(());
        }
        Err(Error::new(format!("the anchor {} is defined twice", quoted(name)), "give each anchor its own name"))
    }

    fn skip_line(&mut self) {
        self.skip_until(|scanner, at| matches!(scanner.byte(at), b'\n' | b'\r'));
    }

    /// Skips the lines that are indented more than the one that the scalar starts on.
    fn skip_block_scalar(&mut self) {
        let indent_at = |start: usize| self.text.as_bytes()[start..].iter().take_while(|&&byte| byte == b' ').count();
        let own_indent = indent_at(self.line_start);
        self.values += 1;
        self.skip_line();
        while self.at + 1 < self.text.len() {
            let indent = self.text.as_bytes()[self.at + 1..].iter().take_while(|&&byte| byte == b' ').count();
            if indent <= own_indent && !self.is_blank(self.at + 1 + indent) {
                return;
            }
            self.at += 1;
            self.skip_line();
        }
    }

    fn quoted_scalar(&mut self, quote: u8) {
        let start = self.at;
        while self.at < self.text.len()
            && (self.byte(self.at) != quote || (quote == b'\'' && self.byte(self.at + 1) == quote))
        {
            let is_escape = self.byte(self.at) == if quote == b'"' { b'\\' } else { quote };
            self.at += 1 + usize::from(is_escape);
        }
        self.last_scalar = self.text.get(start..self.at).unwrap_or_default();
        self.at += 1;
        self.values += 1;
    }

    fn plain_scalar(&mut self, start: usize) {
        self.skip_until(|scanner, at| match scanner.byte(at) {
            b'\n' | b'\r' => true,
            b':' => scanner.ends_word(at + 1),
            b'#' => scanner.is_blank(at - 1),
            b' ' | b'\t' => false,
            _ => scanner.ends_word(at),
        });
        self.last_scalar = self.text.get(start..self.at).unwrap_or_default().trim_end();
        self.values += 1;
    }
}
