//! All that one node does: its rule, what ties it to its neighbours, and what varies.

use std::sync::{Arc, LazyLock};

use super::chance::Chance;
use super::rule::{Kind, Rule};
use super::staircase::Factors;
use crate::time::{Exact, Overflow, Time};

/// Where `time` or `q` is a list, the rule holds its first entry; where it is random, its mean.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub rule: Rule,
    flow: Option<Arc<Flow>>,
    chance: Option<Arc<Chance>>,
}

/// Patterns, and the limits on what waits. The paper's model has none of these.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Flow {
    /// Empty unless `time` is a list.
    pub times: Vec<Time>,
    pub pause: Option<Pause>,
    /// `None` unless `q` is a list.
    pub factors: Option<Factors>,
    /// For each input; empty where all are endless and start empty.
    pub places: Vec<Places>,
    pub cap: Option<Cap>,
}

/// The room in front of one input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Places {
    pub buffer: Option<u32>,
    pub stock: u32,
}

/// Cycles `every - 1`, `2 * every - 1`, ... take `time` longer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pause<T = Time> {
    pub every: u32,
    pub time: T,
}

/// A limit on the cycles that have started here and are unfinished at `until`, or else at the final node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cap {
    pub limit: u32,
    pub until: Option<String>,
}

impl From<Rule> for Behaviour {
    fn from(rule: Rule) -> Self {
        Self {
            rule,
            flow: None,
            chance: None,
        }
    }
}

impl From<Kind> for Behaviour {
    fn from(kind: Kind) -> Self {
        Rule::from(kind).into()
    }
}

impl Behaviour {
    pub fn flow(&self) -> &Flow {
        static NONE: LazyLock<Flow> = LazyLock::new(Flow::default);
        self.flow.as_deref().unwrap_or(&NONE)
    }

    pub fn chance(&self) -> &Chance {
        self.chance.as_deref().unwrap_or(&Chance {
            time: None,
            failures: None,
        })
    }

    pub fn has_flow(&self) -> bool {
        self.flow.is_some()
    }

    pub fn is_random(&self) -> bool {
        self.chance.is_some()
    }

    pub fn places(&self, input: usize) -> Places {
        self.flow
            .as_ref()
            .and_then(|flow| flow.places.get(input).copied())
            .unwrap_or_default()
    }

    pub fn with_flow(self, change: impl FnOnce(&mut Flow)) -> Self {
        let mut flow = self.flow().clone();
        change(&mut flow);
        while flow
            .places
            .pop_if(|places| *places == Places::default())
            .is_some()
        {}
        Self {
            flow: (flow != Flow::default()).then(|| Arc::new(flow)),
            ..self
        }
    }

    pub fn with_places(self, input: usize, change: impl FnOnce(&mut Places)) -> Self {
        self.with_flow(|flow| {
            flow.places
                .resize(flow.places.len().max(input + 1), Places::default());
            change(&mut flow.places[input]);
        })
    }

    pub fn with_chance(self, chance: Chance) -> Self {
        Self {
            chance: (chance != Chance::default()).then(|| Arc::new(chance)),
            ..self
        }
    }

    pub fn with_machines(mut self, count: u32) -> Self {
        if let Kind::Op { machines, .. } = &mut self.rule.kind {
            *machines = count;
        }
        self
    }

    /// With every time of an item, be it one, a list or a distribution, moved so that the rule's becomes `time`.
    /// A list moves by the same amount, and a distribution by the same factor.
    pub fn with_time(mut self, time: Time) -> Result<Self, Overflow> {
        let old = self.rule.kind.time();
        match &mut self.rule.kind {
            Kind::Op {
                time: own, first, ..
            } => (*own, *first) = (time, first.map(|first| first.max(time))),
            Kind::Delay { time: own } => *own = time,
            _ => return Ok(self),
        }
        let moved = self
            .flow()
            .times
            .iter()
            .map(|entry| Ok(entry.plus(time)?.minus(old)?.max(Time::ZERO)));
        let moved = moved.collect::<Result<_, _>>()?;
        let scaled = self
            .chance()
            .time
            .as_ref()
            .filter(|_| !old.is_zero())
            .map(|it| it.scaled(time.over(old)?))
            .transpose()?;
        let chance = Chance {
            time: scaled,
            ..self.chance().clone()
        };
        Ok(self
            .with_flow(|flow| flow.times = moved)
            .with_chance(chance))
    }

    /// With every time of an item times `factor`, and its pause too if asked.
    pub fn scaled(self, factor: Exact, with_pause: bool) -> Result<Self, Overflow> {
        let times = self
            .flow()
            .times
            .iter()
            .map(|time| time.times(factor))
            .collect::<Result<_, _>>()?;
        let longer = |pause: Pause| {
            Ok(Pause {
                time: if with_pause {
                    pause.time.times(factor)?
                } else {
                    pause.time
                },
                ..pause
            })
        };
        let (pause, time) = (
            self.flow().pause.map(longer).transpose()?,
            self.rule.kind.time().times(factor)?,
        );
        Ok(self
            .with_time(time)?
            .with_flow(|flow| (flow.times, flow.pause) = (times, pause)))
    }

    /// How long a cycle takes in the long run, pauses included.
    pub fn mean_time(&self) -> Result<Time, Overflow> {
        let Some(flow) = &self.flow else {
            return Ok(self.rule.kind.time());
        };
        let sum = flow
            .times
            .iter()
            .try_fold(Time::ZERO, |sum, &time| sum.plus(time))?;
        let plain = if flow.times.is_empty() {
            self.rule.kind.time()
        } else {
            sum.over(flow.times.len() as u32)?
        };
        flow.pause
            .map_or(Ok(plain), |pause| plain.plus(pause.time.over(pause.every)?))
    }

    /// The kind and its values in a few words: "op 2.5 x2 first 30", "get 0 of 3".
    pub fn summary(&self, show: impl Fn(Time) -> String) -> String {
        let (flow, kind) = (self.flow(), self.rule.kind);
        let list = |entries: Vec<String>| {
            format!(
                "[{}{}]",
                entries[..entries.len().min(4)].join(" "),
                if entries.len() > 4 { " …" } else { "" }
            )
        };
        let main = match (kind, &flow.factors) {
            (_, Some(factors)) => {
                list(factors.entries().take(5).map(|it| it.to_string()).collect())
            }
            _ if !flow.times.is_empty() => {
                list(flow.times.iter().take(5).map(|&time| show(time)).collect())
            }
            (Kind::Op { time, .. } | Kind::Delay { time }, _) => show(time),
            (Kind::Mul { q } | Kind::Div { q }, _) => q.to_string(),
            (Kind::Get { lane, of: 2 }, _) => if lane == 0 { "even" } else { "odd" }.to_owned(),
            (Kind::Get { lane, of }, _) => format!("{lane} of {of}"),
            (Kind::And | Kind::Put, _) => String::new(),
        };
        let more = [
            self.chance()
                .time
                .as_ref()
                .map(|it| it.name().chars().take(3).collect()),
            (kind.machines() > 1).then(|| format!("x{}", kind.machines())),
            (kind.first() > kind.time()).then(|| format!("first {}", show(kind.first()))),
            flow.pause
                .map(|pause| format!("+{} per {}", show(pause.time), pause.every)),
            flow.cap.as_ref().map(|cap| format!("wip {}", cap.limit)),
            self.chance().failures.as_ref().map(|_| "fails".to_owned()),
        ];
        let words = [kind.node_type().name().to_owned(), main]
            .into_iter()
            .chain(more.into_iter().flatten());
        words
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }
}
