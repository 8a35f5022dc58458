//! The library on plants. Its examples show it on lines.

use super::{Figure, Model, Search};
use crate::{Exact, Method};

/// One fitter does 3 and 5 of work for each item, and every second item is a lid.
const ONE_FITTER: &str = "resources: {fitter: 1}
nodes:
  orders: {type: arrivals, every: 10, mix: [cup, lid]}
  cut: {time: 3, by: fitter, after: orders, send: fit}
  fit: {time: 5, by: fitter}";

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

#[test]
fn a_proved_plant_has_an_analysis() {
    let analysis = Model::from_yaml(ONE_FITTER).unwrap().analyze().unwrap();
    let fit = analysis.node("fit").unwrap();
    assert_eq!(fit.f0, exact("18"));
    assert_eq!(fit.interval, exact("10"));
    assert_eq!(fit.load, Some(exact("0.5")));
    assert_eq!(analysis.shares("cut").unwrap().unwrap().idle, exact("0.7"));
    assert!(analysis.bottlenecks().eq(["orders"]));
    assert_eq!(analysis.limit().interval, exact("10"));
    assert!(analysis.resources().eq([("fitter", exact("0.8"))]));

    let products = analysis.products();
    assert_eq!(products[1].name, "lid");
    assert_eq!(products[1].interval, exact("20"));
    assert_eq!(products[1].lead_time, Some(exact("8")));

    let edges: Vec<String> = analysis
        .queues()
        .map(|queue| format!("{} {}", queue.from, queue.to))
        .collect();
    assert_eq!(edges, ["orders cut", "cut fit"]);
    let (source, under_way) = analysis.sources().next().unwrap();
    assert_eq!(source, "orders");
    assert_eq!(under_way.unwrap().wip, exact("0.8"));

    let late: Vec<Exact> = analysis
        .finishes("fit", 1_000_000)
        .unwrap()
        .take(2)
        .map(Result::unwrap)
        .collect();
    assert_eq!(late, [exact("10000018"), exact("10000028")]);
    assert_eq!(analysis.linearize(Method::Output).unwrap().stored, Some(0));
}

#[test]
fn a_plant_that_does_not_repeat_is_never_shown_as_exact() {
    // The two scrap rates deal their items out in a joint pattern of about 10^12.
    let text = "nodes: {a: {time: 1, scrap: 1/999983}, b: {time: 1, scrap: 1/999979, after: a, buffer: 1}}";
    let model = Model::from_yaml(text).unwrap();
    assert!(
        model
            .analyze()
            .unwrap_err()
            .to_string()
            .contains("not seen to repeat")
    );
    let Figure::Simulated(interval) = model.performance(Search::default()).unwrap().interval else {
        panic!("a measured interval is shown as exact");
    };
    assert!((interval.mean - 1.0).abs() < 1e-4);
}

#[test]
fn a_simulated_plant_names_its_resources_and_products() {
    let model = Model::from_yaml(ONE_FITTER)
        .unwrap()
        .with(&["orders.every=5", "cut.buffer=1"])
        .unwrap();
    let search = Search {
        cv: exact("0.2"),
        precision: 0.01,
        ..Search::default()
    };
    let simulation = model.simulate(search).unwrap();
    assert!((simulation.interval.mean - 8.0).abs() < 0.1);
    assert_eq!(simulation.bottlenecks, ["fitter"]);
    assert!(simulation.resources[0].1 > 0.99);
    assert_eq!(simulation.products.len(), 2);
    assert_eq!(simulation.queues.len(), 2);
}
