//! The output for each of some changes, with a cursor on the one that Enter would make.

use super::axes::Axes;
use super::short_name;
use crate::evaluate::Figure;

use crate::report::plot::round_ticks;
use crate::report::size::spread;
use crate::report::{Layout, Phrases, Style};
use crate::text::counted;
use crate::time::Exact;
use crate::tui::look::{ALERT, FAINT, Glyph, PLAIN, STRONG, STRONG_ACCENT};
use crate::tui::scene::grid::below;
use crate::tui::scene::parts::{Mark, Panel, PlotPoint, Tick};
use crate::tui::scene::range::ValueRange;
use crate::tui::scene::viewpoint::Viewpoint;
use crate::tui::work::{Answer, Choice, Inquiry};

/// A change in output of fewer percent than this would be shown as 0.0%.
const LEAST_GAIN: f64 = 0.05;

/// The output against one key of the selected node.
pub fn what_if(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    panel.title = format!("What if: {}", short_name(view, panel));
    let Answer::WhatIf(what_if) = answer_or_reason(view, panel)? else {
        return None;
    };
    let Inquiry::WhatIf(_, key) = view.state.chart_inquiry()? else {
        return None;
    };
    let cursor = view.state.chart_point()?;
    panel.title += &format!(", {}", key.name());
    panel.captions = vec![
        "c next key  ←/→ move  Enter take".to_owned(),
        "←/→  Enter".to_owned(),
    ];
    let today = if what_if.is_today_among_them {
        Some(what_if.today)
    } else {
        None
    };
    let curve = Curve {
        points: &what_if.points,
        cursor,
        knee: what_if.knee,
        today,
    };
    let value = what_if.points[cursor].value.within(8);
    curve.fill(view, panel, &format!("{} {value}", key.name()))
}

/// The best output for each number of buffer places.
pub fn buffers(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    const KEYS: &str = "←/→ move  Enter take";
    panel.title = "Buffers: output by places".to_owned();
    let Answer::Front(front) = answer_or_reason(view, panel)? else {
        return None;
    };
    let cursor = view.state.chart_point()?;
    if front.is_cut_short {
        panel.title += ", as far as it got";
    }
    let where_places_go = spread(view.model(), front, &front.points[cursor]);
    if !where_places_go.is_empty() {
        panel.captions.push(format!("{where_places_go}   {KEYS}"));
    }
    panel.captions.push(KEYS.to_owned());

    let mut points = Vec::new();
    for point in &front.points {
        points.push(Choice {
            value: Exact::whole(point.places().into()),
            interval: Some(point.interval),
        });
    }
    let curve = Curve {
        points: &points,
        cursor,
        knee: None,
        today: None,
    };
    let places = counted(front.points[cursor].places(), "place");
    curve.fill(view, panel, &places)
}

/// The answer that this view draws. If there is none, the panel says why.
fn answer_or_reason<'a>(view: Viewpoint<'a>, panel: &mut Panel) -> Option<&'a Answer> {
    let Some(inquiry) = view.state.chart_inquiry() else {
        let reason = "This node has no time or count to try. Select another.";
        panel.say(reason, FAINT);
        return None;
    };
    match view.state.answer(inquiry) {
        Some(Ok(answer)) => return Some(answer),
        Some(Err(error)) => panel.say(error.one_line(), ALERT),
        None => panel.say("Working it out...", FAINT),
    }
    None
}

/// Some choices by rising value, and the indices of those that are marked.
struct Curve<'a> {
    points: &'a [Choice],
    cursor: usize,
    knee: Option<usize>,
    today: Option<usize>,
}

impl Curve<'_> {
    /// `choice` says in words what the point under the cursor is.
    fn fill(&self, view: Viewpoint, panel: &mut Panel, choice: &str) -> Option<()> {
        let say = Phrases {
            model: view.model(),
            exact: false,
        };
        let span = say.usual_span();
        panel.title += &format!(" (items {})", span.words);
        let effect = effect(view, self.points[self.cursor]);
        let text = format!(" {choice}: {effect}");
        panel.label(panel.inside(), text, STRONG_ACCENT);

        let axes = Axes::within(below(panel.inside(), 1))?;
        let outputs: Vec<Option<f64>> = self
            .points
            .iter()
            .map(|point| output(span.length, point.interval))
            .collect();
        let rounded = outputs.iter().filter_map(|&output| Exact::near(output?));
        let ruler = axes.ruler(ValueRange::of(rounded)?.for_bars())?;
        let across = ValueAxis {
            range: ValueRange::of(self.points.iter().map(|point| point.value))?,
            columns: axes.inside.width,
        };

        let mut placed = Vec::new();
        for (point, output) in self.points.iter().zip(outputs) {
            placed.push(output.map(|output| PlotPoint {
                column: across.column(point.value).into(),
                height: ruler.height_of_float(output),
            }));
        }
        let mut marks = self.marks(&placed);
        let column = across.column(self.points[self.cursor].value);
        marks.push(Mark::Rule { column });
        axes.add_to(panel, ruler, self.ticks(&across), marks);
        Some(())
    }

    /// A choice that deadlocks has no place.
    fn marks(&self, placed: &[Option<PlotPoint>]) -> Vec<Mark> {
        let mut marks = vec![Mark::Curve {
            points: placed.iter().flatten().copied().collect(),
            style: FAINT,
        }];
        // The cursor comes once more at the end, so that no neighbour covers it.
        for index in (0..placed.len()).chain([self.cursor]) {
            let Some(point) = placed[index] else {
                continue;
            };
            let glyph = if index == self.cursor {
                Glyph::new("●", STRONG_ACCENT)
            } else if Some(index) == self.knee {
                Glyph::new("◆", ALERT)
            } else {
                Glyph::new("○", PLAIN)
            };
            marks.push(Mark::Sign {
                column: point.column as u16,
                height: point.height,
                glyph,
            });
        }
        marks
    }

    fn ticks(&self, across: &ValueAxis) -> Vec<Tick> {
        let mut ticks = Vec::new();
        for (name, index) in [("knee", self.knee), ("now", self.today)] {
            if let Some(index) = index {
                let value = self.points[index].value;
                let label = format!("{name} {}", value.within(6));
                let glyph = Glyph::new("┴", STRONG);
                ticks.push(Tick::new(across.column(value), label, glyph));
            }
        }

        // Half a machine makes no sense, so counts get ticks only at whole numbers.
        let are_counts = self.points.iter().all(|it| it.value.as_whole().is_some());
        let ValueRange { low, high } = across.range;
        let round_values = round_ticks(low, high, u32::from(across.columns / 7));
        for value in round_values.into_iter().chain([low]) {
            if !are_counts || value.as_whole().is_some() {
                ticks.push(Tick::round(across.column(value), value.within(7)));
            }
        }
        ticks.push(Tick::cursor(across.column(self.points[self.cursor].value)));
        ticks
    }
}

struct ValueAxis {
    range: ValueRange,
    columns: u16,
}

impl ValueAxis {
    /// The first and the last column stay free.
    fn column(&self, value: Exact) -> u16 {
        let share = self.range.share(value).unwrap_or(0.5);
        1 + (share * f64::from(self.columns - 3)).round() as u16
    }
}

/// The items that come out in a span of time.
fn output(span: Exact, interval: Option<Figure>) -> Option<f64> {
    Some(span.to_f64() / interval?.to_f64()).filter(|output| output.is_finite())
}

/// What a choice would do, in words.
fn effect(view: Viewpoint, choice: Choice) -> String {
    let Some(interval) = choice.interval else {
        return "the line deadlocks".to_owned();
    };
    let style = Style {
        layout: Layout::Table,
        exact: false,
    };
    let mut text = format!("interval {}", style.figure(interval));
    if let Some(today) = interval_today(view) {
        let gain = 100.0 * (today / interval.to_f64() - 1.0);
        if gain.is_finite() && gain.abs() >= LEAST_GAIN {
            text += &format!(", output {gain:+.1}%");
        }
    }
    text
}

/// A simulated choice is compared only with a simulated figure, so this is `None` until that is known.
fn interval_today(view: Viewpoint) -> Option<f64> {
    if view.is_random() {
        Some(view.state.long_run()?.interval.mean)
    } else {
        Some(view.results.summary.interval.to_f64())
    }
}
