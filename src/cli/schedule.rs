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
use crate::report::schedule::{Row, Schedule};
use crate::stepper::Stepper;
use crate::time::Cycle;

type Emit<'e> = &'e mut dyn FnMut(&Row) -> io::Result<()>;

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
    let (last_cycle, scale) = ((cycles.end - 1).max(0), analysis.timing.scale);
    let schedule = Schedule { analysis: &analysis, nodes: &nodes, last_cycle, scale, style: args.printing.style() };
    let mut stream =
        |watch: &Watch| schedule.write(out, |emit| stepped(&analysis, &nodes, cycles.clone(), emit, watch));
    // Rows on a terminal are their own progress.
    match if io::stdout().is_terminal() { stream(&Watch::default()) } else { with_progress("scheduling", stream) } {
        Err(Failure::Input(error)) => Err(source.blame()(error).into()),
        outcome => outcome,
    }
}

fn stepped(analysis: &Arc<Analysis>, nodes: &[NodeId], cycles: Range<Cycle>, emit: Emit, watch: &Watch) -> Outcome {
    let mut stepper = Stepper::new(Arc::clone(analysis), nodes, 0)?;
    let mut previous = vec![None; nodes.len()];
    // One cycle early, for the first row's interval.
    let mut next = (cycles.start - 1).max(0);
    while next < cycles.end {
        let batch = next..cycles.end.min(next + stepper.batch());
        stepper.run(batch.clone())?;
        let times: Vec<_> = (0..nodes.len())
            .map(|root| (stepper.finishes(root, batch.clone()), stepper.starts_and_leaves(root)))
            .collect();
        for (offset, cycle) in batch.clone().enumerate() {
            for (position, &node) in nodes.iter().enumerate() {
                let finish = times[position].0[offset];
                let interval = previous[position].replace(finish).map(|previous| finish - previous);
                let [start, leave] = times[position].1.map_or_else(
                    || [finish - analysis.timing.duration(node, cycle), finish],
                    |it| it.map(|times| times[offset]),
                );
                if cycle >= cycles.start {
                    emit(&Row { node, cycle, start, finish, interval, leave })?;
                }
            }
        }
        next = batch.end;
        watch.report(next - cycles.start, cycles.end - cycles.start);
    }
    Ok(())
}
