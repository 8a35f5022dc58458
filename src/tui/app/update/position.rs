//! Moving through the cycles and the nodes.
//!
//! Keys only set a goal. [`catch_up`] works out where every node stands there, once before each frame, so that a held
//! key costs no more than the frames that are drawn.

use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Exact, Time};
use crate::tui::app::keys::Direction;
use crate::tui::app::state::{Instant, Position, State};
use crate::tui::store::content::Content;
use crate::tui::work::results::Results;
use crate::tui::work::timetable::{ENDLESS, Timetable};

/// The next event is looked for among this many nodes on each side of the selected one.
const WATCHED_NODES: usize = 500;
/// Playing crosses a long gap between two cycles in the time of at most this many usual cycles.
const LONGEST_WAIT: u32 = 4;

/// Jumps to the cycle at which the transient ends, as soon as that is known.
pub fn settle(state: &mut State) {
    state.playback.waits_to_settle = state.analysis.is_working;
    if state.analysis.is_working {
        return;
    }
    let (Some(results), Some(leader)) = (&state.analysis.results, state.leader()) else {
        return;
    };
    let Some(regime) = results.shown.regime(leader) else {
        state.inform("The period is too long to tell where it settles.");
        return;
    };
    state.playback.pause_at(regime.ks);
    if regime.ks == 0 {
        state.inform("There is no transient: it is stationary from cycle 0.");
    }
}

pub fn go_to_event(state: &mut State, direction: Direction) {
    state.playback.is_playing = false;
    match (nearest_event(state, direction), direction) {
        (Some(event), _) => state.playback.goal = event,
        (None, Direction::Up) => state.inform("No later event is known."),
        (None, Direction::Down) => state.inform("This is the start."),
    }
}

fn nearest_event(state: &State, direction: Direction) -> Option<Instant> {
    let times = Timetable(state.analysis.results.as_deref()?);
    let leader = state.leader()?;
    let now = time_at(times, leader, state.playback.goal)?;
    let first_watched = state.selection()?.index().saturating_sub(WATCHED_NODES);
    let nodes = times.model().nodes().skip(first_watched);
    let is_forward = direction == Direction::Up;
    let time = times.event(nodes.take(2 * WATCHED_NODES), now, is_forward)?;
    instant_at(times, leader, time)
}

/// Moves on by some beats of playing: smoothly at low speeds, and otherwise by whole cycles.
pub fn play(state: &mut State, beats: u32) {
    let cycles = beats.div_ceil(state.playback.beats_in_a_cycle());
    let by_cycles = Instant::end_of(state.playback.goal.cycle + Cycle::from(cycles));
    state.playback.goal = after_smooth_beats(state, beats).unwrap_or(by_cycles);
}

/// The clock runs evenly, by the leader's mean interval in the beats of one cycle.
fn after_smooth_beats(state: &State, beats: u32) -> Option<Instant> {
    let beats_in_a_cycle = state.playback.beats_in_a_cycle();
    if beats_in_a_cycle == 1 {
        return None;
    }
    let results = state.analysis.results.as_deref()?;
    let times = Timetable(results);
    let leader = state.leader()?;
    let goal = state.playback.goal;
    let now = time_at(times, leader, goal)?;

    // Before the leader's first finish, the gap began at time 0.
    let gap_start = match times.finish(leader, goal.cycle) {
        Some(finish) if finish <= now => finish,
        _ => Time::ZERO,
    };
    let gap_end = times.finish(leader, goal.cycle + 1)?;
    let gap = gap_end.minus(gap_start).ok()?;
    let mean_interval = results.shown.rates.interval(leader);
    let time_of_a_cycle = mean_interval.max(gap.over(LONGEST_WAIT).ok()?);

    let cycles = Exact::fraction(beats.into(), beats_in_a_cycle.into());
    let passed = time_of_a_cycle.times(cycles).ok()?;
    instant_at(times, leader, now.plus(passed).ok()?)
}

fn time_at(times: Timetable, leader: NodeId, instant: Instant) -> Option<Time> {
    let finish = || times.finish(leader, instant.cycle);
    instant.clock.or_else(finish)
}

/// `None` where the leader's cycles cannot be counted.
fn instant_at(times: Timetable, leader: NodeId, time: Time) -> Option<Instant> {
    let mut instant = Instant::end_of(finished_by(times, leader, time)? - 1);
    if times.finish(leader, instant.cycle) != Some(time) {
        instant.clock = Some(time);
    }
    Some(instant)
}

/// How many cycles a node has finished by a time, if that is known and finite.
fn finished_by(times: Timetable, node: NodeId, time: Time) -> Option<Cycle> {
    let count = times.count(node, Moment::Finish, time)?;
    if count < ENDLESS { Some(count) } else { None }
}

pub fn select(state: &mut State, node: NodeId) {
    let old_leader = state.leader();
    state.screen.selected = Some(node);
    state.screen.cursor = 0;
    hand_over_lead(state, old_leader);
}

pub fn move_selection(state: &mut State, rows: isize) {
    let (Some(model), Some(node)) = (state.model(), state.selection()) else {
        return;
    };
    let index = node.index().saturating_add_signed(rows);
    select(state, NodeId::at(index.min(model.node_count() - 1)));
}

pub fn toggle_following(state: &mut State) {
    let old_leader = state.leader();
    state.playback.follows_selection = !state.playback.follows_selection;
    hand_over_lead(state, old_leader);
}

/// If another node leads now, it goes on from the cycle that it had reached under the old leader.
fn hand_over_lead(state: &mut State, old_leader: Option<NodeId>) {
    let (Some(old_leader), Some(leader)) = (old_leader, state.leader()) else {
        return;
    };
    if leader != old_leader
        && let Some(results) = &mut state.analysis.results
        && let Ok(position) = position_at(results, old_leader, state.playback.goal)
    {
        state.playback.goal = Instant::end_of(position.done[leader] - 1);
    }
}

/// Makes a change after which nodes may have other positions, and returns what `change` returns. The selection stays
/// with its name or, if that is gone, in its row.
pub fn keeping_selection(state: &mut State, change: impl FnOnce(&mut Content) -> bool) -> bool {
    let Some(node) = state.selection() else {
        return false;
    };
    let Some(content) = &mut state.documents.current_mut().content else {
        return false;
    };
    let name = content.model.name(node).to_owned();
    let has_changed = change(content);
    let last_row = NodeId::at(content.model.node_count() - 1);
    state.screen.selected = Some(content.model.named(&name).unwrap_or(node.min(last_row)));
    has_changed
}

/// Brings the position to the goal. If that cannot be reached, it stops at a cycle that can, and says why.
pub fn catch_up(state: &mut State) {
    let Some(leader) = state.leader() else {
        return;
    };
    let Some(results) = &mut state.analysis.results else {
        return;
    };
    let playback = &mut state.playback;
    if playback.has_caught_up(leader) {
        return;
    }
    match position_at(results, leader, playback.goal) {
        Ok(position) => playback.position = Some(position),
        Err(error) => {
            let reached = match &playback.position {
                Some(position) if position.leader == leader => position.cycle,
                _ => 0,
            };
            playback.is_playing = false;
            playback.goal = Instant::end_of(last_cycle_of_run(results, leader).unwrap_or(reached));
            playback.position = position_at(results, leader, playback.goal).ok();
            state.complain(&error);
        }
    }
}

/// `None` on the exact line, which has no end.
fn last_cycle_of_run(results: &Results, leader: NodeId) -> Option<Cycle> {
    let run = results.run.as_ref()?;
    let finishes = run.sample.times(leader, Moment::Finish);
    Some(finishes.len().saturating_sub(1) as Cycle)
}

/// At the end of one of the leader's cycles, the nodes that feed it have run just as far as that cycle needs. All other
/// nodes, and between two cycles every node, have come as far as they can by then.
fn position_at(results: &mut Results, leader: NodeId, goal: Instant) -> Result<Position> {
    if let Some(last) = last_cycle_of_run(results, leader)
        && goal.cycle > last
    {
        return Err(Error::new(
            format!("this random run ends at cycle {last}"),
            "R draws another, and ~ goes back to the exact line",
        ));
    }
    // A cycle whose time overflows cannot be shown.
    results.shown.finish(leader, goal.cycle).transpose()?;

    let times = Timetable(results);
    let model = times.model();
    let mut wanted = vec![0; model.node_count()];
    if goal.clock.is_none() {
        wanted[leader] = goal.cycle + 1;
    }
    let mut done = model.with_needs(wanted);
    let all_feed_the_leader = leader == model.final_node() && !model.has_loops();
    if (goal.clock.is_some() || !all_feed_the_leader)
        && let Some(now) = time_at(times, leader, goal)
    {
        for node in model.nodes() {
            if done[node] == 0 {
                done[node] = finished_by(times, node, now).unwrap_or(0);
            }
        }
    }

    // The sparklines read the latest cycles from the stepper.
    let output_cycle = (done[model.final_node()] - 1).clamp(0, limits::CYCLE);
    results.stepper.run(output_cycle..output_cycle + 1)?;
    Ok(Position {
        leader,
        cycle: goal.cycle,
        clock: goal.clock,
        done,
    })
}
