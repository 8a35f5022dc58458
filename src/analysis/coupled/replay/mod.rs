//! The fallback for rounds that are too large to hold as an event graph.
//!
//! Nodes that wait for each other form a *part*, whose equations repeat in *rounds* of a fixed number of cycles.
//! A replay works out one cycle after another, and holds only the times that are still needed. That gives two exact
//! results: how long a round takes in the long run, and the first finish of each node.
//!
//! - `engine`: runs the cycles.
//! - `cursor`: keeps track of which cycle of another node a cycle waits for.

mod cursor;
mod engine;

use super::network::{CircularWait, Network, View, round_too_long};
use super::solution::Solution;
use crate::analysis::budget::{Budget, Proved, Stop};
use crate::analysis::watch::Watch;
use crate::error::{Error, Result};
use crate::model::{Model, Moment, NodeId};
use crate::time::{Cycle, Exact, Ticks};
use engine::{MOST_TIMES_HELD, Replay, State};

/// The most cycles of all streams in one round, and in a whole replay.
const MOST_CYCLES_IN_A_ROUND: Cycle = 200_000_000;
const MOST_CYCLES: u64 = 1_000_000_000;
/// The state after a round is compared with the states of about this many rounds before it.
const MOST_STATES_KEPT: usize = 256;

struct Checkpoint {
    round: i64,
    state: State,
}

/// The ticks that one round of a part in isolation takes in the long run. The inner error is a deadlock.
///
/// Once all the times that are still needed have risen by one amount since an earlier round, the part repeats.
pub fn ticks_per_round(
    network: &Network,
    part: &[usize],
    watch: &Watch,
) -> Proved<Result<Exact, CircularWait>> {
    let cycles_in_a_round = part
        .iter()
        .map(|&stream| network.streams[stream].cycles_per_round)
        .fold(0, Cycle::saturating_add);
    if cycles_in_a_round > MOST_CYCLES_IN_A_ROUND {
        return Err(Stop::PeriodTooLong);
    }
    let budget = Budget::of(MOST_CYCLES, watch);
    let mut replay = Replay::new(network, part, None)?;
    // The latest comes first.
    let mut checkpoints: Vec<Checkpoint> = Vec::new();
    let mut round = 0;
    loop {
        round += 1;
        if let Some(circular_wait) = replay.run_rounds(round, &budget)? {
            return Ok(Err(circular_wait));
        }
        let Some(state) = replay.state() else {
            continue;
        };
        for earlier in &checkpoints {
            if earlier.state.relative_times == state.relative_times {
                let ticks = state.reference_time - earlier.state.reference_time;
                let rounds = round - earlier.round;
                return Ok(Ok(Exact::fraction(ticks.into(), rounds.into())));
            }
        }
        let states_that_fit = MOST_TIMES_HELD / state.relative_times.len();
        checkpoints.truncate(states_that_fit.min(MOST_STATES_KEPT));
        checkpoints.insert(0, Checkpoint { round, state });
    }
}

/// The first finish of each node: from the solution if its stream was solved, and otherwise by a replay.
pub fn first_finishes(network: &Network, solution: &Solution, watch: &Watch) -> Result<Vec<Ticks>> {
    let model = &network.model;
    let unsolved: Vec<usize> = (0..network.streams.len())
        .filter(|&stream| !solution.is_solved(stream))
        .collect();
    let mut replay = Replay::new(network, &unsolved, Some(solution))
        .map_err(|stop| refusal(model, NodeId::at(0), stop))?;

    // A replay forgets old times, so it is told beforehand which ones to keep.
    let mut wanted = vec![Vec::new(); unsolved.len()];
    for node in model.nodes() {
        let view = network.view(node, Moment::Finish);
        let cycle = view.stairs.read(0);
        if let Ok(member) = unsolved.binary_search(&view.stream)
            && cycle >= 0
        {
            wanted[member].push(cycle.min(i64::MAX.into()) as i64);
        }
    }
    for (member, cycles) in wanted.into_iter().enumerate() {
        replay.keep_times_of(member, cycles);
    }

    let budget = Budget::of(MOST_CYCLES, watch);
    let mut finishes = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let view = network.view(node, Moment::Finish);
        let finish = match unsolved.binary_search(&view.stream) {
            Ok(member) => replayed_first_time(&mut replay, member, view, &budget),
            Err(_) => solved_first_time(solution, view),
        };
        finishes.push(finish.map_err(|stop| refusal(model, node, stop))?);
    }
    Ok(finishes)
}

fn solved_first_time(solution: &Solution, view: &View) -> Proved<Ticks> {
    solution.sequence(view).ok_or(Stop::PeriodTooLong)?.at(0)
}

/// `member` is the index of the view's stream in the replay.
fn replayed_first_time(
    replay: &mut Replay,
    member: usize,
    view: &View,
    budget: &Budget,
) -> Proved<Ticks> {
    let cycle = view.stairs.read(0);
    if cycle < 0 {
        return Ok(0);
    }
    if cycle > MOST_CYCLES_IN_A_ROUND {
        return Err(Stop::PeriodTooLong);
    }
    let deadlock = replay.run(member, cycle as i64 + 1, budget)?;
    if deadlock.is_some() {
        // It is reported when the rates are worked out.
        return Err(Stop::PeriodTooLong);
    }
    let time = replay.kept_time(member, cycle as i64);
    Ok(Ticks::from(time.ok_or(Stop::PeriodTooLong)?) + view.plus)
}

fn refusal(model: &Model, node: NodeId, stop: Stop) -> Error {
    let error = match stop {
        Stop::Overflow | Stop::Cancelled => stop.into(),
        Stop::PeriodTooLong | Stop::OutOfBudget => round_too_long(),
    };
    error.on_node(model.name(node))
}
