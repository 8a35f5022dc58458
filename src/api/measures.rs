//! Where a line's machines and items spend their time, and what limits it.

use super::exact::Analysis;
use crate::analysis::{Peak, Shares, Source};
use crate::error::Result;
use crate::report::words::Words;
use crate::time::Exact;

/// What is proved about the items that wait between two nodes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueueAnalysis {
    /// The node that fills it.
    pub from: String,
    /// The node that empties it.
    pub to: String,
    /// Whether it grows for ever.
    pub is_growing: bool,
    /// The most items that ever wait; `None` where it grows, or its period is too long to hold.
    pub peak: Option<i128>,
    /// Its mean length in the long run, likewise.
    pub mean: Option<Exact>,
}

/// What sets a line's interval.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// The mean time between two finishes of the final node.
    pub interval: Exact,
    /// The nodes that wait for each other in a circle; empty where an operation or a pace alone is the limit.
    pub ring: Vec<String>,
    /// The same in a designer's words.
    pub sentence: String,
}

impl Analysis {
    /// How an operation's machines spend their time. `None` for other nodes, and where its interval is 0.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn shares(&self, name: &str) -> Result<Option<Shares>> {
        Ok(self.0.shares(self.0.model.find(name)?))
    }

    /// How much an operation's time can grow before the output slows. In a very large coupled part only 0 is known.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn slack(&self, name: &str) -> Result<Option<Exact>> {
        Ok(self.0.slack(self.0.model.find(name)?))
    }

    /// One for each edge.
    pub fn queues(&self) -> impl Iterator<Item = QueueAnalysis> {
        self.0.queues().iter().map(|queue| QueueAnalysis {
            from: self.0.model.name(queue.from).to_owned(),
            to: self.0.model.name(queue.inlet.node).to_owned(),
            is_growing: queue.peak == Peak::Unbounded,
            peak: queue.peak.items(),
            mean: self.0.mean_queue(queue),
        })
    }

    /// Each node with no input, and its work in progress unless it runs away from the line.
    pub fn sources(&self) -> impl Iterator<Item = (&str, Option<Source>)> {
        self.0
            .sources()
            .into_iter()
            .map(|(node, figures)| (self.0.model.name(node), figures))
    }

    /// What sets the interval.
    ///
    /// ```
    /// let model = taktline::Model::from_yaml(
    ///     "final: unload\nnodes:
    ///        load:   { time: 2, after: back, stock: 2 }
    ///        unload: { time: 3, after: load }
    ///        back:   { type: delay, time: 9, after: unload }",
    /// )?;
    /// let limit = model.analyze()?.limit();
    /// assert_eq!((limit.interval, limit.ring.len()), ("7".parse()?, 3));
    /// # Ok::<(), taktline::Error>(())
    /// ```
    pub fn limit(&self) -> Limit {
        let limit = &self.0.rates.limit;
        let words = Words {
            analysis: &self.0,
            exact: false,
        };
        let ring = limit
            .ring
            .iter()
            .flat_map(|ring| &ring.nodes)
            .map(|&node| self.0.model.name(node).to_owned());
        Limit {
            interval: limit.interval,
            ring: ring.collect(),
            sentence: words.limit().unwrap_or_default().join(" "),
        }
    }
}
