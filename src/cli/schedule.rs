//! The `schedule` command: rows from the stepper, streamed cycle by cycle.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::files::Source;
use super::progress::with_progress;
use super::{Failure, Outcome, args};
use crate::analysis::{Analysis, Watch};
use crate::error::Result;
use crate::model::NodeId;
use crate::report::schedule::{Row, Writer};
use crate::stepper::Stepper;
use crate::time::Cycle;

pub fn run(mut args: args::Schedule, out: &mut dyn Write) -> Outcome {
    // `--node` takes every word after it, so a file that comes last is among them.
    let file = args.file.take().or_else(|| (args.node.len() > 1).then(|| args.node.pop().map(PathBuf::from))?);
    let file =
        file.ok_or_else(|| Failure::Usage("name the file, as in `taktline schedule FILE --node NAME`".to_owned()))?;
    let source = Source::open(&args::Input { file, reading: args.reading })?;
    let model = &source.model;
    let nodes: Vec<NodeId> = match &args.node[..] {
        _ if args.all => model.nodes().collect(),
        [] => vec![model.final_node()],
        names => names.iter().map(|name| model.find(name)).collect::<Result<_>>().map_err(source.blame())?,
    };
    let (analysis, cycles) = (source.analysis()?, args.from..args.from + args.cycles);
    let mut writer = Writer::new(out, &analysis, &nodes, (cycles.end - 1).max(0), args.printing.style());
    let mut stream = |watch: &Watch| stream(&analysis, &nodes, cycles.clone(), &mut writer, watch);
    // Rows on a terminal are their own progress.
    let streamed =
        if io::stdout().is_terminal() { stream(&Watch::default()) } else { with_progress("scheduling", stream) };
    match streamed {
        Ok(()) => Ok(writer.finish()?),
        Err(Failure::Input(error)) => Err(source.blame()(error).into()),
        failure => failure,
    }
}

fn stream(
    analysis: &Arc<Analysis>,
    nodes: &[NodeId],
    cycles: Range<Cycle>,
    writer: &mut Writer,
    watch: &Watch,
) -> Outcome {
    let mut stepper = Stepper::new(Arc::clone(analysis), nodes, 0)?;
    let mut previous = vec![None; nodes.len()];
    // One cycle early, for the first row's interval.
    let mut next = (cycles.start - 1).max(0);
    while next < cycles.end {
        let batch = next..cycles.end.min(next + stepper.batch());
        stepper.run(batch.clone())?;
        let finishes: Vec<_> = (0..nodes.len()).map(|root| stepper.finishes(root, batch.clone())).collect();
        for (offset, cycle) in batch.clone().enumerate() {
            for (position, &node) in nodes.iter().enumerate() {
                let finish = finishes[position][offset];
                let interval = previous[position].replace(finish).map(|previous| finish - previous);
                if cycle >= cycles.start {
                    writer.row(&Row {
                        node: position,
                        cycle,
                        start: finish - analysis.timing.duration(node, cycle),
                        finish,
                        interval,
                    })?;
                }
            }
        }
        next = batch.end;
        watch.report(next - cycles.start, cycles.end - cycles.start);
    }
    Ok(())
}
