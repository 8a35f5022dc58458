//! The headline figures of any model, by whichever method suits it.

use super::{Figure, Model, Search};
use crate::error::Result;

/// What a line or a plant does in the long run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Performance {
    /// The mean time between two items of output.
    pub interval: Figure,
    /// The lead time of the source whose items take longest. `None` where the items of every source pile up.
    pub lead_time: Option<Figure>,
    /// The work in progress of that source.
    pub wip: Option<Figure>,
    /// The nodes or resources that hold the output.
    pub bottlenecks: Vec<String>,
    /// Whether simulated figures reached their precision within the time limit.
    pub is_precise: bool,
}

impl Model {
    /// Proves the figures where it can, and otherwise estimates them. A random model is simulated. A plant with fixed
    /// times that is not seen to repeat is measured over one long run. Only proved figures are [`Figure::Exact`].
    ///
    /// ```
    /// use taktline::{Figure, Model, Search};
    ///
    /// let model = Model::from_yaml(
    ///     "resources: { fitter: 1 }\nnodes:
    ///        cut: { time: 3, by: fitter }
    ///        fit: { time: 5, by: fitter, after: cut, buffer: 1 }",
    /// )?;
    /// let performance = model.performance(Search::default())?;
    /// assert_eq!(performance.interval, Figure::Exact("8".parse()?));
    /// assert_eq!(performance.bottlenecks, ["fitter"]);
    /// # Ok::<(), taktline::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model deadlocks, puts nothing out or has no steady state.
    pub fn performance(&self, search: Search) -> Result<Performance> {
        let outcome = search.run(|trial| {
            trial
                .outcome(&self.0)?
                .ok_or_else(|| trial.refusal(&self.0))
        })?;
        Ok(Performance {
            interval: Figure::of(outcome.interval),
            lead_time: outcome.lead_time.map(Figure::of),
            wip: outcome.wip.map(Figure::of),
            bottlenecks: outcome.bottlenecks,
            is_precise: !outcome.is_cut_short,
        })
    }
}
