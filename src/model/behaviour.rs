//! All that one node does: its rule, what couples it to its neighbours, and what varies.
//!
//! A node's [`Flow`] holds our extensions to the paper's model of a line: buffers, stocks, a cap on work in
//! progress, and *patterns*, which are pauses and lists of times or factors.

use std::sync::{Arc, LazyLock};

use super::chance::{Chance, Failures, mean_of};
use super::keys::{Feature, Key, Value, Values};
use super::rule::{Kind, NodeType, Rule};
use super::staircase::Factors;
use crate::time::{Exact, Overflow, Time};

/// The keys of a line have typed fields, in `rule`, `flow` and `chance`. All other keys are in `values`.
///
/// Where `time` or `q` is a list, the rule holds its first entry. Where the time is random, or differs by
/// product, the rule holds its mean. With an `uptime`, all times of work and pauses are already divided by it,
/// so that no engine can forget to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub rule: Rule,
    // Most nodes have none of the following, and then take no memory for them.
    flow: Option<Arc<Flow>>,
    chance: Option<Arc<Chance>>,
    values: Option<Arc<Values>>,
}

/// Patterns, and the limits on what waits. The paper's model has none of these.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Flow {
    /// Empty unless `time` is a list.
    pub times: Vec<Time>,
    /// Where its time is random, this holds the mean.
    pub pause: Option<Pause>,
    /// `None` unless `q` is a list.
    pub factors: Option<Factors>,
    /// For each input. The list ends where all further inputs have no limit and no stock.
    pub places: Vec<Places>,
    /// For the one queue of the items that are sent here. In a model it is `None` if nothing is.
    pub sent: Option<Places>,
    pub cap: Option<Cap>,
}

/// The room in one queue.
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
            values: None,
        }
    }
}

impl From<Kind> for Behaviour {
    fn from(kind: Kind) -> Self {
        Rule::from(kind).into()
    }
}

/// `None` for a part that says nothing, so that equal behaviours compare as equal.
fn unless_empty<T: Default + PartialEq>(part: T) -> Option<Arc<T>> {
    if part == T::default() {
        None
    } else {
        Some(Arc::new(part))
    }
}

impl Behaviour {
    pub fn node_type(&self) -> NodeType {
        match self.values().get(Key::Type) {
            Some(Value::Type(node_type)) => *node_type,
            _ => self.rule.kind.node_type(),
        }
    }

    pub fn flow(&self) -> &Flow {
        static NONE: LazyLock<Flow> = LazyLock::new(Flow::default);
        self.flow.as_deref().unwrap_or(&NONE)
    }

    pub fn chance(&self) -> &Chance {
        static NONE: LazyLock<Chance> = LazyLock::new(Chance::default);
        self.chance.as_deref().unwrap_or(&NONE)
    }

    /// The keys that have no typed field.
    pub fn values(&self) -> &Values {
        self.values.as_deref().unwrap_or(Values::NONE)
    }

    /// Whether the node has a buffer, a stock, a cap or a pattern.
    pub fn has_flow(&self) -> bool {
        self.flow.is_some()
    }

    /// Whether it has a distribution or failures.
    pub fn is_random(&self) -> bool {
        self.chance.is_some() || self.values().features().are_random()
    }

    /// Whether it has a key that only a plant can have.
    pub fn makes_a_plant(&self) -> bool {
        let mut features = self.values().features();
        if !self.could_overtake() {
            features = features.without(Feature::Overtaking);
        }
        features.make_a_plant()
    }

    /// `overtake` has an effect only on cycles of unequal length that run side by side.
    pub(super) fn could_overtake(&self) -> bool {
        let is_unequal = !self.flow().times.is_empty() || self.flow().pause.is_some();
        let is_parallel = self.rule.kind.machines() > 1 || self.values().has(Key::At);
        is_unequal && is_parallel
    }

    pub fn places(&self, input: usize) -> Places {
        match &self.flow {
            Some(flow) => flow.places.get(input).copied().unwrap_or_default(),
            None => Places::default(),
        }
    }

    pub fn uptime(&self) -> Option<Exact> {
        self.values().get(Key::Uptime).and_then(Value::share)
    }

    /// The behaviour after `change` has edited its buffers, stocks, cap or patterns.
    pub fn with_flow(mut self, change: impl FnOnce(&mut Flow)) -> Self {
        let mut flow = self.flow().clone();
        change(&mut flow);
        while flow.places.last() == Some(&Places::default()) {
            flow.places.pop();
        }
        if flow.pause != self.flow().pause {
            self = self.with_random_pause_at(flow.pause);
        }
        self.flow = unless_empty(flow);
        self
    }

    /// Scales a random pause so that its mean is the time of `pause`. If that cannot be done, the pause is
    /// no longer random.
    fn with_random_pause_at(self, pause: Option<Pause>) -> Self {
        let mut chance = self.chance().clone();
        chance.pause = chance.pause.and_then(|distribution| {
            let factor = pause?.time.over(distribution.mean().ok()?).ok()?;
            distribution.scaled(factor).ok()
        });
        self.with_chance(chance)
    }

    pub fn with_places(self, input: usize, change: impl FnOnce(&mut Places)) -> Self {
        self.with_flow(|flow| {
            if flow.places.len() <= input {
                flow.places.resize(input + 1, Places::default());
            }
            change(&mut flow.places[input]);
        })
    }

    pub fn with_chance(mut self, chance: Chance) -> Self {
        self.chance = unless_empty(chance);
        self
    }

    /// Changes the keys that have no typed field. The caller must keep the model valid.
    pub fn with_values(mut self, change: impl FnOnce(&mut Values)) -> Self {
        let mut values = self.values().clone();
        change(&mut values);
        self.values = unless_empty(values);
        self
    }

    pub fn with_machines(mut self, count: u32) -> Self {
        if let Kind::Op { machines, .. } = &mut self.rule.kind {
            *machines = count;
        }
        self
    }

    /// Moves every time of an item so that the rule's becomes `time`. A list moves by the same amount. A
    /// distribution, and times by product, move by the same factor.
    pub fn with_time(mut self, time: Time) -> Result<Self, Overflow> {
        let old = self.rule.kind.time();
        match &mut self.rule.kind {
            Kind::Op {
                time: own, first, ..
            } => {
                *own = time;
                *first = first.map(|first| first.max(time));
            }
            Kind::Delay { time: own } => *own = time,
            _ => return Ok(self),
        }
        let mut listed = Vec::new();
        for entry in &self.flow().times {
            listed.push(entry.plus(time)?.minus(old)?.max(Time::ZERO));
        }
        let mut chance = self.chance().clone();
        let mut by_product = self.values().get(Key::Time).cloned();
        if old.is_zero() && !time.is_zero() {
            // No factor leads from 0 to the new time, so it becomes a fixed one.
            chance.time = None;
            by_product = None;
        } else if !old.is_zero() {
            let factor = time.over(old)?;
            chance.time = chance.time.map(|it| it.scaled(factor)).transpose()?;
            by_product = by_product.map(|it| it.scaled(factor)).transpose()?;
        }
        Ok(self
            .with_flow(|flow| flow.times = listed)
            .with_chance(chance)
            .with_values(|values| values.set(Key::Time, by_product)))
    }

    /// Multiplies every time of an item by `factor`, and its pause too if asked.
    pub fn scaled(self, factor: Exact, with_pause: bool) -> Result<Self, Overflow> {
        let listed = self.flow().times.iter().map(|time| time.times(factor));
        let listed = listed.collect::<Result<_, _>>()?;
        let mut pause = self.flow().pause;
        if with_pause && let Some(pause) = &mut pause {
            pause.time = pause.time.times(factor)?;
        }
        let time = self.rule.kind.time().times(factor)?;
        Ok(self.with_time(time)?.with_flow(|flow| {
            flow.times = listed;
            flow.pause = pause;
        }))
    }

    /// Multiplies its work and its pause by `factor`, as an `uptime` does. The set-up in `first` stays as
    /// long as it was.
    pub(super) fn stretched(self, factor: Exact) -> Result<Self, Overflow> {
        let set_up = self.set_up()?;
        let mut stretched = self.scaled(factor, true)?;
        if let Kind::Op {
            time,
            first: Some(first),
            ..
        } = &mut stretched.rule.kind
        {
            *first = time.plus(set_up)?;
        }
        Ok(stretched)
    }

    /// How much longer cycle 0 takes than its usual time.
    pub fn set_up(&self) -> Result<Time, Overflow> {
        self.rule.kind.first().minus(self.rule.kind.time())
    }

    /// With an `uptime` and an `mttr`, the times as they were written and the failures that give that uptime.
    /// Any other node stays as it is.
    pub fn with_uptime_as_failures(self) -> Result<Self, Overflow> {
        let repair = self.values().get(Key::Mttr).and_then(Value::failure_time);
        let Some((uptime, repair)) = self.uptime().zip(repair) else {
            return Ok(self);
        };
        let Some(failures) = Failures::for_uptime(uptime, repair)? else {
            return Ok(self);
        };
        let unslowed = self.stretched(uptime)?.with_values(|values| {
            values.take(Key::Uptime);
            values.take(Key::Mttr);
        });
        let chance = Chance {
            failures: Some(failures),
            ..unslowed.chance().clone()
        };
        Ok(unslowed.with_chance(chance))
    }

    /// With each random time fixed at its mean, and no failures.
    pub fn at_means(self) -> Self {
        self.with_chance(Chance::default())
            .with_values(|values| *values = values.at_means())
    }

    /// How long a cycle takes in the long run, pauses included.
    pub fn mean_time(&self) -> Result<Time, Overflow> {
        let Some(flow) = &self.flow else {
            return Ok(self.rule.kind.time());
        };
        let work = if flow.times.is_empty() {
            self.rule.kind.time()
        } else {
            mean_of(&flow.times)?
        };
        match flow.pause {
            Some(pause) => work.plus(pause.time.over(pause.every)?),
            None => Ok(work),
        }
    }
}
