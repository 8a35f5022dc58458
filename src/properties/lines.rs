//! Random valid lines.

use std::fmt;

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;

use crate::analysis::Analysis;
use crate::formats::yaml;
use crate::model::{About, Cap, Draft, Factors, Kind, Model, NodeId, Pace, Pause, Places, Rule};
use crate::time::Time;

/// A model that shows as its file when a test fails.
#[derive(Clone)]
pub struct RandomLine(pub Model);

impl fmt::Debug for RandomLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", yaml::write(&self.0))
    }
}

/// Few distinct values, so that rates often tie.
pub fn time() -> impl Strategy<Value = Time> {
    (0..9i128, prop::sample::select(vec![1, 1, 1, 2, 3])).prop_map(|(n, d)| Time::fraction(n, d))
}

fn kind() -> impl Strategy<Value = Kind> {
    let machines = prop::sample::select(vec![1, 1, 1, 2, 3, 5]);
    let op =
        (time(), weighted(0.4, 0..30u32), machines).prop_map(|(time, set_up, machines)| Kind::Op {
            time,
            first: set_up.map(|set_up| time.plus(set_up.into()).unwrap()),
            machines,
        });
    prop_oneof![
        8 => op,
        1 => time().prop_map(|time| Kind::Delay { time }),
        1 => Just(Kind::And),
        2 => (1..6u32).prop_map(|q| Kind::Mul { q }),
        1 => (1..4u32).prop_map(|q| Kind::Div { q }),
        1 => (1..4u32, 0..6u32).prop_map(|(of, lane)| Kind::Get { lane: lane % of, of }),
        2 => Just(Kind::Put),
    ]
}

/// Up to `most` random nodes, and one more to join loose ends.
pub fn lines(most: usize) -> impl Strategy<Value = RandomLine> {
    let pace = weighted(
        0.15,
        (0..25u32, time()).prop_map(|(start, every)| Pace {
            start: start.into(),
            every,
        }),
    );
    let node = (
        kind(),
        pace,
        [0..6usize, 0..6, 0..6],
        prop::sample::select(vec![0, 1, 1, 1, 1, 2, 3]),
    );
    (vec(node, 1..=most), any::<bool>()).prop_map(|(nodes, joined_in_turn)| {
        let mut drafts: Vec<Draft> = Vec::new();
        for (index, (kind, pace, picks, wanted)) in nodes.into_iter().enumerate() {
            let (kind, inputs) = match kind {
                Kind::Op { .. } => (kind, if index == 0 { 0 } else { wanted }),
                _ if index == 0 => (Kind::op(Time::ONE), 0),
                Kind::Delay { .. } => (kind, wanted.max(1)),
                Kind::And | Kind::Put => (kind, wanted.max(2)),
                _ => (kind, 1),
            };
            // Half of the picks are the node just before, which makes long paths.
            let after = picks[..inputs]
                .iter()
                .map(|pick| format!("n{}", index - 1 - pick.saturating_sub(2) % index));
            drafts.push(Draft::new(
                format!("n{index}"),
                Rule { kind, pace },
                after.collect(),
            ));
        }
        let names = drafts.iter().map(|draft| draft.name.clone());
        let loose: Vec<String> = names
            .filter(|name| drafts.iter().all(|draft| !draft.after.contains(name)))
            .collect();
        if loose.len() > 1 {
            drafts.push(Draft::new(
                "end",
                if joined_in_turn { Kind::Put } else { Kind::And },
                loose,
            ));
        }
        RandomLine(Model::build(About::default(), drafts).unwrap())
    })
}

/// Serial lines in which most stations have a set-up and are a little faster than the one before.
pub fn chains(most: usize) -> impl Strategy<Value = RandomLine> {
    let machines = prop::sample::select(vec![1, 1, 2, 3]);
    (vec((0..6u32, 0..40u32, 0..8u32), 1..=most), machines).prop_map(|(stations, machines)| {
        let count = stations.len() as u32;
        let draft = |(index, (wobble, set_up, kind)): (u32, (u32, u32, u32))| {
            let (left, time) = (count - index, 2 * (count - index) + wobble);
            let first = Some((time + set_up / 10 + left * (set_up % 10) / 3).into());
            let kind = if kind == 0 && index > 0 {
                Kind::Delay { time: time.into() }
            } else {
                Kind::Op {
                    time: time.into(),
                    first,
                    machines: if set_up == 39 { 1 } else { machines },
                }
            };
            Draft::new(
                format!("n{index}"),
                kind,
                Vec::from_iter(index.checked_sub(1).map(|input| format!("n{input}"))),
            )
        };
        RandomLine(
            Model::build(About::default(), (0..).zip(stations).map(draft).collect()).unwrap(),
        )
    })
}

pub fn lines_or_chains(most: usize) -> impl Strategy<Value = RandomLine> {
    prop_oneof![4 => lines(most), 1 => chains(3 * most)]
}

/// Lines with buffers, stock, caps, patterns and loops. Whatever would deadlock or disagree is left out.
pub fn tied_lines(most: usize) -> impl Strategy<Value = RandomLine> {
    let addition = (
        0..10u32,
        any::<[prop::sample::Index; 2]>(),
        0..4u32,
        vec(time(), 2..4),
    );
    (lines(most), vec(addition, 1..3 * most)).prop_map(|(RandomLine(mut model), additions)| {
        for (what, [first, second], count, times) in additions {
            let [node, other] =
                [first, second].map(|pick| NodeId::at(pick.index(model.node_count())));
            let mut drafts: Vec<Draft> = model.nodes().map(|node| model.draft(node)).collect();
            let Draft {
                behaviour, after, ..
            } = &mut drafts[node];
            let (kind, input) = (behaviour.rule.kind, second.index(after.len().max(1)));
            let stock = behaviour.places(input).stock;
            *behaviour = match (what, kind, behaviour.clone()) {
                (0..=3, _, it) if !after.is_empty() => {
                    it.with_places(input, |places| places.buffer = Some(stock + count))
                }
                (4, _, it) if !after.is_empty() => it.with_places(input, |places| {
                    *places = Places {
                        stock: count,
                        buffer: places.buffer.map(|it| it.max(count)),
                    }
                }),
                (5, Kind::Op { .. }, it) => it.with_flow(|flow| {
                    flow.cap = Some(Cap {
                        limit: count + 1,
                        until: (other > node).then(|| model.name(other).to_owned()),
                    })
                }),
                (6, Kind::Op { time, .. }, it) => {
                    it.with_flow(|flow| flow.times = [&[time], &times[1..]].concat())
                }
                (7, Kind::Op { .. }, it) => it.with_flow(|flow| {
                    flow.pause = Some(Pause {
                        every: count + 1,
                        time: times[0],
                    })
                }),
                (6 | 7, Kind::Mul { q } | Kind::Div { q }, it) => {
                    it.with_flow(|flow| flow.factors = Some(Factors::listed([q, count % 2, count])))
                }
                (8 | 9, Kind::Op { .. } | Kind::Delay { .. } | Kind::And, it)
                    if other >= node && !after.iter().any(|it| it == model.name(other)) =>
                {
                    after.push(model.name(other).to_owned());
                    it.with_places(after.len() - 1, |places| places.stock = count + 1)
                }
                (_, _, it) => it,
            };
            // A file gives one count for each name, so an input that is listed twice has no places of its own.
            let has_twins = after
                .iter()
                .any(|name| after.iter().filter(|other| *other == name).count() > 1)
                && !behaviour.flow().places.is_empty();
            let changed = model
                .rebuilt(drafts, model.name(model.final_node()))
                .ok()
                .filter(|it| !has_twins && Analysis::of(it).is_ok());
            model = changed.unwrap_or(model);
        }
        RandomLine(model)
    })
}
