//! The dialogs that can be searched: the palette, the help and the list of models.

use std::fs;

use super::{Driver, LINE};
use crate::tui::Origin;
use crate::tui::app::dialog::Mode;
use crate::tui::app::keys;

#[test]
fn the_palette_finds_a_command_by_a_few_letters_and_shows_its_key() {
    let mut driver = Driver::model(LINE);
    driver.keys(":gnt").shows("4 view: Gantt chart");
    driver.keys("\n").shows("Gantt").does_not_show("Commands");
    driver.keys("\x10add mach\n").shows("b machines 1 → 2");
    driver.keys(":zzz\n").shows("No command has these letters");
}

#[test]
fn every_command_is_the_first_match_for_its_own_name() {
    let mut driver = Driver::model(LINE);
    for (index, command) in keys::commands().enumerate() {
        driver.keys("\x1b:").keys(command.name);
        let Mode::Palette(filter) = &driver.bench.state().mode else {
            panic!("the palette has closed");
        };
        assert_eq!(filter.chosen(), Some(index), "{}", command.name);
    }
}

#[test]
fn a_command_without_a_key_is_reached_through_the_palette() {
    Driver::model(LINE)
        .keys(":demand\nCell 4\n")
        .shows("Cell 4 *");
}

#[test]
fn a_save_from_the_palette_waits_for_the_one_before_it() {
    let mut driver = Driver::model(LINE);
    driver.types_ahead("+w+:save\n").finish_work();
    assert_eq!(driver.text_on_disk(), LINE.replace('3', "4"));
}

#[test]
fn the_help_is_searched_for_keys_and_terms() {
    let mut driver = Driver::model(LINE);
    driver.keys("?").shows("THE MOST USED").keys("/BUFFER");
    driver
        .shows("b / B more / less buffer")
        .shows("the places in front of a node")
        .does_not_show("play or pause");
    driver.keys("q").shows("No key and no term");
    driver.keys("\x1b").does_not_show("Search the help");
}

/// A dashboard on `line.yaml`, in a folder with more files.
fn in_a_folder() -> Driver {
    let driver = Driver::model(LINE);
    fs::create_dir(driver.path_of("older")).unwrap();
    fs::write(driver.path_of("older/tasks.csv"), "task,time\ncut,7\n").unwrap();
    fs::write(driver.path_of("job shop.yaml"), "nodes: {mill: {time: 2}}").unwrap();
    fs::write(driver.path_of("photo.jpg"), "").unwrap();
    fs::write(driver.path_of(".hidden.yaml"), LINE).unwrap();
    driver
}

#[test]
fn the_list_of_models_has_the_readable_files_and_opens_one_by_a_few_letters() {
    let mut driver = in_a_folder();
    driver.keys("+o").shows("job shop.yaml").shows("older/");
    driver.does_not_show("photo").does_not_show("hidden");
    driver.keys("job\n").shows("Details: mill");
    driver.keys("oline\n").shows("b time 3 → 3.5");
}

#[test]
fn a_folder_is_entered_and_left_and_no_file_is_opened_twice() {
    let mut driver = in_a_folder();
    driver.keys("oolder\ntasks\n").shows("Details: cut");
    driver.keys("o../\n").shows("job shop.yaml");
    driver.keys("line.yaml↓\n").shows("Details: b");
    assert_eq!(driver.bench.state().documents.all().len(), 2);
}

#[test]
fn a_file_from_the_list_offers_what_an_earlier_run_left_unsaved() {
    let mut driver = in_a_folder();
    driver.keys("+");
    let other = Origin::File(driver.path_of("job shop.yaml"));
    let mut driver = driver.restarted_on(other);
    driver.keys("oline\n").shows("b time 3.5. Restore?");
}
