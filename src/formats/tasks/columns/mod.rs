//! What each column means: by the user's word first, then by its title, and then by its cells.
//!
//! A column is *free* while it has no role. `Columns::assign` runs these steps in order, and each
//! step takes only free columns:
//!
//! - `chosen`: applies the `--column` flags.
//! - `titled`: gives the roles for which a title is enough.
//! - `plant`: finds people, losses and products. A routing needs none of the steps after `times`.
//! - `times`: finds the times of the tasks.
//! - `names`: finds the columns that name the rows.
//! - `links`: finds the lists of predecessors or successors.
//! - `people`: decides whether a column of people counts machines.
//! - `categories`: decides whether rows that share a name add up.
//!
//! Two more files help with the links:
//!
//! - `trial`: tries the cells of a column as links.
//! - `missed_links`: refuses a column that gives an order in a form that cannot be read.

mod categories;
mod chosen;
mod links;
mod missed_links;
mod names;
mod people;
mod plant;
mod times;
mod titled;
mod trial;

use std::collections::HashSet;

pub use categories::propose_categories;
pub use missed_links::check_no_links_are_missed;

use super::choice::names_title;
use super::header::{Header, MOST_COLUMNS};
use super::links::LinkColumns;
use super::refusal::{Proposal, Refusal};
use super::words::{Label, Meaning};
use super::{ColumnChoice, Role};
use crate::error::Error;
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Content, Row};
use crate::text::listed;

/// How many rows are looked at to tell what a column holds.
const SAMPLE_ROWS: usize = 2_000;

/// The columns of a table, each known by its index from 0.
pub struct Columns<'a> {
    pub header: &'a Header,
    /// The first rows that look like tasks.
    pub sample: Vec<&'a Row>,
    pub roles: Vec<Option<Role>>,
    /// The columns that name the rows, best first.
    pub names: Vec<usize>,
    /// The columns that hold the links, in a table whose tasks do not list their own.
    pub link_columns: Option<LinkColumns>,
    /// Columns that only repeat what another one says, and so must get no other role.
    pub redundant: Vec<usize>,
    /// Whether no title led to the column of times.
    pub is_time_guessed: bool,
    /// A row that calls itself the mix. It is one only if there is a column for each product.
    pub mix_row: Option<&'a Row>,
    /// The roles that the user has settled, with some columns or with none.
    chosen_roles: Vec<Role>,
}

impl<'a> Columns<'a> {
    /// Gives each column its role.
    pub fn assign(
        header: &'a Header,
        rows: &[&'a Row],
        choices: &[ColumnChoice],
        found: &mut Findings,
    ) -> Result<Self, Refusal> {
        let mut columns = Self::without_roles(header, rows);
        chosen::assign(&mut columns, choices)?;
        titled::assign(&mut columns)?;
        plant::assign(&mut columns);
        times::assign_by_title(&mut columns, found)?;
        plant::assign_routing(&mut columns, found);
        if columns.is_routing() {
            times::assign_by_elimination(&mut columns, found)?;
            return Ok(columns);
        }
        names::assign(&mut columns);
        columns.link_columns = LinkColumns::find(&columns)?;
        links::assign(&mut columns, rows, found)?;
        times::assign_by_elimination(&mut columns, found)?;
        people::assign(&mut columns, found);
        categories::assign(&mut columns);
        Ok(columns)
    }

    fn without_roles(header: &'a Header, rows: &[&'a Row]) -> Self {
        let task_like = rows.iter().copied().filter(|row| looks_like_task(row));
        let widest_row = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let count = widest_row.max(header.titles.len()).min(MOST_COLUMNS);
        Self {
            header,
            sample: task_like.take(SAMPLE_ROWS).collect(),
            roles: vec![None; count],
            names: Vec::new(),
            link_columns: None,
            redundant: Vec::new(),
            is_time_guessed: false,
            mix_row: rows.iter().copied().find(|row| plant::may_give_mix(row)),
            chosen_roles: Vec::new(),
        }
    }

    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.roles.len()
    }

    /// The columns that have this role, from the left.
    pub fn with(&self, role: Role) -> impl Iterator<Item = usize> + Clone + '_ {
        self.all()
            .filter(move |&column| self.roles[column] == Some(role))
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.with(role).next()
    }

    /// The columns that have no role yet.
    pub fn free(&self) -> Vec<usize> {
        self.all().filter(|&column| self.is_free(column)).collect()
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.roles[column].is_none() && !self.redundant.contains(&column)
    }

    /// The free columns whose titles have this meaning.
    pub fn free_with(&self, meaning: Meaning) -> Vec<usize> {
        let mut columns = self.free();
        columns.retain(|&column| self.header.meaning(column) == meaning);
        columns
    }

    /// The first column that gives the tasks their times. Its unit becomes the model's.
    pub fn main_time(&self) -> Option<usize> {
        let gives_time = |&column: &usize| self.roles[column].is_some_and(Role::gives_time);
        self.first(Role::Time)
            .or_else(|| self.all().find(gives_time))
    }

    pub fn is_routing(&self) -> bool {
        self.first(Role::Product).is_some()
    }

    pub fn has_products(&self) -> bool {
        self.is_routing() || self.first(Role::Variant).is_some()
    }

    pub fn is_standard_work(&self) -> bool {
        let times = [Role::Manual, Role::Auto, Role::Walk];
        times.into_iter().any(|role| self.first(role).is_some())
    }

    /// Whether the user has said which columns have this role, so that none may be guessed.
    pub fn is_chosen(&self, role: Role) -> bool {
        self.chosen_roles.contains(&role)
    }

    /// Whether the user has said which columns list the links, or that none does.
    pub fn are_lists_chosen(&self) -> bool {
        self.is_chosen(Role::Predecessors) || self.is_chosen(Role::Successors)
    }

    /// The cells of a column in the sample.
    pub fn cells(&self, column: usize) -> impl DoubleEndedIterator<Item = &'a Cell> + Clone + '_ {
        self.sample.iter().map(move |row| row.cell(column))
    }

    /// The cells of a column in the sample, without the blank ones.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &'a Cell> + Clone + '_ {
        self.cells(column).filter(|cell| !cell.is_blank())
    }

    pub fn is_empty(&self, column: usize) -> bool {
        self.filled(column).next().is_none()
    }

    pub fn is_full(&self, column: usize) -> bool {
        self.cells(column).all(|cell| !cell.is_blank())
    }

    /// How many different texts the column has.
    pub fn distinct_count(&self, column: usize) -> usize {
        let texts: HashSet<&str> = self.filled(column).map(|cell| &*cell.text).collect();
        texts.len()
    }

    pub fn varies(&self, column: usize) -> bool {
        self.distinct_count(column) > 1
    }

    /// Whether most of its filled cells are numbers, or would be if the workbook knew their values.
    pub fn is_numeric(&self, column: usize) -> bool {
        let numbers = self.filled(column).filter(|cell| {
            cell.is_numeric() || matches!(cell.content, Content::Unsaved | Content::Error)
        });
        2 * numbers.count() > self.filled(column).count()
    }

    /// Whether most rows have a number here.
    pub fn is_mostly_numbers(&self, column: usize) -> bool {
        self.is_numeric(column) && 2 * self.filled(column).count() > self.sample.len()
    }

    /// Whether nearly every row has a cell here, and most have one of their own.
    pub fn tells_rows_apart(&self, column: usize) -> bool {
        let rows = self.sample.len();
        10 * self.filled(column).count() >= 9 * rows.max(1)
            && 2 * self.distinct_count(column) > rows
    }

    /// Whether the column is one of those that hold the links as events, as a list or as a matrix.
    pub fn holds_links(&self, column: usize) -> bool {
        self.link_columns
            .is_some_and(|links| links.contains(column))
    }

    /// These columns in words, as in "`Manual` and `Walk`".
    pub fn labels(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| self.header.label(column)))
    }

    /// What to write after `--column ROLE=` for this column: its title if that is one plain word
    /// which no other column shares, and otherwise its number.
    pub fn flag_value(&self, column: usize) -> String {
        let first_titled = |word: &str| {
            self.all()
                .find(|&other| names_title(word, self.header.text(other)))
        };
        let title = self.header.text(column);
        let is_plain_word = title.starts_with(char::is_alphabetic)
            && title.chars().all(char::is_alphanumeric)
            && title.len() <= 40;
        if is_plain_word && first_titled(title) == Some(column) {
            return title.to_owned();
        }
        // A title that is a number would win over the column with that number.
        let number = (column + 1).to_string();
        match first_titled(&number) {
            Some(_) => format!("#{number}"),
            None => number,
        }
    }

    /// Proposes to give a column this role.
    pub fn propose(&self, role: Role, column: usize, condition: &str) -> Proposal {
        Proposal::column(role, self.flag_value(column), condition)
    }

    /// Proposes one of several columns for a role. Where the flag has a number, the title is added.
    pub fn propose_among_others(&self, role: Role, column: usize) -> Proposal {
        let title = self.header.text(column);
        if title.is_empty() || title == self.flag_value(column) {
            return self.propose(role, column, "");
        }
        self.propose(role, column, &format!("for {}", self.header.label(column)))
    }

    /// Asks which of these columns has the role.
    pub fn ask_which(&self, role: Role, candidates: &[usize]) -> Refusal {
        const MOST_ANSWERS: usize = 5;
        let error = Error::new(
            format!(
                "{} could each be the {}",
                self.labels(candidates),
                role.name()
            ),
            format!("say which with --column {}=HEADER", role.name()),
        );
        let answers = candidates
            .iter()
            .take(MOST_ANSWERS)
            .map(|&column| self.propose_among_others(role, column));
        Refusal::question(error, answers.collect())
    }
}

/// Whether a row has several cells, and does not call itself a total or another figure.
pub fn looks_like_task(row: &Row) -> bool {
    let mut first_cells = row.filled().take(2);
    row.filled().count() > 1 && first_cells.all(|cell| Label::of(&cell.text) < Label::Figure)
}
