//! No sequence of keys, window sizes and changes to the file causes a panic.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use proptest::sample::select;

use super::Driver;
use crate::formats::yaml;
use crate::properties::lines::{RandomLine, coupled_lines, lines};
use crate::properties::seeded;
use crate::tui::app::dialog::{Mode, Purpose};
use crate::tui::app::event::{Event, Input};
use crate::tui::app::keys::{self, Stroke};

#[derive(Debug, Clone)]
enum Step {
    Key(KeyEvent),
    /// A key whose analysis or save is still under way at the next step.
    HastyKey(KeyEvent),
    Typed(&'static str),
    /// Someone else saves this line in the file.
    Overwrite(RandomLine),
}

/// Every key of the table, and some that only dialogs take.
fn all_keys() -> Vec<KeyEvent> {
    let mut keys: Vec<KeyEvent> = vec![KeyCode::Backspace.into()];
    for letter in ['y', '語'] {
        keys.push(KeyCode::Char(letter).into());
    }
    for &stroke in keys::commands().flat_map(|command| command.strokes) {
        keys.push(match stroke {
            Stroke::Key(code) => code.into(),
            Stroke::Ctrl(letter) => KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL),
        });
    }
    keys
}

fn step() -> impl Strategy<Value = Step> {
    // Each starts with Esc, so that it starts on the main screen.
    let typed = vec![
        "\x1bg1e18\n",
        "\x1bg999999999999\n",
        "\x1be1e30\n",
        "\x1be1e-18\n",
        "\x1be0\n",
        "\x1bN",
        "\x1bok\n",
        "\x1bD\n",
        "\x1b",
        "\x1b\t",
        "\x1bv",
        "\x1binew 3\n",
        "\x1bi\tside 2\n",
        "\x1bS9\n",
    ];
    prop_oneof![
        12 => select(all_keys()).prop_map(Step::Key),
        4 => select(all_keys()).prop_map(Step::HastyKey),
        5 => select(typed).prop_map(Step::Typed),
        1 => lines(6).prop_map(Step::Overwrite),
    ]
}

/// Columns and rows: too few, just enough, or plenty.
fn window() -> impl Strategy<Value = (u16, u16)> {
    prop_oneof![
        1 => (1..70u16, 1..20u16),
        3 => (60..66u16, 16..20u16),
        3 => (60..140u16, 16..45u16),
    ]
}

fn take(driver: &mut Driver, step: Step) {
    // Keys must not reach the prompt of "save as", or a file with a random name would appear in the working folder.
    // So no key may be held, since a held `W` would open that prompt later.
    let has_held_keys = !driver.bench.state().keyboard.held.is_empty();
    if has_held_keys && !matches!(step, Step::Overwrite(_)) {
        driver.finish_work();
    }
    if let Mode::Prompt(prompt) = &driver.bench.state().mode
        && prompt.purpose == Purpose::SaveAs
    {
        driver.keys("\x1b");
    }
    // Nor may they wander through the folders, where they could open and save any file.
    if matches!(driver.bench.state().mode, Mode::Models(_)) {
        driver.keys("\x1b");
    }
    match step {
        Step::Key(key) => {
            driver.send(Input::Key(key)).finish_work();
        }
        Step::HastyKey(key) => {
            driver.send(Input::Key(key));
        }
        Step::Typed(keys) => {
            driver.keys(keys);
        }
        Step::Overwrite(RandomLine(model)) => {
            if driver.bench.watches_a_file() {
                driver.overwrite(&yaml::write(&model));
                driver.bench.check_file();
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn nothing_panics(
        line in prop::option::weighted(0.7, prop_oneof![lines(12), coupled_lines(8)]),
        steps in prop::collection::vec((step(), window()), 60),
    ) {
        let mut driver = match line {
            Some(RandomLine(model)) => Driver::model(&yaml::write(&model)),
            None => Driver::bottling(),
        };
        driver.patience = Some(Duration::ZERO);
        for (step, (columns, rows)) in steps {
            take(&mut driver, step);
            driver.bench.handle(Event::Played(rows.into()));
            let screen = driver.screen(columns, rows);
            if columns >= 60 && rows >= 16 {
                prop_assert!(!screen.starts_with('\n'), "no header in\n{}", screen);
            }
        }
    }
}
