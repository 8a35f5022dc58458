//! The times that are known so far: looking them up, and forgetting those that nothing will read again.

use std::sync::Arc;

use super::node::Node;
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::model::{Inlet, Moment, NodeId};
use crate::stepper::replay::{LONGEST_REPLAY, too_far};
use crate::stepper::window::Window;
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// Where jumps are possible, a time that is more cycles than this from a node's latest comes from the analysis.
const REACH: Cycle = 1 << 16;

/// One moment of one cycle of one node.
#[derive(Clone, Copy)]
pub struct Event {
    pub node: NodeId,
    pub moment: Moment,
    pub cycle: Cycle,
}

/// Why a time cannot be given.
pub enum Missing {
    /// This event has to be worked out first.
    Event(Event),
    Failed(Error),
}

impl From<Overflow> for Missing {
    fn from(overflow: Overflow) -> Self {
        Self::Failed(overflow.into())
    }
}

pub struct Schedule {
    pub analysis: Arc<Analysis>,
    pub nodes: Vec<Node>,
    /// For each node.
    pub times: Vec<Times>,
    /// Whether times that were not stepped through may be taken from the analysis.
    pub can_jump: bool,
}

/// The latest times of one node.
#[derive(Default, Clone)]
pub struct Times {
    pub starts: Window,
    pub finishes: Window,
    /// Empty for a node that cannot be blocked, since its items leave as they finish.
    pub leaves: Window,
    /// When an operation's set-up is over, once that is known.
    pub set_up_end: Option<Ticks>,
    /// False after a jump, until the node is first asked for a time. Its windows then start at that cycle.
    pub is_placed: bool,
}

impl Times {
    fn starting_at(cycle: Cycle) -> Self {
        Self {
            starts: Window::starting_at(cycle),
            finishes: Window::starting_at(cycle),
            leaves: Window::starting_at(cycle),
            set_up_end: None,
            is_placed: true,
        }
    }

    /// How many cycles have started.
    #[inline]
    pub fn started(&self) -> Cycle {
        self.starts.end()
    }

    /// How many items have left.
    #[inline]
    pub fn left(&self) -> Cycle {
        self.leaves.end()
    }

    #[inline]
    fn window(&self, moment: Moment) -> &Window {
        match moment {
            Moment::Start => &self.starts,
            Moment::Finish => &self.finishes,
            Moment::Leave => &self.leaves,
        }
    }
}

impl Schedule {
    pub fn new(analysis: Arc<Analysis>, can_jump: bool) -> Result<Self> {
        let nodes = Node::all(&analysis)?;
        Ok(Self {
            times: vec![Times::starting_at(0); nodes.len()],
            analysis,
            nodes,
            can_jump,
        })
    }

    /// Drops all times, on the way to this cycle of the roots. Returns the cycle from which the roots then run.
    pub fn restart_for(&mut self, cycle: Cycle) -> Cycle {
        if self.can_jump && cycle > 0 {
            self.times.fill(Times::default());
            cycle
        } else {
            self.times.fill(Times::starting_at(0));
            0
        }
    }

    /// After a jump, makes a node's times begin at the first event that is asked of it.
    pub fn place(&mut self, event: Event) {
        if !self.times[event.node].is_placed {
            self.times[event.node] = Times::starting_at(event.cycle);
        }
    }

    pub fn has_reached(&self, event: Event) -> bool {
        event.cycle < self.times[event.node].window(event.moment).end()
    }

    /// Whether the node has started a cycle whose time of leaving is still to be worked out.
    #[inline]
    pub fn holds_an_item(&self, node: NodeId) -> bool {
        self.nodes[node].can_be_blocked() && self.times[node].left() < self.times[node].started()
    }

    #[inline(always)]
    pub fn start(&self, node: NodeId, cycle: Cycle) -> Result<Ticks, Missing> {
        self.time(node, Moment::Start, cycle)
    }

    #[inline(always)]
    pub fn finish(&self, node: NodeId, cycle: Cycle) -> Result<Ticks, Missing> {
        self.time(node, Moment::Finish, cycle)
    }

    #[inline(always)]
    pub fn leave(&self, node: NodeId, cycle: Cycle) -> Result<Ticks, Missing> {
        self.time(node, Moment::Leave, cycle)
    }

    /// A cycle before the first holds nothing back, so its times count as 0.
    #[inline(always)]
    pub fn time(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Result<Ticks, Missing> {
        match self.times[node].window(moment).get(cycle) {
            Some(time) => Ok(time),
            None => self.time_not_held(node, moment, cycle),
        }
    }

    fn time_not_held(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Result<Ticks, Missing> {
        if cycle < 0 {
            return Ok(0);
        }
        if self.nodes[node].is_transparent() {
            return self.arrival(node, cycle);
        }
        if moment == Moment::Leave && !self.nodes[node].can_be_blocked() {
            return self.finish(node, cycle);
        }
        let window = self.times[node].window(moment);
        let is_behind = cycle < window.first();
        let is_far_ahead = self.can_jump && cycle - window.end() >= REACH;
        if self.times[node].is_placed && (is_behind || is_far_ahead) {
            return self.skipped_time(node, moment, cycle);
        }
        Err(Missing::Event(Event {
            node,
            moment,
            cycle,
        }))
    }

    /// A time that the stepper jumped over, and so takes from the analysis.
    #[cold]
    pub fn skipped_time(
        &self,
        node: NodeId,
        moment: Moment,
        cycle: Cycle,
    ) -> Result<Ticks, Missing> {
        match self.analysis.time_of(node, moment, cycle) {
            Some(time) => time.map_err(Missing::Failed),
            None => Err(Missing::Failed(self.too_far())),
        }
    }

    /// The error for a cycle that is too far to step to. It blames the first node that has no closed form.
    pub fn too_far(&self) -> Error {
        let model = &self.analysis.model;
        let unproved = model
            .nodes()
            .find(|&node| !self.analysis.has_closed_form(node))
            .unwrap_or(model.final_node());
        too_far(LONGEST_REPLAY / self.nodes.len() as Cycle).on_node(model.name(unproved))
    }

    /// Drops the times that no node, and no root from `root_cycle` on, will read again.
    /// Each node keeps `history` more of its own cycles.
    pub fn forget(&mut self, roots: &[NodeId], root_cycle: Cycle, history: Cycle) {
        let mut oldest_read = vec![Cycle::MAX; self.nodes.len()];
        for &root in roots {
            self.note_read(&mut oldest_read, root, root_cycle);
        }
        for node in self.analysis.model.nodes() {
            if self.times[node].is_placed && !self.nodes[node].is_transparent() {
                self.note_next_reads(&mut oldest_read, node, history);
            }
        }

        for (times, oldest_read) in self.times.iter_mut().zip(oldest_read) {
            for window in [&mut times.starts, &mut times.finishes, &mut times.leaves] {
                let mut oldest = oldest_read;
                if self.can_jump {
                    oldest = oldest.max(window.end() - REACH);
                }
                // The next cycle always reads the latest one.
                window.forget_before(oldest.min(window.end() - 1));
            }
        }
    }

    /// Notes every time that the node's next start and its next leaving will read.
    fn note_next_reads(&self, oldest_read: &mut [Cycle], node: NodeId, history: Cycle) {
        let model = &self.analysis.model;
        let own = &self.nodes[node];
        let started = self.times[node].started();
        let left = self.times[node].left();

        let unfinished = if own.can_be_blocked() { left } else { started };
        let machines = Cycle::from(own.kind.machines());
        self.note_read(oldest_read, node, unfinished - machines - history);
        for inlet in model.inlets(node) {
            let item = model.supply(inlet).read(started);
            self.note_read(oldest_read, model.producer(inlet), item);
        }
        for buffer in &own.buffers {
            let makes_room = model.room(buffer.inlet).map_or(0, |room| room.read(left));
            self.note_read(oldest_read, buffer.inlet.node, makes_room);
        }
        if let Some(cap) = own.cap {
            let done = Exact::whole(started - cap.limit).over(cap.ratio);
            self.note_read(oldest_read, cap.until, done.map_or(0, Exact::floor) - 1);
        }
    }

    /// Notes that this cycle will be read. A transparent node passes the read on to its input.
    fn note_read(&self, oldest_read: &mut [Cycle], mut node: NodeId, mut cycle: Cycle) {
        let model = &self.analysis.model;
        while self.nodes[node].is_transparent() {
            let inlet = Inlet { node, position: 0 };
            cycle = model.supply(inlet).read(cycle);
            node = model.producer(inlet);
        }
        oldest_read[node.index()] = oldest_read[node.index()].min(cycle);
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.times
            .iter()
            .map(|it| it.starts.capacity() + it.finishes.capacity() + it.leaves.capacity())
            .sum()
    }
}
