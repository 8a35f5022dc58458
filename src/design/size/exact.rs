//! The proved front of a line with fixed times: for each budget of places in turn, the best that it can buy.

use super::{End, Front, Point};
use crate::analysis::Watch;
use crate::design::count_search::{Aim, CountSearch, Found, total};
use crate::error::Result;
use crate::evaluate::Figure;
use crate::time::Time;

/// The intervals between which the front lies.
pub struct Span {
    /// That of the first point.
    pub first: Time,
    pub unlimited: Time,
}

/// Adds all points after the first. `least` has the smallest buffer that each queue can have.
pub fn extend(
    front: &mut Front,
    search: &mut CountSearch,
    least: &[u32],
    span: Span,
    end: End,
    watch: &Watch,
) -> Result<()> {
    let wanted = match end {
        End::Interval(target) => target,
        End::Natural | End::Places(_) => span.unlimited,
    };
    let least_places = total(least);
    let mut interval = span.first;
    let mut places = front.last().places();
    loop {
        // The last point is the best for its places only once the search has gone on to more places.
        let is_last_point_final = places > front.last().places();
        let is_at_end = interval == span.unlimited
            || (is_last_point_final && interval <= wanted)
            || matches!(end, End::Places(allowed) if places > allowed);
        if is_at_end {
            break;
        }
        match search.find(least, places - least_places, Aim::Below(interval))? {
            Found::Counts {
                counts,
                interval: shorter,
            } => {
                front.points.pop_if(|last| last.places() >= total(&counts));
                front.points.push(Point {
                    buffers: counts,
                    interval: Figure::Exact(shorter),
                });
                interval = shorter;
            }
            Found::OverBudget { least_budget } => places = least_places + least_budget,
            Found::Impossible => break,
            Found::Stopped => {
                front.is_cut_short = true;
                return Ok(());
            }
        }
        let share_done =
            (span.first.to_f64() - interval.to_f64()) / (span.first.to_f64() - wanted.to_f64());
        watch.report((1000.0 * share_done) as i128, 1000);
    }
    front.is_optimal = true;
    Ok(())
}
