//! The `simulate` command.

use std::io::Write;

use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{Failure, Outcome};
use super::progress::search;
use crate::report;
use crate::simulation::{Forecast, Order, with_variation};

pub fn run(args: &args::Simulate, out: &mut dyn Write) -> Outcome {
    if args.exact {
        return Err(Failure::Usage(
            "simulated figures cannot be exact: leave --exact out, or use `taktline analyze`"
                .to_owned(),
        ));
    }
    let source = Source::open(&args.input)?;
    let until = args
        .until
        .map(|time| source.time(time, "--until"))
        .transpose()?;
    let (exact, order) = (
        source.analysis()?,
        Order {
            items: args.items.map(|count| count as u64),
            until,
        },
    );
    let model = with_variation(&source.model, args.drawing.cv).map_err(source.blame())?;
    let forecast = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        Forecast::of(
            &model,
            &exact,
            order,
            args.drawing.trial(watch).effort,
            watch,
        )
    })
    .map_err(source.blame())?;
    source.note_if(
        !forecast.long_run.is_precise,
        &report::simulate::shortfall(&forecast),
    );
    Ok(report::simulate::write(
        out,
        &exact,
        &forecast,
        args.format.style(false),
    )?)
}
