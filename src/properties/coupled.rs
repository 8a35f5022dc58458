//! Lines with buffers, loops, caps and patterns: the analysis against the stepper, and what must never delay.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;

use super::lines::{RandomLine, lines, tied_lines};
use super::{analysed, seeded, stepped, stepped_times};
use crate::analysis::{Analysis, Knob, Pacing, Peak, Rates, Watch};
use crate::design::{Balance, Goal, Linearization, Method};
use crate::model::{Kind, Model, Moment, NodeId};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Time};

const MOMENTS: [Moment; 3] = [Moment::Start, Moment::Finish, Moment::Leave];

fn finishes(model: &Model, cycles: Cycle) -> Vec<Vec<Time>> {
    let analysis = analysed(model);
    model
        .nodes()
        .map(|node| {
            stepped(&analysis, node, cycles)
                .into_iter()
                .map(|ticks| analysis.timing.scale.time(ticks))
                .collect()
        })
        .collect()
}

/// A blocking chain in which some stations have a set-up, a pause, two machines or a second input from further back.
fn long_lines() -> impl Strategy<Value = String> {
    prop::collection::vec((1..30u32, 0..4u32, 0..12u32, 2..5usize), 10..40).prop_map(|stations| {
        let station = |(index, (time, buffer, extra, size)): (usize, (u32, u32, u32, usize))| {
            let (keys, bypass) = match extra {
                0 | 1 => (format!(", first: {}", 40 * size), String::new()),
                2 => (
                    format!(", pause: {{every: {size}, time: 9}}"),
                    String::new(),
                ),
                3 => (", machines: 2".to_owned(), String::new()),
                4 if index >= size => (String::new(), format!(", n{}", index - size)),
                _ => Default::default(),
            };
            format!(
                "  n{}: {{time: {time}, buffer: {buffer}, after: [n{index}{bypass}]{keys}}}\n",
                index + 1
            )
        };
        std::iter::once("nodes:\n  n0: {time: 1}\n".to_owned())
            .chain(stations.into_iter().enumerate().map(station))
            .collect()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_stepper_equals_the_analysis_at_every_moment(RandomLine(model) in tied_lines(8), stops in prop::collection::vec(0..300i128, 3)) {
        let (analysis, nodes) = (analysed(&model), model.nodes().collect::<Vec<_>>());
        let proved = |node, moment, cycles: std::ops::Range<Cycle>| cycles.map(|k| analysis.time_of(node, moment, k).unwrap().unwrap()).collect::<Vec<_>>();
        for node in model.nodes() {
            let times = stepped_times(&analysis, node, 150);
            for moment in MOMENTS {
                prop_assert_eq!(&times[moment as usize], &proved(node, moment, 0..150), "{:?} of {}", moment, model.name(node));
            }
        }
        let mut stepper = Stepper::new(Arc::clone(&analysis), &nodes, 0).unwrap();
        for stop in stops.into_iter().flat_map(|stop| [stop, stop + 9, stop * 1_000_000_000_000]) {
            stepper.run(stop..stop + 9).unwrap();
            for &node in &nodes {
                prop_assert_eq!(stepper.finishes(node.index(), stop..stop + 9), proved(node, Moment::Finish, stop..stop + 9));
            }
        }
    }

    /// These are the lines whose agenda has many tiles.
    #[test]
    fn the_stepper_equals_the_analysis_on_a_long_line(text in long_lines()) {
        let model = crate::formats::yaml::read(&text).unwrap();
        let analysis = analysed(&model);
        for node in model.nodes().step_by(7).chain([model.final_node()]) {
            let proved = (0..200).map(|k| analysis.time_of(node, Moment::Finish, k).unwrap().unwrap());
            prop_assert_eq!(stepped(&analysis, node, 200), proved.collect::<Vec<_>>(), "{}", model.name(node));
        }
    }

    #[test]
    fn both_methods_agree_on_a_plain_line(RandomLine(model) in lines(9)) {
        let (open, coupled) = (analysed(&model), Analysis::as_coupled(&model, &Watch::default()).unwrap());
        let of_node = |it: &Analysis, node| (it.first_finish(node), it.regime(node), it.rates.interval(node), it.slack(node), it.shares(node));
        for node in model.nodes() {
            prop_assert_eq!(of_node(&open, node), of_node(&coupled, node), "{}", model.name(node));
        }
        for inlet in model.all_inlets() {
            prop_assert_eq!((open.queue(inlet), open.mean_queue(open.queue(inlet))), (coupled.queue(inlet), coupled.mean_queue(coupled.queue(inlet))));
        }
        prop_assert_eq!((open.sources(), open.rates.bottlenecks()), (coupled.sources(), coupled.rates.bottlenecks()));
    }

    #[test]
    fn peaks_and_means_equal_a_literal_count(RandomLine(model) in tied_lines(6)) {
        const PERIODS: Cycle = 720;
        let analysis = analysed(&model);
        for inlet in model.all_inlets() {
            let (arrival, departure, taking) = (model.arrival(inlet), model.departure(inlet), model.taking(inlet.node));
            let at = |node, moment, cycle: Cycle| if cycle < 0 { 0 } else { analysis.time_of(node, moment, cycle).unwrap().unwrap() };
            let leaves = |item| at(inlet.node, taking, departure.read(item));
            let has_room = |item| model.buffer(inlet).map_or(0, |buffer| leaves(item - Cycle::from(buffer)));
            let enters = |item| at(model.producer(inlet), Moment::Finish, arrival.read(item)).max(has_room(item));
            let Peak::Items(peak) = analysis.queue(inlet).peak else { continue };
            let late = 1_000_000..1_000_000 + PERIODS;
            let overflows = |room: Cycle| (0..3_000).chain(late.clone()).any(|item| leaves(item - room) > enters(item));
            prop_assert!(!overflows(peak) && (peak == 0 || overflows(peak - 1)), "{} into {}", peak, model.name(inlet.node));
            let repeats = |time: &dyn Fn(Cycle) -> i128| late.clone().all(|it| time(it + PERIODS) - time(it) == leaves(late.end) - leaves(late.start));
            if repeats(&leaves) && repeats(&enters) && leaves(late.end) > leaves(late.start) {
                let waits = late.clone().map(|item| (leaves(item) - enters(item)).max(0)).sum();
                prop_assert_eq!(analysis.mean_queue(analysis.queue(inlet)), Some(Exact::fraction(waits, leaves(late.end) - leaves(late.start))));
            }
        }
    }

    #[test]
    fn a_buffer_of_the_peak_changes_no_time(RandomLine(model) in tied_lines(7), edge in any::<Index>()) {
        let inlets: Vec<_> = model.all_inlets().filter(|&inlet| model.can_block(inlet)).collect();
        let Some(&inlet) = inlets.get(edge.index(inlets.len().max(1))) else { return Ok(()) };
        let Some(peak) = analysed(&model).queue(inlet).peak.items() else { return Ok(()) };
        let limited = Knob::Buffer(inlet).with(&model, (peak as u32).max(model.stock(inlet)));
        // Items that pass through in no time can still make a value depend on itself.
        if Analysis::of(&limited).is_ok() {
            prop_assert_eq!(finishes(&limited, 120), finishes(&model, 120));
        }
    }

    #[test]
    fn more_room_stock_or_wip_never_delays(RandomLine(model) in tied_lines(7), pick in any::<Index>()) {
        let edges = model.all_inlets().flat_map(|it| [model.buffer(it).map(|_| Knob::Buffer(it)), Some(Knob::Stock(it))]);
        let knobs: Vec<Knob> = edges.chain(model.nodes().map(|it| model.cap(it).map(|_| Knob::Cap(it)))).flatten().collect();
        let Some(&knob) = knobs.get(pick.index(knobs.len().max(1))) else { return Ok(()) };
        let mut larger = knob.with(&model, knob.get(&model) + 1);
        // An item of stock takes a place, so it comes with one.
        if let Knob::Stock(inlet) = knob && let Some(buffer) = model.buffer(inlet) {
            Knob::Buffer(inlet).set(&mut larger, buffer + 1);
        }
        let is_shifted = |node| matches!(knob, Knob::Stock(_)) && model.behaviour(node).flow().factors.is_some();
        if !model.nodes().any(is_shifted) {
            prop_assert!(finishes(&larger, 100).iter().flatten().zip(finishes(&model, 100).iter().flatten()).all(|(new, old)| new <= old), "{:?}", knob);
        }
    }

    #[test]
    fn slack_is_exactly_what_an_operation_can_gain(RandomLine(model) in tied_lines(7)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            let Some(slack) = analysis.slack(node) else { continue };
            let output_with = |extra: Time| {
                let mut slower = model.clone();
                slower.change(node, |it| it.clone().with_time(it.rule.kind.time().plus(extra).unwrap()).unwrap());
                Rates::of(&slower).unwrap().output_interval()
            };
            prop_assert_eq!(output_with(slack), analysis.rates.output_interval());
            prop_assert!(output_with(slack.plus(Exact::fraction(1, 100)).unwrap()) > analysis.rates.output_interval());
            prop_assert!(analysis.rates.output_interval().is_zero() || slack.is_zero() == analysis.rates.limit.operations.contains(&node));
        }
    }

    #[test]
    fn a_synchronized_line_runs_on_its_lines(RandomLine(model) in tied_lines(7)) {
        match Linearization::of(&analysed(&model), Method::Sync) {
            Err(error) => prop_assert!(error.to_string().contains("no linear schedule"), "{}", error),
            Ok(after) => {
                let on_lines = after.lines.iter().map(|line| (0..60).map(|k| line.finish(k).unwrap()).collect::<Vec<_>>());
                prop_assert_eq!(finishes(&after.model, 60), on_lines.collect::<Vec<_>>());
                prop_assert_eq!(after.hindrance.is_some(), !after.throughput_loss.is_zero());
            }
        }
    }

    #[test]
    fn balance_equals_exhaustive_search(RandomLine(model) in tied_lines(4), spare in 0..4u32) {
        let operations: Vec<NodeId> = model.nodes().filter(|&node| matches!(model.rule(node).kind, Kind::Op { .. })).collect();
        let mut all = vec![(0, model.clone())];
        for &node in &operations {
            let with_more = |(used, model): &(u32, Model)| (0..=spare - used).map(|more| (used + more, Knob::Machines(node).with(model, 1 + more))).collect::<Vec<_>>();
            all = all.iter().flat_map(with_more).collect();
        }
        let interval = |model: &Model| if let Pacing::Flowing(rates) = Pacing::of(model).unwrap() { Some(rates.output_interval()) } else { None };
        let best = all.iter().filter_map(|(used, model)| Some((interval(model)?, u64::from(*used) + operations.len() as u64))).min();
        let shared = Balance::of(&model, Goal::Machines(operations.len() as u64 + u64::from(spare)), &Watch::default());
        prop_assert_eq!(shared.ok().map(|it| (it.rates.output_interval(), it.total())), best);
    }
}

#[test]
fn memory_is_flat_on_a_blocking_line_with_a_loop() {
    let text = include_str!("../../models/flow/pallets.yaml")
        .replace("type: delay, time: 8", "type: mul, q: 1");
    let model = crate::formats::yaml::read(&text).unwrap();
    let mut stepper = Stepper::literal(analysed(&model), &[model.final_node()]).unwrap();
    let mut capacity_after = |cycles: std::ops::Range<Cycle>| {
        cycles.for_each(|cycle| stepper.run(cycle..cycle + 1).unwrap());
        stepper.capacity()
    };
    assert_eq!(capacity_after(0..20_000), capacity_after(20_000..200_000));
}
