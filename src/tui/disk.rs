//! Reading and writing a document. A large one takes seconds, so this runs off the input thread.

use std::sync::Arc;

use super::document::{Origin, Snapshot};
use super::event::{Event, Saving, SavingKind};
use crate::error::Result;
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Format, Options, yaml};

pub struct Job {
    pub task: Task,
    /// What the document's file held when it was last read or written.
    pub saved: Option<Snapshot>,
    pub options: Options,
}

pub enum Task {
    Read { document: usize, origin: Origin },
    Write(Saving),
}

impl Job {
    pub fn run(self) -> Event {
        match self.task {
            Task::Read { document, origin } => Event::Read(document, read(&origin, self.saved, &self.options)),
            Task::Write(saving) => {
                let written = write(&saving, self.saved.as_ref(), &self.options);
                Event::Written(saving, written)
            }
        }
    }
}

pub fn read(origin: &Origin, saved: Option<Snapshot>, options: &Options) -> Result<Snapshot> {
    let bytes: Arc<[u8]> = match origin {
        Origin::Example(example) => example.text.as_bytes().into(),
        Origin::File(path) => formats::read_file(path)?.into(),
        Origin::StandardInput(bytes) => Arc::clone(bytes),
    };
    if let Some(same) = saved.filter(|saved| saved.bytes == bytes) {
        return Ok(same);
    }
    let loaded = formats::load(&bytes, origin.path(), options)?;
    Ok(Snapshot { bytes, format: loaded.format, model: loaded.model, notes: loaded.found.notes })
}

fn write(saving: &Saving, saved: Option<&Snapshot>, options: &Options) -> Result<Arc<[u8]>> {
    let saved = saved.filter(|saved| saved.format == Format::Yaml && saving.kind != SavingKind::Linearized);
    let spliced = saved.map(|saved| formats::with_values(&saved.bytes, &saving.model, options));
    let (bytes, replacing) = match (spliced, saved) {
        (Some(bytes), Some(saved)) if saving.kind == SavingKind::InPlace => (bytes?, Replacing::Content(&saved.bytes)),
        // A copy keeps its comments where it can.
        (spliced, _) => (
            spliced.and_then(Result::ok).unwrap_or_else(|| yaml::write(&saving.model).into_bytes()),
            if saving.may_replace { Replacing::Anything } else { Replacing::Nothing },
        ),
    };
    atomic::write(&saving.path, &bytes, replacing).map(|()| bytes.into())
}
