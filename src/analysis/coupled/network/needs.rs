//! The rules of a line, as what each start, finish and leaving has to wait for.
//!
//! Paces and set-ups are not here, since they depend on the clock and not on another stream.
//!
//! A *stream* is the times of one moment of one node, such as all starts of the mill. A *need* is one thing that a
//! stream waits for: an item, a machine or room.

use super::{Need, Network, Reason, View};
use crate::error::Result;
use crate::model::{Inlet, Kind, Moment, NodeId, Staircase};
use crate::time::Overflow;

/// A need in the model's terms: cycle k waits until cycle `stairs.read(k)` of `node` has reached `moment`.
struct Wait {
    reason: Reason,
    node: NodeId,
    moment: Moment,
    stairs: Staircase,
}

impl Network {
    /// `buffers_ahead` has, for each node, the queues whose buffers can block it.
    pub(super) fn add_needs(&mut self, buffers_ahead: &[Vec<Inlet>]) -> Result<()> {
        let model = self.model.clone();
        for stream in 0..self.streams.len() {
            let node = self.streams[stream].node;
            let first_need = self.needs.len();
            let added = match self.streams[stream].moment {
                Moment::Start => self.add_start_needs(stream, node),
                Moment::Finish => self.add_finish_need(stream, node),
                Moment::Leave => self.add_leave_needs(stream, node, &buffers_ahead[node.index()]),
            };
            added.map_err(model.blame(node))?;
            self.streams[stream].needs = first_need..self.needs.len();
        }
        Ok(())
    }

    /// A cycle starts when it has its items and a machine, and its cap allows it.
    fn add_start_needs(&mut self, stream: usize, node: NodeId) -> Result<()> {
        let model = self.model.clone();
        let cap = self.coupling.cap(&model, node)?;
        for inlet in model.inlets(node) {
            let item = Wait {
                reason: Reason::Item(inlet),
                node: model.producer(inlet),
                moment: Moment::Finish,
                stairs: model.supply(inlet),
            };
            self.add_need(stream, item)?;
        }
        if let Kind::Op { machines, .. } = model.rule(node).kind {
            let machine = Wait {
                reason: Reason::Machine,
                node,
                moment: Moment::Leave,
                stairs: Staircase::lagging(machines.into()),
            };
            self.add_need(stream, machine)?;
        }
        if let Some((until, stairs)) = cap {
            let below_cap = Wait {
                reason: Reason::Cap,
                node: until,
                moment: Moment::Finish,
                stairs,
            };
            self.add_need(stream, below_cap)?;
        }
        Ok(())
    }

    fn add_finish_need(&mut self, stream: usize, node: NodeId) -> Result<()> {
        let work = Wait {
            reason: Reason::Work,
            node,
            moment: Moment::Start,
            stairs: Staircase::SAME,
        };
        self.add_need(stream, work)
    }

    /// An item leaves when it is finished and every buffer ahead has room for it.
    fn add_leave_needs(&mut self, stream: usize, node: NodeId, ahead: &[Inlet]) -> Result<()> {
        let finished = Wait {
            reason: Reason::Finish,
            node,
            moment: Moment::Finish,
            stairs: Staircase::SAME,
        };
        self.add_need(stream, finished)?;
        for &inlet in ahead {
            let Some(stairs) = self.model.room(inlet) else {
                continue;
            };
            let room = Wait {
                reason: Reason::Room(inlet),
                node: inlet.node,
                moment: self.model.taking(inlet.node),
                stairs,
            };
            self.add_need(stream, room)?;
        }
        Ok(())
    }

    fn add_need(&mut self, waiter: usize, wait: Wait) -> Result<()> {
        let awaited = self.view(wait.node, wait.moment);
        // A node is made an alias only if the staircases of all its readers can be joined with its own.
        let stairs = wait.stairs.then(&awaited.stairs).ok_or(Overflow)?;
        // The solvers hold each wait in 64 bits.
        i64::try_from(awaited.plus).map_err(|_| Overflow)?;
        self.needs.push(Need {
            waiter,
            view: View { stairs, ..*awaited },
            reason: wait.reason,
        });
        Ok(())
    }
}
