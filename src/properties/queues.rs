//! The peaks and means of queues against a count of their items one by one.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::lines::{RandomLine, coupled_lines, lines_or_chains};
use super::{analysed, seeded, stepped};
use crate::analysis::{Analysis, Peak, Queue};
use crate::model::{Inlet, Kind, Moment, NodeId};
use crate::time::{Cycle, Exact, Ticks};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn peaks_of_a_plain_line_equal_a_count(RandomLine(model) in lines_or_chains(8)) {
        let analysis = analysed(&model);
        for queue in analysis.queues() {
            assert_plain_peak_equals_count(&analysis, queue);
        }
    }

    #[test]
    fn peaks_of_a_coupled_line_equal_a_count(RandomLine(model) in coupled_lines(6)) {
        let analysis = analysed(&model);
        for queue in analysis.queues() {
            assert_coupled_peak_equals_count(&analysis, queue);
        }
    }
}

fn assert_plain_peak_equals_count(analysis: &Arc<Analysis>, queue: &Queue) {
    let name = analysis.model.name(queue.inlet.node);
    let cycles_to_repeat = |node| {
        let regime = analysis.regime(node).unwrap();
        (regime.ks + 2 * regime.period) as usize
    };
    let items = 6 * (cycles_to_repeat(queue.from) + cycles_to_repeat(queue.inlet.node)) + 60;
    let counted = stepped_peak(analysis, queue.inlet, items);
    match queue.peak {
        Peak::Items(peak) => assert_eq!(peak, counted, "into {name}"),
        Peak::Unbounded => {
            let much_later = stepped_peak(analysis, queue.inlet, 40 * items);
            assert!(much_later > counted, "into {name}");
        }
        Peak::Unknown => panic!("the peak into {name} is unknown"),
    }
}

/// The most of the first `items` that wait at once in a queue of a plain line, by the stepper alone.
fn stepped_peak(analysis: &Arc<Analysis>, inlet: Inlet, items: usize) -> Cycle {
    let model = &analysis.model;
    let consumer = inlet.node;
    let kind = model.rule(consumer).kind;
    let producing_cycle = |item: usize| match kind {
        Kind::Get { lane, of } => item * of as usize + lane as usize,
        _ => item,
    };
    let taking_cycle = |item: usize| match kind {
        Kind::Mul { q } => (item + 1) * q as usize - 1,
        Kind::Div { q } => item / q as usize,
        Kind::Put => item * model.inputs(consumer).len() + inlet.position,
        _ => item,
    };
    let producer = model.producer(inlet);
    let produced = stepped(analysis, producer, producing_cycle(items) as Cycle + 1);
    let finished = stepped(analysis, consumer, taking_cycle(items) as Cycle + 1);

    let mut departures = Vec::new();
    let mut peak = 0;
    for item in 0..items {
        let cycle = taking_cycle(item);
        departures.push(finished[cycle] - analysis.timing.duration(consumer, cycle as Cycle));
        let arrival = produced[producing_cycle(item)];
        let gone = departures.partition_point(|&departure| departure <= arrival);
        peak = peak.max(item + 1 - gone);
    }
    peak as Cycle
}

/// Items from long after every transient of a small line. Their number is a multiple of nearly every period.
const LATE_ITEMS: Range<Cycle> = 1_000_000..1_000_720;

/// When each item enters and leaves one queue. The times come from the analysis, which other tests compare with the
/// stepper.
struct Passage<'a> {
    analysis: &'a Analysis,
    inlet: Inlet,
}

impl Passage<'_> {
    fn time_of(&self, node: NodeId, moment: Moment, cycle: Cycle) -> Ticks {
        if cycle < 0 {
            return 0;
        }
        self.analysis.time_of(node, moment, cycle).unwrap().unwrap()
    }

    fn leaves(&self, item: Cycle) -> Ticks {
        let model = &self.analysis.model;
        let consumer = self.inlet.node;
        let cycle = model.departure(self.inlet).read(item);
        self.time_of(consumer, model.taking(consumer), cycle)
    }

    /// An item enters when it is finished and the buffer has room for it.
    fn enters(&self, item: Cycle) -> Ticks {
        let model = &self.analysis.model;
        let cycle = model.arrival(self.inlet).read(item);
        let finished = self.time_of(model.producer(self.inlet), Moment::Finish, cycle);
        match model.buffer(self.inlet) {
            Some(buffer) => finished.max(self.leaves(item - Cycle::from(buffer))),
            None => finished,
        }
    }

    /// Whether more than `room` items wait when some early or late item enters.
    fn overflows(&self, room: Cycle) -> bool {
        let mut items = (0..3_000).chain(LATE_ITEMS);
        items.any(|item| self.leaves(item - room) > self.enters(item))
    }

    /// The mean length over the late items. `None` unless they fill whole periods that take some time.
    fn counted_mean(&self) -> Option<Exact> {
        let items = LATE_ITEMS.end - LATE_ITEMS.start;
        let duration = self.leaves(LATE_ITEMS.end) - self.leaves(LATE_ITEMS.start);
        let mut total_wait = 0;
        for item in LATE_ITEMS {
            let repeats = self.leaves(item + items) == self.leaves(item) + duration
                && self.enters(item + items) == self.enters(item) + duration;
            if !repeats || duration == 0 {
                return None;
            }
            total_wait += (self.leaves(item) - self.enters(item)).max(0);
        }
        Some(Exact::fraction(total_wait, duration))
    }
}

fn assert_coupled_peak_equals_count(analysis: &Analysis, queue: &Queue) {
    let name = analysis.model.name(queue.inlet.node);
    let passage = Passage {
        analysis,
        inlet: queue.inlet,
    };
    match queue.peak {
        Peak::Items(peak) => {
            assert!(!passage.overflows(peak), "more than {peak} into {name}");
            if peak > 0 {
                assert!(passage.overflows(peak - 1), "less than {peak} into {name}");
            }
        }
        Peak::Unbounded => assert!(passage.overflows(500), "a short queue into {name}"),
        Peak::Unknown => panic!("the peak into {name} is unknown"),
    }
}

#[test]
fn means_of_a_coupled_line_equal_a_count() {
    let bounded_queues = Cell::new(0);
    let counted_queues = Cell::new(0);
    let outcome = TestRunner::new(seeded(300)).run(&coupled_lines(6), |RandomLine(model)| {
        let analysis = analysed(&model);
        for queue in analysis.queues() {
            if queue.peak == Peak::Unbounded {
                prop_assert_eq!(analysis.mean_queue(queue), None);
                continue;
            }
            bounded_queues.set(bounded_queues.get() + 1);
            let passage = Passage {
                analysis: &analysis,
                inlet: queue.inlet,
            };
            if let Some(counted) = passage.counted_mean() {
                counted_queues.set(counted_queues.get() + 1);
                prop_assert_eq!(analysis.mean_queue(queue), Some(counted));
            }
        }
        Ok(())
    });
    outcome.unwrap();
    let bounded = bounded_queues.get();
    let counted = counted_queues.get();
    println!("{counted} of {bounded} bounded queues were counted");
    assert!(bounded > 0 && 5 * counted >= 4 * bounded);
}
