//! The main loop and its threads: input, analysis, the disk, the clock and the screen.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self as input, KeyEventKind};
use rustix::process;

use super::exits::{Exits, Signal};
use super::paint::Painter;
use super::screen::Terminal;
use crate::analysis::Watch;
use crate::tui::app::event::{Effect, Event, Input};
use crate::tui::store::disk::Job;
use crate::tui::work::inquiry::Asking;
use crate::tui::work::results::{Request, Results};
use crate::tui::workbench::Workbench;

/// Work that ends within this time shows no "working" frame first.
const GRACE: Duration = Duration::from_millis(50);
/// Polling, unlike notifications, also works on network file systems.
const FILE_CHECK: Duration = Duration::from_millis(500);

/// While playing, frames are dropped to stay below this, so that a slow link keeps up.
const BYTES_A_SECOND: f64 = 26_000.0;

enum Message {
    Event(Event),
    Signal(Signal),
}

struct Runtime {
    bench: Workbench,
    exits: Arc<Exits>,
    painter: Painter,
    messages: Receiver<Message>,
    requests: Sender<(Request, Arc<Watch>)>,
    jobs: Sender<Box<Job>>,
    inquiries: Sender<(Asking, Arc<Watch>)>,
    /// These call off the analysis, and the inquiry, under way.
    watch: Arc<Watch>,
    inquiry_watch: Arc<Watch>,
    /// Since when another thread has been busy.
    awaited_since: Option<Instant>,
    frame_time: Duration,
    /// Whether the screen is behind the state, and the earliest time to mend that.
    is_stale: bool,
    next_frame: Instant,
    next_played_frame: Instant,
    /// When playing last made a step.
    last_step: Option<Instant>,
    next_file_check: Instant,
}

pub fn run(bench: Workbench, fps: u32, takes_mouse: bool) -> io::Result<()> {
    let (sender, messages) = channel();
    let signals = sender.clone();
    let exits = Exits::guard(
        Terminal::new(takes_mouse)?,
        bench.recovery_folder.clone(),
        move |signal| drop(signals.send(Message::Signal(signal))),
    )?;
    let now = Instant::now();
    let mut runtime = Runtime {
        bench,
        exits: Arc::clone(&exits),
        painter: Painter::default(),
        messages,
        requests: spawn_worker(sender.clone(), |(request, watch): (Request, Arc<Watch>)| {
            (!watch.is_cancelled()).then(|| Event::Analysed {
                ticket: request.ticket,
                results: Results::of(&request, &watch),
            })
        }),
        jobs: spawn_worker(sender.clone(), |job: Box<Job>| {
            Some(Event::DiskDone(job.run()))
        }),
        inquiries: spawn_worker(sender.clone(), |(asking, watch): (Asking, Arc<Watch>)| {
            let answer = (!watch.is_cancelled()).then(|| asking.answer(&watch));
            answer
                .filter(|_| !watch.is_cancelled())
                .map(|answer| Event::Answered {
                    ticket: asking.ticket,
                    inquiry: asking.inquiry,
                    answer,
                })
        }),
        watch: Arc::default(),
        inquiry_watch: Arc::default(),
        awaited_since: None,
        frame_time: Duration::from_secs(1) / fps,
        is_stale: true,
        next_frame: now,
        next_played_frame: now,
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
                Ok(input::Event::Key(mut key)) if key.kind != KeyEventKind::Release => {
                    // Over a slow link, Esc and the next key arrive together and look like Alt.
                    if key.modifiers.contains(input::KeyModifiers::ALT) {
                        key.modifiers -= input::KeyModifiers::ALT;
                        let escape = Input::Key(input::KeyCode::Esc.into());
                        drop(sender.send(Message::Event(Event::Input(escape))));
                    }
                    Message::Event(Event::Input(Input::Key(key)))
                }
                Ok(input::Event::Paste(text)) => Message::Event(Event::Input(Input::Paste(text))),
                Ok(input::Event::Mouse(mouse)) if mouse.kind != input::MouseEventKind::Moved => {
                    Message::Event(Event::Input(Input::Mouse(mouse)))
                }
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
fn spawn_worker<T: Send + 'static>(
    sender: Sender<Message>,
    work: fn(T) -> Option<Event>,
) -> Sender<T> {
    let (tasks, received) = channel();
    thread::spawn(move || {
        received
            .iter()
            .filter_map(work)
            .try_for_each(|event| sender.send(Message::Event(event)).ok())
    });
    tasks
}

impl Runtime {
    fn run(&mut self) -> io::Result<()> {
        while self.carry_out_effects()? {
            self.keep_time()?;
            let first = match self.next_deadline() {
                _ if !self.bench.pending.is_empty() => None,
                Some(deadline) => self
                    .messages
                    .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                    .ok(),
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
            Message::Event(event) => self.bench.handle(event),
            Message::Signal(Signal::Resized) => self.painter.forget(),
            Message::Signal(Signal::Stop) => self.stop()?,
            Message::Signal(Signal::Continued) => self.resume()?,
        }
        Ok(())
    }

    /// Returns whether to go on.
    fn carry_out_effects(&mut self) -> io::Result<bool> {
        if self.is_stale {
            self.exits.set_unsaved(self.bench.unsaved());
        }
        for effect in std::mem::take(&mut self.bench.pending) {
            match effect {
                Effect::Analyse(request) => {
                    std::mem::take(&mut self.watch).cancel();
                    drop(self.requests.send((request, Arc::clone(&self.watch))));
                }
                Effect::Ask(asking) => {
                    let watch = Arc::new(Watch::with_limit(Some(asking.limit())));
                    std::mem::replace(&mut self.inquiry_watch, Arc::clone(&watch)).cancel();
                    drop(self.inquiries.send((*asking, watch)));
                }
                Effect::CancelInquiry => self.inquiry_watch.cancel(),
                Effect::Disk(job) => drop(self.jobs.send(job)),
                Effect::Dispose(results) => drop(thread::spawn(move || drop(results))),
                Effect::Redraw => self.painter.forget(),
                // As the terminal driver would, so that a script around us stops too.
                Effect::Suspend => process::kill_current_process_group(process::Signal::TSTP)?,
                Effect::Quit { keep_changes } => {
                    if !keep_changes {
                        self.exits.set_unsaved(Vec::new());
                    }
                    return Ok(false);
                }
                Effect::Immediate(_) => {}
            }
        }
        Ok(true)
    }

    fn stop(&mut self) -> io::Result<()> {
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
        self.last_step = None;
        if self.exits.terminal.is_in_background() {
            Ok(())
        } else {
            self.exits.terminal.take_over()
        }
    }

    fn step_time(&self) -> Duration {
        self.bench.state().playback.beat_time()
    }

    fn frame_due(&self) -> Instant {
        self.awaited_since
            .map_or(self.next_frame, |since| self.next_frame.max(since + GRACE))
    }

    fn next_deadline(&self) -> Option<Instant> {
        let step = self
            .last_step
            .map(|last| (last + self.step_time()).max(self.next_played_frame));
        let file_check = self.bench.watches_a_file().then_some(self.next_file_check);
        [self.is_stale.then(|| self.frame_due()), step, file_check]
            .into_iter()
            .flatten()
            .min()
    }

    /// Does whatever is due: playing, looking at the file, drawing.
    fn keep_time(&mut self) -> io::Result<()> {
        let now = Instant::now();
        self.last_step = self
            .bench
            .state()
            .playback
            .is_playing
            .then(|| self.last_step.unwrap_or(now));
        if let Some(last) = self
            .last_step
            .filter(|&last| now >= (last + self.step_time()).max(self.next_played_frame))
        {
            // After a stall, playing goes on from where it was seen last.
            let behind = (now - last).min(
                self.step_time()
                    .max(self.frame_time)
                    .max(self.next_played_frame.saturating_duration_since(last))
                    * 2,
            );
            let steps = (behind.as_nanos() / self.step_time().as_nanos()) as u32;
            self.last_step = Some(now - (behind - self.step_time() * steps));
            self.receive(Message::Event(Event::Played(steps)))?;
        }
        if now >= self.next_file_check {
            self.next_file_check = now + FILE_CHECK;
            self.is_stale |= self.bench.check_file();
        }
        self.awaited_since = self
            .bench
            .state()
            .is_busy()
            .then(|| self.awaited_since.unwrap_or(now));
        if self.is_stale && now >= self.frame_due() && self.bench.pending.is_empty() {
            let bytes = self.painter.bytes_for(self.bench.frame(Terminal::area()))?;
            let on_the_wire =
                Duration::from_secs_f64(bytes.len() as f64 / BYTES_A_SECOND).min(FILE_CHECK);
            (self.is_stale, self.next_frame) = (false, now + self.frame_time);
            self.next_played_frame = now + self.frame_time.max(on_the_wire);
            self.exits.terminal.write_frame(&bytes)?;
        }
        Ok(())
    }
}
