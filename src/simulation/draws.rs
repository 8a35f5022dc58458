//! The random times of one node, from streams of its own.

use rand::SeedableRng;
use rand::distr::Uniform;
use rand_distr::{Distribution as _, Exp1, Gamma, LogNormal, Normal, Triangular};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

use crate::model::{Distribution, Family};

/// A distribution, ready to draw from.
#[derive(Debug, Clone)]
pub enum Law {
    Fixed(f64),
    /// Taken in turn.
    Listed(Vec<f64>),
    Exponential(f64),
    Gamma(Gamma<f64>),
    Lognormal(LogNormal<f64>),
    Normal(Normal<f64>),
    Uniform(Uniform<f64>),
    Triangular(Triangular<f64>),
    Samples(Vec<f64>, Uniform<usize>),
}

impl Law {
    /// `scale` turns a time into ticks.
    pub fn of(distribution: &Distribution, scale: f64) -> Self {
        let p: Vec<f64> = distribution
            .parameters
            .iter()
            .map(|time| time.to_f64() * scale)
            .collect();
        let varying = match distribution.family {
            Family::Exponential => Some(Self::Exponential(p[0])),
            Family::Gamma | Family::Lognormal | Family::Normal if p[1] == 0.0 => None,
            Family::Gamma => Gamma::new((p[0] / p[1]) * (p[0] / p[1]), p[1] * p[1] / p[0])
                .ok()
                .map(Self::Gamma),
            Family::Lognormal => LogNormal::from_mean_cv(p[0], p[1] / p[0])
                .ok()
                .map(Self::Lognormal),
            Family::Normal => Normal::new(p[0], p[1]).ok().map(Self::Normal),
            Family::Uniform => Uniform::new(p[0], p[1]).ok().map(Self::Uniform),
            Family::Triangular => Triangular::new(p[0], p[2], p[1]).ok().map(Self::Triangular),
            Family::Samples => Uniform::new(0, p.len())
                .ok()
                .map(|index| Self::Samples(p.clone(), index)),
        };
        // What is left has no spread.
        varying.unwrap_or(Self::Fixed(p[0]))
    }

    #[inline(always)]
    fn draw(&self, cycle: u64, generator: &mut Generator) -> f64 {
        match self {
            Self::Fixed(time) => *time,
            Self::Listed(times) => times[(cycle % times.len() as u64) as usize],
            Self::Exponential(mean) => mean * exponential(generator),
            Self::Gamma(gamma) => gamma.sample(generator),
            Self::Lognormal(lognormal) => lognormal.sample(generator),
            Self::Normal(normal) => normal
                .sample_iter(generator)
                .find(|&time| time >= 0.0)
                .unwrap_or(0.0),
            Self::Uniform(uniform) => uniform.sample(generator),
            Self::Triangular(triangular) => triangular.sample(generator),
            Self::Samples(times, index) => times[index.sample(generator)],
        }
    }
}

#[inline(always)]
fn exponential(generator: &mut Generator) -> f64 {
    Exp1.sample(generator)
}

/// All that makes up the length of a node's cycles.
#[derive(Debug, Clone)]
pub struct Clocks {
    pub time: Law,
    /// One cycle in so many takes so much longer.
    pub pause: Option<(u64, f64)>,
    /// `first` less the usual time, if that is given.
    pub set_up: Option<f64>,
    /// The mean working time between failures, and the repair.
    pub failures: Option<(f64, Law)>,
    /// It stands for the node's name, so that its draws stay the same whatever becomes of other nodes.
    pub key: u64,
}

pub struct Draws<'a> {
    clocks: &'a Clocks,
    cycle: u64,
    times: Generator,
    failures: Generator,
    /// The work until the next failure. Failures have no memory, so all machines can share it.
    uptime: f64,
}

impl<'a> Draws<'a> {
    /// Runs with different `streams` are independent.
    pub fn new(clocks: &'a Clocks, (seed, stream): (u64, u64)) -> Self {
        let mixed = |a: u64, b: u64| {
            rand::Rng::next_u64(&mut rand_xoshiro::SplitMix64::seed_from_u64(a)) ^ b
        };
        let key = mixed(mixed(seed, stream), clocks.key);
        let (times, mut failures) = (
            Generator::seed_from_u64(mixed(key, 1)),
            Generator::seed_from_u64(mixed(mixed(key, 2), 3)),
        );
        let uptime = clocks
            .failures
            .as_ref()
            .map_or(f64::INFINITY, |(mtbf, _)| mtbf * exponential(&mut failures));
        Self {
            clocks,
            cycle: 0,
            times,
            failures,
            uptime,
        }
    }

    /// The next cycle's work, and its repairs. `on_failure` is told when, from its start, each begins and ends.
    #[inline(always)]
    pub fn next(&mut self, mut on_failure: impl FnMut(f64, f64)) -> (f64, f64) {
        let (clocks, cycle) = (self.clocks, self.cycle);
        self.cycle += 1;
        let extra = match (clocks.set_up, clocks.pause) {
            (Some(set_up), _) if cycle == 0 => set_up,
            (_, Some((every, time))) if self.cycle.is_multiple_of(every) => time,
            _ => 0.0,
        };
        let (work, mut down) = (clocks.time.draw(cycle, &mut self.times) + extra, 0.0);
        if let Some((mtbf, repair)) = &clocks.failures {
            while self.uptime < work {
                let repair = repair.draw(0, &mut self.failures);
                on_failure(self.uptime + down, self.uptime + down + repair);
                down += repair;
                self.uptime += mtbf * exponential(&mut self.failures);
            }
            self.uptime -= work;
        }
        (work, down)
    }

    /// Gives each of `lengths` that of the next cycle, and returns the work and the repairs among them.
    #[inline(never)] // Apart from its caller, the loop has more registers.
    pub fn fill<'l>(&mut self, lengths: impl ExactSizeIterator<Item = &'l mut f64>) -> (f64, f64) {
        let (mut all_work, mut all_down) = (0.0, 0.0);
        if let Clocks {
            time: Law::Exponential(mean),
            pause: None,
            set_up: None,
            failures: None,
            ..
        } = *self.clocks
        {
            // The commonest case, with its generator in registers.
            let mut generator = self.times.clone();
            for length in lengths {
                *length = mean * exponential(&mut generator);
                all_work += *length;
            }
            self.times = generator;
            return (all_work, 0.0);
        }
        for length in lengths {
            let (work, down) = self.next(|_, _| ());
            (*length, all_work, all_down) = (work + down, all_work + work, all_down + down);
        }
        (all_work, all_down)
    }
}
