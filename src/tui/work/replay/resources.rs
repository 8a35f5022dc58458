//! What each person and each shared machine did, gathered from the stretches of all nodes.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::plant::ResourceId;
use crate::model::{Model, NameOf};
use crate::plant::{self, Clock, Layout, Trace};
use crate::time::Ticks;
use crate::tui::work::trace::{Duty, Task};

/// Of a large crew or bank of machines, only so many are followed.
const MOST_OF_ONE_RESOURCE: u32 = 12;

/// One person, or one shared machine.
pub struct Member {
    pub name: String,
    /// In the order of time.
    spells: Vec<Spell>,
}

struct Spell {
    ticks: Range<Ticks>,
    duty: Duty,
}

impl Member {
    /// All that did anything in the recording, in the order of their resources.
    pub fn all<T: Clock>(
        model: &Model,
        layout: &Layout<T>,
        trace: &Trace<T>,
        to_ticks: &dyn Fn(T) -> Ticks,
    ) -> Vec<Self> {
        let mut by_member: BTreeMap<(ResourceId, u32), Vec<Spell>> = BTreeMap::new();
        for node in model.nodes() {
            let Some(operation) = layout.nodes[node].operation() else {
                continue;
            };
            let shared_machines = layout.banks[operation.bank].resource;
            for stretch in &trace.nodes[node].stretches {
                let ticks = to_ticks(stretch.from)..stretch.to.map_or(Ticks::MAX, to_ticks);
                let task = task_of(stretch.doing.activity);
                let person = stretch.doing.person;
                let person = person.map(|it| (layout.crews[it.crew].resource, it.number));
                let machine = shared_machines.zip(stretch.machine);
                for (resource, number) in person.into_iter().chain(machine) {
                    if number < MOST_OF_ONE_RESOURCE && !ticks.is_empty() {
                        by_member
                            .entry((resource, number))
                            .or_default()
                            .push(Spell {
                                ticks: ticks.clone(),
                                duty: Duty { node, task },
                            });
                    }
                }
            }
        }

        let names = model.names_of(NameOf::Resource);
        let with_several: Vec<ResourceId> = by_member
            .keys()
            .filter(|&&(_, number)| number > 0)
            .map(|&(resource, _)| resource)
            .collect();
        let mut members = Vec::new();
        for ((resource, number), mut spells) in by_member {
            let mut name = names[resource.0].to_owned();
            if with_several.binary_search(&resource).is_ok() {
                name += &format!(" {}", number + 1);
            }
            spells.sort_by_key(|spell| spell.ticks.start);
            members.push(Self { name, spells });
        }
        members
    }

    /// Its duty at a tick within the recording. `None` while it is free.
    pub fn duty_at(&self, tick: Ticks) -> Option<Duty> {
        let begun = self.spells.partition_point(|it| it.ticks.start <= tick);
        let latest = self.spells[..begun].last()?;
        if tick < latest.ticks.end {
            Some(latest.duty)
        } else {
            None
        }
    }
}

fn task_of(activity: plant::Activity) -> Task {
    match activity {
        plant::Activity::Work => Task::Work,
        plant::Activity::Changeover => Task::Changeover,
        plant::Activity::Down => Task::Repair,
        plant::Activity::Walk => Task::Walk,
        plant::Activity::Standing | plant::Activity::Blocked => Task::Holding,
    }
}
