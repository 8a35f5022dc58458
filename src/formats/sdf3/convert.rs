//! A dataflow graph as a line: actors become operations, and rates become `mul` and `div`.

use std::collections::{HashMap, HashSet};

use super::document::Document;
use super::graph::Graph;
use crate::error::{Place, Result};
use crate::formats::Findings;
use crate::formats::import::assemble;
use crate::limits;
use crate::model::{About, Draft, Key, Model, NodeType, Rule, Values, fresh_name};
use crate::text::clipped;
use crate::time::Exact;

#[derive(Default)]
struct Builder {
    drafts: Vec<Draft>,
    places: Vec<Place>,
    names: HashSet<String>,
    /// Channels that scale one node alike share the node that does it.
    scalers: HashMap<(usize, bool, i128), usize>,
}

pub fn model(document: &Document, graph: &Graph, found: &mut Findings) -> Result<Model> {
    let repetitions = graph.repetitions()?;
    let mut builder = Builder::default();
    for (index, actor) in document.actors.iter().enumerate() {
        let rule = rule(NodeType::Op, &[(Key::Time, graph.times[index]), (Key::Machines, graph.machines[index])]);
        builder.add(
            Draft::new(&actor.name, rule.map_err(|error| error.on_node(&actor.name).at(actor.place))?, Vec::new()),
            actor.place,
        )?;
    }
    let (mut edges, mut is_sink) = (HashSet::new(), vec![true; document.actors.len()]);
    for link in &graph.links {
        let scaled = builder
            .scaled(link.source, NodeType::Mul, link.gain.numerator(), link.channel.place)
            .and_then(|copies| builder.scaled(copies, NodeType::Div, link.gain.denominator(), link.channel.place));
        let input = scaled.map_err(|error| link.channel.blame(error))?;
        if edges.insert((input, link.target)) {
            let name = builder.drafts[input].name.clone();
            builder.drafts[link.target].after.push(name);
        }
        is_sink[link.source] = false;
    }
    for (sink, actor) in document.actors.iter().enumerate().filter(|&(actor, _)| is_sink[actor]) {
        let divided = factors(repetitions[sink].numerator())
            .into_iter()
            .try_fold(sink, |node, q| builder.scaled(node, NodeType::Div, q, actor.place));
        divided.map_err(|error| error.about("its repetition count").on_node(&actor.name).at(actor.place))?;
    }
    assemble(About { name: document.name.clone(), ..About::default() }, builder.drafts, &builder.places, found)
}

fn rule(node_type: NodeType, given: &[(Key, Exact)]) -> Result<Rule> {
    let mut values = Values::default();
    given.iter().for_each(|&(key, value)| values[key] = Some(value));
    values.into_rule(node_type).map_err(|(_, error)| error)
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

impl Builder {
    fn add(&mut self, draft: Draft, place: Place) -> Result<usize> {
        if self.drafts.len() == limits::NODES {
            return Err(limits::too_many_nodes());
        }
        self.names.insert(draft.name.clone());
        self.drafts.push(draft);
        self.places.push(place);
        Ok(self.drafts.len() - 1)
    }

    /// The node that is `input` multiplied or divided by `q`.
    fn scaled(&mut self, input: usize, by: NodeType, q: i128, place: Place) -> Result<usize> {
        let key = (input, by == NodeType::Mul, q);
        if let Some(node) = self.scalers.get(&key).copied().or((q == 1).then_some(input)) {
            return Ok(node);
        }
        let input_name = self.drafts[input].name.clone();
        let name =
            fresh_name(&format!("{}.{}{q}", clipped(&input_name, 200), by.name()), |name| self.names.contains(name));
        let node = self.add(Draft::new(name, rule(by, &[(Key::Q, Exact::whole(q))])?, vec![input_name]), place)?;
        self.scalers.insert(key, node);
        Ok(node)
    }
}
