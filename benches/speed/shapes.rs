//! Models of a given number of nodes.

/// A number below `range` that looks random, and is the same on every run.
pub fn scattered(index: usize, range: usize) -> usize {
    (index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33).wrapping_mul(0xbf58_476d)
        / 8191
        % range
}

fn graph(nodes: usize, node: impl Fn(usize) -> (String, Vec<usize>)) -> String {
    let line = |index| {
        let (keys, inputs) = node(index);
        let inputs: Vec<String> = inputs.iter().map(|input| format!("n{input}")).collect();
        format!("  n{index}: {{{keys}, after: [{}]}}\n", inputs.join(", "))
    };
    std::iter::once("nodes:\n".to_owned())
        .chain((0..nodes).map(line))
        .collect()
}

pub fn serial(nodes: usize, keys: impl Fn(usize) -> String) -> String {
    graph(nodes, |index| {
        (keys(index), Vec::from_iter(index.checked_sub(1)))
    })
}

/// One station in four has a set-up.
fn station(index: usize) -> String {
    let set_up = if index.is_multiple_of(4) {
        format!(", first: {}", 100 + scattered(index, 900))
    } else {
        String::new()
    };
    format!("time: {}.{}{set_up}", 1 + scattered(index, 99), index % 10)
}

pub fn chain(nodes: usize) -> String {
    serial(nodes, station)
}

/// Every station joins two sub-assemblies.
pub fn tree(nodes: usize) -> String {
    let children = |index: usize| {
        [1, 2]
            .into_iter()
            .filter_map(move |side| (nodes - 1).checked_sub(2 * (nodes - 1 - index) + side))
    };
    graph(nodes, |index| (station(index), children(index).collect()))
}

/// Again and again: split into copies, work, deal out to two lanes, merge, and batch.
pub fn multi_rate(nodes: usize) -> String {
    graph(nodes, |index| {
        let q = 2 + scattered(index / 10, 4);
        let (keys, back): (String, &[usize]) = match index % 10 {
            1 => (format!("type: mul, q: {q}"), &[1]),
            3 => ("type: get, lane: even".into(), &[1]),
            4 => ("type: get, lane: odd".into(), &[2]),
            5 | 6 => (station(index), &[2]),
            7 => ("type: put".into(), &[2, 1]),
            8 => (format!("type: div, q: {q}"), &[1]),
            _ => (station(index), &[1]),
        };
        (
            keys,
            back.iter()
                .filter_map(|&back| index.checked_sub(back))
                .collect(),
        )
    })
}

/// Each station has a set-up and is a little faster than the last, so that each one sets the pace for a while.
pub fn set_ups(nodes: usize, machines: fn(usize) -> usize) -> String {
    serial(nodes, |index| {
        let (pace, machines) = (200_000 - index, machines(index));
        let bank = if machines > 1 {
            format!(", machines: {machines}")
        } else {
            String::new()
        };
        format!(
            "time: {}, first: {}{bank}",
            machines * pace,
            2 * machines * pace
        )
    })
}

/// A period of a million cycles that no station can keep as a few straight runs.
pub fn long_period(nodes: usize) -> String {
    serial(nodes, |index| match index {
        0 => "time: 1".to_owned(),
        1 => "type: mul, q: 1000000".to_owned(),
        _ => format!("time: {index}e-9, machines: {}", 2 + index % 3),
    })
}

/// A chain with up to 4 places between its stations.
pub fn blocking(nodes: usize) -> String {
    serial(nodes, |index| {
        if index == 0 {
            station(0)
        } else {
            format!("{}, buffer: {}", station(index), scattered(index + 7, 5))
        }
    })
}

/// A task table in which each task follows up to three of the forty before it.
pub fn tasks(count: usize) -> String {
    let row = |task: usize| {
        let before = (0..scattered(task, 4))
            .filter_map(|link| task.checked_sub(1 + scattered(3 * task + link, 40)));
        let before: std::collections::BTreeSet<String> =
            before.map(|it| format!("t{it}")).collect();
        format!(
            "t{task},{},{}\n",
            20 + scattered(task + 11, 500),
            Vec::from_iter(before).join(" ")
        )
    };
    std::iter::once("task,time,predecessors\n".to_owned())
        .chain((0..count).map(row))
        .collect()
}
