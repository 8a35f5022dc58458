//! An SDF3 document with its names resolved and its numbers read.
//!
//! A channel from an actor to itself, a *self-loop*, is how SDF3 limits how many firings of that
//! actor may overlap. Here it becomes the actor's number of machines.

use std::collections::HashMap;

use num_integer::Integer;

use super::document::{ActorElement, ChannelElement, ChannelEnd, Document};
use super::numbers::{COUNT_LIMIT, PhaseReader, count, shortened};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::quoted;
use crate::time::{Exact, Time};

pub struct Graph<'a> {
    /// In the order of the document. A channel names an actor by its position here.
    pub actors: Vec<Actor<'a>>,
    /// All channels but the self-loops that say no more than a number of machines.
    pub channels: Vec<Channel<'a>>,
}

pub struct Actor<'a> {
    pub name: &'a str,
    pub place: Place,
    /// The time of each phase, or one time for all.
    pub times: Vec<Time>,
    /// How many firings may overlap. This is `None` if the actor has no self-loop.
    pub machines: Option<i128>,
    /// After this many firings, all the actor's lists of phases are at their start again.
    pub firings_in_a_round: i128,
}

/// The rates and the tokens are divided by the common factor of the rates, which changes no timing.
pub struct Channel<'a> {
    pub element: &'a ChannelElement,
    pub source: usize,
    pub target: usize,
    /// The tokens that the source puts on it in each phase, or one rate for all phases.
    pub produced: Vec<i128>,
    /// The same for the tokens that the target takes.
    pub consumed: Vec<i128>,
    pub initial_tokens: i128,
}

impl<'a> Graph<'a> {
    pub fn of(document: &'a Document) -> Result<Self> {
        let mut builder = GraphBuilder {
            document,
            positions: actor_positions(document)?,
            phases: PhaseReader::default(),
            graph: Self {
                actors: Vec::new(),
                channels: Vec::new(),
            },
        };
        for actor in &document.actors {
            builder.add_actor(actor)?;
        }
        for channel in &document.channels {
            builder
                .add_channel(channel)
                .map_err(|error| channel.locate(error))?;
        }
        Ok(builder.graph)
    }
}

impl Actor<'_> {
    /// Says of an error that it is about how often this actor fires in an iteration.
    pub fn count_error(&self, error: impl Into<Error>) -> Error {
        let error = error.into().about("its repetition count");
        error.on_node(self.name).at(self.place)
    }

    /// Lengthens the round, so that a list of this many phases goes into it evenly.
    fn fit_round_to(&mut self, phases: usize) {
        let firings = self.firings_in_a_round.lcm(&(phases as i128));
        self.firings_in_a_round = firings.min(COUNT_LIMIT);
    }
}

impl Channel<'_> {
    /// How often the target must fire for each firing of the source, in the long run.
    pub fn firing_ratio(&self) -> Exact {
        let produced: i128 = self.produced.iter().sum();
        let consumed: i128 = self.consumed.iter().sum();
        Exact::fraction(
            produced * self.consumed.len() as i128,
            consumed * self.produced.len() as i128,
        )
    }

    fn has_constant_rates(&self) -> bool {
        self.produced.len() == 1 && self.consumed.len() == 1
    }

    /// How many firings of its actor this self-loop lets run at once.
    fn overlapping_firings(&self) -> Result<i128> {
        let most = i128::from(limits::FACTOR);
        if self.firing_ratio() != Exact::ONE {
            return Err(inconsistent_rates());
        }
        if !self.has_constant_rates() {
            // Each round of phases takes at least one token, so this is an upper bound. The loop
            // itself stays in the graph, and sets the true limit.
            let rounds = self.initial_tokens + 1;
            return Ok((rounds * self.consumed.len() as i128).min(most));
        }
        if self.initial_tokens == 0 {
            return Err(Error::new(
                "this self-loop has too few initial tokens for its actor ever to fire",
                "give it one for each machine",
            ));
        }
        if self.initial_tokens > most {
            return Err(Error::new(
                "this self-loop is over the limit of 1,000,000 machines",
                "give it fewer tokens",
            ));
        }
        Ok(self.initial_tokens)
    }
}

pub fn inconsistent_rates() -> Error {
    Error::new(
        "inconsistent rates: no number of firings balances every channel",
        "correct the rates of its ports",
    )
}

fn actor_positions(document: &Document) -> Result<HashMap<&str, usize>> {
    let mut positions = HashMap::new();
    for (position, actor) in document.actors.iter().enumerate() {
        if positions.insert(actor.name.as_str(), position).is_some() {
            let error = Error::new("two actors have this name", "rename one of the two");
            return Err(error.on_node(&actor.name).at(actor.place));
        }
    }
    Ok(positions)
}

struct GraphBuilder<'a> {
    document: &'a Document,
    /// The position of each actor, by its name.
    positions: HashMap<&'a str, usize>,
    phases: PhaseReader,
    graph: Graph<'a>,
}

impl<'a> GraphBuilder<'a> {
    fn add_actor(&mut self, element: &'a ActorElement) -> Result<()> {
        let processor = self.document.processors.get(&element.name);
        let times = match processor.and_then(|it| it.execution_time.as_deref()) {
            Some(text) => self.phases.read(text, str::parse::<Time>),
            None => Err(self.missing_time()),
        };
        let place_of_time = processor.map_or(element.place, |it| it.place);
        let times = times.map_err(|error| error.on_node(&element.name).at(place_of_time))?;
        self.graph.actors.push(Actor {
            name: &element.name,
            place: element.place,
            firings_in_a_round: times.len() as i128,
            times: shortened(times),
            machines: None,
        });
        Ok(())
    }

    fn missing_time(&self) -> Error {
        let cause = if self.document.processors.is_empty() {
            "the graph has no execution times"
        } else {
            "this actor has no execution time"
        };
        Error::new(
            cause,
            "give every actor `actorProperties` with a `processor` and its `executionTime`",
        )
    }

    fn add_channel(&mut self, element: &'a ChannelElement) -> Result<()> {
        let channel = self.read_channel(element)?;
        if channel.source == channel.target {
            // Of several self-loops, the tightest one counts.
            let firings = channel.overlapping_firings()?;
            let actor = &mut self.graph.actors[channel.source];
            actor.machines = Some(actor.machines.map_or(firings, |other| other.min(firings)));
            if channel.has_constant_rates() {
                return Ok(());
            }
        }
        self.graph.channels.push(channel);
        Ok(())
    }

    fn read_channel(&mut self, element: &'a ChannelElement) -> Result<Channel<'a>> {
        let source = self.position_of(&element.source.actor)?;
        let target = self.position_of(&element.target.actor)?;
        let produced = self.read_rates(source, &element.source, "out")?;
        let consumed = self.read_rates(target, &element.target, "in")?;
        let initial_tokens = match &element.initial_tokens {
            Some(text) => count(text, "the initial tokens")?,
            None => 0,
        };
        let all_rates = produced.iter().chain(&consumed);
        let common_factor = all_rates.fold(0, |factor, rate| rate.gcd(&factor));
        Ok(Channel {
            element,
            source,
            target,
            produced: reduced(produced, common_factor),
            consumed: reduced(consumed, common_factor),
            initial_tokens: initial_tokens / common_factor,
        })
    }

    fn position_of(&self, actor: &str) -> Result<usize> {
        self.positions.get(actor).copied().ok_or_else(|| {
            let cause = format!("there is no actor {}", quoted(actor));
            Error::new(cause, "add it, or correct the name")
        })
    }

    /// The rates at one end of a channel, whose port must point in `direction`. The actor's round
    /// is made to fit them.
    fn read_rates(&mut self, actor: usize, end: &ChannelEnd, direction: &str) -> Result<Vec<i128>> {
        let Some(port) = self.document.actors[actor].ports.get(&end.port) else {
            return Err(Error::new(
                format!("{} has no port {}", quoted(&end.actor), quoted(&end.port)),
                "add it, or correct the name",
            ));
        };
        if let Some(declared @ ("in" | "out")) = port.direction.as_deref()
            && declared != direction
        {
            return Err(Error::new(
                format!(
                    "the port {} of {} is an `{declared}` port",
                    quoted(&end.port),
                    quoted(&end.actor)
                ),
                "a channel leaves an `out` port and enters an `in` port: \
                 turn it round, or correct the port",
            ));
        }
        let rates = self.phases.read(&port.rate, |it| count(it, "the rate"))?;
        if rates.iter().all(|&rate| rate == 0) {
            return Err(Error::new(
                "the rate is 0 in every phase",
                "use a whole number, 1 or more, or remove the channel",
            ));
        }
        self.graph.actors[actor].fit_round_to(rates.len());
        Ok(rates)
    }
}

fn reduced(rates: Vec<i128>, common_factor: i128) -> Vec<i128> {
    shortened(rates.into_iter().map(|rate| rate / common_factor).collect())
}
