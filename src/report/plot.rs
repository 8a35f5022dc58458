//! Curves in a terminal, and round numbers for any axis.

use super::style::Graphics;
use crate::text::{clipped, width};
use crate::time::{Exact, Overflow};

pub const MOST_CURVES: usize = 6;
const COLUMNS: usize = 64;
const ROWS: usize = 12;

pub struct Curve {
    pub name: String,
    /// Each the position of a label across, and a value of 0 or more.
    pub points: Vec<(usize, f64)>,
}

/// The least of 1, 2 and 5 times a power of ten that cuts `length` into at most so many `parts`.
pub fn round_step(length: Exact, parts: u32) -> Result<Exact, Overflow> {
    let (least, mut decade) = (length.over(parts.max(1))?, Exact::ONE);
    while decade > least && !least.is_zero() {
        decade = decade.over(10)?;
    }
    while decade.times(5)? < least {
        decade = decade.times(10)?;
    }
    Ok([decade, decade.times(2)?]
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(decade.times(5)?))
}

/// Round values from `low` to `high`, at most `parts` steps apart.
pub fn round_ticks(low: Exact, high: Exact, parts: u32) -> Vec<Exact> {
    let ticks = || {
        let step = round_step(high.minus(low)?, parts)?;
        (low.over(step)?.ceil()..=high.over(step)?.floor())
            .map(|count| step.times(Exact::whole(count)))
            .collect::<Result<_, Overflow>>()
    };
    ticks().unwrap_or_default()
}

pub fn curves(title: &str, labels: &[String], curves: &[Curve], graphics: Graphics) -> Vec<String> {
    let (marks, [tick, axis, corner, floor]) = match graphics {
        Graphics::Blocks => (['●', '○', '■', '□', '▲', '△'], ['┤', '│', '└', '─']),
        Graphics::Ascii => (['*', 'o', '#', '+', 'x', '@'], ['+', '|', '+', '-']),
    };
    let highest = curves
        .iter()
        .flat_map(|curve| &curve.points)
        .map(|point| point.1)
        .fold(0.0, f64::max);
    let Some(step) = Exact::near(highest)
        .filter(|it| !it.is_zero())
        .and_then(|it| round_step(it, 4).ok())
    else {
        return Vec::new();
    };
    let steps = (highest / step.to_f64() - 1e-9).ceil().clamp(1.0, 4.0) as usize;
    let column = |position: usize| position * (COLUMNS - 1) / (labels.len() - 1).max(1);
    let mut cells = [[' '; COLUMNS]; ROWS + 1];
    for (curve, mark) in curves.iter().zip(marks).rev() {
        for &(position, value) in &curve.points {
            cells[((value / step.to_f64() * (ROWS / steps) as f64).round() as usize).min(ROWS)]
                [column(position)] = mark;
        }
    }
    let mut lines = vec![title.to_owned()];
    for (row, cells) in cells.iter().enumerate().rev() {
        let label = step
            .times((row / (ROWS / steps)) as u32)
            .ok()
            .filter(|_| row.is_multiple_of(ROWS / steps));
        lines.push(format!(
            "{:>8} {} {}",
            label.map(|it| it.within(8)).unwrap_or_default(),
            if label.is_some() { tick } else { axis },
            String::from_iter(cells)
        ));
    }
    lines.push(format!(
        "{:8} {corner}{}",
        "",
        floor.to_string().repeat(COLUMNS + 1)
    ));
    let mut across = String::new();
    for (position, label) in labels.iter().enumerate() {
        let (label, used) = (clipped(label, 8), width(&across));
        let start = 11 + column(position) - width(&label) / 2;
        across += &if start > used + 1 {
            " ".repeat(start - used) + &label
        } else {
            String::new()
        };
    }
    let legend = curves
        .iter()
        .zip(marks)
        .filter(|(curve, _)| !curve.name.is_empty())
        .map(|(curve, mark)| format!("{:11}{mark} {}", "", curve.name));
    lines.into_iter().chain([across]).chain(legend).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_at_any_size() {
        let ticks = |low: &str, high: &str| {
            round_ticks(low.parse().unwrap(), high.parse().unwrap(), 4)
                .iter()
                .map(Exact::to_string)
                .collect::<Vec<_>>()
        };
        assert_eq!(ticks("13.2", "81.7"), ["20", "40", "60", "80"]);
        assert_eq!(ticks("10", "10.001"), ["10", "10.0005", "10.001"]);
        assert_eq!(ticks("7/3", "7/3"), [""; 0]);
    }
}
