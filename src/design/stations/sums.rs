//! Which total times a list of tasks can make. It tells early that a station cannot be filled well enough.

/// Up to this capacity every possible sum is tracked. Beyond it only the total is.
const LARGEST_TRACKED: i64 = 1 << 16;

/// For each position in a list of times, the sums that can be made of the times from there on.
#[derive(Default)]
pub struct SubsetSums {
    /// The words of bits for each position, where bit n stands for the sum n. It is 0 if sums are not tracked.
    words: usize,
    bits: Vec<u64>,
    totals: Vec<i64>,
}

impl SubsetSums {
    /// Starts over for a new list. No time may be above `capacity`, and no larger sum is of interest.
    pub fn reset(
        &mut self,
        times: impl DoubleEndedIterator<Item = i64> + ExactSizeIterator,
        capacity: i64,
    ) {
        let count = times.len();
        let words = if capacity <= LARGEST_TRACKED {
            capacity as usize / 64 + 1
        } else {
            0
        };
        self.words = words;
        self.totals.resize(count + 1, 0);
        self.totals[count] = 0;
        if self.bits.len() < (count + 1) * words {
            self.bits.resize((count + 1) * words, 0);
        }
        if words > 0 {
            // Past the last time, the only sum is 0.
            self.bits[count * words..(count + 1) * words].fill(0);
            self.bits[count * words] = 1;
        }
        for (position, time) in times.enumerate().rev() {
            self.totals[position] = self.totals[position + 1] + time;
            if words > 0 {
                let (own, later) =
                    self.bits[position * words..(position + 2) * words].split_at_mut(words);
                unite_with_shifted(own, later, time as usize);
            }
        }
    }

    /// Whether the times from `position` on may add up to something from `least` to `most`.
    #[inline(always)]
    pub fn can_make(&self, position: usize, least: i64, most: i64) -> bool {
        if self.totals[position] < least {
            return false;
        }
        if least <= 0 || self.words == 0 {
            return true;
        }
        let sums = &self.bits[position * self.words..];
        let least = least as usize;
        let most = most as usize;
        let from_least_on = sums[least / 64] >> (least % 64);
        if from_least_on != 0 {
            return least + from_least_on.trailing_zeros() as usize <= most;
        }
        match (least / 64 + 1..=most / 64).find(|&word| sums[word] != 0) {
            Some(word) => 64 * word + sums[word].trailing_zeros() as usize <= most,
            None => false,
        }
    }
}

/// Sets `result` to `bits | bits << shift`, where both are numbers of many words.
fn unite_with_shifted(result: &mut [u64], bits: &[u64], shift: usize) {
    let whole_words = shift / 64;
    let rest = shift as u32 % 64;
    result[..=whole_words].copy_from_slice(&bits[..=whole_words]);
    result[whole_words] |= bits[0] << rest;
    let unshifted = &bits[whole_words + 1..];
    for ((word, own), pair) in result[whole_words + 1..]
        .iter_mut()
        .zip(unshifted)
        .zip(bits.windows(2))
    {
        // The carry is shifted in two steps, since a shift by all 64 bits is not allowed.
        let carry = pair[0] >> 1 >> (63 - rest);
        *word = own | pair[1] << rest | carry;
    }
}
