//! The report of `simulate`: what chance takes away, beside the exact answer.

use std::io::{self, Write};

use super::analyze::{edge_record, names};
use super::data::{Record, Value};
use super::style::{Layout, Style, unit_of};
use super::table::Align::{Left, Right};
use super::table::Page;
use super::words::Words;
use super::{csv, json};
use crate::analysis::Analysis;
use crate::model::{Model, NodeId};
use crate::simulation::{Estimate, Forecast, LongRun, Odds, QueueFigures};
use crate::text::{counted, listed};

const SHARES: [&str; 4] = ["busy", "down", "blocked", "idle"];

pub fn write(
    out: &mut dyn Write,
    exact: &Analysis,
    forecast: &Forecast,
    style: Style,
) -> io::Result<()> {
    let (model, run) = (&exact.model, &forecast.long_run);
    let places = if forecast.is_random { 3 } else { 9 };
    let node = |node: NodeId| -> Record {
        let share = |at: usize| {
            (
                SHARES[at],
                run.nodes[node]
                    .shares
                    .map(|shares| Value::Estimate(shares[at], places))
                    .into(),
            )
        };
        vec![
            ("name", model.name(node).into()),
            share(0),
            share(2),
            share(3),
            share(1),
            ("impact", Value::Estimate(run.nodes[node].impact, places)),
        ]
    };
    let odds = |title, odds: &Odds, places: usize| {
        let key = |percent: u8| {
            ["p5", "p10", "p50", "p90", "p95"][[5, 10, 50, 90].partition_point(|&it| it < percent)]
        };
        [(title, odds.mean.into())].into_iter().chain(
            odds.percentiles
                .map(|(percent, value)| (key(percent), Value::Estimate(value, places))),
        )
    };
    let items = forecast.items.iter().map(|(count, it)| {
        (
            "items",
            [("count", i128::from(*count).into())]
                .into_iter()
                .chain(odds("time", it, it.mean.places()))
                .collect::<Record>()
                .into(),
        )
    });
    let until = forecast.until.iter().map(|(time, it)| {
        (
            "until",
            [("time", (*time).into())]
                .into_iter()
                .chain(odds("count", it, 0))
                .collect::<Record>()
                .into(),
        )
    });
    match style.layout {
        Layout::Table => table(out, exact, forecast),
        Layout::Csv => {
            // The line's own figures stand in the row of its final node.
            let of_line = |key, estimate: Estimate, node| {
                let empty = || {
                    ["mean", "low", "high"]
                        .map(|part| (part, Value::Null))
                        .into_iter()
                        .collect::<Record>()
                        .into()
                };
                (
                    key,
                    if node == model.final_node() {
                        estimate.into()
                    } else {
                        empty()
                    },
                )
            };
            let lines = [
                ("interval", Some(run.interval)),
                ("time_for_items", forecast.items.map(|it| it.1.mean)),
                ("items_until", forecast.until.map(|it| it.1.mean)),
            ];
            let row = |it| {
                node(it)
                    .into_iter()
                    .chain(
                        lines
                            .iter()
                            .filter_map(|&(key, estimate)| Some(of_line(key, estimate?, it))),
                    )
                    .collect()
            };
            csv::write(out, style.exact, model.nodes().map(row))
        }
        Layout::Json => {
            let queue = |it: &QueueFigures| {
                let figures = [
                    (
                        "mean",
                        it.mean.map(|mean| Value::Estimate(mean, places)).into(),
                    ),
                    ("max", it.longest.map(i128::from).into()),
                    ("growing", it.is_growing.into()),
                ];
                edge_record(model, it.inlet)
                    .into_iter()
                    .chain(figures)
                    .collect()
            };
            let source = |&(node, figures): &(NodeId, Option<[Estimate; 2]>)| {
                vec![
                    ("name", model.name(node).into()),
                    ("wip", figures.map(|it| it[0]).into()),
                    ("lead_time", figures.map(|it| it[1]).into()),
                ]
            };
            let mut record: Record = vec![
                ("final", model.name(model.final_node()).into()),
                ("unit", model.unit().into()),
                ("seed", i128::from(forecast.effort.seed).into()),
                ("cycles", i128::from(run.cycles).into()),
                ("warm_up", i128::from(run.warm_up).into()),
                ("precise", run.is_precise.into()),
                ("interval", run.interval.into()),
                (
                    "throughput",
                    Some(run.interval)
                        .filter(|it| it.mean > 0.0)
                        .map(Estimate::inverse)
                        .into(),
                ),
                (
                    "at_means",
                    vec![("interval", exact.rates.output_interval().into())].into(),
                ),
                ("bottlenecks", names(model, &run.bottlenecks())),
            ];
            record.extend(items.chain(until));
            record.extend([
                ("nodes", Value::rows(model.nodes(), node)),
                ("queues", Value::rows(run.queues.iter(), queue)),
                ("sources", Value::rows(run.sources.iter(), source)),
            ]);
            json::write(out, false, record)
        }
    }
}

/// What a run that was cut short has reached.
pub fn shortfall(forecast: &Forecast) -> String {
    let interval = forecast.long_run.interval;
    let [reached, wanted] = [interval.margin() / interval.mean, forecast.effort.precision]
        .map(|share| Estimate::certain((share * 1e6).round() / 1e4));
    format!(
        "stopped early, at a precision of {reached}% where {wanted}% was asked for, and perhaps before it had warmed up; --time-limit gives it more time"
    )
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn headline(exact: &Analysis, forecast: &Forecast) -> Vec<String> {
    let (model, words, run) = (
        &exact.model,
        Words {
            analysis: exact,
            exact: false,
        },
        &forecast.long_run,
    );
    let (last, at_means) = (
        words.name(model.final_node()),
        exact.rates.output_interval(),
    );
    if !forecast.is_random {
        return vec![
            format!(
                "Nothing in this line is random, so these are its exact figures: {last} finishes an item every {}.",
                words.time(at_means)
            ),
            "--cv 20% shows what it would do if its times varied.".to_owned(),
        ];
    }
    let (units, span) = words.usual_span();
    let rate = run.interval.inverse().scaled(units.to_f64());
    let loss = match at_means.to_f64() < run.interval.low {
        true => format!(
            "chance takes away {} of the output",
            percent(1.0 - at_means.to_f64() / run.interval.mean)
        ),
        false => "chance takes away nothing that can be measured".to_owned(),
    };
    vec![
        format!(
            "Simulated, {last} finishes an item every {}{}, or {rate} {span}.",
            run.interval,
            unit_of(model)
        ),
        format!(
            "If nothing varied it would be every {}: {loss}.",
            words.time(at_means)
        ),
    ]
}

fn findings(exact: &Analysis, forecast: &Forecast) -> Vec<String> {
    let (model, words, run) = (
        &exact.model,
        Words {
            analysis: exact,
            exact: false,
        },
        &forecast.long_run,
    );
    let (unit, bottlenecks) = (unit_of(model), run.bottlenecks());
    let matters = bottlenecks
        .iter()
        .map(|&node| run.nodes[node].impact)
        .reduce(f64::max)
        .map(|impact| match bottlenecks.len() {
            1 => format!(
                "{} matters most: 1% faster there gives {impact:.2}% more output.",
                words.names(&bottlenecks)
            ),
            _ => format!(
                "{} matter most: 1% faster at one of them gives up to {impact:.2}% more output.",
                words.names(&bottlenecks)
            ),
        });
    let longest = run
        .sources
        .iter()
        .filter_map(|(node, it)| Some((*node, (*it)?)))
        .max_by(|a, b| a.1[1].mean.total_cmp(&b.1[1].mean));
    let under_way = longest.map(|(node, [wip, lead_time])| {
        format!(
            "Work in progress from {} averages {wip} items, with a lead time of {lead_time}{unit}.",
            words.name(node)
        )
    });
    let growing: Vec<String> = run
        .queues
        .iter()
        .filter(|it| it.is_growing)
        .map(|it| {
            format!(
                "from {} to {}",
                words.name(model.producer(it.inlet)),
                words.name(it.inlet.node)
            )
        })
        .collect();
    let growing = (!growing.is_empty()).then(|| {
        format!(
            "There is no steady state for the queue {}: it grows without bound. A `buffer` or a `wip` would hold it.",
            listed(growing.iter())
        )
    });
    let items = forecast.items.map(|(count, odds)| {
        let [half, most, nearly_all] = odds.percentiles.map(|(_, time)| format!("{time:.*}", odds.mean.places()));
        format!(
            "Making {} takes {}{unit} on average. The odds are 50% by {half}, 90% by {most} and 95% by {nearly_all}.",
            counted(count, "item"),
            odds.mean
        )
    });
    let until = forecast.until.map(|(time, odds)| {
        let [nearly_all, most, half] = odds.percentiles.map(|(_, count)| count);
        format!("By {} the line has made {} items on average. The odds are 50% for {half} or more, 90% for {most} and 95% for {nearly_all}.", words.time(time), odds.mean)
    });
    [matters, under_way, growing, items, until]
        .into_iter()
        .flatten()
        .collect()
}

fn table(out: &mut dyn Write, exact: &Analysis, forecast: &Forecast) -> io::Result<()> {
    let (model, run) = (&exact.model, &forecast.long_run);
    let mut page = Page::new(out);
    page.sentences(
        headline(exact, forecast)
            .into_iter()
            .chain(findings(exact, forecast)),
    )?;
    let row = |node: NodeId| {
        let shares = run.nodes[node]
            .shares
            .map(|shares| shares.map(percent))
            .unwrap_or_default();
        [model.name(node).to_owned()]
            .into_iter()
            .chain(shares)
            .chain([format!("{:.2}", run.nodes[node].impact)])
    };
    let columns: Vec<_> = [("node", Left)]
        .into_iter()
        .chain(
            SHARES
                .into_iter()
                .chain(["impact"])
                .map(|title| (title, Right)),
        )
        .collect();
    page.table(
        columns,
        model
            .nodes()
            .filter(|&node| model.rule(node).kind.takes_time() || run.nodes[node].impact > 0.0)
            .map(row),
    )?;
    queues(&mut page, model, run)?;
    if forecast.is_random {
        let (cycles, warm_up, seed) = (run.cycles, run.warm_up, forecast.effort.seed);
        page.sentences([format!("From {cycles} simulated cycles with the seed {seed}, leaving out the first {warm_up} of each run. ± gives the 95% confidence interval.")])?;
    }
    page.finish()
}

fn queues(page: &mut Page, model: &Model, run: &LongRun) -> io::Result<()> {
    let row = |it: &QueueFigures| {
        let mean = it.mean.map_or_else(
            || if it.is_growing { "grows" } else { "?" }.to_owned(),
            |mean| format!("{mean:.2}"),
        );
        [
            model.name(model.producer(it.inlet)).to_owned(),
            model.name(it.inlet.node).to_owned(),
            mean,
            it.longest.map(|it| it.to_string()).unwrap_or_default(),
        ]
    };
    let mut waiting = run
        .queues
        .iter()
        .filter(|it| it.longest != Some(0))
        .peekable();
    if waiting.peek().is_none() {
        return Ok(());
    }
    page.table(
        [
            ("queue from", Left),
            ("to", Left),
            ("mean", Right),
            ("max", Right),
        ],
        waiting.map(row),
    )
}
