//! The meaning of a model file's top-level keys, and the places of its errors.

use super::anchors::Anchors;
use super::survey::offset_in;
use super::tree::{TOP_KEYS, check_version};
use crate::error::{Error, Place, Result};
use crate::model::{About, Draft, Fault, Keyed, Model, Refusal, Written, by_key};
use crate::time::{DecimalMark, Quantity};

pub fn model(text: &str, top: &[Keyed]) -> Result<Model> {
    let file = File { text };
    for (key, value) in top {
        check_version(key, value).map_err(|error| file.locate(error, &[key]))?;
    }
    // A key of the user's own may hold templates. Any other may be a node that has lost its indent.
    let mut anchors = None;
    let mut is_users_own = |index: usize| {
        let (key, value) = &top[index];
        let start = offset_in(text, key).unwrap_or(text.len());
        let end = top
            .get(index + 1)
            .and_then(|(key, _)| offset_in(text, key))
            .unwrap_or(text.len());
        key == "templates"
            || key.starts_with("x-")
            || (matches!(value, Written::Skipped)
                && anchors
                    .get_or_insert_with(|| Anchors::of(text))
                    .any_within(start..end, key != "defaults"))
    };
    let own = top
        .iter()
        .enumerate()
        .filter(|&(index, _)| !is_users_own(index))
        .map(|(_, entry)| entry);
    let [_, name, description, unit, last, nodes] =
        by_key(own, TOP_KEYS).map_err(|it| file.locate(it.error, &it.near))?;
    let nodes = nodes.map_or(&[][..], |(_, nodes)| nodes.entries());
    let owned = |entry: Option<&Keyed>| entry?.1.text().map(str::to_owned);
    let unit = owned(unit).or_else(|| implied_unit(nodes));
    let draft = |(name, node): &Keyed| {
        Draft::read(name, node.entries(), unit.as_deref()).map_err(|Refusal { mut near, error }| {
            near.push(name);
            file.locate(error, &near).on_node(name)
        })
    };
    let drafts = nodes.iter().map(draft).collect::<Result<_>>()?;
    let about = About {
        name: owned(name),
        description: owned(description),
        unit,
        final_name: owned(last),
    };
    Model::build(about, drafts).map_err(|fault| file.locate_fault(fault, nodes, last))
}

fn implied_unit(nodes: &[Keyed]) -> Option<String> {
    fn gather(entries: &[Keyed], parent: &str, times: &mut Vec<Quantity>) {
        const KEYS: [&str; 12] = [
            "time", "first", "start", "every", "mtbf", "mttr", "mean", "sd", "min", "mode", "max",
            "values",
        ];
        let is = |key: &str, name: &str| name.eq_ignore_ascii_case(key.trim());
        for (key, value) in entries
            .iter()
            .filter(|(key, _)| !is(key, "buffer") && !is(key, "stock"))
        {
            gather(value.entries(), key, times);
            if KEYS.iter().any(|name| is(key, name)) && !(is(parent, "pause") && is(key, "every")) {
                times.extend(
                    value
                        .items()
                        .iter()
                        .filter_map(|item| Quantity::parse(item.text()?, DecimalMark::Point).ok()),
                );
            }
        }
    }
    let times = nodes.iter().flat_map(|(_, node)| {
        let mut times = Vec::new();
        gather(node.entries(), "", &mut times);
        times
    });
    Quantity::common_unit(times).map(|unit| unit.symbol().to_owned())
}

#[derive(Clone, Copy)]
struct File<'t> {
    text: &'t str,
}

impl File<'_> {
    /// Places `error` at the first of `parts` whose place is known.
    fn locate(self, error: Error, parts: &[&str]) -> Error {
        match parts.iter().find_map(|part| offset_in(self.text, part)) {
            Some(offset) => error.at(Place::of_offset(self.text, offset)),
            None => error,
        }
    }

    fn locate_fault(self, fault: Fault, nodes: &[Keyed], last: Option<&Keyed>) -> Error {
        let Some((name, node)) = fault.draft.map(|draft| &nodes[draft]) else {
            return self.locate(fault.error, &[last.map_or("", |(key, _)| key)]);
        };
        let after = node
            .entries()
            .iter()
            .filter(|(key, _)| key.trim().eq_ignore_ascii_case("after"));
        let input = fault.input.and_then(|input| {
            after
                .flat_map(|(_, value)| value.items())
                .nth(input)?
                .text()
        });
        self.locate(fault.error, &[input.unwrap_or(""), name])
    }
}
