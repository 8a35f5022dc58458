//! The times of one event over all rounds, held as straight segments.
//!
//! Nodes that wait for each other form a *part*, whose equations repeat in *rounds* of a fixed number of cycles. An
//! *event*, such as the second start of the mill, happens once in every round.

use smallvec::SmallVec;

use crate::time::{Cycle, Overflow, Ticks};

/// The first segment starts at round 0, each lasts until the next one starts, and the last has no end.
pub type Trajectory = SmallVec<[Segment; 2]>;

/// From round `from` on, the times go `value`, `value + slope`, `value + 2 * slope`, and so on.
#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub from: i64,
    pub slope: i64,
    pub value: Ticks,
}

impl Segment {
    /// The product of two 64-bit numbers always fits, so this needs no check.
    #[inline]
    pub fn at(&self, round: i64) -> Ticks {
        self.value + Ticks::from(self.slope).wrapping_mul((round - self.from).into())
    }

    /// As [`Self::at`], for a round that may not fit in 64 bits.
    #[inline]
    pub fn at_any(&self, round: Cycle) -> Result<Ticks, Overflow> {
        let rounds = round - Cycle::from(self.from);
        let slope = Ticks::from(self.slope);
        // A checked 128-bit product is slow, so it is made only where it can overflow.
        let rise = match i64::try_from(rounds) {
            Ok(rounds) => slope.wrapping_mul(rounds.into()),
            Err(_) => slope.checked_mul(rounds).ok_or(Overflow)?,
        };
        if rise.unsigned_abs() >= 1 << 124 {
            return Err(Overflow);
        }
        Ok(self.value + rise)
    }
}

/// The segment that holds a certain round.
pub struct Located<'a> {
    pub segment: &'a Segment,
    /// The first round of the next segment, if there is one.
    pub end: Option<i64>,
}

#[inline]
pub fn locate(trajectory: &[Segment], round: i64) -> Located<'_> {
    // Nearly every look-up is in one of the last two segments.
    match trajectory {
        [.., last] if last.from <= round => Located {
            segment: last,
            end: None,
        },
        [.., before, last] if before.from <= round => Located {
            segment: before,
            end: Some(last.from),
        },
        _ => {
            let next = trajectory.partition_point(|segment| segment.from <= round);
            Located {
                segment: &trajectory[next - 1],
                end: Some(trajectory[next].from),
            }
        }
    }
}

/// A number of rounds above 1 after which the latest bends of a trajectory repeat, if they seem to.
///
/// This is only a guess at a better length for a round. No result depends on its being right.
pub fn apparent_period(trajectory: &[Segment]) -> Option<i64> {
    let last_bend = trajectory[trajectory.len() - 1].from;
    let recent = &trajectory[trajectory.len() / 4..];
    for segment in recent.iter().rev().skip(1).take(recent.len() / 2) {
        let distance = last_bend - segment.from;
        // A segment of two rounds may span the end of a period. Then the bends line up only after two periods.
        for period in [distance / 2, distance] {
            if period > 1 && repeats_lately(trajectory, recent, period) {
                return Some(period);
            }
        }
    }
    None
}

/// Whether the `recent` segments span three periods, and the times around each of their bends have risen by as much
/// in the last period as in the one before. Different rounds of a period may rise by different amounts.
fn repeats_lately(trajectory: &[Segment], recent: &[Segment], period: i64) -> bool {
    let earliest = recent[0].from;
    let last_bend = recent[recent.len() - 1].from;
    if last_bend - 3 * period < earliest {
        return false;
    }
    let time_at = |round: i64| locate(trajectory, round).segment.at(round);
    let rise_until = |round: i64| time_at(round) - time_at(round - period);
    recent
        .iter()
        .rev()
        .flat_map(|segment| [segment.from, segment.from - 1])
        .take_while(|round| round - 2 * period >= earliest)
        .all(|round| rise_until(round) == rise_until(round - period))
}
