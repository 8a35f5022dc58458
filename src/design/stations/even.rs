//! Levelling the stations' loads, by moves and swaps that keep every task after its predecessors.

use super::tasks::Tasks;

/// The pairs of tasks that are looked at, at most.
const MOST_TRIES: usize = 5_000_000;

/// No load rises above the highest.
pub fn level(tasks: &Tasks, groups: &mut [Vec<usize>]) {
    let mut homes = vec![0; tasks.count()];
    groups
        .iter()
        .enumerate()
        .for_each(|(station, group)| group.iter().for_each(|&task| homes[task] = station));
    let (mut loads, mut tries): (Vec<i64>, _) =
        (groups.iter().map(|group| tasks.load(group)).collect(), 0);
    let window = |homes: &[usize], task: usize, last: usize| {
        tasks.before[task]
            .iter()
            .map(|&it| homes[it])
            .max()
            .unwrap_or(0)
            ..=tasks.after[task]
                .iter()
                .map(|&it| homes[it])
                .min()
                .unwrap_or(last)
    };
    let (last, mut has_moved) = (groups.len() - 1, true);
    while std::mem::take(&mut has_moved) {
        for task in 0..tasks.count() {
            let from = homes[task];
            for to in window(&homes, task, last) {
                tries += 1 + groups[to].len();
                if tries > MOST_TRIES {
                    return;
                }
                // Passing time on narrows the gap between two loads if it is less than that gap.
                let narrows = |time: i64| (1..loads[from] - loads[to]).contains(&time);
                let can_swap = |&other: &usize| {
                    narrows(tasks.times[task] - tasks.times[other])
                        && window(&homes, other, last).contains(&from)
                        && !tasks.after[task].contains(&other)
                        && !tasks.before[task].contains(&other)
                };
                let other = groups[to].iter().copied().find(can_swap);
                if other.is_none() && !narrows(tasks.times[task]) {
                    continue;
                }
                for (moved, from, to) in [(task, from, to)]
                    .into_iter()
                    .chain(other.map(|other| (other, to, from)))
                {
                    groups[from].retain(|&it| it != moved);
                    groups[to].push(moved);
                    (loads[from], loads[to], homes[moved]) = (
                        loads[from] - tasks.times[moved],
                        loads[to] + tasks.times[moved],
                        to,
                    );
                }
                has_moved = true;
                break;
            }
        }
    }
}
