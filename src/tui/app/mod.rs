//! The dashboard's `state`, and how it changes.
//!
//! An `event` goes into `update`, which changes the state and asks for effects; it does no I/O. `keys` says what
//! each key does, `nudge` what one press does to a value, and a `dialog` is what may be open over the main screen.

pub mod dialog;
pub mod event;
pub mod keys;
mod nudge;
pub mod state;
pub mod update;
pub mod view;
