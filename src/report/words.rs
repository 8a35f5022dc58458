//! The results in a line designer's words, for `analyze` and the dashboard alike.

use crate::analysis::{
    Analysis, Knob, Limit, Oscillation, Peak, Queue, Rates, Ring, Stop, Transient, own_interval,
};
use crate::model::{Kind, NodeId};
use crate::text::{clipped, counted, listed, path};
use crate::time::{Cycle, Exact, Time, Unit};

pub const AT_MEANS: &str = "these figures use each mean time and leave failures out";

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub analysis: &'a Analysis,
    pub exact: bool,
}

impl Words<'_> {
    pub fn name(self, node: NodeId) -> String {
        clipped(self.analysis.model.name(node), 40)
    }

    pub fn names(self, nodes: &[NodeId]) -> String {
        listed(nodes.iter().map(|&node| self.name(node)))
    }

    pub fn number(self, number: Exact) -> String {
        super::style::shown(number, self.exact)
    }

    pub fn percent(self, ratio: Exact) -> String {
        ratio
            .times(100)
            .ok()
            .filter(|_| self.exact)
            .map_or_else(|| ratio.percent(), |hundredths| format!("{hundredths}%"))
    }

    pub fn time(self, time: Time) -> String {
        self.number(time) + &super::unit_of(&self.analysis.model)
    }

    /// The span of time that people count such a line's items in: how many units it has, and its words.
    pub fn usual_span(self) -> (Exact, String) {
        let unit = self.analysis.model.unit();
        let usual = unit.and_then(Unit::named).and_then(|unit| {
            let (span, words) = match unit.symbol() {
                "ns" | "us" | "ms" => ("s", "a second"),
                "s" | "min" | "h" => ("h", "an hour"),
                _ => return None,
            };
            Some((
                Unit::named(span)?.convert(Exact::ONE, unit).ok()?,
                words.to_owned(),
            ))
        });
        usual.unwrap_or_else(|| {
            (
                Exact::ONE,
                format!("per {}", clipped(unit.unwrap_or("unit of time"), 12)),
            )
        })
    }

    fn rate(self, per_unit: Exact) -> String {
        let (units, words) = self.usual_span();
        per_unit.times(units).map_or_else(
            |_| format!("{} per unit of time", self.number(per_unit)),
            |rate| format!("{} {words}", self.number(rate)),
        )
    }

    /// The few sentences that lead a report.
    pub fn line(self) -> Vec<String> {
        let last = self.analysis.model.final_node();
        let regime = [
            self.settling(last),
            self.why_transient(last),
            self.why_oscillation(last),
        ];
        let rest = [
            self.next_limit(),
            self.waiting(),
            self.under_way(),
            Some(self.growing_queues()),
        ];
        let limit = self.limit().into_iter().flatten().map(Some);
        std::iter::once(self.output())
            .chain(regime.into_iter().chain(limit).chain(rest).flatten())
            .collect()
    }

    fn output(self) -> String {
        let last = self.analysis.model.final_node();
        let (interval, first) = (
            self.analysis.rates.interval(last),
            self.time(self.analysis.first_finish(last)),
        );
        let Ok(throughput) = Exact::ONE.over(interval) else {
            return format!(
                "Nothing slows {}: its interval is 0. The first item comes at {first}.",
                self.name(last)
            );
        };
        let average = if self
            .analysis
            .regime(last)
            .is_some_and(|regime| regime.period == 1)
        {
            ""
        } else {
            " on average"
        };
        let (every, rate) = (self.time(interval), self.rate(throughput));
        format!(
            "{} finishes an item every {every}{average}, or {rate}. The first comes at {first}.",
            self.name(last)
        )
    }

    fn settling(self, node: NodeId) -> Option<String> {
        let regime = self.analysis.regime(node)?;
        let start = match regime.ks {
            0 => "It has no transient".to_owned(),
            ks => format!("It settles at cycle {ks} (t = {})", self.time(regime.fs)),
        };
        let then = if regime.ks > 0 { "then " } else { "" };
        let rest = match regime.period {
            1 => format!(
                "its interval is {then}a constant {}",
                self.time(regime.rise)
            ),
            period => {
                format!(
                    "its intervals {then}repeat every {period} cycles, which take {}",
                    self.time(regime.rise)
                )
            }
        };
        Some(format!("{start}, and {rest}: class {}.", regime.class()))
    }

    pub fn why_transient(self, node: NodeId) -> Option<String> {
        let (origin, cause) = self.analysis.transient_origin(node)?;
        let kind = self.analysis.model.rule(origin).kind;
        let set_up = self.time(kind.first().minus(kind.time()).ok()?);
        let reason = match cause {
            Transient::SetUp => {
                format!("a set-up of {set_up} puts it behind, and it has to catch up")
            }
            Transient::PaceHoldsBack => {
                "its pace holds the first cycles back, and it has to catch up".to_owned()
            }
            Transient::PaceTakesOver => {
                "it starts behind its pace, or out of step with it, and only later keeps to it"
                    .to_owned()
            }
            Transient::SetUpAndPace => {
                format!("a set-up of {set_up} and its pace both hold the first cycles back")
            }
            Transient::Inherited(input) => {
                format!("its input {} has not settled", self.name(input))
            }
            Transient::Overtaken { late, slow } => {
                format!(
                    "it waits for {} at first, but {} is slower and takes over",
                    self.name(late),
                    self.name(slow)
                )
            }
            Transient::Fills(inlet) => {
                format!(
                    "its buffer of {} has to fill first",
                    self.analysis.model.buffer(inlet)?
                )
            }
            Transient::RunsDown(inlet) => format!(
                "its stock of {} waits all at once, and has to spread out or be used up",
                self.analysis.model.stock(inlet)
            ),
            Transient::FindsRhythm => {
                "the line starts empty, and the first items wait less than later ones".to_owned()
            }
            Transient::Lanes => {
                "its first turns have no earlier round to wait for, as later turns do".to_owned()
            }
            Transient::EmptyStart => {
                "it starts empty, while later items find work left from earlier ones".to_owned()
            }
        };
        Some(format!(
            "The transient {}: {reason}.",
            self.arises(node, origin)
        ))
    }

    pub fn why_oscillation(self, node: NodeId) -> Option<String> {
        let (origin, cause) = self.analysis.oscillation_origin(node)?;
        let reason = match cause {
            Oscillation::Copies(q) => format!("it turns each item into {q} at once"),
            Oscillation::Machines(machines) => {
                format!("its {machines} machines are always busy, and finish at uneven gaps")
            }
            Oscillation::List => "it goes through a list of values in turn".to_owned(),
            Oscillation::Pause => {
                format!(
                    "it pauses once in {} cycles",
                    self.analysis.model.behaviour(origin).flow().pause?.every
                )
            }
            Oscillation::Ring => "items go round the limiting ring in a bunch".to_owned(),
            Oscillation::Lanes => "its lanes do not deliver at even gaps".to_owned(),
        };
        Some(format!(
            "The oscillation {}: {reason}.",
            self.arises(node, origin)
        ))
    }

    fn arises(self, node: NodeId, origin: NodeId) -> String {
        format!(
            "{} {}",
            if origin == node {
                "arises at"
            } else {
                "comes from"
            },
            self.name(origin)
        )
    }

    fn limiters(self, limit: &Limit) -> String {
        if let Some(knobs) = limit.ring.as_ref().and_then(|ring| self.knobs(&ring.knobs)) {
            return knobs;
        }
        let paces = format!("the pace of {}", self.names(&limit.paces));
        match (limit.operations.is_empty(), limit.paces.is_empty()) {
            (true, _) => paces,
            (_, true) => self.names(&limit.operations),
            _ => format!("{}, and {paces}", self.names(&limit.operations)),
        }
    }

    /// The buffers, stocks and caps among these, as they stand.
    pub fn knobs(self, knobs: &[Knob]) -> Option<String> {
        let model = &self.analysis.model;
        let kept = knobs.iter().filter(|knob| {
            !matches!(knob, Knob::Machines(_))
                && (knob.get(model) > 0 || !matches!(knob, Knob::Stock(_)))
        });
        let described: Vec<String> = kept
            .map(|knob| {
                knob.describe(model, knob.get(model), |node| self.name(node))
                    .replace('`', "")
            })
            .collect();
        (!described.is_empty()).then(|| listed(described.iter()))
    }

    fn ring(self, ring: &Ring) -> Vec<String> {
        const WORTH_TRYING: usize = 200;
        let (model, interval) = (&self.analysis.model, self.analysis.rates.output_interval());
        let items = ring
            .time
            .over(interval)
            .ok()
            .filter(|items| items.as_whole().is_some());
        let round = path(ring.nodes.iter().map(|&node| self.name(node)).collect());
        let goes = items.map_or("it takes".to_owned(), |items| {
            format!(
                "{} take{}",
                counted(items, "item"),
                if items == Exact::ONE { "s" } else { "" }
            )
        });
        let limit = format!(
            "The line is limited by {}: {goes} {} to go round {round}.",
            self.limiters(&self.analysis.rates.limit),
            self.time(ring.time)
        );
        let tried = ring
            .knobs
            .iter()
            .filter(|knob| !matches!(knob, Knob::Machines(_)))
            .take(
                if model.node_count() <= WORTH_TRYING && self.analysis.is_small() {
                    4
                } else {
                    0
                },
            );
        let one_more = |&knob: &Knob| {
            Some((
                Rates::of(&knob.with(model, knob.get(model) + 1))
                    .ok()?
                    .output_interval(),
                knob,
            ))
        };
        let gain = tried
            .filter_map(one_more)
            .min()
            .filter(|&(faster, _)| faster < interval)
            .map(|(faster, knob)| {
                format!(
                    "With {}, the interval would be {}.",
                    knob.describe(model, knob.get(model) + 1, |node| self.name(node))
                        .replace('`', ""),
                    self.time(faster)
                )
            });
        [limit].into_iter().chain(gain).collect()
    }

    /// Who is blocked most, or else who is idle most.
    fn waiting(self) -> Option<String> {
        let shares = self
            .analysis
            .model
            .nodes()
            .take(2_000)
            .filter_map(|node| Some((node, self.analysis.shares(node)?)))
            .collect::<Vec<_>>();
        let most = |share: fn(&crate::analysis::Shares) -> Exact, word: &str| {
            let (node, shares) = shares
                .iter()
                .rev()
                .max_by_key(|(_, shares)| share(shares))
                .filter(|(_, shares)| !share(shares).is_zero())?;
            Some(format!(
                "{} is {word} {} of the time",
                self.name(*node),
                self.percent(share(shares))
            ))
        };
        let both: Vec<String> = [most(|it| it.blocked, "blocked"), most(|it| it.idle, "idle")]
            .into_iter()
            .flatten()
            .collect();
        (!both.is_empty()).then(|| format!("{}.", both.join(", and ")))
    }

    fn under_way(self) -> Option<String> {
        let sources = self.analysis.sources();
        let (node, figures) = sources
            .iter()
            .filter_map(|(node, figures)| Some((*node, (*figures)?)))
            .max_by_key(|(_, it)| it.lead_time)?;
        let (items, lead_time) = (
            counted(self.number(figures.wip), "item"),
            self.time(figures.lead_time),
        );
        Some(format!(
            "Work in progress from {} averages {items}, with a lead time of {lead_time}.",
            self.name(node)
        ))
    }

    pub fn limit(self) -> Option<Vec<String>> {
        let limit = Some(&self.analysis.rates.limit).filter(|limit| !limit.interval.is_zero())?;
        if let Some(ring) = &limit.ring {
            return Some(self.ring(ring));
        }
        Some(vec![match (limit.operations.len(), limit.paces.len()) {
            (0, 0) => "The line is limited by a ring that is too large to trace.".to_owned(),
            (1, 0) => format!("The bottleneck is {}.", self.limiters(limit)),
            (0, 1) => format!(
                "The line is limited by {}; every operation has room.",
                self.limiters(limit)
            ),
            _ => format!(
                "The bottlenecks are {}: all must get faster to gain anything.",
                self.limiters(limit)
            ),
        }])
    }

    /// What limits the line next, at which interval, and the output gained by getting there.
    fn after_the_limit(self) -> Option<[String; 3]> {
        let (now, next) = (
            self.analysis.rates.output_interval(),
            &self.analysis.rates.next_limit,
        );
        let gain = now.over(next.interval).ok()?.minus(Exact::ONE).ok()?;
        Some([
            self.limiters(next),
            self.time(next.interval),
            self.percent(gain),
        ])
    }

    fn next_limit(self) -> Option<String> {
        let [limiters, interval, gain] = self.after_the_limit()?;
        Some(format!(
            "Next would be {limiters}, at an interval of {interval}: {gain} more output."
        ))
    }

    /// The limit in a word or two.
    pub fn limit_in_brief(self) -> String {
        match &self.analysis.rates.limit {
            limit if limit.interval.is_zero() => "none".to_owned(),
            limit if limit.ring.is_some() => "a ring".to_owned(),
            limit => self.limiters(limit),
        }
    }

    /// The limits in one short line or, if there is one, the first warning.
    pub fn summary(self) -> String {
        let limit = Some(&self.analysis.rates.limit).filter(|limit| !limit.interval.is_zero());
        let now = limit.map(|limit| {
            format!(
                "Limited by {} to an interval of {}.",
                self.limiters(limit),
                self.time(limit.interval)
            )
        });
        let next = self
            .after_the_limit()
            .map(|[limiters, _, gain]| format!(" Next: {limiters}, at {gain} more output."));
        self.warnings()
            .into_iter()
            .next()
            .unwrap_or_else(|| now.into_iter().chain(next).collect())
    }

    fn growth(self, queue: &Queue) -> String {
        queue.growth.map_or_else(
            || "without bound at once".to_owned(),
            |growth| format!("by {}", self.rate(growth)),
        )
    }

    fn growing_queues(self) -> String {
        let growing: Vec<&Queue> = self
            .analysis
            .queues()
            .iter()
            .filter(|queue| queue.peak == Peak::Unbounded)
            .collect();
        let described = growing.iter().map(|queue| {
            format!(
                "from {} to {} {}",
                self.name(queue.from),
                self.name(queue.inlet.node),
                self.growth(queue)
            )
        });
        match (growing.len(), self.analysis.buffer_space()) {
            (0, Peak::Items(0)) => "No item ever waits in a queue.".to_owned(),
            (0, Peak::Items(room)) => {
                format!(
                    "No queue grows for ever; their peaks add up to {}.",
                    counted(room, "item")
                )
            }
            (0, _) => "No queue grows for ever.".to_owned(),
            (1, _) => format!("One queue grows for ever: {}.", listed(described)),
            (count, _) => format!("{count} queues grow for ever: {}.", listed(described)),
        }
    }

    /// Why a node runs as it does, what it waits for in the long run, and its queues.
    pub fn node(self, node: NodeId) -> Vec<String> {
        let unproved = self
            .analysis
            .regime(node)
            .is_none()
            .then(|| "Its period is too long to hold, so its class is not known.".to_owned());
        let about = [
            unproved,
            self.waits_for(node),
            self.why_transient(node),
            self.why_oscillation(node),
        ];
        about
            .into_iter()
            .flatten()
            .chain(
                self.analysis
                    .queues_into(node)
                    .iter()
                    .take(8)
                    .map(|queue| self.queue(queue)),
            )
            .collect()
    }

    fn waits_for(self, node: NodeId) -> Option<String> {
        let (rule, interval) = (
            self.analysis.model.rule(node),
            self.analysis.rates.interval(node),
        );
        let setters: Vec<NodeId> = self.analysis.rate_setters(node).collect();
        let what = match rule.kind {
            _ if interval.is_zero() => return None,
            Kind::Op { .. } if own_interval(&rule.kind) == Ok(interval) => {
                "runs flat out".to_owned()
            }
            _ if self
                .analysis
                .shares(node)
                .is_some_and(|it| !it.blocked.is_zero()) =>
            {
                let full = self
                    .analysis
                    .model
                    .consumers(node)
                    .iter()
                    .copied()
                    .filter(|&it| {
                        self.analysis
                            .model
                            .inlets(it)
                            .any(|inlet| self.analysis.model.buffer(inlet).is_some())
                    });
                format!(
                    "is blocked, for lack of room in front of {}",
                    self.names(&full.collect::<Vec<_>>())
                )
            }
            _ if setters.is_empty() && rule.pace.is_none() => {
                "is held back by what limits the line".to_owned()
            }
            _ if setters.is_empty() => "waits for its pace".to_owned(),
            _ => format!("waits for {}", self.names(&setters)),
        };
        Some(format!("In the long run it {what}."))
    }

    fn queue(self, queue: &Queue) -> String {
        let from = self.name(queue.from);
        match queue.peak {
            Peak::Items(0) => format!("Items from {from} never wait."),
            Peak::Items(peak) => {
                format!("The queue from {from} peaks at {}.", counted(peak, "item"))
            }
            Peak::Unbounded => format!("The queue from {from} grows {}.", self.growth(queue)),
            Peak::Unknown => {
                format!("The queue from {from} is bounded, but its peak is not known.")
            }
        }
    }

    /// Where so many items do not fill their last batch, what they wait for.
    pub fn part_batch(self, items: Cycle) -> Option<String> {
        let model = &self.analysis.model;
        let mut wanted = vec![0; model.node_count()];
        wanted[model.final_node()] = items;
        let run = model.with_needs(wanted);
        model.nodes().rev().filter(|&node| matches!(model.rule(node).kind, Kind::Div { .. })).find_map(|batcher| {
            let input = model.inputs(batcher)[0];
            let needed = self.analysis.rates.demand(input).times(Exact::whole(items)).ok()?.ceil();
            let (input, run) = (self.name(input), run[input]);
            (run > needed).then(|| {
                let batcher = self.name(batcher);
                format!("{batcher} runs only full batches, so this waits for item {run} of {input}, though {needed} would do")
            })
        })
    }

    /// What could not be proved, and where.
    pub fn warnings(self) -> Vec<String> {
        let gap = |&(node, stop): &(NodeId, Stop)| {
            let cause = match stop {
                Stop::OutOfBudget => "the limit on the work and memory of one analysis is used up",
                _ => "its period is too long to hold",
            };
            format!(
                "node `{}`: {cause}, so class, ks, fs, D, T and queue peaks are unknown from here on",
                self.name(node)
            )
        };
        let is_known = |node| self.analysis.regime(node).is_some();
        let unknown_peaks =
            self.analysis.queues().iter().filter(|it| {
                it.peak == Peak::Unknown && is_known(it.from) && is_known(it.inlet.node)
            });
        let peak = |queue: &Queue| {
            format!(
                "node `{}`: the peak of its queue from `{}` needs too long a period or too much work",
                self.name(queue.inlet.node),
                self.name(queue.from)
            )
        };
        self.analysis
            .gaps()
            .iter()
            .map(gap)
            .take(5)
            .chain(unknown_peaks.map(peak).take(5))
            .collect()
    }
}

/// A peak, or the room for several queues, in a table.
pub fn peak(peak: Peak) -> String {
    match peak {
        Peak::Items(items) => items.to_string(),
        Peak::Unbounded => "no bound".to_owned(),
        Peak::Unknown => "?".to_owned(),
    }
}
