//! Where items enter, where they go from each step, and where they leave.
//!
//! A log begins and ends while the plant is running. An item that was already under way at its
//! beginning seems to enter in the middle, and one that is still under way at its end seems to leave
//! there. Such items are *cut off*: their moves count, but not their ends and not their lead times.

use std::collections::{BTreeMap, VecDeque};

use super::figures::{quantile, sorted};
use crate::error::{Error, Result};
use crate::formats::event_log::{Item, Log};
use crate::text::counted;

/// A way that less than this share of a step's items take is left out.
const RARE_SHARE: f64 = 0.005;
/// A step at which this share of the items enter or leave does so as a rule.
const USUAL_SHARE: f64 = 0.02;
/// If one step sees this share of all items out, those that end elsewhere are scrap.
const MAIN_EXIT_SHARE: f64 = 0.7;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Step(usize),
    /// The item leaves the plant.
    Exit,
}

/// How many items took each way.
pub type Ways = BTreeMap<Target, usize>;

pub struct Routes {
    /// The steps of the model, in the order in which items first reach them.
    pub order: Vec<usize>,
    pub entries: Ways,
    /// For each step, the ways on from it.
    pub ways: Vec<Ways>,
    /// The same for each product apart: first by step, then by product.
    pub ways_by_product: Vec<BTreeMap<usize, Ways>>,
    /// The step after which items are good, if those that leave elsewhere are scrap.
    pub main_exit: Option<usize>,
    /// For each item, whether the log has all of it.
    pub is_whole: Vec<bool>,
    /// For each item, whether the log has its beginning.
    pub has_entry: Vec<bool>,
    rare_share: f64,
}

impl Routes {
    pub fn of(log: &Log) -> Result<Self> {
        let step_count = log.steps.len();
        let edges = LogEdges::of(log);
        let mut routes = Self {
            order: Vec::new(),
            entries: Ways::new(),
            ways: vec![Ways::new(); step_count],
            ways_by_product: vec![BTreeMap::new(); step_count],
            main_exit: None,
            is_whole: Vec::new(),
            has_entry: Vec::new(),
            rare_share: 0.0,
        };
        for item in &log.items {
            routes.add(item, edges.has_entry(item), edges.has_exit(item));
        }
        let moves_before = routes.moves();
        routes.prune();
        routes.rare_share = 1.0 - routes.moves() as f64 / moves_before.max(1) as f64;
        if routes.order.is_empty() {
            return Err(Error::new(
                "no item in the log goes all the way through",
                "export a longer period, or check that the right columns are read",
            ));
        }
        routes.main_exit = routes.find_main_exit();
        Ok(routes)
    }

    fn add(&mut self, item: &Item, has_entry: bool, has_exit: bool) {
        self.has_entry.push(has_entry);
        self.is_whole.push(has_entry && has_exit && !item.has_gap);
        // An item with a visit missing would seem to skip a step.
        if item.has_gap {
            return;
        }
        if has_entry {
            *self
                .entries
                .entry(Target::Step(item.first_step()))
                .or_default() += 1;
        }
        for pair in item.visits.windows(2) {
            self.count(pair[0].step, Target::Step(pair[1].step), item.product);
        }
        if has_exit {
            self.count(item.last_step(), Target::Exit, item.product);
        }
    }

    fn count(&mut self, step: usize, target: Target, product: Option<usize>) {
        *self.ways[step].entry(target).or_default() += 1;
        if let Some(product) = product {
            let ways = self.ways_by_product[step].entry(product).or_default();
            *ways.entry(target).or_default() += 1;
        }
    }

    fn moves(&self) -> usize {
        self.ways.iter().map(total).sum::<usize>() + total(&self.entries)
    }

    /// Leaves out rare ways, but keeps a way out for every step. Then drops the steps that no item
    /// can reach any more.
    fn prune(&mut self) {
        let way_out = self.ways_out();
        let leads_out = |target: &Target| match target {
            Target::Step(step) => way_out[*step].is_some(),
            Target::Exit => true,
        };
        for (ways, way_out) in self.ways.iter_mut().zip(&way_out) {
            let fewest = RARE_SHARE * total(ways) as f64;
            ways.retain(|target, count| {
                Some(*target) == *way_out || (leads_out(target) && *count as f64 >= fewest)
            });
        }
        let fewest = RARE_SHARE * total(&self.entries) as f64;
        self.entries
            .retain(|target, count| leads_out(target) && *count as f64 >= fewest);

        self.order = self.reachable_steps();
        for (step, ways) in self.ways.iter_mut().enumerate() {
            if !self.order.contains(&step) {
                ways.clear();
            }
            for own in self.ways_by_product[step].values_mut() {
                own.retain(|target, _| ways.contains_key(target));
            }
        }
    }

    /// For each step from which items can leave, one way that leads out in the end. Steps are
    /// joined to the exit by their most travelled ways first.
    fn ways_out(&self) -> Vec<Option<Target>> {
        let mut way_out = vec![None; self.ways.len()];
        let mut best: Vec<Option<(usize, Target)>> = vec![None; self.ways.len()];
        let mut joined = Target::Exit;
        loop {
            for (step, ways) in self.ways.iter().enumerate() {
                if let Some(&count) = ways.get(&joined) {
                    best[step] = best[step].max(Some((count, joined)));
                }
            }
            let open = (0..best.len()).filter(|&step| way_out[step].is_none());
            let next = open.filter_map(|step| Some((best[step]?, step))).max();
            let Some(((_, target), step)) = next else {
                return way_out;
            };
            way_out[step] = Some(target);
            joined = Target::Step(step);
        }
    }

    fn reachable_steps(&self) -> Vec<usize> {
        let mut order = Vec::new();
        let mut is_reached = vec![false; self.ways.len()];
        let mut open: VecDeque<Target> = self.entries.keys().copied().collect();
        while let Some(target) = open.pop_front() {
            if let Target::Step(step) = target
                && !is_reached[step]
            {
                is_reached[step] = true;
                order.push(step);
                open.extend(self.ways[step].keys());
            }
        }
        order
    }

    fn find_main_exit(&self) -> Option<usize> {
        let all_exits: usize = self.order.iter().map(|&step| self.exits_at(step)).sum();
        let main = *self.order.iter().max_by_key(|&&step| self.exits_at(step))?;
        // A step that sends nothing on is an end of its own, and not a place where a part is scrapped.
        let only_loses_some =
            |&step: &usize| step == main || 2 * self.exits_at(step) < total(&self.ways[step]);
        let is_main = self.exits_at(main) as f64 >= MAIN_EXIT_SHARE * all_exits as f64;
        if is_main && self.order.iter().all(only_loses_some) {
            return Some(main);
        }
        None
    }

    pub fn exits_at(&self, step: usize) -> usize {
        self.ways[step].get(&Target::Exit).copied().unwrap_or(0)
    }

    /// Whether the items that leave at this step are scrap.
    pub fn scraps_at(&self, step: usize) -> bool {
        self.main_exit.is_some_and(|main| main != step)
    }

    /// The ways on from a step for the items that are not scrapped there.
    pub fn good_ways(&self, step: usize, ways: &Ways) -> Ways {
        let mut good = ways.clone();
        if self.scraps_at(step) {
            good.remove(&Target::Exit);
        }
        good
    }

    /// The step that passes all its good items to `step`, if `step` gets no others.
    pub fn only_feeder_of(&self, step: usize) -> Option<usize> {
        let target = Target::Step(step);
        let mut feeders = self
            .order
            .iter()
            .filter(|&&it| self.ways[it].contains_key(&target));
        let feeder = *feeders.next()?;
        let has_one_way = self.good_ways(feeder, &self.ways[feeder]).len() == 1;
        let has_other_feeders = feeders.next().is_some() || self.entries.contains_key(&target);
        if has_other_feeders || !has_one_way {
            return None;
        }
        Some(feeder)
    }

    /// The step at which all items enter, if no other step sends any to it.
    pub fn only_entry(&self) -> Option<usize> {
        let (&target, _) = self.entries.first_key_value()?;
        let is_fed = self.ways.iter().any(|ways| ways.contains_key(&target));
        match target {
            Target::Step(step) if self.entries.len() == 1 && !is_fed => Some(step),
            _ => None,
        }
    }

    /// The good items that the log has from beginning to end.
    pub fn finished_items<'a>(&self, log: &'a Log) -> Vec<&'a Item> {
        let mut finished = Vec::new();
        for (item, &is_whole) in log.items.iter().zip(&self.is_whole) {
            if is_whole && !self.scraps_at(item.last_step()) {
                finished.push(item);
            }
        }
        finished
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let partial = self.is_whole.iter().filter(|&&is_whole| !is_whole).count();
        if partial > 0 {
            notes.push(format!(
                "the lead time leaves out {} that the log has only a part of",
                counted(partial, "item")
            ));
        }
        if self.rare_share > 0.0 {
            notes.push(format!(
                "left out rare paths, which are {:.2}% of all moves",
                100.0 * self.rare_share
            ));
        }
        notes
    }
}

pub fn total(ways: &Ways) -> usize {
    ways.values().sum()
}

/// Tells the items that the two ends of a log have cut off.
struct LogEdges {
    /// An item that first shows after this time was not yet under way when the log began.
    settled_from: f64,
    /// An item that last shows before this time had left when the log ended.
    settled_until: f64,
    is_usual_entry: Vec<bool>,
    is_usual_exit: Vec<bool>,
}

impl LogEdges {
    fn of(log: &Log) -> Self {
        let first = log.items[0].first_start();
        let last = log.items.iter().map(Item::last_end).fold(first, f64::max);
        let long_lead_time = quantile(&sorted(log.items.iter().map(Item::lead_time)), 0.95);
        let margin = long_lead_time.min((last - first) / 4.0);
        let settled_from = first + margin;
        let settled_until = last - margin;
        let late_starters = log
            .items
            .iter()
            .filter(|it| it.first_start() >= settled_from);
        let early_enders = log.items.iter().filter(|it| it.last_end() <= settled_until);
        Self {
            settled_from,
            settled_until,
            is_usual_entry: usual_steps(late_starters.map(Item::first_step), log.steps.len()),
            is_usual_exit: usual_steps(early_enders.map(Item::last_step), log.steps.len()),
        }
    }

    fn has_entry(&self, item: &Item) -> bool {
        item.first_start() >= self.settled_from || self.is_usual_entry[item.first_step()]
    }

    fn has_exit(&self, item: &Item) -> bool {
        item.last_end() <= self.settled_until || self.is_usual_exit[item.last_step()]
    }
}

/// For each step, whether it is more than rare among `steps`. If there are none, all count as usual.
fn usual_steps(steps: impl Iterator<Item = usize>, step_count: usize) -> Vec<bool> {
    let mut counts = vec![0.0; step_count];
    for step in steps {
        counts[step] += 1.0;
    }
    let fewest = USUAL_SHARE * counts.iter().sum::<f64>();
    counts.into_iter().map(|count| count >= fewest).collect()
}
