//! The loads that the next station can have: full ones, that waste no more than is allowed, and in which no
//! task could give way to a better one.

use super::tasks::{Tasks, has, members};

/// Sums of times are tracked one by one up to this takt.
const LONGEST_TRACKED: i64 = 1 << 16;

pub struct Loads<'a> {
    tasks: &'a Tasks,
    takt: i64,
    /// For each task, the last station that it can be in.
    deadlines: &'a [usize],
    station: usize,
    /// The tasks that could be in this station, and for each task the least time with which it could.
    candidates: Vec<usize>,
    chain: Vec<i64>,
    /// For each candidate, the sums that it and the later ones can make, as bits, and their total.
    sums: Vec<u64>,
    words: usize,
    totals: Vec<i64>,
    /// The tasks that are placed, here or before, and those that were ready and were passed over.
    placed: Vec<u64>,
    passed: Vec<u64>,
    load: Vec<usize>,
    /// What is left of the work that was allowed.
    pub steps: i64,
}

impl<'a> Loads<'a> {
    pub fn new(tasks: &'a Tasks, takt: i64, deadlines: &'a [usize]) -> Self {
        let (words, passed) = (
            if takt <= LONGEST_TRACKED {
                takt as usize / 64 + 1
            } else {
                0
            },
            vec![0; tasks.followers.words],
        );
        let (chain, load, placed) = (vec![0; tasks.count()], Vec::new(), passed.clone());
        Self {
            tasks,
            takt,
            deadlines,
            station: 0,
            candidates: Vec::new(),
            chain,
            sums: Vec::new(),
            words,
            totals: Vec::new(),
            placed,
            passed,
            load,
            steps: 0,
        }
    }

    /// Shows `visit` each load, with all that is then placed and its idle time, until the steps run out.
    /// `visit` returns the most idle time that is still of interest.
    pub fn each(
        &mut self,
        placed: &[u64],
        station: usize,
        mut most_idle: i64,
        visit: &mut impl FnMut(&[usize], &[u64], i64) -> i64,
    ) {
        let tasks = self.tasks;
        self.station = station;
        self.placed.copy_from_slice(placed);
        self.candidates.clear();
        for task in
            members(placed.iter().map(|word| !word)).take_while(|&task| task < tasks.count())
        {
            let open = tasks.before[task]
                .iter()
                .filter(|&&before| !has(placed, before));
            self.chain[task] =
                open.map(|&before| self.chain[before]).max().unwrap_or(0) + tasks.times[task];
            if self.chain[task] <= self.takt {
                self.candidates.push(task);
            } else if self.deadlines[task] <= station {
                return;
            }
        }
        self.add_up();
        self.extend(0, self.takt, i64::MAX, &mut most_idle, visit);
    }

    fn add_up(&mut self) {
        let (count, words) = (self.candidates.len(), self.words);
        self.totals.resize(count + 1, 0);
        self.totals[count] = 0;
        self.sums
            .resize(self.sums.len().max((count + 1) * words), 0);
        self.sums[count * words..(count + 1) * words]
            .iter_mut()
            .enumerate()
            .for_each(|(word, bits)| *bits = u64::from(word == 0));
        for (at, &task) in self.candidates.iter().enumerate().rev() {
            let time = self.tasks.times[task];
            self.totals[at] = self.totals[at + 1] + time;
            if words > 0 {
                let (own, later) = self.sums[at * words..(at + 2) * words].split_at_mut(words);
                let (whole, part) = (time as usize / 64, time as u32 % 64);
                own[..=whole].copy_from_slice(&later[..=whole]);
                own[whole] |= later[0] << part;
                for ((own, &same), pair) in own[whole + 1..]
                    .iter_mut()
                    .zip(&later[whole + 1..])
                    .zip(later.windows(2))
                {
                    *own = same | pair[1] << part | pair[0] >> 1 >> (63 - part);
                }
            }
        }
    }

    /// Whether the candidates from `at` on can add up to something from `least` to `most`.
    #[inline(always)]
    fn can_fill(&self, at: usize, least: i64, most: i64) -> bool {
        if least <= 0 || self.totals[at] < least || self.words == 0 {
            return self.totals[at] >= least;
        }
        let (sums, least, most) = (&self.sums[at * self.words..], least as usize, most as usize);
        let first = sums[least / 64] >> (least % 64);
        if first != 0 {
            return least + first.trailing_zeros() as usize <= most;
        }
        (least / 64 + 1..=most / 64)
            .find(|&word| sums[word] != 0)
            .is_some_and(|word| 64 * word + sums[word].trailing_zeros() as usize <= most)
    }

    /// The load must end with less idle time than `below`, or a task that was passed over would improve it.
    fn extend(
        &mut self,
        from: usize,
        room: i64,
        mut below: i64,
        most_idle: &mut i64,
        visit: &mut impl FnMut(&[usize], &[u64], i64) -> i64,
    ) {
        let (tasks, mut at) = (self.tasks, from);
        self.steps -= 1;
        let is_open = loop {
            let Some(&task) = self.candidates.get(at) else {
                break true;
            };
            let (time, is_due) = (tasks.times[task], self.deadlines[task] <= self.station);
            if time <= room
                && tasks.before[task]
                    .iter()
                    .all(|&before| has(&self.placed, before))
            {
                let allowed = (*most_idle).min(below - 1);
                if allowed < 0 || self.steps < 0 || !self.can_fill(at, room - allowed, room) {
                    break false;
                }
                let betters = members(
                    tasks
                        .betters
                        .get(task)
                        .iter()
                        .zip(&self.passed)
                        .map(|(a, b)| a & b),
                );
                let if_taken =
                    betters.fold(below, |below, better| below.min(tasks.times[better] - time));
                let allowed = allowed.min(if_taken - 1);
                if allowed >= 0 && self.can_fill(at + 1, room - time - allowed, room - time) {
                    self.placed[task / 64] ^= 1 << (task % 64);
                    self.load.push(task);
                    self.extend(at + 1, room - time, if_taken, most_idle, visit);
                    self.load.pop();
                    self.placed[task / 64] ^= 1 << (task % 64);
                }
                below = below.min(time);
                self.passed[task / 64] |= 1 << (task % 64);
            } else if time > room
                && time - room < self.takt - room
                && tasks.before[task]
                    .iter()
                    .all(|&before| has(&self.placed, before))
            {
                // It may still fit in the place of a later one.
                self.passed[task / 64] |= 1 << (task % 64);
            }
            at += 1;
            if is_due {
                break false;
            }
        };
        if is_open && room < below && room <= *most_idle {
            *most_idle = visit(&self.load, &self.placed, room);
        }
        self.candidates[from..at]
            .iter()
            .for_each(|&task| self.passed[task / 64] &= !(1 << (task % 64)));
    }
}
