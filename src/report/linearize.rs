//! The report of `linearize` by the methods that change the nodes of a line: each node before and after, and the
//! methods side by side. The method `output` has a report of its own, in `even_output`.

use super::analyze::{NodeRegime, REGIME_TITLES};
use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::words::{self, Words};
use super::{Report, Style};
use crate::analysis::Analysis;
use crate::design::{Linearization, Method};
use crate::model::NodeId;
use crate::text::{counted, listed};
use crate::time::Exact;

pub struct LinearizeReport<'a> {
    /// The line as it was given.
    pub analysis: &'a Analysis,
    /// The result of the method that was asked for.
    pub chosen: &'a Linearization,
}

impl Report for LinearizeReport<'_> {
    fn document(&self, style: Style) -> Document {
        let words = self.words(style);
        let mut sentences = vec![self.result(words), self.cost(words, style)];
        sentences.extend(hindrance(words, self.chosen));
        sentences.extend(self.without_buffers(words));
        sentences.extend(self.growing_queues(words));

        let mut document = Document::default();
        document.sentences(sentences);
        document.table(self.node_table(style));
        document.table(self.method_table(style));
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, style: Style) -> Value<'_> {
        let model = &self.analysis.model;
        let chosen = self.chosen;
        let mut methods = Vec::new();
        self.for_each_method(|result| methods.push(method_record(result)));
        let growing = chosen.growing.iter().map(|&(from, to)| {
            Record::new()
                .with("from", model.name(from))
                .with("to", model.name(to))
        });
        Record::new()
            .with("method", chosen.method.name())
            .with("final", model.name(model.final_node()))
            .with("throughput_loss", chosen.throughput_loss)
            .with("added_latency", chosen.added_latency)
            .with("nodes", Value::rows(self.node_records()))
            .with("methods", Value::list(methods))
            .with("growing_queues", Value::rows(growing))
            .with("beat_set_by", hindrance(self.words(style), chosen))
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.node_records())
    }
}

impl LinearizeReport<'_> {
    fn words(&self, style: Style) -> Words<'_> {
        Words {
            analysis: self.analysis,
            exact: style.exact,
        }
    }

    /// Passes on the result of every method that works on this line. `output` is among them only if it was chosen.
    pub(super) fn for_each_method(&self, mut take: impl FnMut(&Linearization)) {
        for method in Method::ALL {
            if method == self.chosen.method {
                take(self.chosen);
            } else if let Ok(other) = Linearization::of(self.analysis, method) {
                take(&other);
            }
        }
        if self.chosen.method == Method::Output {
            take(self.chosen);
        }
    }

    fn result(&self, words: Words) -> String {
        let say = words.phrases();
        let method = self.chosen.method;
        let last = say.name(self.analysis.model.final_node());
        let every = say.time(self.chosen.output().d);
        let first = say.time(self.chosen.output().f0);
        format!(
            "By the {method} method, {last} finishes an item every {every}, the first at {first}."
        )
    }

    fn cost(&self, words: Words, style: Style) -> String {
        let chosen = self.chosen;
        let loss = if chosen.throughput_loss.is_zero() {
            "no".to_owned()
        } else {
            format!("{} of the", style.percent(chosen.throughput_loss))
        };
        let delay = if chosen.added_latency.is_zero() {
            "no".to_owned()
        } else {
            words.phrases().time(chosen.added_latency)
        };
        format!("That costs {loss} throughput, and the first item comes {delay} later.")
    }

    fn without_buffers(&self, words: Words) -> Option<String> {
        let unlimited = self.chosen.without_buffers(&self.analysis.model)?;
        let interval = words.phrases().time(unlimited.output().d);
        let places = match unlimited.buffer_space.items() {
            Some(room) => format!(", with {} in all", counted(room, "place")),
            None => String::new(),
        };
        Some(format!(
            "With no limit on the queues it would be {interval}{places}."
        ))
    }

    fn growing_queues(&self, words: Words) -> Option<String> {
        let growing = &self.chosen.growing;
        if growing.is_empty() {
            return None;
        }
        let edges = listed(
            growing
                .iter()
                .map(|&(from, to)| words.phrases().edge(from, to)),
        );
        let items = if self.chosen.method == Method::Sync {
            "One node feeds consumers of unequal need, so items"
        } else {
            "Items"
        };
        Some(format!("{items} still pile up for ever {edges}."))
    }

    fn node_table(&self, style: Style) -> Table {
        let model = &self.analysis.model;
        let show = |number| style.shown(number);
        let mut table = Table::default()
            .words(["node"])
            .figures(REGIME_TITLES)
            .figures(["new f0", "d"])
            .words(["changes"]);
        for node in model.nodes() {
            let line = self.chosen.lines[node];
            let mut row = vec![model.name(node).to_owned()];
            row.extend(NodeRegime::in_line(self.analysis, node).cells(show));
            row.extend([show(line.f0), show(line.d)]);
            row.push(changes(self.analysis, self.chosen, node, show).join(", "));
            table.push_row(row);
        }
        table
    }

    pub(super) fn method_table(&self, style: Style) -> Table {
        let analysis = self.analysis;
        let mut table = Table::default().words(["method"]).figures([
            "interval",
            "first item",
            "throughput lost",
            "buffer space",
        ]);
        table.push_row([
            "as it is".to_owned(),
            style.shown(analysis.rates.output_interval()),
            style.shown(analysis.first_finish(analysis.model.final_node())),
            String::new(),
            words::peak(analysis.buffer_space()),
        ]);
        self.for_each_method(|result| {
            table.push_row([
                result.method.to_string(),
                style.shown(result.output().d),
                style.shown(result.output().f0),
                style.percent(result.throughput_loss),
                words::peak(result.buffer_space),
            ]);
        });
        table
    }

    fn node_records(&self) -> impl Iterator<Item = Record<'_>> {
        let analysis = self.analysis;
        analysis.model.nodes().map(move |node| {
            let before = NodeRegime::in_line(analysis, node).record();
            let line = self.chosen.lines[node];
            let changes = changes(analysis, self.chosen, node, |number| number.to_string());
            Record::new()
                .with("name", analysis.model.name(node))
                .with("before", before)
                .with("after", Record::new().with("f0", line.f0).with("d", line.d))
                .with("changes", Value::list(changes))
        })
    }
}

pub(super) fn method_record<'a>(result: &Linearization) -> Record<'a> {
    Record::new()
        .with("method", result.method.name())
        .with("d", result.output().d)
        .with("f0", result.output().f0)
        .with("throughput_loss", result.throughput_loss)
        .with("added_latency", result.added_latency)
        .with("buffer", result.buffer_space.items())
}

/// What the linearization did to one node: "time 2 -> 3", "pace from 12 every 3".
pub fn changes(
    analysis: &Analysis,
    after: &Linearization,
    node: NodeId,
    show: impl Fn(Exact) -> String,
) -> Vec<String> {
    let old = analysis.model.rule(node);
    let new = after.model.rule(node);
    let mut changes = Vec::new();
    if new.kind.time() != old.kind.time() {
        changes.push(format!(
            "time {} -> {}",
            show(old.kind.time()),
            show(new.kind.time())
        ));
    }
    if new.kind.first() != old.kind.first() {
        changes.push(format!(
            "first {} -> {}",
            show(old.kind.first()),
            show(new.kind.first())
        ));
    }
    if let Some(pace) = new.pace
        && new.pace != old.pace
    {
        changes.push(format!(
            "pace from {} every {}",
            show(pace.start),
            show(pace.every)
        ));
    }
    changes
}

/// Why the beat is longer than the line's own interval, if it is.
fn hindrance(words: Words, after: &Linearization) -> Option<String> {
    let say = words.phrases();
    let ring = after.hindrance.as_ref()?;
    let first = ring.nodes[0];
    let flow = words.analysis.model.behaviour(first).flow();
    let cause = if let Some(knobs) = words.knobs(&ring.knobs) {
        format!(
            "{knobs} leaves no room to even out {}",
            say.names(&ring.nodes)
        )
    } else if flow.pause.is_some() {
        format!(
            "every interval of {} must have room for its pause",
            say.name(first)
        )
    } else if !flow.times.is_empty() {
        format!(
            "every interval of {} must have room for its longest time",
            say.name(first)
        )
    } else {
        format!(
            "the set-up of {} must fit into its intervals",
            say.names(&ring.nodes)
        )
    };
    Some(format!(
        "The beat is longer than the line's own interval because {cause}."
    ))
}
