//! What the log shows of each step: its times and machines, the room in front of it, whom it shares
//! with other steps, and the waiting that no queue explains.

use std::collections::{BTreeMap, BTreeSet};

use super::figures::mean;
use super::occupancy::{FullTime, Occupancy, Stretch};
use super::routes::Routes;
use crate::formats::event_log::Log;

/// A buffer is believed once it has been seen to release the step before it so many times.
const FEWEST_BLOCKINGS: usize = 5;
/// Unexplained waiting at a step becomes a delay if it is this share of the lead time.
const LEAST_DELAY_SHARE: f64 = 0.01;

#[derive(Default)]
pub struct Station {
    /// The length of each visit, in the order of the items.
    pub times: Vec<f64>,
    pub times_by_product: BTreeMap<usize, Vec<f64>>,
    pub work: Occupancy,
    pub machines: u32,
    /// The share of the log's length in which its machines worked.
    pub busy: f64,
    pub buffer: Option<Buffer>,
    /// A position in [`Stations::pools`].
    pub pool: Option<usize>,
    /// For each item that came from another step, how long it waited although a machine was free.
    /// It is empty where that is too little to matter.
    pub delays: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Buffer {
    pub places: usize,
    /// How often the step before it was seen to be blocked.
    pub blockings: usize,
}

/// People or machines that several steps share, and that are too few to serve all at once.
pub struct Pool {
    /// Their positions among the log's resources.
    pub members: BTreeSet<u32>,
    pub count: usize,
    full_time: FullTime,
}

pub struct Stations {
    /// One for each step of the log.
    pub all: Vec<Station>,
    pub pools: Vec<Pool>,
}

impl Stations {
    pub fn of(log: &Log, routes: &Routes, lead_time: f64) -> Self {
        let mut work = vec![Vec::new(); log.steps.len()];
        let mut stations = Self {
            all: log.steps.iter().map(|_| Station::default()).collect(),
            pools: Vec::new(),
        };
        for item in &log.items {
            for visit in &item.visits {
                let station = &mut stations.all[visit.step];
                let time = visit.end - visit.start;
                station.times.push(time);
                if let Some(product) = item.product {
                    station
                        .times_by_product
                        .entry(product)
                        .or_default()
                        .push(time);
                }
                work[visit.step].push(Stretch {
                    start: visit.start,
                    end: visit.end,
                });
            }
        }
        let first = log.items[0].first_start();
        let last = log
            .items
            .iter()
            .map(|it| it.last_end())
            .fold(first, f64::max);
        for (station, stretches) in stations.all.iter_mut().zip(&work) {
            station.work = Occupancy::of(stretches);
            station.machines = station.work.peak() as u32;
            let capacity = f64::from(station.machines) * (last - first);
            station.busy = station.times.iter().sum::<f64>() / capacity;
        }
        stations.find_pools(log, routes, &work);
        stations.find_buffers(log, routes);
        stations.find_delays(log, routes, lead_time);
        stations
    }

    /// The mean of all the unexplained waiting of one item.
    pub fn delay_of_an_item(&self, log: &Log) -> f64 {
        let delays = self.all.iter().flat_map(|station| &station.delays);
        delays.sum::<f64>() / log.items.len() as f64
    }

    /// Steps that have a resource in common, directly or through other steps, share one pool.
    fn find_pools(&mut self, log: &Log, routes: &Routes, work: &[Vec<Stretch>]) {
        let mut resources_at = vec![BTreeSet::new(); log.steps.len()];
        for visit in log.items.iter().flat_map(|item| &item.visits) {
            resources_at[visit.step].extend(visit.resource);
        }
        let mut left: Vec<usize> = routes.order.clone();
        while !left.is_empty() {
            let mut steps = vec![left.remove(0)];
            let mut members = resources_at[steps[0]].clone();
            while let Some(joining) = left
                .iter()
                .position(|&it| !resources_at[it].is_disjoint(&members))
            {
                let step = left.remove(joining);
                members.extend(&resources_at[step]);
                steps.push(step);
            }
            let stretches: Vec<Stretch> = steps.iter().flat_map(|&it| &work[it]).copied().collect();
            let occupancy = Occupancy::of(&stretches);
            let count = occupancy.peak();
            let machines: u32 = steps.iter().map(|&step| self.all[step].machines).sum();
            if steps.len() > 1 && count < machines as usize {
                for step in steps {
                    self.all[step].pool = Some(self.pools.len());
                }
                self.pools.push(Pool {
                    members,
                    count,
                    full_time: occupancy.time_at_level(count),
                });
            }
        }
    }

    /// From its start at one step to its start at the next, an item is on a machine of the first or
    /// in the buffer. So the most items ever in that stretch are the machines plus the buffer.
    ///
    /// That is a limit, and not just the longest queue so far, if the first step is seen to start at
    /// the very moment when the next takes an item, and for no other reason.
    fn find_buffers(&mut self, log: &Log, routes: &Routes) {
        let mut between = vec![Vec::new(); log.steps.len()];
        let mut late_starts = vec![Vec::new(); log.steps.len()];
        for item in &log.items {
            let mut ready = f64::MIN;
            for pair in item.visits.windows(2) {
                between[pair[1].step].push(Stretch {
                    start: pair[0].start,
                    end: pair[1].start,
                });
                if pair[0].start > ready {
                    late_starts[pair[1].step].push(pair[0].start);
                }
                ready = pair[0].end;
            }
        }
        for &step in &routes.order {
            let Some(feeder) = routes.only_feeder_of(step) else {
                continue;
            };
            let occupancy = Occupancy::of(&between[step]);
            let before = &self.all[feeder];
            let mut levels_at_release = Vec::new();
            for &start in &late_starts[step] {
                if self.all[step].work.has_start_at(start) && !before.work.has_end_at(start) {
                    levels_at_release.push(occupancy.level_at(start));
                }
            }
            levels_at_release.sort_unstable();
            let Some(&limit) = levels_at_release.get(levels_at_release.len() / 2) else {
                continue;
            };
            let blockings = levels_at_release.iter().filter(|&&it| it == limit).count();
            let places = limit.saturating_sub(before.machines as usize);
            if blockings >= FEWEST_BLOCKINGS && limit >= occupancy.peak() {
                self.all[step].buffer = Some(Buffer { places, blockings });
            }
        }
    }

    fn find_delays(&mut self, log: &Log, routes: &Routes, lead_time: f64) {
        let full_times: Vec<FullTime> = self
            .all
            .iter()
            .map(|station| station.work.time_at_level(station.machines as usize))
            .collect();
        for item in log.items.iter().filter(|item| !item.has_gap) {
            let mut ready = item.visits[0].end;
            for visit in &item.visits[1..] {
                let wait = Stretch {
                    start: ready.min(visit.start),
                    end: visit.start,
                };
                let station = &mut self.all[visit.step];
                let mut explained = full_times[visit.step].within(wait);
                if let Some(pool) = station.pool {
                    explained = explained.max(self.pools[pool].full_time.within(wait));
                }
                station
                    .delays
                    .push((wait.end - wait.start - explained).max(0.0));
                ready = ready.max(visit.end);
            }
        }

        // A blocked machine looks free in the log, and the buffers explain the waiting around it.
        let mut is_explained = vec![true; self.all.len()];
        for &step in &routes.order {
            is_explained[step] = self.all[step].buffer.is_some();
        }
        for step in (0..self.all.len()).filter(|&step| self.all[step].buffer.is_some()) {
            if let Some(feeder) = routes.only_feeder_of(step) {
                is_explained[feeder] = true;
            }
        }
        for (station, is_explained) in self.all.iter_mut().zip(is_explained) {
            let visits_of_an_item = station.delays.len() as f64 / log.items.len() as f64;
            let delay_of_an_item = visits_of_an_item * mean(station.delays.iter().copied());
            if is_explained || delay_of_an_item <= LEAST_DELAY_SHARE * lead_time {
                station.delays.clear();
            }
        }
    }
}
