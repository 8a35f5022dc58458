//! The search for the fewest places or machines that reach an interval.
//!
//! Each line that is too slow has a ring, and that ring stays as slow until a count on it is raised. So every
//! analysis teaches a lesson that rules out many lines, and only counts that no lesson rules out are analysed.

use crate::analysis::{Knob, Pacing, Watch};
use crate::error::Result;
use crate::limits;
use crate::model::Model;
use crate::time::{Exact, Time};

/// While no knob is above its count here, the interval is at least this; `None` is a deadlock.
struct Lesson {
    counts: Vec<(usize, u32)>,
    interval: Option<Time>,
}

#[derive(Clone, Copy)]
pub enum Aim {
    AtMost(Time),
    Below(Time),
    /// Anything but a deadlock.
    Flowing,
}

impl Aim {
    pub fn is_met(self, interval: Option<Time>) -> bool {
        interval.is_some_and(|interval| match self {
            Self::AtMost(most) => interval <= most,
            Self::Below(bound) => interval < bound,
            Self::Flowing => true,
        })
    }
}

pub enum Found {
    Counts(Vec<u32>, Time),
    /// None within the budget; and with less than this many more, there is none either.
    Nothing {
        needs: u64,
    },
    Stopped,
}

pub struct Climb<'a> {
    model: Model,
    pub knobs: Vec<Knob>,
    lessons: Vec<Lesson>,
    watch: &'a Watch,
}

/// One search's aim, and the counts that it is at and may not pass.
struct Branch {
    aim: Aim,
    counts: Vec<u32>,
    most: Vec<u32>,
    least_excess: u64,
}

impl<'a> Climb<'a> {
    pub fn new(model: &Model, knobs: Vec<Knob>, watch: &'a Watch) -> Self {
        Self {
            model: model.clone(),
            knobs,
            lessons: Vec::new(),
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

    /// The interval with these counts, and the positions of the knobs that hold it there.
    pub fn evaluate(&mut self, counts: &[u32]) -> Result<(Option<Time>, Vec<usize>)> {
        let (interval, knobs) = match Pacing::of(self.model_with(counts))? {
            Pacing::Jammed(jam) => (None, jam.ring.knobs),
            Pacing::Flowing(rates) => {
                let flat_out = rates
                    .limit
                    .operations
                    .iter()
                    .find(|&&node| rates.load(node) == Some(Exact::ONE));
                let knobs = match (&rates.limit.ring, flat_out) {
                    (Some(ring), _) => ring.knobs.clone(),
                    _ if !rates.limit.paces.is_empty() || rates.output_interval().is_zero() => {
                        Vec::new()
                    }
                    (None, Some(&node)) => vec![Knob::Machines(node)],
                    (None, None) => self.knobs.clone(),
                };
                (Some(rates.output_interval()), knobs)
            }
        };
        let on_ring: Vec<usize> = knobs
            .iter()
            .filter_map(|knob| self.knobs.binary_search(knob).ok())
            .collect();
        self.lessons.push(Lesson {
            counts: on_ring.iter().map(|&at| (at, counts[at])).collect(),
            interval,
        });
        Ok((interval, on_ring))
    }

    /// Counts from `least` on, with at most `budget` more in all, that meet the aim.
    pub fn find(&mut self, least: &[u32], budget: u64, aim: Aim) -> Result<Found> {
        let mut branch = Branch {
            aim,
            counts: least.to_vec(),
            most: vec![limits::FACTOR; least.len()],
            least_excess: u64::MAX,
        };
        Ok(self
            .descend(&mut branch, budget, (&[], 0), 0)?
            .unwrap_or(Found::Nothing {
                needs: budget.saturating_add(branch.least_excess),
            }))
    }

    /// The fewest in all.
    pub fn fewest(&mut self, least: &[u32], aim: Aim) -> Result<Found> {
        let mut budget = 0;
        loop {
            match self.find(least, budget, aim)? {
                Found::Nothing { needs } if needs < u64::MAX => budget = needs,
                found => return Ok(found),
            }
        }
    }

    /// `known` are the lessons that ruled out the counts above these, of so many that there were.
    fn descend(
        &mut self,
        branch: &mut Branch,
        budget: u64,
        known: (&[usize], usize),
        depth: usize,
    ) -> Result<Option<Found>> {
        if self.watch.should_stop() || depth > 2_000 {
            return Ok(Some(Found::Stopped));
        }
        let rules_out = |&lesson: &usize| {
            let Lesson { counts, interval } = &self.lessons[lesson];
            counts.iter().all(|&(at, count)| branch.counts[at] <= count)
                && (lesson < known.1 || !branch.aim.is_met(*interval))
        };
        let mut against: Vec<usize> = known
            .0
            .iter()
            .copied()
            .chain(known.1..self.lessons.len())
            .filter(rules_out)
            .collect();
        if against.is_empty() {
            match self.evaluate(&branch.counts)?.0 {
                Some(interval) if branch.aim.is_met(Some(interval)) => {
                    return Ok(Some(Found::Counts(branch.counts.clone(), interval)));
                }
                _ => against.push(self.lessons.len() - 1),
            }
        }
        let ways_out = |lesson: usize| {
            let open = self.lessons[lesson]
                .counts
                .iter()
                .filter(|&&(at, count)| count < branch.most[at]);
            open.map(|&(at, count)| (u64::from(count + 1 - branch.counts[at]), at))
        };
        let mut ranked: Vec<(usize, std::cmp::Reverse<Option<u64>>, usize)> = against
            .iter()
            .map(|&it| {
                (
                    ways_out(it).count(),
                    std::cmp::Reverse(ways_out(it).map(|way| way.0).min()),
                    it,
                )
            })
            .collect();
        ranked.sort_unstable();
        // Lessons that share no knob must each be paid for.
        let (mut is_paid, mut cost) = (vec![false; branch.counts.len()], 0u64);
        for &(_, cheapest, lesson) in &ranked {
            if ways_out(lesson).all(|(_, at)| !is_paid[at]) {
                ways_out(lesson).for_each(|(_, at)| is_paid[at] = true);
                let Some(cheapest) = cheapest.0 else {
                    return Ok(None);
                };
                cost += cheapest;
            }
        }
        if cost > budget {
            branch.least_excess = branch.least_excess.min(cost - budget);
            return Ok(None);
        }
        let mut ways: Vec<(u64, usize)> = ways_out(ranked[0].2).collect();
        ways.sort_unstable();
        let (seen, most) = (self.lessons.len(), branch.most.clone());
        for (price, at) in ways {
            let count = branch.counts[at];
            branch.counts[at] += price as u32;
            match budget.checked_sub(price) {
                Some(left)
                    if let Some(found) =
                        self.descend(branch, left, (&against, seen), depth + 1)? =>
                {
                    return Ok(Some(found));
                }
                Some(_) => {}
                None => branch.least_excess = branch.least_excess.min(price - budget),
            }
            // All with more here have now been seen.
            (branch.most[at], branch.counts[at]) = (branch.counts[at] - 1, count);
        }
        branch.most = most;
        Ok(None)
    }
}
