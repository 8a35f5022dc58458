//! Sentences on which machines wait, and where items queue.

use super::Words;
use crate::analysis::{Peak, Queue, Shares, own_interval};
use crate::model::{Kind, NodeId};
use crate::report::amount::Amount;
use crate::text::{counted, listed};
use crate::time::Exact;

impl Words<'_> {
    /// Which operation is blocked most, and which is idle most.
    pub(super) fn who_waits_most(self) -> Option<String> {
        let blocked = self.who_is_most("blocked", |shares| shares.blocked);
        let idle = self.who_is_most("idle", |shares| shares.idle);
        match (blocked, idle) {
            (Some(blocked), Some(idle)) => Some(format!("{blocked}, and {idle}.")),
            (Some(only), None) | (None, Some(only)) => Some(format!("{only}.")),
            (None, None) => None,
        }
    }

    /// The first operation that spends the largest share of its time in one state.
    fn who_is_most(self, state: &str, share_in: fn(Shares) -> Exact) -> Option<String> {
        // Shares are worked out on demand, which takes long for every node of a huge line.
        const MOST_NODES: usize = 2_000;
        let mut found = None;
        let mut largest = Exact::ZERO;
        for node in self.analysis.model.nodes().take(MOST_NODES) {
            if let Some(share) = self.analysis.shares(node).map(share_in)
                && share > largest
            {
                found = Some(node);
                largest = share;
            }
        }
        let say = self.phrases();
        Some(format!(
            "{} is {state} {} of the time",
            say.name(found?),
            say.percent(largest)
        ))
    }

    /// The work in progress and the lead time of the source whose items take longest.
    pub(super) fn work_in_progress(self) -> Option<String> {
        let say = self.phrases();
        let sources = self.analysis.sources();
        let (source, figures) = sources
            .iter()
            .filter_map(|&(source, figures)| Some((source, figures?)))
            .max_by_key(|(_, figures)| figures.lead_time)?;
        Some(say.work_in_progress(
            source,
            Amount::Proved(figures.wip),
            Amount::Proved(figures.lead_time),
        ))
    }

    /// Which queues grow for ever or, if none does, how much room they all need.
    pub(super) fn growing_queues(self) -> String {
        let queues = self.analysis.queues().iter();
        let growing: Vec<&Queue> = queues
            .filter(|queue| queue.peak == Peak::Unbounded)
            .collect();
        let described = listed(growing.iter().map(|queue| {
            let edge = self.phrases().edge(queue.from, queue.inlet.node);
            format!("{edge} {}", self.growth(queue))
        }));
        match growing.len() {
            0 => match self.analysis.buffer_space() {
                Peak::Items(0) => "No item ever waits in a queue.".to_owned(),
                Peak::Items(room) => format!(
                    "No queue grows for ever; their peaks add up to {}.",
                    counted(room, "item")
                ),
                Peak::Unbounded | Peak::Unknown => "No queue grows for ever.".to_owned(),
            },
            1 => format!("One queue grows for ever: {described}."),
            count => format!("{count} queues grow for ever: {described}."),
        }
    }

    /// One queue, as seen from the node that it leads to.
    pub(super) fn queue(self, queue: &Queue) -> String {
        let from = self.phrases().name(queue.from);
        match queue.peak {
            Peak::Items(0) => format!("Items from {from} never wait."),
            Peak::Items(peak) => {
                format!("The queue from {from} peaks at {}.", counted(peak, "item"))
            }
            Peak::Unbounded => format!("The queue from {from} grows {}.", self.growth(queue)),
            Peak::Unknown => {
                format!("The queue from {from} is bounded, but its peak is not known.")
            }
        }
    }

    fn growth(self, queue: &Queue) -> String {
        match queue.growth {
            Some(growth) => format!("by {}", self.phrases().rate(growth)),
            None => "without bound at once".to_owned(),
        }
    }

    /// What sets a node's interval in the long run.
    pub(super) fn waits_for(self, node: NodeId) -> Option<String> {
        let say = self.phrases();
        let rule = self.analysis.model.rule(node);
        let interval = self.analysis.rates.interval(node);
        if interval.is_zero() {
            return None;
        }
        let slowest_inputs: Vec<NodeId> = self.analysis.rate_setters(node).collect();
        let is_operation = matches!(rule.kind, Kind::Op { .. });
        let what = if is_operation && own_interval(&rule.kind) == Ok(interval) {
            "runs flat out".to_owned()
        } else if self
            .analysis
            .shares(node)
            .is_some_and(|shares| !shares.blocked.is_zero())
        {
            let full = say.names(&self.consumers_with_a_buffer(node));
            format!("is blocked, for lack of room in front of {full}")
        } else if !slowest_inputs.is_empty() {
            format!("waits for {}", say.names(&slowest_inputs))
        } else if rule.pace.is_some() {
            "waits for its pace".to_owned()
        } else {
            "is held back by what limits the line".to_owned()
        };
        Some(format!("In the long run it {what}."))
    }

    fn consumers_with_a_buffer(self, node: NodeId) -> Vec<NodeId> {
        let model = &self.analysis.model;
        let mut consumers = model.consumers(node).to_vec();
        consumers.retain(|&consumer| {
            model
                .inlets(consumer)
                .any(|inlet| model.buffer(inlet).is_some())
        });
        consumers
    }
}
