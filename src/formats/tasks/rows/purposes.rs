//! Telling tasks from totals, headings and other remarks, one row at a time from the top.

use std::collections::HashSet;

use super::{Clues, Purpose, Verdict};
use crate::formats::RowRanges;
use crate::formats::sheet::{Content, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::columns::Columns;
use crate::formats::tasks::words::{Label, is_milestone, sounds_like_figure, yes_or_no};

pub fn judge_each(
    columns: &Columns,
    rows: &[&Row],
    clues: &[Clues],
    chosen: Option<&RowRanges>,
) -> Verdict {
    let mut judge = Judge::new(columns, rows, clues);
    let mut doubtful_total = None;
    for (index, row) in rows.iter().enumerate() {
        let mut purpose = judge.purpose_of(index);
        // By writing a row's own number in `--rows`, the user says that it is a task.
        let is_insisted_on =
            clues[index].time.is_some() && chosen.is_some_and(|it| it.names(row.number));
        if is_insisted_on && purpose == Purpose::Remark {
            purpose = Purpose::Task;
        }
        if purpose == Purpose::Task && !is_insisted_on && judge.is_unlabelled_total(index) {
            if judge.continues_numbering(index) {
                doubtful_total = Some(index);
            } else {
                purpose = Purpose::Remark;
            }
        }
        judge.record(index, purpose);
    }
    Verdict {
        purposes: judge.purposes,
        outline_column: None,
        doubtful_total,
    }
}

struct Judge<'a> {
    columns: &'a Columns<'a>,
    rows: &'a [&'a Row],
    clues: &'a [Clues],

    // What holds for the table as a whole.
    has_links: bool,
    /// The fewest cells that any task-like row fills.
    fewest_filled: usize,
    /// A column of short ids beside the names. Totals and headings usually leave it blank.
    id_column: Option<usize>,
    /// The best column of names that tasks do not leave blank.
    name_column: Option<usize>,
    /// The names in that column of the rows that have a time.
    timed_names: HashSet<&'a str>,
    /// The last row that has a time.
    last_timed: usize,
    /// Whether empty rows stand between the timed rows, so that one more ends nothing.
    has_empty_rows: bool,
    /// The first of the figures at the end of the table.
    footer_start: usize,

    // What is known about the rows judged so far.
    purposes: Vec<Purpose>,
    /// The times since the last remark.
    section: Sum,
    all: Sum,
    /// Whether a total or an empty row has followed the last time.
    has_ended: bool,
}

impl<'a> Judge<'a> {
    fn new(columns: &'a Columns<'a>, rows: &'a [&'a Row], clues: &'a [Clues]) -> Self {
        let filled_counts = columns.sample.iter().map(|row| row.filled().count());
        let timed: Vec<&Row> = (0..rows.len())
            .filter(|&it| clues[it].time.is_some())
            .map(|it| rows[it])
            .collect();
        let name_column = steady_name_column(columns, &timed);
        let last_timed = clues.iter().rposition(|it| it.time.is_some()).unwrap_or(0);
        Self {
            columns,
            rows,
            clues,
            has_links: clues.iter().any(|it| it.has_links),
            fewest_filled: filled_counts.min().unwrap_or(0),
            id_column: short_id_column(columns),
            name_column,
            timed_names: timed
                .iter()
                .filter_map(|row| Some(row.text(name_column?)))
                .collect(),
            last_timed,
            has_empty_rows: rows[last_timed].number - rows[0].number > last_timed,
            footer_start: footer_start(columns, rows, clues),
            purposes: Vec::with_capacity(rows.len()),
            section: Sum::default(),
            all: Sum::default(),
            has_ended: false,
        }
    }

    fn record(&mut self, index: usize, purpose: Purpose) {
        match (purpose, self.clues[index].time) {
            (Purpose::Task, Some(time)) => {
                self.section.add(time);
                self.all.add(time);
            }
            (Purpose::Remark, _) => self.section = Sum::default(),
            _ => {}
        }
        self.purposes.push(purpose);

        let next_number = self.rows.get(index + 1).map_or(0, |next| next.number);
        let is_before_first_gap = !self.has_empty_rows && next_number > self.rows[index].number + 1;
        let is_final_total = index == self.last_timed && purpose == Purpose::Remark;
        if index >= self.last_timed && self.all.count > 0 && (is_final_total || is_before_first_gap)
        {
            self.has_ended = true;
        }
    }

    fn purpose_of(&self, index: usize) -> Purpose {
        let row = self.rows[index];
        let clues = &self.clues[index];
        let label = label_of(row);
        let is_linked = clues.has_links || clues.is_named_by_others;

        if self.is_switched_off(row) {
            return Purpose::Inactive;
        }
        if !is_linked && self.is_spare(row) {
            return Purpose::Remark;
        }
        // A broken formula may hide a task. As a task, the row gets its error reported.
        if has_broken_cell(row) && label < Label::Figure {
            return Purpose::Task;
        }
        if let Some(task) = self.task_continued_by(index) {
            return Purpose::MoreLinks { task };
        }
        if is_linked {
            Purpose::Task
        } else if label == Label::Takt {
            Purpose::Takt
        } else if label == Label::Figure
            || self.is_heading(row)
            || self.is_total(index, label)
            || self.is_under_the_table(index)
        {
            Purpose::Remark
        } else {
            Purpose::Task
        }
    }

    fn is_switched_off(&self, row: &Row) -> bool {
        let column = self.columns.first(Role::Active);
        column.is_some_and(|column| yes_or_no(row.text(column)) == Some(false))
    }

    fn lacks_time(&self, row: &Row) -> bool {
        let gives_time = |&column: &usize| self.columns.roles[column].is_some_and(Role::gives_time);
        let mut time_columns = self.columns.all().filter(gives_time);
        time_columns.all(|column| row.cell(column).is_blank())
    }

    fn lacks_names(&self, row: &Row) -> bool {
        let names = &self.columns.names;
        !names.is_empty() && names.iter().all(|&column| row.cell(column).is_blank())
    }

    fn lacks_id(&self, row: &Row) -> bool {
        self.id_column
            .is_some_and(|column| row.cell(column).is_blank())
    }

    /// An unused row of a template has neither name nor time, only a number or a formula left in it.
    fn is_spare(&self, row: &Row) -> bool {
        let lacks_name = self.name_column.is_some_and(|it| row.cell(it).is_blank());
        (lacks_name || self.lacks_names(row)) && self.lacks_time(row)
    }

    /// In a table with a row for each link, a task's further rows repeat it or leave it blank.
    fn task_continued_by(&self, index: usize) -> Option<usize> {
        let row = self.rows[index];
        let first = self.clues[index].first_with_same_name;
        if self.has_links
            && first < index
            && self.purposes[first] == Purpose::Task
            && self.repeats(row, self.rows[first])
        {
            return Some(first);
        }
        if self.clues[index].has_links && self.lacks_names(row) && self.lacks_time(row) {
            return match self.purposes.last()? {
                Purpose::MoreLinks { task } => Some(*task),
                _ => Some(index - 1),
            };
        }
        None
    }

    fn repeats(&self, row: &Row, earlier: &Row) -> bool {
        let columns = self.columns;
        let names = columns.names.iter().copied();
        let mut compared = names
            .chain(columns.with(Role::Time))
            .chain(columns.with(Role::Category));
        compared
            .all(|column| row.cell(column).is_blank() || row.text(column) == earlier.text(column))
    }

    /// A row with one cell is a heading or a footnote if it looks like one. Otherwise it is a task
    /// whose time was forgotten.
    fn is_heading(&self, row: &Row) -> bool {
        if row.filled().count() != 1 {
            return false;
        }
        let text = row.filled().next().map_or("", |cell| &cell.text);
        let is_in_capitals = text.len() > 3
            && text.contains(char::is_uppercase)
            && !text.contains(|c: char| c.is_lowercase() || c.is_ascii_digit());
        let has_heading_marks = text.starts_with('*') || text.contains(": ") || text.ends_with(':');
        let tasks_have_more_cells = self.fewest_filled > 2 && text.chars().count() > 3;
        (is_in_capitals || has_heading_marks || tasks_have_more_cells)
            && self.lacks_time(row)
            && !is_milestone(text)
    }

    /// A total that does not plainly call itself one needs two signs out of its label, its time and
    /// its missing name.
    fn is_total(&self, index: usize, label: Label) -> bool {
        let row = self.rows[index];
        let adds_up = self.clues[index].time.is_some_and(|time| {
            self.section.explains(time, label) || self.all.explains(time, label)
        });
        if label == Label::MaybeSum {
            adds_up || self.lacks_id(row) || self.lacks_time(row)
        } else {
            adds_up && (self.lacks_names(row) || self.lacks_id(row))
        }
    }

    /// Whether the row belongs to the settings, figures or notes that follow the tasks.
    fn is_under_the_table(&self, index: usize) -> bool {
        const ROWS_AHEAD: usize = 20;
        if index >= self.footer_start || (self.has_ended && self.could_be_setting(self.rows[index]))
        {
            return true;
        }
        if !self.lacks_id(self.rows[index]) {
            return false;
        }
        let follows_remark = matches!(self.purposes.last(), Some(Purpose::Remark | Purpose::Takt));
        let no_id_follows = self.rows[index..]
            .iter()
            .take(ROWS_AHEAD)
            .all(|row| self.lacks_id(row));
        index > self.last_timed || (follows_remark && no_id_follows)
    }

    /// A row that has something for a time, or that names a task, may be part of the line after all.
    fn could_be_setting(&self, row: &Row) -> bool {
        let names_task = self
            .name_column
            .is_some_and(|it| self.timed_names.contains(row.text(it)));
        self.lacks_time(row) && !names_task
    }

    /// Whether the last time is the sum of so many others that chance is unlikely. A serial line
    /// needs more of them, since there the lack of links is no sign.
    fn is_unlabelled_total(&self, index: usize) -> bool {
        let clues = &self.clues[index];
        let fewest_tasks = if self.has_links { 3 } else { 5 };
        index == self.last_timed
            && !clues.has_links
            && !clues.is_named_by_others
            && self.all.count >= fewest_tasks
            && clues
                .time
                .is_some_and(|time| self.all.explains(time, Label::Task))
    }

    /// Whether the row's name or id follows that of the task above, as 4 follows 3 and D follows C.
    fn continues_numbering(&self, index: usize) -> bool {
        let Some(above) = self.purposes.iter().rposition(|&it| it == Purpose::Task) else {
            return false;
        };
        let follows = |&column: &usize| {
            is_later_code(self.rows[above].text(column), self.rows[index].text(column))
        };
        self.columns.names.iter().any(follows)
    }
}

/// The surest label among the first two cells of a row.
fn label_of(row: &Row) -> Label {
    let worded = row.filled().take(2).filter(|cell| !cell.is_numeric());
    worded
        .map(|cell| Label::of(&cell.text))
        .max()
        .unwrap_or(Label::Task)
}

fn has_broken_cell(row: &Row) -> bool {
    row.filled()
        .any(|cell| matches!(cell.content, Content::Error | Content::Unsaved))
}

fn is_later_code(earlier: &str, later: &str) -> bool {
    if let [earlier] = earlier.as_bytes()
        && let [later] = later.as_bytes()
    {
        return earlier.checked_add(1) == Some(*later);
    }
    let stem = earlier.trim_end_matches(|c: char| c.is_ascii_digit());
    let number_of = |code: &str| code.strip_prefix(stem)?.parse::<u64>().ok();
    number_of(earlier).is_some() && number_of(later) > number_of(earlier)
}

fn short_id_column(columns: &Columns) -> Option<usize> {
    const LONGEST_ID: usize = 6;
    if columns.names.len() < 2 {
        return None;
    }
    columns.names.iter().copied().find(|&column| {
        10 * columns.filled(column).count() >= 6 * columns.sample.len()
            && columns
                .filled(column)
                .all(|cell| cell.text.len() <= LONGEST_ID)
    })
}

/// The best column of names that at least three quarters of the timed rows fill.
fn steady_name_column(columns: &Columns, timed: &[&Row]) -> Option<usize> {
    columns.names.iter().copied().find(|&column| {
        let named = timed.iter().filter(|row| !row.cell(column).is_blank());
        4 * named.count() >= 3 * timed.len()
    })
}

/// The index at which figures about the line begin, after the last row that has a link. They are
/// named unlike the tasks: in words where tasks have codes, or like a figure where no task is.
fn footer_start(columns: &Columns, rows: &[&Row], clues: &[Clues]) -> usize {
    const MOST_FIGURES: usize = 20;
    let last_linked = clues
        .iter()
        .rposition(|it| it.has_links || it.is_named_by_others);
    // It takes three tasks to show what the names of tasks are like.
    let Some(last_linked @ 2..) = last_linked else {
        return rows.len();
    };
    // With a second column of names, the missing id already gives a figure away.
    let [column] = columns.names[..] else {
        return rows.len();
    };
    let (tasks, rest) = rows.split_at(last_linked + 1);
    let task_names = || tasks.iter().take(50).map(|row| row.text(column));
    let tasks_have_codes = task_names().all(is_code);
    let tasks_sound_like_figures = task_names().any(sounds_like_figure);
    let is_figure = |name: &str| {
        let is_unlike_tasks =
            tasks_have_codes || (sounds_like_figure(name) && !tasks_sound_like_figures);
        is_unlike_tasks && !is_code(name) && !is_milestone(name)
    };
    let from_the_end = rest.iter().rev().take(MOST_FIGURES);
    rows.len()
        - from_the_end
            .take_while(|row| is_figure(row.text(column)))
            .count()
}

fn is_code(name: &str) -> bool {
    (name.len() <= 3 && name.is_ascii()) || name.contains(|c: char| c.is_ascii_digit())
}

/// A running sum of times. It only serves to recognise totals, so it need not be exact.
#[derive(Default)]
struct Sum {
    total: f64,
    largest: f64,
    count: usize,
}

impl Sum {
    fn add(&mut self, time: f64) {
        self.total += time;
        self.largest = self.largest.max(time);
        self.count += 1;
    }

    /// Whether `time` is this sum. A row that is labelled as one may be rounded, and may also be
    /// the mean or the largest time.
    fn explains(&self, time: f64, label: Label) -> bool {
        let is_labelled = label > Label::Task;
        let margin = if is_labelled { 0.005 } else { 1e-9 };
        let matches = |figure: f64| (figure - time).abs() <= margin * time;
        let mean = self.total / self.count as f64;
        let is_statistic =
            is_labelled && self.count > 2 && (matches(self.largest) || matches(mean));
        self.count > 0 && (matches(self.total) || is_statistic)
    }
}
