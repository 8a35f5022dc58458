//! The engines, the features that each takes, and the choice among them.
//!
//! A model goes to the first engine that takes all its features. A new feature is taken by none until it is listed
//! here, so no engine can silently ignore a key.

use crate::error::{Error, Result};
use crate::model::{Feature, Features, Key, Model, NodeId};

const OF_FIXED_LINES: Features = Features::of(&[
    Feature::SetUps,
    Feature::ParallelMachines,
    Feature::Paces,
    Feature::Buffers,
    Feature::Stock,
    Feature::Caps,
    Feature::Patterns,
    Feature::Loops,
    Feature::Uptime,
    Feature::Demand,
    Feature::Calendar,
]);

const OF_CHANCE: Features = Features::of(&[
    Feature::RandomTimes,
    Feature::RandomPauses,
    Feature::Failures,
    Feature::Wear,
]);

const OF_PLANTS: Features = Features::of(&[
    Feature::Arrivals,
    Feature::SharedMachines,
    Feature::People,
    Feature::Rounds,
    Feature::Priorities,
    Feature::Repairers,
    Feature::Products,
    Feature::Changeovers,
    Feature::Routes,
    Feature::Scrap,
    Feature::Batches,
    Feature::Overtaking,
    Feature::ShiftWork,
    Feature::Overnight,
]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// Proves the figures of a line with fixed times.
    LineAnalysis,
    /// Estimates the figures of a line with random times or failures.
    LineSimulation,
    /// Runs a plant with fixed times until it repeats, or else measures it. Shares are dealt out evenly.
    PlantAnalysis,
    /// Estimates the figures of a plant with random times or failures.
    PlantSimulation,
}

impl Engine {
    /// Those that give the strongest answer for the least work come first.
    const ALL: [Self; 4] = [
        Self::LineAnalysis,
        Self::LineSimulation,
        Self::PlantAnalysis,
        Self::PlantSimulation,
    ];

    fn takes(self) -> Features {
        match self {
            Self::LineAnalysis => OF_FIXED_LINES,
            Self::LineSimulation => OF_FIXED_LINES.union(OF_CHANCE),
            Self::PlantAnalysis => OF_FIXED_LINES.union(OF_PLANTS),
            Self::PlantSimulation => OF_FIXED_LINES.union(OF_PLANTS).union(OF_CHANCE),
        }
    }

    pub fn for_model(model: &Model) -> Result<Self> {
        let features = model.features();
        let engine = Self::ALL
            .into_iter()
            .find(|engine| features.is_within(engine.takes()));
        engine.ok_or_else(|| {
            Error::new(
                "the model has a key that no engine can work out",
                "take out the keys that were added last",
            )
        })
    }
}

/// Refuses a plant, for a method that is defined only for lines. The error names the first key that is in the way.
pub fn require_line(model: &Model, remedy: &str) -> Result<()> {
    if !model.is_plant() {
        return Ok(());
    }
    let node = model
        .nodes()
        .find(|&node| model.behaviour(node).makes_a_plant())
        .unwrap_or_default();
    let cause = format!(
        "it is not defined for a model with {}",
        plant_key(model, node)
    );
    Err(Error::new(cause, remedy).on_node(model.name(node)))
}

/// A key of this node that no engine for lines takes, in words.
fn plant_key(model: &Model, node: NodeId) -> String {
    let values = model.behaviour(node).values();
    let keys = values.iter().filter(|&(key, value)| {
        !key.features(value)
            .is_within(Engine::LineSimulation.takes())
    });
    // `overtake` often has no effect, so it is named only where there is nothing else.
    match keys
        .map(|(key, _)| key)
        .min_by_key(|&key| key == Key::Overtake)
    {
        Some(Key::Type) => "`type: arrivals`".to_owned(),
        Some(Key::Time) => "a `time` for each product".to_owned(),
        Some(key) => key.to_string(),
        None => "the keys of a plant".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::yaml;

    fn with_keys(keys: &str) -> Model {
        yaml::read(&format!(
            "nodes: {{a: {{time: 1}}, b: {{after: a, {keys}}}}}"
        ))
        .unwrap()
    }

    #[test]
    fn a_model_goes_to_the_first_engine_that_takes_all_its_keys() {
        for (keys, engine) in [
            ("time: 2, buffer: 1, uptime: 90%", Engine::LineAnalysis),
            ("time: 2, machines: 2, overtake: true", Engine::LineAnalysis),
            ("time: 2, mtbf: 9, mttr: 1", Engine::LineSimulation),
            (
                "time: [1, 2], machines: 2, overtake: true",
                Engine::PlantAnalysis,
            ),
            ("time: 2, scrap: 5%", Engine::PlantAnalysis),
            (
                "time: {dist: exponential, mean: 2}, batch: 3",
                Engine::PlantSimulation,
            ),
        ] {
            assert_eq!(
                Engine::for_model(&with_keys(keys)).unwrap(),
                engine,
                "{keys}"
            );
        }
    }

    #[test]
    fn a_method_for_lines_names_the_key_in_its_way() {
        assert!(require_line(&with_keys("time: 2, buffer: 1"), "").is_ok());
        let error = require_line(&with_keys("time: 2, overtake: true, scrap: 5%"), "").unwrap_err();
        assert!(
            error.to_string().contains("a model with `scrap`"),
            "{error}"
        );
    }
}
