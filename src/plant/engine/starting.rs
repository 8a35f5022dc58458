//! When an operation or a delay can start, who goes first, and what a start takes.

use smallvec::SmallVec;

use super::Engine;
use super::state::Claim;
use crate::model::NodeId;
use crate::model::plant::ProductId;
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Origin};
use crate::plant::job::{JobId, Stage};
use crate::plant::layout::{Duration, Operation, QueueId, Role, Times};
use crate::plant::machines::Setup;
use crate::plant::observer::{Chance, HeadCount, Observer};

/// Where a node's next item comes from.
#[derive(Debug, Clone, Copy)]
enum Intake {
    /// The node is a source, and makes it.
    New,
    /// One item from each input.
    Set,
    Sent(QueueId),
}

/// How many items a node could take from each side.
#[derive(Debug, Clone, Copy)]
struct Available {
    sets: u64,
    sent: u64,
}

impl Available {
    const NONE: Self = Self { sets: 0, sent: 0 };

    fn total(self) -> u64 {
        self.sets + self.sent
    }
}

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// Starts the operation with the best claim. Returns whether there was one.
    pub(super) fn start_best_claim(&mut self) -> bool {
        let mut best: Option<Claim<T>> = None;
        while let Some(index) = self.operations_to_try.pop() {
            let Some(claim) = self.claim(NodeId::at(index)) else {
                continue;
            };
            match best {
                Some(better) if better > claim => self.claims.push(claim),
                _ => self.claims.extend(best.replace(claim)),
            }
        }
        // The claims in the heap may be from before another start, which can have taken what they need.
        while let Some(&earlier) = self.claims.peek()
            && best.is_none_or(|best| earlier > best)
        {
            self.claims.pop();
            if let Some(claim) = self.claim(earlier.node) {
                self.claims.extend(best.map(|best| best.min(claim)));
                best = Some(best.map_or(claim, |best| best.max(claim)));
            }
        }
        let Some(best) = best else {
            return false;
        };
        self.start(best.node);
        true
    }

    /// An operation's claim, if it has all that it needs. If it lacks only what others share, it joins their waiting list.
    fn claim(&mut self, node: NodeId) -> Option<Claim<T>> {
        let layout = self.layout;
        let plan = &layout.nodes[node];
        let operation = plan.operation()?;
        let available = self.available(node);
        if available.total() < operation.least_batch || !plan.is_on(self.on) {
            return None;
        }
        let has_its_turn = operation
            .rounds
            .iter()
            .all(|&round| self.next_in_round(round) == node);
        if !has_its_turn || !self.is_due(node, &operation.times) {
            return None;
        }

        let is_shared = layout.banks[operation.bank].resource.is_some();
        let Some(machine_free) = self.banks[operation.bank].free_since() else {
            if is_shared && !self.nodes[node].awaits_machine {
                self.nodes[node].awaits_machine = true;
                self.waiting_for_machine[operation.bank].push(node);
            }
            return None;
        };
        if let Some(crew) = operation.crew
            && !self.can_serve(crew, node)
        {
            return None;
        }

        let mut date = self.date_of_items(node, available, operation.least_batch);
        if !is_shared {
            date = date.later(machine_free);
        }
        Some(Claim {
            priority: operation.priority,
            date,
            rank: plan.rank,
            node,
        })
    }

    pub(super) fn next_in_round(&self, round: usize) -> NodeId {
        self.layout.rounds[round].order[self.turns[round]]
    }

    /// The items that wait for a node, as far as its `wip` lets it take them.
    fn available(&self, node: NodeId) -> Available {
        let plan = &self.layout.nodes[node];
        let unread = |&queue: &QueueId| self.queues[queue].unread();
        let mut sets = match plan.inputs.iter().map(unread).min() {
            Some(sets) => sets,
            None if plan.inbox.is_some() => 0,
            None => u64::MAX / 2,
        };
        let mut sent = plan.inbox.as_ref().map_or(0, unread);
        if let Some(cap) = plan.operation().and_then(|operation| operation.cap) {
            let room = self.room_under(cap);
            if sets > room && !self.is_counted(cap, &plan.inputs) {
                sets = room;
            }
            if sent > room && !self.is_counted(cap, plan.inbox.as_slice()) {
                sent = room;
            }
        }
        Available { sets, sent }
    }

    /// When the set with so many in front of it was complete.
    fn date_of_set(&self, node: NodeId, in_front: u64) -> T {
        let inputs = &self.layout.nodes[node].inputs;
        if inputs.is_empty() {
            return self.nodes[node].last_start;
        }
        let dates = inputs
            .iter()
            .map(|&queue| self.queues[queue].peek(in_front).finished);
        dates.fold(T::ZERO, T::later)
    }

    /// Which side has the oldest item, once those in `taken` are gone. On a tie it is the sent one.
    fn intake(&self, node: NodeId, available: Available, taken: Available) -> Intake {
        let plan = &self.layout.nodes[node];
        if let Some(inbox) = plan.inbox
            && taken.sent < available.sent
        {
            let sent = self.queues[inbox].peek(taken.sent).finished;
            if taken.sets == available.sets || sent <= self.date_of_set(node, taken.sets) {
                return Intake::Sent(inbox);
            }
        }
        if plan.inputs.is_empty() {
            Intake::New
        } else {
            Intake::Set
        }
    }

    /// When the last of a node's next `count` items finished upstream.
    fn date_of_items(&self, node: NodeId, available: Available, count: u64) -> T {
        if available.sent == 0 {
            return self.date_of_set(node, count - 1);
        }
        let mut taken = Available::NONE;
        let mut date = T::ZERO;
        for _ in 0..count {
            if let Intake::Sent(inbox) = self.intake(node, available, taken) {
                date = self.queues[inbox].peek(taken.sent).finished;
                taken.sent += 1;
            } else {
                date = self.date_of_set(node, taken.sets);
                taken.sets += 1;
            }
        }
        date
    }

    /// Where the next item comes from, if the node can take one.
    fn next_intake(&self, node: NodeId) -> Option<Intake> {
        let available = self.available(node);
        if available.total() == 0 {
            return None;
        }
        Some(self.intake(node, available, Available::NONE))
    }

    fn next_product(&self, node: NodeId) -> Option<ProductId> {
        let product = |&queue: &QueueId| self.queues[queue].peek(0).product;
        match self.next_intake(node)? {
            Intake::New => self.nodes[node].next_product,
            Intake::Set => self.layout.nodes[node].inputs.iter().find_map(product),
            Intake::Sent(inbox) => product(&inbox),
        }
    }

    /// Whether a node's set-up and pace let its next item start now. If they do not, it sets an alarm.
    fn is_due(&mut self, node: NodeId, times: &Times<T>) -> bool {
        let plan = &self.layout.nodes[node];
        let cycle = self.nodes[node].begun;
        if cycle > 0
            && let Some(set_up_ends) = self.nodes[node].set_up_ends
            && !self.has_come(node, set_up_ends)
        {
            return false;
        }
        let Some(pace) = plan.pace else {
            return true;
        };

        let product = self.next_product(node);
        if cycle == 0 {
            // A set-up does not wait for the pace.
            self.begin_set_up(node);
        }
        if self.layout.streams.is_empty() {
            // The next item may have changed, and without chance nothing is lost by asking again.
            self.nodes[node].drawn_ahead = None;
        }
        let length = self.item_time(node, times, product);
        self.nodes[node].drawn_ahead = Some(length);
        self.has_come(node, pace.start + pace.every.times(cycle) - length)
    }

    fn begin_set_up(&mut self, node: NodeId) {
        let operation = self.layout.nodes[node].operation();
        if let Some(set_up) = operation.and_then(|operation| operation.set_up) {
            let ends = self.now + set_up;
            self.nodes[node].set_up_ends.get_or_insert(ends);
        }
    }

    /// The entry of `times` for a node's next item.
    pub(super) fn listed_time(
        &mut self,
        node: NodeId,
        times: &Times<T>,
        product: Option<ProductId>,
    ) -> T {
        let duration = match times.get(product).as_slice() {
            [only] => *only,
            list => list[(self.nodes[node].begun % list.len() as u64) as usize],
        };
        self.time(duration)
    }

    /// How long a node's next item takes, with its set-up or pause.
    fn item_time(&mut self, node: NodeId, times: &Times<T>, product: Option<ProductId>) -> T {
        if let Some(time) = self.nodes[node].drawn_ahead.take() {
            return time;
        }
        let time = self.listed_time(node, times, product);
        let cycle = self.nodes[node].begun;
        let Some(operation) = self.layout.nodes[node].operation() else {
            return time;
        };
        match (operation.set_up, operation.pause) {
            (Some(set_up), _) if cycle == 0 => time + set_up,
            (_, Some(pause)) if (cycle + 1).is_multiple_of(pause.every) => {
                time + self.time(pause.time)
            }
            _ => time,
        }
    }

    /// Takes a node's next item out of its queues.
    fn take_item(&mut self, node: NodeId, intake: Intake) -> Item<T> {
        let layout = self.layout;
        let mut item = Item::BLANK;
        match intake {
            Intake::New => item.product = self.take_product(node),
            Intake::Sent(inbox) => item = self.take_one(inbox),
            Intake::Set => {
                for &queue in &layout.nodes[node].inputs {
                    item = item.joined(self.take_one(queue));
                }
            }
        }
        if layout.dates_items && item.origin == Origin::None {
            item.origin = Origin::Began {
                time: self.now,
                node,
            };
        }
        item
    }

    /// The product of a source's next item. It is dealt one item ahead, so that a pace can look at it.
    pub(super) fn take_product(&mut self, node: NodeId) -> Option<ProductId> {
        let mix = self.layout.nodes[node].mix.as_ref()?;
        let following = self.deal_product(mix, self.nodes[node].begun + 1);
        self.nodes[node].next_product.replace(following)
    }

    fn start(&mut self, node: NodeId) {
        let layout = self.layout;
        let Some(operation) = layout.nodes[node].operation() else {
            return;
        };
        let cycle = self.nodes[node].begun;
        let mut items: SmallVec<[Item<T>; 1]> = SmallVec::new();
        let mut work = T::ZERO;
        let mut manual = T::ZERO;
        while (items.len() as u64) < operation.most_batch
            && let Some(intake) = self.next_intake(node)
        {
            let mut item = self.take_item(node, intake);
            if let Some(cap) = operation.cap {
                self.count_under(cap, &mut item);
            }
            work = work.later(self.item_time(node, &operation.times, item.product));
            if let Some(times) = &operation.manual {
                manual = manual.later(self.listed_time(node, times, item.product));
            }
            self.nodes[node].begun += 1;
            items.push(item);
        }
        if operation.manual.is_none() && operation.crew.is_some() {
            manual = work;
        }

        let product = items[0].product;
        if cycle == 0 {
            self.begin_set_up(node);
        }
        let id = self.begin_job(node, cycle, items);
        let changeover = self.take_machine(id, operation, Setup { node, product });
        let job = &mut self.jobs[id];
        job.manual_left = manual.earlier(work);
        job.automatic_left = work - job.manual_left;
        if operation.keeps_order {
            self.nodes[node].unfinished.push_back(id);
        }
        if let Some(crew) = operation.crew {
            self.assign(crew, id);
        }
        for &round in &operation.rounds {
            self.turns[round] = (self.turns[round] + 1) % layout.rounds[round].order.len();
            self.wake(self.next_in_round(round));
        }

        // A job of no time goes on the agenda too, so that it ends in its turn among the others.
        if changeover > T::ZERO {
            self.enter_stage(id, Stage::Changeover, changeover);
        } else if work == T::ZERO {
            self.enter_stage(id, Stage::Automatic, T::ZERO);
        } else {
            self.continue_work(id);
        }
        self.wake(node);
    }

    /// Gives a job the best of the free machines, and returns how long it takes to change that over.
    fn take_machine(&mut self, id: JobId, operation: &Operation<T>, next: Setup) -> T {
        let changeover = |last| operation.changeover.time(last, next);
        let taken = self.banks[operation.bank].take(|last| changeover(last) != Duration::ZERO);
        let Some(mut machine) = taken else {
            return T::ZERO;
        };
        let last = machine.setup.replace(next);
        self.jobs[id].machine = Some(machine);
        match last {
            Some(last) => self.time(changeover(last)),
            None => T::ZERO,
        }
    }

    /// Lets one item into a delay, and asks to be tried again for the next.
    pub(super) fn begin_delay(&mut self, node: NodeId, times: &Times<T>, overnight: bool) {
        let Some(intake) = self.next_intake(node) else {
            return;
        };
        if !self.is_due(node, times) {
            return;
        }
        let item = self.take_item(node, intake);
        let mut time = self.item_time(node, times, item.product);
        if overnight && let Some(timetable) = &self.layout.timetable {
            time = timetable.after_wall_time(self.span, self.now, time) - self.now;
        }
        let cycle = self.nodes[node].begun;
        self.nodes[node].begun += 1;
        let id = self.begin_job(node, cycle, SmallVec::from_buf([item]));
        self.enter_stage(id, Stage::Delay, time);
        self.wake(node);
    }

    /// What a node's machines are doing, once all that can start at this instant has started.
    pub(super) fn head_count(&self, node: NodeId) -> HeadCount {
        let plan = &self.layout.nodes[node];
        let state = &self.nodes[node];
        let mut count = state.jobs;
        let Role::Operation(operation) = &plan.role else {
            return count;
        };
        let bank = &self.layout.banks[operation.bank];
        let held = count.working + count.changeover + count.down + count.blocked + count.waiting;
        let without_job = bank.count - held;
        let is_unmanned = operation
            .crew
            .is_some_and(|crew| self.crews[crew].present == 0);
        if !plan.is_on(self.on) || is_unmanned {
            count.off = count.waiting + without_job;
            count.waiting = 0;
            return count;
        }
        let shares_something = operation.crew.is_some() || bank.resource.is_some();
        if shares_something && without_job > 0 && state.alarm <= self.now {
            let items = self.available(node).total();
            count.waiting += (items / operation.least_batch).min(without_job.into()) as u32;
        }
        count
    }
}
