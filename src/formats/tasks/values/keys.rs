//! The numbers in a task's row as the keys of its node.

use super::{Keys, Values};
use crate::error::{Error, Result};
use crate::formats::sheet::Row;
use crate::formats::tasks::Role;
use crate::limits;
use crate::model::{Distribution, Family, Key, Places, Written};
use crate::time::Time;

/// A task's time, which may vary.
struct TaskTime {
    mean: Time,
    written: Written<'static>,
}

impl TaskTime {
    fn fixed(time: Time) -> Self {
        Self {
            mean: time,
            written: Written::scalar(time),
        }
    }
}

impl Values<'_> {
    /// The keys of the task in `row`. `added` is the time of other rows that are parts of this task.
    /// A milestone may leave its time blank.
    pub fn keys(&self, row: &Row, added: Time, is_milestone: bool) -> Result<Keys> {
        let time = match self.task_time(row, added)? {
            Some(time) => time,
            None if is_milestone => TaskTime::fixed(added),
            None => return Err(missing_time()),
        };
        let mut keys = vec![(Key::Time, time.written)];
        if let Some(machines) = self.number(row, Role::Machines)? {
            keys.push((Key::Machines, Written::scalar(machines)));
        }
        self.add_setup(row, time.mean, &mut keys)?;
        self.add_failures(row, &mut keys)?;
        self.add_scrap(row, &mut keys)?;

        let manual = self.time_or_zero(row, Role::Manual)?;
        let has_parts =
            self.columns.first(Role::Manual).is_some() || self.columns.first(Role::Auto).is_some();
        if has_parts && manual != time.mean {
            keys.push((Key::Manual, Written::scalar(manual)));
        }
        let walk = self.time_or_zero(row, Role::Walk)?;
        if !walk.is_zero() {
            keys.push((Key::Walk, Written::scalar(walk)));
        }
        Ok(keys)
    }

    /// The manual and the automatic time together. A row that only has a walk takes no time.
    fn time_of_standard_work(&self, row: &Row) -> Result<Option<Time>> {
        let manual = self.time_or_zero(row, Role::Manual)?;
        let auto = self.time_or_zero(row, Role::Auto)?;
        for role in [Role::Manual, Role::Auto, Role::Walk] {
            if self.time(row, role)?.is_some() {
                return Ok(Some(manual.plus(auto)?));
            }
        }
        Ok(None)
    }

    /// A product whose cell is blank passes the task in no time.
    fn time_by_product(&self, row: &Row) -> Result<Option<TaskTime>> {
        if self.times(row, Role::Variant)?.is_empty() {
            return Ok(None);
        }
        let mut entries = Vec::new();
        let mut sum = Time::ZERO;
        for times in self.with_role(Role::Variant) {
            let time = match self.quantity(row, times)? {
                Some(quantity) => self.in_model_unit(quantity)?,
                None => Time::ZERO,
            };
            sum = sum.plus(time)?;
            let product = self.columns.header.title(times.column).product_name();
            entries.push((product.into(), Written::scalar(time)));
        }
        Ok(Some(TaskTime {
            mean: sum.over(Time::whole(entries.len() as i128))?,
            written: Written::Map(entries),
        }))
    }

    /// The time of a row that is only a part of a task.
    pub fn time_of_part(&self, row: &Row) -> Result<Time> {
        let time = self.plain_time(row)?.ok_or_else(missing_time)?;
        if time < Time::ZERO {
            return Err(Error::new(
                format!("`time` is negative ({time})"),
                "use 0 or more",
            ));
        }
        Ok(time)
    }

    fn plain_time(&self, row: &Row) -> Result<Option<Time>> {
        if self
            .columns
            .with(Role::Time)
            .any(|column| row.cell(column).is_merged)
        {
            return Err(Error::new(
                "its time is merged with that of the task above, so it may be theirs together",
                "unmerge the cells, and give each task its own time",
            ));
        }
        if self.columns.first(Role::Time).is_none() {
            return self.time_of_standard_work(row);
        }
        self.time(row, Role::Time)
    }

    fn task_time(&self, row: &Row, added: Time) -> Result<Option<TaskTime>> {
        if let Some(time) = self.time_by_product(row)? {
            return Ok(Some(time));
        }
        let plain = match self.plain_time(row)? {
            Some(time) => Some(time.plus(added)?),
            None => None,
        };
        let likely = self.time(row, Role::Likely)?;
        let Some(distribution) = self.distribution(row, likely.or(plain))? else {
            return Ok(plain.or(likely).map(TaskTime::fixed));
        };
        Ok(Some(TaskTime {
            mean: distribution.mean()?,
            written: distribution.written(Written::scalar),
        }))
    }

    /// Readings come before estimates, and those before a standard deviation.
    fn distribution(&self, row: &Row, typical: Option<Time>) -> Result<Option<Distribution>> {
        let readings = self.times(row, Role::Reading)?;
        let shortest = self.time(row, Role::Optimistic)?;
        let longest = self.time(row, Role::Pessimistic)?;
        let sd = self.time(row, Role::Sd)?.filter(|sd| !sd.is_zero());
        let of = |family, parameters| Ok(Some(Distribution { family, parameters }));

        if !readings.is_empty() {
            return of(Family::Samples, readings);
        }
        if let Some(shortest) = shortest
            && let Some(longest) = longest
        {
            return match typical {
                Some(likely) => of(Family::Triangular, vec![shortest, likely, longest]),
                None => of(Family::Uniform, vec![shortest, longest]),
            };
        }
        if let Some(mean) = typical
            && let Some(sd) = sd
        {
            return of(Family::Gamma, vec![mean, sd]);
        }
        Ok(None)
    }

    /// The buffer and the stock that a row gives.
    pub fn places(&self, row: &Row) -> Result<Places> {
        let buffer = self.item_count(row, Role::Buffer)?;
        let stock = self.item_count(row, Role::Stock)?.unwrap_or(0);
        if let Some(buffer) = buffer
            && stock > buffer
        {
            return Err(Error::new(
                format!("`stock` ({stock}) is above `buffer` ({buffer})"),
                "raise the buffer, or lower the stock",
            ));
        }
        Ok(Places { buffer, stock })
    }

    /// `None` where the cell is blank or says that there is no limit.
    pub(super) fn item_count(&self, row: &Row, role: Role) -> Result<Option<u32>> {
        const NO_LIMIT: [&str; 4] = ["inf", "∞", "unlimited", "infinite"];
        let says_no_limit = |column| NO_LIMIT.contains(&row.text(column).to_lowercase().as_str());
        if self.columns.with(role).any(says_no_limit) {
            return Ok(None);
        }
        let Some(number) = self.number(row, role)? else {
            return Ok(None);
        };
        match number.as_whole().map(u32::try_from) {
            Some(Ok(count)) if count <= limits::FACTOR => Ok(Some(count)),
            _ => Err(Error::new(
                format!("`{}` is {number}", role.name()),
                "use a whole number from 0 to 1,000,000",
            )),
        }
    }
}

fn missing_time() -> Error {
    Error::new("the time is missing", "fill it in, or delete the row")
}
