//! The jobs of one node, put together from the stretches in which the engine saw each do one thing.

use std::ops::Range;

use super::timeline::Horizon;
use crate::model::NodeId;
use crate::plant::{self, Clock, Duration, Layout, Stretch};
use crate::time::{Cycle, Scale, Ticks, Time};
use crate::tui::work::trace::{Activity, Job, MOST_JOBS, share_passed};

/// How many of the latest jobs are searched for those that are under way.
const MOST_SEARCHED: usize = 50 * MOST_JOBS;
/// The time of what had not happened when the recording ended.
const NOT_YET: Ticks = Ticks::MAX;

/// In the order of their starts. Items overtake, so that need not be the order of their ends.
pub struct Jobs(Vec<RecordedJob>);

/// The stay of an item, or of a batch, on one machine or belt.
struct RecordedJob {
    /// How many items the node had begun before.
    number: u64,
    machine: Option<u32>,
    start: Ticks,
    /// When the work is done.
    end: Ticks,
    leave: Ticks,
    /// When this job and all that started before it have left. A search back in time can stop there.
    all_have_left: Ticks,
    /// The stretches between start and end that were not plain work. Where two overlap, the first counts.
    interruptions: Vec<Interruption>,
}

struct Interruption {
    activity: Activity,
    ticks: Range<Ticks>,
}

impl Jobs {
    pub fn of<T: Clock>(
        node: NodeId,
        layout: &Layout<T>,
        stretches: &[Stretch<T>],
        to_ticks: &dyn Fn(T) -> Ticks,
        horizon: Horizon,
    ) -> Self {
        let mut jobs = Self(Vec::new());
        for stretch in stretches {
            // A person who walks away from a machine has no item, and holds no machine.
            if stretch.doing.activity != plant::Activity::Walk {
                jobs.add(stretch, to_ticks);
            }
        }
        jobs.end_unfinished(horizon);
        jobs.mark_set_up_and_pauses(node, layout, to_ticks);

        let mut all_have_left = 0;
        for job in &mut jobs.0 {
            all_have_left = job.leave.max(all_have_left);
            job.all_have_left = all_have_left;
        }
        jobs
    }

    /// The jobs that the node holds at a time within the recording, the oldest first.
    pub fn at(&self, scale: Scale, time: Time) -> Option<Vec<Job>> {
        let now = scale.ticks(time).ok()?;
        let started = self.0.partition_point(|job| job.start <= now);
        let latest_first = self.0[..started].iter().rev().take(MOST_SEARCHED);
        let mut jobs: Vec<Job> = latest_first
            .take_while(|job| now < job.all_have_left)
            .filter(|job| now < job.leave)
            .take(MOST_JOBS)
            .map(|job| job.seen_at(scale, now, time))
            .collect();
        jobs.reverse();
        Some(jobs)
    }

    /// Adds a stretch to its job. The stretches of one job must come in the order of time.
    fn add<T: Clock>(&mut self, stretch: &Stretch<T>, to_ticks: &dyn Fn(T) -> Ticks) {
        let from = to_ticks(stretch.from);
        let to = stretch.to.map_or(NOT_YET, to_ticks);
        let index = self.0.partition_point(|job| job.number < stretch.cycle);
        if self
            .0
            .get(index)
            .is_none_or(|it| it.number != stretch.cycle)
        {
            let job = RecordedJob {
                number: stretch.cycle,
                machine: stretch.machine,
                start: from,
                end: from,
                leave: from,
                all_have_left: NOT_YET,
                interruptions: Vec::new(),
            };
            self.0.insert(index, job);
        }

        let job = &mut self.0[index];
        job.leave = to;
        match stretch.doing.activity {
            plant::Activity::Blocked | plant::Activity::Walk => return,
            plant::Activity::Work => {}
            plant::Activity::Changeover => job.interrupt(Activity::Changeover, from..to),
            plant::Activity::Down => job.interrupt(Activity::Down, from..to),
            plant::Activity::Standing => job.interrupt(Activity::Standing, from..to),
        }
        job.end = to;
    }

    /// A job that the recording cut off ends one period after its like did. If nothing repeats, its end is not
    /// known, and it is drawn as if it ended with the recording.
    fn end_unfinished(&mut self, horizon: Horizon) {
        let period = horizon.period.unwrap_or(0);
        let before_last_period = self
            .0
            .partition_point(|job| job.start <= horizon.until - period);
        let per_period = self.0.len() - before_last_period;
        for index in 0..self.0.len() {
            if self.0[index].end != NOT_YET {
                continue;
            }
            self.0[index].end = if (1..=index).contains(&per_period) {
                self.0[index - per_period].end + period
            } else {
                horizon.until + 1
            };
        }
    }

    /// The engine counts a set-up and a pause as work. The first is drawn at the start of its job, and the second
    /// at the end. A pause of random length, or in a batch, is not told apart.
    fn mark_set_up_and_pauses<T: Clock>(
        &mut self,
        node: NodeId,
        layout: &Layout<T>,
        to_ticks: &dyn Fn(T) -> Ticks,
    ) {
        let Some(operation) = layout.nodes[node].operation() else {
            return;
        };
        if let Some(set_up) = operation.set_up
            && let Some(first) = self.0.first_mut()
            && first.number == 0
        {
            let ticks = first.start..first.start + to_ticks(set_up);
            first.interrupt(Activity::SettingUp, ticks);
        }
        if let Some(pause) = operation.pause
            && let Duration::Fixed(length) = pause.time
            && operation.most_batch == 1
        {
            for job in &mut self.0 {
                if (job.number + 1).is_multiple_of(pause.every) {
                    job.interrupt(Activity::Paused, job.end - to_ticks(length)..job.end);
                }
            }
        }
    }
}

impl RecordedJob {
    fn interrupt(&mut self, activity: Activity, ticks: Range<Ticks>) {
        self.interruptions.push(Interruption { activity, ticks });
    }

    /// `now` is `time` in whole ticks.
    fn seen_at(&self, scale: Scale, now: Ticks, time: Time) -> Job {
        let mut interruptions = self.interruptions.iter();
        let activity = match interruptions.find(|it| it.ticks.contains(&now)) {
            Some(interruption) => interruption.activity,
            None if now >= self.end => Activity::Blocked,
            None => Activity::Working,
        };

        // The bar of progress does not move while the job stands still, so that time is taken off both its ends.
        let mut start = self.start;
        let mut end = self.end;
        for Interruption { activity, ticks } in &self.interruptions {
            if *activity == Activity::Standing {
                let resumes = ticks.end.min(self.end);
                let split = now.max(ticks.start).min(resumes);
                start += split - ticks.start;
                end -= resumes - split;
            }
        }
        Job {
            machine: self.machine,
            number: Cycle::from(self.number),
            activity,
            progress: share_passed(scale, start, end, time),
            ends: scale.time(self.end),
        }
    }
}
