//! The place of a plot in its pane, and a vertical scale whose round values fall on whole rows.

use ratatui::layout::{Rect, Size};

use crate::report::plot::round_step;
use crate::time::Exact;
use crate::tui::scene::parts::{Mark, Panel, Part, Plot, RowTick, Tick};
use crate::tui::scene::range::{ValueRange, difference};

/// A smaller plot would show nothing.
const SMALLEST: Size = Size::new(6, 2);
/// The horizontal axis and its labels.
pub const SCALE_ROWS: u16 = 2;
/// What one more tick is worth, as a share of the height, up to `ENOUGH_TICKS`.
const WORTH_OF_A_TICK: f64 = 0.12;
const ENOUGH_TICKS: u16 = 4;

#[derive(Clone, Copy)]
pub struct Axes {
    /// The area within the axes.
    pub inside: Rect,
    /// It is fixed, so that the plot does not shift as its values grow.
    label_width: u16,
}

impl Axes {
    /// `None` if the area is too small.
    pub fn within(area: Rect) -> Option<Self> {
        let label_width = if area.width < 50 { 5 } else { 7 };
        // The vertical axis takes a column, and one is left free on the right.
        let width = area.width.saturating_sub(label_width + 2);
        let height = area.height.saturating_sub(SCALE_ROWS);
        if width < SMALLEST.width || height < SMALLEST.height {
            return None;
        }
        Some(Self {
            inside: Rect::new(area.x + label_width + 1, area.y, width, height),
            label_width,
        })
    }

    /// The scale that suits these values best.
    pub fn ruler(self, range: ValueRange) -> Option<Ruler> {
        self.best_ruler(range, Exact::ZERO)
    }

    /// The same for counts, where a tick between two whole numbers would make no sense.
    pub fn ruler_for_counts(self, range: ValueRange) -> Option<Ruler> {
        self.best_ruler(range, Exact::ONE)
    }

    fn best_ruler(self, range: ValueRange, finest_step: Exact) -> Option<Ruler> {
        let rows = self.inside.height;
        let most_steps = (rows / 2).clamp(3, 8);
        let rulers = (2..=most_steps)
            .chain([1])
            .filter_map(|steps| Ruler::new(range, rows, steps, finest_step));
        rulers.max_by(|a, b| a.merit(range, rows).total_cmp(&b.merit(range, rows)))
    }

    /// Adds the finished plot to a panel, with the ticks of its horizontal axis.
    pub fn add_to(self, panel: &mut Panel, ruler: Ruler, ticks: Vec<Tick>, marks: Vec<Mark>) {
        panel.parts.push(Part::Plot(Plot {
            inside: self.inside,
            label_width: self.label_width,
            ticks: ruler.ticks(self.inside.height, self.label_width.into()),
            marks,
        }));
        let scale = Rect {
            y: self.inside.bottom(),
            height: SCALE_ROWS,
            ..self.inside
        };
        panel.parts.push(Part::Scale(scale, ticks));
    }
}

/// Turns values into heights, counted in rows.
#[derive(Clone, Copy)]
pub struct Ruler {
    /// The value at the horizontal axis.
    low: Exact,
    /// From one tick to the next.
    step: Exact,
    rows_per_step: u16,
}

impl Ruler {
    /// One that covers the range in about so many round steps. `None` if those do not fit the rows.
    fn new(range: ValueRange, rows: u16, steps: u16, finest_step: Exact) -> Option<Self> {
        let mut length = range.high.minus(range.low).ok()?;
        if length.is_zero() {
            length = Exact::ONE;
        }
        let step = round_step(length, steps.into()).ok()?.max(finest_step);
        let steps_below = range.low.over(step).ok()?.floor();
        let low = step.times(Exact::whole(steps_below)).ok()?;
        let steps_needed = range.high.minus(low).ok()?.over(step).ok()?.to_f64();
        // The tiny addition keeps a quotient that should be whole from being rounded down.
        let rows_per_step = (f64::from(rows) / steps_needed.max(0.5) + 1e-9) as u16;
        if rows_per_step == 0 {
            return None;
        }
        Some(Self {
            low,
            step,
            rows_per_step,
        })
    }

    /// A ruler is better the more of the height its values use, but a few more ticks are worth a little height.
    fn merit(self, range: ValueRange, rows: u16) -> f64 {
        let share_used = (self.height(range.high) - self.height(range.low)) / f64::from(rows);
        let ticks = (rows / self.rows_per_step.max(2)).min(ENOUGH_TICKS);
        share_used + WORTH_OF_A_TICK * f64::from(ticks)
    }

    pub fn height(self, value: Exact) -> f64 {
        self.rows_for(difference(value, self.low))
    }

    pub fn height_of_float(self, value: f64) -> f64 {
        self.rows_for(value - self.low.to_f64())
    }

    fn rows_for(self, above_low: f64) -> f64 {
        above_low / self.step.to_f64() * f64::from(self.rows_per_step)
    }

    /// If the values are too long for their room, all but the lowest are told by how far they lie above it.
    fn ticks(self, rows: u16, room: usize) -> Vec<RowTick> {
        let mut values = Vec::new();
        for steps in 0..=rows / self.rows_per_step {
            let above_low = self.step.times(u32::from(steps));
            match above_low.and_then(|above_low| self.low.plus(above_low)) {
                Ok(value) => values.push(value),
                Err(_) => break,
            }
        }
        let all_fit = values.iter().all(|value| value.to_string().len() <= room);

        let mut ticks = Vec::new();
        for (steps, value) in (0..).zip(values) {
            let label = match value.minus(self.low) {
                Ok(above_low) if !all_fit && steps > 0 => {
                    format!("+{}", above_low.within(room - 1))
                }
                _ => value.within(room),
            };
            let row = steps * self.rows_per_step;
            ticks.push(RowTick { row, label });
        }
        ticks
    }
}
