//! The peer for stepping and for simulation.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::quantile;

fn python_with_simpy() -> PathBuf {
    let environment = Path::new(env!("CARGO_TARGET_TMPDIR")).join("simpy");
    let python = environment.join("bin/python");
    let succeeds =
        |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
    if !succeeds(Command::new(&python).args(["-c", "import simpy"])) {
        assert!(succeeds(
            Command::new("python3")
                .args(["-m", "venv"])
                .arg(&environment)
        ));
        assert!(succeeds(Command::new(&python).args([
            "-m",
            "pip",
            "install",
            "simpy==4.1.2"
        ])));
    }
    python
}

/// The median seconds of `line.py` with these arguments, and the finish times of its first run.
pub fn run(arguments: &str) -> (f64, Vec<String>) {
    let mut simpy = Command::new(python_with_simpy());
    simpy
        .arg("benches/speed/line.py")
        .args(arguments.split(' '));
    let runs: Vec<String> = (0..3)
        .map(|_| String::from_utf8(simpy.output().unwrap().stdout).unwrap())
        .collect();
    let mut seconds: Vec<f64> = runs
        .iter()
        .map(|run| run.lines().next().unwrap().parse().unwrap())
        .collect();
    (
        quantile(&mut seconds, 0.5),
        runs[0].lines().skip(1).map(str::to_owned).collect(),
    )
}
