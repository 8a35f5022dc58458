//! Decides which moments of which nodes get a stream of their own, and which are only views of another stream.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *view* only renumbers or
//! shifts the times of a stream.

use super::{Stream, View};
use crate::model::{Inlet, Kind, Model, Moment, NodeId, Timing};

/// The view for each moment of each node.
#[derive(Debug)]
pub struct Views {
    /// Moments that always fall together share one entry.
    distinct: Vec<View>,
    of_nodes: Vec<MomentViews>,
}

/// Indices into [`Views::distinct`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct MomentViews {
    start: u32,
    finish: u32,
    leave: u32,
}

impl MomentViews {
    const NOT_YET_CHOSEN: Self = Self::all(u32::MAX);

    const fn all(view: u32) -> Self {
        Self {
            start: view,
            finish: view,
            leave: view,
        }
    }
}

impl Views {
    pub fn of(&self, node: NodeId, moment: Moment) -> &View {
        let views = self.of_nodes[node];
        let index = match moment {
            Moment::Start => views.start,
            Moment::Finish => views.finish,
            Moment::Leave => views.leave,
        };
        &self.distinct[index as usize]
    }

    fn add(&mut self, view: View) -> u32 {
        self.distinct.push(view);
        self.distinct.len() as u32 - 1
    }
}

/// The streams, still without needs, and the views of them.
/// `buffers_ahead` has, for each node, the queues whose buffers can block it.
pub fn choose(
    model: &Model,
    timing: &Timing,
    buffers_ahead: &[Vec<Inlet>],
) -> (Vec<Stream>, Views) {
    let mut chooser = Chooser::new(model, timing, buffers_ahead);
    for node in model.nodes() {
        if !only_renumbers(model, node) {
            chooser.add_own_streams(node);
        }
    }
    // These come last, so that one that closes a loop finds the view of its input already there.
    for node in model.nodes() {
        if only_renumbers(model, node) {
            match chooser.view_of_input(node) {
                Some(view) => chooser.add_alias(node, view),
                None => chooser.add_own_streams(node),
            }
        }
    }
    (chooser.streams, chooser.views)
}

/// Whether the node takes no time and has one input, whose items it copies, batches or picks from.
fn only_renumbers(model: &Model, node: NodeId) -> bool {
    matches!(
        model.rule(node).kind,
        Kind::Mul { .. } | Kind::Div { .. } | Kind::Get { .. }
    )
}

struct Chooser<'a> {
    model: &'a Model,
    timing: &'a Timing,
    buffers_ahead: &'a [Vec<Inlet>],
    /// For each node that only renumbers, the queues that it feeds.
    queues_fed: Vec<Vec<Inlet>>,
    /// For each node, whether some cap counts items until they finish there.
    ends_a_cap: Vec<bool>,
    streams: Vec<Stream>,
    views: Views,
}

impl<'a> Chooser<'a> {
    fn new(model: &'a Model, timing: &'a Timing, buffers_ahead: &'a [Vec<Inlet>]) -> Self {
        let mut queues_fed = vec![Vec::new(); model.node_count()];
        for inlet in model.all_inlets() {
            let producer = model.producer(inlet);
            if only_renumbers(model, producer) {
                queues_fed[producer].push(inlet);
            }
        }
        let mut ends_a_cap = vec![false; model.node_count()];
        for node in model.nodes() {
            if let Some((until, _limit)) = model.cap(node) {
                ends_a_cap[until] = true;
            }
        }
        Self {
            model,
            timing,
            buffers_ahead,
            queues_fed,
            ends_a_cap,
            streams: Vec::new(),
            views: Views {
                distinct: Vec::new(),
                of_nodes: vec![MomentViews::NOT_YET_CHOSEN; model.node_count()],
            },
        }
    }

    fn can_be_blocked(&self, node: NodeId) -> bool {
        !self.buffers_ahead[node.index()].is_empty()
    }

    /// The times of a node that only renumbers, as a view of its input. `None` if it needs streams of its own.
    fn view_of_input(&self, node: NodeId) -> Option<View> {
        let model = self.model;
        let inlet = Inlet { node, position: 0 };
        let producer = model.producer(inlet);
        let has_other_waits = model.rule(node).pace.is_some()
            || model.buffer(inlet).is_some()
            || self.can_be_blocked(node)
            || self.ends_a_cap[node];
        if has_other_waits || self.views.of_nodes[producer] == MomentViews::NOT_YET_CHOSEN {
            return None;
        }
        let input = self.views.of(producer, Moment::Finish);
        let stairs = model.supply(inlet).then(&input.stairs)?;
        // Each consumer adds a renumbering of its own, and one staircase must be able to say both.
        for &queue in &self.queues_fed[node] {
            model.supply(queue).then(&stairs)?;
        }
        Some(View { stairs, ..*input })
    }

    fn add_alias(&mut self, node: NodeId, view: View) {
        let view = self.views.add(view);
        self.views.of_nodes[node] = MomentViews::all(view);
    }

    /// The start always gets a stream. The other two moments get one only if they are not at a fixed time after it.
    fn add_own_streams(&mut self, node: NodeId) {
        let kind = self.timing.rule(node).kind;
        let start = self.add_stream(node, Moment::Start);
        let has_uneven_times = self.timing.pattern(node).is_some() || kind.first() > kind.time();
        let finish = if has_uneven_times {
            self.add_stream(node, Moment::Finish)
        } else {
            let mut view = self.views.distinct[start as usize].clone();
            view.plus = kind.time();
            if matches!(kind, Kind::Op { .. }) {
                view.work = Some(node);
            }
            self.views.add(view)
        };
        let leave = if self.can_be_blocked(node) {
            self.add_stream(node, Moment::Leave)
        } else {
            finish
        };
        self.views.of_nodes[node] = MomentViews {
            start,
            finish,
            leave,
        };
    }

    /// Returns the index of the plain view of the new stream.
    fn add_stream(&mut self, node: NodeId, moment: Moment) -> u32 {
        let view = View::of(self.streams.len());
        self.streams.push(Stream {
            node,
            moment,
            needs: 0..0,
            part: 0,
            position: 0,
            cycles_per_round: 0,
        });
        self.views.add(view)
    }
}
