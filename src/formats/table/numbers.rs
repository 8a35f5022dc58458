//! A row's times and machines, in the units and with the decimal mark that its table uses.

use super::Row;
use super::body::Body;
use super::columns::{Header, Role, split_unit};
use super::predecessors::is_blank;
use crate::error::{Error, Result};
use crate::model::{Key, NodeType, Rule, Values};
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Time, Unit};

pub struct Numbers<'a> {
    header: &'a Header,
    titles: &'a Row,
    unit_row: Option<&'a Row>,
    /// A column headed `unit` counts only if it has units of time, and the header of the times has none.
    pub unit_column: Option<usize>,
    mark: DecimalMark,
}

impl<'a> Numbers<'a> {
    pub fn new(header: &'a Header, titles: &'a Row, body: &Body<'a>) -> Self {
        let cells = |column| body.tasks.iter().map(move |row| row.cell(column));
        let times = [Role::Time, Role::Setup].into_iter().flat_map(|role| cells(header.column(role)));
        // One letter shows nothing: `D` may be a department, and `m` metres.
        let shows_times = |column| {
            cells(column).all(|cell| Unit::named(cell).is_some())
                || cells(column).any(|cell| cell.chars().count() > 1 && Unit::named(cell).is_some())
        };
        let mut numbers =
            Self { header, titles, unit_row: body.units, unit_column: None, mark: DecimalMark::shown_by(times) };
        if numbers.header_unit(Role::Time).is_none() {
            numbers.unit_column = header.columns(Role::Unit).find(|&column| shows_times(Some(column)));
        }
        numbers
    }

    fn header_unit(&self, role: Role) -> Option<&'a str> {
        let column = self.header.column(role);
        let below =
            self.unit_row.map(|row| row.cell(column).trim_matches(['(', ')', '[', ']'])).filter(|unit| !is_blank(unit));
        split_unit(self.titles.cell(column)).1.or(below)
    }

    /// The unit in the header of the times or, failing that, the one that they are written with.
    pub fn unit(&self, tasks: &[&Row]) -> Option<String> {
        let written = || {
            let times = tasks.iter().filter_map(|row| self.quantity(row, Role::Time).ok().flatten());
            Quantity::common_unit(times).map(|unit| unit.symbol())
        };
        self.header_unit(Role::Time)
            .map(|name| Unit::named(name).map_or(name, |unit| unit.symbol()))
            .or_else(written)
            .map(str::to_owned)
    }

    fn row_unit(&self, row: &Row) -> Result<Option<Unit>> {
        let cell = row.cell(self.unit_column);
        let unknown =
            || Error::new(format!("{} is not a unit of time", quoted(cell)), format!("use {}", Unit::SYMBOLS));
        (!is_blank(cell)).then(|| Unit::named(cell).ok_or_else(unknown)).transpose()
    }

    fn quantity(&self, row: &Row, role: Role) -> Result<Option<Quantity>> {
        let cell = row.cell(self.header.column(role));
        let quantity = match role {
            _ if is_blank(cell) => return Ok(None),
            Role::Machines => return Key::Machines.read(cell, self.mark).map(Some),
            Role::Setup => Quantity::parse(cell, self.mark).map_err(|error| error.about("`setup`"))?,
            _ => Key::Time.read(cell, self.mark)?,
        };
        let named = self.header_unit(role);
        let header_unit = named.and_then(Unit::named);
        if let Some(name) = named.filter(|_| header_unit.is_none() && named != self.header_unit(Role::Time)) {
            let cause = format!("the set-up's unit {} cannot be converted to that of the times", quoted(name));
            return Err(Error::new(cause, format!("give both columns one unit, or use {}", Unit::SYMBOLS)));
        }
        Ok(Some(Quantity { unit: quantity.unit.or(header_unit).or(self.row_unit(row)?), ..quantity }))
    }

    pub fn rule(&self, row: &Row, unit: Option<&str>) -> Result<Rule> {
        let read = |role| self.quantity(row, role)?.map(|quantity| quantity.in_unit(unit)).transpose();
        let no_time = || Error::new("the time is missing", "fill it in, or delete the row");
        let time = read(Role::Time)?.ok_or_else(no_time)?;
        let setup = read(Role::Setup)?.filter(|setup| !setup.is_zero());
        if let Some(setup) = setup.filter(|&setup| setup < Time::ZERO) {
            return Err(Error::new(format!("`setup` is negative ({setup})"), "use 0 or more"));
        }
        let mut values = Values::default();
        values[Key::Time] = Some(time);
        values[Key::First] = setup.map(|setup| setup.plus(time)).transpose()?;
        values[Key::Machines] = read(Role::Machines)?;
        values.into_rule(NodeType::Op).map_err(|(_, error)| error)
    }
}
