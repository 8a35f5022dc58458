//! The report of `analyze`.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::data::{self, Json, Record, Value};
use super::table::Page;
use super::words::{self, Words};
use super::{Layout, Style};
use crate::analysis::{Analysis, Peak, Queue};
use crate::model::NodeId;
use crate::text::counted;
use crate::time::{Cycle, Exact, Time};

/// The answers to `--items` and `--until`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Answers {
    pub items: Option<(Cycle, Time)>,
    /// No count means endlessly many.
    pub until: Option<(Time, Option<Cycle>)>,
}

pub fn write(out: &mut dyn Write, analysis: &Analysis, answers: Answers, style: Style) -> io::Result<()> {
    let model = &analysis.model;
    match style.layout {
        Layout::Table => table(out, analysis, answers, style),
        Layout::Csv => {
            let row = |node| {
                let of_line = |value| if node == model.final_node() { value } else { Value::Null };
                let items = answers.items.map(|(_, time)| ("time_for_items", of_line(time.into())));
                let until = answers.until.map(|(_, count)| ("items_until", of_line(count.into())));
                node_record(analysis, node).into_iter().chain(items).chain(until).collect()
            };
            data::csv(out, style.exact, model.nodes().map(row))
        }
        Layout::Json => {
            let mut json = Json::new(out, style.exact);
            json.field("final", model.name(model.final_node()))?;
            json.field("unit", model.unit())?;
            json.field(
                "bottlenecks",
                Value::from_iter(analysis.rates.bottlenecks().iter().map(|&node| model.name(node))),
            )?;
            if let Some((count, time)) = answers.items {
                json.field("items", Value::Record(vec![("count", count.into()), ("time", time.into())]))?;
            }
            if let Some((time, count)) = answers.until {
                json.field("until", Value::Record(vec![("time", time.into()), ("count", count.into())]))?;
            }
            json.rows("nodes", model.nodes().map(|node| node_record(analysis, node)))?;
            json.rows("queues", analysis.queues.iter().map(|queue| queue_record(analysis, queue)))?;
            json.finish()
        }
    }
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
pub fn regime_cells(analysis: &Analysis, node: NodeId, show: impl Fn(Exact) -> String) -> [String; 6] {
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
    let mut record = vec![("name", model.name(node).into()), ("type", model.rule(node).kind.node_type().name().into())];
    record.extend(regime_record(analysis, node));
    record.extend([("load", load.map(|it| it.share).into()), ("slack", load.map(|it| it.slack).into())]);
    record
}

fn queue_record<'a>(analysis: &'a Analysis, queue: &Queue) -> Record<'a> {
    vec![
        ("from", analysis.model.name(queue.from).into()),
        ("to", analysis.model.name(queue.to).into()),
        ("peak", queue.peak.items().into()),
        ("growth", queue.growth.into()),
        ("bounded", Value::Flag(queue.peak != Peak::Unbounded)),
    ]
}

fn table(out: &mut dyn Write, analysis: &Analysis, answers: Answers, style: Style) -> io::Result<()> {
    let (model, words) = (&analysis.model, Words { analysis, exact: style.exact });
    let items =
        answers.items.map(|(count, time)| format!("Making {} takes {}.", counted(count, "item"), words.time(time)));
    let until = answers.until.map(|(time, count)| {
        let made = count.map_or_else(|| "endlessly many items".to_owned(), |count| counted(count, "item"));
        format!("By {} the line has made {made}.", words.time(time))
    });
    let mut page = Page::new(out);
    page.sentences(words.line().into_iter().chain(items).chain(until))?;

    let titles = ["node", "type", "class", "f0", "ks", "fs", "D", "T", "interval", "load", "slack"];
    let row = |node| {
        let [class, f0, ks, fs, rise, period] = regime_cells(analysis, node, |number| style.shown(number));
        let [load, slack] =
            analysis.rates.load(node).map(|it| [style.percent(it.share), style.shown(it.slack)]).unwrap_or_default();
        let (name, node_type) = (model.name(node).to_owned(), model.rule(node).kind.node_type().name().to_owned());
        [name, node_type, class, f0, ks, fs, rise, period, style.shown(analysis.rates.interval(node)), load, slack]
    };
    page.table(
        titles.map(|title| (title, if matches!(title, "node" | "type") { Left } else { Right })),
        model.nodes().map(row),
    )?;

    let mut waiting = analysis.queues.iter().filter(|queue| queue.peak != Peak::Items(0)).peekable();
    if waiting.peek().is_some() {
        let row = |queue: &Queue| {
            let growth = queue.growth.map_or_else(|| "endless".to_owned(), |growth| style.shown(growth));
            [model.name(queue.from).to_owned(), model.name(queue.to).to_owned(), words::peak(queue.peak), growth]
        };
        page.table([("queue from", Left), ("to", Left), ("peak", Right), ("growth", Right)], waiting.map(row))?;
    }
    page.finish()
}
