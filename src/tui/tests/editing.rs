//! Changing values with keys.

use crossterm::event::KeyCode;

use super::Driver;
use crate::analysis::Watch;
use crate::tui::app::event::{Effect, Event, Input};
use crate::tui::work::results::Results;

const LINE: &str = "nodes:\n  a: {time: 4}\n  b: {time: 3.5, first: 4, after: a}\n";

#[test]
fn a_change_keeps_the_cycle_and_says_what_it_did() {
    Driver::model(LINE)
        .keys("nnk--")
        .shows("* cycle 2")
        .shows("a time 4 → 3: interval 4 → 3.5, bottleneck a → b, ks 1 → 0, class 10 → 00, first item 8 → 7");
}

#[test]
fn first_rises_with_time_and_never_falls_below_it() {
    Driver::model(LINE)
        .keys("++")
        .shows("op 4.5*")
        .keys("[")
        .shows("It can go no lower")
        .keys("]")
        .shows("op 4.5 first 5*");
}

#[test]
fn machines_and_q_move_by_one() {
    Driver::model(LINE)
        .keys("kaax")
        .shows("a machines 1 → 2: interval 4 → 3.5");
    Driver::examples()
        .keys("/unpack\n+")
        .shows("unpack q 4 → 5")
        .keys("a")
        .shows("`mul` has no machines");
}

#[test]
fn undo_and_redo_walk_the_changes() {
    let mut driver = Driver::model(LINE);
    let untouched = driver.screen(120, 40);
    assert_eq!(driver.keys("+kauu").screen(120, 40), untouched);
    driver
        .keys("u")
        .shows("Nothing to undo")
        .keys("\x12")
        .shows("b time 3.5 → 4")
        .keys("]\x12")
        .shows("Nothing to redo");
}

#[test]
fn the_editor_takes_exact_values_and_keeps_bad_ones_for_correction() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("e14/3\n")
        .shows("`first` (4) is below `time` (14/3)")
        .shows("Edit b");
    driver.keys("\t\x7f\n").shows("op ~4.667*").keys("w");
    assert_eq!(driver.text_on_disk(), LINE.replace("3.5, first: 4", "14/3"));
}

#[test]
fn quitting_asks_once_if_changes_are_unsaved() {
    assert!(Driver::model(LINE).keys("q").has_quit);
    let mut driver = Driver::model(LINE);
    assert!(
        !driver
            .keys("+q")
            .shows("Quit and lose them?")
            .keys("n")
            .has_quit
    );
    assert!(driver.keys("qq").has_quit);
}

#[test]
fn a_slow_analysis_shows_that_it_works_and_is_superseded() {
    let mut driver = Driver::model(LINE);
    for key in ['+', '+', 'n'] {
        driver
            .bench
            .handle(Event::Input(Input::Key(KeyCode::Char(key).into())));
    }
    driver.shows("cycle 1").shows("working...").shows("op 4.5*");
    let Effect::Analyse(earlier) = driver.bench.pending.remove(0) else {
        panic!("a change asks for a study")
    };
    driver.bench.handle(Event::Analysed {
        ticket: earlier.ticket,
        results: Results::of(&earlier, &Watch::default()),
    });
    driver.shows("working...").finish_work();
    driver.shows("paused").shows("interval 4 → 4.5");
}

#[test]
fn a_jump_to_ks_waits_for_the_analysis_of_the_change_before_it() {
    let mut driver = Driver::examples();
    driver
        .keys("kk")
        .bench
        .handle(Event::Input(Input::Key(KeyCode::Char('+').into())));
    driver.keys("s").shows("ks 16 → 32").shows("* cycle 32 ");
}

#[test]
fn a_change_that_overflows_is_refused() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("ke1e38\n")
        .shows("Refused: node `a`: overflow")
        .keys("n")
        .shows("Limited by a")
        .keys("u")
        .shows("Nothing to undo");
}
