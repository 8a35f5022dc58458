//! The report of `analyze`.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::data::{Record, Value};
use super::table::Page;
use super::words::{self, Words};
use super::{Layout, Style, csv, json};
use crate::analysis::{Analysis, Knob, Peak, Queue, Ring};
use crate::model::{Inlet, Model, NodeId};
use crate::text::counted;
use crate::time::{Cycle, Exact, Time};

/// The answers to `--items` and `--until`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Answers {
    pub items: Option<(Cycle, Time)>,
    /// No count means endlessly many.
    pub until: Option<(Time, Option<Cycle>)>,
}

pub fn write(
    out: &mut dyn Write,
    analysis: &Analysis,
    answers: Answers,
    style: Style,
) -> io::Result<()> {
    let model = &analysis.model;
    if style.layout != Layout::Json {
        analysis.measure_all();
    }
    match style.layout {
        Layout::Table => table(out, analysis, answers, style),
        Layout::Csv => {
            let row = |node| {
                let of_line = |value| {
                    if node == model.final_node() {
                        value
                    } else {
                        Value::Null
                    }
                };
                let items = answers
                    .items
                    .map(|(_, time)| ("time_for_items", of_line(time.into())));
                let until = answers
                    .until
                    .map(|(_, count)| ("items_until", of_line(count.into())));
                node_record(analysis, node)
                    .into_iter()
                    .chain(items)
                    .chain(until)
                    .chain(shares_record(analysis, node))
                    .collect()
            };
            csv::write(out, style.exact, model.nodes().map(row))
        }
        Layout::Json => {
            let node = |node| {
                let mut record = node_record(analysis, node);
                record.extend(shares_record(analysis, node));
                record
            };
            let source = |(node, figures): (NodeId, Option<crate::analysis::Source>)| {
                vec![
                    ("name", model.name(node).into()),
                    ("wip", figures.map(|it| it.wip).into()),
                    ("lead_time", figures.map(|it| it.lead_time).into()),
                ]
            };
            let mut record = vec![
                ("final", model.name(model.final_node()).into()),
                ("unit", model.unit().into()),
                ("bottlenecks", names(model, analysis.rates.bottlenecks())),
                ("limit", limit_record(analysis, style).into()),
            ];
            record.extend(answers.items.map(|(count, time)| {
                (
                    "items",
                    vec![("count", count.into()), ("time", time.into())].into(),
                )
            }));
            record.extend(answers.until.map(|(time, count)| {
                (
                    "until",
                    vec![("time", time.into()), ("count", count.into())].into(),
                )
            }));
            record.extend([
                ("nodes", Value::rows(model.nodes(), node)),
                (
                    "queues",
                    Value::rows(analysis.queues().iter(), |queue| {
                        queue_record(analysis, queue)
                    }),
                ),
                ("sources", Value::rows(analysis.sources(), source)),
            ]);
            json::write(out, style.exact, record)
        }
    }
}

pub(super) fn names<'a>(model: &'a Model, nodes: &[NodeId]) -> Value<'a> {
    nodes.iter().map(|&node| model.name(node)).collect()
}

pub(super) fn edge_record(model: &Model, inlet: Inlet) -> Record<'_> {
    vec![
        ("from", model.name(model.producer(inlet)).into()),
        ("to", model.name(inlet.node).into()),
    ]
}

fn limit_record(analysis: &Analysis, style: Style) -> Option<Record<'_>> {
    let (model, limit) = (&analysis.model, &analysis.rates.limit);
    let sentence = Words {
        analysis,
        exact: style.exact,
    }
    .limit()?
    .join(" ");
    let is_one_operation = limit
        .operations
        .iter()
        .any(|&node| analysis.rates.load(node) == Some(Exact::ONE));
    let kind = if is_one_operation {
        "operation"
    } else if limit.paces.is_empty() {
        "ring"
    } else {
        "pace"
    };
    let ring = |ring: &Ring| -> Record {
        let record = |knob: Knob| match knob {
            Knob::Buffer(inlet) => ("buffer", edge_record(model, inlet)),
            Knob::Stock(inlet) => ("stock", edge_record(model, inlet)),
            Knob::Cap(node) => ("wip", vec![("name", model.name(node).into())]),
            Knob::Machines(node) => ("machines", vec![("name", model.name(node).into())]),
        };
        let all = |wanted: &str| {
            let found = ring
                .knobs
                .iter()
                .map(|&knob| (knob, record(knob)))
                .filter(|(_, (key, _))| *key == wanted);
            found
                .map(|(knob, (key, record))| {
                    record
                        .into_iter()
                        .chain([(key, knob.get(model).into())])
                        .collect::<Record>()
                })
                .collect()
        };
        vec![
            ("nodes", names(model, &ring.nodes)),
            ("time", ring.time.into()),
            ("buffers", all("buffer")),
            ("stocks", all("stock")),
            ("caps", all("wip")),
        ]
    };
    Some(vec![
        ("kind", kind.into()),
        ("interval", limit.interval.into()),
        ("operations", names(model, &limit.operations)),
        ("paces", names(model, &limit.paces)),
        ("ring", limit.ring.as_ref().map(ring).into()),
        ("sentence", sentence.into()),
    ])
}

fn shares_record(analysis: &Analysis, node: NodeId) -> [(&'static str, Value<'static>); 3] {
    let shares = analysis.shares(node);
    [
        ("busy", shares.map(|it| it.busy).into()),
        ("blocked", shares.map(|it| it.blocked).into()),
        ("idle", shares.map(|it| it.idle).into()),
    ]
}

/// The class, the five-tuple and the mean interval.
pub(super) fn regime_record(analysis: &Analysis, node: NodeId) -> Record<'static> {
    let regime = analysis.regime(node);
    vec![
        ("class", regime.map(|it| it.class()).into()),
        ("f0", analysis.first_finish(node).into()),
        ("ks", regime.map(|it| it.ks).into()),
        ("fs", regime.map(|it| it.fs).into()),
        ("D", regime.map(|it| it.rise).into()),
        ("T", regime.map(|it| it.period).into()),
        ("interval", analysis.rates.interval(node).into()),
    ]
}

/// The cells for class, f0, ks, fs, D and T.
pub fn regime_cells(
    analysis: &Analysis,
    node: NodeId,
    show: impl Fn(Exact) -> String,
) -> [String; 6] {
    let f0 = show(analysis.first_finish(node));
    let unknown = || "?".to_owned();
    match analysis.regime(node) {
        Some(it) => [
            it.class().to_owned(),
            f0,
            show(Exact::whole(it.ks)),
            show(it.fs),
            show(it.rise),
            show(Exact::whole(it.period)),
        ],
        None => [unknown(), f0, unknown(), unknown(), unknown(), unknown()],
    }
}

fn node_record(analysis: &Analysis, node: NodeId) -> Record<'_> {
    let (model, load) = (&analysis.model, analysis.rates.load(node));
    let mut record = Record::with_capacity(16);
    record.extend([
        ("name", model.name(node).into()),
        ("type", model.rule(node).kind.node_type().name().into()),
    ]);
    record.extend(regime_record(analysis, node));
    record.extend([
        ("load", load.into()),
        ("slack", analysis.slack(node).into()),
    ]);
    record
}

fn queue_record<'a>(analysis: &'a Analysis, queue: &Queue) -> Record<'a> {
    vec![
        ("from", analysis.model.name(queue.from).into()),
        ("to", analysis.model.name(queue.inlet.node).into()),
        ("peak", queue.peak.items().into()),
        ("growth", queue.growth.into()),
        ("bounded", Value::Flag(queue.peak != Peak::Unbounded)),
        ("mean", analysis.mean_queue(queue).into()),
    ]
}

fn table(
    out: &mut dyn Write,
    analysis: &Analysis,
    answers: Answers,
    style: Style,
) -> io::Result<()> {
    let (model, words) = (
        &analysis.model,
        Words {
            analysis,
            exact: style.exact,
        },
    );
    let items = answers.items.map(|(count, time)| {
        format!(
            "Making {} takes {}.",
            counted(count, "item"),
            words.time(time)
        )
    });
    let until = answers.until.map(|(time, count)| {
        let made = count.map_or_else(
            || "endlessly many items".to_owned(),
            |count| counted(count, "item"),
        );
        format!("By {} the line has made {made}.", words.time(time))
    });
    let mut page = Page::new(out);
    page.sentences(words.line().into_iter().chain(items).chain(until))?;

    let titles = [
        "node", "type", "class", "f0", "ks", "fs", "D", "T", "interval",
    ];
    let row = |node| {
        let [class, f0, ks, fs, rise, period] =
            regime_cells(analysis, node, |number| style.shown(number));

        let (name, node_type) = (
            model.name(node).to_owned(),
            model.rule(node).kind.node_type().name().to_owned(),
        );
        [
            name,
            node_type,
            class,
            f0,
            ks,
            fs,
            rise,
            period,
            style.shown(analysis.rates.interval(node)),
        ]
    };
    page.table(
        titles.map(|title| {
            (
                title,
                if matches!(title, "node" | "type") {
                    Left
                } else {
                    Right
                },
            )
        }),
        model.nodes().map(row),
    )?;

    let unknown = || "?".to_owned();
    let row = |node| {
        let (load, shares) = (analysis.rates.load(node)?, analysis.shares(node));
        let [busy, blocked, idle] = shares
            .map(|it| [it.busy, it.blocked, it.idle].map(|share| style.percent(share)))
            .unwrap_or_default();
        Some([
            model.name(node).to_owned(),
            style.percent(load),
            analysis
                .slack(node)
                .map_or_else(unknown, |it| style.shown(it)),
            busy,
            blocked,
            idle,
        ])
    };
    let titles = ["operation", "load", "slack", "busy", "blocked", "idle"];
    page.table(
        titles.map(|title| (title, if title == "operation" { Left } else { Right })),
        model.nodes().filter_map(row),
    )?;
    let mut waiting = analysis
        .queues()
        .iter()
        .filter(|queue| queue.peak != Peak::Items(0))
        .peekable();
    if waiting.peek().is_some() {
        let row = |queue: &Queue| {
            let growth = queue
                .growth
                .map_or_else(|| "endless".to_owned(), |growth| style.shown(growth));
            let mean = analysis
                .mean_queue(queue)
                .map(|mean| style.shown(mean))
                .unwrap_or_default();
            [
                model.name(queue.from).to_owned(),
                model.name(queue.inlet.node).to_owned(),
                words::peak(queue.peak),
                mean,
                growth,
            ]
        };
        page.table(
            [
                ("queue from", Left),
                ("to", Left),
                ("peak", Right),
                ("mean", Right),
                ("growth", Right),
            ],
            waiting.map(row),
        )?;
    }
    page.finish()
}
