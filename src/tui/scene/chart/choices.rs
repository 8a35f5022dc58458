//! The output for each of some changes, with a cursor on the one that Enter would make.

use ratatui::layout::Rect;

use super::axes::{Axes, span_for_bars};
use crate::design::Figure;
use crate::report::plot::round_ticks;
use crate::report::words::Words;
use crate::report::{Layout, Style, size::spread};
use crate::text::counted;
use crate::time::Exact;
use crate::tui::look::{ACCENT, ALERT, FAINT, PLAIN, STRONG};
use crate::tui::scene::parts::{Mark, Panel, Part, Tick};
use crate::tui::scene::viewpoint::{Span, Viewpoint};
use crate::tui::work::inquiry::{Answer, Inquiry};

/// The answer for this chart, or else the pane says why there is none.
fn answer<'a>(view: Viewpoint<'a>, panel: &mut Panel) -> Option<&'a Answer> {
    let (text, style) = match view
        .state
        .chart_inquiry()
        .map(|inquiry| view.state.answer(inquiry))
    {
        Some(Some(Ok(answer))) => return Some(answer),
        Some(Some(Err(error))) => (error.one_line(), ALERT),
        Some(None) => ("Working it out...".to_owned(), FAINT),
        None => (
            "This node has no time or count to try. Select another.".to_owned(),
            FAINT,
        ),
    };
    *panel = std::mem::take(panel).saying(text, style);
    None
}

pub fn what_if(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (Answer::WhatIf(curve), Inquiry::WhatIf(_, key), at) = (
        answer(view, panel)?,
        view.state.chart_inquiry()?,
        view.state.chart_point()?,
    ) else {
        return None;
    };
    panel.title = format!("{}, {}", panel.title, key.name());
    panel.captions = vec![
        "c next key  ←/→ move  Enter take".to_owned(),
        "←/→  Enter".to_owned(),
    ];
    let named = [
        curve.knee.map(|knee| (knee, "knee")),
        Some((curve.today, "now")).filter(|_| curve.is_today_among_them),
    ];
    plot(
        view,
        panel,
        &curve.points,
        (
            at,
            format!("{} {}", key.name(), curve.points[at].0.within(8)),
        ),
        named.into_iter().flatten().collect(),
    )
}

pub fn front(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (Answer::Front(front), at) = (answer(view, panel)?, view.state.chart_point()?) else {
        return None;
    };
    let points: Vec<_> = front
        .points
        .iter()
        .map(|point| (Exact::whole(point.places().into()), Some(point.interval)))
        .collect();
    panel.title += if front.is_cut_short {
        ", as far as it got"
    } else {
        ""
    };
    let (places, keys) = (
        Some(spread(view.model(), front, &front.points[at])).filter(|it| !it.is_empty()),
        "←/→ move  Enter take",
    );
    panel.captions = places
        .iter()
        .map(|places| format!("{places}   {keys}"))
        .chain([keys.to_owned()])
        .collect();
    plot(
        view,
        panel,
        &points,
        (at, counted(front.points[at].places(), "place")),
        Vec::new(),
    )
}

/// `points` are values with their intervals. The cursor is on one of them, and some have names.
fn plot(
    view: Viewpoint,
    panel: &mut Panel,
    points: &[(Exact, Option<Figure>)],
    (cursor, what): (usize, String),
    named: Vec<(usize, &str)>,
) -> Option<()> {
    let (inside, words) = (
        panel.inside(),
        Words {
            analysis: &view.results.original,
            exact: false,
        },
    );
    let (units, span) = words.usual_span();
    let output = |interval: Option<Figure>| {
        Some(units.to_f64() / interval?.to_f64()).filter(|it| it.is_finite())
    };
    let today = view
        .state
        .long_run()
        .map_or(view.results.summary.interval.to_f64(), |run| {
            run.interval.mean
        });
    let reading = points[cursor]
        .1
        .map_or("the line deadlocks".to_owned(), |interval| {
            let gain = Some(100.0 * (today / interval.to_f64() - 1.0)).filter(|gain| {
                gain.is_finite()
                    && gain.abs() >= 0.05
                    && (!view.is_random() || view.state.long_run().is_some())
            });
            format!(
                "interval {}{}",
                Style {
                    layout: Layout::Table,
                    exact: false
                }
                .figure(interval),
                gain.map(|gain| format!(", output {gain:+.1}%"))
                    .unwrap_or_default()
            )
        });
    panel.title = format!("{} (items {span})", panel.title);
    panel.parts.push(Part::Label(
        inside,
        format!(" {what}: {reading}"),
        ACCENT.patch(STRONG),
    ));
    let axes = Axes::within(Rect {
        y: inside.y + 1,
        height: inside.height.checked_sub(1)?,
        ..inside
    })?;
    let ruler = axes.ruler(
        span_for_bars(Span::of(
            points
                .iter()
                .filter_map(|point| Exact::near(output(point.1)?)),
        )?),
        Exact::ZERO,
    )?;
    let values = Span::of(points.iter().map(|point| point.0))?;
    let across = |value: Exact| {
        (values.share(value).unwrap_or(0.5) * f64::from(axes.inside.width - 3)).round() + 1.0
    };
    let placed = |point: &(Exact, Option<Figure>)| {
        Some((across(point.0), ruler.height_of(output(point.1)?)))
    };
    let mut marks = vec![Mark::Curve {
        points: points.iter().filter_map(placed).collect(),
        style: FAINT,
    }];
    for at in (0..points.len()).chain([cursor]) {
        let glyph = if at == cursor {
            ("●", ACCENT.patch(STRONG))
        } else if named.contains(&(at, "knee")) {
            ("◆", ALERT)
        } else {
            ("○", PLAIN)
        };
        marks.extend(placed(&points[at]).map(|(column, height)| Mark::Sign {
            column: column as u16,
            height,
            glyph,
        }));
    }
    let column = |value: Exact| across(value) as u16;
    marks.push(Mark::Rule {
        column: column(points[cursor].0),
    });
    let mut ticks: Vec<Tick> = named
        .iter()
        .map(|&(at, name)| Tick {
            column: column(points[at].0),
            label: format!("{name} {}", points[at].0.within(6)),
            glyph: ("┴", STRONG),
        })
        .collect();
    let is_shown = |value: &Exact| {
        value.as_whole().is_some() || points.iter().any(|point| point.0.as_whole().is_none())
    };
    let round = round_ticks(values.low, values.high, u32::from(axes.inside.width / 7))
        .into_iter()
        .chain([values.low])
        .filter(is_shown);
    ticks.extend(round.map(|value| Tick {
        column: column(value),
        label: value.within(7),
        glyph: ("┬", FAINT),
    }));
    ticks.push(Tick {
        column: column(points[cursor].0),
        label: String::new(),
        glyph: ("▲", ACCENT),
    });
    axes.finish(panel, ruler, ticks, marks)
}
