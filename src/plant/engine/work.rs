//! A job from its start to its end: changeover, work, failures, scrap, and the wait for room.

use smallvec::SmallVec;

use super::Engine;
use super::state::Holder;
use crate::model::NodeId;
use crate::plant::agenda::{Phase, Turn};
use crate::plant::clock::Clock;
use crate::plant::item::{Item, Lot};
use crate::plant::job::{Activity, Doing, Job, JobId, Progress, Stage};
use crate::plant::layout::Operation;
use crate::plant::observer::{Chance, Event, HeadCount, Observer};

impl<'a, T: Clock, C: Chance<T>, O: Observer<T>> Engine<'a, T, C, O> {
    /// A new job with these items, which has yet to enter its first stage.
    pub(super) fn begin_job(
        &mut self,
        node: NodeId,
        cycle: u64,
        items: SmallVec<[Item<T>; 1]>,
    ) -> JobId {
        if !items.is_empty() {
            let state = &mut self.nodes[node];
            state.items_held += items.len() as u64;
            state.last_start = self.now;
            state.last_activity = self.now;
            self.observer.began(node, items.len() as u64, self.now);
        }
        self.steps += 1 + items.len() as u64 / 2;
        self.jobs_begun += 1;
        self.jobs.insert(Job {
            node,
            sequence: self.jobs_begun,
            cycle,
            began: self.now,
            items,
            machine: None,
            person: None,
            stage: Stage::Done,
            progress: Progress::Untimed,
            manual_left: T::ZERO,
            automatic_left: T::ZERO,
            good_items: 0,
            without_room: 0,
            counted_as: None,
        })
    }

    pub(super) fn operation_of(&self, id: JobId) -> Option<&'a Operation<T>> {
        self.layout.nodes[self.jobs[id].node].operation()
    }

    /// Begins a stage of this length. It stands still at first if its shift is off, or if it lacks its person.
    pub(super) fn enter_stage(&mut self, id: JobId, stage: Stage, length: T) {
        let job = &mut self.jobs[id];
        job.stage = stage;
        job.progress = Progress::Standing { left: length };
        self.resume_if_possible(id);
    }

    /// Starts the clock of a job that stands still.
    pub(super) fn run_clock(&mut self, id: JobId) {
        let job = &mut self.jobs[id];
        if let Progress::Standing { left } = job.progress {
            let phase = if job.stage == Stage::Gap {
                Phase::Arrival
            } else {
                Phase::WorkEnds
            };
            let turn = Turn {
                phase,
                rank: self.layout.nodes[job.node].rank,
                sequence: job.sequence,
            };
            let ends = self.now + left;
            let ticket = self.agenda.add(ends, turn, Event::StageEnds(id));
            job.progress = Progress::Running { ends, ticket };
            self.observer.stage_runs(id, job, self.now);
        }
        self.recount(id);
    }

    pub(super) fn stop_clock(&mut self, id: JobId) {
        let job = &mut self.jobs[id];
        if let Progress::Running { ends, ticket } = job.progress {
            self.agenda.cancel(ticket);
            job.progress = Progress::Standing {
                left: ends - self.now,
            };
        }
    }

    pub(super) fn end_stage(&mut self, id: JobId) {
        self.jobs[id].progress = Progress::Untimed;
        match self.jobs[id].stage {
            Stage::Gap => self.arrive(id),
            Stage::Delay => self.finish(id),
            Stage::Walk => {
                self.dismiss(id);
                self.end_job(id);
            }
            Stage::Repair => {
                self.dismiss(id);
                self.continue_work(id);
            }
            _ => self.continue_work(id),
        }
    }

    /// Goes on with the rest of a job's work, as far as the machine lasts.
    pub(super) fn continue_work(&mut self, id: JobId) {
        let Some(operation) = self.operation_of(id) else {
            return;
        };
        if self.jobs[id].manual_left == T::ZERO {
            self.walk_away(id, operation);
        }
        let job = &self.jobs[id];
        let (stage, mut length) = if job.manual_left > T::ZERO {
            (Stage::Manual, job.manual_left)
        } else if job.automatic_left > T::ZERO {
            (Stage::Automatic, job.automatic_left)
        } else {
            return self.finish_in_order(id, operation);
        };

        if let Some(failures) = operation.failures {
            let life = match self.jobs[id].machine.and_then(|machine| machine.life) {
                Some(life) => life,
                None => self.time(failures.life),
            };
            if life == T::ZERO {
                // The operator is free for other work while the machine is down.
                self.set_life(id, None);
                self.dismiss(id);
                let repair = self.time(failures.repair);
                return self.enter_stage(id, Stage::Repair, repair);
            }
            length = length.earlier(life);
            self.set_life(id, Some(life - length));
        }

        let job = &mut self.jobs[id];
        if stage == Stage::Manual {
            job.manual_left = job.manual_left - length;
        } else {
            job.automatic_left = job.automatic_left - length;
        }
        self.enter_stage(id, stage, length);
    }

    fn set_life(&mut self, id: JobId, life: Option<T>) {
        if let Some(machine) = &mut self.jobs[id].machine {
            machine.life = life;
        }
    }

    fn finish_in_order(&mut self, id: JobId, operation: &Operation<T>) {
        if !operation.keeps_order {
            return self.finish(id);
        }
        self.jobs[id].stage = Stage::Done;
        self.recount(id);
        let node = self.jobs[id].node;
        while let Some(&first) = self.nodes[node].unfinished.front()
            && self.jobs[first].stage == Stage::Done
        {
            self.nodes[node].unfinished.pop_front();
            self.finish(first);
        }
    }

    /// Scraps a job's items or passes them on. It keeps its machine while any of them has no room.
    fn finish(&mut self, id: JobId) {
        let operation = self.operation_of(id);
        let scrap = operation.and_then(|operation| operation.scrap.as_ref());
        let holder = match operation {
            Some(_) => Holder::Job(id),
            None => Holder::Nothing,
        };
        let node = self.jobs[id].node;
        let began = self.jobs[id].began;
        for index in 0..self.jobs[id].items.len() {
            let lot = Lot::one(self.jobs[id].items[index]);
            let is_scrap = scrap.is_some_and(|shares| self.deal(*shares.get(lot.item.product)) > 0);
            if is_scrap {
                self.nodes[node].items_held -= 1;
                self.leave_plant(node, &lot);
                self.observer.scrapped(node, &lot, self.now);
            } else {
                let without_room = self.pass_on(node, lot, began, holder);
                self.jobs[id].good_items += 1;
                self.jobs[id].without_room += without_room;
            }
        }
        if self.jobs[id].without_room == 0 {
            return self.release(id);
        }
        self.jobs[id].stage = Stage::Blocked;
        self.recount(id);
    }

    /// Ends a job whose items have all left, and frees its machine.
    pub(super) fn release(&mut self, id: JobId) {
        let job = &self.jobs[id];
        let node = job.node;
        self.nodes[node].items_held -= job.good_items;
        self.observer.left(node, job.good_items, self.now);
        if let Some(machine) = job.machine
            && let Some(operation) = self.operation_of(id)
        {
            self.banks[operation.bank].give_back(machine, self.now);
            self.wake(node);
            while let Some(other) = self.waiting_for_machine[operation.bank].pop() {
                self.nodes[other].awaits_machine = false;
                self.operations_to_try.add(other.index());
            }
        }
        self.end_job(id);
    }

    pub(super) fn end_job(&mut self, id: JobId) {
        self.count_as(id, None);
        self.jobs.remove(id);
    }

    /// Brings the node's head count, and the observer, up to date with what a job does.
    pub(super) fn recount(&mut self, id: JobId) {
        self.count_as(id, self.jobs[id].doing());
    }

    fn count_as(&mut self, id: JobId, doing: Option<Doing>) {
        let job = &mut self.jobs[id];
        if job.counted_as == doing {
            return;
        }
        let count = &mut self.nodes[job.node].jobs;
        if let Some(before) = job.counted_as {
            adjust(count, before, -1);
        }
        if let Some(after) = doing {
            adjust(count, after, 1);
        }
        job.counted_as = doing;
        self.changed_nodes.add(job.node.index());
        self.observer.job_changed(id, job, doing, self.now);
    }
}

fn adjust(count: &mut HeadCount, doing: Doing, change: i32) {
    let add = |field: &mut u32| *field = field.strict_add_signed(change);
    match doing.activity {
        Activity::Changeover => add(&mut count.changeover),
        Activity::Work => add(&mut count.working),
        Activity::Down => add(&mut count.down),
        Activity::Standing => add(&mut count.waiting),
        Activity::Blocked => add(&mut count.blocked),
        Activity::Walk => {}
    }
    match (doing.person, doing.activity) {
        (None, _) => {}
        (Some(_), Activity::Down) => add(&mut count.repairers),
        (Some(_), _) => add(&mut count.operators),
    }
}
