//! Changing values with keys.

use super::Driver;
use crate::tui::app::event::Input;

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
    Driver::bottling()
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
fn the_form_takes_exact_values_and_keeps_bad_ones_for_correction() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("e14/3\n")
        .shows("`first` (4) is below `time` (14/3)")
        .shows("Edit b");
    driver.keys("‹first›\x7f\n").shows("op ~4.667*").keys("w");
    assert_eq!(driver.text_on_disk(), LINE.replace("3.5, first: 4", "14/3"));
}

#[test]
fn moving_the_cursor_keeps_an_offered_value() {
    let text = "nodes: {oven: {time: 10, first: 25}}";
    let mut driver = Driver::model(text);
    // Ctrl-E goes to the end of the text, and Ctrl-A to its start.
    driver.keys("e‹first›\x050\x011\nw");
    assert_eq!(driver.text_on_disk(), text.replace("25", "1250"));
}

#[test]
fn pasted_text_goes_where_one_can_type_or_nowhere() {
    let mut driver = Driver::model(LINE);
    driver.send(Input::Paste("saw".to_owned())).finish_work();
    assert!(!driver.is_unsaved());
    assert_eq!(driver.text_on_disk(), LINE);

    driver.keys("ke").send(Input::Paste("7.25\n".to_owned()));
    driver.keys("\nw");
    assert_eq!(
        driver.text_on_disk(),
        LINE.replace("{time: 4}", "{time: 7.25}")
    );
}

#[test]
fn quitting_asks_once_if_changes_are_unsaved() {
    assert!(Driver::model(LINE).keys("q").has_quit);
    let mut driver = Driver::model(LINE);
    driver.keys("+q").shows("Quit and lose them?");
    assert!(!driver.keys("n").has_quit);
    assert!(driver.keys("qq").has_quit);
}

#[test]
fn a_slow_analysis_shows_that_it_works_and_is_superseded() {
    let mut driver = Driver::model(LINE);
    driver.types_ahead("++n");
    driver.shows("cycle 1").shows("working...").shows("op 4.5*");
    // The analysis of the first change ends, but it is already out of date.
    driver.finish_task(0).shows("working...");
    driver
        .finish_work()
        .shows("paused")
        .shows("interval 4 → 4.5");
}

#[test]
fn a_jump_to_ks_waits_for_the_analysis_of_the_change_before_it() {
    Driver::bottling()
        .types_ahead("kk+s")
        .finish_work()
        .shows("ks 16 → 32")
        .shows("* cycle 32 ");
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

#[test]
fn with_an_uptime_the_step_goes_by_the_time_that_is_written() {
    let text = "nodes: { a: { time: 4, uptime: 90%, mttr: 5 } }";
    let mut driver = Driver::model(text);
    driver.keys("+]w");
    assert_eq!(driver.text_on_disk(), text.replace('4', "4.5, first: 5"));
}
