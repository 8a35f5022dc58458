//! A dataflow graph as a line.
//!
//! An actor becomes an operation. A channel on which the source puts 2 tokens and from which the
//! target takes 3 becomes a `mul` by 2 and then a `div` by 3, and its initial tokens become stock.
//! At the end of the line, each sink is divided by its firings in an iteration, so that one cycle
//! of the final node is one iteration of the graph.

use std::collections::{HashMap, HashSet};

use super::graph::{Actor, Channel, Graph};
use super::repetitions::repetitions;
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::formats::import::{assemble, drafted};
use crate::limits;
use crate::model::{
    About, Behaviour, Draft, Factors, Key, Kind, Model, Places, Written, fresh_name, strong_parts,
};
use crate::text::clipped;
use crate::time::Exact;

pub fn model(graph: &Graph, name: Option<String>, found: &mut Findings) -> Result<Model> {
    let repetitions = repetitions(graph)?;
    let mut line = LineBuilder::default();
    for actor in &graph.actors {
        line.add_actor(actor)?;
    }
    for channel in &graph.channels {
        line.add_channel(channel)
            .map_err(|error| channel.element.locate(error))?;
    }
    line.set_stocks();
    for sink in sinks(graph, &repetitions) {
        let actor = &graph.actors[sink.actor];
        line.count_iterations(&sink, actor.place)
            .map_err(|error| actor.count_error(error))?;
    }
    let about = About {
        name,
        ..About::default()
    };
    assemble(about, line.drafts, &line.places, found)
}

/// An actor at which the graph ends.
struct Sink {
    actor: usize,
    /// How often it fires in an iteration.
    firings: i128,
    is_in_loop: bool,
}

/// The graph ends at each actor, or loop of actors, from which no channel leads on. A loop is
/// represented by the actor in it that fires least.
fn sinks(graph: &Graph, repetitions: &[Exact]) -> Vec<Sink> {
    let mut inputs = vec![Vec::new(); graph.actors.len()];
    for channel in &graph.channels {
        inputs[channel.target].push(channel.source);
    }
    let parts = strong_parts(inputs.len(), |actor| inputs[actor].iter().copied());
    let part_of = parts.membership();
    let mut leads_on = vec![false; parts.iter().len()];
    let mut is_loop = vec![false; parts.iter().len()];
    for channel in &graph.channels {
        let part = part_of[channel.source];
        if part == part_of[channel.target] {
            is_loop[part] = true;
        } else {
            leads_on[part] = true;
        }
    }

    let mut sinks = Vec::new();
    for (part, actors) in parts.iter().enumerate() {
        // Of actors that fire equally often, the last in the file is taken.
        let least_firing = actors.iter().rev().min_by_key(|&&actor| repetitions[actor]);
        if !leads_on[part]
            && let Some(&actor) = least_firing
        {
            sinks.push(Sink {
                actor,
                firings: repetitions[actor].numerator(),
                is_in_loop: is_loop[part],
            });
        }
    }
    sinks.sort_by_key(|sink| sink.actor);
    sinks
}

/// A `mul` or `div` node after another node. Channels that need equal ones share a single node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Scaler {
    input: usize,
    direction: Direction,
    /// The factor of each phase, or one for all.
    factors: Vec<u32>,
    /// The items that wait in front of it at the start.
    stock: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    Multiply,
    Divide,
}

impl Scaler {
    fn new(input: usize, direction: Direction, factors: &[i128], stock: u32) -> Result<Self> {
        let factors = factors.iter().map(|&factor| within_limit(factor, Key::Q));
        Ok(Self {
            input,
            direction,
            factors: factors.collect::<Result<_>>()?,
            stock,
        })
    }

    /// What is added to the name of its input, such as `mul2`. A node that one factor does not
    /// describe is told apart by its position in the line.
    fn name_suffix(&self, position: usize) -> String {
        let word = match self.direction {
            Direction::Multiply => "mul",
            Direction::Divide => "div",
        };
        match self.factors[..] {
            [factor] if self.stock == 0 => format!("{word}{factor}"),
            _ => format!("{word}_{position}"),
        }
    }

    fn behaviour(&self) -> Behaviour {
        let q = self.factors[0];
        let mut behaviour = Behaviour::from(match self.direction {
            Direction::Multiply => Kind::Mul { q },
            Direction::Divide => Kind::Div { q },
        });
        if self.factors.len() > 1 {
            let factors = Factors::listed(self.factors.clone());
            behaviour = behaviour.with_flow(|flow| flow.factors = Some(factors));
        }
        if self.stock > 0 {
            behaviour = behaviour.with_places(0, |places| places.stock = self.stock);
        }
        behaviour
    }
}

/// The nodes made so far. A node is known by its position in `drafts`, where the actors come first.
#[derive(Default)]
struct LineBuilder {
    drafts: Vec<Draft>,
    /// For each node, the place in the file that it comes from.
    places: Vec<Place>,
    names: HashSet<String>,
    scalers: HashMap<Scaler, usize>,
    /// For each actor, the stock on each of its inputs.
    stocks: Vec<Vec<u32>>,
    /// For each edge into an actor, which of the actor's inputs it is.
    input_positions: HashMap<Edge, usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct Edge {
    from: usize,
    to: usize,
}

impl LineBuilder {
    fn add_actor(&mut self, actor: &Actor) -> Result<()> {
        let times = Written::List(actor.times.iter().map(Written::scalar).collect());
        let machines = Written::scalar(actor.machines.unwrap_or(1));
        let draft = drafted(actor.name, [(Key::Time, times), (Key::Machines, machines)])
            .map_err(|error| error.at(actor.place))?;
        self.add_node(draft, actor.place)?;
        self.stocks.push(Vec::new());
        Ok(())
    }

    fn add_channel(&mut self, channel: &Channel) -> Result<()> {
        let place = channel.element.place;
        let mut stock = within_limit(channel.initial_tokens, Key::Stock)?;
        let mut last = channel.source;
        if channel.produced != [1] {
            let multiply = Scaler::new(last, Direction::Multiply, &channel.produced, 0)?;
            last = self.add_scaler(multiply, place)?;
        }
        if channel.consumed != [1] {
            // The stock is counted in tokens, so it must stand before they are gathered.
            let divide = Scaler::new(last, Direction::Divide, &channel.consumed, stock)?;
            last = self.add_scaler(divide, place)?;
            stock = 0;
        }
        self.connect(last, channel.target, stock);
        Ok(())
    }

    /// Two channels may become the same edge. The one with less stock then holds the actor back.
    fn connect(&mut self, node: usize, actor: usize, stock: u32) {
        let edge = Edge {
            from: node,
            to: actor,
        };
        let stocks = &mut self.stocks[actor];
        if let Some(&position) = self.input_positions.get(&edge) {
            stocks[position] = stocks[position].min(stock);
            return;
        }
        self.input_positions.insert(edge, stocks.len());
        stocks.push(stock);
        let input_name = self.drafts[node].name.clone();
        self.drafts[actor].after.push(input_name);
    }

    /// Writes the stocks into the actors' drafts, once all channels have been added.
    fn set_stocks(&mut self) {
        for (draft, stocks) in self.drafts.iter_mut().zip(&self.stocks) {
            let places = stocks.iter().map(|&stock| Places {
                buffer: None,
                stock,
            });
            let behaviour = draft.behaviour.clone();
            draft.behaviour = behaviour.with_flow(|flow| flow.places = places.collect());
        }
    }

    /// Divides a sink by its firings. One in a loop gets a `div` even by 1, so that the line has a
    /// node with nothing after it.
    fn count_iterations(&mut self, sink: &Sink, place: Place) -> Result<()> {
        if sink.firings == 1 && !sink.is_in_loop {
            return Ok(());
        }
        let mut last = sink.actor;
        for factor in allowed_factors(sink.firings) {
            let divide = Scaler::new(last, Direction::Divide, &[factor], 0)?;
            last = self.add_scaler(divide, place)?;
        }
        Ok(())
    }

    /// Returns the node for `scaler`, which is added unless an equal one exists.
    fn add_scaler(&mut self, scaler: Scaler, place: Place) -> Result<usize> {
        if let Some(&node) = self.scalers.get(&scaler) {
            return Ok(node);
        }
        let input_name = self.drafts[scaler.input].name.clone();
        let suffix = scaler.name_suffix(self.drafts.len());
        let wanted = format!("{}.{suffix}", clipped(&input_name, 200));
        let name = fresh_name(&wanted, |name| self.names.contains(name));
        let draft = Draft::new(name, scaler.behaviour(), vec![input_name]);
        let node = self.add_node(draft, place)?;
        self.scalers.insert(scaler, node);
        Ok(node)
    }

    fn add_node(&mut self, draft: Draft, place: Place) -> Result<usize> {
        if self.drafts.len() == limits::NODES {
            return Err(limits::too_many_nodes());
        }
        self.names.insert(draft.name.clone());
        self.drafts.push(draft);
        self.places.push(place);
        Ok(self.drafts.len() - 1)
    }
}

/// Splits `count` into factors that are each small enough for one `div`. If that cannot be done,
/// the last factor stays too large.
fn allowed_factors(mut count: i128) -> Vec<i128> {
    let largest = i128::from(limits::FACTOR);
    let mut factors = Vec::new();
    while count > largest
        && let Some(factor) = (2..=largest).rev().find(|factor| count % factor == 0)
    {
        factors.push(factor);
        count /= factor;
    }
    factors.push(count);
    factors
}

fn within_limit(count: i128, key: Key) -> Result<u32> {
    match u32::try_from(count) {
        Ok(count) if count <= limits::FACTOR => Ok(count),
        _ => Err(Error::new(
            format!("{key} is {count}, over the limit of 1,000,000"),
            "use rates and tokens with a common factor",
        )),
    }
}
