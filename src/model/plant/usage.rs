//! Checks how the resources are used.
//!
//! A model does not say which resources are people. A resource named by `at` is machines, and one named by `by` or
//! `repaired_by` is people. A resource's *round* is the fixed order in which it serves its operations.

use std::collections::{HashMap, HashSet};

use super::{Plant, ResourceId, Role, Staffing};
use crate::model::{Fault, Key, Model, NodeId, Value, Values};
use crate::text::quoted;

/// The keys that name a resource, each with the role that the key gives to the resource.
const USES: [(Key, Role); 3] = [
    (Key::At, Role::Machines),
    (Key::By, Role::People),
    (Key::RepairedBy, Role::People),
];

const KEYS_OF_MACHINES: [Key; 5] = [
    Key::Changeover,
    Key::Uptime,
    Key::Mtbf,
    Key::Mttr,
    Key::RepairedBy,
];

/// Every resource must be used, either as machines or as people, and must have only the keys of its role.
pub fn assign_roles(model: &Model, plant: &mut Plant) -> Result<(), Fault> {
    let mut roles = HashMap::new();
    for node in model.nodes() {
        let noted = note_uses(model.behaviour(node).values(), &mut roles);
        noted.map_err(|fault| model.fault_at(node, fault))?;
    }
    for (name, values) in model.about().resources() {
        note_uses(values, &mut roles).map_err(|fault| fault.on_resource(name))?;
    }
    for ((name, values), resource) in model.about().resources().zip(&mut plant.resources) {
        let Some(&role) = roles.get(name) else {
            let remedy = "name it in an operation's `at` or `by`, or remove it";
            return Err(Fault::new("nothing uses it", remedy).on_resource(name));
        };
        resource.role = role;
        check_keys(role, values, &resource.staffing).map_err(|fault| fault.on_resource(name))?;
    }
    Ok(())
}

/// Adds to `roles` the role of each resource that `values` name. A resource cannot have two roles.
fn note_uses<'m>(values: &'m Values, roles: &mut HashMap<&'m str, Role>) -> Result<(), Fault> {
    for (key, role) in USES {
        let Some(name) = values.get(key).and_then(Value::text) else {
            continue;
        };
        if *roles.entry(name).or_insert(role) != role {
            let cause = format!("{} is used both as a machine and as a person", quoted(name));
            let remedy = "`at` names machines, and `by` and `repaired_by` name people: make it two resources";
            return Err(Fault::new(cause, remedy).under(key));
        }
    }
    Ok(())
}

fn check_keys(role: Role, values: &Values, staffing: &Staffing) -> Result<(), Fault> {
    if role == Role::Machines && matches!(staffing, Staffing::ByShift(_)) {
        let cause = "it is used as machines, and only people have a `count` for each shift";
        let remedy = "write one `count`, and `shift` for when they run";
        return Err(Fault::new(cause, remedy).under(Key::Count));
    }
    if role == Role::People
        && let Some(key) = KEYS_OF_MACHINES.into_iter().find(|&key| values.has(key))
    {
        let cause = format!("it is used as people, and only machines have {key}");
        let remedy = "move it to the operation, or to the machines that the operation runs `at`";
        return Err(Fault::new(cause, remedy).under(key));
    }
    Ok(())
}

/// A round must have exactly the operations that use its resource, or some of them would wait for ever.
pub fn check_rounds(model: &Model, plant: &Plant) -> Result<(), Fault> {
    let mut users: Vec<Vec<NodeId>> = vec![Vec::new(); plant.resources.len()];
    for node in model.nodes() {
        for ResourceId(used) in [plant.nodes[node].at, plant.nodes[node].by]
            .into_iter()
            .flatten()
        {
            users[used].push(node);
        }
    }
    for (resource, users) in plant.resources.iter().zip(users) {
        if resource.round.is_empty() {
            continue;
        }
        let refuse = |fault: Fault| Err(fault.under(Key::Round).on_resource(&resource.name));
        let is_not_a_user = |node: &&NodeId| users.binary_search(node).is_err();
        if let Some(&non_user) = resource.round.iter().find(is_not_a_user) {
            let name = model.name(non_user);
            let key = if resource.role == Role::People {
                Key::By
            } else {
                Key::At
            };
            let cause = format!("its `round` has {}, which does not use it", quoted(name));
            let usage = quoted(&format!("{}: {}", key.name(), resource.name));
            let remedy = format!("take it out of the round, or give it {usage}");
            return refuse(Fault::new(cause, remedy).at_name(name));
        }
        let served: HashSet<&NodeId> = resource.round.iter().collect();
        if let Some(&missed) = users.iter().find(|user| !served.contains(user)) {
            let name = quoted(model.name(missed));
            let cause = format!("its `round` misses {name}, which would wait for ever");
            return refuse(Fault::new(cause, format!("add {name} to the round")));
        }
    }
    Ok(())
}
