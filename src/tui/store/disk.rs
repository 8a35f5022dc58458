//! Reading and writing a document. A large one takes seconds, so this runs off the input thread.

use std::path::PathBuf;
use std::sync::Arc;

use super::content::Snapshot;
use super::document::Origin;
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Format, Options, yaml};
use crate::model::Model;

pub struct Job {
    pub task: Task,
    /// What the document's file held when it was last read, and when it was last read or written.
    pub versions: Option<[Snapshot; 2]>,
    pub options: Options,
}

pub enum Task {
    Read { document: usize, origin: Origin },
    Write(Saving),
}

pub enum Done {
    /// This document was read, for the first time or because it changed.
    Read(usize, Result<Snapshot>),
    Written(Saving, Result<Arc<[u8]>>),
}

#[derive(Debug, Clone)]
pub struct Saving {
    pub path: PathBuf,
    pub model: Model,
    pub kind: SavingKind,
    pub may_replace: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SavingKind {
    InPlace,
    /// The document moves to the new file.
    As,
    /// The linearized line goes to a file of its own.
    Linearized,
}

impl Job {
    pub fn run(self) -> Box<Done> {
        Box::new(match self.task {
            Task::Read { document, origin } => Done::Read(
                document,
                read(
                    &origin,
                    self.versions.map(|[_, saved]| saved),
                    &self.options,
                ),
            ),
            Task::Write(saving) => {
                let written = write(&saving, self.versions.as_ref(), &self.options);
                Done::Written(saving, written)
            }
        })
    }
}

pub fn read(origin: &Origin, saved: Option<Snapshot>, options: &Options) -> Result<Snapshot> {
    let bytes: Arc<[u8]> = match origin {
        Origin::Example(example) => example.text.as_bytes().into(),
        Origin::File(path) => formats::read_file(path)?.into(),
        Origin::StandardInput(bytes) | Origin::Unwritten { text: bytes, .. } => Arc::clone(bytes),
    };
    if let Some(same) = saved.filter(|saved| {
        saved.bytes == bytes && (saved.choices == options.columns || saved.format == Format::Yaml)
    }) {
        return Ok(same);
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

fn write(
    saving: &Saving,
    versions: Option<&[Snapshot; 2]>,
    options: &Options,
) -> Result<Arc<[u8]>> {
    let versions = versions
        .filter(|[_, saved]| saved.format == Format::Yaml && saving.kind != SavingKind::Linearized);
    let spliced = versions.map(|[opened, saved]| {
        let from =
            |version: &Snapshot| formats::with_values(&version.bytes, &saving.model, options);
        let distance = |version: &Snapshot| saving.model.changes_since(&version.model).len();
        if opened.bytes != saved.bytes && distance(opened) <= distance(saved) {
            from(opened).or_else(|_| from(saved))
        } else {
            from(saved)
        }
    });
    let (bytes, replacing) = match (spliced, versions) {
        (Some(bytes), Some([_, saved])) if saving.kind == SavingKind::InPlace => {
            (bytes?, Replacing::Content(&saved.bytes))
        }
        // A copy keeps its comments where it can.
        (spliced, _) => (
            spliced
                .and_then(Result::ok)
                .unwrap_or_else(|| yaml::write(&saving.model).into_bytes()),
            if saving.may_replace {
                Replacing::Anything
            } else {
                Replacing::Nothing
            },
        ),
    };
    atomic::write(&saving.path, &bytes, replacing).map(|()| bytes.into())
}
