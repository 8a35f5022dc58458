//! The task times of a model as whole ticks, after checking that the model is one of plain tasks.

use crate::error::{Error, Result};
use crate::model::plant::{Mix, ProductId, Times};
use crate::model::{Key, Kind, Model, NodeId, NodeType};
use crate::time::{Exact, Overflow, Time};

/// All tasks together must take fewer ticks than this, so that the searches' products fit 64 bits.
const MOST_TICKS: i128 = 1 << 44;

pub struct TaskTimes {
    /// For each node.
    pub times: Vec<Time>,
    /// Every time is a whole number of ticks.
    ticks_per_unit: Exact,
}

impl TaskTimes {
    pub fn of(model: &Model) -> Result<Self> {
        let mut task_times = Self {
            times: Vec::new(),
            ticks_per_unit: Exact::ONE,
        };
        for node in model.nodes() {
            check_is_task(model, node)?;
        }
        for (node, time) in model.nodes().zip(mean_times(model)?) {
            task_times.include(time).map_err(model.blame(node))?;
            task_times.times.push(time);
        }
        Ok(task_times)
    }

    /// Makes the ticks fine enough for one more time.
    pub fn include(&mut self, time: Time) -> Result<(), Overflow> {
        let parts = time.times(self.ticks_per_unit)?.denominator();
        self.split_ticks(parts)
    }

    /// Splits each tick into so many.
    pub fn split_ticks(&mut self, parts: i128) -> Result<(), Overflow> {
        self.ticks_per_unit = self.ticks_per_unit.times(Exact::whole(parts))?;
        Ok(())
    }

    /// Rounded down.
    pub fn ticks(&self, time: Time) -> Result<i128, Overflow> {
        Ok(time.times(self.ticks_per_unit)?.floor())
    }

    pub fn time(&self, ticks: i64) -> Result<Time, Overflow> {
        Exact::whole(ticks.into()).over(self.ticks_per_unit)
    }

    /// The ticks of each node.
    pub fn in_ticks(&self) -> Result<Vec<i64>, Overflow> {
        let mut all = Vec::new();
        let mut total: i128 = 0;
        for &time in &self.times {
            let ticks = self.ticks(time)?;
            total = total.saturating_add(ticks);
            if total >= MOST_TICKS {
                return Err(Overflow);
            }
            all.push(ticks as i64);
        }
        Ok(all)
    }
}

/// Whether a node is work that needs a place in a station. An `and` only joins tasks, and arrivals only bring items.
pub fn needs_station(model: &Model, node: NodeId) -> bool {
    model.behaviour(node).node_type() == NodeType::Op
}

/// For each node, its time for the average item.
fn mean_times(model: &Model) -> Result<Vec<Time>> {
    let own_time = |node| {
        if needs_station(model, node) {
            model.rule(node).kind.time()
        } else {
            Time::ZERO
        }
    };
    let mut times: Vec<Time> = model.nodes().map(own_time).collect();
    if !model.is_plant() {
        return Ok(times);
    }
    let plant = model.at_means().plant()?;
    let mut mixes: Vec<Option<&Mix>> = Vec::new();
    for node in model.nodes() {
        // An assembly has the product of its first input that has one.
        let of_inputs = model.inputs(node).iter().find_map(|&input| mixes[input]);
        let mix = plant.nodes[node].mix.as_ref().or(of_inputs);
        mixes.push(mix);
        if let Some(mix) = mix
            && let Times::ByProduct(by_product) = &plant.nodes[node].times
        {
            let time_of = |product| {
                by_product
                    .get(Some(product))
                    .map_or(Ok(Time::ZERO), |time| time.mean())
            };
            times[node] = mean_over(mix, time_of).map_err(model.blame(node))?;
        }
    }
    Ok(times)
}

fn mean_over(
    mix: &Mix,
    time_of: impl Fn(ProductId) -> Result<Time, Overflow>,
) -> Result<Time, Overflow> {
    let mut sum = Time::ZERO;
    match mix {
        Mix::Shares(shares) => {
            for share in shares {
                sum = sum.plus(time_of(share.choice)?.times(share.share)?)?;
            }
            Ok(sum)
        }
        Mix::InTurn(products) => {
            for &product in products {
                sum = sum.plus(time_of(product)?)?;
            }
            sum.over(products.len() as u32)
        }
    }
}

fn check_is_task(model: &Model, node: NodeId) -> Result<()> {
    let kind = model.rule(node).kind;
    let flow = model.behaviour(node).flow();
    let what = if model.inputs(node).iter().any(|&input| input >= node) {
        "closes a loop".to_owned()
    } else if !model.receivers(node).is_empty() {
        "has a `send`".to_owned()
    } else if model.behaviour(node).values().has(Key::Batch) {
        "has a `batch`".to_owned()
    } else if !flow.times.is_empty() || flow.pause.is_some() {
        "has times that change from cycle to cycle".to_owned()
    } else if !matches!(kind, Kind::Op { .. } | Kind::And) {
        format!("is a `{}`", kind.node_type().name())
    } else {
        return Ok(());
    };
    let error = Error::new(
        format!("it {what}, and only plain operations can be grouped into stations"),
        "remove it, or make it an operation with one time",
    );
    Err(error.on_node(model.name(node)))
}
