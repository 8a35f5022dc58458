//! The real dashboard in a pseudo-terminal of 120x40.
//!
//! The keys used here are `n` to step, `+` and `-` to change a time, the space bar to play, and `<`
//! and `>` to play slower and faster.

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::measure::{median, model_file, quantile, seconds, verdict};
use crate::pty::{FRAME_END, PATIENCE, Pty, eventually, processor_ticks};
use crate::shapes;

/// Longer than a frame, so that no key waits for the limit on frames a second.
const BETWEEN_KEYS: Duration = Duration::from_millis(30);
const CTRL_C: &str = "\x03";
/// Linux counts processor time in ticks of this length.
const MILLISECONDS_IN_A_TICK: u64 = 10;

pub fn all(folder: &Path) {
    let mut first_example = open(folder, None);
    idle_cost(&mut first_example);
    bytes_of_a_step(&mut first_example);
    bytes_while_playing(&mut first_example);
    first_example.keys("q");

    response_times(folder, "chain", &shapes::chain(1_000));
    response_times(folder, "tree", &shapes::tree(1_000));
    response_times(folder, "blocking", &shapes::blocking(1_000));
    response_times(folder, "multi-rate", &shapes::multi_rate(1_000));
    largest_model(folder);
    memory(folder);
}

/// Starts the dashboard on a model, or on its first example.
fn open(folder: &Path, model: Option<&str>) -> Pty {
    // An earlier run may have left edits there, which the dashboard would offer to recover.
    let _ = std::fs::remove_dir_all(folder.join("state"));
    let command = match model {
        Some(model) => format!("exec $TAKTLINE {}", model_file(folder, model).display()),
        None => "exec $TAKTLINE".to_owned(),
    };
    let mut pty = Pty::spawn(&command, folder, (120, 40));
    pty.shows("paused");
    pty
}

fn idle_cost(pty: &mut Pty) {
    let ticks_before = processor_ticks(pty.pid());
    let bytes = pty.until_quiet(Duration::from_secs(5));
    let ticks = processor_ticks(pty.pid()) - ticks_before;
    println!(
        "  idle for 5 s: {bytes} bytes, {} ms of CPU; none: {}",
        ticks * MILLISECONDS_IN_A_TICK,
        verdict(bytes == 0)
    );
}

fn bytes_of_a_step(pty: &mut Pty) {
    const STEPS: usize = 200;
    let bytes_before = pty.received.len();
    latency(pty, "n", STEPS);
    let bytes = (pty.received.len() - bytes_before) / STEPS;
    println!(
        "  a step on the first example: {bytes} bytes on average; at most 3000: {}",
        verdict(bytes <= 3000)
    );
}

/// Plays at the usual speed, and then at each of seven faster ones.
fn bytes_while_playing(pty: &mut Pty) {
    // One speed down, since each measurement starts by going one up.
    pty.keys("< ");
    let rates: Vec<f64> = (0..8).map(|_| kilobytes_a_second(pty.keys(">"))).collect();
    let highest = quantile(&rates, 1.0);
    println!(
        "  playing: {:.1} KB a second at the first speed, {highest:.1} at the worst; at most 30: {}",
        rates[0],
        verdict(highest <= 30.0)
    );
}

fn kilobytes_a_second(pty: &mut Pty) -> f64 {
    let bytes_before = pty.received.len();
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(2) {
        pty.receive(Duration::from_millis(50));
    }
    let kilobytes = (pty.received.len() - bytes_before) as f64 / 1e3;
    kilobytes / start.elapsed().as_secs_f64()
}

fn response_times(folder: &Path, name: &str, model: &str) {
    let mut pty = open(folder, Some(model));
    let step = latency(&mut pty, "n", 200);
    let tweak = latency(&mut pty, "+-", 200);
    // A frame that only says "working..." would make the time look shorter than it is.
    let received = String::from_utf8_lossy(&pty.received);
    let (_, after_opening) = received.split_once("paused").unwrap();
    assert!(
        !after_opening.contains("working..."),
        "a frame was not the finished one"
    );
    println!(
        "  1,000 nodes, {name}: step {step}; tweak {tweak}; at most 16: {}",
        verdict(step.percentile_99.max(tweak.percentile_99) <= 16.0)
    );
    pty.keys(CTRL_C);
}

/// Keys are answered, and a hang-up ends the program, even while a long analysis runs.
fn largest_model(folder: &Path) {
    let mut pty = open(folder, Some(&shapes::multi_rate(100_000)));
    let step = latency(&mut pty, "n", 50);
    let tweak = latency(&mut pty, "+", 20);
    println!("  100,000 nodes: step {step}; tweak, to the frame that shows it working, {tweak}");

    let mut child = pty.hang_up();
    let has_ended = || child.try_wait().unwrap().is_some();
    let milliseconds = 1e3 * seconds(|| eventually("the process to end", has_ended));
    println!(
        "  gone {milliseconds:.0} ms after a hang-up in mid-analysis; at most 1000: {}",
        verdict(milliseconds <= 1000.0)
    );
}

/// The milliseconds from a key to the end of the next frame.
struct Latency {
    median: f64,
    percentile_99: f64,
}

impl std::fmt::Display for Latency {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1} ms (99%: {:.1})", self.median, self.percentile_99)
    }
}

/// Presses each of `keys` in turn, until there have been this many presses.
fn latency(pty: &mut Pty, keys: &str, presses: usize) -> Latency {
    let mut milliseconds = Vec::new();
    for key in keys.chars().cycle().take(presses) {
        pty.until_quiet(BETWEEN_KEYS);
        let start = Instant::now();
        assert!(pty.keys(&key.to_string()).receive(PATIENCE));
        pty.until("the frame to end", |pty| pty.received.ends_with(FRAME_END));
        milliseconds.push(start.elapsed().as_secs_f64() * 1e3);
    }
    Latency {
        median: median(&milliseconds),
        percentile_99: quantile(&milliseconds, 0.99),
    }
}

fn memory(folder: &Path) {
    let mut pty = open(folder, None);
    step_through(&mut pty, 0..10_000);
    let early = resident_megabytes(pty.pid());
    step_through(&mut pty, 10_000..200_000);
    let late = resident_megabytes(pty.pid());
    println!(
        "  {early:.1} MB after 10,000 steps, {late:.1} MB after 200,000; flat: {}",
        verdict(late < early + 1.0)
    );
    pty.keys("q");
}

fn step_through(pty: &mut Pty, cycles: Range<usize>) {
    // Few enough at a time that the stepper runs through them, and does not jump.
    const STEPS_AT_ONCE: usize = 250;
    for cycle in cycles.step_by(STEPS_AT_ONCE) {
        pty.keys(&"n".repeat(STEPS_AT_ONCE));
        pty.shows(&format!("cycle {} ", cycle + STEPS_AT_ONCE));
        pty.received.clear();
    }
}

fn resident_megabytes(pid: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let (_, rest) = status.split_once("VmRSS:").unwrap();
    let kilobytes: f64 = rest.split_whitespace().next().unwrap().parse().unwrap();
    kilobytes / 1024.0
}
