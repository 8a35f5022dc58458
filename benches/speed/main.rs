//! Every figure of `docs/performance.md`, in one run.
//!
//! `cargo bench -- [WORD] [FILE]` runs the parts whose name has WORD, and times start-up on FILE.
//! It needs Linux, GNU `time`, and Python 3, for which it installs SimPy under `target`.
//! Parts that need another program or public data find it by an environment variable, and are
//! skipped without it.
//!
//! `measure` times the program, `shapes` writes the models to run it on, and `simpy` runs SimPy for
//! comparison. Each of the other files has the parts for one subject. A part prints its figures,
//! and says of each target whether it is met. It panics only if an answer is wrong.

mod analysis;
mod chance;
mod dashboard;
mod design;
mod flow;
mod measure;
mod plant;
#[allow(dead_code, reason = "shared with the tests, which use the rest")]
#[path = "../../tests/program/pty.rs"]
mod pty;
mod shapes;
mod simpy;
mod throughput;

use std::path::{Path, PathBuf};

struct Arguments {
    /// A part runs if its name has one of these words. With no words, all parts run.
    words: Vec<String>,
    start_up_file: PathBuf,
}

impl Arguments {
    fn read() -> Self {
        let mut arguments = Self {
            words: Vec::new(),
            start_up_file: PathBuf::from("models/import/resampler.xml"),
        };
        for argument in std::env::args().skip(1) {
            // Cargo passes `--bench`.
            if argument.starts_with("--") {
                continue;
            }
            if Path::new(&argument).is_file() {
                arguments.start_up_file = argument.into();
            } else {
                arguments.words.push(argument);
            }
        }
        arguments
    }

    fn run(&self, name: &str, part: impl FnOnce()) {
        if self.words.is_empty() || self.words.iter().any(|word| name.contains(word)) {
            println!("\n{name}");
            part();
        }
    }
}

fn main() {
    let arguments = Arguments::read();
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    arguments.run("simpy", || throughput::against_simpy(folder));
    arguments.run("streaming", || throughput::streaming_memory(folder));
    arguments.run("transient", || analysis::transient_length(folder));
    arguments.run("start-up", || analysis::start_up(&arguments.start_up_file));
    arguments.run("scaling", || analysis::scaling(folder));
    arguments.run("worst", || analysis::worst_shapes(folder));
    arguments.run("tables", || analysis::tables(folder));
    arguments.run("flow", flow::buffers);
    arguments.run("kiter", flow::against_kiter);
    arguments.run("chance", || chance::all(folder));
    arguments.run("plant", || plant::all(folder));
    arguments.run("fewest", design::fewest_stations);
    arguments.run("shortest", design::shortest_takt);
    arguments.run("tasks", || design::many_tasks(folder));
    arguments.run("design", || design::size_and_advice(folder));
    arguments.run("dashboard", || dashboard::all(folder));
}
