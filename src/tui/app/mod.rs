//! What the dashboard knows, and how that changes.
//!
//! An event goes into `update`, which changes the state and returns effects: the work that it wants done. It does no
//! I/O itself, so a test can drive it with keys alone.
//!
//! - `state`: everything that is known, in parts.
//! - `event`: the events and the effects.
//! - `update`: the only code that changes the state.
//! - `keys`: the table of keys.
//! - `nudge`: what one press of a key such as `+` does to a value.
//! - `view`: the names of the panes and of the chart's views.
//! - `filter`: a list that is narrowed down by typing.
//! - `dialog`, `question`, `form` and `picker`: what can be open over the main screen, and `text_box`: a line of text in them.

pub mod dialog;
pub mod event;
pub mod filter;
pub mod form;
pub mod keys;
mod nudge;
pub mod picker;
pub mod question;
pub mod state;
pub mod text_box;
pub mod update;
pub mod view;
