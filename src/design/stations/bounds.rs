//! Lower bounds from bin packing, which forgets the order of the tasks.
//!
//! Each is a weight for every time, and the most weight that one station can hold.

use std::collections::BTreeMap;

use super::tasks::Tasks;

/// How many weightings a search carries along, beside the times themselves.
pub const WEIGHTINGS: usize = 4;
/// The linear program is solved where distinct times by the takt are at most this many.
const SMALL_KNAPSACK: i64 = 30_000;

#[derive(Clone)]
pub struct Weighting {
    weights: BTreeMap<i64, i64>,
    pub capacity: i64,
}

impl Weighting {
    fn by(sizes: &Sizes, capacity: i64, weight: impl Fn(i64) -> i64) -> Self {
        Self {
            weights: sizes.keys().map(|&time| (time, weight(time))).collect(),
            capacity,
        }
    }

    pub fn weight(&self, time: i64) -> i64 {
        self.weights[&time]
    }

    fn total(&self, sizes: &Sizes) -> i64 {
        sizes
            .iter()
            .map(|(&time, &count)| self.weight(time) * count)
            .sum()
    }

    fn stations(&self, sizes: &Sizes) -> usize {
        (self.total(sizes) as u64).div_ceil(self.capacity as u64) as usize
    }
}

/// How many tasks have each time.
type Sizes = BTreeMap<i64, i64>;

fn sizes_of(times: impl Iterator<Item = i64>) -> Sizes {
    let mut sizes = Sizes::new();
    times.for_each(|time| *sizes.entry(time).or_default() += 1);
    sizes
}

/// Fekete and Schepers' roundings. The first two count halves and thirds of a station.
fn roundings(sizes: &Sizes, takt: i64, most_parts: i64) -> impl Iterator<Item = Weighting> + '_ {
    (1..=most_parts).map(move |k| {
        Weighting::by(sizes, k * (k + 1), |time| {
            if time * (k + 1) % takt == 0 {
                time * (k + 1) / takt * k
            } else {
                time * (k + 1) / takt * (k + 1)
            }
        })
    })
}

pub fn by_counting(times: &[i64], takt: i64) -> usize {
    let sizes = sizes_of(times.iter().copied());
    roundings(&sizes, takt, 10)
        .chain([Weighting::by(&sizes, takt, |time| time)])
        .map(|it| it.stations(&sizes))
        .max()
        .unwrap_or(0)
        .max(1)
}

/// Of the k·count + 1 longest tasks, some station has k + 1.
pub fn least_takt(times: &[i64], count: usize) -> i64 {
    let mut sorted = times.to_vec();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    let crowded = (0..=((times.len() - 1) / count).min(100))
        .map(|k| sorted[k * count - k..=k * count].iter().sum());
    crowded.fold(
        (times.iter().sum::<i64>() as u64).div_ceil(count as u64) as i64,
        i64::max,
    )
}

/// The strongest weightings for one takt.
pub struct Packing {
    pub weightings: Vec<Weighting>,
}

impl Packing {
    /// `None` if they show that the tasks need more than `count` stations.
    pub fn of(tasks: &Tasks, count: usize, takt: i64) -> Option<Self> {
        let sizes = sizes_of(tasks.times.iter().copied());
        if tasks.total > count as i64 * takt || sizes.keys().any(|&time| time > takt) {
            return None;
        }
        // Martello and Toth's: a task that leaves room only for those below a threshold takes a whole station.
        let thresholds = sizes
            .keys()
            .filter(|&&time| 2 * time > takt)
            .map(|&time| takt - time + 1)
            .take(200);
        let cut_at = |least: i64| {
            Weighting::by(&sizes, takt, |time| {
                if time > takt - least {
                    takt
                } else if time < least {
                    0
                } else {
                    time
                }
            })
        };
        let mut weightings: Vec<Weighting> = roundings(&sizes, takt, 20)
            .chain(thresholds.filter(|&least| 2 * least <= takt).map(cut_at))
            .collect();
        weightings.extend(by_prices(&sizes, takt));
        weightings.sort_by_cached_key(|it| {
            std::cmp::Reverse(i128::from(it.total(&sizes)) * 1_000_000 / i128::from(it.capacity))
        });
        weightings.truncate(WEIGHTINGS);
        weightings
            .iter()
            .all(|it| it.stations(&sizes) <= count)
            .then_some(Self { weightings })
    }
}

/// The most weight that fits into a station, and how many of each size that takes.
fn heaviest_load(sizes: &[(i64, i64)], weights: &[i64], takt: usize) -> (i64, Vec<i64>) {
    let mut best = vec![vec![0; takt + 1]];
    for (&(time, count), &weight) in sizes.iter().zip(weights) {
        let (before, time) = (&best[best.len() - 1], time as usize);
        let with = |room: usize| {
            (0..=if weight > 0 {
                (room / time).min(count as usize)
            } else {
                0
            })
                .map(|taken| before[room - taken * time] + taken as i64 * weight)
                .max()
                .unwrap_or(0)
        };
        best.push((0..=takt).map(with).collect());
    }
    let (mut room, mut taken) = (takt, vec![0; sizes.len()]);
    for at in (0..sizes.len()).rev() {
        let time = sizes[at].0 as usize;
        taken[at] = (0..=room / time)
            .position(|it| {
                best[at][room - it * time] + it as i64 * weights[at] == best[at + 1][room]
            })
            .unwrap_or(0) as i64;
        room -= taken[at] as usize * time;
    }
    (best[sizes.len()][takt], taken)
}

/// The prices of Gilmore and Gomory's linear program. Floats only suggest them: their capacity is found exactly.
fn by_prices(all: &Sizes, takt: i64) -> Option<Weighting> {
    const UNIT: f64 = 1e7;
    let sizes: Vec<(i64, i64)> = all
        .iter()
        .map(|(&time, &count)| (time, count))
        .filter(|&(time, _)| time > 0)
        .collect();
    let count = sizes.len();
    // With many short tasks every station can be filled, and the times alone say as much.
    let short: i64 = sizes
        .iter()
        .filter(|it| 4 * it.0 <= takt)
        .map(|it| it.0 * it.1)
        .sum();
    if count as i64 * takt > SMALL_KNAPSACK
        || count > 64
        || 4 * short > sizes.iter().map(|it| it.0 * it.1).sum()
    {
        return None;
    }
    let mut inverse: Vec<Vec<f64>> = (0..count)
        .map(|row| {
            (0..count)
                .map(|column| f64::from(u8::from(row == column)))
                .collect()
        })
        .collect();
    let (mut uses, mut best): (Vec<f64>, Option<(i128, Weighting)>) =
        (sizes.iter().map(|it| it.1 as f64).collect(), None);
    for _ in 0..8 * count {
        let prices: Vec<i64> = (0..count)
            .map(|column| {
                (inverse
                    .iter()
                    .map(|row| row[column])
                    .sum::<f64>()
                    .clamp(0.0, 1.0)
                    * UNIT
                    + 0.5) as i64
            })
            .collect();
        let (capacity, load) = heaviest_load(&sizes, &prices, takt as usize);
        let weighting = Weighting::by(all, capacity.max(1), |time| {
            sizes
                .binary_search_by_key(&time, |it| it.0)
                .map_or(0, |at| prices[at])
        });
        let worth = i128::from(weighting.total(all)) * 1_000_000 / i128::from(weighting.capacity);
        best = best
            .filter(|best| best.0 >= worth)
            .or(Some((worth, weighting)));
        let direction: Vec<f64> = inverse
            .iter()
            .map(|row| {
                row.iter()
                    .zip(&load)
                    .map(|(entry, &taken)| entry * taken as f64)
                    .sum()
            })
            .collect();
        let leaving = (0..count)
            .filter(|&row| direction[row] > 1e-9)
            .min_by(|&a, &b| (uses[a] / direction[a]).total_cmp(&(uses[b] / direction[b])));
        let Some(leaving) = leaving.filter(|_| capacity as f64 > UNIT + 100.0) else {
            break;
        };
        let (pivot, step): (Vec<f64>, f64) = (
            inverse[leaving]
                .iter()
                .map(|entry| entry / direction[leaving])
                .collect(),
            uses[leaving] / direction[leaving],
        );
        for row in 0..count {
            uses[row] -= step * direction[row];
            inverse[row]
                .iter_mut()
                .zip(&pivot)
                .for_each(|(entry, pivot)| *entry -= direction[row] * pivot);
        }
        (inverse[leaving], uses[leaving]) = (pivot, step);
    }
    best.map(|(_, weighting)| weighting)
}
