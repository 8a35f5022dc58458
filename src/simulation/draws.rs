//! The random numbers of a run.
//!
//! Each time and each set of shares has a generator of its own, which is seeded by its node's name. So a change to one node
//! leaves the draws of all others alone, and two variants of a model can be compared on the same draws.

use rand::distr::Uniform;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Distribution as _, Exp1, Gamma, LogNormal, Normal, Triangular, Weibull};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus as Generator};
use statrs::function::gamma::{gamma, ln_gamma};

use crate::model::{Distribution, Family};
use crate::plant::{self, Chance};

/// Which random numbers a run uses. Runs with different streams are independent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stream {
    pub seed: u64,
    /// The number of the run.
    pub run: u64,
}

/// A distribution of times in ticks, ready to draw from.
#[derive(Debug, Clone)]
pub enum Law {
    Fixed(f64),
    /// The cycles take these times in turn.
    Listed(Vec<f64>),
    /// A list whose entries vary: each cycle takes a draw from `law`, times the next of the `factors`.
    Scaled {
        law: Box<Law>,
        factors: Vec<f64>,
    },
    Exponential {
        mean: f64,
    },
    Gamma(Gamma<f64>),
    Lognormal(LogNormal<f64>),
    Normal(Normal<f64>),
    Uniform(Uniform<f64>),
    Triangular(Triangular<f64>),
    Weibull(Weibull<f64>),
    Samples {
        values: Vec<f64>,
        index: Uniform<usize>,
    },
}

impl Law {
    /// A stream that picks among shares draws no times.
    fn of_stream(stream: &plant::Stream, ticks_per_unit: f64) -> Self {
        let Some(distribution) = &stream.distribution else {
            return Self::Fixed(0.0);
        };
        let law = Self::of(distribution, ticks_per_unit);
        if stream.means_in_turn.is_empty() {
            return law;
        }
        let mean = distribution.parameters[0].to_f64();
        Self::Scaled {
            law: Box::new(law),
            factors: stream
                .means_in_turn
                .iter()
                .map(|time| time.to_f64() / mean)
                .collect(),
        }
    }

    fn of(distribution: &Distribution, ticks_per_unit: f64) -> Self {
        let parameters: Vec<f64> = distribution
            .parameters
            .iter()
            .map(|time| time.to_f64() * ticks_per_unit)
            .collect();
        // A distribution with no spread always gives its first parameter: its mean, or its least value.
        Self::with_spread(distribution.family, &parameters).unwrap_or(Self::Fixed(parameters[0]))
    }

    /// `None` where the parameters leave no spread.
    fn with_spread(family: Family, parameters: &[f64]) -> Option<Self> {
        match (family, parameters) {
            (Family::Exponential, &[mean]) => Some(Self::Exponential { mean }),
            (Family::Gamma, &[mean, sd]) if sd > 0.0 => {
                let shape = (mean / sd) * (mean / sd);
                let scale = sd * sd / mean;
                Gamma::new(shape, scale).ok().map(Self::Gamma)
            }
            (Family::Lognormal, &[mean, sd]) if sd > 0.0 => {
                LogNormal::from_mean_cv(mean, sd / mean)
                    .ok()
                    .map(Self::Lognormal)
            }
            (Family::Normal, &[mean, sd]) if sd > 0.0 => {
                Normal::new(mean, sd).ok().map(Self::Normal)
            }
            (Family::Uniform, &[min, max]) => Uniform::new(min, max).ok().map(Self::Uniform),
            (Family::Triangular, &[min, mode, max]) => {
                Triangular::new(min, max, mode).ok().map(Self::Triangular)
            }
            (Family::Weibull, &[mean, sd]) if sd > 0.0 => {
                let shape = weibull_shape(sd / mean);
                Weibull::new(mean / gamma(1.0 + 1.0 / shape), shape)
                    .ok()
                    .map(Self::Weibull)
            }
            (Family::Samples, values) => Some(Self::Samples {
                index: Uniform::new(0, values.len()).ok()?,
                values: values.to_vec(),
            }),
            _ => None,
        }
    }

    #[inline(always)]
    fn draw(&self, cycle: u64, generator: &mut Generator) -> f64 {
        match self {
            Self::Fixed(time) => *time,
            Self::Listed(times) => in_turn(times, cycle),
            Self::Scaled { law, factors } => law.draw_scaled(in_turn(factors, cycle), generator),
            Self::Exponential { mean } => exponential(*mean, generator),
            Self::Gamma(gamma) => gamma.sample(generator),
            Self::Lognormal(lognormal) => lognormal.sample(generator),
            // A time cannot be negative, so such a draw is drawn again.
            Self::Normal(normal) => normal
                .sample_iter(generator)
                .find(|&time| time >= 0.0)
                .unwrap_or(0.0),
            Self::Uniform(uniform) => uniform.sample(generator),
            Self::Triangular(triangular) => triangular.sample(generator),
            Self::Weibull(weibull) => weibull.sample(generator),
            Self::Samples { values, index } => values[index.sample(generator)],
        }
    }

    /// This is apart from `draw` because a function that calls itself cannot be inlined.
    #[inline(never)]
    fn draw_scaled(&self, factor: f64, generator: &mut Generator) -> f64 {
        factor * self.draw(0, generator)
    }
}

/// The shape of the Weibull distribution that has this ratio of sd to mean. The ratio falls as the shape rises, so the
/// shape can be found by halving.
fn weibull_shape(cv: f64) -> f64 {
    let wanted = (cv * cv).ln_1p();
    let mut low: f64 = 0.02;
    let mut high: f64 = 1e6;
    for _ in 0..64 {
        let shape = (low * high).sqrt();
        if ln_gamma(1.0 + 2.0 / shape) - 2.0 * ln_gamma(1.0 + 1.0 / shape) > wanted {
            low = shape;
        } else {
            high = shape;
        }
    }
    low
}

fn in_turn(entries: &[f64], cycle: u64) -> f64 {
    entries[(cycle % entries.len() as u64) as usize]
}

#[inline(always)]
fn exponential(mean: f64, generator: &mut Generator) -> f64 {
    let draw: f64 = Exp1.sample(generator);
    mean * draw
}

/// A law, and the key that seeds its generator.
#[derive(Debug, Clone)]
pub struct Variate {
    pub law: Law,
    pub key: u64,
}

impl Variate {
    pub fn of_stream(stream: &plant::Stream, ticks_per_unit: f64) -> Self {
        Self {
            law: Law::of_stream(stream, ticks_per_unit),
            key: stream.key,
        }
    }

    pub fn draws(&self, stream: Stream) -> Draws<'_> {
        let key = mix(mix(stream.seed, stream.run), self.key);
        Draws {
            law: &self.law,
            generator: Generator::seed_from_u64(mix(key, 1)),
            drawn: 0,
        }
    }
}

/// Combines two numbers into a seed, so that nearby inputs give unrelated seeds.
fn mix(scrambled: u64, added: u64) -> u64 {
    SplitMix64::seed_from_u64(scrambled).next_u64() ^ added
}

/// The values of one variate in one run, one after another.
pub struct Draws<'a> {
    law: &'a Law,
    generator: Generator,
    drawn: u64,
}

impl Draws<'_> {
    #[inline(always)]
    pub fn next_time(&mut self) -> f64 {
        let time = self.law.draw(self.drawn, &mut self.generator);
        self.drawn += 1;
        time
    }
}

/// The draws for all the streams of a layout.
pub struct RandomStreams<'a>(Vec<Draws<'a>>);

impl<'a> RandomStreams<'a> {
    pub fn new(variates: &'a [Variate], stream: Stream) -> Self {
        Self(
            variates
                .iter()
                .map(|variate| variate.draws(stream))
                .collect(),
        )
    }
}

impl Chance<f64> for RandomStreams<'_> {
    #[inline]
    fn draw(&mut self, stream: usize) -> f64 {
        self.0[stream].next_time()
    }

    fn pick(&mut self, stream: usize, weights: &[u64]) -> usize {
        // One draw for each pick, whatever the weights, keeps two variants of a model in step.
        let fraction: f64 = self.0[stream].generator.random();
        let total: u64 = weights.iter().sum();
        let mut rest = ((fraction * total as f64) as u64).min(total - 1);
        let is_picked = |&weight: &u64| match rest.checked_sub(weight) {
            Some(beyond) => {
                rest = beyond;
                false
            }
            None => true,
        };
        weights.iter().position(is_picked).unwrap_or(0)
    }
}
