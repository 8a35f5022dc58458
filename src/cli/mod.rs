//! Arguments in, results on stdout, messages on stderr, and an exit code.
//!
//! `args` reads the command line. `commands`, `schedule`, `simulate`, `design` and `dashboard` carry it out on their
//! `files`, with `progress` for long work, and end in an `outcome`.

mod args;
mod commands;
mod dashboard;
mod design;
mod files;
mod outcome;
mod progress;
mod schedule;
mod simulate;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::formats::{atomic, yaml};
use args::{Cli, Command};
use outcome::{Failure, Outcome};

pub fn run() -> ExitCode {
    // The help is laid out only for a command line that ends in help or in an error.
    let with_help = |_| Cli::from_arg_matches(&args::command().get_matches());
    let cli = Cli::try_parse()
        .or_else(with_help)
        .unwrap_or_else(|error| error.exit());
    let outcome = match cli.command {
        None => dashboard::run(cli.dashboard),
        Some(command) => {
            let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
            dispatch(command, &mut out).and_then(|()| Ok(out.flush()?))
        }
    };
    let (message, code) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (
            format!("cannot write the output: {}", atomic::reason(&error)),
            1,
        ),
        Err(Failure::Input(error)) => (error.to_string(), 1),
        Err(Failure::Usage(message)) => (message, 2),
    };
    // Where stderr is gone too, the exit code is all that can be said.
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(code)
}

fn dispatch(command: Command, out: &mut dyn Write) -> Outcome {
    if let Some(threads) = command.threads() {
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global();
    }
    match command {
        Command::Analyze(args) => commands::analyze(&args, out),
        Command::Schedule(args) => schedule::run(args, out),
        Command::Simulate(args) => simulate::run(&args, out),
        Command::Advise(args) => design::advise(&args, out),
        Command::Size(args) => design::size(&args, out),
        Command::Stations(args) => design::stations(&args, out),
        Command::Sweep(args) => design::sweep(&args, out),
        Command::Linearize(args) => design::linearize(&args, out),
        Command::Balance(args) => design::balance(&args, out),
        Command::Man { command } => commands::man(command.as_deref(), out),
        Command::Convert(args) => commands::convert(&args, out),
        Command::Examples { name, output } => {
            commands::examples(name.as_deref(), output.as_deref(), out)
        }
        Command::Schema => Ok(out.write_all(yaml::SCHEMA.as_bytes())?),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "taktline", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}
