//! The program: arguments in, results on stdout, messages on stderr, and an exit code.
//!
//! `args` reads the command line. The commands are carried out by:
//! - `dashboard`, when no command is given;
//! - `analyze`, `schedule` and `simulate`, which tell what a model does;
//! - `design`, for those that tell what to change;
//! - `compare`, which sets scenarios side by side;
//! - `tools`, for those that write a model, a diagram or a file for another program.
//!
//! They open and write their `files`, read the `deadline` of `--until`, give `notes` on the model, show the `progress` of
//! long work, `print` a report, and end in an `outcome`.

mod analyze;
mod args;
mod compare;
mod dashboard;
mod deadline;
mod design;
mod files;
mod notes;
mod outcome;
mod print;
mod progress;
mod schedule;
mod simulate;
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
