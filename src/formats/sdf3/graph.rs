//! An SDF3 document checked to be a graph that a line can stand for.

use std::collections::HashMap;

use num_integer::Integer;

use super::document::{Channel, Document, End};
use crate::error::{Error, Result};
use crate::limits;
use crate::text::quoted;
use crate::time::{Exact, Time};

/// Actors are known by their position in the document.
pub struct Graph<'a> {
    pub links: Vec<Link<'a>>,
    /// For each actor, one for each phase or one for all.
    pub times: Vec<Vec<Time>>,
    pub machines: Vec<i128>,
    /// The firings in which each actor goes once through all of its lists.
    phases: Vec<i128>,
}

/// A channel that does more than limit one actor's machines. Its counts have no common factor.
pub struct Link<'a> {
    pub channel: &'a Channel,
    pub source: usize,
    pub target: usize,
    pub produced: Vec<i128>,
    pub consumed: Vec<i128>,
    pub tokens: i128,
}

impl Link<'_> {
    /// Firings of the target for each one of the source.
    fn gain(&self) -> Exact {
        let (produced, consumed) = (
            self.produced.iter().sum::<i128>(),
            self.consumed.iter().sum::<i128>(),
        );
        Exact::fraction(
            produced * self.consumed.len() as i128,
            consumed * self.produced.len() as i128,
        )
    }
}

impl<'a> Graph<'a> {
    pub fn of(document: &'a Document) -> Result<Self> {
        let (ends, mut room) = (channel_ends(document)?, 30 * limits::LIST);
        let times = times(document, &mut room)?;
        let (mut links, mut phases): (_, Vec<i128>) = (
            Vec::new(),
            times.iter().map(|it| it.len() as i128).collect(),
        );
        let mut overlaps: Vec<Option<i128>> = vec![None; document.actors.len()];
        for (channel, &(source, target)) in document.channels.iter().zip(&ends) {
            let mut add = || {
                let (produced, consumed) = (
                    rates(document, source, &channel.source, "out", &mut room)?,
                    rates(document, target, &channel.target, "in", &mut room)?,
                );
                for (actor, list) in [(source, &produced), (target, &consumed)] {
                    phases[actor] = phases[actor].lcm(&(list.len() as i128)).min(1 << 60);
                }
                let tokens = channel
                    .initial_tokens
                    .as_deref()
                    .map_or(Ok(0), |tokens| count(tokens, "the initial tokens"))?;
                let common = produced.iter().chain(&consumed).fold(0, |common, rate| {
                    if common == 1 { 1 } else { rate.gcd(&common) }
                });
                if [&produced, &consumed]
                    .iter()
                    .any(|list| list.iter().all(|&rate| rate == 0))
                {
                    return Err(Error::new(
                        "the rate is 0 in every phase",
                        "use a whole number, 1 or more, or remove the channel",
                    ));
                }
                let reduced = |list: Vec<i128>| {
                    shortest(list.into_iter().map(|rate| rate / common).collect())
                };
                let link = Link {
                    channel,
                    source,
                    target,
                    produced: reduced(produced),
                    consumed: reduced(consumed),
                    tokens: tokens / common,
                };
                if source == target {
                    let is_even = link.produced.len() == 1 && link.consumed.len() == 1;
                    let firings = overlapping_firings(&link, is_even)?;
                    overlaps[source] =
                        Some(overlaps[source].map_or(firings, |other| other.min(firings)));
                    links.extend((!is_even).then_some(link));
                } else {
                    links.push(link);
                }
                Ok(())
            };
            add().map_err(|error| channel.blame(error))?;
        }
        let machines = overlaps
            .into_iter()
            .map(|firings| firings.unwrap_or(1))
            .collect();
        Ok(Self {
            links,
            times: times.into_iter().map(shortest).collect(),
            machines,
            phases,
        })
    }

    /// How often each actor fires in one iteration: the least whole rounds of phases that balance every channel.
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
            counts[start] = Exact::whole(self.phases[start]);
            let (mut part, mut visited, mut factor) = (vec![start], 0, Exact::ONE);
            while let Some(&actor) = part.get(visited) {
                visited += 1;
                for link in &links_at[actor] {
                    let overflow = |error| link.channel.blame(Error::from(error));
                    let (other, count) = if actor == link.source {
                        (link.target, counts[actor].times(link.gain()))
                    } else {
                        (link.source, counts[actor].over(link.gain()))
                    };
                    let count = count.map_err(overflow)?;
                    if counts[other].is_zero() {
                        counts[other] = count;
                        part.push(other);
                        let rounds = count
                            .times(factor)
                            .and_then(|it| it.over(Exact::whole(self.phases[other])));
                        factor = rounds
                            .and_then(|rounds| factor.times(Exact::whole(rounds.denominator())))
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
        error
            .about(format!("channel {}", quoted(&self.name)))
            .at(self.place)
    }
}

fn inconsistent() -> Error {
    Error::new(
        "inconsistent rates: no number of firings balances every channel",
        "correct the rates of its ports",
    )
}

/// One entry, where all are alike.
fn shortest<T: PartialEq>(mut list: Vec<T>) -> Vec<T> {
    if list.iter().all(|entry| *entry == list[0]) {
        list.truncate(1);
    }
    list
}

fn channel_ends(document: &Document) -> Result<Vec<(usize, usize)>> {
    let mut actors = HashMap::new();
    for (index, actor) in document.actors.iter().enumerate() {
        if actors.insert(actor.name.as_str(), index).is_some() {
            return Err(
                Error::new("two actors have this name", "rename one of the two")
                    .on_node(&actor.name)
                    .at(actor.place),
            );
        }
    }
    let ends = |channel: &Channel| {
        let unknown = |name| {
            channel.blame(Error::new(
                format!("there is no actor {}", quoted(name)),
                "add it, or correct the name",
            ))
        };
        let find = |name| actors.get(name).copied().ok_or_else(|| unknown(name));
        Ok((
            find(channel.source.actor.as_str())?,
            find(channel.target.actor.as_str())?,
        ))
    };
    document.channels.iter().map(ends).collect()
}

fn rates(
    document: &Document,
    actor: usize,
    end: &End,
    direction: &str,
    room: &mut usize,
) -> Result<Vec<i128>> {
    let unknown = || {
        Error::new(
            format!("{} has no port {}", quoted(&end.actor), quoted(&end.port)),
            "add it, or correct the name",
        )
    };
    let port = document.actors[actor]
        .ports
        .get(&end.port)
        .ok_or_else(unknown)?;
    if let Some(other) = port
        .direction
        .as_deref()
        .filter(|&it| it != direction && matches!(it, "in" | "out"))
    {
        let cause = format!(
            "the port {} of {} is an `{other}` port",
            quoted(&end.port),
            quoted(&end.actor)
        );
        return Err(Error::new(
            cause,
            "a channel leaves an `out` port and enters an `in` port: turn it round, or correct the port",
        ));
    }
    phases(&port.rate, room, |rate| count(rate, "the rate"))
}

/// `3*1,0` is four phases. `room` is how many more all lists together may have.
fn phases<T: Clone>(
    text: &str,
    room: &mut usize,
    read: impl Fn(&str) -> Result<T>,
) -> Result<Vec<T>> {
    if text.contains(';') {
        let cause = format!(
            "{} has phases that run only once, which are not supported",
            quoted(text)
        );
        return Err(Error::new(
            cause,
            "keep only the phases after the semicolon",
        ));
    }
    let mut list = Vec::new();
    for entry in text.split(',') {
        let (repeats, value) = entry
            .split_once('*')
            .map_or(Ok((1, entry)), |(repeats, value)| {
                count(repeats, "a count of phases").map(|it| (it as usize, value))
            })?;
        *room = room
            .checked_sub(repeats)
            .filter(|_| list.len() + repeats <= limits::LIST)
            .ok_or_else(|| {
                Error::new(
                    "the phases are over the limit of 100,000 in a list, or 3,000,000 in all",
                    "use shorter lists",
                )
            })?;
        list.extend(std::iter::repeat_n(read(value)?, repeats));
    }
    if list.is_empty() {
        Err(Error::new(
            format!("{} has no phase", quoted(text)),
            "give it at least one",
        ))
    } else {
        Ok(list)
    }
}

fn count(text: &str, what: &str) -> Result<i128> {
    let value: Exact = text.parse().map_err(|error: Error| error.about(what))?;
    let whole = value
        .as_whole()
        .filter(|whole| (0..1 << 60).contains(whole));
    whole.ok_or_else(|| {
        Error::new(
            format!("{what} is {value}"),
            "use a whole number from 0 to 10^18",
        )
    })
}

/// How many firings a self-loop lets run at once. Where its phases differ, that is a bound, and the loop stays.
fn overlapping_firings(link: &Link, is_even: bool) -> Result<i128> {
    match link.tokens {
        _ if link.gain() != Exact::ONE => Err(inconsistent()),
        tokens if !is_even => {
            Ok(((tokens + 1) * link.consumed.len() as i128).min(limits::FACTOR.into()))
        }
        0 => Err(Error::new(
            "this self-loop has too few initial tokens for its actor ever to fire",
            "give it one for each machine",
        )),
        tokens if tokens > limits::FACTOR.into() => Err(Error::new(
            "this self-loop is over the limit of 1,000,000 machines",
            "give it fewer tokens",
        )),
        tokens => Ok(tokens),
    }
}

fn times(document: &Document, room: &mut usize) -> Result<Vec<Vec<Time>>> {
    let time = |actor: &super::document::Actor| {
        let timed = document.times.get(&actor.name);
        let missing = || {
            let cause = if document.times.is_empty() {
                "the graph has no execution times"
            } else {
                "this actor has no execution time"
            };
            Error::new(
                cause,
                "give every actor `actorProperties` with a `processor` and its `executionTime`",
            )
        };
        let read = timed
            .and_then(|timed| timed.time.as_deref())
            .ok_or_else(missing)
            .and_then(|text| phases(text, room, str::parse));
        read.map_err(|error| {
            error
                .on_node(&actor.name)
                .at(timed.map_or(actor.place, |timed| timed.place))
        })
    };
    document.actors.iter().map(time).collect()
}
