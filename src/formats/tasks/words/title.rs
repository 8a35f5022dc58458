//! What the title of a column suggests: its role, and the unit of its times.

use super::{Words, is_in_any, lists};
use crate::formats::tasks::Role;
use crate::time::Unit;

/// What a title says about its column. The cells may still show otherwise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Role(Role),
    /// The column has links, but the title does not say which way they point.
    Links,
    /// The column counts people, who may or may not work side by side.
    People,
    /// We know the title, and a model has no use for the column.
    Unrelated,
    Unknown,
}

/// Where several titles suggest one role, the lowest rank wins.
pub mod rank {
    /// `Task` or `Time`. The usual names count up from here, in the order of their list.
    pub const USUAL: usize = 0;

    /// `ID` or `No`. These count up from here too.
    pub const USUAL_ID: usize = 100;
    /// A title that only has a word for a name in it, such as `Process stage`.
    pub const OTHER_NAME: usize = 200;
    /// A title that only has a word for an id in it, such as `Unique ID`.
    pub const OTHER_ID: usize = 300;

    /// `SMV` or `Expected time`.
    pub const STANDARD_TIME: usize = 1;
    /// `Planned time per piece`.
    pub const PLAIN_TIME: usize = 2;
    /// A word for time beside one that we do not know.
    pub const OTHER_TIME: usize = 3;
    /// `Crash time` or `Actual duration`.
    pub const SPECIAL_TIME: usize = 4;
}

/// The unit that a title gives for the numbers under it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TitleUnit {
    /// The symbol of a unit that we know, or else the title's own word, such as `months`.
    pub name: String,
    /// Whether the title sets it apart, as `Time (min)` does. In `SMV` or `Minutes spent` it is a guess.
    pub is_stated: bool,
}

#[derive(Debug, Clone)]
pub struct Title {
    pub text: String,
    pub meaning: Meaning,
    pub rank: usize,
    words: Words,
}

impl Title {
    pub fn of(text: &str) -> Self {
        const LONGEST_TITLE: usize = 200;
        let mut title = Self {
            text: text.to_owned(),
            meaning: Meaning::Unknown,
            rank: rank::USUAL,
            words: Words::of(text),
        };
        if (1..LONGEST_TITLE).contains(&text.len()) {
            title.interpret();
        }
        title
    }

    /// Gives the title the role that the user chose, whatever its words say.
    pub fn set_role(&mut self, role: Role) {
        self.meaning = Meaning::Role(role);
        self.rank = rank::USUAL;
    }

    pub fn role(&self) -> Option<Role> {
        match self.meaning {
            Meaning::Role(role) => Some(role),
            _ => None,
        }
    }

    pub fn unit(&self) -> Option<TitleUnit> {
        let stated = split_unit(&self.text).unit;
        let known = |unit: Unit, is_stated| TitleUnit {
            name: unit.symbol().to_owned(),
            is_stated,
        };
        if let Some(unit) = stated.and_then(|word| self.unit_named(word)) {
            return Some(known(unit, true));
        }
        if let Some(unit) = self.unit_among_words() {
            return Some(known(unit, false));
        }
        // In the garment trade, these stand for standard minute value and standard allowed minutes.
        if self.has("smv sam") {
            return Some(known(Unit::Minute, false));
        }
        let word = stated?;
        let is_whole_title = self.words.count() <= 1 && self.role().is_none();
        if is_whole_title || is_std(word) {
            return None;
        }
        Some(TitleUnit {
            name: word.to_owned(),
            is_stated: true,
        })
    }

    /// `Std` is short for hours in German, and for standard in English.
    fn unit_named(&self, word: &str) -> Option<Unit> {
        if is_std(word) && !self.has(lists::GERMAN_TIMES) {
            return None;
        }
        Unit::named(word)
    }

    fn unit_among_words(&self) -> Option<Unit> {
        // `Min time` is a minimum.
        let starts_with_minimum = self.words.first() == "min" && self.words.count() > 1;
        let words = &self.words.0[usize::from(starts_with_minimum)..];
        // A single letter may be anything, and `us` and `tag` are English words too.
        words
            .iter()
            .rev()
            .filter(|word| word.len() > 1 && !matches!(word.as_str(), "us" | "tag"))
            .find_map(|word| self.unit_named(word))
    }

    pub fn is_of_rate(&self) -> bool {
        self.has(lists::RATES)
    }

    /// Whether the column may give the times in a table that has no better one.
    pub fn may_stand_for_time(&self) -> bool {
        self.has(lists::STAND_INS) && !self.has("positional kg g lb lbs")
    }

    /// Whether it is about one end of a link, as `from_time` and `to_time` are.
    pub fn is_of_one_end(&self) -> bool {
        ["from", "to", "src", "dst", "pred", "succ"].contains(&self.words.first())
    }

    /// Whether it puts a buffer or a stock behind the task.
    pub fn is_of_outlet(&self) -> bool {
        self.has(lists::OUTLETS)
    }

    pub fn is_of_outline(&self) -> bool {
        self.has(lists::OUTLINES)
    }

    /// Whether planning programs export such a title. Their day is a working day.
    pub fn is_of_project_plan(&self) -> bool {
        self.has(lists::PROJECT_PLANS)
    }

    /// Whether it is one of a numbered series, as `Predecessor 2` is.
    pub fn is_numbered(&self) -> bool {
        self.words.last().starts_with(|c: char| c.is_ascii_digit())
    }

    /// Whether it quotes another title, as `Unique ID Predecessors` quotes `Unique ID`.
    pub fn mentions(&self, other: &Self) -> bool {
        let wanted = &other.words.0;
        !wanted.is_empty() && self.words.0.windows(wanted.len()).any(|run| run == wanted)
    }

    pub(super) fn has(&self, list: &str) -> bool {
        self.words.has(list)
    }

    /// Sets the meaning and the rank. A title may have words of several lists, so the order of
    /// these steps matters: `Setup time` is a set-up, and `Predecessor ID` a link.
    fn interpret(&mut self) {
        let whole = self.whole();
        let position_in = |list: &str| list.split(' ').position(|usual| usual == whole);
        if let Some(position) = position_in(lists::USUAL_NAMES) {
            self.meaning = Meaning::Role(Role::Name);
            self.rank = rank::USUAL + position;
        } else if let Some(position) = position_in(lists::USUAL_IDS) {
            self.meaning = Meaning::Role(Role::Name);
            self.rank = rank::USUAL_ID + position;
        } else if position_in(lists::USUAL_TIMES).is_some() {
            self.meaning = Meaning::Role(Role::Time);
        } else if position_in(lists::UNITS).is_some() {
            self.meaning = Meaning::Role(Role::Unit);
        } else if position_in(lists::ACTIVE).is_some() {
            self.meaning = Meaning::Role(Role::Active);
        } else if let Some(meaning) = self.as_detail_of_task() {
            self.meaning = meaning;
        } else if let Some(meaning) = self.as_links() {
            self.meaning = meaning;
        } else if let Some(meaning) = self.as_resource() {
            self.meaning = meaning;
        } else if self.is_unrelated() {
            self.meaning = Meaning::Unrelated;
        } else if self.speaks_of_time() {
            self.meaning = Meaning::Role(Role::Time);
            self.rank = self.rank_of_time();
        } else if self.has(lists::LEVELS) && !self.has("skill") {
            self.meaning = Meaning::Role(Role::Level);
        } else if self.has(lists::DESCRIPTIONS) {
            self.meaning = Meaning::Role(Role::Description);
        } else if let Some(rank) = self.rank_of_other_name() {
            self.meaning = Meaning::Role(Role::Name);
            self.rank = rank;
        }
    }

    /// The title in lower case, without its unit, spaces and punctuation.
    fn whole(&self) -> String {
        if self.text == "#" {
            return self.text.clone();
        }
        without_unit(&self.text)
            .chars()
            .filter(|&character| character.is_alphanumeric() || character == '№')
            .flat_map(char::to_lowercase)
            .collect()
    }

    /// Whether the title is a word of the list, with at most one other word beside it.
    fn is_little_more_than(&self, list: &str) -> bool {
        let bare = without_unit(&self.text);
        let words = Words::of(bare);
        let most_words = if bare.contains([' ', '_']) { 2 } else { 1 };
        words.has(list) && words.count() <= most_words
    }

    pub(super) fn has_word_for_unit(&self) -> bool {
        let is_unit = |word: &str| word.len() > 2 && word != "tag" && Unit::named(word).is_some();
        self.words.iter().any(is_unit)
    }

    pub(super) fn speaks_of_time(&self) -> bool {
        self.has(lists::TIMES) || self.has_word_for_unit()
    }

    /// A figure of the task other than its plain time.
    fn as_detail_of_task(&self) -> Option<Meaning> {
        const PLAINLY_NAMED: [(&str, Role); 7] = [
            (lists::SETUPS, Role::Setup),
            (lists::MTBF, Role::Mtbf),
            (lists::MTTR, Role::Mttr),
            (lists::DEVIATIONS, Role::Sd),
            (lists::OPTIMISTIC, Role::Optimistic),
            (lists::PESSIMISTIC, Role::Pessimistic),
            (lists::LIKELY, Role::Likely),
        ];
        if self.is_of_lag() {
            return Some(Meaning::Role(Role::Lag));
        }
        if self.has(lists::COSTS_AND_DATES) {
            return Some(Meaning::Unrelated);
        }
        for (list, role) in PLAINLY_NAMED {
            if self.has(list) {
                return Some(Meaning::Role(role));
            }
        }
        if self.has(lists::BUFFERS) && !self.speaks_of_time() {
            return Some(Meaning::Role(Role::Buffer));
        }
        if self.has(lists::STOCKS) && !self.has(lists::TIMES) && !self.has("raw code no id") {
            return Some(Meaning::Role(Role::Stock));
        }
        if self.is_of_reading() {
            return Some(Meaning::Role(Role::Reading));
        }
        None
    }

    /// `Predecessors with their lags` is a column of links, but `Predecessor lag` is one of lags.
    fn is_of_lag(&self) -> bool {
        self.has(lists::LAGS)
            && (!self.has(lists::PREDECESSORS) || self.is_little_more_than(lists::LAGS))
    }

    /// `Obs 1` and `Tiempo 2` are readings, but `Time model 2` is the time of another product.
    fn is_of_reading(&self) -> bool {
        let words = Words::of(without_unit(&self.text));
        let is_numbered = words.count() > 1 && words.last().parse::<u8>().is_ok();
        let is_numbered_time = words.count() == 2 && words.has(lists::TIMES);
        is_numbered
            && (self.has(lists::READINGS) || is_numbered_time)
            && !self.has("model product variant")
    }

    fn as_links(&self) -> Option<Meaning> {
        let has_predecessors = self.has(lists::PREDECESSORS);
        let has_successors = self.has(lists::SUCCESSORS);
        if (has_predecessors || has_successors) && self.has(lists::ABOUT_LINKS) {
            return Some(Meaning::Unrelated);
        }
        if self.has(lists::EITHER_WAY) || self.whole() == "following" {
            return Some(Meaning::Links);
        }
        if has_successors && !self.has("success") {
            return Some(Meaning::Role(Role::Successors));
        }
        if self.has(lists::LINKS) && !self.has("dependent+on type*") {
            return Some(Meaning::Links);
        }
        let only_starts_alike = self.has("predict* precision pre+process*");
        if has_predecessors && !only_starts_alike && !self.has(lists::TIMES) {
            return Some(Meaning::Role(Role::Predecessors));
        }
        self.as_end_of_arrow().map(Meaning::Role)
    }

    fn as_end_of_arrow(&self) -> Option<Role> {
        let is_of_event = self.has(lists::EVENTS);
        if is_of_event && self.has(lists::FIRST_EVENT) {
            Some(Role::From)
        } else if is_of_event && self.has(lists::LAST_EVENT) {
            Some(Role::To)
        } else if self.has(lists::TIMES) {
            None
        } else if self.is_little_more_than(lists::FROM) {
            Some(Role::From)
        } else if self.is_little_more_than(lists::TO) && !self.has("destroy*") {
            Some(Role::To)
        } else {
            None
        }
    }

    /// People or machines.
    fn as_resource(&self) -> Option<Meaning> {
        let is_of_time = self.has(lists::TIMES);
        let has_many_machines = self.has(lists::MANY_MACHINES);
        if self.has(lists::PEOPLE) && !is_of_time && !has_many_machines && !self.has("name* id") {
            return Some(Meaning::People);
        }
        if self.has(lists::WHICH_MACHINE) {
            return Some(Meaning::Unknown);
        }
        // `# Machine` asks how many, and `Machine #` asks which one.
        let is_count =
            (self.has(lists::COUNTS) || self.text.starts_with('#')) && !self.text.ends_with('#');
        if (has_many_machines && !is_of_time) || (self.has(lists::MACHINES) && is_count) {
            return Some(Meaning::Role(Role::Machines));
        }
        None
    }

    fn is_unrelated(&self) -> bool {
        let is_time_spent = self.speaks_of_time() && self.has(lists::SPENT);
        (self.has(lists::UNRELATED) || self.is_of_rate()) && !is_time_spent
    }

    fn rank_of_time(&self) -> usize {
        let is_extreme = matches!(self.words.first(), "min" | "max") && self.words.count() > 1;
        let is_plain = |word: &str| {
            is_in_any(word, &[lists::TIMES, lists::PLAIN, lists::NAMES, "c"])
                || Unit::named(word).is_some()
        };
        if self.has(lists::SPECIAL) || is_extreme {
            rank::SPECIAL_TIME
        } else if self.has(lists::STANDARD) {
            rank::STANDARD_TIME
        } else if self.words.iter().all(is_plain) {
            rank::PLAIN_TIME
        } else {
            rank::OTHER_TIME
        }
    }

    fn rank_of_other_name(&self) -> Option<usize> {
        // `Task type` and `Machine ID` name something that several rows share.
        if self.has("type* category group") || self.has(lists::MACHINES) {
            None
        } else if self.has(lists::IDS) || self.text.ends_with('#') {
            Some(rank::OTHER_ID)
        } else if self.has(lists::NAMES) {
            Some(rank::OTHER_NAME)
        } else {
            None
        }
    }
}

fn is_std(word: &str) -> bool {
    word.trim_end_matches('.').eq_ignore_ascii_case("std")
}

struct TitleParts<'a> {
    bare: &'a str,
    /// What stands where a unit would. It need not be one that we know.
    unit: Option<&'a str>,
}

/// `Time` for `Time (min)`.
pub fn without_unit(title: &str) -> &str {
    split_unit(title).bare
}

/// Splits titles such as `Time (min)`, `time [s]`, `time_s`, `Time in hours` and `Время, мин`.
fn split_unit(title: &str) -> TitleParts<'_> {
    if let Some((bare, rest)) = title.split_once(['(', '[', '（']) {
        let inside = rest.split([')', ']', '）']).next().map(str::trim);
        let unit = inside.filter(|unit| !unit.is_empty());
        return TitleParts { bare, unit };
    }
    if let Some((start, last_word)) = title.rsplit_once([',', ' ', '_', '/', '\n'])
        && Unit::named(last_word).is_some()
        && !start.ends_with(" per")
    {
        return TitleParts {
            bare: start.trim_end_matches(" in").trim_end_matches(" в"),
            unit: Some(last_word),
        };
    }
    match title.split_once(',') {
        Some((bare, unit)) => TitleParts {
            bare,
            unit: Some(unit.trim()),
        },
        None => TitleParts {
            bare: title,
            unit: None,
        },
    }
}
