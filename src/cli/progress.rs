//! A line on a terminal's stderr while long work runs.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::analysis::Watch;

const QUIET_START: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);

pub fn with_progress<T>(label: &str, work: impl FnOnce(&Watch) -> T) -> T {
    let watch = &Watch::default();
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
                let share = Some(watch.percent()).filter(|&percent| percent > 0).map(|percent| format!(" {percent}%"));
                let line = format!("{label}...{} ({} s)", share.unwrap_or_default(), start.elapsed().as_secs());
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
