//! The value of `--until`: a working time, or a date.

use super::args;
use super::files::Source;
use crate::error::{Error, Result};
use crate::text::quoted;
use crate::time::{Quantity, Time};

#[derive(Clone)]
pub enum Deadline {
    Time(Quantity),
    /// It can be read only with the model's calendar, so it stays text until the model is open.
    Date(String),
}

impl Deadline {
    pub fn parse(text: &str) -> Result<Self, String> {
        let starts_with_year = text.trim().split_once('-').is_some_and(|(year, _)| {
            year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit())
        });
        if starts_with_year {
            Ok(Self::Date(text.to_owned()))
        } else {
            args::duration(text).map(Self::Time)
        }
    }

    /// The working time, in the model's unit.
    pub fn working_time(&self, source: &Source) -> Result<Time> {
        let date = match self {
            Self::Time(time) => return source.time(*time, "--until"),
            Self::Date(date) => date,
        };
        let time = match source.model.calendar() {
            Some(calendar) => calendar.working_time_at(date),
            None => Err(Error::new(
                format!("{} is a date, but the model has no calendar", quoted(date)),
                "add `shifts` and a `start` to the model, or give a time such as `8h`",
            )),
        };
        time.map_err(|error| source.blame()(error.about("--until")))
    }
}
