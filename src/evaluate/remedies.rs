//! Two things that are easy to leave out of a model and that then cost output. Each is tried, and told only if it helps.

use super::ordering::{is_held_in_order, with_overtaking};
use super::{Figure, Trial};
use crate::analysis::{Knob, Watch};
use crate::formats::setting::Setting;
use crate::model::{Inlet, Model, NodeId};

/// A small change, and the interval with it at the mean times.
#[derive(Debug, Clone)]
pub struct Remedy {
    /// The operations that it is about.
    pub nodes: Vec<NodeId>,
    /// The change, as `--set` takes it.
    pub settings: Vec<Setting>,
    pub today: Figure,
    pub interval: Figure,
}

/// Where uneven cycles on several machines must finish in order: what letting them overtake would give.
pub fn overtaking(model: &Model, watch: &Watch) -> Option<Remedy> {
    let nodes: Vec<NodeId> = model
        .nodes()
        .filter(|&node| is_held_in_order(model, node))
        .collect();
    let changed = with_overtaking(model, &nodes);
    remedy_if_faster(model, &changed, nodes, watch)
}

/// In standard work a piece stays in each automatic machine while its operator walks on. A model has that piece as a
/// stock of 1 behind the machine. Where such stock is missing: what adding it would give.
pub fn standard_stock(model: &Model, watch: &Watch) -> Option<Remedy> {
    if !model.is_plant() {
        return None;
    }
    let plant = model.plant().ok()?;
    let is_automatic_in_round = |node: NodeId| {
        let keys = &plant.nodes[node];
        keys.manual.is_some()
            && keys
                .by
                .is_some_and(|person| !plant.resources[person.0].round.is_empty())
    };
    let lacking: Vec<Inlet> = model
        .all_inlets()
        .filter(|&inlet| is_automatic_in_round(model.producer(inlet)) && model.stock(inlet) == 0)
        .collect();

    let mut changed = model.clone();
    let mut nodes = Vec::new();
    for inlet in lacking {
        Knob::Stock(inlet).set(&mut changed, 1);
        nodes.push(model.producer(inlet));
    }
    nodes.sort_unstable();
    nodes.dedup();
    remedy_if_faster(model, &changed, nodes, watch)
}

/// A remedy is only a hint, so where either model cannot be worked out there is simply none.
fn remedy_if_faster(
    model: &Model,
    changed: &Model,
    nodes: Vec<NodeId>,
    watch: &Watch,
) -> Option<Remedy> {
    if nodes.is_empty() {
        return None;
    }
    let trial = Trial::usual(watch);
    let today = trial.outcome(&model.at_means()).ok()??.interval;
    let interval = trial.outcome(&changed.at_means()).ok()??.interval;
    if !today.relative_to(interval).is_sure_gain() {
        return None;
    }
    Some(Remedy {
        nodes,
        settings: changed
            .changes_since(model)
            .iter()
            .filter_map(Setting::of_change)
            .collect(),
        today,
        interval,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::yaml;

    fn exact(value: u32) -> Figure {
        Figure::Exact(value.into())
    }

    fn settings(remedy: &Remedy) -> Vec<String> {
        remedy.settings.iter().map(Setting::to_string).collect()
    }

    #[test]
    fn finishing_in_order_is_named_only_where_it_costs_output() {
        // In order, each pair of cycles takes the longer time. Free to overtake, two machines do 12 of work in 6.
        let uneven = yaml::read("nodes: {a: {time: [2, 10], machines: 2}}").unwrap();
        let remedy = overtaking(&uneven, &Watch::default()).unwrap();
        assert_eq!(remedy.today, exact(5));
        assert_eq!(remedy.interval, exact(3));
        assert_eq!(settings(&remedy), ["a.overtake=true"]);

        let behind_slow_source =
            "nodes: {feed: {time: 7}, a: {time: [2, 10], machines: 2, after: feed}}";
        assert!(overtaking(&yaml::read(behind_slow_source).unwrap(), &Watch::default()).is_none());
    }

    #[test]
    fn missing_standard_stock_is_named_only_while_it_is_missing() {
        let cell = |stock: u32| {
            yaml::read(&format!(
                "resources: {{operator: {{round: [lathe, drill]}}}}\nnodes:
                   lathe: {{time: 10, manual: 2, by: operator}}
                   drill: {{time: 3, by: operator, after: lathe, stock: {stock}}}"
            ))
            .unwrap()
        };
        // Without the stock, the operator waits out the lathe before drilling.
        let remedy = standard_stock(&cell(0), &Watch::default()).unwrap();
        assert_eq!(remedy.today, exact(13));
        assert_eq!(remedy.interval, exact(10));
        assert_eq!(settings(&remedy), ["drill.stock=1"]);
        assert!(standard_stock(&cell(1), &Watch::default()).is_none());
    }
}
