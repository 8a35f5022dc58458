//! The report of `balance`.

use std::io::{self, Write};

use super::Align::{Left, Right};
use super::data::Value;
use super::table::Page;
use super::words::Words;
use super::{Layout, Style, csv, json};
use crate::analysis::Analysis;
use crate::design::{Balance, Goal};
use crate::model::NodeId;
use crate::text::counted;

/// `before` is the line as it was given.
pub fn write(
    out: &mut dyn Write,
    before: &Analysis,
    balance: &Balance,
    style: Style,
) -> io::Result<()> {
    let model = &balance.model;
    let machines_before = |node| i128::from(before.model.rule(node).kind.machines());
    let load = |node| balance.rates.load(node).unwrap_or_default();
    let operations = balance
        .machines
        .iter()
        .map(|&(node, machines)| (node, i128::from(machines)));
    match style.layout {
        Layout::Json => {
            let machines = Value::Record(
                operations
                    .map(|(node, machines)| (model.name(node), machines.into()))
                    .collect(),
            );
            let record = vec![
                ("interval", balance.rates.output_interval().into()),
                ("total", i128::from(balance.total()).into()),
                ("machines", machines),
            ];
            json::write(out, style.exact, record)
        }
        Layout::Csv => {
            let record = |(node, machines): (NodeId, i128)| {
                vec![
                    ("name", model.name(node).into()),
                    ("before", machines_before(node).into()),
                    ("machines", machines.into()),
                    ("load", load(node).into()),
                ]
            };
            csv::write(out, style.exact, operations.map(record))
        }
        Layout::Table => {
            let (words, total) = (
                Words {
                    analysis: before,
                    exact: style.exact,
                },
                balance.total(),
            );
            let (reached, machines) = (
                words.time(balance.rates.output_interval()),
                counted(total, "machine"),
            );
            let result = match balance.goal {
                Goal::Interval(target) => {
                    format!(
                        "An interval of {} takes {machines}, which reach {reached}.",
                        words.time(target)
                    )
                }
                Goal::Machines(allowed) if allowed == total => {
                    format!("The best interval for {machines} is {reached}.")
                }
                Goal::Machines(allowed) => {
                    format!(
                        "The best interval for {allowed} machines is {reached}, and it takes only {total}."
                    )
                }
            };
            let today = counted(
                balance
                    .machines
                    .iter()
                    .map(|&(node, _)| machines_before(node))
                    .sum::<i128>(),
                "machine",
            );
            let mut page = Page::new(out);
            page.sentences([
                result,
                format!(
                    "As given, the line has {today} and an interval of {}.",
                    words.time(before.rates.output_interval())
                ),
            ])?;
            let row = |(node, machines): (NodeId, i128)| {
                [
                    model.name(node).to_owned(),
                    machines_before(node).to_string(),
                    machines.to_string(),
                    style.percent(load(node)),
                ]
            };
            page.table(
                [
                    ("operation", Left),
                    ("before", Right),
                    ("machines", Right),
                    ("load", Right),
                ],
                operations.map(row),
            )?;
            page.finish()
        }
    }
}
