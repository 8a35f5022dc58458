//! How fast `schedule` steps a line of 20 stations, and in how much memory.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{median_seconds, model_file, program, program_memory, verdict};
use crate::{shapes, simpy};

const STATIONS: usize = 20;
const SIMPY_ITEMS: usize = 20_000;
const OWN_ITEMS: usize = 10_000_000;
const LEAST_SPEED_UP: f64 = 500.0;

pub fn against_simpy(folder: &Path) {
    with_buffers(folder, "none");
    with_buffers(folder, "2");
}

fn with_buffers(folder: &Path, buffer: &str) {
    let times: Vec<usize> = (0..STATIONS)
        .map(|station| 3 + shapes::scattered(station, 17))
        .collect();
    let simpy_line = simpy::Line {
        times: &times,
        is_random: false,
        buffer,
        machines: 1,
    };
    let simpy = simpy_line.run(SIMPY_ITEMS);

    let model = shapes::serial(STATIONS, |station| format!("time: {}", times[station]));
    let file = model_file(folder, &model);
    assert!(
        finishes(schedule(&file, buffer, SIMPY_ITEMS)) == simpy.finishes,
        "the finish times differ"
    );
    let own_seconds = median_seconds(3, || run_into_pipe(schedule(&file, buffer, OWN_ITEMS)));

    let simpy_rate = SIMPY_ITEMS as f64 / simpy.seconds;
    let own_rate = OWN_ITEMS as f64 / own_seconds;
    let speed_up = own_rate / simpy_rate;
    println!(
        "  buffers {buffer}: SimPy {simpy_rate:.0} items/s, schedule {own_rate:.0} items/s, \
         equal finish times"
    );
    println!(
        "  {speed_up:.0} times as fast; at least {LEAST_SPEED_UP}: {}",
        verdict(speed_up >= LEAST_SPEED_UP)
    );
}

fn schedule(file: &Path, buffer: &str, items: usize) -> Command {
    let command = format!("schedule --format csv --cycles {items} --set *.buffer={buffer}");
    program(file, &command)
}

/// The column `finish` of a schedule.
fn finishes(mut schedule: Command) -> Vec<String> {
    let csv = String::from_utf8(schedule.output().unwrap().stdout).unwrap();
    let rows = csv.lines().skip(1);
    rows.map(|row| row.split(',').nth(3).unwrap().to_owned())
        .collect()
}

/// Reads all the output, as the next program in a pipe would.
fn run_into_pipe(mut command: Command) {
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut output = child.stdout.take().unwrap();
    let mut chunk = vec![0; 1 << 16];
    while output.read(&mut chunk).unwrap() > 0 {}
    assert!(child.wait().unwrap().success());
}

pub fn streaming_memory(folder: &Path) {
    let file = model_file(folder, &shapes::multi_rate(STATIONS));
    let few = program_memory(&file, "schedule --format csv --cycles 1e4").megabytes;
    let many = program_memory(&file, "schedule --format csv --cycles 2e7").megabytes;
    println!(
        "  {few:.1} MB for 10,000 rows, {many:.1} MB for 20,000,000; constant: {}",
        verdict(many < few + 1.0)
    );
}
