//! From what is written to typed values, by the form that the table gives for each key.

use std::cell::Cell;
use std::collections::HashSet;

use super::single::{Subject, single_value};
use super::unknown::{slip_of_syntax, split_number, unknown_part};
use super::value::percentage;
use super::written::{Keyed, Refusal, Written, is_same_key, split_repeat};
use super::{Form, Key, NameOf, Owner, Part, Value, Values};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Distribution, Family};
use crate::text::{clipped, listed, quoted};
use crate::time::{Exact, Time};

type Read<'a, T> = Result<T, Refusal<'a>>;

/// The most entries that `N*` may add to all the lists of one model.
const MOST_REPEATS: usize = 1_000_000;

/// Reads the values of one model.
pub struct Reader<'u> {
    /// The model's unit, which times are converted to.
    unit: Option<&'u str>,
    /// How many entries `N*` has added so far.
    repeats: Cell<usize>,
}

impl<'u> Reader<'u> {
    pub fn new(unit: Option<&'u str>) -> Self {
        Self {
            unit,
            repeats: Cell::new(0),
        }
    }

    /// The keys of one node, resource or shift, or of the model. A null counts as left out.
    pub fn keys<'a, 't: 'a>(
        &self,
        entries: impl IntoIterator<Item = &'a Keyed<'t>>,
        owner: Owner,
    ) -> Read<'a, Values> {
        let known = known_entries(entries, |text| Key::parse(text, owner))?;
        let mut values = Values::default();
        for (key, (text, written)) in known {
            let subject = Subject {
                key,
                path: key.name(),
            };
            let value = self.value(key.form(), written, subject);
            values.set(key, value.map_err(|refusal| refusal.or_near(text))?);
        }
        Ok(values)
    }

    /// An empty map, or a list of no inputs, has no value.
    fn value<'a>(
        &self,
        form: &Form,
        written: &'a Written,
        subject: Subject,
    ) -> Read<'a, Option<Value>> {
        let Some(form) = form.choice_for(written) else {
            return Err(near(written, wrong_shape(written, subject)));
        };
        let entries = written.entries();
        let value = match form {
            Form::List(item) => return self.list(item, written, subject),
            Form::Record(parts) => return self.record(parts, entries, subject),
            Form::ByName(kind, part) => return self.by_name(*kind, part, entries, subject),
            Form::Shares(kind) => self.shares(*kind, entries, subject)?,
            Form::Distribution => Value::Distribution(self.distribution(entries, subject)?),
            Form::Keys(owner) => Value::Keys(self.keys(entries, *owner)?),
            single => {
                let text = written.text().unwrap_or_default();
                let value = single_value(single, text, self.unit, subject);
                value.map_err(|error| near(written, error))?
            }
        };
        Ok(Some(value))
    }

    /// `form` is that of each item.
    fn list<'a>(
        &self,
        form: &Form,
        written: &'a Written,
        subject: Subject,
    ) -> Read<'a, Option<Value>> {
        // Inputs have the limit on edges instead, and a source has none.
        let is_inputs = subject.key == Key::After;
        let is_in_brackets = matches!(written, Written::List(_));
        let mut items = Vec::new();
        for item in written.items() {
            let Some(text) = item.text() else {
                return Err(wrong_shape(item, subject).into());
            };
            let (copies, text) = match item {
                Written::Scalar(_) if is_in_brackets => split_repeat(text).unwrap_or((1, text)),
                _ => (1, text),
            };
            self.count_repeats(copies, text)
                .map_err(|error| near(item, error))?;
            let value = single_value(form, text, self.unit, subject);
            let value = value.map_err(|error| near(item, error))?;
            items.extend(std::iter::repeat_n(value, copies));
            if items.len() > limits::LIST && !is_inputs {
                let cause = format!("{subject} is over the limit of 100,000 entries");
                return Err(Error::new(cause, "use a shorter list").into());
            }
        }
        if !items.is_empty() {
            Ok(Some(Value::list(items)))
        } else if is_inputs {
            Ok(None)
        } else {
            let cause = format!("{subject} is an empty list");
            Err(Error::new(cause, "give it at least one entry").into())
        }
    }

    /// A long name counts as several entries, since each copy takes its own memory.
    fn count_repeats(&self, copies: usize, text: &str) -> Result<()> {
        let added = copies.saturating_sub(1).saturating_mul(1 + text.len() / 64);
        let repeats = self.repeats.get().saturating_add(added);
        self.repeats.set(repeats);
        if repeats > MOST_REPEATS {
            let cause =
                "with each `N*` written out, the lists are over the limit of 1,000,000 entries";
            return Err(Error::new(cause, "use smaller numbers before the `*`"));
        }
        Ok(())
    }

    fn record<'a>(
        &self,
        parts: &[Part],
        entries: &'a [Keyed],
        subject: Subject,
    ) -> Read<'a, Option<Value>> {
        let names: Vec<&'static str> = parts.iter().map(|part| part.name).collect();
        let given = known_parts(entries, &names)?;
        if given.is_empty() {
            return Ok(None);
        }
        let mut values = Vec::new();
        for part in parts {
            let path = format!("{}.{}", subject.path, part.name);
            let subject = Subject {
                path: &path,
                ..subject
            };
            match given.iter().find(|(name, _)| *name == part.name) {
                Some((_, (text, written))) => {
                    let value = self.value(&part.form, written, subject);
                    let value = value.map_err(|refusal| refusal.or_near(text))?;
                    values.extend(value.map(|value| (part.name, value)));
                }
                None if part.is_required => {
                    let remedy = format!("add it, as in {}", subject.key.usage());
                    return Err(Error::new(format!("{subject} is missing"), remedy).into());
                }
                None => {}
            }
        }
        Ok(Some(Value::Record(values)))
    }

    /// `form` is that of each entry. An entry with no value is left out, but a resource may have no keys.
    fn by_name<'a>(
        &self,
        kind: NameOf,
        form: &Form,
        entries: &'a [Keyed],
        subject: Subject,
    ) -> Read<'a, Option<Value>> {
        let holds_keys = matches!(form.choices().last(), Some(Form::Keys(_)));
        let mut seen = HashSet::new();
        let mut values = Vec::new();
        let mut previous_text = "";
        for (name, written) in entries {
            let refuse = |error: Error| Refusal::from(error).or_near(name);
            if !seen.insert(&**name) {
                let cause = format!("{subject} names {} twice", quoted(name));
                return Err(refuse(Error::new(cause, "remove one of the two")));
            }
            if *written == Written::Null {
                if let Some(error) = split_number(previous_text, name) {
                    return Err(refuse(error));
                }
                if holds_keys {
                    values.push((name.to_string(), Value::Keys(Values::default())));
                }
                continue;
            }
            previous_text = written.text().unwrap_or_default();
            let path = format!("{}.{}", subject.path, clipped(name, 40));
            let subject = Subject {
                path: &path,
                ..subject
            };
            let value = self.value(form, written, subject).map_err(|mut refusal| {
                if holds_keys && matches!(written, Written::Map(_)) {
                    refusal.error = refusal.error.about(kind.titled(name));
                }
                refusal.or_near(name)
            })?;
            values.extend(value.map(|value| (name.to_string(), value)));
        }
        if values.is_empty() {
            return Ok(None);
        }
        Ok(Some(Value::ByName(kind, values)))
    }

    fn shares<'a>(&self, kind: NameOf, entries: &'a [Keyed], subject: Subject) -> Read<'a, Value> {
        let shares = self.by_name(kind, &Form::Share, entries, subject)?;
        let shares = shares.unwrap_or(Value::ByName(kind, Vec::new()));
        let mut total = Exact::ZERO;
        for share in shares.entries().iter().filter_map(|(_, it)| it.share()) {
            total = total.plus(share).map_err(Error::from)?;
        }
        if total != Exact::ONE {
            let cause = format!("the shares of {subject} add up to {}", percentage(total));
            let remedy = "make them add up to 100%; a third can be written `1/3`";
            return Err(Error::new(cause, remedy).into());
        }
        Ok(shares)
    }

    fn distribution<'a>(&self, entries: &'a [Keyed], subject: Subject) -> Read<'a, Distribution> {
        let mut names = vec!["dist"];
        names.extend(Family::PARAMETERS);
        let given = known_parts(entries, &names)?;
        let entry_of = |wanted: &str| {
            let found = given.iter().find(|(name, _)| *name == wanted);
            found.map(|(_, entry)| *entry)
        };
        let Some(family_entry) = entry_of("dist") else {
            let remedy = "add it, as in `time: {dist: gamma, mean: 4, sd: 1}`";
            return Err(Error::new("`dist` is missing", remedy).into());
        };
        let family = Family::parse(family_entry.1.text().unwrap_or_default());
        let family = family.map_err(|error| Refusal::at(family_entry, error))?;
        let takes = format!(
            "`{}` takes {}",
            family.name(),
            listed(family.keys().iter().map(|key| quoted(key)))
        );
        let mut parameters = Vec::new();
        for name in Family::PARAMETERS {
            let is_wanted = family.keys().contains(&name);
            match entry_of(name) {
                Some(entry) if is_wanted => {
                    parameters.extend(self.parameter(name, entry, subject)?)
                }
                Some(entry) => {
                    let cause = format!("this distribution has no `{name}`");
                    let error = Error::new(cause, format!("remove it: {takes}"));
                    return Err(Refusal::at(entry, error));
                }
                None if is_wanted => {
                    let error =
                        Error::new(format!("`{name}` is missing"), format!("add it: {takes}"));
                    return Err(Refusal::at(family_entry, error));
                }
                None => {}
            }
        }
        Ok(Distribution::checked(family, parameters)?)
    }

    /// The one time of a distribution's parameter, or all of its samples.
    fn parameter<'a>(&self, name: &str, entry: &'a Keyed, subject: Subject) -> Read<'a, Vec<Time>> {
        let (text, written) = entry;
        let form = Form::Distribution.of_part(name).unwrap_or(&Form::Time);
        let subject = Subject {
            path: name,
            ..subject
        };
        let value = self.value(form, written, subject);
        let value = value.map_err(|refusal| refusal.or_near(text))?;
        let items = value.iter().flat_map(Value::items);
        Ok(items.filter_map(Value::time).collect())
    }
}

/// The entries that are not null, each with its key. An unknown key, or one given twice, is an error.
fn known_entries<'a, 't: 'a, K: PartialEq>(
    entries: impl IntoIterator<Item = &'a Keyed<'t>>,
    identify: impl Fn(&str) -> Result<K>,
) -> Read<'a, Vec<(K, &'a Keyed<'t>)>> {
    let mut known: Vec<(K, &Keyed)> = Vec::new();
    for entry in entries {
        let text = &entry.0;
        let refuse = |error: Error| Refusal::from(error).or_near(text);
        let previous = known.last().map(|(_, entry)| *entry);
        let key = identify(text)
            .map_err(|error| refuse(slip_of_syntax(entry, previous).unwrap_or(error)))?;
        if known.iter().any(|(earlier, _)| *earlier == key) {
            let cause = format!("the key {} is given twice", quoted(text));
            return Err(refuse(Error::new(cause, "remove one of the two")));
        }
        known.push((key, entry));
    }
    known.retain(|(_, (_, value))| *value != Written::Null);
    Ok(known)
}

fn known_parts<'a, 't>(
    entries: &'a [Keyed<'t>],
    names: &[&'static str],
) -> Read<'a, Vec<(&'static str, &'a Keyed<'t>)>> {
    known_entries(entries, |text| {
        let name = names.iter().find(|name| is_same_key(text, name));
        name.copied().ok_or_else(|| unknown_part(text, names))
    })
}

fn near<'a>(written: &'a Written, error: Error) -> Refusal<'a> {
    Refusal {
        near: Vec::from_iter(written.text()),
        error,
    }
}

fn wrong_shape(written: &Written, subject: Subject) -> Error {
    let found = match written {
        Written::List(_) => "a list".to_owned(),
        Written::Map(_) => "a map".to_owned(),
        other => other.text().map_or("nothing".to_owned(), quoted),
    };
    let cause = format!("{subject}: {found} cannot stand here");
    Error::new(cause, format!("write it as in {}", subject.key.usage()))
}
