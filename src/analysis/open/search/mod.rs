//! One finish time without a period: `paths` back from it are followed in the order of their `ceiling`.

pub mod ceiling;
pub mod paths;
