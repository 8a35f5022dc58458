//! The message that each kind of bad input gets, in full.

use crate::support::{Scratch, project_file};

/// Each case is a line `=== FILE [COMMAND]` followed by the file's content.
#[test]
fn each_mistake_names_its_place_cause_and_remedy() {
    let mut all = String::new();
    for case in project_file("tests/invalid.txt").split("=== ").skip(1) {
        let (title, content) = case.split_once('\n').unwrap();
        let (file, command) = title.split_once(' ').unwrap_or((title, "analyze"));
        all += &Scratch::with(file, content)
            .shell(&format!("taktline {command} {file}"))
            .refusal();
    }
    all += &Scratch::new()
        .shell("taktline analyze missing.yaml")
        .refusal();
    all += &Scratch::with("old.xls", b"\xd0\xcf\x11\xe0")
        .shell("taktline analyze old.xls")
        .refusal();
    all += &Scratch::with("damaged.yaml", b"name: \xd1\x8f\xd1\x8f\nunit: \xff")
        .shell("taktline analyze damaged.yaml")
        .refusal();
    insta::assert_snapshot!(all);
}
