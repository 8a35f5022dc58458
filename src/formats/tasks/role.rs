//! What a column can mean, and how a user says so.

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Name,
    Time,
    /// Of each row's times.
    Unit,
    Predecessors,
    Successors,
    Machines,
    Setup,
    Description,
    Lag,
    /// The depth of a row in an outline.
    Level,
    Buffer,
    Stock,
    Sd,
    Optimistic,
    Likely,
    Pessimistic,
    /// One of several from a stopwatch.
    Reading,
    Mtbf,
    Mttr,
    Ignore,
}

impl Role {
    pub const ALL: [Self; 20] = [
        Self::Name,
        Self::Time,
        Self::Unit,
        Self::Predecessors,
        Self::Successors,
        Self::Machines,
        Self::Setup,
        Self::Description,
        Self::Lag,
        Self::Level,
        Self::Buffer,
        Self::Stock,
        Self::Sd,
        Self::Optimistic,
        Self::Likely,
        Self::Pessimistic,
        Self::Reading,
        Self::Mtbf,
        Self::Mttr,
        Self::Ignore,
    ];

    /// Whether a task can have its time from such a column.
    pub(super) fn gives_time(self) -> bool {
        matches!(
            self,
            Self::Time | Self::Optimistic | Self::Likely | Self::Pessimistic | Self::Reading
        )
    }

    pub fn name(self) -> &'static str {
        const NAMES: &str = "name time unit predecessors successors machines setup description lag level \
            buffer stock sd optimistic likely pessimistic reading mtbf mttr ignore";
        NAMES.split(' ').nth(self as usize).unwrap_or_default()
    }
}

/// The user's word that a column has a role.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnChoice {
    pub role: Role,
    /// Its header, or its number from 1.
    pub header: String,
}

impl ColumnChoice {
    /// Reads `ROLE=HEADER`.
    pub fn parse(text: &str) -> Result<Self> {
        let names = Role::ALL.map(Role::name);
        let remedy = format!(
            "write ROLE=HEADER, where ROLE is one of {}",
            names.join(", ")
        );
        let (role, header) = text
            .split_once('=')
            .ok_or_else(|| Error::new(format!("{} has no `=`", quoted(text)), &remedy))?;
        let named = Role::ALL
            .into_iter()
            .find(|it| it.name().eq_ignore_ascii_case(role.trim()));
        let found = named.or_else(|| super::vocabulary::Title::of(role).role());
        let unknown = || {
            Error::new(
                format!("unknown role {}", quoted(role)),
                suggestion(role, names, &remedy),
            )
        };
        Ok(Self {
            role: found.ok_or_else(unknown)?,
            header: header.trim().to_owned(),
        })
    }

    pub(super) fn names(&self, title: &str) -> bool {
        let wanted = self.header.to_lowercase();
        title.to_lowercase() == wanted
            || super::vocabulary::split_unit(title).0.trim().to_lowercase() == wanted
    }

    /// The column that it gives by number, as in `3` or `#3`.
    pub(super) fn position(&self) -> Option<usize> {
        self.header
            .trim_start_matches('#')
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
    }
}
