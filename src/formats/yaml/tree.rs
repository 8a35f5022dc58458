//! YAML to a tree of source text, with aliases expanded and merge keys applied.
//!
//! Scalars are asked for as strings, which keeps `0.10` exact and the name `010` intact. Most
//! are slices of the file, and that is how later errors know their line.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::guard::MOST_VALUES;
use super::{NODE_KEYS, PACE_KEYS, TOP_KEYS};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::{clipped, quoted};
use crate::time::Exact;

pub type Text<'t> = Cow<'t, str>;
pub type Entries<'t> = Vec<(Text<'t>, Value<'t>)>;

#[derive(Debug)]
pub enum Value<'t> {
    Null,
    Scalar(Text<'t>),
    List(Vec<Value<'t>>),
    Map(Entries<'t>),
    /// The value of an unknown key.
    Skipped,
}

/// What is expected at a place in the file.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Top,
    Nodes,
    Node,
    Pace,
    /// One name or a list of them.
    Inputs,
    OptionalScalar,
    Scalar,
}

impl Shape {
    fn under(self, key: &str) -> Option<Self> {
        let known: &[&str] = match self {
            Self::Top => &TOP_KEYS,
            Self::Node => &NODE_KEYS,
            Self::Pace => &PACE_KEYS,
            _ => return Some(Self::Node),
        };
        Some(match *known.iter().find(|known| known.eq_ignore_ascii_case(key.trim()))? {
            "nodes" => Self::Nodes,
            "after" => Self::Inputs,
            "pace" => Self::Pace,
            _ => Self::OptionalScalar,
        })
    }
}

#[derive(Default)]
struct Progress {
    values: Cell<usize>,
    bytes: Cell<usize>,
    node: RefCell<String>,
    /// `after: 010` reaches a visitor that also takes lists as the number 10. Such places are
    /// noted here, by their count of values before them, and read as text in a second pass.
    numeric_inputs: RefCell<HashSet<usize>>,
}

pub fn parse(text: &str) -> Result<Entries<'_>> {
    let first = Progress::default();
    let entries = parse_once(text, &first)?;
    if first.numeric_inputs.borrow().is_empty() {
        return Ok(entries);
    }
    drop(entries);
    parse_once(text, &Progress { numeric_inputs: first.numeric_inputs, ..Progress::default() })
}

fn parse_once<'t>(text: &'t str, progress: &Progress) -> Result<Entries<'t>> {
    let mut found = None;
    for document in serde_yaml::Deserializer::from_str(text) {
        let seed = Seed { shape: Shape::Top, merging: false, progress };
        if let Value::Map(entries) = seed.deserialize(document).map_err(|error| explain(&error, text, progress))?
            && found.replace(entries).is_some()
        {
            return Err(Error::new("the file holds several YAML documents", "keep one model in each file"));
        }
    }
    Ok(found.unwrap_or_default())
}

#[derive(Clone, Copy)]
struct Seed<'p> {
    shape: Shape,
    /// The value of `<<`, which may also be a list of such maps.
    merging: bool,
    progress: &'p Progress,
}

impl Seed<'_> {
    fn of(self, shape: Shape) -> Self {
        Self { shape, merging: false, ..self }
    }

    fn count<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        self.progress.bytes.update(|sum| sum + bytes);
        if self.progress.is_over_limit() { Err(E::custom("over the limit")) } else { Ok(()) }
    }

    fn scalar<'t, E: de::Error>(self, text: Text<'t>) -> Result<Value<'t>, E> {
        if !matches!(self.shape, Shape::Scalar | Shape::Inputs) {
            return Err(E::invalid_type(de::Unexpected::Str(&clipped(&text, 40)), &self));
        }
        self.count(text.len()).map(|()| Value::Scalar(text))
    }

    fn number<'t, E: de::Error>(self, number: impl fmt::Display) -> Result<Value<'t>, E> {
        self.progress.numeric_inputs.borrow_mut().insert(self.progress.values.get());
        self.scalar(Cow::Owned(number.to_string()))
    }
}

impl Progress {
    fn is_over_limit(&self) -> bool {
        self.values.get() > MOST_VALUES || self.bytes.get() > limits::FILE_BYTES
    }
}

impl<'t> DeserializeSeed<'t> for Seed<'_> {
    type Value = Value<'t>;

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<Value<'t>, D::Error> {
        self.progress.values.update(|values| values + 1);
        self.count(0)?;
        match self.shape {
            Shape::Scalar => deserializer.deserialize_str(self),
            Shape::OptionalScalar => deserializer.deserialize_option(self),
            Shape::Inputs if self.progress.numeric_inputs.borrow().contains(&self.progress.values.get()) => {
                deserializer.deserialize_str(self)
            }
            _ => deserializer.deserialize_any(self),
        }
    }
}

macro_rules! visit_numbers {
    ($($method:ident($number:ty)),*) => {$(
        fn $method<E: de::Error>(self, number: $number) -> Result<Value<'t>, E> {
            self.number(number)
        }
    )*};
}

impl<'t> Visitor<'t> for Seed<'_> {
    type Value = Value<'t>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.shape {
            Shape::Top => "`nodes:` with the nodes indented under it",
            Shape::Nodes => "each node as `name: {time: 4}`, with no dash before it",
            Shape::Node => "the node's keys, as in `{time: 4, after: cut}`, with a space after each colon",
            Shape::Pace => "a pace as `{start: 0, every: 4}`",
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

    fn visit_borrowed_str<E: de::Error>(self, text: &'t str) -> Result<Value<'t>, E> {
        self.scalar(Cow::Borrowed(text))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value<'t>, E> {
        self.scalar(Cow::Owned(text.to_owned()))
    }

    fn visit_unit<E>(self) -> Result<Value<'t>, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value<'t>, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'t>>(self, deserializer: D) -> Result<Value<'t>, D::Error> {
        deserializer.deserialize_str(self.of(Shape::Scalar))
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut list: A) -> Result<Value<'t>, A::Error> {
        let item = match self.shape {
            Shape::Inputs => self.of(Shape::Scalar),
            shape if self.merging => self.of(shape),
            _ => return Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        };
        std::iter::from_fn(|| list.next_element_seed(item).transpose()).collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Value<'t>, A::Error> {
        if self.shape == Shape::Inputs {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        }
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        while let Some(Value::Scalar(key)) = map.next_key_seed(self.of(Shape::Scalar))? {
            if matches!(key, Cow::Borrowed("<<")) {
                merged.push(map.next_value_seed(Self { merging: true, ..self })?);
                continue;
            }
            if matches!(self.shape, Shape::Top | Shape::Nodes) {
                (if self.shape == Shape::Nodes { &*key } else { "" }).clone_into(&mut self.progress.node.borrow_mut());
            }
            let value = match self.shape.under(&key) {
                Some(shape) => map.next_value_seed(self.of(shape))?,
                None => map.next_value::<Option<IgnoredAny>>()?.map_or(Value::Null, |_| Value::Skipped),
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
        entries.shrink_to_fit();
        Ok(Value::Map(entries))
    }
}

/// A map's own keys win, then those of earlier merged maps.
fn merge<'t>(entries: &mut Entries<'t>, merged: Vec<Value<'t>>, any_case: bool) {
    let folded = |key: &str| if any_case { key.trim().to_lowercase() } else { key.to_owned() };
    let mut present: HashSet<String> = entries.iter().map(|(key, _)| folded(key)).collect();
    for value in merged.into_iter().flat_map(|value| if let Value::List(maps) = value { maps } else { vec![value] }) {
        if let Value::Map(inherited) = value {
            let start = entries.len();
            entries.extend(inherited.into_iter().filter(|(key, _)| !present.contains(&folded(key))));
            present.extend(entries[start..].iter().map(|(key, _)| folded(key)));
        }
    }
}

fn explain(error: &serde_yaml::Error, text: &str, progress: &Progress) -> Error {
    let message = error.to_string();
    let offset = error.location().map_or(0, |location| location.index());
    let line = error.location().and_then(|location| super::lines(text).nth(location.line() - 1)).unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let explained = if progress.is_over_limit() || message.contains("repetition limit") {
        limits::too_large("with its aliases expanded, the file")
    } else if message.contains("recursion limit") {
        Error::new("merges are nested past the limit of 128, or an anchor holds itself", "write the values out")
    } else if message.contains("unknown anchor") {
        Error::new(
            "this alias has no anchor before it",
            "define it first, as in `a: &name {time: 4}`; put a name that starts with `*` in quotes",
        )
    } else if indent.contains('\t') {
        Error::new("a tab indents this line, and YAML allows only spaces", "replace the tabs with spaces")
    } else if let Some((found, expected)) =
        message.rsplit_once("invalid type: ").and_then(|(_, rest)| rest.rsplit_once(", expected "))
    {
        let found = match found {
            "sequence" => "a list",
            "map" => "a map",
            "enum" => "a tag",
            scalar => scalar.trim_start_matches("string "),
        };
        let error = Error::new(format!("{found} cannot stand here"), format!("write {}", before_place(expected)));
        let node = progress.node.borrow();
        if node.is_empty() { error } else { error.on_node(&node) }
    } else {
        not_yaml(before_place(&message))
    };
    match error.location() {
        Some(location) if location.line() > 1 || location.column() > 1 => {
            explained.at(Place::LineColumn(location.line(), location.column()))
        }
        _ => explained.at(Place::of_offset(text, offset)),
    }
}

fn before_place(message: &str) -> &str {
    message.split(" at line ").next().and_then(|start| start.split(" at position ").next()).unwrap_or(message)
}

pub fn check_version(key: &str, value: &Value) -> Result<()> {
    match value {
        Value::Scalar(version) if key.trim().eq_ignore_ascii_case("version") && version.parse() != Ok(Exact::ONE) => {
            Err(Error::new(
                format!("format version {} is unknown: this taktline reads version 1", quoted(version)),
                "update taktline, or write `version: 1` if the file is in that format",
            ))
        }
        _ => Ok(()),
    }
}

pub fn not_yaml(cause: &str) -> Error {
    let remedy = "check the indentation and brackets up to here; put text that has `: ` or `#` in quotes";
    Error::new(format!("this is not valid YAML: {cause}"), remedy)
}
