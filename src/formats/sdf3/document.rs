//! The parts of an SDF3 file that matter, as written. Read as a stream: nothing is expanded or fetched.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::quoted;

const DEEPEST: usize = 64;

#[derive(Default)]
pub struct Document {
    pub name: Option<String>,
    pub actors: Vec<Actor>,
    pub channels: Vec<Channel>,
    /// The execution time of each actor, on the processor that counts.
    pub times: HashMap<String, Timed>,
    /// The sections that could change the timing, but are not read.
    pub ignored: Vec<&'static str>,
}

pub struct Actor {
    pub name: String,
    pub place: Place,
    pub ports: HashMap<String, Port>,
}

pub struct Port {
    pub rate: String,
    /// `in` or `out`, if the file says.
    pub direction: Option<String>,
}

pub struct Channel {
    pub name: String,
    pub place: Place,
    pub source: End,
    pub target: End,
    pub initial_tokens: Option<String>,
}

pub struct End {
    pub actor: String,
    pub port: String,
}

pub struct Timed {
    pub time: Option<String>,
    pub place: Place,
    is_default: bool,
}

struct Parser {
    document: Document,
    /// The names of the open elements.
    path: Vec<String>,
    graphs: usize,
    timed_actor: String,
    /// Whether the open `processor` is the best so far.
    processor_counts: bool,
}

impl Document {
    fn ignore(&mut self, section: &'static str) {
        if !self.ignored.contains(&section) {
            self.ignored.push(section);
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser {
            document: Self::default(),
            path: Vec::new(),
            graphs: 0,
            timed_actor: String::new(),
            processor_counts: false,
        };
        let mut reader = Reader::from_str(text);
        let (mut line, mut counted) = (1, 0);
        loop {
            let start = (reader.buffer_position() as usize).min(text.len());
            line += text.as_bytes()[counted..start]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count();
            counted = start;
            let place = Place::Line(line);
            let handled = match reader
                .read_event()
                .map_err(|error| malformed(error).at(place))?
            {
                Event::Start(element) => parser
                    .element(&element, place)
                    .map(|name| parser.path.push(name)),
                Event::Empty(element) => parser.element(&element, place).map(drop),
                Event::End(_) => parser
                    .path
                    .pop()
                    .map(drop)
                    .ok_or_else(|| malformed("a closing tag has no opening one")),
                Event::DocType(declared) if declared.contains("<!ENTITY") => Err(Error::new(
                    "the file defines entities, which are never expanded or fetched",
                    "remove the DOCTYPE and write the values out",
                )),
                Event::Eof => match parser.path.last() {
                    Some(open) => Err(malformed(format!("the file ends inside {}", quoted(open)))),
                    None => break,
                },
                _ => Ok(()),
            };
            handled.map_err(|error| error.at(place))?;
        }
        if parser.document.actors.is_empty() {
            return Err(Error::new(
                "the file has no dataflow graph with actors",
                "give an SDF3 file that has an `applicationGraph`",
            ));
        }
        Ok(parser.document)
    }
}

fn malformed(error: impl ToString) -> Error {
    Error::new(
        format!(
            "this is not valid XML: {}",
            crate::text::clipped(&error.to_string(), 200)
        ),
        "correct it, or export the graph again",
    )
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let mut found = None;
    // The reader's own check for repeats is quadratic in the number of attributes.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if attribute.key.0.eq_ignore_ascii_case(name) {
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)?;
            if found.replace(value.trim().to_owned()).is_some() {
                return Err(malformed(format!("the attribute `{name}` is given twice")));
            }
        }
    }
    Ok(found.filter(|value| !value.is_empty()))
}

impl Parser {
    /// Takes note of an element and returns its name.
    fn element(&mut self, element: &BytesStart, place: Place) -> Result<String> {
        let name = element
            .name()
            .0
            .rsplit(':')
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let optional = |key| attribute(element, key);
        let required = |key| {
            optional(key)?.ok_or_else(|| {
                Error::new(format!("this `{name}` has no `{key}`"), "add the attribute")
            })
        };
        let document = &mut self.document;
        match (self.path.last().map(String::as_str), name.as_str()) {
            _ if self.path.len() >= DEEPEST => {
                return Err(Error::new(
                    "elements are nested past the limit of 64",
                    "an SDF3 file needs about seven levels",
                ));
            }
            (None, "sdf3") => {}
            (None, other) => {
                return Err(Error::new(
                    format!("this XML is {}, not `sdf3`", quoted(other)),
                    "give an SDF3 file",
                ));
            }
            (Some("sdf3"), "applicationgraph") => document.name = optional("name")?,
            (Some("applicationgraph" | "sdf3"), "sdf" | "csdf") => {
                self.graphs += 1;
                if self.graphs > 1 {
                    return Err(Error::new(
                        "the file holds several graphs",
                        "keep one in each file",
                    ));
                }
                document.name = document.name.take().or(optional("name")?);
            }
            (Some("sdf" | "csdf"), "actor") if document.actors.len() == limits::NODES => {
                return Err(limits::too_many_nodes());
            }
            (Some("sdf" | "csdf"), "actor") => document.actors.push(Actor {
                name: required("name")?,
                place,
                ports: HashMap::new(),
            }),
            (Some("actor"), "port") if self.path.iter().any(|open| open.ends_with("sdf")) => {
                let (port, rate) = (required("name")?, required("rate")?);
                let direction = optional("type")?.map(|direction| direction.to_lowercase());
                if let Some(actor) = document.actors.last_mut()
                    && actor
                        .ports
                        .insert(
                            port.clone(),
                            Port {
                                rate: rate.clone(),
                                direction,
                            },
                        )
                        .is_some_and(|other| other.rate != rate)
                {
                    return Err(Error::new(
                        format!("the port {} has two rates", quoted(&port)),
                        "rename one of the two",
                    )
                    .on_node(&actor.name));
                }
            }
            (Some("sdf" | "csdf"), "channel") => {
                let source = End {
                    actor: required("srcActor")?,
                    port: required("srcPort")?,
                };
                let target = End {
                    actor: required("dstActor")?,
                    port: required("dstPort")?,
                };
                let name = optional("name")?
                    .unwrap_or_else(|| format!("{} -> {}", source.actor, target.actor));
                document.channels.push(Channel {
                    name,
                    place,
                    source,
                    target,
                    initial_tokens: optional("initialTokens")?,
                });
            }
            (Some("channelproperties"), "buffersize") if optional("sz")?.is_some() => {
                document.ignore("bufferSize")
            }
            (Some("channelproperties"), "latency") => document.ignore("latency"),
            (Some("channelproperties"), "bandwidth") => document.ignore("bandwidth"),
            (Some("sdf3"), "mapping") => document.ignore("mapping"),
            (Some("sdf3"), "architecturegraph") => document.ignore("architectureGraph"),
            (_, "actorproperties") => self.timed_actor = required("actor")?,
            (Some("actorproperties"), "processor") => {
                let is_default = optional("default")?
                    .is_some_and(|value| value.eq_ignore_ascii_case("true") || value == "1");
                self.processor_counts = is_default
                    || document
                        .times
                        .get(&self.timed_actor)
                        .is_none_or(|best| !best.is_default);
                if self.processor_counts {
                    document.times.insert(
                        self.timed_actor.clone(),
                        Timed {
                            time: None,
                            place,
                            is_default,
                        },
                    );
                }
            }
            (Some("processor"), "executiontime") if self.processor_counts => {
                if let Some(timed) = document.times.get_mut(&self.timed_actor) {
                    (timed.time, timed.place) = (optional("time")?, place);
                }
            }
            _ => {}
        }
        Ok(name)
    }
}
