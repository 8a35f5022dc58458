//! The exact search for the fewest buffer places or machines with which a line reaches an interval.
//!
//! A line that is too slow has a ring of nodes that wait for each other, and that ring stays as slow until a count
//! on it is raised. So each analysis rules out many settings at once. The search is a branch and bound over the
//! rings found so far, and it analyses only settings that none of them rules out.

use std::cmp::Reverse;

use super::limit::fully_loaded_operations;
use crate::analysis::{Knob, Liveness, Rates, Watch};
use crate::error::Result;
use crate::limits;
use crate::model::Model;
use crate::time::Time;

/// The search gives up below this depth, long before it could overflow the stack.
const GREATEST_DEPTH: usize = 2_000;

#[derive(Clone, Copy)]
pub enum Aim {
    AtMost(Time),
    Below(Time),
    /// Anything but a deadlock.
    Flowing,
}

impl Aim {
    /// `interval` is `None` for a deadlock.
    fn is_met_by(self, interval: Option<Time>) -> bool {
        let Some(interval) = interval else {
            return false;
        };
        match self {
            Self::AtMost(most) => interval <= most,
            Self::Below(bound) => interval < bound,
            Self::Flowing => true,
        }
    }
}

pub enum Found {
    /// A count for each knob, and the interval that they give.
    Counts {
        counts: Vec<u32>,
        interval: Time,
    },
    /// No setting within the budget meets the aim, nor any within a budget below `least_budget`.
    OverBudget {
        least_budget: u64,
    },
    /// No budget would do.
    Impossible,
    Stopped,
}

/// What one analysis proved: while none of these knobs is raised above its count, the line is at least this slow.
struct RingBound {
    counts: Vec<KnobCount>,
    /// `None` for a deadlock.
    interval: Option<Time>,
}

#[derive(Clone, Copy)]
struct KnobCount {
    /// The knob's position in the search's list.
    knob: usize,
    count: u32,
}

/// One way to escape a bound. Cheaper ones order first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Raise {
    by: u32,
    knob: usize,
}

pub struct CountSearch<'a> {
    /// The line, at the counts that were tried last.
    model: Model,
    /// In their sorted order.
    knobs: Vec<Knob>,
    bounds: Vec<RingBound>,
    watch: &'a Watch,
}

/// Where one call of `find` stands.
struct Branch {
    aim: Aim,
    counts: Vec<u32>,
    /// Higher counts than these belong to branches that were already searched.
    ceilings: Vec<u32>,
    /// The least by which a branch that was cut off went over the budget.
    least_excess: Option<u64>,
}

impl Branch {
    fn note_excess(&mut self, excess: u64) {
        self.least_excess = Some(self.least_excess.map_or(excess, |least| least.min(excess)));
    }

    fn is_within(&self, bound: &RingBound) -> bool {
        bound
            .counts
            .iter()
            .all(|held| self.counts[held.knob] <= held.count)
    }

    /// The raises that get past a bound and are still open to this branch.
    fn escapes<'b>(&'b self, bound: &'b RingBound) -> impl Iterator<Item = Raise> + 'b {
        let open = bound
            .counts
            .iter()
            .filter(|held| held.count < self.ceilings[held.knob]);
        open.map(|held| Raise {
            by: held.count + 1 - self.counts[held.knob],
            knob: held.knob,
        })
    }

    fn cheapest_escape(&self, bound: &RingBound) -> Option<u32> {
        self.escapes(bound).map(|raise| raise.by).min()
    }
}

/// What the parent of a branch knew. Counts only rise, so no older bound but these can rule the branch out.
#[derive(Clone, Copy)]
struct Inherited<'p> {
    violated: &'p [usize],
    /// How many bounds there were.
    bounds_seen: usize,
    depth: usize,
}

impl<'a> CountSearch<'a> {
    /// `knobs` must be sorted.
    pub fn new(model: &Model, knobs: Vec<Knob>, watch: &'a Watch) -> Self {
        Self {
            model: model.clone(),
            knobs,
            bounds: Vec::new(),
            watch,
        }
    }

    pub fn model_with(&mut self, counts: &[u32]) -> &Model {
        for (knob, &count) in self.knobs.iter().zip(counts) {
            if knob.get(&self.model) != count {
                knob.set(&mut self.model, count);
            }
        }
        &self.model
    }

    /// The interval with these counts, or `None` for a deadlock. The ring that sets it is kept as a bound.
    pub fn interval_with(&mut self, counts: &[u32]) -> Result<Option<Time>> {
        let (interval, limiting) = match Liveness::of(self.model_with(counts))? {
            Liveness::Deadlocked(deadlock) => (None, deadlock.ring.knobs),
            Liveness::Flowing(rates) => {
                (Some(rates.output_interval()), self.limiting_knobs(&rates))
            }
        };
        let held = limiting
            .iter()
            .filter_map(|knob| self.knobs.binary_search(knob).ok())
            .map(|knob| KnobCount {
                knob,
                count: counts[knob],
            });
        let counts = held.collect();
        self.bounds.push(RingBound { counts, interval });
        Ok(interval)
    }

    /// The knobs of which one must be raised before the line can get faster.
    fn limiting_knobs(&self, rates: &Rates) -> Vec<Knob> {
        if let Some(ring) = &rates.limit.ring {
            return ring.knobs.clone();
        }
        if !rates.limit.paces.is_empty() || rates.output_interval().is_zero() {
            return Vec::new();
        }
        match fully_loaded_operations(rates).first() {
            Some(&node) => vec![Knob::Machines(node)],
            None => self.knobs.clone(),
        }
    }

    /// Counts that meet the aim. Each is at least that of `least`, and together they are at most `budget` above it.
    pub fn find(&mut self, least: &[u32], budget: u64, aim: Aim) -> Result<Found> {
        let mut branch = Branch {
            aim,
            counts: least.to_vec(),
            ceilings: vec![limits::FACTOR; least.len()],
            least_excess: None,
        };
        let root = Inherited {
            violated: &[],
            bounds_seen: 0,
            depth: 0,
        };
        if let Some(found) = self.descend(&mut branch, budget, root)? {
            return Ok(found);
        }
        Ok(match branch.least_excess {
            Some(excess) => Found::OverBudget {
                least_budget: budget.saturating_add(excess),
            },
            None => Found::Impossible,
        })
    }

    /// The counts of the smallest total that meet the aim.
    pub fn fewest(&mut self, least: &[u32], aim: Aim) -> Result<Found> {
        let mut budget = 0;
        loop {
            match self.find(least, budget, aim)? {
                Found::OverBudget { least_budget } => budget = least_budget,
                found => return Ok(found),
            }
        }
    }

    /// `None` if nothing in this branch meets the aim within the budget.
    fn descend(
        &mut self,
        branch: &mut Branch,
        budget: u64,
        inherited: Inherited,
    ) -> Result<Option<Found>> {
        // The least counts are tried even when the time is up, so that there is mostly some answer.
        let is_out_of_time = inherited.depth > 0 && self.watch.should_stop();
        if is_out_of_time || inherited.depth > GREATEST_DEPTH {
            return Ok(Some(Found::Stopped));
        }
        let mut violated = self.violated_bounds(branch, inherited);
        if violated.is_empty() {
            let interval = self.interval_with(&branch.counts)?;
            if let Some(interval) = interval
                && branch.aim.is_met_by(Some(interval))
            {
                let counts = branch.counts.clone();
                return Ok(Some(Found::Counts { counts, interval }));
            }
            violated.push(self.bounds.len() - 1);
        }

        // The hardest bound comes first: that with the fewest ways out, and then with the dearest.
        violated.sort_by_cached_key(|&position| {
            let bound = &self.bounds[position];
            (
                branch.escapes(bound).count(),
                Reverse(branch.cheapest_escape(bound)),
                position,
            )
        });
        let Some(least_cost) = self.least_cost(branch, &violated) else {
            return Ok(None);
        };
        if least_cost > budget {
            branch.note_excess(least_cost - budget);
            return Ok(None);
        }

        let mut raises: Vec<Raise> = branch.escapes(&self.bounds[violated[0]]).collect();
        raises.sort_unstable();
        let for_children = Inherited {
            violated: &violated,
            bounds_seen: self.bounds.len(),
            depth: inherited.depth + 1,
        };
        let ceilings = branch.ceilings.clone();
        for Raise { by, knob } in raises {
            branch.counts[knob] += by;
            if u64::from(by) > budget {
                branch.note_excess(u64::from(by) - budget);
            } else if let Some(found) =
                self.descend(branch, budget - u64::from(by), for_children)?
            {
                return Ok(Some(found));
            }
            // Every setting with this knob so high has now been seen, so the other branches stay below it.
            branch.ceilings[knob] = branch.counts[knob] - 1;
            branch.counts[knob] -= by;
        }
        branch.ceilings = ceilings;
        Ok(None)
    }

    /// The positions of the bounds that show that the branch's counts miss its aim.
    fn violated_bounds(&self, branch: &Branch, inherited: Inherited) -> Vec<usize> {
        let new_bounds = (inherited.bounds_seen..self.bounds.len())
            .filter(|&position| !branch.aim.is_met_by(self.bounds[position].interval));
        let candidates = inherited.violated.iter().copied().chain(new_bounds);
        candidates
            .filter(|&position| branch.is_within(&self.bounds[position]))
            .collect()
    }

    /// The least that it can cost to escape all these bounds, or `None` if one of them has no way out.
    /// Bounds that share no knob must each be paid for.
    fn least_cost(&self, branch: &Branch, violated: &[usize]) -> Option<u64> {
        let mut is_paid_for = vec![false; branch.counts.len()];
        let mut cost = 0;
        for &position in violated {
            let bound = &self.bounds[position];
            if branch.escapes(bound).any(|raise| is_paid_for[raise.knob]) {
                continue;
            }
            cost += u64::from(branch.cheapest_escape(bound)?);
            for raise in branch.escapes(bound) {
                is_paid_for[raise.knob] = true;
            }
        }
        Some(cost)
    }
}

pub fn total(counts: &[u32]) -> u64 {
    counts.iter().map(|&count| u64::from(count)).sum()
}
