//! The command line.
//!
//! This file has the commands and their help. `flags` has the flags of each command, and `shared` those that several
//! commands have. The doc comments on commands and flags are the text of `--help`.

mod flags;
mod learn;
mod shared;

use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub use flags::*;
pub use learn::{Learn, LearnFormat};
pub use shared::{Input, Rework, Searching, duration};

/// The headings of `--help`, each with the commands that stand under it.
const QUESTIONS: [(&str, &[&str]); 6] = [
    ("What does my line do?", &["analyze", "schedule"]),
    ("What does chance take away?", &["simulate"]),
    (
        "What should I change?",
        &[
            "advise",
            "size",
            "balance",
            "stations",
            "sweep",
            "linearize",
        ],
    ),
    (
        "Which is better, and how do I tell others?",
        &["compare", "report"],
    ),
    ("How do I get a model?", &["examples", "convert", "learn"]),
    (
        "How do I set up my tools?",
        &["schema", "completions", "man"],
    ),
];

/// Reads this process's arguments. On `--help` or a mistake, it prints that and ends the program.
pub fn parse() -> Cli {
    if let Ok(cli) = Cli::try_parse() {
        return cli;
    }
    // Laying out the help takes time, so that is done only now that the command line is known to end in a message.
    let matches = parser_with_help().get_matches();
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// The parser, with its commands listed under the questions that they answer.
fn parser_with_help() -> clap::Command {
    let parser = Cli::command();
    let heading = *parser.get_styles().get_header();
    let mut template = "{about-with-newline}\n{usage-heading} {usage}\n".to_owned();
    for (question, names) in QUESTIONS {
        template += &format!("\n{heading}{question}{heading:#}\n");
        for command in names.iter().filter_map(|name| parser.find_subcommand(name)) {
            let about = command.get_about().unwrap_or_default();
            template += &format!("  {:13}{about}\n", command.get_name());
        }
    }
    template += &format!("\n{heading}The dashboard:{heading:#}\n");
    template += "{positionals}\n{options}{after-help}";
    parser.help_template(template)
}

/// See, prove and design production lines and other pipelines.
///
/// With no command, opens the dashboard on the given files or folders, or on the built-in examples.
#[derive(Parser)]
#[command(
    name = "taktline",
    version,
    args_conflicts_with_subcommands = true,
    max_term_width = 100,
    after_help = "\
Examples:
  taktline                                  Try the built-in examples
  taktline examples bottling -o line.yaml   Write one out as a starting point
  taktline line.yaml                        Open it in the dashboard
  taktline analyze line.yaml                Print its bottleneck, transient and queues"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub dashboard: Dashboard,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Prove each node's transient and period, and find the bottleneck and the queues
    #[command(
        alias = "analyse",
        after_help = "\
Examples:
  taktline analyze line.yaml
  taktline analyze line.yaml --items 500 --until 8h
  taktline analyze line.yaml --set fill.time=1.8 --format json --exact"
    )]
    Analyze(Analyze),
    /// List the start and finish of cycles, from any cycle on
    #[command(after_help = "\
Examples:
  taktline schedule line.yaml
  taktline schedule line.yaml --node fill --from 1000000000000 --cycles 4
  taktline schedule line.yaml --all --cycles 100 --format csv")]
    Schedule(Schedule),
    /// Find what random times and breakdowns cost, and the odds for an order
    #[command(after_help = "\
Examples:
  taktline simulate line.yaml --cv 20%
  taktline simulate line.yaml --cv 20% --items 500 --until 8min
  taktline simulate line.yaml --cv 0.5 --precision 0.2% --seed 7 --format json")]
    Simulate(Simulate),
    /// List the changes that raise the output most, and what can be saved
    #[command(after_help = "\
Examples:
  taktline advise line.yaml")]
    Advise(Advise),
    /// Find how many buffer places pay, and where they go
    #[command(after_help = "\
Examples:
  taktline size line.yaml
  taktline size line.yaml --places 6 -o sized.yaml")]
    Size(Size),
    /// Group tasks into the fewest stations for a takt, or for the shortest takt
    #[command(after_help = "\
Examples:
  taktline stations tasks.csv --takt 12
  taktline stations tasks.csv --demand 40 --per 8h
  taktline stations tasks.csv --count 3 -o stations.yaml")]
    Stations(Stations),
    /// Try a key over a range of values, or several keys over a grid
    #[command(after_help = "\
Examples:
  taktline sweep line.yaml --vary fill.time=2..4:0.5
  taktline sweep line.yaml --vary fill.machines=1,2 --vary '*.buffer=0..3' --format csv")]
    Sweep(Sweep),
    /// Give every node one constant interval, and show what that costs
    #[command(
        alias = "linearise",
        after_help = "\
Examples:
  taktline linearize line.yaml
  taktline linearize line.yaml --method sync -o paced.yaml"
    )]
    Linearize(Linearize),
    /// Find the fewest machines for an interval, or the best interval for a number of machines
    #[command(after_help = "\
Examples:
  taktline balance line.yaml --interval 2
  taktline balance line.yaml --machines 9 -o balanced.yaml")]
    Balance(Balance),
    /// Set scenarios side by side: other files, or changes to the first
    #[command(after_help = "\
Examples:
  taktline compare line.yaml --with 'second filler:fill.machines=2'
  taktline compare line.yaml --with 'faster:depallet.time=10;fill.time=1.8' --cv 20%")]
    Compare(Compare),
    /// Write a whole study to one HTML or Markdown file, to mail or print
    #[command(after_help = "\
Examples:
  taktline report line.yaml -o study.html
  taktline report line.yaml --with 'faster:depallet.time=10' -o study.md")]
    Report(Report),
    /// Write any readable file as a tidy model file or a diagram
    #[command(after_help = "\
Examples:
  taktline convert line.yaml --format mermaid
  taktline convert tasks.csv -o tasks.yaml")]
    Convert(Convert),
    /// Make a model from a log of which item was at which station, and when
    #[command(after_help = "\
Examples:
  taktline learn models/import/scans.csv
  taktline learn models/import/scans.csv --from 2026-03-03 -o learned.yaml")]
    Learn(Learn),
    /// List the built-in examples, or write one out
    #[command(
        alias = "example",
        after_help = "\
Examples:
  taktline examples
  taktline examples gearbox -o gearbox.yaml"
    )]
    Examples {
        /// The example to print
        name: Option<String>,
        /// Write it to this file, which must be new
        #[arg(short, long, value_name = "OUT", requires = "name")]
        output: Option<PathBuf>,
    },
    /// Print the JSON Schema of the model file, for editors
    #[command(after_help = "\
Examples:
  taktline schema > taktline.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(after_help = "\
Examples:
  taktline completions bash > taktline.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "\
Examples:
  taktline man > taktline.1
  taktline man simulate > taktline-simulate.1")]
    Man {
        /// The command whose page to print, instead of the program's
        command: Option<String>,
    },
}

impl Command {
    /// The value of `--threads`, where it is given.
    pub fn threads(&self) -> Option<usize> {
        match self {
            Self::Simulate(Simulate { searching, .. })
            | Self::Advise(Advise { searching, .. })
            | Self::Size(Size { searching, .. })
            | Self::Stations(Stations { searching, .. })
            | Self::Sweep(Sweep { searching, .. })
            | Self::Compare(Compare { searching, .. })
            | Self::Report(Report { searching, .. })
            | Self::Balance(Balance { searching, .. }) => searching.threads.map(usize::from),
            _ => None,
        }
    }
}
