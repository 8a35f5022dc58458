//! The rows of `schedule`. There may be more than the memory holds, so each is written as it comes.

use std::io::{self, Write};

use super::data::{Record, Value, csv, json};
use super::document::{Align, ROUNDING_NOTE};
use super::render::{COLUMN_GAP, column_width};
use super::{Layout, Style};
use crate::model::{Model, NodeId};
use crate::text::printable;
use crate::time::calendar::Calendar;
use crate::time::{Cycle, Decimal, Scale, Ticks, Time};

/// One row: one cycle of one node.
pub struct CycleTimes {
    pub node: NodeId,
    pub cycle: Cycle,
    pub start: Ticks,
    pub finish: Ticks,
    /// The time since the node's previous finish. Cycle 0 has none.
    pub interval: Option<Ticks>,
    /// When the item leaves the node, which is after its finish if it is blocked. In a plant it may never leave.
    pub leave: Option<Ticks>,
}

/// Writes one row.
pub type Emit<'e> = &'e mut dyn FnMut(&CycleTimes) -> io::Result<()>;

/// All that must be known before the first row.
pub struct Schedule<'a> {
    pub model: &'a Model,
    /// The nodes that have rows.
    pub nodes: &'a [NodeId],
    /// The scale of the rows' ticks.
    pub scale: Scale,
    pub largest: Largest,
    pub style: Style,
}

/// About the largest values that the rows will have. They set the widths of a table's columns.
#[derive(Debug, Clone, Copy, Default)]
pub struct Largest {
    pub cycle: Cycle,
    pub time: Time,
    pub interval: Time,
}

impl Largest {
    pub fn up_to(cycle: Cycle) -> Self {
        Self {
            cycle,
            ..Self::default()
        }
    }

    /// Makes room for a row with this finish and this interval.
    pub fn include(&mut self, finish: Time, interval: Time) {
        self.time = self.time.max(finish);
        self.interval = self.interval.max(interval);
    }
}

impl Schedule<'_> {
    /// Writes the rows that `produce` emits.
    pub fn write<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(Emit) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.style.layout {
            Layout::Table => {
                let mut table = TextTable::new(self, out)?;
                produce(&mut |row| table.write_row(row))?;
                Ok(table.finish()?)
            }
            Layout::Csv => {
                let mut records = Records::new(self);
                let mut writer = csv::Writer::new(out, &self.titles(), self.style.exact)?;
                produce(&mut |row| writer.write_row(records.of(row)))?;
                Ok(writer.finish()?)
            }
            Layout::Json => {
                let mut records = Records::new(self);
                json::stream(out, self.style.exact, |write_row| {
                    produce(&mut |row| write_row(records.of(row)))
                })
            }
        }
    }

    fn titles(&self) -> Vec<&'static str> {
        let mut titles = vec!["node", "cycle", "start", "finish", "interval"];
        if self.shows_leave() {
            titles.push("leave");
        }
        if self.calendar().is_some() {
            titles.push("date");
        }
        titles
    }

    /// Only a buffer can make an item leave later than it finishes.
    fn shows_leave(&self) -> bool {
        let limits_sent_items = |node| {
            self.model
                .behaviour(node)
                .flow()
                .sent
                .is_some_and(|places| places.buffer.is_some())
        };
        self.model.has_buffers() || self.model.nodes().any(limits_sent_items)
    }

    /// The model's calendar, if it gives dates. Each row then has the date of its finish.
    fn calendar(&self) -> Option<Calendar> {
        self.model.calendar().filter(Calendar::has_dates)
    }

    /// The width that each column of a table is expected to need, in the order of the titles.
    fn widths(&self) -> Vec<usize> {
        let room_for_fraction = self.style.shown(self.scale.time(1)).len() - 1;
        let room_for = |time: Time| time.floor().to_string().len() + room_for_fraction;
        let width_of = |title: &str| match title {
            "node" => column_width(self.nodes.iter().map(|&node| self.model.name(node))),
            "cycle" => self.largest.cycle.to_string().len(),
            "date" => "2027-01-06T09:30:00".len(),
            "interval" => room_for(self.largest.interval),
            _ => room_for(self.largest.time),
        };
        self.titles()
            .into_iter()
            .map(|title| width_of(title).max(title.len()))
            .collect()
    }
}

/// Turns rows into records for JSON and CSV. One record's memory serves every row.
struct Records<'a> {
    model: &'a Model,
    scale: Scale,
    /// The length of one tick, if that is a finite decimal.
    tick: Option<Decimal>,
    shows_leave: bool,
    calendar: Option<Calendar>,
    record: Record<'a>,
}

impl<'a> Records<'a> {
    fn new(schedule: &Schedule<'a>) -> Self {
        Self {
            model: schedule.model,
            scale: schedule.scale,
            tick: schedule.scale.time(1).as_decimal(),
            shows_leave: schedule.shows_leave(),
            calendar: schedule.calendar(),
            record: Record::new(),
        }
    }

    fn of(&mut self, row: &CycleTimes) -> &Record<'a> {
        self.record.clear();
        self.record.add("node", self.model.name(row.node));
        self.record.add("cycle", row.cycle);
        self.record.add("start", self.time(row.start));
        self.record.add("finish", self.time(row.finish));
        self.record
            .add("interval", row.interval.map(|interval| self.time(interval)));
        if self.shows_leave {
            self.record
                .add("leave", row.leave.map(|leave| self.time(leave)));
        }
        if let Some(calendar) = &self.calendar {
            let date = calendar.date(self.scale.time(row.finish));
            self.record.add("date", date.map(|date| date.to_string()));
        }
        &self.record
    }

    fn time(&self, ticks: Ticks) -> Value<'a> {
        // One multiplication is much quicker than reducing a fraction.
        match self.tick.and_then(|tick| tick.times(ticks)) {
            Some(decimal) => Value::Decimal(decimal),
            None => Value::Number(self.scale.time(ticks)),
        }
    }
}

/// A table whose widths are estimated beforehand. A cell may overrun its column, and still stands apart from the next.
struct TextTable<'a> {
    schedule: &'a Schedule<'a>,
    out: &'a mut dyn Write,
    widths: Vec<usize>,
    shows_leave: bool,
    calendar: Option<Calendar>,
    has_rounded: bool,
    /// The line under way, how many cells it has so far, and a buffer for the next one.
    line: String,
    column: usize,
    cell: String,
}

impl<'a> TextTable<'a> {
    fn new(schedule: &'a Schedule<'a>, out: &'a mut dyn Write) -> io::Result<Self> {
        let mut table = Self {
            schedule,
            out,
            widths: schedule.widths(),
            shows_leave: schedule.shows_leave(),
            calendar: schedule.calendar(),
            has_rounded: false,
            line: String::new(),
            column: 0,
            cell: String::new(),
        };
        for title in schedule.titles() {
            table.cell.push_str(title);
            table.end_cell();
        }
        table.end_line()?;
        Ok(table)
    }

    fn write_row(&mut self, row: &CycleTimes) -> io::Result<()> {
        self.cell
            .push_str(&printable(self.schedule.model.name(row.node)));
        self.end_cell();
        Decimal::whole(row.cycle).push_to(&mut self.cell);
        self.end_cell();
        self.push_time(Some(row.start));
        self.push_time(Some(row.finish));
        self.push_time(row.interval);
        if self.shows_leave {
            self.push_time(row.leave);
        }
        if let Some(calendar) = &self.calendar {
            if let Some(date) = calendar.date(self.schedule.scale.time(row.finish)) {
                self.cell.push_str(&date.to_string());
            }
            self.end_cell();
        }
        self.end_line()
    }

    /// With no time, the cell is empty.
    fn push_time(&mut self, ticks: Option<Ticks>) {
        let Some(ticks) = ticks else {
            return self.end_cell();
        };
        let time = self.schedule.scale.time(ticks);
        if self.schedule.style.exact {
            time.push_in_full(&mut self.cell);
        } else {
            time.push_brief(&mut self.cell);
        }
        self.has_rounded |= self.cell.starts_with('~');
        self.end_cell();
    }

    fn end_cell(&mut self) {
        let align = if self.column == 0 {
            Align::Left
        } else {
            Align::Right
        };
        align.pad(&mut self.line, &self.cell, self.widths[self.column]);
        self.line.push_str(COLUMN_GAP);
        self.cell.clear();
        self.column += 1;
    }

    fn end_line(&mut self) -> io::Result<()> {
        writeln!(self.out, "{}", self.line.trim_end())?;
        self.line.clear();
        self.column = 0;
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        if self.has_rounded {
            writeln!(self.out, "\n{ROUNDING_NOTE}")?;
        }
        Ok(())
    }
}
