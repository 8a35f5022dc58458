//! What lets a new item into the plant.
//!
//! The log shows it by the moments at which items enter. If each enters just when the first step has
//! a free machine, there is always material. If each enters just when another leaves, their number
//! is capped. Otherwise they arrive by themselves.

use super::occupancy::{Occupancy, Stretch};
use super::routes::{Routes, Target};
use super::stations::Stations;
use crate::formats::event_log::Log;

/// This share of the entries must have one cause, for that cause to be believed.
const NEARLY_ALL: f64 = 0.9;
/// A cap is believed if it is what held this share of the entries back.
const OFTEN: f64 = 0.05;

pub enum Source {
    /// This step starts an item whenever it can, but only while fewer than `wip` are in the plant.
    FirstStep { step: usize, wip: Option<usize> },
    /// The times from each arrival to the next.
    Arrivals { gaps: Vec<f64> },
}

impl Source {
    pub fn of(log: &Log, routes: &Routes, stations: &Stations) -> Self {
        routes
            .only_entry()
            .and_then(|step| Self::first_step(step, log, routes, stations))
            .unwrap_or_else(|| Self::arrivals(log, routes))
    }

    fn arrivals(log: &Log, routes: &Routes) -> Self {
        let mut entries = Vec::new();
        for (item, &has_entry) in log.items.iter().zip(&routes.has_entry) {
            if has_entry {
                entries.push(item.first_start());
            }
        }
        Self::Arrivals {
            gaps: entries.windows(2).map(|pair| pair[1] - pair[0]).collect(),
        }
    }

    fn first_step(step: usize, log: &Log, routes: &Routes, stations: &Stations) -> Option<Self> {
        let station = &stations.all[step];
        // A step that takes no time is a scan at the door, and is always free.
        if station.busy == 0.0 {
            return None;
        }
        let buffered_next = routes.ways[step].keys().find_map(|target| match target {
            Target::Step(next) if stations.all[*next].buffer.is_some() => {
                Some(&stations.all[*next])
            }
            _ => None,
        });
        let stays: Vec<Stretch> = log
            .items
            .iter()
            .map(|item| Stretch {
                start: item.first_start(),
                end: item.last_end(),
            })
            .collect();
        let in_plant = Occupancy::of(&stays);
        let most_in_plant = in_plant.peak();

        let mut by_free_machine = 0.0;
        let mut by_cap = 0.0;
        for &start in station.work.starts() {
            let is_unblocked = buffered_next.is_some_and(|next| next.work.has_start_at(start));
            if station.work.has_end_at(start) || is_unblocked {
                by_free_machine += 1.0;
            } else if in_plant.has_end_at(start) && in_plant.level_at(start) >= most_in_plant {
                by_cap += 1.0;
            }
        }
        let entries = station.work.starts().len() as f64;
        if by_free_machine + by_cap < NEARLY_ALL * entries {
            return None;
        }
        let mut wip = None;
        if by_cap >= OFTEN * entries {
            wip = Some(most_in_plant);
        }
        Some(Self::FirstStep { step, wip })
    }
}
