//! The stepper against the analysis.

use std::sync::Arc;

use proptest::prelude::*;

use super::lines::{RandomLine, lines, lines_or_chains, tied_lines};
use super::{analysed, seeded, stepped};
use crate::analysis::Analysis;
use crate::formats::yaml;
use crate::model::{Kind, Moment, Rule};
use crate::report::words::Words;
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact};

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_stepper_equals_the_closed_form_at_every_node(RandomLine(model) in lines_or_chains(10)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            let finishes = stepped(&analysis, node, 150);
            for (cycle, &finish) in finishes.iter().enumerate() {
                prop_assert_eq!(analysis.finish(node, cycle as Cycle), Some(Ok(finish)), "{} at {}", model.name(node), cycle);
            }
            let by_then = finishes.partition_point(|&finish| finish <= finishes[70]);
            if by_then < finishes.len() {
                prop_assert_eq!(analysis.count_by(node, Moment::Finish, finishes[70]), Some(Ok(Some(by_then as Cycle))));
            }
        }
    }

    #[test]
    fn the_regime_holds_and_ks_and_the_period_are_minimal(RandomLine(model) in prop_oneof![lines_or_chains(10), tied_lines(7)]) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            let regime = analysis.regime(node).unwrap();
            let (ks, period, scale) = (regime.ks as usize, regime.period as usize, analysis.timing.scale);
            let f = stepped(&analysis, node, regime.ks + 3 * regime.period + 40);
            let rise = scale.ticks(regime.rise).unwrap();
            prop_assert_eq!(scale.time(f[ks]), regime.fs);
            prop_assert_eq!(regime.rise.over(Exact::whole(regime.period)), Ok(analysis.rates.interval(node)));
            prop_assert!((ks..f.len() - period).all(|k| f[k + period] == f[k] + rise));
            prop_assert!(ks == 0 || f[ks - 1 + period] != f[ks - 1] + rise, "ks of {} could be less", model.name(node));
            let repeats_every = |shorter| (ks..=ks + period).all(|k| f[k + shorter] - f[k] == f[ks + shorter] - f[ks]);
            prop_assert!(!(1..period).any(repeats_every), "T of {} could be less", model.name(node));
        }
    }

    #[test]
    fn jumping_back_and_forth_changes_no_value(RandomLine(model) in lines(10), stops in prop::collection::vec(0..600i128, 6)) {
        let (analysis, nodes) = (analysed(&model), model.nodes().collect::<Vec<_>>());
        let mut stepper = Stepper::new(Arc::clone(&analysis), &nodes, 3).unwrap();
        for stop in stops.into_iter().flat_map(|stop| [stop, stop + 3, stop % 7, stop * 1_000_000_000_000]) {
            stepper.run(stop..stop + 3).unwrap();
            for &node in &nodes {
                let proved: Vec<_> = (stop..stop + 3).map(|cycle| analysis.finish(node, cycle).unwrap().unwrap()).collect();
                prop_assert_eq!(stepper.finishes(node.index(), stop..stop + 3), proved);
            }
        }
    }

    #[test]
    fn a_traced_finish_equals_the_stepper(RandomLine(model) in lines_or_chains(10), kept in 0..3usize) {
        let analysis = Arc::new(Analysis::of(&model).unwrap().without_closed_forms(|node| node.index() >= kept));
        for node in model.nodes() {
            let finishes = stepped(&analysis, node, 60);
            for cycle in [1, 2, 7, 30, 59] {
                prop_assert_eq!(analysis.traced_finish(node, cycle), Some(Ok(finishes[cycle as usize])), "{} at {}", model.name(node), cycle);
            }
        }
    }

    #[test]
    fn slack_is_exactly_what_an_operation_can_gain(RandomLine(model) in lines(8)) {
        let analysis = analysed(&model);
        for node in model.nodes() {
            let (Some(slack), Rule { kind: Kind::Op { time, machines, .. }, pace }) = (analysis.slack(node), *model.rule(node)) else { continue };
            let output_with = |extra| {
                let mut slower = model.clone();
                slower.set_rule(node, Rule { kind: Kind::Op { time: time.plus(extra).unwrap(), first: None, machines }, pace });
                analysed(&slower).rates.output_interval()
            };
            prop_assert_eq!(output_with(slack), analysis.rates.output_interval());
            prop_assert!(output_with(slack.plus(Exact::fraction(1, 100)).unwrap()) > analysis.rates.output_interval());
        }
    }

    #[test]
    fn the_next_limit_is_what_remains_without_the_first(RandomLine(model) in lines(8)) {
        let (analysis, mut freed) = (analysed(&model), model.clone());
        for &node in &analysis.rates.limit.operations {
            freed.set_rule(node, Rule { kind: Kind::op(Exact::ZERO), ..*freed.rule(node) });
        }
        for &node in &analysis.rates.limit.paces {
            freed.set_rule(node, freed.rule(node).kind.into());
        }
        prop_assert_eq!(&analysed(&freed).rates.limit, &analysis.rates.next_limit);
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

#[test]
fn memory_is_flat_where_one_node_feeds_consumers_of_different_rates() {
    let text = "nodes: {a: {time: 1}, fast: {type: div, q: 3, after: a}, slow: {type: mul, q: 2, after: a}, z: {type: and, after: [fast, slow, a]}}";
    let model = yaml::read(text).unwrap();
    let mut stepper = Stepper::literal(
        Arc::new(Analysis::of(&model).unwrap()),
        &[model.final_node()],
    )
    .unwrap();
    let mut capacity_after = |cycles: std::ops::Range<Cycle>| {
        cycles.for_each(|cycle| stepper.run(cycle..cycle + 1).unwrap());
        stepper.capacity()
    };
    assert_eq!(capacity_after(0..1_000), capacity_after(1_000..100_000));
}
