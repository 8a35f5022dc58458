//! The graph's structure as lanes beside the list, the way a commit graph is drawn.

use crate::model::{Model, NodeId};

/// A wider drawing is harder to read than the names of the inputs.
const MOST_LANES: usize = 5;

/// One row of the drawing for each node; `None` where it would be too wide.
pub fn rows(model: &Model) -> Option<Vec<String>> {
    // A lane carries a node down to its last consumer.
    let mut lanes = [None::<NodeId>; MOST_LANES];
    let mut rows = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let is_input =
            lanes.map(|carried| carried.is_some_and(|it| model.inputs(node).contains(&it)));
        let goes_on =
            lanes.map(|carried| carried.is_some_and(|it| model.consumers(it).last() > Some(&node)));
        let free = |lane: &usize| !goes_on[*lane];
        let own = (0..MOST_LANES)
            .filter(free)
            .find(|&lane| is_input[lane])
            .or((0..MOST_LANES).find(free))?;
        let joined = || (0..MOST_LANES).filter(|&lane| is_input[lane] || lane == own);
        let (left, right) = (joined().min()?, joined().max()?);
        let mut row = String::new();
        for lane in 0..MOST_LANES {
            row.push(match (is_input[lane], goes_on[lane]) {
                _ if lane == own && model.rule(node).kind.takes_time() => '●',
                _ if lane == own => '○',
                (true, true) if lane == left => '├',
                (true, true) if lane == right => '┤',
                (true, true) => '┼',
                (true, false) if lane == right => '╯',
                (true, false) => '┴',
                (false, true) => '│',
                (false, false) if (left..right).contains(&lane) => '─',
                (false, false) => ' ',
            });
            row.push(if (left..right).contains(&lane) {
                '─'
            } else {
                ' '
            });
            lanes[lane] = if lane == own {
                Some(node)
            } else {
                lanes[lane].filter(|_| goes_on[lane])
            };
        }
        row.truncate(row.trim_end().len());
        rows.push(row);
    }
    Some(rows)
}
