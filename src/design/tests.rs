//! The design tools on small plants whose answers can be worked out by hand.

use super::*;
use crate::analysis::{Analysis, Watch};
use crate::evaluate::{Figure, Trial};
use crate::formats::setting::{self, Setting};
use crate::formats::yaml;
use crate::model::Model;
use crate::plant::PlantAnalysis;
use crate::time::{Exact, Time};

/// One fitter does 3 and 5 of work for each item.
const ONE_FITTER: &str = "resources: {fitters: 1}
nodes:
  cut: {time: 3, by: fitters}
  fit: {time: 5, by: fitters, after: cut, buffer: 1}";

fn read(text: &str) -> Model {
    yaml::read(text).unwrap()
}

fn exact(text: &str) -> Figure {
    Figure::Exact(text.parse().unwrap())
}

fn interval_of(model: &Model) -> Figure {
    Trial::usual(&Watch::default())
        .outcome(model)
        .unwrap()
        .unwrap()
        .interval
}

fn advice_for(model: &Model) -> Advice {
    Advice::of(model, Trial::usual(&Watch::default())).unwrap()
}

fn as_text(suggestion: &Suggestion) -> String {
    let settings: Vec<String> = suggestion.settings.iter().map(Setting::to_string).collect();
    settings.join(" ")
}

/// The model after a suggestion's settings have gone through text, as they do when a user pastes them.
fn following(model: &Model, suggestion: &Suggestion) -> Model {
    let typed = suggestion
        .settings
        .iter()
        .map(|setting| Setting::parse(&setting.to_string()).unwrap());
    setting::apply(model, &typed.collect::<Vec<_>>()).unwrap()
}

/// Checks every gain against a fresh look, and returns the one with these settings.
#[track_caller]
fn gain_of(text: &str, settings: &str) -> Suggestion {
    let model = read(text);
    let gains = advice_for(&model).gains;
    for gain in &gains {
        assert_eq!(
            interval_of(&following(&model, gain)),
            gain.interval,
            "{}",
            as_text(gain)
        );
    }
    let all: Vec<String> = gains.iter().map(as_text).collect();
    let found = gains.into_iter().find(|gain| as_text(gain) == settings);
    found.unwrap_or_else(|| panic!("{settings} is not among {all:?}"))
}

#[test]
fn advice_tries_one_more_person() {
    let gain = gain_of(ONE_FITTER, "fitters.count=2");
    assert_eq!(gain.interval, exact("5"));
    assert_eq!(gain.gain, exact("0.6"));
    assert_eq!(gain.what, "2 of fitters (now 1)");
}

#[test]
fn advice_tries_half_the_changeover_and_half_the_scrap() {
    let press = "nodes: {press: {time: 2, mix: [cup, lid], changeover: 4, scrap: 50%}}";
    assert_eq!(gain_of(press, "press.changeover=2").interval, exact("8"));
    assert_eq!(gain_of(press, "press.scrap=25%").interval, exact("8"));
}

#[test]
fn advice_tries_one_more_shift() {
    let shifts = "unit: h\nshifts: {early: {hours: 06:00-14:00}, late: {hours: 14:00-22:00}}\n";
    let machine = format!("{shifts}nodes: {{mill: {{time: 1, shift: early}}}}");
    assert_eq!(
        gain_of(&machine, "mill.shift=[early, late]").interval,
        exact("1")
    );
    let crew = format!(
        "{shifts}resources: {{crew: {{count: {{early: 1}}}}}}\nnodes: {{mill: {{time: 1, by: crew}}}}"
    );
    assert_eq!(gain_of(&crew, "crew.count.late=1").interval, exact("1"));
}

#[test]
fn advice_tries_a_priority() {
    let cell = "resources: {fitter: 1}
nodes:
  orders: {type: arrivals, every: 10}
  label: {time: 4, by: fitter, after: orders}
  lathe: {time: 6, manual: 1, by: fitter, after: orders}
  pack: {type: and, after: [label, lathe]}";
    // Both claims are equally old, so the label goes first by its name, and the lathe ends at 10.
    let gain = gain_of(cell, "lathe.priority=1");
    assert_eq!(gain.lead_time, Some(exact("6")));
}

#[test]
fn equally_loaded_resources_get_one_more_each() {
    let two_crews = "resources: {cutters: 1, fitters: 1}
nodes:
  cut: {time: 4, machines: 2, by: cutters}
  fit: {time: 4, machines: 2, by: fitters, after: cut, buffer: 1}";
    let gain = gain_of(two_crews, "cutters.count=2 fitters.count=2");
    assert_eq!(gain.interval, exact("2"));
    assert!(gain.is_joint());
}

#[test]
fn advice_finds_the_people_who_can_go() {
    let advice = advice_for(&read(&ONE_FITTER.replace("fitters: 1", "fitters: 5")));
    let savings: Vec<String> = advice.savings.iter().map(as_text).collect();
    assert_eq!(savings, ["fit.buffer=0", "fitters.count=2"]);
}

#[test]
fn where_arrivals_set_the_output_advice_goes_by_lead_time() {
    let model = read(
        "nodes: {orders: {type: arrivals, every: 10}, cut: {time: 6, after: orders}, fit: {time: 4, after: cut}}",
    );
    let advice = advice_for(&model);
    assert_eq!(advice.lead_time, Some(exact("10")));
    let gains: Vec<String> = advice.gains.iter().map(as_text).collect();
    assert_eq!(gains, ["cut.time=5.4", "fit.time=3.6"]);
    assert_eq!(advice.gains[0].lead_time, Some(exact("9.4")));
    assert_eq!(advice.gains[0].gain, exact("0.06"));
}

#[test]
fn a_second_server_cuts_the_lead_time_of_a_random_queue_as_theory_says() {
    let model = read(
        "nodes:
           orders: {type: arrivals, every: {dist: exponential, mean: 2}}
           serve: {time: {dist: exponential, mean: 1}, after: orders}",
    );
    let advice = advice_for(&model);
    let best = &advice.gains[0];
    assert_eq!(as_text(best), "serve.machines=2");
    // At a load of one half, M/M/1 takes 2. M/M/2 takes 16/15.
    assert!((advice.lead_time.unwrap().to_f64() - 2.0).abs() < 0.05);
    assert!((best.lead_time.unwrap().to_f64() - 16.0 / 15.0).abs() < 0.02);
}

#[test]
fn a_sweep_varies_a_resource_and_names_it_as_the_bottleneck() {
    let model = read(ONE_FITTER);
    let axes = vec![Axis::parse("fitters.count=1,2", &model).unwrap()];
    let sweep = Sweep::of(&model, axes, Trial::usual(&Watch::default())).unwrap();
    let outcomes: Vec<_> = sweep
        .rows
        .into_iter()
        .map(|row| row.outcome.unwrap())
        .collect();
    assert_eq!(outcomes[0].interval, exact("8"));
    assert_eq!(outcomes[0].bottlenecks, ["fitters"]);
    assert_eq!(outcomes[1].interval, exact("5"));
    assert_eq!(outcomes[1].bottlenecks, ["fit"]);
}

fn counts(balance: &PlantBalance) -> Vec<(&str, u32)> {
    balance
        .rows
        .iter()
        .map(|row| (row.name.as_str(), row.count))
        .collect()
}

#[test]
fn balance_counts_people_beside_machines() {
    let model = read(ONE_FITTER);
    let for_interval =
        PlantBalance::of(&model, Goal::Interval(4.into()), &Watch::default()).unwrap();
    assert_eq!(
        counts(&for_interval),
        [("cut", 1), ("fit", 2), ("fitters", 2)]
    );
    assert_eq!(interval_of(&for_interval.model), exact("4"));
    assert!(for_interval.is_optimal);

    let for_total = PlantBalance::of(&model, Goal::Machines(4), &Watch::default()).unwrap();
    assert_eq!(counts(&for_total), [("cut", 1), ("fit", 1), ("fitters", 2)]);
    assert_eq!(for_total.interval_before, Some(exact("8")));
    assert_eq!(for_total.interval, exact("5"));
}

#[test]
fn a_balance_that_could_not_try_everything_is_not_called_optimal() {
    let mut text = "nodes:\n  n0: {time: 3, scrap: 50%}\n".to_owned();
    for node in 1..7 {
        text += &format!("  n{node}: {{time: 6, after: n{}, buffer: 2}}\n", node - 1);
    }
    let balance =
        PlantBalance::of(&read(&text), Goal::Interval(3.into()), &Watch::default()).unwrap();
    assert_eq!(balance.total(), 14);
    assert_eq!(balance.interval, exact("3"));
    assert!(!balance.is_optimal);
}

#[test]
fn a_balance_that_is_cut_short_is_no_worse_than_the_plant_as_given() {
    let model = read(&ONE_FITTER.replace("fitters: 1", "fitters: 2"));
    let out_of_time = Watch::with_limit(Some(std::time::Duration::ZERO));
    let balance = PlantBalance::of(&model, Goal::Machines(9), &out_of_time).unwrap();
    assert!(balance.is_cut_short && !balance.is_optimal);
    assert_eq!(balance.interval, exact("5"));
}

#[test]
fn balance_says_when_too_little_arrives() {
    let model = read("nodes: {orders: {type: arrivals, every: 10}, cut: {time: 6, after: orders}}");
    let error = PlantBalance::of(&model, Goal::Interval(4.into()), &Watch::default()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the arrivals at orders give only one item every 10"),
        "{error}"
    );
}

#[test]
fn size_limits_the_queue_of_sent_items_too() {
    // Without a place each pair of items takes 5 + 3. With one, both machines work all the time.
    let model =
        read("nodes: {a: {time: {cup: 1, lid: 5}, mix: [cup, lid], send: b}, b: {time: 3}}");
    let front = Front::of(&model, &[], End::Natural, Trial::usual(&Watch::default())).unwrap();
    let points: Vec<(u64, Figure)> = front
        .points
        .iter()
        .map(|point| (point.places(), point.interval))
        .collect();
    assert_eq!(points, [(0, exact("4")), (1, exact("3"))]);
    assert!(front.is_optimal);
    assert_eq!(front.queues()[0].to, model.find("b").unwrap());
    assert_eq!(
        interval_of(&front.model_at(&front.last().buffers)),
        exact("3")
    );
}

#[test]
fn size_begins_with_room_for_a_batch() {
    let model = read("nodes: {a: {time: 1}, oven: {time: 4, batch: 4, after: a}}");
    let front = Front::of(&model, &[], End::Natural, Trial::usual(&Watch::default())).unwrap();
    assert_eq!(front.points[0].places(), 3);
    assert_eq!(front.last().interval, exact("1"));
}

#[test]
fn a_random_plant_gets_the_output_of_its_markov_chain() {
    // Two exponential stations with n places between them give an interval of (n + 3) / (n + 2).
    let time = "time: {dist: exponential, mean: 1}";
    let model = read(&format!("nodes: {{a: {{{time}, send: b}}, b: {{{time}}}}}"));
    let front = Front::of(&model, &[], End::Places(1), Trial::usual(&Watch::default())).unwrap();
    assert!(!front.is_optimal);
    assert_eq!(front.points.len(), 2);
    for (point, expected) in front.points.iter().zip([1.5, 4.0 / 3.0]) {
        assert!(
            (point.interval.to_f64() - expected).abs() < 0.01,
            "{point:?}"
        );
    }
}

#[test]
fn the_figure_beside_a_simulation_lets_random_cycles_overtake() {
    let model = read("nodes: {a: {time: [2, 10], machines: 2}}");
    let watch = Watch::default();
    let mut trial = Trial::usual(&watch);
    assert_eq!(
        trial.interval_if_nothing_varied(&model).unwrap(),
        exact("5")
    );
    trial.cv = Exact::fraction(1, 10);
    assert_eq!(
        trial.interval_if_nothing_varied(&model).unwrap(),
        exact("3")
    );
}

#[test]
fn stations_weigh_each_product_by_its_share() {
    let model = read(
        "nodes:
           orders: {type: arrivals, every: 9, mix: {plain: 75%, sport: 25%}}
           frame: {time: {plain: 2, sport: 6}, after: orders}
           wheels: {time: 4, after: frame}",
    );
    let grouping = Grouping::of(&model, Target::Takt(7.into()), &Watch::default()).unwrap();
    assert_eq!(grouping.stations.len(), 1);
    assert_eq!(
        grouping.stations[0].task_times,
        [Time::from(3), Time::from(4)]
    );
}

#[test]
fn a_task_longer_than_the_takt_points_to_parallel_workers() {
    let model = read("nodes: {a: {time: 9}}");
    let error = Grouping::of(&model, Target::Takt(4.into()), &Watch::default()).unwrap_err();
    assert!(error.to_string().contains("--parallel 3"), "{error}");
}

#[test]
fn the_output_method_agrees_on_a_line_and_on_the_same_line_as_a_plant() {
    // The finishes are 1, 2, 9, then 10, 11, 18, and so on. The beat of 3 must be 3 + 3k not to miss the slow one.
    let model = read("nodes: {a: {time: [1, 1, 7], wip: 1}}");
    let as_line = Linearization::of(&Analysis::of(&model).unwrap(), Method::Output).unwrap();
    let analysis = PlantAnalysis::of(&model, &Watch::default()).unwrap();
    let as_plant = Linearization::of_plant(&analysis, Method::Output).unwrap();
    for linear in [as_line, as_plant] {
        assert_eq!(linear.output().f0, Exact::from(3));
        assert_eq!(linear.output().d, Exact::from(3));
        assert_eq!(linear.stored, Some(2));
        assert_eq!(linear.added_latency, Exact::from(2));

        let rerun = Analysis::of(&linear.model).unwrap();
        let last = linear.model.final_node();
        assert_eq!(rerun.regime(last).unwrap().class(), "00");
        assert_eq!(rerun.first_finish(last), Exact::from(3));
        assert_eq!(rerun.rates.output_interval(), Exact::from(3));
    }
}

#[test]
fn the_other_methods_name_the_key_of_a_plant() {
    let analysis = PlantAnalysis::of(&read(ONE_FITTER), &Watch::default()).unwrap();
    let error = Linearization::of_plant(&analysis, Method::Sync).unwrap_err();
    assert!(error.to_string().contains("a model with `by`"), "{error}");
}
