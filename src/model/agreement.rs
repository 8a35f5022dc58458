//! Whether the keys of one node, or of one resource, agree with each other.

use super::fault::Fault;
use super::keys::{Key, Value, Values};
use super::rule::NodeType;
use crate::text::{listed, quoted};
use crate::time::{Exact, Time};

type Checked = Result<(), Fault>;

fn refuse(key: Key, cause: impl Into<String>, remedy: impl Into<String>) -> Checked {
    Err(Fault::new(cause, remedy).under(key))
}

pub fn check_node_keys(node_type: NodeType, values: &Values) -> Checked {
    check_type(node_type, values)?;
    check_failures(values)?;
    check_changeover(values)?;
    check_shared_machine(values)?;
    check_person(values)?;
    check_batch(values)?;
    if values.get(Key::Scrap) == Some(&Value::Share(Exact::ONE)) {
        let cause = "`scrap` is 100%, so no item would ever pass";
        return refuse(Key::Scrap, cause, "use less, as in `scrap: 1%`");
    }
    Ok(())
}

pub fn check_resource_keys(values: &Values) -> Checked {
    check_failures(values)?;
    check_changeover(values)?;
    let count = values.get(Key::Count);
    if let Some(Value::ByName(_, by_shift)) = count {
        if values.has(Key::Shift) {
            let cause = "it has a `shift`, and a `count` for each shift as well";
            return refuse(Key::Shift, cause, "remove `shift`");
        }
        if by_shift.iter().all(|(_, count)| count.count() == Some(0)) {
            let cause = "`count` is 0 on every shift";
            return refuse(Key::Count, cause, "make one of them 1 or more");
        }
    }
    if values.has(Key::Round) && count != Some(&Value::Count(1)) {
        let remedy = "make `count` 1, with a resource of its own for each round";
        return refuse(
            Key::Round,
            "a `round` is for a single person or machine",
            remedy,
        );
    }
    Ok(())
}

/// Fails if `values` lack one of these keys that is required.
pub fn check_required(keys: impl Iterator<Item = Key>, values: &Values) -> Checked {
    let mut required = keys.filter(|key| key.is_required());
    match required.find(|&key| !values.has(key)) {
        Some(key) => Err(Fault::new(
            format!("{key} is missing"),
            format!("add it, as in {}", key.usage()),
        )),
        None => Ok(()),
    }
}

fn check_type(node_type: NodeType, values: &Values) -> Checked {
    if let Some((key, _)) = values.iter().find(|(key, _)| !key.suits(node_type)) {
        let owners = NodeType::ALL.into_iter().filter(|&it| key.suits(it));
        let owners: Vec<String> = owners.map(|it| quoted(it.name())).collect();
        let cause = format!("a node of type `{}` has no {key}", node_type.name());
        let remedy = if (node_type, key) == (NodeType::Arrivals, Key::Time) {
            "write `every` for the time between two arrivals".to_owned()
        } else {
            format!(
                "remove it, or set `type`: it belongs to {}",
                listed(owners.iter())
            )
        };
        return refuse(key, cause, remedy);
    }
    check_required(Key::of_nodes().filter(|key| key.suits(node_type)), values)
}

fn check_failures(values: &Values) -> Checked {
    let has_mtbf = values.has(Key::Mtbf);
    let has_mttr = values.has(Key::Mttr);
    let has_uptime = values.has(Key::Uptime);
    if has_mtbf && has_uptime {
        let cause = "`uptime` and `mtbf` both say how often it fails";
        return refuse(Key::Uptime, cause, "remove one of the two");
    }
    if has_mtbf && !has_mttr {
        let remedy = "add the mean time to repair, as in `mttr: 10`";
        return refuse(Key::Mtbf, "`mtbf` needs `mttr`", remedy);
    }
    if has_mttr && !has_mtbf && !has_uptime {
        let remedy =
            "add the mean working time between failures, as in `mtbf: 120`, or an `uptime`";
        return refuse(Key::Mttr, "`mttr` needs `mtbf`", remedy);
    }
    if values.has(Key::RepairedBy) && !has_mttr {
        let cause = "it has `repaired_by`, but no repairs";
        return refuse(
            Key::RepairedBy,
            cause,
            "add `mttr`, with `mtbf` or `uptime`",
        );
    }
    if values.get(Key::Mtbf).map(Value::at_means) == Some(Value::Time(Time::ZERO)) {
        let cause = "`mtbf` is 0, so the machine would never work";
        return refuse(
            Key::Mtbf,
            cause,
            "use more than 0, or remove `mtbf` and `mttr`",
        );
    }
    if values.get(Key::Uptime) == Some(&Value::Share(Exact::ZERO)) {
        let cause = "`uptime` is 0, so the machine would never work";
        return refuse(Key::Uptime, cause, "use more, as in `uptime: 85%`");
    }
    Ok(())
}

fn check_changeover(values: &Values) -> Checked {
    let entries = values.get(Key::Changeover).map_or(&[][..], Value::entries);
    let maps = entries
        .iter()
        .filter(|(_, value)| matches!(value, Value::ByName(..)));
    let maps = maps.count();
    if maps > 0 && maps < entries.len() {
        let cause = "`changeover` has a time for some products, and a map for others";
        let remedy = "write either `{TO: 5}` or `{FROM: {TO: 5}}` for all of them";
        return refuse(Key::Changeover, cause, remedy);
    }
    Ok(())
}

/// An operation on shared machines has none of its own to count or to fail.
fn check_shared_machine(values: &Values) -> Checked {
    let Some(machines) = values.get(Key::At).and_then(Value::text) else {
        return Ok(());
    };
    let machines = quoted(machines);
    if values.get(Key::Machines).and_then(Value::count) > Some(1) {
        let cause = format!("it runs `at` {machines}, so it has no `machines` of its own");
        let remedy = format!("remove `machines`, and give {machines} a `count`");
        return refuse(Key::Machines, cause, remedy);
    }
    if values.has(Key::Mttr) {
        let cause = format!("it runs `at` {machines}, so it has no machine of its own to fail");
        let remedy = format!("move the keys of its failures to {machines}, under `resources`");
        return refuse(Key::Mttr, cause, remedy);
    }
    Ok(())
}

fn check_person(values: &Values) -> Checked {
    for key in [Key::Manual, Key::Walk] {
        if values.has(key) && !values.has(Key::By) {
            let cause = format!("{key} is a person's time, but the operation needs nobody");
            return refuse(
                key,
                cause,
                format!("say who does it, as in {}", Key::By.usage()),
            );
        }
    }
    let Some((manual, time)) = values.get(Key::Manual).zip(values.get(Key::Time)) else {
        return Ok(());
    };
    if let Some((manual, time)) = first_excess(&manual.at_means(), &time.at_means()) {
        let cause = format!("`manual` ({manual}) is above `time` ({time})");
        let remedy = "`time` is the manual part and the automatic part together: raise it, or lower `manual`";
        return refuse(Key::Manual, cause, remedy);
    }
    Ok(())
}

/// A manual time and a shorter whole time that can fall on the same cycle. Both values have only fixed times.
fn first_excess(manual: &Value, time: &Value) -> Option<(Time, Time)> {
    match (manual, time) {
        (Value::ByName(_, manual), Value::ByName(_, time)) => {
            let by_product: std::collections::HashMap<_, _> =
                time.iter().map(|(product, time)| (product, time)).collect();
            let mut each = manual.iter();
            each.find_map(|(product, manual)| first_excess(manual, by_product.get(product)?))
        }
        (Value::List(manual), Value::List(time)) if manual.len() == time.len() => {
            let mut pairs = manual.iter().zip(time);
            pairs.find_map(|(manual, time)| first_excess(manual, time))
        }
        _ => {
            let longest = times_in(manual).into_iter().max()?;
            let shortest = times_in(time).into_iter().min()?;
            if longest > shortest {
                Some((longest, shortest))
            } else {
                None
            }
        }
    }
}

fn times_in(value: &Value) -> Vec<Time> {
    let mut times = Vec::new();
    value.visit(&mut |part| times.extend(part.time()));
    times
}

fn check_batch(values: &Values) -> Checked {
    let size = |part: &str| values.get(Key::Batch)?.part(part)?.count();
    if let Some((min, max)) = size("min").zip(size("max"))
        && min > max
    {
        let cause = format!("`batch.min` ({min}) is above `batch.max` ({max})");
        return refuse(Key::Batch, cause, "put them in order: min, max");
    }
    Ok(())
}
