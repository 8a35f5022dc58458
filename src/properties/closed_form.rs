//! The closed forms of the analysis against the stepper, and the measures against their definitions.

use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;

use super::lines::{RandomLine, coupled_lines, lines, lines_or_chains};
use super::{
    analysed, assert_jumps_change_no_finish, assert_memory_is_flat, proved, seeded, stepped,
};
use crate::analysis::{Analysis, Rates};
use crate::formats::yaml;
use crate::model::{Kind, Model, Moment, NodeId};
use crate::report::words::Words;
use crate::time::{Cycle, Exact, Time};

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_stepper_equals_the_closed_form_at_every_node(RandomLine(model) in lines_or_chains(10)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            assert_closed_form_equals_stepper(&analysis, node);
        }
    }

    #[test]
    fn the_regime_holds_and_ks_and_the_period_are_minimal(
        RandomLine(model) in prop_oneof![lines_or_chains(10), coupled_lines(7)],
    ) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            assert_regime_holds_and_is_minimal(&analysis, node);
        }
    }

    #[test]
    fn jumping_back_and_forth_changes_no_value(RandomLine(model) in lines(10), cycles in vec(0..600i128, 6)) {
        let mut stops = Vec::new();
        for cycle in cycles {
            stops.extend([cycle, cycle + 3, cycle % 7, cycle * 1_000_000_000_000]);
        }
        assert_jumps_change_no_finish(&model, 3, &stops, 3);
    }

    #[test]
    fn a_searched_finish_equals_the_stepper(RandomLine(model) in lines_or_chains(10), forms_kept in 0..3usize) {
        assert_search_equals_stepper(&model, forms_kept);
    }

    #[test]
    fn slack_is_exactly_what_an_operation_can_gain(RandomLine(model) in lines(8)) {
        assert_slacks_are_exact(&model);
    }

    #[test]
    fn slack_is_exact_in_a_coupled_line_too(RandomLine(model) in coupled_lines(7)) {
        assert_slacks_are_exact(&model);
    }

    #[test]
    fn the_next_limit_is_what_remains_without_the_first(RandomLine(model) in lines(8)) {
        let rates = Rates::of(&model).unwrap();
        let freed = without_limit(&model, &rates);
        prop_assert_eq!(Rates::of(&freed).unwrap().limit, rates.next_limit);
    }

    #[test]
    fn every_transient_and_oscillation_is_explained(RandomLine(model) in lines(10)) {
        let analysis = analysed(&model);
        let words = Words { analysis: &analysis, exact: false };
        for node in model.nodes() {
            let regime = analysis.regime(node).unwrap();
            prop_assert_eq!(words.why_transient(node).is_some(), regime.ks > 0);
            prop_assert_eq!(words.why_oscillation(node).is_some(), regime.period > 1);
        }
    }
}

fn assert_closed_form_equals_stepper(analysis: &Arc<Analysis>, node: NodeId) {
    const CYCLES: Cycle = 150;
    let name = analysis.model.name(node);
    let finishes = stepped(analysis, node, CYCLES);
    let from_closed_form = proved(analysis, node, Moment::Finish, 0..CYCLES);
    assert_eq!(from_closed_form, finishes, "{name}");

    let time = finishes[70];
    let counted = finishes.partition_point(|&finish| finish <= time) as Cycle;
    let count = analysis.count_by(node, Moment::Finish, time);
    let count = count.unwrap().unwrap();
    if counted < CYCLES {
        assert_eq!(count, Some(counted), "{name}");
    } else {
        // All the cycles that were stepped finish by then, and there may be endlessly many more.
        assert!(count.is_none_or(|count| count >= CYCLES), "{name}");
    }
}

fn assert_regime_holds_and_is_minimal(analysis: &Arc<Analysis>, node: NodeId) {
    let name = analysis.model.name(node);
    let scale = analysis.timing.scale;
    let regime = analysis.regime(node).unwrap();
    let ks = regime.ks as usize;
    let period = regime.period as usize;
    let rise = scale.ticks(regime.rise).unwrap();
    let finishes = stepped(analysis, node, regime.ks + 3 * regime.period + 40);
    let gain = |from: usize, cycles: usize| finishes[from + cycles] - finishes[from];

    assert_eq!(scale.time(finishes[ks]), regime.fs, "fs of {name}");
    let mean_interval = regime.rise.over(Exact::whole(regime.period)).unwrap();
    assert_eq!(mean_interval, analysis.rates.interval(node), "{name}");
    for cycle in ks..finishes.len() - period {
        assert_eq!(gain(cycle, period), rise, "{name} at cycle {cycle}");
    }
    if ks > 0 {
        assert_ne!(gain(ks - 1, period), rise, "ks of {name} could be less");
    }
    for shorter in 1..period {
        let repeats = (ks..=ks + period).all(|cycle| gain(cycle, shorter) == gain(ks, shorter));
        assert!(!repeats, "the period of {name} could be {shorter}");
    }
}

/// Only the first `forms_kept` nodes keep their closed forms, so the finishes of the others must be searched for.
fn assert_search_equals_stepper(model: &Model, forms_kept: usize) {
    let whole = Analysis::of(model).unwrap();
    let analysis = Arc::new(whole.without_closed_forms(|node| node.index() >= forms_kept));
    for node in model.nodes() {
        assert_eq!(analysis.has_closed_form(node), node.index() < forms_kept);
        let finishes = stepped(&analysis, node, 60);
        for cycle in [1, 2, 7, 30, 59] {
            assert_eq!(
                analysis.searched_finish(node, cycle),
                Some(Ok(finishes[cycle as usize])),
                "{} at cycle {cycle}",
                model.name(node)
            );
        }
    }
}

/// Every operation has a slack. Using it up leaves the output as it is, and a little more slows it.
fn assert_slacks_are_exact(model: &Model) {
    let analysis = analysed(model);
    let output = analysis.rates.output_interval();
    for node in model.nodes() {
        let name = model.name(node);
        if !matches!(model.rule(node).kind, Kind::Op { .. }) {
            assert_eq!(analysis.slack(node), None, "{name}");
            continue;
        }
        let slack = analysis.slack(node).unwrap();
        let a_little_more = slack.plus(Exact::fraction(1, 100)).unwrap();
        assert_eq!(output_if_slower(model, node, slack), output, "{name}");
        assert!(
            output_if_slower(model, node, a_little_more) > output,
            "{name}"
        );
        if !output.is_zero() {
            let is_named = analysis.rates.limit.operations.contains(&node);
            assert_eq!(is_named, slack.is_zero(), "{name}");
        }
    }
}

/// The output interval if each cycle of `node` took `extra` longer.
fn output_if_slower(model: &Model, node: NodeId, extra: Time) -> Time {
    let time = model.rule(node).kind.time().plus(extra).unwrap();
    let mut slower = model.clone();
    slower.change(node, |behaviour| behaviour.with_time(time).unwrap());
    Rates::of(&slower).unwrap().output_interval()
}

/// The line in which the limiting operations take no time and the limiting paces are gone.
fn without_limit(model: &Model, rates: &Rates) -> Model {
    let mut freed = model.clone();
    for &node in &rates.limit.operations {
        let mut rule = *freed.rule(node);
        rule.kind = Kind::op(Time::ZERO);
        freed.set_rule(node, rule);
    }
    for &node in &rates.limit.paces {
        let mut rule = *freed.rule(node);
        rule.pace = None;
        freed.set_rule(node, rule);
    }
    freed
}

#[test]
fn memory_is_flat_where_one_node_feeds_consumers_of_different_rates() {
    let text = "
        nodes:
          a: {time: 1}
          fast: {type: div, q: 3, after: a}
          slow: {type: mul, q: 2, after: a}
          z: {type: and, after: [fast, slow, a]}";
    assert_memory_is_flat(&yaml::read(text).unwrap(), 1_000, 100_000);
}
