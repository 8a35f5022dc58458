//! The message that each kind of bad input gets, in full.

use crate::support::{Scratch, project_file};

fn refusal(file: &str, content: impl AsRef<[u8]>, command: &str) -> String {
    let scratch = Scratch::with(file, content);
    scratch
        .shell(&format!("taktline {command} {file}"))
        .refusal()
}

/// In `tests/invalid.txt`, each case is a line `=== FILE [COMMAND]` followed by the file's content.
#[test]
fn each_mistake_names_its_place_cause_and_remedy() {
    let mut all = String::new();
    for case in project_file("tests/invalid.txt").split("=== ").skip(1) {
        let (title, content) = case.split_once('\n').unwrap();
        let (file, command) = title.split_once(' ').unwrap_or((title, "analyze"));
        all += &refusal(file, content, command);
    }
    // These cannot be written down in a text file.
    all += &Scratch::new()
        .shell("taktline analyze missing.yaml")
        .refusal();
    all += &refusal("old.xls", b"\xd0\xcf\x11\xe0", "analyze");
    all += &refusal(
        "damaged.yaml",
        b"name: \xd1\x8f\xd1\x8f\nunit: \xff",
        "analyze",
    );
    insta::assert_snapshot!(all);
}
