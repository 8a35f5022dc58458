//! The numbers in a task's row as the keys of its node.

use super::Values;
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
    pub fn keys(
        &self,
        row: &Row,
        added: Time,
        is_milestone: bool,
    ) -> Result<Vec<(Key, Written<'static>)>> {
        let time = match self.task_time(row, added)? {
            Some(time) => time,
            None if is_milestone => TaskTime::fixed(added),
            None => return Err(missing_time()),
        };
        let mut keys = vec![(Key::Time, time.written)];

        let setup = self.time(row, Role::Setup)?.unwrap_or(Time::ZERO);
        if setup < Time::ZERO {
            return Err(Error::new(
                format!("`setup` is negative ({setup})"),
                "use 0 or more",
            ));
        }
        if setup > Time::ZERO {
            keys.push((Key::First, Written::scalar(setup.plus(time.mean)?)));
        }
        if let Some(machines) = self.number(row, Role::Machines)? {
            keys.push((Key::Machines, Written::scalar(machines)));
        }

        // Tables write 0 in both columns for a machine that never fails.
        let mtbf = self.time(row, Role::Mtbf)?.filter(|mtbf| !mtbf.is_zero());
        if let Some(mtbf) = mtbf {
            keys.push((Key::Mtbf, Written::scalar(mtbf)));
        }
        if let Some(mttr) = self.time(row, Role::Mttr)?
            && (mtbf.is_some() || !mttr.is_zero())
        {
            keys.push((Key::Mttr, Written::scalar(mttr)));
        }
        Ok(keys)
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
        self.time(row, Role::Time)
    }

    fn task_time(&self, row: &Row, added: Time) -> Result<Option<TaskTime>> {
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
    fn item_count(&self, row: &Row, role: Role) -> Result<Option<u32>> {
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
