//! From a document to what a person sees.
//!
//! - `text` lays out a command's document for a terminal or a plain file, and `text_charts` draws its charts.
//! - `html` and `markdown` each lay out a whole study.
//! - `svg_charts` and `svg_diagram` draw the pictures in the HTML.
//! - `markup` escapes users' text for HTML and SVG.

pub mod html;
pub mod markdown;
mod markup;
mod svg_charts;
pub mod svg_diagram;
mod text;
mod text_charts;

pub use text::{COLUMN_GAP, column_width, write as text};
pub use text_charts::Graphics;
