//! The `taktline` program.

use std::process::ExitCode;

fn main() -> color_eyre::Result<ExitCode> {
    // Only a fault of ours gets this report. A user's mistake gets a plain message.
    color_eyre::install()?;
    Ok(taktline::run())
}
