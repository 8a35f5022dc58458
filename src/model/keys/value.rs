//! Values that have been read and checked against their form, and their one tidy spelling.

use super::written::{Keyed, Written};
use super::{Feature, Features, Key, NameOf};
use crate::model::{Distribution, Family, NodeType};
use crate::time::calendar::{Date, Dates, Days, Hours};
use crate::time::{Exact, Overflow, Time};

/// Each variant is what the [`Form`](super::Form) of the same name reads to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Text(String),
    Flag(bool),
    Word(&'static str),
    Type(NodeType),
    Integer(i32),
    Count(u32),
    Time(Time),
    /// From 0 to 1.
    Share(Exact),
    Name(NameOf, String),
    Days(Days),
    Hours(Hours),
    Date(Date),
    Dates(Dates),
    Distribution(Distribution),
    /// It has two or more items, since a list of one is held as that item.
    List(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
    /// In the order written. Shares are held like this too.
    ByName(NameOf, Vec<(String, Value)>),
    Keys(Values),
}

/// A name that stands this often in a row is written as `N*name`.
const SHORTEST_REPEAT: usize = 3;

impl Value {
    pub fn list(mut items: Vec<Value>) -> Self {
        if items.len() == 1 {
            items.remove(0)
        } else {
            Self::List(items)
        }
    }

    pub fn node(name: &str) -> Self {
        Self::Name(NameOf::Node, name.to_owned())
    }

    pub fn count(&self) -> Option<u32> {
        match self {
            Self::Count(count) => Some(*count),
            _ => None,
        }
    }

    pub fn time(&self) -> Option<Time> {
        match self {
            Self::Time(time) => Some(*time),
            _ => None,
        }
    }

    pub fn share(&self) -> Option<Exact> {
        match self {
            Self::Share(share) => Some(*share),
            _ => None,
        }
    }

    /// The text of a name or of the user's own words.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Name(_, text) | Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a list. Any other value is its own only item.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            single => std::slice::from_ref(single),
        }
    }

    /// The entries of a map by name. Any other value has none.
    pub fn entries(&self) -> &[(String, Value)] {
        match self {
            Self::ByName(_, entries) => entries,
            _ => &[],
        }
    }

    /// A part of a record.
    pub fn part(&self, name: &str) -> Option<&Value> {
        let Self::Record(parts) = self else {
            return None;
        };
        let part = parts.iter().find(|(own, _)| *own == name);
        part.map(|(_, value)| value)
    }

    /// Calls `visitor` on this value and on all that it holds, but not on the values of other keys.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Value)) {
        visitor(self);
        match self {
            Self::List(items) => items.iter().for_each(|item| item.visit(visitor)),
            Self::Record(parts) => parts.iter().for_each(|(_, part)| part.visit(visitor)),
            Self::ByName(_, entries) => entries.iter().for_each(|(_, part)| part.visit(visitor)),
            _ => {}
        }
    }

    /// Calls `change` on this value, and then on all that it holds.
    pub fn change_all(&mut self, change: &mut impl FnMut(&mut Value)) {
        change(self);
        let parts: Vec<&mut Value> = match self {
            Self::List(items) => items.iter_mut().collect(),
            Self::Record(parts) => parts.iter_mut().map(|(_, part)| part).collect(),
            Self::ByName(_, entries) => entries.iter_mut().map(|(_, part)| part).collect(),
            Self::Keys(values) => values.0.iter_mut().map(|(_, part)| part).collect(),
            _ => return,
        };
        for part in parts {
            part.change_all(change);
        }
    }

    /// The names of one kind that it mentions, in order and with repeats.
    pub fn names(&self, kind: NameOf) -> Vec<&str> {
        let mut names = Vec::new();
        self.visit(&mut |value| match value {
            Self::Name(own, name) if *own == kind => names.push(name.as_str()),
            Self::ByName(own, entries) if *own == kind => {
                names.extend(entries.iter().map(|(name, _)| name.as_str()));
            }
            _ => {}
        });
        names
    }

    pub fn rename(&mut self, kind: NameOf, old: &str, new: &str) {
        self.change_all(&mut |value| match value {
            Self::Name(own, name) if *own == kind && name == old => new.clone_into(name),
            Self::ByName(own, entries) if *own == kind => {
                for (name, _) in entries.iter_mut().filter(|(name, _)| name == old) {
                    new.clone_into(name);
                }
            }
            _ => {}
        });
    }

    /// The same value with every time in it multiplied by `factor`.
    pub fn scaled(&self, factor: Exact) -> Result<Self, Overflow> {
        let mut scaled = self.clone();
        let mut outcome = Ok(());
        scaled.change_all(&mut |value| {
            let times = match value {
                Self::Time(time) => std::slice::from_mut(time),
                Self::Distribution(distribution) => &mut distribution.parameters[..],
                _ => &mut [],
            };
            for time in times {
                match time.times(factor) {
                    Ok(product) => *time = product,
                    Err(overflow) => outcome = Err(overflow),
                }
            }
        });
        outcome.map(|()| scaled)
    }

    /// The same value with each distribution replaced by its mean.
    pub fn at_means(&self) -> Self {
        let mut fixed = self.clone();
        fixed.change_all(&mut |value| {
            // The reader has made sure that every mean can be computed.
            if let Self::Distribution(distribution) = value
                && let Ok(mean) = distribution.mean()
            {
                *value = Self::Time(mean);
            }
        });
        fixed
    }

    /// How it is written. Each time ends in `unit`.
    pub fn written(&self, unit: &str) -> Written<'static> {
        match self {
            Self::Text(text) | Self::Name(_, text) => Written::name(text),
            Self::Flag(flag) => Written::scalar(flag),
            Self::Word(word) => Written::scalar(word),
            Self::Type(node_type) => Written::scalar(node_type.name()),
            Self::Integer(number) => Written::scalar(number),
            Self::Count(count) => Written::scalar(count),
            Self::Time(time) => written_time(*time, unit),
            Self::Share(share) => Written::scalar(percentage(*share)),
            Self::Days(days) => Written::scalar(days),
            Self::Hours(hours) => Written::scalar(hours),
            Self::Date(date) => Written::scalar(date),
            Self::Dates(dates) => Written::scalar(dates),
            Self::Distribution(distribution) => {
                distribution.written(|time| written_time(time, unit))
            }
            Self::List(items) => written_list(items, unit),
            Self::Record(parts) => {
                let entry =
                    |(name, part): &(&'static str, Value)| ((*name).into(), part.written(unit));
                Written::Map(parts.iter().map(entry).collect())
            }
            Self::ByName(_, entries) => {
                let entry =
                    |(name, part): &(String, Value)| (name.clone().into(), part.written(unit));
                Written::Map(entries.iter().map(entry).collect())
            }
            // A resource that has only a count is written as that count.
            Self::Keys(values) => match &values.0[..] {
                [(Key::Count, Self::Count(count))] => Written::scalar(count),
                _ => Written::Map(values.written(unit)),
            },
        }
    }

    /// A time of failure or repair. A bare time there is the mean of an exponential distribution.
    pub fn of_failure_time(distribution: &Distribution) -> Self {
        match distribution.family {
            Family::Exponential => Self::Time(distribution.parameters[0]),
            _ => Self::Distribution(distribution.clone()),
        }
    }

    /// The reverse of [`Self::of_failure_time`].
    pub fn failure_time(&self) -> Option<Distribution> {
        match self {
            Self::Time(mean) => Some(Distribution::exponential(*mean)),
            Self::Distribution(distribution) => Some(distribution.clone()),
            _ => None,
        }
    }
}

fn written_time(time: Time, unit: &str) -> Written<'static> {
    Written::Scalar(format!("{time}{unit}").into())
}

/// "85%", or "1/3" for a share that is no decimal.
pub fn percentage(share: Exact) -> String {
    match share.times(100) {
        Ok(percent) if percent.as_decimal().is_some() => format!("{percent}%"),
        _ => share.to_string(),
    }
}

fn written_list(items: &[Value], unit: &str) -> Written<'static> {
    let mut written = Vec::new();
    for run in items.chunk_by(|left, right| left == right) {
        match &run[0] {
            Value::Name(NameOf::Product, name) if run.len() >= SHORTEST_REPEAT => {
                written.push(Written::scalar(format!("{}*{name}", run.len())));
            }
            _ => written.extend(run.iter().map(|item| item.written(unit))),
        }
    }
    Written::List(written)
}

/// The values of some keys, in the order of the table.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Values(Vec<(Key, Value)>);

impl Values {
    pub const NONE: &Self = &Self(Vec::new());

    pub fn iter(&self) -> impl Iterator<Item = (Key, &Value)> {
        self.0.iter().map(|(key, value)| (*key, value))
    }

    pub fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub fn get(&self, key: Key) -> Option<&Value> {
        let entry = self.0.iter().find(|(own, _)| *own == key);
        entry.map(|(_, value)| value)
    }

    pub fn get_mut(&mut self, key: Key) -> Option<&mut Value> {
        let entry = self.0.iter_mut().find(|(own, _)| *own == key);
        entry.map(|(_, value)| value)
    }

    pub fn take(&mut self, key: Key) -> Option<Value> {
        let position = self.0.iter().position(|(own, _)| *own == key)?;
        Some(self.0.remove(position).1)
    }

    /// Gives `key` a new value, or takes it out.
    pub fn set(&mut self, key: Key, value: impl Into<Option<Value>>) {
        self.take(key);
        if let Some(value) = value.into() {
            let position = self.0.partition_point(|(own, _)| *own < key);
            self.0.insert(position, (key, value));
        }
    }

    /// Takes out the values that say the same as leaving their key out.
    pub fn drop_defaults(&mut self) {
        self.0.retain(|(key, value)| match key.implied() {
            Some(default) => value.written("").text() != Some(default),
            None => true,
        });
    }

    pub fn rename(&mut self, kind: NameOf, old: &str, new: &str) {
        for (_, value) in &mut self.0 {
            value.rename(kind, old, new);
        }
    }

    /// With each distribution replaced by its mean, and with no failures.
    pub fn at_means(&self) -> Self {
        let mut fixed = Self::default();
        for (key, value) in self.iter() {
            if matches!(key, Key::Mtbf | Key::Mttr) {
                continue;
            }
            let mut value = value.clone();
            value.change_all(&mut |part| {
                if let Value::Keys(inner) = part {
                    *inner = inner.at_means();
                }
            });
            fixed.set(key, value.at_means());
        }
        fixed
    }

    pub fn features(&self) -> Features {
        let each = self.iter().map(|(key, value)| key.features(value));
        each.fold(Features::NONE, Features::union)
    }

    /// Each time ends in `unit`.
    pub fn written(&self, unit: &str) -> Vec<Keyed<'static>> {
        let entry = |(key, value): (Key, &Value)| (key.name().into(), value.written(unit));
        self.iter().map(entry).collect()
    }
}

impl Key {
    /// The features that this key calls for when it has `value`.
    pub fn features(self, value: &Value) -> Features {
        let mut features = Features::of(self.row().feature.as_slice());
        value.visit(&mut |part| {
            let more = match (self, part) {
                (Self::Mtbf, Value::Distribution(_)) => Features::of(&[Feature::Wear]),
                (Self::Pause, Value::Distribution(_)) => Features::of(&[Feature::RandomPauses]),
                (Self::Mttr, _) => Features::NONE,
                (_, Value::Distribution(_)) => Features::of(&[Feature::RandomTimes]),
                (Self::Time | Self::Q, Value::List(_)) => Features::of(&[Feature::Patterns]),
                (_, Value::ByName(NameOf::Product, _)) => Features::of(&[Feature::Products]),
                (Self::Count, Value::ByName(..)) => Features::of(&[Feature::ShiftWork]),
                (_, Value::Type(NodeType::Arrivals)) => Features::of(&[Feature::Arrivals]),
                (_, Value::Keys(values)) => values.features(),
                _ => Features::NONE,
            };
            features = features.union(more);
        });
        features
    }
}
