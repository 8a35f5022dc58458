//! What one node did in a run that was played once and kept.

use std::ops::Range;

use super::trace::{Activity, ENDLESS, Job, MOST_JOBS, Occupancy, share_passed};
use crate::model::Moment;
use crate::time::{Cycle, Scale, Ticks, Time};

/// How many of the latest jobs are searched for those that are under way.
const MOST_SEARCHED: usize = 50 * MOST_JOBS;

#[derive(Default)]
pub struct Recording {
    /// The times of its cycles, each list in rising order.
    pub starts: Vec<Ticks>,
    pub finishes: Vec<Ticks>,
    pub leaves: Vec<Ticks>,
    /// The most cycles that were kept. If a list is that long, the node may have gone on past its end.
    pub most_cycles: usize,
    /// In the order of their starts. Items overtake, so that need not be the order of their ends.
    pub jobs: Vec<RecordedJob>,
}

/// One item's stay on one machine or belt.
pub struct RecordedJob {
    pub machine: Option<u32>,
    pub start: Ticks,
    /// When the work is done.
    pub end: Ticks,
    pub leave: Ticks,
    /// The stretches between start and end that were not plain work. Where two overlap, the first counts.
    pub stops: Vec<Stop>,
}

pub struct Stop {
    pub activity: Activity,
    pub ticks: Range<Ticks>,
}

impl RecordedJob {
    fn activity_at(&self, now: Ticks) -> Activity {
        if now >= self.end {
            return Activity::Blocked;
        }
        let stop = self.stops.iter().find(|stop| stop.ticks.contains(&now));
        stop.map_or(Activity::Working, |stop| stop.activity)
    }
}

impl Recording {
    pub fn times(&self, moment: Moment) -> &[Ticks] {
        match moment {
            Moment::Start => &self.starts,
            Moment::Finish => &self.finishes,
            Moment::Leave => &self.leaves,
        }
    }

    pub fn tick_of(&self, moment: Moment, cycle: Cycle) -> Option<Ticks> {
        let index = usize::try_from(cycle).ok()?;
        self.times(moment).get(index).copied()
    }

    pub fn count_by_tick(&self, moment: Moment, tick: Ticks) -> Option<Cycle> {
        let times = self.times(moment);
        let count = times.partition_point(|&time| time <= tick);
        if count < self.most_cycles {
            Some(count as Cycle)
        } else if times.last() == Some(&0) {
            Some(ENDLESS)
        } else {
            None
        }
    }

    pub fn occupancy(&self, scale: Scale, time: Time) -> Option<Occupancy> {
        let now = scale.ticks(time).ok()?;
        let started = self.count_by_tick(Moment::Start, now)?;
        let held = started - self.count_by_tick(Moment::Leave, now)?;

        let begun = self.jobs.partition_point(|job| job.start <= now);
        let latest_first = self.jobs[..begun].iter().enumerate().rev();
        let mut jobs: Vec<Job> = latest_first
            .take(MOST_SEARCHED)
            .filter(|(_, job)| now < job.leave)
            .take((held as usize).min(MOST_JOBS))
            .map(|(number, job)| Job {
                machine: job.machine,
                number: number as Cycle,
                activity: job.activity_at(now),
                progress: share_passed(scale, job.start, job.end, time),
                ends: scale.time(job.end),
            })
            .collect();
        jobs.reverse();

        let listed_as_blocked = jobs
            .iter()
            .filter(|job| job.activity == Activity::Blocked)
            .count();
        let unfinished = started - self.count_by_tick(Moment::Finish, now)?;
        let blocked = (held - unfinished).max(listed_as_blocked as Cycle);
        Some(Occupancy {
            jobs,
            working: held - blocked,
            blocked,
        })
    }
}
