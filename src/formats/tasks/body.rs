//! Which of the rows under a header are tasks.

use super::Role;
use super::columns::Columns;
use super::header::Header;
use super::vocabulary::{Label, is_milestone, sounds_like_figure};
use crate::error::{Error, Place, Result};
use crate::formats::sheet::{Cell, Content, Row};

/// The rows under the header, without rules, comments and repeats of the header.
pub fn rows<'a>(header: &Header, all: &'a [Row]) -> Vec<&'a Row> {
    // `#3` is a task's number, even where its time was forgotten.
    let is_comment = |cell: &Cell| {
        cell.content == Content::Text
            && cell
                .text
                .strip_prefix('#')
                .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_rule = |cell: &Cell| {
        cell.content == Content::Text && cell.text.chars().all(|c| "-=:+_`─".contains(c))
    };
    let is_kept = |row: &&Row| {
        let is_remark = is_comment(row.cell(0)) && !row.filled().any(Cell::is_numeric);
        let is_header = header.row.is_some_and(|titles| {
            row.cells
                .iter()
                .map(|it| &it.text)
                .eq(all[titles].cells.iter().map(|it| &it.text))
        });
        !is_remark && !is_header && !row.filled().all(is_rule)
    };
    all[header.body..].iter().filter(is_kept).collect()
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Purpose {
    Task,
    /// A total, a heading or a footnote.
    Remark,
    Takt,
    /// It stands for the rows after it, up to this one.
    Summary {
        end: usize,
    },
    /// It only adds links to this earlier row.
    Continues(usize),
}

/// What is known about a row before it is known to be a task.
pub struct Clues {
    /// In the model's unit, where it can be read.
    pub time: Option<f64>,
    pub has_links: bool,
    pub is_named_by_others: bool,
    /// The first row that links know by the same name.
    pub namesake: usize,
}

pub fn purposes(columns: &Columns, rows: &[&Row], clues: &[Clues]) -> Vec<Purpose> {
    let mut purposes = vec![Purpose::Task; rows.len()];
    let is_linked_table = clues.iter().any(|it| it.has_links);
    let time_is_blank = |row: &Row| {
        columns
            .with(Role::Time)
            .chain(columns.main_time())
            .all(|column| row.cell(column).is_blank())
    };
    let least_filled = columns
        .sample
        .iter()
        .map(|row| row.filled().count())
        .min()
        .unwrap_or(0);
    let id = columns.names.iter().copied().find(|&it| {
        columns.names.len() > 1
            && 10 * columns.filled(it).count() >= 6 * columns.sample.len()
            && columns.filled(it).all(|cell| cell.text.len() <= 6)
    });
    let (mut section, mut all, mut tasks) = (Sum::default(), Sum::default(), 0);
    let last_timed = clues.iter().rposition(|it| it.time.is_some()).unwrap_or(0);
    let footer = footer_start(columns, rows, clues);
    for (index, (row, clue)) in rows.iter().zip(clues).enumerate() {
        let label = row
            .filled()
            .take(2)
            .filter(|cell| !cell.is_numeric())
            .map(|cell| Label::of(&cell.text))
            .max()
            .unwrap_or(Label::Task);
        let is_nameless = !columns.names.is_empty()
            && columns
                .names
                .iter()
                .all(|&column| row.cell(column).is_blank());
        let lacks_id = id.is_some_and(|column| row.cell(column).is_blank());
        let is_sum = clue
            .time
            .is_some_and(|time| section.explains(time, label) || all.explains(time, label));
        let lone = row
            .filled()
            .next()
            .filter(|_| row.filled().count() == 1 && time_is_blank(row))
            .map(|cell| &*cell.text);
        let is_heading = |text: &str| {
            let is_shouted = text.len() > 3
                && text.contains(char::is_uppercase)
                && !text.contains(char::is_lowercase)
                && !text.contains(|c: char| c.is_ascii_digit());
            text.starts_with('*')
                || text.contains(": ")
                || text.ends_with(':')
                || is_shouted
                || (least_filled > 2 && text.chars().count() > 3)
        };
        let same_cells = |other: usize| {
            columns
                .names
                .iter()
                .copied()
                .chain(columns.with(Role::Time))
                .all(|it| rows[other].text(it) == row.text(it) || row.cell(it).is_blank())
        };
        purposes[index] = match () {
            _ if row
                .filled()
                .any(|cell| matches!(cell.content, Content::Error | Content::Unsaved))
                && label < Label::Figure =>
            {
                Purpose::Task
            }
            _ if is_linked_table
                && clue.namesake < index
                && purposes[clue.namesake] == Purpose::Task
                && same_cells(clue.namesake) =>
            {
                Purpose::Continues(clue.namesake)
            }
            _ if clue.has_links && is_nameless && time_is_blank(row) && index > 0 => {
                match purposes[index - 1] {
                    Purpose::Continues(task) => Purpose::Continues(task),
                    _ => Purpose::Continues(index - 1),
                }
            }
            _ if clue.has_links || clue.is_named_by_others => Purpose::Task,
            _ if label == Label::Takt => Purpose::Takt,
            _ if index >= footer => Purpose::Remark,
            _ if label == Label::Figure
                || lone.is_some_and(|text| is_heading(text) && !is_milestone(text)) =>
            {
                Purpose::Remark
            }
            _ if label == Label::MaybeSum && (is_sum || lacks_id || time_is_blank(row)) => {
                Purpose::Remark
            }
            _ if is_sum && (is_nameless || lacks_id) || is_nameless && time_is_blank(row) => {
                Purpose::Remark
            }
            _ if lacks_id
                && (clue.time.is_none() && index > last_timed
                    || index > 0
                        && purposes[index - 1] != Purpose::Task
                        && purposes[index - 1] != Purpose::Continues(clue.namesake)
                        && rows[index..]
                            .iter()
                            .take(20)
                            .all(|it| id.is_some_and(|id| it.cell(id).is_blank()))) =>
            {
                Purpose::Remark
            }
            // So many times add up to a last one only by design.
            _ if index == last_timed
                && tasks >= if is_linked_table { 3 } else { 5 }
                && clue
                    .time
                    .is_some_and(|time| all.explains(time, Label::Task)) =>
            {
                Purpose::Remark
            }
            _ => Purpose::Task,
        };
        match (&purposes[index], clue.time) {
            (Purpose::Task, Some(time)) => {
                [&mut section, &mut all]
                    .into_iter()
                    .for_each(|sum| sum.add(time));
                tasks += 1;
            }
            (Purpose::Remark, _) => section = Sum::default(),
            _ => {}
        }
    }
    mark_summaries(columns, rows, clues, &mut purposes);
    purposes
}

/// Under the last row that has a link, the rows at the end whose names are words where the tasks have codes,
/// or speak of a figure where no task does.
fn footer_start(columns: &Columns, rows: &[&Row], clues: &[Clues]) -> usize {
    let last_linked = clues
        .iter()
        .rposition(|it| it.has_links || it.is_named_by_others);
    let (Some(last @ 2..), &[column]) = (last_linked, &columns.names[..]) else {
        return rows.len();
    };
    let is_code = |name: &str| {
        name.len() <= 3 && name.is_ascii() || name.contains(|c: char| c.is_ascii_digit())
    };
    let tasks = || rows[..=last].iter().take(50).map(|row| row.text(column));
    let is_figure = |name: &str| {
        !is_code(name)
            && !is_milestone(name)
            && (tasks().all(is_code)
                || sounds_like_figure(name) && !tasks().any(sounds_like_figure))
    };
    let figures = rows[last + 1..]
        .iter()
        .rev()
        .take(20)
        .take_while(|row| is_figure(row.text(column)));
    rows.len() - figures.count()
}

#[derive(Default)]
struct Sum {
    total: f64,
    largest: f64,
    count: usize,
}

impl Sum {
    fn add(&mut self, time: f64) {
        (self.total, self.largest, self.count) =
            (self.total + time, self.largest.max(time), self.count + 1);
    }

    /// A row that calls itself a sum may be rounded, or be the mean or the largest.
    fn explains(&self, time: f64, label: Label) -> bool {
        let margin = if label == Label::Task { 1e-9 } else { 0.005 };
        let is = |figure: f64| (figure - time).abs() <= margin * time;
        let is_statistic = label > Label::Task
            && self.count > 2
            && (is(self.largest) || is(self.total / self.count as f64));
        self.count > 0 && (is(self.total) || is_statistic)
    }
}

/// In an outline, a row that deeper ones follow only sums them up.
fn mark_summaries(columns: &Columns, rows: &[&Row], clues: &[Clues], purposes: &mut [Purpose]) {
    let is_stated = |column: usize| {
        columns.is_chosen(Role::Level)
            || columns
                .header
                .titles
                .get(column)
                .is_some_and(|it| it.is_of_outline())
    };
    let by_level = columns.first(Role::Level).map(|column| {
        let level = move |row: &Row| row.cell(column).roughly();
        (
            Box::new(move |a: &Row, b: &Row| level(a).is_some() && level(b) > level(a))
                as Box<dyn Fn(&Row, &Row) -> bool>,
            is_stated(column),
            false,
        )
    });
    let dotted = (0..columns.roles.len())
        .filter(|&it| matches!(columns.roles[it], Some(Role::Name | Role::Level)) || is_stated(it))
        .map(|column| {
            let is_under = move |a: &Row, b: &Row| {
                let own = a.text(column).trim_end_matches('.').trim_end_matches(".0");
                own.ends_with(|c: char| c.is_ascii_alphanumeric())
                    && b.text(column)
                        .strip_prefix(own)
                        .is_some_and(|rest| rest.len() > 1 && rest.starts_with('.') && rest != ".0")
            };
            (
                Box::new(is_under) as Box<dyn Fn(&Row, &Row) -> bool>,
                is_stated(column),
                true,
            )
        });
    let indented = columns.names.first().map(|&column| {
        (
            Box::new(move |a: &Row, b: &Row| b.cell(column).indent > a.cell(column).indent + 1)
                as Box<dyn Fn(&Row, &Row) -> bool>,
            false,
            false,
        )
    });
    for (is_under, is_sure, is_each_judged) in by_level.into_iter().chain(dotted).chain(indented) {
        // Each open row with the longest time under it.
        let (mut open, mut summaries) = (Vec::<(usize, f64)>::new(), Vec::new());
        for index in (0..rows.len())
            .filter(|&it| purposes[it] == Purpose::Task)
            .chain([rows.len()])
        {
            while let Some((above, longest)) = open.pop_if(|&mut (above, _)| {
                rows.get(index)
                    .is_none_or(|row| !is_under(rows[above], row))
            }) {
                if longest >= 0.0 {
                    summaries.push((
                        above,
                        index,
                        clues[above]
                            .time
                            .is_none_or(|time| time >= longest || time == 0.0),
                    ));
                }
                open.last_mut().into_iter().for_each(|(_, outer)| {
                    *outer = outer.max(longest).max(clues[above].time.unwrap_or(0.0))
                });
            }
            open.push((index, -1.0));
        }
        let all_fit = summaries
            .iter()
            .all(|&(above, _, spans)| spans && !clues[above].has_links);
        summaries.retain(|&(_, _, spans)| is_sure || all_fit || (is_each_judged && spans));
        summaries
            .iter()
            .for_each(|&(above, end, _)| purposes[above] = Purpose::Summary { end });
        if !summaries.is_empty() {
            return;
        }
    }
}

/// A comma outside quotes pushes the cells after it to the right, even where the last of them is empty.
pub fn check_widths(tasks: &[&Row], columns: &Columns, titles: &Row) -> Result<()> {
    let last = columns.header.titles.len().max(1) - 1;
    if matches!(
        columns.roles.get(last),
        Some(Some(Role::Predecessors | Role::Successors))
    ) {
        return Ok(());
    }
    let usual_width = tasks
        .iter()
        .map(|row| row.width)
        .min()
        .unwrap_or(0)
        .max(titles.width);
    // A name and a time alone have nothing that could have been pushed.
    let has_spilled = |row: &Row| row.width > usual_width && row.cells.len() > 2;
    let is_overlong = |row: &Row| titles.width > 0 && row.cells.len() > titles.width.max(last + 1);
    // Any text may pass for names, so those do not show that the column belongs there.
    let next_role = columns.roles.get(last + 1).copied().flatten();
    let is_stray = next_role.is_none_or(|role| role == Role::Name && !columns.is_chosen(role));
    let Some(row) = tasks
        .iter()
        .find(|row| is_stray && (is_overlong(row) || has_spilled(row)))
    else {
        return Ok(());
    };
    let cause = format!(
        "this row has {} cells, but the header has {}",
        row.width.max(row.cells.len()),
        titles.cells.len()
    );
    let remedy = "put quotes around a cell with a comma in it, as in \"2,5\" or \"a,b\"; else remove the extra cell or give it a header";
    Err(Error::new(cause, remedy).at(Place::Row(row.number)))
}
