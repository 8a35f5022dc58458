//! The text of `digits / 10^places`, with no zeros at the end of the fraction.

use num_traits::{AsPrimitive, PrimInt};

/// Ten to a higher power does not fit in 128 bits.
pub const MOST_PLACES: usize = 38;
/// With a sign, a zero and the point.
const LONGEST: usize = MOST_PLACES + 3;

/// Text that is put together from its end, where a number's digits come from.
///
/// Copying digits that were just written stalls the processor. With one copy for a whole row,
/// a schedule's numbers take half as long as by way of `itoa`.
pub struct Backwards<'r> {
    room: &'r mut [u8],
    start: usize,
}

impl<'r> Backwards<'r> {
    /// `room` must hold all that will be put in.
    #[inline(always)]
    pub fn new(room: &'r mut [u8]) -> Self {
        Self {
            start: room.len(),
            room,
        }
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.room[self.start..]
    }

    #[inline(always)]
    pub fn prepend(&mut self, text: &[u8]) {
        let start = self.start.wrapping_sub(text.len());
        self.room[start..self.start].copy_from_slice(text);
        self.start = start;
    }

    #[inline(always)]
    pub fn prepend_decimal(&mut self, digits: i128, places: usize) {
        match u64::try_from(digits) {
            Ok(digits) => self.prepend_magnitude(digits, places),
            Err(_) => self.start = prepend_wide(&mut self.room[..self.start], digits, places),
        }
    }

    #[inline(always)]
    fn prepend_magnitude<T: PrimInt + From<u8> + AsPrimitive<usize>>(
        &mut self,
        mut digits: T,
        places: usize,
    ) {
        const PAIRS: [[u8; 2]; 100] = {
            let (mut pairs, mut number) = ([[0; 2]; _], 0);
            while number < 100 {
                pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
                number += 1;
            }
            pairs
        };
        let (end, ten, hundred) = (self.start, 10.into(), 100.into());
        for _ in 0..places {
            let digit = (digits % ten).as_() as u8;
            if digit > 0 || self.start < end {
                self.prepend(&[b'0' + digit]);
            }
            digits = digits / ten;
        }
        if self.start < end {
            self.prepend(b".");
        }
        while digits >= hundred {
            self.prepend(&PAIRS[(digits % hundred).as_()]);
            digits = digits / hundred;
        }
        match &PAIRS[digits.as_()] {
            &[b'0', digit] => self.prepend(&[digit]),
            pair => self.prepend(pair),
        }
    }
}

/// Returns where the number starts.
#[cold]
fn prepend_wide(room: &mut [u8], digits: i128, places: usize) -> usize {
    let mut number = Backwards::new(room);
    number.prepend_magnitude(digits.unsigned_abs(), places);
    number.prepend(if digits < 0 { b"-" } else { b"" });
    number.start
}

pub fn push_decimal(digits: i128, places: usize, text: &mut Vec<u8>) {
    let mut room = [0; LONGEST];
    let mut number = Backwards::new(&mut room);
    number.prepend_decimal(digits, places);
    text.extend_from_slice(number.text());
}

/// The same after a `mark`.
pub fn decimal_text(mark: &str, digits: i128, places: usize) -> String {
    let mut text = Vec::with_capacity(24);
    text.extend(mark.bytes());
    push_decimal(digits, places, &mut text);
    String::from_utf8(text).expect("digits are ASCII")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_is_moved_and_idle_zeros_are_left_out() {
        let table = [
            (0, 3),
            (1500, 2),
            (1050, 3),
            (7, 3),
            (-125, 3),
            (1 << 64, 19),
        ];
        let shown = table.map(|(digits, places)| decimal_text("", digits, places));
        assert_eq!(
            shown,
            [
                "0",
                "15",
                "1.05",
                "0.007",
                "-0.125",
                "1.8446744073709551616"
            ]
        );
    }

    #[test]
    fn every_length_has_the_digits_that_the_standard_library_gives() {
        let edges = (0..=38)
            .map(|power| 10i128.pow(power))
            .flat_map(|it| [it - 1, it, i128::MAX / it, i128::MIN / it]);
        for (digits, places) in
            edges.flat_map(|digits| (0..=MOST_PLACES).map(move |places| (digits, places)))
        {
            let mut expected = format!(
                "{digits:0width$}",
                width = places + 1 + usize::from(digits < 0)
            );
            expected.insert(expected.len() - places, '.');
            assert_eq!(
                decimal_text("", digits, places),
                expected.trim_end_matches('0').trim_end_matches('.')
            );
        }
    }
}
