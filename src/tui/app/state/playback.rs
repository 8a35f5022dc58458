//! Where in the schedule the dashboard stands, and how it moves on.

use std::time::Duration;

use crate::limits;
use crate::model::NodeId;
use crate::time::{Cycle, Time};

/// The speeds of playing, in cycles a second.
const SPEEDS: [u32; 9] = [1, 2, 4, 8, 15, 30, 100, 1_000, 10_000];
/// At low speeds the clock moves this many times a second, so that items are seen to move.
const SMOOTH_BEATS: u32 = 12;

/// A point in the schedule, as seen from the leading node.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Instant {
    /// The cycle that the leading node has last finished.
    pub cycle: Cycle,
    /// The time, if the clock has moved on since the end of that cycle.
    pub clock: Option<Time>,
}

impl Instant {
    /// The end of a cycle, or of the nearest one that exists.
    pub fn end_of(cycle: Cycle) -> Self {
        Self {
            cycle: cycle.clamp(0, limits::CYCLE),
            clock: None,
        }
    }
}

/// How far every node has come at one instant.
pub struct Position {
    pub leader: NodeId,
    pub cycle: Cycle,
    pub clock: Option<Time>,
    /// For each node, how many cycles it has finished.
    pub done: Vec<Cycle>,
}

pub struct Playback {
    /// Keys only move this goal. The `position` catches up with it once before each frame.
    pub goal: Instant,
    pub position: Option<Position>,
    /// Whether the selected node leads instead of the final one.
    pub follows_selection: bool,
    /// Whether a jump to the end of the transient waits for the analysis under way.
    pub waits_to_settle: bool,
    pub is_playing: bool,
    /// An index into [`SPEEDS`].
    speed: usize,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            goal: Instant::default(),
            position: None,
            follows_selection: false,
            waits_to_settle: false,
            is_playing: false,
            speed: 1,
        }
    }
}

impl Playback {
    pub fn pause_at(&mut self, cycle: Cycle) {
        self.is_playing = false;
        self.waits_to_settle = false;
        self.goal = Instant::end_of(cycle);
    }

    pub fn step_forward(&mut self) {
        self.pause_at(self.goal.cycle + 1);
    }

    /// From between two cycles, this goes to the end of the one just passed.
    pub fn step_back(&mut self) {
        if self.goal.clock.is_some() {
            self.pause_at(self.goal.cycle);
        } else {
            self.pause_at(self.goal.cycle - 1);
        }
    }

    pub fn has_caught_up(&self, leader: NodeId) -> bool {
        self.position.as_ref().is_some_and(|position| {
            position.leader == leader
                && position.cycle == self.goal.cycle
                && position.clock == self.goal.clock
        })
    }

    pub fn slow_down(&mut self) {
        self.speed = self.speed.saturating_sub(1);
    }

    pub fn speed_up(&mut self) {
        self.speed = (self.speed + 1).min(SPEEDS.len() - 1);
    }

    pub fn cycles_a_second(&self) -> u32 {
        SPEEDS[self.speed]
    }

    /// A beat is one move of the clock while playing. At low speeds a cycle takes several.
    pub fn beats_in_a_cycle(&self) -> u32 {
        (SMOOTH_BEATS / self.cycles_a_second()).max(1)
    }

    /// The real time from one beat to the next.
    pub fn beat_time(&self) -> Duration {
        Duration::from_secs(1) / (self.cycles_a_second() * self.beats_in_a_cycle())
    }
}
