//! The report of `linearize --method output`, for a line or a plant: the even beat that each node is never late for,
//! and how many finished items must be stored to keep the last one.

use super::analyze::{NodeRegime, REGIME_TITLES};
use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::linearize::{LinearizeReport, method_record};
use super::{Phrases, Report, Style};
use crate::analysis::Analysis;
use crate::design::{Line, Linearization};
use crate::model::{Model, NodeId};
use crate::plant::PlantAnalysis;
use crate::text::counted;

pub struct EvenOutputReport<'a> {
    pub before: Before<'a>,
    pub result: &'a Linearization,
}

/// The analysis of the model as it was given.
#[derive(Clone, Copy)]
pub enum Before<'a> {
    Line(&'a Analysis),
    Plant(&'a PlantAnalysis),
}

impl Report for EvenOutputReport<'_> {
    fn document(&self, style: Style) -> Document {
        let mut document = Document::default();
        document.sentences(self.sentences(Phrases {
            model: self.model(),
            exact: style.exact,
        }));
        document.table(self.node_table(style));
        if let Some(methods) = self.other_methods() {
            document.table(methods.method_table(style));
        }
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    /// It has the fields of the other methods, and then `stored`.
    fn json(&self, _: Style) -> Value<'_> {
        let model = self.model();
        let mut methods = Vec::new();
        match self.other_methods() {
            Some(all) => all.for_each_method(|result| methods.push(method_record(result))),
            None => methods.push(method_record(self.result)),
        }
        Record::new()
            .with("method", self.result.method.name())
            .with("final", model.name(model.final_node()))
            .with("throughput_loss", self.result.throughput_loss)
            .with("added_latency", self.result.added_latency)
            .with("nodes", Value::rows(self.node_records()))
            .with("methods", Value::list(methods))
            .with("growing_queues", Value::List(Vec::new()))
            .with("beat_set_by", Value::Null)
            .with("stored", self.result.stored)
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.node_records())
    }
}

impl EvenOutputReport<'_> {
    fn model(&self) -> &Model {
        match self.before {
            Before::Line(analysis) => &analysis.model,
            Before::Plant(analysis) => &analysis.model,
        }
    }

    fn regime(&self, node: NodeId) -> NodeRegime {
        match self.before {
            Before::Line(analysis) => NodeRegime::in_line(analysis, node),
            Before::Plant(analysis) => NodeRegime::in_plant(analysis, node),
        }
    }

    /// Only a line has other methods to compare with.
    fn other_methods(&self) -> Option<LinearizeReport<'_>> {
        match self.before {
            Before::Line(analysis) => Some(LinearizeReport {
                analysis,
                chosen: self.result,
            }),
            Before::Plant(_) => None,
        }
    }

    /// A node whose cycles come to an end has none.
    fn beat(&self, node: NodeId) -> Option<Line> {
        if self.result.without_beat.contains(&node) {
            None
        } else {
            Some(self.result.lines[node])
        }
    }

    fn sentences(&self, say: Phrases) -> Vec<String> {
        let result = self.result;
        let last = say.name(self.model().final_node());
        let every = say.time(result.output().d);
        let first = say.time(result.output().f0);
        let beat = format!(
            "By the output method, {last} can deliver an item every {every}, the first at {first}."
        );
        let stored = result.stored.unwrap_or(0);
        if stored == 0 {
            return vec![
                beat,
                "Its items already come at that beat, so none has to be stored.".to_owned(),
            ];
        }
        let items = counted(stored, "finished item");
        let delay = if result.added_latency.is_zero() {
            "no".to_owned()
        } else {
            say.time(result.added_latency)
        };
        vec![
            beat,
            format!(
                "That takes a store for {items}. It costs no throughput, and the first item comes {delay} later."
            ),
        ]
    }

    fn node_table(&self, style: Style) -> Table {
        let show = |number| style.shown(number);
        let mut table = Table::default()
            .words(["node"])
            .figures(REGIME_TITLES)
            .figures(["new f0", "d"]);
        for node in self.model().nodes() {
            let mut row = vec![self.model().name(node).to_owned()];
            row.extend(self.regime(node).cells(show));
            if let Some(beat) = self.beat(node) {
                row.extend([show(beat.f0), show(beat.d)]);
            }
            table.push_row(row);
        }
        table
    }

    fn node_records(&self) -> impl Iterator<Item = Record<'_>> {
        self.model().nodes().map(|node| {
            let beat = self.beat(node);
            let after = Record::new()
                .with("f0", beat.map(|beat| beat.f0))
                .with("d", beat.map(|beat| beat.d));
            Record::new()
                .with("name", self.model().name(node))
                .with("before", self.regime(node).record())
                .with("after", after)
                .with("changes", Value::List(Vec::new()))
        })
    }
}
