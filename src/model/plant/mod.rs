//! A model as the plant's engine needs it: people, shared machines, products, routes and shifts, with every
//! name resolved to a position. Any model can be seen like this, a line too.
//!
//! Rules, inputs, buffers, caps and paces are not repeated here. They stay with the [`Model`].
//!
//! This file has the types.
//! - `resolve`: fills in the types from the values of the keys.
//! - `usage`: tells people from machines, and checks how each resource is used.
//! - `routes`: checks that every product can get through the plant.

mod resolve;
mod routes;
mod usage;

use super::{Distribution, Fault, Model, NodeId, Pause, Places};
use crate::error::Result;
use crate::time::calendar::Calendar;
use crate::time::{Exact, Overflow, Time};

/// A position in [`Plant::products`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductId(pub usize);

/// A position in [`Plant::resources`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceId(pub usize);

/// A shift's position in the model, as [`Calendar::on_times`] takes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShiftId(pub usize);

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Plant {
    /// In the order in which the sources mention them. Empty where there is no `mix`.
    pub products: Vec<String>,
    pub resources: Vec<Resource>,
    /// One for each [`NodeId`].
    pub nodes: Vec<PlantNode>,
    pub calendar: Option<Calendar>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PlantNode {
    /// The length of a cycle, or for arrivals the gap before each. A trigger function has 0.
    pub times: Times,
    /// How much longer cycle 0 takes, which is `first` less `time`.
    pub set_up: Time,
    pub pause: Option<Pause<Duration>>,
    /// The shared machines that the node runs on, in place of machines of its own.
    pub at: Option<ResourceId>,
    /// The people who work here. Each job needs one of them.
    pub by: Option<ResourceId>,
    /// How long the person is needed, if not for the whole cycle. A draw may be longer than its cycle.
    pub manual: Option<Times>,
    pub walk: Option<Duration>,
    pub priority: i32,
    pub mix: Option<Mix>,
    /// The node's own changeover. [`Plant::changeover`] falls back on that of its shared machines.
    pub changeover: Option<Changeover>,
    pub route: Option<Route>,
    /// The room for the items that are sent here, if any are.
    pub sent: Option<Places>,
    /// The share of items that are scrapped: from 0 up to, but not including, 1.
    pub scrap: Exact,
    pub batch: Batch,
    pub overtakes: bool,
    /// The only shifts in which the node works. Empty if it works in all shifts.
    pub shifts: Vec<ShiftId>,
    pub is_overnight: bool,
    /// The breakdowns of the node's own machines. Shared machines have theirs in [`Resource`].
    pub breakdowns: Option<Breakdowns>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Resource {
    pub name: String,
    pub role: Role,
    pub staffing: Staffing,
    /// The fixed order in which the resource serves its operations. Empty if the order is free.
    pub round: Vec<NodeId>,
    pub changeover: Option<Changeover>,
    pub breakdowns: Option<Breakdowns>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The resource is named by `at`.
    Machines,
    /// The resource is named by `by` or `repaired_by`.
    People,
}

/// How many of a resource are there, and when.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Staffing {
    Always(u32),
    /// The same number while any of these shifts is on, and none otherwise.
    OnShifts {
        count: u32,
        shifts: Vec<ShiftId>,
    },
    /// Crews whose shifts overlap add up.
    ByShift(Vec<Crew>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Crew {
    pub shift: ShiftId,
    pub count: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Breakdowns {
    /// The working time of one machine between two failures.
    pub between: Distribution,
    pub repair: Distribution,
    pub repaired_by: Option<ResourceId>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Duration {
    Fixed(Time),
    Random(Distribution),
}

impl Duration {
    pub fn mean(&self) -> Result<Time, Overflow> {
        match self {
            Self::Fixed(time) => Ok(*time),
            Self::Random(distribution) => distribution.mean(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Times {
    Same(Duration),
    /// Two or more, taken in turn.
    InTurn(Vec<Time>),
    /// One time for every product that can reach the node.
    ByProduct(ByProduct<Duration>),
}

/// A value for some of the products, in the order of their ids.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ByProduct<T>(pub Vec<(ProductId, T)>);

impl<T> ByProduct<T> {
    /// An item with no product has no value either.
    pub fn get(&self, product: Option<ProductId>) -> Option<&T> {
        let position = self.0.binary_search_by_key(&product?, |(own, _)| *own);
        Some(&self.0[position.ok()?].1)
    }
}

/// One choice among several, whose shares add up to 1. A share may be 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Share<T> {
    pub choice: T,
    pub share: Exact,
}

/// The products that a source starts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Mix {
    /// In the order listed.
    Shares(Vec<Share<ProductId>>),
    InTurn(Vec<ProductId>),
}

/// Where a node sends each item.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Route {
    To(NodeId),
    /// In the order listed.
    Shares(Vec<Share<NodeId>>),
    /// Two or more, in the order listed.
    AnyWithRoom(Vec<NodeId>),
    /// One route for every product that can reach the node. These routes are never by product themselves.
    ByProduct(ByProduct<Route>),
}

impl Route {
    /// The route that an item of this product takes.
    pub fn for_product(&self, product: Option<ProductId>) -> Option<&Self> {
        match self {
            Self::ByProduct(routes) => routes.get(product),
            for_all => Some(for_all),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Changeover {
    Same(Duration),
    /// The time depends on the next product.
    To(ByProduct<Duration>),
    /// The time is looked up by the previous product, and then by the next product.
    Between(ByProduct<ByProduct<Duration>>),
}

/// How many items one machine works on at once. Both are 1 for a node with no `batch`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Batch {
    pub min: u32,
    pub max: u32,
}

impl Plant {
    /// The changeover before a job of `node`: its own, or else that of its machines.
    pub fn changeover(&self, node: NodeId) -> Option<&Changeover> {
        let node = &self.nodes[node];
        let of_machines = || self.resources[node.at?.0].changeover.as_ref();
        node.changeover.as_ref().or_else(of_machines)
    }
}

impl Model {
    /// The plant as a simulation runs it. An `uptime` with an `mttr` becomes failures, and an `uptime` without
    /// `mttr` stretches times by 1/uptime. For the exact commands, call this on [`Self::at_means`].
    pub fn plant(&self) -> Result<Plant> {
        self.checked_plant().map_err(|fault| fault.error)
    }

    pub(super) fn checked_plant(&self) -> Result<Plant, Fault> {
        let mut plant = resolve::plant(self)?;
        usage::assign_roles(self, &mut plant)?;
        usage::check_rounds(self, &plant)?;
        routes::check(self, &plant)?;
        Ok(plant)
    }
}
