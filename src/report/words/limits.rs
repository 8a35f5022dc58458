//! Sentences on what limits the output of a line, and what would limit it next.

use super::Words;
use crate::analysis::{Knob, Limit, Rates, Ring};
use crate::text::{counted, listed, path};
use crate::time::Exact;

impl Words<'_> {
    /// What limits the line. It is `None` if nothing slows the output.
    pub fn limit(self) -> Option<Vec<String>> {
        let limit = &self.analysis.rates.limit;
        if limit.interval.is_zero() {
            return None;
        }
        if let Some(ring) = &limit.ring {
            let mut sentences = vec![self.limiting_ring(ring)];
            sentences.extend(self.best_step_up(ring));
            return Some(sentences);
        }
        let causes = self.causes(limit);
        let sentence = match (limit.operations.len(), limit.paces.len()) {
            (0, 0) => "The line is limited by a ring that is too large to trace.".to_owned(),
            (1, 0) => format!("The bottleneck is {causes}."),
            (0, 1) => format!("The line is limited by {causes}; every operation has room."),
            _ => format!("The bottlenecks are {causes}: all must get faster to gain anything."),
        };
        Some(vec![sentence])
    }

    pub(super) fn next_limit(self) -> Option<String> {
        let next = &self.analysis.rates.next_limit;
        let gain = self.gain_up_to_next_limit()?;
        let causes = self.causes(next);
        let interval = self.phrases().time(next.interval);
        Some(format!(
            "Next would be {causes}, at an interval of {interval}: {gain} more output."
        ))
    }

    /// The limit in a word or two.
    pub fn limit_in_brief(self) -> String {
        let limit = &self.analysis.rates.limit;
        if limit.interval.is_zero() {
            "none".to_owned()
        } else if limit.ring.is_some() {
            "a ring".to_owned()
        } else {
            self.causes(limit)
        }
    }

    /// The first warning or, if there is none, both limits in one short line.
    pub fn summary(self) -> String {
        if let Some(warning) = self.warnings().into_iter().next() {
            return warning;
        }
        let rates = &self.analysis.rates;
        let mut summary = String::new();
        if !rates.limit.interval.is_zero() {
            let causes = self.causes(&rates.limit);
            let interval = self.phrases().time(rates.limit.interval);
            summary += &format!("Limited by {causes} to an interval of {interval}.");
        }
        if let Some(gain) = self.gain_up_to_next_limit() {
            summary += &format!(
                " Next: {}, at {gain} more output.",
                self.causes(&rates.next_limit)
            );
        }
        summary
    }

    /// The buffers, stocks and caps among `knobs`, with the counts that they have now.
    pub fn knobs(self, knobs: &[Knob]) -> Option<String> {
        let mut described = Vec::new();
        for &knob in knobs {
            let count = knob.get(&self.analysis.model);
            match knob {
                Knob::Machines(_) => {}
                Knob::Stock(_) if count == 0 => {}
                _ => described.push(self.knob_at(knob, count)),
            }
        }
        if described.is_empty() {
            None
        } else {
            Some(listed(described.iter()))
        }
    }

    /// "a buffer of 2 in front of mill"
    fn knob_at(self, knob: Knob, count: u32) -> String {
        let described = knob.describe(&self.analysis.model, count, |node| {
            self.phrases().name(node)
        });
        described.replace('`', "")
    }

    /// What a limit consists of: the buffers, stocks and caps of its ring, or else its operations and paces.
    fn causes(self, limit: &Limit) -> String {
        if let Some(knobs) = limit.ring.as_ref().and_then(|ring| self.knobs(&ring.knobs)) {
            return knobs;
        }
        let operations = self.phrases().names(&limit.operations);
        let paces = format!("the pace of {}", self.phrases().names(&limit.paces));
        if limit.operations.is_empty() {
            paces
        } else if limit.paces.is_empty() {
            operations
        } else {
            format!("{operations}, and {paces}")
        }
    }

    fn limiting_ring(self, ring: &Ring) -> String {
        let say = self.phrases();
        let rates = &self.analysis.rates;
        let items_in_ring = ring
            .time
            .over(rates.output_interval())
            .ok()
            .and_then(Exact::as_whole);
        let items_take = match items_in_ring {
            Some(1) => "1 item takes".to_owned(),
            Some(items) => format!("{} take", counted(items, "item")),
            None => "it takes".to_owned(),
        };
        let causes = self.causes(&rates.limit);
        let time = say.time(ring.time);
        let way = path(ring.nodes.iter().map(|&node| say.name(node)).collect());
        format!("The line is limited by {causes}: {items_take} {time} to go round {way}.")
    }

    /// Which buffer, stock or cap of the ring gains most from being raised by one.
    ///
    /// Each try costs an analysis of the rates, so only a few are made, and only on a small line.
    fn best_step_up(self, ring: &Ring) -> Option<String> {
        const MOST_NODES: usize = 200;
        const MOST_TRIES: usize = 4;
        let model = &self.analysis.model;
        if model.node_count() > MOST_NODES || !self.analysis.is_small() {
            return None;
        }
        let candidates = ring
            .knobs
            .iter()
            .filter(|knob| !matches!(knob, Knob::Machines(_)));
        let mut tries = Vec::new();
        for &knob in candidates.take(MOST_TRIES) {
            if let Ok(rates) = Rates::of(&knob.with(model, knob.get(model) + 1)) {
                tries.push((rates.output_interval(), knob));
            }
        }
        let (interval, knob) = tries.into_iter().min()?;
        if interval >= self.analysis.rates.output_interval() {
            return None;
        }
        let change = self.knob_at(knob, knob.get(model) + 1);
        Some(format!(
            "With {change}, the interval would be {}.",
            self.phrases().time(interval)
        ))
    }

    /// How much more output there would be if today's limit were lifted, as a percentage.
    fn gain_up_to_next_limit(self) -> Option<String> {
        let rates = &self.analysis.rates;
        let ratio = rates
            .output_interval()
            .over(rates.next_limit.interval)
            .ok()?;
        Some(self.phrases().percent(ratio.minus(Exact::ONE).ok()?))
    }
}
