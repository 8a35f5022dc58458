//! The report of `linearize`: before and after, and the methods side by side.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::analyze::{regime_cells, regime_record};
use super::data::{self, Json, Record, Value};
use super::table::Page;
use super::words::{self, Words};
use super::{Layout, Style};
use crate::analysis::Analysis;
use crate::design::{Comparison, Linearization, Method};
use crate::model::{Change, Key, NodeId};
use crate::text::listed;
use crate::time::Exact;

pub fn write(
    out: &mut dyn Write,
    analysis: &Analysis,
    all: &Comparison,
    chosen: &Linearization,
    style: Style,
) -> io::Result<()> {
    let model = &analysis.model;
    let nodes = model.nodes().map(|node| node_record(analysis, chosen, node));
    match style.layout {
        Layout::Table => table(out, analysis, all, chosen, style),
        Layout::Csv => data::csv(out, style.exact, nodes),
        Layout::Json => {
            let mut json = Json::new(out, style.exact);
            json.field("method", chosen.method.name())?;
            json.field("final", model.name(model.final_node()))?;
            json.field("throughput_loss", chosen.throughput_loss)?;
            json.field("added_latency", chosen.added_latency)?;
            json.rows("nodes", nodes)?;
            json.rows("methods", all.results().map(method_record))?;
            let edge =
                |&(from, to): &(NodeId, NodeId)| vec![("from", model.name(from).into()), ("to", model.name(to).into())];
            json.rows("growing_queues", chosen.growing.iter().map(edge))?;
            json.finish()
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
    let (paces, times): (Vec<Change>, Vec<_>) = after
        .model
        .changes_at(node, &analysis.model)
        .partition(|change| matches!(change.key, Key::PaceStart | Key::PaceEvery));
    let times = times.iter().filter_map(|it| Some(format!("{} {} -> {}", it.key.name(), show(it.from?), show(it.to?))));
    let pace = after.model.rule(node).pace.filter(|_| !paces.is_empty());
    times.chain(pace.map(|pace| format!("pace from {} every {}", show(pace.start), show(pace.every)))).collect()
}

fn node_record<'a>(analysis: &'a Analysis, after: &Linearization, node: NodeId) -> Record<'a> {
    let line = after.lines[node];
    vec![
        ("name", analysis.model.name(node).into()),
        ("before", Value::Record(regime_record(analysis, node))),
        ("after", Value::Record(vec![("f0", line.f0.into()), ("d", line.d.into())])),
        ("changes", Value::from_iter(changes(analysis, after, node, |number| number.to_string()))),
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
    let latency = if after.added_latency.is_zero() { "no".to_owned() } else { words.time(after.added_latency) };
    let cost = format!("That costs {throughput} throughput, and the first item comes {latency} later.");
    let growing = (!after.growing.is_empty()).then(|| {
        let edges =
            listed(after.growing.iter().map(|&(from, to)| format!("from {} to {}", words.name(from), words.name(to))));
        let why =
            if after.method == Method::Sync { "One node feeds consumers of unequal need, so items" } else { "Items" };
        format!("{why} still pile up for ever {edges}.")
    });
    [result, cost].into_iter().chain(growing).collect()
}

fn table(
    out: &mut dyn Write,
    analysis: &Analysis,
    all: &Comparison,
    chosen: &Linearization,
    style: Style,
) -> io::Result<()> {
    let (model, show) = (&analysis.model, |number| style.shown(number));
    let mut page = Page::new(out);
    page.sentences(cost(Words { analysis, exact: style.exact }, chosen, style))?;

    let titles = ["node", "class", "f0", "ks", "fs", "D", "T", "new f0", "d", "changes"];
    let row = |node| {
        let ([class, f0, ks, fs, rise, period], line) = (regime_cells(analysis, node, show), chosen.lines[node]);
        let changes = changes(analysis, chosen, node, show).join(", ");
        [model.name(node).to_owned(), class, f0, ks, fs, rise, period, show(line.f0), show(line.d), changes]
    };
    page.table(
        titles.map(|title| (title, if matches!(title, "node" | "changes") { Left } else { Right })),
        model.nodes().map(row),
    )?;

    let (interval, first) = (analysis.rates.output_interval(), analysis.first_finish(model.final_node()));
    let as_it_is =
        ["as it is".to_owned(), show(interval), show(first), String::new(), words::peak(analysis.buffer_space())];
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
    page.table(columns, std::iter::once(as_it_is).chain(all.results().map(row)))?;
    page.finish()
}
