//! Checks that a random line is refused only for a good reason, so that no test passes by losing its hard cases.
//!
//! A deadlock is confirmed here by a plain search through the recurrences, which shares no code with the analysis.

use std::collections::HashSet;

use super::MOMENTS;
use super::lines::RandomLine;
use crate::analysis::Analysis;
use crate::error::Error;
use crate::formats::yaml;
use crate::model::{Coupling, Inlet, Kind, Model, Moment, NodeId};
use crate::time::Cycle;

/// A deadlock of a small random line shows within this many cycles.
const CYCLES_SEARCHED: Cycle = 2_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    /// Two paths between coupled nodes need different rates.
    RatesDisagree,
    Deadlock,
}

impl Refusal {
    /// `None` if the line can be analysed. It panics on any other error, and on a deadlock that is not real.
    pub fn of(model: &Model) -> Option<Self> {
        let error = Analysis::of(model).err()?;
        let line = RandomLine(model.clone());
        if Self::says_that_rates_disagree(&error) {
            return Some(Self::RatesDisagree);
        }
        assert!(error.to_string().contains("deadlocks"), "{error}{line:?}");
        assert!(
            has_circular_wait(model, CYCLES_SEARCHED),
            "a false deadlock: {error}{line:?}"
        );
        Some(Self::Deadlock)
    }

    pub fn says_that_rates_disagree(error: &Error) -> bool {
        error.to_string().contains("the rates disagree")
    }
}

/// One moment of one cycle of a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Event {
    node: NodeId,
    /// An index into [`MOMENTS`].
    moment: usize,
    cycle: Cycle,
}

impl Event {
    fn new(node: NodeId, moment: Moment, cycle: Cycle) -> Self {
        Self {
            node,
            moment: MOMENTS.iter().position(|&other| other == moment).unwrap(),
            cycle,
        }
    }
}

/// Whether any of the first `cycles` of some node waits for an event that waits for itself.
pub fn has_circular_wait(model: &Model, cycles: Cycle) -> bool {
    let mut search = Search {
        model,
        coupling: Coupling::of(model).unwrap(),
        buffers_ahead: model.buffers_ahead(),
        possible: HashSet::new(),
    };
    for cycle in 0..cycles {
        for node in model.nodes() {
            if !search.can_happen(Event::new(node, Moment::Leave, cycle)) {
                return true;
            }
        }
    }
    false
}

struct Search<'a> {
    model: &'a Model,
    coupling: Coupling,
    buffers_ahead: Vec<Vec<Inlet>>,
    /// The events that are known to happen.
    possible: HashSet<Event>,
}

impl Search<'_> {
    fn can_happen(&mut self, event: Event) -> bool {
        // Each event on the path waits for the next.
        let mut path = vec![event];
        let mut on_path = HashSet::from([event]);
        while let Some(&last) = path.last() {
            let mut awaited = self.awaited_by(last).into_iter();
            match awaited.find(|other| other.cycle >= 0 && !self.possible.contains(other)) {
                Some(other) => {
                    if !on_path.insert(other) {
                        return false;
                    }
                    path.push(other);
                }
                None => {
                    self.possible.insert(last);
                    on_path.remove(&last);
                    path.pop();
                }
            }
        }
        true
    }

    /// The events that the recurrences name for this one. Some may have a cycle below 0.
    fn awaited_by(&self, event: Event) -> Vec<Event> {
        let model = self.model;
        let Event { node, cycle, .. } = event;
        let moment = MOMENTS[event.moment];
        let mut awaited = vec![Event::new(node, moment, cycle - 1)];
        match moment {
            Moment::Start => {
                for inlet in model.inlets(node) {
                    let item = model.supply(inlet).read(cycle);
                    awaited.push(Event::new(model.producer(inlet), Moment::Finish, item));
                }
                if let Kind::Op { machines, .. } = model.rule(node).kind {
                    let before_on_machine = cycle - Cycle::from(machines);
                    awaited.push(Event::new(node, Moment::Leave, before_on_machine));
                }
                if let Some((until, stairs)) = self.coupling.cap(model, node).unwrap() {
                    awaited.push(Event::new(until, Moment::Finish, stairs.read(cycle)));
                }
            }
            Moment::Finish => awaited.push(Event::new(node, Moment::Start, cycle)),
            Moment::Leave => {
                awaited.push(Event::new(node, Moment::Finish, cycle));
                for &inlet in &self.buffers_ahead[node] {
                    let makes_room = model.room(inlet).unwrap().read(cycle);
                    awaited.push(Event::new(inlet.node, model.taking(inlet.node), makes_room));
                }
            }
        }
        awaited
    }
}

#[test]
fn the_search_tells_a_buffer_that_holds_a_batch_from_one_that_does_not() {
    let with_buffer = |buffer: u32| {
        let tray = format!("tray: {{type: div, q: 4, after: cut, buffer: {buffer}}}");
        yaml::read(&format!("nodes: {{cut: {{time: 1}}, {tray}}}")).unwrap()
    };
    assert!(has_circular_wait(&with_buffer(2), 50));
    assert_eq!(Refusal::of(&with_buffer(2)), Some(Refusal::Deadlock));
    assert!(!has_circular_wait(&with_buffer(3), 50));
    assert_eq!(Refusal::of(&with_buffer(3)), None);
}
