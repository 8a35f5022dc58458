//! The rules of a line. Each cycle k of a node has a start s, a finish f, and a time l at which its item leaves:
//!
//! ```text
//! s(k) = max( p(k),             its inputs have arrived
//!             s(k - 1),         cycles start in order
//!             l(k - m),         one of an operation's m machines is free
//!             p(0) + F - t,     the set-up is over, for k > 0; cycle 0 takes F instead of t
//!             pace(k) - t(k),   it will not finish ahead of its pace
//!             f_until(j) )      enough earlier cycles have passed the end of its cap
//! f(k) = max( s(k) + t(k), f(k - 1) )
//! l(k) = max( f(k), l(k - 1), the time at which each buffer ahead has room )
//! ```
//!
//! A function here fails with `Missing::Event` if it reads a time that is not known yet. It can be called again
//! once that time has been worked out.

use super::node::{Buffer, Cap, Input};
use super::schedule::{Missing, Schedule};
use crate::model::{Kind, Moment, NodeId};
use crate::time::{Cycle, Exact, Overflow, Ticks};

/// Counts of items saturate, so one that is this large has overflowed.
const TOO_MANY_ITEMS: Cycle = 1 << 120;

impl Schedule {
    /// Works out s(k) and f(k) for the node's next cycle.
    #[inline(always)]
    pub fn start_next(&mut self, node: NodeId) -> Result<(), Missing> {
        let own = &self.nodes[node];
        let k = self.times[node].started();
        let work = if own.has_pattern || k == 0 {
            self.analysis.timing.duration(node, k)
        } else {
            own.kind.time()
        };

        let arrival = self.arrival(node, k)?;
        let mut start = arrival.max(self.start(node, k - 1)?);
        if let Kind::Op { machines, .. } = own.kind {
            start = start.max(self.leave(node, k - Cycle::from(machines))?);
        }
        if let Some(pace) = own.pace {
            let since_start = pace.every.checked_mul(k).ok_or(Overflow)?;
            let due = since_start.checked_add(pace.start).ok_or(Overflow)?;
            start = start.max(due - work);
        }
        if let Some(cap) = own.cap {
            start = start.max(self.below_cap(cap, k)?);
        }
        if let Kind::Op {
            first: Some(first),
            time,
            ..
        } = own.kind
        {
            let set_up_end = self.set_up_end(node, first - time, k)?;
            if k > 0 {
                start = start.max(set_up_end);
            }
        }

        let done = start.checked_add(work).ok_or(Overflow)?;
        let finish = done.max(self.finish(node, k - 1)?);
        self.times[node].starts.push(start);
        self.times[node].finishes.push(finish);
        Ok(())
    }

    /// Works out l(k) for the oldest item that the node holds.
    #[inline(always)]
    pub fn leave_next(&mut self, node: NodeId) -> Result<(), Missing> {
        let k = self.times[node].left();
        let mut leave = 0;
        for buffer in &self.nodes[node].buffers {
            leave = leave.max(self.room(buffer, k)?);
        }
        leave = leave.max(self.finish(node, k)?);
        leave = leave.max(self.leave(node, k - 1)?);
        self.times[node].leaves.push(leave);
        Ok(())
    }

    /// p(k): when the items that cycle k needs have arrived.
    #[inline(always)]
    pub fn arrival(&self, node: NodeId, k: Cycle) -> Result<Ticks, Missing> {
        let own = &self.nodes[node];
        match own.kind {
            Kind::Op { .. } | Kind::Delay { .. } | Kind::And => {
                let mut latest = 0;
                for input in &own.inputs {
                    latest = latest.max(self.item_arrival(input, k)?);
                }
                Ok(latest)
            }
            Kind::Mul { .. } => {
                let original = own.factors.cycles_for(k + 1) - 1;
                self.item_arrival(&own.inputs[0], original)
            }
            Kind::Div { .. } => {
                let last_of_batch = countable(own.factors.sum(k + 1))? - 1;
                self.item_arrival(&own.inputs[0], last_of_batch)
            }
            Kind::Get { lane, of } => {
                // The stock of a `get` counts only the items of its own lane.
                let input = &own.inputs[0];
                let first_of_turn = countable((k - input.stock).saturating_mul(of.into()))?;
                self.finish(input.producer, first_of_turn + Cycle::from(lane))
            }
            Kind::Put => {
                let lanes = own.inputs.len() as Cycle;
                self.item_arrival(&own.inputs[(k % lanes) as usize], k / lanes)
            }
        }
    }

    /// When this item of an input arrives. The stock comes first, and is there at time 0.
    #[inline(always)]
    fn item_arrival(&self, input: &Input, item: Cycle) -> Result<Ticks, Missing> {
        self.finish(input.producer, item - input.stock)
    }

    /// When so many cycles have passed the end of the cap that cycle k may start.
    fn below_cap(&self, cap: Cap, k: Cycle) -> Result<Ticks, Missing> {
        if k < cap.limit {
            return Ok(0);
        }
        let needed = Exact::whole(k + 1 - cap.limit).over(cap.ratio)?.ceil();
        self.finish(cap.until, needed - 1)
    }

    /// p(0) plus the length of the set-up. It is remembered, since p(0) is soon forgotten.
    fn set_up_end(&mut self, node: NodeId, set_up: Ticks, k: Cycle) -> Result<Ticks, Missing> {
        if let Some(end) = self.times[node].set_up_end {
            return Ok(end);
        }
        let first_arrival = if k == 0 {
            self.arrival(node, 0)?
        } else {
            self.skipped_first_arrival(node)?
        };
        let end = first_arrival.checked_add(set_up).ok_or(Overflow)?;
        self.times[node].set_up_end = Some(end);
        Ok(end)
    }

    /// p(0) of an operation whose cycle 0 was jumped over.
    fn skipped_first_arrival(&self, node: NodeId) -> Result<Ticks, Missing> {
        let mut latest = 0;
        for input in &self.nodes[node].inputs {
            if input.stock == 0 {
                latest = latest.max(self.skipped_time(input.producer, Moment::Finish, 0)?);
            }
        }
        Ok(latest)
    }

    /// When a buffer has room for item k of its producer: the consumer has taken the item that many places ahead.
    ///
    /// An operation or a delay takes an item when it starts. A trigger function holds nothing itself, so the
    /// item stays in the buffer until the last output that is made of it has left.
    #[inline(always)]
    fn room(&self, buffer: &Buffer, k: Cycle) -> Result<Ticks, Missing> {
        let node = buffer.inlet.node;
        let consumer = &self.nodes[node];
        let item = k - buffer.free_places;
        match consumer.kind {
            Kind::Op { .. } | Kind::Delay { .. } => self.start(node, item),
            Kind::And => self.leave(node, item),
            Kind::Mul { .. } => self.leave(node, consumer.factors.sum(item + 1) - 1),
            Kind::Div { .. } => self.leave(node, consumer.factors.cycles_for(item + 1) - 1),
            Kind::Get { lane, of } => {
                // The buffer of a `get` holds only the items of its own lane.
                let lanes = Cycle::from(of);
                if k % lanes != lane.into() {
                    return Ok(0);
                }
                self.leave(node, k / lanes - buffer.free_places)
            }
            Kind::Put => {
                let lanes = consumer.inputs.len() as Cycle;
                self.leave(node, item * lanes + buffer.inlet.position as Cycle)
            }
        }
    }
}

fn countable(items: Cycle) -> Result<Cycle, Overflow> {
    if items < TOO_MANY_ITEMS {
        Ok(items)
    } else {
        Err(Overflow)
    }
}
