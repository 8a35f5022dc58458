//! The visible bands of the floor, with their wires.

use ratatui::layout::Rect;

use super::fold::{Band, Folded, slot_width};
use super::items::Items;
use crate::model::{Inlet, NodeId};
use crate::time::Time;
use crate::tui::look::{FAINT, PLAIN};
use crate::tui::scene::parts::{Floor, Point, Wire};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::floor_plan::Loop;

struct Wiring<'a> {
    folded: &'a Folded<'a>,
    items: Items<'a>,
}

/// `nodes` gets the places of the nodes on the screen.
pub fn floor(
    view: Viewpoint,
    now: Time,
    folded: &Folded,
    area: Rect,
    nodes: &mut Vec<(Rect, NodeId)>,
) -> Floor {
    let mut wiring = Wiring {
        folded,
        items: Items::new(view, now, area),
    };
    for band in folded
        .bands
        .iter()
        .filter(|band| band.bottom >= 0 && band.top < area.height.into())
    {
        band.columns
            .clone()
            .for_each(|column| wiring.column(band, column, nodes));
        wiring.lead_on(band);
    }
    folded
        .plan
        .loops
        .iter()
        .enumerate()
        .for_each(|(at, way_back)| wiring.way_back(at, way_back));
    wiring.items.floor
}

impl Wiring<'_> {
    fn wire(&mut self, corners: Vec<Point>, ends: (NodeId, Option<Inlet>)) {
        let is_limiting = self.items.is_on_ring(ends.0)
            && ends.1.is_none_or(|inlet| self.items.is_on_ring(inlet.node));
        self.items.floor.wires.push(Wire {
            corners,
            is_limiting,
        });
    }

    fn column(&mut self, band: &Band, index: usize, nodes: &mut Vec<(Rect, NodeId)>) {
        let (folded, model) = (self.folded, self.items.view.model());
        let (across, column) = (folded.across[index], &folded.plan.columns[index]);
        let start = if index == band.columns.start {
            across.forks - 1
        } else {
            folded.across[index - 1].middle()
        };
        for link in &column.links {
            let [from, track, to] = link.rows.map(|row| band.top + i32::from(row));
            let (fork, join) = (
                across.forks + i32::from(link.fork),
                across.joins + i32::from(link.join),
            );
            self.wire(
                vec![
                    (start, from),
                    (fork, from),
                    (fork, track),
                    (join, track),
                    (join, to),
                    (across.middle(), to),
                ],
                (link.from, link.inlet),
            );
            link.inlet.into_iter().for_each(|inlet| {
                self.items
                    .queue(inlet, (across.queues, track), across.joins - across.queues)
            });
        }
        for slot in column.slots.iter().filter(|slot| !slot.is_wire) {
            let (width, y) = (
                slot_width(model, slot, folded.air),
                band.top + i32::from(slot.row),
            );
            let x = across.middle() - (width - 1) / 2;
            let taken = self.items.node(slot.node, (x, y), width);
            let is_fed = column.links.iter().any(|link| link.rows[2] == slot.row)
                || folded
                    .plan
                    .loops
                    .iter()
                    .any(|it| it.to == (index, slot.row));
            let texts = &mut self.items.floor.texts;
            texts.extend(is_fed.then(|| ((taken.start - 1, y), "▸".to_owned(), PLAIN)));
            texts.extend(slot.has_more[0].then(|| ((x - 1, y + 1), "…".to_owned(), FAINT)));
            texts.extend(slot.has_more[1].then(|| ((x + width, y + 1), "…".to_owned(), FAINT)));
            texts.extend(
                model
                    .consumers(slot.node)
                    .is_empty()
                    .then(|| ((taken.end, y), "─▸".to_owned(), PLAIN)),
            );
            let area = self.items.floor.area;
            let place = u16::try_from(x).ok().zip(
                u16::try_from((y - 1).max(0))
                    .ok()
                    .filter(|&y| y < area.height),
            );
            nodes.extend(place.map(|(x, y)| {
                (
                    Rect::new(area.x + x, area.y + y, width as u16, 3).intersection(area),
                    slot.node,
                )
            }));
        }
    }

    /// One wire is led round to the next band. Several are broken off, and numbered at both ends.
    fn lead_on(&mut self, band: &Band) {
        let last = self.folded.across[band.columns.end - 1];
        let Some((next, links)) = self
            .folded
            .bands
            .get(last.band + 1)
            .map(|next| (next, &self.folded.plan.columns[next.columns.start].links))
        else {
            return;
        };
        let (right, left) = (
            last.end + 1,
            self.folded.across[next.columns.start].forks - 1,
        );
        for (number, &row) in (1..).zip(&band.onward) {
            let (from, to) = (band.top + i32::from(row), next.top + i32::from(row));
            let Some(link) = links.iter().find(|link| link.rows[0] == row) else {
                continue;
            };
            let mut corners = vec![(last.middle(), from), (right, from)];
            if band.onward.len() == 1 {
                corners.extend([
                    (right, band.bottom - 1),
                    (left, band.bottom - 1),
                    (left, to),
                ]);
            } else {
                self.items.floor.texts.extend([
                    ((right, from), format!("▸{number}"), FAINT),
                    ((left - 1, to), format!("{number}▸"), FAINT),
                ]);
            }
            self.wire(corners, (link.from, link.inlet));
        }
    }

    fn way_back(
        &mut self,
        at: usize,
        &Loop {
            inlet,
            belt,
            from,
            to,
        }: &Loop,
    ) {
        let (folded, model) = (self.folded, self.items.view.model());
        let earlier = |is_same: &dyn Fn(&Loop) -> bool| {
            folded.plan.loops[..at]
                .iter()
                .filter(|it| is_same(it))
                .count() as i32
        };
        let (source, target) = (folded.across[from.0], folded.across[to.0]);
        let (out, back) = (
            source.departures + 1 + earlier(&|it| it.from.0 == from.0),
            target.slots - 3 - earlier(&|it| it.to.0 == to.0),
        );
        let [(start, first_row), (end, last_row)] =
            [(source, from.1), (target, to.1)].map(|(across, row)| {
                let band = &folded.bands[across.band];
                (
                    band.top + i32::from(row),
                    band.loops
                        .iter()
                        .position(|&it| it == at)
                        .map_or(band.top + i32::from(row), |own| band.returns + own as i32),
                )
            });
        let turn = if source.band == target.band {
            back
        } else {
            at as i32
        };
        let corners = vec![
            (source.middle(), start),
            (out, start),
            (out, first_row),
            (turn, first_row),
            (turn, last_row),
            (back, last_row),
            (back, end),
            (target.middle(), end),
        ];
        self.wire(corners, (model.producer(inlet), Some(inlet)));
        self.items
            .way_back(inlet, belt, first_row, turn + 2..out - 1);
    }
}
