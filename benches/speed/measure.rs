//! Timing the program, and measuring its memory.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_taktline");

/// How long `work` takes. Its result is kept from the optimizer, which could leave the work out.
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The value that this share of `values` does not exceed.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let position = (sorted.len() - 1) as f64 * share;
    sorted[position.round() as usize]
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

pub fn median_seconds<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let times: Vec<f64> = (0..runs).map(|_| seconds(&mut work)).collect();
    median(&times)
}

/// Two measurements side by side.
pub struct Comparison {
    /// The median of the first measurement.
    pub first: f64,
    /// The median of the second.
    pub second: f64,
    /// The median of second / first within each round. It is surer than the ratio of the two
    /// medians, of which one may fall into a slow spell of the machine and the other not.
    pub ratio: f64,
}

/// Takes the two measurements in turns, so that a slow spell hits both alike.
pub fn compare(
    rounds: usize,
    mut first: impl FnMut() -> f64,
    mut second: impl FnMut() -> f64,
) -> Comparison {
    let mut firsts = Vec::new();
    let mut seconds = Vec::new();
    let mut ratios = Vec::new();
    for round in 0..rounds {
        firsts.push(first());
        seconds.push(second());
        ratios.push(seconds[round] / firsts[round]);
    }
    Comparison {
        first: median(&firsts),
        second: median(&seconds),
        ratio: median(&ratios),
    }
}

/// The program with a command and its flags, such as `analyze --exact`, and then the file.
pub fn program(file: &Path, command: &str) -> Command {
    let mut program = Command::new(PROGRAM);
    program.args(command.split(' ')).arg(file);
    program
}

/// The median time of the program from start to exit, with its output thrown away.
pub fn program_seconds(runs: usize, file: &Path, command: &str) -> f64 {
    let mut program = program(file, command);
    program.stdout(Stdio::null()).stderr(Stdio::null());
    median_seconds(runs, || assert!(program.status().unwrap().success()))
}

pub struct MemoryUse {
    /// The peak of the resident memory.
    pub megabytes: f64,
    /// A warning means that the program gave up a part of its work, and so may have used less.
    pub has_warning: bool,
}

pub fn program_memory(file: &Path, command: &str) -> MemoryUse {
    let output = Command::new("time")
        .args(["-f", "%M", PROGRAM])
        .args(command.split(' '))
        .arg(file)
        .stdout(Stdio::null())
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{messages}");
    let kilobytes: f64 = messages.lines().last().unwrap().parse().unwrap();
    MemoryUse {
        megabytes: kilobytes / 1024.0,
        has_warning: messages.contains("warning"),
    }
}

/// What a command printed as JSON, and how long it took.
pub struct Report {
    pub json: Value,
    pub seconds: f64,
}

pub fn report(file: &Path, command: &str) -> Report {
    let mut program = program(file, &format!("{command} --format json"));
    let start = Instant::now();
    let output = program.output().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    Report {
        json: serde_json::from_slice(&output.stdout).unwrap(),
        seconds,
    }
}

/// Saves a model in `folder`, under a name that no other model has.
pub fn model_file(folder: &Path, model: &str) -> PathBuf {
    let checksum = crc32fast::hash(model.as_bytes());
    let file = folder.join(format!("line-{checksum:08x}.yaml"));
    std::fs::write(&file, model).unwrap();
    file
}

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

/// The path in an environment variable. If there is none, this says that the part is skipped.
pub fn path_from(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).map(PathBuf::from);
    if path.is_none() {
        println!("  skipped: {variable} is not set");
    }
    path
}
