//! The command line.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};

use crate::design::Method;
use crate::error::Error;
use crate::formats::setting::Setting;
use crate::formats::{ColumnChoice, Options};
use crate::report::{Layout, Style};
use crate::time::{Cycle, DecimalMark, Exact, Quantity, parse_cycle};
use crate::tui::Marker;

/// Step, prove and linearize production lines and other pipelines.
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

#[derive(Args)]
pub struct Dashboard {
    /// Files or folders to open
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// What charts are drawn with; `block` suits fonts without braille
    #[arg(long, value_enum, default_value = "braille")]
    pub marker: MarkerName,
    /// The most frames to draw in a second
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u32).range(1..=1000))]
    pub fps: u32,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Subcommand)]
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
    /// Write any readable file as a tidy model file or a diagram
    #[command(after_help = "\
Examples:
  taktline convert line.yaml --format mermaid
  taktline convert tasks.csv -o tasks.yaml")]
    Convert(Convert),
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
}

#[derive(Args)]
pub struct Analyze {
    /// Add the time that it takes to make N items
    #[arg(long, value_name = "N", value_parser = item_count)]
    pub items: Option<Cycle>,
    /// Add the number of items made by this time, such as 240 or 4h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub until: Option<Quantity>,
    #[command(flatten)]
    pub printing: Printing,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Schedule {
    /// The first cycle, in each node's own numbers
    #[arg(long, value_name = "K", default_value = "0", value_parser = cycle)]
    pub from: Cycle,
    /// How many cycles of each node
    #[arg(long, value_name = "N", default_value = "20", value_parser = cycle)]
    pub cycles: Cycle,
    /// These nodes instead of the final one
    #[arg(long, value_name = "NAME", num_args = 1..)]
    pub node: Vec<String>,
    /// Every node
    #[arg(long, conflicts_with = "node")]
    pub all: bool,
    #[command(flatten)]
    pub printing: Printing,
    /// A model, task table, .alb or SDF3 file; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "node")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Linearize {
    /// How to choose the intervals [default: paper, or sync for a line with buffers, loops, caps or patterns]
    #[arg(long, value_enum)]
    pub method: Option<MethodName>,
    #[command(flatten)]
    pub rework: Rework,
}

#[derive(Args)]
#[command(group = ArgGroup::new("goal").required(true).args(["interval", "machines"]))]
pub struct Balance {
    /// The interval to reach at the final node, with the fewest machines
    #[arg(long, value_name = "X", value_parser = duration)]
    pub interval: Option<Quantity>,
    /// The machines in all, to share out for the best interval
    #[arg(long, value_name = "N")]
    pub machines: Option<u64>,
    #[command(flatten)]
    pub rework: Rework,
}

#[derive(Args)]
pub struct Convert {
    /// What to write [default: by the extension of OUT, else yaml]
    #[arg(long, value_enum)]
    pub format: Option<Notation>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Input {
    /// A model, task table, .alb or SDF3 file; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Override a value, as in oven.time=12; may be repeated
    #[arg(long = "set", value_name = "NODE.KEY=VALUE", value_parser = |text: &str| Setting::parse(text).map_err(usage))]
    pub settings: Vec<Setting>,
    /// Give a table's column a role, such as name, time, predecessors, machines or ignore; HEADER may be its number
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = |text: &str| ColumnChoice::parse(text).map_err(usage))]
    columns: Vec<ColumnChoice>,
    /// The sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of a file that does not show it, such as windows-1250 or koi8-r
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

impl Reading {
    pub fn options(&self) -> Options {
        Options { columns: self.columns.clone(), sheet: self.sheet.clone(), encoding: self.encoding }
    }
}

#[derive(Args)]
pub struct Printing {
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    format: LayoutName,
    /// Print numbers in full, as in 7/3; in JSON they become strings
    #[arg(long)]
    exact: bool,
}

impl Printing {
    pub fn style(&self) -> Style {
        let layout = match self.format {
            LayoutName::Table => Layout::Table,
            LayoutName::Json => Layout::Json,
            LayoutName::Csv => Layout::Csv,
        };
        Style { layout, exact: self.exact }
    }
}

// What the commands that make a new model share. A doc comment here would replace their help.
#[derive(Args)]
pub struct Rework {
    /// Write the new model to this file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// How to print the result; `yaml` prints the new model
    #[arg(long, default_value = "table", value_parser = ["table", "json", "csv", "yaml"])]
    format: String,
    /// Print numbers in full, as in 7/3; in JSON they become strings
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    pub input: Input,
}

impl Rework {
    /// `None` asks for the model instead of a report.
    pub fn style(&self) -> Option<Style> {
        LayoutName::from_str(&self.format, false).ok().map(|format| Printing { format, exact: self.exact }.style())
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum LayoutName {
    Table,
    Json,
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Notation {
    Yaml,
    Dot,
    Mermaid,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MethodName {
    /// The paper's six variants; each put loses half of its throughput or more
    Paper,
    /// No duration changes and no throughput is lost
    Tight,
    /// As tight, and nothing runs faster than the output needs
    Sync,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Paper => Self::Paper,
            MethodName::Tight => Self::Tight,
            MethodName::Sync => Self::Sync,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MarkerName {
    Braille,
    #[value(alias = "blocks")]
    Block,
}

impl From<MarkerName> for Marker {
    fn from(name: MarkerName) -> Self {
        match name {
            MarkerName::Braille => Self::Braille,
            MarkerName::Block => Self::Block,
        }
    }
}

fn usage(error: Error) -> String {
    error.one_line()
}

fn cycle(text: &str) -> Result<Cycle, String> {
    parse_cycle(text).map_err(usage)
}

fn item_count(text: &str) -> Result<Cycle, String> {
    cycle(text).and_then(|count| if count > 0 { Ok(count) } else { Err("ask for 1 item or more".to_owned()) })
}

fn duration(text: &str) -> Result<Quantity, String> {
    let quantity = Quantity::parse(text, DecimalMark::Point).map_err(usage)?;
    if quantity.value < Exact::ZERO { Err("a time cannot be negative".to_owned()) } else { Ok(quantity) }
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, String> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "try a name such as utf-8, windows-1251 or koi8-r".to_owned())
}
