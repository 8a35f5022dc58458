//! The simulation against the stepper, against itself, and against Markov chains.

use proptest::prelude::*;

use super::lines::{RandomLine, lines, tied_lines};
use super::{analysed, seeded, stepped_times};
use crate::analysis::Watch;
use crate::formats::yaml;
use crate::model::{Kind, Model, Moment};
use crate::simulation::{
    Effort, Estimate, Events, LongRun, Plan, Run, Sampler, Tally, with_variation,
};
use crate::time::Exact;

fn long_run(model: &Model, precision: f64, seed: u64) -> LongRun {
    LongRun::of(
        &Plan::of(model).unwrap(),
        &analysed(model),
        Effort { precision, seed },
        &Watch::default(),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn with_nothing_random_a_run_equals_the_stepper(RandomLine(model) in prop_oneof![lines(9), tied_lines(8)]) {
        const CYCLES: i64 = 60;
        let (analysis, plan) = (analysed(&model), Plan::of(&model).unwrap());
        let mut sampler = Sampler::new(&plan, (1, 0), |_| 0..CYCLES);
        for node in model.nodes() {
            if let Err(error) = sampler.run(node, CYCLES) {
                // Endlessly many items at one moment cannot be followed one by one.
                prop_assert!(error.to_string().contains("floods") && model.nodes().any(|it| analysis.rates.interval(it).is_zero()), "{}", error);
                return Ok(());
            }
            for (moment, stepped) in [Moment::Start, Moment::Finish, Moment::Leave].into_iter().zip(stepped_times(&analysis, node, CYCLES.into())) {
                if moment != Moment::Start || model.rule(node).kind.takes_time() {
                    prop_assert_eq!(sampler.sample.times(node, moment), stepped.iter().map(|&ticks| ticks as f64).collect::<Vec<_>>(), "{:?} of {}", moment, model.name(node));
                }
            }
        }
    }

    #[test]
    fn both_ways_to_run_give_the_same_times_from_the_same_draws(RandomLine(mut model) in tied_lines(4), seed in 0..9u64) {
        let has_time = |node| model.rule(node).kind == Kind::And || !model.rule(node).kind.time().is_zero();
        if !model.nodes().all(has_time) {
            return Ok(());
        }
        model = with_variation(&model, Exact::fraction(1, 2)).unwrap();
        let plan = Plan::of(&model).unwrap();
        let (mut quickest, mut by_events) = (Run::new(&plan, (seed, 0)), Events::new(&plan, (seed, 0)));
        for cycles in [1, 7, 1500] {
            let [one, other] = [quickest.advance(cycles, Some(&mut Tally::new(&plan))).unwrap(), by_events.advance(cycles as i64, None).unwrap()];
            prop_assert!((one - other).abs() <= 1e-9 * other, "{} and {}", one, other);
        }
    }
}

/// The interval and the lead time of two exponential stations of mean 1, from their Markov chain. Each fails
/// after `mtbf` of work for `mttr`.
fn two_stations(buffer: usize, mtbf: f64, mttr: f64) -> [f64; 2] {
    // A state is the items past the first station, a blocked one included, and a bit for each that is down.
    let (full, mut moves) = (buffer + 2, Vec::new());
    for (items, down) in (0..=full).flat_map(|items| (0..4).map(move |down| (items, down))) {
        for (bit, can_work, next) in [
            (1, items < full, items + 1),
            (2, items > 0, items.max(1) - 1),
        ] {
            let from = 4 * items + down;
            if down & bit != 0 {
                moves.push((from, from - bit, 1.0 / mttr));
            } else if can_work {
                moves.extend([(from, 4 * next + down, 1.0), (from, from + bit, 1.0 / mtbf)]);
            }
        }
    }
    let mut shares = vec![0.0; 4 * full + 4];
    shares[0] = 1.0;
    for _ in 0..60_000 {
        let before = shares.clone();
        for &(from, to, rate) in &moves {
            let flow = before[from] * rate / 3.0;
            (shares[from], shares[to]) = (shares[from] - flow, shares[to] + flow);
        }
    }
    let mean = |value: &dyn Fn(usize, usize) -> usize| {
        shares
            .iter()
            .enumerate()
            .map(|(state, share)| share * value(state / 4, state % 4) as f64)
            .sum::<f64>()
    };
    let interval = 1.0 / mean(&|items, down| usize::from(items > 0 && down & 2 == 0));
    [interval, interval * mean(&|items, _| (items + 1).min(full))]
}

#[test]
fn the_confidence_intervals_hold_the_truth_about_95_times_in_100() {
    for (buffer, failures, truth) in [
        (0, "", two_stations(0, f64::INFINITY, 1.0)),
        (25, ", mtbf: 90, mttr: 20", two_stations(25, 90.0, 20.0)),
    ] {
        let time = "time: {dist: exponential, mean: 1}";
        let model = yaml::read(&format!(
            "nodes: {{a: {{{time}{failures}}}, b: {{{time}, after: a, buffer: {buffer}{failures}}}}}"
        ))
        .unwrap();
        let found: Vec<[Estimate; 2]> = (0..200)
            .map(|seed| long_run(&model, 0.01, seed))
            .map(|run| [run.interval, run.sources[0].1.unwrap()[1]])
            .collect();
        let covered = [0, 1].map(|at| {
            found
                .iter()
                .filter(|it| (it[at].low..=it[at].high).contains(&truth[at]))
                .count()
        });
        println!("a buffer of {buffer}: {covered:?} of 200 hold {truth:?}");
        assert!(covered.iter().all(|count| (180..=198).contains(count)));
    }
}

#[test]
fn each_distribution_has_its_mean_and_its_spread() {
    // Behind Poisson arrivals, the mean queue is that of Pollaczek and Khinchine.
    for (time, variance) in [
        ("dist: exponential, mean: 1", 1.0),
        ("dist: gamma, mean: 1, sd: 0.5", 0.25),
        ("dist: lognormal, mean: 1, sd: 0.8", 0.64),
        ("dist: normal, mean: 1, sd: 0.3", 0.09),
        ("dist: uniform, min: 0, max: 2", 1.0 / 3.0),
        ("dist: triangular, min: 0, mode: 0, max: 3", 0.5),
        ("dist: samples, values: [0.5, 0.5, 2]", 0.5),
    ] {
        let run = long_run(
            &yaml::read(&format!(
                "nodes: {{a: {{time: {{dist: exponential, mean: 2}}}}, b: {{time: {{{time}}}, after: a}}}}"
            ))
            .unwrap(),
            0.002,
            1,
        );
        let (busy, queue) = (run.nodes[1].shares.unwrap()[0], run.queues[0].mean.unwrap());
        assert!(
            (busy - 0.5).abs() < 0.005 && (queue / ((1.0 + variance) / 4.0) - 1.0).abs() < 0.03,
            "{time}: {busy}, {queue}"
        );
    }
}
