//! Gives each link and slot its rows, one column at a time from the left.
//!
//! Nothing ever moves up: a link runs level or turns down, and a slot stands on its first link or below it. So the
//! top row holds the longest way, and lines seldom cross.

use super::graph::Graph;
use super::{Column, Link, Slot};

/// A taller plan would need too much scrolling.
const MOST_ROWS: u16 = 36;

/// What fills a slot: a vertex, or the wire that carries its items further.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Occupant {
    vertex: usize,
    is_wire: bool,
}

impl Occupant {
    /// The rows that it needs above its middle, and as many below.
    fn margin(self) -> u16 {
        if self.is_wire { 0 } else { 1 }
    }
}

struct Placed {
    occupant: Occupant,
    row: u16,
}

/// A link, and what it leads to.
struct Track {
    link: Link,
    end: Occupant,
}

/// `None` if a column would be too tall.
pub fn columns(graph: &Graph) -> Option<Vec<Column>> {
    let count = graph.vertices.iter().map(|vertex| vertex.column).max()? + 1;
    let mut sources = vec![Vec::new(); count];
    for (index, vertex) in graph.vertices.iter().enumerate() {
        if vertex.inputs.is_empty() {
            sources[vertex.column].push(index);
        }
    }

    let mut columns = Vec::new();
    let mut previous = Vec::new();
    for (column, sources) in sources.into_iter().enumerate() {
        let mut tracks = lay_tracks(graph, &previous, column)?;
        number_forks(&mut tracks);
        let occupants = from_the_top(graph, &tracks, sources);
        let placed = stack(&occupants, &mut tracks);

        let slot_rows = placed.iter().map(|it| it.row);
        let track_rows = tracks.iter().map(|track| track.link.track_row);
        let height = slot_rows.chain(track_rows).max()? + 2;
        if height > MOST_ROWS {
            return None;
        }
        columns.push(Column {
            links: tracks.iter().map(|track| track.link).collect(),
            slots: placed.iter().map(|it| slot(graph, it)).collect(),
            height,
        });
        previous = placed;
    }
    Some(columns)
}

fn slot(graph: &Graph, placed: &Placed) -> Slot {
    let vertex = &graph.vertices[placed.occupant.vertex];
    Slot {
        node: vertex.node,
        is_wire: placed.occupant.is_wire,
        row: placed.row,
        has_hidden_inputs: vertex.has_hidden_inputs,
        has_hidden_consumers: vertex.has_hidden_consumers,
    }
}

/// The tracks into a column from the slots of the one before, from the top down.
fn lay_tracks(graph: &Graph, previous: &[Placed], column: usize) -> Option<Vec<Track>> {
    let mut tracks = Vec::new();
    let mut first_free_row = 0;
    for start in previous {
        for mut track in tracks_from(graph, start, column) {
            let row = start.row.max(first_free_row + track.end.margin());
            if row > MOST_ROWS {
                return None;
            }
            track.link.track_row = row;
            track.link.end_row = row;
            first_free_row = row + track.end.margin() + 1;
            tracks.push(track);
        }
    }
    Some(tracks)
}

/// A level track to each consumer in this column, and then one wire for all consumers further right.
fn tracks_from(graph: &Graph, start: &Placed, column: usize) -> Vec<Track> {
    let from = start.occupant.vertex;
    let vertex = &graph.vertices[from];
    let level_link = |queue| Link {
        from: vertex.node,
        queue,
        start_row: start.row,
        track_row: start.row,
        end_row: start.row,
        fork: 0,
        join: 0,
    };

    let mut tracks = Vec::new();
    let mut goes_further = false;
    for outlet in &vertex.outlets {
        let its_column = graph.vertices[outlet.to].column;
        goes_further |= its_column > column;
        if its_column == column {
            tracks.push(Track {
                link: level_link(outlet.queue),
                end: Occupant {
                    vertex: outlet.to,
                    is_wire: false,
                },
            });
        }
    }
    tracks.sort_by_key(|track| graph.vertices[track.end.vertex].rank);
    if goes_further {
        tracks.push(Track {
            link: level_link(None),
            end: Occupant {
                vertex: from,
                is_wire: true,
            },
        });
    }
    tracks
}

/// Gives an upright line to each slot whose links turn down. The lowest turns first, so that those above it can
/// follow without crossing it.
fn number_forks(tracks: &mut [Track]) {
    let mut turning_rows: Vec<u16> = tracks
        .iter()
        .rev()
        .filter(|track| track.link.start_row != track.link.track_row)
        .map(|track| track.link.start_row)
        .collect();
    turning_rows.dedup();
    for Track { link, .. } in tracks {
        if let Some(index) = turning_rows.iter().position(|&row| row == link.start_row) {
            link.fork = index as u16 + 1;
        }
    }
}

/// What stands in a column, in the order of the tracks that lead there. Sources have none, and go in by rank.
fn from_the_top(graph: &Graph, tracks: &[Track], mut sources: Vec<usize>) -> Vec<Occupant> {
    let rank = |vertex: usize| graph.vertices[vertex].rank;
    let mut occupants: Vec<Occupant> = Vec::new();
    for track in tracks {
        if !occupants.contains(&track.end) {
            occupants.push(track.end);
        }
    }
    sources.sort_by_key(|&source| rank(source));
    // More than these are too tall anyway.
    sources.truncate(MOST_ROWS.into());
    for source in sources {
        let first_below = occupants
            .iter()
            .position(|other| !other.is_wire && rank(other.vertex) > rank(source));
        let occupant = Occupant {
            vertex: source,
            is_wire: false,
        };
        occupants.insert(first_below.unwrap_or(occupants.len()), occupant);
    }
    occupants
}

/// Puts each occupant on its first track, or as little below it as it can, and ends its links there.
fn stack(occupants: &[Occupant], tracks: &mut [Track]) -> Vec<Placed> {
    let mut placed = Vec::new();
    let mut first_free_row = 0;
    let mut joins = 0;
    for &occupant in occupants {
        let mut row = first_free_row + occupant.margin();
        if let Some(first) = tracks.iter().find(|track| track.end == occupant) {
            row = row.max(first.link.track_row);
            // In the row of another's track, it would seem to be where that track leads.
            while tracks
                .iter()
                .any(|track| track.end != occupant && track.link.track_row == row)
            {
                row += 1;
            }
        }
        first_free_row = row + occupant.margin() + 1;

        let needs_join = tracks
            .iter()
            .any(|track| track.end == occupant && track.link.track_row != row);
        if needs_join {
            joins += 1;
            for track in tracks.iter_mut().filter(|track| track.end == occupant) {
                track.link.end_row = row;
                track.link.join = joins;
            }
        }
        placed.push(Placed { occupant, row });
    }
    placed
}
