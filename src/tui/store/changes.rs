//! The unsaved changes one by one: how to take one back, and what each did.

use std::time::Duration;

use crate::analysis::Watch;
use crate::error::Result;
use crate::evaluate::{Outcome, Trial};
use crate::formats::setting::{self, Setting};
use crate::model::{Change, Key, Model};

/// `model` without one of its changes from `saved`. That can fail where the other changes depend on this one.
pub fn without(change: &Change, model: &Model, saved: &Model) -> Result<Model> {
    let reverse = Change {
        from: change.to.clone(),
        to: change.from.clone(),
        ..change.clone()
    };
    match Setting::of_change(&reverse) {
        Some(setting) => setting::apply(model, &[setting]),
        None if change.to.is_some() => model.without_node(model.find(&change.node)?),
        None => with_node_back(&change.node, model, saved),
    }
}

/// Puts a removed node back, and joins its neighbours to it as the saved model has them.
fn with_node_back(name: &str, model: &Model, saved: &Model) -> Result<Model> {
    let removed = saved.find(name)?;
    let mut drafts = model.drafts();
    for &consumer in saved.consumers(removed) {
        if let Some(node) = model.named(saved.name(consumer)) {
            let old = saved.draft(consumer);
            let places = old.behaviour.flow().places.clone();
            drafts[node].after = old.after;
            drafts[node].behaviour = drafts[node]
                .behaviour
                .clone()
                .with_flow(|flow| flow.places = places);
        }
    }
    for &sender in saved.senders(removed) {
        if let Some(node) = model.named(saved.name(sender)) {
            let route = saved.behaviour(sender).values().get(Key::Send).cloned();
            drafts[node].behaviour = drafts[node]
                .behaviour
                .clone()
                .with_values(|values| values.set(Key::Send, route));
        }
    }
    drafts.insert(removed.index().min(drafts.len()), saved.draft(removed));
    model.rebuilt(drafts, model.name(model.final_node()))
}

/// The task of finding out what each change did. It evaluates a model for each, so it runs off the input thread.
pub struct Weighing {
    /// The ticket of the version of the model that it is about.
    pub ticket: u64,
    pub model: Model,
    pub saved: Model,
    pub changes: Vec<Change>,
}

/// The outcomes at the mean times. Each is `None` where that model is not valid, or cannot run.
pub struct Impacts {
    pub with_all: Option<Outcome>,
    /// For each change, the outcome without it. The list ends early if the time ran out.
    pub without_each: Vec<Option<Outcome>>,
}

impl Weighing {
    /// How long it may take.
    pub const LIMIT: Duration = Duration::from_secs(10);

    pub fn impacts(&self, watch: &Watch) -> Impacts {
        let with_all = outcome_of(&self.model, watch);
        let mut without_each = Vec::new();
        for change in &self.changes {
            if watch.should_stop() {
                break;
            }
            let model = without(change, &self.model, &self.saved).ok();
            without_each.push(model.and_then(|model| outcome_of(&model, watch)));
        }
        Impacts {
            with_all,
            without_each,
        }
    }
}

fn outcome_of(model: &Model, watch: &Watch) -> Option<Outcome> {
    Trial::usual(watch).outcome(&model.at_means()).ok()?
}
