//! Reading the terminal's input.
//!
//! One thread waits for bytes. A second one decodes them, because it must also notice when no more come.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::decode::{Decoder, ESCAPE_DELAY};
use super::exits::Exits;
use crate::tui::app::event::Input;

/// Starts the threads. They give each input to `deliver`, and end the program when the terminal hangs up.
pub fn listen(exits: Arc<Exits>, deliver: impl Fn(Input) + Send + 'static) -> io::Result<()> {
    let keyboard = open_keyboard()?;
    let (sender, chunks) = channel();
    thread::spawn(move || {
        read_until_hang_up(keyboard, &sender);
        exits.hang_up();
    });
    thread::spawn(move || decode(&chunks, deliver));
    Ok(())
}

/// Where the model was piped in, standard input is not the keyboard.
fn open_keyboard() -> io::Result<File> {
    let input = io::stdin();
    if input.is_terminal() {
        Ok(input.as_fd().try_clone_to_owned()?.into())
    } else {
        File::open("/dev/tty")
    }
}

fn read_until_hang_up(mut keyboard: File, chunks: &Sender<Vec<u8>>) {
    let mut buffer = [0; 4096];
    loop {
        // A job in the background is stopped if it is reading the terminal, but not if it is only waiting for it.
        if poll(&mut [PollFd::new(&keyboard, PollFlags::IN)], None) == Err(Errno::INTR) {
            continue;
        }
        match keyboard.read(&mut buffer) {
            Ok(0) => return,
            Ok(length) => drop(chunks.send(buffer[..length].to_vec())),
            Err(error) if is_passing(&error) => {}
            Err(_) => return,
        }
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
    )
}

fn decode(chunks: &Receiver<Vec<u8>>, deliver: impl Fn(Input)) {
    let mut decoder = Decoder::default();
    loop {
        let waiting_since = Instant::now();
        let next = chunks.recv_timeout(ESCAPE_DELAY).or_else(|_| {
            if let Some(escape) = decoder.pause() {
                deliver(escape);
            }
            chunks.recv()
        });
        let Ok(bytes) = next else {
            return;
        };
        for input in decoder.feed(&bytes, waiting_since.elapsed()) {
            deliver(input);
        }
    }
}
