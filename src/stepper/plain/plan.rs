//! Which cursors a stepper needs, and which of them reads which.
//!
//! Most nodes get one cursor. But a node that feeds consumers of different rates is read at places that drift
//! apart without end. Keeping all cycles between those places would take ever more memory, so such a node gets one
//! cursor for each rate.

use super::cursor::{Cursor, Input, Source};
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Edge, NodeId};
use crate::time::{Cycle, Exact};

/// How many cycles all cursors together should hold for one batch.
const BATCH_CYCLES: Cycle = 1 << 20;
/// The most cycles of the roots in one batch.
const LONGEST_BATCH: Cycle = 256;
/// A `div` or `get` that would run more cycles of its input than this for one step asks the analysis instead.
const LONGEST_BURST: Cycle = 4096;
/// The most cycles, of all cursors together, that one cycle of the roots may need.
const MOST_WORK: Cycle = 1 << 24;
/// Stacked forks can double the number of rates each time, so the cursors beyond one for each node are limited.
const SPARE_CURSORS: usize = 4096;
const MOST_CURSORS_OF_A_NODE: usize = 64;

pub struct Plan {
    /// Against the order of flow, so each comes before the cursors that it reads.
    pub cursors: Vec<Cursor>,
    /// The index of each root's cursor.
    pub roots: Vec<usize>,
    /// The most cycles that all cursors together run for one cycle of the roots.
    pub work: Cycle,
}

/// Which nodes' finishes may be taken from the analysis, instead of stepping up to them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Skipping {
    #[cfg(test)]
    Never,
    WithClosedForm,
    /// Without a closed form each finish costs a search, so this is the last resort.
    Anywhere,
}

impl Skipping {
    pub fn allows(self, analysis: &Analysis, node: NodeId) -> bool {
        match self {
            #[cfg(test)]
            Self::Never => false,
            Self::WithClosedForm => analysis.has_closed_form(node),
            Self::Anywhere => true,
        }
    }
}

impl Plan {
    pub fn new(analysis: &Analysis, roots: &[NodeId], skipping: Skipping) -> Result<Self> {
        let model = &analysis.model;
        let mut planner = Planner {
            analysis,
            skipping,
            requests: vec![Vec::new(); model.node_count()],
            spare_cursors: model.node_count() + SPARE_CURSORS,
            cursors: Vec::new(),
            work: 0,
        };
        for &root in roots {
            planner.requests[root] = vec![Request {
                rate: Exact::ONE,
                burst: 1,
                readers: Vec::new(),
            }];
        }

        // Going against the flow, all consumers of a node have made their requests before its turn comes.
        let mut first_cursors = vec![0; model.node_count()];
        for node in model.nodes().rev() {
            first_cursors[node] = planner.cursors.len();
            for request in std::mem::take(&mut planner.requests[node]) {
                planner.add_cursor(node, &request)?;
            }
        }
        Ok(Self {
            cursors: planner.cursors,
            roots: roots.iter().map(|&root| first_cursors[root]).collect(),
            work: planner.work,
        })
    }

    /// How many cycles of the roots to run at a time.
    pub fn batch(&self) -> Cycle {
        (BATCH_CYCLES / self.work.max(1)).clamp(1, LONGEST_BATCH)
    }

    pub fn cursors_of(&self, node: NodeId) -> impl Iterator<Item = &Cursor> {
        let first = self.cursors.partition_point(|cursor| cursor.node > node);
        self.cursors[first..]
            .iter()
            .take_while(move |cursor| cursor.node == node)
    }
}

/// A cursor that some consumers need, and that is yet to be made.
#[derive(Clone)]
struct Request {
    /// Its cycles for one cycle of the roots, in the long run.
    rate: Exact,
    /// The most cycles that one cycle of the roots can ask of it at once.
    burst: Cycle,
    readers: Vec<Reader>,
}

/// One input of a cursor that is already in the plan.
#[derive(Clone, Copy)]
struct Reader {
    cursor: usize,
    input: usize,
}

struct Planner<'a> {
    analysis: &'a Analysis,
    skipping: Skipping,
    /// For each node, one request for each rate at which it is read.
    requests: Vec<Vec<Request>>,
    spare_cursors: usize,
    cursors: Vec<Cursor>,
    work: Cycle,
}

impl Planner<'_> {
    /// Makes the requested cursor, points its readers at it, and requests cursors for its inputs.
    fn add_cursor(&mut self, node: NodeId, request: &Request) -> Result<()> {
        let model = &self.analysis.model;
        let index = self.cursors.len();
        for reader in &request.readers {
            self.cursors[reader.cursor].inputs[reader.input].source = Source::Cursor(index);
        }
        self.work = self.work.saturating_add(request.burst);
        if self.work > MOST_WORK {
            return Err(too_many_cycles().on_node(model.name(node)));
        }

        let mut inputs = Vec::new();
        for (position, (producer, edge)) in model.edges(node).enumerate() {
            // An input reads the analysis until a cursor is made for it.
            let input = Input {
                node: producer,
                edge,
                source: Source::Analysis,
            };
            let reader = Reader {
                cursor: index,
                input: position,
            };
            self.request_cursor(&input, reader, request)?;
            inputs.push(input);
        }
        self.cursors.push(Cursor::new(node, inputs));
        Ok(())
    }

    /// Requests a cursor for one input of the `consumer`, unless reading the analysis is allowed and much cheaper.
    fn request_cursor(&mut self, input: &Input, reader: Reader, consumer: &Request) -> Result<()> {
        let model = &self.analysis.model;
        let rate = consumer
            .rate
            .times(input.edge.demand())
            .map_err(model.blame(input.node))?;
        let burst = match input.edge {
            Edge::Sampled { stride, .. } => consumer.burst.saturating_mul(stride),
            Edge::Direct | Edge::Spread { .. } => consumer.burst,
        };

        let requests = &mut self.requests[input.node];
        let with_same_rate = requests.iter().position(|other| other.rate == rate);
        let needs_spare = with_same_rate.is_none() && !requests.is_empty();
        let has_too_many =
            needs_spare && (self.spare_cursors == 0 || requests.len() >= MOST_CURSORS_OF_A_NODE);
        let longest_burst = (BATCH_CYCLES / model.node_count() as Cycle).min(LONGEST_BURST);
        let is_long_burst = burst > longest_burst.max(consumer.burst);
        if (is_long_burst || has_too_many) && self.skipping.allows(self.analysis, input.node) {
            return Ok(());
        }

        if needs_spare {
            if self.spare_cursors == 0 {
                return Err(too_many_cycles().on_node(model.name(input.node)));
            }
            self.spare_cursors -= 1;
        }
        match with_same_rate {
            Some(position) => {
                let shared = &mut requests[position];
                shared.burst = shared.burst.max(burst);
                shared.readers.push(reader);
            }
            None => requests.push(Request {
                rate,
                burst,
                readers: vec![reader],
            }),
        }
        Ok(())
    }
}

fn too_many_cycles() -> Error {
    Error::new(
        "one step needs more than the limit of 16,777,216 cycles of all nodes together",
        "use smaller values of `q` and `of`",
    )
}
