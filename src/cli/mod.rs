//! Arguments in, results on stdout, messages on stderr, and an exit code.

mod args;
mod commands;
mod dashboard;
mod files;
mod progress;
mod schedule;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::Error;
use crate::formats::{atomic, yaml};
use crate::text::printable;
use args::{Cli, Command};

enum Failure {
    Input(Error),
    Usage(String),
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

type Outcome = Result<(), Failure>;

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => dashboard::run(cli.dashboard),
        Some(command) => {
            let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
            dispatch(command, &mut out).and_then(|()| Ok(out.flush()?))
        }
    };
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) => (format!("cannot write the output: {}", atomic::reason(&error)), 1),
        Err(Failure::Input(error)) => (error.to_string(), 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    // Where stderr is gone too, the exit code is all that can be said.
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(code)
}

fn dispatch(command: Command, out: &mut dyn Write) -> Outcome {
    match command {
        Command::Analyze(args) => commands::analyze(&args, out),
        Command::Schedule(args) => schedule::run(args, out),
        Command::Linearize(args) => commands::linearize(&args, out),
        Command::Balance(args) => commands::balance(&args, out),
        Command::Convert(args) => commands::convert(&args, out),
        Command::Examples { name, output } => commands::examples(name.as_deref(), output.as_deref(), out),
        Command::Schema => Ok(out.write_all(yaml::SCHEMA.as_bytes())?),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "taktline", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}

fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}
