//! `size` and `stations` against exhaustive search, and advice against a fresh analysis.

use proptest::collection::vec;
use proptest::prelude::*;

use super::lines::{RandomLine, coupled_lines};
use super::seeded;
use crate::analysis::{Knob, Liveness, Rates, Watch};
use crate::design::{Advice, End, Front, Grouping, Target};
use crate::evaluate::{Figure, Trial};
use crate::formats::setting::{self, Setting};
use crate::model::{About, Draft, Inlet, Kind, Model, NodeId};
use crate::time::{Exact, Time};

/// The exhaustive search shares out up to so many places beyond those that the stock takes.
const SPARE_PLACES: u32 = 4;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_front_equals_exhaustive_search(RandomLine(model) in lines_with_distinct_inputs()) {
        assert_front_is_exhaustive(&model);
    }

    #[test]
    fn all_advice_holds_in_a_fresh_analysis(RandomLine(model) in coupled_lines(7)) {
        assert_advice_holds(&model);
    }

    #[test]
    fn stations_equal_exhaustive_search(tasks in tasks(12), spare in 0..14u32, count in 1..7u32) {
        let longest = longest_time(&tasks);
        assert_fewest_workers(&tasks, (longest + spare).into(), 1);
        assert_shortest_takt(&tasks, count, 1);
    }

    #[test]
    fn parallel_stations_equal_exhaustive_search(
        tasks in tasks(9),
        most_workers in 2..5u32,
        spare_sevenths in 0..40i128,
        count in 1..10u32,
    ) {
        let least_takt = Time::fraction(longest_time(&tasks).into(), most_workers.into());
        let takt = least_takt.plus(Time::fraction(spare_sevenths, 7)).unwrap();
        assert_fewest_workers(&tasks, takt, most_workers);
        assert_shortest_takt(&tasks, count, most_workers);
    }
}

/// A file gives one buffer for each name, so a node that lists an input twice cannot have its queues sized apart.
fn lines_with_distinct_inputs() -> impl Strategy<Value = RandomLine> {
    coupled_lines(4).prop_filter("an input is listed twice", |RandomLine(model)| {
        let is_repeat = |inlet: Inlet| {
            model.inputs(inlet.node)[..inlet.position].contains(&model.producer(inlet))
        };
        !model
            .all_inlets()
            .any(|inlet| model.can_block(inlet) && is_repeat(inlet))
    })
}

fn interval_unless_deadlocked(model: &Model) -> Option<Time> {
    match Liveness::of(model) {
        Ok(Liveness::Flowing(rates)) => Some(rates.output_interval()),
        _ => None,
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct FrontPoint {
    places: u64,
    interval: Time,
}

fn exhaustive_front(model: &Model, inlets: &[Inlet], stock: u32) -> Vec<FrontPoint> {
    let mut variants = vec![(model.clone(), 0)];
    for &inlet in inlets {
        let mut extended = Vec::new();
        for (variant, used) in &variants {
            for more in 0..=SPARE_PLACES - used {
                extended.push((
                    Knob::Buffer(inlet).with(variant, model.stock(inlet) + more),
                    used + more,
                ));
            }
        }
        variants = extended;
    }
    let mut points = Vec::new();
    for (variant, used) in variants {
        if let Some(interval) = interval_unless_deadlocked(&variant) {
            let places = (stock + used).into();
            points.push(FrontPoint { places, interval });
        }
    }
    points.sort_unstable();
    points.dedup_by(|later, kept| later.interval >= kept.interval);
    points
}

fn assert_front_is_exhaustive(model: &Model) {
    let inlets: Vec<Inlet> = model
        .all_inlets()
        .filter(|&inlet| model.can_block(inlet))
        .collect();
    let stock: u32 = inlets.iter().map(|&inlet| model.stock(inlet)).sum();
    let expected = exhaustive_front(model, &inlets, stock);

    let end = End::Places((stock + SPARE_PLACES).into());
    let front = match Front::of(model, &[], end, Trial::usual(&Watch::default())) {
        Ok(front) => front,
        Err(error) => {
            assert!(expected.is_empty(), "{error}");
            return;
        }
    };
    assert!(front.is_optimal);
    let mut found = Vec::new();
    for point in &front.points {
        let interval = interval_unless_deadlocked(&front.model_at(&point.buffers)).unwrap();
        assert_eq!(point.interval, Figure::Exact(interval));
        let places = point.places();
        found.push(FrontPoint { places, interval });
    }
    assert_eq!(found, expected);
}

/// The interval after the settings have gone through text, as they do when a user pastes them.
fn interval_with(model: &Model, settings: &[Setting]) -> Time {
    let typed: Vec<Setting> = settings
        .iter()
        .map(|setting| Setting::parse(&setting.to_string()).unwrap())
        .collect();
    Rates::of(&setting::apply(model, &typed).unwrap())
        .unwrap()
        .output_interval()
}

fn assert_advice_holds(model: &Model) {
    let advice = Advice::of(model, Trial::usual(&Watch::default())).unwrap();
    let today = Rates::of(model).unwrap().output_interval();

    assert!(today.is_zero() || !advice.gains.is_empty());
    assert!(
        advice
            .gains
            .is_sorted_by(|one, next| one.gain.to_f64() >= next.gain.to_f64())
    );
    for suggestion in &advice.gains {
        let interval = interval_with(model, &suggestion.settings);
        assert!(interval < today);
        assert_eq!(suggestion.interval, Figure::Exact(interval));
        let gain = today.over(interval).unwrap().minus(Exact::ONE).unwrap();
        assert_eq!(suggestion.gain, Figure::Exact(gain));
    }

    let mut all_savings = Vec::new();
    for saving in &advice.savings {
        assert!(
            interval_with(model, &saving.settings) <= today,
            "{:?}",
            saving.settings
        );
        all_savings.extend(saving.settings.clone());
    }
    assert!(
        interval_with(model, &all_savings) <= today,
        "{all_savings:?}"
    );
}

#[derive(Debug, Clone, Copy)]
struct Task {
    time: u32,
    /// A bit for each earlier task that must come first.
    predecessors: usize,
}

/// Up to `most` tasks, each of which follows about a quarter of the earlier ones.
fn tasks(most: usize) -> impl Strategy<Value = Vec<Task>> {
    vec((1..20u32, any::<usize>(), any::<usize>()), 1..=most).prop_map(|drawn| {
        let numbered = drawn.into_iter().enumerate();
        let tasks = numbered.map(|(number, (time, bits, more_bits))| Task {
            time,
            predecessors: bits & more_bits & ((1 << number) - 1),
        });
        tasks.collect()
    })
}

fn longest_time(tasks: &[Task]) -> u32 {
    tasks.iter().map(|task| task.time).max().unwrap()
}

fn model_of(tasks: &[Task]) -> Model {
    let mut drafts = Vec::new();
    for (number, task) in tasks.iter().enumerate() {
        let after = (0..number).filter(|before| task.predecessors >> before & 1 == 1);
        let after = after.map(|before| before.to_string()).collect();
        drafts.push(Draft::new(
            number.to_string(),
            Kind::op(Time::from(task.time)),
            after,
        ));
    }
    // An `and` needs two inputs, so the first task is listed once more.
    let all = (0..tasks.len()).chain([0]).map(|number| number.to_string());
    drafts.push(Draft::new("end", Kind::And, all.collect()));
    Model::build(About::default(), drafts).unwrap()
}

/// Tries every set of tasks as the last station behind every set that can come first. `None` if a task is too long.
fn fewest_workers(tasks: &[Task], takt: Time, most_workers: u32) -> Option<u32> {
    let sets = 1 << tasks.len();
    let mut workers_for = Vec::new();
    let mut can_come_first = Vec::new();
    for set in 0..sets {
        let members = || {
            tasks
                .iter()
                .enumerate()
                .filter(|(number, _)| set >> number & 1 == 1)
        };
        let load: u32 = members().map(|(_, task)| task.time).sum();
        workers_for.push(Time::from(load).over(takt).unwrap().ceil() as u32);
        can_come_first.push(members().all(|(_, task)| task.predecessors & !set == 0));
    }

    let mut fewest: Vec<Option<u32>> = vec![None; sets];
    fewest[0] = Some(0);
    for set in (1..sets).filter(|&set| can_come_first[set]) {
        let mut last_station = set;
        while last_station != 0 {
            if let Some(before) = fewest[set ^ last_station]
                && workers_for[last_station] <= most_workers
            {
                let total = before + workers_for[last_station];
                fewest[set] = Some(fewest[set].map_or(total, |known| known.min(total)));
            }
            // This steps down through all subsets of `set`.
            last_station = (last_station - 1) & set;
        }
    }
    fewest[sets - 1]
}

fn assert_fewest_workers(tasks: &[Task], takt: Time, most_workers: u32) {
    let found = checked_grouping(tasks, Target::Takt(takt), most_workers);
    assert_eq!(found.takt, takt);
    assert_eq!(
        Some(found.workers()),
        fewest_workers(tasks, takt, most_workers)
    );
}

fn assert_shortest_takt(tasks: &[Task], count: u32, most_workers: u32) {
    let found = checked_grouping(tasks, Target::Count(count as usize), most_workers);
    assert!(found.workers() <= count);
    // A takt is a whole load over at most four workers, so any shorter one is at least a twelfth shorter.
    let shorter = found.takt.minus(Time::fraction(1, 12)).unwrap();
    assert!(fewest_workers(tasks, shorter, most_workers).is_none_or(|needed| needed > count));
}

/// A grouping that is proved optimal, places each task once and in order, and keeps its takt.
fn checked_grouping(tasks: &[Task], target: Target, most_workers: u32) -> Grouping {
    let model = model_of(tasks);
    let found = Grouping::with_parallel(&model, target, most_workers, &Watch::default()).unwrap();
    assert!(found.is_optimal, "{found:?}");

    let mut placed: Vec<NodeId> = Vec::new();
    for station in &found.stations {
        let mut load = Time::ZERO;
        for &task in &station.tasks {
            assert!(!placed.contains(&task), "{found:?}");
            assert!(
                model
                    .inputs(task)
                    .iter()
                    .all(|input| placed.contains(input)),
                "{found:?}"
            );
            placed.push(task);
            load = load.plus(model.rule(task).kind.time()).unwrap();
        }
        assert_eq!(station.time, load);
        assert!((1..=most_workers).contains(&station.workers));
        assert!(
            load <= found.takt.times(station.workers).unwrap(),
            "{found:?}"
        );
    }
    assert_eq!(placed.len(), tasks.len());
    let line = found.line(&model).unwrap();
    assert!(Rates::of(&line).unwrap().output_interval() <= found.takt);
    found
}
