//! The state together with its files and its frames: everything but the terminal and the threads.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::dialog::{Mode, Question};
use super::app::event::{Effect, Effects, Errand, Event, FileEffect};
use super::app::state::State;
use super::app::update;
use super::look::Look;
use super::panes;
use super::scene::Scene;
use super::store::content::Content;
use super::store::disk::{self, Job, Saving, Task};
use super::store::document::{Document, Origin};
use super::store::recovery::{self, Unsaved};
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::formats::{self, ColumnChoice, Options};
use crate::time::Exact;

/// Enough of a file's metadata to tell that it may have changed; `None` if it is missing.
type Stamp = Option<(u64, u64, i64, i64)>;

/// What the command line asks for.
#[derive(Default)]
pub struct Opening {
    /// At least one.
    pub origins: Vec<Origin>,
    pub options: Options,
    /// They become unsaved changes to the first model.
    pub settings: Vec<Setting>,
    pub look: Look,
    pub cv: Option<Exact>,
}

pub struct Workbench {
    pub(super) state: State,
    pub(super) recovery_folder: Option<PathBuf>,
    /// Effects that need a thread or the terminal, for the runtime to take.
    pub(super) pending: Effects,
    options: Options,
    /// The document last read, its file's stamp then, and the roles of its columns.
    seen: Option<(usize, Stamp, Vec<ColumnChoice>)>,
}

impl Workbench {
    pub fn start(opening: Opening) -> Result<Self> {
        Self::with_recovery_in(recovery::folder(), opening)
    }

    pub(super) fn with_recovery_in(folder: Option<PathBuf>, opening: Opening) -> Result<Self> {
        let Opening {
            origins,
            options,
            settings,
            look,
            cv,
        } = opening;
        let mut documents: Vec<Document> = origins
            .into_iter()
            .map(|origin| Document::new(origin, options.columns.clone()))
            .collect();
        // The list of models shows their names, and reading these costs next to nothing.
        for document in documents
            .iter_mut()
            .skip(1)
            .filter(|document| matches!(document.origin, Origin::Example(_)))
        {
            document.content = disk::read(&document.origin, None, &options)
                .map(Content::new)
                .ok();
        }
        let (mut waiting, named) = (
            folder.as_deref().map(recovery::waiting).unwrap_or_default(),
            documents.len(),
        );
        for at in 0.. {
            documents.extend(
                waiting
                    .iter()
                    .filter(|_| at == documents.len())
                    .find_map(Origin::for_recovery)
                    .map(|origin| Document::new(origin, Vec::new())),
            );
            let Some(document) = documents.get_mut(at) else {
                break;
            };
            let source = document.origin.source();
            // One that was added for a recovery takes at least that one.
            let is_own = |it: &mut recovery::Recovery| {
                it.source == source
                    || (at >= named && Origin::for_recovery(it).as_ref() == Some(&document.origin))
            };
            document.recoveries = waiting.extract_if(.., is_own).collect();
        }
        let candidates = if matches!(documents[0].origin, Origin::Example(_)) {
            documents.len()
        } else {
            named
        };
        let first = documents[..candidates]
            .iter()
            .position(|document| settings.is_empty() && !document.recoveries.is_empty())
            .unwrap_or(0);
        let mut bench = Self {
            state: State::new(documents, look, cv),
            recovery_folder: folder,
            pending: Effects::new(),
            options,
            seen: None,
        };
        let effects = update::open(&mut bench.state, first);
        bench.carry_out(effects);
        // Read before the screen is taken, so that an error is an ordinary message.
        if let Some(Effect::Disk(first_read)) = bench
            .pending
            .pop_if(|effect| matches!(effect, Effect::Disk(_)))
        {
            bench.handle(Event::Disk(first_read.run()));
        }

        let state = &mut bench.state;
        if let Some(problem) = state
            .document()
            .problem
            .as_ref()
            .filter(|_| named == 1 || !settings.is_empty())
        {
            return Err(problem.clone());
        }
        let path = state.document().origin.path().display().to_string();
        let edited = state
            .model()
            .map(|model| setting::apply(model, &settings))
            .transpose()
            .map_err(|error| error.about("--set").in_file(path))?;
        if let Some(effects) = edited.and_then(|edited| update::commit(state, edited)) {
            bench.pending = effects;
            state.notice.take_if(|_| {
                state.documents[first]
                    .content
                    .as_ref()
                    .is_some_and(|it| it.saved.found.notes.is_empty())
            });
        }
        if matches!(
            (&state.document().origin, &state.mode),
            (
                Origin::Unwritten {
                    is_chosen: true,
                    ..
                },
                Mode::Normal
            )
        ) {
            state.mode = Mode::Ask(Question::Create);
        }
        if let Some(other) = waiting
            .iter()
            .rfind(|recovery| Path::new(&recovery.source).is_file())
        {
            state.inform(format!(
                "Unsaved changes are waiting; open {} to restore them.",
                other.source
            ));
        } else if state.documents.len() > candidates {
            state.inform("A new model was left unsaved; o lists it.");
        }
        Ok(bench)
    }

    pub(super) fn handle(&mut self, event: Event) {
        // The process is ending, and a key after the last one must not change what is kept.
        if self
            .pending
            .iter()
            .any(|effect| matches!(effect, Effect::Quit { .. }))
        {
            return;
        }
        let effects = update::update(&mut self.state, event);
        self.carry_out(effects);
    }

    pub(super) fn frame(&mut self, window: Rect) -> Buffer {
        update::catch_up(&mut self.state, window);
        let scene = Scene::of(&self.state);
        let frame = panes::frame(&self.state, &scene);
        self.state.picks = scene.picks;
        frame
    }

    pub(super) fn watches_a_file(&self) -> bool {
        matches!(self.state.document().origin, Origin::File(_))
    }

    /// Starts to read the current document if it is new or has changed, and the disk is free. Returns whether it did.
    pub(super) fn check_file(&mut self) -> bool {
        let (
            document,
            Document {
                origin, choices, ..
            },
        ) = (self.state.current, self.state.document());
        let now = Some((
            document,
            if let Origin::File(path) = origin {
                stamp(path)
            } else {
                None
            },
            choices.clone(),
        ));
        if self.state.errand.is_some() || self.seen == now {
            return false;
        }
        self.seen = now;
        self.begin(
            Errand::Reading,
            Task::Read {
                document,
                origin: origin.clone(),
            },
        );
        true
    }

    pub(super) fn unsaved(&self) -> Vec<Unsaved> {
        self.state
            .documents
            .iter()
            .filter_map(Document::unsaved)
            .collect()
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
            Err(error) => self.handle(Event::Disk(Box::new(disk::Done::Written(
                saving,
                Err(error),
            )))),
            Ok(()) if !saving.may_replace && saving.path.exists() => {
                self.handle(Event::Taken(saving))
            }
            Ok(()) => self.begin(Errand::Saving, Task::Write(saving)),
        }
    }

    fn begin(&mut self, errand: Errand, task: Task) {
        let versions = self
            .state
            .content()
            .map(|content| [content.opened.clone(), content.saved.clone()]);
        let options = Options {
            columns: self.state.document().choices.clone(),
            ..self.options.clone()
        };
        self.pending.push(Effect::Disk(Box::new(Job {
            task,
            versions,
            options,
        })));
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
