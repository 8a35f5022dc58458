//! The `simulate` command.

use std::io::Write;

use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::print;
use super::progress::search;
use crate::report::simulate::{SimulateReport, shortfall};
use crate::simulation::{Forecast, Order, with_variation};

pub fn run(args: &args::Simulate, out: &mut dyn Write) -> CommandResult {
    if args.exact {
        return Err(Failure::usage(
            "simulated figures cannot be exact: leave --exact out, or use `taktline analyze`",
        ));
    }
    let source = Source::open(&args.input)?;
    let order = Order {
        items: args.items.map(|count| count as u64),
        until: args
            .until
            .map(|time| source.time(time, "--until"))
            .transpose()?,
    };
    let at_means = source.analysis()?;
    let model = with_variation(&source.model, args.drawing.cv).map_err(source.blame())?;
    let forecast = search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        let effort = args.drawing.trial(watch).effort;
        Forecast::of(&model, &at_means, order, effort, watch)
    });
    let forecast = forecast.map_err(source.blame())?;
    if forecast.is_cut_short() {
        source.note(&shortfall(&forecast));
    }
    let report = SimulateReport {
        at_means: &at_means,
        forecast: &forecast,
    };
    print::report(&report, args.format.style(false), out)
}
