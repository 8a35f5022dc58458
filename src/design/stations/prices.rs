//! The strongest bin-packing bound: the prices of Gilmore and Gomory's linear program.
//!
//! The program covers the tasks with loads of stations, at the cost of their workers. The simplex method gives each
//! task time a price, and a knapsack finds the load that is worth most at those prices, to enter next. Floats only
//! suggest the prices. The knapsack finds their capacity exactly, so the bound holds whatever was rounded.

use super::groups::{Capacity, ceiling};
use super::weighting::{TimeCounts, Weighting};

/// The price of one worker, as a whole number.
const UNIT: f64 = 1e7;
const MOST_SIZES: usize = 64;
/// For stations of one worker, the program is solved only if its sizes times the takt are at most this.
const LARGEST_KNAPSACK: i64 = 30_000;
/// With several workers this is the only bound beyond the total time. So it is kept affordable by rounding all
/// times down to a grid, on which the largest station has at most this many steps.
const FINEST_GRID: i64 = 1_500;

/// The tasks of one time.
#[derive(Clone, Copy)]
struct Size {
    time: usize,
    count: usize,
}

/// One station's tasks, by how many it takes of each size.
struct Load {
    taken: Vec<usize>,
    workers: usize,
    /// The sum of their prices over the workers, rounded up.
    worth_for_each_worker: i64,
}

/// `None` where the program is too large, or would say no more than the total time does.
pub fn weighting(counts: &TimeCounts, capacity: Capacity) -> Option<Weighting> {
    let mut grid = capacity;
    if capacity.most_workers > 1 {
        grid.takt = capacity
            .takt
            .min(FINEST_GRID / capacity.most_workers as i64);
    }
    let on_grid =
        |time: i64| (i128::from(time) * i128::from(grid.takt) / i128::from(capacity.takt)) as usize;
    let sizes = sizes_on_grid(counts, on_grid);
    let is_too_large =
        capacity.most_workers == 1 && sizes.len() as i64 * grid.takt > LARGEST_KNAPSACK;
    if is_too_large || sizes.len() > MOST_SIZES || has_many_short_tasks(counts, capacity.takt) {
        return None;
    }

    let mut basis = Basis::of_single_tasks(&sizes, grid);
    let mut best: Option<Weighting> = None;
    for _ in 0..8 * sizes.len() {
        let prices = basis.prices(grid);
        let load = dearest_load(&sizes, &prices, grid);
        let price_of = |time| match sizes.binary_search_by_key(&on_grid(time), |size| size.time) {
            Ok(position) => prices[position],
            Err(_) => 0,
        };
        let weighting = Weighting::new(counts, load.worth_for_each_worker.max(1), price_of);
        if best
            .as_ref()
            .is_none_or(|best| weighting.strength() > best.strength())
        {
            best = Some(weighting);
        }
        // The program is solved once no load is worth more than its workers, but for rounding.
        if load.worth_for_each_worker as f64 <= UNIT + 100.0 || !basis.enter(&load) {
            break;
        }
    }
    best
}

/// By rising time, without the tasks that take no time.
fn sizes_on_grid(counts: &TimeCounts, on_grid: impl Fn(i64) -> usize) -> Vec<Size> {
    let mut sizes: Vec<Size> = Vec::new();
    for (&time, &count) in counts {
        let time = on_grid(time);
        let count = count as usize;
        match sizes.last_mut() {
            Some(last) if last.time == time => last.count += count,
            _ if time > 0 => sizes.push(Size { time, count }),
            _ => {}
        }
    }
    sizes
}

/// With many short tasks every station can be filled.
fn has_many_short_tasks(counts: &TimeCounts, takt: i64) -> bool {
    let all: i64 = counts.iter().map(|(time, count)| time * count).sum();
    let short: i64 = counts
        .range(..=takt / 4)
        .map(|(time, count)| time * count)
        .sum();
    4 * short > all
}

/// The loads that the simplex method uses at present, one for each size.
struct Basis {
    /// The inverse of the matrix whose columns are the loads.
    inverse: Vec<Vec<f64>>,
    /// How many times each load is used.
    uses: Vec<f64>,
    /// The workers of each load.
    costs: Vec<f64>,
}

impl Basis {
    /// Every task in a station of its own.
    fn of_single_tasks(sizes: &[Size], grid: Capacity) -> Self {
        let mut inverse = vec![vec![0.0; sizes.len()]; sizes.len()];
        for (position, row) in inverse.iter_mut().enumerate() {
            row[position] = 1.0;
        }
        Self {
            inverse,
            uses: sizes.iter().map(|size| size.count as f64).collect(),
            costs: sizes
                .iter()
                .map(|size| grid.workers_for(size.time as i64) as f64)
                .collect(),
        }
    }

    fn prices(&self, grid: Capacity) -> Vec<i64> {
        let mut prices = Vec::new();
        for size in 0..self.inverse.len() {
            let price: f64 = self
                .inverse
                .iter()
                .zip(&self.costs)
                .map(|(row, cost)| row[size] * cost)
                .sum();
            prices.push((price.clamp(0.0, grid.most_workers as f64) * UNIT + 0.5) as i64);
        }
        prices
    }

    /// One pivot: the load replaces the one that it uses up first. Returns false if there is none.
    fn enter(&mut self, load: &Load) -> bool {
        let direction: Vec<f64> = self
            .inverse
            .iter()
            .map(|row| {
                row.iter()
                    .zip(&load.taken)
                    .map(|(entry, &taken)| entry * taken as f64)
                    .sum()
            })
            .collect();
        let lasts_for = |row: usize| self.uses[row] / direction[row];
        let shrinking = (0..direction.len()).filter(|&row| direction[row] > 1e-9);
        let Some(leaving) =
            shrinking.min_by(|&one, &other| lasts_for(one).total_cmp(&lasts_for(other)))
        else {
            return false;
        };

        let step = lasts_for(leaving);
        let pivot_row: Vec<f64> = self.inverse[leaving]
            .iter()
            .map(|entry| entry / direction[leaving])
            .collect();
        for (row, factor) in direction.iter().enumerate() {
            self.uses[row] -= step * factor;
            for (entry, pivot) in self.inverse[row].iter_mut().zip(&pivot_row) {
                *entry -= factor * pivot;
            }
        }
        self.inverse[leaving] = pivot_row;
        self.uses[leaving] = step;
        self.costs[leaving] = load.workers as f64;
        true
    }
}

/// The load that is worth most for each of its workers.
fn dearest_load(sizes: &[Size], prices: &[i64], grid: Capacity) -> Load {
    let best = knapsack(sizes, prices, grid.of_largest_station() as usize);
    let worth_with = |workers: usize| {
        ceiling(
            best[sizes.len()][grid.of_workers(workers) as usize],
            workers as i64,
        )
    };
    let workers = (1..=grid.most_workers)
        .rev()
        .max_by_key(|&workers| worth_with(workers))
        .unwrap_or(1);

    let mut room = grid.of_workers(workers) as usize;
    let mut taken = vec![0; sizes.len()];
    for (position, size) in sizes.iter().enumerate().rev() {
        let worth = best[position + 1][room];
        let explains_worth = |&count: &usize| {
            best[position][room - count * size.time] + count as i64 * prices[position] == worth
        };
        taken[position] = (0..=room / size.time).find(explains_worth).unwrap_or(0);
        room -= taken[position] * size.time;
    }
    Load {
        taken,
        workers,
        worth_for_each_worker: worth_with(workers),
    }
}

/// Entry `[n][room]` is the most that tasks of the first n sizes can be worth within that room.
fn knapsack(sizes: &[Size], prices: &[i64], most_room: usize) -> Vec<Vec<i64>> {
    let mut best = vec![vec![0; most_room + 1]];
    for (size, &price) in sizes.iter().zip(prices) {
        let without = &best[best.len() - 1];
        let mut with = without.clone();
        if price > 0 {
            for count in 1..=size.count.min(most_room / size.time) {
                for (worth, rest) in with[count * size.time..].iter_mut().zip(without) {
                    *worth = (*worth).max(rest + count as i64 * price);
                }
            }
        }
        best.push(with);
    }
    best
}
