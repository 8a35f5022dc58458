//! The form, whose fields come from the model's table of keys.

use crossterm::event::KeyCode;

use super::Driver;
use crate::formats::examples;
use crate::model::{Key, NodeType, Owner};
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::Input;
use crate::tui::app::form::{Form, Row};

const LINE: &str = "\
unit: min  # as on the sheet
nodes:
  saw:   { time: 4 }
  drill: { time: 3, after: saw, buffer: 2, note: old }
";

fn open_form(driver: &Driver) -> &Form {
    match &driver.bench.state().mode {
        Mode::Edit(form) => form,
        _ => panic!("the form is not open"),
    }
}

/// The label of each field, and each heading in brackets.
fn rows(driver: &Driver) -> Vec<String> {
    let in_words = |row| match row {
        Row::Heading(heading) => format!("[{heading}]"),
        Row::Field { field, .. } => field.label().to_owned(),
    };
    open_form(driver).rows().into_iter().map(in_words).collect()
}

#[test]
fn the_keys_that_are_set_come_first_and_the_time_is_active() {
    let mut driver = Driver::model(LINE);
    driver.keys("e");
    let first_rows = ["name", "time", "after", "buffer", "note", "[general]"];
    assert_eq!(rows(&driver)[..6], first_rows);
    assert_eq!(open_form(&driver).active().label(), "time");
}

#[test]
fn every_key_of_the_table_has_a_field_where_it_can_stand() {
    let mut driver = Driver::model(LINE);
    driver.keys("e");
    for node_type in NodeType::ALL {
        // Ctrl-U clears the field.
        driver.keys(&format!("‹type›\x15{}", node_type.name()));
        let rows = rows(&driver);
        let model_section = rows.iter().position(|row| row == "[the model]").unwrap();
        let (of_node, of_model) = rows[1..].split_at(model_section - 1);
        for &key in Key::ALL {
            let label = key.name().to_owned();
            assert_eq!(of_node.contains(&label), key.suits(node_type), "{key}");
            assert_eq!(
                of_model.contains(&label),
                key.stands_on(Owner::Model),
                "{key}"
            );
        }
    }
}

#[test]
fn the_page_keys_move_by_sections() {
    let mut driver = Driver::model(LINE);
    driver.keys("e");
    let presses = [
        (KeyCode::PageDown, "type"),
        (KeyCode::PageUp, "name"),
        (KeyCode::PageUp, "unit"),
    ];
    for (key, label) in presses {
        driver.send(Input::Key(key.into()));
        assert_eq!(open_form(&driver).active().label(), label);
    }
    driver.shows("the model").shows("the unit of bare times");
}

#[test]
fn a_form_that_is_not_changed_changes_nothing() {
    for example in examples::ALL {
        let mut driver = Driver::model(example.text);
        for _ in driver.shown_model().nodes() {
            driver.types_ahead("e\nk");
        }
        driver.keys("u").shows("Nothing to undo");
    }
}

#[test]
fn a_new_type_takes_its_own_keys_and_drops_the_others() {
    let mut driver = Driver::model(LINE);
    driver.keys("e‹type›di\t‹q›2\nw");
    let expected = "drill: { type: div, after: saw, buffer: 2, note: old, q: 2 }";
    assert!(
        driver.text_on_disk().contains(expected),
        "{}",
        driver.text_on_disk()
    );
}

#[test]
fn a_spread_stays_when_its_mean_changes_and_goes_when_it_is_cleared() {
    let mut driver = Driver::model("nodes: { a: { time: 4 } }");
    driver.keys("e‹sd›0.5\ne6\nw");
    let varying = "nodes: { a: { time: { dist: gamma, mean: 6, sd: 0.5 } } }";
    assert_eq!(driver.text_on_disk(), varying);
    driver.keys("e‹sd›\x7f\nw");
    assert_eq!(driver.text_on_disk(), "nodes: { a: { time: 6 } }");
}

#[test]
fn the_models_own_keys_are_edited_undone_and_recovered() {
    let mut driver = Driver::model(LINE);
    driver.keys("e‹model.name›Cell 4‹model.demand›{items: 100, per: 480}\n");
    driver.shows("Cell 4 *");
    assert!(!driver.keys("u").is_unsaved());
    driver.keys("\x12");

    let mut driver = driver.restarted();
    let text = driver.keys("yw").shows("Saved").text_on_disk();
    let added = ["name: Cell 4", "demand: { items: 100, per: 480 }"];
    let (new, old): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| added.contains(line));
    assert_eq!(new, added, "{text}");
    assert_eq!(old, Vec::from_iter(LINE.lines()));
}

#[test]
fn a_shift_is_added_and_then_has_fields_of_its_own() {
    let mut driver = Driver::model(LINE);
    driver.keys("e‹model.shifts›{early: {hours: 06:00-14:00}}\n");
    driver.keys("e‹early.days›mon-fri\nw").shows("Saved");
    let text = driver.text_on_disk();
    assert!(text.contains("days: mon-fri"), "{text}");
    assert!(text.contains("06:00-14:00"), "{text}");
}
