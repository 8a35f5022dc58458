//! The simulation against the stepper, its two engines against each other, and its figures against queueing theory.

use std::cell::Cell;
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::lines::{RandomLine, coupled_lines, lines};
use super::{analysed, seeded, stepped_times};
use crate::analysis::Watch;
use crate::formats::yaml;
use crate::model::{Kind, Model, Moment};
use crate::simulation::{
    Effort, Estimate, LongRun, OutputLimit, Plan, Run, Sampler, Stream, Tally, time_for,
    with_variation,
};
use crate::time::Exact;

const FIRST_STREAM: Stream = Stream { seed: 1, run: 0 };

fn long_run(model: &Model, precision: f64, seed: u64) -> LongRun {
    let plan = Plan::of(model).unwrap();
    let effort = Effort { precision, seed };
    LongRun::of(&plan, &analysed(model), effort, &Watch::default()).unwrap()
}

fn impacts(run: &LongRun) -> Vec<f64> {
    run.nodes.iter().map(|node| node.impact).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn with_nothing_random_a_run_equals_the_stepper(RandomLine(model) in prop_oneof![lines(9), coupled_lines(8)]) {
        assert_run_equals_stepper(&model);
    }
}

fn assert_run_equals_stepper(model: &Model) {
    const CYCLES: i64 = 60;
    let analysis = analysed(model);
    let mut plan = Plan::of(model).unwrap();
    // These lines are small, so a flood shows much sooner than the usual limit allows for.
    plan.layout.most_steps_for_an_item = 200_000;
    let mut sampler = Sampler::new(&plan, FIRST_STREAM, |_| 0..CYCLES);
    for node in model.nodes() {
        if let Err(error) = sampler.run(node, CYCLES) {
            // The only excuse: endlessly many items at one moment cannot be followed one by one.
            assert!(error.to_string().contains("floods"), "{error}");
            assert!(
                model
                    .nodes()
                    .any(|node| analysis.rates.interval(node).is_zero()),
                "{error}"
            );
            return;
        }
    }
    let sample = sampler.into_sample();
    for node in model.nodes() {
        let moments = [Moment::Start, Moment::Finish, Moment::Leave];
        for (moment, stepped) in
            moments
                .into_iter()
                .zip(stepped_times(&analysis, node, CYCLES.into()))
        {
            if moment == Moment::Start && !model.rule(node).kind.takes_time() {
                continue;
            }
            let stepped: Vec<f64> = stepped.iter().map(|&ticks| ticks as f64).collect();
            assert_eq!(
                sample.times(node, moment),
                stepped,
                "{moment:?} of {}",
                model.name(node)
            );
        }
    }
}

/// Whether the lockstep engine is meant for the line: each node is an `and`, or takes some time for each item.
fn takes_items_one_for_one(model: &Model) -> bool {
    model.nodes().all(|node| {
        let kind = model.rule(node).kind;
        kind == Kind::And || !kind.time().is_zero()
    })
}

#[test]
fn both_ways_to_run_give_the_same_times_from_the_same_draws() {
    let suitable =
        coupled_lines(4).prop_filter("not one for one", |line| takes_items_one_for_one(&line.0));
    let config = seeded(150);
    let cases = config.cases;
    let in_lockstep = Cell::new(0);
    let outcome = TestRunner::new(config).run(&(suitable, 0..9u64), |(RandomLine(model), seed)| {
        let varied = with_variation(&model, Exact::fraction(1, 2)).unwrap();
        let plan = Plan::of(&varied).unwrap();
        let stream = Stream { seed, run: 0 };
        let mut quickest = Run::new(&plan, stream);
        let mut by_events = Run::by_events(&plan, stream);
        // Only a node that overtakes, or stock, can make a start wait for a time that lockstep does not have yet.
        let overtakes = varied
            .nodes()
            .any(|node| varied.rule(node).kind.machines() > 1);
        let has_stock = varied.all_inlets().any(|inlet| varied.stock(inlet) > 0);
        prop_assert!(quickest.is_in_lockstep() || overtakes || has_stock);
        in_lockstep.set(in_lockstep.get() + u32::from(quickest.is_in_lockstep()));

        let watch = Watch::default();
        for cycles in [1, 7, 1500] {
            let one = quickest
                .advance(cycles, Some(&mut Tally::new(&plan)), &watch)
                .unwrap()
                .unwrap();
            let other = by_events.advance(cycles, None, &watch).unwrap().unwrap();
            prop_assert!((one - other).abs() <= 1e-9 * other, "{} and {}", one, other);
        }
        Ok(())
    });
    outcome.unwrap();
    let in_lockstep = in_lockstep.get();
    assert!(
        4 * in_lockstep >= 3 * cases,
        "only {in_lockstep} of {cases} lines ran in lockstep"
    );
}

/// The true figures of a line.
struct Truth {
    interval: f64,
    lead_time: f64,
}

/// A state of two stations in a row.
#[derive(Clone, Copy, PartialEq)]
struct TwoStations {
    /// The items past the first station, a blocked one included.
    items: usize,
    is_down: [bool; 2],
}

struct Transition {
    from: usize,
    to: usize,
    rate: f64,
}

/// Solves the Markov chain of two exponential stations of mean 1. Each fails after `mtbf` of work, for `mttr`.
fn two_stations(buffer: usize, mtbf: f64, mttr: f64) -> Truth {
    let full = buffer + 2;
    let mut states = Vec::new();
    for items in 0..=full {
        for is_down in [[false, false], [true, false], [false, true], [true, true]] {
            states.push(TwoStations { items, is_down });
        }
    }

    let mut transitions = Vec::new();
    for (from, &state) in states.iter().enumerate() {
        let mut add = |next: TwoStations, rate: f64| {
            let to = states.iter().position(|&other| other == next).unwrap();
            transitions.push(Transition { from, to, rate });
        };
        for station in 0..2 {
            let mut switched = state;
            switched.is_down[station] = !state.is_down[station];
            let items_after_work = match station {
                0 if state.items < full => Some(state.items + 1),
                0 => None,
                _ => state.items.checked_sub(1),
            };
            if state.is_down[station] {
                add(switched, 1.0 / mttr);
            } else if let Some(items) = items_after_work {
                add(TwoStations { items, ..state }, 1.0);
                add(switched, 1.0 / mtbf);
            }
        }
    }

    let mut throughput = 0.0;
    let mut wip = 0.0;
    for (state, share) in states.iter().zip(steady_state(states.len(), &transitions)) {
        if state.items > 0 && !state.is_down[1] {
            throughput += share;
        }
        wip += share * (state.items + 1).min(full) as f64;
    }
    Truth {
        interval: 1.0 / throughput,
        lead_time: wip / throughput,
    }
}

/// The share of time in each state, found by letting probability flow in small steps.
fn steady_state(states: usize, transitions: &[Transition]) -> Vec<f64> {
    let mut shares = vec![0.0; states];
    shares[0] = 1.0;
    for _ in 0..60_000 {
        let before = shares.clone();
        for transition in transitions {
            let flow = before[transition.from] * transition.rate / 3.0;
            shares[transition.from] -= flow;
            shares[transition.to] += flow;
        }
    }
    shares
}

#[test]
fn the_confidence_intervals_hold_the_truth_about_95_times_in_100() {
    let holds = |estimate: Estimate, truth: f64| (estimate.low..=estimate.high).contains(&truth);
    for (buffer, failures, truth) in [
        (0, "", two_stations(0, f64::INFINITY, 1.0)),
        (25, ", mtbf: 90, mttr: 20", two_stations(25, 90.0, 20.0)),
    ] {
        let keys = format!("time: {{dist: exponential, mean: 1}}{failures}");
        let model = yaml::read(&format!(
            "nodes: {{a: {{{keys}}}, b: {{{keys}, after: a, buffer: {buffer}}}}}"
        ))
        .unwrap();
        let mut intervals = 0;
        let mut lead_times = 0;
        for seed in 0..200 {
            let run = long_run(&model, 0.01, seed);
            let under_way = run.source_figures[0].under_way.unwrap();
            intervals += u32::from(holds(run.interval, truth.interval));
            lead_times += u32::from(holds(under_way.lead_time, truth.lead_time));
        }
        println!(
            "a buffer of {buffer}: {intervals} intervals and {lead_times} lead times of 200 hold the truth"
        );
        assert!((180..=198).contains(&intervals));
        assert!((180..=198).contains(&lead_times));
    }
}

#[test]
fn each_distribution_has_its_mean_and_its_spread() {
    for (time, variance) in [
        ("dist: exponential, mean: 1", 1.0),
        ("dist: gamma, mean: 1, sd: 0.5", 0.25),
        ("dist: lognormal, mean: 1, sd: 0.8", 0.64),
        ("dist: normal, mean: 1, sd: 0.3", 0.09),
        ("dist: uniform, min: 0, max: 2", 1.0 / 3.0),
        ("dist: triangular, min: 0, mode: 0, max: 3", 0.5),
        ("dist: samples, values: [0.5, 0.5, 2]", 0.5),
    ] {
        let text = format!(
            "nodes: {{a: {{time: {{dist: exponential, mean: 2}}}}, b: {{time: {{{time}}}, after: a}}}}"
        );
        let run = long_run(&yaml::read(&text).unwrap(), 0.002, 1);
        let busy = run.nodes[1].time_shares().unwrap().busy;
        assert!((busy - 0.5).abs() < 0.005, "{time}: {busy}");
        // Behind Poisson arrivals, the mean queue is that of Pollaczek and Khinchine.
        let expected = (1.0 + variance) / 4.0;
        let queue = run.queues[0].mean.unwrap();
        assert!((queue / expected - 1.0).abs() < 0.03, "{time}: {queue}");
    }
}

#[test]
fn variation_reaches_each_entry_of_a_list_of_times() {
    const CYCLES: i64 = 30_000;
    let model = yaml::read("nodes: {a: {time: [0, 2, 10]}}").unwrap();
    let plan = Plan::of(&with_variation(&model, Exact::fraction(1, 5)).unwrap()).unwrap();
    let mut sampler = Sampler::new(&plan, FIRST_STREAM, |_| 0..CYCLES);
    sampler.run(model.final_node(), CYCLES).unwrap();
    let sample = sampler.into_sample();
    let starts = sample.times(model.final_node(), Moment::Start);
    let finishes = sample.times(model.final_node(), Moment::Finish);
    for (entry, time) in [0.0, 2.0, 10.0].into_iter().enumerate() {
        let lengths: Vec<f64> = starts
            .iter()
            .zip(finishes)
            .skip(entry)
            .step_by(3)
            .map(|(start, finish)| finish - start)
            .collect();
        let count = lengths.len() as f64;
        let mean = lengths.iter().sum::<f64>() / count;
        let variance = lengths
            .iter()
            .map(|length| (length - mean).powi(2))
            .sum::<f64>()
            / count;
        assert!((mean - time).abs() <= 0.01 * time, "{mean} for {time}");
        assert!(
            (variance.sqrt() - 0.2 * time).abs() <= 0.01 * time,
            "{variance} for {time}"
        );
    }
}

#[test]
fn a_station_with_room_has_no_impact_however_busy_it_is() {
    let arrivals = "arrive: {time: {dist: exponential, mean: 10}}";
    let work = "work: {time: {dist: exponential, mean: 9.5}, after: arrive}";
    let open = yaml::read(&format!("nodes: {{{arrivals}, {work}}}")).unwrap();
    assert_eq!(impacts(&long_run(&open, 0.005, 1)), [1.0, 0.0]);

    let pack = "pack: {time: 1, after: work, buffer: 1}";
    let coupled = yaml::read(&format!("nodes: {{{arrivals}, {work}, {pack}}}")).unwrap();
    assert_eq!(impacts(&long_run(&coupled, 0.005, 1)), [1.0, 0.0, 0.0]);
}

#[test]
fn behind_a_flooded_queue_the_coupled_stations_share_the_impact() {
    let time = "time: {dist: exponential, mean: 1}";
    let text = format!(
        "nodes: {{a: {{{time}}}, b: {{{time}, after: a}}, c: {{{time}, after: b, buffer: 0}}}}"
    );
    let found = impacts(&long_run(&yaml::read(&text).unwrap(), 0.005, 1));
    for (impact, expected) in found.iter().zip([0.0, 0.5, 0.5]) {
        assert!((impact - expected).abs() < 0.02, "{found:?}");
    }
}

#[test]
fn equally_slow_stations_are_a_tie() {
    for time in ["3", "{dist: exponential, mean: 3}"] {
        let model = yaml::read(&format!(
            "nodes: {{a: {{time: {time}}}, b: {{time: {time}, after: a}}}}"
        ))
        .unwrap();
        let run = long_run(&model, 0.01, 1);
        assert_eq!(run.limit, OutputLimit::Tie);
        assert_eq!(run.bottlenecks().len(), 2);
        assert_eq!(impacts(&run), [0.0, 0.0]);
    }
}

#[test]
fn between_two_equal_paces_the_queues_are_bounded_and_the_paces_set_the_output() {
    for buffer in ["", ", buffer: 5"] {
        let model = yaml::read(&format!(
            "nodes:
               orders: {{time: 0, pace: {{every: 60}}}}
               make: {{time: {{dist: gamma, mean: 40, sd: 10}}, after: orders}}
               ship: {{time: 0, after: make, pace: {{start: 200, every: 60}}{buffer}}}"
        ))
        .unwrap();
        let run = long_run(&model, 0.005, 1);
        assert!(run.queues.iter().all(|queue| !queue.is_growing));
        assert_eq!(run.limit, OutputLimit::Paces);
        assert_eq!(
            run.bottlenecks(),
            [model.find("orders").unwrap(), model.find("ship").unwrap()]
        );
        assert_eq!(impacts(&run), [0.0; 3]);
        let lead_time = run.source_figures[0].under_way.unwrap().lead_time;
        assert!((lead_time.mean - 200.0).abs() < 0.1, "{lead_time}");
    }
}

#[test]
fn a_pace_behind_random_arrivals_of_the_same_rate_has_a_queue_with_no_mean() {
    let text = "nodes: {a: {time: {dist: exponential, mean: 5}}, b: {time: 0, after: a, pace: {every: 5}}}";
    assert!(long_run(&yaml::read(text).unwrap(), 0.01, 1).queues[0].is_growing);
}

#[test]
fn out_of_time_the_odds_have_no_percentile_that_the_runs_cannot_support() {
    let model = yaml::read("nodes: {a: {time: {dist: exponential, mean: 4}}}").unwrap();
    let effort = Effort {
        precision: 0.005,
        seed: 1,
    };
    let out_of_time = Watch::with_limit(Some(Duration::ZERO));
    let odds = time_for(&Plan::of(&model).unwrap(), 20, effort, &out_of_time).unwrap();
    assert_eq!(odds.runs, 2);
    assert!(odds.is_cut_short);
    assert_eq!(
        [50, 90, 95].map(|percent| odds.percentile(percent)),
        [None; 3]
    );
}
