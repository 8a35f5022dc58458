//! Starting the dashboard on files, folders or the examples.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::args;
use super::files::read_standard_input;
use super::outcome::{Failure, Outcome};
use super::progress::with_progress;
use crate::error::{Error, Result};
use crate::formats::{self, Format, atomic, examples};
use crate::text::suggestion;
use crate::tui::{self, Look, Opening, Origin, Workbench};

const DEEPEST_FOLDER: usize = 3;

pub fn run(args: args::Dashboard) -> Outcome {
    let has_keyboard = io::stdin().is_terminal() || std::fs::File::open("/dev/tty").is_ok();
    if !io::stdout().is_terminal()
        || !has_keyboard
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
    {
        return Err(Failure::Usage(
            "the dashboard needs a terminal (try `ssh -t`); for plain output use `taktline analyze FILE`".to_owned(),
        ));
    }
    let mut origins = Vec::new();
    for path in &args.paths {
        origins.extend(origins_at(path)?);
    }
    if origins.is_empty() && !io::stdin().is_terminal() {
        let piped = read_standard_input()?;
        origins.extend((!piped.is_empty()).then(|| Origin::StandardInput(piped.into())));
    }
    if origins.is_empty() {
        origins.extend(examples::ALL.iter().copied().map(Origin::Example));
    }
    let look = Look::new(args.ascii, args.marker.into());
    let opening = Opening {
        origins,
        options: args.reading.options(),
        settings: args.reading.settings,
        look,
        cv: args.cv,
    };
    Ok(tui::run(
        with_progress("reading", |_| Workbench::start(opening))?,
        args.fps,
        args.mouse,
    )?)
}

fn origins_at(path: &Path) -> Result<Vec<Origin>> {
    if path == "-" {
        return Ok(vec![Origin::StandardInput(read_standard_input()?.into())]);
    }
    let has_folder = path
        .parent()
        .is_some_and(|folder| folder.as_os_str().is_empty() || folder.is_dir());
    if Format::of_path(path) == Some(Format::Yaml)
        && has_folder
        && path
            .symlink_metadata()
            .is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
    {
        return Ok(vec![Origin::blank(path.to_owned(), true)]);
    }
    let metadata = path.metadata().map_err(|error| {
        let commands = args::Cli::command();
        let names = commands.get_subcommands().map(clap::Command::get_name);
        let remedy = suggestion(
            &path.to_string_lossy(),
            names,
            "give a file or a folder, or see `taktline --help`",
        );
        Error::new(
            format!("cannot open it: {}", atomic::reason(&error)),
            remedy,
        )
        .in_file(path.display())
    })?;
    if metadata.is_file() {
        return Ok(vec![Origin::File(path.to_owned())]);
    }
    if !metadata.is_dir() {
        // A pipe can be read only once.
        return Ok(vec![Origin::StandardInput(
            formats::read_file(path)?.into(),
        )]);
    }
    let files = files_in(path, DEEPEST_FOLDER)
        .map_err(|error| formats::unreadable(error).in_file(path.display()))?;
    if files.is_empty() {
        let error = Error::new(
            "this folder has no models",
            "put model files, task tables or SDF3 graphs in it, or name a file",
        );
        return Err(error.in_file(path.display()));
    }
    Ok(files.into_iter().map(Origin::File).collect())
}

/// A folder's own files by name, then those of its folders. Hidden ones and Excel's lock files are left out.
fn files_in(folder: &Path, depth: usize) -> io::Result<Vec<PathBuf>> {
    let entries = folder
        .read_dir()?
        .flatten()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '~']));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    let mut files: Vec<PathBuf> = paths
        .iter()
        .filter(|path| path.is_file() && Format::of_path(path).is_some())
        .cloned()
        .collect();
    for inner in paths.iter().filter(|path| depth > 1 && path.is_dir()) {
        files.extend(files_in(inner, depth - 1).unwrap_or_default());
    }
    Ok(files)
}
