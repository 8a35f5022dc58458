//! The diagram of a model as SVG.
//!
//! The nodes stand in one column in the order of flow, so the diagram stays narrow enough for a phone or a page however
//! the model branches. An arrow to the next node goes straight down, and any other runs in a lane at the left. People and
//! shared machines stand in a second column at the right.

use std::ops::RangeInclusive;

use super::markup::escaped;
use crate::formats::diagram::{Arrow, Drawing, Outline, Shape, Stroke};
use crate::report::study::diagram::LIMIT_MARK;
use crate::text::{clipped, width};

const MARGIN: usize = 8;
const LINE_HEIGHT: usize = 15;
const CHARACTER_WIDTH: usize = 7;
const LONGEST_LABEL: usize = 32;
/// The room between two shapes of a column, between two lanes, and between the two columns.
const ROW_GAP: usize = 24;
const LANE_GAP: usize = 17;
const COLUMN_GAP: usize = 70;

/// For an HTML page, whose colours it takes.
pub fn inline(drawing: &Drawing) -> String {
    svg(drawing, "")
}

/// As a file of its own, in black on white.
pub fn file(drawing: &Drawing) -> String {
    svg(
        drawing,
        r#" xmlns="http://www.w3.org/2000/svg" color="black" style="background: white""#,
    )
}

fn svg(drawing: &Drawing, attributes: &str) -> String {
    let layout = Layout::of(drawing);
    let width = layout
        .frames
        .iter()
        .map(|frame| frame.right())
        .max()
        .unwrap_or(0)
        + MARGIN;
    let height = layout
        .frames
        .iter()
        .map(|frame| frame.bottom())
        .max()
        .unwrap_or(0)
        + MARGIN;
    let mut svg = format!(
        "<svg{attributes} width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" \
         aria-label=\"The flow\" font-family=\"sans-serif\" font-size=\"12\" fill=\"currentColor\">\n\
         <marker id=\"head\" markerWidth=\"8\" markerHeight=\"8\" refX=\"8\" refY=\"4\" orient=\"auto\">\
         <path d=\"M0 0L8 4L0 8z\"/></marker>\n"
    );
    for (arrow, &lane) in drawing.arrows.iter().zip(&layout.lanes) {
        svg += &arrow_element(arrow, lane, &layout.frames);
    }
    for (shape, &frame) in drawing.shapes.iter().zip(&layout.frames) {
        svg += &shape_element(shape, frame);
    }
    svg + "</svg>\n"
}

#[derive(Clone, Copy)]
struct Frame {
    left: usize,
    top: usize,
    width: usize,
    height: usize,
}

impl Frame {
    fn right(self) -> usize {
        self.left + self.width
    }

    fn bottom(self) -> usize {
        self.top + self.height
    }

    fn middle(self) -> usize {
        self.top + self.height / 2
    }
}

struct Layout {
    /// For each shape.
    frames: Vec<Frame>,
    /// For each arrow that needs a lane, its number, counted from the nodes outwards.
    lanes: Vec<Option<usize>>,
}

impl Layout {
    fn of(drawing: &Drawing) -> Self {
        let lanes = assign_lanes(&drawing.arrows);
        let lane_count = lanes.iter().flatten().max().map_or(0, |last| last + 2);
        let lines = drawing.shapes.iter().flat_map(|shape| &shape.lines);
        let longest_line = lines
            .map(|line| width(&clipped(line, LONGEST_LABEL)))
            .max()
            .unwrap_or(0);
        let width = CHARACTER_WIDTH * longest_line.max(20) + 2 * MARGIN;

        let mut frames: Vec<Frame> = Vec::new();
        let mut next_node_top = MARGIN;
        let mut next_resource_top = MARGIN;
        for (index, shape) in drawing.shapes.iter().enumerate() {
            let height = LINE_HEIGHT * shape.lines.len() + MARGIN;
            let mut frame = Frame {
                left: MARGIN + LANE_GAP * lane_count,
                top: next_node_top,
                width,
                height,
            };
            if matches!(shape.outline, Outline::People | Outline::Machines) {
                // A resource stands beside the first node that it serves, if that place is still free.
                let served = drawing.arrows.iter().filter(|arrow| arrow.from == index);
                let first_served = served
                    .filter_map(|arrow| frames.get(arrow.to))
                    .map(|served| served.top)
                    .min();
                frame.left += width + COLUMN_GAP;
                frame.top = next_resource_top.max(first_served.unwrap_or(0));
                next_resource_top = frame.bottom() + ROW_GAP;
            } else {
                next_node_top = frame.bottom() + ROW_GAP;
            }
            frames.push(frame);
        }
        Self { frames, lanes }
    }
}

/// Gives each arrow that cannot go straight the innermost lane that is free along its way.
fn assign_lanes(arrows: &[Arrow]) -> Vec<Option<usize>> {
    let rows_of = |arrow: &Arrow| arrow.from.min(arrow.to)..=arrow.from.max(arrow.to);
    let mut order: Vec<usize> = (0..arrows.len()).collect();
    order.sort_by_key(|&index| arrows[index].from.abs_diff(arrows[index].to));

    let mut lanes = vec![None; arrows.len()];
    let mut taken: Vec<Vec<RangeInclusive<usize>>> = Vec::new();
    let mut has_straight_arrow = std::collections::HashSet::new();
    for index in order {
        let arrow = &arrows[index];
        let goes_straight = arrow.to == arrow.from + 1
            && matches!(arrow.stroke, Stroke::Flow)
            && has_straight_arrow.insert(arrow.from);
        if goes_straight || matches!(arrow.stroke, Stroke::Service) {
            continue;
        }
        let rows = rows_of(arrow);
        let is_free = |lane: &Vec<RangeInclusive<usize>>| {
            lane.iter()
                .all(|other| other.end() < rows.start() || rows.end() < other.start())
        };
        let lane = taken.iter().position(is_free).unwrap_or(taken.len());
        if lane == taken.len() {
            taken.push(Vec::new());
        }
        taken[lane].push(rows);
        lanes[index] = Some(lane);
    }
    lanes
}

fn arrow_element(arrow: &Arrow, lane: Option<usize>, frames: &[Frame]) -> String {
    let from = frames[arrow.from];
    let to = frames[arrow.to];
    let (path, label_place) = if let Some(lane) = lane {
        // An arrow leaves low on a shape and arrives high, so the two are never mixed up.
        let x = from.left - LANE_GAP * (lane + 1);
        let start = from.bottom() - 7;
        let end = to.top + 7;
        let place = format!(
            "transform=\"translate({} {}) rotate(-90)\" text-anchor=\"middle\"",
            x - 3,
            start.midpoint(end)
        );
        (
            format!("M{} {start}H{x}V{end}H{}", from.left, to.left),
            place,
        )
    } else if !matches!(arrow.stroke, Stroke::Service) {
        let x = from.left + 2 * MARGIN;
        (
            format!("M{x} {}V{}", from.bottom(), to.top),
            format!("x=\"{}\" y=\"{}\"", x + MARGIN, to.top - MARGIN),
        )
    } else if from.left == to.left {
        // One resource repairs another, and they stand in the same column.
        let path = format!(
            "M{} {}h-{LANE_GAP}V{}h{LANE_GAP}",
            from.left,
            from.middle(),
            to.middle()
        );
        (
            path,
            format!(
                "x=\"{}\" y=\"{}\" text-anchor=\"end\"",
                to.left - 3,
                to.bottom() + MARGIN
            ),
        )
    } else {
        let path = format!(
            "M{} {}L{} {}",
            from.left,
            from.middle(),
            to.right(),
            to.middle()
        );
        (
            path,
            format!("x=\"{}\" y=\"{}\"", to.right() + 4, to.middle() + 13),
        )
    };
    let look = match arrow.stroke {
        Stroke::Flow => r#"marker-end="url(#head)""#,
        Stroke::Signal => r#"marker-end="url(#head)" stroke-dasharray="6 3""#,
        Stroke::Service => r#"stroke-dasharray="2 3""#,
    };
    let mut element =
        format!("<path d=\"{path}\" fill=\"none\" stroke=\"currentColor\" {look}/>\n");
    if !arrow.label.is_empty() {
        let label = escaped(&clipped(&arrow.label, 24));
        element += &format!("<text {label_place} font-size=\"11\">{label}</text>\n");
    }
    element
}

fn shape_element(shape: &Shape, frame: Frame) -> String {
    let Frame {
        left,
        top,
        width,
        height,
    } = frame;
    let outline = match shape.outline {
        Outline::Timed | Outline::Machines => r#"rx="2""#,
        Outline::Trigger | Outline::People => r#"rx="16""#,
        Outline::Arrivals => r#"stroke-dasharray="6 3""#,
    };
    let is_limit =
        shape.lines.len() > 1 && shape.lines.last().is_some_and(|last| last == LIMIT_MARK);
    let weight = if is_limit {
        r#"stroke-width="3" fill-opacity=".14""#
    } else {
        r#"fill-opacity=".03""#
    };
    let mut element = format!(
        "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" stroke=\"currentColor\" {outline} {weight}/>\n"
    );
    for (row, line) in shape.lines.iter().enumerate() {
        let x = left + width / 2;
        let y = top + LINE_HEIGHT * (row + 1);
        let weight = if row == 0 {
            " font-weight=\"bold\""
        } else {
            ""
        };
        let line = escaped(&clipped(line, LONGEST_LABEL));
        element +=
            &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"middle\"{weight}>{line}</text>\n");
    }
    element
}
