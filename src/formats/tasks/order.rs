//! The order of the tasks, wherever the table keeps it.

use super::Role;
use super::columns::{Columns, check_no_links_are_missed};
use super::links::{Link, ListedLinks, SeparateLinks, Surroundings, column_of_types};
use super::reading::LinkSource;
use super::refusal::Refusal;
use super::values::Values;
use crate::formats::Findings;
use crate::formats::sheet::Row;

pub enum Order<'a> {
    /// The table has no links, so the tasks follow each other from the top.
    Serial,
    Listed {
        links: Box<ListedLinks<'a>>,
        /// The column that gives the type of each row's links.
        type_column: Option<usize>,
    },
    Separate(SeparateLinks),
}

impl<'a> Order<'a> {
    pub fn find(
        columns: &Columns,
        values: &Values,
        rows: &[&'a Row],
        surroundings: &Surroundings,
        found: &mut Findings,
    ) -> Result<Self, Refusal> {
        if let Some(links) = ListedLinks::read(columns, rows, found)? {
            if let Some(header) = surroundings.list_below.first() {
                found.tell(format!(
                    "left out the list of links from row {} on: the tasks have their own",
                    header.number
                ));
            }
            return Ok(Self::Listed {
                links: Box::new(links),
                type_column: column_of_types(&columns.sample, columns.free().into_iter()),
            });
        }
        // The user has said that no column lists links.
        if columns.are_lists_chosen() && columns.first(Role::From).is_none() {
            return Ok(Self::Serial);
        }
        if let Some(links) = SeparateLinks::find(columns, values, rows, surroundings)? {
            return Ok(Self::Separate(links));
        }
        check_no_links_are_missed(columns)?;
        Ok(Self::Serial)
    }

    pub fn source(&self) -> LinkSource {
        match self {
            Self::Serial => LinkSource::Serial,
            Self::Listed { links, .. } => LinkSource::Listed(links.role),
            Self::Separate(links) => links.source.clone(),
        }
    }

    /// The columns of the task table that the order was read from.
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Serial => Vec::new(),
            Self::Listed { links, type_column } => {
                links.columns.iter().copied().chain(*type_column).collect()
            }
            Self::Separate(links) => links.columns.clone(),
        }
    }

    /// The column of names that the links go by.
    pub fn key_column(&self) -> Option<usize> {
        match self {
            Self::Listed { links, .. } => links.key_column,
            _ => None,
        }
    }

    /// Whether the links go by the positions of the rows, which change when a row is left out.
    pub fn goes_by_position(&self) -> bool {
        matches!(self, Self::Listed { links, .. } if links.goes_by_position)
    }

    /// The other rows that a row is linked to, in whichever direction the table gives them.
    pub fn links_of(&self, row: usize) -> &[Link] {
        match self {
            Self::Serial => &[],
            Self::Listed { links, .. } => links.links_of(row),
            Self::Separate(links) => &links.predecessors[row],
        }
    }

    /// The first row that links know by the same name as this one.
    pub fn first_with_name_of(&self, row: usize) -> usize {
        match self {
            Self::Listed { links, .. } => links.first_with_name_of(row),
            _ => row,
        }
    }
}
