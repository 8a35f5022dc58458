//! A number with a finite count of decimal places, and its text.

/// Ten to a higher power does not fit in 128 bits.
pub const MOST_PLACES: usize = 38;

/// The number `digits / 10^places`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decimal {
    pub digits: i128,
    pub places: usize,
}

impl Decimal {
    pub fn whole(digits: i128) -> Self {
        Self { digits, places: 0 }
    }

    /// This number times a whole `factor`, if that fits.
    pub fn times(self, factor: i128) -> Option<Self> {
        let digits = self.digits.checked_mul(factor)?;
        Some(Self { digits, ..self })
    }

    /// Appends the number to `text`, with no zeros at the end of its fraction.
    pub fn push_to(self, text: &mut String) {
        if self.digits < 0 {
            text.push('-');
        }
        let magnitude = self.digits.unsigned_abs();
        let mut buffer = itoa::Buffer::new();
        // Nearly every number fits in 64 bits, where division is much quicker.
        let digits = match u64::try_from(magnitude) {
            Ok(small) => buffer.format(small),
            Err(_) => buffer.format(magnitude),
        };

        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(self.places));
        text.push_str(if whole.is_empty() { "0" } else { whole });
        let leading_zeros = self.places - fraction.len();
        let fraction = fraction.trim_end_matches('0');
        if !fraction.is_empty() {
            text.push('.');
            text.extend(std::iter::repeat_n('0', leading_zeros));
            text.push_str(fraction);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(digits: i128, places: usize) -> String {
        let mut text = String::new();
        Decimal { digits, places }.push_to(&mut text);
        text
    }

    #[test]
    fn the_point_is_moved_and_trailing_zeros_are_left_out() {
        assert_eq!(text(0, 3), "0");
        assert_eq!(text(1500, 2), "15");
        assert_eq!(text(1050, 3), "1.05");
        assert_eq!(text(7, 3), "0.007");
        assert_eq!(text(-125, 3), "-0.125");
        assert_eq!(text(1 << 64, 19), "1.8446744073709551616");
    }

    #[test]
    fn every_length_has_the_digits_that_the_standard_library_gives() {
        for exponent in 0..=38 {
            let power = 10i128.pow(exponent);
            for digits in [power - 1, power, i128::MAX / power, i128::MIN / power] {
                for places in 0..=MOST_PLACES {
                    let width = places + 1 + usize::from(digits < 0);
                    let mut expected = format!("{digits:0width$}");
                    expected.insert(expected.len() - places, '.');
                    let expected = expected.trim_end_matches('0').trim_end_matches('.');
                    assert_eq!(text(digits, places), expected);
                }
            }
        }
    }
}
