//! The charts of a study. All are at the mean times.

use crate::analysis::Analysis;
use crate::model::{Model, NameOf};
use crate::plant::PlantAnalysis;
use crate::report::document::{Bar, BarChart, BarPart, Curve, CurveChart, CurvePoint};
use crate::report::even_output::Before;
use crate::report::{Phrases, unit_of};
use crate::time::{Exact, Time};

/// A chart shows only so many stations and resources: the most loaded ones.
const MOST_BARS: usize = 50;

/// How one station or resource is used.
struct Usage {
    name: String,
    /// The share of its capacity that the output needs.
    load: Exact,
    /// The shares of its time, each named after a state.
    shares: Vec<BarPart>,
}

/// The time that each station needs for an item against the takt, and then where its time goes.
pub fn capacity_and_time(model: &Model, analysis: Before) -> Vec<BarChart> {
    let (interval, mut usages) = match analysis {
        Before::Line(analysis) => (analysis.rates.output_interval(), usages_in_line(analysis)),
        Before::Plant(analysis) => (analysis.figures.interval, usages_in_plant(analysis)),
    };
    let mut remark = String::new();
    if usages.len() > MOST_BARS {
        remark = format!(" (the {MOST_BARS} most loaded of {})", usages.len());
        usages.sort_by_key(|usage| std::cmp::Reverse(usage.load));
        usages.truncate(MOST_BARS);
    }
    if matches!(analysis, Before::Plant(analysis) if !analysis.is_proved()) {
        remark += " (measured)";
    }
    if usages.is_empty() || interval.is_zero() {
        return Vec::new();
    }

    let (limit_name, limit) = match model.takt() {
        Some(takt) => ("takt", takt),
        None => ("interval", interval),
    };
    let mut capacity = BarChart {
        title: format!(
            "Time needed for each item of output{}{remark}",
            in_unit(model)
        ),
        limit,
        limit_label: format!(
            "{limit_name} {}",
            Phrases {
                model,
                exact: false
            }
            .time(limit)
        ),
        bars: Vec::new(),
    };
    let mut time_use = BarChart {
        title: format!("Where the time goes, in %{remark}"),
        limit: Exact::whole(100),
        limit_label: String::new(),
        bars: Vec::new(),
    };
    for Usage { name, load, shares } in usages {
        let needed = part("time needed", load.times(interval).unwrap_or_default());
        capacity.bars.push(Bar {
            name: name.clone(),
            parts: vec![needed],
            capacity: 1,
        });
        time_use.bars.push(Bar {
            name,
            parts: shares,
            capacity: 1,
        });
    }
    vec![capacity, time_use]
}

fn usages_in_line(analysis: &Analysis) -> Vec<Usage> {
    analysis.measure_all();
    let mut usages = Vec::new();
    for node in analysis.model.nodes() {
        let Some(load) = analysis.rates.load(node) else {
            continue;
        };
        let shares = match analysis.shares(node) {
            Some(shares) => percentages([
                ("busy", shares.busy),
                ("blocked", shares.blocked),
                ("idle", shares.idle),
            ]),
            None => Vec::new(),
        };
        usages.push(Usage {
            name: analysis.model.name(node).to_owned(),
            load,
            shares,
        });
    }
    usages
}

fn usages_in_plant(analysis: &PlantAnalysis) -> Vec<Usage> {
    let model = &analysis.model;
    let mut usages = Vec::new();
    for node in model.nodes() {
        let figures = &analysis.figures.nodes[node];
        if let Some(load) = figures.load
            && let Some(shares) = figures.shares
        {
            let shares = percentages([
                ("busy", shares.busy),
                ("changeover", shares.changeover),
                ("blocked", shares.blocked),
                ("waiting", shares.waiting),
                ("off shift", shares.off),
                ("idle", shares.idle),
            ]);
            usages.push(Usage {
                name: model.name(node).to_owned(),
                load,
                shares,
            });
        }
    }
    let names = model.names_of(NameOf::Resource);
    for resource in &analysis.figures.resources {
        let idle = Exact::ONE.minus(resource.busy).unwrap_or_default();
        usages.push(Usage {
            name: names[resource.resource.0].to_owned(),
            load: resource.busy,
            shares: percentages([("busy", resource.busy), ("idle", idle)]),
        });
    }
    usages
}

fn percentages<const N: usize>(shares: [(&str, Exact); N]) -> Vec<BarPart> {
    shares
        .map(|(state, share)| part(state, share.times(100).unwrap_or_default()))
        .into()
}

fn part(name: &str, length: Exact) -> BarPart {
    BarPart {
        name: name.to_owned(),
        length,
    }
}

/// The time between the first items as they come out, beside the even `beat` that linearizing gives.
pub fn warm_up(model: &Model, finishes: &[Time], beat: Option<Time>) -> Option<CurveChart> {
    let mut as_it_is = Curve {
        name: "as it is".to_owned(),
        points: Vec::new(),
    };
    let mut even = Curve {
        name: "made even".to_owned(),
        points: Vec::new(),
    };
    let mut labels = Vec::new();
    for (position, pair) in finishes.windows(2).enumerate() {
        // The first item has no interval, so the chart begins with the second.
        labels.push((position + 2).to_string());
        as_it_is.points.push(CurvePoint {
            position,
            value: pair[1].minus(pair[0]).ok()?.to_f64(),
        });
        even.points.extend(beat.map(|beat| CurvePoint {
            position,
            value: beat.to_f64(),
        }));
    }
    if as_it_is.points.iter().all(|point| point.value == 0.0) {
        return None;
    }
    let mut curves = vec![as_it_is, even];
    curves.retain(|curve| !curve.points.is_empty());
    Some(CurveChart {
        title: format!(
            "Time since the item before{}, by the number of the item",
            in_unit(model)
        ),
        labels,
        curves,
    })
}

fn in_unit(model: &Model) -> String {
    if model.unit().is_some() {
        format!(", in{}", unit_of(model))
    } else {
        String::new()
    }
}
