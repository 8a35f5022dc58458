//! A node from its keys: the one way in for files, tables, `--set` and the dashboard's editor.
//!
//! Each value has been checked against its form by then. Here the keys of a line are taken out and put into
//! their typed fields, and what is left stays with the node as it is.
//!
//! A node's `flow()` holds its buffers, stocks, cap and patterns.

use std::collections::{HashMap, HashSet};

use super::agreement::check_node_keys;
use super::behaviour::{Behaviour, Cap, Flow, Pause, Places};
use super::chance::{Chance, Failures, mean_of};
use super::draft::{Draft, SENT, one_number_covers_sent};
use super::fault::Fault;
use super::keys::{Key, Keyed, Owner, Reader, Refusal, Value, Values};
use super::rule::{Kind, NodeType, Pace, Rule};
use super::staircase::Factors;
use crate::text::{quoted, suggestion};
use crate::time::{Exact, Time};

type Result<T, E = Fault> = std::result::Result<T, E>;

impl Draft {
    /// Reads one node on its own. `unit` is the model's.
    pub fn read<'a>(
        name: &str,
        entries: &'a [Keyed],
        unit: Option<&str>,
    ) -> Result<Self, Refusal<'a>> {
        Self::read_with(&Reader::new(unit), name, entries)
    }

    /// Reads one of the nodes of a model, which share their reader.
    pub fn read_with<'a>(
        reader: &Reader,
        name: &str,
        entries: &'a [Keyed],
    ) -> Result<Self, Refusal<'a>> {
        let values = reader.keys(entries, Owner::Node)?;
        Self::from_values(name, values)
            .map_err(|fault| Refusal::along(entries, &fault.path, fault.error))
    }

    fn from_values(name: &str, mut values: Values) -> Result<Self> {
        let node_type = match values.take(Key::Type) {
            Some(Value::Type(node_type)) => node_type,
            _ => NodeType::Op,
        };
        check_node_keys(node_type, &values)?;
        let inputs = values.take(Key::After);
        let inputs = inputs.iter().flat_map(Value::items).filter_map(Value::text);
        let after: Vec<String> = inputs.map(str::to_owned).collect();
        let note = values.take(Key::Note);
        let parts = Parts {
            values,
            flow: Flow::default(),
            chance: Chance::default(),
        };
        Ok(Self {
            name: name.to_owned(),
            behaviour: parts.into_behaviour(node_type, &after)?,
            after,
            note: note.as_ref().and_then(Value::text).map(str::to_owned),
        })
    }
}

/// A behaviour in the making.
struct Parts {
    /// The keys that have not been taken yet.
    values: Values,
    flow: Flow,
    chance: Chance,
}

impl Parts {
    fn into_behaviour(mut self, node_type: NodeType, inputs: &[String]) -> Result<Behaviour> {
        let rule = Rule {
            kind: self.take_kind(node_type)?,
            pace: self.take_pace(),
        };
        self.take_pause()?;
        self.take_places(inputs)?;
        self.take_cap();
        self.take_failures()?;
        self.values.drop_defaults();
        let behaviour = Behaviour::from(rule)
            .with_flow(|flow| *flow = self.flow)
            .with_chance(self.chance)
            .with_values(|values| *values = self.values);
        match behaviour.uptime() {
            Some(uptime) => Ok(behaviour.stretched(Exact::ONE.over(uptime)?)?),
            None => Ok(behaviour),
        }
    }

    fn take_count(&mut self, key: Key) -> Option<u32> {
        self.values.take(key)?.count()
    }

    fn take_kind(&mut self, node_type: NodeType) -> Result<Kind> {
        Ok(match node_type {
            NodeType::Op => self.take_operation()?,
            NodeType::Arrivals => self.take_arrivals()?,
            NodeType::Delay => self.take_delay()?,
            NodeType::Mul => Kind::Mul {
                q: self.take_factors()?,
            },
            NodeType::Div => Kind::Div {
                q: self.take_factors()?,
            },
            NodeType::Get => self.take_lane()?,
            NodeType::And => Kind::And,
            NodeType::Put => Kind::Put,
        })
    }

    /// Returns the one time that stands for `key` in the node's rule.
    fn take_time(&mut self, key: Key) -> Result<Time> {
        match self.values.take(key) {
            Some(Value::Distribution(distribution)) => {
                Ok(self.chance.time.insert(distribution).mean()?)
            }
            Some(Value::List(times)) => {
                self.flow.times = times.iter().filter_map(Value::time).collect();
                Ok(self.flow.times[0])
            }
            Some(by_product @ Value::ByName(..)) => {
                let fixed = by_product.at_means();
                let means = fixed.entries().iter().filter_map(|(_, time)| time.time());
                self.values.set(key, by_product);
                Ok(mean_of(&means.collect::<Vec<_>>())?)
            }
            other => Ok(other.and_then(|time| time.time()).unwrap_or_default()),
        }
    }

    fn take_operation(&mut self) -> Result<Kind> {
        let time = self.take_time(Key::Time)?;
        let first = self.values.take(Key::First).and_then(|first| first.time());
        if let Some(first) = first
            && first < time
        {
            let cause = format!("`first` ({first}) is below `time` ({time})");
            let remedy = format!(
                "`first` is all of cycle 0, set-up included: make it {time} or more, or leave it out"
            );
            return Err(Fault::new(cause, remedy).under(Key::First));
        }
        Ok(Kind::Op {
            time,
            first,
            machines: self.take_count(Key::Machines).unwrap_or(1),
        })
    }

    fn take_arrivals(&mut self) -> Result<Kind> {
        let gap = self.take_time(Key::Every)?;
        if gap.is_zero() {
            let cause = "`every` is 0, so there would be no end to the arrivals at time 0";
            let remedy = "use more than 0; an endless supply is an operation with `time: 0`";
            return Err(Fault::new(cause, remedy).under(Key::Every));
        }
        self.values.set(Key::Type, Value::Type(NodeType::Arrivals));
        Ok(Kind::op(gap))
    }

    fn take_delay(&mut self) -> Result<Kind> {
        let time = self.take_time(Key::Time)?;
        if !self.flow.times.is_empty() {
            let fault = Fault::new("`time`: a list cannot stand here", "write a single value");
            return Err(fault.under(Key::Time));
        }
        Ok(Kind::Delay { time })
    }

    /// Returns the first factor.
    fn take_factors(&mut self) -> Result<u32> {
        let value = self.values.take(Key::Q);
        let factors = value.iter().flat_map(Value::items).filter_map(Value::count);
        let factors: Vec<u32> = factors.collect();
        if factors.iter().all(|&factor| factor == 0) {
            let cause = "every entry of `q` is 0, so no item would ever pass";
            return Err(Fault::new(cause, "make one of them 1 or more").under(Key::Q));
        }
        if factors.len() > 1 {
            self.flow.factors = Some(Factors::listed(factors.iter().copied()));
        }
        Ok(factors[0])
    }

    fn take_lane(&mut self) -> Result<Kind> {
        let of = self.take_count(Key::Of).unwrap_or(2);
        let lane = match self.values.take(Key::Lane) {
            Some(Value::Count(lane)) => lane,
            Some(Value::Word("odd")) => 1,
            _ => 0,
        };
        if lane >= of {
            let cause = format!("there is no lane {lane} of {of}");
            let remedy = format!("lanes count from 0: use 0 to {}, or raise `of`", of - 1);
            return Err(Fault::new(cause, remedy).under(Key::Lane));
        }
        Ok(Kind::Get { lane, of })
    }

    fn take_pace(&mut self) -> Option<Pace> {
        let pace = self.values.take(Key::Pace)?;
        Some(Pace {
            start: pace.part("start").and_then(Value::time).unwrap_or_default(),
            every: pace.part("every")?.time()?,
        })
    }

    fn take_pause(&mut self) -> Result<()> {
        let Some(pause) = self.values.take(Key::Pause) else {
            return Ok(());
        };
        let time = match pause.part("time") {
            Some(Value::Distribution(random)) => self.chance.pause.insert(random.clone()).mean()?,
            fixed => fixed.and_then(Value::time).unwrap_or_default(),
        };
        let every = pause.part("every").and_then(Value::count).unwrap_or(1);
        self.flow.pause = Some(Pause { every, time });
        Ok(())
    }

    fn take_cap(&mut self) {
        let Some(wip) = self.values.take(Key::Wip) else {
            return;
        };
        let limit = wip.part("limit").unwrap_or(&wip);
        self.flow.cap = limit.count().map(|limit| Cap {
            limit,
            until: wip.part("until").and_then(Value::text).map(str::to_owned),
        });
    }

    /// An `mttr` that goes with an `uptime` stays among the values, since only a simulation uses it.
    fn take_failures(&mut self) -> Result<()> {
        let Some(between) = self.values.take(Key::Mtbf) else {
            return Ok(());
        };
        let repair = self.values.take(Key::Mttr).and_then(|it| it.failure_time());
        if let Some((between, repair)) = between.failure_time().zip(repair) {
            self.chance.failures = Some(Failures::new(between, repair)?);
        }
        Ok(())
    }

    fn take_places(&mut self, inputs: &[String]) -> Result<()> {
        if !self.values.has(Key::Buffer) && !self.values.has(Key::Stock) {
            return Ok(());
        }
        let buffers = self.take_by_queue(Key::Buffer, inputs)?;
        let stocks = self.take_by_queue(Key::Stock, inputs)?;
        for (position, input) in inputs.iter().enumerate() {
            let items = format!("the items from {}", quoted(input));
            let places = places(buffers.inputs[position], stocks.inputs[position], &items)?;
            self.flow.places.push(places);
        }
        // Whether anything is sent here is known only once the model is built.
        if buffers.sent.is_some() || stocks.sent.is_some() {
            self.flow.sent = Some(places(buffers.sent, stocks.sent, "the items sent here")?);
        }
        Ok(())
    }

    /// One number for all queues, or a map by the names of the inputs.
    fn take_by_queue(&mut self, key: Key, inputs: &[String]) -> Result<ByQueue> {
        let value = self.values.take(key);
        let Some(Value::ByName(_, entries)) = value else {
            let count = value.and_then(|value| value.count());
            let covers_sent = one_number_covers_sent(key, inputs);
            return Ok(ByQueue {
                inputs: vec![count; inputs.len()],
                sent: if covers_sent { count } else { None },
            });
        };
        let known: HashSet<&str> = inputs.iter().map(String::as_str).collect();
        let mut counts = HashMap::new();
        let mut sent = None;
        for (name, value) in &entries {
            if known.contains(name.as_str()) {
                counts.insert(name, value.count());
            } else if name == SENT {
                sent = value.count();
            } else {
                let cause = format!("{key} names {}, which is no input", quoted(name));
                let otherwise =
                    "name one of the nodes in `after`, or `sent` for all that is sent here";
                let remedy = suggestion(name, inputs.iter().map(String::as_str), otherwise);
                return Err(Fault::new(cause, remedy).at_name(name).under(key));
            }
        }
        let of_input = |input| counts.get(input).copied().flatten();
        Ok(ByQueue {
            inputs: inputs.iter().map(of_input).collect(),
            sent,
        })
    }
}

/// The `buffer` or the `stock` of each queue of a node.
struct ByQueue {
    inputs: Vec<Option<u32>>,
    sent: Option<u32>,
}

/// `items` says whose queue it is, for the message.
fn places(buffer: Option<u32>, stock: Option<u32>, items: &str) -> Result<Places> {
    let stock = stock.unwrap_or(0);
    if let Some(buffer) = buffer
        && stock > buffer
    {
        let cause = format!("`stock` ({stock}) is above `buffer` ({buffer}) for {items}");
        let remedy =
            format!("the stock waits in the buffer: raise `buffer` to {stock}, or lower `stock`");
        return Err(Fault::new(cause, remedy).under(Key::Stock));
    }
    Ok(Places { buffer, stock })
}
