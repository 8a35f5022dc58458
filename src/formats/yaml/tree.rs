//! YAML to a tree of source text, with aliases expanded and merge keys applied.
//!
//! Scalars are asked for as strings, which keeps `0.10` exact and the name `010` intact. Most
//! are slices of the file, and that is how later errors know their line.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::guard::{MOST_VALUES, syntax_error};
use super::survey::Survey;
use crate::error::{Error, Place, Result};
use crate::formats::decode::lines;
use crate::limits;
use crate::model::{Key, Keyed, Text, Written};
use crate::text::{clipped, quoted};
use crate::time::Exact;

pub const TOP_KEYS: [&str; 6] = ["version", "name", "description", "unit", "final", "nodes"];

/// What is expected at a place in the file.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Top,
    Nodes,
    Node,
    /// A number, a list of them, or a map of such values.
    Numbers,
    /// One name or a list of them.
    Inputs,
    OptionalScalar,
    Scalar,
}

impl Shape {
    fn under(self, key: &str) -> Option<Self> {
        Some(match (self, key.trim()) {
            (Self::Top, key) if key.eq_ignore_ascii_case("nodes") => Self::Nodes,
            (Self::Top, key) => TOP_KEYS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(key))
                .then_some(Self::OptionalScalar)?,
            (Self::Node, key) => match Key::named(key)? {
                Key::After => Self::Inputs,
                key if key.has_parts() || key == Key::Q => Self::Numbers,
                _ => Self::OptionalScalar,
            },
            (Self::Numbers, key) if key.eq_ignore_ascii_case("values") => Self::Numbers,
            (Self::Numbers, _) => Self::OptionalScalar,
            _ => Self::Node,
        })
    }
}

#[derive(Default)]
struct Progress {
    values: Cell<usize>,
    bytes: Cell<usize>,
    node: RefCell<String>,
    /// `010` reaches a visitor that also takes lists as the number 10. Where the survey does not foresee such a
    /// place, it is noted here, by its count of values before it, and read as text in a second pass.
    numeric_places: RefCell<HashSet<usize>>,
}

pub fn parse<'t>(text: &'t str, survey: &Survey) -> Result<Vec<Keyed<'t>>> {
    let first = Progress::default();
    let entries = parse_once(text, survey, &first)?;
    if first.numeric_places.borrow().is_empty() {
        return Ok(entries);
    }
    drop(entries);
    parse_once(
        text,
        survey,
        &Progress {
            numeric_places: first.numeric_places,
            ..Progress::default()
        },
    )
}

fn parse_once<'t>(text: &'t str, survey: &Survey, progress: &Progress) -> Result<Vec<Keyed<'t>>> {
    let mut found = None;
    for document in serde_yaml::Deserializer::from_str(text) {
        let seed = Seed {
            shape: Shape::Top,
            merging: false,
            survey,
            progress,
        };
        if let Written::Map(entries) = seed
            .deserialize(document)
            .map_err(|error| explain(&error, text, progress))?
            && found.replace(entries).is_some()
        {
            return Err(Error::new(
                "the file holds several YAML documents",
                "keep one model in each file",
            ));
        }
    }
    Ok(found.unwrap_or_default())
}

#[derive(Clone, Copy)]
struct Seed<'p> {
    shape: Shape,
    /// The value of `<<`, which may also be a list of such maps.
    merging: bool,
    survey: &'p Survey<'p>,
    progress: &'p Progress,
}

impl Seed<'_> {
    fn of(self, shape: Shape) -> Self {
        Self {
            shape,
            merging: false,
            ..self
        }
    }

    fn count<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        self.progress.bytes.update(|sum| sum + bytes);
        if self.progress.is_over_limit() {
            Err(E::custom("over the limit"))
        } else {
            Ok(())
        }
    }

    fn scalar<'t, E: de::Error>(self, text: Text<'t>) -> Result<Written<'t>, E> {
        if !matches!(self.shape, Shape::Scalar | Shape::Inputs | Shape::Numbers) {
            return Err(E::invalid_type(
                de::Unexpected::Str(&clipped(&text, 40)),
                &self,
            ));
        }
        self.count(text.len()).map(|()| Written::Scalar(text))
    }

    fn number<'t, E: de::Error>(self, number: impl fmt::Display) -> Result<Written<'t>, E> {
        self.progress
            .numeric_places
            .borrow_mut()
            .insert(self.progress.values.get());
        self.scalar(Cow::Owned(number.to_string()))
    }
}

impl Progress {
    fn is_over_limit(&self) -> bool {
        self.values.get() > MOST_VALUES || self.bytes.get() > limits::FILE_BYTES
    }
}

impl<'t> DeserializeSeed<'t> for Seed<'_> {
    type Value = Written<'t>;

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<Written<'t>, D::Error> {
        self.progress.values.update(|values| values + 1);
        self.count(0)?;
        match self.shape {
            Shape::Scalar => deserializer.deserialize_str(self),
            Shape::OptionalScalar => deserializer.deserialize_option(self),
            Shape::Inputs | Shape::Numbers
                if self
                    .progress
                    .numeric_places
                    .borrow()
                    .contains(&self.progress.values.get()) =>
            {
                deserializer.deserialize_str(self)
            }
            _ => deserializer.deserialize_any(self),
        }
    }
}

macro_rules! visit_numbers {
    ($($method:ident($number:ty)),*) => {$(
        fn $method<E: de::Error>(self, number: $number) -> Result<Written<'t>, E> {
            self.number(number)
        }
    )*};
}

impl<'t> Visitor<'t> for Seed<'_> {
    type Value = Written<'t>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.shape {
            Shape::Top => "`nodes:` with the nodes indented under it",
            Shape::Nodes => "each node as `name: {time: 4}`, with no dash before it",
            Shape::Node => {
                "the node's keys, as in `{time: 4, after: cut}`, with a space after each colon"
            }
            Shape::Numbers => "a number, a list or a map",
            Shape::Inputs => "a name, or a list such as `[a, b]`",
            Shape::OptionalScalar | Shape::Scalar => "a single value",
        })
    }

    visit_numbers!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_borrowed_str<E: de::Error>(self, text: &'t str) -> Result<Written<'t>, E> {
        self.scalar(Cow::Borrowed(text))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Written<'t>, E> {
        self.scalar(Cow::Owned(text.to_owned()))
    }

    fn visit_unit<E>(self) -> Result<Written<'t>, E> {
        Ok(Written::Null)
    }

    fn visit_none<E>(self) -> Result<Written<'t>, E> {
        Ok(Written::Null)
    }

    fn visit_some<D: Deserializer<'t>>(self, deserializer: D) -> Result<Written<'t>, D::Error> {
        deserializer.deserialize_str(self.of(Shape::Scalar))
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut list: A) -> Result<Written<'t>, A::Error> {
        let item = match self.shape {
            shape if self.merging => self.of(shape),
            Shape::Inputs | Shape::Numbers => self.of(Shape::Scalar),
            _ => return Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        };
        // Most lists name one input.
        let mut items = Vec::with_capacity(1);
        while let Some(item) = list.next_element_seed(item)? {
            items.push(item);
        }
        Ok(Written::List(items))
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Written<'t>, A::Error> {
        if self.shape == Shape::Inputs {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        }
        // Room for what most nodes have.
        let (mut entries, mut merged) = (Vec::with_capacity(3), Vec::new());
        while let Some(Written::Scalar(key)) = map.next_key_seed(self.of(Shape::Scalar))? {
            if matches!(key, Cow::Borrowed("<<")) {
                merged.push(map.next_value_seed(Self {
                    merging: true,
                    ..self
                })?);
                continue;
            }
            if matches!(self.shape, Shape::Top | Shape::Nodes) {
                (if self.shape == Shape::Nodes {
                    &*key
                } else {
                    ""
                })
                .clone_into(&mut self.progress.node.borrow_mut());
            }
            let value = match self.shape.under(&key) {
                Some(Shape::Inputs | Shape::Numbers) if self.survey.has_number_after(&key) => {
                    map.next_value_seed(self.of(Shape::OptionalScalar))?
                }
                Some(shape) => map.next_value_seed(self.of(shape))?,
                None => map
                    .next_value::<Option<IgnoredAny>>()?
                    .map_or(Written::Null, |_| Written::Skipped),
            };
            let is_other_version = self.shape == Shape::Top && check_version(&key, &value).is_err();
            entries.push((key, value));
            if is_other_version {
                // Another version may have other shapes, and its number is the thing to report.
                while map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
                break;
            }
        }
        if !merged.is_empty() {
            merge(&mut entries, merged, self.shape != Shape::Nodes);
        }

        Ok(Written::Map(entries))
    }
}

/// A map's own keys win, then those of earlier merged maps.
fn merge<'t>(entries: &mut Vec<Keyed<'t>>, merged: Vec<Written<'t>>, any_case: bool) {
    let folded = |key: &str| {
        if any_case {
            key.trim().to_lowercase()
        } else {
            key.to_owned()
        }
    };
    let mut present: HashSet<String> = entries.iter().map(|(key, _)| folded(key)).collect();
    for value in merged.into_iter().flat_map(|value| {
        if let Written::List(maps) = value {
            maps
        } else {
            vec![value]
        }
    }) {
        if let Written::Map(inherited) = value {
            let start = entries.len();
            entries.extend(
                inherited
                    .into_iter()
                    .filter(|(key, _)| !present.contains(&folded(key))),
            );
            present.extend(entries[start..].iter().map(|(key, _)| folded(key)));
        }
    }
}

fn explain(error: &serde_yaml::Error, text: &str, progress: &Progress) -> Error {
    let message = error.to_string();
    let offset = error.location().map_or(0, |location| location.index());
    let line = error
        .location()
        .and_then(|location| lines(text).nth(location.line() - 1))
        .unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let explained = if progress.is_over_limit() || message.contains("repetition limit") {
        limits::too_large("with its aliases expanded, the file")
    } else if message.contains("recursion limit") {
        Error::new(
            "merges are nested past the limit of 128, or an anchor holds itself",
            "write the values out",
        )
    } else if message.contains("unknown anchor") {
        Error::new(
            "this alias has no anchor before it",
            "define it first, as in `a: &name {time: 4}`; put a name that starts with `*` in quotes",
        )
    } else if indent.contains('\t') {
        Error::new(
            "a tab indents this line, and YAML allows only spaces",
            "replace the tabs with spaces",
        )
    } else if let Some((found, expected)) = message
        .rsplit_once("invalid type: ")
        .and_then(|(_, rest)| rest.rsplit_once(", expected "))
    {
        let found = match found {
            "sequence" => "a list",
            "map" => "a map",
            "enum" => "a tag",
            scalar => scalar.trim_start_matches("string "),
        };
        let error = Error::new(
            format!("{found} cannot stand here"),
            format!("write {}", before_place(expected)),
        );
        let node = progress.node.borrow();
        if node.is_empty() {
            error
        } else {
            error.on_node(&node)
        }
    } else {
        syntax_error(before_place(&message))
    };
    match error.location() {
        Some(location) if location.line() > 1 || location.column() > 1 => {
            explained.at(Place::LineColumn(location.line(), location.column()))
        }
        _ => explained.at(Place::of_offset(text, offset)),
    }
}

fn before_place(message: &str) -> &str {
    message
        .split(" at line ")
        .next()
        .and_then(|start| start.split(" at position ").next())
        .unwrap_or(message)
}

pub fn check_version(key: &str, value: &Written) -> Result<()> {
    match value {
        Written::Scalar(version)
            if key.trim().eq_ignore_ascii_case("version") && version.parse() != Ok(Exact::ONE) =>
        {
            Err(Error::new(
                format!(
                    "format version {} is unknown: this taktline reads version 1",
                    quoted(version)
                ),
                "update taktline, or write `version: 1` if the file is in that format",
            ))
        }
        _ => Ok(()),
    }
}
