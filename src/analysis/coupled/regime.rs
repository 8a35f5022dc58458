//! The stationary regime of a node in a coupled line: from which cycle on its finishes repeat, and how.
//!
//! The period in which the finishes are read is a multiple of the true one, so it is cut down to the shortest.

use num_integer::Integer;

use super::sequence::Sequence;
use crate::analysis::budget::Proved;
use crate::analysis::results::Regime;
use crate::time::{Cycle, Overflow, Scale, Ticks};

/// Cycles in a row that finish at one time in the stationary regime.
struct Plateau {
    cycles: Cycle,
    time: Ticks,
}

pub fn regime_of(finishes: &Sequence, scale: Scale) -> Proved<Regime> {
    let period = finishes.period()?;
    let rise = finishes.rise(period);
    let mut ks = 0;
    let mut plateaus: Vec<Plateau> = Vec::new();
    for burst in finishes.bursts(period)? {
        let subsequence = finishes.subsequence(burst.start, period);
        if let Some(transient) = subsequence.last_transient_period()? {
            let period_start = transient.checked_mul(period.cycles).ok_or(Overflow)?;
            ks = ks.max(period_start + burst.end);
        }
        let cycles = burst.end - burst.start;
        let time = subsequence.stationary_time(0)?;
        match plateaus.last_mut() {
            Some(last) if last.time == time => last.cycles += cycles,
            _ => plateaus.push(Plateau { cycles, time }),
        }
    }
    // The last plateau may go on into the next period. It is then the first half of the first one.
    if let [first, .., last] = &mut plateaus[..]
        && last.time == first.time + rise
    {
        first.cycles += last.cycles;
        plateaus.pop();
    }
    let repeats = if rise == 0 {
        period.cycles
    } else {
        most_repeats(&plateaus, rise) as Cycle
    };
    Ok(Regime {
        ks,
        fs: scale.time(finishes.at(ks)?),
        period: period.cycles / repeats,
        rise: scale.time(rise / repeats),
    })
}

/// The most equal pieces into which a period of these plateaus and this rise can be cut.
fn most_repeats(plateaus: &[Plateau], rise: Ticks) -> usize {
    // The number of pieces must divide both the number of plateaus and the rise.
    let common = (plateaus.len() as Ticks).gcd(&rise) as usize;
    (1..=common)
        .rev()
        .find(|&pieces| common.is_multiple_of(pieces) && repeats(plateaus, rise, pieces))
        .unwrap_or(1)
}

fn repeats(plateaus: &[Plateau], rise: Ticks, pieces: usize) -> bool {
    let one_piece_later = &plateaus[plateaus.len() / pieces..];
    let rise_of_piece = rise / pieces as Ticks;
    plateaus
        .iter()
        .zip(one_piece_later)
        .all(|(earlier, later)| {
            later.cycles == earlier.cycles && later.time == earlier.time + rise_of_piece
        })
}
