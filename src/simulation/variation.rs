//! Variants of a model: one with more chance in it, and one with its breakdowns averaged out.

use crate::error::Result;
use crate::model::{Behaviour, Chance, Distribution, Family, Key, Model, NodeType, Value};
use crate::time::{Exact, Overflow, Time};

/// The model with every fixed time of an operation as a gamma distribution whose sd is `cv` times its mean.
///
/// An operation with a list of times keeps the list, and its distribution is that of the longest entry. A plan
/// scales it to each entry in turn. No file can say that, so the result is for simulating and not for saving.
pub fn with_variation(model: &Model, cv: Exact) -> Result<Model> {
    let mut varied = model.clone();
    if cv.is_zero() {
        return Ok(varied);
    }
    for node in model.nodes() {
        let behaviour = model.behaviour(node);
        if let Some(by_product) = varied_by_product(behaviour, cv).map_err(model.blame(node))? {
            varied.set_behaviour(node, by_product);
            continue;
        }
        let Some(mean) = longest_fixed_time(behaviour) else {
            continue;
        };
        let chance = Chance {
            time: Some(gamma(mean, cv).map_err(model.blame(node))?),
            ..behaviour.chance().clone()
        };
        varied.set_behaviour(node, behaviour.clone().with_chance(chance));
    }
    Ok(varied)
}

fn gamma(mean: Time, cv: Exact) -> Result<Distribution, Overflow> {
    Ok(Distribution {
        family: Family::Gamma,
        parameters: vec![mean, mean.times(cv)?],
    })
}

/// `None` unless the node is an operation with a time for each product.
fn varied_by_product(behaviour: &Behaviour, cv: Exact) -> Result<Option<Behaviour>, Overflow> {
    let Some(Value::ByName(kind, times)) = behaviour.values().get(Key::Time) else {
        return Ok(None);
    };
    if behaviour.node_type() != NodeType::Op {
        return Ok(None);
    }
    let mut times = times.clone();
    for (_, value) in &mut times {
        if let Value::Time(mean) = *value
            && !mean.is_zero()
        {
            *value = Value::Distribution(gamma(mean, cv)?);
        }
    }
    let varied = Value::ByName(*kind, times);
    Ok(Some(
        behaviour
            .clone()
            .with_values(|values| values.set(Key::Time, varied)),
    ))
}

/// `None` unless the node is an operation with a fixed time above 0.
fn longest_fixed_time(behaviour: &Behaviour) -> Option<Time> {
    if behaviour.node_type() != NodeType::Op {
        return None;
    }
    let time = behaviour.rule.kind.time();
    let longest = behaviour.flow().times.iter().copied().fold(time, Time::max);
    if behaviour.chance().time.is_some() || longest.is_zero() {
        return None;
    }
    Some(longest)
}

/// The model with each time as long as it is on average, its repairs included.
pub fn with_mean_repairs(model: &Model) -> Result<Model> {
    let mut slowed = model.clone();
    for node in model.nodes() {
        let behaviour = stretched_by_repairs(model.behaviour(node)).map_err(model.blame(node))?;
        if let Some(behaviour) = behaviour {
            slowed.set_behaviour(node, behaviour);
        }
    }
    Ok(slowed)
}

/// `None` for a node that never fails.
fn stretched_by_repairs(behaviour: &Behaviour) -> Result<Option<Behaviour>, Overflow> {
    let Some(failures) = &behaviour.chance().failures else {
        return Ok(None);
    };
    let repair_per_work = failures.repair.mean()?.over(failures.mtbf)?;
    let factor = repair_per_work.plus(Exact::ONE)?;
    behaviour.clone().scaled(factor, true).map(Some)
}
