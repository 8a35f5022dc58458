//! The report of `linearize`: before and after, and the methods side by side.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::analyze::{regime_cells, regime_record};
use super::data::{Record, Value};
use super::table::Page;
use super::words::{self, Words};
use super::{Layout, Style, csv, json};
use crate::analysis::Analysis;
use crate::design::{Linearization, Method};
use crate::model::NodeId;
use crate::text::{counted, listed};
use crate::time::Exact;

pub fn write(
    out: &mut dyn Write,
    analysis: &Analysis,
    chosen: &Linearization,
    style: Style,
) -> io::Result<()> {
    let model = &analysis.model;
    let others = Method::ALL
        .into_iter()
        .filter(|&it| it != chosen.method && style.layout != Layout::Csv);
    let others: Vec<Linearization> = others
        .filter_map(|method| Linearization::of(analysis, method).ok())
        .collect();
    let mut all: Vec<&Linearization> = others.iter().chain([chosen]).collect();
    all.sort_by_key(|it| it.method as usize);
    let node = |node| node_record(analysis, chosen, node);
    match style.layout {
        Layout::Table => table(out, analysis, &all, chosen, style),
        Layout::Csv => csv::write(out, style.exact, model.nodes().map(node)),
        Layout::Json => {
            let edge = |&(from, to): &(NodeId, NodeId)| {
                vec![
                    ("from", model.name(from).into()),
                    ("to", model.name(to).into()),
                ]
            };
            let record = vec![
                ("method", chosen.method.name().into()),
                ("final", model.name(model.final_node()).into()),
                ("throughput_loss", chosen.throughput_loss.into()),
                ("added_latency", chosen.added_latency.into()),
                ("nodes", Value::rows(model.nodes(), node)),
                ("methods", all.iter().copied().map(method_record).collect()),
                ("growing_queues", Value::rows(chosen.growing.iter(), edge)),
                (
                    "beat_set_by",
                    hindrance(
                        Words {
                            analysis,
                            exact: style.exact,
                        },
                        chosen,
                    )
                    .into(),
                ),
            ];
            json::write(out, style.exact, record)
        }
    }
}

/// What the linearization did to one node: "time 2 -> 3", "pace from 12 every 3".
pub fn changes(
    analysis: &Analysis,
    after: &Linearization,
    node: NodeId,
    show: impl Fn(Exact) -> String,
) -> Vec<String> {
    let (old, new) = (analysis.model.rule(node), after.model.rule(node));
    let times = [
        ("time", old.kind.time(), new.kind.time()),
        ("first", old.kind.first(), new.kind.first()),
    ];
    let times = times
        .into_iter()
        .filter(|(_, from, to)| from != to)
        .map(|(key, from, to)| format!("{key} {} -> {}", show(from), show(to)));
    let pace = new.pace.filter(|_| new.pace != old.pace);
    times
        .chain(
            pace.map(|pace| format!("pace from {} every {}", show(pace.start), show(pace.every))),
        )
        .collect()
}

/// Why the beat is longer than the line's own interval.
pub fn hindrance(words: Words, after: &Linearization) -> Option<String> {
    let (model, ring) = (&words.analysis.model, after.hindrance.as_ref()?);
    let first = ring.nodes[0];
    let cause = match (words.knobs(&ring.knobs), model.behaviour(first).flow()) {
        (Some(knobs), _) => format!(
            "{knobs} leaves no room to even out {}",
            words.names(&ring.nodes)
        ),
        (None, flow) if flow.pause.is_some() => {
            format!(
                "every interval of {} must have room for its pause",
                words.name(first)
            )
        }
        (None, flow) if !flow.times.is_empty() => {
            format!(
                "every interval of {} must have room for its longest time",
                words.name(first)
            )
        }
        (None, _) => format!(
            "the set-up of {} must fit into its intervals",
            words.names(&ring.nodes)
        ),
    };
    Some(format!(
        "The beat is longer than the line's own interval because {cause}."
    ))
}

fn node_record<'a>(analysis: &'a Analysis, after: &Linearization, node: NodeId) -> Record<'a> {
    let line = after.lines[node];
    vec![
        ("name", analysis.model.name(node).into()),
        ("before", Value::Record(regime_record(analysis, node))),
        (
            "after",
            Value::Record(vec![("f0", line.f0.into()), ("d", line.d.into())]),
        ),
        (
            "changes",
            Value::from_iter(changes(analysis, after, node, |number| number.to_string())),
        ),
    ]
}

fn method_record(after: &Linearization) -> Record<'static> {
    vec![
        ("method", after.method.name().into()),
        ("d", after.output().d.into()),
        ("f0", after.output().f0.into()),
        ("throughput_loss", after.throughput_loss.into()),
        ("added_latency", after.added_latency.into()),
        ("buffer", after.buffer_space.items().into()),
    ]
}

fn cost(words: Words, after: &Linearization, style: Style) -> Vec<String> {
    let (last, line) = (words.name(after.model.final_node()), after.output());
    let result = format!(
        "By the {} method, {last} finishes an item every {}, the first at {}.",
        after.method,
        words.time(line.d),
        words.time(line.f0)
    );
    let throughput = if after.throughput_loss.is_zero() {
        "no".to_owned()
    } else {
        format!("{} of the", style.percent(after.throughput_loss))
    };
    let latency = if after.added_latency.is_zero() {
        "no".to_owned()
    } else {
        words.time(after.added_latency)
    };
    let cost =
        format!("That costs {throughput} throughput, and the first item comes {latency} later.");
    let growing = (!after.growing.is_empty()).then(|| {
        let edges = listed(
            after
                .growing
                .iter()
                .map(|&(from, to)| format!("from {} to {}", words.name(from), words.name(to))),
        );
        let why = if after.method == Method::Sync {
            "One node feeds consumers of unequal need, so items"
        } else {
            "Items"
        };
        format!("{why} still pile up for ever {edges}.")
    });
    let unlimited = after.without_buffers(&words.analysis.model).map(|free| {
        let places = free
            .buffer_space
            .items()
            .map(|room| format!(", with {} in all", counted(room, "place")))
            .unwrap_or_default();
        format!(
            "With no limit on the queues it would be {}{places}.",
            words.time(free.output().d)
        )
    });
    [result, cost]
        .into_iter()
        .chain(hindrance(words, after))
        .chain(unlimited)
        .chain(growing)
        .collect()
}

fn table(
    out: &mut dyn Write,
    analysis: &Analysis,
    all: &[&Linearization],
    chosen: &Linearization,
    style: Style,
) -> io::Result<()> {
    let (model, show) = (&analysis.model, |number| style.shown(number));
    let mut page = Page::new(out);
    page.sentences(cost(
        Words {
            analysis,
            exact: style.exact,
        },
        chosen,
        style,
    ))?;

    let titles = [
        "node", "class", "f0", "ks", "fs", "D", "T", "new f0", "d", "changes",
    ];
    let row = |node| {
        let ([class, f0, ks, fs, rise, period], line) =
            (regime_cells(analysis, node, show), chosen.lines[node]);
        let changes = changes(analysis, chosen, node, show).join(", ");
        [
            model.name(node).to_owned(),
            class,
            f0,
            ks,
            fs,
            rise,
            period,
            show(line.f0),
            show(line.d),
            changes,
        ]
    };
    page.table(
        titles.map(|title| {
            (
                title,
                if matches!(title, "node" | "changes") {
                    Left
                } else {
                    Right
                },
            )
        }),
        model.nodes().map(row),
    )?;

    let (interval, first) = (
        analysis.rates.output_interval(),
        analysis.first_finish(model.final_node()),
    );
    let as_it_is = [
        "as it is".to_owned(),
        show(interval),
        show(first),
        String::new(),
        words::peak(analysis.buffer_space()),
    ];
    let row = |it: &Linearization| {
        [
            it.method.to_string(),
            show(it.output().d),
            show(it.output().f0),
            style.percent(it.throughput_loss),
            words::peak(it.buffer_space),
        ]
    };
    let columns = [
        ("method", Left),
        ("interval", Right),
        ("first item", Right),
        ("throughput lost", Right),
        ("buffer space", Right),
    ];
    page.table(
        columns,
        std::iter::once(as_it_is).chain(all.iter().copied().map(row)),
    )?;
    page.finish()
}
