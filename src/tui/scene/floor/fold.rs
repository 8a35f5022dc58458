//! A floor plan, broken into bands that fit a width.

use std::ops::Range;

use crate::model::{Kind, Model, NodeId};
use crate::text::{clipped, width};
use crate::tui::work::floor_plan::{FloorPlan, Layer, Loop, Slot};

/// For the stubs at both ends of a band.
const EDGE: i32 = 3;

/// Where the parts of one column begin, from left to right.
#[derive(Debug, Clone, Copy, Default)]
pub struct Across {
    pub band: usize,
    pub forks: i32,
    pub queues: i32,
    pub joins: i32,
    pub slots: i32,
    /// The uprights of loops that begin here.
    pub departures: i32,
    pub end: i32,
}

impl Across {
    pub fn middle(self) -> i32 {
        self.slots.midpoint(self.departures - 1)
    }
}

pub struct Band {
    pub columns: Range<usize>,
    pub top: i32,
    /// The loops that have a row in it, and where those rows begin.
    pub loops: Vec<usize>,
    pub returns: i32,
    pub bottom: i32,
    /// The rows whose wires go on in the next band. One alone is led there.
    pub onward: Vec<u16>,
}

pub struct Folded<'a> {
    pub plan: &'a FloorPlan,
    pub across: Vec<Across>,
    pub bands: Vec<Band>,
    /// How many columns wider than the least each station is.
    pub air: i32,
}

pub fn slot_width(model: &Model, slot: &Slot, air: i32) -> i32 {
    let name = |most: i32| width(&clipped(model.name(slot.node), most as usize)) as i32;
    match model.rule(slot.node).kind {
        _ if slot.is_wire => 1,
        Kind::Op { .. } => (name(10 + 2 * air) + 6).max(11 + air),
        Kind::Delay { .. } => name(10 + 2 * air).max(11 + air),
        _ => name(8 + air).max(width(&super::items::sign(model, slot.node)) as i32),
    }
}

fn measure(model: &Model, plan: &FloorPlan, index: usize, air: i32, x: i32) -> Across {
    let Layer { links, slots, .. } = &plan.columns[index];
    let most = |part: fn(&crate::tui::work::floor_plan::Link) -> u16| {
        i32::from(links.iter().map(part).max().unwrap_or(0))
    };
    let loops =
        |end: fn(&Loop) -> usize| plan.loops.iter().filter(|it| end(it) == index).count() as i32;
    let queues = x + most(|link| link.fork) + i32::from(!links.is_empty());
    let joins = queues
        + if links.iter().any(|link| link.inlet.is_some()) {
            4 + air
        } else {
            0
        };
    let returns = joins + most(|link| link.join);
    let slots_at = returns
        + loops(|it| it.to.0)
        + if links.is_empty() || returns > joins {
            2
        } else {
            1
        };
    let departures = slots_at
        + slots
            .iter()
            .map(|slot| slot_width(model, slot, air))
            .max()
            .unwrap_or(1);
    let end = departures + loops(|it| it.from.0) + i32::from(loops(|it| it.from.0) > 0);
    Across {
        band: 0,
        forks: x,
        queues,
        joins,
        slots: slots_at,
        departures,
        end,
    }
}

impl<'a> Folded<'a> {
    pub fn of(model: &Model, plan: &'a FloorPlan, width: u16) -> Self {
        let (count, width) = (plan.columns.len(), i32::from(width));
        let total = |air| (0..count).fold(0, |x, index| measure(model, plan, index, air, x).end);
        let air = (0..=4)
            .rev()
            .filter(|_| count < 20)
            .find(|&air| total(air) + EDGE <= width);
        let widths: Vec<i32> = (0..count)
            .map(|index| measure(model, plan, index, air.unwrap_or(0), 0).end)
            .collect();
        // Left of this are the uprights of loops that span bands.
        let left = air.map_or(plan.loops.len() as i32, |air| {
            (width - total(air) - EDGE) / 2
        });
        let breaks = |room: i32| {
            let starts_band = |used: &mut i32, index: usize| {
                let is_new = index == 0 || *used + widths[index] > room;
                *used = widths[index] + if is_new { 0 } else { *used };
                Some(is_new.then_some(index))
            };
            (0..count)
                .scan(0, starts_band)
                .flatten()
                .chain([count])
                .collect::<Vec<_>>()
        };
        // As few bands as can be, and then as even.
        let (mut room, full) = (
            if air.is_some() {
                width
            } else {
                width - left - 2 * EDGE
            },
            breaks(if air.is_some() {
                width
            } else {
                width - left - 2 * EDGE
            })
            .len(),
        );
        while (3..8).contains(&full) && room > 0 && breaks(room - 1).len() == full {
            room -= 1;
        }
        let mut folded = Self {
            plan,
            across: Vec::new(),
            bands: Vec::new(),
            air: air.unwrap_or(0),
        };
        for ends in breaks(room).windows(2) {
            let (columns, mut x) = (
                ends[0]..ends[1],
                left + if ends[0] > 0 { EDGE - 1 } else { 0 },
            );
            for index in columns.clone() {
                folded.across.push(Across {
                    band: folded.bands.len(),
                    ..measure(model, plan, index, folded.air, x)
                });
                x = folded.across[index].end;
            }
            let mut onward: Vec<u16> = plan
                .columns
                .get(columns.end)
                .iter()
                .flat_map(|next| &next.links)
                .map(|link| link.rows[0])
                .collect();
            onward.dedup();
            let loops: Vec<usize> = (0..plan.loops.len())
                .filter(|&at| {
                    columns.contains(&plan.loops[at].from.0)
                        || (columns.contains(&plan.loops[at].to.0) && plan.loops[at].to.0 > 0)
                })
                .collect();
            let top = folded.bands.last().map_or(0, |band| band.bottom);
            let entering = plan.columns[columns.start]
                .links
                .iter()
                .map(|link| link.rows[0] + 1);
            let returns = top
                + i32::from(
                    plan.columns[columns.clone()]
                        .iter()
                        .map(|column| column.height)
                        .chain(entering)
                        .max()
                        .unwrap_or(0),
                );
            folded.bands.push(Band {
                columns,
                top,
                returns,
                bottom: returns + loops.len() as i32 + i32::from(!onward.is_empty()),
                loops,
                onward,
            });
        }
        folded
    }

    pub fn height(&self) -> i32 {
        self.bands.last().map_or(0, |band| band.bottom)
            - self.bands.first().map_or(0, |band| band.top)
    }

    /// Moves the bands, a page at a time, so that a node is within so many rows. Returns whether there is more above and below.
    pub fn scroll_to(&mut self, node: NodeId, rows: i32) -> [bool; 2] {
        let in_column = self
            .plan
            .columns
            .iter()
            .enumerate()
            .find_map(|(index, column)| {
                Some((
                    index,
                    column
                        .slots
                        .iter()
                        .find(|slot| slot.node == node && !slot.is_wire)?
                        .row,
                ))
            });
        let (column, row) = in_column
            .or_else(|| {
                self.plan
                    .loops
                    .iter()
                    .find(|it| it.belt == Some(node))
                    .map(|it| it.from)
            })
            .unwrap_or_default();
        let (Some(across), height) = (self.across.get(column), self.height()) else {
            return [false; 2];
        };
        let own = &self.bands[across.band];
        let page = self.bands[..=across.band].iter().fold(0, |page, band| {
            if band.bottom - 1 - page > rows {
                band.top
            } else {
                page
            }
        });
        let offset = if height <= rows {
            (height - rows) / 2
        } else {
            page.max(own.top + i32::from(row) + 2 - rows)
                .min(height - rows)
        };
        for band in &mut self.bands {
            (band.top, band.returns, band.bottom) = (
                band.top - offset,
                band.returns - offset,
                band.bottom - offset,
            );
        }
        [offset > 0, height - offset > rows]
    }
}
