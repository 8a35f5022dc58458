//! Numbers as text: in full, briefly for people, or as a long decimal for programs.
//!
//! Text for people marks a rounded value with `~`. The `push_` methods append to a buffer, so that a long schedule
//! need not allocate a string for each of its numbers.

use std::fmt::{self, Write};

use super::decimal::{Decimal, MOST_PLACES};
use super::{Exact, floor_quotient};

/// A value with up to this many decimal places is shown to people in full.
const MOST_BRIEF_PLACES: usize = 6;

impl Exact {
    /// The value as a finite decimal, if it is one and its digits fit.
    pub(crate) fn as_decimal(self) -> Option<Decimal> {
        if let Some(whole) = self.as_whole() {
            return Some(Decimal::whole(whole));
        }
        // A fraction is a finite decimal just if its denominator has no prime factors but 2 and 5.
        let twos = self.denominator().trailing_zeros();
        let odd_part = self.denominator() >> twos;
        let fives = exponent_of_five(odd_part)?;
        let places = twos.max(fives);
        if places as usize > MOST_PLACES {
            return None;
        }
        let factor = 5i128.pow(places - fives) << (places - twos);
        Some(Decimal {
            digits: self.numerator().checked_mul(factor)?,
            places: places as usize,
        })
    }

    /// Appends the value in full: an integer, a finite decimal or `n/d`.
    pub(crate) fn push_in_full(self, text: &mut String) {
        if let Some(decimal) = self.as_decimal() {
            decimal.push_to(text);
        } else {
            Decimal::whole(self.numerator()).push_to(text);
            text.push('/');
            Decimal::whole(self.denominator()).push_to(text);
        }
    }

    /// The value in full if it has up to six decimal places, and otherwise rounded and marked.
    pub(crate) fn brief(self) -> String {
        let mut text = String::new();
        self.push_brief(&mut text);
        text
    }

    /// Appends what [`Self::brief`] gives.
    pub(crate) fn push_brief(self, text: &mut String) {
        match self.as_decimal() {
            Some(decimal) if decimal.places <= MOST_BRIEF_PLACES => decimal.push_to(text),
            _ => self.push_rounded(0, self.leading_zeros() + 3, text),
        }
    }

    /// As [`Self::brief`], with fewer digits where it must fit in `columns`.
    pub(crate) fn within(self, columns: usize) -> String {
        let brief = self.brief();
        if brief.len() <= columns {
            return brief;
        }
        for places in (0..=5).rev() {
            let rounded = self.rounded(places);
            if rounded.len() <= columns && rounded != "~0" {
                return rounded;
            }
        }
        for places in (0..=2).rev() {
            let scientific = format!("~{:.places$e}", self.to_f64());
            if scientific.len() <= columns {
                return scientific;
            }
        }
        brief
    }

    /// At most `places` decimal places, marked where that changes the value.
    pub(crate) fn rounded(self, places: u32) -> String {
        let mut text = String::new();
        self.push_rounded(0, places, &mut text);
        text
    }

    /// A ratio as a percentage with one decimal place. Only an exact 0 or 1 shows as `0%` or `100%`.
    pub(crate) fn percent(self) -> String {
        self.percent_to(1)
    }

    /// A ratio to the nearest percent.
    pub(crate) fn whole_percent(self) -> String {
        self.percent_to(0)
    }

    fn percent_to(self, places: u32) -> String {
        let mut text = String::new();
        self.push_rounded(2, places, &mut text);
        text + "%"
    }

    /// Appends the value times `10^shift`, rounded to `places`.
    fn push_rounded(self, shift: u32, places: u32, text: &mut String) {
        let Some((digits, is_exact)) = self.nearest_multiple(shift + places) else {
            // The digits do not fit in 128 bits, so a float has to do.
            let value = self.to_f64() * 10f64.powi(shift as i32);
            let _ = write!(text, "~{value:.*}", places as usize);
            return;
        };
        if !is_exact {
            text.push('~');
        }
        let places = places as usize;
        Decimal { digits, places }.push_to(text);
    }

    /// The whole number nearest to the value times `10^exponent`, and whether it is equal to that.
    fn nearest_multiple(self, exponent: u32) -> Option<(i128, bool)> {
        let scaled = self
            .numerator()
            .checked_mul(10i128.checked_pow(exponent)?)?;
        let denominator = self.denominator();
        let nearest = floor_quotient(scaled.checked_add(denominator / 2)?, denominator);
        Some((nearest, nearest.checked_mul(denominator) == Some(scaled)))
    }

    /// About how many zeros stand between the decimal point and the first other digit.
    fn leading_zeros(self) -> u32 {
        let inverse = floor_quotient(self.denominator(), self.numerator().abs().max(1));
        inverse.checked_ilog10().unwrap_or(0)
    }

    /// Appends a plain number for a program to read: the value itself if it is a finite decimal, and otherwise the
    /// nearest decimal of at least 16 digits and 6 places. Of two values, the larger never shows as the smaller.
    pub(crate) fn push_plain(self, text: &mut String) {
        if let Some(decimal) = self.as_decimal() {
            decimal.push_to(text);
        } else if self.float_is_close_enough() {
            push_shortest(self.to_f64(), text);
        } else {
            text.push_str(&self.by_long_division());
        }
    }

    /// One division of two floats that are exact is rounded correctly. Below 10^9 the result has six places.
    fn float_is_close_enough(self) -> bool {
        const EXACT_IN_A_FLOAT: u128 = 1 << 53;
        let numerator = self.numerator().unsigned_abs();
        let denominator = self.denominator().unsigned_abs();
        numerator.max(denominator) < EXACT_IN_A_FLOAT && numerator < 1_000_000_000 * denominator
    }

    fn by_long_division(self) -> String {
        let numerator = self.numerator().unsigned_abs();
        let divisor = self.denominator().unsigned_abs();
        let mut whole = numerator / divisor;
        let mut remainder = numerator % divisor;
        let whole_digits = whole.checked_ilog10().unwrap_or(0);
        let places = (16 + self.leading_zeros())
            .saturating_sub(whole_digits)
            .max(6);

        let mut digits: Vec<u8> = (0..places)
            .map(|_| next_digit(&mut remainder, divisor))
            .collect();
        if next_digit(&mut remainder, divisor) >= 5 {
            // Rounding up carries through the nines at the end, which become zeros and are left out.
            while digits.last() == Some(&9) {
                digits.pop();
            }
            match digits.last_mut() {
                Some(last) => *last += 1,
                None => whole += 1,
            }
        }

        let sign = if self < Self::ZERO { "-" } else { "" };
        let fraction: String = digits
            .iter()
            .map(|digit| char::from(b'0' + digit))
            .collect();
        without_trailing_zeros(&format!("{sign}{whole}.{fraction}")).to_owned()
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.push_in_full(&mut text);
        f.write_str(&text)
    }
}

/// A float as a person would write it: `1785`, `0.25`, or rounded and marked, as in `~0.0167`.
///
/// What differs from a short decimal only by the rounding errors of floats counts as that decimal.
pub fn brief_float(value: f64) -> String {
    const FLOAT_ERROR: f64 = 1e-12;
    if !value.is_finite() {
        return value.to_string();
    }
    for places in 0..=MOST_BRIEF_PLACES {
        let text = format!("{value:.places$}");
        let error = text
            .parse()
            .map_or(f64::INFINITY, |shown: f64| (shown - value).abs());
        if error <= FLOAT_ERROR * value.abs() {
            return text;
        }
    }
    let leading_zeros = (-value.abs().log10()).max(0.0) as usize;
    let rounded = format!("{value:.*}", leading_zeros + 3);
    format!("~{}", without_trailing_zeros(&rounded))
}

/// `2.50` becomes `2.5`, and `3.00` becomes `3`.
pub fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    }
}

/// The `n` for which `number` is `5^n`, if there is one.
fn exponent_of_five(number: i128) -> Option<u32> {
    let mut power: i128 = 1;
    let mut exponent = 0;
    while power < number {
        power = power.checked_mul(5)?;
        exponent += 1;
    }
    if power == number {
        Some(exponent)
    } else {
        None
    }
}

/// Appends the fewest digits that read back as the same float, with no exponent.
fn push_shortest(value: f64, text: &mut String) {
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format_finite(value);
    if shortest.contains('e') {
        let _ = write!(text, "{value}");
    } else {
        text.push_str(shortest.strip_suffix(".0").unwrap_or(shortest));
    }
}

/// One step of a long division. It adds the remainder ten times, because ten times the remainder may not fit.
fn next_digit(remainder: &mut u128, divisor: u128) -> u8 {
    let mut digit = 0;
    let mut sum = 0;
    for _ in 0..10 {
        sum += *remainder;
        if sum >= divisor {
            sum -= divisor;
            digit += 1;
        }
    }
    *remainder = sum;
    digit
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(numerator: i128, denominator: i128) -> String {
        let mut text = String::new();
        Exact::fraction(numerator, denominator).push_plain(&mut text);
        text
    }

    #[test]
    fn exact_text_is_an_integer_a_decimal_or_a_fraction() {
        assert_eq!(Exact::whole(4).to_string(), "4");
        assert_eq!(Exact::fraction(-1, 8).to_string(), "-0.125");
        assert_eq!(Exact::fraction(7, 3).to_string(), "7/3");
    }

    #[test]
    fn rounding_is_always_marked() {
        assert_eq!(Exact::fraction(7, 3).brief(), "~2.333");
        assert_eq!(Exact::fraction(1, 30_000).brief(), "~0.0000333");
        assert_eq!(Exact::fraction(999_999, 1_000_000).brief(), "0.999999");
        assert_eq!(Exact::fraction(999_999, 1_000_000).percent(), "~100%");
        assert_eq!(Exact::whole(1_234_567_890_123).within(7), "~1.2e12");
    }

    #[test]
    fn a_plain_number_keeps_sixteen_digits_and_six_places() {
        assert_eq!(plain(1, 60), "0.016666666666666666");
        assert_eq!(plain(2 * 10i128.pow(20), 3), "66666666666666666666.666667");
        assert_eq!(plain(3 * 10i128.pow(30) - 1, 3 * 10i128.pow(30)), "1");
    }

    #[test]
    fn a_float_has_the_digits_that_a_person_would_write() {
        assert_eq!(brief_float(1785.0), "1785");
        assert_eq!(brief_float(0.1 + 0.2), "0.3");
        assert_eq!(brief_float(0.0), "0");
        assert_eq!(brief_float(1.0 / 60.0), "~0.0167");
        assert_eq!(brief_float(58.0 / 3.0), "~19.333");
    }
}
