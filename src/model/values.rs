//! A rule as keys and values: the one way in for files, `--set` and the dashboard's editor.

use std::fmt;
use std::ops::{Index, IndexMut};

use super::{Kind, NodeType, Pace, Rule};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::{listed, quoted, suggestion};
use crate::time::{DecimalMark, Exact, Quantity, parse_number};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Time,
    First,
    Machines,
    Q,
    Lane,
    Of,
    PaceStart,
    PaceEvery,
}

impl Key {
    pub const ALL: [Self; 8] =
        [Self::Time, Self::First, Self::Machines, Self::Q, Self::Lane, Self::Of, Self::PaceStart, Self::PaceEvery];

    pub fn name(self) -> &'static str {
        ["time", "first", "machines", "q", "lane", "of", "pace.start", "pace.every"][self as usize]
    }

    pub fn parse(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|key| key.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            let names = Self::ALL.map(Self::name);
            let otherwise = format!("the keys are {}", names.join(", "));
            Error::new(format!("unknown key {}", quoted(text)), suggestion(text, names, &otherwise))
        })
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::First | Self::PaceStart | Self::PaceEvery)
    }

    /// Reads this key's value as written.
    pub fn read(self, text: &str, mark: DecimalMark) -> Result<Quantity> {
        let bare = |value| Quantity { value, unit: None };
        let read = match self {
            _ if self.is_time() => Quantity::parse(text, mark),
            Self::Lane if text.trim().eq_ignore_ascii_case("even") => Ok(bare(Exact::ZERO)),
            Self::Lane if text.trim().eq_ignore_ascii_case("odd") => Ok(bare(Exact::ONE)),
            Self::Lane => parse_number(text, mark).map(bare).map_err(|_| {
                Error::new(format!("{} is not a lane", quoted(text)), "write `even`, `odd` or a number from 0")
            }),
            _ => parse_number(text, mark).map(bare),
        };
        read.map_err(|error| error.about(self))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.name())
    }
}

impl NodeType {
    /// The keys that a node of this type may have.
    pub fn keys(self) -> Vec<Key> {
        Key::ALL.into_iter().filter(|&key| self.takes(key)).collect()
    }

    fn takes(self, key: Key) -> bool {
        match key {
            Key::Time => matches!(self, Self::Op | Self::Delay),
            Key::First | Key::Machines => self == Self::Op,
            Key::Q => matches!(self, Self::Mul | Self::Div),
            Key::Lane | Key::Of => self == Self::Get,
            Key::PaceStart | Key::PaceEvery => true,
        }
    }
}

/// A value, or none, for each key.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Values([Option<Exact>; Key::ALL.len()]);

impl Index<Key> for Values {
    type Output = Option<Exact>;

    fn index(&self, key: Key) -> &Self::Output {
        &self.0[key as usize]
    }
}

impl IndexMut<Key> for Values {
    fn index_mut(&mut self, key: Key) -> &mut Self::Output {
        &mut self.0[key as usize]
    }
}

/// What is wrong, and with which key.
type Refusal = (Key, Error);

impl Values {
    /// Checks the values against each other and against the type.
    pub fn into_rule(self, node_type: NodeType) -> Result<Rule, Refusal> {
        for (key, value) in Key::ALL.into_iter().filter_map(|key| Some((key, self[key]?))) {
            if !node_type.takes(key) {
                let owners = [NodeType::Op, NodeType::Delay, NodeType::Mul, NodeType::Div, NodeType::Get];
                let owners: Vec<_> =
                    owners.into_iter().filter(|it| it.takes(key)).map(|it| quoted(it.name())).collect();
                let cause = format!("a node of type `{}` has no {key}", node_type.name());
                return Err((
                    key,
                    Error::new(cause, format!("remove it, or set `type`: it belongs to {}", listed(owners.iter()))),
                ));
            }
            if key.is_time() && value < Exact::ZERO {
                return Err((key, Error::new(format!("{key} is negative ({value})"), "use 0 or more")));
            }
        }
        let kind = match node_type {
            NodeType::Op => self.operation()?,
            NodeType::Delay => Kind::Delay { time: self.required(Key::Time)? },
            NodeType::And => Kind::And,
            NodeType::Mul => Kind::Mul { q: factor(Key::Q, self.required(Key::Q)?)? },
            NodeType::Div => Kind::Div { q: factor(Key::Q, self.required(Key::Q)?)? },
            NodeType::Get => self.lane()?,
            NodeType::Put => Kind::Put,
        };
        let pace = match (self[Key::PaceStart], self[Key::PaceEvery]) {
            (None, None) => None,
            (start, _) => Some(Pace { start: start.unwrap_or_default(), every: self.required(Key::PaceEvery)? }),
        };
        Ok(Rule { kind, pace })
    }

    fn operation(&self) -> Result<Kind, Refusal> {
        let (time, first) = (self.required(Key::Time)?, self[Key::First]);
        if let Some(first) = first.filter(|&first| first < time) {
            let remedy = format!("`first` is all of cycle 0, set-up included: make it {time} or more, or leave it out");
            return Err((Key::First, Error::new(format!("`first` ({first}) is below `time` ({time})"), remedy)));
        }
        Ok(Kind::Op { time, first, machines: factor(Key::Machines, self[Key::Machines].unwrap_or(Exact::ONE))? })
    }

    fn lane(&self) -> Result<Kind, Refusal> {
        let of = factor(Key::Of, self[Key::Of].unwrap_or(2.into()))?;
        let lane = self.required(Key::Lane)?;
        match lane.as_whole().and_then(|lane| u32::try_from(lane).ok()) {
            Some(lane) if lane < of => Ok(Kind::Get { lane, of }),
            _ => {
                let remedy = format!("lanes count from 0: use 0 to {}, or raise `of`", of - 1);
                Err((Key::Lane, Error::new(format!("there is no lane {lane} of {of}"), remedy)))
            }
        }
    }

    fn required(&self, key: Key) -> Result<Exact, Refusal> {
        let example = match key {
            Key::Lane => "lane: even",
            Key::Q => "q: 3",
            Key::PaceEvery => "pace: {every: 4}",
            _ => "time: 4",
        };
        self[key].ok_or_else(|| (key, Error::new(format!("{key} is missing"), format!("add it, as in `{example}`"))))
    }
}

fn factor(key: Key, value: Exact) -> Result<u32, Refusal> {
    let cause = match value.as_whole() {
        Some(whole) if whole > limits::FACTOR.into() => format!("{key} is {value}, over the limit of 1,000,000"),
        Some(whole) if whole >= 1 => return Ok(whole as u32),
        _ => format!("{key} is {value}"),
    };
    Err((key, Error::new(cause, "use a whole number from 1 to 1,000,000")))
}

impl Rule {
    /// Every value in force, defaults included, except a `first` that just follows `time`.
    pub fn values(&self) -> Values {
        let mut values = Values::default();
        match self.kind {
            Kind::Op { time, first, machines } => {
                values[Key::Time] = Some(time);
                values[Key::First] = first;
                values[Key::Machines] = Some(machines.into());
            }
            Kind::Delay { time } => values[Key::Time] = Some(time),
            Kind::Mul { q } | Kind::Div { q } => values[Key::Q] = Some(q.into()),
            Kind::Get { lane, of } => {
                values[Key::Lane] = Some(lane.into());
                values[Key::Of] = Some(of.into());
            }
            Kind::And | Kind::Put => {}
        }
        values[Key::PaceStart] = self.pace.map(|pace| pace.start);
        values[Key::PaceEvery] = self.pace.map(|pace| pace.every);
        values
    }
}
