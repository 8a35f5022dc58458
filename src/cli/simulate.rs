//! The `simulate` command.

use std::io::Write;

use super::analyze::analyze_plant;
use super::args::{self, Searching};
use super::files::Source;
use super::outcome::{CommandResult, Failure};
use super::progress::search;
use super::{notes, print};
use crate::analysis::Watch;
use crate::evaluate;
use crate::report::Amount;
use crate::report::simulate::{SimulateReport, shortfall};
use crate::simulation::{Effort, Forecast, Order, with_variation};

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
            .as_ref()
            .map(|until| until.working_time(&source))
            .transpose()?,
    };
    notes::hint_at_arrivals(&source);
    notes::remedies(&source);
    let varied = with_variation(&source.model, args.drawing.cv).map_err(source.blame())?;

    let mut at_means;
    let forecast = if source.model.is_plant() {
        let analysis = analyze_plant(&source)?;
        at_means = Amount::of_run(analysis.figures.interval, analysis.is_proved());
        run_with(args, |effort, watch| {
            Forecast::of_plant(&varied, &analysis, order, effort, watch)
        })
    } else {
        let analysis = source.analysis()?;
        at_means = Amount::Proved(analysis.rates.output_interval());
        run_with(args, |effort, watch| {
            Forecast::of(&varied, &analysis, order, effort, watch)
        })
    };
    let forecast = forecast.map_err(source.blame())?;
    if forecast.is_cut_short() {
        source.note(&shortfall(&forecast));
    }
    let watch = Watch::default();
    if evaluate::overtaking(&source.model, &watch).is_some() {
        // Random cycles overtake each other. The figure beside them must let its cycles do so too.
        let like_with_like = args
            .drawing
            .trial(&watch)
            .interval_if_nothing_varied(&source.model);
        at_means = like_with_like.map_err(source.blame())?.into();
    }
    let report = SimulateReport::new(&source.model, &forecast, at_means);
    print::report(&report, args.format.style(false), out)
}

/// Runs a simulation with the precision, the seed and the time limit that the flags give.
fn run_with<T>(args: &args::Simulate, simulate: impl FnOnce(Effort, &Watch) -> T) -> T {
    search(&args.searching, Searching::USUAL_LIMIT, |watch| {
        simulate(args.drawing.trial(watch).effort, watch)
    })
}
