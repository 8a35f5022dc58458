//! The flags that several commands have, and how their values are read.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};

use crate::analysis::Watch;
use crate::design::Trial;
use crate::error::Error;
use crate::formats::setting::Setting;
use crate::formats::{ColumnChoice, Options};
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
        Options {
            columns: self.columns.clone(),
            sheet: self.sheet.clone(),
            encoding: self.encoding,
        }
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

impl Printing {
    pub fn style(&self) -> Style {
        self.format.style(self.exact)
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
        LayoutName::from_str(&self.format, false)
            .ok()
            .map(|format| format.style(self.exact))
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LayoutName {
    Table,
    Json,
    Csv,
}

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

fn usage(error: Error) -> String {
    error.one_line()
}

pub fn cycle(text: &str) -> Result<Cycle, String> {
    parse_cycle(text).map_err(usage)
}

pub fn item_count(text: &str) -> Result<Cycle, String> {
    cycle(text).and_then(|count| {
        if count > 0 {
            Ok(count)
        } else {
            Err("ask for 1 item or more".to_owned())
        }
    })
}

pub fn duration(text: &str) -> Result<Quantity, String> {
    let quantity = Quantity::parse(text, DecimalMark::Point).map_err(usage)?;
    if quantity.value < Exact::ZERO {
        Err("a time cannot be negative".to_owned())
    } else {
        Ok(quantity)
    }
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, String> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "try a name such as utf-8, windows-1251 or koi8-r".to_owned())
}

fn time_limit(text: &str) -> Result<Duration, String> {
    let seconds = duration(text)?.in_unit(Some("s")).map_err(usage)?;
    Ok(Duration::try_from_secs_f64(seconds.to_f64()).unwrap_or(Duration::MAX))
}

/// `0.2` or `20%`.
fn share(text: &str) -> Result<Exact, String> {
    let (number, whole) = text
        .trim()
        .strip_suffix('%')
        .map_or((text, 1), |number| (number, 100));
    parse_number(number, DecimalMark::Point)
        .and_then(|it| Ok(it.over(whole)?))
        .map_err(usage)
}

pub fn variation(text: &str) -> Result<Exact, String> {
    let is_sane = |cv: &Exact| (Exact::ZERO..=Exact::from(5)).contains(cv);
    Some(share(text)?)
        .filter(is_sane)
        .ok_or_else(|| "give a share from 0 to 5, such as 0.2 or 20%".to_owned())
}

fn precision(text: &str) -> Result<f64, String> {
    let is_sane = |share: &f64| (1e-6..0.25).contains(share);
    Some(share(text)?.to_f64())
        .filter(is_sane)
        .ok_or_else(|| "give a share from 0.0001% to 25%, such as 0.5%".to_owned())
}
