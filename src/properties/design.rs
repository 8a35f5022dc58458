//! What linearizing and balancing promise.

use proptest::prelude::*;

use super::lines::{RandomLine, lines, time};
use super::{analysed, seeded, stepped};
use crate::analysis::{Knob, Peak, Rates, Watch};
use crate::design::{Balance, Goal, Linearization, Method};
use crate::model::{About, Draft, Kind, Model, NodeId};
use crate::time::{Exact, Time};

const CYCLES: u32 = 40;
/// The exhaustive search tries up to so many machines at each operation.
const MOST_MACHINES: u32 = 6;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_linearized_model_runs_on_its_lines_and_never_earlier(RandomLine(model) in lines(9)) {
        for method in Method::ALL {
            assert_runs_on_its_lines(&model, method);
        }
    }

    #[test]
    fn a_pace_is_added_only_where_it_is_needed(RandomLine(model) in lines(9)) {
        for method in Method::ALL {
            assert_each_new_pace_is_needed(&model, method);
        }
    }

    #[test]
    fn tight_and_sync_lose_no_throughput_and_change_no_duration(RandomLine(model) in lines(9)) {
        assert_tight_and_sync_cost_nothing(&model);
    }

    #[test]
    fn machines_equal_lanes_between_get_and_put(RandomLine(feed) in lines(5), time in time(), machines in 2..6u32) {
        assert_machines_equal_lanes(&feed, time, machines);
    }

    #[test]
    fn balance_equals_exhaustive_search(RandomLine(model) in lines(4), spare in 0..6u32, target in time()) {
        let all = every_allocation(&model);
        assert_best_use_of_machines(&model, &all, spare);
        assert_fewest_machines(&model, &all, target);
    }
}

/// The first finishes of a node, by the stepper.
fn finishes(model: &Model, node: NodeId) -> Vec<Time> {
    let analysis = analysed(model);
    let ticks = stepped(&analysis, node, CYCLES.into());
    ticks
        .into_iter()
        .map(|ticks| analysis.timing.scale.time(ticks))
        .collect()
}

fn linearized(model: &Model, method: Method) -> Linearization {
    Linearization::of(&analysed(model), method).unwrap()
}

fn assert_runs_on_its_lines(model: &Model, method: Method) {
    let linear = linearized(model, method);
    let rerun = analysed(&linear.model);
    for node in model.nodes() {
        let line = linear.lines[node];
        let on_line: Vec<Time> = (0..CYCLES)
            .map(|cycle| line.f0.plus(line.d.times(cycle).unwrap()).unwrap())
            .collect();
        assert_eq!(
            finishes(&linear.model, node),
            on_line,
            "{} by {method}",
            model.name(node)
        );
        assert_eq!(rerun.regime(node).unwrap().class(), "00");
        for (before, after) in finishes(model, node).iter().zip(&on_line) {
            assert!(before <= after, "{} by {method}", model.name(node));
        }
    }
    assert_eq!(linearized(&linear.model, method).lines, linear.lines);
    assert_eq!(rerun.buffer_space(), linear.buffer_space);
}

fn assert_each_new_pace_is_needed(model: &Model, method: Method) {
    let linear = linearized(model, method).model;
    for node in model.nodes() {
        let mut rule = *linear.rule(node);
        if rule.pace == model.rule(node).pace {
            continue;
        }
        rule.pace = model.rule(node).pace;
        let mut with_old_pace = linear.clone();
        with_old_pace.set_rule(node, rule);
        assert_ne!(
            finishes(&with_old_pace, node),
            finishes(&linear, node),
            "{} by {method}",
            model.name(node)
        );
    }
}

fn assert_tight_and_sync_cost_nothing(model: &Model) {
    let rates = Rates::of(model).unwrap();
    let tight = linearized(model, Method::Tight);
    let sync = linearized(model, Method::Sync);
    for linear in [&tight, &sync] {
        assert_eq!(linear.output().d, rates.output_interval());
        assert_eq!(linear.throughput_loss, Exact::ZERO);
        for node in model.nodes() {
            assert_eq!(linear.model.rule(node).kind, model.rule(node).kind);
        }
    }
    for node in model.nodes() {
        assert_eq!(tight.lines[node].d, rates.interval(node));
    }
    let is_tree = model.nodes().all(|node| model.consumers(node).len() <= 1);
    if is_tree && !sync.output().d.is_zero() {
        assert_ne!(sync.buffer_space, Peak::Unbounded);
    }
}

/// The line `feed` with more nodes behind it.
fn extended(feed: &Model, added: Vec<Draft>) -> Model {
    let drafts = feed.nodes().map(|node| feed.draft(node)).chain(added);
    Model::build(About::default(), drafts.collect()).unwrap()
}

fn assert_machines_equal_lanes(feed: &Model, time: Time, machines: u32) {
    let after_feed = vec![feed.name(feed.final_node()).to_owned()];
    let kind = Kind::Op {
        time,
        first: None,
        machines,
    };
    let with_machines = extended(feed, vec![Draft::new("station", kind, after_feed.clone())]);

    let mut lanes = Vec::new();
    for lane in 0..machines {
        let get = Kind::Get { lane, of: machines };
        lanes.push(Draft::new(format!("get{lane}"), get, after_feed.clone()));
        lanes.push(Draft::new(
            format!("op{lane}"),
            Kind::op(time),
            vec![format!("get{lane}")],
        ));
    }
    lanes.push(Draft::new(
        "put",
        Kind::Put,
        (0..machines).map(|lane| format!("op{lane}")).collect(),
    ));
    let with_lanes = extended(feed, lanes);

    let output = |model: &Model| finishes(model, model.final_node());
    let regime = |model: &Model| analysed(model).regime(model.final_node());
    assert_eq!(output(&with_machines), output(&with_lanes));
    assert_eq!(regime(&with_machines), regime(&with_lanes));
}

/// What one way to share out machines gives. The best orders first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Allocation {
    interval: Time,
    machines: u64,
}

fn every_allocation(model: &Model) -> Vec<Allocation> {
    let operations: Vec<NodeId> = model
        .nodes()
        .filter(|&node| matches!(model.rule(node).kind, Kind::Op { .. }))
        .collect();
    let mut models = vec![model.clone()];
    for &node in &operations {
        let with_each_count = |model: Model| {
            (1..=MOST_MACHINES).map(move |count| Knob::Machines(node).with(&model, count))
        };
        models = models.into_iter().flat_map(with_each_count).collect();
    }
    let allocations = models.iter().map(|model| Allocation {
        interval: Rates::of(model).unwrap().output_interval(),
        machines: operations
            .iter()
            .map(|&node| u64::from(model.rule(node).kind.machines()))
            .sum(),
    });
    allocations.collect()
}

fn assert_best_use_of_machines(model: &Model, all: &[Allocation], spare: u32) {
    let fewest = all
        .iter()
        .map(|allocation| allocation.machines)
        .min()
        .unwrap();
    let allowed = fewest + u64::from(spare);
    let best = all
        .iter()
        .filter(|allocation| allocation.machines <= allowed)
        .min()
        .unwrap();
    let balance = Balance::of(model, Goal::Machines(allowed), &Watch::default()).unwrap();
    assert_eq!(
        Rates::of(&balance.model).unwrap().output_interval(),
        best.interval
    );
    assert_eq!(balance.total(), best.machines);
}

fn assert_fewest_machines(model: &Model, all: &[Allocation], target: Time) {
    let fast_enough = all
        .iter()
        .filter(|allocation| allocation.interval <= target);
    let fewest = fast_enough.map(|allocation| allocation.machines).min();
    let found = match Balance::of(model, Goal::Interval(target), &Watch::default()) {
        Ok(balance)
            if balance
                .machines
                .iter()
                .all(|&(_, count)| count <= MOST_MACHINES) =>
        {
            Some(balance.total())
        }
        // A refusal, or an answer beyond the exhaustive search, is right only if that search found nothing.
        _ => None,
    };
    assert_eq!(found, fewest);
}
