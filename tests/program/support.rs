//! Running the program in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Output;

use assert_cmd::Command;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_taktline");

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(project_path(path)).unwrap()
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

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

    /// A shell command line in which `taktline` is the program under test.
    pub fn shell(&self, line: &str) -> Run {
        let path = format!(
            "{}:{}",
            Path::new(PROGRAM).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Command::new("sh")
            .args(["-c", line])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap()
            .into()
    }
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.output()).unwrap()
    }

    /// The message of a run that failed on its input.
    #[track_caller]
    pub fn refusal(self) -> String {
        assert_eq!(
            (self.code, self.stdout.as_str()),
            (Some(1), ""),
            "{}",
            self.stderr
        );
        self.stderr
    }
}

/// Runs `command` with its flags on a model given on standard input.
pub fn piped(model: impl AsRef<[u8]>, command: &str) -> Run {
    let mut words = command.split(' ');
    Command::new(PROGRAM)
        .args(words.next())
        .arg("-")
        .args(words)
        .write_stdin(model.as_ref())
        .output()
        .unwrap()
        .into()
}

pub fn exact(model: impl AsRef<[u8]>, command: &str) -> Value {
    piped(model, &format!("{command} --format json --exact")).json()
}

pub fn node<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|node| node["name"] == name)
        .unwrap()
}

pub fn final_node(report: &Value) -> &Value {
    node(report, report["final"].as_str().unwrap())
}

/// A serial line of nodes `n0`, `n1`, ... with these keys.
pub fn chain(keys: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let node = |(index, keys): (usize, &str)| match index {
        0 => format!("nodes:\n  n0: {{{keys}}}\n"),
        _ => format!("  n{index}: {{{keys}, after: n{}}}\n", index - 1),
    };
    keys.into_iter()
        .enumerate()
        .map(|(index, keys)| node((index, keys.as_ref())))
        .collect()
}
