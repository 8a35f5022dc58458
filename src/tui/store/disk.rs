//! The jobs that read and write a document. A large one takes seconds, so they run off the input thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::content::Snapshot;
use super::origin::{Origin, Stamp};
use crate::analysis::Watch;
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Format, Options, yaml};
use crate::model::Model;
use crate::tui::work::{Request, Results};

pub enum Job {
    Read {
        /// The index of the document.
        document: usize,
        origin: Origin,
        /// What the file held before. If it still does, it need not be parsed again.
        known: Option<Box<Snapshot>>,
        options: Options,
    },
    Write {
        save: Save,
        /// The text into which the changes are put, if the document is a model file.
        template: Option<Box<Template>>,
        options: Options,
    },
}

/// What came of a [`Job`].
pub enum Done {
    Read {
        document: usize,
        /// The file's stamp just before it was read.
        stamp: Option<Stamp>,
        snapshot: Result<Box<Snapshot>>,
    },
    Written {
        save: Save,
        bytes: Result<Arc<[u8]>>,
    },
}

/// A model that is to be written.
pub struct Save {
    pub path: PathBuf,
    pub model: Model,
    pub kind: SaveKind,
    /// Whether the user has agreed to replace another file at this path.
    pub may_replace: bool,
    /// Whether the analysis has already accepted the model. If not, the job analyses it before it writes.
    pub is_analysed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SaveKind {
    /// The document's own file is changed.
    InPlace,
    /// The document moves to a new file.
    NewName,
    /// The linearized line goes to a file of its own, and the document stays where it is.
    Linearized,
}

/// The two versions of a model file from which a save can start, so that comments and layout stay.
pub struct Template {
    pub opened: Snapshot,
    pub saved: Snapshot,
}

impl Job {
    pub fn run(self) -> Box<Done> {
        let done = match self {
            Self::Read {
                document,
                origin,
                known,
                options,
            } => Done::Read {
                document,
                stamp: Stamp::of(&origin),
                snapshot: read(&origin, known.map(|boxed| *boxed), &options).map(Box::new),
            },
            Self::Write {
                save,
                template,
                options,
            } => Done::Written {
                bytes: write(&save, template.as_deref(), &options),
                save,
            },
        };
        Box::new(done)
    }
}

pub fn read(origin: &Origin, known: Option<Snapshot>, options: &Options) -> Result<Snapshot> {
    let bytes: Arc<[u8]> = match origin {
        Origin::Example(example) => example.text.as_bytes().into(),
        Origin::File(path) => formats::read_file(path)?.into(),
        Origin::StandardInput(bytes) | Origin::Unwritten { text: bytes, .. } => Arc::clone(bytes),
    };
    if let Some(known) = known
        && known.bytes == bytes
        && (known.format == Format::Yaml || known.choices == options.columns)
    {
        return Ok(known);
    }
    let loaded = formats::load(&bytes, origin.path(), options)?;
    Ok(Snapshot {
        bytes,
        choices: options.columns.clone(),
        format: loaded.format,
        model: loaded.model,
        found: loaded.found,
    })
}

/// Writes the model and returns the file's new bytes. A model that would not open again is never written.
fn write(save: &Save, template: Option<&Template>, options: &Options) -> Result<Arc<[u8]>> {
    if !save.is_analysed {
        analyse(&save.model).map_err(|error| error.after("Refused, and not saved"))?;
    }
    if let Some(template) = template
        && save.kind == SaveKind::InPlace
    {
        let bytes = template.filled_with(&save.model, options)?;
        let replacing = Replacing::Content(&template.saved.bytes);
        atomic::write(&save.path, &bytes, replacing)?;
        return Ok(bytes.into());
    }
    // A copy keeps the comments where it can, and is otherwise written afresh.
    let bytes = match template.map(|template| template.filled_with(&save.model, options)) {
        Some(Ok(bytes)) => bytes,
        _ => written_afresh(&save.model)?,
    };
    let replacing = if save.may_replace {
        Replacing::Anything
    } else {
        Replacing::Nothing
    };
    atomic::write(&save.path, &bytes, replacing)?;
    Ok(bytes.into())
}

/// Does all that opening the model would do, to see whether it fails.
fn analyse(model: &Model) -> Result<()> {
    let request = Request {
        ticket: 0,
        model: model.clone(),
        baseline: None,
        linearized: None,
        randomness: None,
    };
    Results::of(&request, &Watch::default())?;
    Ok(())
}

/// The text is read back, as that of a filled template is, so that it is known to be a valid file.
fn written_afresh(model: &Model) -> Result<Vec<u8>> {
    let text = yaml::write(model);
    yaml::read(&text)?;
    Ok(text.into_bytes())
}

impl Template {
    /// The text of `model`, made from the version that needs fewer changes.
    fn filled_with(&self, model: &Model, options: &Options) -> Result<Vec<u8>> {
        let distance = |version: &Snapshot| model.changes_since(&version.model).len();
        if self.opened.bytes != self.saved.bytes
            && distance(&self.opened) <= distance(&self.saved)
            && let Ok(bytes) = formats::with_values(&self.opened.bytes, model, options)
        {
            return Ok(bytes);
        }
        formats::with_values(&self.saved.bytes, model, options)
    }
}

/// Puts the home folder in place of a leading `~`, as a shell would.
pub fn with_home_folder(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}
