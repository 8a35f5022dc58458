//! The sentences that read the same for a line and a plant, however their figures were found.

use crate::analysis::{Regime, reentries};
use crate::model::NodeId;
use crate::report::amount::Amount;
use crate::report::phrases::Phrases;
use crate::text::counted;
use crate::time::Time;

impl Phrases<'_> {
    /// How often an item comes out, and when the `first` one does. `regime` is that of the final node.
    pub fn output(self, interval: Amount, regime: Option<Regime>, first: Option<Time>) -> String {
        let name = self.name(self.model.final_node());
        let first = first.map_or("?".to_owned(), |first| self.moment(first));
        if interval.is_zero() {
            return format!(
                "Nothing slows {name}: its interval is 0. The first item comes at {first}."
            );
        }
        let is_even = regime.is_some_and(|regime| regime.period == 1);
        let on_average = if is_even { "" } else { " on average" };
        let every = self.duration(interval);
        let rate = self.output_rate(interval);
        format!(
            "{name} finishes an item every {every}{on_average}, or {rate}. The first comes at {first}."
        )
    }

    /// When a node's intervals begin to repeat, and how they go on.
    pub fn settling(self, node: NodeId, regime: Regime) -> String {
        let name = self.name(node);
        let rise = self.time(regime.rise);
        let (start, then) = match regime.ks {
            0 => ("has no transient".to_owned(), ""),
            ks => (
                format!("settles at cycle {ks} (t = {})", self.time(regime.fs)),
                "then ",
            ),
        };
        let rest = match regime.period {
            1 => format!("its interval is {then}a constant {rise}"),
            period => {
                format!("its intervals {then}repeat every {period} cycles, which take {rise}")
            }
        };
        format!("{name} {start}, and {rest}: class {}.", regime.class())
    }

    pub fn work_in_progress(self, source: NodeId, wip: Amount, lead_time: Amount) -> String {
        let source = self.name(source);
        let items = counted(wip.shown(self.exact), "item");
        let lead_time = self.duration(lead_time);
        format!("Work in progress from {source} averages {items}, with a lead time of {lead_time}.")
    }

    /// Why a line whose items pass the same nodes twice has no lead time, and how to get one.
    pub fn reentry(self) -> Option<String> {
        if self.model.is_plant() {
            return None;
        }
        let reentry = *reentries(self.model).first()?;
        let source = self.name(reentry.source);
        let merge = self.name(reentry.merge);
        Some(format!(
            "No lead time is given for {source}: its items come back to {merge} and pass the same nodes again. \
             To follow an item through both visits, write each visit as an operation of its own, \
             and put them on one machine with `at`."
        ))
    }

    pub fn paces_set_the_output(self, paced: &[NodeId]) -> String {
        let names = self.names(paced);
        if paced.len() == 1 {
            format!("The pace of {names} sets the output.")
        } else {
            format!("The paces of {names} set the output.")
        }
    }
}
