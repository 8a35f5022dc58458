//! The two kinds of trace against each other, and what only a replay can show.

use std::sync::Arc;

use super::edges::{Queue, holds_items};
use super::plant::PlantSolution;
use super::{Activity, Solution, Trace};
use crate::analysis::{Analysis, Watch};
use crate::formats::yaml;
use crate::model::{Model, Moment, NodeId};
use crate::time::{Cycle, Exact, Time};

/// Blocking, a set-up, a pause, two machines, and a belt that is longer than the period.
const LINES: [&str; 3] = [
    "nodes: {a: {time: 1}, b: {time: 5, after: a, buffer: 2, first: 8}, c: {time: 1, after: b}}",
    "nodes: {a: {time: 2, pause: {every: 3, time: 4}}, b: {time: 7, machines: 2, after: a, buffer: 1}}",
    "nodes: {a: {time: 1}, belt: {type: delay, time: 20, after: a}, c: {time: 2, after: belt}}",
];

fn replay_of(model: &Model) -> Box<dyn Trace> {
    let solution = PlantSolution::of(model, &Watch::default()).unwrap();
    assert!(solution.is_proved());
    Arc::new(solution).trace().unwrap()
}

/// Every half unit of time for a while: from the start, and again very far on.
fn early_and_late_times() -> impl Iterator<Item = Time> {
    let halves = (0..300).chain(2_000_000_000_000..2_000_000_000_100);
    halves.map(|halves| Exact::fraction(halves, 2))
}

/// All that the screen shows of one job. Its progress is in thousandths.
#[derive(Debug, PartialEq)]
struct SeenJob {
    number: Cycle,
    activity: Activity,
    ends: Time,
    progress: i64,
}

fn jobs(trace: &dyn Trace, node: NodeId, time: Time) -> Vec<SeenJob> {
    let jobs = trace.occupancy(node, time).unwrap().jobs.into_iter();
    jobs.map(|job| SeenJob {
        number: job.number,
        activity: job.activity,
        ends: job.ends,
        progress: (job.progress * 1000.0).round() as i64,
    })
    .collect()
}

#[test]
fn a_line_looks_the_same_from_its_analysis_and_from_the_event_engine() {
    for text in LINES {
        let model = yaml::read(text).unwrap();
        let line = Arc::new(Analysis::of(&model).unwrap()).trace().unwrap();
        let replay = replay_of(&model);
        for node in model.nodes() {
            for time in early_and_late_times() {
                let place = format!("{} at {time} in {text}", model.name(node));
                assert_same_at(&model, &*line, &*replay, node, time, &place);
            }
            for cycle in (0..100).chain([1_000_000_000_000]) {
                for moment in [Moment::Start, Moment::Finish, Moment::Leave] {
                    let expected = line.time(node, moment, cycle).unwrap();
                    assert_eq!(replay.time(node, moment, cycle), Some(expected), "{text}");
                }
            }
        }
    }
}

fn assert_same_at(
    model: &Model,
    line: &dyn Trace,
    replay: &dyn Trace,
    node: NodeId,
    time: Time,
    place: &str,
) {
    assert!(holds_items(model, node));
    assert_eq!(jobs(replay, node, time), jobs(line, node, time), "{place}");
    for moment in [Moment::Start, Moment::Finish, Moment::Leave] {
        let count = line.count(node, moment, time).unwrap();
        assert_eq!(replay.count(node, moment, time), Some(count), "{place}");
    }
    for queue in Queue::all_of(model, node) {
        let length = line.queue_length(queue, time).unwrap();
        assert_eq!(replay.queue_length(queue, time), Some(length), "{place}");
    }
    let next = line.next_event(&[node], time).unwrap();
    assert_eq!(replay.next_event(&[node], time), Some(next), "{place}");
    let previous = line.previous_event(&[node], time);
    assert_eq!(replay.previous_event(&[node], time), previous, "{place}");
}

#[test]
fn a_short_job_that_overtakes_frees_its_own_machine() {
    let text = "nodes: {a: {time: [9, 1, 1], machines: 2, overtake: true}}";
    let model = yaml::read(text).unwrap();
    let occupancy = replay_of(&model)
        .occupancy(model.final_node(), Exact::fraction(3, 2))
        .unwrap();
    let job_on = |machine| occupancy.on_machine(machine).unwrap().number;
    // Taking the machines in turn would put job 2 on machine 0, where job 0 still is.
    assert_eq!(job_on(0), 0);
    assert_eq!(job_on(1), 2);
}

#[test]
fn a_job_makes_no_progress_while_its_shift_is_off() {
    let text = "
        unit: h
        shifts: {early: {hours: 06:00-14:00}, late: {hours: 14:00-22:00}}
        nodes: {a: {time: 10, shift: early}}";
    let model = yaml::read(text).unwrap();
    let trace = replay_of(&model);
    let at = |hours| jobs(&*trace, model.final_node(), Exact::whole(hours)).remove(0);
    assert_eq!(at(4).progress, 400);
    assert_eq!(at(9).activity, Activity::Standing);
    assert_eq!(at(9).progress, 800);
    assert_eq!(at(15).progress, 800);
    assert_eq!(at(17).progress, 900);
}
