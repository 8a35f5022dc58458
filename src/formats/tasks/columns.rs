//! What each column means, from the user's word, its title and its cells, in that order.

use std::collections::HashSet;

use super::header::{Header, MOST_TITLES};
use super::vocabulary::{Label, Meaning, OTHER_ID, OTHER_NAME, USUAL_ID};
use super::{ColumnChoice, Role};
use crate::error::{Error, Result};
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Content, Row};
use crate::text::{listed, quoted};
use crate::time::Unit;

/// How many rows are looked at to tell what a column holds.
const SAMPLE: usize = 2_000;

/// The columns that hold the links, where tasks do not list their own.
#[derive(Clone, Copy)]
pub enum Pairing {
    /// Each task is an arrow from one event to another.
    Events([usize; 2]),
    /// A list of links stands beside the tasks.
    List([usize; 2]),
    /// These columns, and those between them, are one for each task in turn.
    Matrix([usize; 2]),
}

pub struct Columns<'a> {
    pub header: &'a Header,
    /// The first rows that look like tasks.
    pub sample: Vec<&'a Row>,
    pub roles: Vec<Option<Role>>,
    /// The columns that name the rows, best first.
    pub names: Vec<usize>,
    pub pairing: Option<Pairing>,
    chosen: Vec<Role>,
}

impl<'a> Columns<'a> {
    /// With the roles that the user and the titles give.
    pub fn of(header: &'a Header, rows: &[&'a Row], choices: &[ColumnChoice]) -> Result<Self> {
        let sample: Vec<&Row> = rows
            .iter()
            .copied()
            .filter(|row| looks_like_task(row))
            .take(SAMPLE)
            .collect();
        let width = rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0)
            .max(header.titles.len())
            .min(MOST_TITLES);
        let chosen = choices.iter().map(|choice| choice.role).collect();
        let mut columns = Self {
            header,
            sample,
            roles: vec![None; width],
            names: Vec::new(),
            pairing: None,
            chosen,
        };
        columns.take_choices(choices)?;
        columns.take_titles()?;

        Ok(columns)
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.roles.len()).filter(move |&column| self.roles[column] == Some(role))
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.with(role).next()
    }

    /// The column whose unit is the model's.
    pub fn main_time(&self) -> Option<usize> {
        self.first(Role::Time).or_else(|| {
            self.roles
                .iter()
                .position(|role| role.is_some_and(Role::gives_time))
        })
    }

    pub fn is_chosen(&self, role: Role) -> bool {
        self.chosen.contains(&role)
    }

    /// The columns that have no role yet, with what their titles suggest.
    pub fn free(&self) -> Vec<(usize, Meaning)> {
        (0..self.roles.len())
            .filter(|&it| self.roles[it].is_none())
            .map(|it| (it, self.header.meaning(it)))
            .collect()
    }

    pub fn cells(&self, column: usize) -> impl DoubleEndedIterator<Item = &'a Cell> + Clone + '_ {
        self.sample.iter().map(move |row| row.cell(column))
    }

    pub fn filled(&self, column: usize) -> impl Iterator<Item = &'a Cell> + Clone + '_ {
        self.cells(column).filter(|cell| !cell.is_blank())
    }

    pub fn varies(&self, column: usize) -> bool {
        self.filled(column)
            .any(|cell| Some(cell) != self.filled(column).next())
    }

    pub fn is_of_pairing(&self, column: usize) -> bool {
        match self.pairing {
            Some(Pairing::Events(ends) | Pairing::List(ends)) => ends.contains(&column),
            Some(Pairing::Matrix([first, last])) => (first..=last).contains(&column),
            None => false,
        }
    }

    /// Whether most of its cells are numbers, or would be if the workbook knew them.
    pub fn is_numeric(&self, column: usize) -> bool {
        let is_number = |cell: &&Cell| {
            cell.is_numeric() || matches!(cell.content, Content::Unsaved | Content::Error)
        };
        2 * self.filled(column).filter(is_number).count() > self.filled(column).count()
    }

    /// The words after every number of a column, in the singular or the plural, if they are no unit that we know.
    pub fn own_unit(&self, column: usize) -> Option<&'a str> {
        let all: Vec<&str> = self
            .filled(column)
            .map(|cell| split_words(&cell.text).1)
            .collect();
        let longest = all.iter().copied().max_by_key(|words| words.len())?;
        let is_form = |words: &&str| {
            !words.is_empty() && longest.starts_with(words) && Unit::named(words).is_none()
        };
        let is_counted = |cell: &Cell| cell.text.starts_with(|c: char| c.is_ascii_digit());
        let is_word = longest.starts_with(char::is_alphabetic) && longest.len() <= 24;
        (all.len() > 1 && is_word && all.iter().all(is_form) && self.filled(column).all(is_counted))
            .then_some(longest)
    }

    pub fn ambiguity(&self, role: Role, columns: &[usize]) -> Error {
        let labels = listed(columns.iter().map(|&column| self.header.label(column)));
        let example = self.header.handle(columns[0]);
        let remedy = format!(
            "say which with --column, as in --column {}={example}",
            role.name()
        );
        Error::new(
            format!("{labels} could each be the {}", role.name()),
            remedy,
        )
    }

    fn take_choices(&mut self, choices: &[ColumnChoice]) -> Result<()> {
        for choice in choices {
            let is_named = |&column: &usize| choice.names(self.header.text(column));
            let is_subtitle = |&column: &usize| {
                self.header.meaning(column) == Meaning::Role(choice.role, 0)
                    && self
                        .header
                        .text(column)
                        .to_lowercase()
                        .contains(&choice.header.to_lowercase())
            };
            let all = || 0..self.roles.len();
            let column = all()
                .find(is_named)
                .or(choice.position().filter(|it| all().contains(it)))
                .or_else(|| all().find(is_subtitle));
            let Some(column) = column else {
                let labels: Vec<String> = all().map(|column| self.header.label(column)).collect();
                let remedy = format!(
                    "give a header or a column's number; the columns are {}",
                    listed(labels.iter())
                );
                return Err(Error::new(
                    format!("there is no column {}", quoted(&choice.header)),
                    remedy,
                ));
            };
            self.roles[column] = Some(choice.role);
        }
        Ok(())
    }

    /// The roles for which a title is enough.
    fn take_titles(&mut self) -> Result<()> {
        for role in [
            Role::Unit,
            Role::Machines,
            Role::Setup,
            Role::Description,
            Role::Lag,
            Role::Level,
            Role::Buffer,
            Role::Stock,
            Role::Sd,
            Role::Mtbf,
            Role::Mttr,
        ] {
            let fits = |column| match role {
                // One letter shows nothing: `D` may be a department, and `m` metres.
                Role::Unit => {
                    let is_unit = |cell: &Cell| Unit::named(&cell.text).is_some();
                    self.cells(column).all(is_unit)
                        || self
                            .cells(column)
                            .any(|it| it.text.chars().count() > 1 && is_unit(it))
                }
                Role::Description => true,
                _ => {
                    self.filled(column)
                        .any(|cell| cell.is_numeric() || cell.content != Content::Text)
                        || self.filled(column).count() == 0
                }
            };
            let titled = self
                .free()
                .into_iter()
                .filter(|&(_, meaning)| meaning == Meaning::Role(role, 0));
            let titled: Vec<usize> = titled
                .map(|(column, _)| column)
                .filter(|&column| fits(column))
                .collect();
            match titled[..] {
                _ if self.is_chosen(role) => {}
                [_, _, ..] if !matches!(role, Role::Description | Role::Unit | Role::Level) => {
                    return Err(self.ambiguity(role, &titled));
                }
                [column, ..] => self.roles[column] = Some(role),
                [] => {}
            }
        }
        Ok(())
    }

    /// By their titles or, with none, the columns that tell the rows apart.
    pub fn take_names(&mut self) {
        let has_usual_time = self
            .first(Role::Time)
            .is_some_and(|it| self.header.meaning(it) == Meaning::Role(Role::Time, 0));
        let rank = |(column, meaning)| match meaning {
            Meaning::Role(Role::Name, OTHER_NAME) if !has_usual_time => {
                Some((USUAL_ID - 1, column))
            }
            Meaning::Role(Role::Name, rank) => Some((rank, column)),
            _ => None,
        };
        let mut ranked: Vec<(usize, usize)> = self.free().into_iter().filter_map(rank).collect();
        ranked.sort_unstable();
        let mut names: Vec<usize> = self
            .with(Role::Name)
            .chain(ranked.iter().map(|&(_, column)| column))
            .collect();
        let unknown = self
            .free()
            .into_iter()
            .filter(|&(_, meaning)| meaning == Meaning::Unknown)
            .map(|(column, _)| column);
        let untitled: Vec<usize> = unknown
            .take(8)
            .filter(|&column| self.tells_rows_apart(column))
            .collect();
        if names.is_empty() {
            let is_first = |column| (0..column).all(|before| self.filled(before).count() == 0);
            names.extend(
                untitled
                    .iter()
                    .filter(|&&column| !self.is_numeric(column))
                    .take(2),
            );
            // Of a code and a name, the name comes second.
            names.reverse();
            names.extend(
                untitled
                    .iter()
                    .filter(|&&it| self.is_numeric(it) && is_first(it) && self.counts_up(it)),
            );
            // With a row for each link, a name stands in many rows.
            let is_name = |&it: &usize| {
                is_first(it)
                    && self.roles[it].is_none()
                    && self.header.meaning(it) == Meaning::Unknown
                    && self.filled(it).count() > 0
                    && (!self.is_numeric(it) || self.counts_up(it))
            };
            let first = (0..self.roles.len().min(8))
                .find(is_name)
                .filter(|it| !names.contains(it));
            names.splice(
                ..0,
                first.filter(|_| self.header.row.is_none() || names.is_empty()),
            );
            names.extend(self.first(Role::Description).filter(|_| names.is_empty()));
        } else if ranked
            .iter()
            .all(|&(rank, _)| rank < USUAL_ID || (OTHER_NAME..OTHER_ID).contains(&rank))
        {
            // Links may go by a column of ids whose title we do not know.
            names.extend(
                untitled
                    .iter()
                    .filter(|&&it| it < names[0] && (!self.is_numeric(it) || self.counts_up(it)))
                    .take(1)
                    .collect::<Vec<_>>(),
            );
        }
        names.truncate(5);
        names
            .iter()
            .for_each(|&column| _ = self.roles[column].get_or_insert(Role::Name));
        self.names = names;
    }

    /// Nearly every row has a cell here, and most have their own.
    fn tells_rows_apart(&self, column: usize) -> bool {
        let distinct: HashSet<&str> = self.filled(column).map(|cell| &*cell.text).collect();
        10 * self.filled(column).count() >= 9 * self.sample.len().max(1)
            && 2 * distinct.len() > self.sample.len()
    }

    /// Whole numbers that rise, or that are 1 to n in some order.
    fn counts_up(&self, column: usize) -> bool {
        let numbers: Option<Vec<u64>> = self
            .filled(column)
            .map(|cell| cell.text.parse().ok())
            .collect();
        let has_another_number =
            (0..self.roles.len()).any(|other| other != column && self.is_numeric(other));
        has_another_number
            && numbers.is_some_and(|it| {
                it.is_sorted() || it.iter().all(|&number| number <= it.len() as u64)
            })
    }

    /// People work side by side if another column shows that output rises with their number.
    pub fn take_people(&mut self, found: &mut Findings) {
        let counts = |column| {
            self.is_numeric(column) && self.filled(column).any(|cell| cell.roughly() > Some(1.0))
        };
        let mut titled = self
            .free()
            .into_iter()
            .filter(|&(column, meaning)| meaning == Meaning::People && counts(column));
        let (Some((people, _)), Some(time), None) = (
            titled.next(),
            self.first(Role::Time),
            self.first(Role::Machines),
        ) else {
            return;
        };
        let is_whole = self.filled(people).all(|cell| {
            cell.roughly()
                .is_some_and(|count| count >= 1.0 && count as u32 as f64 == count)
        });
        let varies = self.varies(people);
        // The other column is a rate or an interval, and is rounded.
        let is_steady = |other: usize, ratio: fn([f64; 3]) -> f64| {
            let of_row = |row: &&Row| {
                Some(ratio([
                    row.cell(time).roughly()?,
                    row.cell(people).roughly()?,
                    row.cell(other).roughly()?,
                ]))
            };
            let ratios: Vec<f64> = self.sample.iter().filter_map(of_row).collect();
            let is_near = |a: f64, b: f64| (a - b).abs() <= 0.04 * b;
            let is_an_hour = |ratio| {
                [1.0, 60.0, 3600.0]
                    .into_iter()
                    .any(|hour| is_near(ratio, hour))
            };
            ratios.len() > 1
                && ratios.len() == self.filled(people).count()
                && ratios.iter().all(|&it| it > 0.0 && is_near(it, ratios[0]))
                && (varies
                    || (is_an_hour(ratios[0])
                        && self
                            .header
                            .titles
                            .get(other)
                            .is_some_and(|it| it.is_of_rate())))
        };
        let others = || {
            self.free()
                .into_iter()
                .map(|(column, _)| column)
                .filter(|&column| column != people)
        };
        let side_by_side = others().find(|&it| {
            is_steady(it, |[time, people, rate]| rate * time / people)
                || is_steady(it, |[time, people, each]| each * people / time)
        });
        let as_crew = others().find(|&it| is_steady(it, |[time, _, rate]| rate * time));
        let label = self.header.label(people);
        match (side_by_side.filter(|_| is_whole), as_crew) {
            (Some(other), _) => {
                found.tell(format!("read {label} as machines, since {} shows work side by side", self.header.label(other)));
                self.roles[people] = Some(Role::Machines);
            }
            (None, Some(other)) => found.tell(format!("{label} is a crew on one item, as {} shows", self.header.label(other))),
            (None, None) => found.tell(format!(
                "{label} is not used; if it counts those who work side by side, each on an item, add --column machines={}",
                self.header.handle(people)
            )),
        }
    }
}

pub fn looks_like_task(row: &Row) -> bool {
    row.filled().count() > 1
        && row
            .filled()
            .take(2)
            .all(|cell| Label::of(&cell.text) < Label::Figure)
}

/// A text up to its last digit, and the words after that.
pub fn split_words(text: &str) -> (&str, &str) {
    let (number, words) = text.split_at(text.trim_end_matches(|c: char| !c.is_ascii_digit()).len());
    (number, words.trim_end_matches(['?', '.']).trim())
}
