//! The models in SimPy that stepping and simulation are compared with: `line.py` and `job_shop.py`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::median;

const RUNS: usize = 3;

pub struct Line<'a> {
    /// The time of each station. It is the mean if the times are random.
    pub times: &'a [usize],
    /// Whether the times are exponential.
    pub is_random: bool,
    /// The places between two stations, or `none` for no limit.
    pub buffer: &'a str,
    /// The machines at each station.
    pub machines: usize,
}

pub struct Outcome {
    /// The median of a few runs, without Python's start-up.
    pub seconds: f64,
    /// When each item left the line, as Python prints it. The seed is fixed, so all runs agree.
    pub finishes: Vec<String>,
}

impl Line<'_> {
    pub fn run(&self, items: usize) -> Outcome {
        let mut script = Command::new(python_with_simpy());
        script
            .arg("benches/speed/line.py")
            .arg(items.to_string())
            .arg(self.buffer)
            .arg(self.machines.to_string())
            .arg(if self.is_random { "random" } else { "fixed" })
            .args(self.times.iter().map(usize::to_string));
        let mut times = Vec::new();
        let mut finishes = Vec::new();
        for _ in 0..RUNS {
            let printed = String::from_utf8(script.output().unwrap().stdout).unwrap();
            let mut lines = printed.lines();
            times.push(lines.next().unwrap().parse().unwrap());
            finishes = lines.map(str::to_owned).collect();
        }
        Outcome {
            seconds: median(&times),
            finishes,
        }
    }
}

pub struct JobShop {
    pub seconds: f64,
    pub operations: f64,
    /// Of each group of machines.
    pub loads: Vec<f64>,
}

pub fn job_shop(jobs: usize) -> JobShop {
    let mut script = Command::new(python_with_simpy());
    script
        .arg("benches/speed/job_shop.py")
        .arg(jobs.to_string());
    let printed = String::from_utf8(script.output().unwrap().stdout).unwrap();
    let mut numbers = printed
        .split_whitespace()
        .map(|number| number.parse().unwrap());
    JobShop {
        seconds: numbers.next().unwrap(),
        operations: numbers.next().unwrap(),
        loads: numbers.collect(),
    }
}

/// The Python of a virtual environment under `target`, which is set up on first use.
fn python_with_simpy() -> PathBuf {
    let environment = Path::new(env!("CARGO_TARGET_TMPDIR")).join("simpy");
    let python = environment.join("bin/python");
    if !succeeds(Command::new(&python).args(["-c", "import simpy"])) {
        let mut create = Command::new("python3");
        assert!(succeeds(create.args(["-m", "venv"]).arg(&environment)));
        let install = ["-m", "pip", "install", "simpy==4.1.2"];
        assert!(succeeds(Command::new(&python).args(install)));
    }
    python
}

fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}
