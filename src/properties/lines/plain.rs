//! Random plain lines. Their nodes are named `n0`, `n1`, and so on.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use super::RandomLine;
use crate::model::{About, Draft, Kind, Model, Pace, Rule};
use crate::time::Time;

/// There are few distinct values, so that rates are often equal.
pub fn time() -> impl Strategy<Value = Time> {
    let denominator = select(vec![1, 1, 1, 2, 3]);
    (0..9i128, denominator)
        .prop_map(|(numerator, denominator)| Time::fraction(numerator, denominator))
}

fn operation() -> impl Strategy<Value = Kind> {
    let set_up = weighted(0.4, 0..30u32);
    let machines = select(vec![1, 1, 1, 2, 3, 5]);
    (time(), set_up, machines).prop_map(|(time, set_up, machines)| Kind::Op {
        time,
        first: set_up.map(|set_up| time.plus(set_up.into()).unwrap()),
        machines,
    })
}

fn kind() -> impl Strategy<Value = Kind> {
    prop_oneof![
        8 => operation(),
        1 => time().prop_map(|time| Kind::Delay { time }),
        1 => Just(Kind::And),
        2 => (1..6u32).prop_map(|q| Kind::Mul { q }),
        1 => (1..4u32).prop_map(|q| Kind::Div { q }),
        1 => (1..4u32, 0..6u32).prop_map(|(of, lane)| Kind::Get { lane: lane % of, of }),
        2 => Just(Kind::Put),
    ]
}

fn pace() -> impl Strategy<Value = Pace> {
    (0..25u32, time()).prop_map(|(start, every)| Pace {
        start: start.into(),
        every,
    })
}

/// A node that can stand anywhere in a line.
#[derive(Debug)]
struct RandomNode {
    kind: Kind,
    pace: Option<Pace>,
    /// How many inputs it has, if its kind allows that many.
    wanted_inputs: usize,
    /// For each input that it may have, how many nodes are skipped on the way back to it.
    skips: [usize; 3],
}

impl RandomNode {
    fn any() -> impl Strategy<Value = Self> {
        // Half of all inputs are the node just before, which makes long paths.
        let skip = (0..6usize).prop_map(|number| number.saturating_sub(2));
        let skips = [skip.clone(), skip.clone(), skip];
        let wanted_inputs = select(vec![0, 1, 1, 1, 1, 2, 3]);
        (kind(), weighted(0.15, pace()), skips, wanted_inputs).prop_map(
            |(kind, pace, skips, wanted_inputs)| Self {
                kind,
                pace,
                wanted_inputs,
                skips,
            },
        )
    }

    fn draft_at(&self, index: usize) -> Draft {
        let mut kind = self.kind;
        // Only an operation can do without inputs.
        if index == 0 && !matches!(kind, Kind::Op { .. }) {
            kind = Kind::op(Time::ONE);
        }
        let inputs = match kind {
            Kind::Op { .. } if index == 0 => 0,
            Kind::Op { .. } => self.wanted_inputs,
            Kind::Delay { .. } => self.wanted_inputs.max(1),
            Kind::And | Kind::Put => self.wanted_inputs.max(2),
            Kind::Mul { .. } | Kind::Div { .. } | Kind::Get { .. } => 1,
        };
        let after = self.skips[..inputs]
            .iter()
            .map(|skip| name(index - 1 - skip % index));
        let rule = Rule {
            kind,
            pace: self.pace,
        };
        Draft::new(name(index), rule, after.collect())
    }
}

/// Lines of up to `most` random nodes, and one more if their loose ends need joining.
pub fn lines(most: usize) -> impl Strategy<Value = RandomLine> {
    let join = select(vec![Kind::And, Kind::Put]);
    (vec(RandomNode::any(), 1..=most), join).prop_map(|(nodes, join)| {
        let mut drafts = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            drafts.push(node.draft_at(index));
        }
        let mut loose_ends: Vec<String> = (0..drafts.len()).map(name).collect();
        loose_ends.retain(|name| drafts.iter().all(|draft| !draft.after.contains(name)));
        if loose_ends.len() > 1 {
            drafts.push(Draft::new("end", join, loose_ends));
        }
        line_of(drafts)
    })
}

/// A station of a serial line. Its times depend on how many stations come after it.
#[derive(Debug)]
struct RandomStation {
    extra_time: u32,
    fixed_set_up: u32,
    /// The set-up grows by a third of this for each station to come.
    growing_set_up: u32,
    is_delay: bool,
    /// Whether it has one machine, however many the others have.
    has_one_machine: bool,
}

impl RandomStation {
    fn any() -> impl Strategy<Value = Self> {
        let is_delay = prop::bool::weighted(1.0 / 8.0);
        let has_one_machine = prop::bool::weighted(1.0 / 40.0);
        (0..6u32, 0..4u32, 0..10u32, is_delay, has_one_machine).prop_map(
            |(extra_time, fixed_set_up, growing_set_up, is_delay, has_one_machine)| Self {
                extra_time,
                fixed_set_up,
                growing_set_up,
                is_delay,
                has_one_machine,
            },
        )
    }

    fn draft_at(&self, index: usize, stations: usize, machines: u32) -> Draft {
        let stations_left = (stations - index) as u32;
        let time = 2 * stations_left + self.extra_time;
        let set_up = self.fixed_set_up + stations_left * self.growing_set_up / 3;
        let operation = Kind::Op {
            time: time.into(),
            first: Some((time + set_up).into()),
            machines: if self.has_one_machine { 1 } else { machines },
        };
        if index == 0 {
            return Draft::new(name(index), operation, Vec::new());
        }
        let kind = if self.is_delay {
            Kind::Delay { time: time.into() }
        } else {
            operation
        };
        Draft::new(name(index), kind, vec![name(index - 1)])
    }
}

/// Serial lines in which most stations have a set-up and are a little faster than the one before.
/// These have the longest envelopes of straight lines.
fn chains(most: usize) -> impl Strategy<Value = RandomLine> {
    let machines = select(vec![1, 1, 2, 3]);
    (vec(RandomStation::any(), 1..=most), machines).prop_map(|(stations, machines)| {
        let mut drafts = Vec::new();
        for (index, station) in stations.iter().enumerate() {
            drafts.push(station.draft_at(index, stations.len(), machines));
        }
        line_of(drafts)
    })
}

pub fn lines_or_chains(most: usize) -> impl Strategy<Value = RandomLine> {
    prop_oneof![4 => lines(most), 1 => chains(3 * most)]
}

fn name(index: usize) -> String {
    format!("n{index}")
}

fn line_of(drafts: Vec<Draft>) -> RandomLine {
    RandomLine(Model::build(About::default(), drafts).unwrap())
}
