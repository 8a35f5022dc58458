//! The rows of `schedule`, written as they come.

use std::borrow::Cow;
use std::io::{self, Write};

use super::csv::{self, Csv};
use super::data::Value;
use super::json;
use super::table::{Align, ROUNDING_NOTE, WIDEST_COLUMN};
use super::{Layout, Style};
use crate::analysis::Analysis;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Backwards, Cycle, Exact, Scale, Ticks, Time};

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

pub type Emit<'e> = &'e mut dyn FnMut(&CycleTimes) -> io::Result<()>;

impl Schedule<'_> {
    pub fn write<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(Emit) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.style.layout {
            Layout::Table => self.table(out, produce),
            Layout::Csv => self.csv(out, produce),
            Layout::Json => self.json(out, produce),
        }
    }

    /// Only a buffer makes an item leave later than it finishes.
    fn titles(&self) -> &[&str] {
        &TITLES[..TITLES.len() - usize::from(!self.analysis.model.has_buffers())]
    }

    fn table<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(Emit) -> Result<(), E>,
    ) -> Result<(), E> {
        let (widths, columns, mut has_rounded, mut line) =
            (self.widths(), self.titles().len(), false, String::new());
        let mut write_row = |cells: &mut dyn Iterator<Item = Cow<str>>| {
            line.clear();
            for (column, cell) in cells.take(columns).enumerate() {
                // The widths are estimates, so a cell may overrun its own. It must still stand apart.
                if column == 0 {
                    Align::Left
                } else {
                    Align::Right
                }
                .pad(&mut line, &cell, widths[column]);
                line.push_str("  ");
                has_rounded |= column > 0 && cell.starts_with('~');
            }
            writeln!(out, "{}", line.trim_end())
        };
        write_row(&mut TITLES.into_iter().map(Cow::from))?;
        produce(&mut |row| {
            let show = |ticks| self.style.shown(self.scale.time(ticks)).into();
            let times = [
                Some(row.start),
                Some(row.finish),
                row.interval,
                Some(row.leave),
            ]
            .into_iter();
            let first = [
                printable(self.analysis.model.name(row.node)),
                row.cycle.to_string().into(),
            ];
            write_row(
                &mut first
                    .into_iter()
                    .chain(times.map(|ticks| ticks.map_or("".into(), show))),
            )
        })?;
        Ok(if has_rounded {
            writeln!(out, "\n{ROUNDING_NOTE}")
        } else {
            Ok(())
        }?)
    }

    fn csv<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(Emit) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut csv, names, mut figures) = (
            Csv::new(out, self.titles())?,
            self.names(csv::push_text),
            Figures::of(self),
        );
        produce(&mut |row| {
            csv.cell(|cells| {
                cells.extend_from_slice(&names[row.node]);
                figures.push(row, [","; 5], ("", false), cells);
            });
            csv.end_row()
        })?;
        Ok(csv.finish()?)
    }

    fn json<E: From<io::Error>>(
        &self,
        out: &mut dyn Write,
        produce: impl FnOnce(Emit) -> Result<(), E>,
    ) -> Result<(), E> {
        const KEYS: [&str; 5] = [
            r#", "cycle": "#,
            r#", "start": "#,
            r#", "finish": "#,
            r#", "interval": "#,
            r#", "leave": "#,
        ];
        let (mut list, names, mut figures) = (
            json::List::new(out),
            self.names(json::push_text),
            Figures::of(self),
        );
        produce(&mut |row| {
            list.row(|text| {
                text.extend_from_slice(br#"{"node": "#);
                text.extend_from_slice(&names[row.node]);
                figures.push(row, KEYS, ("null", self.style.exact), text);
                text.push(b'}');
            })
        })?;
        Ok(list.finish()?)
    }

    /// For each node of the model, its name as a row has it, if it is listed.
    fn names(&self, spell: fn(&str, &mut Vec<u8>)) -> Vec<Vec<u8>> {
        let mut names = vec![Vec::new(); self.analysis.model.node_count()];
        for &node in self.nodes {
            names[node].clear();
            spell(self.analysis.model.name(node), &mut names[node]);
        }
        names
    }

    fn widths(&self) -> [usize; 6] {
        let (analysis, last_cycle) = (self.analysis, self.last_cycle);
        let latest = |node| match analysis.finish(node, last_cycle) {
            Some(finish) => finish.ok().map(|ticks| analysis.timing.scale.time(ticks)),
            None => analysis
                .rates
                .interval(node)
                .times(Exact::whole(last_cycle + 1))
                .ok(),
        };
        let longest_interval = |node| {
            Some(
                analysis
                    .regime(node)
                    .map_or(analysis.rates.interval(node), |it| it.rise),
            )
        };
        let room_for = |time: &dyn Fn(NodeId) -> Option<Time>| {
            let largest = self
                .nodes
                .iter()
                .filter_map(|&node| time(node))
                .max()
                .unwrap_or_default();
            largest.floor().to_string().len() + self.style.shown(self.scale.time(1)).len() - 1
        };
        let names = self
            .nodes
            .iter()
            .map(|&node| width(&printable(analysis.model.name(node))));
        let (name, time) = (
            names.filter(|&it| it <= WIDEST_COLUMN).max().unwrap_or(0),
            room_for(&latest),
        );
        let needed = [
            name,
            last_cycle.to_string().len(),
            time,
            time,
            room_for(&longest_interval),
            time,
        ];
        std::array::from_fn(|column| needed[column].max(TITLES[column].len()))
    }
}

/// Spells the numbers of a row for programs to read.
struct Figures {
    times: Times,
    has_leave: bool,
    /// No number takes 100 bytes.
    room: [u8; 600],
}

impl Figures {
    fn of(schedule: &Schedule) -> Self {
        let Schedule {
            scale,
            style: Style { exact, .. },
            ..
        } = *schedule;
        let decimal = scale
            .time(1)
            .as_decimal()
            .and_then(|(digits, places)| Some((digits.try_into().ok()?, places)));
        Self {
            times: Times {
                scale,
                exact,
                decimal,
            },
            has_leave: schedule.titles() == TITLES,
            room: [0; _],
        }
    }

    /// Each follows its label. `absent` stands for the interval of cycle 0.
    #[inline(always)]
    fn push(
        &mut self,
        row: &CycleTimes,
        labels: [&str; 5],
        (absent, has_quotes): (&str, bool),
        text: &mut Vec<u8>,
    ) {
        let mut figures = Backwards::new(&mut self.room);
        let [cycle, start, finish, interval, leave] = labels;
        if self.has_leave {
            self.times
                .prepend(leave, row.leave, has_quotes, &mut figures);
        }
        match row.interval {
            Some(ticks) => self
                .times
                .prepend(interval, ticks, has_quotes, &mut figures),
            None => figures.prepend([interval, absent].concat().as_bytes()),
        }
        self.times
            .prepend(finish, row.finish, has_quotes, &mut figures);
        self.times
            .prepend(start, row.start, has_quotes, &mut figures);
        figures.prepend_decimal(row.cycle, 0);
        figures.prepend(cycle.as_bytes());
        text.extend_from_slice(figures.text());
    }
}

struct Times {
    scale: Scale,
    exact: bool,
    /// The digits and places of one tick, if it is a decimal. Moving the point spares a fraction for every number.
    decimal: Option<(u64, usize)>,
}

impl Times {
    #[inline(always)]
    fn prepend(&self, label: &str, ticks: Ticks, has_quotes: bool, figures: &mut Backwards) {
        if has_quotes {
            figures.prepend(b"\"");
        }
        match self.decimal.and_then(|(tick, places)| {
            Some((u64::try_from(ticks).ok()?.checked_mul(tick)?, places))
        }) {
            Some((digits, places)) => figures.prepend_decimal(digits.into(), places),
            None => figures.prepend(&self.by_fraction(ticks)),
        }
        if has_quotes {
            figures.prepend(b"\"");
        }
        figures.prepend(label.as_bytes());
    }

    fn by_fraction(&self, ticks: Ticks) -> Vec<u8> {
        let mut text = Vec::new();
        Value::from(self.scale.time(ticks)).push_number(self.exact, &mut text);
        text
    }
}
