//! A run of any line, from one event to the next. Items are alike, so a node only counts its cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::draws::Draws;
use super::plan::Plan;
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::model::{Kind, Moment, NodeId, Staircase};
use crate::time::Cycle;

/// What a node with no time and nothing to hold it has done at once.
const ENDLESS: i64 = 1 << 60;
/// Past so many items under way on belts, or events for one output, the line floods.
const MOST_PENDING: usize = 1 << 18;
const MOST_EVENTS: u64 = 30_000_000;
/// The finishes that are held to trace the critical path.
const TRACED: usize = 1 << 14;
const NO_CAUSE: u32 = u32::MAX;

/// Sees every time of a run as it comes.
pub trait Witness {
    /// So many cycles of the node have now reached the moment.
    fn counts(&mut self, _node: NodeId, _moment: Moment, _count: i64, _now: f64) {}
    fn starts_job(&mut self, _node: NodeId, _from: f64, _to: f64) {}
    fn fails(&mut self, _node: NodeId, _from: f64, _to: f64) {}
    /// Asked after each event. The run returns early once this is true.
    fn stops_run(&mut self) -> bool {
        false
    }
}

/// A counter must have reached `required` before the next cycle.
struct Gate {
    counter: usize,
    required: i64,
    /// `None` where each cycle needs one more.
    stairs: Option<Box<Staircase>>,
    lag: i64,
}

impl Gate {
    fn new(node: NodeId, moment: Moment, stairs: Staircase) -> Self {
        let required = (stairs.read(0) + 1).min(ENDLESS.into()) as i64;
        Self {
            counter: counter(node, moment),
            required,
            lag: 1 - required,
            stairs: (!stairs.is_one_for_one()).then(|| Box::new(stairs)),
        }
    }

    #[inline(always)]
    fn move_to(&mut self, cycle: i64) {
        self.required = self.stairs.as_ref().map_or(cycle + 1 - self.lag, |stairs| {
            (stairs.read(cycle.into()) + 1).min(ENDLESS.into()) as i64
        });
    }

    /// How many cycles it lets through.
    fn allowed(&self, counts: &[i64]) -> i64 {
        match (counts[self.counter], &self.stairs) {
            (ENDLESS.., _) => ENDLESS,
            (count, Some(stairs)) => {
                stairs.first_reading(count.into()).min(Cycle::from(ENDLESS)) as i64
            }
            (count, None) => count + self.lag,
        }
    }
}

#[inline(always)]
fn counter(node: NodeId, moment: Moment) -> usize {
    3 * node.index() + moment as usize
}

struct Node<'a> {
    draws: Draws<'a>,
    /// Its inputs first, then its machines and its cap.
    starting: Vec<Gate>,
    leaving: Vec<Gate>,
    /// Those that may go on when it finishes, and when it takes items.
    after_finish: Vec<NodeId>,
    after_taking: Vec<NodeId>,
    /// The queues that it fills.
    outlets: Vec<usize>,
    takes_at: Moment,
    /// Whether it takes no time at all, so that any number of cycles can pass at once.
    is_instant: bool,
    is_timetabled: bool,
    /// The next cycle's length, if it had to be known early.
    drawn: Option<Length>,
    set_up_ends: Option<f64>,
    woken_at: f64,
    last_finish: f64,
    is_queued: bool,
    totals: super::tally::NodeTally,
}

struct Length {
    work: f64,
    down: f64,
    repairs: Vec<(f64, f64)>,
}

struct Queue {
    /// How many items have come, and how many have gone.
    arrived: Gate,
    taken: Gate,
    buffer: i64,
    level: f64,
    since: f64,
    waits: f64,
    longest: f64,
}

/// One finish, as a step of the critical path.
#[derive(Clone, Copy)]
struct Step {
    node: NodeId,
    cause: u32,
    length: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    /// The bits of a float, which order as it does.
    time: u64,
    node: NodeId,
    /// The number of its step; an alarm has none.
    step: u32,
}

pub struct Events<'a> {
    plan: &'a Plan,
    nodes: Vec<Node<'a>>,
    queues: Vec<Queue>,
    counts: Vec<i64>,
    /// For each counter, the sum of the times of its rises since `origin`.
    sums: Vec<f64>,
    origin: (f64, Vec<i64>),
    pub now: f64,
    pending: BinaryHeap<Reverse<Pending>>,
    stirred: Vec<NodeId>,
    /// The latest steps, by their numbers, and the step that is happening.
    steps: Vec<Step>,
    next_step: u32,
    cause: u32,
    /// The step that made the latest output, and the first step that was not yet counted.
    output_cause: u32,
    traced: u32,
    /// The outputs that were asked for so far.
    wanted: i64,
}

impl<'a> Events<'a> {
    pub fn new(plan: &'a Plan, stream: (u64, u64)) -> Self {
        let model = &plan.model;
        let node = |node: NodeId| {
            let (station, kind) = (&plan.nodes[node], model.rule(node).kind);
            let mut starting: Vec<Gate> = model
                .inlets(node)
                .map(|it| Gate::new(model.producer(it), Moment::Finish, model.supply(it)))
                .collect();
            let is_instant = model
                .behaviour(node)
                .mean_time()
                .is_ok_and(|it| it.is_zero())
                && kind.first().is_zero()
                && station.pace.is_none();
            if let Kind::Op { machines, .. } = kind
                && !(is_instant && station.ahead.is_empty())
            {
                starting.push(Gate::new(
                    node,
                    Moment::Leave,
                    Staircase::lagging(machines.into()),
                ));
            }
            starting.extend(
                station
                    .cap
                    .clone()
                    .map(|(until, stairs)| Gate::new(until, Moment::Finish, stairs)),
            );
            Node {
                draws: Draws::new(&station.clocks, stream),
                starting,
                leaving: station
                    .ahead
                    .iter()
                    .filter_map(|&it| {
                        Some(Gate::new(it.node, model.taking(it.node), model.room(it)?))
                    })
                    .collect(),
                after_finish: model.consumers(node).to_vec(),
                after_taking: model
                    .inlets(node)
                    .filter(|&it| model.buffer(it).is_some())
                    .map(|it| model.producer(it))
                    .collect(),
                outlets: Vec::new(),
                takes_at: model.taking(node),
                is_instant,
                is_timetabled: station.pace.is_some()
                    || (station.clocks.set_up.is_some() && kind.machines() > 1),
                drawn: None,
                set_up_ends: None,
                woken_at: -1.0,
                last_finish: 0.0,
                is_queued: true,
                totals: Default::default(),
            }
        };
        let (mut nodes, mut queues): (Vec<Node>, _) =
            (model.nodes().map(node).collect(), Vec::new());
        for inlet in model.all_inlets() {
            nodes[model.producer(inlet)].outlets.push(queues.len());
            let (arrived, taken) = (
                Gate::new(model.producer(inlet), Moment::Finish, model.arrival(inlet)),
                Gate::new(inlet.node, model.taking(inlet.node), model.departure(inlet)),
            );
            let buffer = model.buffer(inlet).map_or(ENDLESS, i64::from);
            queues.push(Queue {
                arrived,
                taken,
                buffer,
                level: model.stock(inlet).into(),
                since: 0.0,
                waits: 0.0,
                longest: 0.0,
            });
        }
        model
            .nodes()
            .filter_map(|node| Some((node, model.cap(node)?.0)))
            .for_each(|(node, until)| nodes[until].after_finish.push(node));
        let (counts, stirred) = (vec![0; 3 * nodes.len()], model.nodes().rev().collect());
        let (sums, origin, pending, steps) = (
            vec![0.0; counts.len()],
            (0.0, counts.clone()),
            BinaryHeap::new(),
            Vec::new(),
        );
        Self {
            plan,
            nodes,
            queues,
            counts,
            sums,
            origin,
            now: 0.0,
            pending,
            stirred,
            steps,
            next_step: 0,
            cause: NO_CAUSE,
            output_cause: NO_CAUSE,
            traced: 0,
            wanted: 0,
        }
    }

    pub fn count(&self, node: NodeId, moment: Moment) -> i64 {
        self.counts[counter(node, moment)]
    }

    pub fn advance(
        &mut self,
        cycles: i64,
        tally: Option<&mut Tally>,
        witness: &mut impl Witness,
    ) -> Result<f64> {
        self.wanted += cycles;
        let (output, wanted) = (
            counter(self.plan.model.final_node(), Moment::Finish),
            self.wanted,
        );
        self.run_until(witness, |run, _| run.counts[output] >= wanted)?;
        tally.into_iter().for_each(|tally| self.add_up(tally));
        Ok(self.now)
    }

    #[inline]
    pub fn run_until<W: Witness>(
        &mut self,
        witness: &mut W,
        is_done: impl Fn(&Self, &W) -> bool,
    ) -> Result<()> {
        let output = counter(self.plan.model.final_node(), Moment::Finish);
        let (mut outputs, mut events) = (self.counts[output], 0);
        loop {
            while let Some(node) = self.stirred.pop() {
                self.nodes[node].is_queued = false;
                self.go_on(node, witness);
                events += 1;
                if events > MOST_EVENTS || self.pending.len() > MOST_PENDING {
                    return Err(self.flood(node));
                }
                if witness.stops_run() {
                    return Ok(());
                }
            }
            if self.counts[output] > outputs {
                (outputs, events, self.output_cause) = (self.counts[output], 0, self.cause);
            }
            if is_done(self, witness) {
                return Ok(());
            }
            let Some(Reverse(Pending { time, node, step })) = self.pending.pop() else {
                return Err(self.flood(self.plan.model.final_node()));
            };
            (self.now, self.cause) = (f64::from_bits(time), step);
            if step != NO_CAUSE {
                self.raise(node, Moment::Finish, 1, witness);
            }
            self.stir(node);
        }
    }

    #[cold]
    fn flood(&self, node: NodeId) -> Error {
        let model = &self.plan.model;
        let busiest = model
            .nodes()
            .max_by_key(|&it| self.count(it, Moment::Start) % ENDLESS)
            .unwrap_or(node);
        Error::new(
            "the line floods: this node runs so far ahead of the output that a run cannot follow it",
            "give it a longer time, or hold it back with a `buffer`, a `wip` or a `pace`",
        )
        .on_node(model.name(busiest))
    }

    #[inline(always)]
    fn stir(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.nodes[node].is_queued, true) {
            self.stirred.push(node);
        }
    }

    #[inline(always)]
    fn raise(&mut self, node: NodeId, moment: Moment, by: i64, witness: &mut impl Witness) {
        let at = counter(node, moment);
        self.counts[at] += by;
        self.sums[at] += by as f64 * (self.now - self.origin.0);
        witness.counts(node, moment, self.counts[at], self.now);
        if moment == Moment::Finish {
            (0..self.nodes[node].outlets.len())
                .for_each(|outlet| self.measure(self.nodes[node].outlets[outlet]));
            (0..self.nodes[node].after_finish.len())
                .for_each(|other| self.stir(self.nodes[node].after_finish[other]));
        } else if moment == self.nodes[node].takes_at {
            let first = self.plan.nodes[node].first_queue;
            (first..first + self.plan.model.inputs(node).len())
                .for_each(|queue| self.measure(queue));
            (0..self.nodes[node].after_taking.len())
                .for_each(|other| self.stir(self.nodes[node].after_taking[other]));
        }
    }

    #[inline(always)]
    fn measure(&mut self, queue: usize) {
        let queue = &mut self.queues[queue];
        if self.now > queue.since {
            queue.waits += queue.level * (self.now - queue.since);
            queue.longest = if queue.level > queue.longest {
                queue.level
            } else {
                queue.longest
            };
            queue.since = self.now;
        }
        queue.level = (queue.arrived.allowed(&self.counts) - queue.taken.allowed(&self.counts))
            .clamp(0, queue.buffer) as f64;
    }

    /// Lets a node's items leave, and starts its cycles, as far as they can now.
    #[inline(always)]
    fn go_on(&mut self, node: NodeId, witness: &mut impl Witness) {
        let (finished, left) = (
            self.count(node, Moment::Finish),
            self.count(node, Moment::Leave),
        );
        if left < finished {
            let leaves = self.nodes[node]
                .leaving
                .iter()
                .fold(finished, |most, gate| most.min(gate.allowed(&self.counts)));
            if leaves > left {
                self.raise(node, Moment::Leave, leaves - left, witness);
            }
        }
        if self.nodes[node].is_instant {
            let more = self.nodes[node]
                .starting
                .iter()
                .fold(ENDLESS, |most, gate| most.min(gate.allowed(&self.counts)))
                - finished;
            if more > 0 {
                [Moment::Start, Moment::Finish]
                    .into_iter()
                    .for_each(|moment| self.raise(node, moment, more, witness));
                self.stir(node);
            }
            return;
        }
        while self.nodes[node]
            .starting
            .iter()
            .all(|gate| self.counts[gate.counter] >= gate.required)
            && self.pending.len() <= MOST_PENDING
        {
            if self.nodes[node].is_timetabled && !self.is_due(node) {
                return;
            }
            self.start(node, witness);
        }
    }

    /// Whether a node's pace and set-up let its next cycle start. If not, it sets an alarm.
    fn is_due(&mut self, node: NodeId) -> bool {
        let (cycle, station, own) = (
            self.counts[counter(node, Moment::Start)],
            &self.plan.nodes[node],
            &mut self.nodes[node],
        );
        let length = own.drawn.get_or_insert_with(|| {
            let mut repairs = Vec::new();
            let (work, down) = own.draws.next(|from, to| repairs.push((from, to)));
            Length {
                work,
                down,
                repairs,
            }
        });
        let set_up_ends = *own
            .set_up_ends
            .get_or_insert(self.now + station.clocks.set_up.unwrap_or(0.0));
        let paced = station.pace.map_or(0.0, |pace| {
            pace.start + pace.every * cycle as f64 - (length.work + length.down)
        });
        let due = if cycle == 0 {
            paced
        } else {
            paced.max(set_up_ends)
        };
        if due > self.now && own.woken_at != due {
            own.woken_at = due;
            self.pending.push(Reverse(Pending {
                time: due.to_bits(),
                node,
                step: NO_CAUSE,
            }));
        }
        due <= self.now
    }

    #[inline(always)]
    fn start(&mut self, node: NodeId, witness: &mut impl Witness) {
        let (now, cycle, own) = (
            self.now,
            self.counts[counter(node, Moment::Start)],
            &mut self.nodes[node],
        );
        let (work, down) = match own.drawn.take() {
            Some(Length {
                work,
                down,
                repairs,
            }) => {
                repairs
                    .into_iter()
                    .for_each(|(from, to)| witness.fails(node, now + from, now + to));
                (work, down)
            }
            None => own
                .draws
                .next(|from, to| witness.fails(node, now + from, now + to)),
        };
        let done = now + (work + down);
        let finish = if self.plan.nodes[node].keeps_order && own.last_finish > done {
            own.last_finish
        } else {
            done
        };
        // A cycle that waited for its pace goes back to the one before it.
        let length = if self.cause == NO_CAUSE && own.is_timetabled {
            finish - own.last_finish
        } else {
            finish - now
        };
        (own.last_finish, own.totals.work, own.totals.down) =
            (finish, own.totals.work + work, own.totals.down + down);
        own.totals.blocked += finish - done;
        own.starting
            .iter_mut()
            .for_each(|gate| gate.move_to(cycle + 1));
        witness.starts_job(node, now, done);
        let (step, number) = (
            Step {
                node,
                cause: self.cause,
                length,
            },
            self.next_step,
        );
        match self.steps.get_mut(number as usize % TRACED) {
            Some(old) => *old = step,
            None => self.steps.push(step),
        }
        self.next_step = (number + 1) % (1 << 31);
        self.pending.push(Reverse(Pending {
            time: finish.to_bits(),
            node,
            step: number,
        }));
        self.raise(node, Moment::Start, 1, witness);
        if (self.next_step as usize).is_multiple_of(TRACED / 2) {
            self.trace_back();
        }
    }

    /// Follows the critical path back from the latest output. Its newest steps may still change, so they count next time.
    fn trace_back(&mut self) {
        let age = |step: u32| (self.next_step.wrapping_sub(step) % (1 << 31)) as usize;
        let untraced = age(self.traced).min(TRACED);
        let newest = (TRACED / 4).min(self.next_step as usize / 8).min(untraced);
        let (mut number, counted) = (self.output_cause, newest..untraced);
        while number != NO_CAUSE && age(number) < counted.end {
            let step = self.steps[number as usize % TRACED];
            // A pace has no cause, so a path that begins with one stands for all of the time before it.
            let weight = if step.cause == NO_CAUSE && self.nodes[step.node].is_timetabled {
                (2 * counted.len()) as f64 / self.nodes.len() as f64
            } else {
                0.0
            };
            self.nodes[step.node].totals.critical +=
                step.length * (weight + f64::from(u8::from(counted.contains(&age(number)))));
            number = step.cause;
        }
        self.traced = self.next_step.wrapping_sub(newest as u32) % (1 << 31);
    }

    fn add_up(&mut self, tally: &mut Tally) {
        // A short run ends before its steps would be traced otherwise.
        if (self.next_step as usize) < 2 * TRACED {
            self.trace_back();
        }
        let (model, span) = (&self.plan.model, self.now - self.origin.0);
        // How much a counter has risen since the origin, times the time since each rise.
        let area = |at: usize| (self.counts[at] - self.origin.1[at]) as f64 * span - self.sums[at];
        let gap = |upper: usize, lower: usize, ratio: f64| {
            area(upper) - ratio * area(lower)
                + (self.origin.1[upper] as f64 - ratio * self.origin.1[lower] as f64) * span
        };
        for node in model.nodes() {
            let (totals, own) = (
                std::mem::take(&mut self.nodes[node].totals),
                &mut tally.nodes[node],
            );
            (own.span, own.work, own.down, own.critical) = (
                own.span + span,
                own.work + totals.work,
                own.down + totals.down,
                own.critical + totals.critical,
            );
            own.blocked += totals.blocked
                + if self.nodes[node].leaving.is_empty() {
                    0.0
                } else {
                    gap(
                        counter(node, Moment::Finish),
                        counter(node, Moment::Leave),
                        1.0,
                    )
                };
            own.under_way += gap(
                counter(node, Moment::Start),
                counter(model.final_node(), Moment::Finish),
                self.plan.demands[node].to_f64(),
            );
        }
        for (index, own) in tally.queues.iter_mut().enumerate() {
            self.measure(index);
            let queue = &mut self.queues[index];
            (own.span, own.waits, own.longest) = (
                own.span + span,
                own.waits + std::mem::take(&mut queue.waits),
                own.longest.max(std::mem::take(&mut queue.longest)),
            );
        }
        self.sums.fill(0.0);
        self.origin.0 = self.now;
        self.origin.1.copy_from_slice(&self.counts);
    }
}
