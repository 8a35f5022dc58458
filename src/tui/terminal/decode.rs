//! Turns the bytes that a terminal sends into keys, mouse reports and pasted text.
//!
//! An arrow key is sent as `ESC [ A`, and the Esc key as `ESC` alone. A slow link can deliver the `ESC` long before the
//! rest, which would then act as the keys `[` and `A`, and `[` edits the model. So an `ESC` that has been reported as
//! the Esc key is remembered, and is joined with the rest of its sequence if that still comes.
//!
//! crossterm's reader cannot do that. It also panics on a mouse report with a coordinate of 0 when overflow checks are
//! on, and spins after a hang-up. That is why only its types are used here.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::tui::app::event::Input;

const ESC: u8 = 0x1b;
const BELL: u8 = 0x07;
const CTRL_C: u8 = 0x03;
const PASTE_START: &[u8] = b"200";
const PASTE_END: &[u8] = b"\x1b[201~";

/// If nothing follows an `ESC` for this long, it is reported as the Esc key.
pub const ESCAPE_DELAY: Duration = Duration::from_millis(25);
/// Within this time after the Esc key, even a lone `[` is taken for the rest of a sequence.
const SPLIT_WINDOW: Duration = Duration::from_millis(500);
/// No more than this is kept of a sequence's parameters, and of pasted text.
const LONGEST_PARAMETERS: usize = 64;
const LONGEST_PASTE: usize = 1 << 16;

/// What the bytes so far have begun.
#[derive(Default)]
enum Pending {
    #[default]
    Nothing,
    /// Some of the bytes of a UTF-8 character.
    Character(Vec<u8>),
    /// An `ESC`, which may yet start a sequence.
    Escape { is_reported: bool },
    /// `ESC [` or `ESC O`, and the parameters since. A letter or `~` ends it.
    Sequence(Vec<u8>),
    /// `ESC [ [`, with which the Linux console starts a function key. One more byte ends it.
    ConsoleKey,
    /// `ESC [ M`, and the bytes since. A terminal without the modern mouse reports sends three.
    OldMouseReport(Vec<u8>),
    /// `ESC ]` or `ESC P`. If a digit follows, it is the reply to a query of some other program.
    ReplyStart { introducer: u8, is_reported: bool },
    /// The text of such a reply. A control character ends it.
    Reply,
    /// Pasted text, up to its end mark.
    Paste(Vec<u8>),
}

#[derive(Default)]
pub struct Decoder {
    pending: Pending,
    inputs: Vec<Input>,
}

impl Decoder {
    /// Takes the bytes of one read, which came `gap` after those of the read before.
    pub fn feed(&mut self, bytes: &[u8], gap: Duration) -> Vec<Input> {
        // A person sends one key at a time, while the late rest of a sequence comes in one piece.
        let is_typed = bytes.len() == 1 && gap > SPLIT_WINDOW;
        if is_typed && matches!(self.pending, Pending::Escape { is_reported: true }) {
            self.pending = Pending::Nothing;
        }
        for &byte in bytes {
            let pending = std::mem::take(&mut self.pending);
            self.pending = self.continue_with(pending, byte);
        }
        std::mem::take(&mut self.inputs)
    }

    /// To be called when nothing has come for [`ESCAPE_DELAY`]. Returns the Esc key, if that was the last byte.
    pub fn pause(&mut self) -> Option<Input> {
        match &mut self.pending {
            Pending::Escape { is_reported } if !*is_reported => {
                *is_reported = true;
                Some(Input::Key(KeyCode::Esc.into()))
            }
            _ => None,
        }
    }

    fn continue_with(&mut self, pending: Pending, byte: u8) -> Pending {
        match pending {
            Pending::Nothing => self.start_with(byte),
            Pending::Character(bytes) => self.continue_character(bytes, byte),
            Pending::Paste(text) => self.continue_paste(text, byte),
            Pending::Escape { is_reported } => match byte {
                b'[' | b'O' => Pending::Sequence(Vec::new()),
                b']' | b'P' => Pending::ReplyStart {
                    introducer: byte,
                    is_reported,
                },
                _ => {
                    self.report_escape_unless(is_reported);
                    self.start_with(byte)
                }
            },
            Pending::ReplyStart { .. } if byte.is_ascii_digit() => Pending::Reply,
            Pending::ReplyStart {
                introducer,
                is_reported,
            } => {
                self.report_escape_unless(is_reported);
                self.press(KeyCode::Char(introducer.into()));
                self.start_with(byte)
            }
            Pending::Reply if byte == BELL => Pending::Nothing,
            // A reply may also end with `ESC \`, and that `ESC` is no key.
            Pending::Reply if byte == ESC => Pending::Escape { is_reported: true },
            // A control character breaks off any sequence, so that Ctrl-C and Enter always get through.
            _ if byte < b' ' => self.start_with(byte),
            Pending::Reply => Pending::Reply,
            Pending::ConsoleKey => Pending::Nothing,
            Pending::Sequence(parameters) => self.continue_sequence(parameters, byte),
            Pending::OldMouseReport(bytes) => self.continue_old_mouse_report(bytes, byte),
        }
    }

    fn start_with(&mut self, byte: u8) -> Pending {
        match byte {
            ESC => return Pending::Escape { is_reported: false },
            b'\r' | b'\n' => self.press(KeyCode::Enter),
            b'\t' => self.press(KeyCode::Tab),
            0x08 | 0x7f => self.press(KeyCode::Backspace),
            0x01..=0x1a => {
                let letter = KeyCode::Char(char::from(b'a' + byte - 1));
                self.press(KeyEvent::new(letter, KeyModifiers::CONTROL));
            }
            0x00 | 0x1c..=0x1f => {}
            _ => return self.continue_character(Vec::new(), byte),
        }
        Pending::Nothing
    }

    fn continue_character(&mut self, mut bytes: Vec<u8>, byte: u8) -> Pending {
        bytes.push(byte);
        match str::from_utf8(&bytes) {
            Ok(text) => {
                for character in text.chars() {
                    self.press(KeyCode::Char(character));
                }
                Pending::Nothing
            }
            Err(error) if error.error_len().is_none() => Pending::Character(bytes),
            // The character was cut short, and this byte starts something new.
            Err(_) if bytes.len() > 1 => self.start_with(byte),
            Err(_) => Pending::Nothing,
        }
    }

    fn continue_sequence(&mut self, mut parameters: Vec<u8>, byte: u8) -> Pending {
        match byte {
            b'[' if parameters.is_empty() => Pending::ConsoleKey,
            b'M' if parameters.is_empty() => Pending::OldMouseReport(Vec::new()),
            b'~' if parameters == PASTE_START => Pending::Paste(Vec::new()),
            b' '..=b'?' => {
                if parameters.len() < LONGEST_PARAMETERS {
                    parameters.push(byte);
                }
                Pending::Sequence(parameters)
            }
            _ => {
                let parameters = String::from_utf8_lossy(&parameters);
                self.inputs.extend(meaning_of(&parameters, byte));
                Pending::Nothing
            }
        }
    }

    fn continue_old_mouse_report(&mut self, mut numbers: Vec<u8>, byte: u8) -> Pending {
        // Each number is sent with 32 added, so that it is no control character.
        numbers.push(byte.saturating_sub(32));
        let [button, column, row] = numbers[..] else {
            return Pending::OldMouseReport(numbers);
        };
        let report = mouse_input(button.into(), column.into(), row.into());
        self.inputs.extend(report);
        Pending::Nothing
    }

    fn continue_paste(&mut self, mut text: Vec<u8>, byte: u8) -> Pending {
        // If the end mark was lost, Ctrl-C is the way out.
        if byte == CTRL_C {
            return self.start_with(byte);
        }
        text.push(byte);
        if let Some(pasted) = text.strip_suffix(PASTE_END) {
            let pasted = String::from_utf8_lossy(pasted).into_owned();
            self.inputs.push(Input::Paste(pasted));
            return Pending::Nothing;
        }
        // Past the limit, only the last few bytes are kept, to find the end mark among them.
        if text.len() >= LONGEST_PASTE + PASTE_END.len() {
            text.remove(LONGEST_PASTE);
        }
        Pending::Paste(text)
    }

    fn report_escape_unless(&mut self, is_reported: bool) {
        if !is_reported {
            self.press(KeyCode::Esc);
        }
    }

    fn press(&mut self, key: impl Into<KeyEvent>) {
        self.inputs.push(Input::Key(key.into()));
    }
}

/// What a whole sequence stands for. One that the dashboard has no use for gives nothing.
fn meaning_of(parameters: &str, last: u8) -> Option<Input> {
    if let Some(report) = parameters.strip_prefix('<') {
        // A press ends with `M`, and a release with `m`.
        return match (last, &numbers_in(report)?[..]) {
            (b'M', &[button, column, row]) => mouse_input(button, column, row),
            _ => None,
        };
    }
    let numbers = numbers_in(parameters)?;
    let code = match (last, numbers.first()) {
        (b'A', _) => KeyCode::Up,
        (b'B', _) => KeyCode::Down,
        (b'C', _) => KeyCode::Right,
        (b'D', _) => KeyCode::Left,
        (b'Z', _) => KeyCode::BackTab,
        (b'H', _) | (b'~', Some(1 | 7)) => KeyCode::Home,
        (b'F', _) | (b'~', Some(4 | 8)) => KeyCode::End,
        (b'~', Some(3)) => KeyCode::Delete,
        (b'~', Some(5)) => KeyCode::PageUp,
        (b'~', Some(6)) => KeyCode::PageDown,
        _ => return None,
    };
    // The second number names the modifier keys. With Ctrl, the arrows move by words in a text box.
    const WITH_CTRL: u16 = 5;
    let modifiers = match numbers.get(1) {
        Some(&WITH_CTRL) => KeyModifiers::CONTROL,
        _ => KeyModifiers::NONE,
    };
    Some(Input::Key(KeyEvent::new(code, modifiers)))
}

fn numbers_in(parameters: &str) -> Option<Vec<u16>> {
    let numbers = parameters.split_terminator(';');
    numbers.map(|number| number.parse().ok()).collect()
}

/// The terminal counts columns and rows from 1, so a report with a 0 points nowhere.
fn mouse_input(button: u16, column: u16, row: u16) -> Option<Input> {
    /// These bits of the button's number stand for Shift, Alt and Ctrl.
    const MODIFIER_BITS: u16 = 0b1_1100;
    let kind = match button & !MODIFIER_BITS {
        0 => MouseEventKind::Down(MouseButton::Left),
        64 => MouseEventKind::ScrollUp,
        65 => MouseEventKind::ScrollDown,
        _ => return None,
    };
    Some(Input::Mouse(MouseEvent {
        kind,
        column: column.checked_sub(1)?,
        row: row.checked_sub(1)?,
        modifiers: KeyModifiers::NONE,
    }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::properties::seeded;

    /// Decodes pieces that arrive with `gap` between them.
    fn decoded(pieces: &[&[u8]], gap: Duration) -> Vec<Input> {
        let mut decoder = Decoder::default();
        let mut inputs = Vec::new();
        for piece in pieces {
            inputs.extend(decoder.feed(piece, gap));
            inputs.extend(decoder.pause());
        }
        inputs
    }

    fn key(code: KeyCode) -> Input {
        Input::Key(code.into())
    }

    fn letter(letter: char) -> Input {
        key(KeyCode::Char(letter))
    }

    fn ctrl(code: KeyCode) -> Input {
        Input::Key(KeyEvent::new(code, KeyModifiers::CONTROL))
    }

    fn mouse(kind: MouseEventKind, column: u16, row: u16) -> Input {
        Input::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        })
    }

    /// Sequences, each with what it means.
    fn sequences() -> Vec<(&'static str, Option<Input>)> {
        let click = MouseEventKind::Down(MouseButton::Left);
        vec![
            ("\x1b[A", Some(key(KeyCode::Up))),
            ("\x1bOB", Some(key(KeyCode::Down))),
            ("\x1b[1;5D", Some(ctrl(KeyCode::Left))),
            ("\x1b[3~", Some(key(KeyCode::Delete))),
            ("\x1b[6~", Some(key(KeyCode::PageDown))),
            ("\x1b[Z", Some(key(KeyCode::BackTab))),
            ("\x1b[<0;10;5M", Some(mouse(click, 9, 4))),
            ("\x1b[M *%", Some(mouse(click, 9, 4))),
            (
                "\x1b[<65;1;1M",
                Some(mouse(MouseEventKind::ScrollDown, 0, 0)),
            ),
            ("\x1b[200~+wé\x1b[201~", Some(Input::Paste("+wé".into()))),
            ("\x1b[<0;10;5m", None),
            ("\x1b[<35;5;5M", None),
            ("\x1b[<64;0;5M", None),
            ("\x1b[<0;99999;5M", None),
            ("\x1b[M   ", None),
            ("\x1b[0;0R", None),
            ("\x1b[?62;4c", None),
            ("\x1b[[B", None),
            ("\x1b]11;rgb:abab/dddd/0000\x07", None),
        ]
    }

    #[test]
    fn a_whole_sequence_has_its_meaning_and_leaves_the_next_key_alone() {
        for (sequence, meaning) in sequences() {
            let bytes = format!("{sequence}n");
            let mut expected = Vec::from_iter(meaning);
            expected.push(letter('n'));
            let inputs = decoded(&[bytes.as_bytes()], Duration::ZERO);
            assert_eq!(inputs, expected, "{sequence:?}");
        }
    }

    #[test]
    fn a_split_sequence_adds_at_most_the_escape_key() {
        for (sequence, meaning) in sequences() {
            let bytes = sequence.as_bytes();
            let one_by_one: Vec<&[u8]> = bytes.chunks(1).collect();
            let mut outcomes = vec![decoded(&one_by_one, Duration::from_millis(100))];
            for cut in 1..bytes.len() {
                let (head, tail) = bytes.split_at(cut);
                outcomes.push(decoded(&[head, tail], Duration::from_secs(60)));
            }
            for mut inputs in outcomes {
                inputs.retain(|input| *input != key(KeyCode::Esc));
                assert_eq!(inputs, Vec::from_iter(meaning.clone()), "{sequence:?}");
            }
        }
    }

    #[test]
    fn keys_after_the_escape_key_are_keys() {
        let escape = key(KeyCode::Esc);
        assert_eq!(
            decoded(&[b"\x1bn\x1b\x1b"], Duration::ZERO),
            [escape.clone(), letter('n'), escape.clone(), escape.clone()]
        );
        assert_eq!(
            decoded(&[b"\x1b", b"["], Duration::from_secs(1)),
            [escape.clone(), letter('[')]
        );
        assert_eq!(
            decoded(&[b"\x1b]w"], Duration::ZERO),
            [escape, letter(']'), letter('w')]
        );
    }

    #[test]
    fn a_character_may_be_split_and_a_broken_one_is_dropped() {
        let inputs = decoded(&[b"\xd1", b"\x82\xff\xe8n"], Duration::ZERO);
        assert_eq!(inputs, [letter('т'), letter('n')]);
    }

    #[test]
    fn a_huge_paste_is_cut_short_and_still_ends() {
        let bytes = format!("\x1b[200~{}\x1b[201~n", "d".repeat(3 * LONGEST_PASTE));
        assert_eq!(
            decoded(&[bytes.as_bytes()], Duration::ZERO),
            [Input::Paste("d".repeat(LONGEST_PASTE)), letter('n')]
        );
    }

    /// Any byte, but mostly those that sequences are made of.
    fn byte() -> impl Strategy<Value = u8> {
        let usual = prop::sample::select(&b"\x1b\x1b\x1b[[[]OP<;;0012M~"[..]);
        prop_oneof![3 => usual, 1 => any::<u8>()]
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn ctrl_c_gets_through_after_any_bytes(noise in prop::collection::vec(byte(), 0..40)) {
            let inputs = decoded(&[&noise, &[CTRL_C]], Duration::ZERO);
            prop_assert_eq!(inputs.last(), Some(&ctrl(KeyCode::Char('c'))));
        }
    }
}
