//! Moving through the cycles and the nodes. Keys only set the goal; the stepper runs once before each frame.

use ratatui::layout::Rect;

use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Exact, Time};
use crate::tui::app::state::{Position, State};
use crate::tui::app::view::{Pane, View};
use crate::tui::store::content::Content;
use crate::tui::work::results::Results;
use crate::tui::work::timetable::{ENDLESS, Timetable};

/// An event is looked for among so many nodes on each side of the selected one.
const WATCHED_NODES: usize = 500;
/// Playing takes at most so many steps' time over one long gap.
const LONGEST_WAIT: u32 = 4;

fn go_to(state: &mut State, cycle: Cycle) {
    (state.cycle, state.clock) = (cycle.clamp(0, limits::CYCLE), None);
}

pub fn pause_at(state: &mut State, cycle: Cycle) {
    (state.playing, state.settle_next) = (false, false);
    go_to(state, cycle);
}

/// From between two cycles, that is the one just passed.
pub fn step_back(state: &mut State) {
    pause_at(state, state.cycle - Cycle::from(state.clock.is_none()));
}

pub fn settle(state: &mut State) {
    state.settle_next = state.working;
    let Some((results, leader)) = state
        .results
        .as_ref()
        .zip(state.leader())
        .filter(|_| !state.working)
    else {
        return;
    };
    match results.shown.regime(leader).map(|regime| regime.ks) {
        Some(0) => {
            pause_at(state, 0);
            state.inform("There is no transient: it is stationary from cycle 0.");
        }
        Some(ks) => pause_at(state, ks),
        None => state.inform("The period is too long to tell where it settles."),
    }
}

fn timetable(state: &State) -> Option<(Timetable<'_>, NodeId, Time)> {
    let (times, leader) = (Timetable(state.results.as_deref()?), state.leader()?);
    Some((
        times,
        leader,
        state.clock.or_else(|| times.finish(leader, state.cycle))?,
    ))
}

/// `None` where the leader's cycles cannot be counted.
fn cycle_and_clock(times: Timetable, leader: NodeId, time: Time) -> Option<(Cycle, Option<Time>)> {
    let cycle = (times
        .count(leader, Moment::Finish, time)
        .filter(|&count| count < ENDLESS)?
        - 1)
    .clamp(0, limits::CYCLE);
    Some((
        cycle,
        Some(time).filter(|&time| times.finish(leader, cycle) != Some(time)),
    ))
}

pub fn go_to_event(state: &mut State, is_forward: bool) {
    state.playing = false;
    let found =
        timetable(state)
            .zip(state.selection())
            .and_then(|((times, leader, now), selected)| {
                let nodes = times
                    .model()
                    .nodes()
                    .skip(selected.index().saturating_sub(WATCHED_NODES))
                    .take(2 * WATCHED_NODES);
                cycle_and_clock(times, leader, times.event(nodes, now, is_forward)?)
            });
    match found {
        Some(found) => (state.cycle, state.clock) = found,
        None => state.inform(if is_forward {
            "No later event is known."
        } else {
            "This is the start."
        }),
    }
}

/// At low speeds the clock runs evenly, at one mean interval for each step.
pub fn play(state: &mut State, beats: u32) {
    let in_a_step = state.beats_in_a_step();
    let moved = timetable(state)
        .filter(|_| in_a_step > 1)
        .and_then(|(times, leader, now)| {
            let (next, usual) = (
                times.finish(leader, state.cycle + 1)?,
                times.0.shown.rates.interval(leader),
            );
            let gap = next
                .minus(
                    times
                        .finish(leader, state.cycle)
                        .filter(|&last| last <= now)
                        .unwrap_or_default(),
                )
                .ok()?;
            let step = usual.max(gap.over(LONGEST_WAIT).ok()?);
            cycle_and_clock(
                times,
                leader,
                now.plus(
                    step.times(Exact::fraction(beats.into(), in_a_step.into()))
                        .ok()?,
                )
                .ok()?,
            )
        });
    match moved {
        Some(moved) => (state.cycle, state.clock) = moved,
        None => go_to(state, state.cycle + Cycle::from(beats.div_ceil(in_a_step))),
    }
}

pub fn select(state: &mut State, node: NodeId) {
    keeping_place(state, |state| {
        (state.selected, state.cursor) = (Some(node), 0)
    });
}

/// Makes a change that may hand the lead to another node, which goes on from its own cycle.
pub fn keeping_place(state: &mut State, change: impl FnOnce(&mut State)) {
    let before = state.leader();
    change(state);
    let (Some(before), Some(leader)) = (before, state.leader()) else {
        return;
    };
    if let Some(results) = state.results.as_mut().filter(|_| before != leader)
        && let Ok(position) = position(results, before, state.cycle, state.clock)
    {
        go_to(state, position.done[leader] - 1);
    }
}

/// Makes a change after which nodes may have other positions. The selection stays with its name, or else in its place.
pub fn keeping_selection(state: &mut State, change: impl FnOnce(&mut Content) -> bool) -> bool {
    let before = state
        .model()
        .zip(state.selection())
        .map(|(model, node)| (model.name(node).to_owned(), node));
    let has_changed = state.content_mut().is_some_and(change);
    if let Some((model, (name, node))) = state.model().zip(before) {
        state.selected = Some(
            model
                .named(&name)
                .unwrap_or(node.min(NodeId::at(model.node_count() - 1))),
        );
    }
    has_changed
}

/// Brings the state up to date for a frame in this window.
pub fn catch_up(state: &mut State, window: Rect) {
    state.window = window;
    match state.floor_has_place() {
        true if state.view == View::Floor => state.view = View::Interval,
        false if state.focus == Pane::Floor => {
            (state.focus, state.view) = (Pane::Chart, View::Floor)
        }
        _ => {}
    }
    let (Some(leader), Some(results)) = (state.leader(), state.results.as_mut()) else {
        return;
    };
    if state
        .position
        .as_ref()
        .is_some_and(|it| (it.leader, it.cycle, it.clock) == (leader, state.cycle, state.clock))
    {
        return;
    }
    match position(results, leader, state.cycle, state.clock) {
        Ok(position) => state.position = Some(position),
        Err(error) => {
            let reached = state
                .position
                .as_ref()
                .filter(|it| it.leader == leader)
                .map_or(0, |it| it.cycle);
            (state.cycle, state.clock, state.playing) =
                (last_of_run(results, leader).unwrap_or(reached), None, false);
            state.position = position(results, leader, state.cycle, None).ok();
            state.complain(&error);
        }
    }
}

fn last_of_run(results: &Results, leader: NodeId) -> Option<Cycle> {
    let held = results
        .run
        .as_ref()?
        .sample
        .times(leader, Moment::Finish)
        .len() as Cycle;
    Some((held - 1).max(0))
}

/// Every node runs as far as the leader's cycle needs. Those after it have come as far as they can by then,
/// and so have all between two cycles.
fn position(
    results: &mut Results,
    leader: NodeId,
    cycle: Cycle,
    clock: Option<Time>,
) -> Result<Position> {
    if let Some(last) = last_of_run(results, leader).filter(|&last| cycle > last) {
        return Err(Error::new(
            format!("this random run ends at cycle {last}"),
            "R draws another, and ~ goes back to the exact line",
        ));
    }
    let (times, model) = (Timetable(results), &results.shown.model);
    results.shown.finish(leader, cycle).transpose()?;
    let mut wanted = vec![0; model.node_count()];
    wanted[leader] = if clock.is_none() { cycle + 1 } else { 0 };
    let mut done = model.with_needs(wanted);
    if let Some(now) = clock.or_else(|| {
        times
            .finish(leader, cycle)
            .filter(|_| leader != model.final_node() || model.has_loops())
    }) {
        let by_now = |node| {
            times
                .count(node, Moment::Finish, now)
                .filter(|&count| count < ENDLESS)
                .unwrap_or(0)
        };
        model.nodes().for_each(|node| {
            done[node] = if done[node] == 0 {
                by_now(node)
            } else {
                done[node]
            }
        });
    }
    let output_cycle = (done[model.final_node()] - 1).clamp(0, limits::CYCLE);
    results.stepper.run(output_cycle..output_cycle + 1)?;
    Ok(Position {
        leader,
        cycle,
        clock,
        done,
    })
}
