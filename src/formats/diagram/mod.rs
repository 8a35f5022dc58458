//! A model as a diagram for Graphviz or Mermaid.
//!
//! `drawing` decides which shapes and arrows a model has. `dot` and `mermaid` each write these in
//! one language. Users' names appear only inside escaped labels, and never as identifiers.

mod dot;
mod drawing;
mod mermaid;

pub use dot::dot;
pub use mermaid::{mermaid, mermaid_warning};
