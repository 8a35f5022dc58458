//! Stepping through a plant, changing it with keys, and saving it.

use super::{Driver, LINE};
use crate::formats::{examples, yaml};
use crate::tui::app::event::Event;

/// Both operations run on the one mill, so an item comes out every 4 + 2 minutes.
const SHOP: &str = "\
unit: min
resources:
  mill: 1  # the old one
nodes:
  rough:  { time: 4, at: mill, wip: 4 }
  finish: { time: 2, at: mill, after: rough }
";

/// An order comes every 5, and one in four of the tests fails.
const REWORK: &str = "\
resources: { anna: 1 }
nodes:
  orders: { type: arrivals, every: 5, mix: [cup, jug] }
  test:   { time: 2, by: anna, manual: 2, after: orders, send: { pack: 75%, adjust: 25% } }
  adjust: { time: { cup: 2, jug: 6 }, send: test }
  pack:   { time: 1 }
";

/// The file after `keys` and a save.
#[track_caller]
fn saved(text: &str, keys: &str) -> String {
    let mut driver = Driver::model(text);
    driver.keys(keys).keys("w").shows("Saved");
    driver.text_on_disk()
}

#[test]
fn steps_jumps_and_events_go_forward_and_back() {
    let text = "resources: {anna: 1}\nnodes: {a: {time: 4, by: anna, wip: 1}, b: {time: 2, by: anna, after: a}}";
    let mut driver = Driver::model(text);
    driver.keys("nn").shows("cycle 2 t = 18 ");
    driver.keys(".").shows("cycle 2 t = 22 ");
    driver.keys(",,").shows("cycle 1 t = 16 ");
    driver
        .keys("g1e9\n")
        .shows("cycle 1000000000 t = 6000000006 ");
    driver.keys("p").shows("cycle 999999999 t = 6000000000 ");
    driver.keys("r").shows("cycle 0 t = 6 ");
    driver.bench.handle(Event::Played(3));
    driver.shows("cycle 0 t = 9 ");
}

#[test]
fn the_keys_for_machines_change_the_shared_ones() {
    let mut driver = Driver::model(SHOP);
    driver.keys("a").shows("mill count 1 → 2: interval 6 → 3");
    assert_eq!(
        driver.keys("w").text_on_disk(),
        SHOP.replace("mill: 1", "mill: 2")
    );
    driver.keys("xx").shows("It can go no lower");
}

#[test]
fn the_keys_for_values_change_only_that_value_in_the_file() {
    // Each case is the keys, and a piece of the file before and after them.
    let cases = [
        ("/orders\n+", "every: 5", "every: 5.5"),
        ("/adjust\n+", "cup: 2, jug: 6", "cup: 2.25, jug: 6.75"),
        (
            "/pack\nBb",
            "pack:   { time: 1 }",
            "pack:   { time: 1, buffer: 1 }",
        ),
        ("e‹anna.count›2\n", "anna: 1", "anna: 2"),
        ("/test\ne‹name›check\n", "test", "check"),
    ];
    for (keys, old, new) in cases {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(
            words(&saved(REWORK, keys)),
            words(&REWORK.replace(old, new)),
            "{keys}"
        );
    }
}

#[test]
fn a_step_that_a_file_could_not_hold_is_refused_with_the_reason() {
    let mut driver = Driver::model(REWORK);
    driver
        .keys("/test\n-")
        .shows("! node `test`")
        .shows("`manual`");
    driver
        .keys("/orders\na")
        .shows("`arrivals` has no machines");
    driver.keys("]").shows("`arrivals` has no set-up");
    assert!(!driver.is_unsaved());
}

#[test]
fn a_line_becomes_a_plant_and_a_line_again() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("e‹by›anna\n")
        .shows("! ")
        .shows("anna")
        .shows("Edit b");
    driver.keys("‹model.resources›{anna: 1}\n");
    assert!(driver.shown_model().is_plant());
    // The name of a resource is completed.
    driver.keys("ke‹wip›1‹by›an\n").shows("interval 4 → 7");

    let text = driver.keys("w").shows("Saved").text_on_disk();
    assert!(text.contains("# slow"), "{text}");
    Driver::model(&text).keys("n").shows("cycle 1 t = 14 ");
    assert_eq!(driver.keys("uuw").text_on_disk(), LINE);
}

#[test]
fn a_plant_that_would_put_nothing_out_is_refused_and_not_saved() {
    let text =
        "resources: {anna: 1}\nnodes: {a: {time: 4, by: anna}, b: {time: 2, by: anna, after: a}}";
    let mut driver = Driver::model(text);
    driver.types_ahead("ke‹priority›1\nw").finish_work();
    assert_eq!(driver.shows("Refused").text_on_disk(), text);
    assert!(!driver.is_unsaved());
}

#[test]
fn changes_to_a_plant_are_listed_and_recovered() {
    let mut driver = Driver::model(SHOP);
    driver.keys("aD").shows("mill count 1 → 2 6 → 3");
    let mut driver = driver.restarted();
    driver.shows("mill count 2. Restore?").keys("yw");
    assert_eq!(driver.text_on_disk(), SHOP.replace("mill: 1", "mill: 2"));
}

#[test]
fn a_plant_has_one_method_and_its_advice_is_applied() {
    let mut driver = Driver::model(SHOP);
    driver.keys("m").shows("A plant has one method: output.");
    driver.keys("!\n").shows("mill count 1 → 2");
}

#[test]
fn every_example_of_a_plant_is_stepped_changed_saved_and_opened_again() {
    let is_plant = |text: &&str| yaml::read(text).unwrap().is_plant();
    let texts = examples::ALL.iter().map(|example| example.text);
    let plants: Vec<&str> = texts.filter(is_plant).collect();
    assert!(!plants.is_empty());
    for text in plants {
        let mut driver = Driver::model(text);
        driver.keys("nnn").shows("cycle 3 ");
        let changed = driver.keys("+w").shows("Saved").text_on_disk();
        assert_eq!(Driver::model(&changed).shown_model(), driver.shown_model());
        assert_eq!(driver.keys("uw").text_on_disk(), text);
    }
}
