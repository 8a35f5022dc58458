//! The rows of `schedule`, written as they come.

use std::io::{self, Write};

use super::csv::Csv;
use super::data::{self, Value};
use super::table::{Align, ROUNDING_NOTE, WIDEST_COLUMN};
use super::{Layout, Style};
use crate::analysis::Analysis;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Cycle, Exact, Scale, Ticks, Time, decimal_parts};

const TITLES: [&str; 6] = ["node", "cycle", "start", "finish", "interval", "leave"];

pub struct CycleTimes {
    pub node: NodeId,
    pub cycle: Cycle,
    pub start: Ticks,
    pub finish: Ticks,
    pub interval: Option<Ticks>,
    pub leave: Ticks,
}

pub struct Schedule<'a> {
    pub analysis: &'a Analysis,
    pub nodes: &'a [NodeId],
    /// It tells how wide a table's columns will have to be.
    pub last_cycle: Cycle,
    /// That of the rows' ticks.
    pub scale: Scale,
    pub style: Style,
}

impl Schedule<'_> {
    pub fn write<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(&mut dyn FnMut(&CycleTimes) -> io::Result<()>) -> Result<(), E>,
    ) -> Result<(), E> {
        let model = &self.analysis.model;
        let columns = TITLES.len() - usize::from(!model.has_buffers());
        if self.style.layout == Layout::Table {
            let (widths, mut has_rounded) = (self.widths(), false);
            table_row(out, &TITLES.map(str::to_owned)[..columns], &widths)?;
            produce(&mut |row| {
                let show = |ticks| self.style.shown(self.scale.time(ticks));
                let name = printable(model.name(row.node)).into_owned();
                let cells = [
                    name,
                    row.cycle.to_string(),
                    show(row.start),
                    show(row.finish),
                    row.interval.map(show).unwrap_or_default(),
                    show(row.leave),
                ];
                has_rounded |= cells[2..].iter().any(|cell| cell.starts_with('~'));
                table_row(out, &cells[..columns], &widths)
            })?;
            return Ok(if has_rounded { writeln!(out, "\n{ROUNDING_NOTE}") } else { Ok(()) }?);
        }
        // Decimal ticks are printed by moving the point.
        let decimal = self
            .scale
            .time(1)
            .as_decimal()
            .and_then(|(factor, places)| Some((u64::try_from(factor).ok()?, places as usize)));
        let digits = |ticks: Ticks| {
            decimal.and_then(|(factor, places)| Some((u64::try_from(ticks).ok()?.checked_mul(factor)?, places)))
        };
        let time = |ticks: Ticks| {
            digits(ticks)
                .map_or_else(|| self.scale.time(ticks).into(), |(digits, places)| Value::Decimal { digits, places })
        };
        if self.style.layout == Layout::Csv {
            let mut csv = Csv::new(out, &TITLES[..columns])?;
            produce(&mut |row| {
                csv.text(model.name(row.node));
                csv.number(|cell| cell.extend_from_slice(itoa::Buffer::new().format(row.cycle as u64).as_bytes()));
                for ticks in &[Some(row.start), Some(row.finish), row.interval, Some(row.leave)][..columns - 2] {
                    csv.number(|cell| match ticks.map(|ticks| digits(ticks).ok_or(ticks)) {
                        Some(Ok((digits, places))) => {
                            decimal_parts(itoa::Buffer::new().format(digits), places, |part| match part.as_bytes() {
                                &[digit] => cell.push(digit),
                                digits => cell.extend_from_slice(digits),
                            })
                        }
                        Some(Err(ticks)) => time(ticks).push_number(self.style.exact, cell),
                        None => {}
                    });
                }
                csv.end_row()
            })?;
            return Ok(csv.finish()?);
        }
        data::stream(out, self.style, &TITLES[..columns], |emit| {
            produce(&mut |row| {
                let cells = [
                    (TITLES[0], model.name(row.node).into()),
                    (TITLES[1], row.cycle.into()),
                    (TITLES[2], time(row.start)),
                    (TITLES[3], time(row.finish)),
                    (TITLES[4], row.interval.map_or(Value::Null, time)),
                    (TITLES[5], time(row.leave)),
                ];
                emit(&cells[..columns])
            })
        })
    }

    fn widths(&self) -> [usize; 6] {
        let (analysis, last_cycle) = (self.analysis, self.last_cycle);
        let latest = |node| match analysis.finish(node, last_cycle) {
            Some(finish) => finish.ok().map(|ticks| analysis.timing.scale.time(ticks)),
            None => analysis.rates.interval(node).times(Exact::whole(last_cycle + 1)).ok(),
        };
        let longest_interval = |node| Some(analysis.regime(node).map_or(analysis.rates.interval(node), |it| it.rise));
        let room_for = |time: &dyn Fn(NodeId) -> Option<Time>| {
            let largest = self.nodes.iter().filter_map(|&node| time(node)).max().unwrap_or_default();
            largest.floor().to_string().len() + self.style.shown(self.scale.time(1)).len() - 1
        };
        let names = self.nodes.iter().map(|&node| width(&printable(analysis.model.name(node))));
        let (name, time) = (names.filter(|&it| it <= WIDEST_COLUMN).max().unwrap_or(0), room_for(&latest));
        let needed = [name, last_cycle.to_string().len(), time, time, room_for(&longest_interval), time];
        std::array::from_fn(|column| needed[column].max(TITLES[column].len()))
    }
}

fn table_row(out: &mut dyn Write, cells: &[String], widths: &[usize]) -> io::Result<()> {
    let mut line = String::new();
    for (column, cell) in cells.iter().enumerate() {
        // The widths are estimates, so a cell may overrun its own. It must still stand apart.
        if column == 0 { Align::Left } else { Align::Right }.pad(&mut line, cell, widths[column]);
        line.push_str("  ");
    }
    writeln!(out, "{}", line.trim_end())
}
