//! From the bytes of a text file to its text, and back to the same encoding.
//!
//! The encoding is the first of these that applies:
//!
//! 1. the one that a byte-order mark names;
//! 2. the one that the user chose;
//! 3. the one that the bytes make evident: UTF-16, UTF-8, or what an XML declaration names;
//! 4. a guess among the code pages that Excel saves in. The user is told of a guess.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};

use crate::error::{Error, Place, Result};

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

/// The text of a file, with what is needed to save it the way it was.
pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    encoding: &'static Encoding,
    byte_order_mark: &'a [u8],
    is_guess: bool,
}

impl<'a> Decoded<'a> {
    pub fn from_bytes(bytes: &'a [u8], chosen: Option<&'static Encoding>) -> Result<Self> {
        let (byte_order_mark, body) = bytes.split_at(mark_length(bytes));
        let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        let known = marked.or(chosen).or_else(|| evident_encoding(body));
        let encoding = known.unwrap_or_else(|| guessed_code_page(body));
        let (text, has_invalid_bytes) = encoding.decode_without_bom_handling(body);
        if let Some(offset) = text.find('\0') {
            let error = Error::new(
                "this is not text in a known encoding: it holds a NUL",
                "save it as UTF-8 text",
            );
            return Err(error.at(Place::of_offset(&text, offset)));
        }
        if has_invalid_bytes {
            let error = Error::new(
                format!("these bytes are not valid {}", encoding.name()),
                "save the file as UTF-8, or name its encoding with --encoding",
            );
            let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            return Err(error.at(Place::of_offset(&text, offset)));
        }
        Ok(Self {
            text,
            encoding,
            byte_order_mark,
            is_guess: known.is_none(),
        })
    }

    /// A note for the user, if the encoding was a guess.
    pub fn guess(&self) -> Option<String> {
        if !self.is_guess {
            return None;
        }
        let name = self.encoding.name();
        Some(format!(
            "read as {name}; if names look wrong, use --encoding"
        ))
    }

    /// The bytes of `text`, in the encoding and with the byte-order mark that this file had.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = self.byte_order_mark.to_vec();
        // `encoding_rs` reads UTF-16, but does not write it.
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            let (encoded, _, has_lost_characters) = self.encoding.encode(text);
            if has_lost_characters {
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

/// The lines of a text, whether they end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

/// How many bytes at the start are byte-order marks.
fn mark_length(bytes: &[u8]) -> usize {
    let Some((encoding, mut length)) = Encoding::for_bom(bytes) else {
        return 0;
    };
    // A program that takes the mark for text adds a second one when it saves the file.
    while encoding == UTF_8 && bytes[length..].starts_with(UTF_8_MARK) {
        length += UTF_8_MARK.len();
    }
    length
}

fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some(encoding) = unmarked_utf_16(bytes) {
        return Some(encoding);
    }
    if std::str::from_utf8(bytes).is_ok() {
        return Some(UTF_8);
    }
    if let Some(encoding) = declared_in_xml(bytes) {
        return Some(encoding);
    }
    // A code page would turn damaged UTF-8 into nonsense. As UTF-8 it is refused, with its place.
    if is_mostly_utf_8(bytes) {
        return Some(UTF_8);
    }
    None
}

/// In UTF-16, every space, digit and punctuation mark has a zero byte, always on the same side.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut leading_zeros = 0;
    let mut trailing_zeros = 0;
    for &[first, second] in sample(bytes, 4096).as_chunks().0 {
        leading_zeros += usize::from(first == 0);
        trailing_zeros += usize::from(second == 0);
    }
    let far_more = |many: usize, few: usize| many > 4 * few + 2;
    if far_more(trailing_zeros, leading_zeros) {
        Some(UTF_16LE)
    } else if far_more(leading_zeros, trailing_zeros) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The code page in a first line such as `<?xml version="1.0" encoding="windows-1251"?>`.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = bytes.utf8_chunks().next()?.valid();
    let (declaration, _) = start.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, after_key) = declaration.split_once("encoding")?;
    let label = after_key.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label(label.as_bytes())?;
    // The bytes have already shown that they are neither UTF-8 nor UTF-16, whatever the file says.
    if encoding.output_encoding() == UTF_8 {
        return None;
    }
    Some(encoding)
}

/// Whether more characters beyond ASCII are valid UTF-8 than bytes are invalid.
fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let mut valid_characters = 0;
    let mut invalid_bytes = 0;
    for chunk in bytes.utf8_chunks() {
        valid_characters += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    valid_characters > invalid_bytes
}

fn guessed_code_page(bytes: &[u8]) -> &'static Encoding {
    east_asian_or_turkish(bytes).unwrap_or_else(|| cyrillic_or_western(bytes))
}

/// Asks a detector that knows the letter frequencies of many languages. It is often wrong about a
/// word or two, so it is believed only for these languages, and only with enough letters to go by.
fn east_asian_or_turkish(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = sample(bytes, 1 << 16);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let is_whole_file = sample.len() == bytes.len();
    detector.feed(sample, is_whole_file);
    let guess = detector.guess(None, Utf8Detection::Deny);

    let bytes_needed = if !guess.is_single_byte() {
        12
    } else if guess == WINDOWS_1254 {
        3
    } else {
        return None;
    };
    if sample.iter().filter(|byte| !byte.is_ascii()).count() < bytes_needed {
        return None;
    }
    // The guess must fit the whole file, and not only the sample.
    guess.decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(guess)
}

/// Both code pages have their letters from 0xc0 on. An accented letter stands next to ASCII
/// letters, and a Cyrillic one does not.
fn cyrillic_or_western(bytes: &[u8]) -> &'static Encoding {
    let mut accented = 0;
    let mut cyrillic = 0;
    for (index, &byte) in bytes.iter().enumerate() {
        if byte < 0xc0 {
            continue;
        }
        let neighbours = [bytes[..index].last(), bytes.get(index + 1)];
        if neighbours
            .into_iter()
            .flatten()
            .any(u8::is_ascii_alphabetic)
        {
            accented += 1;
        } else {
            cyrillic += 1;
        }
    }
    if cyrillic > accented {
        WINDOWS_1251
    } else {
        WINDOWS_1252
    }
}

fn sample(bytes: &[u8], most: usize) -> &[u8] {
    &bytes[..bytes.len().min(most)]
}
