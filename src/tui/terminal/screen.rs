//! Taking the terminal over, and giving it back on every way out.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::cursor::{Hide, Show};
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use ratatui::layout::{Rect, Size};

/// A frame larger than any screen would only take memory.
const LARGEST: Size = Size::new(1000, 500);
/// A session with no terminal at its other end reports no size, and gets this one.
const USUAL: Size = Size::new(80, 24);

/// These turn reports of buttons and the wheel on and off (mode 1000), in the form that suits any size of window (mode
/// 1006). crossterm's own command also asks for every motion, which would only load the link.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1000l";

/// Any thread may give the terminal back. Frames that are written after that go nowhere.
pub struct Terminal {
    /// Our own handle, because a thread stuck on a dead link would hold the lock of `Stdout` for ever.
    pub output: File,
    /// Whether the dashboard has taken the screen over. The lock also keeps two threads from writing at once.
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
        let size = match terminal::window_size() {
            Ok(size) if size.columns > 0 && size.rows > 0 => Size::new(size.columns, size.rows),
            _ => USUAL,
        };
        let width = size.width.min(LARGEST.width);
        let height = size.height.min(LARGEST.height);
        Rect::new(0, 0, width, height)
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
            bytes.extend_from_slice(MOUSE_ON);
        }
        (&self.output).write_all(&bytes)
    }

    /// Each step is tried whether or not the one before worked.
    pub fn give_back(&self) {
        let _ = terminal::disable_raw_mode();
        let was_ours = std::mem::replace(&mut *self.lock(), false);
        if was_ours {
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
                bytes.extend_from_slice(MOUSE_OFF);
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
