//! A finite sequence that is stored as runs, so that a `mul` by a million costs one run and not a million values.
//!
//! A *run* is a linear segment: cycles in a row whose times rise by a constant step.

use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::open::arithmetic::quotient;
use crate::analysis::open::piece::{Piece, Walk};
use crate::time::{Cycle, Ticks};

/// A sequence with more runs than this counts as too long a period.
const MOST_RUNS: usize = 2_000_000;
/// A new list gets room for this many runs, which saves most lists from having to grow.
const USUAL_RUNS: Cycle = 16;
/// So few runs are quickest to search one by one.
const FEW_RUNS: usize = 8;
/// From this many runs on, a binary search starts to miss the processor's cache.
const MANY_RUNS: usize = 64;

/// From cycle `start` until the next run starts, the values go `value`, `value + step`, and so on.
#[derive(Debug, Clone, Copy)]
struct Run {
    start: Cycle,
    value: Ticks,
    step: Ticks,
}

impl Run {
    /// Each run was checked to its end when it was stored, so this leaves out the slow check for overflow.
    #[inline(always)]
    fn at(self, cycle: Cycle) -> Ticks {
        self.value + self.step.wrapping_mul(cycle - self.start)
    }
}

/// Values that never fall, for the cycles `0..len`.
#[derive(Debug)]
pub struct RunList {
    runs: Vec<Run>,
    len: Cycle,
    last_value: Ticks,
}

impl RunList {
    pub fn single(value: Ticks) -> Self {
        let run = Run {
            start: 0,
            value,
            step: 0,
        };
        Self {
            runs: vec![run],
            len: 1,
            last_value: value,
        }
    }

    /// Records `len` cycles. `piece_at` gives the piece from a cycle on, and may look at what is recorded so far.
    pub fn record(
        len: Cycle,
        budget: &Budget,
        mut piece_at: impl FnMut(Cycle, &Self) -> Proved<Piece>,
    ) -> Proved<Self> {
        let mut list = Self {
            runs: Vec::with_capacity(len.min(USUAL_RUNS) as usize),
            len: 0,
            last_value: 0,
        };
        let mut walk = Walk::over(0..len, budget);
        while let Some(cycle) = walk.next_cycle()? {
            let piece = walk.pass(piece_at(cycle, &list)?);
            list.push(piece)?;
        }
        Ok(list)
    }

    fn push(&mut self, piece: Piece) -> Proved<()> {
        let start = self.len;
        let step_to_piece = piece.value - self.last_value;
        self.len += piece.len;
        self.last_value = piece.last_value()?;
        // The piece joins the last run if the two lie on one line. A run or a piece of one cycle fits any step.
        if let Some(last) = self.runs.last_mut()
            && (last.start + 1 == start || last.step == step_to_piece)
            && (piece.len == 1 || piece.step == step_to_piece)
        {
            last.step = step_to_piece;
            return Ok(());
        }
        if self.runs.len() == MOST_RUNS {
            return Err(Stop::PeriodTooLong);
        }
        self.runs.push(Run {
            start,
            value: piece.value,
            step: if piece.len == 1 { 0 } else { piece.step },
        });
        Ok(())
    }

    /// Keeps only the first `len` cycles.
    pub fn truncate(&mut self, len: Cycle) {
        self.last_value = self.piece(len - 1).value;
        let runs_kept = self.runs.partition_point(|run| run.start < len);
        self.runs.truncate(runs_kept);
        self.runs.shrink_to_fit();
        self.len = len;
    }

    pub fn last_value(&self) -> Ticks {
        self.last_value
    }

    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    /// The straight piece from `cycle` on. That cycle must be recorded.
    #[inline(always)]
    pub fn piece(&self, cycle: Cycle) -> Piece {
        let index = self.run_index(cycle);
        let run = self.runs[index];
        Piece {
            len: self.end_of(index) - cycle,
            value: run.at(cycle),
            step: run.step,
        }
    }

    /// Whether each value is at least `gap` above the one before it.
    pub fn is_spaced_by(&self, gap: Ticks) -> bool {
        for (index, run) in self.runs.iter().enumerate() {
            let last_cycle = self.end_of(index) - 1;
            if last_cycle > run.start && run.step < gap {
                return false;
            }
            if let Some(next) = self.runs.get(index + 1)
                && next.value - run.at(last_cycle) < gap
            {
                return false;
            }
        }
        true
    }

    /// How many recorded values are at most `limit`.
    pub fn count_through(&self, limit: Ticks) -> Cycle {
        let runs_begun = self.runs.partition_point(|run| run.value <= limit);
        if runs_begun == 0 {
            return 0;
        }
        let run = self.runs[runs_begun - 1];
        let end = self.end_of(runs_begun - 1);
        if run.step == 0 {
            return end;
        }
        end.min(run.start + quotient(limit - run.value, run.step) + 1)
    }

    /// The index of the run that holds `cycle`.
    #[inline(always)]
    fn run_index(&self, cycle: Cycle) -> usize {
        if self.runs.len() <= FEW_RUNS {
            let later_runs = self.runs[1..].iter();
            return later_runs.take_while(|run| run.start <= cycle).count();
        }
        self.run_index_by_search(cycle)
    }

    fn run_index_by_search(&self, cycle: Cycle) -> usize {
        let has_begun = |run: &Run| run.start <= cycle;
        let count = self.runs.len();
        if count >= MANY_RUNS {
            // The runs of a long list are nearly always about equally long, so the place can be guessed.
            let guess = quotient(cycle.saturating_mul(count as Cycle), self.len) as usize;
            let first = guess.saturating_sub(FEW_RUNS / 2).min(count - FEW_RUNS);
            let end = first + FEW_RUNS;
            if has_begun(&self.runs[first]) && cycle < self.end_of(end - 1) {
                return first + self.runs[first..end].partition_point(has_begun) - 1;
            }
        }
        self.runs.partition_point(has_begun) - 1
    }

    /// The first cycle after a run.
    fn end_of(&self, index: usize) -> Cycle {
        self.runs.get(index + 1).map_or(self.len, |next| next.start)
    }
}
