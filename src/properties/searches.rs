//! `size` and `stations` against exhaustive search, and advice against a fresh analysis.

use proptest::collection::vec;
use proptest::prelude::*;

use super::lines::{RandomLine, tied_lines};
use super::seeded;
use crate::analysis::{Knob, Pacing, Rates, Watch};
use crate::design::{Advice, End, Figure, Front, Grouping, Target, Trial};
use crate::formats::setting::{self, Setting};
use crate::model::{About, Draft, Kind, Model};
use crate::time::{Exact, Time};

/// For each set of tasks that can come first: the fewest stations, and the least load of the last.
fn fewest_stations(tasks: &[(u32, u32)], takt: u32) -> usize {
    let mut best = vec![(usize::MAX, 0); 1 << tasks.len()];
    best[0] = (1, 0);
    for set in 0..best.len() {
        let (count, load) = best[set];
        for (task, &(time, before)) in tasks.iter().enumerate().filter(|_| count < usize::MAX) {
            if set >> task & 1 == 0 && before as usize & ((1 << task) - 1) & !set == 0 {
                best[set | 1 << task] = best[set | 1 << task].min(if load + time <= takt {
                    (count, load + time)
                } else {
                    (count + 1, time)
                });
            }
        }
    }
    best[best.len() - 1].0
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_front_equals_exhaustive_search(RandomLine(model) in tied_lines(4)) {
        const SPARE: u32 = 4;
        let inlets: Vec<_> = model.all_inlets().filter(|&inlet| model.can_block(inlet)).collect();
        let has_twins = inlets.iter().any(|a| inlets.iter().any(|b| a != b && a.node == b.node && model.producer(*a) == model.producer(*b)));
        let stock: u32 = inlets.iter().map(|&inlet| model.stock(inlet)).sum();
        let mut all = vec![(0, model.clone())];
        for &inlet in &inlets {
            all = all.iter().flat_map(|(used, it)| (0..=SPARE - used).map(move |more| (used + more, Knob::Buffer(inlet).with(it, it.stock(inlet) + more)))).collect();
        }
        let interval = |model: &Model| if let Ok(Pacing::Flowing(rates)) = Pacing::of(model) { Some(rates.output_interval()) } else { None };
        let mut wanted: Vec<(u64, Time)> = all.iter().filter_map(|(used, model)| Some(((used + stock).into(), interval(model)?))).collect();
        wanted.sort_unstable();
        wanted.dedup_by(|later, kept| later.1 >= kept.1);
        match Front::of(&model, &[], End::Places((stock + SPARE).into()), Trial::usual(&Watch::default())) {
            _ if has_twins => {}
            Err(error) => prop_assert!(wanted.is_empty(), "{}", error),
            Ok(front) => {
                let found: Vec<_> = front.points.iter().map(|it| (it.places(), interval(&front.model_at(&it.buffers)).unwrap())).collect();
                prop_assert!(front.is_optimal && front.points.iter().zip(&found).all(|(point, found)| point.interval == Figure::Exact(found.1)));
                prop_assert_eq!(found, wanted);
            }
        }
    }

    #[test]
    fn stations_equal_exhaustive_search(tasks in vec((1..20u32, any::<[u32; 2]>().prop_map(|[a, b]| a & b)), 1..13), spare in 0..14u32, count in 1..7usize) {
        let after = |task: usize| (0..task).filter(|before| tasks[task].1 >> before & 1 == 1).map(|before| before.to_string()).collect();
        let mut drafts: Vec<Draft> = (0..tasks.len()).map(|task| Draft::new(task.to_string(), Kind::op(Time::from(tasks[task].0)), after(task))).collect();
        drafts.push(Draft::new("end", Kind::And, (0..tasks.len()).chain([0]).map(|task| task.to_string()).collect()));
        let (model, longest) = (Model::build(About::default(), drafts).unwrap(), tasks.iter().map(|task| task.0).max().unwrap());
        let shortest = (longest..).find(|&takt| fewest_stations(&tasks, takt) <= count).unwrap();
        for (target, takt, most) in [(Target::Takt((longest + spare).into()), longest + spare, fewest_stations(&tasks, longest + spare)), (Target::Count(count), shortest, count)] {
            let found = Grouping::of(&model, target, &Watch::default()).unwrap();
            prop_assert!(found.is_optimal && found.takt == takt.into() && found.stations.len() <= most, "{:?}", found);
            let order: Vec<_> = found.stations.iter().flat_map(|it| it.tasks.iter().copied()).collect();
            prop_assert!(order.len() == tasks.len() && order.iter().enumerate().all(|(at, &task)| model.inputs(task).iter().all(|it| order[..at].contains(it))));
            let load = |station: &crate::design::Station| station.tasks.iter().fold(Time::ZERO, |sum, &task| sum.plus(model.rule(task).kind.time()).unwrap());
            prop_assert!(found.stations.iter().all(|it| load(it) == it.time && it.time <= found.takt));
        }
    }

    #[test]
    fn all_advice_holds_in_a_fresh_analysis(RandomLine(model) in tied_lines(7)) {
        let (advice, today) = (Advice::of(&model, Trial::usual(&Watch::default())).unwrap(), Rates::of(&model).unwrap().output_interval());
        let with = |settings: &[Setting]| {
            let typed: Vec<Setting> = settings.iter().map(|it| Setting::parse(&it.to_string()).unwrap()).collect();
            Rates::of(&setting::apply(&model, &typed).unwrap()).unwrap().output_interval()
        };
        for gain in &advice.gains {
            let interval = with(&gain.settings);
            prop_assert!(interval < today);
            prop_assert_eq!((gain.interval, gain.gain), (Figure::Exact(interval), Figure::Exact(today.over(interval).unwrap().minus(Exact::ONE).unwrap())));
        }
        let all_savings: Vec<Setting> = advice.savings.iter().flat_map(|it| it.settings.clone()).collect();
        prop_assert!(advice.savings.iter().map(|it| &it.settings).chain([&all_savings]).all(|it| with(it) <= today), "{:?}", all_savings);
        prop_assert!(advice.gains.is_sorted_by(|a, b| a.gain.to_f64() >= b.gain.to_f64()) && (today.is_zero() || !advice.gains.is_empty()));
    }
}
