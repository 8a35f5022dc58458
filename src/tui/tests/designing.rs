//! Building and changing a line with keys.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;
use proptest::sample::select;

use super::{Driver, LINE};
use crate::formats::yaml;
use crate::properties::seeded;
use crate::tui::Origin;
use crate::tui::app::event::Input;

const CELL: &str = "\
# A cell
unit: min
nodes:
  saw:   { time: 4 }   # old
  drill: { time: 3, after: saw, buffer: 2 }
  # bought in May
  pack:  { time: 2, after: drill }
";
/// Pallets that go round, in block style with Windows line ends.
const LOOP: &str = "\
final: unload # counted here\r
nodes:\r
  load:\r
    time: 2\r
    after: back\r
    stock: 3  # pallets\r
  unload:\r
    time: 3\r
    after:\r
      - load\r
  back: {type: delay, time: 8, after: unload}\r
";
const JSON: &str = r#"{"nodes": {"a": {"time": 4, "wip": {"limit": 2, "until": "b"}}, "b": {"time": "7/3", "after": ["a"]}, "c": {"time": 1, "after": "b"}}}"#;
const TASKS: &str = "task,minutes,crash minutes,after\na,3,2,\nb,2,1,a\nc,4,3,b\n";

#[test]
fn nodes_come_and_go_with_the_rest_of_the_file_untouched() {
    // Each case is the keys, and a piece of the file before and after them.
    let cases = [
        (
            "kipaint 90 s\n",
            "  # bought in May\n  pack:  { time: 2, after: drill }",
            "  paint: { time: 1.5, after: drill }\n  # bought in May\n  pack:  { time: 2, after: paint }",
        ),
        (
            "kd",
            "  drill: { time: 3, after: saw, buffer: 2 }\n  # bought in May\n  pack:  { time: 2, after: drill }",
            "  # bought in May\n  pack:  { time: 2, after: saw }",
        ),
        ("kke‹name›cut\n", "saw", "cut"),
        ("kbb", "buffer: 2", "buffer: 4"),
        ("B", "after: drill }", "after: drill, buffer: 0 }"),
        (
            "e‹after›drill, s\n",
            "after: drill }",
            "after: [drill, saw] }",
        ),
        (
            "e‹sd›0.5\n",
            "time: 2,",
            "time: { dist: gamma, mean: 2, sd: 0.5 },",
        ),
    ];
    for (keys, old, new) in cases {
        let mut driver = Driver::model(CELL);
        driver.keys(keys).keys("w").shows("Saved");
        assert_eq!(driver.text_on_disk(), CELL.replace(old, new), "{keys}");
    }
}

#[test]
fn every_node_can_be_replaced() {
    let mut driver = Driver::model(JSON);
    driver.keys("dde‹name›n\nw");
    assert_eq!(
        driver.text_on_disk(),
        r#"{"nodes": {"n": {"time": 4, "wip": 2}}}"#
    );
}

#[test]
fn a_branch_gets_a_join_that_goes_with_it() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("i\ttrim 9\n")
        .shows("join and* b, trim")
        .shows("interval 4 → 9")
        .keys("d")
        .shows("Limited by a");
    assert!(!driver.is_unsaved());
}

#[test]
fn an_edit_that_would_deadlock_is_refused_and_is_not_saved() {
    let text = "nodes: {a: {time: 1}, tray: {type: div, q: 3, after: a, buffer: 2}}";
    let mut driver = Driver::model(text);
    driver.types_ahead("Bw").finish_work();
    driver.shows("Refused").shows("deadlock");
    assert_eq!(driver.text_on_disk(), text);
    assert!(!driver.is_unsaved());

    Driver::model(LOOP)
        .keys("kd")
        .shows("unload op 3* back")
        .keys("e‹stock›0\n")
        .shows("Refused");
}

#[test]
fn a_file_that_deadlocks_can_be_repaired() {
    Driver::model("nodes: {a: {time: 1}, tray: {type: div, q: 4, after: a, buffer: 1}}")
        .shows("deadlock")
        .keys("b")
        .shows("deadlock")
        .keys("b")
        .shows("cycle 0 t = 4");
}

#[test]
fn a_list_moves_as_a_whole_and_a_distribution_is_scaled() {
    for (old, new) in [
        ("[5, 5, 8]", "[5.5, 5.5, 8.5]"),
        (
            "{dist: uniform, min: 2, max: 6}",
            "{dist: uniform, min: 2.25, max: 6.75}",
        ),
    ] {
        let text = format!("nodes: {{a: {{time: {old}}}}}");
        assert_eq!(
            Driver::model(&text).keys("+w").text_on_disk(),
            text.replace(old, new)
        );
    }
}

#[test]
fn advice_a_what_if_and_a_point_of_the_front_are_taken_with_enter() {
    Driver::example("pallets")
        .keys("!\n")
        .shows("load stock 3 → 4: interval 6 → 5");
    Driver::model(LINE)
        .keys("k8")
        .shows("knee 3")
        .keys("←←\n")
        .shows("a time 4 → 3: interval 4 → 3")
        .keys("c→\n")
        .shows("op 3 x2*");
    Driver::example("tool-change")
        .keys("9←\n")
        .shows("drill buffer 0 → 2: interval 4.9 → 4.1");
    Driver::example("stopwatch").keys("!j\n").shows("sam");
}

#[test]
fn a_missing_file_is_started_from_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.yaml");
    let mut driver = Driver::on(folder, vec![Origin::blank(path, true)]);
    let text = driver
        .shows("Start a new model there?")
        .keys("ye3‹name›saw\nidrill 5\nBw")
        .shows("Saved")
        .text_on_disk();
    assert_eq!(
        text,
        "version: 1\nnodes:\n  saw: { time: 3 }\n  drill: { time: 5, after: saw, buffer: 9 }\n"
    );
}

#[test]
fn a_table_is_grouped_into_stations_and_its_columns_can_be_corrected() {
    let mut driver = Driver::file("tasks.csv", TASKS);
    driver
        .shows("Table: read 3 tasks from rows 2..4")
        .keys("S3\n")
        .shows("longer than the takt")
        .keys("S\t2\n")
        .shows("The shortest takt for 2 stations is 5")
        .shows("Note: c")
        .keys("w")
        .shows("tasks-stations.yaml");
    driver
        .keys("\x1bok\nC")
        .shows("2 minutes time")
        .keys("j←←j→→\n")
        .shows("c op 3");
    driver
        .keys("Cjj←←j→\n")
        .shows("! ")
        .keys("n")
        .shows("cycle 1");
}

/// Clicks on the first place where the screen has `word`.
fn click_on(driver: &mut Driver, word: &str) {
    let screen = driver.screen(120, 40);
    // The header may name the node too.
    let mut lines = screen.lines().enumerate().skip(1);
    let (row, line) = lines.find(|(_, line)| line.contains(word)).unwrap();
    let (before, _) = line.split_once(word).unwrap();
    driver.send(Input::Mouse(MouseEvent {
        kind: MouseEventKind::Down(MouseButton::Left),
        column: before.chars().count() as u16,
        row: row as u16,
        modifiers: KeyModifiers::NONE,
    }));
}

#[test]
fn a_click_selects_a_node_or_a_view() {
    let mut driver = Driver::model(CELL);
    click_on(&mut driver, "saw");
    driver.shows("Details: saw");
    click_on(&mut driver, "shares");
    driver.shows("Time shares");
}

/// The keys for one edit, which one `u` takes back.
fn edit() -> impl Strategy<Value = String> {
    let single_keys = vec![
        "j", "k", "k", "+", "-", "]", "a", "x", "b", "B", "d", "u", "\x12", "w",
    ];
    let dialogs = vec![
        "!\n",
        "e[1, 2]\n",
        "e‹stock›2\n",
        "e‹sd›0.5\n",
        "e‹type›delay\n",
        "e‹note›a: #b\n",
    ];
    // Names that need care in YAML.
    let name = || select(vec!["n", "new one", "7", "no", "x: y", "語"]);
    let insertion =
        (0..6usize, name()).prop_map(|(tabs, name)| format!("i{}{name} 2\n", "\t".repeat(tabs)));
    let renaming = name().prop_map(|name| format!("e‹name›{name}\n"));
    let one_more_input = name().prop_map(|name| format!("e‹after›\x05, {name}\n"));
    prop_oneof![
        7 => select(single_keys).prop_map(str::to_owned),
        3 => select(dialogs).prop_map(str::to_owned),
        4 => insertion,
        2 => renaming,
        2 => one_more_input,
    ]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_edits_are_saved_as_shown_and_undone_byte_for_byte(
        text in select(vec![CELL, LOOP, JSON, LINE]),
        edits in prop::collection::vec(edit(), 1..14),
    ) {
        let mut driver = Driver::model(text);
        for keys in &edits {
            // Esc closes a dialog that refused its text.
            driver.keys(keys).keys("\x1b");
        }
        let saved = driver.keys("w").text_on_disk();
        prop_assert!(!driver.is_unsaved(), "{}", driver.screen(120, 40));
        prop_assert!(yaml::fits_schema(&saved), "{}", saved);

        let reloaded = yaml::read(&saved).unwrap();
        prop_assert_eq!(reloaded.changes_since(driver.shown_model()), [], "{}", saved);
        prop_assert_eq!(reloaded.about(), driver.shown_model().about());

        driver.keys(&"u".repeat(edits.len())).keys("w");
        prop_assert_eq!(driver.text_on_disk(), text);
    }
}
