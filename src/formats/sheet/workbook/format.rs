//! What a number means, by the format that it is shown in.

use crate::formats::sheet::{Cell, Content};
use crate::time::Unit;

/// The formats that Excel knows by number, as far as they are no plain numbers.
pub fn built_in(id: u32) -> Option<&'static str> {
    Some(match id {
        14..=17 | 22 | 27..=31 | 36 | 50..=54 | 57 | 58 => "yyyy-mm-dd",
        18 | 20 | 32 | 34 => "h:mm",
        19 | 21 | 33 | 35 => "h:mm:ss",
        45 | 47 => "mm:ss",
        46 => "[h]:mm:ss",
        _ => return None,
    })
}

pub fn content_of(code: &str) -> Content {
    let (mut literal, mut symbols, mut is_elapsed) = (String::new(), String::new(), false);
    let mut chars = code.chars().take(256);
    while let Some(c) = chars.next().filter(|&c| c != ';') {
        match c {
            '"' => literal.extend(chars.by_ref().take_while(|&c| c != '"')),
            '\\' => literal.extend(chars.next()),
            '_' | '*' => _ = chars.next(),
            '[' => {
                let inside: String = chars
                    .by_ref()
                    .take_while(|&c| c != ']')
                    .collect::<String>()
                    .to_lowercase();
                if inside.chars().all(|c| "hms".contains(c)) {
                    is_elapsed = true;
                    symbols += &inside;
                }
            }
            c if c.is_ascii() => symbols.push(c.to_ascii_lowercase()),
            c => literal.push(c),
        }
    }
    let symbols = symbols.replace("general", "");
    if symbols.contains(['y', 'd']) {
        Content::Date
    } else if symbols.contains(['h', 's']) || is_elapsed {
        // `[mm]:ss` hides nothing: its minutes run on past the hour.
        Content::Clock {
            shows_hours: symbols.contains('h') || is_elapsed,
            shows_seconds: symbols.contains('s') || !symbols.contains('h'),
        }
    } else {
        Content::Number(Unit::named(&literal))
    }
}

pub fn cell(number: f64, content: Content) -> Cell {
    match content {
        Content::Clock { .. } if (0.0..1e9).contains(&number) => {
            let milliseconds = (number * 86_400_000.0 + 0.5) as u64;
            let (seconds, fraction) = (milliseconds / 1000, milliseconds % 1000);
            let fraction = if fraction == 0 {
                String::new()
            } else {
                format!(".{fraction:03}")
            };
            Cell::of(
                content,
                &format!(
                    "{}:{:02}:{:02}{fraction}",
                    seconds / 3600,
                    seconds / 60 % 60,
                    seconds % 60
                ),
            )
        }
        Content::Date => Cell::of(content, &format!("the date {number}")),
        // A spreadsheet shows 15 digits; those after them are the noise of its binary arithmetic.
        _ => Cell::of(
            content,
            &format!("{number:.14e}")
                .parse()
                .unwrap_or(number)
                .to_string(),
        ),
    }
}

pub fn unsaved() -> Cell {
    Cell::of(Content::Unsaved, "=")
}
