//! Makes the engine's layout from a model.
//!
//! This file builds the nodes and their queues. `times` turns times into ticks and streams, `routes` does the same for
//! shares, `resources` makes the banks, crews and timetable, `caps` works out what a `wip` counts, and `supplies` finds
//! the nodes that give endlessly many items at once.

mod caps;
mod resources;
mod routes;
mod supplies;
mod times;

use std::collections::VecDeque;

use num_integer::Integer;

use super::clock::Clock;
use super::layout::{
    Duration, Failures, Layout, Link, Node, Operation, Pause, QueueId, Role, Trigger,
};
use super::timetable::ShiftSet;
use crate::error::Result;
use crate::model::plant::{self, Plant};
use crate::model::{Inlet, Kind, Model, NodeId, NodeType, Pace, Places};
use crate::time::{Exact, Overflow, Scale, Ticks};
use resources::shift_set;

/// More failures than this in each cycle would take for ever to draw.
const MOST_FAILURES: u32 = 10_000;
const MOST_STEPS_FOR_AN_ITEM: u64 = 30_000_000;

impl Layout<Ticks> {
    /// The model with every time at its mean, no failures, and its shares dealt out evenly.
    pub fn exact(model: &Model) -> Result<Self> {
        build(&model.at_means(), false)
    }
}

impl Layout<f64> {
    /// The model with all its chance.
    pub fn random(model: &Model) -> Result<Self> {
        build(model, true)
    }
}

fn build<T: Clock>(model: &Model, is_random: bool) -> Result<Layout<T>> {
    let plant = model.plant()?;
    // The length of a tick is known only once every time has been seen, so a first round may only find that.
    let first = Builder::new(model, &plant, is_random, Scale::WHOLE).layout()?;
    if first.scale == Scale::WHOLE {
        return Ok(first);
    }
    Builder::new(model, &plant, is_random, first.scale).layout()
}

struct Builder<'a, T> {
    model: &'a Model,
    plant: &'a Plant,
    is_random: bool,
    layout: Layout<T>,
    /// For each node, the queue of its first input, and the queue that items are sent to.
    first_queues: Vec<QueueId>,
    inboxes: Vec<Option<QueueId>>,
    /// For each resource, its position among the banks or among the crews.
    resource_positions: Vec<usize>,
}

impl<'a, T: Clock> Builder<'a, T> {
    fn new(model: &'a Model, plant: &'a Plant, is_random: bool, scale: Scale) -> Self {
        let layout = Layout {
            scale,
            nodes: Vec::new(),
            queues: Vec::new(),
            banks: Vec::new(),
            crews: Vec::new(),
            rounds: Vec::new(),
            caps: Vec::new(),
            shares: Vec::new(),
            choices: Vec::new(),
            streams: Vec::new(),
            timetable: None,
            final_node: model.final_node(),
            product_count: plant.products.len(),
            resource_count: plant.resources.len(),
            dates_items: model.is_plant(),
            most_steps_for_an_item: MOST_STEPS_FOR_AN_ITEM,
        };
        Self {
            model,
            plant,
            is_random,
            layout,
            first_queues: Vec::new(),
            inboxes: Vec::new(),
            resource_positions: Vec::new(),
        }
    }

    fn layout(mut self) -> Result<Layout<T>> {
        let model = self.model;
        self.add_resources()?;
        self.add_queues();
        for node in model.nodes() {
            self.check_failure_rate(node)?;
            let built = self.node(node).map_err(model.blame(node))?;
            self.layout.nodes.push(built);
        }
        for (queue, inlet) in model.all_inlets().enumerate() {
            self.layout.nodes[model.producer(inlet)].outlets.push(queue);
        }
        self.rank_and_weigh();
        self.add_caps()?;
        self.find_endless_supplies();
        Ok(self.layout)
    }

    fn add_queues(&mut self) {
        let model = self.model;
        for node in model.nodes() {
            self.first_queues.push(self.layout.queues.len());
            for inlet in model.inlets(node) {
                let places = Places {
                    buffer: model.buffer(inlet),
                    stock: model.stock(inlet),
                };
                self.add_queue(node, Some(inlet), places);
            }
        }
        for node in model.nodes() {
            let inbox = self.add_inbox(node);
            self.inboxes.push(inbox);
        }
    }

    /// A `mul`, `div` or `get` counts its items as they come, so what is sent to it joins the queue of its one input.
    fn add_inbox(&mut self, node: NodeId) -> Option<QueueId> {
        let senders = self.model.senders(node);
        if senders.is_empty() {
            return None;
        }
        let queue = if self.reads_one_queue(node) && !self.model.inputs(node).is_empty() {
            self.first_queues[node]
        } else {
            self.add_queue(node, None, self.plant.nodes[node].sent.unwrap_or_default())
        };
        let link = &mut self.layout.queues[queue];
        link.producers.extend(senders);
        link.is_sent_to = true;
        let is_delay =
            |&sender: &NodeId| matches!(self.model.rule(sender).kind, Kind::Delay { .. });
        let is_choice = |&sender: &NodeId| {
            self.plant.nodes[sender]
                .route
                .as_ref()
                .is_some_and(routes::has_choice)
        };
        if link.producers.iter().all(is_delay) && !senders.iter().any(is_choice) {
            // A delay is never blocked, so this buffer would limit nothing.
            link.buffer = None;
        }
        Some(queue)
    }

    fn reads_one_queue(&self, node: NodeId) -> bool {
        !self.model.rule(node).kind.takes_time() && self.model.inputs(node).len() <= 1
    }

    fn add_queue(&mut self, node: NodeId, inlet: Option<Inlet>, places: Places) -> QueueId {
        let model = self.model;
        let mut link = Link {
            producers: inlet.iter().map(|&inlet| model.producer(inlet)).collect(),
            consumer: node,
            inlet,
            buffer: places.buffer.map(u64::from),
            stock: places.stock.into(),
            lane: 0,
            lanes: 1,
            is_sent_to: false,
            is_return: places.stock > 0 && inlet.is_some_and(|inlet| model.producer(inlet) >= node),
            reach: self.plant.nodes[node].batch.max.into(),
            supply: None,
        };
        match model.rule(node).kind {
            Kind::Get { lane, of } => {
                link.lane = lane.into();
                link.lanes = of.into();
            }
            Kind::Div { .. } => {
                link.reach = model.factors(node).entries().max().unwrap_or(1) as u64
            }
            _ => {}
        }
        self.layout.queues.push(link);
        self.layout.queues.len() - 1
    }

    fn node(&mut self, node: NodeId) -> Result<Node<T>, Overflow> {
        let model = self.model;
        let written = &self.plant.nodes[node];
        let first = self.first_queues[node];
        let mut inputs: Vec<QueueId> = (first..first + model.inputs(node).len()).collect();
        let mut inbox = self.inboxes[node];
        if self.reads_one_queue(node)
            && let Some(queue) = inbox.take()
        {
            inputs = vec![queue];
        }
        let role = self.role(node)?;
        let machine_shifts = match &role {
            Role::Operation(operation) => self.layout.banks[operation.bank].shifts,
            _ => ShiftSet::ALL,
        };
        let mut pace = None;
        if let Some(Pace { start, every }) = model.rule(node).pace {
            pace = Some(Pace {
                start: self.ticks(start)?,
                every: self.ticks(every)?,
            });
        }
        Ok(Node {
            role,
            rank: 0,
            inputs,
            inbox,
            outlets: Vec::new(),
            send: self.routes(node)?,
            mix: self.mix(node)?,
            pace,
            shifts: shift_set(&written.shifts),
            machine_shifts,
            ends_caps: Vec::new(),
            worth: 1,
        })
    }

    fn role(&mut self, node: NodeId) -> Result<Role<T>, Overflow> {
        let model = self.model;
        Ok(match model.behaviour(node).node_type() {
            NodeType::Op => Role::Operation(Box::new(self.operation(node)?)),
            NodeType::Arrivals => Role::Arrivals {
                gaps: self.work_times(node)?,
            },
            NodeType::Delay => Role::Delay {
                times: self.work_times(node)?,
                overnight: self.plant.nodes[node].is_overnight,
            },
            NodeType::And | NodeType::Get => Role::Trigger(Trigger::Join),
            NodeType::Mul => Role::Trigger(Trigger::Mul(model.factors(node))),
            NodeType::Div => Role::Trigger(Trigger::Div(model.factors(node))),
            NodeType::Put => Role::Trigger(Trigger::Put),
        })
    }

    fn operation(&mut self, node: NodeId) -> Result<Operation<T>, Overflow> {
        let written = &self.plant.nodes[node];
        let mut operation = Operation {
            times: self.work_times(node)?,
            set_up: None,
            pause: None,
            bank: self.bank_of(node),
            crew: written.by.map(|people| self.resource_positions[people.0]),
            rounds: self.rounds_of(node),
            manual: None,
            walk: Duration::ZERO,
            changeover: self.changeover(node)?,
            failures: self.failures(node),
            priority: written.priority,
            least_batch: written.batch.min.into(),
            most_batch: written.batch.max.into(),
            scrap: self.scrap(node)?,
            cap: None,
            keeps_order: false,
        };
        if let Kind::Op { first: Some(_), .. } = self.model.rule(node).kind {
            operation.set_up = Some(self.ticks(written.set_up)?);
        }
        if let Some(pause) = &written.pause {
            operation.pause = Some(Pause {
                every: pause.every.into(),
                time: self.duration(&pause.time, node, "pause")?,
            });
        }
        if let Some(manual) = &written.manual {
            operation.manual = Some(self.times(manual, node, "manual")?);
        }
        if let Some(walk) = &written.walk {
            operation.walk = self.duration(walk, node, "walk")?;
        }

        let is_uneven = matches!(written.times, plant::Times::InTurn(_)) || written.pause.is_some();
        let varies = self.model.behaviour(node).is_random() || operation.failures.is_some();
        let has_several_machines = self.layout.banks[operation.bank].count > 1;
        operation.keeps_order = is_uneven && has_several_machines && !written.overtakes && !varies;
        Ok(operation)
    }

    fn breakdowns(&self, node: NodeId) -> Option<&'a plant::Breakdowns> {
        let plant = self.plant;
        let written = &plant.nodes[node];
        let of_machines = || plant.resources[written.at?.0].breakdowns.as_ref();
        written.breakdowns.as_ref().or_else(of_machines)
    }

    fn failures(&mut self, node: NodeId) -> Option<Failures<T>> {
        let breakdowns = self.breakdowns(node)?;
        Some(Failures {
            life: self.drawn(&breakdowns.between, node, "mtbf"),
            repair: self.drawn(&breakdowns.repair, node, "mttr"),
            crew: breakdowns
                .repaired_by
                .map(|people| self.resource_positions[people.0]),
        })
    }

    fn check_failure_rate(&self, node: NodeId) -> Result<()> {
        if let Some(breakdowns) = self.breakdowns(node)
            && let Ok(longest_cycle) = breakdowns.between.mean()?.times(MOST_FAILURES)
            && longest_cycle < self.model.rule(node).kind.first()
        {
            let cause = "it would fail more than the limit of 10,000 times in one cycle";
            let error = crate::error::Error::new(cause, "check the unit of `mtbf`");
            return Err(error.on_node(self.model.name(node)));
        }
        Ok(())
    }

    /// Ranks the nodes by the fewest edges to the final node and then by name, and finds what their items are worth.
    fn rank_and_weigh(&mut self) {
        let model = self.model;
        let last = model.final_node();
        let mut distances = vec![usize::MAX; model.node_count()];
        let mut worths = vec![Exact::ONE; model.node_count()];
        distances[last] = 0;
        let mut to_visit = VecDeque::from([last]);
        while let Some(node) = to_visit.pop_front() {
            let worth = worths[node]
                .over(self.items_in_one(node))
                .unwrap_or(Exact::ONE);
            for &before in model.inputs(node).iter().chain(model.senders(node)) {
                if distances[before] == usize::MAX {
                    distances[before] = distances[node] + 1;
                    worths[before] = worth;
                    to_visit.push_back(before);
                }
            }
        }

        let mut ranked: Vec<NodeId> = model.nodes().collect();
        ranked.sort_by_key(|&node| (distances[node], model.name(node)));
        for (rank, node) in (0..).zip(ranked) {
            self.layout.nodes[node].rank = rank;
        }
        // Worths too fine to count are left equal, which affects only the share of good items.
        if let Ok(worths) = whole_multiples(&worths) {
            for (node, worth) in self.layout.nodes.iter_mut().zip(worths) {
                node.worth = worth;
            }
        }
    }

    /// How many of the items that a node takes make one that it gives, on average.
    fn items_in_one(&self, node: NodeId) -> Exact {
        let factors = self.model.factors(node);
        let mean = Exact::fraction(factors.entries().sum(), factors.entries().count() as i128);
        match self.model.rule(node).kind {
            Kind::Div { .. } => mean,
            _ => Exact::fraction(mean.denominator(), mean.numerator()),
        }
    }
}

/// The smallest whole numbers that are in the same proportion as these fractions, none of which is negative.
fn whole_multiples(fractions: &[Exact]) -> Result<Vec<u64>, Overflow> {
    let mut denominator: i128 = 1;
    for fraction in fractions {
        let more = fraction.denominator() / denominator.gcd(&fraction.denominator());
        denominator = denominator.checked_mul(more).ok_or(Overflow)?;
    }
    let whole = |fraction: &Exact| {
        let multiple = fraction.times(Exact::whole(denominator))?.numerator();
        let fits = (0..1 << 48).contains(&multiple);
        if fits {
            Ok(multiple as u64)
        } else {
            Err(Overflow)
        }
    };
    fractions.iter().map(whole).collect()
}
