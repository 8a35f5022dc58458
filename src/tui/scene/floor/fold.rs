//! Breaks a floor plan into bands that fit the width of its pane, as a text is broken into lines.

use std::ops::Range;

use super::painter::sign_of;
use crate::model::{Model, NodeId};
use crate::text::{clipped, width};
use crate::tui::work::edges::{holds_items, is_operation};
use crate::tui::work::floor_plan::{FloorPlan, Slot};

/// The room for the stub of wire at an end of a band.
const EDGE: i32 = 3;
/// Where the whole plan fits in one band, stations and queues grow by up to this many cells.
const MOST_AIR: i32 = 4;
/// A plan with so many columns never fits in one band.
const TOO_MANY_FOR_ONE_BAND: usize = 20;
/// Bands are made equally long only if there are this many. With more, a short last one does not stand out.
const EVENED_BANDS: Range<usize> = 2..7;
const LEAST_STATION_WIDTH: i32 = 11;
/// The stations of a plant have longer words in their borders, such as "changeover".
const LEAST_STATION_WIDTH_IN_A_PLANT: i32 = 14;
const LEAST_QUEUE_WIDTH: i32 = 4;

/// Where the parts of one column of the plan begin, from left to right.
#[derive(Debug, Clone, Copy)]
pub struct ColumnPlace {
    pub band: usize,
    /// The upright lines by which links reach their tracks.
    pub forks: i32,
    pub queues: i32,
    /// The upright lines by which links reach their slots, and then those of loops that end here.
    pub joins: i32,
    pub slots: i32,
    /// The upright lines of loops that begin here.
    pub departures: i32,
    pub end: i32,
}

impl ColumnPlace {
    /// The middle of its slots.
    pub fn middle(self) -> i32 {
        self.slots.midpoint(self.departures - 1)
    }
}

/// Some columns of the plan, side by side. Its rows count from the top of the pane.
pub struct Band {
    pub columns: Range<usize>,
    pub top: i32,
    /// The indices of the loops that have a row in this band.
    pub loops: Vec<usize>,
    /// The first of those rows.
    pub loops_top: i32,
    pub bottom: i32,
    /// The rows of the plan whose wires go on in the next band.
    pub onward_rows: Vec<u16>,
}

impl Band {
    /// Where a row of the plan lies in the pane.
    pub fn y(&self, row: u16) -> i32 {
        self.top + i32::from(row)
    }

    fn of(plan: &FloorPlan, columns: Range<usize>, top: i32) -> Self {
        let mut onward_rows = Vec::new();
        if let Some(next) = plan.columns.get(columns.end) {
            onward_rows.extend(next.links.iter().map(|link| link.start_row));
            onward_rows.dedup();
        }

        // A loop into the very first column comes up the left edge, and needs no row where it ends.
        let mut loops = Vec::new();
        for (index, it) in plan.loops.iter().enumerate() {
            let ends_here = columns.contains(&it.to.column) && it.to.column > 0;
            if columns.contains(&it.from.column) || ends_here {
                loops.push(index);
            }
        }

        let heights = plan.columns[columns.clone()].iter().map(|it| it.height);
        let entering = plan.columns[columns.start].links.iter();
        let rows = heights.chain(entering.map(|link| link.start_row + 1)).max();
        let loops_top = top + i32::from(rows.unwrap_or(0));
        let rows_to_lead_on = i32::from(!onward_rows.is_empty());
        Self {
            columns,
            top,
            loops_top,
            bottom: loops_top + loops.len() as i32 + rows_to_lead_on,
            loops,
            onward_rows,
        }
    }
}

pub struct Folded<'a> {
    model: &'a Model,
    pub plan: &'a FloorPlan,
    /// For each column of the plan.
    pub places: Vec<ColumnPlace>,
    pub bands: Vec<Band>,
    /// How many cells wider than the least each station and queue is.
    air: i32,
}

impl<'a> Folded<'a> {
    pub fn of(model: &'a Model, plan: &'a FloorPlan, pane_width: u16) -> Self {
        let pane_width = i32::from(pane_width);
        let count = plan.columns.len();
        let mut folded = Self {
            model,
            plan,
            places: Vec::new(),
            bands: Vec::new(),
            air: 0,
        };
        if (1..TOO_MANY_FOR_ONE_BAND).contains(&count) {
            for air in (0..=MOST_AIR).rev() {
                folded.air = air;
                let spare = pane_width - EDGE - folded.column_widths().iter().sum::<i32>();
                if spare >= 0 {
                    folded.add_band(0..count, spare / 2);
                    return folded;
                }
            }
        }

        // Each loop may need an upright line at the left edge, to get from one band to another.
        let left = plan.loops.len() as i32;
        let room = pane_width - left - 2 * EDGE;
        for columns in even_bands(&folded.column_widths(), room) {
            let stub = if columns.start > 0 { EDGE - 1 } else { 0 };
            folded.add_band(columns, left + stub);
        }
        folded
    }

    pub fn top(&self) -> i32 {
        self.bands.first().map_or(0, |band| band.top)
    }

    pub fn bottom(&self) -> i32 {
        self.bands.last().map_or(0, |band| band.bottom)
    }

    pub fn height(&self) -> i32 {
        self.bottom() - self.top()
    }

    /// Moves the bands up, a page at a time, so that a node is within so many rows. If all fit, they are centred.
    pub fn scroll_to(&mut self, node: NodeId, rows: i32) {
        let place = self.plan.place_of(node).unwrap_or_default();
        let Some(column) = self.places.get(place.column) else {
            return;
        };
        let mut page_top = 0;
        for band in &self.bands[..=column.band] {
            if band.bottom - 1 - page_top > rows {
                page_top = band.top;
            }
        }
        let hidden_rows = self.height() - rows;
        let offset = if hidden_rows <= 0 {
            hidden_rows / 2
        } else {
            let below_node = self.bands[column.band].y(place.row) + 2;
            page_top.max(below_node - rows).min(hidden_rows)
        };
        for band in &mut self.bands {
            band.top -= offset;
            band.loops_top -= offset;
            band.bottom -= offset;
        }
    }

    pub fn slot_width(&self, slot: &Slot) -> i32 {
        if slot.is_wire {
            return 1;
        }
        let name = self.model.name(slot.node);
        let name_width = |most: i32| width(&clipped(name, most as usize)) as i32;
        if is_operation(self.model, slot.node) {
            let least = if self.model.is_plant() {
                LEAST_STATION_WIDTH_IN_A_PLANT
            } else {
                LEAST_STATION_WIDTH
            };
            // The border also holds two corners, a space on each side of the name, and the bottleneck's mark.
            (name_width(10 + 2 * self.air) + 6).max(least + self.air)
        } else if holds_items(self.model, slot.node) {
            name_width(10 + 2 * self.air).max(LEAST_STATION_WIDTH + self.air)
        } else {
            let sign = sign_of(self.model, slot.node);
            name_width(8 + self.air).max(width(&sign) as i32)
        }
    }

    fn add_band(&mut self, columns: Range<usize>, left: i32) {
        let mut x = left;
        for index in columns.clone() {
            let place = self.place_column(index, x);
            self.places.push(place);
            x = place.end;
        }
        let band = Band::of(self.plan, columns, self.bottom());
        self.bands.push(band);
    }

    fn column_widths(&self) -> Vec<i32> {
        (0..self.plan.columns.len())
            .map(|index| self.place_column(index, 0).end)
            .collect()
    }

    /// The place of a column if it began at `x` in the next band to be added.
    fn place_column(&self, index: usize, x: i32) -> ColumnPlace {
        let column = &self.plan.columns[index];
        let links = &column.links;
        let fork_count = links.iter().map(|link| link.fork).max().unwrap_or(0);
        let join_count = links.iter().map(|link| link.join).max().unwrap_or(0);
        let loops = &self.plan.loops;
        let loops_in = loops.iter().filter(|it| it.to.column == index).count() as i32;
        let loops_out = loops.iter().filter(|it| it.from.column == index).count() as i32;

        let mut queues = x;
        if !links.is_empty() {
            queues += 1 + i32::from(fork_count);
        }
        let mut joins = queues;
        if links.iter().any(|link| link.queue.is_some()) {
            joins += LEAST_QUEUE_WIDTH + self.air;
        }
        let runs_straight_in = !links.is_empty() && join_count == 0;
        let arrow_width = if runs_straight_in { 1 } else { 2 };
        let slots = joins + i32::from(join_count) + loops_in + arrow_width;
        let widest_slot = column.slots.iter().map(|it| self.slot_width(it)).max();
        let departures = slots + widest_slot.unwrap_or(1);
        let mut end = departures;
        if loops_out > 0 {
            end += 1 + loops_out;
        }
        ColumnPlace {
            band: self.bands.len(),
            forks: x,
            queues,
            joins,
            slots,
            departures,
            end,
        }
    }
}

/// As few bands as the room allows, and then as even in length as can be.
fn even_bands(widths: &[i32], mut room: i32) -> Vec<Range<usize>> {
    let fewest = full_bands(widths, room).len();
    if EVENED_BANDS.contains(&fewest) {
        while room > 0 && full_bands(widths, room - 1).len() == fewest {
            room -= 1;
        }
    }
    full_bands(widths, room)
}

/// Fills each band with as many columns as fit, and at least one.
fn full_bands(widths: &[i32], room: i32) -> Vec<Range<usize>> {
    let mut bands: Vec<Range<usize>> = Vec::new();
    let mut used = 0;
    for (index, &width) in widths.iter().enumerate() {
        match bands.last_mut() {
            Some(band) if used + width <= room => {
                band.end += 1;
                used += width;
            }
            _ => {
                bands.push(index..index + 1);
                used = width;
            }
        }
    }
    bands
}
