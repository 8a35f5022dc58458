//! The commands that tell what to change.

use std::io::{self, IsTerminal, Write};

use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{Failure, Outcome};
use super::progress::search;
use crate::design::{
    Advice, Axis, Balance, End, Front, Goal, Grouping, Linearization, Method, Sweep, Target,
};
use crate::error::{Error, Result};
use crate::formats::yaml;
use crate::model::{Model, NodeId};
use crate::report::{self, Graphics, Style};
use crate::time::Exact;

const CUT_SHORT: &str = "stopped early with the best so far; --time-limit gives it more time";

pub fn linearize(args: &args::Linearize, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    let analysis = source.reported_analysis()?;
    let method = args
        .method
        .map_or(Method::usual_for(&source.model), Into::into);
    let chosen = Linearization::of(&analysis, method).map_err(source.blame())?;
    let Some(style) = deliver(&chosen.model, &source, &args.rework, out)? else {
        return Ok(());
    };
    Ok(report::linearize::write(out, &analysis, &chosen, style)?)
}

pub fn balance(args: &args::Balance, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    source.note_means();
    let goal = match args.interval {
        Some(interval) => Goal::Interval(source.time(interval, "--interval")?),
        None => Goal::Machines(args.machines.unwrap_or_default()),
    };
    let balance = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Balance::of(&source.model, goal, watch)
    })
    .map_err(source.blame())?;
    let Some(style) = deliver(&balance.model, &source, &args.rework, out)? else {
        return Ok(());
    };
    Ok(report::balance::write(
        out,
        &*source.analysis()?,
        &balance,
        style,
    )?)
}

pub fn advise(args: &args::Advise, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let advice = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Advice::of(&source.model, args.drawing.trial(watch))
    })
    .map_err(source.blame())?;
    source.note_if(advice.is_cut_short, CUT_SHORT);
    Ok(report::advise::write(
        out,
        &source.model,
        &advice,
        args.printing.style(),
    )?)
}

pub fn size(args: &args::Size, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    let kept: Vec<NodeId> = args
        .keep
        .iter()
        .map(|name| source.model.find(name))
        .collect::<Result<_>>()
        .map_err(source.blame())?;
    let end = match args.interval {
        Some(interval) => End::Interval(source.time(interval, "--interval")?),
        None => args.places.map_or(End::Natural, End::Places),
    };
    let front = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Front::of(&source.model, &kept, end, args.drawing.trial(watch))
    })
    .map_err(source.blame())?;
    source.note_if(front.is_cut_short, CUT_SHORT);
    let Some(style) = deliver(
        &front.model_at(&front.last().buffers),
        &source,
        &args.rework,
        out,
    )?
    else {
        return Ok(());
    };
    Ok(report::size::write(out, &source.model, &front, style)?)
}

pub fn sweep(args: &args::Sweep, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.input)?;
    let axes = args
        .vary
        .iter()
        .map(|text| Axis::parse(text, &source.model))
        .collect::<Result<_>>()
        .map_err(|error| source.blame()(error.about("--vary")))?;
    let sweep = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Sweep::of(&source.model, axes, args.drawing.trial(watch))
    })
    .map_err(source.blame())?;
    source.note_if(
        sweep.is_cut_short,
        "stopped before the last value; --time-limit gives it more time",
    );
    Ok(report::sweep::write(
        out,
        &sweep,
        args.printing.style(),
        io::stdout().is_terminal().then(graphics),
    )?)
}

pub fn stations(args: &args::Stations, out: &mut dyn Write) -> Outcome {
    let source = Source::open(&args.rework.input)?;
    source.note_means();
    let target = match (
        args.takt,
        args.demand.zip(args.per),
        args.count,
        source.takt,
    ) {
        (Some(takt), ..) => Target::Takt(source.time(takt, "--takt")?),
        (_, Some((demand, per)), ..) => Target::Takt(
            source
                .time(per, "--per")?
                .over(Exact::whole(demand))
                .map_err(Error::from)?,
        ),
        (.., Some(count), _) => Target::Count(count as usize),
        (.., Some(takt)) => Target::Takt(takt),
        _ => {
            return Err(Failure::Usage(
                "the file has no takt of its own: give --takt X, --demand N --per TIME, or --count N".to_owned(),
            ));
        }
    };
    let grouping = search(
        &args.searching,
        Grouping::usual_limit(&source.model),
        |watch| Grouping::of(&source.model, target, watch),
    )
    .map_err(source.blame())?;
    source.note_if(!grouping.is_optimal, CUT_SHORT);
    source.note_if(
        Grouping::leaves_keys_out(&source.model),
        "only the tasks' times and order count here; their other keys are left out",
    );
    let Some(style) = deliver(
        &grouping.line(&source.model).map_err(source.blame())?,
        &source,
        &args.rework,
        out,
    )?
    else {
        return Ok(());
    };
    Ok(report::stations::write(
        out,
        &source.model,
        &grouping,
        style,
        graphics(),
    )?)
}

fn graphics() -> Graphics {
    if io::stdout().is_terminal() && crate::text::has_utf8_locale() {
        Graphics::Blocks
    } else {
        Graphics::Ascii
    }
}

/// Writes or prints a new model as asked. Returns the style of the report, if one is wanted.
fn deliver(
    model: &Model,
    source: &Source,
    args: &args::Rework,
    out: &mut dyn Write,
) -> Result<Option<Style>, Failure> {
    match (&args.output, args.style()) {
        (Some(path), _) => source.write_model(model, path)?,
        (None, None) => out.write_all(yaml::write(model).as_bytes())?,
        (None, Some(_)) => {}
    }
    Ok(args.style())
}
