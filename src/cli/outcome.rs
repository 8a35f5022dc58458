//! How a command ends, and what it says on stderr on the way.

use std::cell::RefCell;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::error::Error;
use crate::formats::atomic;
use crate::text::printable;

pub type CommandResult = Result<(), Failure>;

pub enum Failure {
    /// A file or a value is wrong.
    Input(Error),
    /// The command line is wrong.
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Prints a message of some `kind`, such as a note or a warning.
pub fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
    KEPT_MESSAGES.with_borrow_mut(|kept| {
        if let Some(kept) = kept {
            kept.push(message.to_owned());
        }
    });
}

thread_local! {
    /// A report repeats the notes and warnings that were given for it, because its reader never sees stderr.
    static KEPT_MESSAGES: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// From now on, what this thread tells is also kept.
pub fn keep_messages() {
    KEPT_MESSAGES.set(Some(Vec::new()));
}

pub fn kept_messages() -> Vec<String> {
    KEPT_MESSAGES.take().unwrap_or_default()
}

/// Prints the error, if there is one, and gives the exit code for it.
pub fn exit_code(result: CommandResult) -> ExitCode {
    const BAD_INPUT: u8 = 1;
    const BAD_USAGE: u8 = 2;
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` closes the pipe when it has enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(Failure::Output(error)) => fail(
            &format!("cannot write the output: {}", atomic::reason(&error)),
            BAD_INPUT,
        ),
        Err(Failure::Input(error)) => fail(&error.to_string(), BAD_INPUT),
        Err(Failure::Usage(message)) => fail(&message, BAD_USAGE),
    }
}

fn fail(message: &str, code: u8) -> ExitCode {
    // If stderr is gone too, the exit code is all that can be said.
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(code)
}
