//! Text and files to models and back, with errors that say where.

mod alb;
pub mod atomic;
mod decode;
pub mod diagram;
pub mod examples;
mod import;
mod sdf3;
mod table;
pub mod yaml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use table::ColumnChoice;

use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use decode::Decoded;

/// What messages call the file `-`.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Yaml,
    Delimited,
    Xlsx,
    Alb,
    Sdf3,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "yaml" | "yml" => Self::Yaml,
            "csv" | "tsv" | "tab" => Self::Delimited,
            "xlsx" | "xlsm" => Self::Xlsx,
            "alb" => Self::Alb,
            "xml" | "sdf3" => Self::Sdf3,
            _ => return None,
        })
    }

    fn of_text(text: &str, options: &Options) -> Self {
        if alb::is_recognised(text) {
            Self::Alb
        } else if text.trim_start().starts_with('<') {
            Self::Sdf3
        } else if !yaml::is_recognised(text) && table::is_recognised(text, options) {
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
    /// What the reader guessed, ignored or added.
    pub notes: Vec<String>,
}

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    File::open(path).map_err(unreadable).and_then(read_bounded).map_err(|error| error.in_file(path.display()))
}

/// Reads to the end, but no further than the limit on a file's size.
pub fn read_bounded(source: impl Read) -> Result<Vec<u8>> {
    // Enough for most files in one read.
    let mut bytes = Vec::with_capacity(1 << 14);
    source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > limits::FILE_BYTES { Err(limits::too_large("the file")) } else { Ok(bytes) }
}

pub fn unreadable(error: std::io::Error) -> Error {
    Error::new(format!("cannot read it: {}", atomic::reason(&error)), "give the path of a file that you may read")
}

/// Reads a model in any format, chosen by the extension of `path` or else by the content.
pub fn load(bytes: &[u8], path: &Path, options: &Options) -> Result<Loaded> {
    let mut notes = Vec::new();
    let read = read_any(bytes, Format::of_path(path), options, &mut notes);
    read.map(|(model, format)| Loaded { model, format, notes }).map_err(|error| error.in_file(path.display()))
}

fn read_any(
    bytes: &[u8],
    named: Option<Format>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(Model, Format)> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(limits::too_large("the file"));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Ok((table::read_xlsx(bytes, options, notes)?, Format::Xlsx));
    }
    let decoded = Decoded::from_bytes(bytes, options.encoding)?;
    notes.extend(decoded.guess());
    let text = &*decoded.text;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty", "`taktline examples bottling` prints a model to start from"));
    }
    let format = named.filter(|&format| format != Format::Xlsx).unwrap_or_else(|| Format::of_text(text, options));
    let model = match format {
        Format::Yaml => yaml::read(text),
        Format::Delimited | Format::Xlsx => table::read_delimited(text, options, notes),
        Format::Alb => alb::read(text, notes),
        Format::Sdf3 => sdf3::read(text, notes),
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
