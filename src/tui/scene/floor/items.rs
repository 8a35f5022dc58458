//! What each station, belt and queue on the floor holds.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::model::{Inlet, Kind, Model, Moment, NodeId};
use crate::text::{clipped, width};
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{self, ACCENT, ALERT, FAINT, PLAIN, SELECTED, WAITING, WORKING};
use crate::tui::scene::parts::{Floor, Point, Station};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::timetable::{Activity, ENDLESS, Occupancy, Task};

pub struct Items<'a> {
    pub view: Viewpoint<'a>,
    now: Time,
    ring: std::collections::HashSet<NodeId>,
    pub floor: Floor,
}

/// The mark of a trigger function.
pub fn sign(model: &Model, node: NodeId) -> String {
    let (cycles, items) = model.factors(node).turn();
    match model.rule(node).kind {
        Kind::Mul { .. } => format!("(×{})", Exact::fraction(items, cycles).within(5)),
        Kind::Div { .. } => format!("(÷{})", Exact::fraction(items, cycles).within(5)),
        Kind::Get { of, .. } => format!("(1:{})", Exact::from(of).within(5)),
        kind => format!("({})", kind.node_type().name()),
    }
}

impl<'a> Items<'a> {
    pub fn new(view: Viewpoint<'a>, now: Time, area: Rect) -> Self {
        let ring = view
            .results
            .shown
            .rates
            .limit
            .ring
            .iter()
            .filter(|_| !view.is_random())
            .flat_map(|ring| &ring.nodes)
            .copied()
            .collect();
        Self {
            view,
            now,
            ring,
            floor: Floor {
                area,
                ..Floor::default()
            },
        }
    }

    pub fn is_on_ring(&self, node: NodeId) -> bool {
        self.ring.contains(&node)
    }

    fn is_limiting(&self, node: NodeId) -> bool {
        self.is_on_ring(node) || self.view.is_bottleneck(node)
    }

    /// Returns the columns that it takes.
    fn centred(&mut self, (x, y): Point, room: i32, text: &str, style: Style) -> Range<i32> {
        let text = clipped(text, room.max(0) as usize);
        let (start, length) = (x + (room - width(&text) as i32) / 2, width(&text) as i32);
        self.floor.texts.push(((start, y), text, style));
        start..start + length
    }

    fn name_style(&self, node: NodeId) -> Style {
        if node == self.view.selected {
            ACCENT.patch(SELECTED)
        } else {
            PLAIN
        }
    }

    /// Returns the columns that it takes of its middle row.
    pub fn node(&mut self, node: NodeId, (x, y): Point, room: i32) -> Range<i32> {
        let (model, held) = (self.view.model(), || {
            self.view.times.occupancy(node, self.now)
        });
        match model.rule(node).kind {
            Kind::Op { machines, .. } => {
                let held = held();
                self.floor.stations.push(Station {
                    at: (x, y),
                    width: room,
                    name: model.name(node).to_owned(),
                    is_selected: node == self.view.selected,
                    is_limiting: self.is_limiting(node),
                });
                held.into_iter()
                    .for_each(|held| self.machines(node, &held, machines, (x + 2, y), room - 4));
            }
            Kind::Delay { .. } => {
                let on_it = self.belt(node, y, x..x + room, false);
                self.centred((x, y - 1), room, model.name(node), self.name_style(node));
                self.centred(
                    (x, y + 1),
                    room,
                    &on_it.map_or(String::new(), |count| {
                        format!("{} on it", Exact::whole(count).within(5))
                    }),
                    FAINT,
                );
            }
            _ => {
                self.centred((x, y - 1), room, model.name(node), self.name_style(node));
                return self.centred(
                    (x, y),
                    room,
                    &sign(model, node),
                    if self.is_limiting(node) { ALERT } else { PLAIN },
                );
            }
        }
        x..x + room
    }

    /// Each machine has a part of the row while they fit. The lower border says it in a word.
    fn machines(
        &mut self,
        node: NodeId,
        held: &Occupancy,
        machines: u32,
        (x, y): Point,
        room: i32,
    ) {
        let has = |activity| held.tasks.iter().any(|task| task.activity == activity);
        let (word, style) = match () {
            _ if has(Activity::Down) => ("down".to_owned(), ALERT),
            _ if held.blocked > 0 => ("blocked".to_owned(), WAITING),
            _ if has(Activity::SettingUp) => ("set-up".to_owned(), PLAIN),
            _ if has(Activity::Paused) => ("paused".to_owned(), PLAIN),
            _ if held.working > 0 => ("working".to_owned(), WORKING),
            _ => (
                self.cap_reached(node).unwrap_or_else(|| "idle".to_owned()),
                FAINT,
            ),
        };
        self.centred((x - 1, y + 1), room + 2, &format!(" {word} "), style);
        let each = (room + 1) / machines as i32 - 1;
        if each < 1 {
            self.centred(
                (x, y),
                room,
                &format!(
                    "{}/{}",
                    Exact::whole(held.working).within(4),
                    Exact::from(machines).within(4)
                ),
                style,
            );
            return;
        }
        let mut places: Vec<Option<&Task>> = vec![None; machines as usize];
        for task in &held.tasks {
            let own = (task.cycle % Cycle::from(machines)) as usize;
            (own..places.len())
                .chain(0..own)
                .find(|&at| places[at].is_none())
                .into_iter()
                .for_each(|at| places[at] = Some(task));
        }
        let (mut blocked, left) = (
            0..held.blocked,
            x + (room + 1 - (each + 1) * machines as i32) / 2,
        );
        for (place, x) in places.into_iter().zip((left..).step_by(each as usize + 1)) {
            let filled = |(symbol, style): (&str, Style)| (symbol.repeat(each as usize), style);
            let (text, style) = match place {
                Some(task) if task.activity == Activity::Down => filled(look::DOWN),
                Some(task) => {
                    self.floor
                        .texts
                        .push(((x, y), "░".repeat(each as usize), FAINT));
                    (
                        progress(task.progress, each),
                        if task.activity == Activity::Working {
                            WORKING
                        } else {
                            PLAIN
                        },
                    )
                }
                None if blocked.next().is_some() => filled(look::BLOCKED),
                None => filled(look::IDLE),
            };
            self.floor.texts.push(((x, y), text, style));
        }
    }

    fn cap_reached(&self, node: NodeId) -> Option<String> {
        let ((until, limit), rates) =
            (self.view.model().cap(node)?, &self.view.results.shown.rates);
        let [started, out] = [(node, Moment::Start), (until, Moment::Finish)]
            .map(|(node, moment)| self.view.times.count(node, moment, self.now));
        let out = Exact::whole(out?)
            .times(rates.demand(node))
            .ok()?
            .over(rates.demand(until))
            .ok()?
            .floor();
        (started? - out >= limit.into()).then(|| "at wip".to_owned())
    }

    /// Returns how many items are on it.
    fn belt(
        &mut self,
        node: NodeId,
        y: i32,
        columns: Range<i32>,
        is_leftward: bool,
    ) -> Option<Cycle> {
        let length = columns.len();
        self.floor.texts.push((
            (columns.start, y),
            "·".repeat(length),
            if self.is_limiting(node) { ALERT } else { PLAIN },
        ));
        let held = self.view.times.occupancy(node, self.now)?;
        for task in held.tasks.iter().filter(|_| length > 0) {
            let along = ((task.progress * length as f64) as i32).clamp(0, length as i32 - 1);
            self.floor.texts.push((
                (
                    if is_leftward {
                        columns.end - 1 - along
                    } else {
                        columns.start + along
                    },
                    y,
                ),
                "●".to_owned(),
                WORKING,
            ));
        }
        Some(held.working + held.blocked)
    }

    /// A queue's level in figures, how many of so many places it fills, and how many of them it has.
    fn gauge(&self, inlet: Inlet, room: i32) -> (String, Style, [usize; 2]) {
        let (level, size, room) = (
            self.view.times.level(inlet, self.now),
            self.view.model().buffer(inlet).map(Cycle::from),
            Cycle::from(room),
        );
        let Some(level) = level else {
            return ("?".to_owned(), FAINT, [0, 0]);
        };
        let count = if level == ENDLESS {
            "all".to_owned()
        } else {
            Exact::whole(level).within(5)
        };
        let (label, filled, places) = match size {
            None => (count, level.min(room), level.min(room)),
            // It looks empty or full only when it is.
            Some(size) if size > room => (
                format!("{count}/{size}"),
                if level == size {
                    room
                } else {
                    (level * (room - 1) + size - 2) / (size - 1)
                },
                room,
            ),
            Some(size) => (format!("{count}/{size}"), level, size),
        };
        (
            label,
            if level == 0 {
                FAINT
            } else if Some(level) == size {
                WAITING
            } else {
                ACCENT
            },
            [filled as usize, places as usize],
        )
    }

    pub fn queue(&mut self, inlet: Inlet, (x, y): Point, room: i32) {
        let (label, style, [filled, places]) = self.gauge(inlet, room);
        let label = if width(&label) as i32 > room + 2 {
            label.split('/').next().unwrap_or_default()
        } else {
            &label
        };
        self.centred((x - 1, y - 1), room + 2, label, style);
        let start = x + (room + 1 - places as i32) / 2;
        self.floor.texts.extend([
            ((start, y), "□".repeat(places - filled), PLAIN),
            (
                (start + (places - filled) as i32, y),
                "■".repeat(filled),
                style,
            ),
        ]);
    }

    /// From the left: the queue, and then the belt with its name.
    pub fn way_back(&mut self, inlet: Inlet, belt: Option<NodeId>, y: i32, columns: Range<i32>) {
        const QUEUE: i32 = 12;
        let (label, style, [filled, places]) = self.gauge(inlet, 4);
        self.floor
            .texts
            .push(((columns.start, y), "◂".to_owned(), PLAIN));
        self.floor.texts.push((
            (columns.start + 2, y),
            clipped(
                &format!(
                    " {}{}{}{label} ",
                    "■".repeat(filled),
                    "□".repeat(places - filled),
                    if places > 0 { " " } else { "" }
                ),
                columns.len().saturating_sub(2),
            ),
            style,
        ));
        let Some(node) = belt.filter(|_| columns.len() as i32 > QUEUE + 8) else {
            return;
        };
        let name = format!(
            " {} ",
            clipped(
                self.view.model().name(node),
                (columns.len() - QUEUE as usize) / 3
            )
        );
        let end = columns.end - width(&name) as i32;
        self.floor
            .texts
            .push(((end, y), name, self.name_style(node)));
        self.belt(node, y, columns.start + QUEUE + 1..end, true);
    }
}

/// A bar to an eighth of a cell. Work that has begun always shows.
fn progress(share: f64, cells: i32) -> String {
    let eighths = ((share * f64::from(8 * cells)) as usize).clamp(1, 8 * cells as usize);
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}
