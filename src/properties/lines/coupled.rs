//! Random lines with buffers, stock, caps, patterns and loops.
//!
//! Each starts as a plain line, and gets some random changes. A change goes to a place where it fits. It is taken
//! back only if the line would then deadlock or have rates that disagree, and any other refusal fails the test.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::RandomLine;
use super::plain::{lines, time};
use crate::formats::yaml;
use crate::model::{Behaviour, Cap, Draft, Factors, Inlet, Kind, Model, NodeId, Pause};
use crate::properties::refusals::Refusal;
use crate::properties::seeded;
use crate::time::Time;

/// Coupled lines of up to `most` random nodes that flow. None of them is plain.
pub fn coupled_lines(most: usize) -> impl Strategy<Value = RandomLine> {
    (lines(most), vec(Change::any(), 1..3 * most))
        .prop_map(|(RandomLine(mut model), changes)| {
            for change in changes {
                if let Ok(changed) = change.applied_to(&model) {
                    model = changed;
                }
            }
            RandomLine(model)
        })
        .prop_filter("every change was refused", |line| !line.0.is_plain())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Feature {
    Buffer,
    Stock,
    Cap,
    ListOfTimes,
    Pause,
    ListOfFactors,
    Loop,
}

#[derive(Debug, Clone)]
struct Change {
    feature: Feature,
    /// Picks one of the nodes that the feature fits.
    node: Index,
    /// Picks an input of that node, or a node after it.
    other: Index,
    /// From 0 to 3.
    count: u32,
    /// Two or three.
    times: Vec<Time>,
}

impl Change {
    fn any() -> impl Strategy<Value = Self> {
        let feature = prop_oneof![
            4 => Just(Feature::Buffer),
            2 => Just(Feature::Loop),
            5 => select(vec![
                Feature::Stock,
                Feature::Cap,
                Feature::ListOfTimes,
                Feature::Pause,
                Feature::ListOfFactors,
            ]),
        ];
        let picks = any::<[Index; 2]>();
        (feature, picks, 0..4u32, vec(time(), 2..4)).prop_map(
            |(feature, [node, other], count, times)| Self {
                feature,
                node,
                other,
                count,
                times,
            },
        )
    }

    fn applied_to(&self, model: &Model) -> Result<Model, Refusal> {
        // If the feature fits nowhere, a pause takes its place, since every line has an operation.
        let mut feature = self.feature;
        if nodes_that_fit(model, feature).is_empty() {
            feature = Feature::Pause;
        }
        let node = *self.node.get(&nodes_that_fit(model, feature));
        let mut drafts: Vec<Draft> = model.nodes().map(|node| model.draft(node)).collect();
        if feature == Feature::Loop {
            let from = *self.other.get(&loop_ends(model, node));
            drafts[node].after.push(model.name(from).to_owned());
        }
        drafts[node].behaviour = self.behaviour_with(feature, model, node);
        let changed = match model.rebuilt(drafts, model.name(model.final_node())) {
            Ok(changed) => changed,
            Err(error) if Refusal::says_that_rates_disagree(&error) => {
                return Err(Refusal::RatesDisagree);
            }
            Err(error) => panic!("{self:?}: {error}{:?}", RandomLine(model.clone())),
        };
        match Refusal::of(&changed) {
            Some(refusal) => Err(refusal),
            None => Ok(changed),
        }
    }

    fn behaviour_with(&self, feature: Feature, model: &Model, node: NodeId) -> Behaviour {
        let behaviour = model.behaviour(node).clone();
        let kind = behaviour.rule.kind;
        let inputs = model.inputs(node).len();
        let count = self.count;
        match feature {
            Feature::Buffer => behaviour.with_places(self.other.index(inputs), |places| {
                places.buffer = Some(places.stock + count);
            }),
            Feature::Stock => behaviour.with_places(self.other.index(inputs), |places| {
                places.stock = count;
                places.buffer = places.buffer.map(|buffer| buffer.max(count));
            }),
            // The input that closes the loop comes after all the others.
            Feature::Loop => behaviour.with_places(inputs, |places| places.stock = count + 1),
            Feature::Cap => behaviour.with_flow(|flow| {
                flow.cap = Some(Cap {
                    limit: count + 1,
                    until: self.other.get(&cap_ends(model, node)).clone(),
                });
            }),
            // The rule holds the first entry of a list, so that entry stays as it is.
            Feature::ListOfTimes => behaviour.with_flow(|flow| {
                flow.times = self.times.clone();
                flow.times[0] = kind.time();
            }),
            Feature::ListOfFactors => {
                let (Kind::Mul { q } | Kind::Div { q }) = kind else {
                    unreachable!("only a `mul` or a `div` has factors");
                };
                let factors = Factors::listed([q, count % 2, count]);
                behaviour.with_flow(|flow| flow.factors = Some(factors))
            }
            Feature::Pause => behaviour.with_flow(|flow| {
                flow.pause = Some(Pause {
                    every: count + 1,
                    time: self.times[0],
                });
            }),
        }
    }
}

fn nodes_that_fit(model: &Model, feature: Feature) -> Vec<NodeId> {
    let fits = |&node: &NodeId| {
        let kind = model.rule(node).kind;
        match feature {
            Feature::Buffer | Feature::Stock => {
                !model.inputs(node).is_empty() && has_distinct_inputs(model, node)
            }
            Feature::Cap | Feature::ListOfTimes | Feature::Pause => matches!(kind, Kind::Op { .. }),
            Feature::ListOfFactors => matches!(kind, Kind::Mul { .. } | Kind::Div { .. }),
            Feature::Loop => {
                matches!(kind, Kind::Op { .. } | Kind::Delay { .. } | Kind::And)
                    && has_distinct_inputs(model, node)
                    && !loop_ends(model, node).is_empty()
            }
        }
    };
    model.nodes().filter(fits).collect()
}

/// A file gives one buffer and one stock for each name, so an input that is listed twice can have neither.
fn has_distinct_inputs(model: &Model, node: NodeId) -> bool {
    let inputs = model.inputs(node);
    (0..inputs.len()).all(|position| !inputs[..position].contains(&inputs[position]))
}

/// The nodes from `node` on that it could have as a further input.
fn loop_ends(model: &Model, node: NodeId) -> Vec<NodeId> {
    let is_new = |other: &NodeId| !model.inputs(node).contains(other);
    model.nodes().skip(node.index()).filter(is_new).collect()
}

/// What `until` can be for a cap at `node`: the name of a node downstream, or `None` for the final node.
fn cap_ends(model: &Model, node: NodeId) -> Vec<Option<String>> {
    let mut downstream = vec![node];
    let mut ends = vec![None];
    for other in model.nodes().skip(node.index() + 1) {
        if model
            .inputs(other)
            .iter()
            .any(|input| downstream.contains(input))
        {
            downstream.push(other);
            ends.push(Some(model.name(other).to_owned()));
        }
    }
    ends
}

/// What one station of a long blocking line has beyond its time and its buffer.
#[derive(Debug, Clone, Copy)]
enum Extra {
    Nothing,
    SetUp(u32),
    PauseEvery(u32),
    SecondMachine,
    /// A second input, from so many stations before the first.
    Bypass(usize),
}

/// Blocking chains of 11 to 40 stations. They are long enough for the solver to cut its agenda into many tiles.
pub fn long_blocking_lines() -> impl Strategy<Value = RandomLine> {
    let extra = prop_oneof![
        7 => Just(Extra::Nothing),
        2 => (2..5u32).prop_map(|size| Extra::SetUp(40 * size)),
        1 => (2..5u32).prop_map(Extra::PauseEvery),
        1 => Just(Extra::SecondMachine),
        1 => (2..5usize).prop_map(Extra::Bypass),
    ];
    vec((1..30u32, 0..4u32, extra), 10..40).prop_map(|stations| {
        let mut text = "nodes:\n  n0: {time: 1}\n".to_owned();
        for (previous, (time, buffer, extra)) in stations.into_iter().enumerate() {
            let mut after = format!("n{previous}");
            let mut keys = format!("time: {time}, buffer: {buffer}");
            match extra {
                Extra::SetUp(first) => keys += &format!(", first: {first}"),
                Extra::PauseEvery(every) => {
                    keys += &format!(", pause: {{every: {every}, time: 9}}")
                }
                Extra::SecondMachine => keys += ", machines: 2",
                Extra::Bypass(back) if back <= previous => {
                    after += &format!(", n{}", previous - back)
                }
                Extra::Bypass(_) | Extra::Nothing => {}
            }
            text += &format!("  n{}: {{{keys}, after: [{after}]}}\n", previous + 1);
        }
        RandomLine(yaml::read(&text).unwrap())
    })
}

fn has_feature(model: &Model, feature: Feature) -> bool {
    let any_inlet = |holds: &dyn Fn(Inlet) -> bool| model.all_inlets().any(holds);
    let mut flows = model.nodes().map(|node| model.behaviour(node).flow());
    match feature {
        Feature::Buffer => any_inlet(&|inlet| model.buffer(inlet).is_some()),
        Feature::Stock => any_inlet(&|inlet| model.stock(inlet) > 0),
        Feature::Loop => any_inlet(&|inlet| model.producer(inlet) >= inlet.node),
        Feature::Cap => flows.any(|flow| flow.cap.is_some()),
        Feature::ListOfTimes => flows.any(|flow| !flow.times.is_empty()),
        Feature::Pause => flows.any(|flow| flow.pause.is_some()),
        Feature::ListOfFactors => flows.any(|flow| flow.factors.is_some()),
    }
}

#[test]
fn every_feature_is_in_a_good_share_of_the_lines() {
    const LINES: usize = 300;
    let mut runner = TestRunner::new(seeded(1));
    let strategy = coupled_lines(7);
    let models: Vec<Model> = (0..LINES)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current().0)
        .collect();
    for feature in [
        Feature::Buffer,
        Feature::Stock,
        Feature::Cap,
        Feature::ListOfTimes,
        Feature::Pause,
        Feature::ListOfFactors,
        Feature::Loop,
    ] {
        let with_feature = models.iter().filter(|model| has_feature(model, feature));
        let count = with_feature.count();
        println!("{feature:?} is in {count} of {LINES} lines");
        assert!(count >= LINES / 10, "{feature:?} is too rare");
    }
}
