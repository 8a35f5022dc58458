//! The schedule of a plant at its mean times. A node whose cycles come to an end has no rows past that end.

use std::io::Write;

use super::Request;
use crate::analysis::Watch;
use crate::cli::outcome::CommandResult;
use crate::error::Result;
use crate::plant::{self, PlantAnalysis};
use crate::report::schedule::{CycleTimes, Largest};
use crate::time::{Cycle, Ticks};

pub(super) fn write(
    request: &Request,
    analysis: &PlantAnalysis,
    out: &mut dyn Write,
    watch: &Watch,
) -> CommandResult {
    let times = analysis.schedule(&request.nodes, request.computed_cycles(), watch)?;
    let largest = largest(request, analysis, &times)?;
    request
        .schedule(analysis.layout.scale, largest)
        .write(out, |emit| {
            for cycle in request.cycles.clone() {
                let mut has_rows = false;
                for (position, &node) in request.nodes.iter().enumerate() {
                    let Some(plant::CycleTimes {
                        start,
                        finish,
                        leave,
                    }) = times.cycle(position, cycle)?
                    else {
                        continue;
                    };
                    let interval =
                        previous_finish(&times, position, cycle)?.map(|previous| finish - previous);
                    emit(&CycleTimes {
                        node,
                        cycle,
                        start,
                        finish,
                        interval,
                        leave,
                    })?;
                    has_rows = true;
                }
                if !has_rows {
                    break;
                }
            }
            Ok(())
        })
}

fn previous_finish(
    times: &plant::Schedule,
    position: usize,
    cycle: Cycle,
) -> Result<Option<Ticks>> {
    if cycle == 0 {
        return Ok(None);
    }
    Ok(times
        .cycle(position, cycle - 1)?
        .map(|previous| previous.finish))
}

fn largest(
    request: &Request,
    analysis: &PlantAnalysis,
    times: &plant::Schedule,
) -> Result<Largest> {
    let mut largest = Largest::up_to(request.last_cycle());
    if request.cycles.is_empty() {
        return Ok(largest);
    }
    for (position, &node) in request.nodes.iter().enumerate() {
        if let Some(last) = times.cycle(position, largest.cycle)? {
            let interval = analysis.figures.nodes[node].interval.unwrap_or_default();
            largest.include(analysis.layout.scale.time(last.finish), interval);
        }
    }
    Ok(largest)
}
