//! Every figure of `docs/performance.md`, in one run.
//!
//! `cargo bench -- [WORD] [FILE]` runs the parts whose name has WORD, and times start-up on FILE.
//! It needs Linux, GNU `time`, and Python 3, for which it installs SimPy under `target`.
//! Parts that need a peer or public data take it from the environment, and are skipped without it.

mod analysis;
mod chance;
mod dashboard;
mod design;
mod flow;
mod measure;
#[allow(dead_code, reason = "shared with the tests, which use the rest")]
#[path = "../../tests/program/pty.rs"]
mod pty;
mod shapes;
mod simpy;
mod throughput;

use std::path::{Path, PathBuf};

/// A name, and what measures it in a scratch folder.
type Part<'a> = (&'a str, &'a dyn Fn(&Path));

fn main() {
    let words = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"));
    let (files, filters): (Vec<String>, Vec<String>) =
        words.partition(|word| Path::new(word).is_file());
    let start_up_file = files.first().map_or_else(
        || PathBuf::from("models/import/resampler.xml"),
        PathBuf::from,
    );
    let folder = tempfile::tempdir().unwrap();
    let parts: [Part; 17] = [
        ("simpy", &throughput::against_simpy),
        ("stepper", &|_| throughput::against_a_plain_loop()),
        ("streaming", &throughput::streaming_memory),
        ("transient", &analysis::transient_length),
        ("start-up", &|_| analysis::start_up(&start_up_file)),
        ("scaling", &analysis::scaling),
        ("worst", &analysis::worst_shapes),
        ("before", &analysis::against_an_earlier_release),
        ("tables", &analysis::tables),
        ("flow", &|_| flow::buffers()),
        ("kiter", &|_| flow::against_kiter()),
        ("chance", &chance::all),
        ("fewest", &|_| design::scholl("fewest", 5)),
        ("shortest", &|_| design::scholl("shortest", 10)),
        ("tasks", &design::many_tasks),
        ("design", &design::size_and_advice),
        ("dashboard", &dashboard::all),
    ];
    for (name, part) in parts
        .iter()
        .filter(|(name, _)| filters.is_empty() || filters.iter().any(|word| name.contains(word)))
    {
        println!("\n{name}");
        part(folder.path());
    }
}
