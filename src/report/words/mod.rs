//! The analysis of a line in plain sentences, for `analyze` and the dashboard alike.
//!
//! - This file has the order of the sentences, and the warnings.
//! - `limits` tells what holds the output back.
//! - `regime` tells why a node has a transient or oscillates.
//! - `waiting` tells which machines wait, and where items queue.
//! - `common` has the sentences that a plant and a simulation use too.

mod common;
mod limits;
mod regime;
mod waiting;

use super::amount::Amount;
use super::phrases::Phrases;
use crate::analysis::{Analysis, Peak, Queue, Stop};
use crate::model::{Kind, NodeId};
use crate::time::{Cycle, Exact};

pub const AT_MEANS: &str = "these figures use each mean time and leave failures out";

/// Makes sentences about one analysis.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub analysis: &'a Analysis,
    /// Whether numbers are written in full, as in `7/3`.
    pub exact: bool,
}

impl<'a> Words<'a> {
    /// With numbers that are rounded for reading.
    pub fn brief(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            exact: false,
        }
    }

    pub fn phrases(self) -> Phrases<'a> {
        Phrases {
            model: &self.analysis.model,
            exact: self.exact,
        }
    }

    /// What follows the output in a report: the limit, the lead time, the warm-up and the queues.
    pub fn explanation(self) -> Vec<String> {
        let last = self.analysis.model.final_node();
        let mut sentences = self.limit().unwrap_or_default();
        sentences.extend(self.next_limit());
        sentences.extend(self.who_waits_most());
        sentences.extend(self.work_in_progress());
        sentences.extend(self.phrases().reentry());
        sentences.extend(self.settling(last));
        sentences.extend(self.why_transient(last));
        sentences.extend(self.why_oscillation(last));
        sentences.push(self.growing_queues());
        sentences
    }

    /// Why a node runs as it does, what it waits for in the long run, and its queues.
    pub fn node(self, node: NodeId) -> Vec<String> {
        const MOST_QUEUES: usize = 8;
        let mut sentences = Vec::new();
        if self.analysis.regime(node).is_none() {
            sentences.push("Its period is too long to hold, so its class is not known.".to_owned());
        }
        sentences.extend(self.waits_for(node));
        sentences.extend(self.why_transient(node));
        sentences.extend(self.why_oscillation(node));
        for queue in self.analysis.queues_into(node).iter().take(MOST_QUEUES) {
            sentences.push(self.queue(queue));
        }
        sentences
    }

    /// How often an item comes out, and when the first one does.
    pub fn output(self) -> String {
        let last = self.analysis.model.final_node();
        let interval = Amount::Proved(self.analysis.rates.interval(last));
        self.phrases().output(
            interval,
            self.analysis.regime(last),
            Some(self.analysis.first_finish(last)),
        )
    }

    /// If an order of so many items does not fill its last batch, what it waits for.
    pub fn part_batch(self, items: Cycle) -> Option<String> {
        let model = &self.analysis.model;
        let mut wanted = vec![0; model.node_count()];
        wanted[model.final_node()] = items;
        let cycles_run = model.with_needs(wanted);
        for batcher in model.nodes().rev() {
            if !matches!(model.rule(batcher).kind, Kind::Div { .. }) {
                continue;
            }
            let input = model.inputs(batcher)[0];
            let Ok(needed) = self.analysis.rates.demand(input).times(Exact::whole(items)) else {
                continue;
            };
            let needed = needed.ceil();
            let run = cycles_run[input];
            if run > needed {
                let batcher = self.phrases().name(batcher);
                let input = self.phrases().name(input);
                return Some(format!(
                    "{batcher} runs only full batches, so this waits for item {run} of {input}, though {needed} would do"
                ));
            }
        }
        None
    }

    /// What could not be proved, and where.
    pub fn warnings(self) -> Vec<String> {
        const MOST_OF_A_KIND: usize = 5;
        let say = self.phrases();
        let mut warnings = Vec::new();
        for &(node, stop) in self.analysis.gaps().iter().take(MOST_OF_A_KIND) {
            let name = say.name(node);
            let cause = match stop {
                Stop::OutOfBudget => "the limit on the work and memory of one analysis is used up",
                _ => "its period is too long to hold",
            };
            warnings.push(format!(
                "node `{name}`: {cause}, so class, ks, fs, D, T and queue peaks are unknown from here on"
            ));
        }
        let queues = self.analysis.queues().iter();
        for queue in queues
            .filter(|queue| self.lacks_only_its_peak(queue))
            .take(MOST_OF_A_KIND)
        {
            let to = say.name(queue.inlet.node);
            let from = say.name(queue.from);
            warnings.push(format!(
                "node `{to}`: the peak of its queue from `{from}` needs too long a period or too much work"
            ));
        }
        warnings
    }

    /// Whether a queue's peak is unknown although the nodes at both of its ends are proved.
    fn lacks_only_its_peak(self, queue: &Queue) -> bool {
        queue.peak == Peak::Unknown
            && self.analysis.regime(queue.from).is_some()
            && self.analysis.regime(queue.inlet.node).is_some()
    }
}

/// The peak of a queue, or the room for several queues, as a cell of a table.
pub fn peak(peak: Peak) -> String {
    match peak {
        Peak::Items(items) => items.to_string(),
        Peak::Unbounded => "no bound".to_owned(),
        Peak::Unknown => "?".to_owned(),
    }
}
