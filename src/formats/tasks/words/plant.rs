//! What a title suggests about people, shared machines, losses and products.
//!
//! Such words are common in tables that mean something else by them. So a title alone gives none of
//! these roles: `columns::plant` also looks at the cells, and at the other titles.

use super::{Title, Words, lists, without_unit};
use crate::formats::tasks::Role;
use crate::time::Unit;

impl Title {
    pub fn plant_role(&self) -> Option<Role> {
        if self.has(lists::COSTS_AND_DATES) {
            return None;
        }
        let is_of_time = self.has(lists::TIMES);
        let is_count = self.has(lists::QUANTITIES) || self.has("count pcs pieces of kg");
        let candidates = [
            (Role::Lot, self.has(lists::LOT_SIZES)),
            (
                Role::Uptime,
                self.has(lists::UPTIMES) && !self.has_word_for_unit(),
            ),
            (
                Role::Yield,
                self.has(lists::YIELDS) && !is_of_time && !is_count,
            ),
            (
                Role::Scrap,
                self.has(lists::SCRAP) && !is_of_time && !is_count,
            ),
            (Role::Walk, self.has(lists::WALKS) && !self.has("distance")),
            (Role::Manual, self.has(lists::MANUAL)),
            (Role::Auto, self.has(lists::AUTOMATIC)),
            (
                Role::Auto,
                self.has(lists::MACHINES) && self.speaks_of_time(),
            ),
            (Role::Quantity, self.has(lists::QUANTITIES) && !is_of_time),
        ];
        if let Some(&(role, _)) = candidates.iter().find(|(_, fits)| *fits) {
            return Some(role);
        }
        if is_of_time || is_count {
            None
        } else if self.has(lists::ONE_PERSON) {
            Some(Role::By)
        } else if self.has(lists::MACHINES) || self.has(lists::WORK_CENTRES) || self.is_of_station()
        {
            Some(Role::At)
        } else if self.has(lists::PRODUCTS) || self.has(lists::PARTS) {
            Some(Role::Product)
        } else {
            None
        }
    }

    pub fn is_of_station(&self) -> bool {
        self.has(lists::STATIONS)
    }

    pub fn is_of_changeover(&self) -> bool {
        self.has(lists::CHANGEOVERS)
    }

    /// Whether it is about one product, as `Model A` and `Time product 2` are.
    pub fn is_of_one_product(&self) -> bool {
        self.has(lists::PRODUCTS) && Words::of(&self.product_name()).count() > 1
    }

    /// `Sedan` for `Time Sedan (s)`.
    pub fn product_name(&self) -> String {
        // A short word such as the `T` of `Model T` is part of the name.
        let is_for_time = |word: &str| word.len() > 3 && Words::of(word).has(lists::TIMES);
        let words = without_unit(&self.text).split([' ', '_']);
        let kept: Vec<&str> = words
            .filter(|word| !word.is_empty() && !is_for_time(word))
            .collect();
        if kept.is_empty() {
            return self.text.clone();
        }
        kept.join(" ")
    }

    /// The period of a title such as `Demand per day`.
    pub fn period(&self) -> Option<Unit> {
        if self.has("hour hr hourly") {
            Some(Unit::Hour)
        } else if self.has("day daily") {
            Some(Unit::Day)
        } else if self.has("week wk weekly") {
            Some(Unit::Week)
        } else {
            None
        }
    }
}

/// Whether the name of a row says that it gives the mix of the products.
pub fn is_mix_label(text: &str) -> bool {
    let words = Words::of(text);
    // `Mix paint` is a task, so every word must belong to such a label.
    let belongs = |word: &str| {
        let beside = "per day daily week weekly month year shift pcs units of";
        super::is_in_any(word, &[lists::QUANTITIES, lists::PRODUCTS, beside])
    };
    words.has(lists::QUANTITIES) && words.iter().all(belongs)
}
