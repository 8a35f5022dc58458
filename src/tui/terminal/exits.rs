//! The ways out that do not pass through the main loop: signals, a hang-up and panics.
//!
//! Each keeps the unsaved changes, restores the terminal and ends the process. They act from their own threads, since
//! the main one may be stuck writing to a dead link.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{panic, process, thread};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::screen::Terminal;
use crate::formats::atomic;
use crate::text::printable;
use crate::tui::store::recovery::{Recovery, Unsaved};

/// How long to wait for a terminal that takes no more output.
const PATIENCE: Duration = Duration::from_millis(400);
/// The exit code that Rust gives to a panic.
const PANIC_CODE: i32 = 101;
/// By the shell's convention, a process that a signal ends exits with this plus the signal's number.
const SIGNAL_CODE: i32 = 128;

/// The signals that the main loop handles.
pub enum Signal {
    Stop,
    Continued,
    Resized,
}

pub struct Exits {
    pub terminal: Terminal,
    recovery_folder: Option<PathBuf>,
    /// The main loop keeps this up to date.
    unsaved: Mutex<Vec<Unsaved>>,
}

impl Exits {
    /// Starts to watch all the ways out. The signals that do not end the program go to `forward`.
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
        Arc::clone(&exits).watch_signals(forward)?;
        Arc::clone(&exits).watch_for_hang_up();
        Arc::clone(&exits).watch_for_panics();
        Ok(exits)
    }

    fn watch_signals(self: Arc<Self>, forward: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
        let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH];
        let mut signals = Signals::new(watched)?;
        thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGTSTP => forward(Signal::Stop),
                    SIGCONT => forward(Signal::Continued),
                    SIGWINCH => forward(Signal::Resized),
                    _ => self.exit_on(signal),
                }
            }
        });
        Ok(())
    }

    /// A process in a session of its own gets no SIGHUP, so the terminal itself is watched too.
    fn watch_for_hang_up(self: Arc<Self>) {
        thread::spawn(move || {
            // When it is asked for no event, `poll` returns only for a hang-up or an error.
            let mut watched = [PollFd::new(&self.terminal.output, PollFlags::empty())];
            while poll(&mut watched, None) == Err(Errno::INTR) {}
            let events = watched[0].revents();
            if events.intersects(PollFlags::HUP | PollFlags::ERR) {
                self.hang_up();
            }
        });
    }

    /// The report of a panic is printed only after the terminal is restored, or nobody could read it.
    fn watch_for_panics(self: Arc<Self>) {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            self.leave();
            report(panic);
            process::exit(PANIC_CODE)
        }));
    }

    pub fn set_unsaved(&self, unsaved: Vec<Unsaved>) {
        *self.lock_unsaved() = unsaved;
    }

    fn lock_unsaved(&self) -> MutexGuard<'_, Vec<Unsaved>> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps what is unsaved and restores the terminal.
    pub fn leave(&self) {
        let messages = self.keep_unsaved();
        self.restore_and_tell(&messages);
    }

    pub fn hang_up(&self) -> ! {
        self.exit_on(SIGHUP)
    }

    fn exit_on(&self, signal: i32) -> ! {
        let messages = self.keep_unsaved();
        // Restoring the terminal may never return if the link is dead.
        thread::spawn(move || {
            thread::sleep(PATIENCE);
            process::exit(SIGNAL_CODE + signal);
        });
        self.restore_and_tell(&messages);
        process::exit(SIGNAL_CODE + signal)
    }

    /// Writes the recovery files, and returns a message about each. The lock is held throughout, so that a second way
    /// out cannot end the process before the files are written.
    fn keep_unsaved(&self) -> Vec<String> {
        let mut unsaved = self.lock_unsaved();
        let models = unsaved.drain(..);
        models.map(|model| self.keep(&model.recovery())).collect()
    }

    fn keep(&self, recovery: &Recovery) -> String {
        let source = &recovery.source;
        let outcome = match &self.recovery_folder {
            Some(folder) => recovery.keep(folder),
            None => Err(io::Error::other("there is no state folder")),
        };
        let Err(error) = outcome else {
            return format!(
                "note: the unsaved changes to {source} are kept, and offered at the next start"
            );
        };
        // The screen is then the last place where the changes can be left.
        let mut changes: Vec<String> = recovery.settings.iter().map(ToString::to_string).collect();
        changes.extend(recovery.model.clone());
        let reason = atomic::reason(&error);
        let changes = changes.join(" ");
        format!("warning: the changes to {source} could not be kept ({reason}): {changes}")
    }

    fn restore_and_tell(&self, messages: &[String]) {
        self.terminal.give_back();
        for message in messages {
            let _ = writeln!(io::stderr(), "{}", printable(message));
        }
    }
}
