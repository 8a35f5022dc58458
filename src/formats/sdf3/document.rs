//! The parts of an SDF3 file that matter, as they are written.
//!
//! The XML is read as a stream. No entity is expanded, and nothing is fetched. The names of
//! elements and attributes may be in any case.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Place, Result};
use crate::limits;
use crate::text::{clipped, quoted};

const DEEPEST_NESTING: usize = 64;

#[derive(Default)]
pub struct Document {
    pub name: Option<String>,
    pub actors: Vec<ActorElement>,
    pub channels: Vec<ChannelElement>,
    /// For the name of each actor, the processor whose execution time is used.
    pub processors: HashMap<String, Processor>,
    /// The sections that could change the timing, but are not read.
    pub ignored_sections: Vec<&'static str>,
}

pub struct ActorElement {
    pub name: String,
    pub place: Place,
    /// By their names.
    pub ports: HashMap<String, Port>,
}

/// Where a channel meets an actor.
pub struct Port {
    pub rate: String,
    /// `in` or `out`, if the file says which.
    pub direction: Option<String>,
}

pub struct ChannelElement {
    pub name: String,
    pub place: Place,
    pub source: ChannelEnd,
    pub target: ChannelEnd,
    pub initial_tokens: Option<String>,
}

pub struct ChannelEnd {
    pub actor: String,
    pub port: String,
}

/// An actor may list several kinds of processor, each with its own execution time.
pub struct Processor {
    pub execution_time: Option<String>,
    pub place: Place,
    is_default: bool,
}

impl ChannelElement {
    /// Adds the name and the place of this channel to an error.
    pub fn locate(&self, error: Error) -> Error {
        error
            .about(format!("channel {}", quoted(&self.name)))
            .at(self.place)
    }
}

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser::default();
        let mut reader = Reader::from_str(text);
        let mut lines = LineCounter::new(text);
        loop {
            let place = lines.place_of(reader.buffer_position() as usize);
            let event = reader
                .read_event()
                .map_err(|error| malformed(error).at(place))?;
            parser
                .visit(&event, place)
                .map_err(|error| error.at(place))?;
            if event == Event::Eof {
                break;
            }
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

/// Finds the lines of rising offsets, and looks at each byte of the text only once.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    fn place_of(&mut self, offset: usize) -> Place {
        let offset = offset.min(self.text.len());
        let passed = &self.text[self.offset..offset];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        Place::Line(self.line)
    }
}

/// An opening tag.
struct Tag<'a> {
    /// In lower case, and without a namespace prefix.
    name: String,
    place: Place,
    start: &'a BytesStart<'a>,
}

impl<'a> Tag<'a> {
    fn new(start: &'a BytesStart<'a>, place: Place) -> Self {
        let name = start.name().0.rsplit(':').next().unwrap_or_default();
        Self {
            name: name.to_lowercase(),
            place,
            start,
        }
    }

    /// The value of an attribute. An empty value counts as none.
    fn optional(&self, key: &str) -> Result<Option<String>> {
        let mut found = None;
        // The reader's own check for repeated attributes takes quadratic time.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            if !attribute.key.0.eq_ignore_ascii_case(key) {
                continue;
            }
            if found.is_some() {
                return Err(malformed(format!("the attribute `{key}` is given twice")));
            }
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(malformed)?;
            found = Some(value.trim().to_owned());
        }
        Ok(found.filter(|value| !value.is_empty()))
    }

    fn required(&self, key: &str) -> Result<String> {
        self.optional(key)?.ok_or_else(|| {
            let cause = format!("this `{}` has no `{key}`", self.name);
            Error::new(cause, "add the attribute")
        })
    }
}

#[derive(Default)]
struct Parser {
    document: Document,
    /// The names of the open elements, from the outermost in.
    open_elements: Vec<String>,
    has_graph: bool,
    /// The actor that the latest `actorProperties` element is about.
    described_actor: String,
    /// Whether the latest `processor` element is the one to use, as far as the file has been read.
    is_processor_used: bool,
}

impl Parser {
    fn visit(&mut self, event: &Event, place: Place) -> Result<()> {
        match event {
            Event::Start(start) => {
                let tag = Tag::new(start, place);
                self.add_element(&tag)?;
                self.open_elements.push(tag.name);
                Ok(())
            }
            Event::Empty(start) => self.add_element(&Tag::new(start, place)),
            Event::End(_) => match self.open_elements.pop() {
                Some(_) => Ok(()),
                None => Err(malformed("a closing tag has no opening one")),
            },
            Event::DocType(declaration) if declaration.contains("<!ENTITY") => Err(Error::new(
                "the file defines entities, which are never expanded or fetched",
                "remove the DOCTYPE and write the values out",
            )),
            Event::Eof => match self.open_elements.last() {
                Some(open) => Err(malformed(format!("the file ends inside {}", quoted(open)))),
                None => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn add_element(&mut self, tag: &Tag) -> Result<()> {
        if self.open_elements.len() >= DEEPEST_NESTING {
            return Err(Error::new(
                "elements are nested past the limit of 64",
                "an SDF3 file needs about seven levels",
            ));
        }
        let Some(parent) = self.open_elements.last() else {
            return check_root(tag);
        };
        match (parent.as_str(), tag.name.as_str()) {
            ("sdf3", "applicationgraph") => self.document.name = tag.optional("name")?,
            ("applicationgraph" | "sdf3", "sdf" | "csdf") => self.open_graph(tag)?,
            ("sdf" | "csdf", "actor") => self.add_actor(tag)?,
            ("actor", "port") if self.is_in_graph() => self.add_port(tag)?,
            ("sdf" | "csdf", "channel") => self.add_channel(tag)?,
            (_, "actorproperties") => self.described_actor = tag.required("actor")?,
            ("actorproperties", "processor") => self.add_processor(tag)?,
            ("processor", "executiontime") => self.set_execution_time(tag)?,
            ("channelproperties", "buffersize") if tag.optional("sz")?.is_some() => {
                self.ignore("bufferSize");
            }
            ("channelproperties", "latency") => self.ignore("latency"),
            ("channelproperties", "bandwidth") => self.ignore("bandwidth"),
            ("sdf3", "mapping") => self.ignore("mapping"),
            ("sdf3", "architecturegraph") => self.ignore("architectureGraph"),
            _ => {}
        }
        Ok(())
    }

    /// A `mapping` section has `actor` elements too.
    fn is_in_graph(&self) -> bool {
        let is_graph = |name: &String| name == "sdf" || name == "csdf";
        self.open_elements.iter().any(is_graph)
    }

    fn open_graph(&mut self, tag: &Tag) -> Result<()> {
        if self.has_graph {
            return Err(Error::new(
                "the file holds several graphs",
                "keep one in each file",
            ));
        }
        self.has_graph = true;
        if self.document.name.is_none() {
            self.document.name = tag.optional("name")?;
        }
        Ok(())
    }

    fn add_actor(&mut self, tag: &Tag) -> Result<()> {
        if self.document.actors.len() == limits::NODES {
            return Err(limits::too_many_nodes());
        }
        self.document.actors.push(ActorElement {
            name: tag.required("name")?,
            place: tag.place,
            ports: HashMap::new(),
        });
        Ok(())
    }

    fn add_port(&mut self, tag: &Tag) -> Result<()> {
        let name = tag.required("name")?;
        let port = Port {
            rate: tag.required("rate")?,
            direction: tag.optional("type")?.map(|it| it.to_lowercase()),
        };
        let Some(actor) = self.document.actors.last_mut() else {
            return Ok(());
        };
        if let Some(namesake) = actor.ports.get(&name)
            && namesake.rate != port.rate
        {
            let cause = format!("the port {} has two rates", quoted(&name));
            return Err(Error::new(cause, "rename one of the two").on_node(&actor.name));
        }
        actor.ports.insert(name, port);
        Ok(())
    }

    fn add_channel(&mut self, tag: &Tag) -> Result<()> {
        let source = ChannelEnd {
            actor: tag.required("srcActor")?,
            port: tag.required("srcPort")?,
        };
        let target = ChannelEnd {
            actor: tag.required("dstActor")?,
            port: tag.required("dstPort")?,
        };
        let name = match tag.optional("name")? {
            Some(name) => name,
            None => format!("{} -> {}", source.actor, target.actor),
        };
        self.document.channels.push(ChannelElement {
            name,
            place: tag.place,
            source,
            target,
            initial_tokens: tag.optional("initialTokens")?,
        });
        Ok(())
    }

    /// The last processor that is marked as the default is used, or else the last of all.
    fn add_processor(&mut self, tag: &Tag) -> Result<()> {
        let mark = tag.optional("default")?.unwrap_or_default();
        let is_default = mark.eq_ignore_ascii_case("true") || mark == "1";
        let processors = &mut self.document.processors;
        let earlier = processors.get(&self.described_actor);
        let has_earlier_default = earlier.is_some_and(|earlier| earlier.is_default);
        self.is_processor_used = is_default || !has_earlier_default;
        if self.is_processor_used {
            let processor = Processor {
                execution_time: None,
                place: tag.place,
                is_default,
            };
            processors.insert(self.described_actor.clone(), processor);
        }
        Ok(())
    }

    fn set_execution_time(&mut self, tag: &Tag) -> Result<()> {
        if self.is_processor_used
            && let Some(processor) = self.document.processors.get_mut(&self.described_actor)
        {
            processor.execution_time = tag.optional("time")?;
            processor.place = tag.place;
        }
        Ok(())
    }

    fn ignore(&mut self, section: &'static str) {
        if !self.document.ignored_sections.contains(&section) {
            self.document.ignored_sections.push(section);
        }
    }
}

fn check_root(tag: &Tag) -> Result<()> {
    if tag.name == "sdf3" {
        return Ok(());
    }
    Err(Error::new(
        format!("this XML is {}, not `sdf3`", quoted(&tag.name)),
        "give an SDF3 file",
    ))
}

fn malformed(cause: impl ToString) -> Error {
    let cause = clipped(&cause.to_string(), 200);
    Error::new(
        format!("this is not valid XML: {cause}"),
        "correct it, or export the graph again",
    )
}
