//! Charts as SVG inside an HTML page. Parts and curves differ in pattern and shape, so no chart depends on colour.

use super::markup::escaped;
use crate::report::document::{BarChart, CurveChart};
use crate::report::plot::round_step;
use crate::text::{clipped, width};
use crate::time::Exact;

/// The patterns that fill the bars. A page must have them once.
pub const PATTERNS: &str = r#"<svg class="patterns" width="0" height="0" aria-hidden="true"><defs stroke="currentColor">
<pattern id="slant" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0V5" stroke-width="2"/></pattern>
<pattern id="cross" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M1 0V6M0 1H6"/></pattern>
<pattern id="dots" width="5" height="5" patternUnits="userSpaceOnUse"><circle cx="2.5" cy="2.5" r=".6" fill="currentColor"/></pattern>
<pattern id="rules" width="4" height="4" patternUnits="userSpaceOnUse"><path d="M0 2H4"/></pattern>
</defs></svg>
"#;
/// The fills of a bar's parts, in their order. Idle time is left empty.
const FILLS: [&str; 5] = [
    "currentColor",
    "url(#slant)",
    "url(#cross)",
    "url(#dots)",
    "url(#rules)",
];

/// The page scales a chart to fit, so these lengths count only against each other and the 12 units of the font.
const WIDTH: f64 = 480.0;
const LINE_HEIGHT: f64 = 20.0;
const CHARACTER_WIDTH: f64 = 6.5;

pub fn bars(chart: &BarChart) -> String {
    const LEFT: f64 = 130.0;
    const LENGTH: f64 = WIDTH - LEFT - 50.0;
    let part_names = chart.part_names();
    let fill_of = |name: &str| match part_names.iter().position(|&known| known == name) {
        Some(position) if name != "idle" => FILLS[position % FILLS.len()],
        _ => "none",
    };
    let totals = chart
        .bars
        .iter()
        .map(|bar| bar.parts.iter().map(|part| part.length.to_f64()).sum());
    let scale = LENGTH / totals.fold(chart.limit.to_f64(), f64::max);

    let mut body = String::new();
    let mut top = LINE_HEIGHT;
    for bar in &chart.bars {
        body += &text(LEFT - 6.0, top + 12.0, "end", &clipped(&bar.name, 19));
        let mut left = LEFT;
        for part in bar.parts.iter().filter(|part| !part.length.is_zero()) {
            let length = scale * part.length.to_f64();
            let tooltip = format!("{}: {} {}", bar.name, part.name, part.length.within(7));
            body += &rectangle(left, top, length, fill_of(&part.name), &tooltip);
            left += length;
        }
        // The value of the first part stands at the end of the row.
        if let Some(first) = bar.parts.first() {
            body += &text(WIDTH, top + 12.0, "end", &first.length.within(6));
        }
        top += LINE_HEIGHT;
    }
    let limit = LEFT + scale * chart.limit.to_f64();
    body += &format!(
        "<path d=\"M{limit:.1} 15V{top}\" stroke=\"currentColor\" stroke-dasharray=\"4 3\"/>\n"
    );
    body += &text(limit, 11.0, "middle", &chart.limit_label);
    if part_names.len() > 1 {
        body += &text(WIDTH, 11.0, "end", part_names[0]);
        top += 6.0;
        let mut left = 1.0;
        for &name in &part_names {
            body += &rectangle(left, top, 15.0, fill_of(name), name);
            body += &text(left + 19.0, top + 12.0, "start", name);
            left += 29.0 + CHARACTER_WIDTH * width(name) as f64;
        }
        top += LINE_HEIGHT;
    }
    svg(&chart.title, top, &body)
}

/// The first curve is a solid line with dots, and the others are dashed.
pub fn curves(chart: &CurveChart) -> String {
    const LEFT: f64 = 50.0;
    const TOP: f64 = 10.0;
    const BOTTOM: f64 = 170.0;
    const MOST_LABELS: usize = 12;
    let points = chart.curves.iter().flat_map(|curve| &curve.points);
    let highest = points.map(|point| point.value).fold(0.0, f64::max);
    let step = Exact::near(highest)
        .and_then(|highest| round_step(highest, 5).ok())
        .unwrap_or(Exact::ONE);
    let steps = (highest / step.to_f64()).ceil().max(1.0);
    let y_of = |value: f64| BOTTOM - (BOTTOM - TOP) * value / (steps * step.to_f64());
    let x_of = |position: usize| {
        LEFT + (WIDTH - LEFT) * (position as f64 + 0.5) / chart.labels.len() as f64
    };

    let mut body = String::new();
    for tick in (0..=steps as u32).filter_map(|count| step.times(count).ok()) {
        let y = y_of(tick.to_f64());
        body += &format!(
            "<path d=\"M{LEFT} {y:.1}H{WIDTH}\" stroke=\"currentColor\" opacity=\".2\"/>\n"
        );
        body += &text(LEFT - 6.0, y + 4.0, "end", &tick.within(7));
    }
    for (position, label) in chart
        .labels
        .iter()
        .enumerate()
        .step_by(chart.labels.len().div_ceil(MOST_LABELS).max(1))
    {
        body += &text(x_of(position), BOTTOM + 16.0, "middle", label);
    }
    let legend = BOTTOM + 2.0 * LINE_HEIGHT;
    for (index, curve) in chart.curves.iter().enumerate() {
        let look = if index == 0 {
            "class=\"mark\"".to_owned()
        } else {
            format!("stroke-dasharray=\"{} 3\"", 4 * index)
        };
        let sample = LEFT + 120.0 * index as f64;
        let mut path = format!("M{sample} {legend}h22");
        for (order, point) in curve.points.iter().enumerate() {
            let x = x_of(point.position);
            let y = y_of(point.value);
            path += &format!("{}{x:.1} {y:.1}", if order == 0 { 'M' } else { 'L' });
            if index == 0 {
                body +=
                    &format!("<circle class=\"mark\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.2\"/>\n");
            }
        }
        body += &format!(
            "<path {look} d=\"{path}\" fill=\"none\" stroke=\"currentColor\" stroke-width=\"1.4\"/>\n"
        );
        body += &text(sample + 28.0, legend + 4.0, "start", &curve.name);
    }
    svg(&chart.title, legend + 10.0, &body)
}

fn svg(title: &str, height: f64, body: &str) -> String {
    let title = escaped(title);
    format!(
        "<svg viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{title}\" fill=\"currentColor\">\n{body}</svg>\n"
    )
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
        escaped(content)
    )
}

fn rectangle(x: f64, y: f64, width: f64, fill: &str, tooltip: &str) -> String {
    format!(
        "<rect class=\"mark\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"15\" fill=\"{fill}\" stroke=\"currentColor\">\
         <title>{}</title></rect>\n",
        escaped(tooltip)
    )
}
