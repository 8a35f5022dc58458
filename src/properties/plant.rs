//! The event engine against the stepper, against the laws that any plant keeps, and against its own proofs.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::lines::{RandomLine, coupled_lines, lines};
use super::plants::plant;
use super::{analysed, seeded, stepped_times};
use crate::analysis::Watch;
use crate::model::{Model, NodeId};
use crate::plant::{
    Both, CycleLog, Doing, Engine, Job, JobId, Layout, Lot, NoChance, Observer, Origin,
    PlantAnalysis, ShiftSet,
};
use crate::time::{Cycle, Exact, Ticks};

/// Enough to prove most of the random plants, and few enough to stay quick.
const STEPS: u64 = 60_000;

fn analysis_of(model: &Model) -> Option<PlantAnalysis> {
    PlantAnalysis::flowing(model, STEPS, &Watch::default()).unwrap()
}

/// Runs `check` on random plants. It returns whether the plant was of the kind that it can check, and most must be.
fn for_most_plants(cases: u32, check: impl Fn(&Model, &str) -> bool) {
    let cases = u64::from(seeded(cases).cases);
    let checked = (0..cases).filter(|&seed| {
        let (model, text) = plant(seed);
        check(&model, &text)
    });
    let checked = checked.count() as u64;
    assert!(
        2 * checked > cases,
        "only {checked} of {cases} plants were checked"
    );
}

#[test]
fn a_line_has_the_same_schedule_on_the_engine_as_on_the_stepper() {
    const CYCLES: Cycle = 40;
    let config = seeded(300);
    let cases = config.cases;
    let proved = Cell::new(0);
    let outcome = TestRunner::new(config).run(
        &prop_oneof![lines(7), coupled_lines(7)],
        |RandomLine(model)| {
            let line = analysed(&model);
            let has_endless_node = model
                .nodes()
                .any(|node| line.rates.interval(node).is_zero());
            let as_plant = match PlantAnalysis::within(&model, STEPS, &Watch::default()) {
                Ok(as_plant) => as_plant,
                Err(error) => {
                    prop_assert!(has_endless_node, "{}", error);
                    return Ok(());
                }
            };
            proved.set(proved.get() + u32::from(as_plant.is_proved()));

            let nodes: Vec<NodeId> = model.nodes().collect();
            let schedule = as_plant
                .schedule(&nodes, 0..CYCLES, &Watch::default())
                .unwrap();
            for node in model.nodes() {
                let [starts, finishes, leaves] = stepped_times(&line, node, CYCLES);
                for cycle in 0..CYCLES as usize {
                    let own = schedule
                        .cycle(node.index(), cycle as Cycle)
                        .unwrap()
                        .unwrap();
                    let place = format!("cycle {cycle} of {}", model.name(node));
                    prop_assert_eq!(own.finish, finishes[cycle], "{}", place);
                    if model.rule(node).kind.takes_time() {
                        prop_assert_eq!(own.start, starts[cycle], "{}", place);
                    }
                    prop_assert_eq!(own.leave, Some(leaves[cycle]), "{}", place);
                }
                if as_plant.is_proved() {
                    prop_assert_eq!(
                        as_plant.regime(node),
                        line.regime(node),
                        "{}",
                        model.name(node)
                    );
                }
            }
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(
        2 * proved.get() > cases,
        "only {} of {cases} lines were proved",
        proved.get()
    );
}

#[test]
fn a_proved_period_really_repeats() {
    for_most_plants(300, |model, text| {
        let Some(analysis) = analysis_of(model).filter(PlantAnalysis::is_proved) else {
            return false;
        };
        let end = 5 * analysis.window.to;
        let log = CycleLog::new(&analysis.layout, |_| 0..u64::MAX);
        let mut run = Engine::new(&analysis.layout, NoChance, log);
        while run.now() < end {
            run.advance().unwrap();
        }
        let nodes: Vec<NodeId> = model.nodes().collect();
        let schedule = analysis.schedule(&nodes, 0..1, &Watch::default()).unwrap();
        for node in model.nodes() {
            let cycles = run.observer.of(node);
            for (cycle, &finish) in cycles.finishes.iter().enumerate() {
                let foretold = schedule
                    .cycle(node.index(), cycle as Cycle)
                    .unwrap()
                    .unwrap();
                assert_eq!(
                    (foretold.start, foretold.finish),
                    (cycles.starts[cycle], finish),
                    "{text}"
                );
            }
            let next = schedule
                .cycle(node.index(), cycles.finishes.len() as Cycle)
                .unwrap();
            assert!(next.is_none_or(|next| next.finish > run.now()), "{text}");
        }
        true
    });
}

/// Counts the items in the plant, by what the engine tells.
#[derive(Default)]
struct Census {
    source: NodeId,
    final_node: NodeId,
    came_in: u64,
    came_out: u64,
    scrapped: u64,
    lost: u64,
    /// The items under way, integrated over time up to `counted_until`.
    item_time: Ticks,
    counted_until: Ticks,
}

impl Census {
    fn of(model: &Model) -> Self {
        Self {
            source: model.find("source").unwrap(),
            final_node: model.final_node(),
            ..Self::default()
        }
    }

    fn under_way(&self) -> u64 {
        self.came_in - self.came_out - self.scrapped - self.lost
    }

    fn integrate(&mut self, now: Ticks) {
        self.item_time += Ticks::from(self.under_way()) * (now - self.counted_until);
        self.counted_until = now;
    }
}

impl Observer<Ticks> for Census {
    fn began(&mut self, node: NodeId, count: u64, now: Ticks) {
        if node == self.source {
            self.integrate(now);
            self.came_in += count;
        }
    }

    fn passed(&mut self, node: NodeId, lot: &Lot<Ticks>, _began: Ticks, now: Ticks) {
        if node == self.final_node {
            assert!(matches!(lot.item.origin, Origin::Began { node, .. } if node == self.source));
            self.integrate(now);
            self.came_out += lot.count;
        }
    }

    fn scrapped(&mut self, _node: NodeId, lot: &Lot<Ticks>, now: Ticks) {
        self.integrate(now);
        self.scrapped += lot.count;
    }

    fn lost(&mut self, _node: NodeId, _now: Ticks) {
        self.came_in += 1;
        self.lost += 1;
    }
}

/// Who holds which machine and which person, by what the engine tells.
struct Register<'a> {
    layout: &'a Layout<Ticks>,
    on: ShiftSet,
    jobs: Vec<Option<Holding>>,
}

#[derive(Clone, Copy)]
struct Holding {
    /// The bank and the machine's number in it.
    machine: Option<(usize, u32)>,
    doing: Doing,
}

impl Register<'_> {
    fn check(&self, text: &str) {
        let holdings = self.jobs.iter().flatten();
        let mut machines: Vec<_> = holdings.clone().filter_map(|it| it.machine).collect();
        let people = holdings.filter_map(|it| it.doing.person);
        let mut people: Vec<_> = people.map(|person| (person.crew, person.number)).collect();
        for held in [&mut machines, &mut people] {
            held.sort_unstable();
            assert!(
                held.windows(2).all(|pair| pair[0] != pair[1]),
                "held twice in\n{text}"
            );
        }
        for (bank, number) in machines {
            assert!(number < self.layout.banks[bank].count, "{text}");
        }
        for (crew, plan) in self.layout.crews.iter().enumerate() {
            let busy = people.iter().filter(|(own, _)| *own == crew).count();
            assert!(busy <= plan.present(self.on) as usize, "{text}");
        }
    }
}

impl Observer<Ticks> for Register<'_> {
    fn job_changed(&mut self, id: JobId, job: &Job<Ticks>, doing: Option<Doing>, _now: Ticks) {
        self.jobs.resize(self.jobs.len().max(id + 1), None);
        let bank = self.layout.nodes[job.node]
            .operation()
            .map(|operation| operation.bank);
        let machine = bank.zip(job.machine.map(|machine| machine.number));
        self.jobs[id] = doing.map(|doing| Holding { machine, doing });
    }

    fn shifts_changed(&mut self, on: ShiftSet, _now: Ticks) {
        self.on = on;
    }
}

#[test]
fn no_item_vanishes_and_no_resource_is_over_its_count() {
    for_most_plants(300, |model, text| {
        let layout = Layout::exact(model).unwrap();
        let register = Register {
            layout: &layout,
            on: ShiftSet::ALL,
            jobs: Vec::new(),
        };
        let observers = Both {
            first: Census::of(model),
            second: register,
        };
        let mut run = Engine::new(&layout, NoChance, observers);
        for _ in 0..400 {
            if run.advance().is_err() {
                return false;
            }
            assert_eq!(
                run.observer.first.under_way(),
                run.items_under_way(),
                "{text}"
            );
            run.observer.second.check(text);
        }
        true
    });
}

#[test]
fn the_work_in_progress_keeps_to_littles_law() {
    for_most_plants(300, |model, text| {
        let Some(analysis) = analysis_of(model).filter(PlantAnalysis::is_proved) else {
            return false;
        };
        // The analysis gets this figure from the items' lead times, and the census by counting them.
        let Some(wip) = analysis.figures.sources[0].wip else {
            return false;
        };
        if analysis.figures.queues.iter().any(|queue| queue.is_growing) {
            return false;
        }
        let mut run = Engine::new(&analysis.layout, NoChance, Census::of(model));
        let mut item_time_at = |time| {
            while run.now() < time {
                run.advance().unwrap();
            }
            run.observer.integrate(time);
            run.observer.item_time
        };
        let window = &analysis.window;
        let before = item_time_at(window.from);
        let counted = Exact::fraction(item_time_at(window.to) - before, window.to - window.from);
        // An item that never leaves is counted, but has no lead time.
        let is_held_for_ever = counted.minus(wip).unwrap().denominator() == 1 && counted > wip;
        assert!(
            counted == wip || is_held_for_ever,
            "{counted} and {wip} in\n{text}"
        );
        counted == wip
    });
}

#[test]
fn the_shares_of_an_operations_time_add_up_to_one() {
    for_most_plants(200, |model, text| {
        let Some(analysis) = analysis_of(model) else {
            return false;
        };
        for shares in analysis.figures.nodes.iter().filter_map(|node| node.shares) {
            let in_use = [shares.busy, shares.changeover, shares.down, shares.blocked];
            let unused = [shares.waiting, shares.off, shares.idle];
            let sum = in_use
                .into_iter()
                .chain(unused)
                .try_fold(Exact::ZERO, Exact::plus);
            assert_eq!(sum.unwrap(), Exact::ONE, "{text}");
        }
        assert!(
            analysis
                .figures
                .resources
                .iter()
                .all(|it| it.busy <= Exact::ONE),
            "{text}"
        );
        true
    });
}
