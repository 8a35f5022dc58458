//! The texts of models with any number of nodes. The nodes are called `n0`, `n1`, and so on.

use std::collections::BTreeSet;

/// A number below `range` that looks random, but is the same on every run.
pub fn scattered(index: usize, range: usize) -> usize {
    let mixed = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33;
    mixed.wrapping_mul(0xbf58_476d) / 8191 % range
}

/// One node of a model file. `keys` is a text such as `time: 2, machines: 3`.
fn node(index: usize, keys: &str, inputs: &[usize]) -> String {
    let names: Vec<String> = inputs.iter().map(|input| format!("n{input}")).collect();
    format!("  n{index}: {{{keys}, after: [{}]}}\n", names.join(", "))
}

/// The node before this one, if there is one.
fn previous(index: usize) -> Vec<usize> {
    index.checked_sub(1).into_iter().collect()
}

/// A line in which each node comes after the one before it, and has the keys for its index.
pub fn serial(nodes: usize, keys: impl Fn(usize) -> String) -> String {
    let mut model = String::from("nodes:\n");
    for index in 0..nodes {
        model += &node(index, &keys(index), &previous(index));
    }
    model
}

/// The keys of a station with a time from 1 to 100. One station in four has a set-up.
fn station(index: usize) -> String {
    let mut keys = format!("time: {}.{}", 1 + scattered(index, 99), index % 10);
    if index.is_multiple_of(4) {
        keys += &format!(", first: {}", 100 + scattered(index, 900));
    }
    keys
}

pub fn chain(nodes: usize) -> String {
    serial(nodes, station)
}

/// A chain with up to 4 places between its stations.
pub fn blocking(nodes: usize) -> String {
    serial(nodes, |index| {
        let mut keys = station(index);
        if index > 0 {
            keys += &format!(", buffer: {}", scattered(index + 7, 5));
        }
        keys
    })
}

/// Every station joins two sub-assemblies.
pub fn tree(nodes: usize) -> String {
    let root = nodes - 1;
    let mut model = String::from("nodes:\n");
    for index in 0..nodes {
        // Counted back from the root, node k has the inputs 2k + 1 and 2k + 2, as in a heap.
        let from_root = root - index;
        let inputs: Vec<usize> = [2 * from_root + 1, 2 * from_root + 2]
            .into_iter()
            .filter_map(|input| root.checked_sub(input))
            .collect();
        model += &node(index, &station(index), &inputs);
    }
    model
}

/// Every ten nodes split an item into copies, deal them out to two lanes, merge them, and batch them.
pub fn multi_rate(nodes: usize) -> String {
    let mut model = String::from("nodes:\n");
    for index in 0..nodes {
        let copies = 2 + scattered(index / 10, 4);
        model += &match index % 10 {
            1 => node(index, &format!("type: mul, q: {copies}"), &[index - 1]),
            3 => node(index, "type: get, lane: even", &[index - 1]),
            4 => node(index, "type: get, lane: odd", &[index - 2]),
            5 | 6 => node(index, &station(index), &[index - 2]),
            7 => node(index, "type: put", &[index - 2, index - 1]),
            8 => node(index, &format!("type: div, q: {copies}"), &[index - 1]),
            _ => node(index, &station(index), &previous(index)),
        };
    }
    model
}

/// Each station has a set-up and is a little faster than the one before it, so each sets the pace
/// for a while.
pub fn set_ups(nodes: usize, machines_at: fn(usize) -> usize) -> String {
    serial(nodes, |index| {
        let machines = machines_at(index);
        let time = machines * (200_000 - index);
        let mut keys = format!("time: {time}, first: {}", 2 * time);
        if machines > 1 {
            keys += &format!(", machines: {machines}");
        }
        keys
    })
}

/// A period of a million cycles, too uneven for any station to keep as a few straight runs.
pub fn long_period(nodes: usize) -> String {
    serial(nodes, |index| match index {
        0 => "time: 1".to_owned(),
        1 => "type: mul, q: 1000000".to_owned(),
        _ => format!("time: {index}e-9, machines: {}", 2 + index % 3),
    })
}

/// A task table in which each task follows up to three of the forty before it.
pub fn tasks(count: usize) -> String {
    let mut table = String::from("task,time,predecessors\n");
    for task in 0..count {
        let mut predecessors = BTreeSet::new();
        for link in 0..scattered(task, 4) {
            let distance = 1 + scattered(3 * task + link, 40);
            if let Some(earlier) = task.checked_sub(distance) {
                predecessors.insert(format!("t{earlier}"));
            }
        }
        let time = 20 + scattered(task + 11, 500);
        let predecessors = Vec::from_iter(predecessors).join(" ");
        table += &format!("t{task},{time},{predecessors}\n");
    }
    table
}
