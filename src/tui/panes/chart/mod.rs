//! The chart of the selected node, in one of four views.

mod axes;
mod cycles;
mod gantt;
mod interval;
mod phase;

use ratatui::buffer::Buffer;

use super::draw::Frame;
use crate::text::clipped;
use crate::tui::series::Scene;
use crate::tui::state::View;

pub fn draw(scene: Scene, frame: Frame, buffer: &mut Buffer) {
    let series = scene.series(scene.selected);
    let name = clipped(scene.model().name(scene.selected), usize::from(frame.area.width / 4));
    let other = if scene.study.linearized.is_some() { "original" } else { "linearized" };
    let mut framed = |title: String, captions: &[String]| frame.draw(&title, captions, buffer);
    match scene.state.view {
        View::Interval => {
            let legend = format!("╌ {other}");
            let inner = framed(
                format!("{name}: interval by cycle"),
                &[format!("█ so far  ░ to come  {legend}"), format!("░ to come  {legend}"), legend],
            );
            interval::draw(series, inner, buffer);
        }
        View::Phase => {
            let inner = framed(
                format!("{name}: phase by cycle"),
                &[format!("line: this run  dots: {other}"), format!("dots: {other}")],
            );
            phase::draw(series, scene.state.look, inner, buffer);
        }
        View::Cycles => {
            let inner = framed(
                format!("{name}: cycle diagram"),
                &[format!("█ start to finish  ╌ {other} finish"), "█ start to finish".to_owned()],
            );
            cycles::draw(series, inner, buffer);
        }
        View::Gantt => {
            let legends = [
                format!("▇▄▁ working  ░ set-up  · waiting  ╷ {other} finish"),
                format!("▇▄▁ work ░ set-up · wait ╷ {other}"),
                format!("· wait  ╷ {other} finish"),
                format!("╷ {other} finish"),
            ];
            let inner = framed("Gantt: all operations".to_owned(), &legends);
            gantt::draw(scene, inner, buffer);
        }
    }
}
