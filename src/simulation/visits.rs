//! One run of a model, recorded as a log: which item was at which node, from when to when.
//!
//! The engine does not number its items, but each knows where and when it began. Items that share
//! that origin are told apart by where each was last.

use std::collections::HashMap;

use super::draws::Stream;
use super::plan::Plan;
use super::run::run_until;
use crate::analysis::Watch;
use crate::error::Result;
use crate::formats::event_log::{Item, Log, Visit};
use crate::model::plant::Plant;
use crate::model::{Model, NodeId};
use crate::plant::{Job, JobId, Lot, Observer, Origin, refuse_endless_output};

/// A run is ended once it has recorded so many visits, or taken so many steps. A source that runs
/// far ahead of the output would otherwise fill the memory.
const MOST_VISITS: usize = 5_000_000;
const MOST_STEPS: u64 = 100_000_000;

/// Runs from an empty start until so many items have come out, or a limit is reached.
///
/// The log's steps are the model's nodes, and its times are in the model's unit. It has every visit
/// that has ended, also of items that are still under way. An assembly goes on as its oldest
/// part, and the copies of a `mul` as the item that they were made of.
pub fn log_of_run(model: &Model, stream: Stream, items: u64, watch: &Watch) -> Result<Log> {
    let mut plan = Plan::of(model)?;
    // The items of a line carry no origin unless that is asked for.
    plan.layout.dates_items = true;
    refuse_endless_output(model, &plan.layout)?;
    let plant = model.plant()?;
    let recorder = Recorder {
        plan: &plan,
        plant: &plant,
        items: Vec::new(),
        by_origin: HashMap::new(),
        work_began: HashMap::new(),
        visits: 0,
    };
    let mut engine = plan.engine(stream, recorder);
    run_until(&plan, &mut engine, watch, |engine| {
        engine.output() >= items
            || engine.observer.visits >= MOST_VISITS
            || engine.steps() >= MOST_STEPS
    })?;

    let mut items = engine.observer.items;
    for item in &mut items {
        item.visits
            .sort_by(|one, other| one.start.total_cmp(&other.start));
    }
    items.sort_by(|one, other| one.first_start().total_cmp(&other.first_start()));
    Ok(Log {
        steps: model
            .nodes()
            .map(|node| model.name(node).to_owned())
            .collect(),
        resources: plant.resources.iter().map(|it| it.name.clone()).collect(),
        products: plant.products.clone(),
        items,
        has_dates: false,
    })
}

/// An origin in a form that can be hashed: the bits of its time, and its node.
type OriginKey = Option<(u64, NodeId)>;

fn key_of(origin: Origin<f64>) -> OriginKey {
    match origin {
        Origin::Began { time, node } => Some((time.to_bits(), node)),
        Origin::LongAgo | Origin::None => None,
    }
}

struct Recorder<'a> {
    plan: &'a Plan,
    plant: &'a Plant,
    items: Vec<Item>,
    /// The positions in `items` of those with one origin that are still under way.
    by_origin: HashMap<OriginKey, Vec<usize>>,
    /// When the work began at nodes that may scrap, since the engine does not tell it with the scrap.
    work_began: HashMap<(NodeId, OriginKey), f64>,
    visits: usize,
}

impl Recorder<'_> {
    fn record(&mut self, node: NodeId, lot: &Lot<f64>, began: f64, now: f64, leaves: bool) {
        let own = &self.plant.nodes[node];
        let visit = Visit {
            step: node.index(),
            resource: own.by.or(own.at).map(|resource| resource.0 as u32),
            start: self.plan.time(began),
            end: self.plan.time(now),
        };
        let origin = key_of(lot.item.origin);
        let position = self.find(origin, node, visit.start).unwrap_or_else(|| {
            self.by_origin
                .entry(origin)
                .or_default()
                .push(self.items.len());
            self.items.push(Item::default());
            self.items.len() - 1
        });
        let item = &mut self.items[position];
        item.product = lot.item.product.map(|product| product.0);
        item.visits.push(visit);
        self.visits += 1;
        if leaves {
            // The last of an origin is kept, since more copies of it may still come.
            if let Some(under_way) = self.by_origin.get_mut(&origin)
                && under_way.len() > 1
            {
                under_way.retain(|&other| other != position);
            }
        }
    }

    /// The item of this origin that has waited longest in front of `node`. It is `None` for a new one.
    fn find(&self, origin: OriginKey, node: NodeId, start: f64) -> Option<usize> {
        /// Few items share an origin. Where very many do, looking at all would take quadratic time.
        const MOST_CANDIDATES: usize = 256;
        let model = &self.plan.model;
        if model.is_source(node) {
            return None;
        }
        let candidates = self.by_origin.get(&origin)?;
        let last_visit = |position: usize| self.items[position].visits.last();
        let is_waiting = |position: &usize| {
            last_visit(*position).is_some_and(|visit| {
                let from = NodeId::at(visit.step);
                let leads_here =
                    model.inputs(node).contains(&from) || model.senders(node).contains(&from);
                leads_here && visit.end <= start
            })
        };
        let ready_at = |position: &usize| last_visit(*position).map_or(0.0, |visit| visit.end);
        let waiting = candidates
            .iter()
            .take(MOST_CANDIDATES)
            .copied()
            .filter(is_waiting);
        match waiting.min_by(|one, other| ready_at(one).total_cmp(&ready_at(other))) {
            Some(position) => Some(position),
            // Stock has no origin, and is a new item. Any other is a copy or a part of a known one.
            None => origin.and(candidates.first().copied()),
        }
    }
}

impl Observer<f64> for Recorder<'_> {
    fn stage_runs(&mut self, _id: JobId, job: &Job<f64>, _now: f64) {
        if !self.plant.nodes[job.node].scrap.is_zero() {
            for item in &job.items {
                self.work_began
                    .insert((job.node, key_of(item.origin)), job.began);
            }
        }
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<f64>, began: f64, now: f64) {
        self.work_began.remove(&(node, key_of(lot.item.origin)));
        self.record(node, lot, began, now, node == self.plan.model.final_node());
    }

    fn scrapped(&mut self, node: NodeId, lot: &Lot<f64>, now: f64) {
        let began = self.work_began.remove(&(node, key_of(lot.item.origin)));
        self.record(node, lot, began.unwrap_or(now), now, true);
    }
}
