//! The selected node in plain words.

use ratatui::buffer::Buffer;
use ratatui::layout::Margin;

use super::draw::{self, Frame};
use crate::tui::look::{FAINT, PLAIN};
use crate::tui::series::Scene;

pub fn draw(scene: Scene, frame: Frame, buffer: &mut Buffer) {
    let model = scene.model();
    let (columns, rows) = (frame.area.width.saturating_sub(4), usize::from(frame.area.height.saturating_sub(2)));
    let note = model.note(scene.selected).map(|note| (note, FAINT));
    let sentences =
        scene.state.words.iter().flat_map(|words| &words.details).map(|sentence| (sentence.as_str(), PLAIN));
    let mut texts: Vec<_> = note.into_iter().chain(sentences).collect();
    let needed: usize = texts.iter().map(|(text, _)| draw::wrapped(text, columns).len()).sum();
    let joined: String;
    if needed + texts.len() <= rows + 1 {
        texts = texts.into_iter().flat_map(|text| [text, ("", PLAIN)]).collect();
    } else if needed > rows {
        // Run together, the sentences take fewer lines.
        joined = texts.iter().skip(usize::from(note.is_some())).map(|(text, _)| *text).collect::<Vec<_>>().join(" ");
        texts = vec![(&joined, PLAIN)];
    }
    let is_cut = needed > rows && draw::wrapped(texts[0].0, columns).len() > rows && !scene.state.zoomed;
    let caption = match (is_cut, frame.has_focus) {
        (false, _) => "",
        (true, true) => "z shows the rest",
        (true, false) => "Tab to here, then z, for the rest",
    };
    let inner = frame.draw(&format!("Details: {}", model.name(scene.selected)), &[caption.to_owned()], buffer);
    draw::paragraphs(buffer, inner.inner(Margin::new(1, 0)), texts);
}
