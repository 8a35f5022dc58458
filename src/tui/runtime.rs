//! The main loop and its threads: input, analysis, the disk, the clock and the screen.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self as input, KeyEventKind};
use rustix::process;

use super::disk::Job;
use super::event::{Effect, Event};
use super::panes;
use super::session::Session;
use super::state::SPEEDS;
use super::study::{Request, Study};
use super::terminal::{Exits, Painter, Signal, Terminal};
use super::update::catch_up;
use crate::analysis::Watch;

/// Work that ends within this time shows no "working" frame first.
const GRACE: Duration = Duration::from_millis(50);
/// Polling, unlike notifications, also works on network file systems.
const FILE_CHECK: Duration = Duration::from_millis(500);

enum Message {
    Event(Event),
    Signal(Signal),
}

struct Runtime {
    session: Session,
    exits: Arc<Exits>,
    painter: Painter,
    messages: Receiver<Message>,
    requests: Sender<(Request, Arc<Watch>)>,
    jobs: Sender<Job>,
    /// Calls off the analysis under way.
    watch: Arc<Watch>,
    /// Since when another thread has been busy.
    awaited_since: Option<Instant>,
    frame_time: Duration,
    /// Whether the screen is behind the state, and the earliest time to mend that.
    is_stale: bool,
    next_frame: Instant,
    /// When playing last made a step.
    last_step: Option<Instant>,
    next_file_check: Instant,
}

pub fn run(session: Session, fps: u32) -> io::Result<()> {
    let (sender, messages) = channel();
    let signals = sender.clone();
    let exits =
        Exits::guard(session.recovery_folder.clone(), move |signal| drop(signals.send(Message::Signal(signal))))?;
    let now = Instant::now();
    let mut runtime = Runtime {
        session,
        exits: Arc::clone(&exits),
        painter: Painter::default(),
        messages,
        requests: spawn_worker(sender.clone(), |(request, watch): (Request, Arc<Watch>)| {
            (!watch.is_cancelled()).then(|| Event::Studied(request.ticket, Study::of(&request, &watch)))
        }),
        jobs: spawn_worker(sender.clone(), |job: Job| Some(job.run())),
        watch: Arc::default(),
        awaited_since: None,
        frame_time: Duration::from_secs(1) / fps,
        is_stale: true,
        next_frame: now,
        last_step: None,
        next_file_check: now + FILE_CHECK,
    };
    let outcome = exits.terminal.take_over().and_then(|()| {
        spawn_reader(sender, Arc::clone(&exits));
        runtime.run()
    });
    exits.leave();
    outcome
}

fn spawn_reader(sender: Sender<Message>, exits: Arc<Exits>) {
    thread::spawn(move || {
        loop {
            let message = match input::read() {
                Ok(input::Event::Key(key)) if key.kind != KeyEventKind::Release => Message::Event(Event::Key(key)),
                Ok(input::Event::Paste(text)) => Message::Event(Event::Pasted(text)),
                Ok(_) => continue,
                Err(_) => exits.hang_up(),
            };
            if sender.send(message).is_err() {
                return;
            }
        }
    });
}

/// A thread that works through its tasks in order, and reports what comes of each.
fn spawn_worker<T: Send + 'static>(sender: Sender<Message>, work: fn(T) -> Option<Event>) -> Sender<T> {
    let (tasks, received) = channel();
    thread::spawn(move || {
        received.iter().filter_map(work).try_for_each(|event| sender.send(Message::Event(event)).ok())
    });
    tasks
}

impl Runtime {
    fn run(&mut self) -> io::Result<()> {
        while self.carry_out_effects()? {
            self.keep_time()?;
            let first = match self.next_deadline() {
                _ if !self.session.pending.is_empty() => None,
                Some(deadline) => self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok(),
                None => self.messages.recv().ok(),
            };
            // All input that is waiting counts before the next frame, so a held key never runs on.
            let waiting: Vec<Message> = first.into_iter().chain(self.messages.try_iter()).collect();
            for message in waiting {
                self.receive(message)?;
            }
        }
        Ok(())
    }

    fn receive(&mut self, message: Message) -> io::Result<()> {
        self.is_stale = true;
        match message {
            Message::Event(event) => self.session.handle(event),
            Message::Signal(Signal::Resized) => self.painter.forget(),
            Message::Signal(Signal::Stop) => self.stop()?,
            Message::Signal(Signal::Continued) => self.resume()?,
        }
        Ok(())
    }

    /// Returns whether to go on.
    fn carry_out_effects(&mut self) -> io::Result<bool> {
        if self.is_stale {
            self.exits.set_unsaved(self.session.unsaved());
        }
        for effect in std::mem::take(&mut self.session.pending) {
            match effect {
                Effect::Study(request) => {
                    std::mem::take(&mut self.watch).cancel();
                    drop(self.requests.send((request, Arc::clone(&self.watch))));
                }
                Effect::Disk(job) => drop(self.jobs.send(job)),
                Effect::Dispose(study) => drop(thread::spawn(move || drop(study))),
                Effect::Redraw => self.painter.forget(),
                // As the terminal driver would, so that a script around us stops too.
                Effect::Suspend => process::kill_current_process_group(process::Signal::TSTP)?,
                Effect::Quit { keep_changes } => {
                    if !keep_changes {
                        self.exits.set_unsaved(Vec::new());
                    }
                    return Ok(false);
                }
                Effect::File(_) | Effect::Replay(_) => {}
            }
        }
        Ok(true)
    }

    fn stop(&mut self) -> io::Result<()> {
        if process::getsid(None)? == process::getpgrp() {
            self.session.state.inform("There is no shell here to suspend to.");
            return Ok(());
        }
        self.exits.terminal.give_back();
        signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        self.resume()
    }

    fn resume(&mut self) -> io::Result<()> {
        self.painter.forget();
        self.last_step = None;
        if self.exits.terminal.is_in_background() { Ok(()) } else { self.exits.terminal.take_over() }
    }

    fn step_time(&self) -> Duration {
        Duration::from_secs(1) / SPEEDS[self.session.state.speed]
    }

    fn frame_due(&self) -> Instant {
        self.awaited_since.map_or(self.next_frame, |since| self.next_frame.max(since + GRACE))
    }

    fn next_deadline(&self) -> Option<Instant> {
        let step = self.last_step.map(|last| (last + self.step_time()).max(self.next_frame));
        let file_check = self.session.watches_a_file().then_some(self.next_file_check);
        [self.is_stale.then(|| self.frame_due()), step, file_check].into_iter().flatten().min()
    }

    /// Does whatever is due: playing, looking at the file, drawing.
    fn keep_time(&mut self) -> io::Result<()> {
        let now = Instant::now();
        self.last_step = self.session.state.playing.then(|| self.last_step.unwrap_or(now));
        if let Some(last) = self.last_step.filter(|&last| now >= last + self.step_time()) {
            // After a stall, playing goes on from where it was seen last.
            let behind = (now - last).min(self.step_time().max(self.frame_time) * 2);
            let steps = (behind.as_nanos() / self.step_time().as_nanos()) as u32;
            self.last_step = Some(now - (behind - self.step_time() * steps));
            self.receive(Message::Event(Event::Played(steps.into())))?;
        }
        if now >= self.next_file_check {
            self.next_file_check = now + FILE_CHECK;
            self.is_stale |= self.session.check_file();
        }
        self.awaited_since = self.session.state.is_busy().then(|| self.awaited_since.unwrap_or(now));
        if self.is_stale && now >= self.frame_due() && self.session.pending.is_empty() {
            (self.is_stale, self.next_frame) = (false, now + self.frame_time);
            catch_up(&mut self.session.state);
            let bytes = self.painter.bytes_for(panes::frame(&self.session.state, Terminal::area()))?;
            self.exits.terminal.write_frame(&bytes)?;
        }
        Ok(())
    }
}
