//! `simulate` on ten exponential stations with 3 places between them.
//!
//! Speed is counted in station-cycles: one item at one station.

use std::path::Path;

use crate::measure::{compare, model_file, program_memory, report, verdict};
use crate::{shapes, simpy};

const STATIONS: usize = 10;
const SIMPY_ITEMS: usize = 30_000;

struct Case {
    /// The machines at each station.
    machines: usize,
    /// Fine enough for a run of a few seconds.
    precision: &'static str,
    /// How many times as fast as SimPy one thread must be.
    least_speed_up: f64,
}

pub fn all(folder: &Path) {
    let single_machines = Case {
        machines: 1,
        precision: "0.02%",
        least_speed_up: 300.0,
    };
    let pairs_of_machines = Case {
        machines: 2,
        precision: "0.04%",
        least_speed_up: 70.0,
    };
    for case in [single_machines, pairs_of_machines] {
        let file = model_file(folder, &case.model());
        case.measure_speed(&file);
        case.measure_memory(&file);
    }
}

impl Case {
    fn model(&self) -> String {
        let machines = self.machines;
        shapes::serial(STATIONS, |station| {
            let buffer = if station > 0 { ", buffer: 3" } else { "" };
            format!("time: {{dist: exponential, mean: 1}}, machines: {machines}{buffer}")
        })
    }

    fn measure_speed(&self, file: &Path) {
        let simpy_line = simpy::Line {
            times: &[1; STATIONS],
            is_random: true,
            buffer: "3",
            machines: self.machines,
        };
        let simpy = simpy_line.run(SIMPY_ITEMS);
        let simpy_rate = (SIMPY_ITEMS * STATIONS) as f64 / simpy.seconds;
        let last_finish: f64 = simpy.finishes[SIMPY_ITEMS - 1].parse().unwrap();
        let simpy_interval = last_finish / SIMPY_ITEMS as f64;

        let by_threads = compare(
            5,
            || self.own_rate(file, 1, simpy_interval),
            || self.own_rate(file, 2, simpy_interval),
        );
        let own_rate = by_threads.first;
        let speed_up = own_rate / simpy_rate;
        println!(
            "  {} at each: SimPy {simpy_rate:.0} station-cycles/s, simulate {:.1} million: \
             {speed_up:.0} times; at least {}: {}",
            self.machines,
            own_rate / 1e6,
            self.least_speed_up,
            verdict(speed_up >= self.least_speed_up)
        );
        println!(
            "    two threads {:.2} times one; at least 1.7: {}",
            by_threads.ratio,
            verdict(by_threads.ratio >= 1.7)
        );
    }

    /// Station-cycles a second. The run must find the interval that SimPy found, within 2%.
    fn own_rate(&self, file: &Path, threads: usize, simpy_interval: f64) -> f64 {
        let precision = self.precision;
        let command = format!("simulate --precision {precision} --threads {threads}");
        let report = report(file, &command);
        let interval = report.json["interval"]["mean"].as_f64().unwrap();
        assert!(
            (interval / simpy_interval - 1.0).abs() < 0.02,
            "the intervals differ"
        );
        report.json["cycles"].as_f64().unwrap() * STATIONS as f64 / report.seconds
    }

    /// A longer run must take no more memory.
    fn measure_memory(&self, file: &Path) {
        let precision = self.precision;
        let short = program_memory(file, "simulate --precision 0.2%").megabytes;
        let long = program_memory(file, &format!("simulate --precision {precision}")).megabytes;
        println!(
            "    {short:.1} MB for 0.2%, {long:.1} MB for {precision}; flat: {}",
            verdict(long < short + 2.0)
        );
    }
}
