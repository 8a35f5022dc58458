//! The meaning of a model file's keys.

use super::guard::Anchor;
use super::tree::{Entries, Text, Value, check_version};
use super::{NODE_KEYS, PACE_KEYS, TOP_KEYS};
use crate::error::{Error, Place, Result};
use crate::model::{About, Draft, Fault, Key, Model, NodeType, Values};
use crate::text::{quoted, suggestion};
use crate::time::{DecimalMark, Quantity};

type Entry<'t> = (Text<'t>, Value<'t>);

pub fn model(text: &str, top: &Entries, anchors: &[Anchor]) -> Result<Model> {
    let file = File { text };
    for (key, value) in top {
        check_version(key, value).map_err(|error| file.locate(error, &[key]))?;
    }
    // A key of the user's own may hold templates. Any other may be a node that has lost its indent.
    let is_users_own = |index: usize| {
        let (key, value) = &top[index];
        let start = file.offset(key).unwrap_or(text.len());
        let end = top.get(index + 1).and_then(|(key, _)| file.offset(key)).unwrap_or(text.len());
        let held = anchors[anchors.partition_point(|it| it.offset < start)..].iter().take_while(|it| it.offset < end);
        let serves_aliases =
            || matches!(value, Value::Skipped) && held.clone().any(|it| it.is_used || key == "defaults");
        key == "templates" || key.starts_with("x-") || serves_aliases()
    };
    let own = top.iter().enumerate().filter(|&(index, _)| !is_users_own(index));
    let [_, name, description, unit, nodes] = file.by_key(own.map(|(_, entry)| entry), TOP_KEYS)?;
    let nodes = match nodes {
        Some((_, Value::Map(nodes))) => &nodes[..],
        _ => &[],
    };
    let owned = |entry| scalar(entry).map(|text| text.to_string());
    let unit = owned(unit).or_else(|| implied_unit(nodes));
    let draft = |node: &Entry| {
        file.draft(node, unit.as_deref()).map_err(|error| file.locate(error, &[&node.0]).on_node(&node.0))
    };
    let drafts = nodes.iter().map(draft).collect::<Result<_>>()?;
    let about = About { name: owned(name), description: owned(description), unit };
    Model::build(about, drafts).map_err(|fault| file.locate_fault(fault, nodes))
}

fn scalar<'a, 't>(entry: Option<&'a Entry<'t>>) -> Option<&'a Text<'t>> {
    if let (_, Value::Scalar(text)) = entry? { Some(text) } else { None }
}

fn entries<'a, 't>(value: &'a Value<'t>) -> &'a [Entry<'t>] {
    if let Value::Map(entries) = value { entries } else { &[] }
}

fn inputs<'a, 't>(node: &'a Entry<'t>) -> impl Iterator<Item = &'a Text<'t>> {
    let after = entries(&node.1).iter().filter(|(key, _)| key.trim().eq_ignore_ascii_case("after"));
    let items = after
        .flat_map(|(_, value)| if let Value::List(items) = value { &items[..] } else { std::slice::from_ref(value) });
    items.filter_map(|item| if let Value::Scalar(name) = item { Some(name) } else { None })
}

fn implied_unit(nodes: &[Entry]) -> Option<String> {
    let keys = nodes.iter().flat_map(|(_, node)| entries(node));
    let keys = keys.flat_map(|entry| std::iter::once(entry).chain(entries(&entry.1)));
    let is_time =
        |key: &str| ["time", "first", "start", "every"].iter().any(|name| name.eq_ignore_ascii_case(key.trim()));
    let times = keys
        .filter(|(key, _)| is_time(key))
        .filter_map(|entry| Quantity::parse(scalar(Some(entry))?, DecimalMark::Point).ok());
    Quantity::common_unit(times).map(|unit| unit.symbol().to_owned())
}

#[derive(Clone, Copy)]
struct File<'t> {
    text: &'t str,
}

impl File<'_> {
    /// Where `part` stands, if it is a slice of the file.
    fn offset(self, part: &str) -> Option<usize> {
        part.as_ptr().addr().checked_sub(self.text.as_ptr().addr()).filter(|&offset| offset < self.text.len())
    }

    /// Places `error` at the first of `parts` whose place is known.
    fn locate(self, error: Error, parts: &[&str]) -> Error {
        match parts.iter().find_map(|part| self.offset(part)) {
            Some(offset) => error.at(Place::of_offset(self.text, offset)),
            None => error,
        }
    }

    fn locate_entry(self, error: Error, entry: Option<&Entry>) -> Error {
        self.locate(error, &[scalar(entry).map_or("", |text| text), entry.map_or("", |(key, _)| key)])
    }

    fn locate_fault(self, fault: Fault, nodes: &[Entry]) -> Error {
        let Some(node) = fault.draft.map(|draft| &nodes[draft]) else { return fault.error };
        self.locate(
            fault.error,
            &[fault.input.and_then(|input| inputs(node).nth(input)).map_or("", |name| name), &node.0],
        )
    }

    /// The entry for each of the `known` keys. Any other key, or one given twice, is an error.
    fn by_key<'a, 't, const N: usize>(
        self,
        entries: impl IntoIterator<Item = &'a Entry<'t>>,
        known: [&str; N],
    ) -> Result<[Option<&'a Entry<'t>>; N]> {
        let (mut found, mut previous) = ([None; N], None);
        for entry @ (key, _) in entries {
            let error = match known.iter().position(|known| known.eq_ignore_ascii_case(key.trim())) {
                Some(index) if found[index].replace(entry).is_none() => {
                    previous = Some(entry);
                    continue;
                }
                Some(_) => Error::new(format!("the key {} is given twice", quoted(key)), "remove one of the two"),
                None => unknown_key(entry, previous, &known),
            };
            return Err(self.locate(error, &[key]));
        }
        Ok(found)
    }

    fn draft(self, node: &Entry, unit: Option<&str>) -> Result<Draft> {
        let [node_type, time, first, machines, q, lane, of, _, pace, note] =
            self.by_key(entries(&node.1), NODE_KEYS)?;
        let [start, every] = self.by_key(pace.map_or(&[][..], |(_, pace)| entries(pace)), PACE_KEYS)?;
        let parsed_type = scalar(node_type).map_or(Ok(NodeType::Op), |text| NodeType::parse(text));
        let parsed_type = parsed_type.map_err(|error| self.locate_entry(error, node_type))?;
        let written = [time, first, machines, q, lane, of, start, every];
        let mut values = Values::default();
        for (key, entry) in Key::ALL.into_iter().zip(written) {
            let read = |text: &Text| key.read(text, DecimalMark::Point)?.in_unit(unit);
            values[key] = scalar(entry).map(read).transpose().map_err(|error| self.locate_entry(error, entry))?;
        }
        let rule =
            values.into_rule(parsed_type).map_err(|(key, error)| self.locate_entry(error, written[key as usize]))?;
        let after = inputs(node).map(|name| name.to_string()).collect();
        Ok(Draft { name: node.0.to_string(), rule, after, note: scalar(note).map(|note| note.to_string()) })
    }
}

fn unknown_key((key, value): &Entry, previous: Option<&Entry>, known: &[&str]) -> Error {
    let stands_alone = matches!(value, Value::Null);
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    match (previous, scalar(previous)) {
        (_, Some(number))
            if stands_alone && starts_with_digit(key) && starts_with_digit(number) && !is_key(previous, "after") =>
        {
            Error::new(
                format!("{} is ambiguous: inside braces a comma ends the value", quoted(&format!("{number},{key}"))),
                format!("write {} for a decimal, and no separator for thousands", quoted(&format!("{number}.{key}"))),
            )
        }
        _ if stands_alone && key.contains(':') => {
            Error::new(format!("{} has no space after its colon", quoted(key)), "write `key: value`")
        }
        (Some((before, _)), Some(_)) if stands_alone && (is_key(previous, "after") || is_key(previous, "note")) => {
            Error::new(
                format!("unknown key {}: inside braces a comma ends the value of {}", quoted(key), quoted(before)),
                "put several inputs in brackets, as in `after: [a, b]`, and text with commas in quotes",
            )
        }
        _ => {
            let nearest = || suggestion(key, known.iter().copied(), &format!("the keys here are {}", known.join(", ")));
            let translated = our_word_for(key).filter(|_| known == NODE_KEYS);
            Error::new(format!("unknown key {}", quoted(key)), translated.map_or_else(nearest, str::to_owned))
        }
    }
}

/// For a line designer's usual words, which are too far from our keys for a suggestion by spelling.
fn our_word_for(key: &str) -> Option<&'static str> {
    Some(match key.to_lowercase().replace(['_', '-', ' '], "").as_str() {
        "duration" | "cycletime" => "write `time`",
        "setup" | "setuptime" | "changeover" | "warmup" => "write `first`: the set-up and `time` together",
        "predecessors" | "dependson" | "input" | "inputs" => "write `after`",
        "servers" | "parallel" => "write `machines`",
        _ => return None,
    })
}

fn is_key(entry: Option<&Entry>, name: &str) -> bool {
    entry.is_some_and(|(key, _)| key.trim().eq_ignore_ascii_case(name))
}
