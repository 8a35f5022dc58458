//! The event engine: it moves items one by one, from one instant to the next.
//!
//! At each instant it repeats three steps until nothing changes:
//!
//! 1. Work that is done ends, people come free, and arrivals come (`work`, `people`, `arrivals`).
//! 2. Items are routed (`routing`), trigger functions act (`triggers`), and delays begin (`starting`).
//! 3. The one operation with the best claim starts (`starting`).
//!
//! A *bank* is a pool of like machines, and a *crew* is a pool of people. A *lot* is a count of items that are alike.
//!
//! `queues` puts items in their queues and frees the machines that they held, and `caps` counts work in progress.
//! `waits` finds a deadlock, `starvation` another reason why nothing comes out, and
//! `snapshot` writes down all that decides the future.

mod arrivals;
mod caps;
mod people;
mod queues;
mod routing;
mod snapshot;
mod starting;
mod starvation;
mod state;
mod triggers;
mod waits;
mod work;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use slab::Slab;

pub use snapshot::{PaceState, Snapshot};
pub use starvation::Starved;
pub use waits::{Deadlock, Wait, Waiting};

use super::agenda::{Agenda, Phase, Turn};
use super::clock::Clock;
use super::dealer::Dealer;
use super::job::Job;
use super::layout::{Duration, Layout, QueueId, Role};
use super::machines::Bank;
use super::observer::{Chance, Event, Observer, QueueLevel};
use super::queue::Queue;
use super::timetable::ShiftSet;
use crate::model::NodeId;
use state::{Arrival, Claim, Crew, NodeState, QueueState, Unrouted, WorkList};

/// After so many steps with no output, and again whenever that number has doubled, a deadlock is looked for.
const STEPS_BEFORE_SUSPICION: u64 = 1_000;
/// The most jobs and lots that an exact run may hold, and a random one, of which many go on side by side.
const MOST_HELD_IN_EXACT_RUN: usize = 1 << 21;
const MOST_HELD_IN_RANDOM_RUN: usize = 1 << 18;
/// The longest that any queue may get, which keeps every sum of times far from overflowing.
const MOST_IN_A_QUEUE: u64 = 1 << 40;

/// Why a run cannot go on.
#[derive(Debug, Clone)]
pub enum Halt<T> {
    Deadlock(Deadlock<T>),
    /// It works, but has put nothing out for a very long time.
    NoOutput(Option<Starved>),
    /// This node runs so far ahead that its items cannot be followed.
    Flood(NodeId),
}

pub struct Engine<'a, T, C, O> {
    layout: &'a Layout<T>,
    chance: C,
    pub observer: O,

    now: T,
    is_within_instant: bool,
    output_before_instant: u64,
    agenda: Agenda<T, Event>,
    /// The number of the present span of the timetable, and the shifts that are on in it.
    span: u64,
    on: ShiftSet,

    jobs: Slab<Job<T>>,
    jobs_begun: u64,
    nodes: Vec<NodeState<T>>,
    queues: Vec<Queue<T>>,
    queue_states: Vec<QueueState>,
    banks: Vec<Bank<T>>,
    crews: Vec<Crew>,
    /// For each round, the position of the operation that it serves next.
    turns: Vec<usize>,
    /// For each cap, the parts of items that it counts now.
    counted: Vec<i128>,
    dealers: Vec<Dealer>,
    /// For each choice of queues, the items that wait for room in one of them.
    unrouted: Vec<VecDeque<Unrouted<T>>>,
    /// The arrivals of this instant. Whether they are lost is known only at its end.
    arrivals: Vec<Arrival<T>>,

    /// What may be able to act, since something has changed for it.
    choices_with_items: WorkList,
    crews_to_share_out: WorkList,
    operations_to_try: WorkList,
    others_to_try: BinaryHeap<Reverse<(u32, NodeId)>>,
    claims: BinaryHeap<Claim<T>>,
    /// For each bank, the operations that wait for one of its machines.
    waiting_for_machine: Vec<Vec<NodeId>>,
    /// What the observer must be told of at the end of the instant.
    changed_nodes: WorkList,
    changed_queues: WorkList,

    steps: u64,
    steps_at_last_output: u64,
    next_suspicion: u64,
    /// The lots, holds and unrouted items that are in memory.
    held: usize,
    most_held: usize,
    /// A node whose queue has passed the limit.
    flooding: Option<NodeId>,
}

impl<'a, T: Clock, C: Chance<T>, O: Observer<T>> Engine<'a, T, C, O> {
    /// An empty plant just before time 0. The first call of [`Self::advance`] carries out the instant 0.
    pub fn new(layout: &'a Layout<T>, chance: C, observer: O) -> Self {
        let nodes = layout.nodes.len();
        let queues = layout.queues.len();
        let most_held = if layout.streams.is_empty() {
            MOST_HELD_IN_EXACT_RUN
        } else {
            MOST_HELD_IN_RANDOM_RUN
        };
        let dealers = layout.shares.iter().map(|it| Dealer::new(it.weights.len()));
        let mut engine = Self {
            layout,
            chance,
            observer,
            now: T::ZERO,
            is_within_instant: false,
            output_before_instant: 0,
            agenda: Agenda::new(),
            span: 0,
            on: ShiftSet::ALL,
            jobs: Slab::new(),
            jobs_begun: 0,
            nodes: vec![NodeState::default(); nodes],
            queues: vec![Queue::new(); queues],
            queue_states: vec![QueueState::default(); queues],
            banks: layout.banks.iter().map(|it| Bank::new(it.count)).collect(),
            crews: vec![Crew::default(); layout.crews.len()],
            turns: vec![0; layout.rounds.len()],
            counted: vec![0; layout.caps.len()],
            dealers: dealers.collect(),
            unrouted: vec![VecDeque::new(); layout.choices.len()],
            arrivals: Vec::new(),
            choices_with_items: WorkList::new(layout.choices.len()),
            crews_to_share_out: WorkList::new(layout.crews.len()),
            operations_to_try: WorkList::new(nodes),
            others_to_try: BinaryHeap::new(),
            claims: BinaryHeap::new(),
            waiting_for_machine: vec![Vec::new(); layout.banks.len()],
            changed_nodes: WorkList::new(nodes),
            changed_queues: WorkList::new(queues),
            steps: 0,
            steps_at_last_output: 0,
            next_suspicion: STEPS_BEFORE_SUSPICION,
            held: 0,
            most_held: most_held + queues + nodes,
            flooding: None,
        };
        engine.open_the_plant();
        engine
    }

    fn open_the_plant(&mut self) {
        let layout = self.layout;
        self.enter_span(0);
        for queue in 0..layout.queues.len() {
            self.lay_in_stock(queue);
        }
        for node in layout.node_ids() {
            if let Some(mix) = &layout.nodes[node].mix {
                self.nodes[node].next_product = Some(self.deal_product(mix, 0));
            }
            if let Role::Arrivals { .. } = layout.nodes[node].role {
                self.await_arrival(node);
            }
            self.wake(node);
        }
        // This makes 0 the first instant, whatever else is on the agenda.
        self.schedule(T::ZERO, Event::Alarm(layout.final_node));
    }

    pub fn layout(&self) -> &'a Layout<T> {
        self.layout
    }

    pub fn now(&self) -> T {
        self.now
    }

    /// The time of the next instant, if there is any.
    pub fn next_time(&self) -> Option<T> {
        self.agenda.next_time()
    }

    /// The work that the run has taken so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The cycles that a node has finished.
    pub fn passed(&self, node: NodeId) -> u64 {
        self.nodes[node].passed
    }

    pub fn output(&self) -> u64 {
        self.passed(self.layout.final_node)
    }

    /// The work that the run has taken since an item last came out.
    fn steps_without_output(&self) -> u64 {
        self.steps - self.steps_at_last_output
    }

    pub fn queues(&self) -> &[Queue<T>] {
        &self.queues
    }

    /// The items that are in work or wait anywhere, found by looking.
    #[cfg(test)]
    pub fn items_under_way(&self) -> u64 {
        use super::job::Stage;
        let in_work = self
            .jobs
            .iter()
            .filter(|(_, job)| job.stage != Stage::Blocked);
        let in_work: usize = in_work.map(|(_, job)| job.items.len()).sum();
        let unrouted: usize = self.unrouted.iter().map(VecDeque::len).sum();
        (in_work + unrouted) as u64 + self.queues.iter().map(Queue::unread).sum::<u64>()
    }

    /// From now on, the items that pass this queue have no known lead time.
    pub fn forget_ages(&mut self, queue: QueueId) {
        self.queues[queue].forget_ages();
    }

    /// Goes to the next instant, and carries out all that happens in it.
    pub fn advance(&mut self) -> Result<(), Halt<T>> {
        self.advance_until_step(u64::MAX).map(drop)
    }

    /// Like [`Self::advance`], but it breaks off once the run has taken so many steps in all, since one instant can take
    /// any number of them. Returns whether the instant is complete. If it is not, the next call goes on with it.
    pub fn advance_until_step(&mut self, last_step: u64) -> Result<bool, Halt<T>> {
        if !self.is_within_instant {
            let Some(next) = self.agenda.next_time() else {
                return Err(self.why_no_output());
            };
            self.now = next;
            self.output_before_instant = self.output();
            self.is_within_instant = true;
        }
        loop {
            self.end_what_is_due();
            self.route_and_trigger(last_step)?;
            if self.steps >= last_step {
                return Ok(false);
            }
            let has_started = self.start_best_claim();
            self.check_limits()?;
            if has_started || self.is_anything_due() {
                continue;
            }
            if !self.admit_or_lose_arrivals() {
                break;
            }
        }
        self.is_within_instant = false;
        self.tell_observer();
        self.watch_output()?;
        Ok(true)
    }

    /// Why nothing has come out for a long time.
    fn why_no_output(&self) -> Halt<T> {
        match self.deadlock() {
            Some(deadlock) => Halt::Deadlock(deadlock),
            None => Halt::NoOutput(self.starved()),
        }
    }

    fn is_anything_due(&self) -> bool {
        self.agenda.next_time().is_some_and(|time| time <= self.now)
    }

    fn end_what_is_due(&mut self) {
        while let Some(event) = self.agenda.take_due(self.now) {
            self.steps += 1;
            self.observer.event(event, self.now);
            match event {
                Event::StageEnds(job) => self.end_stage(job),
                Event::ShiftChange => self.change_shift(),
                Event::Alarm(node) => self.wake(node),
                Event::SupplyOpens(queue) => self.open_supply(queue),
            }
        }
        while let Some(crew) = self.crews_to_share_out.pop() {
            self.share_out(crew);
        }
    }

    fn route_and_trigger(&mut self, last_step: u64) -> Result<(), Halt<T>> {
        while self.steps < last_step {
            while self.route_oldest() {}
            let Some(Reverse((_, node))) = self.others_to_try.pop() else {
                return Ok(());
            };
            self.nodes[node].is_to_be_tried = false;
            let layout = self.layout;
            match &layout.nodes[node].role {
                Role::Trigger(trigger) => self.fire(node, trigger),
                Role::Delay { times, overnight } => self.begin_delay(node, times, *overnight),
                Role::Endless {
                    time,
                    held: Some(trigger),
                    ..
                } if self.has_come(node, *time) => self.let_items_leave(node, trigger),
                _ => {}
            }
            self.check_limits()?;
        }
        Ok(())
    }

    /// Notes that something has changed for a node, so that it may be able to act.
    fn wake(&mut self, node: NodeId) {
        self.changed_nodes.add(node.index());
        let plan = &self.layout.nodes[node];
        if let Role::Operation(_) = plan.role {
            self.operations_to_try.add(node.index());
        } else if !self.nodes[node].is_to_be_tried {
            self.nodes[node].is_to_be_tried = true;
            self.others_to_try.push(Reverse((plan.rank, node)));
        }
    }

    /// Puts an event that belongs to no job on the agenda.
    fn schedule(&mut self, time: T, event: Event) {
        let phase = if event == Event::ShiftChange {
            Phase::ShiftChange
        } else {
            Phase::Alarm
        };
        let turn = Turn {
            phase,
            rank: 0,
            sequence: 0,
        };
        self.agenda.add(time, turn, event);
    }

    /// Whether `time` has come. If it has not, the node is woken when it does.
    fn has_come(&mut self, node: NodeId, time: T) -> bool {
        if time <= self.now {
            return true;
        }
        if self.nodes[node].alarm != time {
            self.nodes[node].alarm = time;
            self.nodes[node].alarms_set += 1;
            self.schedule(time, Event::Alarm(node));
        }
        false
    }

    fn time(&mut self, duration: Duration<T>) -> T {
        match duration {
            Duration::Fixed(time) => time,
            Duration::Drawn(stream) => self.chance.draw(stream),
        }
    }

    fn tell_observer(&mut self) {
        while let Some(index) = self.changed_nodes.pop() {
            let node = NodeId::at(index);
            let machines = self.head_count(node);
            self.observer.node_settled(node, machines, self.now);
        }
        while let Some(queue) = self.changed_queues.pop() {
            let buffer = self.layout.queues[queue].buffer.unwrap_or(u64::MAX);
            let items = &self.queues[queue];
            let level = QueueLevel {
                waiting: items.occupied().min(buffer),
                arrived: items.arrived,
                removed: items.removed,
            };
            self.observer.queue_settled(queue, level, self.now);
        }
    }

    fn check_limits(&self) -> Result<(), Halt<T>> {
        if let Some(node) = self.flooding {
            return Err(Halt::Flood(node));
        }
        if self.held + self.jobs.len() > self.most_held {
            return Err(Halt::Flood(self.busiest_node()));
        }
        if self.steps_without_output() > self.layout.most_steps_for_an_item {
            let is_line = !self.layout.dates_items;
            if is_line || self.now == T::ZERO {
                return Err(Halt::Flood(self.busiest_node()));
            }
            return Err(self.why_no_output());
        }
        Ok(())
    }

    /// The node that has begun the most items.
    pub fn busiest_node(&self) -> NodeId {
        let nodes = self.layout.node_ids().rev();
        let busiest = nodes.max_by_key(|&node| self.nodes[node].begun);
        busiest.unwrap_or(self.layout.final_node)
    }

    /// Arrivals and shifts keep a plant's clock going even when its work is deadlocked, so that must be looked for.
    fn watch_output(&mut self) -> Result<(), Halt<T>> {
        if self.output() > self.output_before_instant {
            self.steps_at_last_output = self.steps;
            self.next_suspicion = STEPS_BEFORE_SUSPICION + 10 * self.nodes.len() as u64;
            return Ok(());
        }
        if self.layout.dates_items && self.steps_without_output() > self.next_suspicion {
            self.next_suspicion *= 2;
            if let Some(deadlock) = self.deadlock() {
                return Err(Halt::Deadlock(deadlock));
            }
        }
        Ok(())
    }
}
