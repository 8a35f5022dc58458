//! A set of small numbers that gives them back in rising order: a bit set, with a second one as its index.

use std::ops::Range;

const WORD_BITS: usize = u64::BITS as usize;

pub struct RankSet {
    /// One bit for each rank.
    words: Vec<u64>,
    /// One bit for each of the `words`, set if that word is not 0.
    index: Vec<u64>,
    /// Outside this range, `index` is all 0.
    index_in_use: Range<usize>,
}

impl RankSet {
    /// An empty range that the first insertion narrows down to one entry.
    const NOTHING_IN_USE: Range<usize> = Range {
        start: usize::MAX,
        end: 0,
    };

    /// An empty set that can hold the numbers below `ranks`.
    pub fn with_room(ranks: usize) -> Self {
        let words = ranks.div_ceil(WORD_BITS);
        Self {
            words: vec![0; words],
            index: vec![0; words.div_ceil(WORD_BITS)],
            index_in_use: Self::NOTHING_IN_USE,
        }
    }

    #[inline]
    pub fn insert(&mut self, rank: usize) {
        let word = rank / WORD_BITS;
        let entry = word / WORD_BITS;
        self.words[word] |= 1 << (rank % WORD_BITS);
        self.index[entry] |= 1 << (word % WORD_BITS);
        self.index_in_use.start = self.index_in_use.start.min(entry);
        self.index_in_use.end = self.index_in_use.end.max(entry + 1);
    }

    /// Removes the lowest rank and returns it.
    #[inline]
    pub fn pop_first(&mut self) -> Option<usize> {
        while !self.index_in_use.is_empty() {
            let entry = self.index_in_use.start;
            if self.index[entry] == 0 {
                self.index_in_use.start += 1;
                continue;
            }
            let word = WORD_BITS * entry + self.index[entry].trailing_zeros() as usize;
            let rank = WORD_BITS * word + self.words[word].trailing_zeros() as usize;
            clear_lowest_bit(&mut self.words[word]);
            if self.words[word] == 0 {
                clear_lowest_bit(&mut self.index[entry]);
            }
            return Some(rank);
        }
        self.index_in_use = Self::NOTHING_IN_USE;
        None
    }
}

#[inline]
fn clear_lowest_bit(word: &mut u64) {
    *word &= *word - 1;
}

#[cfg(test)]
mod tests {
    use super::RankSet;

    #[test]
    fn ranks_come_back_in_order_and_once() {
        let mut set = RankSet::with_room(10_000);
        for rank in [9_999, 64, 4_096, 63, 64] {
            set.insert(rank);
        }
        assert_eq!(set.pop_first(), Some(63));
        set.insert(0);
        let rest: Vec<usize> = std::iter::from_fn(|| set.pop_first()).collect();
        assert_eq!(rest, [0, 64, 4_096, 9_999]);
    }
}
