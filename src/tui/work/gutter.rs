//! The structure of the graph, drawn beside the list of nodes the way a commit graph is.
//!
//! ```text
//! ●      cut
//! ├─●    paint
//! ● │    drill
//! ○─╯    join
//! ```
//!
//! Each node stands in a lane, which carries its line down to its last consumer.

use std::ops::RangeInclusive;

use super::edges::predecessors;
use crate::model::{Model, NodeId};

/// A wider drawing is harder to read than the names of the inputs.
const MOST_LANES: usize = 5;

/// What one lane does in one row.
#[derive(Clone, Copy, Default)]
struct Lane {
    /// It carries an input of this row's node.
    is_input: bool,
    /// It carries a node that has a consumer further down.
    continues: bool,
}

/// One row of the drawing for each node. `None` where that would take too many lanes.
pub fn rows(model: &Model) -> Option<Vec<String>> {
    let mut carried = [None::<NodeId>; MOST_LANES];
    let mut rows = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let lanes = carried.map(|carried| match carried {
            Some(carried) => Lane {
                is_input: predecessors(model, node).any(|it| it == carried),
                continues: model.successors(carried).last() > Some(&node),
            },
            None => Lane::default(),
        });
        let own = lane_to_take(&lanes)?;
        let dot = if model.rule(node).kind.takes_time() {
            '●'
        } else {
            '○'
        };
        rows.push(row(&lanes, own, dot));

        for (carried, lane) in carried.iter_mut().zip(lanes) {
            if !lane.continues {
                *carried = None;
            }
        }
        carried[own] = Some(node);
    }
    Some(rows)
}

/// A node stands below an input that ends here if it can, and else in the first free lane.
fn lane_to_take(lanes: &[Lane]) -> Option<usize> {
    let below_input = lanes
        .iter()
        .position(|lane| lane.is_input && !lane.continues);
    below_input.or(lanes.iter().position(|lane| !lane.continues))
}

fn row(lanes: &[Lane], own: usize, dot: char) -> String {
    // A level line joins the node to all of its inputs.
    let first_input = lanes.iter().position(|lane| lane.is_input).unwrap_or(own);
    let last_input = lanes.iter().rposition(|lane| lane.is_input).unwrap_or(own);
    let joined = first_input.min(own)..=last_input.max(own);

    let mut row = String::new();
    for (index, &lane) in lanes.iter().enumerate() {
        row.push(if index == own {
            dot
        } else {
            symbol(lane, index, &joined)
        });
        let joins_next = joined.contains(&index) && joined.contains(&(index + 1));
        row.push(if joins_next { '─' } else { ' ' });
    }
    row.trim_end().to_owned()
}

fn symbol(lane: Lane, index: usize, joined: &RangeInclusive<usize>) -> char {
    let is_first = index == *joined.start();
    let is_last = index == *joined.end();
    if lane.is_input && lane.continues {
        if is_first {
            '├'
        } else if is_last {
            '┤'
        } else {
            '┼'
        }
    } else if lane.is_input {
        if is_last { '╯' } else { '┴' }
    } else if lane.continues {
        '│'
    } else if joined.contains(&index) {
        '─'
    } else {
        ' '
    }
}
