//! Excel's number formats, as far as they change what a number means.
//!
//! A format is a code such as `h:mm:ss` or `0.0" min"`. It may have several sections, divided by
//! `;`, of which the number chooses one: `[>=1000]0.0," s";0" ms"` shows 1500 as `1.5 s` and 250 as
//! `250 ms`. Colours, padding and the count of decimals change only the look, and are ignored.

use std::collections::HashMap;
use std::str::Chars;

use super::values::{self, DateSystem};
use crate::formats::sheet::Cell;
use crate::time::Unit;

/// Excel allows no longer code.
const LONGEST_CODE: usize = 255;

/// The number formats of one workbook, by their ids.
pub struct NumberFormats {
    by_id: HashMap<u32, NumberFormat>,
    pub date_system: DateSystem,
}

impl Default for NumberFormats {
    /// The formats that a workbook may use without declaring them. Those that show a plain number
    /// are left out. Most ids past 26 belong to the East Asian and Thai versions of Excel.
    fn default() -> Self {
        let mut formats = Self {
            by_id: HashMap::new(),
            date_system: DateSystem::default(),
        };
        for id in 0..=81 {
            let code = match id {
                14..=17 | 22 | 27..=31 | 36 | 50..=58 | 71..=74 | 77 | 81 => "yyyy-mm-dd",
                18 | 20 | 32 | 34 | 75 => "h:mm",
                19 | 21 | 33 | 35 | 76 => "h:mm:ss",
                45 | 47 | 78 | 80 => "mm:ss",
                46 | 79 => "[h]:mm:ss",
                _ => continue,
            };
            formats.declare(id, code);
        }
        formats
    }
}

impl NumberFormats {
    /// Adds a format that the workbook spells out. It replaces a built-in one of the same id.
    pub fn declare(&mut self, id: u32, code: &str) {
        self.by_id.insert(id, NumberFormat::parse(code));
    }

    /// The cell that shows `number` in the format `id`.
    pub fn cell(&self, number: f64, id: u32) -> Cell {
        match self.meaning(number, id) {
            Meaning::Number { unit, divisor } => values::number(number / divisor, unit),
            // The user sees only the time of day, so the cell is a moment and not a length of time.
            Meaning::Clock(clock) if clock.hides_days() && number >= 1.0 => {
                values::date(number, self.date_system)
            }
            Meaning::Clock(clock) => clock.cell(number),
            Meaning::Date => values::date(number, self.date_system),
        }
    }

    /// The cell for a value that the file itself calls a time, whatever its format is.
    pub fn time_cell(&self, days: f64, id: u32) -> Cell {
        match self.meaning(days, id) {
            Meaning::Number { .. } => values::clock(days, true, true),
            Meaning::Clock(_) | Meaning::Date => self.cell(days, id),
        }
    }

    fn meaning(&self, number: f64, id: u32) -> Meaning {
        match self.by_id.get(&id) {
            Some(format) => format.meaning(number),
            None => PLAIN_NUMBER,
        }
    }
}

/// What one section of a format makes of a number.
#[derive(Clone, Copy)]
enum Meaning {
    /// The user sees the number divided by `divisor`, and then the unit.
    Number {
        unit: Option<Unit>,
        divisor: f64,
    },
    Clock(Clock),
    Date,
}

const PLAIN_NUMBER: Meaning = Meaning::Number {
    unit: None,
    divisor: 1.0,
};

#[derive(Clone, Copy)]
struct Clock {
    has_hours: bool,
    has_seconds: bool,
    /// Whether the first part is in brackets, as in `[h]:mm` or `[mm]:ss`. It then counts on past
    /// 24 or 60, so nothing is hidden.
    is_elapsed: bool,
}

impl Clock {
    fn hides_days(self) -> bool {
        self.has_hours && !self.is_elapsed
    }

    fn cell(self, days: f64) -> Cell {
        let shows_hours = self.has_hours || self.is_elapsed;
        // Only `h:mm` can be taken for minutes and seconds; `[mm]` alone cannot.
        let shows_seconds = self.has_seconds || !self.has_hours;
        values::clock(days, shows_hours, shows_seconds)
    }
}

struct NumberFormat {
    sections: Vec<Section>,
}

impl NumberFormat {
    fn parse(code: &str) -> Self {
        let mut chars = code[..code.floor_char_boundary(4 * LONGEST_CODE)].chars();
        let mut sections = Vec::new();
        while !chars.as_str().is_empty() {
            sections.push(Section::read(&mut chars));
        }
        // In a format of three sections, the second is for negative numbers unless it says otherwise.
        if let [first, second, third, ..] = &mut sections[..]
            && first.condition.is_some()
            && !third.is_for_text
        {
            second.condition.get_or_insert(Condition::Below(0.0));
        }
        Self { sections }
    }

    /// A format with no conditions may have sections for negative numbers and for zero. They change
    /// only the look, so the first section then stands for all.
    fn meaning(&self, number: f64) -> Meaning {
        let applies = |section: &&Section| section.condition.is_none_or(|it| it.holds_for(number));
        match self.sections.iter().find(applies) {
            Some(section) => section.meaning,
            None => PLAIN_NUMBER,
        }
    }
}

struct Section {
    condition: Option<Condition>,
    meaning: Meaning,
    /// Whether it has `@`, which stands for a cell's text.
    is_for_text: bool,
}

impl Section {
    /// Reads up to the next `;`, or to the end.
    fn read(chars: &mut Chars) -> Self {
        let mut parts = SectionParts::default();
        while let Some(c) = chars.next() {
            match c {
                ';' => break,
                '"' => parts.words += &take_until('"', chars),
                '\\' => parts.words.extend(chars.next()),
                // These two pad the cell with the character that follows them.
                '_' | '*' => _ = chars.next(),
                '[' => parts.add_bracket(&take_until(']', chars).to_lowercase()),
                c if c.is_ascii() => parts.symbols.push(c.to_ascii_lowercase()),
                c => parts.words.push(c),
            }
        }
        Self {
            condition: parts.condition,
            meaning: parts.meaning(),
            is_for_text: parts.symbols.contains('@'),
        }
    }
}

fn take_until(end: char, chars: &mut Chars) -> String {
    chars.take_while(|&c| c != end).collect()
}

/// The characters of a section, sorted by what they do.
#[derive(Default)]
struct SectionParts {
    /// Those that stand for a part of the value, such as `0.0` or `h:mm`, in lower case.
    symbols: String,
    /// Those that are shown as they are, such as a unit.
    words: String,
    condition: Option<Condition>,
    is_elapsed: bool,
}

impl SectionParts {
    /// Brackets hold a condition, a part of an elapsed time, a currency or a colour.
    fn add_bracket(&mut self, inside: &str) {
        if let Some(condition) = Condition::parse(inside) {
            self.condition = Some(condition);
        } else if !inside.is_empty() && inside.chars().all(|c| "hms".contains(c)) {
            self.is_elapsed = true;
            self.symbols += inside;
        } else if let Some(currency) = inside.strip_prefix('$') {
            // Any word can be given as a currency, before the code of a language: `[$min-409]`.
            self.words += currency.split('-').next().unwrap_or_default();
        }
    }

    fn meaning(&self) -> Meaning {
        // `m` is the month as well as the minute, but only a month has a name of three letters.
        let has_month_name = self.symbols.contains("mmm") && !self.is_elapsed;
        if self.symbols.contains(['y', 'd']) || has_month_name {
            return Meaning::Date;
        }
        if self.symbols.contains(['h', 's']) || self.is_elapsed {
            return Meaning::Clock(Clock {
                has_hours: self.symbols.contains('h'),
                has_seconds: self.symbols.contains('s'),
                is_elapsed: self.is_elapsed,
            });
        }
        let unit = Unit::named(&self.words);
        // A word that is no unit of time makes up for the scale: `1.5k` still means 1500.
        if unit.is_none() && !self.words.trim().is_empty() {
            return PLAIN_NUMBER;
        }
        Meaning::Number {
            unit,
            divisor: 1000f64.powi(self.scaling_commas()),
        }
    }

    /// A comma between digits groups them. One with no digit after it divides the number by 1000.
    fn scaling_commas(&self) -> i32 {
        let is_digit = |c: char| matches!(c, '0' | '#' | '?');
        let mut commas = 0;
        let mut rest = self.symbols.as_str();
        while let Some(digit) = rest.find(is_digit) {
            let after_digit = &rest[digit + 1..];
            rest = after_digit.trim_start_matches(',');
            if !rest.starts_with(is_digit) {
                commas += after_digit.len() - rest.len();
            }
        }
        commas as i32
    }
}

/// For which numbers a section is used.
#[derive(Clone, Copy)]
pub enum Condition {
    Below(f64),
    AtMost(f64),
    Above(f64),
    AtLeast(f64),
    Equal(f64),
    NotEqual(f64),
}

impl Condition {
    /// Reads a text such as `>=1000`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let operator_end = text.find(|c| !matches!(c, '<' | '>' | '=' | '!'))?;
        let (operator, bound) = text.split_at(operator_end);
        let bound = bound.trim().parse().ok()?;
        match operator {
            "<" => Some(Self::Below(bound)),
            "<=" => Some(Self::AtMost(bound)),
            ">" => Some(Self::Above(bound)),
            ">=" => Some(Self::AtLeast(bound)),
            "=" => Some(Self::Equal(bound)),
            "<>" | "!=" => Some(Self::NotEqual(bound)),
            _ => None,
        }
    }

    pub fn holds_for(self, number: f64) -> bool {
        match self {
            Self::Below(bound) => number < bound,
            Self::AtMost(bound) => number <= bound,
            Self::Above(bound) => number > bound,
            Self::AtLeast(bound) => number >= bound,
            Self::Equal(bound) => number == bound,
            Self::NotEqual(bound) => number != bound,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::DecimalMark;

    /// The time that `number` stands for in the format `code`, or the refusal.
    fn read(number: f64, code: &str) -> String {
        let mut formats = NumberFormats::default();
        formats.declare(164, code);
        match formats.cell(number, 164).quantity(DecimalMark::Point) {
            Ok(time) => format!("{} {}", time.value, time.unit.map_or("", Unit::symbol)),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_number_is_what_its_format_shows() {
        for (number, code, expected) in [
            (1500.0, "General", "1500"),
            (1500.0, "", "1500"),
            (1500.0, r#"#,##0.0" min""#, "1500 min"),
            (1500.0, r#"#,##0.0," s""#, "1.5 s"),
            (1500.0, r#"0,.0\s"#, "1.5 s"),
            (2_500_000.0, r#"0.0,," s""#, "2.5 s"),
            (1500.0, r#"0.0,"k""#, "1500"),
            (2.0, "0 [$min-409]", "2 min"),
            (0.0, r#"0" h";-0" h";"-""#, "0 h"),
            (250.0, r#"[Red][>=1000]0.0," s";0" ms""#, "250 ms"),
            (250.0, r#"[>=1000]0.0," s";0" ms";@"#, "250 ms"),
            (250.0, r#"[>=1000]0.0," s";"late";0" ms""#, "250 ms"),
            (0.5, r#"[<1]h:mm:ss;0" d""#, "43200 s"),
            (3.0, r#"[<1]h:mm:ss;0" d""#, "3 d"),
            (1.5, "[h]:mm:ss", "129600 s"),
            (0.125, "[mm]", "10800 s"),
        ] {
            assert_eq!(read(number, code).trim(), expected, "{number} as {code}");
        }
    }

    #[test]
    fn a_cell_that_shows_less_than_it_holds_is_no_time() {
        for (number, code, cause) in [
            (46024.0, "d.m.yyyy", "a date, `2026-01-02`"),
            (46024.0, "mmmm", "a date, `2026-01-02`"),
            (46024.5, "h:mm:ss", "a date, `2026-01-02 12:00:00`"),
            (0.0625, "mm:ss", "`1:30:00`, but its format hides the hours"),
            (0.0625, "h:mm", "`1:30` is ambiguous"),
        ] {
            let refusal = read(number, code);
            assert!(refusal.contains(cause), "{number} as {code}: {refusal}");
        }
    }
}
