//! Trying the cells of a column as links, to see whether they name other rows.

use super::{Columns, looks_like_task};
use crate::formats::sheet::Row;
use crate::formats::tasks::Role;
use crate::formats::tasks::links::{Directory, Unreadable, derived_names, id_column};

/// How many columns of a table are tried.
pub const MOST_TRIED: usize = 40;

/// Every way in which links could name the rows.
pub struct RowNames<'a> {
    /// The names in each column that has some, with that column.
    pub written: Vec<(usize, Directory<'a>)>,
    /// Names that no column has as they are, such as the positions of the rows.
    pub derived: Vec<Directory<'a>>,
}

impl<'a> RowNames<'a> {
    pub fn of(columns: &Columns, rows: &[&'a Row]) -> Self {
        let written = columns
            .names
            .iter()
            .map(|&it| (it, Directory::of_column(rows, it)));
        let mut derived = Vec::new();
        if id_column(columns).is_none() {
            derived.extend(
                derived_names(columns, rows, 1)
                    .into_iter()
                    .map(|it| it.directory),
            );
        }
        Self {
            written: written.collect(),
            derived,
        }
    }

    pub fn best_trial(&self, column: usize, rows: &[&Row]) -> Option<Trial> {
        let by_derived = self
            .derived
            .iter()
            .map(|names| Trial::of(column, rows, names))
            .filter(|trial| trial.is_flawless() && !trial.is_all_numbers);
        let by_written = self
            .written
            .iter()
            .filter(|(name_column, _)| *name_column != column)
            .map(|(_, names)| Trial::of(column, rows, names));
        by_derived
            .chain(by_written)
            .max_by_key(|trial| (trial.shows_links(), trial.resolved))
    }
}

/// What comes of reading the cells of one column as links.
#[derive(Default, Clone, Copy)]
pub struct Trial {
    /// The cells that name rows.
    pub resolved: usize,
    /// The cells that have a name which no row has.
    pub unresolved: usize,
    /// The cells that say that there is no link.
    without_links: usize,
    /// The links to earlier rows, to later rows, and to the cell's own row.
    backward: usize,
    forward: usize,
    to_itself: usize,
    /// Whether each resolved cell is one plain number.
    pub is_all_numbers: bool,
}

impl Trial {
    fn of(column: usize, rows: &[&Row], names: &Directory) -> Self {
        let mut trial = Self {
            is_all_numbers: true,
            ..Self::default()
        };
        for (own_row, row) in rows.iter().enumerate() {
            if row.filled().count() < 2 {
                continue;
            }
            let cell = row.cell(column);
            match names.links_in(cell, Some(own_row)) {
                Ok(links) if links.is_empty() => trial.without_links += 1,
                Ok(links) => {
                    trial.resolved += 1;
                    trial.is_all_numbers &= links.len() == 1 && cell.is_numeric();
                    trial.backward += links.iter().filter(|it| it.row < own_row).count();
                    trial.forward += links.iter().filter(|it| it.row > own_row).count();
                    trial.to_itself += links.iter().filter(|it| it.row == own_row).count();
                }
                // A link of a type that we refuse is still a link.
                Err(Unreadable::Refused(_)) => {
                    trial.resolved += 1;
                    trial.is_all_numbers = false;
                }
                Err(Unreadable::UnknownName(_)) if looks_like_task(row) => trial.unresolved += 1,
                Err(Unreadable::UnknownName(_)) => {}
            }
            if trial.is_decided() {
                break;
            }
        }
        trial
    }

    /// Whether more rows would not change the verdict.
    fn is_decided(self) -> bool {
        self.unresolved + self.to_itself > 20 + self.resolved || self.resolved > 2_000
    }

    fn points_one_way(self) -> bool {
        self.to_itself == 0 && (self.backward == 0 || self.forward == 0)
    }

    fn is_flawless(self) -> bool {
        self.unresolved == 0 && self.points_one_way()
    }

    pub fn shows_links(self) -> bool {
        // Some task has no links. Its cell may say so in a word that we do not know.
        let has_end = self.without_links > 0 || (self.unresolved > 0 && self.points_one_way());
        if self.resolved == 0 || !has_end {
            false
        } else if self.is_all_numbers {
            // Small numbers name rows by chance, so they must fit without a flaw.
            self.is_flawless()
        } else {
            self.resolved >= self.unresolved && 4 * self.to_itself < self.resolved
        }
    }

    pub fn role(self) -> Role {
        if self.forward > self.backward {
            Role::Successors
        } else {
            Role::Predecessors
        }
    }
}
