//! A dashboard for tests. It stands in for the user, and for the threads that do the slow work.
//!
//! Keys are written as text. A control character stands for its key, as it does on the wire: `\n` is Enter, `\x1b` is
//! Esc, `\x7f` is Backspace and `\x03` is Ctrl-C. The arrows are `↑`, `↓`, `←` and `→`. In the form, `‹first›` presses
//! `↓` until the field `first` is reached; `‹mill.count›` is a field of a resource or a shift, and `‹model.unit›` one of
//! the model.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use tempfile::TempDir;

use crate::analysis::Watch;
use crate::formats::examples;
use crate::model::Model;
use crate::text::width;
use crate::tui::app::dialog::Mode;
use crate::tui::app::event::{Effect, Event, Input};
use crate::tui::app::form::Subject;
use crate::tui::store::recovery::{self, Recovery};
use crate::tui::work::Results;
use crate::tui::{Look, Opening, Origin, Workbench};

/// No form in these tests has more fields than this.
const MOST_FIELDS: usize = 100;

pub struct Driver {
    pub bench: Workbench,
    pub has_quit: bool,
    /// How long an inquiry may search.
    pub patience: Option<Duration>,
    /// Holds the test's files, and the recovery files in its folder `state`.
    pub folder: TempDir,
}

/// Starting the dashboard.
impl Driver {
    pub fn on(folder: TempDir, origins: Vec<Origin>) -> Self {
        Self::with_look(folder, origins, Look::default())
    }

    fn with_look(folder: TempDir, origins: Vec<Origin>, look: Look) -> Self {
        let opening = Opening {
            origins,
            look,
            ..Opening::default()
        };
        let recovery_folder = folder.path().join("state");
        let mut driver = Self {
            bench: Workbench::with_recovery_in(Some(recovery_folder), opening).unwrap(),
            has_quit: false,
            patience: None,
            folder,
        };
        driver.finish_work();
        driver
    }

    /// Opens the examples, from this one on.
    pub fn example(name: &str) -> Self {
        let all = examples::ALL.iter().copied();
        let origins = all
            .skip_while(|example| example.name != name)
            .map(Origin::Example);
        Self::on(tempfile::tempdir().unwrap(), origins.collect())
    }

    pub fn bottling() -> Self {
        Self::example("bottling")
    }

    /// The dashboard as a new user finds it.
    pub fn first_start() -> Self {
        Self::example(examples::ALL[0].name)
    }

    pub fn file(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, content).unwrap();
        Self::on(folder, vec![Origin::File(path)])
    }

    /// Opens a file `line.yaml` with this text.
    pub fn model(text: &str) -> Self {
        Self::file("line.yaml", text)
    }

    /// Opens the same models anew, with another look.
    pub fn looking(self, look: Look) -> Self {
        let documents = self.bench.state().documents.all().iter();
        let origins = documents.map(|document| document.origin.clone()).collect();
        Self::with_look(self.folder, origins, look)
    }

    /// The connection drops, and the program is started again on `origin`.
    pub fn restarted_on(self, origin: Origin) -> Self {
        for unsaved in self.bench.unsaved() {
            unsaved.recovery().keep(&self.recovery_folder()).unwrap();
        }
        Self::on(self.folder, vec![origin])
    }

    /// The connection drops, and the program is started again on the same file.
    pub fn restarted(self) -> Self {
        let path = self.path();
        self.restarted_on(Origin::File(path))
    }
}

/// The files.
impl Driver {
    pub fn path(&self) -> PathBuf {
        self.bench.state().document().origin.path().to_owned()
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn text_on_disk(&self) -> String {
        fs::read_to_string(self.path()).unwrap()
    }

    pub fn recovery_folder(&self) -> PathBuf {
        self.path_of("state")
    }

    pub fn recoveries_on_disk(&self) -> Vec<Recovery> {
        recovery::waiting(&self.recovery_folder())
    }

    /// Someone else saves the file, as an editor does it.
    pub fn overwrite(&mut self, text: &str) -> &mut Self {
        let beside = self.path_of("new");
        fs::write(&beside, text).unwrap();
        fs::rename(beside, self.path()).unwrap();
        self
    }

    /// The dashboard looks at its file, finds it changed, and reads it.
    pub fn notice_the_disk(&mut self) -> &mut Self {
        assert!(self.bench.check_file());
        self.finish_work()
    }
}

/// The keys, and the work that they cause.
impl Driver {
    /// Presses keys slowly: all work is finished after each.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        self.each_key(keys, |driver, key| {
            driver.send(Input::Key(key)).finish_work();
        })
    }

    /// Presses keys that all come before any reading, saving or analysis ends.
    pub fn types_ahead(&mut self, keys: &str) -> &mut Self {
        self.each_key(keys, |driver, key| {
            driver.send(Input::Key(key));
        })
    }

    fn each_key(&mut self, keys: &str, press: fn(&mut Self, KeyEvent)) -> &mut Self {
        let mut characters = keys.chars();
        while let Some(character) = characters.next() {
            if character != '‹' {
                press(self, key_event(character));
                continue;
            }
            let label: String = characters.by_ref().take_while(|&end| end != '›').collect();
            for _ in 0..MOST_FIELDS {
                if self.active_field().is_some_and(|active| active != label) {
                    press(self, KeyCode::Down.into());
                }
            }
        }
        self
    }

    fn active_field(&self) -> Option<String> {
        let Mode::Edit(form) = &self.bench.state().mode else {
            return None;
        };
        let label = form.active().label();
        Some(match &form.active().subject {
            Subject::Node => label.to_owned(),
            Subject::Named(name) => format!("{name}.{label}"),
            Subject::Model => format!("model.{label}"),
        })
    }

    pub fn send(&mut self, input: Input) -> &mut Self {
        self.bench.handle(Event::Input(input));
        self
    }

    pub fn save_as(&mut self, path: &Path) -> &mut Self {
        self.keys(&format!("W{}\n", path.display()))
    }

    pub fn finish_work(&mut self) -> &mut Self {
        while !self.bench.pending.is_empty() {
            self.finish_task(0);
        }
        self
    }

    /// Carries out the pending effect with this index, and reports back as its thread would.
    pub fn finish_task(&mut self, index: usize) -> &mut Self {
        match self.bench.pending.remove(index) {
            Effect::Disk(job) => self.bench.handle(Event::DiskDone(job.run())),
            Effect::Analyse(request) => self.bench.handle(Event::Analysed {
                ticket: request.ticket,
                results: Results::of(&request, &Watch::default()),
            }),
            Effect::Ask(asking) => self.bench.handle(Event::Answered {
                ticket: asking.ticket,
                inquiry: asking.inquiry,
                answer: asking.answer(&Watch::with_limit(self.patience)),
            }),
            Effect::Weigh(weighing) => self.bench.handle(Event::Weighed {
                ticket: weighing.ticket,
                impacts: Box::new(weighing.impacts(&Watch::default())),
            }),
            Effect::Quit { .. } => self.has_quit = true,
            _ => {}
        }
        self
    }
}

/// What is on the screen.
impl Driver {
    pub fn shown_model(&self) -> &Model {
        self.bench.state().model().unwrap()
    }

    pub fn is_unsaved(&self) -> bool {
        self.bench.state().document().is_unsaved()
    }

    pub fn frame(&mut self, columns: u16, rows: u16) -> Buffer {
        self.bench.frame(Rect::new(0, 0, columns, rows))
    }

    pub fn screen(&mut self, columns: u16, rows: u16) -> String {
        let frame = self.frame(columns, rows);
        (0..rows).map(|row| text_of_row(&frame, row)).collect()
    }

    /// Asserts that a large screen has `text`, however its lines are wrapped.
    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen(160, 50);
        assert!(contains_words(&screen, text), "no {text:?} in\n{screen}");
        self
    }

    #[track_caller]
    pub fn does_not_show(&mut self, text: &str) -> &mut Self {
        let screen = self.screen(160, 50);
        assert!(!contains_words(&screen, text), "{text:?} in\n{screen}");
        self
    }
}

fn contains_words(screen: &str, text: &str) -> bool {
    let words: Vec<&str> = screen.split_whitespace().collect();
    words.join(" ").contains(text)
}

fn text_of_row(frame: &Buffer, row: u16) -> String {
    let mut text = String::new();
    let mut column = 0;
    while column < frame.area.width {
        let symbol = frame[(column, row)].symbol();
        text += symbol;
        // A wide character covers the cell after it.
        column += width(symbol).max(1) as u16;
    }
    format!("{}\n", text.trim_end_matches(' '))
}

fn key_event(character: char) -> KeyEvent {
    match character {
        '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1b' => KeyCode::Esc.into(),
        '\x7f' => KeyCode::Backspace.into(),
        '↑' => KeyCode::Up.into(),
        '↓' => KeyCode::Down.into(),
        '←' => KeyCode::Left.into(),
        '→' => KeyCode::Right.into(),
        '\x01'..='\x1a' => {
            let letter = char::from(b'a' + character as u8 - 1);
            KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
        }
        _ => KeyCode::Char(character).into(),
    }
}
