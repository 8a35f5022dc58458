//! How fast items come out of a line of 20 stations.

use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{PROGRAM, arguments, median_seconds, program_megabytes, verdict, written};
use crate::{shapes, simpy};

const STATIONS: usize = 20;

fn times() -> [i64; STATIONS] {
    std::array::from_fn(|index| 3 + shapes::scattered(index, 17) as i64)
}

fn line() -> String {
    shapes::serial(STATIONS, |index| format!("time: {}", times()[index]))
}

pub fn against_simpy(folder: &Path) {
    with_buffers(folder, "none");
    with_buffers(folder, "2");
}

fn with_buffers(folder: &Path, buffer: &str) {
    let (simpy_items, own_items) = (20_000, 10_000_000);
    let (simpy_seconds, finishes) = simpy::run(&format!(
        "{simpy_items} {buffer} 1 fixed {}",
        times().map(|time| time.to_string()).join(" ")
    ));
    let file = written(folder, &line());
    let schedule = |items: usize| {
        let flags = format!("schedule --format csv --cycles {items} --set *.buffer={buffer}");
        Command::new(PROGRAM)
            .args(arguments(&file, &flags))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let rows = String::from_utf8(schedule(simpy_items).wait_with_output().unwrap().stdout).unwrap();
    assert!(
        rows.lines()
            .skip(1)
            .map(|row| row.split(',').nth(3).unwrap())
            .eq(&finishes),
        "the finish times differ"
    );
    let own_seconds = median_seconds(3, || {
        let (mut child, mut chunk) = (schedule(own_items), vec![0; 1 << 16]);
        while child.stdout.as_mut().unwrap().read(&mut chunk).unwrap() > 0 {}
        assert!(child.wait().unwrap().success());
    });
    let (theirs, ours) = (
        simpy_items as f64 / simpy_seconds,
        own_items as f64 / own_seconds,
    );
    println!(
        "  buffers {buffer}: SimPy {theirs:.0} items/s, schedule {ours:.0} items/s, equal finish times"
    );
    println!(
        "  {:.0} times as fast; at least 500: {}",
        ours / theirs,
        verdict(ours >= 500.0 * theirs)
    );
}

pub fn against_a_plain_loop() {
    const ITEMS: usize = 10_000_000;
    let (mut by_hand, mut stepped) = (0, 0);
    let loop_seconds = median_seconds(5, || {
        let (times, mut finishes) = (black_box(times()), [0i64; STATIONS]);
        for _ in 0..ITEMS {
            let mut arrival = 0;
            for (finish, time) in finishes.iter_mut().zip(times) {
                *finish = arrival.max(*finish) + time;
                arrival = *finish;
            }
            by_hand = black_box(arrival);
        }
    });
    let analysis = taktline::Model::from_yaml(&line())
        .unwrap()
        .analyze()
        .unwrap();
    let stepper_seconds = median_seconds(5, || {
        for finish in analysis
            .finishes(&format!("n{}", STATIONS - 1), 0)
            .unwrap()
            .take(ITEMS)
        {
            stepped = black_box(finish.unwrap().numerator());
        }
    });
    assert_eq!(stepped, by_hand.into());
    let (each, ratio) = (1e9 / ITEMS as f64, stepper_seconds / loop_seconds);
    println!(
        "  64-bit loop {:.1} ns an item, stepper {:.1} ns",
        loop_seconds * each,
        stepper_seconds * each
    );
    println!(
        "  {ratio:.2} times as long; at most 3: {}",
        verdict(ratio <= 3.0)
    );
}

pub fn streaming_memory(folder: &Path) {
    let file = written(folder, &shapes::multi_rate(STATIONS));
    let [few, many] = ["1e4", "2e7"].map(|cycles| {
        program_megabytes(&file, &format!("schedule --format csv --cycles {cycles}")).0
    });
    println!(
        "  {few:.1} MB for 10,000 rows, {many:.1} MB for 20,000,000; constant: {}",
        verdict(many < few + 1.0)
    );
}
