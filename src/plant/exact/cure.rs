//! Looks for a small change that ends a deadlock. Every change that is offered has been run.

use super::repetition;
use crate::analysis::Watch;
use crate::formats::setting::{self, Setting};
use crate::model::{Model, NameOf, NodeId};
use crate::plant::engine::{Deadlock, Engine, Halt, Wait};
use crate::plant::layout::Layout;
use crate::plant::observer::NoChance;
use crate::text::quoted;
use crate::time::Ticks;

/// A changed plant is free if it repeats, or runs for so many steps.
const STEPS_OF_A_TRIAL: u64 = 200_000;
const MOST_TRIALS: usize = 120;
/// How much a count is raised, smallest first.
const RAISES: [u64; 9] = [1, 2, 3, 4, 6, 8, 16, 64, 1024];
/// The caps that are tried on a source that has none, loosest first.
const NEW_CAPS: [u64; 7] = [12, 8, 6, 4, 3, 2, 1];

/// Changes that are tried together.
type Trial = Vec<Setting>;

/// The remedy for a deadlock, if one is found.
pub fn find(
    model: &Model,
    layout: &Layout<Ticks>,
    halt: &Halt<Ticks>,
    watch: &Watch,
) -> Option<String> {
    let Halt::Deadlock(deadlock) = halt else {
        return None;
    };
    let mut trials = rounds_in_flow_order(model, layout, deadlock);
    for raise in RAISES {
        trials.extend(raised_counts(model, layout, deadlock, raise));
        if raise == 1 {
            trials.extend(new_caps(model, layout));
        }
    }
    let mut trials = trials.into_iter().take(MOST_TRIALS);
    let cure = trials.find(|trial| !watch.is_cancelled() && flows(model, trial, watch))?;
    let settings: Vec<String> = cure
        .iter()
        .map(|setting| quoted(&setting.to_string()))
        .collect();
    Some(format!(
        "it runs with {}; write that in the file, or try it with --set",
        settings.join(" and ")
    ))
}

fn flows(model: &Model, trial: &Trial, watch: &Watch) -> bool {
    let Ok(mut layout) = setting::apply(model, trial).and_then(|changed| Layout::exact(&changed))
    else {
        return false;
    };
    layout.most_steps_for_an_item = STEPS_OF_A_TRIAL;
    let mut run = Engine::new(&layout, NoChance, ());
    repetition::search(&mut run, STEPS_OF_A_TRIAL, watch).is_ok()
        && run.stuck_operations().is_empty()
}

fn set(name: &str, key: &str, value: impl ToString) -> Setting {
    Setting {
        node: name.to_owned(),
        key: key.to_owned(),
        value: value.to_string(),
    }
}

fn raised_counts(
    model: &Model,
    layout: &Layout<Ticks>,
    deadlock: &Deadlock<Ticks>,
    raise: u64,
) -> Vec<Trial> {
    let mut trials: Vec<Trial> = Vec::new();
    let mut more_machines = Vec::new();
    for waiting in &deadlock.ring {
        let name = model.name(waiting.node);
        match waiting.wait {
            Wait::Machine { queue, .. } | Wait::Room { queue } => {
                let link = &layout.queues[queue];
                let buffer = link.buffer.unwrap_or(0) + raise;
                trials.push(vec![set(model.name(link.consumer), "buffer", buffer)]);
            }
            Wait::Item { queue, .. } => {
                let link = &layout.queues[queue];
                let stock = link.stock + raise;
                let mut trial = vec![set(name, "stock", stock)];
                if link.buffer.is_some_and(|buffer| buffer < stock) {
                    trial.insert(0, set(name, "buffer", stock));
                }
                trials.push(trial);
            }
            Wait::Cap { cap } => {
                let limit = layout.caps[cap].limit + raise;
                let is_to_the_end = layout.caps[cap].until == layout.final_node;
                trials.push(vec![set(
                    name,
                    if is_to_the_end { "wip" } else { "wip.limit" },
                    limit,
                )]);
            }
            Wait::Turn { .. } => {}
        }
        if let Some(operation) = layout.nodes[waiting.node].operation()
            && let Some(machines) = layout.banks[operation.bank].resource
        {
            let count = u64::from(layout.banks[operation.bank].count) + raise;
            more_machines.push(vec![set(
                model.names_of(NameOf::Resource)[machines.0],
                "count",
                count,
            )]);
        }
    }
    // Room is cheaper than a machine, so it is tried first.
    trials.extend(more_machines);
    trials
}

fn new_caps(model: &Model, layout: &Layout<Ticks>) -> Vec<Trial> {
    let is_first_operation = |&node: &NodeId| {
        let comes_from_outside = |&before: &NodeId| {
            model.is_source(before) && layout.nodes[before].operation().is_none()
        };
        let mut before = model.inputs(node).iter().chain(model.senders(node));
        layout.nodes[node].operation().is_some()
            && (model.is_source(node) || before.any(comes_from_outside))
    };
    let mut trials = Vec::new();
    for node in model.nodes().filter(is_first_operation).take(3) {
        let today = model.cap(node).map_or(u64::MAX, |(_, limit)| limit.into());
        let tighter = NEW_CAPS.into_iter().filter(|&limit| limit < today);
        trials.extend(tighter.map(|limit| vec![set(model.name(node), "wip", limit)]));
    }
    trials
}

fn rounds_in_flow_order(
    model: &Model,
    layout: &Layout<Ticks>,
    deadlock: &Deadlock<Ticks>,
) -> Vec<Trial> {
    let mut trials = Vec::new();
    for round in layout
        .rounds
        .iter()
        .filter(|round| !round.order.is_sorted())
    {
        if !deadlock
            .ring
            .iter()
            .any(|waiting| round.order.contains(&waiting.node))
        {
            continue;
        }
        let mut order = round.order.clone();
        order.sort_unstable();
        let names: Vec<String> = order
            .iter()
            .map(|&node| as_yaml(model.name(node)))
            .collect();
        let resource = model.names_of(NameOf::Resource)[round.resource.0];
        trials.push(vec![set(
            resource,
            "round",
            format!("[{}]", names.join(", ")),
        )]);
    }
    trials
}

/// A name as an entry of a list. A text in JSON is valid YAML too.
fn as_yaml(name: &str) -> String {
    if name
        .chars()
        .all(|letter| letter.is_alphanumeric() || letter == '_')
    {
        return name.to_owned();
    }
    serde_json::Value::from(name).to_string()
}
