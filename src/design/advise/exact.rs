//! Advice for a line with fixed times. Only a change to what limits the line can help, so only those are tried.

use rayon::prelude::*;

use super::moves::{Move, applied, cuts_at, one_more};
use super::{Advice, Suggestion, savings};
use crate::analysis::{Analysis, Knob, Rates, Watch};
use crate::design::count_search::{Aim, CountSearch, Found};
use crate::design::counts::Count;
use crate::design::limit::{
    fully_loaded_operations, interval_unless_deadlocked, is_fully_loaded, rates_unless_deadlocked,
};
use crate::error::Result;
use crate::evaluate::Figure;
use crate::model::{Model, NodeId};
use crate::time::{Exact, Time};

/// A tie that takes more extra places and machines than this to break is not worth advising on.
const MOST_EXTRA_COUNTS: usize = 8;

pub fn advise(model: &Model, watch: &Watch) -> Result<Advice> {
    let rates = Rates::of(model)?;
    let today = rates.output_interval();

    let mut gains = single_gains(model, &rates, watch)?;
    if gains.is_empty() && !today.is_zero() {
        let more_counts = fewest_counts_to_break_tie(model, &rates, watch)?;
        gains.extend(suggestion_if_faster(model, today, &more_counts)?);
        let cuts = fewest_cuts_to_break_tie(model, today, watch)?;
        gains.extend(suggestion_if_faster(model, today, &cuts)?);
    }

    let least = |count| least_count(model, &rates, count);
    let keeps_output = |changed: &Model| {
        if watch.should_stop() {
            return Ok(false);
        }
        Ok(interval_unless_deadlocked(changed)?.is_some_and(|interval| interval <= today))
    };
    let mut savings = Vec::new();
    for saving in savings::find(model, &least, &keeps_output, watch)? {
        let no_gain = Figure::Exact(Exact::ZERO);
        savings.push(Suggestion::new(
            model,
            &[saving],
            Figure::Exact(today),
            no_gain,
        )?);
    }

    Ok(Advice {
        interval: Figure::Exact(today),
        lead_time: None,
        gains,
        savings,
        is_cut_short: watch.should_stop(),
    })
}

fn single_gains(model: &Model, rates: &Rates, watch: &Watch) -> Result<Vec<Suggestion>> {
    let separate_limits = rates.limit.paces.len() + fully_loaded_operations(rates).len();
    if rates.limit.ring.is_none() && separate_limits > 1 {
        return Ok(Vec::new());
    }
    let results: Vec<Result<Option<Suggestion>>> = moves_on_limit(model, rates)
        .into_par_iter()
        .map(|change| {
            if watch.should_stop() {
                return Ok(None);
            }
            suggestion_if_faster(model, rates.output_interval(), &[change])
        })
        .collect();
    results.into_iter().filter_map(Result::transpose).collect()
}

/// The moves that touch what limits the line.
fn moves_on_limit(model: &Model, rates: &Rates) -> Vec<Move> {
    let mut nodes = fully_loaded_operations(rates);
    let mut knobs: Vec<Knob> = nodes.iter().map(|&node| Knob::Machines(node)).collect();
    if let Some(ring) = &rates.limit.ring {
        nodes.clone_from(&ring.nodes);
        knobs.clone_from(&ring.knobs);
    }
    let mut moves: Vec<Move> = knobs
        .into_iter()
        .filter_map(|knob| one_more(model, Count::Knob(knob)))
        .collect();
    moves.extend(nodes.into_iter().flat_map(|node| cuts_at(model, node)));
    moves.extend(rates.limit.paces.iter().map(|&node| Move::CutPace(node)));
    moves
}

fn suggestion_if_faster(model: &Model, today: Time, moves: &[Move]) -> Result<Option<Suggestion>> {
    let Some(interval) = interval_unless_deadlocked(&applied(model, moves)?)? else {
        return Ok(None);
    };
    if interval >= today || interval.is_zero() {
        return Ok(None);
    }
    let gain = today.over(interval)?.minus(Exact::ONE)?;
    let mut suggestion =
        Suggestion::new(model, moves, Figure::Exact(interval), Figure::Exact(gain))?;
    if let [Move::CutTime(node)] = *moves {
        suggestion.pays_until = pays_until(model, node);
    }
    Ok(Some(suggestion))
}

/// The time below which cutting this node's time gains no more. That time is the slack
/// that the node would have if it took no time at all.
fn pays_until(model: &Model, node: NodeId) -> Option<Time> {
    let behaviour = model.behaviour(node);
    if !behaviour.flow().times.is_empty() {
        return None;
    }
    let mut instant = model.clone();
    instant.set_behaviour(node, behaviour.clone().with_time(Time::ZERO).ok()?);
    let (_, slack) = Analysis::interval_and_slack(&instant, node)?;
    Some(slack)
}

/// The fewest more places, machines and items that together make the line faster. Empty if none were found.
fn fewest_counts_to_break_tie(model: &Model, rates: &Rates, watch: &Watch) -> Result<Vec<Move>> {
    let mut knobs = Vec::new();
    for count in Count::all(model) {
        if let Count::Knob(knob) = count {
            knobs.push(knob);
        }
    }
    let mut least = Vec::new();
    for &knob in &knobs {
        let must_rise = matches!(knob, Knob::Machines(node) if is_fully_loaded(rates, node));
        least.push(knob.get(model) + u32::from(must_rise));
    }
    let mut search = CountSearch::new(model, knobs.clone(), watch);
    for budget in 0..=knobs.len().min(MOST_EXTRA_COUNTS) as u64 {
        if let Found::Counts { counts, .. } =
            search.find(&least, budget, Aim::Below(rates.output_interval()))?
        {
            let raised = knobs
                .into_iter()
                .zip(counts)
                .filter(|&(knob, count)| count != knob.get(model));
            return Ok(raised
                .map(|(knob, count)| Move::Set(Count::Knob(knob), count))
                .collect());
        }
    }
    Ok(Vec::new())
}

/// Cuts in times and paces that together make the line faster, and none of which could be left out.
fn fewest_cuts_to_break_tie(model: &Model, today: Time, watch: &Watch) -> Result<Vec<Move>> {
    let mut cuts = Vec::new();
    // One cut is enough to shorten a ring, and a later cut may happen to lie on the same ring.
    let mut perhaps_needless = Vec::new();
    while let Some(rates) = rates_unless_deadlocked(&applied(model, &cuts)?)?
        && rates.output_interval() == today
        && !watch.should_stop()
    {
        let mut more = moves_on_limit(model, &rates);
        more.retain(|change| !matches!(change, Move::Set(..)) && !cuts.contains(change));
        if more.is_empty() {
            break;
        }
        if rates.limit.ring.is_some() {
            more.truncate(1);
            perhaps_needless.push(more[0]);
        }
        cuts.extend(more);
    }

    for cut in perhaps_needless {
        if watch.should_stop() {
            break;
        }
        let others: Vec<Move> = cuts.iter().copied().filter(|&other| other != cut).collect();
        if interval_unless_deadlocked(&applied(model, &others)?)?
            .is_some_and(|interval| interval < today)
        {
            cuts = others;
        }
    }
    Ok(cuts)
}

/// The lowest count that could keep today's output. An operation needs at least the machines that its load takes.
fn least_count(model: &Model, rates: &Rates, count: Count) -> u32 {
    if let Count::Knob(Knob::Machines(node)) = count
        && let Some(load) = rates.load(node)
        && let Ok(busy_machines) = load.times(count.get(model))
    {
        return busy_machines.ceil().max(1) as u32;
    }
    count.least(model)
}
