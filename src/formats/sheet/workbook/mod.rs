//! Workbooks as sheets of typed cells: `xlsx`, `xls` and `ods`, with `format` to tell what a number shows.

mod format;
mod ods;
mod xls;
mod xlsx;

use std::io::{self, Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result};
use crate::formats::sheet::Sheet;
use crate::limits;

const MOST_SHEETS: usize = 64;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// Those that the user can see come first.
pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return xls::sheets(bytes);
    }
    let mut archive = Archive::open(bytes)?;
    match archive.part("content.xml") {
        Some(content) => ods::sheets(&content),
        None => xlsx::sheets(bytes, &mut archive),
    }
}

fn damaged(error: impl std::fmt::Display) -> Error {
    let error = crate::text::clipped(&error.to_string(), 200);
    Error::new(
        format!("this is not a readable workbook: {error}"),
        "save it again as .xlsx or CSV, with no password",
    )
}

struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        // The sizes in an archive's directory may lie, so every part is really unpacked.
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = limits::FILE_BYTES as u64;
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(damaged)?.take(room + 1);
            let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
            room = room
                .checked_sub(size)
                .ok_or_else(|| limits::too_large("once unpacked, the file"))?;
        }
        Ok(Self(archive))
    }

    fn part(&mut self, name: &str) -> Option<String> {
        let mut bytes = Vec::new();
        self.0.by_name(name).ok()?.read_to_end(&mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }
}

/// A step through XML, with prefixes taken off the names.
enum Markup<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

fn walk(xml: &str, mut visit: impl FnMut(Markup) -> Result<()>) -> Result<()> {
    fn local(name: &str) -> &str {
        name.rsplit(':').next().unwrap_or(name)
    }
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) => visit(Markup::Open(local(element.name().0), &element))?,
            Event::End(element) => visit(Markup::Close(local(element.name().0)))?,
            Event::Text(text) => visit(Markup::Text(&text))?,
            Event::GeneralRef(name) => visit(Markup::Text(
                &quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(damaged)?,
            ))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let found = attributes
        .with_checks(false)
        .map_while(Result::ok)
        .find(|it| it.key.0.rsplit(':').next() == Some(name))?;
    found
        .normalized_value(quick_xml::XmlVersion::Implicit1_0)
        .ok()
        .map(|value| value.into_owned())
}
