//! A model, and what is proved about it.

use std::path::Path;

use super::finishes::Finishes;
use crate::analysis::{Regime, Watch};
use crate::design::{Line, Linearization, Method};
use crate::error::{Error, Result};
use crate::evaluate::{MeanTimeAnalysis, part_name};
use crate::formats::setting::{self, Setting};
use crate::formats::{self, Options, yaml};
use crate::model::{self, NodeId};
use crate::plant::PlantAnalysis;
use crate::time::Exact;

/// A validated line or plant: a graph of operations and trigger functions with one final node.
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

    /// Whether its items compete for people or machines, or take different ways.
    pub fn is_plant(&self) -> bool {
        self.0.is_plant()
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

    /// Proves every node's regime: from which cycle on its intervals repeat, and in what pattern.
    ///
    /// For a line, the cost does not depend on the length of any transient. A plant is
    /// run until it repeats.
    ///
    /// # Errors
    /// If the model deadlocks, an exact value overflows, or a node's first cycle is out of reach. Also if a plant is
    /// not seen to repeat; [`Self::performance`] still measures it then.
    pub fn analyze(&self) -> Result<Analysis> {
        match MeanTimeAnalysis::of(&self.0, &Watch::default())? {
            MeanTimeAnalysis::Plant(plant) if !plant.is_proved() => Err(Error::new(
                "the plant was not seen to repeat, so nothing exact is known about it",
                "round its times and shares, or use `Model::performance` for measured figures",
            )),
            proved => Ok(Analysis(proved)),
        }
    }
}

/// What is proved about a [`Model`].
#[derive(Debug, Clone)]
pub struct Analysis(pub(super) MeanTimeAnalysis);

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
    /// If there is no such node, or it is a node of a plant whose cycles come to an end.
    pub fn node(&self, name: &str) -> Result<NodeAnalysis> {
        let node = self.0.model().find(name)?;
        match &self.0 {
            MeanTimeAnalysis::Line(line) => Ok(NodeAnalysis {
                f0: line.first_finish(node),
                interval: line.rates.interval(node),
                regime: line.regime(node),
                load: line.rates.load(node),
            }),
            MeanTimeAnalysis::Plant(plant) => node_of_plant(plant, node).ok_or_else(|| {
                let error = Error::new(
                    "no items pass it in the long run",
                    "ask about a node that they do pass",
                );
                error.on_node(name)
            }),
        }
    }

    /// The operations with no slack or, where there are none, the paced nodes that set the output. In a plant they
    /// may also be resources or arrivals.
    pub fn bottlenecks(&self) -> impl Iterator<Item = &str> {
        let model = self.0.model();
        let names: Vec<&str> = match &self.0 {
            MeanTimeAnalysis::Line(line) => line
                .rates
                .bottlenecks()
                .iter()
                .map(|&node| model.name(node))
                .collect(),
            MeanTimeAnalysis::Plant(plant) => plant
                .limit
                .bottlenecks()
                .into_iter()
                .map(|part| part_name(model, part))
                .collect(),
        };
        names.into_iter()
    }

    /// The finish times of a node from cycle `from` on, without end. Only a node of a plant can have a last one.
    ///
    /// # Errors
    /// If there is no such node, or it cannot be stepped within the limits. An overflow on the way
    /// is the iterator's last item.
    pub fn finishes(
        &self,
        name: &str,
        from: u64,
    ) -> Result<impl Iterator<Item = Result<Exact>> + use<>> {
        Finishes::new(&self.0, self.0.model().find(name)?, from.into())
    }

    /// Gives every node one constant interval, by delaying only. [`Method::Output`] does so for the output alone, and
    /// is the only method for a plant.
    ///
    /// # Errors
    /// If an exact value overflows, the method is not defined for this line, or no linear schedule exists.
    pub fn linearize(&self, method: Method) -> Result<Linearized> {
        let result = match &self.0 {
            MeanTimeAnalysis::Line(line) => Linearization::of(line, method)?,
            MeanTimeAnalysis::Plant(plant) => Linearization::of_plant(plant, method)?,
        };
        Ok(Linearized {
            output: result.output(),
            throughput_loss: result.throughput_loss,
            added_latency: result.added_latency,
            stored: result.stored,
            model: Model(result.model),
        })
    }
}

fn node_of_plant(plant: &PlantAnalysis, node: NodeId) -> Option<NodeAnalysis> {
    let figures = &plant.figures.nodes[node];
    Some(NodeAnalysis {
        f0: plant.first_finish(node)?,
        interval: figures.interval?,
        regime: plant.regime(node),
        load: figures.load,
    })
}

/// A linearized line and what it costs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Linearized {
    /// An ordinary model of the same structure, in which every node keeps one constant interval from its first cycle
    /// on. That is class 00. With [`Method::Output`] the model has one more node at its end, and only that node need
    /// keep a constant interval.
    pub model: Model,
    /// The first finish and the constant interval of its final node.
    pub output: Line,
    /// The share of the final node's throughput that is given up.
    pub throughput_loss: Exact,
    /// How much later the first item comes.
    pub added_latency: Exact,
    /// With [`Method::Output`]: the most finished items that must be stored so that they can leave at a
    /// constant interval.
    pub stored: Option<u64>,
}
