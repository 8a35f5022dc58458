//! How often each actor fires in one iteration of a dataflow graph.
//!
//! An *iteration* is the least work after which every channel holds as many tokens as before, and
//! every actor is at its first phase again. If actor `a` puts 2 tokens on a channel and `b` takes 3,
//! then `a` fires three times in an iteration and `b` twice.

use super::graph::{Channel, Graph, inconsistent_rates};
use crate::error::Result;
use crate::time::{Exact, Overflow};

/// The firings of each actor, as whole numbers. Rates that no counts can balance are refused.
pub fn repetitions(graph: &Graph) -> Result<Vec<Exact>> {
    let mut channels_at = vec![Vec::new(); graph.actors.len()];
    for channel in &graph.channels {
        channels_at[channel.source].push(channel);
        channels_at[channel.target].push(channel);
    }
    // A count of zero marks an actor that has not been reached yet.
    let mut counts = vec![Exact::ZERO; graph.actors.len()];
    for start in 0..counts.len() {
        if counts[start].is_zero() {
            let part = balance_part(graph, &channels_at, start, &mut counts)?;
            scale_to_whole_rounds(graph, &part, &mut counts)?;
        }
    }
    Ok(counts)
}

/// Gives `start` one round, and every actor that is connected to it the count that balances the
/// channels. These counts may be fractions. Returns the actors that were reached.
fn balance_part(
    graph: &Graph,
    channels_at: &[Vec<&Channel>],
    start: usize,
    counts: &mut [Exact],
) -> Result<Vec<usize>> {
    counts[start] = Exact::whole(graph.actors[start].firings_in_a_round);
    let mut part = vec![start];
    let mut visited = 0;
    while let Some(&actor) = part.get(visited) {
        visited += 1;
        for channel in &channels_at[actor] {
            let ratio = channel.firing_ratio();
            let (neighbour, count) = if actor == channel.source {
                (channel.target, counts[actor].times(ratio))
            } else {
                (channel.source, counts[actor].over(ratio))
            };
            let count = count.map_err(|overflow| channel.element.locate(overflow.into()))?;
            if counts[neighbour].is_zero() {
                counts[neighbour] = count;
                part.push(neighbour);
            } else if counts[neighbour] != count {
                return Err(channel.element.locate(inconsistent_rates()));
            }
        }
    }
    Ok(part)
}

/// Multiplies the counts of `part` by the least factor that gives each actor whole rounds.
fn scale_to_whole_rounds(graph: &Graph, part: &[usize], counts: &mut [Exact]) -> Result<()> {
    let too_large = |actor: usize, overflow: Overflow| graph.actors[actor].count_error(overflow);
    let mut factor = Exact::ONE;
    for &actor in part {
        let round = Exact::whole(graph.actors[actor].firings_in_a_round);
        factor = factor_for_whole_rounds(factor, counts[actor], round)
            .map_err(|overflow| too_large(actor, overflow))?;
    }
    for &actor in part {
        counts[actor] = counts[actor]
            .times(factor)
            .map_err(|overflow| too_large(actor, overflow))?;
    }
    Ok(())
}

/// The least multiple of `factor` that makes `count` a whole number of rounds.
fn factor_for_whole_rounds(factor: Exact, count: Exact, round: Exact) -> Result<Exact, Overflow> {
    let rounds = count.times(factor)?.over(round)?;
    factor.times(Exact::whole(rounds.denominator()))
}
