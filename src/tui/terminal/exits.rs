//! The ways out that do not pass through the main loop: signals, a hang-up and panics.
//!
//! They act from their own thread, since the main one may be stuck writing to a dead link, and
//! crossterm's reader never returns after a hang-up.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{panic, process, thread};

use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::screen::Terminal;
use crate::formats::atomic;
use crate::text::printable;
use crate::tui::store::recovery::Unsaved;

/// How long to wait for a terminal that takes no more output.
const PATIENCE: Duration = Duration::from_millis(400);
const PANIC_CODE: i32 = 101;

/// The signals that the main loop handles.
pub enum Signal {
    Stop,
    Continued,
    /// crossterm reports this too, but not while it waits for the rest of an escape sequence.
    Resized,
}

pub struct Exits {
    pub terminal: Terminal,
    recovery_folder: Option<PathBuf>,
    unsaved: Mutex<Vec<Unsaved>>,
}

impl Exits {
    pub fn guard(
        terminal: Terminal,
        recovery_folder: Option<PathBuf>,
        forward: impl Fn(Signal) + Send + 'static,
    ) -> io::Result<Arc<Self>> {
        let exits = Arc::new(Self {
            terminal,
            recovery_folder,
            unsaved: Mutex::default(),
        });

        let (mut signals, own) = (
            Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH])?,
            Arc::clone(&exits),
        );
        thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGTSTP => forward(Signal::Stop),
                    SIGCONT => forward(Signal::Continued),
                    SIGWINCH => forward(Signal::Resized),
                    _ => own.abandon(128 + signal, || ()),
                }
            }
        });

        let own = Arc::clone(&exits);
        thread::spawn(move || {
            // Asked for no event, `poll` returns only for a hang-up or an error.
            let mut watched = [PollFd::new(&own.terminal.output, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0]
                .revents()
                .intersects(PollFlags::HUP | PollFlags::ERR)
            {
                own.hang_up();
            }
        });

        let (report, own) = (panic::take_hook(), Arc::clone(&exits));
        panic::set_hook(Box::new(move |panic| {
            own.abandon(PANIC_CODE, || report(panic))
        }));
        Ok(exits)
    }

    pub fn set_unsaved(&self, unsaved: Vec<Unsaved>) {
        *self.unsaved.lock().unwrap_or_else(PoisonError::into_inner) = unsaved;
    }

    /// Keeps what is unsaved and restores the terminal.
    pub fn leave(&self) {
        let messages = self.keep_unsaved();
        self.restore_and_tell(&messages);
    }

    pub fn hang_up(&self) -> ! {
        self.abandon(128 + SIGHUP, || ())
    }

    fn abandon(&self, code: i32, last_words: impl FnOnce()) -> ! {
        let messages = self.keep_unsaved();
        if code != PANIC_CODE {
            thread::spawn(move || {
                thread::sleep(PATIENCE);
                process::exit(code);
            });
        }
        self.restore_and_tell(&messages);
        last_words();
        process::exit(code)
    }

    /// Holds the lock throughout, so that a second way out waits for the files.
    fn keep_unsaved(&self) -> Vec<String> {
        let keep = |unsaved: Unsaved| {
            let recovery = unsaved.recovery();
            let folder = self
                .recovery_folder
                .as_deref()
                .ok_or_else(|| io::Error::other("there is no state folder"));
            match folder.and_then(|folder| recovery.keep(folder)) {
                Ok(()) => {
                    format!(
                        "note: the unsaved changes to {} are kept, and offered at the next start",
                        recovery.source
                    )
                }
                Err(error) => {
                    let changes: Vec<String> = recovery
                        .settings
                        .iter()
                        .map(ToString::to_string)
                        .chain(recovery.model.clone())
                        .collect();
                    format!(
                        "warning: the changes to {} could not be kept ({}): {}",
                        recovery.source,
                        atomic::reason(&error),
                        changes.join(" ")
                    )
                }
            }
        };
        self.unsaved
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .drain(..)
            .map(keep)
            .collect()
    }

    fn restore_and_tell(&self, messages: &[String]) {
        self.terminal.give_back();
        for message in messages {
            let _ = writeln!(io::stderr(), "{}", printable(message));
        }
    }
}
