//! One finish time of a node that has no closed form, by branch and bound.
//!
//! When the recurrences are unrolled, a finish is the length of the longest path back from it to a time that is
//! known. A path goes from a cycle either to the input's cycle that it needs, or to the cycle before it on the same
//! machine. The ceilings say how long a path can become at most. Paths are followed in the order of that bound, until
//! none can beat the longest found. So the cost depends on how far the true times lie below their ceilings, and not on
//! the number of the cycle.
//!
//! A node's *ceiling* is an upper bound on its finish times, made of a few straight lines.

use std::collections::{BinaryHeap, HashMap};

use super::ceiling::Ceiling;
use crate::analysis::budget::{Budget, Proved};
use crate::analysis::open::OpenLine;
use crate::analysis::open::arithmetic::{advanced, sum};
use crate::model::{Kind, NodeId};
use crate::time::{Cycle, Ticks};

/// The most paths that the search for one finish may weigh: a fraction of a second's worth.
pub const MOST_PATHS_IN_A_SEARCH: u64 = 500_000;

pub fn search_finish(
    line: &OpenLine,
    node: NodeId,
    cycle: Cycle,
    budget: &Budget,
) -> Proved<Ticks> {
    let ceilings = line
        .ceilings
        .get_or_init(|| Ceiling::of_all(&line.model, &line.timing));
    let mut search = Search {
        line,
        ceilings: ceilings.as_deref().map_err(|&overflow| overflow)?,
        budget,
        longest: 0,
        open: BinaryHeap::new(),
        reached: HashMap::new(),
    };
    search.extend(node, Path { cycle, length: 0 })?;
    while let Some(bundle) = search.open.pop()
        && bundle.bound > search.longest
    {
        search.follow_best(bundle.paths)?;
    }
    Ok(search.longest)
}

/// A path that has been followed back as far as a certain cycle of some node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    cycle: Cycle,
    /// The time from the finish of that cycle to the finish that is searched for.
    length: Ticks,
}

/// The paths that go back along one machine of a node for any number of cycles, and then on to one input.
/// They reach the input's cycles `earliest.cycle`, `earliest.cycle + machines`, and so on up to `latest.cycle`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Paths {
    input: NodeId,
    machines: Cycle,
    /// Each path is this much longer than the next later one.
    time: Ticks,
    earliest: Path,
    latest: Path,
}

/// Paths that are still to be followed. The heap orders them by `bound`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    /// None of the paths can become longer than this.
    bound: Ticks,
    paths: Paths,
}

struct Search<'a> {
    line: &'a OpenLine,
    ceilings: &'a [Ceiling],
    budget: &'a Budget<'a>,
    /// The longest path that has been followed to its end.
    longest: Ticks,
    open: BinaryHeap<Bundle>,
    /// For each node and cycle, the length of the longest path that has reached it so far.
    reached: HashMap<(NodeId, Cycle), Ticks>,
}

impl Search<'_> {
    /// Ends a path that has reached `node` if the time there is known, and otherwise opens all ways to go on.
    fn extend(&mut self, node: NodeId, path: Path) -> Proved<()> {
        if let Some(known) = self.line.finish(node, path.cycle) {
            return self.end_at(known?, path);
        }
        let before = self.reached.get(&(node, path.cycle));
        if before.is_some_and(|&length| length >= path.length) {
            return Ok(());
        }
        self.reached.insert((node, path.cycle), path.length);

        let line = self.line;
        let rule = line.timing.rule(node);
        let time = rule.kind.time();
        let mut machines = 1;
        let mut earlier_cycles_on_machine = 0;
        // If a node takes no time, going back along its machine adds nothing to a path.
        if matches!(rule.kind, Kind::Op { .. }) && time > 0 {
            machines = Cycle::from(rule.kind.machines());
            earlier_cycles_on_machine = path.cycle / machines;
        }
        let cycles_back = earlier_cycles_on_machine * machines;
        let to_first_on_machine = Path {
            cycle: path.cycle - cycles_back,
            length: advanced(path.length, time, earlier_cycles_on_machine)?,
        };

        if let Some(pace) = rule.pace {
            // A pace is a straight line, so the longest path that ends on it is one of the two extremes.
            for path in [path, to_first_on_machine] {
                self.end_at(advanced(pace.start, pace.every, path.cycle)?, path)?;
            }
        }
        if matches!(rule.kind, Kind::Op { .. }) {
            // No machine finishes its first cycle before the set-up, which begins when the first items have come.
            let inputs = line.model.inputs(node).iter();
            let first_arrival = inputs.map(|&input| line.first_finishes[input]).max();
            let after_set_up = sum(first_arrival.unwrap_or(0), rule.kind.first())?;
            self.end_at(after_set_up, to_first_on_machine)?;
        }
        for (input, edge) in line.model.edges(node) {
            // Only the later lanes of a `put` can be still unread.
            let Some(cycle) = edge.latest_read(path.cycle)? else {
                break;
            };
            self.keep_open(Paths {
                input,
                machines,
                time,
                earliest: Path {
                    cycle: cycle - cycles_back,
                    length: sum(to_first_on_machine.length, time)?,
                },
                latest: Path {
                    cycle,
                    length: sum(path.length, time)?,
                },
            })?;
        }
        Ok(())
    }

    fn end_at(&mut self, finish: Ticks, path: Path) -> Proved<()> {
        self.longest = self.longest.max(sum(finish, path.length)?);
        Ok(())
    }

    /// The most that a path which has reached `node` can come to.
    fn bound_of(&self, node: NodeId, path: Path) -> Proved<Ticks> {
        let ceiling = self.ceilings[node.index()].at(path.cycle)?;
        Ok(sum(ceiling, path.length)?)
    }

    /// Keeps the paths for later, unless none of them can beat the longest so far.
    fn keep_open(&mut self, paths: Paths) -> Proved<()> {
        self.budget.spend(1)?;
        // A ceiling is convex, so the highest bound is that of the earliest path or of the latest.
        let of_earliest = self.bound_of(paths.input, paths.earliest)?;
        let of_latest = self.bound_of(paths.input, paths.latest)?;
        let bound = of_earliest.max(of_latest);
        if bound > self.longest {
            self.open.push(Bundle { bound, paths });
        }
        Ok(())
    }

    /// Extends the path with the highest bound, and keeps the others open.
    fn follow_best(&mut self, mut paths: Paths) -> Proved<()> {
        let input = paths.input;
        let has_others = paths.earliest.cycle < paths.latest.cycle;
        if self.bound_of(input, paths.latest)? >= self.bound_of(input, paths.earliest)? {
            self.extend(input, paths.latest)?;
            paths.latest.cycle -= paths.machines;
            paths.latest.length += paths.time;
        } else {
            self.extend(input, paths.earliest)?;
            paths.earliest.cycle += paths.machines;
            paths.earliest.length -= paths.time;
        }
        if has_others {
            self.keep_open(paths)?;
        }
        Ok(())
    }
}
