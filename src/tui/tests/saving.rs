//! Saving, in place and under a new name.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::{Driver, LINE};
use crate::tui::Origin;

/// The file after `keys` and a save.
#[track_caller]
fn saved(text: &str, keys: &str) -> String {
    let mut driver = Driver::model(text);
    driver.keys(keys).keys("w").shows("Saved");
    driver.text_on_disk()
}

#[test]
fn only_the_changed_values_differ() {
    // Each case is a file, the keys, and a piece of the file before and after them.
    let cases = [
        (LINE, "k+", "{time: 4}", "{time: 4.5}"),
        (LINE, "]a", "time: 3,", "time: 3, first: 3.5, machines: 2,"),
        (
            LINE,
            "e‹pace›{every: 9}\n",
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
            "e‹first›\x7f\n",
            "    first: 5\n",
            "",
        ),
        (
            "nodes:\n  a:\n    time: 4\n    first: 5 # why\n",
            "e‹first›\x7f\n",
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
            "e‹pace›{start: 2, every: 5}\n",
            "every: 5\n",
            "every: 5\n      start: 2\n",
        ),
        (
            "nodes:\n  a:\n    pace:\n      every: 5\n    time: 4\n",
            "e‹pace›\x7f\n",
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
fn json_stays_json() {
    let before = r#"{"nodes": {"oven": {"time": 10}}}"#;
    let after = r#"{"nodes": {"oven": {"time": 10, "first": "31/3", "machines": 2, "pace": {"start": 0, "every": 9}}}}"#;
    assert_eq!(saved(before, "ae‹first›31/3‹pace›{every: 9}\n"), after);
}

fn in_utf16(text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn in_windows_1251(text: &str) -> Vec<u8> {
    let (bytes, _, _) = encoding_rs::WINDOWS_1251.encode(text);
    bytes.into_owned()
}

#[test]
fn the_encoding_stays() {
    let text = "nodes:\n  резка: {time: 4}\n";
    for encode in [in_utf16, in_windows_1251] {
        let mut driver = Driver::file("line.yaml", encode(text));
        driver.keys("+w");
        let bytes = fs::read(driver.path()).unwrap();
        assert_eq!(bytes, encode(&text.replace('4', "4.5")));
    }
}

#[test]
fn mode_and_symbolic_links_stay() {
    let folder = tempfile::tempdir().unwrap();
    let real = folder.path().join("real.yaml");
    let link = folder.path().join("link.yaml");
    fs::write(&real, LINE).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.yaml", &link).unwrap();

    let mut driver = Driver::on(folder, vec![Origin::File(link.clone())]);
    assert_eq!(driver.keys("+w").text_on_disk(), LINE.replace('3', "3.5"));
    assert!(link.is_symlink());
    let mode = fs::metadata(real).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o640);
    let files = fs::read_dir(driver.folder.path()).unwrap().count();
    assert_eq!(files, 2, "no temporary file is left");
}

#[test]
fn extended_attributes_stay() {
    let mut driver = Driver::model(LINE);
    let owner = |driver: &Driver| xattr::get(driver.path(), "user.owner").ok().flatten();
    // Not every file system has them, so the test compares whatever is there before and after.
    let _ = xattr::set(driver.path(), "user.owner", b"line 4");
    let before = owner(&driver);
    assert_eq!(owner(driver.keys("+w").shows("Saved")), before);
}

#[test]
fn a_read_only_file_loses_nothing() {
    let mut driver = Driver::model(LINE);
    fs::set_permissions(driver.path(), fs::Permissions::from_mode(0o444)).unwrap();
    driver.keys("+w").shows("the file is read-only");
    assert_eq!(driver.shows("line.yaml *").text_on_disk(), LINE);

    let copy = driver.path_of("copy");
    driver.save_as(&copy).shows("copy.yaml cycle 0");
    assert_eq!(driver.text_on_disk(), LINE.replace('3', "3.5"));
}

#[test]
fn an_imported_file_is_never_written() {
    let table = "task,time\na,4\n";
    let mut driver = Driver::file("tasks.csv", table);
    let source = driver.path();
    driver.keys("+").save_as(&source);
    driver.shows("files with this extension are only imported");
    driver.keys("w").shows("tasks.yaml").keys("\n");
    assert!(driver.text_on_disk().contains("a: { time: 4.5 }"));
    assert_eq!(fs::read_to_string(source).unwrap(), table);
}

#[test]
fn save_as_asks_before_replacing_and_saves_the_linearized_line_while_shown() {
    let mut driver = Driver::model("nodes: {a: {time: 6}, b: {type: mul, q: 2, after: a}}");
    let other = driver.path_of("other.yaml");
    fs::write(&other, "precious").unwrap();
    driver.keys("l").save_as(&other);
    driver.shows("exists. Replace it?").keys("n");
    assert_eq!(fs::read_to_string(&other).unwrap(), "precious");

    driver.save_as(&other).keys("y");
    driver.shows("Saved the linearized line");
    let text = fs::read_to_string(&other).unwrap();
    assert!(text.contains("pace: { start: 6, every: 3 }"), "{text}");
}

#[test]
fn a_letter_of_a_later_word_does_not_agree_to_replace_a_file() {
    let mut driver = Driver::model(LINE);
    let other = driver.path_of("other.yaml");
    fs::write(&other, "precious").unwrap();
    driver.save_as(&other).keys("idry 4\n").shows("dry op 4*");
    assert_eq!(fs::read_to_string(&other).unwrap(), "precious");
}
