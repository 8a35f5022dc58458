//! Keys that come while a file is still being read or saved.

use std::fs;

use super::{Driver, LINE};
use crate::tui::Origin;

#[test]
fn stepping_and_editing_go_on_during_a_save() {
    let mut driver = Driver::model(LINE);
    assert_eq!(
        driver
            .types_ahead("+wnn+")
            .shows("cycle 2")
            .shows("saving...")
            .shows("op 4*")
            .text_on_disk(),
        LINE
    );
    assert_eq!(
        driver.finish_work().shows("line.yaml *").text_on_disk(),
        LINE.replace('3', "3.5")
    );
    driver.keys("n").shows("b time 3.5 → 4");
}

#[test]
fn saves_and_a_quit_that_are_typed_ahead_happen_in_order() {
    let mut driver = Driver::model(LINE);
    let (first, copy) = (driver.path(), driver.folder.path().join("copy.yaml"));
    driver
        .types_ahead(&format!("+w+W{}\n+wq", copy.display()))
        .finish_work();
    assert_eq!(fs::read_to_string(first).unwrap(), LINE.replace('3', "3.5"));
    assert_eq!(fs::read_to_string(copy).unwrap(), LINE.replace('3', "4.5"));
    assert!(driver.has_quit && driver.bench.unsaved().is_empty());
}

#[test]
fn a_failed_save_calls_off_the_quit_behind_it() {
    let mut driver = Driver::model(LINE);
    driver.overwrite(&LINE.replace('4', "9"));
    assert!(
        !driver
            .types_ahead("+wqq")
            .finish_work()
            .shows("someone else has changed the file")
            .has_quit
    );
}

#[test]
fn ctrl_c_waits_for_a_save_but_only_once() {
    let mut driver = Driver::model(LINE);
    assert!(
        driver.types_ahead("+w\x03").finish_work().has_quit && driver.bench.unsaved().is_empty()
    );

    let mut driver = Driver::model(LINE);
    driver.types_ahead("+w").bench.pending.clear();
    assert!(!driver.keys("\x03").has_quit);
    assert!(driver.keys("\x03").has_quit && driver.bench.unsaved().len() == 1);
}

#[test]
fn keys_go_on_during_a_reload_and_an_edit_meanwhile_is_not_lost() {
    let mut driver = Driver::model(LINE);
    driver.overwrite("nodes: {only: {time: 7}}");
    assert!(driver.bench.check_file());
    driver
        .types_ahead("n+")
        .shows("cycle 1")
        .shows("reading...");
    driver
        .finish_work()
        .shows("Reload it, and lose your unsaved changes?")
        .keys("n")
        .shows("op 3.5*");
}

#[test]
fn a_copy_is_of_the_model_that_was_on_the_screen() {
    for is_taken in [false, true] {
        let mut driver = Driver::model(LINE);
        let copy = driver.folder.path().join("copy.yaml");
        if is_taken {
            fs::write(&copy, "").unwrap();
        }
        driver.overwrite("nodes: {only: {time: 7}}");
        assert!(driver.bench.check_file());
        driver
            .types_ahead(&format!("W{}\n", copy.display()))
            .finish_work()
            .keys("y");
        assert_eq!(
            driver
                .shows("copy.yaml cycle 0")
                .shows("Details: b")
                .text_on_disk(),
            LINE
        );
    }
}

#[test]
fn keys_for_a_model_wait_until_it_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = |time: u32| {
        let path = folder.path().join(format!("{time}.yaml"));
        fs::write(&path, format!("nodes: {{n{time}: {{time: {time}}}}}")).unwrap();
        Origin::File(path)
    };
    let origins = vec![file(1), file(2), file(3)];
    let mut driver = Driver::on(folder, origins);
    driver
        .types_ahead("oj\n")
        .shows("Reading...")
        .types_ahead("oj\ne7\n")
        .finish_work()
        .shows("n3 time 3 → 7");
    driver.keys("ok\n").shows("Details: n2");
}
