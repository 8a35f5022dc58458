//! The Gantt chart: what every operation and belt does over time. With its rows for people and shared machines, it
//! is the man-machine chart of a plant.

use ratatui::layout::Rect;

use super::strips::{Strips, Subject};
use crate::model::{Moment, NodeId};
use crate::time::{Cycle, Time};
use crate::tui::look::{self, ACCENT, FAINT, Glyph, WORKING};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::{Panel, Part};
use crate::tui::scene::time_axis::TimeAxis;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::scene::without_work;
use crate::tui::work::edges::{holds_items, is_operation};
use crate::tui::work::{Activity, Duty, Job, Occupancy, Task};

const MOST_ROWS: u16 = 4;

pub fn fill(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    panel.title = "Gantt: all operations".to_owned();
    let model = view.model();
    let reference = format!("╷ {}", view.reference().name());
    let mut legend = vec![&*reference, "× down", "░ set-up"];
    if model.is_plant() {
        legend.extend(["_ off shift", "○ waiting"]);
    }
    let members = view.trace.members();
    if !members.is_empty() {
        legend.extend(["→ walk", "▄ for another node"]);
    }
    legend.extend(["█ busy", "▒ blocked", "· idle"]);
    panel.set_legend(&legend);

    let nodes: Vec<NodeId> = model
        .nodes()
        .filter(|&node| holds_items(model, node))
        .collect();
    let strips = Strips::lay_out(view, panel, &nodes, &members, MOST_ROWS, 0)?;
    let columns_per_item = if strips.scale.width < 60 { 4 } else { 6 };
    let across = view.time_axis(columns_per_item, strips.scale.width)?;

    for (subject, mut area) in strips.areas {
        let node = match subject {
            Subject::Node(node) => node,
            Subject::Resource(member) => {
                let row = Rect::new(area.x, area.y + area.height / 2, area.width, 1);
                panel
                    .parts
                    .push(Part::Glyphs(row, duties(view, member, across)));
                continue;
            }
        };
        if area.height > 1 {
            let top_row = Rect { height: 1, ..area };
            let finishes = reference_finishes(view, node, across);
            panel.parts.push(Part::Glyphs(top_row, finishes));
            area = below(area, 1);
        }
        let strip = Strip::of(view, node, across, area.height);
        for (index, row) in (0..).zip(area.rows()) {
            let lane = index * strip.lanes / u32::from(area.height);
            panel.parts.push(Part::Glyphs(row, strip.lane(lane)));
        }
    }
    let ticks = across.ticks(view.now);
    panel.parts.push(Part::Scale(strips.scale, ticks));
    Some(())
}

/// The strip of one person or shared machine.
fn duties(view: Viewpoint, member: usize, across: TimeAxis) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    for time in across.middles() {
        let duty = view.trace.duty(member, time);
        let mut glyph = duty.map_or(look::IDLE, |duty| duty_cell(duty, view.selected));
        if !view.has_passed(time) {
            glyph.style = FAINT;
        }
        glyphs.push(glyph);
    }
    glyphs
}

/// Work for the selected node stands out from work for the others.
fn duty_cell(duty: Duty, selected: NodeId) -> Glyph {
    match duty.task {
        Task::Work if duty.node == selected => Glyph::new("█", WORKING),
        Task::Work => Glyph::new("▄", WORKING),
        Task::Changeover => look::SETTING_UP,
        Task::Repair => look::DOWN,
        Task::Walk => Glyph::new("→", ACCENT),
        Task::Holding => look::BLOCKED,
    }
}

/// A mark in each column in which the run that is shown for comparison finishes a cycle.
fn reference_finishes(view: Viewpoint, node: NodeId, across: TimeAxis) -> Vec<Glyph> {
    let reference = view.reference();
    let edges = across.edges().into_iter();
    let counts: Vec<_> = edges.map(|it| reference.finished_by(node, it)).collect();
    let before_and_after = counts.iter().zip(counts.iter().skip(1));
    before_and_after
        .map(|(before, after)| Glyph::new(if before == after { " " } else { "╷" }, ACCENT))
        .collect()
}

/// One node at the moment that one column shows.
struct Sample {
    time: Time,
    occupancy: Option<Occupancy>,
    finished: Option<Cycle>,
}

struct Strip<'a> {
    view: Viewpoint<'a>,
    node: NodeId,
    /// Each machine has a lane if there are enough rows. Otherwise they all share one.
    lanes: u32,
    samples: Vec<Sample>,
}

impl<'a> Strip<'a> {
    fn of(view: Viewpoint<'a>, node: NodeId, across: TimeAxis, rows: u16) -> Self {
        let machines = view.results.shown.machines(node);
        let lanes = if !is_operation(view.model(), node) {
            rows.into()
        } else if machines <= rows.into() {
            machines
        } else {
            1
        };
        let sample = |time| Sample {
            time,
            occupancy: view.trace.occupancy(node, time),
            finished: view.trace.count(node, Moment::Finish, time),
        };
        Self {
            view,
            node,
            lanes,
            samples: across.middles().into_iter().map(sample).collect(),
        }
    }

    fn lane(&self, lane: u32) -> Vec<Glyph> {
        let mut glyphs = Vec::new();
        for (column, sample) in self.samples.iter().enumerate() {
            let mut glyph = self.cell(lane, sample, self.samples.get(column + 1));
            if !self.view.has_passed(sample.time) {
                glyph.style = FAINT;
            }
            glyphs.push(glyph);
        }
        glyphs
    }

    fn cell(&self, lane: u32, sample: &Sample, next: Option<&Sample>) -> Glyph {
        let Some(occupancy) = &sample.occupancy else {
            return Glyph::new("?", FAINT);
        };
        // Where a lane holds several jobs, one that is under way says more than one that is blocked.
        let in_lane = occupancy.jobs.iter().filter(|it| self.lane_of(it) == lane);
        if let Some(job) = in_lane.min_by_key(|job| job.activity == Activity::Blocked) {
            return match job.activity {
                Activity::Working => self.working_cell(job, next),
                Activity::SettingUp | Activity::Paused | Activity::Changeover => look::SETTING_UP,
                Activity::Standing => without_work(occupancy),
                Activity::Down => look::DOWN,
                Activity::Blocked => look::BLOCKED,
            };
        }
        // Work that is shorter than a column would not show at all, so a finish leaves a thin mark.
        let finishes_here = next.is_some_and(|next| next.finished != sample.finished);
        let takes_time = !self.view.model().rule(self.node).kind.time().is_zero();
        if self.lanes == 1 && finishes_here && takes_time {
            return Glyph::new("▏", WORKING);
        }
        without_work(occupancy)
    }

    /// The items on a belt have no machine, so they take the lanes in turn.
    fn lane_of(&self, job: &Job) -> u32 {
        let place = job.machine.map_or(job.number, Cycle::from);
        (place % Cycle::from(self.lanes)) as u32
    }

    fn working_cell(&self, job: &Job, next: Option<&Sample>) -> Glyph {
        // The last cell of a job is narrower, so that it does not run into the next job.
        let is_last = next.is_some_and(|next| job.ends <= next.time);
        let style = if self.view.is_random() {
            WORKING
        } else {
            self.view.style_at(self.node, job.number)
        };
        Glyph::new(if is_last { "▊" } else { "█" }, style)
    }
}
