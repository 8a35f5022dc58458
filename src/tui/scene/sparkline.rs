//! The two small charts in each row of the list of nodes. All rows share one stretch of time.

use super::range::ValueRange;
use super::viewpoint::Viewpoint;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Exact, Time};
use crate::tui::look::{EIGHTHS, FAINT, Glyph};

/// The highest bar is below a full block, so that the bars of two rows never touch.
const TOP_LEVEL: usize = 6;
/// The height of a line whose values are all the same.
const FLAT_LEVEL: usize = TOP_LEVEL / 3;
const NO_VALUE: Glyph = Glyph::new("·", FAINT);

/// The cycle that one column shows.
#[derive(Clone, Copy)]
struct Sample {
    cycle: Cycle,
    is_past: bool,
}

pub struct Sparklines<'a> {
    view: Viewpoint<'a>,
    node: NodeId,
    /// For each column. `None` before the node's first finish.
    samples: Vec<Option<Sample>>,
}

impl<'a> Sparklines<'a> {
    /// `edges` are the times at which the columns begin, and then that at which the last one ends.
    pub fn of(view: Viewpoint<'a>, node: NodeId, edges: &[Time], columns: u16) -> Self {
        let samples = samples_by_time(view, node, edges)
            .unwrap_or_else(|| latest_cycles(view.done(node), columns));
        Self {
            view,
            node,
            samples,
        }
    }

    /// The phase less its steady slope. The phase itself is only a ramp; this levels off where the node settles.
    pub fn drift(&self) -> Vec<Glyph> {
        let slope = self.view.results.mean_interval(self.node);
        self.bars(0, |cycle| {
            let ramp = slope?.times(Exact::whole(cycle)).ok()?;
            self.view.trace.finish(self.node, cycle)?.minus(ramp).ok()
        })
    }

    pub fn intervals(&self) -> Vec<Glyph> {
        self.bars(1, |cycle| self.view.trace.interval(self.node, cycle))
    }

    /// A value that looks `look_back` cycles back is stationary only that many cycles after ks.
    fn bars(&self, look_back: Cycle, value_of: impl Fn(Cycle) -> Option<Time>) -> Vec<Glyph> {
        let values: Vec<Option<Time>> = self
            .samples
            .iter()
            .map(|&sample| value_of(sample?.cycle))
            .collect();
        let Some(visible) = ValueRange::of(values.iter().flatten().copied()) else {
            return vec![NO_VALUE; values.len()];
        };
        // The scale covers the whole run, or it would jump with each step and hide the settling.
        let mut whole = visible;
        if !self.view.is_random() {
            let landmarks = self.view.landmarks(self.node).into_iter();
            whole = landmarks
                .filter_map(value_of)
                .fold(whole, ValueRange::including);
        }

        let mut glyphs = Vec::new();
        for (value, sample) in values.into_iter().zip(&self.samples) {
            if let Some(value) = value
                && let Some(sample) = sample
            {
                let style = if sample.is_past {
                    self.view.style_at(self.node, sample.cycle - look_back)
                } else {
                    FAINT
                };
                glyphs.push(Glyph::new(EIGHTHS[level(value, visible, whole)], style));
            } else {
                glyphs.push(NO_VALUE);
            }
        }
        glyphs
    }
}

/// A column shows the last cycle that finishes in it, or else the one that is under way.
/// `None` if the node's cycles cannot be counted by time.
fn samples_by_time(view: Viewpoint, node: NodeId, edges: &[Time]) -> Option<Vec<Option<Sample>>> {
    let finished_by = |time| view.trace.finite_count(node, Moment::Finish, time);
    let mut samples = Vec::new();
    let mut before = finished_by(*edges.first()?)?;
    for (&begins, &ends) in edges.iter().zip(&edges[1..]) {
        let after = finished_by(ends)?;
        if after == 0 {
            samples.push(None);
        } else {
            samples.push(Some(Sample {
                cycle: if after > before { after - 1 } else { after },
                is_past: view.now.is_some_and(|now| begins < now),
            }));
        }
        before = after;
    }
    Some(samples)
}

/// One column for each cycle.
fn latest_cycles(done: Cycle, columns: u16) -> Vec<Option<Sample>> {
    let first = (done - Cycle::from(columns)).max(0);
    let is_past = true;
    (first..done)
        .map(|cycle| Some(Sample { cycle, is_past }))
        .collect()
}

/// The height of a bar on the `whole` scale. Visible values that differ never look flat, however wide that is.
fn level(value: Time, visible: ValueRange, whole: ValueRange) -> usize {
    let lowest = level_within(whole, visible.low);
    let would_look_flat = visible.low < visible.high && lowest == level_within(whole, visible.high);
    if !would_look_flat {
        return level_within(whole, value);
    }
    let base = lowest.min(TOP_LEVEL - 1);
    if visible.share(value) > Some(0.5) {
        base + 1
    } else {
        base
    }
}

fn level_within(range: ValueRange, value: Time) -> usize {
    match range.share(value) {
        Some(share) => (share * TOP_LEVEL as f64).round() as usize,
        None => FLAT_LEVEL,
    }
}
