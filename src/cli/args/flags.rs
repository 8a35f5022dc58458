//! The flags of each command.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum, ValueHint, value_parser};

use super::shared::{
    Drawing, Input, LayoutName, Printing, Reading, Rework, Searching, cycle, duration, item_count,
    variation,
};
use crate::cli::compare::Variant;
use crate::cli::deadline::Deadline;
use crate::design::{MOST_PARALLEL_WORKERS, Method};
use crate::time::{Cycle, Exact, Quantity};
use crate::tui::Marker;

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
    /// Take clicks and the wheel; text can then no longer be selected
    #[arg(long)]
    pub mouse: bool,
    /// Start with random times: every fixed operation time varies by this share, as in 0.2 or 20%
    #[arg(long, value_name = "X", value_parser = variation)]
    pub cv: Option<Exact>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Analyze {
    /// Add the time that it takes to make N items
    #[arg(long, value_name = "N", value_parser = item_count)]
    pub items: Option<Cycle>,
    /// Add the number of items made by this time, such as 240, 4h or 2027-01-08
    #[arg(long, value_name = "TIME", value_parser = Deadline::parse)]
    pub until: Option<Deadline>,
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
    /// Print one random run, with this seed, instead of the schedule at the mean times
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Write a run as an event log in CSV, until --cycles items have come out
    #[arg(long, conflicts_with_all = ["from", "node", "all", "format", "exact"])]
    pub log: bool,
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
    /// How to choose the intervals [default: paper; sync for a line with buffers, loops, caps or patterns; output for a plant]
    #[arg(long, value_enum)]
    pub method: Option<MethodName>,
    #[command(flatten)]
    pub rework: Rework,
}

#[derive(Args)]
#[command(group = ArgGroup::new("goal").args(["interval", "machines"]))]
pub struct Balance {
    /// The interval to reach at the final node, with the fewest machines [default: the takt of the model's demand]
    #[arg(long, value_name = "X", value_parser = duration)]
    pub interval: Option<Quantity>,
    /// The machines in all, to share out for the best interval
    #[arg(long, value_name = "N")]
    pub machines: Option<u64>,
    #[command(flatten)]
    pub rework: Rework,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Simulate {
    /// Add the odds for when N items are done, from an empty start
    #[arg(long, value_name = "N", value_parser = item_count)]
    pub items: Option<Cycle>,
    /// Add the odds for how many items are done by this time, such as 240, 4h or 2027-01-08
    #[arg(long, value_name = "TIME", value_parser = Deadline::parse)]
    pub until: Option<Deadline>,
    /// How to print the result
    #[arg(long, value_enum, default_value = "table")]
    pub format: LayoutName,
    // Known only so that it can be refused with a reason.
    #[arg(long, hide = true)]
    pub exact: bool,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Advise {
    #[command(flatten)]
    pub printing: Printing,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Size {
    /// End at the best use of N places
    #[arg(long, value_name = "N", conflicts_with = "interval")]
    pub places: Option<u64>,
    /// End at the fewest places that reach this interval [default: the takt of the model's demand, if it has one]
    #[arg(long, value_name = "X", value_parser = duration)]
    pub interval: Option<Quantity>,
    /// Leave the buffers in front of these nodes as they are; give the file first
    #[arg(long, value_name = "NODE", num_args = 1..)]
    pub keep: Vec<String>,
    #[command(flatten)]
    pub rework: Rework,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
#[command(group = ArgGroup::new("target").args(["takt", "demand", "count"]))]
pub struct Stations {
    /// The fewest stations for this takt [default: the file's own takt]
    #[arg(long, value_name = "X", value_parser = duration)]
    pub takt: Option<Quantity>,
    /// The fewest stations that make N items in the time of --per
    #[arg(long, value_name = "N", requires = "per", value_parser = item_count)]
    pub demand: Option<Cycle>,
    /// The working time for the demand, such as 8h
    #[arg(long, value_name = "TIME", requires = "demand", value_parser = duration)]
    pub per: Option<Quantity>,
    /// The shortest takt for N stations
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub count: Option<u32>,
    /// Let a station have up to N workers, who take items in turn; it is then the workers that are counted
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=i64::from(MOST_PARALLEL_WORKERS)))]
    pub parallel: u32,
    #[command(flatten)]
    pub rework: Rework,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Sweep {
    /// A key and its values, as FROM..TO[:STEP] or A,B,C; repeat it for a grid
    #[arg(long, value_name = "NODE.KEY=VALUES", required = true)]
    pub vary: Vec<String>,
    #[command(flatten)]
    pub printing: Printing,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    pub printing: Printing,
    #[command(flatten)]
    pub scenarios: ScenarioFiles,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

#[derive(Args)]
pub struct Report {
    /// The file to write; its name must end in .html or .md
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub scenarios: ScenarioFiles,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub searching: Searching,
}

// The base and its scenarios. A doc comment here would replace the help of the command.
#[derive(Args)]
pub struct ScenarioFiles {
    /// A scenario: the first file with these changes, as in 'third fitter:fitters.count=3'; may be repeated
    #[arg(long = "with", value_name = "NAME:NODE.KEY=VALUE[;...]", value_parser = Variant::parse)]
    pub variants: Vec<Variant>,
    #[command(flatten)]
    pub input: Input,
    /// More files, each a scenario to set against the first
    #[arg(value_name = "OTHER", value_hint = ValueHint::FilePath, help_heading = None)]
    pub others: Vec<PathBuf>,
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Notation {
    Yaml,
    Dot,
    Mermaid,
    Svg,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MethodName {
    /// The paper's six variants; each put loses half of its throughput or more
    Paper,
    /// No duration changes and no throughput is lost
    Tight,
    /// As tight, and nothing runs faster than the output needs
    Sync,
    /// No node changes; a store behind the final one gives out the items at an even beat
    Output,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Paper => Self::Paper,
            MethodName::Tight => Self::Tight,
            MethodName::Sync => Self::Sync,
            MethodName::Output => Self::Output,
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
