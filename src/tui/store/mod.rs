//! The open models and their files.
//!
//! - `document`: one open model.
//! - `origin`: where it came from.
//! - `content`: what its file holds, the edits since, and undo.
//! - `changes`: taking one edit back, and what each did.
//! - `folder`: the files that could be opened.
//! - `disk`: the jobs that read and write it.
//! - `recovery`: unsaved changes that are kept when the program is cut off.
//! - `startup`: which documents there are at the start, and which recovery belongs to which.

pub mod changes;
pub mod content;
pub mod disk;
pub mod document;
pub mod folder;
pub mod origin;
pub mod recovery;
pub mod startup;
