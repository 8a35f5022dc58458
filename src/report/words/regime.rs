//! Sentences on how a node settles into its period, and why it has a transient or oscillates.

use super::Words;
use crate::analysis::{Oscillation, Transient};
use crate::model::NodeId;

impl Words<'_> {
    pub(super) fn settling(self, node: NodeId) -> Option<String> {
        Some(self.phrases().settling(node, self.analysis.regime(node)?))
    }

    pub fn why_transient(self, node: NodeId) -> Option<String> {
        let say = self.phrases();
        let model = &self.analysis.model;
        let (origin, cause) = self.analysis.transient_origin(node)?;
        let kind = model.rule(origin).kind;
        let set_up = say.time(kind.first().minus(kind.time()).ok()?);
        let reason = match cause {
            Transient::SetUp => {
                format!("a set-up of {set_up} puts it behind, and it has to catch up")
            }
            Transient::PaceHoldsBack => {
                "its pace holds the first cycles back, and it has to catch up".to_owned()
            }
            Transient::PaceTakesOver => {
                "it starts behind its pace, or out of step with it, and only later keeps to it"
                    .to_owned()
            }
            Transient::SetUpAndPace => {
                format!("a set-up of {set_up} and its pace both hold the first cycles back")
            }
            Transient::Inherited(input) => format!("its input {} has not settled", say.name(input)),
            Transient::Overtaken { late, slow } => {
                let late = say.name(late);
                let slow = say.name(slow);
                format!("it waits for {late} at first, but {slow} is slower and takes over")
            }
            Transient::Fills(inlet) => {
                format!("its buffer of {} has to fill first", model.buffer(inlet)?)
            }
            Transient::RunsDown(inlet) => {
                let stock = model.stock(inlet);
                format!(
                    "its stock of {stock} waits all at once, and has to spread out or be used up"
                )
            }
            Transient::FallsIntoStep => {
                "the line starts empty, and the first items wait less than later ones".to_owned()
            }
            Transient::Lanes => {
                "its first turns have no earlier round to wait for, as later turns do".to_owned()
            }
            Transient::EmptyStart => {
                "it starts empty, while later items find work left from earlier ones".to_owned()
            }
        };
        Some(format!(
            "The transient {}: {reason}.",
            self.place_of_origin(node, origin)
        ))
    }

    pub fn why_oscillation(self, node: NodeId) -> Option<String> {
        let (origin, cause) = self.analysis.oscillation_origin(node)?;
        let reason = match cause {
            Oscillation::Copies(copies) => format!("it turns each item into {copies} at once"),
            Oscillation::Machines(machines) => {
                format!("its {machines} machines are always busy, and finish at uneven gaps")
            }
            Oscillation::List => "it goes through a list of values in turn".to_owned(),
            Oscillation::Pause => {
                let pause = self.analysis.model.behaviour(origin).flow().pause?;
                format!("it pauses once in {} cycles", pause.every)
            }
            Oscillation::Ring => "items go round the limiting ring in a bunch".to_owned(),
            Oscillation::Lanes => "its lanes do not deliver at even gaps".to_owned(),
        };
        Some(format!(
            "The oscillation {}: {reason}.",
            self.place_of_origin(node, origin)
        ))
    }

    /// "arises at press" if the node itself is the origin, and "comes from press" if another one is.
    fn place_of_origin(self, node: NodeId, origin: NodeId) -> String {
        let verb = if origin == node {
            "arises at"
        } else {
            "comes from"
        };
        format!("{verb} {}", self.phrases().name(origin))
    }
}
