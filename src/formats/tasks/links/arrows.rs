//! Networks in which each task is an arrow from one numbered event to another.
//!
//! A task follows all the tasks that end at the event where it starts.

use std::collections::{HashMap, HashSet};

use super::{Link, LinkColumns, Predecessors};
use crate::error::Result;
use crate::formats::sheet::Row;
use crate::formats::tasks::columns::Columns;
use crate::formats::tasks::words::Meaning;
use crate::limits;

/// The events at the two ends of a task.
#[derive(Clone, Copy, Default)]
struct Arrow<Event> {
    from: Event,
    to: Event,
}

/// Two neighbouring columns with unknown titles whose numbers join up as events do.
pub fn find_untitled(columns: &Columns) -> Option<LinkColumns> {
    let unknown = columns.free_with(Meaning::Unknown);
    for &[from, to] in unknown.array_windows() {
        if from + 1 == to && are_events(columns, from, to) {
            return Some(LinkColumns::Events { from, to });
        }
    }
    None
}

fn are_events(columns: &Columns, from: usize, to: usize) -> bool {
    let arrow_in = |row: &&Row| {
        Some(Arrow::<u32> {
            from: row.text(from).parse().ok()?,
            to: row.text(to).parse().ok()?,
        })
    };
    let arrows: Option<Vec<_>> = columns.sample.iter().map(arrow_in).collect();
    let Some(arrows) = arrows else {
        return false;
    };
    let Some(time) = columns.main_time() else {
        return false;
    };
    if arrows.len() <= 3 || arrows.iter().any(|arrow| arrow.from >= arrow.to) {
        return false;
    }
    // Only the first event is no arrow's end, and only the last is no arrow's start.
    let starts: HashSet<u32> = arrows.iter().map(|arrow| arrow.from).collect();
    let ends: HashSet<u32> = arrows.iter().map(|arrow| arrow.to).collect();
    let joins_up = starts.symmetric_difference(&ends).count() == 2;

    // Two counters join up as well, and so do the starts and finishes of a schedule.
    let lengths: Vec<u32> = arrows.iter().map(|arrow| arrow.to - arrow.from).collect();
    let are_counters = lengths.iter().all(|&length| length == lengths[0]);
    let is_schedule = columns
        .cells(time)
        .zip(&lengths)
        .all(|(time, &length)| time.roughly() == Some(f64::from(length)));
    joins_up && !are_counters && !is_schedule
}

/// The arrow of a row, from its two columns or from a name such as `1-2`.
fn arrow_of<'a>(columns: &Columns, row: &'a Row) -> Option<Arrow<&'a str>> {
    if let Some(LinkColumns::Events { from, to }) = columns.link_columns {
        return Some(Arrow {
            from: row.text(from),
            to: row.text(to),
        });
    }
    let name = row.text(*columns.names.first()?);
    let (from, to) = name.split_once(['-', '–'])?;
    let arrow = Arrow {
        from: from.trim(),
        to: to.trim(),
    };
    let rises = arrow.from.parse::<u32>().ok()? < arrow.to.parse::<u32>().ok()?;
    if !rises {
        return None;
    }
    Some(arrow)
}

/// A name such as `1-2`, for a task that has events but no name.
pub fn name_of_arrow(columns: &Columns, row: &Row) -> Option<String> {
    arrow_of(columns, row).map(|arrow| format!("{}-{}", arrow.from, arrow.to))
}

/// `None` unless every task is an arrow, and some of them meet.
pub fn read(columns: &Columns, rows: &[&Row]) -> Result<Option<Predecessors>> {
    if !columns
        .sample
        .iter()
        .all(|row| arrow_of(columns, row).is_some())
    {
        return Ok(None);
    }
    let arrows: Vec<Arrow<&str>> = rows
        .iter()
        .map(|row| arrow_of(columns, row).unwrap_or_default())
        .collect();
    let mut ending_at: HashMap<&str, Vec<Link>> = HashMap::new();
    for (row, arrow) in arrows.iter().enumerate() {
        if !arrow.to.is_empty() {
            ending_at.entry(arrow.to).or_default().push(Link::to(row));
        }
    }
    let mut predecessors = Vec::new();
    let mut link_count = 0;
    for arrow in &arrows {
        let links = ending_at.get(arrow.from).cloned().unwrap_or_default();
        link_count += links.len();
        if link_count > limits::EDGES {
            return Err(limits::too_many_edges());
        }
        predecessors.push(links);
    }
    if link_count == 0 {
        return Ok(None);
    }
    Ok(Some(predecessors))
}
