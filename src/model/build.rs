//! From nodes that name their inputs to a validated graph.

use std::collections::HashMap;
use std::sync::Arc;

use super::{About, Graph, Model, Node, NodeId, NodeType, Rule, topological_order};
use crate::error::Error;
use crate::limits;
use crate::text::{clipped, listed, quoted, suggestion};

/// A node as a reader found it.
#[derive(Debug, Clone)]
pub struct Draft {
    pub name: String,
    pub rule: Rule,
    pub after: Vec<String>,
    pub note: Option<String>,
}

impl Draft {
    pub fn new(name: impl Into<String>, rule: impl Into<Rule>, after: Vec<String>) -> Self {
        Self { name: name.into(), rule: rule.into(), after, note: None }
    }
}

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
        Self { draft: None, input: None, error }
    }

    fn of_draft(drafts: &[Draft], draft: usize, cause: String, remedy: impl Into<String>) -> Self {
        Self { draft: Some(draft), input: None, error: Error::new(cause, remedy).on_node(&drafts[draft].name) }
    }
}

/// `wanted`, with a number added if that name is taken.
pub fn fresh_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2u64..).map(|number| format!("{wanted}_{number}"));
    std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

impl Model {
    pub fn build(about: About, mut drafts: Vec<Draft>) -> Result<Self, Fault> {
        check_size(&drafts).map_err(Fault::of_model)?;
        let mut by_name = index_names(&drafts)?;
        let inputs = resolve_inputs(&drafts, &by_name)?;
        let order = topological_order(&inputs).map_err(|found| {
            let cause = format!("the line has a loop: {}", found.describe(|node| clipped(&drafts[node].name, 40)));
            Fault::of_draft(
                &drafts,
                found.0[0],
                cause,
                "remove one of these inputs: items flow one way, to one final node",
            )
        })?;
        check_one_final(&drafts, &inputs)?;

        let mut ids = vec![NodeId::default(); drafts.len()];
        for (position, &draft) in order.iter().enumerate() {
            ids[draft] = NodeId::at(position);
        }
        let mut names = vec![Arc::from(""); drafts.len()];
        for (name, id) in &mut by_name {
            *id = ids[*id];
            names[*id] = Arc::clone(name);
        }
        let mut nodes: Vec<Node> = Vec::with_capacity(drafts.len());
        for (&draft, name) in order.iter().zip(names) {
            let inputs: Vec<NodeId> = inputs[draft].iter().map(|&input| ids[input]).collect();
            for &input in &inputs {
                nodes[input].consumers.push(ids[draft]);
            }
            nodes.push(Node { name, note: drafts[draft].note.take(), inputs, consumers: Vec::new() });
        }
        let rules = order.iter().map(|&draft| drafts[draft].rule).collect();
        Ok(Self { graph: Arc::new(Graph { about, nodes, by_name }), rules: Arc::new(rules) })
    }
}

fn check_size(drafts: &[Draft]) -> Result<(), Error> {
    if drafts.is_empty() {
        Err(Error::new("the model has no nodes", "add one, as in `nodes: {cut: {time: 4}}`"))
    } else if drafts.len() > limits::NODES {
        Err(limits::too_many_nodes())
    } else if drafts.iter().map(|draft| draft.after.len()).sum::<usize>() > limits::EDGES {
        Err(limits::too_many_edges())
    } else {
        Ok(())
    }
}

/// Each name with the position of its draft.
fn index_names(drafts: &[Draft]) -> Result<HashMap<Arc<str>, NodeId>, Fault> {
    let mut by_name = HashMap::with_capacity(drafts.len());
    for (index, draft) in drafts.iter().enumerate() {
        if draft.name.is_empty() {
            return Err(Fault::of_draft(drafts, index, "the name is empty".into(), "give the node a name"));
        }
        if by_name.insert(Arc::from(draft.name.as_str()), NodeId::at(index)).is_some() {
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

fn resolve_inputs(drafts: &[Draft], by_name: &HashMap<Arc<str>, NodeId>) -> Result<Vec<Vec<usize>>, Fault> {
    let resolve = |(index, draft): (usize, &Draft)| {
        let find = |(position, name): (usize, &String)| {
            by_name.get(name.as_str()).map(|id| id.index()).ok_or_else(|| {
                let others = drafts.iter().map(|other| other.name.as_str()).filter(|&other| other != draft.name);
                let remedy = if name.contains(',') {
                    "put several inputs in brackets, as in `after: [a, b]`".to_owned()
                } else {
                    suggestion(name, others, "add a node of that name, or correct it")
                };
                Fault {
                    input: Some(position),
                    ..Fault::of_draft(drafts, index, format!("unknown input {}", quoted(name)), remedy)
                }
            })
        };
        let inputs: Vec<usize> = draft.after.iter().enumerate().map(find).collect::<Result<_, _>>()?;
        check_input_count(drafts, index).map(|()| inputs)
    };
    drafts.iter().enumerate().map(resolve).collect()
}

fn check_input_count(drafts: &[Draft], index: usize) -> Result<(), Fault> {
    let (node_type, count) = (drafts[index].rule.kind.node_type(), drafts[index].after.len());
    let (needed, remedy) = match node_type {
        NodeType::And | NodeType::Put if count < 2 => ("2 or more inputs", "list them, as in `after: [a, b]`"),
        NodeType::Mul | NodeType::Div | NodeType::Get if count != 1 => {
            ("exactly 1 input", "name one in `after`; join several with an `and` first")
        }
        NodeType::Delay if count == 0 => ("1 or more inputs", "name one in `after`, or make this an `op`"),
        _ => return Ok(()),
    };
    Err(Fault::of_draft(drafts, index, format!("`{}` takes {needed}, but has {count}", node_type.name()), remedy))
}

/// An acyclic graph has at least one final node, and with just one it is connected.
fn check_one_final(drafts: &[Draft], inputs: &[Vec<usize>]) -> Result<(), Fault> {
    let mut consumed = vec![false; drafts.len()];
    inputs.iter().flatten().for_each(|&input| consumed[input] = true);
    let finals: Vec<usize> = (0..drafts.len()).filter(|&draft| !consumed[draft]).collect();
    if finals.len() == 1 {
        return Ok(());
    }
    let names = listed(finals.iter().map(|&draft| quoted(&drafts[draft].name)));
    let cause = format!("the line has {} final nodes: nothing consumes {names}", finals.len());
    Err(Fault::of_draft(
        drafts,
        finals[0],
        cause,
        "name all but one in some `after`, or join them with a node of `type: and`",
    ))
}
