//! The checked predecessors of every row.
//!
//! Links help to tell which rows are tasks, so they are read before that is known. A mistake in them
//! is reported only here, where it is certain that the row matters.

use super::Role;
use super::columns::Columns;
use super::links::{Link, LinkType, ListedLinks, Predecessors, positive_lag};
use super::naming::TaskNames;
use super::order::Order;
use super::refusal::Refusal;
use super::rows::Purpose;
use super::table::Table;
use crate::error::{Error, Result};

/// `None` for a serial line.
pub fn of_every_row(table: &Table, names: &TaskNames) -> Result<Option<Predecessors>, Refusal> {
    let (listed, type_column) = match table.order {
        Order::Serial => return Ok(None),
        Order::Separate(links) => return Ok(Some(links.predecessors.clone())),
        Order::Listed { links, type_column } => (links, *type_column),
    };
    let mut predecessors = vec![Vec::new(); table.rows.len()];
    for row in 0..table.rows.len() {
        let links = match table.purpose(row) {
            Purpose::Remark | Purpose::Takt => continue,
            Purpose::Inactive => listed.links_of(row).to_vec(),
            _ => checked_links(listed, type_column, table, row).map_err(|error| {
                refuse_links(listed, table.columns, names.blame(table, row, error))
            })?,
        };
        for link in links {
            if listed.role == Role::Predecessors {
                predecessors[row].push(link);
            } else {
                predecessors[link.row].push(Link { row, ..link });
            }
        }
    }
    Ok(Some(predecessors))
}

/// The links that a row lists, with the type and the lags that its other cells give them.
fn checked_links(
    listed: &ListedLinks,
    type_column: Option<usize>,
    table: &Table,
    row: usize,
) -> Result<Vec<Link>> {
    let sought = if listed.role == Role::Predecessors {
        "predecessor"
    } else {
        "successor"
    };
    let mut links = match &listed.by_row[row] {
        Ok(links) => links.clone(),
        Err(unreadable) => return Err(listed.names.explain(unreadable, sought)),
    };
    let cells = table.rows[row];
    if let Some(column) = type_column
        && !links.is_empty()
    {
        LinkType::check_all_in(cells.cell(column))?;
    }
    let lags = table
        .values
        .lags(cells, links.len())
        .map_err(|error| error.about("`lag`"))?;
    if links.is_empty() && lags.iter().any(|lag| !lag.value.is_zero()) {
        return Err(Error::new(
            "it has a lag, but no link",
            format!("give it a {sought}, or remove the lag"),
        ));
    }
    for (link, lag) in links.iter_mut().zip(lags) {
        link.lag = link.lag.or(positive_lag(lag)?);
    }
    Ok(links)
}

/// If we only guessed that the column has links, the mistake may be ours.
fn refuse_links(listed: &ListedLinks, columns: &Columns, error: Error) -> Refusal {
    let column = listed.columns[0];
    let refusal = Refusal::from(error);
    if columns.is_chosen(listed.role) || columns.header.role(column) == Some(listed.role) {
        return refusal;
    }
    let condition = format!("if {} has no links", columns.header.label(column));
    refusal.proposing([columns.propose(Role::Ignore, column, &condition)])
}
