//! The sizes past which input is refused, and the errors that say so.

use crate::error::Error;

/// The most bytes of a file, also once it is unpacked.
pub const FILE_BYTES: usize = 32 << 20;
/// The most nodes of a model.
pub const NODES: usize = 100_000;
/// The most edges of a model.
pub const EDGES: usize = 1_000_000;
/// The most entries of a list.
pub const LIST: usize = 100_000;
/// The largest `q`, `of`, `machines`, `buffer`, `stock`, `wip` and `pause.every`.
pub const FACTOR: u32 = 1_000_000;
/// The largest cycle number or item count that a user may ask for.
pub const CYCLE: i128 = 1_000_000_000_000_000_000;

const SPLIT_THE_LINE: &str = "split the line into smaller models";

/// `subject` is what turned out too large: "the file", "once unpacked, the file".
pub fn too_large(subject: &str) -> Error {
    Error::new(
        format!("{subject} is over the limit of 32 MB"),
        SPLIT_THE_LINE,
    )
}

pub fn too_many_nodes() -> Error {
    Error::new(
        "the model is over the limit of 100,000 nodes",
        SPLIT_THE_LINE,
    )
}

pub fn too_many_edges() -> Error {
    Error::new(
        "the model is over the limit of 1,000,000 edges",
        SPLIT_THE_LINE,
    )
}

pub fn cycle_too_large() -> Error {
    Error::new(
        "the cycle number is over the limit of 10^18",
        "ask for an earlier cycle",
    )
}
