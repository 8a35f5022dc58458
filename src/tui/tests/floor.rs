//! What the floor shows.

use proptest::prelude::*;

use super::Driver;
use crate::formats::yaml;
use crate::properties::lines::{RandomLine, coupled_lines};
use crate::properties::seeded;
use crate::tui::app::event::Event;

const BLOCKING: &str =
    "nodes: {a: {time: 1}, b: {time: 5, after: a, buffer: 2}, c: {time: 1, after: b}}";

#[test]
fn events_go_forward_and_back() {
    let mut driver = Driver::model(BLOCKING);
    driver
        .shows("Floor at 7 · 4 in progress · 1 made")
        .shows("blocked")
        .shows("2/2")
        .keys(".")
        .shows("Floor at 11")
        .keys(",,")
        .shows("Floor at 6");
    driver
        .keys(",,,")
        .shows("Floor at 2 · 3 in progress · 0 made")
        .shows("1/2")
        .keys(",,,")
        .shows("This is the start");
}

#[test]
fn it_is_right_after_a_trillion_cycles() {
    Driver::model(BLOCKING)
        .keys("g1e12\n")
        .shows("4 in progress · 1000000000001 made")
        .shows("blocked")
        .shows("2/2");
}

#[test]
fn the_clock_runs_evenly_between_cycles_while_playing() {
    let mut driver = Driver::model("nodes: {a: {time: 6}}");
    for time in ["cycle 0 t = 8 ", "cycle 0 t = 10 ", "cycle 1 t = 12 "] {
        driver.bench.handle(Event::Played(2));
        driver.shows(time);
    }
}

/// Whether the screen has `word` at one of the next few hundred events.
fn comes_up(driver: &mut Driver, word: &str) -> bool {
    (0..400).any(|_| driver.keys(".").screen(120, 40).contains(word))
}

#[test]
fn a_breakdown_and_a_pause_are_named() {
    assert!(comes_up(Driver::example("unreliable").keys("~"), " down "));
    let with_pause = "nodes: {a: {time: 1, pause: {every: 3, time: 4}}, b: {time: 1.5, after: a}}";
    assert!(comes_up(&mut Driver::model(with_pause), " paused "));
}

#[test]
fn a_long_chain_folds_and_a_wide_graph_shows_a_neighbourhood() {
    let chain: String = (1..200)
        .map(|n| format!("  s{n}: {{time: 2, after: s{}, buffer: 1}}\n", n - 1))
        .collect();
    let mut driver = Driver::model(&format!("nodes:\n  s0: {{time: 3}}\n{chain}"));
    driver
        .keys("/s100\n")
        .shows("─ s100 ─")
        .shows("↑ more ↓ more");
    let sources: String = (0..200).map(|n| format!("  s{n}: {{time: 2}}\n")).collect();
    let names: Vec<String> = (0..200).map(|n| format!("s{n}")).collect();
    Driver::model(&format!(
        "nodes:\n{sources}  end: {{time: 3, after: [{}]}}\n",
        names.join(", ")
    ))
    .shows("near the selected node")
    .shows("━ end ◆ ━");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_node_is_on_the_floor_once(RandomLine(model) in coupled_lines(8), columns in 70..220u16) {
        let mut driver = Driver::model(&yaml::write(&model));
        driver.frame(columns, 150);
        // In a narrow window the floor is a view of the chart, which has to be zoomed.
        let zoom_the_floor = if columns < 100 { "0\tz" } else { "0" };
        let screen = driver.keys(zoom_the_floor).screen(columns, 150);
        prop_assume!(!screen.contains("near the selected"));

        let floor: String = screen.lines().filter(|line| line.starts_with('│')).collect();
        let words: Vec<&str> = floor.split(|letter: char| !letter.is_alphanumeric()).collect();
        for node in model.nodes() {
            let name = model.name(node);
            let count = words.iter().filter(|word| **word == name).count();
            prop_assert_eq!(count, 1, "{} in\n{}", name, screen);
        }
    }
}
