//! A row's times and counts, in the units and with the decimal mark that its table uses.

use super::Role;
use super::columns::{Columns, split_words};
use super::vocabulary::Title;
use crate::error::{Error, Result};
use crate::formats::sheet::{Cell, Content, Row};
use crate::limits;
use crate::model::{Distribution, Family, Key, Places, Written};
use crate::text::quoted;
use crate::time::{DecimalMark, Exact, Quantity, Time, Unit, parse_number};

pub struct Numbers<'a> {
    columns: &'a Columns<'a>,
    /// What each column's title gives as its unit.
    title_units: Vec<Option<String>>,
    /// Whether a clock in the column shows that its minutes are minutes.
    has_seconds: Vec<bool>,
    mark: DecimalMark,
    /// For each column, the unit that its cells give in words of their own.
    own_units: Vec<Option<&'a str>>,
    /// The model's unit.
    pub unit: Option<String>,
}

impl<'a> Numbers<'a> {
    pub fn new(columns: &'a Columns, rows: &[&Row]) -> Self {
        let all = 0..columns.roles.len();
        let is_time = |&column: &usize| columns.roles[column].is_some_and(holds_times);
        let texts = all
            .clone()
            .filter(is_time)
            .flat_map(|column| rows.iter().map(move |row| row.cell(column)));
        let has_seconds = |column| {
            columns
                .filled(column)
                .any(|it| matches!(it.content, Content::Clock { .. }) && !it.text.ends_with(":00"))
        };
        let titled = |column: usize| columns.header.titles.get(column).and_then(Title::unit);
        let own_unit = |column| {
            (is_time(&column) && titled(column).is_none()).then(|| columns.own_unit(column))?
        };
        let own_units: Vec<_> = all.clone().map(own_unit).collect();
        let mut numbers = Self {
            columns,
            title_units: all
                .clone()
                .map(|it| own_units[it].map(str::to_owned).or_else(|| titled(it)))
                .collect(),
            own_units,
            has_seconds: all
                .clone()
                .map(|column| is_time(&column) && has_seconds(column))
                .collect(),
            mark: DecimalMark::shown_by(
                texts
                    .filter(|cell| cell.content == Content::Text)
                    .map(|cell| cell.text.trim_end_matches('?')),
            ),
            unit: None,
        };
        // The unit in the title of the times or, failing that, the one that they are written with.
        let written = || {
            let times = columns
                .sample
                .iter()
                .filter_map(|row| numbers.quantity(row, columns.main_time()?).ok()?);
            Quantity::common_unit(times).map(|unit| unit.symbol().to_owned())
        };
        let titled = columns
            .with(Role::Time)
            .chain(columns.main_time())
            .filter_map(|column| numbers.title_units[column].clone())
            .min_by_key(|name| Unit::named(name));
        numbers.unit = titled.filter(|name| !name.contains(':')).or_else(written);
        numbers
    }

    fn row_unit(&self, row: &Row) -> Result<Option<Unit>> {
        let is_needed = self
            .columns
            .main_time()
            .is_some_and(|time| self.title_units[time].is_none());
        let Some(column) = self.columns.first(Role::Unit).filter(|_| is_needed) else {
            return Ok(None);
        };
        let cell = row.known(column)?;
        let unknown = || {
            Error::new(
                format!("{} is not a unit of time", quoted(&cell.text)),
                format!("use {}", Unit::SYMBOLS),
            )
        };
        (!cell.is_blank())
            .then(|| Unit::named(&cell.text).ok_or_else(unknown))
            .transpose()
    }

    /// `text` is the cell's, or a part of it.
    fn written(&self, cell: &Cell, text: &str, column: usize) -> Result<Quantity> {
        let titled = self.title_units[column]
            .as_deref()
            .unwrap_or_default()
            .to_lowercase();
        let (is_of_hours, is_of_minutes) = (
            titled.starts_with('h'),
            titled.starts_with('m') && titled.contains(':'),
        );
        match cell.content {
            Content::Number(unit) => Ok(Quantity {
                value: parse_number(text, DecimalMark::Point)?,
                unit,
            }),
            // Someone who types 1:30 for 90 seconds gets an hour and a half.
            Content::Clock {
                shows_hours: true,
                shows_seconds: false,
            } if !self.has_seconds[column] && !is_of_hours => {
                Quantity::parse(text.strip_suffix(":00").unwrap_or(text), DecimalMark::Point)
            }
            Content::Clock {
                shows_hours: false, ..
            } if !text.starts_with("0:") => Err(Error::new(
                format!(
                    "the cell holds {}, but its format hides the hours",
                    quoted(text)
                ),
                "type it with its hours, as in 0:01:30, or format it as h:mm:ss",
            )),
            Content::Date => Err(Error::new(
                "the cell holds a date",
                "format it as a number, and type the time again",
            )),
            Content::Text if text.matches(':').count() == 1 && is_of_minutes => {
                Quantity::parse(&format!("0:{text}"), self.mark)
            }
            Content::Text if text.matches(':').count() == 1 && is_of_hours => {
                Quantity::parse(&format!("{text}:00"), self.mark)
            }
            _ if let (Some(unit), (number, words)) =
                (self.own_units[column], split_words(text))
                && unit.starts_with(words) =>
            {
                Ok(Quantity {
                    value: parse_number(number, self.mark)?,
                    unit: None,
                })
            }
            // Planning programs mark an estimate with a question mark.
            _ => Quantity::parse(text.trim_end_matches('?'), self.mark),
        }
    }

    fn with_unit(&self, quantity: Quantity, row: &Row, column: usize) -> Result<Quantity> {
        let named = self.title_units[column].as_deref();
        let title_unit = named.and_then(Unit::named);
        let of_times = self
            .columns
            .main_time()
            .and_then(|time| self.title_units[time].as_deref());
        if let Some(name) =
            named.filter(|_| quantity.unit.or(title_unit).is_none() && named != of_times)
        {
            let cause = format!(
                "the unit {} cannot be converted to that of the times",
                quoted(name)
            );
            return Err(Error::new(
                cause,
                format!("give both columns one unit, or use {}", Unit::SYMBOLS),
            ));
        }
        Ok(Quantity {
            unit: quantity.unit.or(title_unit).or(self.row_unit(row)?),
            ..quantity
        })
    }

    pub fn quantity(&self, row: &Row, column: usize) -> Result<Option<Quantity>> {
        let cell = row.known(column)?;
        let read = || self.with_unit(self.written(cell, &cell.text, column)?, row, column);
        (!cell.is_blank()).then(read).transpose()
    }

    /// The lags of a row with this many links: one for all, or one for each.
    pub fn lags(&self, row: &Row, links: usize) -> Result<Vec<Quantity>> {
        let Some(column) = self
            .columns
            .first(Role::Lag)
            .filter(|&column| !row.cell(column).is_blank())
        else {
            return Ok(Vec::new());
        };
        let cell = row.known(column)?;
        let separators: &[char] = if self.mark == DecimalMark::Comma || cell.text.contains(';') {
            &[';']
        } else {
            &[',']
        };
        let parts: Vec<&str> = cell.text.split(separators).collect();
        if links > 1 && parts.len() == links {
            return parts
                .into_iter()
                .map(|part| self.with_unit(self.written(cell, part, column)?, row, column))
                .collect();
        }
        Ok(self
            .quantity(row, column)?
            .map_or(Vec::new(), |lag| vec![lag; links.max(1)]))
    }

    /// What a row's time is to tell sums by: its own, or else its first estimate or reading.
    pub fn typical_time(&self, row: &Row) -> Option<Time> {
        let other = || {
            self.quantity(row, self.columns.main_time()?)
                .ok()??
                .in_unit(self.unit.as_deref())
                .ok()
        };
        self.time(row, Role::Time).ok()?.or_else(other)
    }

    /// In the model's unit. Several columns are the parts of one time.
    pub fn time(&self, row: &Row, role: Role) -> Result<Option<Time>> {
        let mut sum = None;
        for column in self.columns.with(role) {
            let read = || {
                self.quantity(row, column)?
                    .map(|it| it.in_unit(self.unit.as_deref()))
                    .transpose()
            };
            if let Some(part) = read().map_err(|error| error.about(format!("`{}`", role.name())))? {
                sum = Some(part.plus(sum.unwrap_or_default())?);
            }
        }
        Ok(sum)
    }

    fn count(&self, row: &Row, role: Role) -> Result<Option<Exact>> {
        let cell = self
            .columns
            .first(role)
            .map(|column| row.known(column))
            .transpose()?
            .filter(|cell| !cell.is_blank());
        cell.map(|cell| {
            parse_number(&cell.text, self.mark)
                .map_err(|error| error.about(format!("`{}`", role.name())))
        })
        .transpose()
    }

    /// `otherwise` is the time of a row that gives none.
    pub fn keys(&self, row: &Row, otherwise: Option<Time>) -> Result<Vec<(Key, Written<'static>)>> {
        if self
            .columns
            .with(Role::Time)
            .any(|column| row.cell(column).is_merged)
        {
            let remedy = "unmerge the cells, and give each task its own time";
            return Err(Error::new(
                "its time is merged with that of the task above, so it may be theirs together",
                remedy,
            ));
        }
        let no_time = || Error::new("the time is missing", "fill it in, or delete the row");
        let plain = self.time(row, Role::Time)?;
        let (time, written) = match self.distribution(row, plain)? {
            Some((mean, distribution)) => (mean, distribution),
            None => plain
                .or(otherwise)
                .map(|time| (time, Written::scalar(time)))
                .ok_or_else(no_time)?,
        };
        let setup = self
            .time(row, Role::Setup)?
            .filter(|setup| !setup.is_zero());
        if let Some(setup) = setup.filter(|&setup| setup < Time::ZERO) {
            return Err(Error::new(
                format!("`setup` is negative ({setup})"),
                "use 0 or more",
            ));
        }
        let numbers = [
            (Key::First, setup.map(|setup| setup.plus(time)).transpose()?),
            (Key::Machines, self.count(row, Role::Machines)?),
            (
                Key::Mtbf,
                self.time(row, Role::Mtbf)?.filter(|mtbf| !mtbf.is_zero()),
            ),
            (
                Key::Mttr,
                self.time(row, Role::Mttr)?.filter(|mttr| {
                    !mttr.is_zero()
                        || self
                            .time(row, Role::Mtbf)
                            .is_ok_and(|it| it > Some(Time::ZERO))
                }),
            ),
        ];
        let given = numbers
            .into_iter()
            .filter_map(|(key, number)| Some((key, Written::scalar(number?))));
        Ok([(Key::Time, written)].into_iter().chain(given).collect())
    }

    /// Readings come before three estimates, and those before a standard deviation. With the mean.
    fn distribution(
        &self,
        row: &Row,
        plain: Option<Time>,
    ) -> Result<Option<(Time, Written<'static>)>> {
        let reading = |column| {
            self.quantity(row, column)?
                .map(|it| it.in_unit(self.unit.as_deref()))
                .transpose()
        };
        let readings: Vec<Time> = self
            .columns
            .with(Role::Reading)
            .filter_map(|it| reading(it).transpose())
            .collect::<Result<_>>()?;
        let (least, most) = (
            self.time(row, Role::Optimistic)?,
            self.time(row, Role::Pessimistic)?,
        );
        let (family, parameters) = match (
            least.zip(most),
            self.time(row, Role::Likely)?.or(plain),
            self.time(row, Role::Sd)?,
        ) {
            _ if !readings.is_empty() => (Family::Samples, readings),
            (Some((least, most)), Some(likely), _) => {
                (Family::Triangular, vec![least, likely, most])
            }
            (Some((least, most)), None, _) => (Family::Uniform, vec![least, most]),
            (None, Some(mean), Some(sd)) if !sd.is_zero() => (Family::Gamma, vec![mean, sd]),
            (None, Some(likely), _) if plain.is_none() => {
                return Ok(Some((likely, Written::scalar(likely))));
            }
            _ => return Ok(None),
        };
        let distribution = Distribution { family, parameters };
        Ok(Some((
            distribution.mean()?,
            distribution.written(Written::scalar),
        )))
    }

    /// The room in front of a task.
    pub fn places(&self, row: &Row) -> Result<Places> {
        let count = |role: Role| {
            let is_endless = |column| {
                ["inf", "∞", "unlimited", "infinite"]
                    .contains(&row.text(column).to_lowercase().as_str())
            };
            let Some(count) = (!self.columns.with(role).any(is_endless))
                .then(|| self.count(row, role))
                .transpose()?
                .flatten()
            else {
                return Ok(None);
            };
            let whole = count
                .as_whole()
                .and_then(|it| u32::try_from(it).ok())
                .filter(|&it| it <= limits::FACTOR);
            whole.map(Some).ok_or_else(|| {
                Error::new(
                    format!("`{}` is {count}", role.name()),
                    "use a whole number from 0 to 1,000,000",
                )
            })
        };
        match (count(Role::Buffer)?, count(Role::Stock)?.unwrap_or(0)) {
            (Some(buffer), stock) if stock > buffer => Err(Error::new(
                format!("`stock` ({stock}) is above `buffer` ({buffer})"),
                "raise the buffer, or lower the stock",
            )),
            (buffer, stock) => Ok(Places { buffer, stock }),
        }
    }
}

fn holds_times(role: Role) -> bool {
    role.gives_time()
        || matches!(
            role,
            Role::Setup | Role::Lag | Role::Sd | Role::Mtbf | Role::Mttr
        )
}
