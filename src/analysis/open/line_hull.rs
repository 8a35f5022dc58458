//! Phases that are the maximum of straight lines, as in a plain serial line.
//!
//! Each station with a set-up may add a line, so a long chain can have as many as it has
//! stations. But a station changes only the shallow end. Nodes therefore share the rest, as a
//! linked stack with shortcuts, and each station costs a logarithm instead of the whole length.
//!
//! Where every station has the same number of machines, items pass in groups of that size, and
//! the lines count groups.

use std::sync::Arc;

use super::piece::{BOUND, advanced, bounded, quotient};
use super::timeline::Timeline;
use crate::analysis::budget::Proved;
use crate::time::{Cycle, Overflow, Ticks, floor_quotient};

#[derive(Debug, Clone)]
pub struct LineHull {
    shallowest: Arc<Link>,
    /// Added to every line.
    lift: Ticks,
    /// The cycles that finish together.
    group: Cycle,
}

/// A line that leads somewhere.
#[derive(Debug)]
struct Link {
    start: Ticks,
    rise: Ticks,
    /// The last cycle at which it is above all steeper lines; [`BOUND`] for the steepest.
    until: Cycle,
    /// The first cycle from which the steepest line leads for good.
    settles: Cycle,
    depth: usize,
    steeper: Option<Arc<Link>>,
    /// A line further on, at a distance that makes any search logarithmic.
    shortcut: Option<Arc<Link>>,
}

impl Drop for Link {
    // The default would recurse once for each link.
    fn drop(&mut self) {
        self.shortcut = None;
        let mut next = self.steeper.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.steeper.take();
        }
    }
}

impl LineHull {
    pub fn line(start: Ticks, rise: Ticks, group: Cycle) -> Proved<Self> {
        let (start, rise) = (bounded(start)?, bounded(rise)?);
        let link = Link {
            start,
            rise,
            until: BOUND,
            settles: 0,
            depth: 0,
            steeper: None,
            shortcut: None,
        };
        Ok(Self {
            shallowest: Arc::new(link),
            lift: 0,
            group,
        })
    }

    pub fn raised(&self, by: Ticks) -> Proved<Self> {
        Ok(Self {
            lift: advanced(self.lift, by, 1)?,
            ..self.clone()
        })
    }

    /// After a machine for each of a group: `max(x(k) + time, x(0) + first + k * time)`.
    /// The second covers every shallower line.
    pub fn served(&self, time: Ticks, first: Ticks) -> Proved<Self> {
        let (x, own_start) = (self.raised(time)?, advanced(self.at(0)?, first, 1)?);
        let start = own_start - x.lift;
        let last_cycle_above =
            |link: &Link| floor_quotient(start - link.start - 1, link.rise - time);
        let base = x.find(|link| link.rise > time && last_cycle_above(link) < link.until);
        if base.rise <= time {
            return Self::line(own_start, time, self.group);
        }
        let until = last_cycle_above(base);
        if until < 0 {
            return Ok(Self {
                shallowest: Arc::clone(base),
                ..x
            });
        }
        let far = base.shortcut.as_ref().and_then(|near| {
            near.shortcut
                .as_ref()
                .filter(|far| base.depth - near.depth == near.depth - far.depth)
        });
        let link = Link {
            start,
            rise: time,
            until: bounded(until)?,
            settles: base.settles.max(until + 1),
            depth: base.depth + 1,
            steeper: Some(Arc::clone(base)),
            shortcut: Some(Arc::clone(far.unwrap_or(base))),
        };
        Ok(Self {
            shallowest: Arc::new(link),
            ..x
        })
    }

    /// The shallowest line for which `holds`, or else the steepest. It must hold for all steeper lines too.
    fn find(&self, holds: impl Fn(&Link) -> bool) -> &Arc<Link> {
        let mut link = &self.shallowest;
        while let Some(steeper) = link.steeper.as_ref().filter(|_| !holds(link)) {
            link = link
                .shortcut
                .as_ref()
                .filter(|far| !holds(far))
                .unwrap_or(steeper);
        }
        link
    }

    pub fn group(&self) -> Cycle {
        self.group
    }

    pub fn settles(&self) -> Proved<Cycle> {
        Ok(advanced(0, self.shallowest.settles, self.group)?)
    }

    /// Where the steepest line is at cycle 0.
    pub fn final_start(&self) -> Ticks {
        self.find(|_| false).start + self.lift
    }

    pub fn final_rise(&self) -> Ticks {
        self.find(|_| false).rise
    }

    /// The last cycle on a line shallower than `rise`, and of the next group: where items stop coming faster.
    pub fn end_of_rush(&self, rise: Ticks) -> Proved<[Cycle; 2]> {
        let last = self.find(|link| {
            link.steeper
                .as_ref()
                .is_none_or(|steeper| steeper.rise >= rise)
        });
        let end = advanced(
            self.group - 1,
            if last.steeper.is_some() {
                last.until
            } else {
                0
            },
            self.group,
        )?;
        Ok([end, end + self.group])
    }

    pub fn line_count(&self) -> usize {
        self.shallowest.depth + 1
    }

    /// Each line's start and rise, from the shallowest on.
    pub fn lines(&self) -> impl Iterator<Item = (Ticks, Ticks)> + '_ {
        std::iter::successors(Some(&self.shallowest), |link| link.steeper.as_ref())
            .map(|link| (link.start + self.lift, link.rise))
    }
}

impl Timeline for LineHull {
    fn at(&self, cycle: Cycle) -> Proved<Ticks> {
        let group = quotient(cycle, self.group);
        let link = self.find(|link| link.until >= group);
        Ok(advanced(link.start + self.lift, link.rise, group)?)
    }

    fn count_through(&self, limit: Ticks) -> Proved<Option<Cycle>> {
        let limit = bounded(limit)? - self.lift;
        let count_on = |link: &Link| {
            if limit < link.start {
                Some(0)
            } else {
                (link.rise > 0).then(|| quotient(limit - link.start, link.rise) + 1)
            }
        };
        let groups =
            count_on(self.find(|link| count_on(link).is_some_and(|count| count <= link.until)));
        Ok(groups
            .map(|groups| groups.checked_mul(self.group).ok_or(Overflow))
            .transpose()?)
    }
}
