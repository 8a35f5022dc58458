//! Matching what is written against a form: which of its choices is meant, and what its parts are.

use super::written::{Keyed, Written, is_same_key, split_repeat};
use super::{Form, Key};
use crate::model::Family;
use crate::time::{DecimalMark, Exact, Quantity, parse_number};

impl Form {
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
                    let text = split_repeat(text).map_or(text, |(_, item)| item);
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
