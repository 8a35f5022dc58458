//! Runs an analysed plant again, for the times that the analysis does not keep.
//!
//! A proved plant is run to the end of its first settled period, and every later time follows from that. Any other is run
//! as far as the question reaches.

use std::ops::Range;

use super::PlantAnalysis;
use super::sequence::Sequence;
use crate::analysis::{Stop, Watch};
use crate::error::{Error, Result};
use crate::model::NodeId;
use crate::plant::engine::Engine;
use crate::plant::layout::Role;
use crate::plant::observer::{Both, NoChance, Observer};
use crate::plant::refusal;
use crate::plant::trace::{CycleLog, Trace};
use crate::time::{Cycle, Ticks, Time};

/// The most steps that a question about an unproved plant may take, and the most cycles that it may ask for.
const MOST_STEPS: u64 = 200_000_000;
const MOST_CYCLES_KEPT: Cycle = 5_000_000;

/// The times of one cycle, in ticks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CycleTimes {
    pub start: Ticks,
    pub finish: Ticks,
    /// It is `None` for an item that never finds room.
    pub leave: Option<Ticks>,
}

/// The cycles of some nodes.
#[derive(Debug)]
pub struct Schedule {
    /// The number of the first cycle in each sequence.
    first: Cycle,
    nodes: Vec<NodeSchedule>,
}

#[derive(Debug)]
struct NodeSchedule {
    starts: Sequence,
    finishes: Sequence,
    leaves: Sequence,
}

impl Schedule {
    /// A cycle of the node at this position in the list that was asked for. It is `None` if the node never has it.
    pub fn cycle(&self, position: usize, cycle: Cycle) -> Result<Option<CycleTimes>> {
        let node = &self.nodes[position];
        let place = cycle - self.first;
        let Some(start) = node.starts.at(place)? else {
            return Ok(None);
        };
        let Some(finish) = node.finishes.at(place)? else {
            return Ok(None);
        };
        Ok(Some(CycleTimes {
            start,
            finish,
            leave: node.leaves.at(place)?,
        }))
    }
}

/// The beginning of a run, with all that happened in it.
#[derive(Debug, Clone)]
pub struct Recording<T> {
    pub trace: Trace<T>,
    pub cycles: CycleLog<T>,
    /// The last instant that it holds.
    pub until: T,
    /// The plant's period, if it is proved and the recording ends with two whole ones. All later times repeat the last.
    /// Every count of the trace rises by the same amount in each period.
    pub period: Option<T>,
}

impl PlantAnalysis {
    /// The schedule of these nodes. It holds at least these cycles.
    pub fn schedule(
        &self,
        nodes: &[NodeId],
        cycles: Range<Cycle>,
        watch: &Watch,
    ) -> Result<Schedule> {
        if self.is_proved() {
            return self.proved_schedule(nodes, watch);
        }
        if (cycles.end - cycles.start) * nodes.len() as Cycle > MOST_CYCLES_KEPT {
            return Err(out_of_reach("over 5,000,000 rows cannot be held"));
        }
        // A node that had no cycle in the measured stretch is not waited for.
        let cycles_in_window = |node: NodeId| self.window.tally.nodes[node].passed;
        let awaited: Vec<NodeId> = nodes
            .iter()
            .copied()
            .filter(|&node| cycles_in_window(node) > 0)
            .collect();
        for &node in &awaited {
            let windows = cycles.end as f64 / cycles_in_window(node) as f64;
            self.check_reach(windows * self.window.tally.span as f64)?;
        }

        let kept = cycles.start as u64..cycles.end as u64;
        let log = self.replay(self.log_of(nodes, kept), watch, |run| {
            let has_all = awaited
                .iter()
                .all(|&node| run.observer.of(node).is_complete());
            has_all
                && (nodes
                    .iter()
                    .all(|&node| run.observer.of(node).is_complete())
                    || run.now() >= self.window.to)
        })?;
        let schedules = nodes
            .iter()
            .map(|&node| self.node_schedule(node, &log, None));
        Ok(Schedule {
            first: cycles.start,
            nodes: schedules.collect(),
        })
    }

    fn proved_schedule(&self, nodes: &[NodeId], watch: &Watch) -> Result<Schedule> {
        let log = self.replay(self.log_of(nodes, 0..u64::MAX), watch, |run| {
            run.now() >= self.window.to
        })?;
        let schedules = nodes
            .iter()
            .map(|&node| self.node_schedule(node, &log, Some(self.window.from)));
        Ok(Schedule {
            first: 0,
            nodes: schedules.collect(),
        })
    }

    fn log_of(&self, nodes: &[NodeId], kept: Range<u64>) -> CycleLog<Ticks> {
        let mut is_wanted = vec![false; self.layout.nodes.len()];
        for &node in nodes {
            is_wanted[node] = true;
        }
        CycleLog::new(&self.layout, |node| {
            if is_wanted[node] { kept.clone() } else { 0..0 }
        })
    }

    /// What happened after `repeats_after` happens again in each period.
    fn node_schedule(
        &self,
        node: NodeId,
        log: &CycleLog<Ticks>,
        repeats_after: Option<Ticks>,
    ) -> NodeSchedule {
        let cycles = log.of(node);
        let repeating = |times: &[Ticks]| match repeats_after {
            Some(from) => times.iter().rev().take_while(|&&time| time > from).count() as u64,
            None => 0,
        };
        let finishing = repeating(&cycles.finishes);
        let leaves = match self.layout.nodes[node].leaves_at_once() {
            Some(_) => self.sequence_of(node, Vec::new(), 0),
            None => Sequence {
                times: cycles.leaves.clone(),
                repeating: repeating(&cycles.leaves) as usize,
                rise: self.window.to - self.window.from,
            },
        };
        let mut starts = self.sequence_of(node, cycles.starts.clone(), finishing);
        if let Role::Endless {
            first_start,
            later_starts,
            ..
        } = self.layout.nodes[node].role
        {
            // An unproved schedule may begin with a later cycle.
            let first = if cycles.kept.start == 0 {
                first_start
            } else {
                later_starts
            };
            starts.times = vec![first, later_starts];
        }
        NodeSchedule {
            starts,
            finishes: self.sequence_of(node, cycles.finishes.clone(), finishing),
            leaves,
        }
    }

    /// When so many items have come out. There must be at least one.
    pub fn time_for(&self, items: Cycle, watch: &Watch) -> Result<Time> {
        let last = self.layout.final_node;
        let finish = match &self.finishes {
            Some(finishes) => finishes[last].at(items - 1)?,
            None => {
                let schedule = self.schedule(&[last], items - 1..items, watch)?;
                schedule.cycle(0, items - 1)?.map(|cycle| cycle.finish)
            }
        };
        let finish = finish.ok_or_else(|| out_of_reach("that item cannot be reached"))?;
        Ok(self.layout.scale.time(finish))
    }

    /// How many items have come out by a time.
    pub fn items_by(&self, time: Time, watch: &Watch) -> Result<Cycle> {
        let last = self.layout.final_node;
        let deadline = self.layout.scale.ticks(time)?;
        if let Some(finishes) = &self.finishes {
            return Ok(finishes[last].count_by(deadline)?);
        }
        self.check_reach(deadline as f64)?;
        let mut items = 0;
        self.replay((), watch, |run| {
            items = run.output();
            run.next_time().is_none_or(|next| next > deadline)
        })?;
        Ok(items.into())
    }

    /// Records the run from time 0, as far as is needed to know all of it, or until it has about `most_entries`.
    pub fn record(&self, most_entries: usize, watch: &Watch) -> Result<Recording<Ticks>> {
        let period = self.window.to - self.window.from;
        let end = self.window.to + period;
        let most_cycles = (4 * most_entries / self.layout.nodes.len()).max(1024) as u64;
        let observers = Both {
            first: Trace::new(&self.layout),
            second: CycleLog::new(&self.layout, |_| 0..most_cycles),
        };
        let mut until = 0;
        let observers = self.replay(observers, watch, |run| {
            until = run.now();
            until >= end || run.observer.first.entries() >= most_entries
        })?;
        let has_all_cycles = |node| (observers.second.of(node).finishes.len() as u64) < most_cycles;
        let is_whole =
            self.is_proved() && until == end && self.layout.node_ids().all(has_all_cycles);
        Ok(Recording {
            trace: observers.first,
            cycles: observers.second,
            until,
            period: if is_whole { Some(period) } else { None },
        })
    }

    /// Refuses to run an unproved plant for so many ticks that it would seem to hang.
    fn check_reach(&self, ticks: f64) -> Result<()> {
        let steps = ticks / self.window.to as f64 * self.steps as f64;
        if steps > MOST_STEPS as f64 {
            return Err(out_of_reach(
                "it would have to be run for over 200,000,000 steps",
            ));
        }
        Ok(())
    }

    /// Runs from time 0 until `is_done`, and returns the observer.
    fn replay<O: Observer<Ticks>>(
        &self,
        observer: O,
        watch: &Watch,
        mut is_done: impl FnMut(&Engine<'_, Ticks, NoChance, O>) -> bool,
    ) -> Result<O> {
        let mut run = Engine::new(&self.layout, NoChance, observer);
        while !is_done(&run) {
            if watch.is_cancelled() {
                return Err(Stop::Cancelled.into());
            }
            if run.steps() > 2 * MOST_STEPS {
                return Err(out_of_reach(
                    "it would have to be run for over 200,000,000 steps",
                ));
            }
            run.advance()
                .map_err(|halt| refusal::explain(&self.model, &self.layout, &halt, None))?;
        }
        Ok(run.observer)
    }
}

fn out_of_reach(why: &str) -> Error {
    Error::new(
        format!("the plant was not seen to repeat, and {why}"),
        "ask about fewer or earlier cycles, or round its times and shares so that it repeats sooner",
    )
}
