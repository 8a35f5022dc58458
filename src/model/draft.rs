//! A node on its own, with its inputs by name, and how it is written.

use super::behaviour::{Behaviour, Places};
use super::chance::{Distribution, Family};
use super::key::Key;
use super::rule::{Kind, NodeType};
use super::written::{Keyed, Written};
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Draft {
    pub name: String,
    pub behaviour: Behaviour,
    pub after: Vec<String>,
    pub note: Option<String>,
}

impl Draft {
    pub fn new(
        name: impl Into<String>,
        behaviour: impl Into<Behaviour>,
        after: Vec<String>,
    ) -> Self {
        Self {
            name: name.into(),
            behaviour: behaviour.into(),
            after,
            note: None,
        }
    }

    /// Its keys in their one tidy spelling, without those at their defaults. Each time ends in `unit`.
    pub fn written(&self, unit: &str) -> Vec<Keyed<'static>> {
        Key::ALL
            .into_iter()
            .filter_map(|key| Some((key.name().into(), self.value(key, unit)?)))
            .collect()
    }

    pub fn value(&self, key: Key, unit: &str) -> Option<Written<'static>> {
        let (kind, flow, chance) = (
            self.behaviour.rule.kind,
            self.behaviour.flow(),
            self.behaviour.chance(),
        );
        let time = |time: Time| Written::Scalar(format!("{time}{unit}").into());
        Some(match (key, kind) {
            (Key::Type, _) => Written::scalar(
                Some(kind.node_type())
                    .filter(|&it| it != NodeType::Op)?
                    .name(),
            ),
            (Key::Time, _) if let Some(distribution) = &chance.time => distribution.written(time),
            (Key::Time, _) if !flow.times.is_empty() => {
                Written::List(flow.times.iter().copied().map(time).collect())
            }
            (Key::Time, Kind::Op { time: own, .. } | Kind::Delay { time: own }) => time(own),
            (Key::First, Kind::Op { first, .. }) => time(first?),
            (
                Key::Machines,
                Kind::Op {
                    machines: machines @ 2..,
                    ..
                },
            ) => Written::scalar(machines),
            (Key::Q, _) if let Some(factors) = &flow.factors => {
                Written::List(factors.entries().map(Written::scalar).collect())
            }
            (Key::Q, Kind::Mul { q } | Kind::Div { q }) => Written::scalar(q),
            (Key::Lane, Kind::Get { lane, of: 2 }) => {
                Written::scalar(if lane == 0 { "even" } else { "odd" })
            }
            (Key::Lane, Kind::Get { lane, .. }) => Written::scalar(lane),
            (Key::Of, Kind::Get { of, .. }) if of != 2 => Written::scalar(of),
            (Key::Pause, _) => flow.pause.map(|it| {
                Written::map([
                    ("every", Written::scalar(it.every)),
                    ("time", time(it.time)),
                ])
            })?,
            (Key::After, _) => match &self.after[..] {
                [] => return None,
                [input] => Written::name(input),
                inputs => Written::List(inputs.iter().map(|name| Written::name(name)).collect()),
            },
            (Key::Buffer, _) => self.by_input(|places| places.buffer)?,
            (Key::Stock, _) => {
                self.by_input(|places| Some(places.stock).filter(|&stock| stock > 0))?
            }
            (Key::Wip, _) => flow.cap.as_ref().map(|cap| match &cap.until {
                Some(until) => Written::map([
                    ("limit", Written::scalar(cap.limit)),
                    ("until", Written::name(until)),
                ]),
                None => Written::scalar(cap.limit),
            })?,
            (Key::Mtbf, _) => time(chance.failures.as_ref()?.mtbf),
            (Key::Mttr, _) => match &chance.failures.as_ref()?.repair {
                Distribution {
                    family: Family::Exponential,
                    parameters,
                } => time(parameters[0]),
                other => other.written(time),
            },
            (Key::Pace, _) => {
                self.behaviour.rule.pace.map(|it| {
                    Written::map([("start", time(it.start)), ("every", time(it.every))])
                })?
            }
            (Key::Note, _) => Written::name(self.note.as_ref()?),
            _ => return None,
        })
    }

    fn by_input(&self, count: impl Fn(Places) -> Option<u32>) -> Option<Written<'static>> {
        let counts = (0..self.after.len()).map(|input| count(self.behaviour.places(input)));
        let any = counts.clone().flatten().next()?;
        if counts.clone().all(|count| count == Some(any)) {
            return Some(Written::scalar(any));
        }
        let mut seen = std::collections::HashSet::new();
        let named = self
            .after
            .iter()
            .zip(counts)
            .filter(|(name, _)| seen.insert(*name));
        Some(Written::Map(
            named
                .filter_map(|(name, count)| Some((name.clone().into(), Written::scalar(count?))))
                .collect(),
        ))
    }
}
