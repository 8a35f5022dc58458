//! Sets of tasks as bits, 64 to a word.

/// Many sets of the same size, in one block of memory.
#[derive(Clone, Default)]
pub struct Sets {
    /// The words of one set.
    words: usize,
    bits: Vec<u64>,
}

impl Sets {
    /// So many empty sets, each with room for so many tasks.
    pub fn new(sets: usize, tasks: usize) -> Self {
        let words = words_for(tasks);
        Self {
            words,
            bits: vec![0; sets * words],
        }
    }

    #[inline(always)]
    pub fn get(&self, set: usize) -> &[u64] {
        &self.bits[set * self.words..(set + 1) * self.words]
    }

    pub fn insert(&mut self, set: usize, task: usize) {
        insert(&mut self.bits[set * self.words..], task);
    }

    /// Adds all members of the set `other` to `set`.
    pub fn unite(&mut self, set: usize, other: usize) {
        for word in 0..self.words {
            self.bits[set * self.words + word] |= self.bits[other * self.words + word];
        }
    }

    pub fn push(&mut self, set: &[u64]) {
        self.bits.extend_from_slice(set);
    }

    /// The sets at these positions, in that order.
    pub fn select(&self, positions: impl Iterator<Item = usize>) -> Self {
        Self {
            words: self.words,
            bits: positions.flat_map(|set| self.get(set)).copied().collect(),
        }
    }

    pub fn words_in_all(&self) -> usize {
        self.bits.len()
    }
}

pub fn words_for(tasks: usize) -> usize {
    tasks.div_ceil(64)
}

#[inline(always)]
pub fn has(set: &[u64], task: usize) -> bool {
    set[task / 64] & bit(task) != 0
}

#[inline(always)]
pub fn insert(set: &mut [u64], task: usize) {
    set[task / 64] |= bit(task);
}

#[inline(always)]
pub fn remove(set: &mut [u64], task: usize) {
    set[task / 64] &= !bit(task);
}

#[inline(always)]
fn bit(task: usize) -> u64 {
    1 << (task % 64)
}

pub fn is_subset(set: &[u64], of: &[u64]) -> bool {
    set.iter().zip(of).all(|(own, other)| own & !other == 0)
}

pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    ones(set.iter().copied())
}

/// The tasks below `count` that are not in the set.
pub fn non_members(set: &[u64], count: usize) -> impl Iterator<Item = usize> {
    ones(set.iter().map(|word| !word)).take_while(move |&task| task < count)
}

pub fn common_members(one: &[u64], other: &[u64]) -> impl Iterator<Item = usize> {
    ones(one.iter().zip(other).map(|(one, other)| one & other))
}

/// The positions of the bits that are set, in rising order.
fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(word, mut bits)| {
        std::iter::from_fn(move || {
            if bits == 0 {
                return None;
            }
            let lowest = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(64 * word + lowest)
        })
    })
}
