//! The event engine: Law's job shop beside SimPy, the proof of a long period, the cost of a larger plant, and
//! the searches that plan one.

use std::path::Path;

use crate::measure::{compare, model_file, program_memory, program_seconds, report, verdict};
use crate::{shapes, simpy};

const JOB_SHOP: &str = "models/plant/job-shop.yaml";
/// 30% of the jobs have four steps, 50% have three and 20% have five.
const OPERATIONS_IN_A_JOB: f64 = 3.7;
const SIMPY_JOBS: usize = 20_000;

pub fn all(folder: &Path) {
    job_shop();
    long_period(folder);
    more_nodes(folder);
    advice(folder);
    parallel_stations(folder);
}

fn job_shop() {
    let file = Path::new(JOB_SHOP);
    let command = "simulate --threads 1 --time-limit 3";
    let rates = compare(
        3,
        || {
            let simpy = simpy::job_shop(SIMPY_JOBS);
            assert!((simpy.loads[0] - 0.96).abs() < 0.03, "SimPy's load differs");
            simpy.operations / simpy.seconds
        },
        || {
            let own = report(file, command);
            let load = own.json["resources"][0]["busy"].as_f64().unwrap();
            assert!((load - 0.96).abs() < 0.01, "the load differs");
            own.json["cycles"].as_f64().unwrap() * OPERATIONS_IN_A_JOB / own.seconds
        },
    );
    println!(
        "  the job shop: SimPy {:.0} operations/s, simulate {:.1} million: {:.0} times; at least 100: {}",
        rates.first,
        rates.second / 1e6,
        rates.ratio,
        verdict(rates.ratio >= 100.0)
    );
    let megabytes = program_memory(file, command).megabytes;
    println!(
        "    {megabytes:.1} MB; under 20: {}",
        verdict(megabytes < 20.0)
    );
}

/// A row of stations, in which each two neighbours share a person.
fn staffed_row(stations: usize, keys: impl Fn(usize) -> String) -> String {
    let people: Vec<String> = (0..stations / 2)
        .map(|pair| format!("p{pair}: 1"))
        .collect();
    let nodes = shapes::serial(stations, |station| {
        let buffer = if station > 0 { ", buffer: 2" } else { "" };
        format!("{}, by: p{}{buffer}", keys(station), station / 2)
    });
    format!("resources: {{{}}}\n{nodes}", people.join(", "))
}

fn long_period(folder: &Path) {
    let model = staffed_row(20, |station| {
        let pause = if station == 19 {
            ", pause: {every: 10000, time: 50}"
        } else {
            ""
        };
        // The last station is the slowest, so the buffers are full long before its first pause.
        let time = if station == 19 { 9 } else { 2 + station % 3 };
        format!("time: {time}{pause}")
    });
    let file = model_file(folder, &model);
    let answer = report(&file, "analyze").json;
    assert_eq!(answer["proved"], true);
    assert_eq!(answer["nodes"][19]["T"], 10_000);
    let seconds = program_seconds(5, &file, "analyze");
    println!(
        "  20 nodes with a period of 10,000 items: proved in {seconds:.3} s; at most 0.1: {}",
        verdict(seconds <= 0.1)
    );
}

fn more_nodes(folder: &Path) {
    let nanoseconds_for_an_operation = |stations: usize| {
        let model = staffed_row(stations, |_| {
            "time: {dist: exponential, mean: 1}".to_owned()
        });
        let file = model_file(folder, &model);
        let run = |items: usize| {
            program_seconds(
                1,
                &file,
                &format!("schedule --seed 1 --cycles 1 --from {items}"),
            )
        };
        (run(4_000_000 / stations) - run(0)) * 1e9 / 4e6
    };
    let cost = compare(
        3,
        || nanoseconds_for_an_operation(20),
        || nanoseconds_for_an_operation(200),
    );
    println!(
        "  an operation among 20 nodes takes {:.0} ns, among 200 {:.0} ns: {:.2} times; at most 2: {}",
        cost.first,
        cost.second,
        cost.ratio,
        verdict(cost.ratio <= 2.0)
    );
}

fn advice(folder: &Path) {
    let model = staffed_row(20, |station| format!("time: {}", 2 + station * 7 % 5));
    let seconds = program_seconds(3, &model_file(folder, &model), "advise");
    println!(
        "  advise on 20 nodes: {seconds:.2} s; about 2: {}",
        verdict(seconds <= 2.4)
    );
}

/// Three chains of ten tasks that meet at the end. Some tasks are longer than the takt.
fn parallel_stations(folder: &Path) {
    let mut model = String::from("nodes:\n  end: {type: and, after: [t27, t28, t29]}\n");
    for task in 0..30 {
        let time = 5 + task * 37 % 71;
        let after = if task < 3 {
            String::new()
        } else {
            format!(", after: t{}", task - 3)
        };
        model += &format!("  t{task}: {{time: {time}{after}}}\n");
    }
    let answer = report(
        &model_file(folder, &model),
        "stations --takt 41 --parallel 3",
    );
    assert_eq!(answer.json["optimal"], true);
    println!(
        "  stations --parallel 3 proves 30 tasks in {:.3} s; about 1: {}",
        answer.seconds,
        verdict(answer.seconds <= 1.2)
    );
}
