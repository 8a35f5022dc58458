//! YAML to a tree of source text, with aliases expanded and merge keys applied.
//!
//! Every scalar keeps its text, so that `0.10` stays exact and the name `010` stays intact. Most scalars are
//! slices of the file, and that is how later errors know their line.
//!
//! The loader gives a scalar's text only when asked for a string, and a value may as well be a list or a map.
//! So a file is loaded twice: the first pass notes which values came as numbers, and the second asks for
//! the same values as strings.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::guard::{MOST_VALUES, syntax_error};
use crate::error::{Error, Place, Result};
use crate::formats::decode::lines;
use crate::limits;
use crate::model::{Key, Keyed, Owner, Text, Written, is_same_key};
use crate::text::{clipped, quoted};
use crate::time::Exact;

/// The top-level entries of the file's one document.
pub fn parse(text: &str) -> Result<Vec<Keyed<'_>>> {
    let first = Pass::default();
    let entries = load(text, &first)?;
    if first.numbers.borrow().is_empty() {
        return Ok(entries);
    }
    drop(entries);
    let second = Pass {
        numbers: first.numbers,
        ..Pass::default()
    };
    load(text, &second)
}

fn load<'t>(text: &'t str, pass: &Pass) -> Result<Vec<Keyed<'t>>> {
    let mut found = None;
    for document in serde_yaml::Deserializer::from_str(text) {
        let seed = Seed {
            shape: Shape::Top,
            is_merged: false,
            pass,
        };
        let top = seed.deserialize(document);
        if let Written::Map(entries) = top.map_err(|error| explain(&error, text, pass))?
            && found.replace(entries).is_some()
        {
            let cause = "the file holds several YAML documents";
            return Err(Error::new(cause, "keep one model in each file"));
        }
    }
    Ok(found.unwrap_or_default())
}

/// Fails if this is the key `version`, with one that we cannot read.
pub fn check_version(key: &str, value: &Written) -> Result<()> {
    let Some(version) = value.text() else {
        return Ok(());
    };
    if is_same_key(key, "version") && version.parse() != Ok(Exact::ONE) {
        return Err(Error::new(
            format!(
                "format version {} is unknown: this taktline reads version 1",
                quoted(version)
            ),
            "update taktline, or write `version: 1` if the file is in that format",
        ));
    }
    Ok(())
}

/// What is expected at a place in the file.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Top,
    Nodes,
    Node,
    /// The value of a key that may be a list or a map. Its form is checked later.
    Any,
    OptionalScalar,
    /// A key, or an item of a list.
    Scalar,
}

impl Shape {
    /// What stands under `key` in a map of this shape. It is `None` for an unknown key, whose value is skipped.
    fn under(self, key: &str) -> Option<Self> {
        let owner = match self {
            Self::Top if is_same_key(key, "nodes") => return Some(Self::Nodes),
            Self::Top if is_same_key(key, "version") => return Some(Self::OptionalScalar),
            Self::Top => Owner::Model,
            Self::Node => Owner::Node,
            Self::Nodes => return Some(Self::Node),
            _ => return Some(Self::Any),
        };
        match Key::named(key) {
            Some(key) if key.stands_on(owner) => Some(Self::Any),
            _ => None,
        }
    }
}

/// The state of one pass over the file.
#[derive(Default)]
struct Pass {
    /// How many values have been begun, with aliases expanded.
    values: Cell<usize>,
    /// The length of their text.
    bytes: Cell<usize>,
    /// The name of the node that is being read, for errors.
    node: RefCell<String>,
    /// For each value up to the last such one, whether it came as a number in the first pass.
    numbers: RefCell<Vec<bool>>,
}

impl Pass {
    fn is_over_limit(&self) -> bool {
        self.values.get() > MOST_VALUES || self.bytes.get() > limits::FILE_BYTES
    }

    fn check_limit<E: de::Error>(&self) -> Result<(), E> {
        if self.is_over_limit() {
            return Err(E::custom("over the limit"));
        }
        Ok(())
    }

    fn is_at_a_number(&self) -> bool {
        self.numbers.borrow().get(self.values.get()) == Some(&true)
    }

    fn note_a_number(&self) {
        let mut numbers = self.numbers.borrow_mut();
        numbers.resize(self.values.get(), false);
        numbers.push(true);
    }
}

/// Reads one value.
#[derive(Clone, Copy)]
struct Seed<'p> {
    shape: Shape,
    /// Whether it is the value of `<<`, which may also be a list of maps of this shape.
    is_merged: bool,
    pass: &'p Pass,
}

impl Seed<'_> {
    fn of(self, shape: Shape) -> Self {
        Self {
            shape,
            is_merged: false,
            ..self
        }
    }

    fn scalar<'t, E: de::Error>(self, text: Text<'t>) -> Result<Written<'t>, E> {
        if self.is_merged || !matches!(self.shape, Shape::Scalar | Shape::Any) {
            let found = clipped(&text, 40);
            return Err(E::invalid_type(de::Unexpected::Str(&found), &self));
        }
        self.pass.bytes.update(|sum| sum + text.len());
        self.pass.check_limit()?;
        Ok(Written::Scalar(text))
    }

    fn number<'t, E: de::Error>(self, number: impl fmt::Display) -> Result<Written<'t>, E> {
        self.pass.note_a_number();
        self.scalar(Cow::Owned(number.to_string()))
    }

    fn note_the_node(self, key: &str) {
        match self.shape {
            Shape::Top => self.pass.node.borrow_mut().clear(),
            Shape::Nodes => key.clone_into(&mut self.pass.node.borrow_mut()),
            _ => {}
        }
    }
}

impl<'t> DeserializeSeed<'t> for Seed<'_> {
    type Value = Written<'t>;

    fn deserialize<D: Deserializer<'t>>(self, deserializer: D) -> Result<Written<'t>, D::Error> {
        self.pass.values.update(|values| values + 1);
        self.pass.check_limit()?;
        match self.shape {
            Shape::Scalar => deserializer.deserialize_str(self),
            Shape::OptionalScalar => deserializer.deserialize_option(self),
            Shape::Any if self.pass.is_at_a_number() => deserializer.deserialize_str(self),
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
            Shape::Any => "a map, or the alias of one",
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
            shape if self.is_merged => self.of(shape),
            Shape::Any => self.of(Shape::Scalar),
            _ => return Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
        };
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(item)? {
            items.push(item);
        }
        // A large file has many short lists and maps, and their spare room would add up.
        items.shrink_to_fit();
        Ok(Written::List(items))
    }

    fn visit_map<A: MapAccess<'t>>(self, mut map: A) -> Result<Written<'t>, A::Error> {
        let mut entries = Vec::new();
        let mut merged = Vec::new();
        while let Some(Written::Scalar(key)) = map.next_key_seed(self.of(Shape::Scalar))? {
            // A name that is really `<<` is written with escapes, and so is no slice of the file.
            if matches!(key, Cow::Borrowed("<<")) {
                let seed = Self {
                    is_merged: true,
                    ..self
                };
                merged.push(map.next_value_seed(seed)?);
                continue;
            }
            self.note_the_node(&key);
            let value = match self.shape.under(&key) {
                Some(shape) => map.next_value_seed(self.of(shape))?,
                None => match map.next_value::<Option<IgnoredAny>>()? {
                    Some(_) => Written::Skipped,
                    None => Written::Null,
                },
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
            merge(&mut entries, merged, self.shape);
        }
        entries.shrink_to_fit();
        Ok(Written::Map(entries))
    }
}

/// A map's own keys win, and then the keys of earlier merged maps.
fn merge<'t>(entries: &mut Vec<Keyed<'t>>, merged: Vec<Written<'t>>, shape: Shape) {
    // The names of nodes are taken as written, but keys may be in any case.
    let identity = |key: &str| match shape {
        Shape::Nodes => key.to_owned(),
        _ => key.trim().to_lowercase(),
    };
    let mut maps = Vec::new();
    for value in merged {
        match value {
            Written::List(several) => maps.extend(several),
            single => maps.push(single),
        }
    }
    let mut present: HashSet<String> = entries.iter().map(|(key, _)| identity(key)).collect();
    for map in maps {
        if let Written::Map(mut inherited) = map {
            inherited.retain(|(key, _)| !present.contains(&identity(key)));
            present.extend(inherited.iter().map(|(key, _)| identity(key)));
            entries.extend(inherited);
        }
    }
}

/// The loader's error in our words, and with its place.
fn explain(error: &serde_yaml::Error, text: &str, pass: &Pass) -> Error {
    let message = error.to_string();
    let location = error.location();
    let line = location
        .as_ref()
        .and_then(|it| lines(text).nth(it.line() - 1));
    let mut indent = line
        .unwrap_or_default()
        .chars()
        .take_while(|it| it.is_whitespace());
    let explained = if pass.is_over_limit() || message.contains("repetition limit") {
        limits::too_large("with its aliases expanded, the file")
    } else if message.contains("recursion limit") {
        let cause = "merges are nested past the limit of 128, or an anchor holds itself";
        Error::new(cause, "write the values out")
    } else if message.contains("unknown anchor") {
        Error::new(
            "this alias has no anchor before it",
            "define it first, as in `a: &name {time: 4}`; put a name that starts with `*` in quotes",
        )
    } else if indent.any(|character| character == '\t') {
        let cause = "a tab indents this line, and YAML allows only spaces";
        Error::new(cause, "replace the tabs with spaces")
    } else if let Some(error) = wrong_shape(&message) {
        match pass.node.borrow().as_str() {
            "" => error,
            node => error.on_node(node),
        }
    } else {
        syntax_error(before_place(&message))
    };
    // For an error in the bytes themselves the loader gives line 1, column 1, and only its offset is right.
    explained.at(match location {
        Some(it) if it.line() > 1 || it.column() > 1 => Place::LineColumn(it.line(), it.column()),
        other => Place::of_offset(text, other.map_or(0, |it| it.index())),
    })
}

/// Rewords "invalid type: sequence, expected ...", whose end comes from [`Seed::expecting`].
fn wrong_shape(message: &str) -> Option<Error> {
    let (_, rest) = message.rsplit_once("invalid type: ")?;
    let (found, expected) = rest.rsplit_once(", expected ")?;
    let found = match found {
        "sequence" => "a list",
        "map" => "a map",
        "enum" => "a tag",
        scalar => scalar.trim_start_matches("string "),
    };
    let remedy = format!("write {}", before_place(expected));
    Some(Error::new(format!("{found} cannot stand here"), remedy))
}

/// The loader's message without the place at its end.
fn before_place(message: &str) -> &str {
    let places = [" at line ", " at position "].into_iter();
    let end = places.filter_map(|place| message.find(place)).min();
    &message[..end.unwrap_or(message.len())]
}
