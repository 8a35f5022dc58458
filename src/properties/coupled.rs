//! Lines with buffers, loops, caps and patterns: the analysis against the stepper and against the method for plain
//! lines, and the changes that must never delay anything.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::lines::{RandomLine, coupled_lines, lines, long_blocking_lines};
use super::refusals::Refusal;
use super::{
    MOMENTS, analysed, assert_jumps_change_no_finish, assert_memory_is_flat, proved, seeded,
    stepped, stepped_times,
};
use crate::analysis::{Analysis, Knob, Liveness, Rates, Watch, reentries};
use crate::design::{Balance, Goal, Linearization, Method};
use crate::formats::yaml;
use crate::model::{Kind, Model, Moment, NodeId};
use crate::time::{Cycle, Time};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_stepper_equals_the_analysis_at_every_moment(RandomLine(model) in coupled_lines(8)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            for (moment, times) in MOMENTS.into_iter().zip(stepped_times(&analysis, node, 150)) {
                let expected = proved(&analysis, node, moment, 0..150);
                prop_assert_eq!(times, expected, "{:?} of {}", moment, model.name(node));
            }
        }
    }

    #[test]
    fn jumping_back_and_forth_changes_no_value(RandomLine(model) in coupled_lines(8), cycles in vec(0..300i128, 3)) {
        let mut stops = Vec::new();
        for cycle in cycles {
            stops.extend([cycle, cycle + 9, cycle * 1_000_000_000_000]);
        }
        assert_jumps_change_no_finish(&model, 0, &stops, 9);
    }

    #[test]
    fn the_stepper_equals_the_analysis_on_a_long_line(RandomLine(model) in long_blocking_lines()) {
        let analysis = analysed(&model);
        for node in model.nodes().step_by(7).chain([model.final_node()]) {
            let expected = proved(&analysis, node, Moment::Finish, 0..200);
            prop_assert_eq!(stepped(&analysis, node, 200), expected, "{}", model.name(node));
        }
    }

    #[test]
    fn both_methods_agree_on_a_plain_line(RandomLine(model) in lines(9)) {
        assert_both_methods_agree(&model);
    }

    #[test]
    fn a_buffer_of_the_peak_changes_no_time(RandomLine(model) in coupled_lines(7), pick in any::<Index>()) {
        let variants = with_one_buffer_at_its_peak(&model);
        prop_assume!(!variants.is_empty());
        let limited = pick.get(&variants);
        // Items that pass through in no time can still make an event wait for itself.
        prop_assume!(Refusal::of(limited).is_none());
        prop_assert_eq!(stepped_finishes(limited, 120), stepped_finishes(&model, 120));
    }

    #[test]
    fn more_room_stock_or_wip_never_delays(RandomLine(model) in coupled_lines(7), pick in any::<Index>()) {
        let knobs = knobs_that_never_delay(&model);
        prop_assume!(!knobs.is_empty());
        assert_one_more_never_delays(&model, *pick.get(&knobs));
    }

    #[test]
    fn a_synchronized_line_runs_on_its_lines(RandomLine(model) in coupled_lines(7)) {
        match Linearization::of(&analysed(&model), Method::Sync) {
            Ok(linearization) => assert_runs_on_its_lines(&linearization),
            Err(error) => {
                prop_assert!(error.to_string().contains("no linear schedule"), "{}", error);
                return Err(TestCaseError::reject("no linear schedule"));
            }
        }
    }

    #[test]
    fn balance_equals_exhaustive_search(RandomLine(model) in coupled_lines(4), spare_machines in 0..4u32) {
        assert_balance_equals_exhaustive_search(&model, spare_machines);
    }
}

/// The first finishes of each node by the stepper, in the model's unit so that two models can be compared.
fn stepped_finishes(model: &Model, cycles: Cycle) -> Vec<Vec<Time>> {
    let analysis = analysed(model);
    let mut of_nodes = Vec::new();
    for node in model.nodes() {
        let ticks = stepped(&analysis, node, cycles).into_iter();
        of_nodes.push(
            ticks
                .map(|ticks| analysis.timing.scale.time(ticks))
                .collect(),
        );
    }
    of_nodes
}

fn assert_both_methods_agree(model: &Model) {
    let open = Analysis::of(model).unwrap();
    let coupled = Analysis::as_coupled(model, &Watch::default()).unwrap();
    for node in model.nodes() {
        let name = model.name(node);
        assert_eq!(
            open.first_finish(node),
            coupled.first_finish(node),
            "{name}"
        );
        assert_eq!(open.regime(node), coupled.regime(node), "{name}");
        assert_eq!(open.slack(node), coupled.slack(node), "{name}");
        assert_eq!(open.shares(node), coupled.shares(node), "{name}");
    }
    assert_eq!(open.queues(), coupled.queues());
    for queue in open.queues() {
        assert_eq!(
            open.mean_queue(queue),
            coupled.mean_queue(queue),
            "{queue:?}"
        );
    }
    assert_eq!(open.rates.intervals(), coupled.rates.intervals());
    assert_eq!(open.rates.bottlenecks(), coupled.rates.bottlenecks());
    assert_eq!(open.sources(), coupled.sources());
}

/// One model for each bounded queue that can block, in which that queue has just the buffer that it needs.
fn with_one_buffer_at_its_peak(model: &Model) -> Vec<Model> {
    let mut variants = Vec::new();
    for queue in analysed(model).queues() {
        if model.can_block(queue.inlet)
            && let Some(peak) = queue.peak.items()
        {
            let buffer = (peak as u32).max(model.stock(queue.inlet));
            variants.push(Knob::Buffer(queue.inlet).with(model, buffer));
        }
    }
    variants
}

/// The buffers, stocks and caps of a line.
fn knobs_that_never_delay(model: &Model) -> Vec<Knob> {
    // More stock shifts which item meets which entry of a list of factors, and that may delay some.
    let has_listed_factors = model
        .nodes()
        .any(|node| model.behaviour(node).flow().factors.is_some());
    let mut knobs = Vec::new();
    for inlet in model.all_inlets() {
        if model.buffer(inlet).is_some() {
            knobs.push(Knob::Buffer(inlet));
        }
        if !has_listed_factors {
            knobs.push(Knob::Stock(inlet));
        }
    }
    let capped = model.nodes().filter(|&node| model.cap(node).is_some());
    knobs.extend(capped.map(Knob::Cap));
    knobs
}

fn assert_one_more_never_delays(model: &Model, knob: Knob) {
    let mut larger = knob.with(model, knob.get(model) + 1);
    // An item of stock takes up a place, so it comes with one.
    if let Knob::Stock(inlet) = knob
        && let Some(buffer) = model.buffer(inlet)
    {
        Knob::Buffer(inlet).set(&mut larger, buffer + 1);
    }
    let before = stepped_finishes(model, 100).concat();
    let after = stepped_finishes(&larger, 100).concat();
    for (before, after) in before.into_iter().zip(after) {
        assert!(after <= before, "{knob:?}");
    }
}

fn assert_runs_on_its_lines(linearization: &Linearization) {
    const CYCLES: Cycle = 60;
    let mut on_lines: Vec<Vec<Time>> = Vec::new();
    for line in &linearization.lines {
        on_lines.push(
            (0..CYCLES)
                .map(|cycle| line.finish(cycle).unwrap())
                .collect(),
        );
    }
    assert_eq!(stepped_finishes(&linearization.model, CYCLES), on_lines);
    let loses_throughput = !linearization.throughput_loss.is_zero();
    assert_eq!(linearization.hindrance.is_some(), loses_throughput);
}

/// What a way to share out machines achieves. The better one is the smaller.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Achievement {
    interval: Time,
    machines: u64,
}

fn assert_balance_equals_exhaustive_search(model: &Model, spare_machines: u32) {
    let operations: Vec<NodeId> = model
        .nodes()
        .filter(|&node| matches!(model.rule(node).kind, Kind::Op { .. }))
        .collect();
    let goal = Goal::Machines(operations.len() as u64 + u64::from(spare_machines));
    let balance = Balance::of(model, goal, &Watch::default());
    let achieved = balance.ok().map(|balance| Achievement {
        interval: balance.rates.output_interval(),
        machines: balance.total(),
    });
    assert_eq!(achieved, best_of_all(model, &operations, spare_machines));
}

/// Tries every way to give each of the `operations` one machine and a share of the spare ones.
/// `None` if all of them deadlock.
fn best_of_all(model: &Model, operations: &[NodeId], spare_machines: u32) -> Option<Achievement> {
    let Some((&operation, others)) = operations.split_first() else {
        let Liveness::Flowing(rates) = Liveness::of(model).unwrap() else {
            return None;
        };
        return Some(Achievement {
            interval: rates.output_interval(),
            machines: 0,
        });
    };
    let with_extra = |extra: u32| {
        let changed = Knob::Machines(operation).with(model, 1 + extra);
        let mut best = best_of_all(&changed, others, spare_machines - extra)?;
        best.machines += u64::from(1 + extra);
        Some(best)
    };
    (0..=spare_machines).filter_map(with_extra).min()
}

#[test]
fn memory_is_flat_on_a_blocking_line_with_a_loop() {
    let text = include_str!("../../models/flow/pallets.yaml")
        .replace("type: delay, time: 8", "type: mul, q: 1");
    assert_memory_is_flat(&yaml::read(&text).unwrap(), 20_000, 200_000);
}

#[test]
fn items_that_pass_a_machine_twice_get_no_lead_time() {
    // An item takes 44, but the way with the least stock goes through the mill only once, and takes 14.
    let text = "
        final: out
        nodes:
          in: {time: 0, pace: {every: 30}}
          merge: {type: put, after: [in, back], stock: {back: 1}}
          mill: {time: 7, after: merge}
          again: {type: get, lane: even, after: mill}
          back: {type: delay, time: 10, after: again}
          out: {type: get, lane: odd, after: mill}";
    let model = yaml::read(text).unwrap();
    let source = model.find("in").unwrap();
    assert_eq!(analysed(&model).sources(), [(source, None)]);
    let [reentry] = reentries(&model)[..] else {
        panic!("one source is re-entrant");
    };
    assert_eq!(reentry.source, source);
    assert_eq!(model.name(reentry.merge), "merge");
}

#[test]
fn items_on_pallets_keep_their_lead_time_through_parallel_lanes() {
    let text = "
        final: unload
        nodes:
          in: {time: 0, pace: {every: 30}}
          load: {time: 1, after: [in, back], stock: {back: 2}}
          left: {type: get, lane: even, after: load}
          right: {type: get, lane: odd, after: load}
          merge: {type: put, after: [left, right]}
          unload: {time: 2, after: merge}
          back: {type: delay, time: 10, after: unload}";
    let model = yaml::read(text).unwrap();
    assert_eq!(reentries(&model), []);
    let (_source, figures) = analysed(&model).sources()[0];
    assert_eq!(figures.unwrap().lead_time, Time::from(3u32));
}

#[test]
fn a_plant_is_refused_and_not_read_as_a_line() {
    let text = "
        resources: {mill: 1}
        nodes:
          rough: {time: 3, at: mill}
          finish: {time: 4, at: mill, after: rough}";
    let model = yaml::read(text).unwrap();
    for error in [Analysis::of(&model).err(), Rates::of(&model).err()] {
        let message = error.unwrap().to_string();
        assert!(message.contains("the model is a plant"), "{message}");
    }
}
