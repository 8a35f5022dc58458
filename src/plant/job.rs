//! Anything that takes time: work on a machine, a delay, a walk, or the gap before an arrival.

use smallvec::SmallVec;

use super::agenda::Ticket;
use super::clock::Clock;
use super::item::Item;
use super::machines::Machine;
use crate::model::NodeId;

/// A job's key in the engine's slab. It is used again once the job is over.
pub type JobId = usize;

#[derive(Debug, Clone)]
pub struct Job<T> {
    pub node: NodeId,
    /// Jobs are numbered in the order in which they begin.
    pub sequence: u64,
    /// How many items the node had begun before this job.
    pub cycle: u64,
    pub began: T,
    pub items: SmallVec<[Item<T>; 1]>,
    pub machine: Option<Machine<T>>,
    pub person: Option<Person>,
    pub stage: Stage,
    pub progress: Progress<T>,
    /// The work after the present stage that needs the person, and the work after that.
    pub manual_left: T,
    pub automatic_left: T,
    /// Its good items, and how many of their copies have no room yet.
    pub good_items: u64,
    pub without_room: u64,
    /// What the node's head count has it down for.
    pub counted_as: Option<Doing>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Person {
    pub crew: usize,
    /// Their number in the crew, from 0.
    pub number: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Changeover,
    /// Work that needs the person.
    Manual,
    /// Work that the machine does alone.
    Automatic,
    Repair,
    /// The work is done, but an earlier job must finish first.
    Done,
    /// The items are passed on, but keep the machine until they have room.
    Blocked,
    Walk,
    Delay,
    /// The time until the next arrival.
    Gap,
}

#[derive(Debug, Clone, Copy)]
pub enum Progress<T> {
    Running {
        ends: T,
        ticket: Ticket,
    },
    /// It stands still, for lack of a person or because its shift is off.
    Standing {
        left: T,
    },
    /// The stage has no length of its own.
    Untimed,
}

/// What a machine or a person is seen to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Changeover,
    Work,
    /// The machine has failed. It is being repaired, or waits for someone to do so.
    Down,
    /// The job stands still, for lack of a person or because its shift is off.
    Standing,
    Blocked,
    Walk,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Doing {
    pub activity: Activity,
    pub person: Option<Person>,
}

impl<T: Clock> Job<T> {
    pub fn is_running(&self) -> bool {
        matches!(self.progress, Progress::Running { .. })
    }

    /// The rest of the present stage.
    pub fn time_left(&self, now: T) -> T {
        match self.progress {
            Progress::Running { ends, .. } => ends - now,
            Progress::Standing { left } => left,
            Progress::Untimed => T::ZERO,
        }
    }

    /// It is `None` for the gap before an arrival, which is nobody's work.
    pub fn doing(&self) -> Option<Doing> {
        let activity = match self.stage {
            Stage::Gap => return None,
            Stage::Repair => Activity::Down,
            Stage::Done | Stage::Blocked => Activity::Blocked,
            Stage::Walk if self.is_running() => Activity::Walk,
            Stage::Walk => return None,
            _ if !self.is_running() => Activity::Standing,
            Stage::Changeover => Activity::Changeover,
            Stage::Manual | Stage::Automatic | Stage::Delay => Activity::Work,
        };
        Some(Doing {
            activity,
            person: self.person,
        })
    }
}
