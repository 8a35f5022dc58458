//! The one error type: where it went wrong, why, and what to do about it.

use std::fmt;

use crate::text::{printable, quoted};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, with its file, place, node, cause and remedy.
///
/// It displays as a line with the cause and a line with the remedy. Lines of the input that show the fault may stand
/// between them. Control characters that came from the input are replaced, so the text is safe to print.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// These are boxed so that a `Result` stays small.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    file: Option<String>,
    place: Option<Place>,
    node: Option<String>,
    cause: String,
    /// Lines of the input that show the fault.
    excerpt: Vec<String>,
    remedy: String,
}

/// A position in a file, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Line(usize),
    LineColumn(usize, usize),
    /// A row of a table.
    Row(usize),
}

impl Place {
    /// The line and column of a byte offset into `text`.
    pub fn of_offset(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        // A line may end in LF, in CR, or in both together.
        let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let column = before[line_start..].chars().count() + 1;
        Self::LineColumn(line_ends + 1, column)
    }
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Details {
            file: None,
            place: None,
            node: None,
            cause: cause.into(),
            excerpt: Vec::new(),
            remedy: remedy.into(),
        }))
    }

    /// Names the file. Like the place and the node, one that is already named stays: the innermost caller knows best.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Names the place in the file, unless one is already named.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Names the node, unless one is already named.
    pub(crate) fn on_node(mut self, name: &str) -> Self {
        self.0.node.get_or_insert_with(|| name.to_owned());
        self
    }

    /// Puts `context` before the cause, as in "`time`: ...".
    pub(crate) fn about(mut self, context: impl fmt::Display) -> Self {
        self.0.cause = format!("{context}: {}", self.0.cause);
        self
    }

    /// Begins the message with `outcome` in place of the file's name, as in "Refused: node ...".
    pub(crate) fn after(mut self, outcome: impl fmt::Display) -> Self {
        self.0.file = Some(outcome.to_string());
        self
    }

    /// Adds lines of the input, which are shown between the cause and the remedy.
    pub(crate) fn showing(mut self, lines: Vec<String>) -> Self {
        self.0.excerpt = lines;
        self
    }

    /// Replaces the remedy, for a caller that knows a better one.
    pub(crate) fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = remedy.into();
        self
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.0.place
    }

    pub(crate) fn remedy(&self) -> &str {
        &self.0.remedy
    }

    /// The message on one line, without any lines of the input.
    pub(crate) fn one_line(&self) -> String {
        let without_excerpt = self.clone().showing(Vec::new());
        without_excerpt.to_string().replace("\n  fix: ", "; ")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        match &details.file {
            Some(file) => write_place_in_file(f, &printable(file), details.place)?,
            None => write_place(f, details.place)?,
        }
        if let Some(node) = &details.node {
            write!(f, "node {}: ", quoted(node))?;
        }
        write!(f, "{}", printable(&details.cause))?;
        for line in &details.excerpt {
            write!(f, "\n  {}", printable(line))?;
        }
        write!(f, "\n  fix: {}", printable(&details.remedy))
    }
}

/// Editors can jump to a place that is written as `file:line:column`.
fn write_place_in_file(
    f: &mut fmt::Formatter<'_>,
    file: &str,
    place: Option<Place>,
) -> fmt::Result {
    match place {
        Some(Place::Line(line)) => write!(f, "{file}:{line}: "),
        Some(Place::LineColumn(line, column)) => write!(f, "{file}:{line}:{column}: "),
        Some(Place::Row(row)) => write!(f, "{file}: row {row}: "),
        None => write!(f, "{file}: "),
    }
}

fn write_place(f: &mut fmt::Formatter<'_>, place: Option<Place>) -> fmt::Result {
    match place {
        Some(Place::Line(line) | Place::LineColumn(line, _)) => write!(f, "line {line}: "),
        Some(Place::Row(row)) => write!(f, "row {row}: "),
        None => Ok(()),
    }
}

impl std::error::Error for Error {}
