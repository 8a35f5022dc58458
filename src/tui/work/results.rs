//! All that is computed for every version of a model.

use std::sync::Arc;

use super::floor_plan::FloorPlan;
use super::gutter;
use crate::analysis::{Analysis, Regime, Watch};
use crate::design::{Comparison, Method};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::report::words::Words;
use crate::simulation::{Plan, Sample, Sampler, with_variation};
use crate::stepper::Stepper;
use crate::time::{Cycle, Exact, Scale, Time};

/// The past cycles that the stepper keeps, over all nodes and for any one.
const HISTORY_IN_ALL: usize = 1 << 18;
const HISTORY_OF_A_NODE: usize = 512;
/// A random run has so many cycles of all nodes together, and keeps at most so many.
const RUN_WORK: f64 = 2e5;
const RUN_KEPT: usize = 1 << 20;

/// Which random line, and which run of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Luck {
    pub cv: Exact,
    pub seed: u64,
}

pub struct Request {
    /// Tells the answer to this request from answers to earlier ones.
    pub ticket: u64,
    pub model: Model,
    /// The saved model, if its results are needed to compare with.
    pub baseline: Option<Model>,
    /// Run the line linearized by this method instead.
    pub linearized: Option<Method>,
    pub luck: Option<Luck>,
}

/// The results that a change is judged by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    pub interval: Time,
    pub first_finish: Time,
    pub regime: Option<Regime>,
    pub limit: String,
}

impl Summary {
    fn of(analysis: &Analysis) -> Self {
        let last = analysis.model.final_node();
        Self {
            interval: analysis.rates.output_interval(),
            first_finish: analysis.first_finish(last),
            regime: analysis.regime(last),
            limit: Words {
                analysis,
                exact: false,
            }
            .limit_in_brief(),
        }
    }
}

/// One run of the random line.
pub struct RandomRun {
    pub luck: Luck,
    pub plan: Arc<Plan>,
    pub sample: Sample,
    /// Its times are shown in these ticks, of which one of the plan's is `factor`.
    pub scale: Scale,
    pub factor: f64,
}

impl RandomRun {
    fn of(analysis: &Analysis, luck: Luck) -> Result<Self> {
        let (model, plan) = (
            &analysis.model,
            Arc::new(Plan::of(&with_variation(&analysis.model, luck.cv)?)?),
        );
        if plan.work() > 50.0 * RUN_WORK {
            return Err(Error::new(
                "one item takes too many cycles to follow at random",
                "use `taktline simulate`",
            ));
        }
        let (cycles, kept) = (
            (RUN_WORK / plan.work()).clamp(8.0, 20_000.0) as i64,
            (RUN_KEPT / model.node_count()).max(32) as i64,
        );
        let mut sampler = Sampler::new(&plan, (luck.seed, 0), |_| 0..kept);
        sampler.run(model.final_node(), cycles)?;
        // Three or four digits of an interval.
        let digits = (2.0 - analysis.rates.output_interval().to_f64().log10().floor())
            .clamp(0.0, 15.0) as u32;
        let (scale, sample) = (
            Scale::WHOLE.including(Exact::fraction(1, 10i128.pow(digits)))?,
            sampler.sample,
        );
        Ok(Self {
            luck,
            factor: plan.time(scale.ticks_per_unit() as f64),
            plan,
            sample,
            scale,
        })
    }
}

pub struct Results {
    pub original: Arc<Analysis>,
    pub summary: Summary,
    pub baseline: Option<Summary>,
    pub methods: Comparison,
    pub linearized: Option<Method>,
    /// The line that runs: the original or the linearized one.
    pub shown: Arc<Analysis>,
    /// What limits it, in one line.
    pub verdict: String,
    pub stepper: Stepper,
    pub run: Option<RandomRun>,
    /// Why it is not linearized or not random, though that was asked for.
    pub refusal: Option<Error>,
    pub gutter: Option<Vec<String>>,
    /// `None` for a graph too large to lay out whole.
    pub floor: Option<FloorPlan>,
}

impl Results {
    pub fn of(request: &Request, watch: &Watch) -> Result<Box<Self>> {
        let (model, mut refusal) = (&request.model, None);
        let (methods, original, (summary, gutter, floor)) = Comparison::beside(model, || {
            let original = Analysis::watched(model, watch)?;
            let more = (
                Summary::of(&original),
                gutter::rows(model),
                FloorPlan::whole(model),
            );
            Ok((original, more))
        })?;
        let original = Arc::new(original);
        let straightened = request
            .linearized
            .map(|method| Analysis::watched(&methods.get(method)?.model, watch));
        let straightened =
            straightened.and_then(|it| it.map_err(|error| refusal = Some(error)).ok());
        let linearized = request.linearized.filter(|_| straightened.is_some());
        let shown = straightened.map_or_else(|| Arc::clone(&original), Arc::new);
        let baseline = request
            .baseline
            .as_ref()
            .and_then(|saved| match model == saved {
                true => Some(summary.clone()),
                false => Analysis::watched(saved, watch)
                    .ok()
                    .as_ref()
                    .map(Summary::of),
            });
        let run = request.luck.and_then(|luck| {
            RandomRun::of(&shown, luck)
                .map_err(|error| refusal = Some(error))
                .ok()
        });
        let history = (HISTORY_IN_ALL / model.node_count()).min(HISTORY_OF_A_NODE) as Cycle;
        let stepper = Stepper::new(Arc::clone(&shown), &[model.final_node()], history)?;
        // The first slack costs a search, which a frame should not wait for.
        shown.slack(model.final_node());
        let verdict = Words {
            analysis: &shown,
            exact: false,
        }
        .summary();
        Ok(Box::new(Self {
            original,
            summary,
            baseline,
            methods,
            linearized,
            shown,
            verdict,
            stepper,
            run,
            refusal,
            gutter,
            floor,
        }))
    }
}
