//! A priority queue that says which event of a part is looked at next, and in which round.
//!
//! Events are known by their *rank*, which is their place in a topological order. Any schedule will do in which an
//! event comes after all that it waits for. Going round by round is one, but on a long line each round then touches
//! events all along it, and none is still in the processor's cache. So the plane of ranks and rounds is cut into
//! slanting tiles, and one tile is finished before the next. Within a tile the order is by round, and then by rank.
//!
//! ```text
//! round 2 | 0 0 1 1 1 1 2 2 2 2
//! round 1 | 0 0 0 1 1 1 1 2 2 2      The tiles slant so much that no event waits for one in a later tile.
//! round 0 | 0 0 0 0 1 1 1 1 2 2
//!         +--------------- rank
//! ```
//!
//! Nodes that wait for each other form a *part*, whose equations repeat in *rounds* of a fixed number of cycles. An
//! *event*, such as the second start of the mill, happens once in every round.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::graph::Graph;
use super::rank_set::RankSet;

/// The round of an event that is not due.
pub const NEVER: i64 = i64::MAX;
/// The fewest rounds that an event stays in one tile. It is 1 in tests, so that their small lines are cut up too.
const ROUNDS_IN_A_TILE: usize = if cfg!(test) { 1 } else { 512 };

/// An event that waits for another one, so many rounds later.
#[derive(Clone, Copy, Default)]
pub struct Dependent {
    pub rank: u32,
    pub rounds_later: u32,
}

/// An event that is to be looked at in a round. The order of the fields is the order within a tile.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Due {
    pub round: i64,
    pub rank: usize,
}

#[derive(Clone, Copy)]
struct Tiling {
    /// The ranks by which a tile moves back in each round.
    slant: usize,
    /// A tile is 2 to this power ranks wide.
    width_bits: u32,
}

impl Tiling {
    const ONE_TILE: Self = Self {
        slant: 0,
        width_bits: u32::BITS,
    };

    fn of(order: &[u32], dependents: &Graph<Dependent>) -> Self {
        // A dependent of a lower rank must not fall into an earlier tile, so the tiles move back at least as fast.
        let mut slant = 1;
        for (rank, &event) in order.iter().enumerate() {
            for dependent in dependents.arcs_into(event as usize) {
                if (dependent.rank as usize) < rank {
                    let ranks_back = rank as u32 - dependent.rank;
                    slant = slant.max(ranks_back.div_ceil(dependent.rounds_later) as usize);
                }
            }
        }
        let width = slant.saturating_mul(ROUNDS_IN_A_TILE);
        if width >= order.len() {
            return Self::ONE_TILE;
        }
        Self {
            slant,
            width_bits: width.next_power_of_two().ilog2(),
        }
    }

    /// The ranks by which the tiles have moved back in this round.
    #[inline]
    fn shift(self, round: i64) -> u128 {
        u128::from(round as u64) * self.slant as u128
    }

    #[inline]
    fn tile_of(self, due: Due) -> u128 {
        (self.shift(due.round) + due.rank as u128) >> self.width_bits
    }

    /// The first rank past a tile, in a round that the tile reaches.
    #[inline]
    fn end_of(self, tile: u128, round: i64) -> u64 {
        (((tile + 1) << self.width_bits) - self.shift(round)) as u64
    }
}

pub struct Agenda {
    tiling: Tiling,
    tile: u128,
    round: i64,
    /// The first rank that is past the current tile in the current round.
    tile_end: u64,
    /// For each rank, the round in which it is due. An entry below for any other round is stale, and is skipped.
    due_in: Vec<i64>,
    /// What is due in the current tile. Most events are due at once or in the next round, and never reach the heap.
    this_round: RankSet,
    next_round: Vec<u32>,
    later_rounds: BinaryHeap<Reverse<Due>>,
    /// What is due in each later tile.
    later_tiles: BTreeMap<u128, Vec<Reverse<Due>>>,
}

impl Agenda {
    /// Every event is due in round 0. `order` has the event of each rank.
    pub fn with_all_due(order: &[u32], dependents: &Graph<Dependent>) -> Self {
        let tiling = Tiling::of(order, dependents);
        let mut agenda = Self {
            tiling,
            tile: 0,
            round: 0,
            tile_end: tiling.end_of(0, 0),
            due_in: vec![NEVER; order.len()],
            this_round: RankSet::with_room(order.len()),
            next_round: Vec::new(),
            later_rounds: BinaryHeap::new(),
            later_tiles: BTreeMap::new(),
        };
        for rank in 0..order.len() {
            agenda.set(rank, 0);
        }
        agenda
    }

    /// Makes an event due in `round`, unless it is due sooner.
    #[inline]
    pub fn set(&mut self, rank: usize, round: i64) {
        if round >= self.due_in[rank] {
            return;
        }
        self.due_in[rank] = round;
        let rounds_ahead = round - self.round;
        if rounds_ahead == 0 && (rank as u64) < self.tile_end {
            self.this_round.insert(rank);
        } else if rounds_ahead == 1 && ((rank + self.tiling.slant) as u64) < self.tile_end {
            self.next_round.push(rank as u32);
        } else {
            self.set_for_later(Due { round, rank });
        }
    }

    fn set_for_later(&mut self, due: Due) {
        let tile = self.tiling.tile_of(due);
        if tile == self.tile {
            self.later_rounds.push(Reverse(due));
        } else {
            self.later_tiles.entry(tile).or_default().push(Reverse(due));
        }
    }

    /// Takes the next event off the agenda.
    #[inline]
    pub fn next(&mut self) -> Option<Due> {
        loop {
            if let Some(rank) = self.this_round.pop_first() {
                self.due_in[rank] = NEVER;
                return Some(Due {
                    round: self.round,
                    rank,
                });
            }
            let round = if self.next_round.is_empty() {
                self.first_later_round()?
            } else {
                self.round + 1
            };
            self.begin_round(round);
        }
    }

    fn begin_round(&mut self, round: i64) {
        self.round = round;
        self.tile_end = self.tiling.end_of(self.tile, round);
        while let Some(&Reverse(due)) = self.later_rounds.peek()
            && due.round == round
        {
            self.later_rounds.pop();
            self.next_round.push(due.rank as u32);
        }
        for rank in self.next_round.drain(..) {
            if self.due_in[rank as usize] == round {
                self.this_round.insert(rank as usize);
            }
        }
    }

    /// The earliest round that has an entry. If the current tile has none, this moves on to the next tile that has.
    fn first_later_round(&mut self) -> Option<i64> {
        loop {
            if let Some(Reverse(due)) = self.later_rounds.peek() {
                return Some(due.round);
            }
            let (tile, mut entries) = self.later_tiles.pop_first()?;
            entries.retain(|Reverse(due)| self.due_in[due.rank] == due.round);
            self.tile = tile;
            self.later_rounds = entries.into();
        }
    }
}
