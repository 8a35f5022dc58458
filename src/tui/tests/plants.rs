//! What the dashboard shows of a plant.

use super::driver::Driver;

/// One person minds two presses, so each of them waits half of the time.
const MINDER: &str = "
resources: {minder: 1}
nodes:
  left: {time: 3, by: minder, send: pack}
  right: {time: 3, by: minder, send: pack}
  pack: {time: 1, buffer: 4}
";

const REWORK: &str = "
nodes:
  orders: {type: arrivals, every: 4}
  test: {time: 2, after: orders, send: {pack: 75%, adjust: 25%}}
  adjust: {time: 3, send: test}
  pack: {time: 1, scrap: 10%}
";

const MIXED: &str = "
unit: h
shifts: {early: {hours: 06:00-14:00}, late: {hours: 14:00-22:00}}
nodes:
  orders: {type: arrivals, every: 1, mix: [cup, jug]}
  mould: {time: 1, changeover: 0.5, shift: early, after: orders, buffer: 1}
";

/// Whether a word comes up on the floor within so many events.
fn comes_up(driver: &mut Driver, word: &str) -> bool {
    (0..60).any(|_| driver.keys(".").screen(120, 40).contains(word))
}

#[test]
fn a_station_that_lacks_its_person_says_so() {
    Driver::model(MINDER)
        .shows("Limited by minder")
        .shows(" no person ")
        .shows("0/4")
        .keys("k")
        .shows("It uses minder: busy 50% here, 100% in all.");
}

#[test]
fn a_proved_plant_is_right_after_a_trillion_cycles() {
    Driver::model(MINDER)
        .keys("g1e12\n")
        .shows("t = 3000000000004")
        .shows("1000000000001 made")
        .shows("STATIONARY");
}

#[test]
fn rework_returns_on_the_floor_and_scrap_is_counted() {
    Driver::model(REWORK)
        .shows("(arrivals)")
        .shows("◂")
        .shows("orders, adjust")
        .keys("g89\n")
        .shows("90 made · 10 scrapped");
}

#[test]
fn changeovers_shifts_and_lost_arrivals_are_named() {
    for word in [" changeover ", " off shift ", " lost "] {
        assert!(comes_up(&mut Driver::model(MIXED), word), "{word}");
    }
}

#[test]
fn the_table_gives_an_even_beat_and_its_model_can_be_run() {
    Driver::model(MINDER)
        .shows("Linearization: output")
        .shows("then a pace from 4 every 3")
        .keys("l")
        .shows("linearized: output");
}

#[test]
fn every_view_of_every_node_can_be_drawn_exact_random_and_linearized() {
    for variant in ["", "~", "l"] {
        let mut driver = Driver::model(REWORK);
        driver.keys(variant).keys("nnn");
        for _ in 0..4 {
            for view in ["1", "2", "3", "4", "5", "6", "7", "0"] {
                let screen = driver.keys(view).screen(80, 24);
                assert!(screen.contains("cycle 3"), "{screen}");
            }
            driver.keys("k");
        }
    }
}

#[test]
fn people_have_rows_in_the_shares_and_in_the_gantt_chart() {
    let mut driver = Driver::model(MINDER);
    let row_of_minder = |screen: String| {
        let row = screen.lines().find(|row| row.starts_with("│ minder "));
        row.unwrap().to_owned()
    };
    assert!(row_of_minder(driver.keys("5").screen(120, 40)).contains("100%"));
    // With `right` selected, the minder works for it and for `left` in turn, and never rests.
    let row = row_of_minder(driver.keys("k4").screen(80, 40));
    assert!(row.contains("▄▄▄▄▄▄██████▄▄▄▄▄▄██████"), "{row}");
}
