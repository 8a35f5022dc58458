//! Times that vary, and breakdowns. Only a simulation draws from them.

use super::Written;
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};
use crate::time::{Exact, Overflow, Time};

/// What is random about one node.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Chance {
    pub time: Option<Distribution>,
    /// The length of a pause.
    pub pause: Option<Distribution>,
    pub failures: Option<Failures>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failures {
    /// The mean working time of one machine between two failures.
    pub mtbf: Time,
    /// The distribution of that time, where it is not exponential.
    pub wear: Option<Distribution>,
    pub repair: Distribution,
}

impl Failures {
    pub fn new(between: Distribution, repair: Distribution) -> Result<Self, Overflow> {
        let mtbf = between.mean()?;
        let wear = match between.family {
            Family::Exponential => None,
            _ => Some(between),
        };
        Ok(Self { mtbf, wear, repair })
    }

    /// The failures that leave a machine working for the share `uptime` of its time. At 100%, and where
    /// repairs take no time, there are none.
    pub fn for_uptime(uptime: Exact, repair: Distribution) -> Result<Option<Self>, Overflow> {
        let downtime = Exact::ONE.minus(uptime)?;
        let mttr = repair.mean()?;
        if downtime.is_zero() || mttr.is_zero() {
            return Ok(None);
        }
        let mtbf = mttr.times(uptime)?.over(downtime)?;
        Self::new(Distribution::exponential(mtbf), repair).map(Some)
    }

    /// The working time of one machine between two failures.
    pub fn between(&self) -> Distribution {
        let exponential = || Distribution::exponential(self.mtbf);
        self.wear.clone().unwrap_or_else(exponential)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
    Uniform,
    Triangular,
    Samples,
}

impl Family {
    pub const ALL: [Self; 8] = [
        Self::Exponential,
        Self::Gamma,
        Self::Lognormal,
        Self::Normal,
        Self::Weibull,
        Self::Uniform,
        Self::Triangular,
        Self::Samples,
    ];

    /// The keys of all families' parameters. Each family has its own in this order.
    pub const PARAMETERS: [&str; 6] = ["mean", "sd", "min", "mode", "max", "values"];

    pub fn name(self) -> &'static str {
        match self {
            Self::Exponential => "exponential",
            Self::Gamma => "gamma",
            Self::Lognormal => "lognormal",
            Self::Normal => "normal",
            Self::Weibull => "weibull",
            Self::Uniform => "uniform",
            Self::Triangular => "triangular",
            Self::Samples => "samples",
        }
    }

    /// The keys of its parameters, in their order.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Exponential => &["mean"],
            Self::Gamma | Self::Lognormal | Self::Normal | Self::Weibull => &["mean", "sd"],
            Self::Uniform => &["min", "max"],
            Self::Triangular => &["min", "mode", "max"],
            Self::Samples => &["values"],
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let is_named = |family: &Self| family.name().eq_ignore_ascii_case(text.trim());
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            let names = Self::ALL.map(Self::name);
            let otherwise = format!("the distributions are {}", names.join(", "));
            let remedy = suggestion(text, names, &otherwise);
            Error::new(format!("unknown `dist` {}", quoted(text)), remedy)
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Distribution {
    pub family: Family,
    /// In the order of the family's keys, or else the samples. There is at least one.
    pub parameters: Vec<Time>,
}

impl Distribution {
    pub fn exponential(mean: Time) -> Self {
        Self {
            family: Family::Exponential,
            parameters: vec![mean],
        }
    }

    /// Fails where the parameters contradict each other.
    pub fn checked(family: Family, parameters: Vec<Time>) -> Result<Self> {
        let keys = family.keys();
        if matches!(family, Family::Uniform | Family::Triangular)
            && let Some(low) = parameters.windows(2).position(|pair| pair[0] > pair[1])
        {
            let high = low + 1;
            let cause = format!(
                "`{}` ({}) is above `{}` ({})",
                keys[low], parameters[low], keys[high], parameters[high]
            );
            let remedy = format!("put them in order: {}", keys.join(", "));
            return Err(Error::new(cause, remedy));
        }
        let distribution = Self { family, parameters };
        let mean = distribution.mean()?;
        if mean.is_zero() && distribution.sd().is_some_and(|sd| !sd.is_zero()) {
            let cause = "`mean` is 0, so no time can vary about it";
            return Err(Error::new(cause, "raise `mean`, or make `sd` 0"));
        }
        Ok(distribution)
    }

    pub fn name(&self) -> &'static str {
        self.family.name()
    }

    pub fn mean(&self) -> Result<Time, Overflow> {
        match self.family {
            Family::Uniform | Family::Triangular | Family::Samples => mean_of(&self.parameters),
            _ => Ok(self.parameters[0]),
        }
    }

    /// The standard deviation, for the families that have it as a parameter.
    pub fn sd(&self) -> Option<Time> {
        let position = self.family.keys().iter().position(|&key| key == "sd")?;
        Some(self.parameters[position])
    }

    /// `written_time` says how each parameter is written.
    pub fn written(&self, written_time: impl Fn(Time) -> Written<'static>) -> Written<'static> {
        let mut values: Vec<Written> = self.parameters.iter().copied().map(written_time).collect();
        if self.family == Family::Samples {
            values = vec![Written::List(values)];
        }
        let mut entries = vec![("dist".into(), Written::scalar(self.name()))];
        let keys = self.family.keys().iter().map(|&key| key.into());
        entries.extend(keys.zip(values));
        Written::Map(entries)
    }

    pub fn scaled(&self, factor: Exact) -> Result<Self, Overflow> {
        let parameters = self.parameters.iter().map(|time| time.times(factor));
        Ok(Self {
            family: self.family,
            parameters: parameters.collect::<Result<_, _>>()?,
        })
    }
}

/// The mean of one or more times.
pub fn mean_of(times: &[Time]) -> Result<Time, Overflow> {
    let mut sum = Time::ZERO;
    for &time in times {
        sum = sum.plus(time)?;
    }
    sum.over(times.len() as u32)
}
