//! The keys of the model itself: its name and unit, its resources, its shifts and its demand.

use super::agreement::{check_required, check_resource_keys};
use super::fault::Fault;
use super::keys::{Key, Keyed, Owner, Reader, Refusal, Value, Values};
use crate::error::Result;
use crate::time::calendar::{Calendar, Days, Shift};
use crate::time::{Exact, Time, Unit};

const MOST_RESOURCES: usize = 10_000;
const MOST_SHIFTS: usize = 100;

/// What a model says about itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct About {
    pub name: Option<String>,
    pub description: Option<String>,
    pub unit: Option<String>,
    /// Given only where every node passes its items on, as in a closed loop.
    pub final_name: Option<String>,
    /// All its other keys. Each resource is a [`Value::Keys`] that has a `count`.
    pub values: Values,
}

impl About {
    /// Reads the keys of a model, which must not include its nodes.
    pub fn read<'a>(reader: &Reader, entries: &'a [Keyed]) -> Result<Self, Refusal<'a>> {
        let values = reader.keys(entries, Owner::Model)?;
        Self::from_values(values).map_err(|fault| Refusal::along(entries, &fault.path, fault.error))
    }

    fn from_values(mut values: Values) -> Result<Self, Fault> {
        if let Some(Value::ByName(_, resources)) = values.get_mut(Key::Resources) {
            for (name, resource) in resources {
                let keys = with_a_count(resource);
                check_resource_keys(&keys).map_err(|fault| fault.on_resource(name))?;
                *resource = Value::Keys(keys);
            }
        }
        let mut take_text = |key| Some(values.take(key)?.text()?.to_owned());
        Ok(Self {
            name: take_text(Key::Name),
            description: take_text(Key::Description),
            unit: take_text(Key::Unit),
            final_name: take_text(Key::Final),
            values,
        })
    }

    /// All its keys. Reading them gives this again.
    pub fn all_values(&self) -> Values {
        let mut values = self.values.clone();
        values.set(Key::Name, self.name.clone().map(Value::Text));
        values.set(Key::Description, self.description.clone().map(Value::Text));
        values.set(Key::Unit, self.unit.clone().map(Value::Text));
        values.set(Key::Final, self.final_name.as_deref().map(Value::node));
        values
    }

    /// The name and the keys of each resource, in the order written.
    pub fn resources(&self) -> impl Iterator<Item = (&str, &Values)> + Clone {
        self.listed_under(Key::Resources)
    }

    /// The name and the keys of each shift, in the order written.
    pub fn shifts(&self) -> impl Iterator<Item = (&str, &Values)> + Clone {
        self.listed_under(Key::Shifts)
    }

    fn listed_under(&self, key: Key) -> impl Iterator<Item = (&str, &Values)> + Clone {
        let entries = self.values.get(key).map_or(&[][..], Value::entries);
        entries.iter().map(|(name, value)| match value {
            Value::Keys(keys) => (name.as_str(), keys),
            _ => (name.as_str(), Values::NONE),
        })
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        if self.resources().count() > MOST_RESOURCES {
            let cause = "the model is over the limit of 10,000 resources";
            return Err(Fault::new(cause, "split it into smaller models").under(Key::Resources));
        }
        self.takt().map(drop)
    }

    /// The clock that its shifts make, if it has any.
    pub(super) fn calendar(&self) -> Result<Option<Calendar>, Fault> {
        let start = match self.values.get(Key::Start) {
            Some(Value::Date(date)) => Some(*date),
            _ => None,
        };
        if start.is_none() && self.values.has(Key::Closed) {
            let cause = "`closed` has dates, but time 0 has none";
            let remedy = format!("add one, as in {}", Key::Start.usage());
            return Err(Fault::new(cause, remedy).under(Key::Closed));
        }
        let shifts = self.checked_shifts()?;
        if shifts.is_empty() && start.is_some() {
            let cause = "`start` dates the first shift, but there are no `shifts`";
            let remedy = format!("add them, as in {}", Key::Shifts.usage());
            return Err(Fault::new(cause, remedy).under(Key::Start));
        }
        if shifts.is_empty() {
            return Ok(None);
        }
        let unit = self.clock_unit(Key::Shifts)?;
        let mut closed = Vec::new();
        for item in self.values.get(Key::Closed).map_or(&[][..], Value::items) {
            if let Value::Dates(dates) = item {
                closed.push(*dates);
            }
        }
        let calendar = Calendar::new(&shifts, start, &closed, unit);
        calendar
            .map(Some)
            .map_err(|error| Fault::from(error).under(Key::Closed))
    }

    fn checked_shifts(&self) -> Result<Vec<Shift>, Fault> {
        if self.shifts().count() > MOST_SHIFTS {
            let cause = "the model is over the limit of 100 shifts";
            let remedy = "join the shifts that are staffed alike";
            return Err(Fault::new(cause, remedy).under(Key::Shifts));
        }
        let checked = |(name, keys)| shift(keys).map_err(|fault| fault.on_shift(name));
        self.shifts().map(checked).collect()
    }

    /// The model's unit, where `key` needs to know how long that is on a clock.
    fn clock_unit(&self, key: Key) -> Result<Unit, Fault> {
        self.unit.as_deref().and_then(Unit::named).ok_or_else(|| {
            let cause =
                format!("{key} goes by the clock, but the model's times have no unit of time");
            let remedy = format!(
                "say what they are in, as in `unit: min`; use {}",
                Unit::SYMBOLS
            );
            Fault::new(cause, remedy).under(key)
        })
    }

    /// The working time that the demand allows for each item.
    pub(super) fn takt(&self) -> Result<Option<Time>, Fault> {
        let calendar = self.calendar()?;
        let Some(demand) = self.values.get(Key::Demand) else {
            return Ok(None);
        };
        let round_the_clock = |period: Unit| -> Result<Time, Fault> {
            Ok(period.convert(Exact::ONE, self.clock_unit(Key::Demand)?)?)
        };
        let period = match (demand.part("per"), calendar) {
            (Some(Value::Word("day")), Some(calendar)) => calendar.day()?,
            (Some(Value::Word("day")), None) => round_the_clock(Unit::Day)?,
            (Some(Value::Word(_)), Some(calendar)) => calendar.week(),
            (Some(Value::Word(_)), None) => round_the_clock(Unit::Week)?,
            (time, _) => time.and_then(Value::time).unwrap_or_default(),
        };
        if period.is_zero() {
            let fault = Fault::new("`demand.per` is 0", "write `day`, `week` or a time above 0");
            return Err(fault.at_name("per").under(Key::Demand));
        }
        let items = demand.part("items").and_then(Value::count).unwrap_or(1);
        Ok(Some(period.over(items)?))
    }
}

/// The keys of a resource, which may have been written as a bare count, or with none.
fn with_a_count(resource: &Value) -> Values {
    let mut keys = Values::default();
    match resource {
        Value::Keys(own) => keys.clone_from(own),
        count => keys.set(Key::Count, count.clone()),
    }
    if !keys.has(Key::Count) {
        keys.set(Key::Count, Value::Count(1));
    }
    keys
}

fn shift(keys: &Values) -> Result<Shift, Fault> {
    check_required(Key::of(Owner::Shift), keys)?;
    let mut days = Vec::new();
    let mut hours = Vec::new();
    for item in keys.iter().flat_map(|(_, value)| value.items()) {
        match item {
            Value::Days(own) if !days.contains(own) => days.push(*own),
            Value::Hours(own) => hours.push(*own),
            _ => {}
        }
    }
    if days.is_empty() {
        days.push(Days::ALL);
    }
    Shift::new(days, &hours).map_err(|error| Fault::from(error).under(Key::Hours))
}
