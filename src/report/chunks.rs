//! Output that is put together in memory and passed on in large pieces.

use std::io::{self, Write};

const CHUNK_BYTES: usize = 1 << 16;

pub struct Chunks<'w> {
    out: &'w mut dyn Write,
    pub pending: Vec<u8>,
}

impl<'w> Chunks<'w> {
    pub fn new(out: &'w mut dyn Write) -> Self {
        Self {
            out,
            pending: Vec::new(),
        }
    }

    #[inline]
    pub fn pass_on_if_full(&mut self) -> io::Result<()> {
        if self.pending.len() < CHUNK_BYTES {
            Ok(())
        } else {
            self.pass_on_pending()
        }
    }

    /// Text that is large already, and not worth copying.
    pub fn pass_on(&mut self, text: &[u8]) -> io::Result<()> {
        self.pass_on_pending()?;
        self.out.write_all(text)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.pass_on_pending()
    }

    fn pass_on_pending(&mut self) -> io::Result<()> {
        self.out
            .write_all(&self.pending)
            .map(|()| self.pending.clear())
    }
}
