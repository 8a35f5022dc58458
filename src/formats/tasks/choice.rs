//! How a user gives a column its role with `--column`.

use super::Role;
use super::words::{Title, without_unit};
use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};

/// One `--column` flag: the user's word that some columns have a role.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnChoice {
    pub role: Role,
    /// A column's title or its number from 1, a list such as `Manual,Walk` or `3..5`, or `none`.
    /// A title may have a comma in it too, so only the table can tell which of these it is.
    pub header: String,
}

impl ColumnChoice {
    /// The header which says that no column has the role.
    pub(super) const NONE: &str = "none";

    /// Reads `ROLE=HEADER`. Any title that suggests a role, such as `duration`, will do for ROLE.
    pub fn parse(text: &str) -> Result<Self> {
        let role_names = Role::ALL.map(Role::name);
        let remedy = format!(
            "write ROLE=HEADER, where ROLE is one of {}",
            role_names.join(", ")
        );
        let Some((role_name, header)) = text.split_once('=') else {
            return Err(Error::new(format!("{} has no `=`", quoted(text)), remedy));
        };
        let named = Role::ALL
            .into_iter()
            .find(|role| role.name().eq_ignore_ascii_case(role_name.trim()));
        let Some(role) = named.or_else(|| Title::of(role_name).role()) else {
            return Err(Error::new(
                format!("unknown role {}", quoted(role_name)),
                suggestion(role_name, role_names, &remedy),
            ));
        };
        let choice = Self {
            role,
            header: header.trim().to_owned(),
        };
        if choice.items().next().is_none() {
            let cause = format!("{} names no column", quoted(text));
            return Err(Error::new(cause, "give a header, a number or `none`"));
        }
        Ok(choice)
    }

    /// The items of the header, read as a list.
    pub(super) fn items(&self) -> impl Iterator<Item = &str> {
        let items = self.header.split(',').map(str::trim);
        items.filter(|item| !item.is_empty())
    }

    /// Whether it names this title in words. A number or `none` could be any cell of the table.
    pub(super) fn may_name(&self, title: &str) -> bool {
        std::iter::once(self.header.as_str())
            .chain(self.items())
            .filter(|word| word.parse::<usize>().is_err() && *word != Self::NONE)
            .any(|word| names_title(word, title))
    }
}

/// Whether the user's word is this title. Its case and its unit do not matter.
pub(super) fn names_title(word: &str, title: &str) -> bool {
    let word = word.to_lowercase();
    title.to_lowercase() == word || without_unit(title).trim().to_lowercase() == word
}
