//! The files of an earlier release still open, and its outputs still match.
//!
//! Each release has a folder in `tests/files`. Its `outputs.txt` has lines `$ COMMAND`, each
//! followed by what that release printed.

use serde_json::Value;

use crate::support::{Scratch, project_file, project_path};

#[test]
fn the_outputs_of_release_8aedbce_still_match() {
    check_release("tests/files/8aedbce");
}

fn check_release(folder: &str) {
    let recorded = project_file(&format!("{folder}/outputs.txt"));
    let cases: Vec<&str> = recorded.split("$ ").skip(1).collect();
    assert!(cases.len() > 10);
    for case in cases {
        let (command, old) = case.split_once('\n').unwrap();
        let in_folder = format!("cd '{}' && {command}", project_path(folder).display());
        let new = Scratch::new().shell(&in_folder).output();
        assert!(is_compatible(command, &new, old), "{command}\n{new}");
    }
}

fn is_compatible(command: &str, new: &str, old: &str) -> bool {
    if command.contains("json") {
        let new = serde_json::from_str(new).unwrap();
        let old = serde_json::from_str(old).unwrap();
        keeps_every_field(&new, &old)
    } else if command.contains("--format csv") {
        keeps_every_column(new, old)
    } else {
        new == old
    }
}

/// JSON may gain fields, at any depth.
fn keeps_every_field(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| keeps_every_field(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            let mut entries = new.iter().zip(old);
            new.len() == old.len() && entries.all(|(new, old)| keeps_every_field(new, old))
        }
        _ => new == old,
    }
}

/// CSV may gain columns, but only at the end.
fn keeps_every_column(new: &str, old: &str) -> bool {
    let mut rows = new.lines().zip(old.lines());
    new.lines().count() == old.lines().count()
        && rows.all(|(new, old)| new == old || new.starts_with(&format!("{old},")))
}
