//! What linearizing and balancing promise.

use proptest::prelude::*;

use super::lines::{RandomLine, lines, time};
use super::{analysed, seeded, stepped};
use crate::analysis::{Peak, Rates, Watch};
use crate::design::{Balance, Goal, Linearization, Method};
use crate::model::{About, Draft, Kind, Model, NodeId, Rule};
use crate::time::{Exact, Time};

fn times_of(model: &Model, node: NodeId) -> Vec<Time> {
    let analysis = analysed(model);
    stepped(&analysis, node, 40)
        .into_iter()
        .map(|ticks| analysis.timing.scale.time(ticks))
        .collect()
}

/// The output interval for every way to give each operation at most `most` machines, with the total.
fn every_allocation(model: &Model, most: u32) -> Vec<(u64, Time)> {
    let mut models = vec![(0, model.clone())];
    for node in model.nodes() {
        let Rule {
            kind: Kind::Op { time, first, .. },
            pace,
        } = *model.rule(node)
        else {
            continue;
        };
        let with = |(total, mut model): (u64, Model), machines| {
            model.set_rule(
                node,
                Rule {
                    kind: Kind::Op {
                        time,
                        first,
                        machines,
                    },
                    pace,
                },
            );
            (total + u64::from(machines), model)
        };
        models = models
            .iter()
            .flat_map(|so_far| (1..=most).map(|machines| with(so_far.clone(), machines)))
            .collect();
    }
    models
        .iter()
        .map(|(total, model)| (*total, Rates::of(model).unwrap().output_interval()))
        .collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_linearized_model_runs_on_its_lines_and_never_earlier(RandomLine(model) in lines(9)) {
        for after in Method::ALL.map(|method| Linearization::of(&analysed(&model), method).unwrap()) {
            let rerun = analysed(&after.model);
            for node in model.nodes() {
                let (line, linear) = (after.lines[node], times_of(&after.model, node));
                let on_line: Vec<Time> = (0..40).map(|k| line.f0.plus(line.d.times(k).unwrap()).unwrap()).collect();
                prop_assert_eq!(&linear, &on_line, "{} by {}", model.name(node), after.method);
                prop_assert_eq!(rerun.regime(node).unwrap().class(), "00");
                prop_assert!(times_of(&model, node).iter().zip(&linear).all(|(before, after)| before <= after));
            }
            prop_assert_eq!(Linearization::of(&rerun, after.method).unwrap().lines, after.lines);
            prop_assert_eq!(rerun.buffer_space(), after.buffer_space);
        }
    }

    #[test]
    fn a_pace_is_added_only_where_it_is_needed(RandomLine(model) in lines(9)) {
        for after in Method::ALL.map(|method| Linearization::of(&analysed(&model), method).unwrap()) {
            for node in model.nodes().filter(|&node| after.model.rule(node).pace != model.rule(node).pace) {
                let mut unpaced = after.model.clone();
                unpaced.set_rule(node, Rule { pace: model.rule(node).pace, ..*after.model.rule(node) });
                prop_assert_ne!(times_of(&unpaced, node), times_of(&after.model, node), "{} by {}", model.name(node), after.method);
            }
        }
    }

    #[test]
    fn tight_and_sync_lose_no_throughput_and_change_no_duration(RandomLine(model) in lines(9)) {
        let analysis = analysed(&model);
        for method in [Method::Tight, Method::Sync] {
            let after = Linearization::of(&analysis, method).unwrap();
            prop_assert_eq!((after.output().d, after.throughput_loss), (analysis.rates.output_interval(), Exact::ZERO));
            prop_assert!(model.nodes().all(|node| after.model.rule(node).kind == model.rule(node).kind));
            if method == Method::Tight {
                prop_assert!(model.nodes().all(|node| after.lines[node].d == analysis.rates.interval(node)));
            } else if model.nodes().all(|node| model.consumers(node).len() <= 1) && !after.output().d.is_zero() {
                prop_assert_ne!(after.buffer_space, Peak::Unbounded);
            }
        }
    }

    #[test]
    fn machines_equal_lanes_between_get_and_put(RandomLine(feed) in lines(5), time in time(), machines in 2..6u32) {
        let names = |nodes: &[NodeId]| nodes.iter().map(|&node| feed.name(node).to_owned()).collect::<Vec<_>>();
        let output_of = |added: Vec<Draft>| {
            let drafts = feed.nodes().map(|node| Draft::new(feed.name(node), *feed.rule(node), names(feed.inputs(node))));
            let model = Model::build(About::default(), drafts.chain(added).collect()).unwrap();
            (times_of(&model, model.final_node()), analysed(&model).regime(model.final_node()))
        };
        let input = || names(&[feed.final_node()]);
        let lanes = (0..machines).flat_map(|lane| {
            let get = Draft::new(format!("get{lane}"), Kind::Get { lane, of: machines }, input());
            [Draft::new(format!("op{lane}"), Kind::op(time), vec![get.name.clone()]), get]
        });
        let put = Draft::new("put", Kind::Put, (0..machines).map(|lane| format!("op{lane}")).collect());
        let station = Draft::new("station", Kind::Op { time, first: None, machines }, input());
        prop_assert_eq!(output_of(vec![station]), output_of(lanes.chain([put]).collect()));
    }

    #[test]
    fn balance_equals_exhaustive_search(RandomLine(model) in lines(4), spare in 0..6u32, target in time()) {
        let all = every_allocation(&model, 6);
        let allowed = all[0].0 + u64::from(spare);
        let best = all.iter().filter(|&&(total, _)| total <= allowed).map(|&(total, interval)| (interval, total)).min().unwrap();
        let shared = Balance::of(&model, Goal::Machines(allowed), &Watch::default()).unwrap();
        prop_assert_eq!((shared.rates.output_interval(), shared.total()), best);

        let fewest = all.iter().filter(|&&(_, interval)| interval <= target).map(|&(total, _)| total).min();
        let within_search = |it: &Balance| it.machines.iter().all(|&(_, machines)| machines <= 6);
        prop_assert_eq!(Balance::of(&model, Goal::Interval(target), &Watch::default()).ok().filter(within_search).map(|it| it.total()), fewest);
    }
}
