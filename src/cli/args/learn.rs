//! The flags of `learn`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use crate::formats::event_log::{DateOrder, LogColumn, LogOptions};

// The doc comment of a field is its line in `--help`.
#[derive(Args)]
pub struct Learn {
    /// A log, as a table or XES, perhaps gzipped; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub log: PathBuf,
    /// Write the model to this file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// How to print the result; `yaml` prints the model
    #[arg(long, value_enum, default_value = "table")]
    pub format: LearnFormat,
    /// Give a column a role: item, step, start, end, time, event, duration, resource or product; HEADER may be a number or `none`
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = column)]
    columns: Vec<LogColumn>,
    /// Leave out the rows before this time or date
    #[arg(long, value_name = "TIME")]
    from: Option<String>,
    /// Leave out the rows after this time or date
    #[arg(long, value_name = "TIME")]
    to: Option<String>,
    /// How to read a date such as 01/02/2026, where the log does not show it
    #[arg(long, value_enum, value_name = "ORDER")]
    dates: Option<Dates>,
    /// The sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of a file that does not show it, such as windows-1250 or koi8-r
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

impl Learn {
    pub fn options(&self) -> LogOptions {
        LogOptions {
            encoding: self.encoding,
            sheet: self.sheet.clone(),
            columns: self.columns.clone(),
            date_order: self.dates.map(|dates| match dates {
                Dates::DayFirst => DateOrder::DayFirst,
                Dates::MonthFirst => DateOrder::MonthFirst,
            }),
            from: self.from.clone(),
            to: self.to.clone(),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LearnFormat {
    Table,
    Json,
    Csv,
    Yaml,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dates {
    DayFirst,
    MonthFirst,
}

fn column(text: &str) -> Result<LogColumn, String> {
    LogColumn::parse(text).map_err(|error| error.one_line())
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, &'static str> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("try a name such as utf-8, windows-1251 or koi8-r")
}
