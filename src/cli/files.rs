//! The file that a command reads, and those that it writes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::Input;
use super::outcome::tell;
use super::progress::with_progress;
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::formats::atomic::{self, Replacing};
use crate::formats::{self, Findings, Format, Options, STANDARD_INPUT, setting, yaml};
use crate::model::Model;
use crate::report::words::{AT_MEANS, Words};
use crate::time::{Quantity, Time};

pub fn read_standard_input() -> Result<Vec<u8>> {
    formats::read_bounded(std::io::stdin().lock()).map_err(|error| error.in_file(STANDARD_INPUT))
}

/// The file that a command was given, and the model in it.
pub struct Source {
    path: PathBuf,
    bytes: Vec<u8>,
    format: Format,
    options: Options,
    /// The model, with `--set` applied.
    pub model: Model,
    /// The takt that the file gives for its tasks.
    pub takt: Option<Time>,
    /// The stations that a table has already.
    pub stations: Option<formats::GivenStations>,
}

impl Source {
    /// Reads the file, and tells on stderr how it was read.
    pub fn open(Input { file, reading }: &Input) -> Result<Self> {
        let is_standard_input = file == "-";
        let path = if is_standard_input {
            STANDARD_INPUT.into()
        } else {
            file.to_owned()
        };
        let bytes = if is_standard_input {
            read_standard_input()?
        } else {
            formats::read_file(file)?
        };
        let options = reading.options();
        let loaded = with_progress("reading", |_| formats::load(&bytes, &path, &options))?;
        let mut source = Self {
            path,
            bytes,
            format: loaded.format,
            options,
            model: loaded.model,
            takt: loaded.found.takt,
            stations: loaded.found.stations.clone(),
        };
        source.tell_findings(&loaded.found);
        source.model = setting::apply(&source.model, &reading.settings)
            .map_err(|error| error.about("--set"))
            .map_err(source.blame())?;
        for doubt in source.model.doubts() {
            source.warn(&doubt);
        }
        Ok(source)
    }

    fn tell_findings(&self, found: &Findings) {
        let table_flags = self.options.about_tables().flags();
        if let Some(table) = &found.table {
            self.note(&table.summary());
        } else if !table_flags.is_empty() {
            self.warn(&format!(
                "ignored `{table_flags}`, since this file is no task table"
            ));
        }
        for note in &found.notes {
            self.note(note);
        }
        for warning in &found.warnings {
            self.warn(warning);
        }
    }

    pub fn note(&self, note: &str) {
        tell("note", &format!("{}: {note}", self.path.display()));
    }

    pub fn warn(&self, warning: &str) {
        tell("warning", &format!("{}: {warning}", self.path.display()));
    }

    pub fn note_if(&self, is_so: bool, note: &str) {
        if is_so {
            self.note(note);
        }
    }

    /// If times vary, says that the exact figures are those for their means.
    pub fn note_means(&self) {
        if self.model.is_random() {
            self.note(&format!(
                "{AT_MEANS}; `taktline simulate` tells what chance takes away"
            ));
        }
    }

    /// The time that a flag gives, in the model's unit.
    pub fn time(&self, time: Quantity, flag: &str) -> Result<Time> {
        time.in_unit(self.model.unit())
            .map_err(|error| error.about(flag))
            .map_err(self.blame())
    }

    /// A function that names this file in an error.
    pub fn blame(&self) -> impl Fn(Error) -> Error {
        |error| error.in_file(self.path.display())
    }

    pub fn analysis(&self) -> Result<Arc<Analysis>> {
        let analysis = with_progress("analysing", |watch| Analysis::watched(&self.model, watch));
        let analysis = Arc::new(analysis.map_err(self.blame())?);
        // It is needed until the program ends, and freeing it piece by piece would only delay that.
        std::mem::forget(Arc::clone(&analysis));
        Ok(analysis)
    }

    /// The analysis, with a warning for what it could not prove.
    pub fn reported_analysis(&self) -> Result<Arc<Analysis>> {
        let analysis = self.analysis()?;
        self.note_means();
        let words = Words {
            analysis: &analysis,
            exact: false,
        };
        for warning in words.warnings() {
            self.warn(&warning);
        }
        Ok(analysis)
    }

    /// Whether `path` leads to the file that was read.
    fn is_at(&self, path: &Path) -> bool {
        match (path.canonicalize(), self.path.canonicalize()) {
            (Ok(other), Ok(own)) => other == own,
            _ => false,
        }
    }

    /// Writes a model file. Over the file that was read, it changes only the values that differ, so
    /// that comments and layout stay.
    pub fn write_model(&self, model: &Model, path: &Path) -> Result<()> {
        let is_edit =
            self.format == Format::Yaml && self.is_at(path) && model.has_structure_of(&self.model);
        if !is_edit {
            return self.write_text(&yaml::write(model), path);
        }
        let bytes =
            formats::with_values(&self.bytes, model, &self.options).map_err(self.blame())?;
        atomic::write(path, &bytes, Replacing::Content(&self.bytes))
    }

    /// Writes any text, but never over the file that was read.
    pub fn write_text(&self, text: &str, path: &Path) -> Result<()> {
        if self.is_at(path) {
            let error = Error::new(
                "not written: this is the file that was read",
                "give the output another name",
            );
            return Err(error.in_file(path.display()));
        }
        formats::refuse_import_name(path)?;
        atomic::write(path, text.as_bytes(), Replacing::Anything)
    }
}
