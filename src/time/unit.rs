//! Units of time, by their English and Russian names.

use super::{Exact, Overflow, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unit {
    nanoseconds: i64,
    /// Separated by spaces; the first is the symbol.
    names: &'static str,
}

const SECOND: i64 = 1_000_000_000;

impl Unit {
    pub const SECOND: Self = Self {
        nanoseconds: SECOND,
        names: "s sec secs second seconds с сек секунда секунды секунд секундах",
    };
    const ALL: [Self; 8] = [
        Self { nanoseconds: 1, names: "ns nanosecond nanoseconds нс" },
        Self { nanoseconds: 1_000, names: "us µs μs microsecond microseconds мкс" },
        Self { nanoseconds: 1_000_000, names: "ms msec millisecond milliseconds мс" },
        Self::SECOND,
        Self {
            nanoseconds: 60 * SECOND, names: "min m mins minute minutes мин минута минуты минут минутах"
        },
        Self {
            nanoseconds: 3_600 * SECOND, names: "h hr hrs hour hours ч час часа часов часы часах"
        },
        Self {
            nanoseconds: 86_400 * SECOND, names: "d day days д дн день дня дней дни днях сут"
        },
        Self {
            nanoseconds: 604_800 * SECOND, names: "wk w wks week weeks нед неделя недели недель"
        },
    ];
    pub const SYMBOLS: &str = "ns, us, ms, s, min, h, d or wk";

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().trim_end_matches('.').to_lowercase();
        Self::ALL.into_iter().find(|unit| unit.names.split(' ').any(|known| known == name))
    }

    pub fn symbol(self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// `time` in this unit, expressed in `target`.
    pub fn convert(self, time: Time, target: Self) -> Result<Time, Overflow> {
        time.times(Exact::fraction(self.nanoseconds.into(), target.nanoseconds.into()))
    }
}
