//! Files and outputs of an earlier release go on opening and matching.

use serde_json::Value;

use crate::support::{Scratch, project_file, project_path};

/// New fields are fine.
fn has_all_of(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| has_all_of(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| has_all_of(new, old))
        }
        _ => new == old,
    }
}

/// Each case is a line `$ COMMAND`, and what the release printed for it.
#[test]
fn the_outputs_of_release_8aedbce_still_match() {
    let (folder, cases) = (
        project_path("tests/files/8aedbce"),
        project_file("tests/files/8aedbce/outputs.txt"),
    );
    for (command, old) in cases
        .split("$ ")
        .skip(1)
        .map(|case| case.split_once('\n').unwrap())
    {
        let new = Scratch::new()
            .shell(&format!("cd '{}' && {command}", folder.display()))
            .output();
        let matches = match command {
            _ if command.contains("json") => has_all_of(
                &serde_json::from_str(&new).unwrap(),
                &serde_json::from_str(old).unwrap(),
            ),
            // New columns go last.
            _ if command.contains("--format csv") => {
                new.lines().count() == old.lines().count()
                    && new
                        .lines()
                        .zip(old.lines())
                        .all(|(new, old)| format!("{new},").starts_with(&format!("{old},")))
            }
            _ => new == old,
        };
        assert!(matches, "{command}\n{new}");
    }
    assert!(cases.matches("$ ").count() > 10);
}
