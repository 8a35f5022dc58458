//! The random times of one node.
//!
//! Each node draws from generators of its own, which are seeded by its name. So a change to one node leaves
//! the draws of all others alone, and two variants of a line can be compared on the same luck.

use rand::distr::Uniform;
use rand::{Rng, SeedableRng};
use rand_distr::{Distribution as _, Exp1, Gamma, LogNormal, Normal, Triangular};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus as Generator};

use crate::model::{Distribution, Family};

/// Which random numbers a run uses. Runs with different streams are independent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stream {
    pub seed: u64,
    /// The number of the run.
    pub run: u64,
}

impl From<(u64, u64)> for Stream {
    fn from((seed, run): (u64, u64)) -> Self {
        Self { seed, run }
    }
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
    Samples {
        values: Vec<f64>,
        index: Uniform<usize>,
    },
}

impl Law {
    pub fn of(distribution: &Distribution, ticks_per_unit: f64) -> Self {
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
            Self::Samples { values, index } => values[index.sample(generator)],
        }
    }

    /// This is apart from `draw` because a function that calls itself cannot be inlined.
    #[inline(never)]
    fn draw_scaled(&self, factor: f64, generator: &mut Generator) -> f64 {
        factor * self.draw(0, generator)
    }
}

fn in_turn(entries: &[f64], cycle: u64) -> f64 {
    entries[(cycle % entries.len() as u64) as usize]
}

#[inline(always)]
fn exponential(mean: f64, generator: &mut Generator) -> f64 {
    let draw: f64 = Exp1.sample(generator);
    mean * draw
}

/// All that makes up the length of a node's cycles, in ticks.
#[derive(Debug, Clone)]
pub struct Clocks {
    pub time: Law,
    pub pause: Option<Pause>,
    /// How much longer than usual the first cycle takes, where `first` is given.
    pub set_up: Option<f64>,
    pub failures: Option<Failures>,
    /// A hash of the node's name, which seeds its generators.
    pub key: u64,
}

/// The last of each `every` cycles takes `time` longer.
#[derive(Debug, Clone, Copy)]
pub struct Pause {
    pub every: u64,
    pub time: f64,
}

#[derive(Debug, Clone)]
pub struct Failures {
    /// The mean working time between two failures.
    pub mtbf: f64,
    pub repair: Law,
}

/// The FNV-1a hash of a name. Unlike the standard library's hash, it is the same in every build.
pub fn key_of(name: &str) -> u64 {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in name.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    hash
}

/// Combines two numbers into a seed, so that nearby inputs give unrelated seeds.
fn mix(scrambled: u64, added: u64) -> u64 {
    SplitMix64::seed_from_u64(scrambled).next_u64() ^ added
}

/// How long one cycle holds its machine.
#[derive(Debug, Clone, Copy, Default)]
pub struct CycleLength {
    pub work: f64,
    /// The repairs during that work.
    pub down: f64,
}

/// The lengths of one node's cycles in one run, one after another.
pub struct Draws<'a> {
    clocks: &'a Clocks,
    next_cycle: u64,
    for_times: Generator,
    /// Failures have their own generator, so that adding them leaves the node's working times the same.
    for_failures: Generator,
    /// Failures have no memory, so all machines of the node can share this countdown.
    work_until_failure: f64,
}

impl<'a> Draws<'a> {
    pub fn new(clocks: &'a Clocks, stream: impl Into<Stream>) -> Self {
        let stream = stream.into();
        let key = mix(mix(stream.seed, stream.run), clocks.key);
        let for_times = Generator::seed_from_u64(mix(key, 1));
        let mut for_failures = Generator::seed_from_u64(mix(mix(key, 2), 3));
        let work_until_failure = match &clocks.failures {
            Some(failures) => exponential(failures.mtbf, &mut for_failures),
            None => f64::INFINITY,
        };
        Self {
            clocks,
            next_cycle: 0,
            for_times,
            for_failures,
            work_until_failure,
        }
    }

    /// Draws the next cycle. `on_repair` is told when each repair begins and ends, counted from the cycle's start.
    #[inline(always)]
    pub fn next_length(&mut self, mut on_repair: impl FnMut(f64, f64)) -> CycleLength {
        let clocks = self.clocks;
        let cycle = self.next_cycle;
        self.next_cycle += 1;

        let extra = match (clocks.set_up, clocks.pause) {
            (Some(set_up), _) if cycle == 0 => set_up,
            (_, Some(pause)) if (cycle + 1).is_multiple_of(pause.every) => pause.time,
            _ => 0.0,
        };
        let work = clocks.time.draw(cycle, &mut self.for_times) + extra;

        let mut down = 0.0;
        if let Some(failures) = &clocks.failures {
            while self.work_until_failure < work {
                let fails_at = self.work_until_failure + down;
                let repair = failures.repair.draw(0, &mut self.for_failures);
                on_repair(fails_at, fails_at + repair);
                down += repair;
                self.work_until_failure += exponential(failures.mtbf, &mut self.for_failures);
            }
            self.work_until_failure -= work;
        }
        CycleLength { work, down }
    }

    /// As [`Self::next_length`], in the form that `events` takes: the work, and then the repairs.
    #[inline(always)]
    pub fn next(&mut self, on_repair: impl FnMut(f64, f64)) -> (f64, f64) {
        let length = self.next_length(on_repair);
        (length.work, length.down)
    }

    /// Draws one cycle into each of `lengths`, and returns their sum.
    #[inline(never)] // Apart from its caller, the loop has more registers.
    pub fn fill<'l>(&mut self, lengths: impl Iterator<Item = &'l mut f64>) -> CycleLength {
        let mut total = CycleLength::default();
        for length in lengths {
            let drawn = self.next_length(|_, _| ());
            *length = drawn.work + drawn.down;
            total.work += drawn.work;
            total.down += drawn.down;
        }
        total
    }
}
