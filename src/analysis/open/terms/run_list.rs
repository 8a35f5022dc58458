//! A finite sequence stored as straight runs: `mul` by a million costs one run, not a million values.

use crate::analysis::budget::{Budget, Proved, RUNS_IN_A_TERM, Stop};
use crate::analysis::open::piece::{Pass, Piece, quotient};
use crate::time::{Cycle, Ticks};

/// How many runs around a guess are searched first.
const NEARBY: usize = 8;
/// Fewer runs stay in the cache.
const WORTH_A_GUESS: usize = 64;
/// Room for this many spares most tracks from growing while they are recorded.
const USUAL_RUNS: Cycle = 16;

#[derive(Debug, Clone, Copy)]
struct Run {
    start: Cycle,
    value: Ticks,
    step: Ticks,
}

/// Values that never fall, for the cycles `0..len`.
#[derive(Debug)]
pub struct RunList {
    runs: Vec<Run>,
    len: Cycle,
    last: Ticks,
}

impl RunList {
    pub fn single(value: Ticks) -> Self {
        Self {
            runs: vec![Run {
                start: 0,
                value,
                step: 0,
            }],
            len: 1,
            last: value,
        }
    }

    /// Records `len` cycles. `piece_at` may look back at what is recorded so far.
    pub fn record(
        len: Cycle,
        budget: &Budget,
        mut piece_at: impl FnMut(Cycle, &Self) -> Proved<Piece>,
    ) -> Proved<Self> {
        let mut list = Self {
            runs: Vec::with_capacity(len.min(USUAL_RUNS) as usize),
            len: 0,
            last: 0,
        };
        let mut pass = Pass::over(0..len, budget);
        while let Some(cycle) = pass.next_cycle()? {
            list.push(pass.take(piece_at(cycle, &list)?))?;
        }
        Ok(list)
    }

    fn push(&mut self, piece: Piece) -> Proved<()> {
        let (start, step) = (self.len, piece.value - self.last);
        (self.len, self.last) = (start + piece.len, piece.at(piece.len - 1)?);
        if let Some(last) = self.runs.last_mut()
            && (last.start + 1 == start || last.step == step)
            && (piece.len == 1 || piece.step == step)
        {
            last.step = step;
            return Ok(());
        }
        if self.runs.len() == RUNS_IN_A_TERM {
            return Err(Stop::PeriodTooLong);
        }
        self.runs.push(Run {
            start,
            value: piece.value,
            step: if piece.len == 1 { 0 } else { piece.step },
        });
        Ok(())
    }

    pub fn last(&self) -> Ticks {
        self.last
    }

    pub fn truncate(&mut self, len: Cycle) {
        self.last = self.piece(len - 1).value;
        self.runs
            .truncate(self.runs.partition_point(|run| run.start < len));
        self.runs.shrink_to_fit();
        self.len = len;
    }

    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// The straight piece from `cycle`, which must be recorded.
    #[inline(always)]
    pub fn piece(&self, cycle: Cycle) -> Piece {
        let index = self.run_at(cycle);
        let Run { start, value, step } = self.runs[index];
        // `push` checked the run to its end, and a checked product of this width is slow.
        let value = value + step.wrapping_mul(cycle - start);
        Piece {
            len: self.end_of(index) - cycle,
            value,
            step,
        }
    }

    /// The least that a value is above the one before it.
    pub fn least_step(&self) -> Option<Ticks> {
        let ends = (0..self.runs.len()).map(|index| self.end_of(index));
        let steps = self
            .runs
            .iter()
            .zip(ends)
            .enumerate()
            .flat_map(|(index, (run, end))| {
                let last = run.value + run.step.wrapping_mul(end - 1 - run.start);
                [
                    (end - run.start > 1).then_some(run.step),
                    self.runs.get(index + 1).map(|next| next.value - last),
                ]
            });
        steps.flatten().min()
    }

    /// How many recorded values are at most `limit`.
    pub fn count_through(&self, limit: Ticks) -> Cycle {
        let Some(index) = self
            .runs
            .partition_point(|run| run.value <= limit)
            .checked_sub(1)
        else {
            return 0;
        };
        let Run { start, value, step } = self.runs[index];
        if step == 0 {
            self.end_of(index)
        } else {
            self.end_of(index)
                .min(start + quotient(limit - value, step) + 1)
        }
    }

    #[inline(always)]
    fn run_at(&self, cycle: Cycle) -> usize {
        if self.runs.len() <= NEARBY {
            return self.runs[1..]
                .iter()
                .take_while(|run| run.start <= cycle)
                .count();
        }
        self.run_at_among_many(cycle)
    }

    /// Long tracks are nearly always regular, and a search through all of one misses the cache at every step.
    fn run_at_among_many(&self, cycle: Cycle) -> usize {
        let has_begun = |run: &Run| run.start <= cycle;
        if self.runs.len() < WORTH_A_GUESS {
            return self.runs.partition_point(has_begun) - 1;
        }
        let guess = quotient(cycle.saturating_mul(self.runs.len() as Cycle), self.len) as usize;
        let first = guess
            .saturating_sub(NEARBY / 2)
            .min(self.runs.len() - NEARBY);
        if has_begun(&self.runs[first]) && cycle < self.end_of(first + NEARBY - 1) {
            return first + self.runs[first..first + NEARBY].partition_point(has_begun) - 1;
        }
        self.runs.partition_point(has_begun) - 1
    }

    fn end_of(&self, index: usize) -> Cycle {
        self.runs.get(index + 1).map_or(self.len, |next| next.start)
    }
}
