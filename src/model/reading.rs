//! A node from its keys: the one way in for files, tables, `--set` and the dashboard's editor.

use super::behaviour::{Behaviour, Cap, Pause, Places};
use super::chance::{Chance, Distribution, Failures, Family};
use super::draft::Draft;
use super::key::Key;
use super::rule::{Kind, NodeType, Pace, Rule};
use super::staircase::Factors;
use super::written::{Keyed, Refusal, Written, by_key};
use crate::error::Error;
use crate::limits;
use crate::text::{listed, quoted, suggestion};
use crate::time::{DecimalMark, Exact, Quantity, Time, parse_number};

type Read<'a, T> = Result<T, Refusal<'a>>;

struct Reader<'a, 't> {
    entries: [Option<&'a Keyed<'t>>; Key::ALL.len()],
    unit: Option<&'a str>,
}

impl Draft {
    /// `unit` is the model's.
    pub fn read<'a>(name: &str, entries: &'a [Keyed], unit: Option<&'a str>) -> Read<'a, Self> {
        let reader = Reader {
            entries: by_key(entries, Key::NAMES)?,
            unit,
        };
        let after = reader
            .get(Key::After)
            .map_or(&[][..], |(_, value)| value.items());
        let after: Vec<String> = after
            .iter()
            .filter_map(Written::text)
            .map(str::to_owned)
            .collect();
        let note = reader
            .get(Key::Note)
            .and_then(|(_, note)| note.text())
            .map(str::to_owned);
        Ok(Self {
            name: name.to_owned(),
            behaviour: reader.behaviour(&after)?,
            after,
            note,
        })
    }
}

fn refuse<'a, T>(entry: &'a Keyed, cause: String, remedy: impl Into<String>) -> Read<'a, T> {
    Err(Refusal::at(entry, Error::new(cause, remedy)))
}

fn missing<'a>(key: &str, example: &str) -> Refusal<'a> {
    Error::new(
        format!("`{key}` is missing"),
        format!("add it, as in `{example}`"),
    )
    .into()
}

/// `key` is what messages call the entry.
fn single<'a>(entry: &'a Keyed, value: &'a Written, key: &str) -> Read<'a, &'a str> {
    let found = match value {
        Written::List(_) => "a list",
        Written::Map(_) => "a map",
        _ => "nothing",
    };
    value.text().map_or_else(
        || {
            refuse(
                entry,
                format!("`{key}`: {found} cannot stand here"),
                "write a single value",
            )
        },
        Ok,
    )
}

fn near<'a>(entry: &'a Keyed, text: &'a str, error: Error) -> Refusal<'a> {
    Refusal {
        near: vec![text, &entry.0],
        error,
    }
}

fn count<'a>(entry: &'a Keyed, value: &'a Written, key: &str, least: u32) -> Read<'a, u32> {
    let text = single(entry, value, key)?;
    let number = parse_number(text, DecimalMark::Point)
        .map_err(|error| near(entry, text, error.about(format!("`{key}`"))))?;
    let cause = match number.as_whole() {
        Some(whole) if whole > limits::FACTOR.into() => {
            format!("`{key}` is {number}, over the limit of 1,000,000")
        }
        Some(whole) if whole >= least.into() => return Ok(whole as u32),
        _ => format!("`{key}` is {number}"),
    };
    Err(near(
        entry,
        text,
        Error::new(
            cause,
            format!("use a whole number from {least} to 1,000,000"),
        ),
    ))
}

fn list<'a, T>(
    entry: &'a Keyed,
    key: &str,
    read: impl Fn(&'a Written) -> Read<'a, T>,
) -> Read<'a, Vec<T>> {
    match entry.1.items() {
        [] => refuse(
            entry,
            format!("`{key}` is an empty list"),
            "give it at least one entry",
        ),
        items if items.len() > limits::LIST => refuse(
            entry,
            format!("`{key}` is over the limit of 100,000 entries"),
            "use a shorter list",
        ),
        items => items.iter().map(read).collect(),
    }
}

fn parts<'a, 't, const N: usize>(
    entry: &'a Keyed<'t>,
    known: [&str; N],
    form: &str,
) -> Read<'a, [Option<&'a Keyed<'t>>; N]> {
    match &entry.1 {
        Written::Map(entries) => by_key(entries, known),
        other => refuse(
            entry,
            format!(
                "{} cannot stand here",
                other.text().map_or("a list".to_owned(), quoted)
            ),
            format!("write {form}"),
        ),
    }
}

impl<'a, 't> Reader<'a, 't> {
    fn get(&self, key: Key) -> Option<&'a Keyed<'t>> {
        self.entries[key as usize]
    }

    fn time(&self, entry: &'a Keyed, value: &'a Written, key: &str) -> Read<'a, Time> {
        let text = single(entry, value, key)?;
        let quantity = Quantity::parse(text, DecimalMark::Point)
            .map_err(|error| error.about(format!("`{key}`")));
        match quantity
            .and_then(|it| it.in_unit(self.unit))
            .map_err(|error| near(entry, text, error))?
        {
            time if time < Time::ZERO => Err(near(
                entry,
                text,
                Error::new(format!("`{key}` is negative ({time})"), "use 0 or more"),
            )),
            time => Ok(time),
        }
    }

    fn optional_time(&self, entry: Option<&'a Keyed>, key: &str) -> Read<'a, Option<Time>> {
        entry
            .map(|entry| self.time(entry, &entry.1, key))
            .transpose()
    }

    fn factor(&self, key: Key, otherwise: u32) -> Read<'a, u32> {
        self.get(key)
            .map_or(Ok(otherwise), |entry| count(entry, &entry.1, key.name(), 1))
    }

    fn node_type(&self) -> Read<'a, NodeType> {
        let parsed = |entry| {
            NodeType::parse(single(entry, &entry.1, "type")?)
                .map_err(|error| Refusal::at(entry, error))
        };
        let node_type = self.get(Key::Type).map_or(Ok(NodeType::Op), parsed)?;
        let Some((key, entry)) = Key::ALL
            .into_iter()
            .find_map(|key| Some((key, self.get(key).filter(|_| !key.suits(node_type))?)))
        else {
            return Ok(node_type);
        };
        let owners: Vec<_> = NodeType::ALL
            .into_iter()
            .filter(|&it| key.suits(it))
            .map(|it| quoted(it.name()))
            .collect();
        let remedy = format!(
            "remove it, or set `type`: it belongs to {}",
            listed(owners.iter())
        );
        refuse(
            entry,
            format!("a node of type `{}` has no {key}", node_type.name()),
            remedy,
        )
    }

    fn behaviour(&self, inputs: &[String]) -> Read<'a, Behaviour> {
        let node_type = self.node_type()?;
        let (mut times, mut random_time, mut factors) = (Vec::new(), None, None);
        let kind = match node_type {
            NodeType::Op | NodeType::Delay => {
                let entry = self
                    .get(Key::Time)
                    .ok_or_else(|| missing("time", "time: 4"))?;
                let time = match &entry.1 {
                    Written::Map(_) => random_time
                        .insert(self.distribution(entry)?)
                        .mean()
                        .map_err(Error::from)?,
                    Written::List(_) if node_type == NodeType::Op => {
                        times = list(entry, "time", |item| self.time(entry, item, "time"))?;
                        times[0]
                    }
                    value => self.time(entry, value, "time")?,
                };
                if node_type == NodeType::Op {
                    self.operation(time)?
                } else {
                    Kind::Delay { time }
                }
            }
            NodeType::Mul | NodeType::Div => {
                let entry = self.get(Key::Q).ok_or_else(|| missing("q", "q: 3"))?;
                let least = u32::from(entry.1.text().is_some());
                let entries = list(entry, "q", |item| count(entry, item, "q", least))?;
                if entries.iter().all(|&it| it == 0) {
                    return refuse(
                        entry,
                        "every entry of `q` is 0, so no item would ever pass".to_owned(),
                        "make one of them 1 or more",
                    );
                }
                factors = (entries.len() > 1).then(|| Factors::listed(entries.iter().copied()));
                if node_type == NodeType::Mul {
                    Kind::Mul { q: entries[0] }
                } else {
                    Kind::Div { q: entries[0] }
                }
            }
            NodeType::Get => self.lane()?,
            NodeType::And => Kind::And,
            NodeType::Put => Kind::Put,
        };
        let behaviour = Behaviour::from(Rule {
            kind,
            pace: self
                .get(Key::Pace)
                .map(|entry| self.pace(entry))
                .transpose()?
                .flatten(),
        });
        let (pause, places, cap) = (self.pause()?, self.places(inputs)?, self.cap()?);
        times.truncate(if times.len() == 1 { 0 } else { times.len() });
        let behaviour = behaviour.with_flow(|flow| {
            *flow = super::behaviour::Flow {
                times,
                pause,
                factors,
                places,
                cap,
            }
        });
        Ok(behaviour.with_chance(Chance {
            time: random_time,
            failures: self.failures()?,
        }))
    }

    fn operation(&self, time: Time) -> Read<'a, Kind> {
        let first = self.optional_time(self.get(Key::First), "first")?;
        if let Some((first, entry)) = first
            .filter(|&first| first < time)
            .zip(self.get(Key::First))
        {
            let remedy = format!(
                "`first` is all of cycle 0, set-up included: make it {time} or more, or leave it out"
            );
            return refuse(
                entry,
                format!("`first` ({first}) is below `time` ({time})"),
                remedy,
            );
        }
        Ok(Kind::Op {
            time,
            first,
            machines: self.factor(Key::Machines, 1)?,
        })
    }

    fn lane(&self) -> Read<'a, Kind> {
        let (of, entry) = (
            self.factor(Key::Of, 2)?,
            self.get(Key::Lane)
                .ok_or_else(|| missing("lane", "lane: even"))?,
        );
        let text = single(entry, &entry.1, "lane")?;
        let by_word = ["even", "odd"]
            .iter()
            .position(|word| word.eq_ignore_ascii_case(text.trim()))
            .map(|it| Exact::from(it as u32));
        let Some(lane) = by_word.or_else(|| text.parse().ok()) else {
            return refuse(
                entry,
                format!("`lane`: {} is not a lane", quoted(text)),
                "write `even`, `odd` or a number from 0",
            );
        };
        match lane.as_whole().and_then(|lane| u32::try_from(lane).ok()) {
            Some(lane) if lane < of => Ok(Kind::Get { lane, of }),
            _ => refuse(
                entry,
                format!("there is no lane {lane} of {of}"),
                format!("lanes count from 0: use 0 to {}, or raise `of`", of - 1),
            ),
        }
    }

    fn pace(&self, entry: &'a Keyed) -> Read<'a, Option<Pace>> {
        let [start, every] = parts(
            entry,
            ["start", "every"],
            "a pace as `{start: 0, every: 4}`",
        )?;
        match (
            self.optional_time(start, "pace.start")?,
            self.optional_time(every, "pace.every")?,
        ) {
            (start, Some(every)) => Ok(Some(Pace {
                start: start.unwrap_or_default(),
                every,
            })),
            (None, None) => Ok(None),
            (Some(_), None) => Err(missing("pace.every", "pace: {every: 4}")),
        }
    }

    fn pause(&self) -> Read<'a, Option<Pause>> {
        const FORM: &str = "pause: {every: 10, time: 12}";
        let Some(entry) = self.get(Key::Pause) else {
            return Ok(None);
        };
        let [every, time] = parts(entry, ["every", "time"], &format!("`{FORM}`"))?;
        let every = every.ok_or_else(|| missing("pause.every", FORM))?;
        let time = self
            .optional_time(time, "pause.time")?
            .ok_or_else(|| missing("pause.time", FORM))?;
        Ok(Some(Pause {
            every: count(every, &every.1, "pause.every", 1)?,
            time,
        }))
    }

    fn cap(&self) -> Read<'a, Option<Cap>> {
        const FORM: &str = "wip: {limit: 4, until: pack}";
        let Some(entry) = self.get(Key::Wip) else {
            return Ok(None);
        };
        let [limit, until] = if entry.1.text().is_some() {
            [Some(entry), None]
        } else {
            parts(entry, ["limit", "until"], &format!("`wip: 4` or `{FORM}`"))?
        };
        let limit = limit.ok_or_else(|| missing("wip.limit", FORM))?;
        let until = until
            .map(|entry| single(entry, &entry.1, "wip.until").map(str::to_owned))
            .transpose()?;
        Ok(Some(Cap {
            limit: count(limit, &limit.1, "wip", 1)?,
            until,
        }))
    }

    /// One number for all inputs, or a map by their names.
    fn by_input(&self, key: Key, inputs: &[String]) -> Read<'a, Vec<Option<u32>>> {
        let Some(entry) = self.get(key) else {
            return Ok(vec![None; inputs.len()]);
        };
        if inputs.is_empty() {
            return refuse(
                entry,
                format!("{key} is for what waits in front of a node, and this one has no inputs"),
                "move it to the node after this one",
            );
        }
        let Written::Map(entries) = &entry.1 else {
            return Ok(vec![
                Some(count(entry, &entry.1, key.name(), 0)?);
                inputs.len()
            ]);
        };
        let mut by_name: std::collections::HashMap<&str, Option<&Keyed>> =
            inputs.iter().map(|name| (name.as_str(), None)).collect();
        for entry @ (name, _) in entries {
            match by_name.get_mut(&**name).map(|slot| slot.replace(entry)) {
                Some(None) => {}
                Some(_) => {
                    return refuse(
                        entry,
                        format!("{key} names {} twice", quoted(name)),
                        "remove one of the two",
                    );
                }
                None => {
                    let remedy = suggestion(
                        name,
                        inputs.iter().map(String::as_str),
                        "name one of the nodes in `after`",
                    );
                    return Err(Refusal {
                        near: vec![name],
                        error: Error::new(
                            format!("{key} names {}, which is no input", quoted(name)),
                            remedy,
                        ),
                    });
                }
            }
        }
        let given = inputs
            .iter()
            .map(|name| by_name[name.as_str()].filter(|(_, value)| *value != Written::Null));
        given
            .map(|entry| {
                entry
                    .map(|entry| count(entry, &entry.1, key.name(), 0))
                    .transpose()
            })
            .collect()
    }

    fn places(&self, inputs: &[String]) -> Read<'a, Vec<Places>> {
        let Some(entry) = self.get(Key::Stock).or(self.get(Key::Buffer)) else {
            return Ok(Vec::new());
        };
        let both = self
            .by_input(Key::Buffer, inputs)?
            .into_iter()
            .zip(self.by_input(Key::Stock, inputs)?)
            .zip(inputs);
        let places = |((buffer, stock), input): ((Option<u32>, Option<u32>), &String)| match (
            buffer,
            stock.unwrap_or(0),
        ) {
            (Some(buffer), stock) if stock > buffer => refuse(
                entry,
                format!(
                    "`stock` ({stock}) is above `buffer` ({buffer}) for the items from {}",
                    quoted(input)
                ),
                format!(
                    "the stock waits in the buffer: raise `buffer` to {stock}, or lower `stock`"
                ),
            ),
            (buffer, stock) => Ok(Places { buffer, stock }),
        };
        both.map(places).collect()
    }

    fn failures(&self) -> Read<'a, Option<Failures>> {
        let (between, repair) = match (self.get(Key::Mtbf), self.get(Key::Mttr)) {
            (None, None) => return Ok(None),
            (Some(between), Some(repair)) => (between, repair),
            (None, Some(entry)) => {
                return refuse(
                    entry,
                    "`mttr` needs `mtbf`".to_owned(),
                    "add the mean working time between failures, as in `mtbf: 120`",
                );
            }
            (Some(entry), None) => {
                return refuse(
                    entry,
                    "`mtbf` needs `mttr`".to_owned(),
                    "add the mean time to repair, as in `mttr: 10`",
                );
            }
        };
        let mtbf = self.time(between, &between.1, "mtbf")?;
        if mtbf.is_zero() {
            return refuse(
                between,
                "`mtbf` is 0, so the machine would never work".to_owned(),
                "use more than 0, or remove `mtbf` and `mttr`",
            );
        }
        let repair = match &repair.1 {
            Written::Map(_) => self.distribution(repair)?,
            value => Distribution {
                family: Family::Exponential,
                parameters: vec![self.time(repair, value, "mttr")?],
            },
        };
        Ok(Some(Failures { mtbf, repair }))
    }

    fn distribution(&self, entry: &'a Keyed) -> Read<'a, Distribution> {
        const KEYS: [&str; 7] = ["dist", "mean", "sd", "min", "mode", "max", "values"];
        let given = parts(entry, KEYS, "a distribution")?;
        let named =
            given[0].ok_or_else(|| missing("dist", "time: {dist: gamma, mean: 4, sd: 1}"))?;
        let name = single(named, &named.1, "dist")?;
        let Some(family) = Family::ALL
            .into_iter()
            .find(|&it| Family::NAMES[it as usize].eq_ignore_ascii_case(name.trim()))
        else {
            let remedy = suggestion(
                name,
                Family::NAMES,
                &format!("the distributions are {}", Family::NAMES.join(", ")),
            );
            return refuse(named, format!("unknown `dist` {}", quoted(name)), remedy);
        };
        let wanted = format!(
            "`{}` takes {}",
            name.trim(),
            listed(family.keys().iter().map(|key| format!("`{key}`")))
        );
        let mut parameters = Vec::new();
        for (key, part) in KEYS.into_iter().zip(given).skip(1) {
            match (part, family.keys().contains(&key)) {
                (Some(part), true) if key == "values" => {
                    parameters = list(part, key, |item| self.time(part, item, key))?
                }
                (Some(part), true) => parameters.push(self.time(part, &part.1, key)?),
                (Some(part), false) => {
                    return refuse(
                        part,
                        format!("this distribution has no `{key}`"),
                        format!("remove it: {wanted}"),
                    );
                }
                (None, true) => {
                    return refuse(
                        named,
                        format!("`{key}` is missing"),
                        format!("add it: {wanted}"),
                    );
                }
                (None, false) => {}
            }
        }
        let keys = family.keys();
        match parameters.windows(2).position(|pair| pair[0] > pair[1]) {
            Some(at) if keys[0] == "min" => {
                let cause = format!(
                    "`{}` ({}) is above `{}` ({})",
                    keys[at],
                    parameters[at],
                    keys[at + 1],
                    parameters[at + 1]
                );
                refuse(
                    entry,
                    cause,
                    format!("put them in order: {}", keys.join(", ")),
                )
            }
            _ if keys.ends_with(&["sd"]) && parameters[0].is_zero() && !parameters[1].is_zero() => {
                refuse(
                    entry,
                    "`mean` is 0, so no time can vary about it".to_owned(),
                    "raise `mean`, or make `sd` 0",
                )
            }
            _ => Ok(Distribution { family, parameters }),
        }
    }
}
