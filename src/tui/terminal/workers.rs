//! The threads that do slow work, so that input never waits for it: one analyses, one answers inquiries, one weighs
//! the unsaved changes, and one reads and writes files. Each reports back with an event.

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread;

use crate::analysis::Watch;
use crate::tui::app::event::Event;
use crate::tui::store::changes::Weighing;
use crate::tui::store::disk::Job;
use crate::tui::work::{Asking, Request, Results};

pub struct Workers {
    analyses: Sender<Watched<Request>>,
    inquiries: Sender<Watched<Box<Asking>>>,
    weighings: Sender<Watched<Box<Weighing>>>,
    disk: Sender<Box<Job>>,
    /// Calls off the latest analysis.
    analysis_watch: Arc<Watch>,
    /// Calls off the latest inquiry.
    inquiry_watch: Arc<Watch>,
    /// Calls off the latest weighing.
    weighing_watch: Arc<Watch>,
}

/// A task that can be called off.
struct Watched<T> {
    task: T,
    watch: Arc<Watch>,
}

impl Workers {
    pub fn start(report: impl Fn(Event) + Clone + Send + 'static) -> Self {
        Self {
            analyses: spawn(analyse, report.clone()),
            inquiries: spawn(answer, report.clone()),
            weighings: spawn(weigh, report.clone()),
            disk: spawn(use_disk, report),
            analysis_watch: Arc::default(),
            inquiry_watch: Arc::default(),
            weighing_watch: Arc::default(),
        }
    }

    pub fn analyse(&mut self, request: Request) {
        self.analysis_watch.cancel();
        self.analysis_watch = Arc::default();
        drop(self.analyses.send(Watched {
            task: request,
            watch: Arc::clone(&self.analysis_watch),
        }));
    }

    pub fn ask(&mut self, asking: Box<Asking>) {
        self.cancel_inquiry();
        self.inquiry_watch = Arc::new(Watch::with_limit(Some(asking.limit())));
        drop(self.inquiries.send(Watched {
            task: asking,
            watch: Arc::clone(&self.inquiry_watch),
        }));
    }

    pub fn cancel_inquiry(&self) {
        self.inquiry_watch.cancel();
    }

    pub fn weigh(&mut self, weighing: Box<Weighing>) {
        self.weighing_watch.cancel();
        self.weighing_watch = Arc::new(Watch::with_limit(Some(Weighing::LIMIT)));
        drop(self.weighings.send(Watched {
            task: weighing,
            watch: Arc::clone(&self.weighing_watch),
        }));
    }

    pub fn use_disk(&self, job: Box<Job>) {
        drop(self.disk.send(job));
    }
}

/// Starts a thread that works through its tasks in order. It lives as long as the sender, so sending cannot fail.
fn spawn<T: Send + 'static>(
    work: fn(T) -> Option<Event>,
    report: impl Fn(Event) + Send + 'static,
) -> Sender<T> {
    let (sender, tasks) = channel();
    thread::spawn(move || {
        for task in tasks {
            if let Some(event) = work(task) {
                report(event);
            }
        }
    });
    sender
}

fn analyse(Watched { task, watch }: Watched<Request>) -> Option<Event> {
    if watch.is_cancelled() {
        return None;
    }
    Some(Event::Analysed {
        ticket: task.ticket,
        results: Results::of(&task, &watch),
    })
}

fn answer(Watched { task, watch }: Watched<Box<Asking>>) -> Option<Event> {
    if watch.is_cancelled() {
        return None;
    }
    let answer = task.answer(&watch);
    // A search that was called off returns what it has, which must not pass for the answer.
    if watch.is_cancelled() {
        return None;
    }
    Some(Event::Answered {
        ticket: task.ticket,
        inquiry: task.inquiry,
        answer,
    })
}

fn weigh(Watched { task, watch }: Watched<Box<Weighing>>) -> Option<Event> {
    let impacts = Box::new(task.impacts(&watch));
    if watch.is_cancelled() {
        return None;
    }
    Some(Event::Weighed {
        ticket: task.ticket,
        impacts,
    })
}

fn use_disk(job: Box<Job>) -> Option<Event> {
    Some(Event::DiskDone(job.run()))
}
