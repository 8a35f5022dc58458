//! Task tables, and other imported files that were once misread.
//!
//! - `shapes`: the many ways to write a table.
//! - `plants`: tables with people, shared machines, losses and products.
//! - `faults`: the files that were once misread.
//! - `messages`: what an import tells the user.
//! - `flags`: how a user overrules a guess.
//! - `refusals`: what a refused table shows and offers.

mod faults;
mod flags;
mod messages;
mod plants;
mod refusals;
mod shapes;

use crate::support::{Run, Scratch, project_path};

/// Runs a command, which may have flags, on a file in a folder of `tests/files`.
fn run_on_file(folder: &str, file: &str, command: &str) -> Run {
    let folder = project_path(&format!("tests/files/{folder}"));
    Scratch::new().shell(&format!(
        "cd '{}'; taktline {command} {file}",
        folder.display()
    ))
}

/// Converts a table. The flags go through a shell, as they do when a user pastes them.
fn convert(table: &str, flags: &str) -> Run {
    Scratch::with("t.csv", table).shell(&format!("taktline convert t.csv {flags}"))
}

/// Converts a workbook. Each sheet is given as its name, and its rows with commas between the cells.
fn convert_workbook(sheets: &[(&str, &str)], flags: &str) -> Run {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                sheet.write_string(row, column, cell).unwrap();
            }
        }
    }
    let scratch = Scratch::with("t.xlsx", workbook.save_to_buffer().unwrap());
    scratch.shell(&format!("taktline convert t.xlsx {flags}"))
}

/// The model that a run printed, on one line, as in `a 1; b 2 after a`.
#[track_caller]
fn brief(run: Run) -> String {
    let model = run
        .output()
        .replace(['{', '}', '"', '[', ']', ','], "")
        .replace(" time:", " ")
        .replace(':', "");
    let mut lines = Vec::new();
    for line in model.lines() {
        if !line.starts_with("version") && !line.starts_with("nodes") {
            lines.push(line.split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }
    lines.join("; ")
}

/// The flags that a message offers: every text in backticks that starts with two dashes.
fn offered_flags(message: &str) -> Vec<&str> {
    let in_backticks = message.split('`').skip(1).step_by(2);
    in_backticks.filter(|text| text.starts_with("--")).collect()
}
