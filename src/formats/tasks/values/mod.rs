//! The numbers in a table, read with the units and the decimal mark that the table uses.
//!
//! This file settles the model's unit, and converts every time to that unit.
//!
//! - `time_column`: reads the cells of one column as times.
//! - `keys`: turns the numbers of a row into the keys of a node.
//! - `losses`: the keys for set-ups, failures and scrap.

mod keys;
mod losses;
mod time_column;

pub use time_column::{TimeColumn, elapsed_unit, parse_planned_time, word_after_numbers};

use super::Role;
use super::columns::Columns;
use crate::error::{Error, Result};
use crate::formats::sheet::{Content, Row};
use crate::formats::{Options, UnitChoice, WorkingDay};
use crate::model::{Key, Written};
use crate::text::quoted;
use crate::time::{DecimalMark, Exact, Quantity, Time, Unit, parse_number};

/// The keys of a node, as they would be written in a model file.
pub type Keys = Vec<(Key, Written<'static>)>;

pub struct Values<'a> {
    pub columns: &'a Columns<'a>,
    /// Every column that holds times, with its role.
    time_columns: Vec<(Role, TimeColumn<'a>)>,
    mark: DecimalMark,
    working_day: Option<WorkingDay>,
    /// The unit of a number for which neither its cell, its column nor its row gives one.
    table_unit: Option<String>,
    /// The columns of shares in which 85 means 85%.
    percent_columns: Vec<usize>,
}

impl<'a> Values<'a> {
    pub fn new(columns: &'a Columns, rows: &[&Row], options: &Options) -> Self {
        let mut holding_times = Vec::new();
        for column in columns.all() {
            if columns.roles[column].is_some_and(Role::holds_times) {
                holding_times.push(column);
            }
        }
        let mark = decimal_mark(rows, &holding_times);
        let time_column = |column: usize| {
            let title = columns.header.title(column);
            let times = TimeColumn::new(column, title, columns.filled(column), mark);
            Some((columns.roles[column]?, times))
        };
        let mut values = Self {
            columns,
            time_columns: holding_times.into_iter().filter_map(time_column).collect(),
            mark,
            working_day: options.day,
            table_unit: None,
            percent_columns: Vec::new(),
        };
        values.percent_columns = values.find_percent_columns();
        match &options.unit {
            Some(choice) => values.set_unit(choice),
            None => values.table_unit = values.unit_in_titles().or_else(|| values.unit_in_cells()),
        }
        values
    }

    /// Applies `--unit`. Columns in different units, such as minutes beside seconds, keep theirs.
    fn set_unit(&mut self, choice: &UnitChoice) {
        let mut units: Vec<&str> = self
            .giving_time()
            .filter_map(TimeColumn::unit_name)
            .collect();
        units.dedup();
        let have_one_unit = units.len() <= 1;
        for (role, times) in &mut self.time_columns {
            if role.gives_time() && (have_one_unit || times.unit.is_none()) {
                times.set_unit(choice);
            }
        }
        self.table_unit = choice.name().map(str::to_owned);
    }

    /// The finest unit in the titles of the times. A format such as `mm:ss` is no unit.
    fn unit_in_titles(&self) -> Option<String> {
        let names = self.main_columns().filter_map(TimeColumn::unit_name);
        let finest = names.min_by_key(|name| Unit::named(name))?;
        if finest.contains(':') {
            return None;
        }
        Some(finest.to_owned())
    }

    /// The unit of the first time, if every time has one.
    fn unit_in_cells(&self) -> Option<String> {
        let times = self
            .columns
            .sample
            .iter()
            .flat_map(|row| self.task_quantities(row));
        Quantity::common_unit(times).map(|unit| unit.symbol().to_owned())
    }

    /// The model's unit. Working days become hours, because a day means 24 hours everywhere else.
    pub fn unit(&self) -> Option<&str> {
        let unit = self.table_unit.as_deref()?;
        if self.working_day.is_some() && Unit::named(unit) >= Some(Unit::Day) {
            return Some(Unit::Hour.symbol());
        }
        Some(unit)
    }

    pub fn time_columns(&self) -> impl Iterator<Item = &TimeColumn<'a>> {
        self.time_columns.iter().map(|(_, times)| times)
    }

    fn with_role(&self, wanted: Role) -> impl Iterator<Item = &TimeColumn<'a>> {
        let matching = self
            .time_columns
            .iter()
            .filter(move |(role, _)| *role == wanted);
        matching.map(|(_, times)| times)
    }

    fn giving_time(&self) -> impl Iterator<Item = &TimeColumn<'a>> {
        let giving = self
            .time_columns
            .iter()
            .filter(|(role, _)| role.gives_time());
        giving.map(|(_, times)| times)
    }

    /// The columns of the plain time, of its parts or of its products or, if there are none, the first estimate or reading.
    pub fn main_columns(&self) -> impl Iterator<Item = &TimeColumn<'a>> {
        let first = self.columns.main_time();
        let main = self.time_columns.iter().filter(move |(role, times)| {
            matches!(role, Role::Time | Role::Manual | Role::Auto | Role::Variant)
                || Some(times.column) == first
        });
        main.map(|(_, times)| times)
    }

    /// The readable times in the main columns of a row, in the units in which they are written.
    pub fn task_quantities(&self, row: &Row) -> impl Iterator<Item = Quantity> {
        self.main_columns()
            .filter_map(move |times| self.quantity(row, times).ok().flatten())
    }

    /// Whether the column of units counts. A unit that the title of the times states comes first,
    /// unless the user has chosen that column.
    pub fn uses_unit_column(&self) -> bool {
        self.columns.is_chosen(Role::Unit) || !self.main_columns().any(TimeColumn::has_stated_unit)
    }

    fn unit_of_row(&self, row: &Row) -> Result<Option<Unit>> {
        let Some(column) = self.columns.first(Role::Unit) else {
            return Ok(None);
        };
        if !self.uses_unit_column() || row.cell(column).is_blank() {
            return Ok(None);
        }
        let text = &row.known(column)?.text;
        match Unit::named(text) {
            Some(unit) => Ok(Some(unit)),
            None => Err(Error::new(
                format!("{} is not a unit of time", quoted(text)),
                format!("use {}", Unit::SYMBOLS),
            )),
        }
    }

    /// Gives a bare number the unit of its column or of its row. The column of units is about the
    /// task's own time first, so other columns, such as `Setup (s)`, keep the unit in their titles.
    fn with_unit(
        &self,
        written: Quantity,
        times: &TimeColumn,
        row_unit: Option<Unit>,
    ) -> Result<Quantity> {
        if written.unit.is_some() {
            return Ok(written);
        }
        let column_unit = times.known_unit();
        if let Some(name) = times.unit_name()
            && column_unit.is_none()
            && !self
                .main_columns()
                .any(|main| main.unit_name() == Some(name))
        {
            return Err(Error::new(
                format!(
                    "the unit {} cannot be converted to that of the times",
                    quoted(name)
                ),
                format!("give both columns one unit, or use {}", Unit::SYMBOLS),
            ));
        }
        let is_own_time = self.giving_time().any(|own| std::ptr::eq(own, times));
        let unit = if is_own_time {
            row_unit.or(column_unit)
        } else {
            column_unit.or(row_unit)
        };
        Ok(Quantity { unit, ..written })
    }

    /// The time in one cell of a task's row, or `None` if the cell is blank.
    fn quantity(&self, row: &Row, times: &TimeColumn) -> Result<Option<Quantity>> {
        let cell = row.known(times.column)?;
        if cell.is_blank() {
            return Ok(None);
        }
        let written = times.read(cell)?;
        self.with_unit(written, times, self.unit_of_row(row)?)
            .map(Some)
    }

    /// The same for a row of another table, such as a sheet of links.
    pub fn quantity_elsewhere(&self, row: &Row, times: &TimeColumn) -> Result<Option<Quantity>> {
        let cell = row.known(times.column)?;
        if cell.is_blank() {
            return Ok(None);
        }
        self.with_unit(times.read(cell)?, times, None).map(Some)
    }

    pub fn in_model_unit(&self, quantity: Quantity) -> Result<Time> {
        let Some(day) = self.working_day else {
            return quantity.in_unit(self.unit());
        };
        let table_unit = self.table_unit.as_deref().and_then(Unit::named);
        let days = match quantity.unit.or(table_unit) {
            Some(Unit::Day) => quantity.value,
            Some(Unit::Week) => quantity
                .value
                .times(Exact::whole(WorkingDay::DAYS_IN_WEEK))?,
            _ => return quantity.in_unit(self.unit()),
        };
        let hours = Quantity {
            value: days.times(day.hours)?,
            unit: Some(Unit::Hour),
        };
        hours.in_unit(self.unit())
    }

    /// The times that a row has in the columns of one role, in the model's unit.
    fn times(&self, row: &Row, role: Role) -> Result<Vec<Time>> {
        let mut all = Vec::new();
        for times in self.with_role(role) {
            if let Some(quantity) = self.quantity(row, times).map_err(about(role))? {
                all.push(self.in_model_unit(quantity).map_err(about(role))?);
            }
        }
        Ok(all)
    }

    /// The sum of those times, or `None` if all their cells are blank.
    pub fn time(&self, row: &Row, role: Role) -> Result<Option<Time>> {
        let mut sum = None;
        for part in self.times(row, role)? {
            sum = Some(part.plus(sum.unwrap_or(Time::ZERO))?);
        }
        Ok(sum)
    }

    /// The same sum, which must not be negative. A blank counts as 0.
    fn time_or_zero(&self, row: &Row, role: Role) -> Result<Time> {
        let time = self.time(row, role)?.unwrap_or(Time::ZERO);
        if time < Time::ZERO {
            let cause = format!("`{}` is negative ({time})", role.name());
            return Err(Error::new(cause, "use 0 or more"));
        }
        Ok(time)
    }

    /// The number in a cell that holds a share or a quantity, without its percent sign.
    pub fn amount(&self, row: &Row, column: usize) -> Result<Option<Exact>> {
        let cell = row.known(column)?;
        if cell.is_blank() {
            return Ok(None);
        }
        let mark = if cell.content == Content::Text {
            self.mark
        } else {
            DecimalMark::Point
        };
        let amount = parse_number(cell.text.trim_end_matches('%').trim_end(), mark)?;
        if amount < Exact::ZERO {
            let cause = format!("{} is negative", quoted(&cell.text));
            return Err(Error::new(cause, "use 0 or more"));
        }
        Ok(Some(amount))
    }

    /// A row's plain time, or else its first estimate or reading. It only serves to recognise sums.
    pub fn typical_time(&self, row: &Row) -> Option<Time> {
        if let Some(time) = self.time(row, Role::Time).ok()? {
            return Some(time);
        }
        self.in_model_unit(self.task_quantities(row).next()?).ok()
    }

    /// The lag of each of a row's links. Its cell has one lag for them all, or a list with one for each.
    pub fn lags(&self, row: &Row, link_count: usize) -> Result<Vec<Quantity>> {
        let Some(times) = self.with_role(Role::Lag).next() else {
            return Ok(Vec::new());
        };
        let text = row.text(times.column);
        let separator = if self.mark == DecimalMark::Comma || text.contains(';') {
            ';'
        } else {
            ','
        };
        if link_count > 1 && text.split(separator).count() == link_count {
            let row_unit = self.unit_of_row(row)?;
            let read = |item| self.with_unit(times.read_text(item)?, times, row_unit);
            return text.split(separator).map(read).collect();
        }
        Ok(match self.quantity(row, times)? {
            Some(lag) => vec![lag; link_count.max(1)],
            None => Vec::new(),
        })
    }

    /// The plain number in the column of a role, such as the number of machines.
    pub fn number(&self, row: &Row, role: Role) -> Result<Option<Exact>> {
        let Some(column) = self.columns.first(role) else {
            return Ok(None);
        };
        let cell = row.known(column)?;
        if cell.is_blank() {
            return Ok(None);
        }
        parse_number(&cell.text, self.mark)
            .map(Some)
            .map_err(about(role))
    }
}

/// Says in an error which role's cell it is about.
fn about(role: Role) -> impl Fn(Error) -> Error {
    move |error| error.about(format!("`{}`", role.name()))
}

/// The decimal mark that the texts in these columns show. A workbook's own numbers show nothing.
pub fn decimal_mark(rows: &[&Row], columns: &[usize]) -> DecimalMark {
    let cells = columns
        .iter()
        .flat_map(|&column| rows.iter().map(move |row| row.cell(column)));
    let texts = cells.filter(|cell| cell.content == Content::Text);
    DecimalMark::shown_by(texts.map(|cell| cell.text.trim_end_matches('?')))
}
