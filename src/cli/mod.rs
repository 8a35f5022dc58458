//! The program: arguments in, results on stdout, messages on stderr, and an exit code.
//!
//! These files carry out the commands:
//!
//! - `dashboard` starts the dashboard, when no command is given.
//! - `analyze`, `schedule`, `simulate` and `compare` each have the command of that name.
//! - `design` has the commands that tell what to change.
//! - `study` has the command `report`.
//! - `learn` reads and writes event logs.
//! - `tools` has the commands that write a model, a diagram or a file for another program.
//!
//! The commands share these files:
//!
//! - `args` reads the command line, and `deadline` reads the value of `--until`.
//! - `files` opens a model and writes output files.
//! - `notes` gives the hints and warnings about a model that several commands give.
//! - `progress` shows the progress of long work, and handles time limits and Ctrl-C.
//! - `print` prints a report or a new model.
//! - `outcome` turns a failure into a message and an exit code.

mod analyze;
mod args;
mod compare;
mod dashboard;
mod deadline;
mod design;
mod files;
mod learn;
mod notes;
mod outcome;
mod print;
mod progress;
mod schedule;
mod simulate;
mod study;
mod tools;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use args::Command;
use outcome::CommandResult;

pub fn run() -> ExitCode {
    let cli = args::parse();
    let result = match cli.command {
        Some(command) => run_command(command),
        None => dashboard::run(cli.dashboard),
    };
    outcome::exit_code(result)
}

fn run_command(command: Command) -> CommandResult {
    if let Some(threads) = command.threads() {
        // If the threads cannot be started, the usual number of them does the same work.
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global();
    }
    let out = &mut BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match command {
        Command::Analyze(args) => analyze::run(&args, out),
        Command::Schedule(args) => schedule::run(args, out),
        Command::Simulate(args) => simulate::run(&args, out),
        Command::Advise(args) => design::advise(&args, out),
        Command::Size(args) => design::size(&args, out),
        Command::Stations(args) => design::stations(&args, out),
        Command::Sweep(args) => design::sweep(&args, out),
        Command::Linearize(args) => design::linearize(&args, out),
        Command::Balance(args) => design::balance(&args, out),
        Command::Compare(args) => compare::run(args, out),
        Command::Report(args) => study::run(args),
        Command::Learn(args) => learn::run(&args, out),
        Command::Convert(args) => tools::convert(&args, out),
        Command::Examples { name, output } => {
            tools::examples(name.as_deref(), output.as_deref(), out)
        }
        Command::Schema => tools::schema(out),
        Command::Completions { shell } => tools::completions(shell, out),
        Command::Man { command } => tools::man(command.as_deref(), out),
    }?;
    Ok(out.flush()?)
}
