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

impl Unit {
    const ALL: [Self; 8] = [
        Self::Nanosecond,
        Self::Microsecond,
        Self::Millisecond,
        Self::Second,
        Self::Minute,
        Self::Hour,
        Self::Day,
        Self::Week,
    ];
    /// The symbols as a message lists them.
    pub const SYMBOLS: &str = "ns, us, ms, s, min, h, d or wk";

    /// The unit with this name, in any case and with or without a full stop.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().trim_end_matches('.').to_lowercase();
        Self::ALL
            .into_iter()
            .find(|unit| unit.names().any(|known| known == name))
    }

    pub fn symbol(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    /// `time` in this unit, expressed in `target`.
    pub fn convert(self, time: Time, target: Self) -> Result<Time, Overflow> {
        time.times(Exact::fraction(self.nanoseconds(), target.nanoseconds()))
    }

    fn nanoseconds(self) -> i128 {
        const SECOND: i128 = 1_000_000_000;
        match self {
            Self::Nanosecond => 1,
            Self::Microsecond => 1_000,
            Self::Millisecond => 1_000_000,
            Self::Second => SECOND,
            Self::Minute => 60 * SECOND,
            Self::Hour => 3_600 * SECOND,
            Self::Day => 86_400 * SECOND,
            Self::Week => 604_800 * SECOND,
        }
    }

    /// The symbol comes first.
    fn names(self) -> impl Iterator<Item = &'static str> {
        let names = match self {
            Self::Nanosecond => "ns nanosecond nanoseconds нс",
            Self::Microsecond => "us µs μs microsecond microseconds мкс",
            Self::Millisecond => "ms msec millisecond milliseconds millis мс",
            Self::Second => {
                "s sec secs second seconds с сек секунда секунды секунд секундах seg segundo segundos sek sekunde sekunden \
                 seconde secondes secondi detik dtk sn saniye 초 秒 秒钟"
            }
            Self::Minute => {
                "min m mins minute minutes мин минута минуты минут минутах minuto minutos minuten minuti mn menit mnt dk \
                 dakika 분 分 分钟 分鐘"
            }
            Self::Hour => {
                "h hr hrs hour hours ч час часа часов часы часах hora horas std stunde stunden heure heures jam saat 小时 小時"
            }
            Self::Day => {
                "d day days dy д дн день дня дней дни днях сут día días dia dias tag tage tagen arbeitstage jour jours giorni hari gün \
                 gun 일 天 日 工作日 个工作日 個工作日 工作天"
            }
            Self::Week => {
                "wk w wks week weeks нед неделя недели недель semana semanas woche wochen semaine semaines minggu hafta 주 周 週 星期"
            }
        };
        names.split(' ')
    }
}
