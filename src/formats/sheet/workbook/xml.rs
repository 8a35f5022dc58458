//! Walking through the XML of a workbook without building a tree of it.
//!
//! Programs choose their own namespace prefixes, so names are given without them: `table:table-row`
//! is `table-row`.

use std::str::FromStr;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::damaged;
use crate::error::Result;

/// One step through a document. An empty element is an `Open` and then a `Close`.
#[derive(Clone, Copy)]
pub enum Markup<'a> {
    Open(&'a str, Element<'a>),
    Close(&'a str),
    /// A piece of text. One run of text may come in several pieces.
    Text(&'a str),
}

/// An opening tag, from which attributes are read.
#[derive(Clone, Copy)]
pub struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    pub fn attribute(self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        // The check for repeated attributes takes quadratic time.
        attributes.with_checks(false);
        let attribute = attributes
            .map_while(Result::ok)
            .find(|attribute| without_prefix(attribute.key.0) == name)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
        Some(value.into_owned())
    }

    pub fn number<T: FromStr>(self, name: &str) -> Option<T> {
        self.attribute(name)?.parse().ok()
    }

    pub fn boolean(self, name: &str) -> Option<bool> {
        let value = self.attribute(name)?;
        Some(value == "1" || value == "true")
    }
}

/// Calls `visit` for each step from the start of the document to its end.
pub fn walk(xml: &str, mut visit: impl FnMut(Markup) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => visit(Markup::Open(without_prefix(tag.name().0), Element(&tag)))?,
            Event::End(tag) => visit(Markup::Close(without_prefix(tag.name().0)))?,
            Event::Text(text) => visit(Markup::Text(&text))?,
            Event::CData(text) => visit(Markup::Text(&text))?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                visit(Markup::Text(&unescape(&reference).map_err(damaged)?))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Calls `visit` with the name and the opening tag of each element.
pub fn for_each_element(xml: &str, mut visit: impl FnMut(&str, Element)) -> Result<()> {
    walk(xml, |markup| {
        if let Markup::Open(name, element) = markup {
            visit(name, element);
        }
        Ok(())
    })
}

fn without_prefix(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}
