//! Moving through the cycles. Keys only set the goal; the stepper runs once before each frame.

use crate::error::Result;
use crate::limits;
use crate::model::{Moment, NodeId};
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

/// Every node runs as far as the leader's cycle needs. Those after it have come as far as they can by then.
fn position(study: &mut Study, leader: NodeId, cycle: Cycle) -> Result<Position> {
    let (analysis, model) = (&study.shown, &study.shown.model);
    let mut wanted = vec![0; model.node_count()];
    wanted[leader] = cycle + 1;
    let mut done = model.with_needs(wanted);
    if let Some(now) = analysis.finish(leader, cycle).filter(|_| leader != model.final_node()).transpose()? {
        let by_now = |node| analysis.count_by(node, Moment::Finish, now)?.ok()?;
        model
            .nodes()
            .for_each(|node| done[node] = if done[node] == 0 { by_now(node).unwrap_or(0) } else { done[node] });
    }
    let output_cycle = (done[model.final_node()] - 1).clamp(0, limits::CYCLE);
    study.stepper.run(output_cycle..output_cycle + 1)?;
    Ok(Position { leader, cycle, done })
}
