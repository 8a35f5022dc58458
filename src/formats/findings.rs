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
    /// How a table divides its tasks among stations, operators or machines.
    pub stations: Option<GivenStations>,
}

/// The stations that a table has already, which a new balance can be compared with.
#[derive(Debug, Clone)]
pub struct GivenStations {
    /// The title of the column that names them.
    pub title: String,
    /// The names of the tasks of each station.
    pub tasks: Vec<Vec<String>>,
}

impl Findings {
    pub(super) fn tell(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
