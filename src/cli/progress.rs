//! Long work: a line on the terminal while it runs, and the ways to cut it short.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::iterator::Signals;

use super::args::Searching;
use crate::analysis::Watch;

/// Work that is done sooner than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);

/// Runs `work` to its end. If that takes long, a line that starts with `label` says so.
pub fn with_progress<T>(label: &str, work: impl FnOnce(&Watch) -> T) -> T {
    run_watched(label, &Watch::default(), work)
}

/// Runs `work` that can stop with the best that it has, at its time limit or on Ctrl-C.
/// A second Ctrl-C ends the program.
pub fn search<T>(args: &Searching, usual_limit: Duration, work: impl FnOnce(&Watch) -> T) -> T {
    let watch = Watch::with_limit(Some(args.limit_or(usual_limit)));
    // If this fails, Ctrl-C ends the program as it does by default.
    if let Ok(signals) = Signals::new([SIGINT]) {
        let interrupted = Arc::clone(&watch.interrupted);
        std::thread::spawn(move || take_interrupts(signals, &interrupted));
    }
    let result = run_watched("working", &watch, work);
    // There is no work left to stop, so from here on the first Ctrl-C ends the program.
    watch.interrupted.store(true, Relaxed);
    result
}

fn take_interrupts(mut signals: Signals, interrupted: &AtomicBool) {
    // `timeout` and some shells pass one Ctrl-C on twice. A second signal within this time is such an echo.
    const ECHO: Duration = Duration::from_millis(300);
    let mut first_signal: Option<Instant> = None;
    for signal in &mut signals {
        let was_interrupted = interrupted.swap(true, Relaxed);
        let is_echo = first_signal.is_some_and(|first| first.elapsed() <= ECHO);
        if !was_interrupted {
            first_signal = Some(Instant::now());
        } else if !is_echo {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }
}

fn run_watched<T>(label: &str, watch: &Watch, work: impl FnOnce(&Watch) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(watch);
    }
    std::thread::scope(|scope| {
        // Nothing is ever sent. The channel closes when the work returns or panics, and that ends the other thread.
        let (_while_working, done) = channel();
        scope.spawn(move || show_progress(label, watch, &done));
        work(watch)
    })
}

/// Rewrites one line on stderr until `done` closes, and then wipes it.
fn show_progress(label: &str, watch: &Watch, done: &Receiver<()>) {
    let start = Instant::now();
    let mut wait = QUIET_START;
    let mut widest = 0;
    while done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let seconds = start.elapsed().as_secs();
        let line = match watch.percent() {
            0 => format!("{label}... ({seconds} s)"),
            percent => format!("{label}... {percent}% ({seconds} s)"),
        };
        widest = line.len().max(widest);
        let _ = write!(io::stderr(), "\r{line:widest$}");
        wait = REFRESH;
    }
    if widest > 0 {
        let _ = write!(io::stderr(), "\r{:widest$}\r", "");
    }
}
