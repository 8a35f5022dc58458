//! A plot's place in its pane, and a vertical scale whose round ticks fall on whole rows.

use ratatui::layout::Rect;

use crate::report::plot::round_step;
use crate::time::{Exact, Overflow};
use crate::tui::scene::parts::{Mark, Panel, Part, Plot, Tick};
use crate::tui::scene::viewpoint::Span;

/// Below this, a plot shows nothing.
const SMALLEST: (u16, u16) = (6, 2);

#[derive(Clone, Copy)]
pub struct Axes {
    pub inside: Rect,
    /// It is fixed, so that the plot does not shift as its values grow.
    label_width: u16,
}

impl Axes {
    pub fn within(area: Rect) -> Option<Self> {
        let label_width = if area.width < 50 { 5 } else { 7 };
        let inside = Rect::new(
            area.x + label_width + 1,
            area.y,
            area.width.checked_sub(label_width + 2)?,
            area.height.checked_sub(2)?,
        );
        (inside.width >= SMALLEST.0 && inside.height >= SMALLEST.1).then_some(Self {
            inside,
            label_width,
        })
    }

    /// The scale that uses most of the height, in steps of at least `finest`.
    pub fn ruler(self, span: Span, finest: Exact) -> Option<Ruler> {
        let rows = self.inside.height;
        let with_parts = |parts: u16| -> Result<Option<Ruler>, Overflow> {
            let length = Some(span.high.minus(span.low)?)
                .filter(|length| !length.is_zero())
                .unwrap_or(Exact::ONE);
            let step = round_step(length, parts.into())?.max(finest);
            let low = step.times(Exact::whole(span.low.over(step)?.floor()))?;
            let steps = span.high.minus(low)?.over(step)?.to_f64().max(0.5);
            let rows_per_step = (f64::from(rows) / steps + 1e-9) as u16;
            Ok((rows_per_step > 0).then_some(Ruler {
                low,
                step,
                rows_per_step,
            }))
        };
        let rulers = (2..=(rows / 2).clamp(3, 8))
            .chain([1])
            .filter_map(|parts| with_parts(parts).ok()?);
        // A few more ticks are worth a little height.
        let merit = |ruler: &Ruler| {
            (ruler.height(span.high) - ruler.height(span.low)) / f64::from(rows)
                + 0.12 * f64::from((rows / ruler.rows_per_step.max(2)).min(4))
        };
        rulers.max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }

    /// Values too long for their room are told by how far they lie above the lowest.
    pub fn finish(
        self,
        panel: &mut Panel,
        ruler: Ruler,
        across: Vec<Tick>,
        marks: Vec<Mark>,
    ) -> Option<()> {
        let room = usize::from(self.label_width);
        let above = (0..=self.inside.height / ruler.rows_per_step).map_while(|count| {
            Some((
                count * ruler.rows_per_step,
                ruler.step.times(u32::from(count)).ok()?,
            ))
        });
        let labels: Vec<_> = above
            .map_while(|(row, above)| Some((row, above, ruler.low.plus(above).ok()?)))
            .collect();
        let fit = labels
            .iter()
            .all(|(.., value)| value.to_string().len() <= room);
        let ticks = labels
            .into_iter()
            .map(|(row, above, value)| {
                (
                    row,
                    if fit || row == 0 {
                        value.within(room)
                    } else {
                        format!("+{}", above.within(room - 1))
                    },
                )
            })
            .collect();
        panel.parts.push(Part::Plot(Plot {
            inside: self.inside,
            label_width: self.label_width,
            ticks,
            marks,
        }));
        panel.parts.push(Part::Scale(
            Rect {
                y: self.inside.bottom(),
                height: 2,
                ..self.inside
            },
            across,
        ));
        Some(())
    }
}

#[derive(Clone, Copy)]
pub struct Ruler {
    low: Exact,
    step: Exact,
    rows_per_step: u16,
}

impl Ruler {
    /// In rows. The difference is exact, so 10.001 stands apart from 10 at any size.
    pub fn height(self, value: Exact) -> f64 {
        value
            .minus(self.low)
            .map_or(value.to_f64() - self.low.to_f64(), Exact::to_f64)
            / self.step.to_f64()
            * f64::from(self.rows_per_step)
    }

    pub fn height_of(self, value: f64) -> f64 {
        (value - self.low.to_f64()) / self.step.to_f64() * f64::from(self.rows_per_step)
    }
}

/// From 0, so that bars are true to size, unless the values would then look alike.
pub fn span_for_bars(values: Span) -> Span {
    let from_zero = Span {
        low: Exact::ZERO,
        ..values
    };
    let below = values
        .high
        .minus(values.low)
        .and_then(|length| values.low.minus(length.over(4)?));
    match below {
        Ok(low) if values.low < values.high && from_zero.share(values.low) > Some(0.75) => {
            Span { low, ..values }
        }
        _ if values.low == values.high => Span {
            high: values
                .high
                .times(Exact::fraction(3, 2))
                .unwrap_or(values.high),
            ..from_zero
        },
        _ => from_zero,
    }
}
