//! Exact values as text: in full, or rounded and marked with `~`.

use std::fmt;

use super::{Exact, floor_quotient};

impl Exact {
    /// A share to the nearest percent.
    pub(crate) fn whole_percent(self) -> String {
        self.times(100).map_or_else(|_| self.percent(), |hundredths| hundredths.rounded(0) + "%")
    }

    /// The value as `digits / 10^places`, where it is a finite decimal that fits.
    pub(crate) fn as_decimal(self) -> Option<(i128, u32)> {
        if let Some(whole) = self.as_whole() {
            return Some((whole, 0));
        }
        let twos = self.denominator().trailing_zeros();
        let odd = self.denominator() >> twos;
        if u64::try_from(odd).is_ok_and(|odd| odd > 1 && odd % 5 != 0) {
            return None;
        }
        let fives = if odd == 1 { 0 } else { Some(odd.ilog(5)).filter(|&fives| 5i128.pow(fives) == odd)? };
        let places = fives.max(twos);
        Some((self.numerator().checked_mul(floor_quotient(10i128.checked_pow(places)?, self.denominator()))?, places))
    }

    /// Exact up to six decimal places, else rounded and marked.
    pub(crate) fn brief(self) -> String {
        match self.as_decimal() {
            Some((_, places)) if places <= 6 => self.to_string(),
            _ => {
                // In integers: a float's logarithm would load the maths library at every start.
                let leading_zeros = (self.denominator() / self.numerator().abs()).checked_ilog10().unwrap_or(0);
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
        let fixed = (0..=5).rev().map(|places| self.rounded(places)).filter(|text| text != "~0");
        let scientific = (0..=2).rev().map(|places| format!("~{:.places$e}", self.to_f64()));
        fixed.chain(scientific).find(|text| text.len() <= columns).unwrap_or(brief)
    }

    /// The nearest decimal of at least 16 digits and 6 places. Of two values, the larger never shows as the smaller.
    pub(crate) fn to_decimal(self) -> String {
        const FLOAT_DIGITS: u128 = 1 << 53;
        let (numerator, denominator) = (self.numerator().unsigned_abs(), self.denominator().unsigned_abs());
        // One division of two exact floats is rounded correctly.
        if numerator.max(denominator) < FLOAT_DIGITS && numerator < 1_000_000_000 * denominator {
            let mut shortest = zmij::Buffer::new();
            let text = shortest.format_finite(self.to_f64());
            return if text.contains('e') { self.to_f64().to_string() } else { text.trim_end_matches(".0").to_owned() };
        }
        let (mut whole, mut rest) = (numerator / denominator, numerator % denominator);
        let leading_zeros = (denominator / numerator.max(1)).checked_ilog10().unwrap_or(0);
        let places = (16 + leading_zeros).saturating_sub(whole.checked_ilog10().unwrap_or(0)).max(6);
        let mut next_digit = || {
            // Ten additions, since ten times the rest may not fit.
            let (digit, left) = (0..10).fold((0, 0), |(digit, sum), _| {
                if sum + rest >= denominator { (digit + 1, sum + rest - denominator) } else { (digit, sum + rest) }
            });
            rest = left;
            digit
        };
        let mut digits: Vec<u8> = (0..places).map(|_| next_digit()).collect();
        if next_digit() >= 5 {
            digits.truncate(digits.iter().rposition(|&digit| digit < 9).map_or(0, |last| last + 1));
            match digits.last_mut() {
                Some(last) => *last += 1,
                None => whole += 1,
            }
        }
        let fraction: String = digits.into_iter().map(|digit| char::from(b'0' + digit)).collect();
        let sign = if self < Self::ZERO { "-" } else { "" };
        format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    /// A ratio as a percentage. Only an exact 0 or 1 shows as `0%` or `100%`.
    pub(crate) fn percent(self) -> String {
        match self.times(100) {
            Ok(hundredths) => format!("{}%", hundredths.rounded(1)),
            Err(_) => format!("~{:.1}%", self.to_f64() * 100.0),
        }
    }

    /// At most `places` decimal places, marked where that changes the value.
    pub(crate) fn rounded(self, places: u32) -> String {
        let power = 10i128.checked_pow(places).map(Self::whole);
        let nearest = power.and_then(|power| {
            let digits = self.times(power).ok()?.plus(Self::fraction(1, 2)).ok()?.floor();
            Self::whole(digits).over(power).ok()
        });
        match nearest {
            Some(nearest) if nearest == self => self.to_string(),
            Some(nearest) => format!("~{nearest}"),
            None => format!("~{:.*}", places as usize, self.to_f64()),
        }
    }
}

/// Gives `push` the text of `digits / 10^places` in parts, with no zeros at the end of the fraction.
#[inline]
pub fn decimal_parts(digits: &str, places: usize, mut push: impl FnMut(&str)) {
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    push(if whole.is_empty() { "0" } else { whole });
    let significant = fraction.trim_end_matches('0');
    if !significant.is_empty() {
        push(".");
        (fraction.len()..places).for_each(|_| push("0"));
        push(significant);
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_decimal() {
            Some((digits, places)) => {
                let mut written = if digits < 0 { f.write_str("-") } else { Ok(()) };
                decimal_parts(itoa::Buffer::new().format(digits.unsigned_abs()), places as usize, |part| {
                    written = written.and_then(|()| f.write_str(part));
                });
                written
            }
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
