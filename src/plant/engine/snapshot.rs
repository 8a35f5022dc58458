//! All that decides the future of an exact run, written down so that two instants can be compared.
//!
//! Nothing in it depends on the time of day of the instant or on how many items were made before: times are counted
//! from now, and counters are reduced to their place in the pattern that they drive.

use num_integer::Integer;

use super::Engine;
use super::state::Holder;
use crate::model::plant::ProductId;
use crate::model::{Factors, NodeId};
use crate::plant::item::Item;
use crate::plant::job::{Job, JobId};
use crate::plant::layout::{Mix, Role, Times, Trigger};
use crate::plant::machines::Setup;
use crate::plant::observer::{NoChance, Observer};
use crate::plant::queue::Queue;
use crate::time::Ticks;

#[derive(Debug, Clone)]
pub struct Snapshot {
    pub time: Ticks,
    /// The jobs, machines, people and counters. Two instants have the same future only if these are equal.
    pub facts: Vec<i128>,
    /// The past times that claims are dated by, apart from those in the queues. Only their order matters.
    pub dates: Vec<Ticks>,
    pub queues: Vec<Queue<Ticks>>,
    pub paces: Vec<PaceState>,
    /// For each bank, since when the machine that has been free longest, or the oldest job, has had its date.
    pub oldest_machine_dates: Vec<Ticks>,
}

#[derive(Debug, Clone, Copy)]
pub struct PaceState {
    /// How far the node is behind its pace. It is negative if the node is ahead.
    pub lag: Ticks,
    pub alarms_set: u64,
    pub is_waiting: bool,
}

impl<O: Observer<Ticks>> Engine<'_, Ticks, NoChance, O> {
    /// A part of the snapshot's facts that is quick to get. It spares most instants a full comparison.
    pub fn glance(&self, facts: &mut Vec<i128>) {
        facts.clear();
        facts.push(self.jobs.len() as i128);
        let weighted = |(_, job): (JobId, &Job<Ticks>)| {
            job.time_left(self.now) * (job.node.index() as i128 + 1)
        };
        facts.push(self.jobs.iter().map(weighted).sum());
        if let Some(timetable) = &self.layout.timetable {
            facts.push(timetable.place_in_week(self.span).into());
            facts.push(self.now - timetable.span(self.span).working);
        }
        facts.extend(&self.counted);
        for dealer in &self.dealers {
            facts.extend(dealer.state());
        }
        for node in self.layout.node_ids() {
            facts.push(self.place_in_pattern(node).into());
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot {
            time: self.now,
            facts: Vec::new(),
            dates: vec![self.now],
            queues: self.queues.clone(),
            paces: Vec::new(),
            oldest_machine_dates: Vec::new(),
        };
        self.glance(&mut snapshot.facts);
        let mut jobs: Vec<JobId> = self.jobs.iter().map(|(id, _)| id).collect();
        jobs.sort_by_key(|&id| self.jobs[id].sequence);
        for &id in &jobs {
            self.describe_job(id, &mut snapshot.facts);
        }
        for node in self.layout.node_ids() {
            self.describe_node(node, &mut snapshot);
        }
        self.describe_banks(&mut snapshot);
        self.describe_holds(&jobs, &mut snapshot);
        let turns = self.turns.iter().map(|&turn| turn as i128);
        snapshot.facts.extend(turns);
        snapshot
    }

    /// Where a node is in its lists of times, pauses, products and factors.
    fn place_in_pattern(&self, node: NodeId) -> u64 {
        let plan = &self.layout.nodes[node];
        let mut period = match &plan.role {
            Role::Operation(operation) => {
                let pause = operation.pause.map_or(1, |pause| pause.every);
                let manual = operation.manual.as_ref().map_or(1, period_of_times);
                period_of_times(&operation.times).lcm(&pause).lcm(&manual)
            }
            Role::Delay { times, .. } | Role::Arrivals { gaps: times } => period_of_times(times),
            Role::Trigger(Trigger::Put) => return self.sets_read(node) % plan.inputs.len() as u64,
            Role::Trigger(Trigger::Div(factors)) => return self.sets_read(node) % length(factors),
            Role::Trigger(Trigger::Mul(factors)) => {
                return self.queues[plan.inputs[0]].read % length(factors);
            }
            Role::Trigger(Trigger::Join) | Role::Endless { .. } => 1,
        };
        if let Some(Mix::List(products)) = &plan.mix {
            period = period.lcm(&(products.len() as u64));
        }
        self.nodes[node].begun % period
    }

    fn describe_job(&self, id: JobId, facts: &mut Vec<i128>) {
        let job = &self.jobs[id];
        facts.extend([
            job.node.index() as i128,
            job.stage as i128,
            job.is_running().into(),
            job.person.is_some().into(),
            job.time_left(self.now),
            job.manual_left,
            job.automatic_left,
            job.good_items.into(),
            job.without_room.into(),
            job.items.len() as i128,
            self.number_that_matters(id),
        ]);
        for item in &job.items {
            describe_item(item, facts);
        }
    }

    /// Of machines that come free together, the one with the lower number is taken first. That matters if they are set up
    /// for different work.
    fn number_that_matters(&self, id: JobId) -> i128 {
        let bank = self.operation_of(id).map(|operation| operation.bank);
        match (self.jobs[id].machine, bank) {
            (Some(machine), Some(bank)) if self.layout.banks[bank].changes_over => {
                machine.number.into()
            }
            _ => -1,
        }
    }

    fn describe_node(&self, node: NodeId, snapshot: &mut Snapshot) {
        let plan = &self.layout.nodes[node];
        let state = &self.nodes[node];
        let set_up_left = state.set_up_ends.map_or(0, |ends| (ends - self.now).max(0));
        snapshot.facts.extend([
            (state.begun == 0).into(),
            set_up_left,
            number_of(state.next_product),
        ]);
        if plan.is_source() && plan.operation().is_some() {
            snapshot.dates.push(state.last_start);
        }
        if let Some(pace) = plan.pace {
            snapshot.paces.push(PaceState {
                lag: self.now - pace.start - pace.every * i128::from(state.begun),
                alarms_set: state.alarms_set,
                is_waiting: state.alarm > self.now,
            });
        }

        let Role::Trigger(trigger) = &plan.role else {
            return;
        };
        // Which places the next cycle to leave will free depends on where it stands in the pattern.
        let period = match trigger {
            Trigger::Join => 1,
            Trigger::Put => plan.inputs.len() as u64,
            Trigger::Div(factors) => length(factors),
            Trigger::Mul(factors) => factors.sum(length(factors).into()) as u64,
        };
        let state = &state.trigger;
        let sets_left = state.departed.saturating_sub(state.passed_through);
        snapshot.facts.push((sets_left % period).into());
        snapshot
            .facts
            .push(state.copies.map_or(0, |lot| lot.count).into());
        if let Some(copies) = &state.copies {
            describe_item(&copies.item, &mut snapshot.facts);
        }
    }

    fn describe_banks(&self, snapshot: &mut Snapshot) {
        for (bank, plan) in self.banks.iter().zip(&self.layout.banks) {
            let is_own = plan.resource.is_none();
            if is_own || plan.changes_over {
                snapshot.facts.push(bank.unused().into());
            }
            for machine in bank.used_and_free() {
                if is_own {
                    snapshot.dates.push(machine.free_since);
                }
                if plan.changes_over
                    && let Some(Setup { node, product }) = machine.setup
                {
                    snapshot.facts.extend([
                        machine.number.into(),
                        node.index() as i128,
                        number_of(product),
                    ]);
                }
            }
            // A machine that is held now will come free later than now.
            let oldest = bank.free_since().unwrap_or(self.now);
            snapshot.oldest_machine_dates.push(oldest);
        }
        // Machines that have never worked are free since 0.
        snapshot.dates.push(0);
    }

    fn describe_holds(&self, jobs: &[JobId], snapshot: &mut Snapshot) {
        let mut order = vec![0; self.jobs.capacity()];
        for (position, &id) in jobs.iter().enumerate() {
            order[id] = position as i128;
        }
        let describe_holder = |holder| match holder {
            Holder::Nothing | Holder::Arrival(_) => [-1, 0],
            Holder::Job(id) => [-2, order[id]],
            Holder::Trigger { node, cycle } => [
                node.index() as i128,
                (self.nodes[node].begun - cycle).into(),
            ],
        };

        let facts = &mut snapshot.facts;
        for (queue, state) in self.queue_states.iter().enumerate() {
            let link = &self.layout.queues[queue];
            let items = &self.queues[queue];
            facts.push((state.offered % link.lanes).into());
            facts.push(state.is_supplied.into());
            if let Some(Some(Mix::List(products))) = link.supply.as_ref().map(|it| &it.mix) {
                facts.push((items.arrived % products.len() as u64).into());
            }
            facts.push(state.holds.len() as i128);
            for hold in &state.holds {
                facts.push((hold.position - items.removed).into());
                facts.extend(describe_holder(hold.holder));
            }
        }

        let mut unrouted = Vec::new();
        for (choice, items) in self.unrouted.iter().enumerate() {
            unrouted.extend(items.iter().map(|item| (choice, item)));
        }
        unrouted.sort_by_key(|(_, item)| item.sequence);
        for (choice, waiting) in unrouted {
            facts.push(choice as i128);
            facts.extend(describe_holder(waiting.holder));
            describe_item(&waiting.item, facts);
            snapshot.dates.push(waiting.item.finished);
        }
    }
}

fn describe_item(item: &Item<Ticks>, facts: &mut Vec<i128>) {
    facts.extend([number_of(item.product), item.counted_by.into()]);
}

fn number_of(product: Option<ProductId>) -> i128 {
    product.map_or(-1, |product| product.0 as i128)
}

fn period_of_times(times: &Times<Ticks>) -> u64 {
    let lengths = times.values().iter().map(|list| list.len() as u64);
    lengths.fold(1, |period, length| period.lcm(&length))
}

/// After how many cycles the factors repeat.
fn length(factors: &Factors) -> u64 {
    factors.entries().count() as u64
}
