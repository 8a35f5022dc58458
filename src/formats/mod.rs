//! Text and files to models and back, with errors that say where.

mod alb;
pub mod atomic;
mod decode;
pub mod diagram;
pub mod examples;
mod import;
mod in2;
mod sdf3;
pub mod setting;
mod sheet;
mod tasks;
pub mod yaml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use tasks::{ColumnChoice, Role};

use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use crate::time::Time;
use decode::Decoded;

/// What messages call the file `-`.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Yaml,
    Delimited,
    Workbook,
    Alb,
    In2,
    Sdf3,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "yaml" | "yml" => Self::Yaml,
            "csv" | "tsv" | "tab" => Self::Delimited,
            "xlsx" | "xlsm" | "xls" | "ods" => Self::Workbook,
            "in2" => Self::In2,
            "alb" => Self::Alb,
            "xml" | "sdf3" => Self::Sdf3,
            _ => return None,
        })
    }

    fn of_text(text: &str, options: &Options) -> Self {
        if alb::is_recognised(text) {
            Self::Alb
        } else if in2::is_recognised(text) {
            Self::In2
        } else if text.trim_start().starts_with('<') {
            Self::Sdf3
        } else if !yaml::is_recognised(text) && tasks::is_recognised(text, &options.columns) {
            Self::Delimited
        } else {
            Self::Yaml
        }
    }
}

/// What a user may say about a file that it does not say itself.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub columns: Vec<ColumnChoice>,
    pub sheet: Option<String>,
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

#[derive(Debug)]
pub struct Loaded {
    pub model: Model,
    pub format: Format,
    pub found: Findings,
}

/// What a reader learned beside the model.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// What it guessed, ignored or added.
    pub notes: Vec<String>,
    /// The takt that the file gives for its tasks.
    pub takt: Option<Time>,
    /// A table's headers, and the role that each column got.
    pub columns: Vec<(String, Option<Role>)>,
}

impl Findings {
    fn tell(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    File::open(path)
        .map_err(unreadable)
        .and_then(read_bounded)
        .map_err(|error| error.in_file(path.display()))
}

/// Reads to the end, but no further than the limit on a file's size.
pub fn read_bounded(source: impl Read) -> Result<Vec<u8>> {
    // Enough for most files in one read.
    let mut bytes = Vec::with_capacity(1 << 14);
    source
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() > limits::FILE_BYTES {
        Err(limits::too_large("the file"))
    } else {
        Ok(bytes)
    }
}

pub fn unreadable(error: std::io::Error) -> Error {
    Error::new(
        format!("cannot read it: {}", atomic::reason(&error)),
        "give the path of a file that you may read",
    )
}

/// Reads a model in any format, chosen by the extension of `path` or else by the content.
pub fn load(bytes: &[u8], path: &Path, options: &Options) -> Result<Loaded> {
    let mut found = Findings::default();
    let read = read_any(bytes, Format::of_path(path), options, &mut found);
    read.map(|(model, format)| Loaded {
        model,
        format,
        found,
    })
    .map_err(|error| error.in_file(path.display()))
}

fn read_any(
    bytes: &[u8],
    named: Option<Format>,
    options: &Options,
    found: &mut Findings,
) -> Result<(Model, Format)> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(limits::too_large("the file"));
    }
    if sheet::workbook::is_workbook(bytes) {
        return Ok((
            tasks::read_workbook(bytes, options, found)?,
            Format::Workbook,
        ));
    }
    let decoded = Decoded::from_bytes(bytes, options.encoding)?;

    let text = &*decoded.text;
    if text.trim().is_empty() {
        return Err(Error::new(
            "the file is empty",
            "`taktline examples bottling` prints a model to start from",
        ));
    }
    let format = named
        .filter(|&format| format != Format::Workbook)
        .unwrap_or_else(|| Format::of_text(text, options));
    // That format has no names that a wrong guess could spoil.
    found
        .notes
        .extend(decoded.guess().filter(|_| format != Format::In2));
    let model = match format {
        Format::Yaml => yaml::read(text),
        Format::In2 => in2::read(text, found),
        Format::Delimited | Format::Workbook => tasks::read_delimited(text, options, found),
        Format::Alb => alb::read(text, found),
        Format::Sdf3 => sdf3::read(text, found),
    };
    Ok((model?, format))
}

/// The model file `bytes` with the values of `model`, and every other byte as it was.
pub fn with_values(bytes: &[u8], model: &Model, options: &Options) -> Result<Vec<u8>> {
    let decoded = Decoded::from_bytes(bytes, options.encoding)?;
    decoded.encode(&yaml::splice(&decoded.text, model)?)
}

/// What we write is no table and no XML, and must never take the place of one.
pub fn refuse_import_name(path: &Path) -> Result<()> {
    match Format::of_path(path) {
        None | Some(Format::Yaml) => Ok(()),
        Some(_) => {
            let error = Error::new(
                "not written: files with this extension are only imported",
                "give a model a name that ends in .yaml",
            );
            Err(error.in_file(path.display()))
        }
    }
}
