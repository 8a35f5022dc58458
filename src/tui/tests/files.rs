//! Saving, reloading and recovering.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::{Driver, LINE};
use crate::tui::Origin;
use crate::tui::app::event::{Event, Input};

/// The file after `keys` and a save.
#[track_caller]
fn saved(text: &str, keys: &str) -> String {
    Driver::model(text)
        .keys(keys)
        .keys("w")
        .shows("Saved")
        .text_on_disk()
}

#[test]
fn only_the_changed_values_differ() {
    let cases = [
        (LINE, "k+", "{time: 4}", "{time: 4.5}"),
        (LINE, "]a", "time: 3,", "time: 3, first: 3.5, machines: 2,"),
        (
            LINE,
            "e↑↑↑↑↑{every: 9}\n",
            "after: a}",
            "after: a, pace: { start: 0, every: 9 }}",
        ),
        (
            "nodes:\r\n  a:\r\n    time: 4 # note\r\n    note: x\r\n",
            "]",
            "# note\r\n",
            "# note\r\n    first: 4.5\r\n",
        ),
        (
            "nodes:\n  a:\n    time: 4\n    first: 5\n    note: x",
            "e\t\x7f\n",
            "    first: 5\n",
            "",
        ),
        (
            "nodes:\n  a:\n    time: 4\n    first: 5 # why\n",
            "e\t\x7f\n",
            "5 #",
            "~ #",
        ),
        (
            "nodes:\n  a:\n    time: 4\n    first:\n",
            "]",
            "first:",
            "first: 4.5",
        ),
        (
            "nodes:\n  a:\n    time: 4\n    pace:\n      every: 5\n",
            "e↑↑↑↑↑{start: 2, every: 5}\n",
            "every: 5\n",
            "every: 5\n      start: 2\n",
        ),
        (
            "nodes:\n  a:\n    pace:\n      every: 5\n    time: 4\n",
            "e↑↑↑↑↑\x7f\n",
            "pace:\n      every: 5\n    ",
            "",
        ),
        (
            "{\"nodes\": {\"a\": {\"time\": \"4\"}}}",
            "+",
            "\"4\"",
            "\"4.5\"",
        ),
        (
            "Unit: min\nNodes:\n  010: {TIME: 120 sec}\n",
            "+",
            "120 sec",
            "150 sec",
        ),
        (
            "nodes:\n  резка: {time: 2h}\n",
            "]",
            "2h",
            "2h, first: 2.5 h",
        ),
        (
            "\u{feff}---\nnodes:\n\t\n  'a b':\n    time: 4\n...\n",
            "+",
            "4",
            "4.5",
        ),
        (
            "nodes:\r  a:\r    time: 4\r",
            "a",
            "4\r",
            "4\r    machines: 2\r",
        ),
    ];
    for (text, keys, old, new) in cases {
        assert_eq!(saved(text, keys), text.replace(old, new));
    }
}

#[test]
fn an_anchored_value_changes_for_one_node_only() {
    let scalar = "nodes:\n  a: {time: &t 4}\n  b: {time: *t, after: a}\n";
    assert_eq!(saved(scalar, "+"), scalar.replace("*t", "4.5"));
    assert_eq!(
        saved(scalar, "k+"),
        scalar.replace("&t 4", "&t 4.5").replace("*t", "4")
    );
    let merged = "nodes:\n  a: &op\n    time: 4\n  b:\n    <<: *op\n    after: a\n";
    assert_eq!(saved(merged, "+"), format!("{merged}    time: 4.5\n"));
    assert_eq!(
        saved(merged, "k+"),
        format!("{}    time: 4\n", merged.replace('4', "4.5"))
    );
    let whole = "nodes:\n  a: &op {time: 4}\n  b: *op\n  c: {type: and, after: [a, b]}\n";
    assert_eq!(
        saved(whole, "k+"),
        whole.replace("*op", "{ <<: *op, time: 4.5 }")
    );
}

#[test]
fn the_encoding_stays() {
    let text = "nodes:\n  резка: {time: 4}\n";
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    let cyrillic = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    for encode in [&utf16 as &dyn Fn(&str) -> Vec<u8>, &cyrillic] {
        let mut driver = Driver::file("line.yaml", encode(text));
        assert_eq!(
            fs::read(driver.keys("+w").path()).unwrap(),
            encode(&text.replace('4', "4.5"))
        );
    }
}

#[test]
fn mode_and_symbolic_links_stay() {
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (
        folder.path().join("real.yaml"),
        folder.path().join("link.yaml"),
    );
    fs::write(&real, LINE).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.yaml", &link).unwrap();
    let mut driver = Driver::on(folder, vec![Origin::File(link.clone())]);
    assert!(driver.keys("+w").text_on_disk().contains("3.5") && link.is_symlink());
    assert_eq!(
        fs::metadata(real).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert_eq!(fs::read_dir(driver.folder.path()).unwrap().count(), 2);
}

#[test]
fn a_read_only_file_loses_nothing() {
    let mut driver = Driver::model(LINE);
    fs::set_permissions(driver.path(), fs::Permissions::from_mode(0o444)).unwrap();
    assert_eq!(
        driver
            .keys("+w")
            .shows("the file is read-only")
            .shows("line.yaml *")
            .text_on_disk(),
        LINE
    );
    let copy = driver.folder.path().join("copy");
    assert_eq!(
        driver
            .save_as(&copy)
            .shows("copy.yaml cycle 0")
            .text_on_disk(),
        LINE.replace('3', "3.5")
    );
}

#[test]
fn another_persons_change_is_never_overwritten() {
    let (mut driver, theirs) = (Driver::model(LINE), LINE.replace('4', "9"));
    driver.keys("+").overwrite(&theirs);
    assert_eq!(
        driver
            .keys("w")
            .shows("someone else has changed the file")
            .text_on_disk(),
        theirs
    );
    driver
        .notice_the_disk()
        .shows("Reload it, and lose your unsaved changes?")
        .keys("\x1b")
        .shows("op 3.5*");
    assert_eq!(
        driver.keys("w").shows("someone else").text_on_disk(),
        theirs
    );
    driver.overwrite(&LINE.replace('4', "8"));
    driver
        .notice_the_disk()
        .keys("y")
        .shows("op 8")
        .shows("line.yaml cycle 0");
}

#[test]
fn a_changed_file_is_reloaded_and_a_broken_one_leaves_the_last_good_model() {
    let mut driver = Driver::model(LINE);
    driver
        .keys("nnk")
        .overwrite("nodes:\n  new: {time: 1}\n  a: {time: 7, after: new}\n");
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
    assert!(
        !driver
            .notice_the_disk()
            .keys("n")
            .screen(160, 50)
            .contains("tmie")
    );
}

#[test]
fn a_reload_waits_for_the_editor_to_close() {
    let mut driver = Driver::model(LINE);
    driver.keys("e").overwrite("nodes: {only: {time: 7}}");
    driver
        .notice_the_disk()
        .shows("Edit b")
        .keys("\x1b")
        .shows("Details: only");
}

#[test]
fn an_imported_file_is_never_written() {
    let table = "task,time\na,4\n";
    let mut driver = Driver::file("tasks.csv", table);
    let source = driver.path();
    driver
        .keys("+")
        .save_as(&source)
        .shows("files with this extension are only imported");
    assert!(
        driver
            .keys("w")
            .shows("tasks.yaml")
            .keys("\n")
            .text_on_disk()
            .contains("a: { time: 4.5 }")
    );
    assert_eq!(fs::read_to_string(source).unwrap(), table);
}

#[test]
fn save_as_asks_before_replacing_and_saves_the_linearized_line_while_shown() {
    let mut driver = Driver::model("nodes: {a: {time: 6}, b: {type: mul, q: 2, after: a}}");
    let other = driver.folder.path().join("other.yaml");
    fs::write(&other, "precious").unwrap();
    driver
        .keys("l")
        .save_as(&other)
        .shows("exists. Replace it?")
        .keys("n");
    assert_eq!(fs::read_to_string(&other).unwrap(), "precious");
    driver
        .save_as(&other)
        .keys("y")
        .shows("Saved the linearized line");
    assert!(
        fs::read_to_string(&other)
            .unwrap()
            .contains("pace: { start: 6, every: 3 }")
    );
}

#[test]
fn recovered_changes_are_offered_until_restored_or_discarded() {
    let reopened = |driver: Driver| {
        let path = driver.path();
        driver.restarted(Origin::File(path))
    };
    let mut driver = Driver::model(LINE);
    driver.keys("+");
    driver = reopened(driver);
    driver
        .shows("An earlier run left 1 unsaved change: b time 3.5")
        .keys("n");
    driver = reopened(driver);
    driver.keys("y").shows("op 3.5*");
    driver = reopened(driver);
    driver.shows("Restore?").keys("d");
    assert!(!reopened(driver).screen(160, 50).contains("Restore?"));
}

#[test]
fn json_stays_json() {
    let text = saved(
        r#"{"nodes": {"oven": {"time": 10}}}"#,
        "ae\t31/3↑↑↑↑↑↑{every: 9}\n",
    );
    let expected = r#"{"nodes": {"oven": {"time": 10, "first": "31/3", "machines": 2, "pace": {"start": 0, "every": 9}}}}"#;
    assert_eq!(text, expected);
}

#[test]
fn pasted_text_goes_into_a_prompt_or_nowhere() {
    let mut driver = Driver::model(LINE);
    driver
        .bench
        .handle(Event::Input(Input::Paste("saw".to_owned())));
    assert!(
        !driver.finish_work().bench.state().document().is_unsaved()
            && driver.text_on_disk() == LINE
    );
    driver
        .keys("e")
        .bench
        .handle(Event::Input(Input::Paste("7.25\n".to_owned())));
    assert_eq!(
        driver.keys("\nw").text_on_disk(),
        LINE.replace("time: 3", "time: 7.25")
    );
}

#[test]
fn moving_the_cursor_keeps_a_value() {
    let text = "nodes: {oven: {time: 10, first: 25}}";
    assert_eq!(saved(text, "e\t\x050\x011\n"), text.replace("25", "1250"));
}

#[test]
fn attributes_outlive_a_save() {
    let mut driver = Driver::model(LINE);
    // Not every file system has them.
    let kept = xattr::set(driver.path(), "user.owner", b"line 4")
        .ok()
        .map(|()| b"line 4".to_vec());
    assert_eq!(
        xattr::get(driver.keys("+w").shows("Saved").path(), "user.owner")
            .ok()
            .flatten(),
        kept
    );
}

#[test]
fn changes_to_a_piped_model_are_private_and_for_that_model_only() {
    let piped = |text: &str| vec![Origin::StandardInput(text.as_bytes().into())];
    let mut driver = Driver::on(tempfile::tempdir().unwrap(), piped(LINE));
    let state = driver.folder.path().join("state");
    driver.keys("+").bench.unsaved()[0]
        .recovery()
        .keep(&state)
        .unwrap();
    assert_eq!(
        fs::metadata(&state).unwrap().permissions().mode() & 0o777,
        0o700
    );
    let mut other = Driver::on(driver.folder, piped("nodes: {b: {time: 9}}"));
    assert!(!other.screen(120, 40).contains("earlier run"));
    Driver::on(other.folder, piped(LINE)).shows("An earlier run left");
}
