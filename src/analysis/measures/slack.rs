//! How much longer each cycle of an operation may take before the output of the line slows.

use crate::analysis::coupled::{Network, slack};
use crate::analysis::{Analysis, Line, Liveness, Watch};
use crate::model::{Kind, Model, NodeId};
use crate::time::Time;

impl Analysis {
    /// `None` for a node that is no operation. Among very many coupled nodes, only a slack of 0 is found.
    pub fn slack(&self, node: NodeId) -> Option<Time> {
        let output = self.rates.output_interval();
        match &self.line {
            Line::Coupled(line) => {
                let critical = &self.rates.limit.operations;
                let slacks = self
                    .slacks
                    .get_or_init(|| slack::of_all(line.network(), output, critical));
                slacks[node]
            }
            Line::Open(_) => {
                let Kind::Op { time, machines, .. } = self.model.rule(node).kind else {
                    return None;
                };
                let needed_interval = output.over(self.rates.demand(node)).ok()?;
                needed_interval.times(machines).ok()?.minus(time).ok()
            }
        }
    }

    /// The line's output interval and the slack of one operation, in that order, without a whole analysis.
    pub fn interval_and_slack(model: &Model, node: NodeId) -> Option<(Time, Time)> {
        let network = Network::of(model).ok()?;
        let Liveness::Flowing(rates) = Liveness::of_network(&network, &Watch::default()).ok()?
        else {
            return None;
        };
        let output = rates.output_interval();
        Some((output, slack::of_one(&network, output, node)?))
    }
}
