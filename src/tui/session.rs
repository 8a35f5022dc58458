//! The state together with its files: everything but the terminal and the threads.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::disk::{self, Job, Task};
use super::document::{Content, Document, Origin};
use super::event::{Effect, Errand, Event, FileEffect, Saving};
use super::look::Look;
use super::recovery::{self, Recovery};
use super::state::State;
use super::update::{self, Effects};
use crate::error::Result;
use crate::formats::setting::Setting;
use crate::formats::{self, Options};

/// Enough of a file's metadata to tell that it may have changed; `None` if it is missing.
type Stamp = Option<(u64, u64, i64, i64)>;

pub struct Session {
    pub(super) state: State,
    pub(super) recovery_folder: Option<PathBuf>,
    /// Effects that need a thread or the terminal, for the runtime to take.
    pub(super) pending: Effects,
    options: Options,
    /// The document last read, and its file's stamp then.
    seen: Option<(usize, Stamp)>,
}

impl Session {
    /// Opens on the first of `origins`, which must not be empty, with `settings` as unsaved changes.
    pub fn start(origins: Vec<Origin>, options: Options, settings: &[Setting], look: Look) -> Result<Self> {
        Self::with_recovery_in(recovery::folder(), origins, options, settings, look)
    }

    pub(super) fn with_recovery_in(
        folder: Option<PathBuf>,
        origins: Vec<Origin>,
        options: Options,
        settings: &[Setting],
        look: Look,
    ) -> Result<Self> {
        let mut documents: Vec<Document> = origins.into_iter().map(Document::new).collect();
        // The list of models shows their names, and reading these costs next to nothing.
        for document in documents.iter_mut().skip(1).filter(|document| matches!(document.origin, Origin::Example(_))) {
            document.content = disk::read(&document.origin, None, &options).map(Content::new).ok();
        }
        let mut waiting = folder.as_deref().map(recovery::waiting).unwrap_or_default();
        for document in &mut documents {
            let source = recovery::source(&document.origin);
            document.recoveries = waiting.extract_if(.., |recovery| recovery.source == source).collect();
        }
        let first =
            documents.iter().position(|document| settings.is_empty() && !document.recoveries.is_empty()).unwrap_or(0);
        let mut session = Self {
            state: State::new(documents, look),
            recovery_folder: folder,
            pending: Effects::new(),
            options,
            seen: None,
        };
        let effects = update::open(&mut session.state, first);
        session.carry_out(effects);
        // Read before the screen is taken, so that an error is an ordinary message.
        if let Some(Effect::Disk(first_read)) = session.pending.pop_if(|effect| matches!(effect, Effect::Disk(_))) {
            session.handle(first_read.run());
        }

        let state = &mut session.state;
        if let Some(problem) =
            state.document().problem.as_ref().filter(|_| state.documents.len() == 1 || !settings.is_empty())
        {
            return Err(problem.clone());
        }
        let path = state.document().origin.path().display().to_string();
        if state
            .content_mut()
            .map_or(Ok(false), |content| content.apply(settings))
            .map_err(|error| error.about("--set").in_file(path))?
        {
            session.pending = update::restudy(state);
        }
        if let Some(other) = waiting.iter().rfind(|recovery| Path::new(&recovery.source).is_file()) {
            state.inform(format!("Unsaved changes are waiting; open {} to restore them.", other.source));
        }
        Ok(session)
    }

    pub(super) fn handle(&mut self, event: Event) {
        // The process is ending, and a key after the last one must not change what is kept.
        if self.pending.iter().any(|effect| matches!(effect, Effect::Quit { .. })) {
            return;
        }
        let effects = update::update(&mut self.state, event);
        self.carry_out(effects);
    }

    pub(super) fn watches_a_file(&self) -> bool {
        matches!(self.state.document().origin, Origin::File(_))
    }

    /// Starts to read the current document if it is new or has changed, and the disk is free. Returns whether it did.
    pub(super) fn check_file(&mut self) -> bool {
        let (document, origin) = (self.state.current, &self.state.document().origin);
        let now = Some((document, if let Origin::File(path) = origin { stamp(path) } else { None }));
        if self.state.errand.is_some() || self.seen == now {
            return false;
        }
        self.seen = now;
        self.begin(Errand::Reading, Task::Read { document, origin: origin.clone() });
        true
    }

    pub(super) fn unsaved(&self) -> Vec<Recovery> {
        let unsaved = self.state.documents.iter().filter(|document| document.is_unsaved());
        let recovery = |it: &Document| {
            Some(Recovery {
                source: recovery::source(&it.origin),
                settings: it.content.as_ref()?.settings(),
                file: PathBuf::new(),
            })
        };
        unsaved.filter_map(recovery).collect()
    }

    fn carry_out(&mut self, effects: Effects) {
        for effect in effects {
            match effect {
                Effect::File(FileEffect::Read) => _ = self.check_file(),
                Effect::File(FileEffect::Write(saving)) => self.write(saving),
                Effect::Replay(key) => self.handle(Event::Key(key)),
                // If it stays, it is only offered once more.
                Effect::File(FileEffect::Forget(file)) => _ = fs::remove_file(file),
                other => self.pending.push(other),
            }
        }
    }

    fn write(&mut self, mut saving: Saving) {
        if let Some((home, rest)) = dirs::home_dir().zip(saving.path.strip_prefix("~").ok()) {
            saving.path = home.join(rest);
        }
        match formats::refuse_import_name(&saving.path) {
            Err(error) => self.handle(Event::Written(saving, Err(error))),
            Ok(()) if !saving.may_replace && saving.path.exists() => self.handle(Event::Taken(saving)),
            Ok(()) => self.begin(Errand::Saving, Task::Write(saving)),
        }
    }

    fn begin(&mut self, errand: Errand, task: Task) {
        let saved = self.state.content().map(|content| content.saved.clone());
        self.pending.push(Effect::Disk(Job { task, saved, options: self.options.clone() }));
        self.handle(Event::Began(errand));
    }
}

/// The time of the last change of any kind, since an editor may set the time of modification back.
fn stamp(path: &Path) -> Stamp {
    fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}
