//! Reading a file again, because it changed on disk or its columns got other roles.

use super::{Driver, LINE};
use crate::formats::Role;

const QUESTION: &str = "Reload it, and lose your unsaved changes?";
const TABLE: &str = "Task,Time,Machines\na,1,1\nb,2,2\nc,3,1\n";

/// The user has changed the time of `b` to 3.5, and someone else that of `a` to 9.
fn in_conflict() -> Driver {
    let mut driver = Driver::model(LINE);
    driver.keys("+").overwrite(&LINE.replace('4', "9"));
    driver
}

#[test]
fn another_persons_change_is_never_overwritten() {
    let mut driver = in_conflict();
    let theirs = driver.text_on_disk();
    driver.keys("w").shows("someone else has changed the file");
    assert_eq!(driver.text_on_disk(), theirs);

    driver.notice_the_disk().shows(QUESTION);
    driver.keys("w").shows("someone else");
    driver.keys("n").shows(QUESTION);
    driver.keys("\x1b").shows("op 3.5*").does_not_show(QUESTION);
    driver.keys("w").shows("someone else");
    assert_eq!(driver.text_on_disk(), theirs);

    driver.overwrite(&LINE.replace('4', "8")).notice_the_disk();
    driver.keys("y").shows("op 8").shows("line.yaml cycle 1");
}

#[test]
fn the_question_takes_no_key_that_was_meant_for_the_main_screen() {
    let mut driver = in_conflict();
    driver.notice_the_disk().shows(QUESTION);
    driver.keys("nnidry 4\n");
    driver
        .shows("cycle 2")
        .shows("op 3.5*")
        .shows("dry op 4*")
        .shows(QUESTION);
}

#[test]
fn a_reload_can_be_undone_and_redone() {
    let mut driver = Driver::model(LINE);
    driver.keys("+idry 4\n");
    let mine = driver.shown_model().clone();
    driver.overwrite("nodes: {only: {time: 7}}");
    driver.notice_the_disk().keys("y");
    driver.shows("u brings your version back");
    assert!(!driver.is_unsaved());

    assert_eq!(*driver.keys("u").shown_model(), mine);
    assert!(driver.is_unsaved());
    driver.keys("u").does_not_show("dry");
    driver.keys("\x12\x12").shows("Details: only");
    assert!(!driver.is_unsaved());
}

#[test]
fn a_changed_file_is_reloaded_and_a_broken_one_leaves_the_last_good_model() {
    let mut driver = Driver::model(LINE);
    driver.keys("nnk");
    driver.overwrite("nodes:\n  new: {time: 1}\n  a: {time: 7, after: new}\n");
    driver
        .notice_the_disk()
        .shows("Reloaded")
        .shows("cycle 2 t = 22")
        .shows("Details: a");

    driver.overwrite("nodes:\n  a: {tmie: 1}\n");
    driver
        .notice_the_disk()
        .keys("n")
        .shows("line.yaml:2:7: node `a`: unknown key `tmie`")
        .shows("cycle 3 t = 29");

    driver.overwrite(LINE);
    driver.notice_the_disk().keys("n").does_not_show("tmie");
}

#[test]
fn a_reload_waits_for_the_form_to_close() {
    let mut driver = Driver::model(LINE);
    driver.keys("e").overwrite("nodes: {only: {time: 7}}");
    driver.notice_the_disk().shows("Edit b");
    driver.keys("\x1b").shows("Details: only");
}

#[test]
fn new_roles_are_asked_about_as_what_they_are() {
    // The column of machines is given the role before it in the list, until it is ignored.
    let ignore_machines = format!("Cjj{}\n", steps_from_machines_to_ignore());
    let mut driver = Driver::file("tasks.csv", TABLE);
    driver.keys("+").keys(&ignore_machines);
    driver
        .shows("Read the table with the new roles")
        .does_not_show("changed on disk");
    driver.keys("n").shows("op 3.5*").shows("op 2 x2");

    driver.keys(&ignore_machines).keys("y").shows("Read again.");
    driver.does_not_show("op 3.5*").does_not_show("op 2 x2");
    driver.keys("u").shows("op 3.5*");
    driver
        .keys("C")
        .shows("To read it this way again: --column ignore=#3");
}

fn steps_from_machines_to_ignore() -> String {
    let place = |role| Role::ALL.iter().position(|&other| other == role).unwrap();
    let count = Role::ALL.len();
    "←".repeat((place(Role::Machines) + count - place(Role::Ignore)) % count)
}
