//! The dashboard driven by keys, with no terminal and no threads.

mod designing;
mod editing;
mod files;
mod floor;
mod panic;
mod picture;
mod random_keys;
mod screens;
mod slow_disk;

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::event::{Effect, Event, Input};
use super::work::results::Results;
use super::{Look, Opening, Origin, Workbench};
use crate::analysis::Watch;
use crate::formats::examples;
use crate::text::width;

const LINE: &str = "# mine\nnodes:\n  a: {time: 4}  # slow\n  b: {time: 3, after: a}\n";

struct Driver {
    bench: Workbench,
    has_quit: bool,
    /// How long an inquiry may search.
    patience: Option<std::time::Duration>,
    folder: tempfile::TempDir,
}

impl Driver {
    fn on(folder: tempfile::TempDir, origins: Vec<Origin>) -> Self {
        Self::with_look(folder, origins, Look::default())
    }

    /// The same models, opened anew with another look.
    fn looking(self, look: Look) -> Self {
        let documents = self.bench.state().documents.all();
        let origins = documents
            .iter()
            .map(|document| document.origin.clone())
            .collect();
        Self::with_look(self.folder, origins, look)
    }

    fn with_look(folder: tempfile::TempDir, origins: Vec<Origin>, look: Look) -> Self {
        let bench = Workbench::with_recovery_in(
            Some(folder.path().join("state")),
            Opening {
                origins,
                look,
                ..Opening::default()
            },
        );
        let mut driver = Self {
            bench: bench.unwrap(),
            has_quit: false,
            patience: None,
            folder,
        };
        driver.finish_work();
        driver
    }

    /// The examples, from this one on.
    fn example(name: &str) -> Self {
        Self::on(
            tempfile::tempdir().unwrap(),
            examples::ALL
                .iter()
                .copied()
                .skip_while(|it| it.name != name)
                .map(Origin::Example)
                .collect(),
        )
    }

    fn examples() -> Self {
        Self::example("bottling")
    }

    /// As a new user finds it.
    fn first_start() -> Self {
        Self::example(examples::ALL[0].name)
    }

    /// The connection drops, and the program is started again.
    fn restarted(self, origin: Origin) -> Self {
        self.bench.unsaved().iter().for_each(|it| {
            it.recovery()
                .keep(&self.folder.path().join("state"))
                .unwrap()
        });
        Self::on(self.folder, vec![origin])
    }

    fn file(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        Self::on(folder, vec![Origin::File(path)])
    }

    fn model(text: &str) -> Self {
        Self::file("line.yaml", text)
    }

    fn path(&self) -> PathBuf {
        self.bench.state().document().origin.path().to_owned()
    }

    fn text_on_disk(&self) -> String {
        std::fs::read_to_string(self.path()).unwrap()
    }

    /// Someone else saves the file.
    fn overwrite(&mut self, text: &str) {
        let beside = self.folder.path().join("new");
        std::fs::write(&beside, text).unwrap();
        std::fs::rename(beside, self.path()).unwrap();
    }

    fn notice_the_disk(&mut self) -> &mut Self {
        assert!(self.bench.check_file());
        self.finish_work()
    }

    fn finish_work(&mut self) -> &mut Self {
        while !self.bench.pending.is_empty() {
            match self.bench.pending.remove(0) {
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
                Effect::Quit { .. } => self.has_quit = true,
                _ => {}
            }
        }
        self
    }

    fn press(&mut self, key: impl Into<KeyEvent>) -> &mut Self {
        self.bench.handle(Event::Input(Input::Key(key.into())));
        self.finish_work()
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        keys.chars()
            .fold(self, |driver, key| driver.press(key_event(key)))
    }

    /// Keys that all come before any reading, saving or analysis ends.
    fn types_ahead(&mut self, keys: &str) -> &mut Self {
        keys.chars()
            .for_each(|key| self.bench.handle(Event::Input(Input::Key(key_event(key)))));
        self
    }

    fn save_as(&mut self, path: &Path) -> &mut Self {
        self.keys(&format!("W{}\n", path.display()))
    }

    fn frame(&mut self, columns: u16, rows: u16) -> Buffer {
        self.bench.frame(Rect::new(0, 0, columns, rows))
    }

    fn screen(&mut self, columns: u16, rows: u16) -> String {
        let frame = self.frame(columns, rows);
        let mut text = String::new();
        for y in 0..rows {
            let mut x = 0;
            while x < columns {
                text += frame[(x, y)].symbol();
                x += width(frame[(x, y)].symbol()).max(1) as u16;
            }
            text = text.trim_end_matches(' ').to_owned() + "\n";
        }
        text
    }

    /// Asserts that a large screen has `text`, however its lines are wrapped.
    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen(160, 50);
        assert!(
            screen
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(text),
            "no {text:?} in\n{screen}"
        );
        self
    }
}

/// Control characters stand for their keys, as they do on the wire.
fn key_event(key: char) -> KeyEvent {
    match key {
        '\n' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1b' => KeyCode::Esc.into(),
        '\x7f' => KeyCode::Backspace.into(),
        '↑' => KeyCode::Up.into(),
        '←' => KeyCode::Left.into(),
        '→' => KeyCode::Right.into(),
        '\x01'..='\x1a' => KeyEvent::new(
            KeyCode::Char(char::from(key as u8 + b'a' - 1)),
            KeyModifiers::CONTROL,
        ),
        key => KeyCode::Char(key).into(),
    }
}
