//! The tasks of a balancing problem, seen from one end of the line.

use std::cmp::Reverse;

use super::groups::{Capacity, Group, ceiling};
use super::sets::{Sets, has, is_subset, members};
use crate::model::{Model, NodeId};

/// Past this many tasks there is no search, only the quick grouping and the bounds.
const MOST_SEARCHED: usize = 2_000;

/// The tasks are numbered so that each comes after its predecessors, and after every task that dominates it.
pub struct Tasks {
    pub nodes: Vec<NodeId>,
    /// In ticks.
    pub times: Vec<i64>,
    pub total_time: i64,
    /// For each task, those just before it, and those just after it.
    pub predecessors: Vec<Vec<usize>>,
    pub successors: Vec<Vec<usize>>,
    /// For each task, all that must come after it. Empty where the tasks are too many to search.
    pub followers: Sets,
    /// For each task, those that are at least as long and hold up all that it holds up. By Jackson's rule, a
    /// station loses nothing by taking such a task in its place.
    pub dominators: Sets,
}

impl Tasks {
    /// `times` has the ticks of each node.
    pub fn forward(model: &Model, times: &[i64]) -> Self {
        Self::by_urgency(model.nodes().collect(), times, |node| model.consumers(node))
    }

    /// The same problem with every link turned round. Its groupings, read from the end, are those of the original.
    pub fn backward(model: &Model, times: &[i64]) -> Self {
        Self::by_urgency(model.nodes().rev().collect(), times, |node| {
            model.inputs(node)
        })
    }

    /// `order` has each node before the `next` ones.
    fn by_urgency<'m>(
        order: Vec<NodeId>,
        times: &[i64],
        next: impl Fn(NodeId) -> &'m [NodeId],
    ) -> Self {
        let in_flow_order = Self::numbered(order, times, &next);
        if !in_flow_order.is_searchable() {
            return in_flow_order;
        }
        let mut ranked: Vec<usize> = (0..in_flow_order.count()).collect();
        ranked.sort_by_cached_key(|&task| Reverse(in_flow_order.urgency(task)));
        let order = ranked
            .into_iter()
            .map(|task| in_flow_order.nodes[task])
            .collect();
        let mut tasks = Self::numbered(order, times, &next);
        tasks.find_dominators();
        tasks
    }

    fn numbered<'m>(
        nodes: Vec<NodeId>,
        times: &[i64],
        next: &impl Fn(NodeId) -> &'m [NodeId],
    ) -> Self {
        let numbers = numbers_of(&nodes);
        let mut predecessors = vec![Vec::new(); nodes.len()];
        let mut successors = Vec::new();
        for (task, &node) in nodes.iter().enumerate() {
            let mut later: Vec<usize> = next(node).iter().map(|&node| numbers[node]).collect();
            later.sort_unstable();
            later.dedup();
            for &successor in &later {
                predecessors[successor].push(task);
            }
            successors.push(later);
        }
        let mut tasks = Self {
            times: nodes.iter().map(|node| times[node.index()]).collect(),
            total_time: times.iter().sum(),
            nodes,
            predecessors,
            successors,
            followers: Sets::default(),
            dominators: Sets::default(),
        };
        if tasks.is_searchable() {
            tasks.find_followers();
        }
        tasks
    }

    fn find_followers(&mut self) {
        self.followers = Sets::new(self.count(), self.count());
        for task in (0..self.count()).rev() {
            for &successor in &self.successors[task] {
                self.followers.insert(task, successor);
                self.followers.unite(task, successor);
            }
        }
    }

    /// The task's positional weight, which is its time and that of all its followers, and then their number.
    fn urgency(&self, task: usize) -> (i64, usize) {
        let followers = self.followers.get(task);
        let time_of_followers: i64 = members(followers)
            .map(|follower| self.times[follower])
            .sum();
        (
            self.times[task] + time_of_followers,
            members(followers).count(),
        )
    }

    fn find_dominators(&mut self) {
        self.dominators = Sets::new(self.count(), self.count());
        for task in 0..self.count() {
            for other in 0..task {
                let held_up_by_other = self.followers.get(other);
                if self.times[other] >= self.times[task]
                    && !has(held_up_by_other, task)
                    && is_subset(self.followers.get(task), held_up_by_other)
                {
                    self.dominators.insert(task, other);
                }
            }
        }
    }

    pub fn count(&self) -> usize {
        self.times.len()
    }

    pub fn is_searchable(&self) -> bool {
        self.count() <= MOST_SEARCHED
    }

    pub fn longest_time(&self) -> i64 {
        self.times.iter().copied().max().unwrap_or(0)
    }

    /// The time of these tasks together.
    pub fn load(&self, tasks: &[usize]) -> i64 {
        tasks.iter().map(|&task| self.times[task]).sum()
    }

    /// These tasks as a station, with the workers that they need.
    pub fn group(&self, tasks: Vec<usize>, capacity: Capacity) -> Group {
        Group {
            workers: capacity.workers_for(self.load(&tasks)),
            tasks,
        }
    }

    /// The shortest takt that these stations keep.
    pub fn takt_of(&self, groups: &[Group]) -> i64 {
        let takts = groups
            .iter()
            .map(|group| ceiling(self.load(&group.tasks), group.workers as i64));
        takts.max().unwrap_or(0)
    }

    /// Turns a grouping of these tasks into one of the `opposite` direction's.
    pub fn turned_round(&self, mut groups: Vec<Group>, opposite: &Self) -> Vec<Group> {
        let numbers = numbers_of(&opposite.nodes);
        groups.reverse();
        for task in groups.iter_mut().flat_map(|group| &mut group.tasks) {
            *task = numbers[self.nodes[*task]];
        }
        groups
    }
}

/// For each node, its position in `order`.
fn numbers_of(order: &[NodeId]) -> Vec<usize> {
    let mut numbers = vec![0; order.len()];
    for (task, &node) in order.iter().enumerate() {
        numbers[node] = task;
    }
    numbers
}
