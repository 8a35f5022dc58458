//! Taking the terminal over, and giving it back on every way out.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::cursor::{Hide, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use ratatui::layout::Rect;

/// A frame larger than any screen would only take memory.
const LARGEST: (u16, u16) = (1000, 500);

/// Any thread may give it back; frames written after that go nowhere.
pub struct Terminal {
    /// Our own handle, because a thread stuck on a dead link would hold the lock of `Stdout` for ever.
    pub output: File,
    is_ours: Mutex<bool>,
    takes_mouse: bool,
}

impl Terminal {
    pub fn new(takes_mouse: bool) -> io::Result<Self> {
        Ok(Self {
            output: io::stdout().as_fd().try_clone_to_owned()?.into(),
            is_ours: Mutex::new(false),
            takes_mouse,
        })
    }

    pub fn area() -> Rect {
        // A session with no terminal at its other end reports no size.
        let size = terminal::window_size()
            .ok()
            .map(|size| (size.columns, size.rows))
            .filter(|&(columns, rows)| columns > 0 && rows > 0);
        let (columns, rows) = size.unwrap_or((80, 24));
        Rect::new(0, 0, columns.min(LARGEST.0), rows.min(LARGEST.1))
    }

    fn lock(&self) -> MutexGuard<'_, bool> {
        self.is_ours.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A job in the background that touched the terminal would be stopped, even on its way out.
    pub fn is_in_background(&self) -> bool {
        rustix::termios::tcgetpgrp(&self.output)
            .is_ok_and(|group| group != rustix::process::getpgrp())
    }

    pub fn take_over(&self) -> io::Result<()> {
        let mut is_ours = self.lock();
        // After a stop that we never saw, the shell has reset the modes behind crossterm's back.
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        *is_ours = true;
        let mut bytes = Vec::new();
        queue!(
            bytes,
            EnterAlternateScreen,
            DisableLineWrap,
            Hide,
            EnableBracketedPaste
        )?;
        if self.takes_mouse {
            queue!(bytes, EnableMouseCapture)?;
        }
        (&self.output).write_all(&bytes)
    }

    /// Each step is tried whether or not the one before worked.
    pub fn give_back(&self) {
        let _ = terminal::disable_raw_mode();
        if std::mem::take(&mut *self.lock()) {
            let mut bytes = Vec::new();
            let _ = queue!(
                bytes,
                EndSynchronizedUpdate,
                SetAttribute(Attribute::Reset),
                DisableBracketedPaste,
                EnableLineWrap,
                LeaveAlternateScreen,
                Show
            );
            if self.takes_mouse {
                let _ = queue!(bytes, DisableMouseCapture);
            }
            let _ = (&self.output).write_all(&bytes);
        }
    }

    pub fn write_frame(&self, bytes: &[u8]) -> io::Result<()> {
        let is_ours = self.lock();
        if *is_ours {
            (&self.output).write_all(bytes)
        } else {
            Ok(())
        }
    }
}
