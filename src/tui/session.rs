//! The state together with its files: everything but the terminal and the threads.

use std::collections::VecDeque;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::document::{Content, Document, Origin, Snapshot};
use super::event::{Effect, Event, FileEffect, Saving, SavingKind};
use super::look::Look;
use super::recovery::{self, Recovery};
use super::state::State;
use super::update::{self, Effects};
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Format, Options, yaml};
use crate::model::Setting;

/// Enough of a file's metadata to tell that it may have changed; `None` if it is missing.
type Stamp = Option<(u64, u64, i64, i64)>;

pub struct Session {
    pub(super) state: State,
    pub(super) recovery_folder: Option<PathBuf>,
    /// Effects that are not about files, for the runtime to take.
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
            document.content = bytes_of(&document.origin)
                .and_then(|bytes| snapshot(bytes, &document.origin, &options))
                .map(Content::new)
                .ok();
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
        let effects = update::update(&mut self.state, event);
        self.carry_out(effects);
    }

    pub(super) fn watches_a_file(&self) -> bool {
        matches!(self.state.document().origin, Origin::File(_))
    }

    /// Returns whether the current file had changed.
    pub(super) fn check_file(&mut self) -> bool {
        self.read_if_changed().map(|event| self.handle(event)).is_some()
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
        let mut effects = VecDeque::from(effects);
        while let Some(effect) = effects.pop_front() {
            let event = match effect {
                Effect::File(FileEffect::Read) => self.read_if_changed(),
                Effect::File(FileEffect::Write(saving)) => Some(self.write(saving)),
                Effect::File(FileEffect::Forget(file)) => {
                    // If it stays, it is only offered once more.
                    let _ = fs::remove_file(file);
                    None
                }
                other => {
                    self.pending.push(other);
                    None
                }
            };
            effects.extend(event.into_iter().flat_map(|event| update::update(&mut self.state, event)));
        }
    }

    fn read_if_changed(&mut self) -> Option<Event> {
        let origin = &self.state.document().origin;
        let stamp = if let Origin::File(path) = origin { stamp(path) } else { None };
        if self.seen.replace((self.state.current, stamp)) == Some((self.state.current, stamp)) {
            return None;
        }
        let read = |bytes: Arc<[u8]>| match self.state.content().filter(|content| content.saved.bytes == bytes) {
            Some(content) => Ok(content.saved.clone()),
            None => snapshot(bytes, origin, &self.options),
        };
        Some(Event::Read(bytes_of(origin).and_then(read)))
    }

    fn write(&self, mut saving: Saving) -> Event {
        if let Some((home, rest)) = dirs::home_dir().zip(saving.path.strip_prefix("~").ok()) {
            saving.path = home.join(rest);
        }
        let allowed = formats::refuse_import_name(&saving.path);
        if allowed.is_ok() && !saving.may_replace && saving.path.exists() {
            return Event::Taken(saving);
        }
        let written = allowed.and_then(|()| self.write_bytes(&saving));
        Event::Written(saving, written)
    }

    fn write_bytes(&self, saving: &Saving) -> Result<Arc<[u8]>> {
        let saved = self.state.content().map(|content| &content.saved).filter(|saved| saved.format == Format::Yaml);
        let in_place = saved
            .filter(|_| saving.kind != SavingKind::Linearized)
            .map(|saved| formats::with_values(&saved.bytes, &saving.model, &self.options));
        let (bytes, replacing) = match (in_place, saved) {
            (Some(bytes), Some(saved)) if saving.kind == SavingKind::InPlace => {
                (bytes?, Replacing::Content(&saved.bytes))
            }
            // A copy keeps its comments where it can.
            (in_place, _) => (
                in_place.and_then(Result::ok).unwrap_or_else(|| yaml::write(&saving.model).into_bytes()),
                if saving.may_replace { Replacing::Anything } else { Replacing::Nothing },
            ),
        };
        atomic::write(&saving.path, &bytes, replacing).map(|()| bytes.into())
    }
}

/// The time of the last change of any kind, since an editor may set the time of modification back.
fn stamp(path: &Path) -> Stamp {
    fs::metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)
        .map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

fn bytes_of(origin: &Origin) -> Result<Arc<[u8]>> {
    match origin {
        Origin::Example(example) => Ok(example.text.as_bytes().into()),
        Origin::File(path) => formats::read_file(path).map(Arc::from),
        Origin::StandardInput(bytes) => Ok(Arc::clone(bytes)),
    }
}

fn snapshot(bytes: Arc<[u8]>, origin: &Origin, options: &Options) -> Result<Snapshot> {
    formats::load(&bytes, origin.path(), options).map(|it| Snapshot {
        bytes,
        format: it.format,
        model: it.model,
        notes: it.notes,
    })
}
