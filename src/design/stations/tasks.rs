//! The tasks of a balancing problem, numbered so that the most urgent comes first.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::model::{Kind, Model, NodeId, Timing};
use crate::time::Overflow;

/// Past this many tasks there is no search, only the quick grouping and the bounds.
const MOST_SEARCHED: usize = 2_000;

/// Sets of tasks, each so many words, in one block.
#[derive(Clone, Default)]
pub struct Sets {
    pub words: usize,
    pub bits: Vec<u64>,
}

impl Sets {
    pub fn new(sets: usize, tasks: usize) -> Self {
        Self {
            words: tasks.div_ceil(64),
            bits: vec![0; sets * tasks.div_ceil(64)],
        }
    }

    #[inline(always)]
    pub fn get(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..(set + 1) * self.words]
    }

    fn insert(&mut self, set: usize, task: usize) {
        self.bits[set * self.words + task / 64] |= 1 << (task % 64);
    }
}

#[inline(always)]
pub fn has(set: &[u64], task: usize) -> bool {
    set[task / 64] >> (task % 64) & 1 != 0
}

pub fn members(set: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    set.enumerate().flat_map(|(word, bits)| {
        let rests = std::iter::successors(Some(bits), |&rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0);
        rests.map(move |rest| 64 * word + rest.trailing_zeros() as usize)
    })
}

/// Each task comes after its predecessors, and after every task that could take its place in a station.
pub struct Tasks {
    pub nodes: Vec<NodeId>,
    /// In ticks.
    pub times: Vec<i64>,
    pub total: i64,
    pub before: Vec<Vec<usize>>,
    pub after: Vec<Vec<usize>>,
    /// For each task, all that must follow it.
    pub followers: Sets,
    /// For each task, those that are at least as long and hold up all that it does. This is Jackson's rule.
    pub betters: Sets,
}

impl Tasks {
    pub fn both_ways(model: &Model, timing: &Timing) -> Result<[Self; 2]> {
        for node in model.nodes() {
            let (kind, flow) = (model.rule(node).kind, model.behaviour(node).flow());
            let what = match kind {
                _ if model.inputs(node).iter().any(|&input| input >= node) => {
                    "closes a loop".to_owned()
                }
                _ if !flow.times.is_empty() || flow.pause.is_some() => {
                    "has times that change from cycle to cycle".to_owned()
                }
                Kind::Op { .. } | Kind::And => continue,
                _ => format!("is a `{}`", kind.node_type().name()),
            };
            let error = Error::new(
                format!("it {what}, and only plain operations can be grouped into stations"),
                "remove it, or make it an operation with one time",
            );
            return Err(error.on_node(model.name(node)));
        }
        let times: Vec<i128> = model
            .nodes()
            .map(|node| timing.rule(node).kind.time())
            .collect();
        times
            .iter()
            .try_fold(0i128, |sum, &time| {
                sum.checked_add(time).filter(|&sum| sum < 1 << 44)
            })
            .ok_or(Overflow)?;
        let (forward, backward): (Vec<NodeId>, Vec<NodeId>) =
            (model.nodes().collect(), model.nodes().rev().collect());
        Ok([
            Self::of(&forward, &times, |node| model.consumers(node)),
            Self::of(&backward, &times, |node| model.inputs(node)),
        ])
    }

    /// `order` has each node before the `next` ones.
    fn of<'m>(order: &[NodeId], times: &[i128], next: impl Fn(NodeId) -> &'m [NodeId]) -> Self {
        let numbered = |nodes: Vec<NodeId>| {
            let mut numbers = vec![0; nodes.len()];
            nodes
                .iter()
                .enumerate()
                .for_each(|(task, &node)| numbers[node] = task);
            let after: Vec<Vec<usize>> = nodes
                .iter()
                .map(|&node| {
                    next(node)
                        .iter()
                        .map(|&it| numbers[it])
                        .collect::<BTreeSet<_>>()
                        .into_iter()
                        .collect()
                })
                .collect();
            let mut before = vec![Vec::new(); nodes.len()];
            after
                .iter()
                .enumerate()
                .for_each(|(task, later)| later.iter().for_each(|&it| before[it].push(task)));
            let times: Vec<i64> = nodes
                .iter()
                .map(|node| times[node.index()] as i64)
                .collect();
            let mut tasks = Self {
                total: times.iter().sum(),
                nodes,
                times,
                before,
                after,
                followers: Sets::default(),
                betters: Sets::default(),
            };
            tasks.find_followers();
            tasks
        };
        let plain = numbered(order.to_vec());
        if !plain.is_searchable() {
            return plain;
        }
        // A task's time and that of its followers is its positional weight.
        let weight = |task: usize| {
            members(plain.followers.get(task).iter().copied())
                .fold((plain.times[task], 0), |(sum, count), it| {
                    (sum + plain.times[it], count + 1)
                })
        };
        let mut ranked: Vec<usize> = (0..plain.count()).collect();
        ranked.sort_by_cached_key(|&task| std::cmp::Reverse(weight(task)));
        let mut tasks = numbered(ranked.into_iter().map(|task| plain.nodes[task]).collect());
        tasks.betters = Sets::new(tasks.count(), tasks.count());
        for (better, task) in
            (0..tasks.count()).flat_map(|task| (0..task).map(move |better| (better, task)))
        {
            let (own, others) = (tasks.followers.get(task), tasks.followers.get(better));
            if tasks.times[better] >= tasks.times[task]
                && !has(others, task)
                && own
                    .iter()
                    .zip(others)
                    .all(|(own, others)| own & !others == 0)
            {
                tasks.betters.insert(task, better);
            }
        }
        tasks
    }

    fn find_followers(&mut self) {
        if !self.is_searchable() {
            return;
        }
        self.followers = Sets::new(self.count(), self.count());
        for (task, &later) in self
            .after
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(task, after)| after.iter().map(move |it| (task, it)))
        {
            let words = self.followers.words;
            self.followers.insert(task, later);
            (0..words).for_each(|word| {
                self.followers.bits[task * words + word] |=
                    self.followers.bits[later * words + word]
            });
        }
    }

    pub fn count(&self) -> usize {
        self.times.len()
    }

    pub fn is_searchable(&self) -> bool {
        self.count() <= MOST_SEARCHED
    }

    pub fn load(&self, group: &[usize]) -> i64 {
        group.iter().map(|&task| self.times[task]).sum()
    }

    pub fn longest(&self, groups: &[Vec<usize>]) -> i64 {
        groups
            .iter()
            .map(|group| self.load(group))
            .max()
            .unwrap_or(0)
    }

    /// Groups of these tasks as groups of the `other` way's.
    pub fn turned_round(&self, groups: Vec<Vec<usize>>, other: &Self) -> Vec<Vec<usize>> {
        let mut numbers = vec![0; self.count()];
        other
            .nodes
            .iter()
            .enumerate()
            .for_each(|(task, &node)| numbers[node] = task);
        groups
            .into_iter()
            .rev()
            .map(|group| {
                group
                    .into_iter()
                    .map(|task| numbers[self.nodes[task]])
                    .collect()
            })
            .collect()
    }

    /// Each station takes the longest task that is ready and fits, again and again. No task may be above the takt.
    pub fn first_fit(&self, takt: i64) -> Vec<Vec<usize>> {
        let mut missing: Vec<usize> = self.before.iter().map(Vec::len).collect();
        let key = |task: usize| (self.times[task], usize::MAX - task);
        let mut ready: BTreeSet<(i64, usize)> = (0..self.count())
            .filter(|&task| missing[task] == 0)
            .map(key)
            .collect();
        let mut groups = Vec::new();
        while !ready.is_empty() {
            let (mut group, mut room) = (Vec::new(), takt);
            while let Some(&(time, rank)) = ready.range(..=(room, usize::MAX)).next_back() {
                ready.remove(&(time, rank));
                room -= time;
                group.push(usize::MAX - rank);
                for &later in &self.after[usize::MAX - rank] {
                    missing[later] -= 1;
                    ready.extend((missing[later] == 0).then(|| key(later)));
                }
            }
            groups.push(group);
        }
        groups
    }
}
