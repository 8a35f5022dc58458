//! Refusing a table without leaving the user stuck.
//!
//! A refusal shows the rows in question, and proposes flags. Before a flag is printed, the table is
//! read again with it, so only flags that really open the table are offered.

use super::{ColumnChoice, Role};
use crate::error::{Error, Place};
use crate::formats::Options;
use crate::formats::sheet::Row;
use crate::text::{clipped, quoted, width};

/// Flags that might open a refused table.
#[derive(Debug, Clone)]
pub struct Proposal {
    /// The options to add to those that the user gave.
    pub options: Options,
    /// When these flags are right, as in "if a working day has 8 hours". It may be empty.
    pub condition: String,
}

impl Proposal {
    pub fn new(options: Options, condition: impl Into<String>) -> Self {
        Self {
            options,
            condition: condition.into(),
        }
    }

    /// Proposes `--column ROLE=HEADER`.
    pub fn column(role: Role, header: impl Into<String>, condition: impl Into<String>) -> Self {
        let options = Options {
            columns: vec![ColumnChoice {
                role,
                header: header.into(),
            }],
            ..Options::default()
        };
        Self::new(options, condition)
    }

    /// The flags in backticks, and then their condition.
    pub fn spelled(&self) -> String {
        let text = format!("`{}` {}", self.options.flags(), self.condition);
        text.trim_end().to_owned()
    }

    /// Both proposals together, where the first alone leads to another refusal.
    fn followed_by(&self, later: &Self) -> Self {
        let mut conditions = vec![self.condition.as_str(), later.condition.as_str()];
        conditions.retain(|condition| !condition.is_empty());
        conditions.dedup();
        Self::new(
            self.options.followed_by(&later.options),
            conditions.join(", and "),
        )
    }
}

/// Why a table was not read, with what might be done about it.
#[derive(Debug)]
pub struct Refusal {
    error: Error,
    proposals: Vec<Proposal>,
    /// Whether nothing is wrong with the file, and the user only has to pick a proposal.
    is_question: bool,
    /// The rows in question, as lines of text.
    excerpt: Vec<String>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self {
            error,
            proposals: Vec::new(),
            is_question: false,
            excerpt: Vec::new(),
        }
    }
}

impl Refusal {
    /// The remedy of `error` is shown only if none of the answers opens the table.
    pub fn question(error: Error, answers: Vec<Proposal>) -> Self {
        Self {
            is_question: true,
            ..Self::from(error).proposing(answers)
        }
    }

    pub fn proposing(mut self, proposals: impl IntoIterator<Item = Proposal>) -> Self {
        self.proposals.extend(proposals);
        self
    }

    /// Changes the error, for example to say where it is.
    pub fn map_error(mut self, change: impl FnOnce(Error) -> Error) -> Self {
        self.error = change(self.error);
        self
    }

    /// Shows these rows, unless rows have been chosen already.
    pub fn showing(mut self, rows: &[&Row]) -> Self {
        if self.excerpt.is_empty() {
            self.excerpt = excerpt(rows, &self.error.to_string());
        }
        self
    }

    /// Shows the header and the row that the error names. If it names the top of the table or no
    /// row at all, the first rows are shown. `top` is the index of the table's first row.
    pub fn showing_place(self, rows: &[Row], top: usize) -> Self {
        const FIRST_ROWS: usize = 3;
        let table = rows.get(top..).unwrap_or_default();
        let named = match self.error.place() {
            Some(Place::Row(number)) => table.iter().position(|row| row.number == number),
            _ => None,
        };
        let shown: Vec<&Row> = match named {
            Some(index) if index > 0 => vec![&table[0], &table[index]],
            _ => table.iter().take(FIRST_ROWS).collect(),
        };
        self.showing(&shown)
    }

    /// The error for the user. `read` reads the table again with other options, and `table_bytes`
    /// tells about how long that takes.
    pub fn into_error(self, given: &Options, table_bytes: usize, read: Reread) -> Error {
        let mut search = Search::new(read, table_bytes);
        let mut working = Vec::new();
        let mut failures = Vec::new();
        for proposal in &self.proposals {
            match search.complete(given, proposal, 0) {
                Outcome::Opens(whole) => working.push(whole.spelled()),
                Outcome::Refused(refusal) => failures.push(refusal),
                Outcome::NotTried => break,
            }
        }
        if working.is_empty() {
            return self.or_common_failure(failures).without_flags();
        }
        let offers = working.join(", or ");
        let remedy = if self.is_question {
            format!("add {offers}")
        } else {
            format!("{}; or add {offers}", self.error.remedy())
        };
        self.without_flags().with_remedy(remedy)
    }

    /// If every answer to a question runs into the same mistake, that mistake must be fixed first.
    fn or_common_failure(self, mut failures: Vec<Self>) -> Self {
        let are_alike = failures.iter().all(|it| it.error == failures[0].error);
        if self.is_question && failures.len() > 1 && are_alike && !failures[0].is_question {
            return failures.swap_remove(0);
        }
        self
    }

    fn without_flags(self) -> Error {
        self.error.showing(self.excerpt)
    }
}

/// Reads the table with these options, only to see whether it opens.
pub type Reread<'a> = &'a dyn Fn(&Options) -> Result<(), Refusal>;

enum Outcome {
    /// The table opens with this proposal, which may have more flags than the one that was tried.
    Opens(Proposal),
    Refused(Refusal),
    NotTried,
}

/// Tries proposals, as many as the size of the table allows.
struct Search<'a> {
    read: Reread<'a>,
    reads_left: usize,
}

impl<'a> Search<'a> {
    /// How many more refusals in a row a proposal may have to answer.
    const MOST_FOLLOW_UPS: usize = 3;

    fn new(read: Reread<'a>, table_bytes: usize) -> Self {
        const BYTES_TO_REREAD: usize = 4_000_000;
        let reads_left = (BYTES_TO_REREAD / table_bytes.max(1)).clamp(2, 40);
        Self { read, reads_left }
    }

    /// Tries a proposal. If it leads to another refusal, the proposals of that one are added in turn.
    fn complete(&mut self, given: &Options, proposal: &Proposal, follow_ups: usize) -> Outcome {
        if self.reads_left == 0 {
            return Outcome::NotTried;
        }
        self.reads_left -= 1;
        let Err(refusal) = (self.read)(&given.followed_by(&proposal.options)) else {
            return Outcome::Opens(proposal.clone());
        };
        if follow_ups < Self::MOST_FOLLOW_UPS {
            for next in &refusal.proposals {
                let longer = proposal.followed_by(next);
                let is_new = !proposal.options.flags().contains(&next.options.flags());
                if is_new
                    && let Outcome::Opens(whole) = self.complete(given, &longer, follow_ups + 1)
                {
                    return Outcome::Opens(whole);
                }
            }
        }
        Outcome::Refused(refusal)
    }
}

/// Rows as aligned lines of text, such as `row 2: cut | 4 | saw`. `message` is the error about them.
fn excerpt(rows: &[&Row], message: &str) -> Vec<String> {
    const WIDEST_CELL: usize = 24;
    let highest_number = rows.iter().map(|row| row.number).max().unwrap_or(0);
    let digits = highest_number.to_string().len();
    let mut lines: Vec<String> = rows
        .iter()
        .map(|row| format!("row {:>digits$}:", row.number))
        .collect();

    for (position, column) in shown_columns(rows, message).into_iter().enumerate() {
        let text_in = |row: &&Row| match column {
            Some(column) => clipped(row.text(column), WIDEST_CELL),
            None => "...".to_owned(),
        };
        let texts: Vec<String> = rows.iter().map(text_in).collect();
        let column_width = texts.iter().map(|text| width(text)).max().unwrap_or(0);
        for (line, text) in lines.iter_mut().zip(texts) {
            *line += if position == 0 { " " } else { " | " };
            *line += &text;
            *line += &" ".repeat(column_width - width(&text));
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

/// The columns to show, with `None` where some are left out. Of a wide table these are the first
/// ones, and those with a cell that the message quotes.
fn shown_columns(rows: &[&Row], message: &str) -> Vec<Option<usize>> {
    const FIRST_COLUMNS: usize = 8;
    const MOST_COLUMNS: usize = 14;
    let count = rows
        .iter()
        .map(|row| row.cells.len().max(row.width))
        .max()
        .unwrap_or(0);
    let is_quoted = |column| {
        rows.iter()
            .any(|row| message.contains(&quoted(row.text(column))))
    };
    let mut shown = Vec::new();
    for column in 0..count {
        if shown.len() < MOST_COLUMNS && (column < FIRST_COLUMNS || is_quoted(column)) {
            shown.push(Some(column));
        } else if shown.last() != Some(&None) {
            shown.push(None);
        }
    }
    shown
}
