//! Follows the critical path back from the latest output: from each time to the earlier time that it waited for.

use super::Lockstep;
use super::layout::{FINISH, LENGTH, SLOTS, Step};
use crate::simulation::tally::Tally;

impl Lockstep<'_> {
    /// Adds to each node its part of the path through the rows that are about to be dropped. In the newer rows
    /// the path may still change with later outputs, so those are counted the next time.
    pub(super) fn trace_critical_path(&self, tally: &mut Tally) {
        let layout = self.layout;
        let counted =
            layout.reach * layout.width..(layout.reach + 2 * layout.merging) * layout.width;
        let mut column = layout.tap(self.plan.model.final_node(), FINISH, 0).column;
        let mut at = (self.next_row - 1) * layout.width + column;
        while at >= counted.start && self.table[at] > 0.0 {
            let step = &layout.steps[column / SLOTS];
            let distance = if column % SLOTS == FINISH {
                self.distance_to_start_of(at)
            } else {
                self.distance_to_need_of(step, at)
            };
            if at < counted.end {
                tally.nodes[step.node].critical += self.table[at] - self.table[at - distance];
            }
            at -= distance;
            // A division is slow, so it is made only when the path leaves its row.
            column = column
                .checked_sub(distance)
                .unwrap_or_else(|| at % layout.width);
        }
    }

    /// From a finish back to the start of the cycle that ended then: that of its own row, or one that was overtaken.
    fn distance_to_start_of(&self, finish: usize) -> usize {
        let time = self.table[finish];
        (FINISH..=finish)
            .step_by(self.layout.width)
            .find(|distance| {
                let start = finish - distance;
                self.table[start] + self.table[start + LENGTH] == time
            })
            .unwrap_or(self.layout.width)
    }

    /// From a start back to the need that was met last. A start that no need explains was set by the node's pace
    /// or by its previous start, so the path goes on from that previous start.
    fn distance_to_need_of(&self, step: &Step, start: usize) -> usize {
        let time = self.table[start];
        let mut distances = step.first_needs.iter().chain(&step.more_needs).copied();
        distances
            .find(|distance| self.table[start - distance] == time)
            .unwrap_or(self.layout.width)
    }
}
