//! Draws the stations, belts, trigger functions and queues of the floor, with what they hold at one moment.

use std::collections::HashSet;
use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::gauge::Gauge;
use super::machines;
use crate::model::{Kind, Model, NodeId};
use crate::text::{clipped, width};
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ALERT, FAINT, PLAIN, SELECTED_ACCENT, WAITING, WORKING};
use crate::tui::scene::parts::{Floor, Point, Station};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::edges::{Queue, holds_items, is_arrivals, is_operation};

/// The cells that a way back keeps for its queue, and the least that a belt needs beside that.
const RETURN_QUEUE_WIDTH: usize = 12;
const SHORTEST_RETURN_BELT: usize = 9;

/// The mark that stands for arrivals or a trigger function.
pub fn sign_of(model: &Model, node: NodeId) -> String {
    let (cycles, items) = model.factors(node).turn();
    let mean_factor = Exact::fraction(items, cycles).within(5);
    match model.rule(node).kind {
        Kind::Mul { .. } => format!("(×{mean_factor})"),
        Kind::Div { .. } => format!("(÷{mean_factor})"),
        Kind::Get { of, .. } => format!("(1:{})", Exact::from(of).within(5)),
        _ => format!("({})", model.behaviour(node).node_type().name()),
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Rightward,
    Leftward,
}

pub struct Painter<'a> {
    pub view: Viewpoint<'a>,
    pub floor: Floor,
    now: Time,
    limiting_ring: HashSet<NodeId>,
}

impl<'a> Painter<'a> {
    pub fn new(view: Viewpoint<'a>, now: Time, area: Rect) -> Self {
        Self {
            view,
            floor: Floor {
                area,
                ..Floor::default()
            },
            now,
            limiting_ring: view.limiting_ring().iter().copied().collect(),
        }
    }

    pub fn is_on_ring(&self, node: NodeId) -> bool {
        self.limiting_ring.contains(&node)
    }

    /// Draws a node in three rows, of which `at` begins the middle one. Returns the cells that it takes of that row.
    pub fn node(&mut self, node: NodeId, at: Point, room: i32) -> Range<i32> {
        let model = self.view.model();
        if is_operation(model, node) {
            self.station(node, at, room);
            return at.x..at.x + room;
        }
        let name_style = self.name_style(node);
        self.centred(at.moved(0, -1), room, model.name(node), name_style);
        if is_arrivals(model, node)
            && let Some(lost @ 1..) = self.view.trace.lost(node, self.now)
        {
            let text = format!("{} lost", Exact::whole(lost).within(5));
            self.centred(at.moved(0, 1), room, &text, WAITING);
        }
        if !holds_items(model, node) {
            let style = self.body_style(node);
            return self.centred(at, room, &sign_of(model, node), style);
        }
        if let Some(count) = self.belt(node, at, room, Direction::Rightward) {
            let text = format!("{} on it", Exact::whole(count).within(5));
            self.centred(at.moved(0, 1), room, &text, FAINT);
        }
        at.x..at.x + room
    }

    /// Draws a queue on its track, with its figures above it. Its items stand at the right, next to their consumer.
    pub fn queue(&mut self, queue: Queue, at: Point, room: i32) {
        let gauge = self.gauge(queue, room);
        let label_room = room + 2;
        let label = if width(&gauge.label) as i32 <= label_room {
            &gauge.label
        } else {
            &gauge.count
        };
        self.centred(at.moved(-1, -1), label_room, label, gauge.style);

        let places = (gauge.free + gauge.filled) as i32;
        let free = at.moved((room + 1 - places) / 2, 0);
        let filled = free.moved(gauge.free as i32, 0);
        self.floor.write(free, "□".repeat(gauge.free), PLAIN);
        self.floor
            .write(filled, "■".repeat(gauge.filled), gauge.style);
    }

    /// Draws on the level stretch of a loop, from the left: an arrow, the queue, and any belt with its name.
    pub fn way_back(&mut self, queue: Option<Queue>, belt: Option<NodeId>, at: Point, room: i32) {
        let room = room.max(0) as usize;
        self.floor.write(at, "◂", PLAIN);
        if let Some(queue) = queue {
            let gauge = self.gauge(queue, 4);
            let places = "■".repeat(gauge.filled) + &"□".repeat(gauge.free);
            let text = if places.is_empty() {
                format!(" {} ", gauge.label)
            } else {
                format!(" {places} {} ", gauge.label)
            };
            let text = clipped(&text, room.saturating_sub(2));
            self.floor.write(at.moved(2, 0), text, gauge.style);
        }

        let belt_room = room.saturating_sub(RETURN_QUEUE_WIDTH);
        if let Some(belt) = belt
            && belt_room >= SHORTEST_RETURN_BELT
        {
            let name = clipped(self.view.model().name(belt), belt_room / 3);
            let name = format!(" {name} ");
            let name_at = at.moved((room - width(&name)) as i32, 0);
            self.floor.write(name_at, name, self.name_style(belt));
            let start = at.moved(RETURN_QUEUE_WIDTH as i32 + 1, 0);
            self.belt(belt, start, name_at.x - start.x, Direction::Leftward);
        }
    }

    fn station(&mut self, node: NodeId, at: Point, width: i32) {
        self.floor.stations.push(Station {
            at,
            width,
            name: self.view.model().name(node).to_owned(),
            is_selected: node == self.view.selected,
            is_limiting: self.is_limiting(node),
        });
        let Some(occupancy) = self.view.trace.occupancy(node, self.now) else {
            return;
        };
        let word = machines::word(&occupancy, self.view.results.is_at_cap(node, self.now));
        let in_border = format!(" {} ", word.text);
        self.centred(at.moved(1, 1), width - 2, &in_border, word.style);

        let machines = self.view.results.shown.machines(node);
        let inside = at.moved(2, 0);
        let room = width - 4;
        let Some(cells) = machines::cells_for_each(machines, room) else {
            let working = Exact::whole(occupancy.working).within(4);
            let all = Exact::from(machines).within(4);
            self.centred(inside, room, &format!("{working}/{all}"), word.style);
            return;
        };
        let pitch = cells as i32 + 1;
        let margin = (room + 1 - pitch * machines as i32) / 2;
        for machine in 0..machines {
            let at = inside.moved(margin + pitch * machine as i32, 0);
            machines::draw(&mut self.floor, at, cells, &occupancy, machine);
        }
    }

    /// Returns how many items are on the belt.
    fn belt(
        &mut self,
        node: NodeId,
        at: Point,
        length: i32,
        direction: Direction,
    ) -> Option<Cycle> {
        if length <= 0 {
            return None;
        }
        let style = self.body_style(node);
        self.floor.write(at, "·".repeat(length as usize), style);
        let occupancy = self.view.trace.occupancy(node, self.now)?;
        for job in &occupancy.jobs {
            let travelled = ((job.progress * f64::from(length)) as i32).clamp(0, length - 1);
            let offset = match direction {
                Direction::Rightward => travelled,
                Direction::Leftward => length - 1 - travelled,
            };
            self.floor.write(at.moved(offset, 0), "●", WORKING);
        }
        Some(occupancy.working + occupancy.blocked)
    }

    fn gauge(&self, queue: Queue, cells: i32) -> Gauge {
        let length = self.view.trace.queue_length(queue, self.now);
        Gauge::new(length, self.view.results.shown.buffer(queue), cells)
    }

    /// Writes a text in the middle of so many cells. Returns the cells that it takes.
    fn centred(&mut self, at: Point, room: i32, text: &str, style: Style) -> Range<i32> {
        let text = clipped(text, room.max(0) as usize);
        let length = width(&text) as i32;
        let start = at.moved((room - length) / 2, 0);
        self.floor.write(start, text, style);
        start.x..start.x + length
    }

    fn is_limiting(&self, node: NodeId) -> bool {
        self.is_on_ring(node) || self.view.is_bottleneck(node)
    }

    fn body_style(&self, node: NodeId) -> Style {
        if self.is_limiting(node) { ALERT } else { PLAIN }
    }

    fn name_style(&self, node: NodeId) -> Style {
        if node == self.view.selected {
            SELECTED_ACCENT
        } else {
            PLAIN
        }
    }
}
