//! The report of `balance`: how many machines each operation needs.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::phrases::Phrases;
use super::{Report, Style};
use crate::analysis::Analysis;
use crate::design::{Balance, Goal};
use crate::model::NodeId;
use crate::text::counted;
use crate::time::Exact;

pub struct BalanceReport<'a> {
    /// The line as it was given.
    pub before: &'a Analysis,
    pub balance: &'a Balance,
}

impl Report for BalanceReport<'_> {
    fn document(&self, style: Style) -> Document {
        let model = &self.before.model;
        let mut table = Table::default()
            .words(["operation"])
            .figures(["before", "machines", "load"]);
        for &(node, machines) in &self.balance.machines {
            table.push_row([
                model.name(node).to_owned(),
                self.machines_before(node).to_string(),
                machines.to_string(),
                style.percent(self.load(node)),
            ]);
        }

        let say = Phrases {
            model,
            exact: style.exact,
        };
        let mut document = Document::default();
        document.sentences([self.result(say), self.as_given(say)]);
        document.table(table);
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let mut machines = Record::new();
        for &(node, count) in &self.balance.machines {
            machines.add(self.balance.model.name(node), count);
        }
        Record::new()
            .with("interval", self.balance.rates.output_interval())
            .with("total", self.balance.total())
            .with("machines", machines)
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.balance.machines.iter().map(|&(node, machines)| {
            Record::new()
                .with("name", self.balance.model.name(node))
                .with("before", self.machines_before(node))
                .with("machines", machines)
                .with("load", self.load(node))
        }))
    }
}

impl BalanceReport<'_> {
    fn machines_before(&self, node: NodeId) -> u64 {
        self.before.model.rule(node).kind.machines().into()
    }

    fn load(&self, node: NodeId) -> Exact {
        self.balance.rates.load(node).unwrap_or_default()
    }

    fn result(&self, say: Phrases) -> String {
        let total = self.balance.total();
        let machines = counted(total, "machine");
        let reached = say.time(self.balance.rates.output_interval());
        match self.balance.goal {
            Goal::Interval(target) => format!(
                "An interval of {} takes {machines}, which reach {reached}.",
                say.time(target)
            ),
            Goal::Machines(allowed) if allowed == total => {
                format!("The best interval for {machines} is {reached}.")
            }
            Goal::Machines(allowed) => {
                format!(
                    "The best interval for {allowed} machines is {reached}, and it takes only {total}."
                )
            }
        }
    }

    fn as_given(&self, say: Phrases) -> String {
        let total: u64 = self
            .balance
            .machines
            .iter()
            .map(|&(node, _)| self.machines_before(node))
            .sum();
        let machines = counted(total, "machine");
        let interval = say.time(self.before.rates.output_interval());
        format!("As given, the line has {machines} and an interval of {interval}.")
    }
}
