//! The paper's figures, with the selected node's cycles across.

use std::ops::Range;

use super::axes::{Axes, span_for_bars};
use crate::model::Moment;
use crate::report::plot::round_ticks;
use crate::time::{Cycle, Exact};
use crate::tui::look::{ACCENT, FAINT, PLAIN, STRONG};
use crate::tui::scene::parts::{Mark, Panel, Tick};
use crate::tui::scene::viewpoint::{Span, Viewpoint};
use crate::tui::work::inquiry::{Answer, BAND_RUNS, Inquiry};

/// Round cycles, ks and the latest one. `marks` get the upright at ks.
fn ticks(
    view: Viewpoint,
    axes: Axes,
    cycles: &Range<Cycle>,
    column: impl Fn(Cycle) -> u16,
    marks: &mut Vec<Mark>,
) -> Vec<Tick> {
    let (width, latest) = (axes.inside.width, view.position.done[view.selected] - 1);
    let short = |cycle| Exact::whole(cycle).within(if width < 50 { 13 } else { 19 });
    let mut ticks = Vec::new();
    match view
        .regime(view.selected)
        .map(|regime| regime.ks)
        .filter(|&ks| ks > 0)
    {
        Some(ks) if cycles.contains(&ks) => {
            marks.push(Mark::Rule { column: column(ks) });
            ticks.push(Tick {
                column: column(ks),
                label: format!("ks {}", short(ks)),
                glyph: ("┴", STRONG),
            });
        }
        Some(ks) if ks >= cycles.end => ticks.push(Tick {
            column: width - 1,
            label: format!("ks {} →", short(ks)),
            glyph: ("─", STRONG),
        }),
        _ => {}
    }
    let parts = (u32::from(width) / (short(cycles.end).len() as u32 + 5))
        .min((cycles.end - cycles.start - 1) as u32);
    let round = round_ticks(
        Exact::whole(cycles.start),
        Exact::whole(cycles.end - 1),
        parts,
    )
    .into_iter()
    .map(Exact::floor);
    ticks.extend(round.map(|cycle| Tick {
        column: column(cycle),
        label: short(cycle),
        glyph: ("┬", FAINT),
    }));
    ticks.extend(cycles.contains(&latest).then(|| Tick {
        column: column(latest),
        label: String::new(),
        glyph: ("▲", ACCENT),
    }));
    ticks
}

/// The paper's figure 1: a bar for the interval of each cycle.
pub fn intervals(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (axes, node) = (Axes::within(panel.inside())?, view.selected);
    let pitch = if view.story(node) <= Cycle::from(axes.inside.width / 2) {
        2
    } else {
        1
    };
    let cycles = view.page(node, (axes.inside.width / pitch).into());
    let column = |cycle: Cycle| (cycle - cycles.start) as u16 * pitch;
    let other = |cycle: Cycle| {
        view.other_finish(node, cycle.max(1))?
            .minus(view.other_finish(node, cycle.max(1) - 1)?)
            .ok()
    };
    let values = view
        .landmarks(node)
        .chain(cycles.clone())
        .flat_map(|cycle| [view.times.interval(node, cycle), other(cycle)]);
    let (ruler, mut marks) = (
        axes.ruler(span_for_bars(Span::of(values.flatten())?), Exact::ZERO)?,
        Vec::new(),
    );
    for cycle in cycles.clone() {
        let column = column(cycle);
        marks.extend(other(cycle).into_iter().flat_map(|other| {
            (column..column + pitch).map(move |column| Mark::Sign {
                column,
                height: ruler.height(other),
                glyph: ("╌", ACCENT),
            })
        }));
        marks.extend(view.times.interval(node, cycle).map(|interval| {
            match cycle < view.position.done[node] {
                true => Mark::Bar {
                    column,
                    top: ruler.height(interval),
                    style: view.style_at(node, cycle - 1),
                },
                false => Mark::Shade {
                    column,
                    from: 0.0,
                    to: ruler.height(interval),
                },
            }
        }));
    }
    axes.finish(
        panel,
        ruler,
        ticks(view, axes, &cycles, column, &mut marks),
        marks,
    )
}

/// One run's intervals, before the band of many.
pub fn random_intervals(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (axes, node) = (Axes::within(panel.inside())?, view.selected);
    let cycles = view.page(node, axes.inside.width.into());
    let band = BAND_RUNS.into_iter().rev().find_map(|runs| {
        if let Ok(Answer::Band(band)) = view.state.answer(Inquiry::Band { node, runs })? {
            Some((runs, &band[..]))
        } else {
            None
        }
    });
    let (runs, band) = band.unwrap_or_default();
    panel.title += &if runs > 0 {
        format!(", {runs} runs")
    } else {
        String::new()
    };
    // Past its last cycle the band stays as it was in its second half.
    let late = &band[band.len() / 2..];
    let steady = (!late.is_empty())
        .then(|| [0, 1, 2].map(|at| late.iter().map(|it| it[at]).sum::<f64>() / late.len() as f64));
    let spread = |cycle: Cycle| {
        usize::try_from(cycle)
            .ok()
            .filter(|&it| it > 0)
            .and_then(|it| band.get(it).copied().or(steady))
    };
    let tops = cycles.clone().flat_map(|cycle| {
        [
            view.times.interval(node, cycle),
            spread(cycle).and_then(|it| Exact::near(it[2])),
        ]
    });
    let (ruler, mut marks) = (
        axes.ruler(Span::of(tops.flatten().chain([Exact::ZERO]))?, Exact::ZERO)?,
        Vec::new(),
    );
    for (column, cycle) in (0..).zip(cycles.clone()) {
        if let Some([from, height, to]) =
            spread(cycle).map(|it| it.map(|value| ruler.height_of(value)))
        {
            marks.extend([
                Mark::Shade { column, from, to },
                Mark::Sign {
                    column,
                    height,
                    glyph: ("─", PLAIN),
                },
            ]);
        }
        let own = view
            .times
            .interval(node, cycle)
            .filter(|_| cycle < view.position.done[node]);
        marks.extend(own.map(|interval| Mark::Sign {
            column,
            height: ruler.height(interval),
            glyph: ("●", ACCENT),
        }));
    }
    axes.finish(
        panel,
        ruler,
        ticks(
            view,
            axes,
            &cycles,
            |cycle| (cycle - cycles.start) as u16,
            &mut marks,
        ),
        marks,
    )
}

/// The paper's figures 2 and 4: the phase by cycle, before and after linearization.
pub fn phases(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    const FEWEST_CYCLES: u16 = 12;
    let (axes, node) = (Axes::within(panel.inside())?, view.selected);
    let width = axes.inside.width;
    let cycles = view.page(
        node,
        view.story(node)
            .clamp(FEWEST_CYCLES.min(width).into(), width.into()),
    );
    let ruler = axes.ruler(
        Span::of(
            cycles
                .clone()
                .flat_map(|cycle| {
                    [
                        view.times.finish(node, cycle),
                        view.other_finish(node, cycle),
                    ]
                })
                .flatten(),
        )?,
        Exact::ZERO,
    )?;
    let across = |cycle: Cycle| {
        (cycle - cycles.start) as f64 * f64::from(width - 1)
            / (cycles.end - cycles.start - 1) as f64
    };
    let point = |cycle, time: Option<Exact>| Some((across(cycle), ruler.height(time?)));
    let mut marks = vec![Mark::Dots {
        points: cycles
            .clone()
            .filter_map(|cycle| point(cycle, view.other_finish(node, cycle)))
            .collect(),
        style: ACCENT,
    }];
    for cycle in cycles.start..cycles.end.min(view.position.done[node]) {
        let before = (cycle - 1).max(cycles.start);
        let style = if view.is_random() {
            PLAIN
        } else {
            view.style_at(node, before)
        };
        marks.push(Mark::Curve {
            points: [before, cycle]
                .into_iter()
                .filter_map(|it| point(it, view.times.finish(node, it)))
                .collect(),
            style,
        });
    }
    axes.finish(
        panel,
        ruler,
        ticks(
            view,
            axes,
            &cycles,
            |cycle| across(cycle).round() as u16,
            &mut marks,
        ),
        marks,
    )
}

/// The paper's cycle diagram: time up, and a stroke from each start to its finish.
pub fn diagram(view: Viewpoint, panel: &mut Panel) -> Option<()> {
    let (axes, node) = (Axes::within(panel.inside())?, view.selected);
    // More cycles than rows would leave every stroke too short to see.
    let count = (axes.inside.width / 3).min(axes.inside.height);
    let (cycles, pitch) = (view.page(node, count.into()), axes.inside.width / count);
    let column = |cycle: Cycle| 1 + (cycle - cycles.start) as u16 * pitch;
    let times = |cycle| {
        [
            view.times.time(node, Moment::Start, cycle),
            view.times.finish(node, cycle),
            view.other_finish(node, cycle),
        ]
    };
    let lengths = |cycle| {
        times(cycle).map(|time| {
            time?
                .minus(
                    view.results
                        .shown
                        .timing
                        .scale
                        .time(view.results.shown.timing.duration(node, cycle)),
                )
                .ok()
        })
    };
    let ruler = axes.ruler(
        Span::of(
            cycles
                .clone()
                .flat_map(|cycle| {
                    [
                        lengths(cycle)[1],
                        lengths(cycle)[2],
                        times(cycle)[1],
                        times(cycle)[2],
                    ]
                })
                .flatten()
                .map(|it| it.max(Exact::ZERO)),
        )?,
        Exact::ZERO,
    )?;
    let mut marks = Vec::new();
    for cycle in cycles.clone() {
        let (column, [start, finish, other]) = (
            column(cycle),
            times(cycle).map(|time| time.map(|time| ruler.height(time))),
        );
        marks.extend(other.map(|height| Mark::Sign {
            column: column + 1,
            height,
            glyph: ("╌", ACCENT),
        }));
        marks.extend(
            start
                .zip(finish)
                .map(|(from, to)| match view.style_at(node, cycle) {
                    _ if cycle >= view.position.done[node] => Mark::Shade { column, from, to },
                    // A trigger function takes no time, and the paper draws it as a point.
                    style if from == to => Mark::Sign {
                        column,
                        height: to,
                        glyph: ("•", style),
                    },
                    style => Mark::Stroke {
                        column,
                        from,
                        to,
                        style,
                    },
                }),
        );
    }
    axes.finish(
        panel,
        ruler,
        ticks(view, axes, &cycles, column, &mut marks),
        marks,
    )
}
