//! A dataflow graph as a line: actors become operations, rates `mul` and `div`, and tokens stock.

use std::collections::{HashMap, HashSet};

use super::document::Document;
use super::graph::{Graph, Link};
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::formats::import::{assemble, drafted};
use crate::limits;
use crate::model::{
    About, Behaviour, Draft, Factors, Key, Kind, Model, NodeType, Written, fresh_name, strong_parts,
};
use crate::text::clipped;

#[derive(Default)]
struct Builder<'a> {
    drafts: Vec<Draft>,
    places: Vec<Place>,
    names: HashSet<String>,
    /// Channels that scale one node alike, and have the same stock, share the node that does it.
    scalers: HashMap<(usize, bool, &'a [i128], u32), usize>,
    /// The position of each input among an actor's.
    positions: HashMap<(usize, usize), usize>,
    stocks: Vec<Vec<u32>>,
}

pub fn model(document: &Document, graph: &Graph, found: &mut Findings) -> Result<Model> {
    let repetitions = graph.repetitions()?;
    let mut inputs = vec![Vec::new(); document.actors.len()];
    graph
        .links
        .iter()
        .for_each(|link| inputs[link.target].push(link.source));
    let parts = strong_parts(inputs.len(), |actor| inputs[actor].iter().copied());
    let (part_of, mut is_sink) = (parts.membership(), vec![true; parts.iter().len()]);
    graph.links.iter().for_each(|link| {
        is_sink[part_of[link.source]] &= part_of[link.source] == part_of[link.target]
    });
    // Of actors in a loop, the one that fires least stands for all.
    let sinks = parts
        .iter()
        .zip(is_sink)
        .filter(|&(_, is_sink)| is_sink)
        .filter_map(|(part, _)| part.iter().rev().min_by_key(|&&it| repetitions[it]));
    let mut sinks: Vec<(usize, Vec<i128>)> = sinks
        .map(|&sink| (sink, factors(repetitions[sink].numerator())))
        .collect();
    sinks.sort_unstable();

    let mut builder = Builder {
        stocks: vec![Vec::new(); inputs.len()],
        ..Builder::default()
    };
    for (index, actor) in document.actors.iter().enumerate() {
        let times = Written::List(graph.times[index].iter().map(Written::scalar).collect());
        let draft = drafted(
            &actor.name,
            [
                (Key::Time, times),
                (Key::Machines, Written::scalar(graph.machines[index])),
            ],
        );
        builder.add(draft.map_err(|error| error.at(actor.place))?, actor.place)?;
    }
    graph.links.iter().try_for_each(|link| {
        builder
            .connect(link)
            .map_err(|error| link.channel.blame(error))
    })?;
    for (draft, stocks) in builder.drafts.iter_mut().zip(&builder.stocks) {
        draft.behaviour = draft.behaviour.clone().with_flow(|flow| {
            flow.places = stocks
                .iter()
                .map(|&stock| crate::model::Places {
                    buffer: None,
                    stock,
                })
                .collect()
        });
    }
    for (sink, factors) in &sinks {
        let (actor, is_in_loop) = (
            &document.actors[*sink],
            inputs[*sink]
                .iter()
                .any(|&input| part_of[input] == part_of[*sink]),
        );
        let mut needed = factors.chunks(1).filter(|q| q[0] > 1 || is_in_loop);
        let divided = needed.try_fold(*sink, |node, q| {
            builder.scaler(node, NodeType::Div, q, 0, actor.place)
        });
        divided.map_err(|error| {
            error
                .about("its repetition count")
                .on_node(&actor.name)
                .at(actor.place)
        })?;
    }
    assemble(
        About {
            name: document.name.clone(),
            ..About::default()
        },
        builder.drafts,
        &builder.places,
        found,
    )
}

/// `count` as a product of values that `q` can take, as far as it is one.
fn factors(mut count: i128) -> Vec<i128> {
    let (largest, mut factors) = (i128::from(limits::FACTOR), Vec::new());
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
    let over = || {
        Error::new(
            format!("{key} is {count}, over the limit of 1,000,000"),
            "use rates and tokens with a common factor",
        )
    };
    u32::try_from(count)
        .ok()
        .filter(|&count| count <= limits::FACTOR)
        .ok_or_else(over)
}

impl<'a> Builder<'a> {
    fn add(&mut self, draft: Draft, place: Place) -> Result<usize> {
        if self.drafts.len() == limits::NODES {
            return Err(limits::too_many_nodes());
        }
        self.names.insert(draft.name.clone());
        self.drafts.push(draft);
        self.places.push(place);
        Ok(self.drafts.len() - 1)
    }

    fn connect(&mut self, link: &'a Link) -> Result<()> {
        let (mut input, mut stock, place) = (
            link.source,
            within_limit(link.tokens, Key::Stock)?,
            link.channel.place,
        );
        if link.produced != [1] {
            input = self.scaler(input, NodeType::Mul, &link.produced, 0, place)?;
        }
        if link.consumed != [1] {
            input = self.scaler(
                input,
                NodeType::Div,
                &link.consumed,
                std::mem::take(&mut stock),
                place,
            )?;
        }
        let (name, stocks) = (
            self.drafts[input].name.clone(),
            &mut self.stocks[link.target],
        );
        let position = *self
            .positions
            .entry((input, link.target))
            .or_insert_with(|| {
                self.drafts[link.target].after.push(name);
                stocks.push(stock);
                stocks.len() - 1
            });
        stocks[position] = stocks[position].min(stock);
        Ok(())
    }

    /// The node that multiplies or divides `input` by these factors.
    fn scaler(
        &mut self,
        input: usize,
        by: NodeType,
        factors: &'a [i128],
        stock: u32,
        place: Place,
    ) -> Result<usize> {
        let key = (input, by == NodeType::Mul, factors, stock);
        if let Some(&node) = self.scalers.get(&key) {
            return Ok(node);
        }
        let entries: Vec<u32> = factors
            .iter()
            .map(|&q| within_limit(q, Key::Q))
            .collect::<Result<_>>()?;
        let (input_name, q) = (self.drafts[input].name.clone(), entries[0]);
        // A list has no one factor to be named by, so its number in the line stands in.
        let label = if entries.len() == 1 && stock == 0 {
            q.to_string()
        } else {
            format!("_{}", self.drafts.len())
        };
        let name = fresh_name(
            &format!("{}.{}{label}", clipped(&input_name, 200), by.name()),
            |name| self.names.contains(name),
        );
        let mut behaviour = Behaviour::from(if by == NodeType::Mul {
            Kind::Mul { q }
        } else {
            Kind::Div { q }
        });
        if entries.len() > 1 || stock > 0 {
            let factors = (entries.len() > 1).then(|| Factors::listed(entries));
            behaviour = behaviour
                .with_flow(|flow| flow.factors = factors)
                .with_places(0, |places| places.stock = stock);
        }
        let node = self.add(Draft::new(name, behaviour, vec![input_name]), place)?;
        self.scalers.insert(key, node);
        Ok(node)
    }
}
