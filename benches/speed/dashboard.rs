//! The real dashboard in a pseudo-terminal of 120x40.

use std::path::Path;
use std::time::Duration;

use crate::measure::{quantile, seconds, verdict, written};
use crate::pty::{FRAME_END, PATIENCE, Pty, eventually, processor_ticks};
use crate::shapes;

/// Longer than a frame, so that no key waits for the cap on frames.
const BETWEEN_KEYS: Duration = Duration::from_millis(30);

pub fn all(folder: &Path) {
    bytes(folder);
    for (name, model) in [
        ("chain", shapes::chain(1_000)),
        ("tree", shapes::tree(1_000)),
        ("blocking", shapes::blocking(1_000)),
        ("multi-rate", shapes::multi_rate(1_000)),
    ] {
        let mut pty = opened(folder, Some(&model));
        let (step, tweak) = (latency(&mut pty, "n", 200), latency(&mut pty, "+-", 200));
        assert!(
            !String::from_utf8_lossy(&pty.received)
                .split("paused")
                .skip(1)
                .any(|later| later.contains("working...")),
            "a frame was not the finished one"
        );
        println!(
            "  1,000 nodes, {name}: step {step}; tweak {tweak}; at most 16: {}",
            verdict(step.nearly_all.max(tweak.nearly_all) <= 16.0)
        );
        pty.keys("\x03");
    }
    let mut pty = opened(folder, Some(&shapes::multi_rate(100_000)));
    println!(
        "  100,000 nodes: step {}; tweak, to the frame that shows it working, {}",
        latency(&mut pty, "n", 50),
        latency(&mut pty, "+", 20)
    );
    let mut child = pty.hang_up();
    let gone = seconds(|| eventually("the process to end", || child.try_wait().unwrap().is_some()));
    println!(
        "  gone {:.0} ms after a hang-up in mid-analysis; at most 1000: {}",
        gone * 1e3,
        verdict(gone <= 1.0)
    );
    memory(folder);
}

fn opened(folder: &Path, model: Option<&str>) -> Pty {
    let _ = std::fs::remove_dir_all(folder.join("state"));
    let file = model
        .map(|model| written(folder, model).display().to_string())
        .unwrap_or_default();
    let mut pty = Pty::spawn(&format!("exec $TAKTLINE {file}"), folder, (120, 40));
    pty.shows("paused");
    pty
}

fn bytes(folder: &Path) {
    let mut pty = opened(folder, None);
    let ticks = processor_ticks(pty.pid());
    let idle = pty.until_quiet(Duration::from_secs(5));
    println!(
        "  idle for 5 s: {idle} bytes, {} ms of CPU; none: {}",
        10 * (processor_ticks(pty.pid()) - ticks),
        verdict(idle == 0)
    );
    let before = pty.received.len();
    latency(&mut pty, "n", 200);
    let each = (pty.received.len() - before) / 200;
    println!(
        "  a step on the first example: {each} bytes on average; at most 3000: {}",
        verdict(each <= 3000)
    );
    let played = |pty: &mut Pty| {
        let (before, began) = (pty.keys(">").received.len(), std::time::Instant::now());
        while began.elapsed() < Duration::from_secs(2) {
            pty.receive(Duration::from_millis(50));
        }
        (pty.received.len() - before) as f64 / began.elapsed().as_secs_f64() / 1e3
    };
    pty.keys("< ");
    let rates: Vec<f64> = (0..8).map(|_| played(&mut pty)).collect();
    let most = rates.iter().copied().fold(0.0, f64::max);
    println!(
        "  playing: {:.1} KB a second at the first speed, {most:.1} at the worst; at most 30: {}",
        rates[0],
        verdict(most <= 30.0)
    );
    pty.keys("q");
}

/// In milliseconds.
struct Latency {
    median: f64,
    nearly_all: f64,
}

impl std::fmt::Display for Latency {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1} ms (99%: {:.1})", self.median, self.nearly_all)
    }
}

/// From each of `keys`, in turn, to the end of the next frame.
fn latency(pty: &mut Pty, keys: &str, presses: usize) -> Latency {
    let press = |key: char| {
        pty.until_quiet(BETWEEN_KEYS);
        1e3 * seconds(|| {
            assert!(pty.keys(&key.to_string()).receive(PATIENCE));
            pty.until("the frame to end", |pty| pty.received.ends_with(FRAME_END));
        })
    };
    let mut times: Vec<f64> = keys.chars().cycle().take(presses).map(press).collect();
    Latency {
        median: quantile(&mut times, 0.5),
        nearly_all: quantile(&mut times, 0.99),
    }
}

fn memory(folder: &Path) {
    let mut pty = opened(folder, None);
    let mut megabytes_at = |steps: std::ops::Range<u32>| {
        // Few enough at a time for the stepper to run them rather than jump.
        for done in steps.step_by(250) {
            pty.keys(&"n".repeat(250))
                .shows(&format!("cycle {} ", done + 250))
                .received
                .clear();
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", pty.pid())).unwrap();
        status
            .split("VmRSS:")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
            / 1024.0
    };
    let (early, late) = (megabytes_at(0..10_000), megabytes_at(10_000..200_000));
    println!(
        "  {early:.1} MB after 10,000 steps, {late:.1} MB after 200,000; flat: {}",
        verdict(late < early + 1.0)
    );
    pty.keys("q");
}
