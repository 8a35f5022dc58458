//! The partial lines of a beam search that use the same number of workers.

use hashbrown::HashTable;

use super::sets::Sets;

/// The first stations of a line. Its set of placed tasks is kept beside it, in its level.
#[derive(Clone, Copy, Default)]
pub struct Partial {
    pub origin: Origin,
    /// The idle time of all its stations.
    pub idle: i64,
    /// The sum of its tasks' difficulties. A task's difficulty grows as the square of its time, since long tasks
    /// are the hardest to fit in late.
    pub difficulty: i64,
    /// The price of its idle time, less its difficulty. Lower is more promising.
    pub score: i64,
    /// A hash of its set of tasks.
    pub hash: u64,
}

/// Where a partial line came from: a shorter partial line, its parent, with one station added.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The workers of the added station. The parent is in the level with so many fewer workers.
    pub workers: u32,
    /// The parent's position in its level.
    pub parent: u32,
}

/// Collects partial lines with distinct sets of tasks, and keeps the best `width` of them.
pub struct Level {
    pub partials: Vec<Partial>,
    pub sets: Sets,
    width: usize,
    /// The positions of the partial lines, by their hashes.
    index: HashTable<u32>,
    /// Once lines had to be dropped: the score of the worst that was kept.
    pub worst_score: Option<i64>,
}

impl Level {
    pub fn new(tasks: usize, width: usize) -> Self {
        Self {
            partials: Vec::new(),
            sets: Sets::new(0, tasks),
            width,
            index: HashTable::new(),
            worst_score: None,
        }
    }

    /// Takes a partial line, unless its set is known already or it is no better than those that were dropped.
    pub fn offer(&mut self, partial: Partial, placed: &[u64]) {
        if self.worst_score.is_some_and(|worst| partial.score >= worst) {
            return;
        }
        let has_same_set = |&position: &u32| self.sets.get(position as usize) == placed;
        if self.index.find(partial.hash, has_same_set).is_some() {
            return;
        }
        self.partials.push(partial);
        self.sets.push(placed);
        self.add_to_index(self.partials.len() - 1);
        // Cutting is costly, so the level may grow to twice its width in between.
        if self.partials.len() > 2 * self.width {
            self.keep_best();
            self.index.clear();
            for position in 0..self.partials.len() {
                self.add_to_index(position);
            }
        }
    }

    /// Ends the collecting, and leaves the lines in order, best first.
    pub fn close(&mut self) {
        self.keep_best();
        self.index = HashTable::new();
    }

    fn add_to_index(&mut self, position: usize) {
        let hash_of = |&position: &u32| self.partials[position as usize].hash;
        self.index
            .insert_unique(self.partials[position].hash, position as u32, hash_of);
    }

    fn keep_best(&mut self) {
        let mut ranked: Vec<(i64, usize)> = self
            .partials
            .iter()
            .map(|partial| partial.score)
            .zip(0..)
            .collect();
        let is_too_many = ranked.len() > self.width;
        if is_too_many {
            ranked.select_nth_unstable(self.width);
            ranked.truncate(self.width);
        }
        ranked.sort_unstable();
        self.sets = self
            .sets
            .select(ranked.iter().map(|&(_, position)| position));
        self.partials = ranked
            .iter()
            .map(|&(_, position)| self.partials[position])
            .collect();
        if is_too_many {
            self.worst_score = self.partials.last().map(|partial| partial.score);
        }
    }
}
