//! The methods of linearization side by side.

use std::thread;

use super::{Linearization, Method, Straightened};
use crate::analysis::{Analysis, Rates};
use crate::error::Result;
use crate::model::Model;

type ForEachMethod<T> = [Result<T>; Method::ALL.len()];

/// Every method's result. One may overflow alone: the paper's doubles the interval at each `put`.
pub struct Comparison(ForEachMethod<Linearization>);

impl Comparison {
    /// Does the methods on a second thread, while this one gets the model's analysis and whatever else it needs.
    pub fn beside<T>(
        model: &Model,
        analyse: impl FnOnce() -> Result<(Analysis, T)>,
    ) -> Result<(Self, Analysis, T)> {
        thread::scope(|scope| {
            let helper = scope.spawn(|| Rates::of(model).map(|rates| straightened(model, &rates)));
            let (analysis, more) = analyse()?;
            let methods = helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok((Self::priced(methods, &analysis), analysis, more))
        })
    }

    fn priced(methods: ForEachMethod<Straightened>, analysis: &Analysis) -> Self {
        Self(methods.map(|method| method?.priced(analysis)))
    }

    pub fn get(&self, method: Method) -> Result<&Linearization> {
        self.0[method as usize]
            .as_ref()
            .map_err(|error| error.clone().about(format!("the {method} method")))
    }

    /// Those that did not overflow.
    pub fn results(&self) -> impl Iterator<Item = &Linearization> {
        self.0.iter().flatten()
    }
}

fn straightened(model: &Model, rates: &Rates) -> ForEachMethod<Straightened> {
    Method::ALL.map(|method| Straightened::of(model, rates, method))
}
