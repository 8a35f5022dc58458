//! The main loop. It gives the workbench its events, carries out the effects, and draws the frames.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Instant;

use rustix::process;

use super::exits::{Exits, Signal};
use super::keyboard;
use super::pacing::Pacing;
use super::paint::Painter;
use super::screen::Terminal;
use super::workers::Workers;
use crate::tui::app::event::{Effect, Event};
use crate::tui::workbench::Workbench;

/// What other threads send to the main loop.
enum Message {
    Event(Event),
    Signal(Signal),
}

struct Runtime {
    bench: Workbench,
    messages: Receiver<Message>,
    workers: Workers,
    pacing: Pacing,
    painter: Painter,
    exits: Arc<Exits>,
}

/// Runs the dashboard until the user quits.
pub fn run(bench: Workbench, frames_a_second: u32, takes_mouse: bool) -> io::Result<()> {
    let (sender, messages) = channel();
    let exits = Exits::guard(
        Terminal::new(takes_mouse)?,
        bench.recovery_folder.clone(),
        forwarder(&sender, Message::Signal),
    )?;
    let mut runtime = Runtime {
        bench,
        messages,
        workers: Workers::start(forwarder(&sender, Message::Event)),
        pacing: Pacing::new(frames_a_second, Instant::now()),
        painter: Painter::default(),
        exits: Arc::clone(&exits),
    };
    let outcome = runtime.run(&sender);
    exits.leave();
    outcome
}

/// A function with which another thread sends messages. Once the main loop has ended, they go nowhere.
fn forwarder<T>(
    sender: &Sender<Message>,
    wrap: fn(T) -> Message,
) -> impl Fn(T) + Clone + Send + use<T> {
    let sender = sender.clone();
    move |content| drop(sender.send(wrap(content)))
}

impl Runtime {
    fn run(&mut self, sender: &Sender<Message>) -> io::Result<()> {
        self.exits.terminal.take_over()?;
        let deliver = forwarder(sender, |input| Message::Event(Event::Input(input)));
        keyboard::listen(Arc::clone(&self.exits), deliver)?;
        while self.carry_out_effects()?.is_continue() {
            self.do_what_is_due()?;
            for message in self.wait_for_messages() {
                self.receive(message)?;
            }
        }
        Ok(())
    }

    fn carry_out_effects(&mut self) -> io::Result<ControlFlow<()>> {
        if self.pacing.is_stale() {
            self.exits.set_unsaved(self.bench.unsaved());
        }
        for effect in std::mem::take(&mut self.bench.pending) {
            match effect {
                Effect::Analyse(request) => self.workers.analyse(request),
                Effect::Ask(asking) => self.workers.ask(asking),
                Effect::CancelInquiry => self.workers.cancel_inquiry(),
                Effect::Weigh(weighing) => self.workers.weigh(weighing),
                Effect::Disk(job) => self.workers.use_disk(job),
                Effect::Dispose(results) => drop(thread::spawn(move || drop(results))),
                Effect::Redraw => self.painter.forget(),
                // The whole group is signalled, as the terminal would do it, so that a script around us stops too.
                Effect::Suspend => process::kill_current_process_group(process::Signal::TSTP)?,
                Effect::Quit { keep_changes } => {
                    if !keep_changes {
                        self.exits.set_unsaved(Vec::new());
                    }
                    return Ok(ControlFlow::Break(()));
                }
                // The workbench has carried these out itself.
                Effect::Immediate(_) => {}
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn do_what_is_due(&mut self) -> io::Result<()> {
        let now = Instant::now();
        self.play_on(now);
        if self.pacing.take_file_check(now) && self.bench.check_file() {
            self.pacing.mark_stale();
        }
        self.pacing.set_busy(self.bench.state().is_busy(), now);
        if self.pacing.is_frame_due(now) && self.bench.pending.is_empty() {
            let frame = self.bench.frame(Terminal::area());
            let bytes = self.painter.bytes_for(frame)?;
            self.pacing.record_frame(bytes.len(), now);
            self.exits.terminal.write_frame(&bytes)?;
        }
        Ok(())
    }

    fn play_on(&mut self, now: Instant) {
        let playback = &self.bench.state().playback;
        if !playback.is_playing {
            self.pacing.stop_beats();
            return;
        }
        let beats = self.pacing.take_beats(playback.beat_time(), now);
        if beats > 0 {
            self.bench.handle(Event::Played(beats));
            self.pacing.mark_stale();
        }
    }

    /// Waits until a message comes or something is due, and returns every message that is there by then. So all input
    /// counts before the next frame, and a held key never runs on after its release.
    fn wait_for_messages(&self) -> Vec<Message> {
        let mut messages = Vec::new();
        if self.bench.pending.is_empty() {
            messages.extend(self.wait_for_one_message());
        }
        messages.extend(self.messages.try_iter());
        messages
    }

    fn wait_for_one_message(&self) -> Option<Message> {
        let beat_time = self.bench.state().playback.beat_time();
        let watches_a_file = self.bench.watches_a_file();
        match self.pacing.next_deadline(beat_time, watches_a_file) {
            Some(deadline) => {
                let wait = deadline.saturating_duration_since(Instant::now());
                self.messages.recv_timeout(wait).ok()
            }
            None => self.messages.recv().ok(),
        }
    }

    fn receive(&mut self, message: Message) -> io::Result<()> {
        self.pacing.mark_stale();
        match message {
            Message::Event(event) => self.bench.handle(event),
            Message::Signal(Signal::Resized) => self.painter.forget(),
            Message::Signal(Signal::Stop) => self.suspend()?,
            Message::Signal(Signal::Continued) => self.resume()?,
        }
        Ok(())
    }

    fn suspend(&mut self) -> io::Result<()> {
        // If our group leads the session, no shell is there to continue it.
        if process::getsid(None)? == process::getpgrp() {
            self.bench.handle(Event::CannotSuspend);
            return Ok(());
        }
        self.exits.terminal.give_back();
        signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        self.resume()
    }

    fn resume(&mut self) -> io::Result<()> {
        self.painter.forget();
        self.pacing.stop_beats();
        if self.exits.terminal.is_in_background() {
            return Ok(());
        }
        self.exits.terminal.take_over()
    }
}
