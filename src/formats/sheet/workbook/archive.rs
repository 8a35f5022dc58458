//! The zip archive that holds the XML parts of an `.xlsx` or `.ods` file.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::damaged;
use crate::error::Result;
use crate::limits;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
}

impl<'a> Archive<'a> {
    /// Opens the archive, and refuses it if it unpacks to more than a file may hold.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut bytes_left = limits::FILE_BYTES as u64;
        // The sizes that an archive lists may be false, so every part is really unpacked once.
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(damaged)?;
            let size =
                io::copy(&mut part.take(bytes_left + 1), &mut io::sink()).map_err(damaged)?;
            if size > bytes_left {
                return Err(limits::too_large("once unpacked, the file"));
            }
            bytes_left -= size;
        }
        Ok(Self { zip })
    }

    pub fn has_part(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    /// The text of a part. A part that is missing is read as empty.
    pub fn part(&mut self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        if self.has_part(name) {
            let mut part = self.zip.by_name(name).map_err(damaged)?;
            part.read_to_end(&mut bytes).map_err(damaged)?;
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
