//! The banks of machines, the crews, and the timetable of their shifts.

use super::Builder;
use crate::model::NodeId;
use crate::model::plant::{self, ResourceId, ShiftId, Staffing};
use crate::plant::clock::Clock;
use crate::plant::layout::{BankPlan, CrewPlan, Round, Team};
use crate::plant::timetable::{ShiftSet, Span, Timetable};
use crate::time::calendar::{Calendar, Interval};
use crate::time::{Overflow, Time};

/// What names no shift works in all of them.
pub fn shift_set(shifts: &[ShiftId]) -> ShiftSet {
    if shifts.is_empty() {
        return ShiftSet::ALL;
    }
    ShiftSet(shifts.iter().fold(0, |set, shift| set | 1 << shift.0))
}

fn teams(staffing: &Staffing) -> Vec<Team> {
    let team = |shifts: &[ShiftId], count| Team {
        shifts: shift_set(shifts),
        count,
    };
    match staffing {
        Staffing::Always(count) => vec![team(&[], *count)],
        Staffing::OnShifts { count, shifts } => vec![team(shifts, *count)],
        Staffing::ByShift(crews) => crews
            .iter()
            .map(|crew| team(&[crew.shift], crew.count))
            .collect(),
    }
}

impl<T: Clock> Builder<'_, T> {
    pub(super) fn add_resources(&mut self) -> Result<(), Overflow> {
        let plant = self.plant;
        for (index, resource) in plant.resources.iter().enumerate() {
            if !resource.round.is_empty() {
                self.layout.rounds.push(Round {
                    resource: ResourceId(index),
                    order: resource.round.clone(),
                });
            }
            let teams = teams(&resource.staffing);
            if resource.role == plant::Role::People {
                self.resource_positions.push(self.layout.crews.len());
                self.layout.crews.push(CrewPlan {
                    resource: ResourceId(index),
                    teams,
                });
            } else {
                // Only people can have a count for each shift.
                self.resource_positions.push(self.layout.banks.len());
                self.layout.banks.push(BankPlan {
                    count: teams[0].count,
                    resource: Some(ResourceId(index)),
                    shifts: teams[0].shifts,
                    changes_over: false,
                });
            }
        }

        let node_needs_shifts = plant
            .nodes
            .iter()
            .any(|node| !node.shifts.is_empty() || node.is_overnight);
        let is_always_there =
            |resource: &plant::Resource| matches!(resource.staffing, Staffing::Always(_));
        if let Some(calendar) = &plant.calendar
            && (node_needs_shifts || !plant.resources.iter().all(is_always_there))
        {
            self.layout.timetable = Some(self.timetable(calendar)?);
        }
        Ok(())
    }

    pub(super) fn rounds_of(&self, node: NodeId) -> Vec<usize> {
        let written = &self.plant.nodes[node];
        let is_needed = |&round: &usize| {
            let resource = Some(self.layout.rounds[round].resource);
            written.by == resource || written.at == resource
        };
        (0..self.layout.rounds.len()).filter(is_needed).collect()
    }

    /// The shared machines that an operation runs on, or else a new bank of its own.
    pub(super) fn bank_of(&mut self, node: NodeId) -> usize {
        let changes_over = self.plant.changeover(node).is_some();
        if let Some(machines) = self.plant.nodes[node].at {
            let bank = self.resource_positions[machines.0];
            self.layout.banks[bank].changes_over |= changes_over;
            return bank;
        }
        self.layout.banks.push(BankPlan {
            count: self.model.rule(node).kind.machines(),
            resource: None,
            shifts: ShiftSet::ALL,
            changes_over,
        });
        self.layout.banks.len() - 1
    }

    /// A new span begins whenever a shift begins or ends, and whenever the plant opens.
    fn timetable(&mut self, calendar: &Calendar) -> Result<Timetable<T>, Overflow> {
        let shift_count = self.model.names_of(crate::model::NameOf::Shift).len();
        let all_shifts = calendar.on_times(0..shift_count);
        let end = all_shifts.cycle_start.plus(all_shifts.cycle_length)?;
        let mut on_times: Vec<Vec<Interval>> = Vec::new();
        for shift in 0..shift_count {
            let times = calendar.on_times([shift]);
            on_times.push([times.prefix, times.cycle].concat());
        }
        let open_times = calendar.open_times();
        let mut openings = Vec::new();
        for interval in open_times.prefix.iter().chain(&open_times.cycle) {
            openings.push(Opening {
                working: calendar.working_time(interval.start)?,
                wall: interval.start,
            });
        }

        let mut starts = vec![Time::ZERO, all_shifts.cycle_start];
        starts.extend(
            on_times
                .iter()
                .flatten()
                .flat_map(|interval| [interval.start, interval.end]),
        );
        starts.extend(openings.iter().map(|opening| opening.working));
        starts.retain(|&start| start < end);
        starts.sort_unstable();
        starts.dedup();

        let mut timetable = Timetable {
            opening: Vec::new(),
            week: Vec::new(),
            working_week: self.ticks(all_shifts.cycle_length)?,
            wall_week: self.ticks(open_times.cycle_length)?,
        };
        for start in starts {
            let opening = &openings[openings.partition_point(|it| it.working <= start) - 1];
            let span = Span {
                working: self.ticks(start)?,
                wall: self.ticks(opening.wall.plus(start.minus(opening.working)?)?)?,
                shifts: shifts_on(&on_times, start),
            };
            if start < all_shifts.cycle_start {
                timetable.opening.push(span);
            } else {
                timetable.week.push(span);
            }
        }
        Ok(timetable)
    }
}

/// A moment at which the plant opens, on both clocks.
struct Opening {
    working: Time,
    wall: Time,
}

fn shifts_on(on_times: &[Vec<Interval>], time: Time) -> ShiftSet {
    let mut set = 0;
    for (shift, intervals) in on_times.iter().enumerate() {
        let next = intervals.get(intervals.partition_point(|interval| interval.end <= time));
        if next.is_some_and(|interval| interval.start <= time) {
            set |= 1 << shift;
        }
    }
    ShiftSet(set)
}
