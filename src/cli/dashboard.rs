//! Starting the dashboard on files, folders or the examples.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::args;
use super::files::read_standard_input;
use super::outcome::{CommandResult, Failure};
use super::progress::with_progress;
use crate::error::{Error, Result};
use crate::formats::{self, Format, atomic, examples};
use crate::text::suggestion;
use crate::tui::{self, Look, Opening, Origin, Workbench};

/// How many levels of folders are searched for models.
const DEEPEST_FOLDER: usize = 3;

pub fn run(args: args::Dashboard) -> CommandResult {
    if !has_terminal() {
        return Err(Failure::usage(
            "the dashboard needs a terminal (try `ssh -t`); for plain output use `taktline analyze FILE`",
        ));
    }
    let opening = Opening {
        origins: origins(&args.paths)?,
        options: args.reading.options(),
        settings: args.reading.settings,
        look: Look::new(args.ascii, args.marker.into()),
        cv: args.cv,
    };
    let workbench = with_progress("reading", |_| Workbench::start(opening))?;
    Ok(tui::run(workbench, args.fps, args.mouse)?)
}

fn has_terminal() -> bool {
    // If a model is piped in, the keys are read from the terminal's own device.
    let has_keyboard = io::stdin().is_terminal() || std::fs::File::open("/dev/tty").is_ok();
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    io::stdout().is_terminal() && has_keyboard && !is_dumb
}

/// What to open: the paths that were given, or else what is piped in, or else the built-in examples.
fn origins(paths: &[PathBuf]) -> Result<Vec<Origin>> {
    let mut origins = Vec::new();
    for path in paths {
        origins.extend(origins_at(path)?);
    }
    if origins.is_empty() && !io::stdin().is_terminal() {
        let piped = read_standard_input()?;
        if !piped.is_empty() {
            origins.push(Origin::StandardInput(piped.into()));
        }
    }
    if origins.is_empty() {
        origins.extend(examples::ALL.iter().copied().map(Origin::Example));
    }
    Ok(origins)
}

fn origins_at(path: &Path) -> Result<Vec<Origin>> {
    if path == "-" {
        return Ok(vec![Origin::StandardInput(read_standard_input()?.into())]);
    }
    if names_a_new_model(path) {
        return Ok(vec![Origin::blank(path.to_owned(), true)]);
    }
    let metadata = path.metadata().map_err(|error| cannot_open(path, &error))?;
    if metadata.is_file() {
        Ok(vec![super::learn::dashboard_origin(path)?])
    } else if metadata.is_dir() {
        origins_in_folder(path)
    } else {
        // This is a pipe, which can be read only once.
        Ok(vec![Origin::StandardInput(
            formats::read_file(path)?.into(),
        )])
    }
}

/// Whether `path` is a model file that does not exist yet, in a folder that does.
fn names_a_new_model(path: &Path) -> bool {
    let has_folder = path
        .parent()
        .is_some_and(|folder| folder.as_os_str().is_empty() || folder.is_dir());
    let is_missing = path
        .symlink_metadata()
        .is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
    Format::of_path(path) == Some(Format::Yaml) && has_folder && is_missing
}

/// A path that cannot be opened may be a misspelt command.
fn cannot_open(path: &Path, error: &io::Error) -> Error {
    let program = args::Cli::command();
    let commands = program.get_subcommands().map(clap::Command::get_name);
    let remedy = suggestion(
        &path.to_string_lossy(),
        commands,
        "give a file or a folder, or see `taktline --help`",
    );
    Error::new(format!("cannot open it: {}", atomic::reason(error)), remedy).in_file(path.display())
}

fn origins_in_folder(folder: &Path) -> Result<Vec<Origin>> {
    let files = files_in(folder, DEEPEST_FOLDER)
        .map_err(|error| formats::unreadable(error).in_file(folder.display()))?;
    if files.is_empty() {
        let error = Error::new(
            "this folder has no models",
            "put model files, task tables or SDF3 graphs in it, or name a file",
        );
        return Err(error.in_file(folder.display()));
    }
    Ok(files.into_iter().map(Origin::File).collect())
}

/// A folder's own files by name, and then those of its folders. Hidden files and Excel's lock files are left out.
fn files_in(folder: &Path, depth: usize) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()?.flatten() {
        if !entry.file_name().to_string_lossy().starts_with(['.', '~']) {
            paths.push(entry.path());
        }
    }
    paths.sort();

    let mut own_files = Vec::new();
    let mut deeper_files = Vec::new();
    for path in paths {
        if path.is_file() && Format::of_path(&path).is_some() {
            own_files.push(path);
        } else if path.is_dir() && depth > 1 {
            // An inner folder that cannot be read is no reason to refuse the rest.
            deeper_files.extend(files_in(&path, depth - 1).unwrap_or_default());
        }
    }
    own_files.extend(deeper_files);
    Ok(own_files)
}
