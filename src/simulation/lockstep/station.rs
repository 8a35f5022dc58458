//! One node as the lockstep engine needs it, and the lengths of its cycles.

use crate::model::{Inlet, Model, Pace};
use crate::plant::{self, Duration, Role};
use crate::simulation::draws::{Draws, Law, Stream, Variate};

pub struct Station {
    time: Variate,
    pause: Option<Pause>,
    failures: Option<Failures>,
    /// How much longer than usual the first cycle takes, where `first` is given.
    pub set_up: Option<f64>,
    pub pace: Option<Pace<f64>>,
    /// The limited buffers that this node fills, any of which can block it.
    pub ahead: Vec<Inlet>,
    /// The position of its first input among all queues of the model.
    pub first_queue: usize,
    /// Whether its cycles finish in the order in which they started. With random times on several machines,
    /// a short cycle overtakes a long one.
    pub keeps_order: bool,
}

/// The last of each `every` cycles takes `time` longer.
struct Pause {
    every: u64,
    time: Variate,
}

struct Failures {
    /// The working time between two failures.
    life: Variate,
    repair: Variate,
}

/// The stations of a line, which draw from the same streams as the event engine would.
///
/// It is `None` if a node has several machines that wear out. Their failures cannot be counted down together.
pub fn stations(
    model: &Model,
    layout: &plant::Layout<f64>,
    variates: &[Variate],
) -> Option<Vec<Station>> {
    let variate = |duration| variate_of(&[duration], variates);
    let mut stations = Vec::new();
    for (node, ahead) in model.nodes().zip(model.buffers_ahead()) {
        let plan = &layout.nodes[node];
        let mut station = Station {
            time: variate(Duration::ZERO),
            pause: None,
            failures: None,
            set_up: None,
            pace: plan.pace,
            ahead,
            first_queue: plan.inputs.first().copied().unwrap_or(0),
            keeps_order: true,
        };
        match &plan.role {
            Role::Operation(operation) => {
                let has_one_machine = layout.banks[operation.bank].count == 1;
                station.time = variate_of(operation.times.get(None), variates);
                station.set_up = operation.set_up;
                station.pause = operation.pause.map(|pause| Pause {
                    every: pause.every,
                    time: variate(pause.time),
                });
                station.failures = operation.failures.map(|failures| Failures {
                    life: variate(failures.life),
                    repair: variate(failures.repair),
                });
                let wears =
                    |failures: &Failures| !matches!(failures.life.law, Law::Exponential { .. });
                if !has_one_machine && station.failures.as_ref().is_some_and(wears) {
                    return None;
                }
                let varies = model.behaviour(node).is_random() || station.failures.is_some();
                station.keeps_order = has_one_machine || !varies;
            }
            Role::Delay { times, .. } => {
                station.time = variate_of(times.get(None), variates);
                station.keeps_order = !model.behaviour(node).is_random();
            }
            Role::Endless { time, .. } if *time > 0.0 => return None,
            Role::Endless { .. } | Role::Trigger(_) | Role::Arrivals { .. } => {}
        }
        stations.push(station);
    }
    Some(stations)
}

/// A list of several entries has only fixed ones.
fn variate_of(durations: &[Duration<f64>], variates: &[Variate]) -> Variate {
    let law = match durations {
        [Duration::Drawn(stream)] => return variates[*stream].clone(),
        [Duration::Fixed(time)] => Law::Fixed(*time),
        list => {
            let fixed = list.iter().filter_map(|duration| match duration {
                Duration::Fixed(time) => Some(*time),
                Duration::Drawn(_) => None,
            });
            Law::Listed(fixed.collect())
        }
    };
    Variate { law, key: 0 }
}

/// How long some cycles held their machines.
#[derive(Debug, Clone, Copy, Default)]
pub struct CycleLengths {
    pub work: f64,
    /// The repairs during that work.
    pub down: f64,
}

/// The lengths of one station's cycles in one run, one after another.
pub struct CycleDraws<'a> {
    station: &'a Station,
    next_cycle: u64,
    times: Draws<'a>,
    pauses: Option<Draws<'a>>,
    failures: Option<FailureDraws<'a>>,
}

struct FailureDraws<'a> {
    lives: Draws<'a>,
    repairs: Draws<'a>,
    /// Exponential failures have no memory, so all machines of the node can share this countdown.
    work_until_failure: f64,
}

impl<'a> CycleDraws<'a> {
    pub fn new(station: &'a Station, stream: Stream) -> Self {
        let failures = station.failures.as_ref().map(|failures| {
            let mut lives = failures.life.draws(stream);
            FailureDraws {
                work_until_failure: lives.next_time(),
                lives,
                repairs: failures.repair.draws(stream),
            }
        });
        Self {
            station,
            next_cycle: 0,
            times: station.time.draws(stream),
            pauses: station.pause.as_ref().map(|pause| pause.time.draws(stream)),
            failures,
        }
    }

    /// Draws one cycle into each of `lengths`, and returns their sum.
    #[inline(never)] // Apart from its caller, the loop has more registers.
    pub fn fill<'l>(&mut self, lengths: impl Iterator<Item = &'l mut f64>) -> CycleLengths {
        let mut total = CycleLengths::default();
        for length in lengths {
            let work = self.times.next_time() + self.set_up_or_pause();
            let down = match &mut self.failures {
                Some(failures) => failures.repairs_during(work),
                None => 0.0,
            };
            *length = work + down;
            total.work += work;
            total.down += down;
        }
        total
    }

    #[inline(always)]
    fn set_up_or_pause(&mut self) -> f64 {
        self.next_cycle += 1;
        match (self.station.set_up, &self.station.pause, &mut self.pauses) {
            (Some(set_up), ..) if self.next_cycle == 1 => set_up,
            (_, Some(pause), Some(draws)) if self.next_cycle.is_multiple_of(pause.every) => {
                draws.next_time()
            }
            _ => 0.0,
        }
    }
}

impl FailureDraws<'_> {
    fn repairs_during(&mut self, work: f64) -> f64 {
        let mut down = 0.0;
        while self.work_until_failure < work {
            down += self.repairs.next_time();
            self.work_until_failure += self.lives.next_time();
        }
        self.work_until_failure -= work;
        down
    }
}
