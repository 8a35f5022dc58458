//! Making every node run at one constant interval, by delaying only.
//!
//! A plain line is straightened node by node, and then its `buffers` follow by division. Any other has to find
//! its `beat`. A `comparison` has all methods side by side.

mod beat;
mod buffers;
mod comparison;

pub use beat::Hindrance;
pub use comparison::Comparison;

use std::fmt;

use smallvec::SmallVec;

use crate::analysis::{Analysis, Knob, Peak, Rates, own_interval};
use crate::error::{Error, Result};
use crate::model::{Edge, Key, Kind, Model, NodeId, Pace, Rule};
use crate::time::{Cycle, Exact, Overflow, Time};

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
}

impl Method {
    pub(crate) const ALL: [Self; 3] = [Self::Paper, Self::Tight, Self::Sync];

    pub(crate) fn name(self) -> &'static str {
        ["paper", "tight", "sync"][self as usize]
    }

    /// The paper's where it is defined, and otherwise `sync`.
    pub(crate) fn usual_for(model: &Model) -> Self {
        if model.is_plain() {
            Self::Paper
        } else {
            Self::Sync
        }
    }

    pub(crate) fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The phases of a linear node: cycle k finishes at `f0 + k * d`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Line {
    /// When cycle 0 finishes.
    pub f0: Time,
    /// The constant interval.
    pub d: Time,
}

impl Line {
    pub(crate) fn finish(self, cycle: Cycle) -> Result<Time, Overflow> {
        self.f0.plus(self.d.times(Exact::whole(cycle))?)
    }

    /// How many cycles have finished by `time`; `None` if all of them have.
    pub(crate) fn finished_by(self, time: Time) -> Result<Option<Cycle>, Overflow> {
        if time < self.f0 {
            return Ok(Some(0));
        }
        (!self.d.is_zero())
            .then(|| Ok(time.minus(self.f0)?.over(self.d)?.floor().saturating_add(1)))
            .transpose()
    }

    /// The least line that is never below this one as a consumer reads it along `edge`, from cycle `offset` on.
    pub(super) fn along(self, edge: Edge) -> Result<Self, Overflow> {
        let f0 = match edge {
            Edge::Direct => return Ok(self),
            Edge::Sampled { offset, .. } => self.finish(offset)?,
            Edge::Spread { .. } => self.f0,
        };
        Ok(Self {
            f0,
            d: self.d.times(edge.demand())?,
        })
    }
}

#[derive(Debug)]
pub struct Linearization {
    pub method: Method,
    /// The same graph, with the times and paces that keep every node on its line.
    pub model: Model,
    pub lines: Vec<Line>,
    /// 1 - (mean interval before) / d, at the final node.
    pub throughput_loss: Exact,
    /// The rise of the final node's `f0`.
    pub added_latency: Time,
    /// The room that all queues of the new model need together.
    pub buffer_space: Peak,
    /// The edges whose queues still grow.
    pub growing: Vec<(NodeId, NodeId)>,
    /// What made the beat of `sync` longer than the line's interval.
    pub hindrance: Option<Hindrance>,
}

impl Linearization {
    pub fn of(analysis: &Analysis, method: Method) -> Result<Self> {
        Straightened::of(&analysis.model, &analysis.rates, method)
            .and_then(|it| it.priced(analysis))
            .map_err(|error| error.about(format!("the {method} method")))
    }

    /// Where buffers lengthened the beat: the line as `sync` paces it with no limit on any queue.
    pub fn without_buffers(&self, original: &Model) -> Option<Self> {
        self.hindrance
            .as_ref()?
            .knobs
            .iter()
            .find(|knob| matches!(knob, Knob::Buffer(_)))?;
        Self::of(
            &Analysis::of(&original.without_buffers()).ok()?,
            Method::Sync,
        )
        .ok()
    }

    pub fn output(&self) -> Line {
        self.lines[self.model.final_node()]
    }
}

/// A linearization but for its cost. That is nearly all of the work, and it needs no closed form.
pub(super) struct Straightened {
    method: Method,
    model: Model,
    lines: Vec<Line>,
    buffers: (Peak, Vec<(NodeId, NodeId)>),
    hindrance: Option<Hindrance>,
}

impl Straightened {
    pub(super) fn of(original: &Model, rates: &Rates, method: Method) -> Result<Self> {
        if !original.is_plain() {
            if method != Method::Sync {
                return Err(in_the_way(original));
            }
            let (model, lines, hindrance) = beat::solve(original, rates)?;
            let queues =
                Analysis::queues_of(&model, &Vec::from_iter(lines.iter().map(|line| line.d)))?;
            let growing = queues
                .iter()
                .filter(|it| it.peak == Peak::Unbounded)
                .map(|it| (it.from, it.inlet.node));
            return Ok(Self {
                method,
                buffers: (Peak::of_all(&queues), growing.collect()),
                model,
                lines,
                hindrance,
            });
        }
        let mut model = original.clone();
        let mut lines = Vec::with_capacity(model.node_count());
        for node in original.nodes() {
            let (rule, line) =
                straighten(original, rates, method, node, &lines).map_err(original.blame(node))?;
            if rule != *model.rule(node) {
                model.set_rule(node, rule);
            }
            lines.push(line);
        }
        Ok(Self {
            method,
            buffers: buffers::needed(&model, &lines)?,
            model,
            lines,
            hindrance: None,
        })
    }

    pub(super) fn priced(self, analysis: &Analysis) -> Result<Linearization> {
        let Self {
            method,
            model,
            lines,
            buffers: (buffer_space, growing),
            hindrance,
        } = self;
        let last = model.final_node();
        let cost = |Line { f0, d }| {
            let kept = if d.is_zero() {
                Exact::ONE
            } else {
                analysis.rates.output_interval().over(d)?
            };
            Ok::<_, Overflow>((
                Exact::ONE.minus(kept)?,
                f0.minus(analysis.first_finish(last))?,
            ))
        };
        let (throughput_loss, added_latency) = cost(lines[last]).map_err(model.blame(last))?;
        Ok(Linearization {
            method,
            model,
            lines,
            throughput_loss,
            added_latency,
            buffer_space,
            growing,
            hindrance,
        })
    }
}

/// Names the first key for which `paper` and `tight` are not defined.
fn in_the_way(model: &Model) -> Error {
    let node = model.nodes().find(|&node| {
        model.behaviour(node).has_flow() || model.inputs(node).iter().any(|&input| input >= node)
    });
    let draft = model.draft(node.unwrap_or_default());
    let is_beyond = |&key: &Key| {
        draft
            .value(key, "")
            .is_some_and(|value| !matches!(key, Key::Time | Key::Q) || value.items().len() > 1)
    };
    let what = match [
        Key::Buffer,
        Key::Stock,
        Key::Wip,
        Key::Pause,
        Key::Time,
        Key::Q,
    ]
    .into_iter()
    .find(is_beyond)
    {
        Some(key @ (Key::Time | Key::Q)) => format!("a list for {key}"),
        Some(key) => key.to_string(),
        None => "a loop".to_owned(),
    };
    Error::new(
        format!("it is not defined for a line with {what}"),
        "use the method `sync`",
    )
    .on_node(&draft.name)
}

/// One input's line, and that line as its consumer reads it.
struct Input {
    line: Line,
    edge: Edge,
    read: Line,
}

/// The new rule and line of `node`, given the `lines` of all nodes before it.
fn straighten(
    model: &Model,
    rates: &Rates,
    method: Method,
    node: NodeId,
    lines: &[Line],
) -> Result<(Rule, Line), Overflow> {
    let mut rule = *model.rule(node);
    let mut inputs = SmallVec::<[Input; 2]>::new();
    for (line, edge) in model
        .edges(node)
        .map(|(input, edge)| (lines[input.index()], edge))
    {
        inputs.push(Input {
            line,
            edge,
            read: line.along(edge)?,
        });
    }
    let as_paper_put = method == Method::Paper && rule.kind == Kind::Put;

    let mut d = inputs
        .iter()
        .map(|it| if as_paper_put { it.line.d } else { it.read.d })
        .max()
        .unwrap_or_default();
    if let (
        Method::Paper,
        Kind::Op {
            time,
            first: Some(first),
            machines: 1,
        },
    ) = (method, rule.kind)
        && first > time
        && time < d
    {
        rule.kind = Kind::Op {
            time: d,
            first: Some(first.max(d)),
            machines: 1,
        };
    }
    d = match method {
        Method::Sync => rates.output_interval().over(rates.demand(node))?,
        _ => d
            .max(own_interval(&rule.kind)?)
            .max(rule.pace.map_or(Time::ZERO, |pace| pace.every)),
    };

    let mut arrival = Time::ZERO;
    for &Input { edge, read, .. } in &inputs {
        arrival = arrival.max(match edge {
            Edge::Spread { offset, .. } if !as_paper_put => {
                read.f0.minus(d.times(Exact::whole(offset))?)?
            }
            _ => read.f0,
        });
    }
    let f0 = arrival
        .plus(rule.kind.first())?
        .max(rule.pace.map_or(Time::ZERO, |pace| pace.start));

    let line = Line { f0, d };
    if !stays_on(line, &rule, &inputs)? {
        rule.pace = Some(Pace {
            start: f0,
            every: d,
        });
    }
    Ok((rule, line))
}

/// Whether a node with this rule and these inputs follows `line` with no further pace. It is never later than it.
fn stays_on(line: Line, rule: &Rule, inputs: &[Input]) -> Result<bool, Overflow> {
    let keeps_own_time = match rule.kind {
        Kind::Op { time, machines, .. } => time == line.d && (machines == 1 || time.is_zero()),
        _ => false,
    };
    if keeps_own_time
        || rule.pace
            == Some(Pace {
                start: line.f0,
                every: line.d,
            })
    {
        return Ok(true);
    }
    let (mut one_carries_it, mut all_on_time) = (false, true);
    for &Input { edge, read, .. } in inputs {
        let (bunched, turn) = match edge {
            Edge::Spread { stride, offset } => (stride > 1 && !line.d.is_zero(), offset),
            _ => (false, 0),
        };
        let on_time = read.d == line.d && read.f0.plus(rule.kind.time())? == line.finish(turn)?;
        one_carries_it |= on_time && !bunched && turn == 0;
        all_on_time &= on_time;
    }
    Ok(one_carries_it || (rule.kind == Kind::Put && all_on_time))
}
