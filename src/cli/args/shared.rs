//! The flags that several commands have, and how their values are read.
//!
//! The doc comment of a field is its line in `--help`. The structs have plain comments, because a doc
//! comment there would replace the description of each command that uses them.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};

use crate::analysis::Watch;
use crate::error::Error;
use crate::evaluate::Trial;
use crate::formats::setting::Setting;
use crate::formats::{ColumnChoice, HeaderChoice, Options, RowRanges, UnitChoice, WorkingDay};
use crate::report::{Layout, Style};
use crate::simulation::Effort;
use crate::time::{Cycle, DecimalMark, Exact, Quantity, parse_cycle, parse_number};

#[derive(Args)]
pub struct Input {
    /// A model, task table, .alb or SDF3 file; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

// How to read the file. A flag that is given twice counts as given last, so that the flags which a
// refusal offers can be added to the end of any command.
#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Override a value, as in oven.time=12; may be repeated
    #[arg(long = "set", value_name = "NODE.KEY=VALUE", value_parser = checked(Setting::parse))]
    pub settings: Vec<Setting>,
    /// The sheet of a workbook to read
    #[arg(long, value_name = "NAME", overrides_with = "sheet")]
    sheet: Option<String>,
    /// The row of a table that has its titles, or `none`
    #[arg(long, value_name = "ROW", overrides_with = "header", value_parser = checked(HeaderChoice::parse))]
    header: Option<HeaderChoice>,
    /// The rows of a table that have its tasks, as in 4..20 or 4..9,12..
    #[arg(long, value_name = "A..B", overrides_with = "rows", value_parser = checked(RowRanges::parse))]
    rows: Option<RowRanges>,
    /// Give a table's column a role, such as name, time, predecessors, machines or ignore; HEADER may be a number, a list such as 3,5 or 3..6, or `none`
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = checked(ColumnChoice::parse))]
    columns: Vec<ColumnChoice>,
    /// The unit that a table's times are written in, such as s or min, or `none`
    #[arg(long, value_name = "UNIT", overrides_with = "unit", value_parser = checked(UnitChoice::parse))]
    unit: Option<UnitChoice>,
    /// The length of a working day in a project plan, as in 8h; a week then has 5 days
    #[arg(long, value_name = "T", overrides_with = "day", value_parser = checked(WorkingDay::parse))]
    day: Option<WorkingDay>,
    /// The encoding of a file that does not show it, such as windows-1250 or koi8-r
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

impl Reading {
    pub fn options(&self) -> Options {
        Options {
            encoding: self.encoding,
            sheet: self.sheet.clone(),
            header: self.header,
            rows: self.rows.clone(),
            columns: self.columns.clone(),
            unit: self.unit.clone(),
            day: self.day,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LayoutName {
    Table,
    Json,
    Csv,
}

impl LayoutName {
    pub fn style(self, exact: bool) -> Style {
        let layout = match self {
            Self::Table => Layout::Table,
            Self::Json => Layout::Json,
            Self::Csv => Layout::Csv,
        };
        Style { layout, exact }
    }
}

// How to print a report.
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
        self.format.style(self.exact)
    }
}

// The flags of the commands that make a new model.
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
    /// How to print the report, or `None` if the user wants the new model instead.
    pub fn style(&self) -> Option<Style> {
        let layout = LayoutName::from_str(&self.format, false).ok()?;
        Some(layout.style(self.exact))
    }
}

// The flags of the commands that search, and may take long.
#[derive(Args)]
#[command(next_help_heading = "Searching")]
pub struct Searching {
    /// Stop after so long with the best so far, as in 30 (seconds) or 5min [default: 60; stations of over 500 tasks: 1.5]
    #[arg(long, value_name = "T", value_parser = time_limit)]
    time_limit: Option<Duration>,
    /// The threads to use; the result is the same on any number [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
}

impl Searching {
    pub const USUAL_LIMIT: Duration = Duration::from_secs(60);

    pub fn limit_or(&self, usual: Duration) -> Duration {
        self.time_limit.unwrap_or(usual)
    }
}

// The flags of the commands that simulate.
#[derive(Args)]
#[command(next_help_heading = "Chance")]
pub struct Drawing {
    /// Let every fixed operation time vary, with an sd of X times its mean, as in 0.2 or 20%
    #[arg(long, value_name = "X", default_value = "0", hide_default_value = true, value_parser = variation)]
    pub cv: Exact,
    /// The same seed gives the same figures
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Run until the 95% confidence interval is this narrow on each side
    #[arg(long, value_name = "SHARE", default_value = "0.5%", value_parser = precision)]
    precision: f64,
}

impl Drawing {
    pub fn trial<'a>(&self, watch: &'a Watch) -> Trial<'a> {
        Trial {
            cv: self.cv,
            effort: Effort {
                precision: self.precision,
                seed: self.seed,
            },
            watch,
        }
    }
}

/// An error as clap shows it for a wrong value.
fn usage(error: Error) -> String {
    error.one_line()
}

/// Makes one of our parsers into one for clap.
fn checked<T>(parse: fn(&str) -> Result<T, Error>) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| parse(text).map_err(usage)
}

pub fn cycle(text: &str) -> Result<Cycle, String> {
    parse_cycle(text).map_err(usage)
}

pub fn item_count(text: &str) -> Result<Cycle, String> {
    let count = cycle(text)?;
    if count == 0 {
        return Err("ask for 1 item or more".to_owned());
    }
    Ok(count)
}

pub fn duration(text: &str) -> Result<Quantity, String> {
    let quantity = Quantity::parse(text, DecimalMark::Point).map_err(usage)?;
    if quantity.value < Exact::ZERO {
        return Err("a time cannot be negative".to_owned());
    }
    Ok(quantity)
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, String> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "try a name such as utf-8, windows-1251 or koi8-r".to_owned())
}

/// A bare number is in seconds. A limit too long for a `Duration` is as good as none.
fn time_limit(text: &str) -> Result<Duration, String> {
    let seconds = duration(text)?.in_unit(Some("s")).map_err(usage)?;
    Ok(Duration::try_from_secs_f64(seconds.to_f64()).unwrap_or(Duration::MAX))
}

/// Reads `0.2` or `20%`.
fn share(text: &str) -> Result<Exact, Error> {
    match text.trim().strip_suffix('%') {
        Some(percent) => Ok(parse_number(percent, DecimalMark::Point)?.over(100)?),
        None => parse_number(text, DecimalMark::Point),
    }
}

/// A coefficient of variation: the standard deviation as a share of the mean.
pub fn variation(text: &str) -> Result<Exact, String> {
    let cv = share(text).map_err(usage)?;
    if cv < Exact::ZERO || cv > Exact::from(5) {
        return Err("give a share from 0 to 5, such as 0.2 or 20%".to_owned());
    }
    Ok(cv)
}

fn precision(text: &str) -> Result<f64, String> {
    let precision = share(text).map_err(usage)?.to_f64();
    if !(1e-6..0.25).contains(&precision) {
        return Err("give a share from 0.0001% to 25%, such as 0.5%".to_owned());
    }
    Ok(precision)
}
