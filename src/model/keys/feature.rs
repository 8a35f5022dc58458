//! What an engine must be able to do for a model. An engine lists the features that it takes, so that it
//! cannot silently ignore a key.

/// One capability that a key, or a form of its value, calls for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    SetUps,
    ParallelMachines,
    Paces,
    Buffers,
    Stock,
    Caps,
    /// A list of times or factors, or a pause.
    Patterns,
    Loops,
    RandomTimes,
    Failures,
    /// A distribution as the time of a pause.
    RandomPauses,
    /// A time between failures that is not exponential.
    Wear,
    Uptime,
    Demand,
    /// Shifts and dates, as far as they only turn working time into dates.
    Calendar,

    // From here on, items compete or take different routes: a model with one of these is a plant.
    Arrivals,
    SharedMachines,
    People,
    Rounds,
    Priorities,
    Repairers,
    Products,
    Changeovers,
    Routes,
    Scrap,
    Batches,
    Overtaking,
    /// Something works on only some of the shifts.
    ShiftWork,
    Overnight,
}

/// A set of features.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Features(u64);

impl Features {
    pub const NONE: Self = Self(0);

    pub const fn of(features: &[Feature]) -> Self {
        let mut set = Self::NONE;
        let mut index = 0;
        while index < features.len() {
            set = set.with(features[index]);
            index += 1;
        }
        set
    }

    pub const fn with(self, feature: Feature) -> Self {
        Self(self.0 | 1 << feature as u32)
    }

    pub const fn without(self, feature: Feature) -> Self {
        Self(self.0 & !(1 << feature as u32))
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, feature: Feature) -> bool {
        self.with(feature) == self
    }

    /// Whether an engine that takes `taken` takes all of these.
    pub fn is_within(self, taken: Self) -> bool {
        self.union(taken) == taken
    }

    /// Whether there is a distribution or a failure among them.
    pub fn are_random(self) -> bool {
        let random = [
            Feature::RandomTimes,
            Feature::RandomPauses,
            Feature::Failures,
        ];
        random.into_iter().any(|feature| self.contains(feature))
    }

    /// Whether a model with these is no longer a line.
    pub fn make_a_plant(self) -> bool {
        self.0 >> Feature::Arrivals as u32 != 0
    }
}
