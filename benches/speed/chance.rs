//! `simulate` on ten exponential stations with 3 places between them.

use std::hint::black_box;
use std::path::Path;

use rand::SeedableRng;
use rand_distr::{Distribution, Exp1};

use crate::measure::{Turns, program_megabytes, report, seconds, verdict, written};
use crate::{shapes, simpy};

const STATIONS: usize = 10;

/// Station-cycles a second of the recurrence alone, with no statistics.
fn bare_recurrence() -> f64 {
    const ITEMS: usize = 5_000_000;
    let (mut generator, mut leaves) = (
        rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1),
        [[0f64; STATIONS + 2]; 8],
    );
    let later = |a: f64, b: f64| if a > b { a } else { b };
    let time = seconds(|| {
        for item in 4..ITEMS {
            for station in 1..=STATIONS {
                let (start, length): (f64, f64) = (
                    later(
                        leaves[item % 8][station - 1],
                        leaves[(item - 1) % 8][station],
                    ),
                    Exp1.sample(&mut generator),
                );
                leaves[item % 8][station] =
                    later(start + length, leaves[(item - 4) % 8][station + 1]);
            }
        }
        black_box(leaves);
    });
    (ITEMS * STATIONS) as f64 / time
}

pub fn all(folder: &Path) {
    for (machines, precision, target) in [(1, "0.02%", 300.0), (2, "0.04%", 70.0)] {
        let keys = |index| {
            format!(
                "time: {{dist: exponential, mean: 1}}, machines: {machines}{}",
                if index > 0 { ", buffer: 3" } else { "" }
            )
        };
        let (file, items) = (written(folder, &shapes::serial(STATIONS, keys)), 30_000);
        let (simpy_seconds, finishes) = simpy::run(&format!(
            "{items} 3 {machines} random{}",
            " 1".repeat(STATIONS)
        ));
        let (theirs, their_interval) = (
            (items * STATIONS) as f64 / simpy_seconds,
            finishes[items - 1].parse::<f64>().unwrap() / items as f64,
        );
        let own = |threads: usize| {
            let (found, time) = report(
                &file,
                &format!("simulate --precision {precision} --threads {threads}"),
            );
            assert!(
                (found["interval"]["mean"].as_f64().unwrap() / their_interval - 1.0).abs() < 0.02,
                "the intervals differ"
            );
            found["cycles"].as_f64().unwrap() * STATIONS as f64 / time
        };
        let turns = Turns::of(5, |index| {
            if index < 2 {
                own(index + 1)
            } else {
                bare_recurrence()
            }
        });
        let ([one, _, bare], speed_up, of_bare) =
            (turns.medians(), turns.ratio(1, 0), turns.ratio(0, 2));
        println!(
            "  {machines} at each: SimPy {theirs:.0} station-cycles/s, simulate {:.1} million: {:.0} times; at least {target}: {}",
            one / 1e6,
            one / theirs,
            verdict(one >= target * theirs)
        );
        println!(
            "    two threads {speed_up:.2} times one; at least 1.7: {}",
            verdict(speed_up >= 1.7)
        );
        if machines == 1 {
            println!(
                "    a bare recurrence {:.1} million, simulate {of_bare:.2} of that; at least 0.5: {}",
                bare / 1e6,
                verdict(of_bare >= 0.5)
            );
        }
        let [short, long] = ["0.2%", precision].map(|precision| {
            program_megabytes(&file, &format!("simulate --precision {precision}")).0
        });
        println!(
            "    {short:.1} MB for 0.2%, {long:.1} MB for {precision}; flat: {}",
            verdict(long < short + 2.0)
        );
    }
}
