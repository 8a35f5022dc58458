//! The search for the least number that is large enough.

/// The least number in `lowest..=highest` that `is_enough`, or `None` if not even `highest` is.
///
/// Once a number is enough, every larger one must be too. The search takes ever longer strides from `lowest`
/// and then halves the last stride, so its cost depends on the answer and not on `highest`.
pub fn least_enough<E>(
    lowest: i128,
    highest: i128,
    mut is_enough: impl FnMut(i128) -> Result<bool, E>,
) -> Result<Option<i128>, E> {
    if lowest > highest {
        return Ok(None);
    }
    // The answer is never below `low`.
    let mut low = lowest;
    let mut high = lowest;
    let mut stride: i128 = 1;
    while !is_enough(high)? {
        if high >= highest {
            return Ok(None);
        }
        low = high + 1;
        high = high.saturating_add(stride).min(highest);
        stride = stride.saturating_mul(4);
    }
    while low < high {
        let middle = low + (high - low) / 2;
        if is_enough(middle)? {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Ok(Some(high))
}

#[cfg(test)]
mod tests {
    use super::least_enough;

    #[test]
    fn it_finds_every_threshold_in_range_and_none_beyond() {
        for threshold in 0..120 {
            let found = least_enough(3, 100, |number| Ok::<_, ()>(number >= threshold));
            let expected = (3..=100).find(|&number| number >= threshold);
            assert_eq!(found, Ok(expected));
        }
    }
}
