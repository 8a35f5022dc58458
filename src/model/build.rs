//! From nodes that name their neighbours to a validated graph.
//!
//! A *draft* is a node that still refers to its neighbours by name. Building resolves those names, finds the final
//! node, and numbers the nodes in the order of flow, from the sources to the final node.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::fault::Fault;
use super::order::{Inputs, order_of_flow};
use super::{
    About, Behaviour, Draft, Graph, Key, Model, Neighbours, Node, NodeId, NodeType, Tally,
};
use crate::limits;
use crate::text::{listed, quoted, suggestion};

type Result<T> = std::result::Result<T, Fault>;

/// `wanted`, with a number added if that name is taken.
pub fn fresh_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = wanted.to_owned();
    let mut number = 1u64;
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

impl Model {
    /// A fault gives the position of its node among `drafts`.
    pub fn build(mut about: About, drafts: Vec<Draft>) -> Result<Self> {
        check_size(&drafts)?;
        about.check()?;
        let wiring = Wiring::of(&drafts)?;
        let last = wiring.final_draft(about.final_name.as_deref())?;
        if !wiring.passes_on[last] {
            about.final_name = None;
        }
        let order = order_of_flow(&wiring.suppliers);
        let model = wiring.into_model(about, &order, last);
        match model.check() {
            Ok(()) => Ok(model),
            Err(fault) => Err(Fault {
                draft: fault.draft.map(|node| order[node]),
                ..fault
            }),
        }
    }

    /// Checks what a change of values can spoil. A fault gives the position of its node in the model.
    pub fn check(&self) -> Result<()> {
        self.check_caps()?;
        if self.is_plant() || self.about().resources().next().is_some() {
            self.checked_plant()?;
        }
        Ok(())
    }

    /// A cap must end at a node that its items reach.
    fn check_caps(&self) -> Result<()> {
        // For each node, the last capped node from which a search has reached it.
        let mut reached_from = vec![None; self.node_count()];
        for node in self.nodes() {
            let cap = self.behaviour(node).flow().cap.as_ref();
            let Some(name) = cap.and_then(|cap| cap.until.as_deref()) else {
                continue;
            };
            let at_until =
                |fault: Fault| self.fault_at(node, fault.at_name("until").under(Key::Wip));
            let until = self.find(name);
            let until = until.map_err(|error| at_until(error.about("`wip.until`").into()))?;
            if until != self.final_node() && !self.reaches(node, until, &mut reached_from) {
                let cause = format!(
                    "`wip.until` is {}, which its items never reach",
                    quoted(name)
                );
                return Err(at_until(Fault::new(cause, "name a node after this one")));
            }
        }
        Ok(())
    }

    fn reaches(&self, from: NodeId, to: NodeId, reached_from: &mut [Option<NodeId>]) -> bool {
        let mut to_visit = vec![from];
        while let Some(node) = to_visit.pop() {
            if node == to {
                return true;
            }
            // With no loop, there is no way back from a node that is later in the order of flow.
            let is_past = node > to && !self.has_loops();
            if !is_past && reached_from[node.index()] != Some(from) {
                reached_from[node.index()] = Some(from);
                to_visit.extend(self.successors(node));
            }
        }
        false
    }

    pub(super) fn fault_at(&self, node: NodeId, fault: Fault) -> Fault {
        fault.on_node(node.index(), self.name(node))
    }
}

fn check_size(drafts: &[Draft]) -> Result<()> {
    if drafts.is_empty() {
        let remedy = "add one, as in `nodes: {cut: {time: 4}}`";
        return Err(Fault::new("the model has no nodes", remedy));
    }
    if drafts.len() > limits::NODES {
        return Err(limits::too_many_nodes().into());
    }
    let edges = drafts
        .iter()
        .map(|draft| draft.after.len() + draft.receivers().len());
    if edges.sum::<usize>() > limits::EDGES {
        return Err(limits::too_many_edges().into());
    }
    Ok(())
}

/// The edges between drafts, which are known by their positions.
struct Wiring<'d> {
    drafts: &'d [Draft],
    by_name: HashMap<&'d str, usize>,
    /// For each draft, its inputs in the order of `after`, and then the drafts that send to it.
    suppliers: Vec<Inputs>,
    /// For each draft, whether it sends its items on or is named in an `after`.
    passes_on: Vec<bool>,
}

impl<'d> Wiring<'d> {
    fn of(drafts: &'d [Draft]) -> Result<Self> {
        let mut wiring = Self {
            drafts,
            by_name: HashMap::with_capacity(drafts.len()),
            suppliers: vec![Inputs::new(); drafts.len()],
            passes_on: vec![false; drafts.len()],
        };
        // A step can begin only when the previous step is done for all drafts.
        let steps = [
            Self::add_name,
            Self::add_inputs,
            Self::add_receivers,
            Self::check_supply,
        ];
        for step in steps {
            for draft in 0..drafts.len() {
                step(&mut wiring, draft).map_err(|fault| wiring.fault_at(draft, fault))?;
            }
        }
        Ok(wiring)
    }

    fn fault_at(&self, draft: usize, fault: Fault) -> Fault {
        fault.on_node(draft, &self.drafts[draft].name)
    }

    fn names(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        self.drafts.iter().map(|draft| draft.name.as_str())
    }

    fn senders(&self, draft: usize) -> &[usize] {
        &self.suppliers[draft][self.drafts[draft].after.len()..]
    }

    fn add_name(&mut self, draft: usize) -> Result<()> {
        let name = &self.drafts[draft].name;
        if name.is_empty() {
            return Err(Fault::new("the name is empty", "give the node a name"));
        }
        if self.by_name.insert(name, draft).is_some() {
            let cause = "duplicate name: an earlier node has it too";
            return Err(Fault::new(cause, "rename one of the two"));
        }
        Ok(())
    }

    /// What to do about `name`, which `draft` mentions and no node has.
    fn remedy_for_unknown(&self, draft: usize, name: &str, key: Key) -> String {
        if name.contains(',') {
            let several = if key == Key::After { "inputs" } else { "nodes" };
            return format!(
                "put several {several} in brackets, as in `{}: [a, b]`",
                key.name()
            );
        }
        let others = self
            .names()
            .filter(|&other| other != self.drafts[draft].name);
        suggestion(name, others, "add a node of that name, or correct it")
    }

    fn add_inputs(&mut self, draft: usize) -> Result<()> {
        for name in &self.drafts[draft].after {
            let Some(&input) = self.by_name.get(name.as_str()) else {
                let cause = format!("unknown input {}", quoted(name));
                let remedy = self.remedy_for_unknown(draft, name, Key::After);
                return Err(Fault::new(cause, remedy).at_name(name).under(Key::After));
            };
            if self.drafts[input].behaviour.values().has(Key::Send) {
                let cause = format!("its input {} also has a `send`", quoted(name));
                let remedy = "an item goes only one way: take it out of `after`, and name this node in that `send`";
                return Err(Fault::new(cause, remedy).at_name(name).under(Key::After));
            }
            self.suppliers[draft].push(input);
            self.passes_on[input] = true;
        }
        Ok(())
    }

    fn add_receivers(&mut self, draft: usize) -> Result<()> {
        let mut seen = HashSet::new();
        for name in self.drafts[draft].receivers() {
            let refuse = |fault: Fault| Err(fault.at_name(name).under(Key::Send));
            let Some(&receiver) = self.by_name.get(name) else {
                let cause = format!("`send` names {}, but there is no such node", quoted(name));
                return refuse(Fault::new(
                    cause,
                    self.remedy_for_unknown(draft, name, Key::Send),
                ));
            };
            if self.drafts[receiver].behaviour.node_type() == NodeType::Arrivals {
                let cause = format!(
                    "it sends to {}, whose items come from outside",
                    quoted(name)
                );
                return refuse(Fault::new(cause, "send to the node after that one"));
            }
            if seen.insert(receiver) {
                self.suppliers[receiver].push(draft);
                self.passes_on[draft] = true;
            }
        }
        Ok(())
    }

    /// Whether what comes to a draft suits its type and its keys.
    fn check_supply(&mut self, draft: usize) -> Result<()> {
        let behaviour = &self.drafts[draft].behaviour;
        let inputs = self.drafts[draft].after.len();
        let is_sent_to = !self.senders(draft).is_empty();
        let is_source = inputs == 0 && !is_sent_to;
        if !is_source && behaviour.values().has(Key::Mix) {
            let cause = "`mix` is for a source, and this node gets its items from others";
            return Err(Fault::new(cause, "move it to where the items start").under(Key::Mix));
        }
        if is_source && let Some(places) = behaviour.flow().sent {
            let key = if places.buffer.is_some() {
                Key::Buffer
            } else {
                Key::Stock
            };
            let cause =
                format!("{key} is for what waits in front of a node, and this one has no inputs");
            return Err(Fault::new(cause, "move it to the node after this one").under(key));
        }
        check_input_count(behaviour.node_type(), inputs, is_sent_to)
    }

    /// The position of the final node: the draft with this `name`, or else the only draft that passes no items on.
    /// Every other draft must lead to the final one.
    fn final_draft(&self, name: Option<&str>) -> Result<usize> {
        let last = match name {
            Some(name) => self.by_name.get(name).copied().ok_or_else(|| {
                let cause = format!("`final` is {}, but there is no such node", quoted(name));
                let remedy = suggestion(name, self.names(), "name one of the nodes");
                Fault::new(cause, remedy).under(Key::Final)
            })?,
            None => self.only_end()?,
        };
        let mut leads_there = vec![false; self.drafts.len()];
        let mut to_visit = vec![last];
        while let Some(draft) = to_visit.pop() {
            if !leads_there[draft] {
                leads_there[draft] = true;
                to_visit.extend(&self.suppliers[draft]);
            }
        }
        let Some(stray) = leads_there.iter().position(|&leads| !leads) else {
            return Ok(last);
        };
        let cause = format!(
            "it does not lead to the final node {}",
            quoted(&self.drafts[last].name)
        );
        let remedy = if self.drafts[stray].receivers().is_empty() {
            "name it in the `after` of a node that does, or remove it"
        } else {
            "nothing leaves its loop of `send`: send a share of the items on, as in `send: {pack: 85%, adjust: 15%}`"
        };
        Err(self.fault_at(stray, Fault::new(cause, remedy)))
    }

    /// The one draft that passes no items on. It is an error if there is none, or more than one.
    fn only_end(&self) -> Result<usize> {
        let ends = (0..self.drafts.len()).filter(|&draft| !self.passes_on[draft]);
        let ends: Vec<usize> = ends.collect();
        let last_sender = self
            .drafts
            .iter()
            .rposition(|draft| !draft.receivers().is_empty());
        match (&ends[..], last_sender) {
            (&[end], _) => Ok(end),
            ([], Some(sender)) => {
                let cause = "every node passes its items on, so nothing leaves this loop of `send`";
                let remedy = "send a share to a last node, as in `send: {pack: 85%, adjust: 15%}`";
                Err(self.fault_at(sender, Fault::new(cause, remedy).under(Key::Send)))
            }
            ([], None) => {
                let cause =
                    "the line is a loop in which every node is consumed, so none is the final one";
                let example = format!("final: {}", self.drafts[self.drafts.len() - 1].name);
                let remedy = format!(
                    "say where finished items are counted, as in {}, or remove an input",
                    quoted(&example)
                );
                Err(self.fault_at(0, Fault::new(cause, remedy)))
            }
            (_, sender) => {
                let names = listed(ends.iter().map(|&draft| quoted(&self.drafts[draft].name)));
                let cause = format!(
                    "the line has {} final nodes: nothing consumes {names}",
                    ends.len()
                );
                let remedy = match sender {
                    Some(_) => "give all but one a `send`, or name them in some `after`",
                    None => {
                        "name all but one in some `after`, or join them with a node of `type: and`"
                    }
                };
                Err(self.fault_at(ends[0], Fault::new(cause, remedy)))
            }
        }
    }

    /// Numbers the nodes in `order`, which lists the positions of their drafts.
    fn into_model(self, about: About, order: &[usize], last: usize) -> Model {
        let mut ids = vec![NodeId::default(); order.len()];
        for (position, &draft) in order.iter().enumerate() {
            ids[draft] = NodeId::at(position);
        }
        let mut nodes = Vec::with_capacity(order.len());
        let mut behaviours = Vec::with_capacity(order.len());
        for &position in order {
            let draft = &self.drafts[position];
            let inputs = &self.suppliers[position][..draft.after.len()];
            let mut senders: Neighbours =
                self.senders(position).iter().map(|&it| ids[it]).collect();
            senders.sort_unstable();
            behaviours.push(with_sent_queue(
                draft.behaviour.clone(),
                !senders.is_empty(),
            ));
            nodes.push(Node {
                name: draft.name.as_str().into(),
                note: draft.note.clone(),
                inputs: inputs.iter().map(|&input| ids[input]).collect(),
                senders,
                consumers: Neighbours::new(),
                receivers: Neighbours::new(),
            });
        }
        let mut has_loops = false;
        for node in (0..nodes.len()).map(NodeId::at) {
            for input in nodes[node].inputs.clone() {
                nodes[input].consumers.push(node);
                has_loops |= input >= node;
            }
            for sender in nodes[node].senders.clone() {
                nodes[sender].receivers.push(node);
                has_loops |= sender >= node;
            }
        }
        let names = nodes.iter().map(|node| Arc::clone(&node.name));
        let graph = Graph {
            about,
            by_name: names.zip((0..).map(NodeId::at)).collect(),
            nodes,
            final_node: ids[last],
            has_loops,
        };
        Model {
            graph: Arc::new(graph),
            tally: Tally::of(&behaviours),
            behaviours: Arc::new(behaviours),
        }
    }
}

/// A node has a queue for sent items exactly if something is sent to it.
pub(super) fn with_sent_queue(behaviour: Behaviour, is_sent_to: bool) -> Behaviour {
    let has_queue = behaviour.flow().sent.is_some();
    if has_queue == is_sent_to {
        behaviour
    } else if is_sent_to {
        behaviour.with_flow(|flow| flow.sent = Some(Default::default()))
    } else {
        behaviour.with_flow(|flow| flow.sent = None)
    }
}

/// A sent item stands for a whole set of inputs, so a node that is sent to needs none. A `put` is the
/// exception, since its inputs are its lanes.
fn check_input_count(node_type: NodeType, count: usize, is_sent_to: bool) -> Result<()> {
    if is_sent_to && count == 0 && node_type != NodeType::Put {
        return Ok(());
    }
    let needs = |needed: &str, remedy: &str| {
        let cause = format!("`{}` takes {needed}, but has {count}", node_type.name());
        Err(Fault::new(cause, remedy))
    };
    match node_type {
        NodeType::And | NodeType::Put if count < 2 => {
            needs("2 or more inputs", "list them, as in `after: [a, b]`")
        }
        NodeType::Mul | NodeType::Div | NodeType::Get if count != 1 => needs(
            "exactly 1 input",
            "name one in `after`; join several with an `and` first",
        ),
        NodeType::Delay if count == 0 => needs(
            "1 or more inputs",
            "name one in `after`, or make this an `op`",
        ),
        _ => Ok(()),
    }
}
