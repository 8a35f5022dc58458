//! Bytes to text and back, for every text format.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use crate::error::{Error, Place, Result};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    encoding: &'static Encoding,
    byte_order_mark: &'a [u8],
    guessed: bool,
}

impl<'a> Decoded<'a> {
    pub fn from_bytes(bytes: &'a [u8], chosen: Option<&'static Encoding>) -> Result<Self> {
        let marked = Encoding::for_bom(bytes);
        let (mut byte_order_mark, mut body) = bytes.split_at(marked.map_or(0, |(_, len)| len));
        // A tool that does not know the mark adds a second one.
        while byte_order_mark.len() % 3 == 0 && body.starts_with(b"\xef\xbb\xbf") {
            (byte_order_mark, body) = bytes.split_at(byte_order_mark.len() + 3);
        }
        let utf8 = std::str::from_utf8(body).ok();
        let known = marked
            .map(|(encoding, _)| encoding)
            .or(chosen)
            .or_else(|| evident_encoding(body, utf8.is_some()));
        let encoding =
            known.unwrap_or_else(|| by_language(body).unwrap_or_else(|| likelier_code_page(body)));
        // `encoding_rs` first asks the processor what it can do, which in a virtual machine is 3% of a short run.
        let (text, damaged) = match utf8 {
            Some(text) if encoding == UTF_8 => (text.into(), false),
            _ => encoding.decode_without_bom_handling(body),
        };
        if let Some(offset) = text.find('\0') {
            let error = Error::new(
                "this is not text in a known encoding: it holds a NUL",
                "save it as UTF-8 text",
            );
            return Err(error.at(Place::of_offset(&text, offset)));
        }
        if damaged {
            let error = Error::new(
                format!("these bytes are not valid {}", encoding.name()),
                "save the file as UTF-8, or name its encoding with --encoding",
            );
            return Err(error.at(Place::of_offset(&text, text.find('\u{fffd}').unwrap_or(0))));
        }
        Ok(Self {
            text,
            encoding,
            byte_order_mark,
            guessed: known.is_none(),
        })
    }

    /// A note for the user, if the encoding was a guess.
    pub fn guess(&self) -> Option<String> {
        self.guessed.then(|| {
            format!(
                "read as {}; if names look wrong, use --encoding",
                self.encoding.name()
            )
        })
    }

    /// `text` saved the way that this file was.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = self.byte_order_mark.to_vec();
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            let (encoded, _, lossy) = self.encoding.encode(text);
            if lossy {
                return Err(Error::new(
                    format!("the text does not fit in {}", self.encoding.name()),
                    "save it under a new name",
                ));
            }
            bytes.extend_from_slice(&encoded);
        }
        Ok(bytes)
    }
}

fn evident_encoding(bytes: &[u8], is_valid_utf8: bool) -> Option<&'static Encoding> {
    // Spaces, digits and punctuation have a zero byte in UTF-16, always on the same side.
    let zeros = |side| {
        bytes
            .iter()
            .take(4096)
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > 4 * even.min(odd) + 2 {
        return Some(if odd > even { UTF_16LE } else { UTF_16BE });
    }
    if is_valid_utf8 {
        return Some(UTF_8);
    }
    // Mostly UTF-8 means damaged UTF-8, which a code page would only turn into nonsense.
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            invalid + chunk.invalid().len(),
        )
    });
    declared_in_xml(bytes).or((valid > invalid).then_some(UTF_8))
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = bytes
        .utf8_chunks()
        .next()?
        .valid()
        .trim_start()
        .strip_prefix("<?xml")?;
    let label = start
        .split_once("?>")?
        .0
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding.output_encoding() != UTF_8)
}

/// Those that Excel saves in for Chinese, Japanese, Korean and Turkish. A word or two is too little to go by.
fn by_language(bytes: &[u8]) -> Option<&'static Encoding> {
    let (sample, mut detector) = (
        &bytes[..bytes.len().min(1 << 16)],
        chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny),
    );
    detector.feed(sample, sample.len() == bytes.len());
    let guess = detector.guess(None, chardetng::Utf8Detection::Deny);
    let is_foreign = !guess.is_single_byte() || guess == encoding_rs::WINDOWS_1254;
    let has_enough = sample.iter().filter(|byte| !byte.is_ascii()).count()
        >= if guess.is_single_byte() { 3 } else { 12 };
    (is_foreign
        && has_enough
        && guess
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some())
    .then_some(guess)
}

/// Accented letters stand among ASCII ones; Cyrillic letters do not.
fn likelier_code_page(bytes: &[u8]) -> &'static Encoding {
    let is_latin = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
    let letters = (0..bytes.len()).filter(|&at| bytes[at] >= 0xc0);
    let cyrillic_lead: isize = letters
        .map(|at| {
            if is_latin(at.wrapping_sub(1)) || is_latin(at + 1) {
                -1
            } else {
                1
            }
        })
        .sum();
    if cyrillic_lead > 0 {
        WINDOWS_1251
    } else {
        WINDOWS_1252
    }
}

/// Lines that end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}
