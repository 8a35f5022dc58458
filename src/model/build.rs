//! From nodes that name their inputs to a validated graph.

use std::collections::HashMap;
use std::sync::Arc;

use super::order::{Inputs, order_of_flow};
use super::{About, Draft, Graph, Model, Neighbours, Node, NodeId, NodeType};
use crate::error::Error;
use crate::limits;
use crate::text::{listed, quoted, suggestion};

/// Why drafts make no model. The reader knows where in its file they stand.
#[derive(Debug)]
pub struct Fault {
    pub draft: Option<usize>,
    /// The position in the draft's `after`, where one input is at fault.
    pub input: Option<usize>,
    pub error: Error,
}

impl Fault {
    fn of_model(error: Error) -> Self {
        Self {
            draft: None,
            input: None,
            error,
        }
    }

    fn of_draft(drafts: &[Draft], draft: usize, cause: String, remedy: impl Into<String>) -> Self {
        Self {
            draft: Some(draft),
            input: None,
            error: Error::new(cause, remedy).on_node(&drafts[draft].name),
        }
    }
}

/// `wanted`, with a number added if that name is taken.
pub fn fresh_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2u64..).map(|number| format!("{wanted}_{number}"));
    std::iter::once(wanted.to_owned())
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

impl Model {
    pub fn build(mut about: About, mut drafts: Vec<Draft>) -> Result<Self, Fault> {
        check_size(&drafts).map_err(Fault::of_model)?;
        let names: Vec<Arc<str>> = drafts
            .iter()
            .map(|draft| draft.name.as_str().into())
            .collect();
        let mut by_name = index_names(&drafts, &names)?;
        let inputs = resolve_inputs(&drafts, &by_name)?;
        let last = final_draft(&mut about, &drafts, &inputs, &by_name)?;
        let order = order_of_flow(&inputs);

        let mut ids = vec![NodeId::default(); drafts.len()];
        for (position, &draft) in order.iter().enumerate() {
            ids[draft] = NodeId::at(position);
        }
        by_name.values_mut().for_each(|id| *id = ids[*id]);
        let mut nodes: Vec<Node> = Vec::with_capacity(drafts.len());
        for &draft in &order {
            let name = Arc::clone(&names[draft]);
            let inputs = inputs[draft].iter().map(|&input| ids[input]).collect();
            nodes.push(Node {
                name,
                note: drafts[draft].note.take(),
                inputs,
                consumers: Neighbours::new(),
            });
        }
        let mut has_loops = false;
        for node in (0..nodes.len()).map(NodeId::at) {
            for position in 0..nodes[node].inputs.len() {
                let input = nodes[node].inputs[position];
                nodes[input].consumers.push(node);
                has_loops |= input >= node;
            }
        }
        let behaviours: Vec<_> = order
            .iter()
            .map(|&draft| drafts[draft].behaviour.clone())
            .collect();
        let with_flow = behaviours.iter().filter(|it| it.has_flow()).count();
        let graph = Arc::new(Graph {
            about,
            nodes,
            by_name,
            final_node: ids[last],
            has_loops,
        });
        let model = Self {
            graph,
            behaviours: Arc::new(behaviours),
            with_flow,
        };
        model.check_caps().map_err(|(node, error)| Fault {
            draft: Some(order[node]),
            input: None,
            error,
        })?;
        Ok(model)
    }

    /// A cap must end at a node that its items reach.
    pub fn check_caps(&self) -> Result<(), (NodeId, Error)> {
        let (mut seen, mut open) = (
            vec![
                None;
                if self.with_flow > 0 {
                    self.node_count()
                } else {
                    0
                }
            ],
            Vec::new(),
        );
        for node in self.nodes().take(seen.len()) {
            let Some(name) = self
                .behaviour(node)
                .flow()
                .cap
                .as_ref()
                .and_then(|cap| cap.until.as_deref())
            else {
                continue;
            };
            let until = self
                .find(name)
                .map_err(|error| (node, error.about("`wip.until`").on_node(self.name(node))))?;
            open.splice(.., [node]);
            while let Some(next) = open
                .pop()
                .filter(|_| seen[until] != Some(node) && until != self.final_node())
            {
                if seen[next].replace(node) != Some(node) {
                    open.extend(
                        self.consumers(next)
                            .iter()
                            .filter(|&&it| it <= until || self.has_loops()),
                    );
                }
            }
            if seen[until] != Some(node) && until != self.final_node() {
                let cause = format!(
                    "`wip.until` is {}, which its items never reach",
                    quoted(name)
                );
                return Err((
                    node,
                    Error::new(cause, "name a node after this one").on_node(self.name(node)),
                ));
            }
        }
        Ok(())
    }
}

fn check_size(drafts: &[Draft]) -> Result<(), Error> {
    if drafts.is_empty() {
        Err(Error::new(
            "the model has no nodes",
            "add one, as in `nodes: {cut: {time: 4}}`",
        ))
    } else if drafts.len() > limits::NODES {
        Err(limits::too_many_nodes())
    } else if drafts.iter().map(|draft| draft.after.len()).sum::<usize>() > limits::EDGES {
        Err(limits::too_many_edges())
    } else {
        Ok(())
    }
}

/// Each name with the position of its draft.
fn index_names(drafts: &[Draft], names: &[Arc<str>]) -> Result<HashMap<Arc<str>, NodeId>, Fault> {
    let mut by_name = HashMap::with_capacity(drafts.len());
    for (index, name) in names.iter().enumerate() {
        if name.is_empty() {
            return Err(Fault::of_draft(
                drafts,
                index,
                "the name is empty".into(),
                "give the node a name",
            ));
        }
        if by_name
            .insert(Arc::clone(name), NodeId::at(index))
            .is_some()
        {
            return Err(Fault::of_draft(
                drafts,
                index,
                "duplicate name: an earlier node has it too".into(),
                "rename one of the two",
            ));
        }
    }
    Ok(by_name)
}

fn resolve_inputs(
    drafts: &[Draft],
    by_name: &HashMap<Arc<str>, NodeId>,
) -> Result<Vec<Inputs>, Fault> {
    let resolve = |(index, draft): (usize, &Draft)| {
        let find = |(position, name): (usize, &String)| {
            by_name
                .get(name.as_str())
                .map(|id| id.index())
                .ok_or_else(|| {
                    let others = drafts
                        .iter()
                        .map(|other| other.name.as_str())
                        .filter(|&other| other != draft.name);
                    let remedy = if name.contains(',') {
                        "put several inputs in brackets, as in `after: [a, b]`".to_owned()
                    } else {
                        suggestion(name, others, "add a node of that name, or correct it")
                    };
                    Fault {
                        input: Some(position),
                        ..Fault::of_draft(
                            drafts,
                            index,
                            format!("unknown input {}", quoted(name)),
                            remedy,
                        )
                    }
                })
        };
        let inputs: Inputs = draft
            .after
            .iter()
            .enumerate()
            .map(find)
            .collect::<Result<_, _>>()?;
        check_input_count(drafts, index).map(|()| inputs)
    };
    drafts.iter().enumerate().map(resolve).collect()
}

fn check_input_count(drafts: &[Draft], index: usize) -> Result<(), Fault> {
    let (node_type, count) = (
        drafts[index].behaviour.rule.kind.node_type(),
        drafts[index].after.len(),
    );
    let (needed, remedy) = match node_type {
        NodeType::And | NodeType::Put if count < 2 => {
            ("2 or more inputs", "list them, as in `after: [a, b]`")
        }
        NodeType::Mul | NodeType::Div | NodeType::Get if count != 1 => (
            "exactly 1 input",
            "name one in `after`; join several with an `and` first",
        ),
        NodeType::Delay if count == 0 => (
            "1 or more inputs",
            "name one in `after`, or make this an `op`",
        ),
        _ => return Ok(()),
    };
    Err(Fault::of_draft(
        drafts,
        index,
        format!("`{}` takes {needed}, but has {count}", node_type.name()),
        remedy,
    ))
}

/// The one that nothing consumes, or else the one that is named. Every other must lead to it.
fn final_draft(
    about: &mut About,
    drafts: &[Draft],
    inputs: &[Inputs],
    by_name: &HashMap<Arc<str>, NodeId>,
) -> Result<usize, Fault> {
    let mut consumed = vec![false; drafts.len()];
    inputs
        .iter()
        .flatten()
        .for_each(|&input| consumed[input] = true);
    let ends: Vec<usize> = (0..drafts.len())
        .filter(|&draft| !consumed[draft])
        .collect();
    let last = match (about.final_name.as_deref(), &ends[..]) {
        (Some(name), _) => by_name.get(name).map(|id| id.index()).ok_or_else(|| {
            let remedy = suggestion(
                name,
                drafts.iter().map(|draft| draft.name.as_str()),
                "name one of the nodes",
            );
            Fault::of_model(Error::new(
                format!("`final` is {}, but there is no such node", quoted(name)),
                remedy,
            ))
        })?,
        (None, &[end]) => end,
        (None, []) => {
            let example = &drafts[drafts.len() - 1].name;
            let cause =
                "the line is a loop in which every node is consumed, so none is the final one";
            let remedy = format!(
                "say where finished items are counted, as in {}, or remove an input",
                quoted(&format!("final: {example}"))
            );
            return Err(Fault::of_draft(drafts, 0, cause.to_owned(), remedy));
        }
        (None, _) => {
            let names = listed(ends.iter().map(|&draft| quoted(&drafts[draft].name)));
            let cause = format!(
                "the line has {} final nodes: nothing consumes {names}",
                ends.len()
            );
            return Err(Fault::of_draft(
                drafts,
                ends[0],
                cause,
                "name all but one in some `after`, or join them with a node of `type: and`",
            ));
        }
    };
    about.final_name.take_if(|_| !consumed[last]);
    let (mut leads, mut open) = (vec![false; drafts.len()], vec![last]);
    while let Some(draft) = open.pop() {
        if !std::mem::replace(&mut leads[draft], true) {
            open.extend(&inputs[draft]);
        }
    }
    let Some(stray) = leads.iter().position(|&leads| !leads) else {
        return Ok(last);
    };
    let cause = format!(
        "it does not lead to the final node {}",
        quoted(&drafts[last].name)
    );
    Err(Fault::of_draft(
        drafts,
        stray,
        cause,
        "name it in the `after` of a node that does, or remove it",
    ))
}
