//! People and shifts: who serves which job, and which jobs stand still.

use smallvec::SmallVec;

use super::Engine;
use crate::model::NodeId;
use crate::plant::clock::Clock;
use crate::plant::job::{JobId, Person, Progress, Stage};
use crate::plant::layout::Operation;
use crate::plant::observer::{Chance, Event, Observer};

impl<T: Clock, C: Chance<T>, O: Observer<T>> Engine<'_, T, C, O> {
    /// Whether a crew can start this operation now. If it is only short of a person, it will wake the operation.
    pub(super) fn can_serve(&mut self, crew: usize, node: NodeId) -> bool {
        let people = &mut self.crews[crew];

        if people.busy < people.present {
            return true;
        }
        if !self.nodes[node].awaits_person {
            self.nodes[node].awaits_person = true;
            people.waiting.push(node);
        }
        false
    }

    pub(super) fn assign(&mut self, crew: usize, id: JobId) {
        let people = &mut self.crews[crew];
        let free = people.posts.iter().position(Option::is_none);
        let number = free.unwrap_or(people.posts.len());
        if free.is_none() {
            people.posts.push(None);
        }
        people.posts[number] = Some(id);
        people.busy += 1;
        self.jobs[id].person = Some(Person {
            crew,
            number: number as u32,
        });
    }

    /// Lets a job's person go, if it has one.
    pub(super) fn dismiss(&mut self, id: JobId) {
        if let Some(Person { crew, number }) = self.jobs[id].person.take() {
            self.crews[crew].posts[number as usize] = None;
            self.crews[crew].busy -= 1;
            self.crews_to_share_out.add(crew);
        }
    }

    /// The person leaves a job whose manual part is done, and walks before they are free.
    pub(super) fn walk_away(&mut self, id: JobId, operation: &Operation<T>) {
        let Some(person) = self.jobs[id].person else {
            return;
        };
        let time = self.time(operation.walk);
        if time == T::ZERO {
            return self.dismiss(id);
        }
        self.jobs[id].person = None;
        let job = &self.jobs[id];
        let walk = self.begin_job(job.node, job.cycle, SmallVec::new());
        self.jobs[walk].person = Some(person);
        self.crews[person.crew].posts[person.number as usize] = Some(walk);
        self.enter_stage(walk, Stage::Walk, time);
    }

    /// The crew that a job needs in its present stage.
    fn crew_needed(&self, id: JobId) -> Option<usize> {
        match self.jobs[id].stage {
            Stage::Changeover | Stage::Manual | Stage::Walk => self.operation_of(id)?.crew,
            Stage::Repair => self.operation_of(id)?.failures?.crew,
            _ => None,
        }
    }

    /// Whether the shifts let a job go on. A walk and a repair depend only on the person's own shift.
    fn is_on_shift(&self, id: JobId) -> bool {
        let job = &self.jobs[id];
        matches!(job.stage, Stage::Walk | Stage::Repair)
            || self.layout.nodes[job.node].is_on(self.on)
    }

    /// Runs the clock of a job that has what it needs. Any other job stands still, and asks for its person.
    pub(super) fn resume_if_possible(&mut self, id: JobId) {
        let is_on_shift = self.is_on_shift(id);
        let crew = self.crew_needed(id);
        if is_on_shift && (crew.is_none() || self.jobs[id].person.is_some()) {
            return self.run_clock(id);
        }
        self.stop_clock(id);
        if let Some(crew) = crew {
            self.dismiss(id);
            if !self.crews[crew].standing.contains(&id) {
                self.crews[crew].standing.push(id);
            }
            self.crews_to_share_out.add(crew);
        }
        self.recount(id);
    }

    /// Decides which jobs have a crew's people, and offers any who are left to the operations that wait for one.
    pub(super) fn share_out(&mut self, crew: usize) {
        let people = &self.crews[crew];
        if !people.standing.is_empty() || people.busy > people.present {
            self.share_among_jobs(crew);
        }
        if self.crews[crew].busy < self.crews[crew].present {
            while let Some(node) = self.crews[crew].waiting.pop() {
                self.nodes[node].awaits_person = false;
                self.operations_to_try.add(node.index());
            }
        }
    }

    /// A repair gets the next person who is free, and keeps them. Of the other jobs, those that began first go on.
    fn share_among_jobs(&mut self, crew: usize) {
        let people = &self.crews[crew];
        let mut free = people.present.saturating_sub(people.busy);
        let mut wanting: Vec<JobId> = people.posts.iter().flatten().copied().collect();
        for &id in &people.standing {
            if self.jobs[id].stage != Stage::Repair {
                if self.is_on_shift(id) {
                    wanting.push(id);
                }
            } else if free > 0 {
                free -= 1;
                wanting.push(id);
            }
        }
        wanting.sort_by_key(|&id| (self.jobs[id].stage != Stage::Repair, self.jobs[id].sequence));

        let served = wanting.len().min(people.present as usize);
        for &id in &wanting[served..] {
            if self.jobs[id].person.is_some() {
                self.stop_clock(id);
                self.dismiss(id);
                self.crews[crew].standing.push(id);
                self.recount(id);
            }
        }
        for &id in &wanting[..served] {
            if self.jobs[id].person.is_none() {
                self.crews[crew].standing.retain(|&other| other != id);
                self.assign(crew, id);
                self.run_clock(id);
            }
        }
    }

    pub(super) fn enter_span(&mut self, span: u64) {
        let layout = self.layout;
        self.span = span;
        if let Some(timetable) = &layout.timetable {
            self.on = timetable.span(span).shifts;
            self.schedule(timetable.span(span + 1).working, Event::ShiftChange);
        }
        for (crew, plan) in layout.crews.iter().enumerate() {
            self.crews[crew].present = plan.present(self.on);
            self.crews_to_share_out.add(crew);
        }
        self.observer.shifts_changed(self.on, self.now);
    }

    pub(super) fn change_shift(&mut self) {
        self.enter_span(self.span + 1);
        let timed = self
            .jobs
            .iter()
            .filter(|(_, job)| !matches!(job.progress, Progress::Untimed));
        let timed: Vec<JobId> = timed.map(|(id, _)| id).collect();
        self.steps += (timed.len() + self.nodes.len()) as u64 / 8;
        for id in timed {
            self.resume_if_possible(id);
        }
        for node in self.layout.node_ids() {
            self.wake(node);
        }
    }
}
