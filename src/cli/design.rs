//! The commands that tell what to change.

use std::io::{self, IsTerminal, Write};

use super::analyze::analyze_plant;
use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::progress::search;
use super::{notes, print};
use crate::design::{
    Advice, Axis, Balance, End, Front, Goal, Grouping, Linearization, Method, PlantBalance, Sweep,
    Target,
};
use crate::error::Error;
use crate::report::Report;
use crate::report::advise::AdviseReport;
use crate::report::balance::{BalanceReport, PlantBalanceReport};
use crate::report::even_output::{Before, EvenOutputReport};
use crate::report::linearize::LinearizeReport;
use crate::report::size::SizeReport;
use crate::report::stations::StationsReport;
use crate::report::sweep::SweepReport;
use crate::time::Exact;

const CUT_SHORT: &str = "stopped early with the best so far; --time-limit gives it more time";

pub fn linearize(args: &args::Linearize, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.rework.input)?;
    notes::remedies(&source);
    let method = match args.method {
        Some(name) => name.into(),
        None => Method::usual_for(&source.model),
    };
    if source.model.is_plant() {
        let analysis = analyze_plant(&source)?;
        source.note_means();
        let result = Linearization::of_plant(&analysis, method).map_err(source.blame())?;
        let report = EvenOutputReport {
            before: Before::Plant(&analysis),
            result: &result,
        };
        return print::model_and_report(&result.model, &report, &source, &args.rework, out);
    }
    let analysis = source.reported_analysis()?;
    let result = Linearization::of(&analysis, method).map_err(source.blame())?;
    let report: &dyn Report = if method == Method::Output {
        &EvenOutputReport {
            before: Before::Line(&analysis),
            result: &result,
        }
    } else {
        &LinearizeReport {
            analysis: &analysis,
            chosen: &result,
        }
    };
    print::model_and_report(&result.model, report, &source, &args.rework, out)
}

pub fn balance(args: &args::Balance, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.rework.input)?;
    source.note_means();
    let goal = if let Some(interval) = args.interval {
        Goal::Interval(source.time(interval, "--interval")?)
    } else if let Some(machines) = args.machines {
        Goal::Machines(machines)
    } else if let Some(takt) = source.model.takt() {
        Goal::Interval(takt)
    } else {
        return Err(Failure::usage(
            "the model has no `demand`: give --interval X or --machines N",
        ));
    };
    notes::remedies(&source);
    if source.model.is_plant() {
        let balance = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
            PlantBalance::of(&source.model, goal, watch)
        });
        let balance = balance.map_err(source.blame())?;
        source.note_if(balance.is_cut_short, CUT_SHORT);
        let report = PlantBalanceReport { balance: &balance };
        return print::model_and_report(&balance.model, &report, &source, &args.rework, out);
    }
    let balance = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Balance::of(&source.model, goal, watch)
    });
    let balance = balance.map_err(source.blame())?;
    let before = source.analysis()?;
    let report = BalanceReport {
        before: &before,
        balance: &balance,
    };
    print::model_and_report(&balance.model, &report, &source, &args.rework, out)
}

pub fn advise(args: &args::Advise, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.input)?;
    let model = &source.model;
    notes::hint_at_arrivals(&source);
    notes::remedies(&source);
    let advice = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Advice::of(model, args.drawing.trial(watch))
    });
    let advice = advice.map_err(source.blame())?;
    source.note_if(advice.is_cut_short, CUT_SHORT);
    print::report(
        &AdviseReport {
            model,
            advice: &advice,
        },
        args.printing.style(),
        out,
    )
}

pub fn size(args: &args::Size, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.rework.input)?;
    let model = &source.model;
    let mut kept = Vec::new();
    for name in &args.keep {
        kept.push(model.find(name).map_err(source.blame())?);
    }
    let end = match (args.interval, args.places) {
        (Some(interval), _) => End::Interval(source.time(interval, "--interval")?),
        (None, Some(places)) => End::Places(places),
        (None, None) => model.takt().map_or(End::Natural, End::Interval),
    };
    notes::remedies(&source);
    let front = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Front::of(model, &kept, end, args.drawing.trial(watch))
    });
    let front = front.map_err(source.blame())?;
    source.note_if(front.is_cut_short, CUT_SHORT);
    let sized = front.model_at(&front.last().buffers);
    let report = SizeReport {
        model,
        front: &front,
    };
    print::model_and_report(&sized, &report, &source, &args.rework, out)
}

pub fn sweep(args: &args::Sweep, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.input)?;
    let model = &source.model;
    let mut axes = Vec::new();
    for text in &args.vary {
        let axis = Axis::parse(text, model).map_err(|error| error.about("--vary"));
        axes.push(axis.map_err(source.blame())?);
    }
    notes::remedies(&source);
    let sweep = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Sweep::of(model, axes, args.drawing.trial(watch))
    });
    let sweep = sweep.map_err(source.blame())?;
    source.note_if(
        sweep.is_cut_short,
        "stopped early, so rows may be missing or less precise than was asked for; --time-limit gives it more time",
    );
    // A table that goes to a file or a pipe stays a plain table.
    let wants_chart = io::stdout().is_terminal();
    print::report(
        &SweepReport::new(&sweep, wants_chart),
        args.printing.style(),
        out,
    )
}

pub fn stations(args: &args::Stations, out: &mut dyn Write) -> CommandResult {
    let source = Source::open(&args.rework.input)?;
    let model = &source.model;
    source.note_means();
    let target = target_of(args, &source)?;
    let grouping = search(&args.searching, Grouping::usual_limit(model), |watch| {
        Grouping::with_parallel(model, target, args.parallel, watch)
    });
    let grouping = grouping.map_err(source.blame())?;
    source.note_if(!grouping.is_optimal, CUT_SHORT);
    source.note_if(
        Grouping::leaves_keys_out(model),
        "only the tasks' times and order count here; their other keys are left out",
    );
    let line = grouping.line(model).map_err(source.blame())?;
    let report = StationsReport {
        model,
        grouping: &grouping,
        given: source.stations.as_ref(),
    };
    print::model_and_report(&line, &report, &source, &args.rework, out)
}

/// What `stations` is to reach: what the flags say, or else the file's own takt.
fn target_of(args: &args::Stations, source: &Source) -> Result<Target, Failure> {
    if let Some(takt) = args.takt {
        return Ok(Target::Takt(source.time(takt, "--takt")?));
    }
    if let Some(demand) = args.demand
        && let Some(per) = args.per
    {
        let working_time = source.time(per, "--per")?;
        let takt = working_time
            .over(Exact::whole(demand))
            .map_err(Error::from)?;
        return Ok(Target::Takt(takt));
    }
    if let Some(count) = args.count {
        return Ok(Target::Count(count as usize));
    }
    match source.model.takt().or(source.takt) {
        Some(takt) => Ok(Target::Takt(takt)),
        None => Err(Failure::usage(
            "the file has no takt of its own: give --takt X, --demand N --per TIME, or --count N",
        )),
    }
}
