//! Moving through the cycles and the nodes.
//!
//! Keys only set a goal. [`catch_up`] works out where every node stands there, once before each frame, so that a held
//! key costs no more than the frames that are drawn.

use crate::error::Result;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Exact, Time};
use crate::tui::app::keys::Direction;
use crate::tui::app::state::{Instant, Position, State};
use crate::tui::store::content::Content;
use crate::tui::work::{Results, Trace};

/// The next event is looked for among this many nodes on each side of the selected one.
const WATCHED_NODES: usize = 500;
/// Playing crosses a long gap between two cycles in the time of at most this many usual cycles.
const LONGEST_WAIT: u32 = 4;

/// Jumps to the cycle at which the last transient ends, as soon as that is known.
pub fn settle(state: &mut State) {
    state.playback.waits_to_settle = state.analysis.is_working;
    if state.analysis.is_working {
        return;
    }
    let Some(results) = &state.analysis.results else {
        return;
    };
    let Some(leader) = state.leader() else {
        return;
    };
    let Some(cycle) = results.settles_at(leader) else {
        let reason = if !results.shown.is_proved() {
            "The plant was not seen to repeat, so it is not known where it settles."
        } else if results.shown.interval(leader).is_none() {
            "The cycles of this node come to an end, so it never settles."
        } else {
            "The period is too long to tell where it settles."
        };
        state.inform(reason);
        return;
    };
    state.playback.pause_at(cycle);
    if cycle == 0 {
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
    let results = state.analysis.results.as_deref()?;
    let trace = &*results.trace;
    let leader = state.leader()?;
    let now = time_at(trace, leader, state.playback.goal)?;
    let first_watched = state.selection()?.index().saturating_sub(WATCHED_NODES);
    let nodes = results.model().nodes().skip(first_watched);
    let watched: Vec<NodeId> = nodes.take(2 * WATCHED_NODES).collect();
    let time = match direction {
        Direction::Up => trace.next_event(&watched, now)?,
        Direction::Down => trace.previous_event(&watched, now)?,
    };
    instant_at(trace, leader, time)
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
    let trace = &*results.trace;
    let leader = state.leader()?;
    let goal = state.playback.goal;
    let now = time_at(trace, leader, goal)?;

    // Before the leader's first finish, the gap began at time 0.
    let gap_start = match trace.finish(leader, goal.cycle) {
        Some(finish) if finish <= now => finish,
        _ => Time::ZERO,
    };
    let gap_end = trace.finish(leader, goal.cycle + 1)?;
    let gap = gap_end.minus(gap_start).ok()?;
    let mean_interval = results.shown.interval(leader)?;
    let time_of_a_cycle = mean_interval.max(gap.over(LONGEST_WAIT).ok()?);

    let cycles = Exact::fraction(beats.into(), beats_in_a_cycle.into());
    let passed = time_of_a_cycle.times(cycles).ok()?;
    instant_at(trace, leader, now.plus(passed).ok()?)
}

fn time_at(trace: &dyn Trace, leader: NodeId, instant: Instant) -> Option<Time> {
    let finish = || trace.finish(leader, instant.cycle);
    instant.clock.or_else(finish)
}

/// `None` where the leader's cycles cannot be counted.
fn instant_at(trace: &dyn Trace, leader: NodeId, time: Time) -> Option<Instant> {
    let mut instant = Instant::end_of(trace.finite_count(leader, Moment::Finish, time)? - 1);
    if trace.finish(leader, instant.cycle) != Some(time) {
        instant.clock = Some(time);
    }
    Some(instant)
}

pub fn select(state: &mut State, node: NodeId) {
    let old_leader = state.leader();
    state.screen.selected = Some(node);
    state.screen.cursor = 0;
    hand_over_lead(state, old_leader);
}

pub fn move_selection(state: &mut State, rows: isize) {
    let Some(model) = state.model() else {
        return;
    };
    let Some(node) = state.selection() else {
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
    let Some(old_leader) = old_leader else {
        return;
    };
    let Some(leader) = state.leader() else {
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
            playback.goal = Instant::end_of(results.trace.last_cycle(leader).unwrap_or(reached));
            playback.position = position_at(results, leader, playback.goal).ok();
            state.complain(&error);
        }
    }
}

fn position_at(results: &mut Results, leader: NodeId, goal: Instant) -> Result<Position> {
    Ok(Position {
        leader,
        cycle: goal.cycle,
        clock: goal.clock,
        done: results.trace.go_to(leader, goal.cycle, goal.clock)?,
    })
}
