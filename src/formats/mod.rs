//! Files to models and back, with errors that say where.
//!
//! The function `load` reads a model in any format. These files serve every format:
//!
//! - `options`: what the user says about a file with flags.
//! - `findings`: what a reader learned beside the model.
//! - `decode`: turns bytes into text.
//! - `atomic`: writes a file safely.
//!
//! Our own format is the only one that is both read and written:
//!
//! - `yaml`: the model file.
//! - `examples`: the built-in models.
//! - `setting`: applies `--set` to a model.
//!
//! The other formats go one way:
//!
//! - `event_log`: reads and writes logs of what really happened, which are no models.
//! - `sheet`: reads the cells of any table.
//! - `tasks`: reads such cells as a table of tasks.
//! - `alb`, `in2`, `sdf3`: read the files of other programs.
//! - `import`: what the readers of tables and of other programs' files share.
//! - `diagram`: writes a model as a drawing for other programs.

mod alb;
pub mod atomic;
mod decode;
pub mod diagram;
pub mod event_log;
pub mod examples;
mod findings;
mod import;
mod in2;
mod options;
mod sdf3;
pub mod setting;
mod sheet;
mod tasks;
pub mod yaml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use findings::{Findings, GivenStations};
pub use options::{HeaderChoice, Options, RowRanges, UnitChoice, WorkingDay};
pub use tasks::{ColumnChoice, Role, TableReading};

use crate::error::{Error, Result};
use crate::limits;
use crate::model::Model;
use decode::Decoded;

/// What messages call the file `-`.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Yaml,
    /// A task table as text.
    Delimited,
    /// A task table in a spreadsheet file.
    Workbook,
    Alb,
    In2,
    Sdf3,
}

impl Format {
    /// The format that the extension stands for, if we know it.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        match extension.as_str() {
            "yaml" | "yml" => Some(Self::Yaml),
            "csv" | "tsv" | "tab" => Some(Self::Delimited),
            "xlsx" | "xlsm" | "xls" | "ods" => Some(Self::Workbook),
            "in2" => Some(Self::In2),
            "alb" => Some(Self::Alb),
            "xml" | "sdf3" => Some(Self::Sdf3),
            _ => None,
        }
    }

    /// The format that a text looks like. One that looks like nothing gets the errors of a model file.
    fn of_text(text: &str, options: &Options) -> Self {
        if alb::is_recognised(text) {
            Self::Alb
        } else if in2::is_recognised(text) {
            Self::In2
        } else if text.trim_start().starts_with('<') {
            Self::Sdf3
        } else if !yaml::is_recognised(text) && tasks::is_recognised(text, options) {
            Self::Delimited
        } else {
            Self::Yaml
        }
    }
}

#[derive(Debug)]
pub struct Loaded {
    pub model: Model,
    pub format: Format,
    pub found: Findings,
}

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    File::open(path)
        .map_err(unreadable)
        .and_then(read_bounded)
        .map_err(|error| error.in_file(path.display()))
}

/// Reads to the end, but no further than the limit on a file's size.
pub fn read_bounded(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    check_size(&bytes)?;
    Ok(bytes)
}

fn check_size(bytes: &[u8]) -> Result<()> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(limits::too_large("the file"));
    }
    Ok(())
}

pub fn unreadable(error: std::io::Error) -> Error {
    Error::new(
        format!("cannot read it: {}", atomic::reason(&error)),
        "give the path of a file that you may read",
    )
}

/// Reads a model in any format, chosen by the extension of `path` or else by the content.
pub fn load(bytes: &[u8], path: &Path, options: &Options) -> Result<Loaded> {
    load_as(Format::of_path(path), bytes, options).map_err(|error| error.in_file(path.display()))
}

/// `named` is the format that the file's name promises.
fn load_as(named: Option<Format>, bytes: &[u8], options: &Options) -> Result<Loaded> {
    check_size(bytes)?;
    // Flags about a table say that the user means it as a table of tasks.
    if options.about_tables() == Options::default() && is_log(named, bytes) {
        return Err(event_log::is_no_model());
    }
    let mut found = Findings::default();
    if sheet::workbook::is_workbook(bytes) {
        return Ok(Loaded {
            model: tasks::read_workbook(bytes, options, &mut found)?,
            format: Format::Workbook,
            found,
        });
    }

    let decoded = Decoded::from_bytes(bytes, options.encoding)?;
    let text = &*decoded.text;
    if text.trim().is_empty() {
        return Err(Error::new(
            "the file is empty",
            "`taktline examples bottling` prints a model to start from",
        ));
    }
    let format = match named {
        // Some programs give plain text the extension of a workbook.
        None | Some(Format::Workbook) => Format::of_text(text, options),
        Some(format) => format,
    };
    // An IN2 file has no names that a wrong guess of the encoding could spoil.
    if format != Format::In2 {
        found.notes.extend(decoded.guess());
    }
    let model = match format {
        Format::Yaml => yaml::read(text)?,
        Format::Delimited | Format::Workbook => tasks::read_delimited(text, options, &mut found)?,
        Format::Alb => alb::read(text, &mut found)?,
        Format::In2 => in2::read(text, &mut found)?,
        Format::Sdf3 => sdf3::read(text, &mut found)?,
    };
    Ok(Loaded {
        model,
        format,
        found,
    })
}

/// Whether a file is an event log. `named` is the format that its name promises.
pub fn is_log(named: Option<Format>, bytes: &[u8]) -> bool {
    let may_be_log = !matches!(named, Some(Format::Yaml | Format::Alb | Format::In2));
    may_be_log && event_log::is_recognised(bytes)
}

/// The model file `bytes` with the values of `model`, and every other byte as it was.
pub fn with_values(bytes: &[u8], model: &Model, options: &Options) -> Result<Vec<u8>> {
    let decoded = Decoded::from_bytes(bytes, options.encoding)?;
    decoded.encode(&yaml::splice(&decoded.text, model)?)
}

/// Refuses to write under the name of an imported format. What we write is no table and no XML, and
/// must never take the place of one.
pub fn refuse_import_name(path: &Path) -> Result<()> {
    if matches!(Format::of_path(path), None | Some(Format::Yaml)) {
        return Ok(());
    }
    let error = Error::new(
        "not written: files with this extension are only imported",
        "give a model a name that ends in .yaml",
    );
    Err(error.in_file(path.display()))
}
