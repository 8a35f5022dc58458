//! The forms that a value can take. The reader and the JSON Schema both follow them.

use super::written::{Keyed, Written, is_same_key};
use super::{Key, Owner};
use crate::model::Family;
use crate::time::{DecimalMark, Exact, Quantity, parse_number};

/// What a name in a value refers to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NameOf {
    Node,
    Resource,
    Shift,
    Product,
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

    /// The choice that `written` is meant to be, if any has its shape.
    pub fn choice_for(&self, written: &Written) -> Option<&Form> {
        let choices = self.choices();
        let mut fitting = choices.iter().filter(|form| form.has_shape_of(written));
        let clear = fitting.clone().find(|form| form.is_meant_by(written));
        // If none is clearly meant, the error of the first is the most useful one.
        clear.or_else(|| fitting.next())
    }

    fn has_shape_of(&self, written: &Written) -> bool {
        match written {
            Written::Map(_) => self.is_map(),
            Written::List(_) => matches!(self, Self::List(_)),
            Written::Scalar(_) | Written::Name(_) => !self.is_map(),
            Written::Null | Written::Skipped => false,
        }
    }

    /// Tells apart the forms that have one shape, such as a distribution and times by product.
    fn is_meant_by(&self, written: &Written) -> bool {
        match self {
            Self::Word(_) => {
                let text = written.text().unwrap_or_default();
                text.trim().starts_with(char::is_alphabetic)
            }
            Self::Distribution => {
                let entries = written.entries();
                entries.iter().any(|(key, _)| is_same_key(key, "dist"))
                    || entries.iter().all(|(key, _)| is_parameter(key))
            }
            Self::Shares(_) => written.entries().iter().any(looks_like_a_share),
            _ => true,
        }
    }

    /// Adds the times in `written` to `times`, as they are written. What cannot be read is left out.
    pub fn gather_times(&self, written: &Written, times: &mut Vec<Quantity>) {
        let Some(form) = self.choice_for(written) else {
            return;
        };
        match form {
            Self::Time => {
                let text = written.text().unwrap_or_default();
                times.extend(Quantity::parse(text, DecimalMark::Point));
            }
            Self::List(Self::Time) => {
                for text in written.items().iter().filter_map(Written::text) {
                    let text = super::split_repeat(text).map_or(text, |(_, item)| item);
                    times.extend(Quantity::parse(text, DecimalMark::Point));
                }
            }
            _ => {
                for (name, value) in written.entries() {
                    if let Some(part) = form.of_part(name) {
                        part.gather_times(value, times);
                    }
                }
            }
        }
    }

    /// The form of what stands under `name` in a map of this form.
    pub fn of_part(&self, name: &str) -> Option<&'static Form> {
        match *self {
            Self::Distribution if is_same_key(name, "values") => Some(&Self::List(&Self::Time)),
            Self::Distribution if is_parameter(name) => Some(&Self::Time),
            Self::Record(parts) => {
                let part = parts.iter().find(|part| is_same_key(name, part.name))?;
                Some(&part.form)
            }
            Self::ByName(_, form) => Some(form),
            Self::Shares(_) => Some(&Self::Share),
            Self::Keys(_) => Key::named(name).map(Key::form),
            _ => None,
        }
    }
}

fn is_parameter(key: &str) -> bool {
    let mut names = Family::PARAMETERS.iter();
    names.any(|name| is_same_key(key, name))
}

/// A whole number is not taken for a share here, since nodes are often named by numbers.
fn looks_like_a_share((_, value): &Keyed) -> bool {
    let text = value.text().unwrap_or_default().trim();
    let number = parse_number(text.trim_end_matches('%'), DecimalMark::Point);
    number.is_ok_and(|number| text.ends_with('%') || (Exact::ZERO < number && number < Exact::ONE))
}
