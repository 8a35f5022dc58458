//! Times that vary, and breakdowns. Only the simulation draws from them.

use super::written::Written;
use crate::time::{Exact, Overflow, Time};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Chance {
    pub time: Option<Distribution>,
    pub failures: Option<Failures>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failures {
    /// The mean working time of one machine between two failures.
    pub mtbf: Time,
    pub repair: Distribution,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Uniform,
    Triangular,
    Samples,
}

impl Family {
    pub const ALL: [Self; 7] = [
        Self::Exponential,
        Self::Gamma,
        Self::Lognormal,
        Self::Normal,
        Self::Uniform,
        Self::Triangular,
        Self::Samples,
    ];
    pub const NAMES: [&str; 7] = [
        "exponential",
        "gamma",
        "lognormal",
        "normal",
        "uniform",
        "triangular",
        "samples",
    ];

    /// The keys of its parameters, in their order.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Exponential => &["mean"],
            Self::Gamma | Self::Lognormal | Self::Normal => &["mean", "sd"],
            Self::Uniform => &["min", "max"],
            Self::Triangular => &["min", "mode", "max"],
            Self::Samples => &["values"],
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Distribution {
    pub family: Family,
    /// In the order of the family's keys, or else the samples. There is at least one.
    pub parameters: Vec<Time>,
}

impl Distribution {
    pub fn name(&self) -> &'static str {
        Family::NAMES[self.family as usize]
    }

    pub fn mean(&self) -> Result<Time, Overflow> {
        if self.family.keys()[0] == "mean" {
            return Ok(self.parameters[0]);
        }
        self.parameters
            .iter()
            .try_fold(Time::ZERO, |sum, &it| sum.plus(it))?
            .over(self.parameters.len() as u32)
    }

    pub fn written(&self, time: impl Fn(Time) -> Written<'static>) -> Written<'static> {
        let mut values: Vec<Written> = self.parameters.iter().copied().map(time).collect();
        if self.family == Family::Samples {
            values = vec![Written::List(values)];
        }
        let parameters = self.family.keys().iter().map(|&key| key.into()).zip(values);
        Written::Map(
            [("dist".into(), Written::scalar(self.name()))]
                .into_iter()
                .chain(parameters)
                .collect(),
        )
    }

    pub fn scaled(&self, factor: Exact) -> Result<Self, Overflow> {
        let parameters = self
            .parameters
            .iter()
            .map(|it| it.times(factor))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            parameters,
            ..*self
        })
    }
}
