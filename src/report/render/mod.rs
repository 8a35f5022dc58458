//! From a document to what a person sees.
//!
//! `text` lays out sentences and tables for a terminal or a plain file, and `text_charts` draws the charts in it.

mod text;
mod text_charts;

pub use text::{COLUMN_GAP, column_width, write as text};
pub use text_charts::Graphics;
