//! The forms that a value can take. The reader and the JSON Schema both follow them.

use super::Owner;
use crate::text::quoted;

/// What a name in a value refers to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameOf {
    Node,
    Resource,
    Shift,
    Product,
}

impl NameOf {
    /// "resource `mill`".
    pub fn titled(self, name: &str) -> String {
        let noun = match self {
            Self::Node => "node",
            Self::Resource => "resource",
            Self::Shift => "shift",
            Self::Product => "product",
        };
        format!("{noun} {}", quoted(name))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The user's own words.
    Text,
    /// `true` or `false`.
    Flag,
    /// One of these words.
    Word(&'static [&'static str]),
    /// The type of a node.
    Type,
    /// A whole number that may be negative.
    Integer,
    /// A whole number from `least` on.
    Count {
        least: u32,
    },
    /// A time of 0 or more, converted to the model's unit.
    Time,
    /// A part of the whole, such as `85%` or `1/3`.
    Share,
    Name(NameOf),
    /// A day of the week or a range of them, such as `mon-fri`.
    Days,
    /// A part of a day, such as `06:00-14:00`.
    Hours,
    Date,
    /// A date or a range of them, such as `2027-12-24..2027-12-31`.
    Dates,
    /// A map with `dist` and the parameters of that distribution.
    Distribution,
    /// A list, in which `3*x` stands for three `x`. A single value stands for a list of one.
    List(&'static Form),
    /// A map with fixed keys.
    Record(&'static [Part]),
    /// A map from names to values.
    ByName(NameOf, &'static Form),
    /// A map from names to shares that add up to 100%.
    Shares(NameOf),
    /// A map with the keys of a resource or a shift.
    Keys(Owner),
    /// The first of these forms that has the shape of what is written.
    OneOf(&'static [Form]),
}

/// One key of a [`Form::Record`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Part {
    pub name: &'static str,
    pub form: Form,
    pub is_required: bool,
}

impl Part {
    pub const fn required(name: &'static str, form: Form) -> Self {
        Self {
            name,
            form,
            is_required: true,
        }
    }

    pub const fn optional(name: &'static str, form: Form) -> Self {
        Self {
            name,
            form,
            is_required: false,
        }
    }
}

impl Form {
    /// The forms of a `OneOf`, or else just this one.
    pub fn choices(&self) -> &[Form] {
        match self {
            Self::OneOf(choices) => choices,
            single => std::slice::from_ref(single),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(
            self,
            Self::Distribution
                | Self::Record(_)
                | Self::ByName(..)
                | Self::Shares(_)
                | Self::Keys(_)
        )
    }
}
