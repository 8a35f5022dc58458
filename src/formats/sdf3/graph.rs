//! An SDF3 document checked to be a graph that a line can stand for.

use std::collections::HashMap;

use super::document::{Channel, Document, End};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::topological_order;
use crate::text::{clipped, quoted};
use crate::time::{Exact, Time};

/// Actors are known by their position in the document.
pub struct Graph<'a> {
    pub links: Vec<Link<'a>>,
    pub times: Vec<Time>,
    pub machines: Vec<Exact>,
}

/// A channel between two different actors.
pub struct Link<'a> {
    pub channel: &'a Channel,
    pub source: usize,
    pub target: usize,
    /// Tokens produced over tokens consumed: firings of the target for each one of the source.
    pub gain: Exact,
}

impl<'a> Graph<'a> {
    pub fn of(document: &'a Document) -> Result<Self> {
        let ends = channel_ends(document)?;
        refuse_loops(document, &ends)?;
        let mut links = Vec::new();
        let mut overlaps: Vec<Option<Exact>> = vec![None; document.actors.len()];
        for (channel, &(source, target)) in document.channels.iter().zip(&ends) {
            let mut add = || {
                let (produced, consumed) =
                    (rate(document, source, &channel.source, "out")?, rate(document, target, &channel.target, "in")?);
                let tokens = channel
                    .initial_tokens
                    .as_deref()
                    .map_or(Ok(Exact::ZERO), |tokens| count(tokens, "the initial tokens", 0))?;
                if source == target {
                    let firings = overlapping_firings(produced, consumed, tokens)?;
                    overlaps[source] = Some(overlaps[source].map_or(firings, |other| other.min(firings)));
                } else if tokens.is_zero() {
                    links.push(Link { channel, source, target, gain: produced.over(consumed)? });
                } else {
                    return Err(Error::new(
                        "initial tokens between two actors are not supported",
                        "remove `initialTokens`: a line starts empty",
                    ));
                }
                Ok(())
            };
            add().map_err(|error| channel.blame(error))?;
        }
        let machines = overlaps.into_iter().map(|firings| firings.unwrap_or(Exact::ONE)).collect();
        Ok(Self { links, times: times(document)?, machines })
    }

    /// How often each actor fires in one iteration: the least whole numbers that balance every channel.
    pub fn repetitions(&self) -> Result<Vec<Exact>> {
        let mut links_at = vec![Vec::new(); self.times.len()];
        for link in &self.links {
            links_at[link.source].push(link);
            links_at[link.target].push(link);
        }
        let mut counts = vec![Exact::ZERO; self.times.len()];
        for start in 0..counts.len() {
            if !counts[start].is_zero() {
                continue;
            }
            counts[start] = Exact::ONE;
            let (mut part, mut visited, mut factor) = (vec![start], 0, Exact::ONE);
            while let Some(&actor) = part.get(visited) {
                visited += 1;
                for link in &links_at[actor] {
                    let overflow = |error| link.channel.blame(Error::from(error));
                    let (other, count) = if actor == link.source {
                        (link.target, counts[actor].times(link.gain))
                    } else {
                        (link.source, counts[actor].over(link.gain))
                    };
                    let count = count.map_err(overflow)?;
                    if counts[other].is_zero() {
                        counts[other] = count;
                        part.push(other);
                        factor = count
                            .times(factor)
                            .and_then(|scaled| factor.times(Exact::whole(scaled.denominator())))
                            .map_err(overflow)?;
                    } else if counts[other] != count {
                        return Err(link.channel.blame(inconsistent()));
                    }
                }
            }
            for actor in part {
                counts[actor] = counts[actor].times(factor)?;
            }
        }
        Ok(counts)
    }
}

impl Channel {
    pub fn blame(&self, error: Error) -> Error {
        error.about(format!("channel {}", quoted(&self.name))).at(self.place)
    }
}

fn inconsistent() -> Error {
    Error::new("inconsistent rates: no number of firings balances every channel", "correct the rates of its ports")
}

fn channel_ends(document: &Document) -> Result<Vec<(usize, usize)>> {
    let mut actors = HashMap::new();
    for (index, actor) in document.actors.iter().enumerate() {
        if actors.insert(actor.name.as_str(), index).is_some() {
            return Err(Error::new("two actors have this name", "rename one of the two")
                .on_node(&actor.name)
                .at(actor.place));
        }
    }
    let ends = |channel: &Channel| {
        let unknown = |name| {
            channel.blame(Error::new(format!("there is no actor {}", quoted(name)), "add it, or correct the name"))
        };
        let find = |name| actors.get(name).copied().ok_or_else(|| unknown(name));
        Ok((find(channel.source.actor.as_str())?, find(channel.target.actor.as_str())?))
    };
    document.channels.iter().map(ends).collect()
}

fn refuse_loops(document: &Document, ends: &[(usize, usize)]) -> Result<()> {
    let mut inputs = vec![Vec::new(); document.actors.len()];
    ends.iter().filter(|(source, target)| source != target).for_each(|&(source, target)| inputs[target].push(source));
    topological_order(&inputs).map(drop).map_err(|found| {
        let cause = format!(
            "the graph has a feedback loop: {}",
            found.describe(|actor| clipped(&document.actors[actor].name, 40))
        );
        Error::new(cause, "only acyclic graphs are lines: remove the channel that leads back")
            .at(document.actors[found.0[0]].place)
    })
}

fn rate(document: &Document, actor: usize, end: &End, direction: &str) -> Result<Exact> {
    let unknown = || {
        Error::new(format!("{} has no port {}", quoted(&end.actor), quoted(&end.port)), "add it, or correct the name")
    };
    let port = document.actors[actor].ports.get(&end.port).ok_or_else(unknown)?;
    if let Some(other) = port.direction.as_deref().filter(|&it| it != direction && matches!(it, "in" | "out")) {
        let cause = format!("the port {} of {} is an `{other}` port", quoted(&end.port), quoted(&end.actor));
        return Err(Error::new(
            cause,
            "a channel leaves an `out` port and enters an `in` port: turn it round, or correct the port",
        ));
    }
    count(&port.rate, "the rate", 1)
}

/// `1*5` is one phase of 5; `2*5` and `5,5` are two.
fn single_phase<'t>(text: &'t str, what: &str) -> Result<&'t str> {
    let value = text.split_once('*').filter(|(times, _)| times.trim() == "1").map_or(text, |(_, value)| value);
    if !value.contains([',', ';', '*']) {
        return Ok(value);
    }
    let cause = format!(
        "{what} {} has several phases, and cyclo-static rates and times are not supported",
        quoted(&clipped(text, 24))
    );
    Err(Error::new(cause, "give each port one rate and each actor one time"))
}

fn count(text: &str, what: &str, least: i128) -> Result<Exact> {
    let value: Exact = single_phase(text, what)?.parse().map_err(|error: Error| error.about(what))?;
    let whole = value.as_whole().filter(|&whole| whole >= least);
    whole
        .map(Exact::whole)
        .ok_or_else(|| Error::new(format!("{what} is {value}"), format!("use a whole number, {least} or more")))
}

/// How many firings a self-loop lets run at once.
fn overlapping_firings(produced: Exact, consumed: Exact, tokens: Exact) -> Result<Exact> {
    match tokens.over(consumed)?.floor() {
        _ if produced != consumed => Err(inconsistent()),
        0 => Err(Error::new(
            "this self-loop has too few initial tokens for its actor ever to fire",
            "give it one for each machine",
        )),
        firings if firings > limits::FACTOR.into() => {
            Err(Error::new("this self-loop is over the limit of 1,000,000 machines", "give it fewer tokens"))
        }
        firings => Ok(Exact::whole(firings)),
    }
}

fn times(document: &Document) -> Result<Vec<Time>> {
    let time = |actor: &super::document::Actor| {
        let timed = document.times.get(&actor.name);
        let missing = || {
            let cause = if document.times.is_empty() {
                "the graph has no execution times"
            } else {
                "this actor has no execution time"
            };
            Error::new(cause, "give every actor `actorProperties` with a `processor` and its `executionTime`")
        };
        let read =
            || single_phase(timed.and_then(|timed| timed.time.as_deref()).ok_or_else(missing)?, "the time")?.parse();
        read().map_err(|error: Error| error.on_node(&actor.name).at(timed.map_or(actor.place, |timed| timed.place)))
    };
    document.actors.iter().map(time).collect()
}
