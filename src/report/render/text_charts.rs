//! Charts drawn with characters.

use crate::report::document::{Bar, BarChart, CurveChart};
use crate::report::plot::round_step;
use crate::text::{clipped, width};
use crate::time::Exact;

/// The size of the area in which curves are drawn. A bar that reaches its limit is as wide.
const COLUMNS: usize = 64;
const ROWS: usize = 12;
/// The room for a label on either axis.
const LABEL_WIDTH: usize = 8;
/// The curves begin after a label, a space, the axis and another space.
const LEFT_MARGIN: usize = LABEL_WIDTH + 3;
const MOST_VERTICAL_STEPS: u32 = 4;

/// What a drawing may be made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Graphics {
    Blocks,
    Ascii,
}

struct Symbols {
    curve_marks: [char; CurveChart::MOST_CURVES],
    tick: char,
    vertical: char,
    corner: char,
    horizontal: &'static str,
    /// The parts of a bar use these in turn.
    fills: [&'static str; 2],
    /// What fills the room between a bar and its limit.
    unused: &'static str,
}

impl Graphics {
    fn symbols(self) -> Symbols {
        match self {
            Self::Blocks => Symbols {
                curve_marks: ['●', '○', '■', '□', '▲', '△'],
                tick: '┤',
                vertical: '│',
                corner: '└',
                horizontal: "─",
                fills: ["█", "▒"],
                unused: "·",
            },
            Self::Ascii => Symbols {
                curve_marks: ['*', 'o', '#', '+', 'x', '@'],
                tick: '+',
                vertical: '|',
                corner: '+',
                horizontal: "-",
                fills: ["#", "="],
                unused: ".",
            },
        }
    }
}

/// The lines of a chart of curves. There are none if no point is above 0.
pub fn curves(chart: &CurveChart, graphics: Graphics) -> Vec<String> {
    let symbols = graphics.symbols();
    let Some(axis) = VerticalAxis::of(chart) else {
        return Vec::new();
    };

    // Where two curves meet, the earlier one is drawn last, and so is seen.
    let mut canvas = [[' '; COLUMNS]; ROWS + 1];
    for (curve, mark) in chart.curves.iter().zip(symbols.curve_marks).rev() {
        for point in &curve.points {
            canvas[axis.row_of(point.value)][column_of(chart, point.position)] = mark;
        }
    }

    let mut lines = vec![chart.title.clone()];
    for (row, marks) in canvas.iter().enumerate().rev() {
        let marks = String::from_iter(marks);
        lines.push(match axis.label_at(row) {
            Some(label) => format!("{label:>LABEL_WIDTH$} {} {marks}", symbols.tick),
            None => format!("{:LABEL_WIDTH$} {} {marks}", "", symbols.vertical),
        });
    }
    let floor = symbols.horizontal.repeat(COLUMNS + 1);
    lines.push(format!("{:LABEL_WIDTH$} {}{floor}", "", symbols.corner));
    lines.push(horizontal_labels(chart));
    for (curve, mark) in chart.curves.iter().zip(symbols.curve_marks) {
        if !curve.name.is_empty() {
            lines.push(format!("{:LEFT_MARGIN$}{mark} {}", "", curve.name));
        }
    }
    lines
}

/// It runs from 0 upwards in a few round steps.
struct VerticalAxis {
    step: Exact,
    rows_per_step: usize,
}

impl VerticalAxis {
    fn of(chart: &CurveChart) -> Option<Self> {
        let points = chart.curves.iter().flat_map(|curve| &curve.points);
        let highest = points.map(|point| point.value).fold(0.0, f64::max);
        if highest == 0.0 {
            return None;
        }
        let step = round_step(Exact::near(highest)?, MOST_VERTICAL_STEPS).ok()?;
        // A float that is a hair above a round value must not cost one more step.
        let steps = (highest / step.to_f64() - 1e-9).ceil();
        let steps = steps.clamp(1.0, MOST_VERTICAL_STEPS.into()) as usize;
        Some(Self {
            step,
            rows_per_step: ROWS / steps,
        })
    }

    fn row_of(&self, value: f64) -> usize {
        let row = value / self.step.to_f64() * self.rows_per_step as f64;
        (row.round() as usize).min(ROWS)
    }

    fn label_at(&self, row: usize) -> Option<String> {
        if !row.is_multiple_of(self.rows_per_step) {
            return None;
        }
        let value = self.step.times((row / self.rows_per_step) as u32).ok()?;
        Some(value.within(LABEL_WIDTH))
    }
}

fn column_of(chart: &CurveChart, position: usize) -> usize {
    position * (COLUMNS - 1) / (chart.labels.len() - 1).max(1)
}

/// Each label is centred under its column. One that would touch the label before it is left out.
fn horizontal_labels(chart: &CurveChart) -> String {
    let mut line = String::new();
    for (position, label) in chart.labels.iter().enumerate() {
        let label = clipped(label, LABEL_WIDTH);
        let start = LEFT_MARGIN + column_of(chart, position) - width(&label) / 2;
        let used = width(&line);
        if start > used + 1 {
            line += &" ".repeat(start - used);
            line += &label;
        }
    }
    line
}

/// The lines of a chart of bars: a scale, and then one for each bar.
pub fn bars(chart: &BarChart, graphics: Graphics) -> Vec<String> {
    let symbols = graphics.symbols();
    let name_width = chart
        .bars
        .iter()
        .map(|bar| width(&bar.name))
        .max()
        .unwrap_or(0);
    let mut lines = vec![format!(
        "{:name_width$} 0{:>COLUMNS$}",
        "", chart.limit_label
    )];
    for bar in &chart.bars {
        lines.push(format!(
            "{:name_width$} {}",
            bar.name,
            draw_bar(bar, chart.limit, &symbols)
        ));
    }
    lines
}

/// One part after the other, each with its name where that fits, and then the unused room up to the limit.
fn draw_bar(bar: &Bar, limit: Exact, symbols: &Symbols) -> String {
    let mut drawn = String::new();
    let mut length = 0.0;
    let full_length = limit.to_f64() * f64::from(bar.capacity);
    for (part, fill) in bar.parts.iter().zip(symbols.fills.iter().cycle()) {
        length += part.length.to_f64();
        let end = (COLUMNS as f64 * length / full_length).round() as usize;
        let columns = end.saturating_sub(width(&drawn));
        let mut name = format!(" {} ", clipped(&part.name, 30));
        if width(&name) + 2 > columns {
            name.clear();
        }
        let filled = columns - width(&name);
        drawn += &fill.repeat(filled / 2);
        drawn += &name;
        drawn += &fill.repeat(filled - filled / 2);
    }
    drawn += &symbols.unused.repeat(COLUMNS.saturating_sub(width(&drawn)));
    drawn.push(symbols.vertical);
    drawn
}
