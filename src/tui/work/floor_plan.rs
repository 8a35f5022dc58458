//! Where each node stands on the floor: in columns from left to right, with the longest way on top.
//!
//! Between two columns each link has a track of its own, for its queue. A link that skips a column passes
//! through it as a wire.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::model::{Inlet, Kind, Model, NodeId};

/// Past any of these a graph is shown by neighbourhoods.
const MOST_NODES: usize = 5_000;
const MOST_ROWS: u16 = 36;
const MOST_LOOPS: usize = 6;

#[derive(Debug, Default)]
pub struct FloorPlan {
    pub columns: Vec<Layer>,
    pub loops: Vec<Loop>,
}

#[derive(Debug, Default)]
pub struct Layer {
    /// From the column before.
    pub links: Vec<Link>,
    pub slots: Vec<Slot>,
    pub height: u16,
}

#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub node: NodeId,
    /// Whether only its items pass through here.
    pub is_wire: bool,
    /// That of its middle.
    pub row: u16,
    /// Whether it has inputs, and consumers, that are not on the plan.
    pub has_more: [bool; 2],
}

#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub from: NodeId,
    /// `None` where it goes on as a wire.
    pub inlet: Option<Inlet>,
    /// Where it starts, runs and ends.
    pub rows: [u16; 3],
    /// Which upright it takes to its track, and which from it, counted from 1. 0 where it runs straight.
    pub fork: u16,
    pub join: u16,
}

/// An edge that goes back. Its ends are each a column and a row.
#[derive(Debug, Clone, Copy)]
pub struct Loop {
    pub inlet: Inlet,
    /// A delay that lies on the way back, instead of in a column.
    pub belt: Option<NodeId>,
    pub from: (usize, u16),
    pub to: (usize, u16),
}

impl FloorPlan {
    pub fn whole(model: &Model) -> Option<Self> {
        (model.node_count() <= MOST_NODES).then(|| Self::of(model, model.nodes().collect()))?
    }

    /// The nodes nearest to one, as many as fit into so many rows.
    pub fn around(model: &Model, centre: NodeId, rows: u16) -> Self {
        let nearest = |count: usize| {
            let (mut found, mut open) = (vec![centre], VecDeque::from([centre]));
            while let Some(node) = open.pop_front() {
                let (inputs, consumers) = (model.inputs(node), model.consumers(node));
                for &other in (0..count)
                    .flat_map(|at| [inputs.get(at), consumers.get(at)])
                    .flatten()
                {
                    if found.len() < count && !found.contains(&other) {
                        found.push(other);
                        open.push_back(other);
                    }
                }
            }
            found.sort_unstable();
            found
        };
        let plans = [24, 16, 11, 8, 6, 4, 3, 1]
            .into_iter()
            .filter_map(|count| Some((count, Self::of(model, nearest(count))?)));
        plans
            .into_iter()
            .find(|(count, plan)| plan.height() <= rows || *count <= 3)
            .map(|(_, plan)| plan)
            .unwrap_or_default()
    }

    pub fn height(&self) -> u16 {
        self.columns
            .iter()
            .map(|column| column.height)
            .max()
            .unwrap_or(0)
            + self.loops.len() as u16
    }

    /// `nodes` are in the order of flow.
    fn of(model: &Model, nodes: Vec<NodeId>) -> Option<Self> {
        let graph = Subgraph::of(model, nodes)?;
        let (layers, ranks) = graph.layers_and_ranks();
        let mut by_layer = vec![Vec::new(); layers.iter().max()? + 1];
        (0..graph.nodes.len()).for_each(|at| by_layer[layers[at]].push(at));
        let (mut plan, mut before, mut places) =
            (Self::default(), Vec::<(usize, u16)>::new(), HashMap::new());
        for (layer, members) in by_layer.into_iter().enumerate() {
            let mut links = tracks(&graph, &before, layer, &layers, &ranks)?;
            let slots = stack(&graph, members, &mut links, &ranks);
            let height = slots
                .iter()
                .map(|(_, slot)| slot.row)
                .chain(links.iter().map(|(_, link)| link.rows[1]))
                .max()?
                + 2;
            (height <= MOST_ROWS).then_some(())?;
            before = slots.iter().map(|(at, slot)| (*at, slot.row)).collect();
            places.extend(
                slots
                    .iter()
                    .filter(|(_, slot)| !slot.is_wire)
                    .map(|(_, slot)| (slot.node, (layer, slot.row))),
            );
            plan.columns.push(Layer {
                links: links.into_iter().map(|(_, link)| link).collect(),
                slots: slots.into_iter().map(|(_, slot)| slot).collect(),
                height,
            });
        }
        for &(inlet, belt) in &graph.loops {
            let from = belt.map_or(model.producer(inlet), |belt| model.inputs(belt)[0]);
            plan.loops.push(Loop {
                inlet,
                belt,
                from: *places.get(&from)?,
                to: *places.get(&inlet.node)?,
            });
        }
        Some(plan)
    }
}

/// Some nodes by their positions, with the edges between them that go forward, and those that go back.
struct Subgraph {
    nodes: Vec<NodeId>,
    inputs: Vec<Vec<usize>>,
    outlets: Vec<Vec<(usize, Inlet)>>,
    loops: Vec<(Inlet, Option<NodeId>)>,
    has_more: Vec<[bool; 2]>,
}

impl Subgraph {
    fn of(model: &Model, mut nodes: Vec<NodeId>) -> Option<Self> {
        let shown: HashSet<NodeId> = nodes.iter().copied().collect();
        let inner = |node| {
            model
                .inlets(node)
                .filter(|&inlet| shown.contains(&model.producer(inlet)))
        };
        let is_belt = |belt: NodeId, to: NodeId| {
            let has_way_back = matches!(model.inputs(belt), &[input] if shown.contains(&input) && to < input && input < belt && model.stock(Inlet { node: belt, position: 0 }) == 0);
            matches!(model.rule(belt).kind, Kind::Delay { .. })
                && model.consumers(belt).len() == 1
                && has_way_back
        };
        let back = nodes
            .iter()
            .flat_map(|&node| inner(node))
            .filter(|&inlet| model.producer(inlet) >= inlet.node);
        let loops: Vec<_> = back
            .map(|inlet| {
                (
                    inlet,
                    Some(model.producer(inlet)).filter(|&it| is_belt(it, inlet.node)),
                )
            })
            .collect();
        (loops.len() <= MOST_LOOPS).then_some(())?;
        nodes.retain(|&node| loops.iter().all(|(_, belt)| *belt != Some(node)));
        let (mut inputs, mut outlets) =
            (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for (to, inlet) in nodes
            .iter()
            .enumerate()
            .flat_map(|(to, &node)| inner(node).map(move |inlet| (to, inlet)))
        {
            if let Some(from) = nodes
                .binary_search(&model.producer(inlet))
                .ok()
                .filter(|&from| from < to)
            {
                inputs[to].push(from);
                outlets[from].push((to, inlet));
            }
        }
        let has_more = nodes
            .iter()
            .map(|&node| {
                [model.inputs(node), model.consumers(node)]
                    .map(|all| all.iter().any(|it| !shown.contains(it)))
            })
            .collect();
        Some(Self {
            nodes,
            inputs,
            outlets,
            loops,
            has_more,
        })
    }

    /// Each node stands as late as it can. Ranks count back from the end, along the longest ways first.
    fn layers_and_ranks(&self) -> (Vec<usize>, Vec<usize>) {
        let count = self.nodes.len();
        let mut depths = vec![0; count];
        (0..count).for_each(|at| {
            depths[at] = self.inputs[at]
                .iter()
                .map(|&input| depths[input] + 1)
                .max()
                .unwrap_or(0)
        });
        let mut layers = depths.clone();
        (0..count).rev().for_each(|at| {
            layers[at] = self.outlets[at]
                .iter()
                .map(|&(to, _)| layers[to] - 1)
                .min()
                .unwrap_or(layers[at])
        });
        let (mut ranks, mut open, mut next) = (
            vec![usize::MAX; count],
            Vec::from_iter((0..count).filter(|&at| self.outlets[at].is_empty())),
            0,
        );
        open.sort_by_key(|&at| depths[at]);
        while let Some(at) = open.pop() {
            if ranks[at] == usize::MAX {
                (ranks[at], next) = (next, next + 1);
                let mut inputs: Vec<usize> = self.inputs[at].iter().rev().copied().collect();
                inputs.sort_by_key(|&input| depths[input]);
                open.extend(inputs);
            }
        }
        (layers, ranks)
    }
}

/// A node by its position, and whether it is only its wire.
type End = (usize, bool);

/// The links out of the slots `before`, from the top down, each with its end. A track never lies above its start.
fn tracks(
    graph: &Subgraph,
    before: &[(usize, u16)],
    layer: usize,
    layers: &[usize],
    ranks: &[usize],
) -> Option<Vec<(End, Link)>> {
    let (mut links, mut free) = (Vec::new(), 0);
    for &(from, row) in before {
        let mut ends: Vec<(End, Option<Inlet>)> = graph.outlets[from]
            .iter()
            .filter(|&&(to, _)| layers[to] == layer)
            .map(|&(to, inlet)| ((to, false), Some(inlet)))
            .collect();
        ends.sort_by_key(|&((to, _), _)| ranks[to]);
        ends.extend(
            graph.outlets[from]
                .iter()
                .any(|&(to, _)| layers[to] > layer)
                .then_some(((from, true), None)),
        );
        for (end, inlet) in ends {
            let reach = u16::from(!end.1);
            let track = Some(row.max(free + reach)).filter(|&track| track <= MOST_ROWS)?;
            free = track + reach + 1;
            links.push((
                end,
                Link {
                    from: graph.nodes[from],
                    inlet,
                    rows: [row, track, track],
                    fork: 0,
                    join: 0,
                },
            ));
        }
    }
    // The lowest turns down first, so that those above can follow without crossing it.
    let mut turning: Vec<u16> = links
        .iter()
        .filter(|(_, link)| link.rows[0] != link.rows[1])
        .map(|(_, link)| link.rows[0])
        .rev()
        .collect();
    turning.dedup();
    links.iter_mut().for_each(|(_, link)| {
        link.fork = turning
            .iter()
            .position(|&row| row == link.rows[0])
            .map_or(0, |at| at as u16 + 1)
    });
    Some(links)
}

/// Puts each slot of a column on its first track, or as little below it as it can, and ends the links there.
fn stack(
    graph: &Subgraph,
    mut members: Vec<usize>,
    links: &mut [(End, Link)],
    ranks: &[usize],
) -> Vec<(usize, Slot)> {
    let mut order: Vec<End> = Vec::new();
    links
        .iter()
        .for_each(|(end, _)| order.extend((!order.contains(end)).then_some(*end)));
    members.retain(|&at| graph.inputs[at].is_empty());
    members.sort_by_key(|&at| ranks[at]);
    for source in members.into_iter().take(MOST_ROWS.into()) {
        let at = order
            .iter()
            .position(|&(other, is_wire)| !is_wire && ranks[other] > ranks[source])
            .unwrap_or(order.len());
        order.insert(at, (source, false));
    }
    let (mut slots, mut free, mut joins) = (Vec::new(), 0, 0);
    for end @ (at, is_wire) in order {
        let reach = u16::from(!is_wire);
        let first = links
            .iter()
            .find(|(own, _)| *own == end)
            .map(|(_, link)| link.rows[1]);
        let is_clear = |&row: &u16| {
            first.is_none()
                || links
                    .iter()
                    .all(|(own, link)| *own == end || link.rows[1] != row)
        };
        let row = (first.unwrap_or(0).max(free + reach)..)
            .find(is_clear)
            .unwrap_or(free);
        free = row + reach + 1;
        let turns = links
            .iter()
            .any(|(own, link)| *own == end && link.rows[1] != row);
        joins += u16::from(turns);
        links
            .iter_mut()
            .filter(|(own, _)| *own == end && turns)
            .for_each(|(_, link)| (link.rows[2], link.join) = (row, joins));
        slots.push((
            at,
            Slot {
                node: graph.nodes[at],
                is_wire,
                row,
                has_more: graph.has_more[at],
            },
        ));
    }
    slots
}
