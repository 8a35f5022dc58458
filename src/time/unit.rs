//! Units of time, by their names in the languages that tables come in.

use super::{Exact, Overflow, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unit {
    Nanosecond,
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
}

const SECOND: i64 = 1_000_000_000;

/// Each unit's nanoseconds and names. The first name is its symbol.
const UNITS: [(Unit, i64, &str); 8] = [
    (Unit::Nanosecond, 1, "ns nanosecond nanoseconds нс"),
    (
        Unit::Microsecond,
        1_000,
        "us µs μs microsecond microseconds мкс",
    ),
    (
        Unit::Millisecond,
        1_000_000,
        "ms msec millisecond milliseconds millis мс",
    ),
    (
        Unit::Second,
        SECOND,
        "s sec secs second seconds с сек секунда секунды секунд секундах seg segundo segundos sek sekunde sekunden \
         seconde secondes secondi detik dtk sn saniye 초 秒 秒钟",
    ),
    (
        Unit::Minute,
        60 * SECOND,
        "min m mins minute minutes мин минута минуты минут минутах minuto minutos minuten minuti mn menit mnt dk \
         dakika 분 分 分钟 分鐘",
    ),
    (
        Unit::Hour,
        3_600 * SECOND,
        "h hr hrs hour hours ч час часа часов часы часах hora horas std stunde stunden heure heures jam saat 小时 小時",
    ),
    (
        Unit::Day,
        86_400 * SECOND,
        "d day days dy д дн день дня дней дни днях сут día días dia dias tag tage tagen arbeitstage jour jours giorni hari gün \
         gun 일 天 日 工作日 个工作日 個工作日 工作天",
    ),
    (
        Unit::Week,
        604_800 * SECOND,
        "wk w wks week weeks нед неделя недели недель semana semanas woche wochen semaine semaines minggu hafta 주 周 週 星期",
    ),
];

impl Unit {
    pub const SYMBOLS: &str = "ns, us, ms, s, min, h, d or wk";

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().trim_end_matches('.').to_lowercase();
        UNITS
            .iter()
            .find(|(_, _, names)| names.split(' ').any(|known| known == name))
            .map(|&(unit, ..)| unit)
    }

    pub fn symbol(self) -> &'static str {
        UNITS[self as usize].2.split(' ').next().unwrap_or_default()
    }

    /// `time` in this unit, expressed in `target`.
    pub fn convert(self, time: Time, target: Self) -> Result<Time, Overflow> {
        time.times(Exact::fraction(
            UNITS[self as usize].1.into(),
            UNITS[target as usize].1.into(),
        ))
    }
}
