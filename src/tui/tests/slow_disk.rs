//! Keys that come while a file is still being read or saved.

use std::fs;

use super::{Driver, LINE};
use crate::tui::Origin;
use crate::tui::app::event::Input;

const OTHER_LINE: &str = "nodes: {only: {time: 7}}";

#[test]
fn stepping_and_editing_continue_during_a_save() {
    let mut driver = Driver::model(LINE);
    driver.types_ahead("+wnn+");
    driver.shows("cycle 2").shows("saving...").shows("op 4*");
    assert_eq!(driver.text_on_disk(), LINE);

    driver.finish_work().shows("line.yaml *");
    assert_eq!(driver.text_on_disk(), LINE.replace('3', "3.5"));
    driver.keys("n").shows("b time 3.5 → 4");
}

#[test]
fn saves_and_a_quit_that_are_typed_ahead_happen_in_order() {
    let mut driver = Driver::model(LINE);
    let first = driver.path();
    let copy = driver.path_of("copy.yaml");
    driver.types_ahead(&format!("+w+W{}\n+wq", copy.display()));
    driver.finish_work();
    assert_eq!(fs::read_to_string(first).unwrap(), LINE.replace('3', "3.5"));
    assert_eq!(fs::read_to_string(copy).unwrap(), LINE.replace('3', "4.5"));
    assert!(driver.has_quit);
    assert!(!driver.is_unsaved());
}

#[test]
fn a_paste_keeps_its_place_among_keys_that_wait() {
    let mut driver = Driver::model(LINE);
    driver
        .types_ahead("+wwe")
        .send(Input::Paste("8".to_owned()));
    driver.types_ahead("\nw").finish_work();
    assert_eq!(driver.text_on_disk(), LINE.replace('3', "8"));
}

#[test]
fn a_failed_save_calls_off_the_quit_behind_it() {
    let mut driver = Driver::model(LINE);
    driver.overwrite(&LINE.replace('4', "9"));
    driver.types_ahead("+wqq").finish_work();
    driver.shows("someone else has changed the file");
    assert!(!driver.has_quit);
}

#[test]
fn ctrl_c_waits_for_a_save() {
    let mut driver = Driver::model(LINE);
    driver.types_ahead("+w\x03").finish_work();
    assert!(driver.has_quit);
    assert!(!driver.is_unsaved());
}

#[test]
fn a_second_ctrl_c_does_not_wait_for_a_disk_that_never_answers() {
    let mut driver = Driver::model(LINE);
    driver.types_ahead("+w");
    driver.bench.pending.clear();
    assert!(!driver.keys("\x03").has_quit);
    assert!(driver.keys("\x03").has_quit);
    assert_eq!(driver.bench.unsaved().len(), 1);
}

#[test]
fn keys_still_work_during_a_reload_and_an_edit_meanwhile_is_not_lost() {
    let mut driver = Driver::model(LINE);
    assert!(driver.overwrite(OTHER_LINE).bench.check_file());
    driver
        .types_ahead("n+")
        .shows("cycle 1")
        .shows("reading...");
    driver.finish_work();
    driver.shows("Reload it, and lose your unsaved changes?");
    driver.keys("\x1b").shows("op 3.5*");
}

#[test]
fn a_copy_is_of_the_model_that_was_on_the_screen() {
    for is_taken in [false, true] {
        let mut driver = Driver::model(LINE);
        let copy = driver.path_of("copy.yaml");
        if is_taken {
            fs::write(&copy, "").unwrap();
        }
        assert!(driver.overwrite(OTHER_LINE).bench.check_file());
        driver.types_ahead(&format!("W{}\n", copy.display()));
        driver.finish_work().keys("y");
        driver.shows("copy.yaml cycle 0").shows("Details: b");
        assert_eq!(driver.text_on_disk(), LINE);
    }
}

#[test]
fn keys_for_a_model_wait_until_it_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let mut origins = Vec::new();
    for time in 1..=3 {
        let path = folder.path().join(format!("{time}.yaml"));
        fs::write(&path, format!("nodes: {{n{time}: {{time: {time}}}}}")).unwrap();
        origins.push(Origin::File(path));
    }
    let mut driver = Driver::on(folder, origins);
    driver.types_ahead("oj\n").shows("Reading...");
    driver.types_ahead("oj\ne7\n").finish_work();
    driver.shows("n3 time 3 → 7");
    driver.keys("ok\n").shows("Details: n2");
}
