//! What sets a plant's output, as far as its long-run figures tell.

use super::clock::Clock;
use super::figures::Figures;
use super::layout::{Layout, Role};
use crate::model::NodeId;
use crate::model::plant::ResourceId;

/// Something that has a capacity: an operation with machines of its own, or a resource.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Node(NodeId),
    Resource(ResourceId),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Loaded<N> {
    pub part: Part,
    /// The share of its time on shift that is in use.
    pub load: N,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Limit<N> {
    pub cause: Cause,
    /// The parts that are nearest to their capacity. Several are equally near.
    pub most_loaded: Vec<Loaded<N>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cause {
    /// The plant makes all that arrives at these nodes.
    Arrivals(Vec<NodeId>),
    /// The most loaded parts never rest.
    Capacity,
    /// The paces of these nodes hold it.
    Paces(Vec<NodeId>),
    /// Nothing is fully used. Time is lost because the parts wait for each other.
    Waiting(Hindrances),
}

/// What makes the parts of a plant wait for each other.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Hindrances {
    /// The operations that have a `wip`.
    pub caps: Vec<NodeId>,
    /// The operations that are blocked for some of their time.
    pub blocked: Vec<NodeId>,
    /// The operations that wait for a person or a shared machine for some of their time.
    pub waiting: Vec<NodeId>,
    /// The people and machines that keep to a `round`.
    pub rounds: Vec<ResourceId>,
    /// The arrivals of which some find no room.
    pub losing: Vec<NodeId>,
}

impl<N: Copy + Default + PartialOrd> Limit<N> {
    /// Shares that differ by no more than `tolerance` count as equal. For proved figures it is 0.
    pub fn of<T: Clock<Ratio = N>>(
        layout: &Layout<T>,
        figures: &Figures<N>,
        tolerance: f64,
    ) -> Self {
        let judge = Judge {
            layout,
            figures,
            tolerance,
        };
        let most_loaded = judge.most_loaded();
        let is_full = most_loaded.iter().any(|part| judge.reaches_one(part.load));
        let paces = judge.binding_paces();
        let cause = match judge.arrivals_all_served() {
            Some(arrivals) => Cause::Arrivals(arrivals),
            None if is_full => Cause::Capacity,
            None if !paces.is_empty() => Cause::Paces(paces),
            None => Cause::Waiting(judge.hindrances()),
        };
        Self { cause, most_loaded }
    }

    /// What a list of bottlenecks names.
    pub fn bottlenecks(&self) -> Vec<Part> {
        match &self.cause {
            Cause::Arrivals(nodes) | Cause::Paces(nodes) => {
                nodes.iter().copied().map(Part::Node).collect()
            }
            Cause::Capacity | Cause::Waiting(_) => {
                self.most_loaded.iter().map(|it| it.part).collect()
            }
        }
    }
}

struct Judge<'a, T: Clock> {
    layout: &'a Layout<T>,
    figures: &'a Figures<T::Ratio>,
    tolerance: f64,
}

impl<T: Clock> Judge<'_, T> {
    fn reaches(&self, value: T::Ratio, bound: T::Ratio) -> bool {
        let is_near = T::ratio_to_f64(bound) - T::ratio_to_f64(value) < self.tolerance;
        value >= bound || is_near && self.tolerance > 0.0
    }

    fn reaches_one(&self, share: T::Ratio) -> bool {
        let one = T::of_count(1);
        one.over(one).is_some_and(|one| self.reaches(share, one))
    }

    fn is_more_than_nothing(&self, share: T::Ratio) -> bool {
        !self.reaches(T::Ratio::default(), share)
    }

    fn most_loaded(&self) -> Vec<Loaded<T::Ratio>> {
        let mut parts = Vec::new();
        for resource in &self.figures.resources {
            let mut uses = resource.uses.iter();
            if !uses.all(|it| self.figures.nodes[it.node].runs_ahead) {
                parts.push(Loaded {
                    part: Part::Resource(resource.resource),
                    load: resource.busy,
                });
            }
        }
        for node in self.layout.node_ids() {
            if let Some(operation) = self.layout.nodes[node].operation()
                && self.layout.banks[operation.bank].resource.is_none()
                && let Some(load) = self.figures.nodes[node].load
            {
                let part = Part::Node(node);
                parts.push(Loaded { part, load });
            }
        }
        let mut highest = T::Ratio::default();
        for part in &parts {
            if part.load > highest {
                highest = part.load;
            }
        }
        parts.retain(|part| part.load > T::Ratio::default() && self.reaches(part.load, highest));
        parts
    }

    /// The arrivals, if they are all that feeds the output and none of their items is lost or piles up.
    fn arrivals_all_served(&self) -> Option<Vec<NodeId>> {
        let mut arrivals = Vec::new();
        for source in &self.figures.sources {
            let figures = &self.figures.nodes[source.node];
            let is_arrivals = matches!(self.layout.nodes[source.node].role, Role::Arrivals { .. });
            if !is_arrivals {
                // A source that must wait for the arrivals, such as one of packaging, limits nothing.
                if figures.load.is_some_and(|load| self.reaches_one(load)) {
                    return None;
                }
                continue;
            }
            let loses = figures
                .lost
                .is_some_and(|lost| self.is_more_than_nothing(lost));
            if loses || figures.runs_ahead {
                return None;
            }
            arrivals.push(source.node);
        }
        let piles_up =
            self.figures.lead_time.is_none() && self.figures.sources.len() == arrivals.len();
        if arrivals.is_empty() || piles_up {
            return None;
        }
        Some(arrivals)
    }

    fn binding_paces(&self) -> Vec<NodeId> {
        let ticks_per_unit = T::of_ticks(self.layout.scale.ticks_per_unit());
        let share_of_pace = |node: NodeId| {
            let pace = self.layout.nodes[node].pace?;
            let cycles_in_a_pace = ticks_per_unit.over(pace.every)?;
            T::multiply(self.figures.nodes[node].interval?, cycles_in_a_pace)
        };
        let one = T::of_count(1).over(T::of_count(1)).unwrap_or_default();
        let is_binding = |&node: &NodeId| {
            let keeps_up = share_of_pace(node).is_some_and(|ratio| self.reaches(one, ratio));
            keeps_up && !self.figures.nodes[node].runs_ahead
        };
        self.layout.node_ids().filter(is_binding).collect()
    }

    fn hindrances(&self) -> Hindrances {
        let mut found = Hindrances::default();
        found
            .caps
            .extend(self.layout.caps.iter().map(|cap| cap.node));
        found
            .rounds
            .extend(self.layout.rounds.iter().map(|round| round.resource));
        for node in self.layout.node_ids() {
            let figures = &self.figures.nodes[node];
            if figures
                .lost
                .is_some_and(|lost| self.is_more_than_nothing(lost))
            {
                found.losing.push(node);
            }
            let Some(shares) = figures.shares else {
                continue;
            };
            if self.is_more_than_nothing(shares.blocked) {
                found.blocked.push(node);
            }
            if self.is_more_than_nothing(shares.waiting) {
                found.waiting.push(node);
            }
        }
        found
    }
}
