//! Timing and weighing the program.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_taktline");

pub fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

/// The value that this share of `values` does not exceed.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

pub fn median_seconds(runs: usize, mut work: impl FnMut()) -> f64 {
    quantile(
        &mut (0..runs).map(|_| seconds(&mut work)).collect::<Vec<_>>(),
        0.5,
    )
}

/// `N` measurements that take turns, so that a machine's slow spell hits all alike.
pub struct Turns<const N: usize>(Vec<[f64; N]>);

impl<const N: usize> Turns<N> {
    pub fn of(rounds: usize, mut measure: impl FnMut(usize) -> f64) -> Self {
        Self(
            (0..rounds)
                .map(|_| std::array::from_fn(&mut measure))
                .collect(),
        )
    }

    pub fn medians(&self) -> [f64; N] {
        std::array::from_fn(|index| self.median(|round| round[index]))
    }

    /// Taken within each round: of two medians, one may fall into a slow spell and the other not.
    pub fn ratio(&self, above: usize, below: usize) -> f64 {
        self.median(|round| round[above] / round[below])
    }

    fn median(&self, of_round: impl Fn(&[f64; N]) -> f64) -> f64 {
        quantile(&mut Vec::from_iter(self.0.iter().map(of_round)), 0.5)
    }
}

/// From start to exit, with the output thrown away.
pub fn program_seconds(runs: usize, file: &Path, flags: &str) -> f64 {
    let mut command = Command::new(PROGRAM);
    command
        .args(arguments(file, flags))
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    median_seconds(runs, || assert!(command.status().unwrap().success()))
}

/// The peak resident memory, and whether the program gave a warning.
pub fn program_megabytes(file: &Path, flags: &str) -> (f64, bool) {
    let output = Command::new("time")
        .args(["-f", "%M", PROGRAM])
        .args(arguments(file, flags))
        .stdout(Stdio::null())
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    (
        messages.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0,
        messages.contains("warning"),
    )
}

pub fn arguments<'a>(file: &'a Path, flags: &'a str) -> impl Iterator<Item = &'a OsStr> {
    flags.split(' ').map(OsStr::new).chain([file.as_os_str()])
}

pub fn written(folder: &Path, model: &str) -> PathBuf {
    let file = folder.join(format!(
        "line-{:08x}.yaml",
        crc32fast::hash(model.as_bytes())
    ));
    std::fs::write(&file, model).unwrap();
    file
}

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

/// A path from the environment. Without it, the part that needs it says so.
pub fn given(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).map(PathBuf::from);
    if path.is_none() {
        println!("  skipped: {variable} is not set");
    }
    path
}

/// What the program prints as JSON, and how long it takes.
pub fn report(file: &Path, flags: &str) -> (serde_json::Value, f64) {
    let mut printed = Vec::new();
    let time = seconds(|| {
        printed = Command::new(PROGRAM)
            .args(arguments(file, flags))
            .args(["--format", "json"])
            .output()
            .unwrap()
            .stdout
    });
    (serde_json::from_slice(&printed).unwrap(), time)
}
