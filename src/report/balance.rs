//! The report of `balance`: how many machines each operation needs.

use super::data::{CsvTable, Record, Value};
use super::document::{Document, ROUNDING_NOTE, Table};
use super::phrases::Phrases;
use super::{Amount, Report, Style};
use crate::analysis::Analysis;
use crate::design::{Balance, Goal, PlantBalance};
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

/// In a plant, people and shared machines are counted too.
pub struct PlantBalanceReport<'a> {
    pub balance: &'a PlantBalance,
}

impl Report for PlantBalanceReport<'_> {
    fn document(&self, style: Style) -> Document {
        let mut table = Table::default()
            .words(["operation or resource"])
            .figures(["before", "count", "load"]);
        for row in &self.balance.rows {
            let load = Amount::from(row.load).percent(style.exact);
            table.push_row([
                &row.name,
                &row.before.to_string(),
                &row.count.to_string(),
                &load,
            ]);
        }
        let say = Phrases {
            model: &self.balance.model,
            exact: style.exact,
        };
        let mut document = Document::default();
        document.sentences([
            self.result(say),
            self.certainty().to_owned(),
            self.as_given(say),
        ]);
        document.table(table);
        document.explain_rounding(ROUNDING_NOTE);
        document
    }

    fn json(&self, _: Style) -> Value<'_> {
        let mut machines = Record::new();
        for row in &self.balance.rows {
            machines.add(&row.name, row.count);
        }
        Record::new()
            .with("interval", self.balance.interval)
            .with("total", self.balance.total())
            .with("machines", machines)
            .with("optimal", self.balance.is_optimal)
            .into()
    }

    fn csv(&self) -> CsvTable<'_> {
        CsvTable::new(self.balance.rows.iter().map(|row| {
            Record::new()
                .with("name", row.name.as_str())
                .with("before", row.before)
                .with("machines", row.count)
                .with("load", row.load)
        }))
    }
}

impl PlantBalanceReport<'_> {
    fn result(&self, say: Phrases) -> String {
        let total = self.balance.total();
        let reached = say.duration(self.balance.interval.into());
        match self.balance.goal {
            Goal::Interval(target) => format!(
                "An interval of {} can be kept with {total} machines and people in all, which reach {reached}.",
                say.time(target)
            ),
            Goal::Machines(allowed) => format!(
                "With {total} of the {allowed} machines and people that are allowed, the interval is {reached}."
            ),
        }
    }

    fn certainty(&self) -> &'static str {
        if self.balance.is_optimal {
            "That is proved the best."
        } else {
            "That is the best that a search found."
        }
    }

    fn as_given(&self, say: Phrases) -> String {
        let total: u64 = self
            .balance
            .rows
            .iter()
            .map(|row| u64::from(row.before))
            .sum();
        match self.balance.interval_before {
            Some(interval) => format!(
                "As given, the plant has {total} and an interval of {}.",
                say.duration(interval.into())
            ),
            None => format!("As given, the plant has {total} and does not run."),
        }
    }
}
