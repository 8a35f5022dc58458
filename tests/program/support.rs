//! Running the real program, and looking at what it prints.

use std::path::{Path, PathBuf};
use std::process::Output;

use assert_cmd::Command;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_taktline");

/// The full path for one that starts at the project's top folder.
pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(project_path(path)).unwrap()
}

/// A temporary folder to run commands in. It is removed when this is dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with one file in it.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        std::fs::write(scratch.path(name), content).unwrap();
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a shell command line in which `taktline` is the program under test.
    pub fn shell(&self, line: &str) -> Run {
        let program_folder = Path::new(PROGRAM).parent().unwrap().display();
        let usual_path = std::env::var("PATH").unwrap();
        let output = Command::new("sh")
            .args(["-c", line])
            .env("PATH", format!("{program_folder}:{usual_path}"))
            .current_dir(self.0.path())
            .output();
        Run::from(output.unwrap())
    }
}

/// A command that has ended.
pub struct Run {
    /// The exit code, unless a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// What a run printed. It must have succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.output()).unwrap()
    }

    /// The message of a run. It must have failed on its input, and printed no result.
    #[track_caller]
    pub fn refusal(self) -> String {
        assert_eq!(self.code, Some(1), "{}{}", self.stderr, self.stdout);
        assert_eq!(self.stdout, "", "{}", self.stderr);
        self.stderr
    }
}

/// Runs a command with its flags, such as `analyze --exact`, on a model from standard input.
pub fn piped(model: impl AsRef<[u8]>, command: &str) -> Run {
    let mut words = command.split(' ');
    let output = Command::new(PROGRAM)
        .args(words.next())
        .arg("-")
        .args(words)
        .write_stdin(model.as_ref())
        .output();
    Run::from(output.unwrap())
}

/// The JSON report of a command, with its figures as exact fractions.
#[track_caller]
pub fn exact(model: impl AsRef<[u8]>, command: &str) -> Value {
    piped(model, &format!("{command} --format json --exact")).json()
}

/// The model in a file of any format, as the YAML that the program writes for it.
#[track_caller]
pub fn converted(content: impl AsRef<[u8]>) -> String {
    piped(content, "convert").output()
}

#[track_caller]
pub fn assert_same_model(content: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(converted(content), converted(expected));
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// The figures of one node in a JSON report.
#[track_caller]
pub fn node<'a>(report: &'a Value, name: &str) -> &'a Value {
    let nodes = report["nodes"].as_array().unwrap();
    nodes.iter().find(|node| node["name"] == name).unwrap()
}

#[track_caller]
pub fn final_node(report: &Value) -> &Value {
    node(report, report["final"].as_str().unwrap())
}

/// A serial line of the nodes `n0`, `n1`, ..., each with its keys, such as `time: 2, buffer: 1`.
pub fn chain(keys_of_nodes: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut model = String::from("nodes:\n");
    for (index, keys) in keys_of_nodes.into_iter().enumerate() {
        let keys = keys.as_ref();
        if index == 0 {
            model += &format!("  n0: {{{keys}}}\n");
        } else {
            model += &format!("  n{index}: {{{keys}, after: n{}}}\n", index - 1);
        }
    }
    model
}
