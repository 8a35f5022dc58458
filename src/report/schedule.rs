//! The rows of `schedule`, written as they come.

use std::io::{self, Write};

use super::data::{csv_field, json_string, number};
use super::table::{Align, ROUNDING_NOTE, WIDEST_COLUMN};
use super::{Layout, Style};
use crate::analysis::Analysis;
use crate::model::NodeId;
use crate::text::{printable, width};
use crate::time::{Cycle, Exact, Scale, Ticks, Time, decimal_parts};

const TITLES: [&str; 5] = ["node", "cycle", "start", "finish", "interval"];
const FLUSH_BYTES: usize = 1 << 16;

pub struct Row {
    /// The position of the node among those that the writer was made for.
    pub node: usize,
    pub cycle: Cycle,
    pub start: Ticks,
    pub finish: Ticks,
    pub interval: Option<Ticks>,
}

pub struct Writer<'w> {
    out: &'w mut dyn Write,
    pending: Vec<u8>,
    style: Style,
    scale: Scale,
    /// Where every tick count is a finite decimal: the factor to its digits, and its places.
    decimal: Option<(u64, usize)>,
    /// Each node's name, ready for this layout.
    names: Vec<String>,
    widths: [usize; 5],
    has_rows: bool,
    has_rounded: bool,
}

impl<'w> Writer<'w> {
    /// `last_cycle` tells how wide a table's columns will have to be.
    pub fn new(out: &'w mut dyn Write, analysis: &Analysis, nodes: &[NodeId], last_cycle: Cycle, style: Style) -> Self {
        let name = |&node: &NodeId| match style.layout {
            Layout::Table => printable(analysis.model.name(node)).into_owned(),
            Layout::Json => json_string(analysis.model.name(node)),
            Layout::Csv => csv_field(analysis.model.name(node)),
        };
        let (names, scale): (Vec<String>, _) = (nodes.iter().map(name).collect(), analysis.timing.scale);
        let tick = Exact::fraction(1, scale.ticks_per_unit());
        let decimal =
            tick.as_decimal().and_then(|(factor, places)| Some((u64::try_from(factor).ok()?, places as usize)));

        let latest = |node| match analysis.finish(node, last_cycle) {
            Some(finish) => finish.ok().map(|ticks| scale.time(ticks)),
            None => analysis.rates.interval(node).times(Exact::whole(last_cycle + 1)).ok(),
        };
        let longest_interval = |node| Some(analysis.regime(node).map_or(analysis.rates.interval(node), |it| it.rise));
        let room_for = |time: &dyn Fn(NodeId) -> Option<Time>| {
            let largest = nodes.iter().filter_map(|&node| time(node)).max().unwrap_or_default();
            largest.floor().to_string().len() + style.shown(tick).len() - 1
        };
        let (time_width, interval_width) = (room_for(&latest), room_for(&longest_interval));
        let name_width = names.iter().map(|name| width(name)).filter(|&it| it <= WIDEST_COLUMN).max().unwrap_or(0);
        let needed = [name_width, last_cycle.to_string().len(), time_width, time_width, interval_width];
        let widths = std::array::from_fn(|column| needed[column].max(TITLES[column].len()));

        let mut writer = Self {
            out,
            pending: Vec::new(),
            style,
            scale,
            decimal,
            names,
            widths,
            has_rows: false,
            has_rounded: false,
        };
        match style.layout {
            Layout::Table => writer.table_row(TITLES.map(str::to_owned)),
            Layout::Json => writer.text("["),
            Layout::Csv => writer.text(&(TITLES.join(",") + "\n")),
        }
        writer
    }

    pub fn row(&mut self, row: &Row) -> io::Result<()> {
        match self.style.layout {
            Layout::Csv => self.data_row(row, ["", ",", ",", ",", ",", "\n"], ""),
            Layout::Json => {
                let opening =
                    if std::mem::replace(&mut self.has_rows, true) { ",\n  {\"node\": " } else { "\n  {\"node\": " };
                self.data_row(
                    row,
                    [opening, ", \"cycle\": ", ", \"start\": ", ", \"finish\": ", ", \"interval\": ", "}"],
                    "null",
                );
            }
            Layout::Table => {
                let show = |ticks| self.style.shown(self.scale.time(ticks));
                let cells = [
                    self.names[row.node].clone(),
                    row.cycle.to_string(),
                    show(row.start),
                    show(row.finish),
                    row.interval.map(show).unwrap_or_default(),
                ];
                self.has_rounded |= cells[2..].iter().any(|cell| cell.starts_with('~'));
                self.table_row(cells);
            }
        }
        if self.pending.len() >= FLUSH_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn finish(mut self) -> io::Result<()> {
        if self.style.layout == Layout::Json {
            self.text("\n]\n");
        } else if self.has_rounded {
            self.text(&format!("\n{ROUNDING_NOTE}\n"));
        }
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.pending).map(|()| self.pending.clear())
    }

    fn text(&mut self, text: &str) {
        self.pending.extend_from_slice(text.as_bytes());
    }

    fn table_row(&mut self, cells: [String; 5]) {
        let mut line = String::new();
        for (column, cell) in cells.iter().enumerate() {
            // The widths are estimates, so a cell may overrun its own. It must still stand apart.
            if column == 0 { Align::Left } else { Align::Right }.pad(&mut line, cell, self.widths[column]);
            line.push_str("  ");
        }
        self.text(line.trim_end());
        self.text("\n");
    }

    /// `around` is what stands before, between and after the five fields.
    #[inline(always)]
    fn data_row(&mut self, row: &Row, around: [&str; 6], null: &str) {
        self.text(around[0]);
        self.pending.extend_from_slice(self.names[row.node].as_bytes());
        self.text(around[1]);
        match u64::try_from(row.cycle) {
            Ok(cycle) => self.text(itoa::Buffer::new().format(cycle)),
            Err(_) => self.text(&row.cycle.to_string()),
        }
        for (before, ticks) in [(around[2], Some(row.start)), (around[3], Some(row.finish)), (around[4], row.interval)]
        {
            self.text(before);
            match ticks {
                Some(ticks) if self.style.exact && self.style.layout == Layout::Json => {
                    self.text("\"");
                    self.time(ticks);
                    self.text("\"");
                }
                Some(ticks) => self.time(ticks),
                None => self.text(null),
            }
        }
        self.text(around[5]);
    }

    /// Decimal ticks are printed by moving the point, which spares a fraction for every number.
    fn time(&mut self, ticks: Ticks) {
        let digits =
            self.decimal.and_then(|(factor, places)| Some((u64::try_from(ticks).ok()?.checked_mul(factor)?, places)));
        let Some((digits, places)) = digits else {
            return self.text(&number(self.scale.time(ticks), self.style.exact).to_string());
        };
        decimal_parts(itoa::Buffer::new().format(digits), places, |part| self.text(part));
    }
}
