//! Goes through the visible bands of the floor, has their nodes and queues drawn, and joins them with wires.
//!
//! A wire runs from the middle of one node to the middle of the next, since the nodes are drawn over it.

use ratatui::layout::Rect;

use super::fold::{Band, Folded};
use super::painter::Painter;
use crate::model::NodeId;
use crate::time::Time;
use crate::tui::look::{FAINT, PLAIN};
use crate::tui::scene::parts::{Panel, Part, Point, Wire};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::edges::Queue;
use crate::tui::work::floor_plan::{Link, Loop, Place, Slot};

pub fn fill(panel: &mut Panel, view: Viewpoint, now: Time, folded: &Folded) {
    let area = panel.inside();
    let mut wiring = Wiring {
        folded,
        painter: Painter::new(view, now, area),
        clickable: &mut panel.nodes,
    };
    for band in &folded.bands {
        if band.bottom >= 0 && band.top < area.height.into() {
            wiring.band(band);
        }
    }
    for (index, way_back) in folded.plan.loops.iter().enumerate() {
        wiring.way_back(index, way_back);
    }
    panel.parts.push(Part::Floor(wiring.painter.floor));
}

struct Wiring<'a> {
    folded: &'a Folded<'a>,
    painter: Painter<'a>,
    /// Where each node stands on the screen.
    clickable: &'a mut Vec<(Rect, NodeId)>,
}

impl Wiring<'_> {
    fn band(&mut self, band: &Band) {
        for index in band.columns.clone() {
            let column = &self.folded.plan.columns[index];
            for link in &column.links {
                self.link(band, index, link);
            }
            for slot in column.slots.iter().filter(|slot| !slot.is_wire) {
                self.node(band, index, slot);
            }
        }
        self.lead_to_next_band(band);
    }

    fn link(&mut self, band: &Band, column: usize, link: &Link) {
        let place = self.folded.places[column];
        let start_x = if column == band.columns.start {
            place.forks - 1
        } else {
            self.folded.places[column - 1].middle()
        };
        let fork_x = place.forks + i32::from(link.fork);
        let join_x = place.joins + i32::from(link.join);
        let start_y = band.y(link.start_row);
        let track_y = band.y(link.track_row);
        let end_y = band.y(link.end_row);
        let corners = vec![
            Point::new(start_x, start_y),
            Point::new(fork_x, start_y),
            Point::new(fork_x, track_y),
            Point::new(join_x, track_y),
            Point::new(join_x, end_y),
            Point::new(place.middle(), end_y),
        ];
        self.wire(corners, link.from, link.queue);
        if let Some(queue) = link.queue {
            let at = Point::new(place.queues, track_y);
            self.painter.queue(queue, at, place.joins - place.queues);
        }
    }

    /// Draws a node with the arrows at its sides.
    fn node(&mut self, band: &Band, column: usize, slot: &Slot) {
        let width = self.folded.slot_width(slot);
        let x = self.folded.places[column].middle() - (width - 1) / 2;
        let at = Point::new(x, band.y(slot.row));
        let taken = self.painter.node(slot.node, at, width);

        let row = slot.row;
        let is_fed = self.is_fed(Place { column, row });
        let is_last = self.painter.view.model().successors(slot.node).is_empty();
        let floor = &mut self.painter.floor;
        if is_fed {
            floor.write(Point::new(taken.start - 1, at.y), "▸", PLAIN);
        }
        if slot.has_hidden_inputs {
            floor.write(at.moved(-1, 1), "…", FAINT);
        }
        if slot.has_hidden_consumers {
            floor.write(at.moved(width, 1), "…", FAINT);
        }
        if is_last {
            floor.write(Point::new(taken.end, at.y), "─▸", PLAIN);
        }

        let pane = floor.area;
        if let Ok(x) = u16::try_from(at.x)
            && let Ok(y) = u16::try_from((at.y - 1).max(0))
            && y < pane.height
        {
            let area = Rect::new(pane.x + x, pane.y + y, width as u16, 3);
            self.clickable.push((area.intersection(pane), slot.node));
        }
    }

    fn is_fed(&self, place: Place) -> bool {
        let plan = self.folded.plan;
        let mut links = plan.columns[place.column].links.iter();
        links.any(|link| link.end_row == place.row) || plan.loops.iter().any(|it| it.to == place)
    }

    /// One wire is led round to the next band. Several would tangle, so they are broken off and numbered.
    fn lead_to_next_band(&mut self, band: &Band) {
        let folded = self.folded;
        let last = folded.places[band.columns.end - 1];
        let Some(next_band) = folded.bands.get(last.band + 1) else {
            return;
        };
        let links = &folded.plan.columns[next_band.columns.start].links;
        let right = last.end + 1;
        let left = folded.places[next_band.columns.start].forks - 1;
        for (number, &row) in (1..).zip(&band.onward_rows) {
            let Some(link) = links.iter().find(|link| link.start_row == row) else {
                continue;
            };
            let exit = Point::new(right, band.y(row));
            let entry = Point::new(left, next_band.y(row));
            let mut corners = vec![Point::new(last.middle(), exit.y), exit];
            if band.onward_rows.len() == 1 {
                let y = band.bottom - 1;
                corners.extend([Point::new(right, y), Point::new(left, y), entry]);
            } else {
                let floor = &mut self.painter.floor;
                floor.write(exit, format!("▸{number}"), FAINT);
                floor.write(entry.moved(-1, 0), format!("{number}▸"), FAINT);
            }
            self.wire(corners, link.from, link.queue);
        }
    }

    /// A loop goes down to a row of its own, back to the left, and up to its end. If that lies in another band, it
    /// gets there along the left edge of the pane.
    fn way_back(&mut self, index: usize, way_back: &Loop) {
        let folded = self.folded;
        let Loop { from, to, .. } = *way_back;
        let source = folded.places[from.column];
        let target = folded.places[to.column];

        // Loops that share a column have their upright lines side by side.
        let earlier = &folded.plan.loops[..index];
        let from_here = earlier.iter().filter(|it| it.from.column == from.column);
        let to_there = earlier.iter().filter(|it| it.to.column == to.column);
        let down_x = source.departures + 1 + from_here.count() as i32;
        let up_x = target.slots - 3 - to_there.count() as i32;
        let turn_x = if source.band == target.band {
            up_x
        } else {
            index as i32
        };

        let source_band = &folded.bands[source.band];
        let target_band = &folded.bands[target.band];
        let start_y = source_band.y(from.row);
        let end_y = target_band.y(to.row);
        let first_y = row_of_loop(source_band, index).unwrap_or(start_y);
        let last_y = row_of_loop(target_band, index).unwrap_or(end_y);
        let corners = vec![
            Point::new(source.middle(), start_y),
            Point::new(down_x, start_y),
            Point::new(down_x, first_y),
            Point::new(turn_x, first_y),
            Point::new(turn_x, last_y),
            Point::new(up_x, last_y),
            Point::new(up_x, end_y),
            Point::new(target.middle(), end_y),
        ];
        self.wire(corners, way_back.producer, way_back.queue);

        let at = Point::new(turn_x + 2, first_y);
        let room = down_x - 1 - at.x;
        self.painter
            .way_back(way_back.queue, way_back.belt, at, room);
    }

    fn wire(&mut self, corners: Vec<Point>, from: NodeId, to: Option<Queue>) {
        let painter = &mut self.painter;
        let is_limiting =
            painter.is_on_ring(from) && to.is_none_or(|queue| painter.is_on_ring(queue.consumer()));
        painter.floor.wires.push(Wire {
            corners,
            is_limiting,
        });
    }
}

fn row_of_loop(band: &Band, index: usize) -> Option<i32> {
    let position = band.loops.iter().position(|&it| it == index)?;
    Some(band.loops_top + position as i32)
}
