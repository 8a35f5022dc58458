//! The state joined with its files and its frames: everything but the terminal and the threads.
//!
//! The workbench owns the state, and lends it out for reading only. Whatever happens becomes an event for `update`.

use std::fs;
use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::event::{Effect, Effects, Event, Immediate};
use super::app::state::{Documents, State};
use super::app::update::update;
use super::look::Look;
use super::panes;
use super::scene::Scene;
use super::store::disk;
use super::store::document::Document;
use super::store::folder::Listing;
use super::store::origin::{Origin, Stamp};
use super::store::recovery::{self, Unsaved};
use super::store::startup::{self, Startup};
use crate::error::Result;
use crate::formats::Options;
use crate::formats::setting::{self, Setting};
use crate::model::Model;
use crate::time::Exact;

/// What the command line asks for.
#[derive(Default)]
pub struct Opening {
    /// There is at least one.
    pub origins: Vec<Origin>,
    pub options: Options,
    /// These become unsaved changes to the first model.
    pub settings: Vec<Setting>,
    pub look: Look,
    pub cv: Option<Exact>,
}

pub struct Workbench {
    state: State,
    pub(super) recovery_folder: Option<PathBuf>,
    /// Where a relative path of the list of models starts.
    pub(super) working_folder: PathBuf,
    /// The effects that need a thread or the terminal. The runtime takes them from here.
    pub(super) pending: Effects,
}

impl Workbench {
    pub fn start(opening: Opening) -> Result<Self> {
        Self::with_recovery_in(recovery::folder(), opening)
    }

    pub(super) fn with_recovery_in(folder: Option<PathBuf>, opening: Opening) -> Result<Self> {
        let has_settings = !opening.settings.is_empty();
        let is_only_one = opening.origins.len() == 1;
        let waiting = folder.as_deref().map(recovery::waiting).unwrap_or_default();
        let startup = Startup::new(opening.origins, &opening.options, waiting);
        let reminder = startup.reminder();
        let first = if has_settings {
            0
        } else {
            startup.first_to_restore()
        };
        let documents = Documents::new(startup.documents);
        let mut bench = Self {
            state: State::new(documents, opening.look, opening.cv),
            recovery_folder: folder,
            working_folder: PathBuf::from("."),
            pending: Effects::new(),
        };

        bench.open_at_once(first);
        // Among several models, one that cannot be read does not keep the user from the others.
        if let Some(problem) = &bench.state.document().problem
            && (is_only_one || has_settings)
        {
            return Err(problem.clone());
        }
        let edited = bench.model_with(&opening.settings)?;
        bench.handle(Event::Started { edited, reminder });
        Ok(bench)
    }

    /// Reads a document on this thread, before the screen is taken, so that an error can be an ordinary message.
    fn open_at_once(&mut self, document: usize) {
        self.handle(Event::Opened(document));
        for effect in std::mem::take(&mut self.pending) {
            match effect {
                Effect::Disk(job) => self.handle(Event::DiskDone(job.run())),
                other => self.pending.push(other),
            }
        }
    }

    fn model_with(&self, settings: &[Setting]) -> Result<Option<Box<Model>>> {
        let Some(model) = self.state.model() else {
            return Ok(None);
        };
        let path = self.state.document().origin.path();
        match setting::apply(model, settings) {
            Ok(edited) => Ok(Some(Box::new(edited))),
            Err(error) => Err(error.about("--set").in_file(path.display())),
        }
    }

    pub(super) fn state(&self) -> &State {
        &self.state
    }

    pub(super) fn handle(&mut self, event: Event) {
        // A key that comes after the one that quits must not change what is kept.
        let is_quit = |effect: &Effect| matches!(effect, Effect::Quit { .. });
        if matches!(event, Event::Input(_)) && self.pending.iter().any(is_quit) {
            return;
        }
        for effect in update(&mut self.state, event) {
            match effect {
                Effect::Immediate(effect) => self.carry_out(effect),
                other => self.pending.push(other),
            }
        }
    }

    fn carry_out(&mut self, effect: Immediate) {
        match effect {
            Immediate::CheckPath(mut save) => {
                save.path = disk::with_home_folder(&save.path);
                let is_taken = save.path.exists();
                self.handle(Event::PathChecked { save, is_taken });
            }
            // If the file cannot be deleted, the only harm is that it is offered once more.
            Immediate::DeleteRecovery(file) => drop(fs::remove_file(file)),
            Immediate::ListFolder(folder) => {
                let listing =
                    Listing::of(self.working_folder.join(folder), self.state.documents.all());
                self.handle(Event::FolderListed(listing));
            }
            Immediate::PrepareFile(path) => {
                let folder = self.recovery_folder.as_deref();
                let waiting = folder.map(recovery::waiting).unwrap_or_default();
                let document = startup::document_for(path, waiting);
                self.handle(Event::FilePrepared(Box::new(document)));
            }
            Immediate::Replay(input) => self.handle(Event::Input(input)),
        }
    }

    pub(super) fn frame(&mut self, window: Rect) -> Buffer {
        self.handle(Event::FrameDue(window));
        let scene = Scene::of(&self.state);
        let frame = panes::frame(&scene);
        self.handle(Event::FrameDrawn(scene.picks));
        frame
    }

    pub(super) fn watches_a_file(&self) -> bool {
        matches!(self.state.document().origin, Origin::File(_))
    }

    /// Starts to read the current document if its file has changed and the disk is free. Returns whether it did.
    pub(super) fn check_file(&mut self) -> bool {
        let document = self.state.document();
        if self.state.documents.is_disk_busy() || Stamp::of(&document.origin) == document.stamp {
            return false;
        }
        self.handle(Event::FileChanged);
        true
    }

    pub(super) fn unsaved(&self) -> Vec<Unsaved> {
        let documents = self.state.documents.all();
        documents.iter().filter_map(Document::unsaved).collect()
    }
}
