//! XES, the XML format of process mining (IEEE 1849).
//!
//! A `trace` is an item, and each `event` in it is a start or an end. Both hold their facts as child
//! elements such as `<string key="concept:name" value="Cut"/>`.

use quick_xml::events::{BytesStart, Event as XmlEvent};
use quick_xml::{Reader, XmlVersion};

use super::events::{Event, Events, Phase};
use crate::error::{Error, Place, Result};
use crate::text::clipped;

pub fn is_recognised(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(1 << 14)];
    start.trim_start().starts_with('<') && (start.contains("<log ") || start.contains("<log>"))
}

pub fn read_into(text: &str, events: &mut Events) -> Result<()> {
    events.read_window()?;
    let mut xml = Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut reader = XesReader::default();
    loop {
        let step = match xml.read_event() {
            Ok(XmlEvent::Start(tag)) => reader.open(&tag, events),
            Ok(XmlEvent::End(_)) => reader.close(events),
            Ok(XmlEvent::Eof) if reader.depth == 0 => return Ok(()),
            Ok(XmlEvent::Eof) => Err(malformed("the file ends inside the log")),
            Ok(_) => Ok(()),
            Err(error) => Err(malformed(error)),
        };
        let offset = xml.buffer_position() as usize;
        step.map_err(|error| error.at(Place::of_offset(text, offset)))?;
    }
}

/// How many elements are open inside a trace and inside an event. `log` is the first.
const TRACE_DEPTH: usize = 2;
const EVENT_DEPTH: usize = 3;

#[derive(Default)]
struct XesReader {
    depth: usize,
    traces: usize,
    trace: Option<Trace>,
    event: Option<XesEvent>,
}

#[derive(Default)]
struct Trace {
    product: String,
}

#[derive(Default)]
struct XesEvent {
    step: String,
    resource: String,
    transition: String,
    time: Option<f64>,
    /// Some programs put both times into one event.
    start: Option<f64>,
}

impl XesReader {
    fn open(&mut self, tag: &BytesStart, events: &mut Events) -> Result<()> {
        self.depth += 1;
        let name = tag.name().0;
        if self.depth == TRACE_DEPTH && name == "trace" {
            self.traces += 1;
            self.trace = Some(Trace::default());
        } else if self.depth == EVENT_DEPTH
            && let Some(trace) = &mut self.trace
        {
            if name == "event" {
                self.event = Some(XesEvent::default());
            } else if attribute(tag, "key")?.eq_ignore_ascii_case("product") {
                trace.product = attribute(tag, "value")?;
            }
        } else if self.depth == EVENT_DEPTH + 1
            && let Some(event) = &mut self.event
        {
            event.add_fact(tag, events)?;
        }
        Ok(())
    }

    fn close(&mut self, events: &mut Events) -> Result<()> {
        let depth = self.depth;
        self.depth = depth.saturating_sub(1);
        if depth == TRACE_DEPTH {
            self.trace = None;
        }
        if depth == EVENT_DEPTH
            && let Some(event) = self.event.take()
            && let Some(trace) = &self.trace
        {
            let mut start = event.start;
            let mut end = None;
            match Phase::named(&event.transition) {
                Some(Phase::Start) => start = event.time,
                Some(Phase::End) => end = event.time,
                None if event.transition.is_empty() => end = event.time,
                None => start = None,
            }
            events.add(&Event {
                // Two traces are two items, even if they have one name or none.
                item: &self.traces.to_string(),
                step: &event.step,
                resource: &event.resource,
                product: &trace.product,
                start,
                end,
            })?;
        }
        Ok(())
    }
}

impl XesEvent {
    fn add_fact(&mut self, tag: &BytesStart, events: &mut Events) -> Result<()> {
        let value = || attribute(tag, "value");
        match attribute(tag, "key")?.as_str() {
            "concept:name" => self.step = value()?,
            "org:resource" => self.resource = value()?,
            "lifecycle:transition" => self.transition = value()?,
            "time:timestamp" => self.time = Some(events.read_time(&value()?)?),
            "start_timestamp" | "Start Timestamp" => {
                self.start = Some(events.read_time(&value()?)?);
            }
            _ => {}
        }
        Ok(())
    }
}

/// The value of an attribute. It is empty if there is none.
fn attribute(tag: &BytesStart, name: &str) -> Result<String> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if attribute.key.0 == name {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            return Ok(value.map_err(malformed)?.trim().to_owned());
        }
    }
    Ok(String::new())
}

fn malformed(cause: impl ToString) -> Error {
    Error::new(
        format!(
            "this is not valid XES: {}",
            clipped(&cause.to_string(), 200)
        ),
        "export the log again",
    )
}
