//! What a reader learned about a file, beside the model itself.

use super::TableReading;
use crate::time::Time;

#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// How the file was read, if it is a table.
    pub table: Option<TableReading>,
    /// What may make the model wrong, such as a good part of the file that was left unread.
    pub warnings: Vec<String>,
    /// What the reader guessed, ignored or added.
    pub notes: Vec<String>,
    /// The takt that the file gives for its tasks.
    pub takt: Option<Time>,
}

impl Findings {
    pub(super) fn tell(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
