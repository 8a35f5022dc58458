//! The file that a command reads, and those that it writes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::Input;
use super::outcome::tell;
use super::progress::with_progress;
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Format, Options, STANDARD_INPUT, setting, yaml};
use crate::model::Model;
use crate::report::words::{AT_MEANS, Words};
use crate::time::{Quantity, Time};

pub fn read_standard_input() -> Result<Vec<u8>> {
    formats::read_bounded(std::io::stdin().lock()).map_err(|error| error.in_file(STANDARD_INPUT))
}

pub struct Source {
    path: PathBuf,
    bytes: Vec<u8>,
    format: Format,
    options: Options,
    /// With `--set` applied.
    pub model: Model,
    /// The one that the file gives for its tasks.
    pub takt: Option<Time>,
}

impl Source {
    pub fn open(Input { file, reading }: &Input) -> Result<Self> {
        let (path, bytes) = if file == "-" {
            (STANDARD_INPUT.into(), read_standard_input()?)
        } else {
            (file.to_owned(), formats::read_file(file)?)
        };
        let options = reading.options();
        let loaded = with_progress("reading", |_| formats::load(&bytes, &path, &options))?;
        loaded
            .found
            .notes
            .iter()
            .for_each(|note| tell("note", &format!("{}: {note}", path.display())));
        let model = setting::apply(&loaded.model, &reading.settings)
            .map_err(|error| error.about("--set").in_file(path.display()))?;
        model
            .doubts()
            .iter()
            .for_each(|doubt| tell("warning", &format!("{}: {doubt}", path.display())));
        Ok(Self {
            path,
            bytes,
            format: loaded.format,
            options,
            model,
            takt: loaded.found.takt,
        })
    }

    pub fn note(&self, note: &str) {
        tell("note", &format!("{}: {note}", self.path.display()));
    }

    pub fn note_if(&self, is_so: bool, note: &str) {
        if is_so {
            self.note(note);
        }
    }

    pub fn note_means(&self) {
        self.note_if(
            self.model.is_random(),
            &format!("{AT_MEANS}; `taktline simulate` tells what chance takes away"),
        );
    }

    /// The value of a flag, in the model's unit.
    pub fn time(&self, time: Quantity, flag: &str) -> Result<Time> {
        time.in_unit(self.model.unit())
            .map_err(|error| self.blame()(error.about(flag)))
    }

    /// Names this file in an error.
    pub fn blame(&self) -> impl Fn(Error) -> Error {
        |error| error.in_file(self.path.display())
    }

    pub fn analysis(&self) -> Result<Arc<Analysis>> {
        let analysis = Arc::new(
            with_progress("analysing", |watch| Analysis::watched(&self.model, watch))
                .map_err(self.blame())?,
        );
        // It is needed until the program ends, and freeing it piece by piece would only delay that.
        std::mem::forget(Arc::clone(&analysis));
        Ok(analysis)
    }

    /// The analysis, with a warning for what it could not prove.
    pub fn reported_analysis(&self) -> Result<Arc<Analysis>> {
        let analysis = self.analysis()?;
        self.note_means();
        for warning in (Words {
            analysis: &analysis,
            exact: false,
        })
        .warnings()
        {
            tell("warning", &format!("{}: {warning}", self.path.display()));
        }
        Ok(analysis)
    }

    fn is_at(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|path| self.path.canonicalize().is_ok_and(|own| own == path))
    }

    /// Writes a model file. Written over the file that was read, it changes only the values that differ.
    pub fn write_model(&self, model: &Model, path: &Path) -> Result<()> {
        if self.format == Format::Yaml && self.is_at(path) && model.has_structure_of(&self.model) {
            let bytes =
                formats::with_values(&self.bytes, model, &self.options).map_err(self.blame())?;
            return atomic::write(path, &bytes, Replacing::Content(&self.bytes));
        }
        self.write_text(&yaml::write(model), path)
    }

    pub fn write_text(&self, text: &str, path: &Path) -> Result<()> {
        if self.is_at(path) {
            return Err(Error::new(
                "not written: this is the file that was read",
                "give the output another name",
            )
            .in_file(path.display()));
        }
        formats::refuse_import_name(path)?;
        atomic::write(path, text.as_bytes(), Replacing::Anything)
    }
}
