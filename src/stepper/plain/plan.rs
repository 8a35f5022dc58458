//! Which cursors a stepper needs.
//!
//! A node that feeds consumers of different rates is read at places that drift apart without
//! end. Keeping all cycles between them would grow for ever, so it gets one cursor for each rate.

use super::cursor::{Cursor, Feed, Source};
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, NodeId};
use crate::time::{Cycle, Exact};

/// The cycles that all cursors together should hold for one batch.
const BATCH_CYCLES: Cycle = 1 << 20;
const LONGEST_BATCH: Cycle = 256;
/// A `div` or `get` that skips more cycles than this for one step asks the analysis instead.
const LONGEST_BURST: Cycle = 4096;
/// The cycles that one step may hold.
const MOST_HELD: Cycle = 1 << 24;

pub struct Plan {
    /// Each before the cursors that it reads.
    pub cursors: Vec<Cursor>,
    /// The cursor of each root, in the order given.
    pub roots: Vec<usize>,
    /// The cycles that all cursors run for one cycle of the roots, at most.
    pub work: Cycle,
}

/// Where a cursor may ask the analysis for an input's finish, instead of stepping up to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Skipping {
    #[cfg(test)]
    Never,
    WithClosedForm,
    /// Without a closed form each value is a search, so this is the last resort.
    Anywhere,
}

impl Skipping {
    pub fn allows(self, analysis: &Analysis, node: NodeId) -> bool {
        self == Self::Anywhere || (self == Self::WithClosedForm && analysis.has_closed_form(node))
    }
}

/// A cursor that some consumer has asked for.
struct Wish {
    rate: Exact,
    /// The most cycles that one step of the roots can ask of it at once.
    burst: Cycle,
    /// Whose feeds to point at it: a cursor and the position of the feed.
    readers: Vec<(usize, usize)>,
}

impl Plan {
    pub fn new(analysis: &Analysis, roots: &[NodeId], skipping: Skipping) -> Result<Self> {
        let model = &analysis.model;
        let count = model.node_count();
        let longest_burst = (BATCH_CYCLES / count as Cycle).min(LONGEST_BURST);
        let mut wishes: Vec<Vec<Wish>> = model.nodes().map(|_| Vec::new()).collect();
        for &root in roots {
            wishes[root] = vec![Wish {
                rate: Exact::ONE,
                burst: 1,
                readers: Vec::new(),
            }];
        }
        // Stacked forks can double the number of rates each time.
        let mut spare = count + 4096;
        let (mut cursors, mut first_cursors, mut work) =
            (Vec::<Cursor>::new(), vec![0; count], 0 as Cycle);
        for node in model.nodes().rev() {
            first_cursors[node] = cursors.len();
            for wish in std::mem::take(&mut wishes[node]) {
                let index = cursors.len();
                for &(reader, position) in &wish.readers {
                    cursors[reader].feeds[position].source = Source::Cursor(index);
                }
                work = work.saturating_add(wish.burst);
                if work > MOST_HELD {
                    return Err(too_many_cycles().on_node(model.name(node)));
                }
                let mut feeds = Vec::with_capacity(model.inputs(node).len());
                for (position, (input, edge)) in model.edges(node).enumerate() {
                    feeds.push(Feed {
                        input,
                        edge,
                        source: Source::Analysis,
                    });
                    let rate = wish.rate.times(edge.demand()).map_err(model.blame(input))?;
                    let burst = match edge {
                        Edge::Sampled { stride, .. } => wish.burst.saturating_mul(stride),
                        _ => wish.burst,
                    };
                    let known = wishes[input].iter().position(|other| other.rate == rate);
                    let is_extra = known.is_none() && !wishes[input].is_empty();
                    let out_of_cursors = is_extra && (spare == 0 || wishes[input].len() >= 64);
                    if skipping.allows(analysis, input)
                        && (burst > longest_burst.max(wish.burst) || out_of_cursors)
                    {
                        continue;
                    }
                    if is_extra && spare == 0 {
                        return Err(too_many_cycles().on_node(model.name(input)));
                    }
                    spare -= usize::from(is_extra);
                    let known = known.unwrap_or_else(|| {
                        wishes[input].push(Wish {
                            rate,
                            burst,
                            readers: Vec::new(),
                        });
                        wishes[input].len() - 1
                    });
                    let wish = &mut wishes[input][known];
                    wish.burst = wish.burst.max(burst);
                    wish.readers.push((index, position));
                }
                cursors.push(Cursor::new(node, feeds));
            }
        }
        Ok(Self {
            cursors,
            roots: roots.iter().map(|&root| first_cursors[root]).collect(),
            work,
        })
    }

    /// How many cycles of the roots to run at a time.
    pub fn batch(&self) -> Cycle {
        (BATCH_CYCLES / self.work.max(1)).clamp(1, LONGEST_BATCH)
    }
}

fn too_many_cycles() -> Error {
    Error::new(
        "one step needs more than the limit of 16,777,216 cycles of all nodes together",
        "use smaller values of `q` and `of`",
    )
}
