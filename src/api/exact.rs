//! A model, and what is proved about it.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use crate::analysis::{self, Regime};
use crate::design::{self, Line, Method};
use crate::error::Result;
use crate::formats::setting::{self, Setting};
use crate::formats::{self, Options, yaml};
use crate::model;
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale};

/// A validated line: a graph of operations and trigger functions with one final node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Model(pub(super) model::Model);

impl Model {
    /// Reads a model file, a task table, an `.alb` file or SDF3 XML.
    ///
    /// # Errors
    /// If the file cannot be read, is over a limit or is no valid line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let bytes = formats::read_file(path.as_ref())?;
        Self::from_bytes(&bytes, path.as_ref())
    }

    /// Reads the text of a model file.
    ///
    /// # Errors
    /// If the text is over a limit or is no valid line.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::from_bytes(text.as_bytes(), Path::new("model.yaml"))
    }

    /// `path` tells the format, and is named in errors.
    fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self> {
        let loaded = formats::load(bytes, path, &Options::default())?;
        Ok(Self(loaded.model))
    }

    /// The model as a tidy file.
    pub fn to_yaml(&self) -> String {
        yaml::write(&self.0)
    }

    /// The names of the nodes, in the order of flow. Without a loop, the last is the final node.
    pub fn node_names(&self) -> impl Iterator<Item = &str> {
        self.0.nodes().map(|node| self.0.name(node))
    }

    /// A copy with values overridden, each written as for `--set`: `"oven.time=12"`.
    ///
    /// # Errors
    /// If a node or key is unknown, or a value is not valid for it.
    pub fn with(&self, settings: &[&str]) -> Result<Self> {
        let settings: Vec<Setting> = settings
            .iter()
            .map(|text| Setting::parse(text))
            .collect::<Result<_>>()?;
        setting::apply(&self.0, &settings).map(Self)
    }

    /// Proves every node's regime, at a cost that does not depend on the length of any transient.
    ///
    /// # Errors
    /// If the line deadlocks, an exact value overflows, or a node's first cycle is out of reach.
    pub fn analyze(&self) -> Result<Analysis> {
        analysis::Analysis::of(&self.0).map(|proved| Analysis(Arc::new(proved)))
    }
}

/// What is proved about a [`Model`].
#[derive(Debug, Clone)]
pub struct Analysis(pub(super) Arc<analysis::Analysis>);

/// What is proved about one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct NodeAnalysis {
    /// When cycle 0 finishes.
    pub f0: Exact,
    /// The mean time between two finishes, in the long run.
    pub interval: Exact,
    /// `None` where the period is too long to hold.
    pub regime: Option<Regime>,
    /// For an operation, the share of its capacity that the output needs.
    pub load: Option<Exact>,
}

impl Analysis {
    /// The results for the node of this name.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn node(&self, name: &str) -> Result<NodeAnalysis> {
        let proved = &self.0;
        let node = proved.model.find(name)?;
        Ok(NodeAnalysis {
            f0: proved.first_finish(node),
            interval: proved.rates.interval(node),
            regime: proved.regime(node),
            load: proved.rates.load(node),
        })
    }

    /// The operations with no slack or, where there are none, the paced nodes that set the output.
    pub fn bottlenecks(&self) -> impl Iterator<Item = &str> {
        self.0
            .rates
            .bottlenecks()
            .iter()
            .map(|&node| self.0.model.name(node))
    }

    /// The finish times of a node from cycle `from` on, without end, by the recurrences.
    ///
    /// # Errors
    /// If there is no such node, or it cannot be stepped within the limits. An overflow on the way
    /// is the iterator's last item.
    pub fn finishes(
        &self,
        name: &str,
        from: u64,
    ) -> Result<impl Iterator<Item = Result<Exact>> + use<>> {
        let node = self.0.model.find(name)?;
        Ok(Finishes {
            stepper: Stepper::new(Arc::clone(&self.0), &[node], 0)?,
            scale: self.0.timing.scale,
            next_batch: Some(from.into()),
            ready: VecDeque::new(),
        })
    }

    /// Gives every node one constant interval, by delaying only.
    ///
    /// # Errors
    /// If an exact value overflows, the method is not defined for this line, or no linear schedule exists.
    pub fn linearize(&self, method: Method) -> Result<Linearized> {
        let result = design::Linearization::of(&self.0, method)?;
        Ok(Linearized {
            output: result.output(),
            throughput_loss: result.throughput_loss,
            added_latency: result.added_latency,
            model: Model(result.model),
        })
    }
}

/// The finish times of one node, which are stepped a batch at a time.
struct Finishes {
    stepper: Stepper,
    scale: Scale,
    /// The first cycle of the next batch. `None` after an error.
    next_batch: Option<Cycle>,
    ready: VecDeque<Exact>,
}

impl Iterator for Finishes {
    type Item = Result<Exact>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty() {
            let start = self.next_batch.take()?;
            let cycles = start..start + self.stepper.batch();
            if let Err(error) = self.stepper.run(cycles.clone()) {
                return Some(Err(error));
            }
            self.next_batch = Some(cycles.end);
            let finishes = self.stepper.finishes(0, cycles);
            self.ready
                .extend(finishes.iter().map(|&ticks| self.scale.time(ticks)));
        }
        self.ready.pop_front().map(Ok)
    }
}

/// A linearized line and what it costs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Linearized {
    /// An ordinary model of the same structure that runs as class 00 at every node.
    pub model: Model,
    /// The phases of its final node.
    pub output: Line,
    /// The share of the final node's throughput that is given up.
    pub throughput_loss: Exact,
    /// How much later the first item comes.
    pub added_latency: Exact,
}
