//! Changes that were unsaved when the connection dropped.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::{Driver, LINE};
use crate::formats::examples;
use crate::tui::Origin;

/// The dashboard at the next start, after `keys` were left unsaved.
fn cut_off_after(keys: &str) -> Driver {
    let mut driver = Driver::model(LINE);
    driver.keys(keys);
    driver.restarted()
}

/// The same, but the file was changed to `newer` before the next start.
fn cut_off_and_edited(keys: &str, newer: &str) -> Driver {
    let mut driver = Driver::model(LINE);
    driver.keys(keys).overwrite(newer);
    driver.restarted()
}

#[test]
fn changes_are_offered_until_they_are_restored_or_discarded() {
    let mut driver = cut_off_after("+");
    driver.shows("An earlier run left 1 unsaved change: b time 3.5. Restore?");
    driver.keys("n");

    let mut driver = driver.restarted();
    driver.keys("y").shows("op 3.5*");

    let mut driver = driver.restarted();
    driver.shows("Restore?").keys("d");
    driver.restarted().does_not_show("Restore?");
}

#[test]
fn keys_that_were_meant_for_the_main_screen_discard_nothing() {
    let mut driver = cut_off_after("+");
    driver.shows("Restore?").keys("idry 4\n").shows("dry op 4*");
    assert_eq!(driver.recoveries_on_disk().len(), 1);

    // No frame has shown the question yet, so this `d` removes a node.
    let mut driver = cut_off_after("+");
    assert_eq!(driver.keys("d").shown_model().node_count(), 1);
    assert_eq!(driver.recoveries_on_disk().len(), 1);
}

#[test]
fn added_nodes_and_new_models_are_restored() {
    let mut driver = cut_off_after("ibox 7\n");
    let expected = format!("{LINE}  box: {{ time: 7, after: b }}\n");
    assert_eq!(driver.keys("yw").text_on_disk(), expected);

    let mut driver = Driver::bottling();
    driver.keys("Nibox 7\n");
    let mut driver = driver.restarted_on(Origin::Example(examples::ALL[0]));
    driver.keys("y").shows("box op 7* first");
}

#[test]
fn changed_values_join_those_of_a_newer_file() {
    let newer = LINE.replace('4', "9");
    let mut driver = cut_off_and_edited("+", &newer);
    driver.shows("The file is newer, and its changes will stay.");
    assert_eq!(driver.keys("yw").text_on_disk(), newer.replace('3', "3.5"));
}

#[test]
fn changes_that_would_undo_newer_work_become_a_separate_model() {
    let newer = LINE.replace('3', "9");
    let with_box = format!("{LINE}  box: {{ time: 7, after: b }}\n");
    let with_more_time = LINE.replace('3', "3.5");
    for (keys, restored) in [("ibox 7\n", with_box), ("+", with_more_time)] {
        let mut driver = cut_off_and_edited(keys, &newer);
        let file = driver.path();
        driver.shows("The file is newer, and stays as it is.");
        driver.keys("y");
        assert!(driver.is_unsaved());

        driver.keys("w\n").shows("Saved");
        assert_eq!(driver.path(), driver.path_of("line-restored.yaml"));
        assert_eq!(driver.text_on_disk(), restored);
        assert_eq!(fs::read_to_string(file).unwrap(), newer);
    }
}

/// A dashboard on the missing file `new.yaml`, after an earlier run added a node there and was cut off.
fn with_a_new_model_left_unsaved() -> Driver {
    let folder = tempfile::tempdir().unwrap();
    let origin = Origin::blank(folder.path().join("new.yaml"), true);
    let mut driver = Driver::on(folder, vec![origin.clone()]);
    driver.keys("yibox 7\n");
    driver.restarted_on(origin)
}

#[test]
fn a_new_model_is_not_called_unsaved_once_it_is_saved() {
    // The user restores it, or says "not now" and types it again.
    for keys in ["yw", "nibox 7\nw"] {
        let mut driver = with_a_new_model_left_unsaved();
        driver.keys(keys).shows("Saved");
        assert_eq!(driver.recoveries_on_disk(), []);
        driver.restarted().does_not_show("unsaved");
    }
}

#[test]
fn an_unsaved_new_model_belongs_to_the_file_that_has_taken_its_name() {
    let mut driver = with_a_new_model_left_unsaved();
    driver.keys("nicrate 2\nw").shows("Saved");
    let mut driver = driver.restarted();
    driver.shows("Restore as a separate model?").keys("n");
    assert_eq!(driver.bench.state().documents.all().len(), 1);
}

#[test]
fn changes_to_a_piped_model_are_private_and_for_that_model_only() {
    let piped = |text: &str| Origin::StandardInput(text.as_bytes().into());
    let mut driver = Driver::on(tempfile::tempdir().unwrap(), vec![piped(LINE)]);
    driver.keys("+");

    let mut other = driver.restarted_on(piped("nodes: {b: {time: 9}}"));
    let metadata = fs::metadata(other.recovery_folder()).unwrap();
    assert_eq!(metadata.permissions().mode() & 0o777, 0o700);
    other.does_not_show("earlier run");
    other.restarted_on(piped(LINE)).shows("An earlier run left");
}
