//! Random keys and window sizes.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use proptest::sample::select;

use super::Driver;
use crate::formats::yaml;
use crate::properties::lines::{RandomLine, lines, tied_lines};
use crate::properties::seeded;
use crate::tui::app::dialog::{Mode, Purpose};
use crate::tui::app::event::{Event, Input};
use crate::tui::app::keys::{BINDINGS, Stroke};

#[derive(Debug, Clone)]
enum Happening {
    Key(KeyEvent),
    /// A key whose analysis or save is still under way at the next one.
    HastyKey(KeyEvent),
    Typed(&'static str),
    Rewritten(RandomLine),
}

fn happening() -> impl Strategy<Value = Happening> {
    let bound =
        BINDINGS
            .iter()
            .flat_map(|binding| binding.strokes)
            .map(|&(stroke, _)| match stroke {
                Stroke::Key(code) => code.into(),
                Stroke::Ctrl(letter) => KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL),
            });
    let others = [
        KeyCode::Enter,
        KeyCode::Esc,
        KeyCode::Backspace,
        KeyCode::Char('y'),
        KeyCode::Char('7'),
        KeyCode::Char('語'),
    ];
    let keys: Vec<KeyEvent> = bound.chain(others.map(Into::into)).collect();
    let typed = vec![
        "\x1bg1e18\n",
        "\x1bg999999999999\n",
        "\x1be1e30\n",
        "\x1be1e-18\n",
        "\x1be0\n",
        "\x1boj\n",
        "\x1b",
        "\x1b\t",
        "\x1bv",
        "\x1binew 3\n",
        "\x1bi\tside 2\n",
        "\x1bS9\n",
    ];
    prop_oneof![
        12 => select(keys.clone()).prop_map(Happening::Key),
        4 => select(keys).prop_map(Happening::HastyKey),
        5 => select(typed).prop_map(Happening::Typed),
        1 => lines(6).prop_map(Happening::Rewritten),
    ]
}

fn size() -> impl Strategy<Value = (u16, u16)> {
    prop_oneof![1 => (1..70u16, 1..20u16), 3 => (60..66u16, 16..20u16), 3 => (60..140u16, 16..45u16)]
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn nothing_panics(line in prop::option::weighted(0.7, prop_oneof![lines(12), tied_lines(8)]), happenings in prop::collection::vec((happening(), size()), 60)) {
        let mut driver = line.as_ref().map_or_else(Driver::examples, |line| Driver::model(&yaml::write(&line.0)));
        driver.patience = Some(std::time::Duration::ZERO);
        for (happening, (columns, rows)) in happenings {
            // A random name would be saved in the working folder.
            if !driver.bench.state().keyboard.held.is_empty() && !matches!(happening, Happening::Rewritten(_)) {
                driver.finish_work();
            }
            if matches!(&driver.bench.state().mode, Mode::Prompt(prompt) if prompt.purpose == Purpose::SaveAs) {
                driver.press(KeyCode::Esc);
            }
            match happening {
                Happening::Key(key) => drop(driver.press(key)),
                Happening::HastyKey(key) => driver.bench.handle(Event::Input(Input::Key(key))),
                Happening::Typed(keys) => drop(driver.keys(keys)),
                Happening::Rewritten(RandomLine(model)) if driver.bench.watches_a_file() => {
                    driver.overwrite(&yaml::write(&model));
                    driver.bench.check_file();
                }
                Happening::Rewritten(_) => {}
            }
            driver.bench.handle(Event::Played(rows.into()));
            let screen = driver.screen(columns, rows);
            prop_assert!(columns < 60 || rows < 16 || !screen.lines().next().unwrap().is_empty(), "no header in\n{}", screen);
        }
    }
}
