//! Moving through the cycles. Keys only set the goal; the stepper runs once before each frame.

use crate::error::Result;
use crate::limits;
use crate::model::NodeId;
use crate::report::words::Words;
use crate::time::Cycle;
use crate::tui::state::{Explanation, Position, State};
use crate::tui::study::Study;

pub fn go_to(state: &mut State, cycle: Cycle) {
    state.cycle = cycle.clamp(0, limits::CYCLE);
}

/// Makes a change that may hand the lead to another node, which goes on from its own cycle.
pub fn keeping_place(state: &mut State, change: impl FnOnce(&mut State)) {
    let before = state.leader();
    change(state);
    let (Some(before), Some(leader)) = (before, state.leader()) else { return };
    if let Some(study) = state.study.as_mut().filter(|_| before != leader)
        && let Ok(position) = position(study, before, state.cycle)
    {
        go_to(state, position.done[leader] - 1);
    }
}

/// Brings all that is derived up to date.
pub fn catch_up(state: &mut State) {
    step(state);
    let (Some(study), Some(node)) = (&state.study, state.selection()) else { return };
    if state.words.as_ref().is_none_or(|words| words.node != node) {
        let words = Words { analysis: &study.shown, exact: false };
        let summary = state.words.take().map_or_else(|| words.summary(), |known| known.summary);
        state.words = Some(Explanation { node, details: words.node(node), summary });
    }
}

fn step(state: &mut State) {
    let (Some(leader), cycle) = (state.leader(), state.cycle) else { return };
    let Some(study) = state.study.as_mut() else { return };
    if state.position.as_ref().is_some_and(|it| (it.leader, it.cycle) == (leader, cycle)) {
        return;
    }
    match position(study, leader, cycle) {
        Ok(position) => state.position = Some(position),
        Err(error) => {
            state.cycle = state.position.as_ref().filter(|it| it.leader == leader).map_or(0, |it| it.cycle);
            state.position = position(study, leader, state.cycle).ok();
            state.playing = false;
            state.complain(&error);
        }
    }
}

/// Every node runs as far as the next output needs, but none further than the leader's cycles allow.
fn position(study: &mut Study, leader: NodeId, cycle: Cycle) -> Result<Position> {
    let model = &study.shown.model;
    let last = model.final_node();
    let mut wanted = vec![0; model.node_count()];
    let output_cycle = if leader == last { cycle } else { model.reach(leader, cycle)[last].min(limits::CYCLE) };
    study.stepper.run(output_cycle..output_cycle + 1)?;
    wanted[last] = output_cycle + 1;
    let mut done = model.with_needs(wanted);
    if leader != last {
        let (reach, mut alone) = (model.reach(leader, cycle + 1), vec![0; model.node_count()]);
        alone[leader] = cycle + 1;
        let for_leader = model.with_needs(alone);
        // What feeds the leader stops where the leader does, unless another branch needs more of it.
        let capped =
            model.nodes().map(|node| if for_leader[node] > 0 { for_leader[node] } else { done[node].min(reach[node]) });
        done = model.with_needs(capped.collect());
    }
    Ok(Position { leader, cycle, done })
}
