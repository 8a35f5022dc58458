//! What one node does in the paper's model. The kinds that take no time are called trigger functions.
//!
//! `T` is the type of its times: fractions as written, or ticks.

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};
use crate::time::{Overflow, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rule<T = Time> {
    pub kind: Kind<T>,
    pub pace: Option<Pace<T>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind<T = Time> {
    /// An operation. `first` is the length of cycle 0, where that was given; it is never below `time`.
    Op {
        time: T,
        first: Option<T>,
        machines: u32,
    },
    /// A belt or a rack: each item takes `time`, however many are on it.
    Delay { time: T },
    /// Waits for an item from every input.
    And,
    /// Makes `q` items of each one.
    Mul { q: u32 },
    /// Makes one item of every `q`.
    Div { q: u32 },
    /// Takes the items whose number leaves `lane` when divided by `of`.
    Get { lane: u32, of: u32 },
    /// Takes an item from each input in turn.
    Put,
}

/// Cycle k finishes no earlier than `start + k * every`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pace<T = Time> {
    pub start: T,
    pub every: T,
}

/// What the key `type` says: a [`Kind`] without its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeType {
    Op,
    Delay,
    And,
    Mul,
    Div,
    Get,
    Put,
    /// Orders or parts from outside. Its [`Kind`] is that of an operation whose time is the gap between them.
    Arrivals,
}

impl NodeType {
    pub const ALL: [Self; 8] = [
        Self::Op,
        Self::Delay,
        Self::And,
        Self::Mul,
        Self::Div,
        Self::Get,
        Self::Put,
        Self::Arrivals,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Op => "op",
            Self::Delay => "delay",
            Self::And => "and",
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Get => "get",
            Self::Put => "put",
            Self::Arrivals => "arrivals",
        }
    }

    /// `linear` is the paper's word for an operation.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("linear") {
            return Ok(Self::Op);
        }
        let is_named = |node_type: &Self| node_type.name().eq_ignore_ascii_case(text);
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            let mut names = Self::ALL.map(Self::name).to_vec();
            names.insert(1, "linear");
            let otherwise = format!("the types are {}", names.join(", "));
            let remedy = suggestion(text, names, &otherwise);
            Error::new(format!("unknown type {}", quoted(text)), remedy)
        })
    }
}

impl<T: Copy + Default> Kind<T> {
    /// An operation with one machine and no set-up.
    pub fn op(time: T) -> Self {
        Self::Op {
            time,
            first: None,
            machines: 1,
        }
    }

    pub fn node_type(&self) -> NodeType {
        match self {
            Self::Op { .. } => NodeType::Op,
            Self::Delay { .. } => NodeType::Delay,
            Self::And => NodeType::And,
            Self::Mul { .. } => NodeType::Mul,
            Self::Div { .. } => NodeType::Div,
            Self::Get { .. } => NodeType::Get,
            Self::Put => NodeType::Put,
        }
    }

    /// Whether it is an operation or a delay, and not a trigger function.
    pub fn takes_time(&self) -> bool {
        matches!(self, Self::Op { .. } | Self::Delay { .. })
    }

    /// 1 for what is no operation.
    pub fn machines(&self) -> u32 {
        if let Self::Op { machines, .. } = self {
            *machines
        } else {
            1
        }
    }

    /// How long each cycle after the first takes. Trigger functions take no time.
    pub fn time(&self) -> T {
        match *self {
            Self::Op { time, .. } | Self::Delay { time } => time,
            _ => T::default(),
        }
    }

    /// How long cycle 0 takes.
    pub fn first(&self) -> T {
        match *self {
            Self::Op {
                first: Some(first), ..
            } => first,
            _ => self.time(),
        }
    }
}

impl<T> From<Kind<T>> for Rule<T> {
    fn from(kind: Kind<T>) -> Self {
        Self { kind, pace: None }
    }
}

impl Rule {
    /// The same rule with every time passed through `convert`.
    pub fn map<U>(
        &self,
        mut convert: impl FnMut(Time) -> Result<U, Overflow>,
    ) -> Result<Rule<U>, Overflow> {
        let kind = match self.kind {
            Kind::Op {
                time,
                first,
                machines,
            } => Kind::Op {
                time: convert(time)?,
                first: first.map(&mut convert).transpose()?,
                machines,
            },
            Kind::Delay { time } => Kind::Delay {
                time: convert(time)?,
            },
            Kind::And => Kind::And,
            Kind::Mul { q } => Kind::Mul { q },
            Kind::Div { q } => Kind::Div { q },
            Kind::Get { lane, of } => Kind::Get { lane, of },
            Kind::Put => Kind::Put,
        };
        let pace = match self.pace {
            Some(pace) => Some(Pace {
                start: convert(pace.start)?,
                every: convert(pace.every)?,
            }),
            None => None,
        };
        Ok(Rule { kind, pace })
    }
}
