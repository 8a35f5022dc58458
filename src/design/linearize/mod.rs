//! Makes every node run at one constant interval, by delaying only.
//!
//! - `line`: the finish times of a node that runs at a constant interval.
//! - `plain`: the methods for a line in which no node holds up an earlier one, node by node.
//! - `constraints`: what an even schedule of any other line must satisfy.
//! - `beat`: the shortest interval of the output that meets those constraints.
//! - `buffers`: the room that the queues then need.
//! - `comparison`: these methods side by side.
//! - `output`: the method that evens out only what leaves the model, and so also works for a plant.

mod beat;
mod buffers;
mod comparison;
mod constraints;
mod line;
mod output;
mod plain;

use std::fmt;

use crate::analysis::{Analysis, Knob, Peak, Rates};
use crate::error::{Error, Result};
use crate::evaluate::require_line;
use crate::model::{Key, Model, NodeId};
use crate::plant::PlantAnalysis;
use crate::time::{Exact, Overflow, Time};
pub use beat::Hindrance;
use buffers::Buffers;
pub use comparison::Comparison;
pub use line::Line;

/// How to choose each node's constant interval.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The paper's six variants. Each `put` gives up half of its throughput or more.
    #[default]
    Paper,
    /// No duration changes and no node loses throughput.
    Tight,
    /// As `Tight`, and no node runs faster than the output needs, so queues stop growing.
    Sync,
    /// No node is changed. A new last node stores the finished items and gives them out at an even beat.
    Output,
}

impl Method {
    /// The methods that make every node linear, which are those that a comparison lists.
    pub(crate) const ALL: [Self; 3] = [Self::Paper, Self::Tight, Self::Sync];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Tight => "tight",
            Self::Sync => "sync",
            Self::Output => "output",
        }
    }

    /// The paper's where it is defined, `sync` for any other line, and `output` for a plant.
    pub(crate) fn usual_for(model: &Model) -> Self {
        if model.is_plant() {
            Self::Output
        } else if model.is_plain() {
            Self::Paper
        } else {
            Self::Sync
        }
    }

    /// The next in `ALL`, and after the last the first.
    pub(crate) fn next(self) -> Self {
        match self {
            Self::Paper => Self::Tight,
            Self::Tight => Self::Sync,
            Self::Sync | Self::Output => Self::Paper,
        }
    }

    /// Makes an error say which method it came from.
    fn blame(self, error: Error) -> Error {
        error.about(format!("the {self} method"))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Debug)]
pub struct Linearization {
    pub method: Method,
    /// The same graph, with the times and paces that keep every node on its line. The method `output` adds a node.
    pub model: Model,
    /// For each node of the original model.
    pub lines: Vec<Line>,
    /// The nodes of a plant whose cycles come to an end. Their lines mean nothing.
    pub without_beat: Vec<NodeId>,
    output: Line,
    /// The share of the final node's throughput that is given up.
    pub throughput_loss: Exact,
    /// How much later the first item comes.
    pub added_latency: Time,
    /// The room that all queues of the new model need together. For the method `output`, only its store counts.
    pub buffer_space: Peak,
    /// For the method `output`: the most finished items that wait for their beat.
    pub stored: Option<u64>,
    /// The queues that still grow, each as its producer and its consumer.
    pub growing: Vec<(NodeId, NodeId)>,
    /// What made the beat of `sync` longer than the line's interval.
    pub hindrance: Option<Hindrance>,
}

impl Linearization {
    pub fn of(analysis: &Analysis, method: Method) -> Result<Self> {
        let result = if method == Method::Output {
            output::of_line(analysis)
        } else {
            Straightened::of(&analysis.model, &analysis.rates, method)
                .and_then(|straightened| straightened.with_cost(analysis))
        };
        result.map_err(|error| method.blame(error))
    }

    /// Only the method `output` is defined for a plant. The others name the key that is in their way.
    pub fn of_plant(analysis: &PlantAnalysis, method: Method) -> Result<Self> {
        if method != Method::Output {
            require_line(&analysis.model, "use the method `output`")
                .map_err(|error| method.blame(error))?;
            return Self::of(&Analysis::of(&analysis.model)?, method);
        }
        output::of_plant(analysis).map_err(|error| method.blame(error))
    }

    /// Where buffers lengthened the beat: the line as `sync` paces it with no limit on any queue.
    pub fn without_buffers(&self, original: &Model) -> Option<Self> {
        let hindrance = self.hindrance.as_ref()?;
        if !hindrance
            .knobs
            .iter()
            .any(|knob| matches!(knob, Knob::Buffer(_)))
        {
            return None;
        }
        let analysis = Analysis::of(&original.without_buffers()).ok()?;
        Self::of(&analysis, Method::Sync).ok()
    }

    /// The line of the final node.
    pub fn output(&self) -> Line {
        self.output
    }
}

/// A linearization without its cost. That is nearly all of the work, and it needs only the rates of the original.
struct Straightened {
    method: Method,
    model: Model,
    lines: Vec<Line>,
    buffers: Buffers,
    hindrance: Option<Hindrance>,
}

impl Straightened {
    fn of(original: &Model, rates: &Rates, method: Method) -> Result<Self> {
        if original.is_plain() {
            plain::straighten(original, rates, method)
        } else if method == Method::Sync {
            beat::straighten(original, rates)
        } else {
            Err(not_defined_for(original))
        }
    }

    /// `original` is the analysis of the line before it was straightened.
    fn with_cost(self, original: &Analysis) -> Result<Linearization> {
        let last = self.model.final_node();
        let output = self.lines[last];
        let blame = original.model.blame::<Overflow>(last);
        Ok(Linearization {
            method: self.method,
            throughput_loss: throughput_loss(original.rates.output_interval(), output.d)
                .map_err(&blame)?,
            added_latency: output
                .f0
                .minus(original.first_finish(last))
                .map_err(&blame)?,
            model: self.model,
            lines: self.lines,
            without_beat: Vec::new(),
            output,
            stored: None,
            buffer_space: self.buffers.space,
            growing: self.buffers.growing,
            hindrance: self.hindrance,
        })
    }
}

fn throughput_loss(interval_before: Time, interval_after: Time) -> Result<Exact, Overflow> {
    if interval_after.is_zero() {
        return Ok(Exact::ZERO);
    }
    Exact::ONE.minus(interval_before.over(interval_after)?)
}

/// The refusal of `paper` and `tight`, which names the first thing that makes a line other than plain.
fn not_defined_for(model: &Model) -> Error {
    let closes_loop = |node: NodeId| model.inputs(node).iter().any(|&input| input >= node);
    let node = model
        .nodes()
        .find(|&node| model.behaviour(node).has_flow() || closes_loop(node))
        .unwrap_or_default();
    let flow = model.behaviour(node).flow();
    let what = if flow.places.iter().any(|places| places.buffer.is_some()) {
        Key::Buffer.to_string()
    } else if flow.places.iter().any(|places| places.stock > 0) {
        Key::Stock.to_string()
    } else if flow.cap.is_some() {
        Key::Wip.to_string()
    } else if flow.pause.is_some() {
        Key::Pause.to_string()
    } else if !flow.times.is_empty() {
        format!("a list for {}", Key::Time)
    } else if flow.factors.is_some() {
        format!("a list for {}", Key::Q)
    } else {
        "a loop".to_owned()
    };
    let cause = format!("it is not defined for a line with {what}");
    Error::new(cause, "use the method `sync`").on_node(model.name(node))
}
