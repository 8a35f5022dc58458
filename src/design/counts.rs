//! The whole numbers of a model that a designer can choose: places, stock, caps, machines and people.

use crate::analysis::Knob;
use crate::error::Result;
use crate::evaluate::part_name;
use crate::formats::setting::{self, Setting};
use crate::model::plant::{ResourceId, ShiftId};
use crate::model::{Key, Model, NameOf, NodeId, NodeType, Value, Values};
use crate::plant::Part;
use crate::text::clipped;

/// They order from the cheapest kind to the dearest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    /// The buffer for the items that are sent to a node.
    SentBuffer(NodeId),
    /// A count that a line can have too.
    Knob(Knob),
    /// The people or machines of a resource: all of them, or those of one shift.
    Resource(ResourceId, Option<ShiftId>),
}

impl Count {
    /// Every count that the model has, in order. A queue with no limit has none.
    pub fn all(model: &Model) -> Vec<Self> {
        let mut counts = Self::machines_and_people(model);
        for inlet in model.all_inlets() {
            if model.buffer(inlet).is_some() {
                counts.push(Self::Knob(Knob::Buffer(inlet)));
            }
            if model.stock(inlet) > 0 {
                counts.push(Self::Knob(Knob::Stock(inlet)));
            }
        }
        for node in model.nodes() {
            if model.cap(node).is_some() {
                counts.push(Self::Knob(Knob::Cap(node)));
            }
            if model
                .behaviour(node)
                .flow()
                .sent
                .is_some_and(|places| places.buffer.is_some())
            {
                counts.push(Self::SentBuffer(node));
            }
        }
        counts.sort_unstable();
        counts
    }

    /// The machines of each operation that has its own, and then the resources.
    pub fn machines_and_people(model: &Model) -> Vec<Self> {
        let mut counts = Vec::new();
        for node in model.nodes() {
            let behaviour = model.behaviour(node);
            if behaviour.node_type() == NodeType::Op && !behaviour.values().has(Key::At) {
                counts.push(Self::Knob(Knob::Machines(node)));
            }
        }
        let shifts = model.about().shifts().count();
        for (position, (_, keys)) in model.about().resources().enumerate() {
            let resource = ResourceId(position);
            if let Some(Value::ByName(..)) = keys.get(Key::Count) {
                counts.extend(
                    (0..shifts).map(|shift| Self::Resource(resource, Some(ShiftId(shift)))),
                );
            } else {
                counts.push(Self::Resource(resource, None));
            }
        }
        counts
    }

    /// A `round` is the work of exactly one person or machine.
    pub fn is_fixed(self, model: &Model) -> bool {
        matches!(self, Self::Resource(resource, _) if keys_of(model, Part::Resource(resource)).has(Key::Round))
    }

    pub fn get(self, model: &Model) -> u32 {
        match self {
            Self::Knob(knob) => knob.get(model),
            Self::SentBuffer(node) => {
                let places = model.behaviour(node).flow().sent.unwrap_or_default();
                places.buffer.unwrap_or(u32::MAX)
            }
            Self::Resource(resource, shift) => {
                let mut count = keys_of(model, Part::Resource(resource)).get(Key::Count);
                if let Some(shift) = shift {
                    let crews = count.map_or(&[][..], Value::entries);
                    let crew = crews
                        .iter()
                        .find(|(name, _)| name == shift_name(model, shift));
                    count = crew.map(|(_, count)| count);
                }
                count.and_then(Value::count).unwrap_or(0)
            }
        }
    }

    /// The lowest value that is worth trying. A shift that has people keeps one.
    pub fn least(self, model: &Model) -> u32 {
        match self {
            Self::SentBuffer(node) => model.behaviour(node).flow().sent.unwrap_or_default().stock,
            Self::Knob(Knob::Buffer(inlet)) => model.stock(inlet),
            Self::Knob(Knob::Stock(_)) => 0,
            Self::Knob(Knob::Cap(_) | Knob::Machines(_)) => 1,
            Self::Resource(..) => self.get(model).min(1),
        }
    }

    pub fn set(self, model: &mut Model, value: u32) -> Result<()> {
        match self {
            Self::Knob(knob) => knob.set(model, value),
            Self::SentBuffer(node) => set_sent_buffer(model, node, Some(value)),
            Self::Resource(..) if self.get(model) == value => {}
            Self::Resource(resource, shift) => {
                let setting = resource_setting(model, resource, shift, value);
                *model = setting::apply(model, &[setting])?;
            }
        }
        Ok(())
    }

    pub fn with(self, model: &Model, value: u32) -> Result<Model> {
        let mut changed = model.clone();
        self.set(&mut changed, value)?;
        Ok(changed)
    }

    /// What it gives capacity to, unless it counts places or items.
    pub fn part(self) -> Option<Part> {
        match self {
            Self::Knob(Knob::Machines(node)) => Some(Part::Node(node)),
            Self::Resource(resource, _) => Some(Part::Resource(resource)),
            _ => None,
        }
    }

    /// For example "a buffer of 2 in front of mill", or "3 of fitters on the late shift".
    pub fn in_words(self, model: &Model, value: u32) -> String {
        let name = |node| short_name(model, Part::Node(node));
        match self {
            Self::Knob(knob) => knob.describe(model, value, name).replace('`', ""),
            Self::SentBuffer(node) => {
                format!("a buffer of {value} for what is sent to {}", name(node))
            }
            Self::Resource(resource, shift) => {
                let mut words =
                    format!("{value} of {}", short_name(model, Part::Resource(resource)));
                if let Some(shift) = shift {
                    words += &format!(" on the {} shift", clipped(shift_name(model, shift), 30));
                }
                words
            }
        }
    }
}

/// The setting for a resource's count, or for that of one of its shifts.
pub fn resource_setting(
    model: &Model,
    resource: ResourceId,
    shift: Option<ShiftId>,
    value: u32,
) -> Setting {
    let mut key = Key::Count.name().to_owned();
    if let Some(shift) = shift {
        key = format!("{key}.{}", shift_name(model, shift));
    }
    Setting {
        node: part_name(model, Part::Resource(resource)).to_owned(),
        key,
        value: value.to_string(),
    }
}

pub fn set_sent_buffer(model: &mut Model, node: NodeId, buffer: Option<u32>) {
    model.change(node, |behaviour| {
        behaviour.with_flow(|flow| flow.sent.get_or_insert_default().buffer = buffer)
    });
}

/// The plant's keys of a node, or all keys of a resource.
pub fn keys_of(model: &Model, part: Part) -> &Values {
    match part {
        Part::Node(node) => model.behaviour(node).values(),
        Part::Resource(resource) => model
            .about()
            .resources()
            .nth(resource.0)
            .map_or(Values::NONE, |(_, keys)| keys),
    }
}

pub fn shift_name(model: &Model, shift: ShiftId) -> &str {
    model.names_of(NameOf::Shift)[shift.0]
}

/// A name that fits into a sentence.
pub fn short_name(model: &Model, part: Part) -> String {
    clipped(part_name(model, part), 30)
}
