//! The open models and their files.
//!
//! A `document` is one of them, and its `content` the edits since it was saved. `disk` reads and writes it, and
//! `recovery` keeps what is unsaved when the program is cut off.

pub mod content;
pub mod disk;
pub mod document;
pub mod recovery;
