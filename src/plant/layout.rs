//! A model as the engine needs it: every name resolved, and every time in ticks. Nothing here changes during a run.

use super::clock::Clock;
use super::machines::Setup;
use super::timetable::{ShiftSet, Timetable};
use crate::model::plant::{ProductId, ResourceId};
use crate::model::{Distribution, Factors, Inlet, NodeId, Pace};
use crate::time::{Scale, Time};

/// A position in [`Layout::queues`].
pub type QueueId = usize;

#[derive(Debug, Clone)]
pub struct Layout<T> {
    pub scale: Scale,
    pub nodes: Vec<Node<T>>,
    /// One for each `after` edge, in the order of the model's inlets, and then those for sent items.
    pub queues: Vec<Link<T>>,
    pub banks: Vec<BankPlan>,
    pub crews: Vec<CrewPlan>,
    pub rounds: Vec<Round>,
    pub caps: Vec<Cap>,
    /// Each set of shares that items are dealt out in.
    pub shares: Vec<Shares>,
    /// Each `send` to whichever of some queues has room.
    pub choices: Vec<Vec<QueueId>>,
    /// The sources of chance. An exact layout has none.
    pub streams: Vec<Stream>,
    /// It is `None` where nothing depends on the shifts.
    pub timetable: Option<Timetable<T>>,
    pub final_node: NodeId,
    pub product_count: usize,
    pub resource_count: usize,
    /// In a line, no item competes with another. Items then carry no dates, so that every queue is one count.
    pub dates_items: bool,
    /// A run is given up after so many steps with no output. A step is an event, a start, or the firing of a trigger
    /// function.
    pub most_steps_for_an_item: u64,
}

/// A time that is fixed, or drawn anew whenever it is needed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Duration<T> {
    Fixed(T),
    /// From the stream with this number.
    Drawn(usize),
}

impl<T: Clock> Duration<T> {
    pub const ZERO: Self = Self::Fixed(T::ZERO);
}

/// One source of random numbers.
#[derive(Debug, Clone)]
pub struct Stream {
    /// It stands for a name and a purpose, so that the draws stay the same whatever becomes of other nodes.
    pub key: u64,
    /// It is `None` for a stream that picks among shares.
    pub distribution: Option<Distribution>,
    /// Where a list of times varies, the draws are scaled to these means in turn.
    pub means_in_turn: Vec<Time>,
}

/// A value for each product, and one for items that have no product.
#[derive(Debug, Clone)]
pub enum PerProduct<V> {
    Same(V),
    /// In the order of the products, and last the value for no product.
    Each(Vec<V>),
}

impl<V> PerProduct<V> {
    pub fn get(&self, product: Option<ProductId>) -> &V {
        match (self, product) {
            (Self::Same(value), _) => value,
            (Self::Each(values), Some(product)) => &values[product.0],
            (Self::Each(values), None) => &values[values.len() - 1],
        }
    }

    pub fn values(&self) -> &[V] {
        match self {
            Self::Same(value) => std::slice::from_ref(value),
            Self::Each(values) => values,
        }
    }
}

/// The times of a node's items: for each product, a list that is taken in turn.
pub type Times<T> = PerProduct<Vec<Duration<T>>>;

#[derive(Debug, Clone)]
pub struct Node<T> {
    pub role: Role<T>,
    /// Of nodes that can act at the same instant, the one with the lowest rank goes first.
    pub rank: u32,
    /// The queues from which it takes one item each.
    pub inputs: Vec<QueueId>,
    /// The queue of the items that are sent to it.
    pub inbox: Option<QueueId>,
    /// The queues that each get a copy of every item.
    pub outlets: Vec<QueueId>,
    pub send: Option<PerProduct<Route>>,
    pub mix: Option<Mix>,
    pub pace: Option<Pace<T>>,
    /// The shifts in which it works, and those in which its machines do. Both must be on.
    pub shifts: ShiftSet,
    pub machine_shifts: ShiftSet,
    /// The caps that stop counting an item when it passes here.
    pub ends_caps: Vec<usize>,
    /// What one of its items is worth beside those of other nodes: a box of ten is worth ten times a piece.
    pub worth: u64,
}

#[derive(Debug, Clone)]
pub enum Role<T> {
    Operation(Box<Operation<T>>),
    Delay {
        times: Times<T>,
        overnight: bool,
    },
    Arrivals {
        gaps: Times<T>,
    },
    Trigger(Trigger),
    /// It takes no time and nothing holds it, so all its cycles finish at this time. The queues behind it are supplies.
    Endless {
        time: T,
        /// When its first cycle starts, which is earlier by any set-up, and when all later ones do.
        first_start: T,
        later_starts: T,
        /// For a trigger function whose items must wait for room, so that they leave one by one.
        held: Option<Trigger>,
    },
}

#[derive(Debug, Clone)]
pub enum Trigger {
    /// An `and`, or a `get`, whose queue holds only the items of its lane.
    Join,
    Mul(Factors),
    Div(Factors),
    Put,
}

#[derive(Debug, Clone)]
pub struct Operation<T> {
    pub times: Times<T>,
    /// How much longer the first job takes.
    pub set_up: Option<T>,
    pub pause: Option<Pause<T>>,
    pub bank: usize,
    pub crew: Option<usize>,
    /// The rounds of its person and of its machine, in which it must wait for its turn.
    pub rounds: Vec<usize>,
    /// The part of the time for which the person is needed. Without it, that is all of the time.
    pub manual: Option<Times<T>>,
    pub walk: Duration<T>,
    pub changeover: Changeover<T>,
    pub failures: Option<Failures<T>>,
    pub priority: i32,
    pub least_batch: u64,
    pub most_batch: u64,
    /// The shares of good and of scrapped items.
    pub scrap: Option<PerProduct<usize>>,
    pub cap: Option<usize>,
    /// Whether a job that is done waits for those that began before it.
    pub keeps_order: bool,
}

impl<T> Operation<T> {
    /// Whether the two need the same machines or the same people.
    pub fn competes_with(&self, other: &Self) -> bool {
        self.bank == other.bank || (self.crew.is_some() && self.crew == other.crew)
    }
}

/// Every so many items, one takes longer.
#[derive(Debug, Clone, Copy)]
pub struct Pause<T> {
    pub every: u64,
    pub time: Duration<T>,
}

#[derive(Debug, Clone)]
pub enum Changeover<T> {
    None,
    /// By the product that comes next.
    To(PerProduct<Duration<T>>),
    /// By the last product, and then by the next.
    Between(PerProduct<PerProduct<Duration<T>>>),
}

impl<T: Clock> Changeover<T> {
    pub fn time(&self, last: Setup, next: Setup) -> Duration<T> {
        if last == next {
            return Duration::ZERO;
        }
        match self {
            Self::None => Duration::ZERO,
            Self::To(times) => *times.get(next.product),
            Self::Between(times) => *times.get(last.product).get(next.product),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Failures<T> {
    /// The work that a machine does between two failures.
    pub life: Duration<T>,
    pub repair: Duration<T>,
    pub crew: Option<usize>,
}

/// Where a node sends an item.
#[derive(Debug, Clone)]
pub enum Route {
    To(QueueId),
    Shared {
        shares: usize,
        queues: Vec<QueueId>,
    },
    /// To whichever has room, of the queues at this position in [`Layout::choices`].
    Choice(usize),
}

/// How a source gives its items their products.
#[derive(Debug, Clone)]
pub enum Mix {
    List(Vec<ProductId>),
    Shared {
        shares: usize,
        products: Vec<ProductId>,
    },
}

#[derive(Debug, Clone)]
pub struct Shares {
    pub weights: Vec<u64>,
    /// In a random run, the stream that picks a choice. Without one, the choices are dealt out evenly.
    pub stream: Option<usize>,
}

/// The fixed facts about one queue.
#[derive(Debug, Clone)]
pub struct Link<T> {
    pub producers: Vec<NodeId>,
    pub consumer: NodeId,
    /// The `after` edge that it stands for. A queue of sent items has none.
    pub inlet: Option<Inlet>,
    pub buffer: Option<u64>,
    pub stock: u64,
    /// A `get` is offered every item, and keeps one of each `lanes`: that with the number `lane`.
    pub lane: u64,
    pub lanes: u64,
    /// Whether items are sent here, so that a position in the queue does not tell which cycle brought the item.
    pub is_sent_to: bool,
    /// Whether it closes a loop, so that its items are pallets or cards, which have no age.
    pub is_return: bool,
    /// The most items that the consumer looks at in one go.
    pub reach: u64,
    pub supply: Option<Supply<T>>,
}

/// What fills a queue behind an endless node. The queue is topped up whenever items are read.
#[derive(Debug, Clone)]
pub struct Supply<T> {
    pub opens: T,
    pub mix: Option<Mix>,
}

/// A bank is a pool of like machines: an operation's own, or a resource that several operations share.
#[derive(Debug, Clone)]
pub struct BankPlan {
    pub count: u32,
    /// It is `None` for an operation's own machines.
    pub resource: Option<ResourceId>,
    pub shifts: ShiftSet,
    /// Whether any of its operations has a changeover, so that it matters which machine does what.
    pub changes_over: bool,
}

/// A crew is a pool of people who can stand in for each other.
#[derive(Debug, Clone)]
pub struct CrewPlan {
    pub resource: ResourceId,
    /// The teams whose shifts are on add up.
    pub teams: Vec<Team>,
}

/// A person or a machine that serves its operations in this order, over and over, and waits for the next.
#[derive(Debug, Clone)]
pub struct Round {
    pub resource: ResourceId,
    pub order: Vec<NodeId>,
}

#[derive(Debug, Clone, Copy)]
pub struct Team {
    pub shifts: ShiftSet,
    pub count: u32,
}

impl CrewPlan {
    pub fn present(&self, on: ShiftSet) -> u32 {
        let teams = self.teams.iter().filter(|team| team.shifts.meets(on));
        teams.map(|team| team.count).sum()
    }
}

/// A `wip` limit. It counts in parts of an item, since what passes its end may be a copy or a batch.
#[derive(Debug, Clone)]
pub struct Cap {
    pub node: NodeId,
    pub until: NodeId,
    pub limit: u64,
    /// The parts in one item of the capped node.
    pub parts_in_item: i128,
    /// The parts in one item at each node on the way, sorted by node.
    pub parts: Vec<(NodeId, i128)>,
    /// Where items can be scrapped or take different ways, each one that is counted carries this bit. Elsewhere the bit
    /// is 0, and every cycle of `until` makes room, as it does in a line.
    pub bit: u64,
}

impl Cap {
    pub fn follows_single_items(&self) -> bool {
        self.bit != 0
    }

    pub fn parts_at(&self, node: NodeId) -> i128 {
        match self.parts.binary_search_by_key(&node, |&(at, _)| at) {
            Ok(index) => self.parts[index].1,
            Err(_) => self.parts_in_item,
        }
    }
}

impl<T> Node<T> {
    pub fn operation(&self) -> Option<&Operation<T>> {
        match &self.role {
            Role::Operation(operation) => Some(operation),
            _ => None,
        }
    }

    pub fn is_trigger(&self) -> bool {
        matches!(self.role, Role::Trigger(_))
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.role, Role::Endless { .. })
    }

    /// The time of an endless node whose items all leave at once, too.
    pub fn leaves_at_once(&self) -> Option<&T> {
        match &self.role {
            Role::Endless {
                time, held: None, ..
            } => Some(time),
            _ => None,
        }
    }

    pub fn is_source(&self) -> bool {
        self.inputs.is_empty() && self.inbox.is_none()
    }

    pub fn is_on(&self, on: ShiftSet) -> bool {
        self.shifts.meets(on) && self.machine_shifts.meets(on)
    }

    /// All the queues in front of it.
    pub fn queues(&self) -> impl Iterator<Item = QueueId> + '_ {
        self.inputs.iter().copied().chain(self.inbox)
    }
}

impl<T> Layout<T> {
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<T> {
        (0..self.nodes.len()).map(NodeId::at)
    }
}
