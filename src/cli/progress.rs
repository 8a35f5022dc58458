//! Long work: a line on a terminal's stderr while it runs, and the ways to cut it short.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::iterator::Signals;

use super::args::Searching;
use crate::analysis::Watch;

const QUIET_START: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);

pub fn with_progress<T>(label: &str, work: impl FnOnce(&Watch) -> T) -> T {
    watched(label, &Watch::default(), work)
}

/// Work that ends with the best that it has, at its time limit or on Ctrl-C. A second Ctrl-C ends the program.
pub fn search<T>(args: &Searching, usual_limit: Duration, work: impl FnOnce(&Watch) -> T) -> T {
    let watch = Watch::with_limit(Some(args.limit_or(usual_limit)));
    // Where this fails, Ctrl-C stays as it is by default.
    if let Ok(signals) = Signals::new([SIGINT]) {
        let interrupted = Arc::clone(&watch.interrupted);
        std::thread::spawn(move || take_interrupts(signals, &interrupted));
    }
    let result = watched("working", &watch, work);
    // From here on Ctrl-C has nothing to wait for.
    watch.interrupted.store(true, Relaxed);
    result
}

fn take_interrupts(mut signals: Signals, interrupted: &AtomicBool) {
    // `timeout` and some shells pass one Ctrl-C on twice.
    const ECHO: Duration = Duration::from_millis(300);
    let mut first = None;
    for signal in &mut signals {
        if !interrupted.swap(true, Relaxed) {
            first = Some(Instant::now());
        } else if first.is_none_or(|first| first.elapsed() > ECHO) {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }
}

fn watched<T>(label: &str, watch: &Watch, work: impl FnOnce(&Watch) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(watch);
    }
    let (running, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (start, mut widest) = (Instant::now(), 0);
            while finished.recv_timeout(if widest == 0 { QUIET_START } else { REFRESH })
                == Err(RecvTimeoutError::Timeout)
            {
                let share = Some(watch.percent())
                    .filter(|&percent| percent > 0)
                    .map(|percent| format!(" {percent}%"));
                let line = format!(
                    "{label}...{} ({} s)",
                    share.unwrap_or_default(),
                    start.elapsed().as_secs()
                );
                widest = line.len().max(widest);
                let _ = write!(io::stderr(), "\r{line:widest$}");
            }
            if widest > 0 {
                let _ = write!(io::stderr(), "\r{:widest$}\r", "");
            }
        });
        let _running = running;
        work(watch)
    })
}
