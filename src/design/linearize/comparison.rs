//! The methods of linearization side by side.

use std::{panic, thread};

use super::{Linearization, Method, Straightened};
use crate::analysis::{Analysis, Rates};
use crate::error::{Error, Result};
use crate::model::Model;

/// In the order of `Method::ALL`.
type ForEachMethod<T> = [Result<T>; Method::ALL.len()];

/// Every method's result. One may fail alone: the paper's doubles the interval at each `put`, and can overflow.
pub struct Comparison(ForEachMethod<Linearization>);

impl Comparison {
    /// Works out the methods on a second thread, while this one runs `analyse`. That gives the model's analysis,
    /// and anything else that the caller wants done meanwhile. Both are handed back.
    pub fn beside<T>(
        model: &Model,
        analyse: impl FnOnce() -> Result<(Analysis, T)>,
    ) -> Result<(Self, Analysis, T)> {
        thread::scope(|scope| {
            let second_thread = scope.spawn(|| by_each_method(model));
            let (analysis, extra) = analyse()?;
            let straightened = second_thread
                .join()
                .unwrap_or_else(|payload| panic::resume_unwind(payload))?;
            let results = straightened.map(|result| result?.with_cost(&analysis));
            Ok((Self(results), analysis, extra))
        })
    }

    pub fn get(&self, method: Method) -> Result<&Linearization> {
        let Some(result) = self.0.get(method as usize) else {
            let error = Error::new(
                "it is not among the methods that are compared",
                "run `taktline linearize` for it",
            );
            return Err(method.blame(error));
        };
        result.as_ref().map_err(|error| method.blame(error.clone()))
    }

    /// The results of the methods that did not fail.
    pub fn results(&self) -> impl Iterator<Item = &Linearization> {
        self.0.iter().flatten()
    }
}

fn by_each_method(model: &Model) -> Result<ForEachMethod<Straightened>> {
    let rates = Rates::of(model)?;
    Ok(Method::ALL.map(|method| Straightened::of(model, &rates, method)))
}
