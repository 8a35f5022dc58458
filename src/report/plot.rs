//! Round numbers for the axis of a chart.

use crate::time::{Exact, Overflow};

/// The least of 1, 2 and 5 times a power of ten that cuts `length` into at most so many `parts`.
pub fn round_step(length: Exact, parts: u32) -> Result<Exact, Overflow> {
    let least = length.over(parts.max(1))?;
    let mut power_of_ten = Exact::ONE;
    while power_of_ten > least && !least.is_zero() {
        power_of_ten = power_of_ten.over(10)?;
    }
    while power_of_ten.times(5)? < least {
        power_of_ten = power_of_ten.times(10)?;
    }
    for factor in [1, 2] {
        let step = power_of_ten.times(factor)?;
        if step >= least {
            return Ok(step);
        }
    }
    power_of_ten.times(5)
}

/// The round values from `low` to `high` that cut this range into at most so many `parts`.
/// There are none if the numbers are too large to compute with.
pub fn round_ticks(low: Exact, high: Exact, parts: u32) -> Vec<Exact> {
    checked_ticks(low, high, parts).unwrap_or_default()
}

fn checked_ticks(low: Exact, high: Exact, parts: u32) -> Result<Vec<Exact>, Overflow> {
    let step = round_step(high.minus(low)?, parts)?;
    let first = low.over(step)?.ceil();
    let last = high.over(step)?.floor();
    (first..=last)
        .map(|count| step.times(Exact::whole(count)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(low: &str, high: &str) -> Vec<String> {
        let ticks = round_ticks(low.parse().unwrap(), high.parse().unwrap(), 4);
        ticks.iter().map(Exact::to_string).collect()
    }

    #[test]
    fn ticks_are_round_at_any_size() {
        assert_eq!(ticks("13.2", "81.7"), ["20", "40", "60", "80"]);
        assert_eq!(ticks("10", "10.001"), ["10", "10.0005", "10.001"]);
        assert!(ticks("7/3", "7/3").is_empty());
    }
}
