//! Finish times that are the upper envelope of straight lines, as they are in a plain serial line.
//!
//! Each station with a set-up may add a line, so a long chain can have as many lines as stations. But a station
//! changes only the shallow end of the envelope, which gives the times of the first cycles. So the lines are kept in a
//! linked list from the shallowest to the steepest, and all nodes share the steep end of that list. Each link also
//! has a shortcut to one further on, which makes every search logarithmic in the number of lines.
//!
//! Where every station has the same number of machines, items pass in *groups* of that size. The lines then give the
//! time of each group, and not of each cycle.

use std::sync::Arc;

use super::arithmetic::{BOUND, advanced, bounded, product, quotient, sum};
use super::timeline::Timeline;
use crate::analysis::budget::Proved;
use crate::time::{Cycle, Overflow, Ticks, floor_quotient};

/// Group k is at `start + k * rise`.
#[derive(Debug, Clone, Copy)]
pub struct StraightLine {
    pub start: Ticks,
    pub rise: Ticks,
}

#[derive(Debug, Clone)]
pub struct Envelope {
    shallowest: Arc<Link>,
    /// Added to every line, so that an envelope that is only shifted shares all of its links.
    lift: Ticks,
    /// The cycles that finish together.
    group_size: Cycle,
}

/// A line that is the highest for some groups.
#[derive(Debug)]
struct Link {
    line: StraightLine,
    /// The last group at which it is above all steeper lines; [`BOUND`] for the steepest.
    last_group: Cycle,
    /// The group from which the steepest line is the highest, among this line and the steeper ones.
    steepest_from: Cycle,
    /// The number of steeper lines.
    depth: usize,
    steeper: Option<Arc<Link>>,
    shortcut: Option<Arc<Link>>,
}

impl Link {
    /// The shortcut for a link that comes just before `next`. Two shortcuts of one length in a row are joined into
    /// one, as the digits of a skew binary number are, so a search needs only a few of each length.
    fn shortcut_before(next: &Arc<Self>) -> &Arc<Self> {
        if let Some(near) = &next.shortcut
            && let Some(far) = &near.shortcut
            && next.depth - near.depth == near.depth - far.depth
        {
            return far;
        }
        next
    }
}

impl Drop for Link {
    // The default would recurse once for each link, and a long chain would overflow the stack.
    fn drop(&mut self) {
        self.shortcut = None;
        let mut next = self.steeper.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.steeper.take();
        }
    }
}

impl Envelope {
    pub fn of_line(start: Ticks, rise: Ticks, group_size: Cycle) -> Proved<Self> {
        let link = Link {
            line: StraightLine {
                start: bounded(start)?,
                rise: bounded(rise)?,
            },
            last_group: BOUND,
            steepest_from: 0,
            depth: 0,
            steeper: None,
            shortcut: None,
        };
        Ok(Self {
            shallowest: Arc::new(link),
            lift: 0,
            group_size,
        })
    }

    pub fn raised(&self, by: Ticks) -> Proved<Self> {
        Ok(Self {
            lift: sum(self.lift, by)?,
            ..self.clone()
        })
    }

    /// The finishes of an operation that has one machine for each item of a group, and these times x as its input.
    ///
    /// They are `max(x(k) + time, x(0) + first + k * time)`. The second is the operation's own line, and it covers
    /// every line of x that is no steeper.
    pub fn through_operation(&self, time: Ticks, first: Ticks) -> Proved<Self> {
        let unhindered = self.raised(time)?;
        let first_finish = sum(self.at(0)?, first)?;
        let own = StraightLine {
            start: first_finish - unhindered.lift,
            rise: time,
        };
        let last_group_above = |steeper: StraightLine| {
            floor_quotient(own.start - steeper.start - 1, steeper.rise - own.rise)
        };
        // This is the shallowest line that is still the highest somewhere.
        let next = unhindered
            .find(|link| link.line.rise > time && last_group_above(link.line) < link.last_group);
        if next.line.rise <= time {
            return Self::of_line(first_finish, time, self.group_size);
        }
        let last_group = last_group_above(next.line);
        let shallowest = if last_group < 0 {
            Arc::clone(next)
        } else {
            Arc::new(Link {
                line: own,
                last_group: bounded(last_group)?,
                steepest_from: next.steepest_from.max(last_group + 1),
                depth: next.depth + 1,
                steeper: Some(Arc::clone(next)),
                shortcut: Some(Arc::clone(Link::shortcut_before(next))),
            })
        };
        Ok(Self {
            shallowest,
            ..unhindered
        })
    }

    /// The shallowest link for which `holds` is true, or else the steepest.
    /// Once it is true for a link, it must be true for all steeper ones.
    fn find(&self, holds: impl Fn(&Link) -> bool) -> &Arc<Link> {
        let mut link = &self.shallowest;
        while let Some(steeper) = &link.steeper
            && !holds(link)
        {
            link = match &link.shortcut {
                Some(far) if !holds(far) => far,
                _ => steeper,
            };
        }
        link
    }

    fn lifted(&self, link: &Link) -> StraightLine {
        StraightLine {
            start: link.line.start + self.lift,
            rise: link.line.rise,
        }
    }

    pub fn group_size(&self) -> Cycle {
        self.group_size
    }

    /// The line that the times follow in the long run.
    pub fn steepest(&self) -> StraightLine {
        self.lifted(self.find(|_| false))
    }

    /// The cycle from which they follow it.
    pub fn first_stationary_cycle(&self) -> Proved<Cycle> {
        Ok(product(self.shallowest.steepest_from, self.group_size)?)
    }

    /// The last cycle that is on a line shallower than `rise`, or the last of group 0 if there is no such line.
    /// Until then, groups come faster than one in every `rise`.
    pub fn last_cycle_faster_than(&self, rise: Ticks) -> Proved<Cycle> {
        let last_fast = self.find(|link| match &link.steeper {
            Some(steeper) => steeper.line.rise >= rise,
            None => true,
        });
        let group = if last_fast.steeper.is_some() {
            last_fast.last_group
        } else {
            0
        };
        Ok(advanced(self.group_size - 1, group, self.group_size)?)
    }

    pub fn line_count(&self) -> usize {
        self.shallowest.depth + 1
    }

    /// From the shallowest to the steepest.
    pub fn lines(&self) -> impl Iterator<Item = StraightLine> + '_ {
        std::iter::successors(Some(&self.shallowest), |link| link.steeper.as_ref())
            .map(|link| self.lifted(link))
    }
}

impl Timeline for Envelope {
    fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        let group = quotient(cycle, self.group_size);
        let line = self.lifted(self.find(|link| link.last_group >= group));
        Ok(advanced(line.start, line.rise, group)?)
    }

    fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let limit = bounded(limit)? - self.lift;
        let passes_limit = |link: &Link| {
            groups_through(link.line, limit).is_some_and(|groups| groups <= link.last_group)
        };
        let Some(groups) = groups_through(self.find(passes_limit).line, limit) else {
            return Ok(None);
        };
        Ok(Some(groups.checked_mul(self.group_size).ok_or(Overflow)?))
    }
}

/// How many groups of a line are at or before `limit`; `None` if all are.
fn groups_through(line: StraightLine, limit: Ticks) -> Option<Cycle> {
    if limit < line.start {
        Some(0)
    } else if line.rise > 0 {
        Some(quotient(limit - line.start, line.rise) + 1)
    } else {
        None
    }
}
