//! Exact values as text: in full, or rounded and marked with `~`.

use std::fmt;

use super::digits::{MOST_PLACES, decimal_text};
use super::{Exact, floor_quotient};

const POWERS_OF_FIVE: [i128; MOST_PLACES + 1] = {
    let (mut powers, mut exponent) = ([1; _], 1);
    while exponent <= MOST_PLACES {
        powers[exponent] = 5 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

impl Exact {
    /// A share to the nearest percent.
    pub(crate) fn whole_percent(self) -> String {
        self.shifted_and_rounded(2, 0)
            .map_or_else(|| self.percent(), |text| text + "%")
    }

    /// The value as `digits / 10^places`, where it is a finite decimal that fits.
    pub(crate) fn as_decimal(self) -> Option<(i128, usize)> {
        if let Some(whole) = self.as_whole() {
            return Some((whole, 0));
        }
        let twos = self.denominator().trailing_zeros() as usize;
        let odd = self.denominator() >> twos;
        let fives = POWERS_OF_FIVE
            .iter()
            .position(|&power| power >= odd)
            .filter(|&it| POWERS_OF_FIVE[it] == odd)?;
        let places = Some(fives.max(twos)).filter(|&places| places <= MOST_PLACES)?;
        Some((
            self.numerator()
                .checked_mul(POWERS_OF_FIVE[places - fives] << (places - twos))?,
            places,
        ))
    }

    /// Exact up to six decimal places, else rounded and marked.
    pub(crate) fn brief(self) -> String {
        match self.as_decimal() {
            Some((digits, places)) if places <= 6 => decimal_text("", digits, places),
            _ => {
                let leading_zeros = floor_quotient(self.denominator(), self.numerator().abs())
                    .checked_ilog10()
                    .unwrap_or(0);
                self.rounded(leading_zeros + 3)
            }
        }
    }

    /// As [`Self::brief`], with fewer digits where it must fit in `columns`.
    pub(crate) fn within(self, columns: usize) -> String {
        let brief = self.brief();
        if brief.len() <= columns {
            return brief;
        }
        let fixed = (0..=5)
            .rev()
            .map(|places| self.rounded(places))
            .filter(|text| text != "~0");
        let scientific = (0..=2)
            .rev()
            .map(|places| format!("~{:.places$e}", self.to_f64()));
        fixed
            .chain(scientific)
            .find(|text| text.len() <= columns)
            .unwrap_or(brief)
    }

    /// The nearest decimal of at least 16 digits and 6 places. Of two values, the larger never shows as the smaller.
    pub(crate) fn to_decimal(self) -> String {
        const FLOAT_DIGITS: u128 = 1 << 53;
        let (numerator, denominator) = (
            self.numerator().unsigned_abs(),
            self.denominator().unsigned_abs(),
        );
        // One division of two exact floats is rounded correctly.
        if numerator.max(denominator) < FLOAT_DIGITS && numerator < 1_000_000_000 * denominator {
            let (mut shortest, value) = (zmij::Buffer::new(), self.to_f64());
            let text = shortest.format_finite(value);
            return if text.contains('e') {
                value.to_string()
            } else {
                text.strip_suffix(".0").unwrap_or(text).to_owned()
            };
        }
        let (mut whole, mut rest) = (numerator / denominator, numerator % denominator);
        let leading_zeros = (denominator / numerator.max(1))
            .checked_ilog10()
            .unwrap_or(0);
        let places = (16 + leading_zeros)
            .saturating_sub(whole.checked_ilog10().unwrap_or(0))
            .max(6);
        let mut next_digit = || {
            // Ten additions, since ten times the rest may not fit.
            let (digit, left) = (0..10).fold((0, 0), |(digit, sum), _| {
                if sum + rest >= denominator {
                    (digit + 1, sum + rest - denominator)
                } else {
                    (digit, sum + rest)
                }
            });
            rest = left;
            digit
        };
        let mut digits: Vec<u8> = (0..places).map(|_| next_digit()).collect();
        if next_digit() >= 5 {
            digits.truncate(
                digits
                    .iter()
                    .rposition(|&digit| digit < 9)
                    .map_or(0, |last| last + 1),
            );
            match digits.last_mut() {
                Some(last) => *last += 1,
                None => whole += 1,
            }
        }
        let fraction: String = digits
            .into_iter()
            .map(|digit| char::from(b'0' + digit))
            .collect();
        let sign = if self < Self::ZERO { "-" } else { "" };
        format!("{sign}{whole}.{fraction}")
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
    }

    /// A ratio as a percentage. Only an exact 0 or 1 shows as `0%` or `100%`.
    pub(crate) fn percent(self) -> String {
        self.shifted_and_rounded(2, 1)
            .unwrap_or_else(|| format!("~{:.1}", self.to_f64() * 100.0))
            + "%"
    }

    /// At most `places` decimal places, marked where that changes the value.
    pub(crate) fn rounded(self, places: u32) -> String {
        self.shifted_and_rounded(0, places)
            .unwrap_or_else(|| format!("~{:.*}", places as usize, self.to_f64()))
    }

    /// With the point moved `shift` places to the right first.
    fn shifted_and_rounded(self, shift: u32, places: u32) -> Option<String> {
        let power = *POWERS_OF_FIVE.get((shift + places) as usize)? << (shift + places);
        let (scaled, denominator) = (self.numerator().checked_mul(power)?, self.denominator());
        let digits = floor_quotient(scaled.checked_add(denominator / 2)?, denominator);
        let mark = if digits.checked_mul(denominator) == Some(scaled) {
            ""
        } else {
            "~"
        };
        Some(decimal_text(mark, digits, places as usize))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_decimal() {
            Some((digits, places)) => f.write_str(&decimal_text("", digits, places)),
            None => write!(f, "{}/{}", self.numerator(), self.denominator()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_text_is_an_integer_a_decimal_or_a_fraction() {
        let shown = [(4, 1), (-1, 8), (7, 3)].map(|(n, d)| Exact::fraction(n, d).to_string());
        assert_eq!(shown, ["4", "-0.125", "7/3"]);
    }

    #[test]
    fn rounding_is_always_marked() {
        assert_eq!(Exact::fraction(7, 3).brief(), "~2.333");
        assert_eq!(Exact::fraction(1, 30_000).brief(), "~0.0000333");
        assert_eq!(Exact::fraction(999_999, 1_000_000).brief(), "0.999999");
        assert_eq!(Exact::fraction(999_999, 1_000_000).percent(), "~100%");
        assert_eq!(Exact::whole(1_234_567_890_123).within(7), "~1.2e12");
    }
}
