//! The machines and people of a plant, at its mean times.

use super::Goal;
use crate::analysis::Watch;
use crate::design::count_search::total;
use crate::design::counts::{Count, shift_name};
use crate::design::ladder::{Ladder, Rung, with_values};
use crate::error::{Error, Result};
use crate::evaluate::{Depth, Figure, Screening, Trial, part_name};
use crate::model::Model;
use crate::plant::Cause;
use crate::text::listed;
use crate::time::Time;

#[derive(Debug)]
pub struct PlantBalance {
    pub goal: Goal,
    /// The plant with its new counts.
    pub model: Model,
    /// `None` where the plant as it was given does not run.
    pub interval_before: Option<Figure>,
    pub interval: Figure,
    /// The operations that have machines of their own, and then the resources.
    pub rows: Vec<Headcount>,
    /// Whether everything that might be better was tried, with exact figures.
    pub is_optimal: bool,
    pub is_cut_short: bool,
}

/// The machines of one operation, or the people or machines of one resource.
#[derive(Debug, Clone)]
pub struct Headcount {
    /// For people who are counted by shift, the name is followed by a dot and that of the shift.
    pub name: String,
    pub before: u32,
    pub count: u32,
    /// For people who are counted by shift, it is that of all their shifts together.
    pub load: Figure,
}

/// The best setting that was found, and why the search ended.
struct Reached {
    best: Option<Rung>,
    /// Whether no higher total needed to be looked at.
    is_complete: bool,
}

impl PlantBalance {
    pub fn of(model: &Model, goal: Goal, watch: &Watch) -> Result<Self> {
        let trial = Trial::usual(watch);
        let at_means = model.at_means();
        let all = Count::machines_and_people(model);
        let free: Vec<Count> = all
            .iter()
            .copied()
            .filter(|count| !count.is_fixed(model))
            .collect();
        let least: Vec<u32> = free.iter().map(|count| count.least(model)).collect();
        let fixed = (all.len() - free.len()) as u64;
        check_total(goal, total(&least) + fixed)?;

        let mut ladder = Ladder::new(&at_means, &free, &least, trial)?;
        let reached = climb(&mut ladder, goal, fixed);
        let is_cut_short = !reached.is_complete && watch.should_stop();
        let given: Vec<u32> = free.iter().map(|count| count.get(model)).collect();
        let given = ladder.try_setting(&given).ok();
        let best = better_for(goal, fixed, reached.best, given).map(|rung| ladder.trimmed(rung));
        let depth = if is_cut_short {
            ladder.depth
        } else {
            Depth::FULL
        };
        let balanced = with_values(
            model,
            &free,
            best.as_ref().map_or(&least, |rung| &rung.values),
        )?;
        let Some(screening) = trial.screen(&balanced.at_means(), depth)? else {
            return Err(trial.refusal(&balanced));
        };
        if let Goal::Interval(target) = goal
            && !best.is_some_and(|rung| meets(&rung, target))
        {
            return Err(out_of_reach(model, target, &screening, is_cut_short));
        }

        let rows = all
            .iter()
            .map(|&count| headcount(count, model, &balanced, &screening));
        Ok(Self {
            goal,
            interval_before: trial
                .screen(&at_means, depth)?
                .map(|before| before.interval),
            interval: screening.interval,
            rows: rows.collect(),
            is_optimal: reached.is_complete && ladder.is_proved(),
            is_cut_short,
            model: balanced,
        })
    }

    pub fn total(&self) -> u64 {
        self.rows.iter().map(|row| u64::from(row.count)).sum()
    }
}

fn check_total(goal: Goal, needed: u64) -> Result<()> {
    match goal {
        Goal::Machines(allowed) if allowed < needed => Err(Error::new(
            format!(
                "the plant needs at least {needed} machines and people, one of each kind, and not {allowed}"
            ),
            format!("allow {needed} or more"),
        )),
        _ => Ok(()),
    }
}

/// `fixed` is the number of machines and people that the ladder does not count.
fn climb(ladder: &mut Ladder, goal: Goal, fixed: u64) -> Reached {
    let mut reached = Reached {
        best: None,
        is_complete: false,
    };
    let mut totals_without_gain = 0;
    while totals_without_gain < ladder.patience()
        && let Some(rung) = ladder.climb()
    {
        let is_at_goal = match goal {
            Goal::Interval(target) => meets(&rung, target),
            Goal::Machines(allowed) => {
                total(&rung.values) + fixed >= allowed || rung.values.is_empty()
            }
        };
        // No number of machines makes more than arrives.
        let serves_all_arrivals = rung
            .screening
            .as_ref()
            .is_some_and(Screening::is_set_by_arrivals);
        let meets_target = is_at_goal && matches!(goal, Goal::Interval(_));
        if meets_target || rung.is_faster_than(reached.best.as_ref()) {
            reached.best = Some(rung);
            totals_without_gain = 0;
        } else {
            totals_without_gain += 1;
        }
        if is_at_goal || serves_all_arrivals {
            reached.is_complete = true;
            break;
        }
    }
    reached
}

/// A search that does not try everything can end up worse than the plant as it was given. That is then kept.
fn better_for(goal: Goal, fixed: u64, found: Option<Rung>, given: Option<Rung>) -> Option<Rung> {
    let Some(given) = given else {
        return found;
    };
    let is_given_better = match goal {
        Goal::Interval(target) => {
            let does_it_with_no_more =
                |rung: &Rung| meets(rung, target) && total(&rung.values) <= total(&given.values);
            meets(&given, target) && !found.as_ref().is_some_and(does_it_with_no_more)
        }
        Goal::Machines(allowed) => {
            total(&given.values) + fixed <= allowed && given.is_faster_than(found.as_ref())
        }
    };
    if is_given_better { Some(given) } else { found }
}

fn meets(rung: &Rung, target: Time) -> bool {
    rung.screening
        .as_ref()
        .is_some_and(|screening| screening.interval.is_at_most(target))
}

fn headcount(count: Count, before: &Model, after: &Model, screening: &Screening) -> Headcount {
    let mut row = Headcount {
        name: String::new(),
        before: count.get(before),
        count: count.get(after),
        load: Figure::Measured(0.0),
    };
    if let Some(part) = count.part() {
        row.name = part_name(before, part).to_owned();
        row.load = screening.load(part);
    }
    if let Count::Resource(_, Some(shift)) = count {
        row.name = format!("{}.{}", row.name, shift_name(before, shift));
    }
    row
}

/// `best` is the fastest setting that was found.
fn out_of_reach(model: &Model, target: Time, best: &Screening, is_cut_short: bool) -> Error {
    let reached = best.interval.in_words();
    if is_cut_short {
        return Error::new(
            format!(
                "the search was stopped at an interval of {reached}, before it had reached {target}"
            ),
            "give it more time with --time-limit",
        );
    }
    let names = listed(
        best.limit
            .bottlenecks()
            .into_iter()
            .map(|part| part_name(model, part)),
    );
    let cause = match best.limit.cause {
        Cause::Arrivals(_) => format!("the arrivals at {names} give only one item every {reached}"),
        Cause::Paces(_) => format!("the pace of {names} holds the output to {reached}"),
        _ => format!("the best that was found is {reached}"),
    };
    Error::new(
        format!("an interval of {target} was not reached with machines and people: {cause}"),
        "aim for a longer interval, or see `taktline advise`",
    )
}
