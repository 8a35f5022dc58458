//! The floor at a smaller scale, for a line whose boxes do not all fit. Each node is a chip on one row, in the order
//! of flow, and the rows wrap like text.
//!
//! ```text
//! chips          Unpack ██░  2▸Sort █░░  3▸◆Seal ▒▒▒   ▸Weigh ···
//! overview     Unp█ ▂Sor█◆█Sea▒  Wei·
//! ```

use ratatui::layout::Rect;

use super::gauge::Gauge;
use super::machines;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{ALERT, EIGHTHS, FAINT, PLAIN, SELECTED_ACCENT};
use crate::tui::scene::parts::{Floor, Panel, Part, Point};
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::ENDLESS;
use crate::tui::work::edges::{Queue, holds_items, predecessors};

/// More nodes than this cannot be told apart in an overview, so a part of them is shown as boxes.
const MOST_NODES: usize = 100;
/// From the largest to the smallest.
const SIZES: [Size; 7] = [
    Size::Chip { letters: 20 },
    Size::Chip { letters: 12 },
    Size::Chip { letters: 8 },
    Size::Overview { letters: 8 },
    Size::Overview { letters: 5 },
    Size::Overview { letters: 3 },
    Size::Overview { letters: 2 },
];

/// How a node is shown, and with how many letters of its name at most.
#[derive(Clone, Copy)]
enum Size {
    /// Its queue in figures, an arrow, its name, and the progress of its work.
    Chip { letters: usize },
    /// One cell for its queue, its name, and one cell for its state.
    Overview { letters: usize },
}

impl Size {
    fn letters(self) -> usize {
        match self {
            Self::Chip { letters } | Self::Overview { letters } => letters,
        }
    }

    /// The cells before the name. The last of them holds the bottleneck's mark.
    fn lead(self) -> i32 {
        match self {
            Self::Chip { .. } => 5,
            Self::Overview { .. } => 2,
        }
    }

    /// The cells after the name.
    fn tail(self) -> i32 {
        match self {
            Self::Chip { .. } => 4,
            Self::Overview { .. } => 1,
        }
    }
}

struct Chip {
    node: NodeId,
    name: String,
    at: Point,
    width: i32,
}

pub struct Chips {
    size: Size,
    chips: Vec<Chip>,
}

impl Chips {
    /// The largest chips with which all nodes fit into so many columns and rows, if any do.
    pub fn fitting(view: Viewpoint, columns: u16, rows: u16) -> Option<Self> {
        if view.model().node_count() > MOST_NODES {
            return None;
        }
        let mut layouts = SIZES.into_iter().map(|size| Self::of(view, size, columns));
        layouts.find(|chips| chips.height() <= rows)
    }

    fn of(view: Viewpoint, size: Size, columns: u16) -> Self {
        let model = view.model();
        let mut chips = Vec::new();
        let mut at = Point::new(0, 0);
        for node in model.nodes() {
            let name = shortened(model.name(node), size.letters());
            let width = size.lead() + width(&name) as i32 + size.tail();
            if at.x + width > columns.into() {
                at = Point::new(0, at.y + 1);
            }
            chips.push(Chip {
                node,
                name,
                at,
                width,
            });
            at.x += width;
        }
        Self { size, chips }
    }

    pub fn height(&self) -> u16 {
        self.chips.last().map_or(0, |chip| chip.at.y as u16 + 1)
    }

    pub fn fill(&self, panel: &mut Panel, view: Viewpoint, now: Time) {
        let mut legend = match self.size {
            Size::Chip { .. } => vec!["2▸ queue"],
            Size::Overview { .. } => vec!["▂ queue"],
        };
        if view.model().is_plant() {
            legend.extend(["_ off shift", "○ waiting"]);
        }
        legend.extend(["█ working", "▒ blocked", "· idle", "◆ bottleneck"]);
        panel.set_legend(&legend);

        let area = panel.inside();
        let mut floor = Floor {
            area,
            ..Floor::default()
        };
        for chip in &self.chips {
            self.draw_queue(&mut floor, view, now, chip);
            self.draw_name(&mut floor, view, chip);
            self.draw_state(&mut floor, view, now, chip);
            let x = area.x + chip.at.x as u16;
            let y = area.y + chip.at.y as u16;
            let place = Rect::new(x, y, chip.width as u16, 1);
            panel.nodes.push((place.intersection(area), chip.node));
        }
        panel.parts.push(Part::Floor(floor));
    }

    /// A node with several queues shows its longest.
    fn draw_queue(&self, floor: &mut Floor, view: Viewpoint, now: Time, chip: &Chip) {
        let length_of = |queue| view.trace.queue_length(queue, now);
        let queues = Queue::all_of(view.model(), chip.node);
        let Some(queue) = queues.max_by_key(|&queue| length_of(queue)) else {
            return;
        };
        let length = length_of(queue).unwrap_or(0);
        let size = view.results.shown.buffer(queue);
        let gauge = Gauge::new(Some(length), size, EIGHTHS.len() as i32);
        match self.size {
            Size::Chip { .. } => {
                // An arrow would say that the chip before feeds this one, so it stands only where that is so.
                let mut inputs = predecessors(view.model(), chip.node);
                let follows = inputs.any(|input| input.index() + 1 == chip.node.index());
                floor.write(chip.at.moved(3, 0), if follows { "▸" } else { "┊" }, FAINT);
                if length > 0 {
                    floor.write(chip.at, format!("{:>3}", in_brief(length)), gauge.style);
                }
            }
            Size::Overview { .. } if length > 0 => {
                let bar = EIGHTHS[gauge.filled.clamp(1, EIGHTHS.len() - 1) - 1];
                floor.write(chip.at.moved(1, 0), bar, gauge.style);
            }
            Size::Overview { .. } => {}
        }
    }

    fn draw_name(&self, floor: &mut Floor, view: Viewpoint, chip: &Chip) {
        let at = chip.at.moved(self.size.lead(), 0);
        let is_limiting =
            view.is_bottleneck(chip.node) || view.limiting_ring().contains(&chip.node);
        if is_limiting {
            let mark = match self.size {
                Size::Chip { .. } => at.moved(-1, 0),
                Size::Overview { .. } => chip.at,
            };
            floor.write(mark, "◆", ALERT);
        }
        let style = if chip.node == view.selected {
            SELECTED_ACCENT
        } else if is_limiting {
            ALERT
        } else {
            PLAIN
        };
        floor.write(at, &chip.name, style);
    }

    fn draw_state(&self, floor: &mut Floor, view: Viewpoint, now: Time, chip: &Chip) {
        if !holds_items(view.model(), chip.node) {
            return;
        }
        let cells = match self.size {
            Size::Chip { .. } => 3,
            Size::Overview { .. } => 1,
        };
        if let Some(occupancy) = view.trace.occupancy(chip.node, now) {
            let at = chip.at.moved(chip.width - cells, 0);
            machines::draw_as_one(floor, at, cells as usize, &occupancy);
        }
    }
}

/// A length of queue in up to three characters.
fn in_brief(length: Cycle) -> String {
    match length {
        ENDLESS => "all".to_owned(),
        1000.. => "1k+".to_owned(),
        _ => Exact::whole(length).to_string(),
    }
}

/// The start of a name. A number at its end is kept, since that is what tells "press 11" from "press 12".
fn shortened(name: &str, letters: usize) -> String {
    let name = printable(name);
    if width(&name) <= letters {
        return name.into_owned();
    }
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    let number = &name[stem.len()..];
    let number = &number[number.len().saturating_sub(letters)..];
    let mut short = String::new();
    for character in stem.chars() {
        short.push(character);
        if width(&short) + number.len() > letters {
            short.pop();
            break;
        }
    }
    short.trim_end().to_owned() + number
}
