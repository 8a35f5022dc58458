//! Which event is looked at next.
//!
//! Any order will do in which an event comes after all that it reads. Round by round is one, but on a long line
//! each round then touches events all along it, and none is still in the cache. So the rounds are cut into
//! slanting tiles, and one tile is finished before the next: by round, and then by rank.
//!
//! ```text
//! round 2 | 0 0 1 1 1 1 2 2 2 2
//! round 1 | 0 0 0 1 1 1 1 2 2 2      The slant is so steep that nothing reads a later tile.
//! round 0 | 0 0 0 0 1 1 1 1 2 2
//!         +--------------- rank
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

use super::rings::Graph;

pub const NEVER: i64 = i64::MAX;
/// The least that an event stays in one tile. Tests have small lines, which must be cut too.
const ROUNDS_IN_A_TILE: usize = if cfg!(test) { 1 } else { 512 };

/// An event that reads another.
#[derive(Clone, Copy, Default)]
pub struct Reader {
    pub rank: u32,
    pub rounds_later: u32,
}

/// A round and a rank, the earliest first.
type Entry = Reverse<(i64, u32)>;

#[derive(Clone, Copy)]
struct Tiling {
    /// The ranks by which a tile moves back in each round.
    slant: usize,
    /// A tile is 2 to this power ranks wide.
    width_bits: u32,
}

impl Tiling {
    const WHOLE: Self = Self {
        slant: 0,
        width_bits: u32::BITS,
    };

    fn of(order: &[u32], readers: &Graph<Reader>) -> Self {
        let slants = order.iter().enumerate().flat_map(|(rank, &event)| {
            let behind = readers
                .arcs_into(event as usize)
                .iter()
                .filter(move |reader| (reader.rank as usize) < rank);
            behind.map(move |reader| {
                (rank as u32 - reader.rank).div_ceil(reader.rounds_later) as usize
            })
        });
        let slant = slants.max().unwrap_or(1);
        let width = slant.saturating_mul(ROUNDS_IN_A_TILE);
        if width < order.len() {
            Self {
                slant,
                width_bits: width.next_power_of_two().ilog2(),
            }
        } else {
            Self::WHOLE
        }
    }

    #[inline]
    fn tile(self, rank: usize, round: i64) -> u128 {
        (u128::from(round as u64) * self.slant as u128 + rank as u128) >> self.width_bits
    }

    /// The first rank that is past a tile in a round which it has.
    #[inline]
    fn edge(self, tile: u128, round: i64) -> u64 {
        (((tile + 1) << self.width_bits) - u128::from(round as u64) * self.slant as u128) as u64
    }
}

pub struct Agenda {
    tiling: Tiling,
    tile: u128,
    round: i64,
    edge: u64,
    /// For each rank, the earliest round that it was set for. An entry for another round is void.
    due: Vec<i64>,
    this_round: RankSet,
    next_round: Vec<u32>,
    later_rounds: BinaryHeap<Entry>,
    later_tiles: BTreeMap<u128, Vec<Entry>>,
}

impl Agenda {
    /// `order` has the event of each rank, and `readers` those of each event.
    pub fn with_all_due(order: &[u32], readers: &Graph<Reader>) -> Self {
        let (tiling, count) = (Tiling::of(order, readers), order.len());
        let mut agenda = Self {
            tiling,
            tile: 0,
            round: 0,
            edge: tiling.edge(0, 0),
            due: vec![NEVER; count],
            this_round: RankSet::with_room(count),
            next_round: Vec::new(),
            later_rounds: BinaryHeap::new(),
            later_tiles: BTreeMap::new(),
        };
        (0..count).for_each(|rank| agenda.set(rank, 0));
        agenda
    }

    #[inline]
    pub fn set(&mut self, rank: usize, round: i64) {
        if round >= self.due[rank] {
            return;
        }
        self.due[rank] = round;
        match round - self.round {
            0 if (rank as u64) < self.edge => self.this_round.insert(rank),
            1 if ((rank + self.tiling.slant) as u64) < self.edge => {
                self.next_round.push(rank as u32)
            }
            _ => self.put_off(rank, round),
        }
    }

    fn put_off(&mut self, rank: usize, round: i64) {
        let entry = Reverse((round, rank as u32));
        match self.tiling.tile(rank, round) {
            tile if tile == self.tile => self.later_rounds.push(entry),
            tile => self.later_tiles.entry(tile).or_default().push(entry),
        }
    }

    #[inline]
    pub fn next(&mut self) -> Option<(usize, i64)> {
        loop {
            if let Some(rank) = self.this_round.pop_first() {
                self.due[rank] = NEVER;
                return Some((rank, self.round));
            }
            self.begin_round()?;
        }
    }

    fn begin_round(&mut self) -> Option<()> {
        self.round = if self.next_round.is_empty() {
            self.first_later_round()?
        } else {
            self.round + 1
        };
        self.edge = self.tiling.edge(self.tile, self.round);
        while let Some(Reverse((_, rank))) = self
            .later_rounds
            .peek()
            .copied()
            .filter(|it| it.0.0 == self.round)
        {
            self.later_rounds.pop();
            self.next_round.push(rank);
        }
        while let Some(rank) = self.next_round.pop() {
            if self.due[rank as usize] == self.round {
                self.this_round.insert(rank as usize);
            }
        }
        Some(())
    }

    /// Goes on to the next tile if this one is finished.
    fn first_later_round(&mut self) -> Option<i64> {
        loop {
            if let Some(&Reverse((round, _))) = self.later_rounds.peek() {
                return Some(round);
            }
            let (tile, mut entries) = self.later_tiles.pop_first()?;
            entries.retain(|&Reverse((round, rank))| self.due[rank as usize] == round);
            (self.tile, self.later_rounds) = (tile, entries.into());
        }
    }
}

/// A bit for each rank, and a bit for each word of those that has any.
struct RankSet {
    bits: Vec<u64>,
    words: Vec<u64>,
    /// All other `words` are 0.
    used: Range<usize>,
}

impl RankSet {
    const UNUSED: Range<usize> = Range {
        start: usize::MAX,
        end: 0,
    };

    fn with_room(ranks: usize) -> Self {
        Self {
            bits: vec![0; ranks.div_ceil(64)],
            words: vec![0; ranks.div_ceil(4096)],
            used: Self::UNUSED,
        }
    }

    #[inline]
    fn insert(&mut self, rank: usize) {
        self.bits[rank / 64] |= 1 << (rank % 64);
        self.words[rank / 4096] |= 1 << (rank / 64 % 64);
        self.used = self.used.start.min(rank / 4096)..self.used.end.max(rank / 4096 + 1);
    }

    #[inline]
    fn pop_first(&mut self) -> Option<usize> {
        while !self.used.is_empty() {
            let word = &mut self.words[self.used.start];
            if *word != 0 {
                let index = 64 * self.used.start + word.trailing_zeros() as usize;
                let rank = 64 * index + self.bits[index].trailing_zeros() as usize;
                self.bits[index] &= self.bits[index] - 1;
                *word &= !(u64::from(self.bits[index] == 0) << (index % 64));
                return Some(rank);
            }
            self.used.start += 1;
        }
        self.used = Self::UNUSED;
        None
    }
}
