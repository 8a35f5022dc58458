//! The searches: `stations`, `size` and `advise`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::measure::{model_file, path_from, program_memory, program_seconds, report, verdict};
use crate::shapes;

/// The fewest stations for a given takt, on Scholl's instances.
pub fn fewest_stations() {
    let Some(folder) = path_from("SCHOLL") else {
        return;
    };
    let results = solve_instances(&folder, "fewest.tsv", "--time-limit 5 --threads 1");
    let is_met = results.proved == results.instances
        && results.total_seconds <= 40.0
        && results.megabytes_of_slowest <= 1024.0;
    results.print(is_met);
}

/// The shortest takt for a given number of stations, on Scholl's instances.
pub fn shortest_takt() {
    let Some(folder) = path_from("SCHOLL") else {
        return;
    };
    let results = solve_instances(&folder, "shortest.tsv", "--time-limit 10");
    results.print(results.proved >= 260);
}

/// One row of a table of known optima.
struct Instance {
    file: PathBuf,
    /// The command that asks this instance's question.
    command: String,
    /// The key of the answer in the JSON report.
    answer_key: String,
    /// The optimum lies between these two, which are equal if it is known.
    lower_bound: f64,
    upper_bound: f64,
}

/// The table's columns are the file, what is given, and the optimum or its bounds, as in `[12,13]`.
/// The headers of the last two are a flag of `stations` and a key of its report.
fn read_instances(folder: &Path, table: &str, flags: &str) -> Vec<Instance> {
    let text = std::fs::read_to_string(folder.join(table)).unwrap();
    let mut rows = text.lines().map(three_columns);
    let [_, given_flag, answer_key] = rows.next().unwrap();
    let mut instances = Vec::new();
    for [file, given, optimum] in rows {
        let bounds = optimum.trim_matches(['[', ']']);
        let (lower, upper) = bounds.split_once(',').unwrap_or((bounds, bounds));
        instances.push(Instance {
            file: folder.join(file),
            command: format!("stations --{given_flag} {given} {flags}"),
            answer_key: answer_key.to_owned(),
            lower_bound: lower.parse().unwrap(),
            upper_bound: upper.parse().unwrap(),
        });
    }
    instances
}

fn three_columns(row: &str) -> [&str; 3] {
    let mut cells = row.split('\t');
    std::array::from_fn(|_| cells.next().unwrap())
}

#[derive(Default)]
struct Results {
    instances: usize,
    proved: usize,
    total_seconds: f64,
    seconds_of_slowest: f64,
    megabytes_of_slowest: f64,
}

impl Results {
    fn print(&self, is_met: bool) {
        println!(
            "  {} of {} proved within the time limit, none wrongly; {:.1} s in all, \
             the slowest {:.1} s and {:.0} MB: {}",
            self.proved,
            self.instances,
            self.total_seconds,
            self.seconds_of_slowest,
            self.megabytes_of_slowest,
            verdict(is_met)
        );
    }
}

fn solve_instances(folder: &Path, table: &str, flags: &str) -> Results {
    let instances = read_instances(folder, table, flags);
    let mut results = Results {
        instances: instances.len(),
        ..Results::default()
    };
    let mut slowest = &instances[0];
    for instance in &instances {
        let report = report(&instance.file, &instance.command);
        let answer = report.json[&instance.answer_key].as_f64().unwrap();
        let bound = report.json["bound"].as_f64().unwrap();
        assert!(
            answer >= instance.lower_bound && bound <= instance.upper_bound,
            "{} {}: {}",
            instance.command,
            instance.file.display(),
            report.json
        );
        if report.json["optimal"] == true {
            results.proved += 1;
        }
        results.total_seconds += report.seconds;
        if report.seconds > results.seconds_of_slowest {
            results.seconds_of_slowest = report.seconds;
            slowest = instance;
        }
    }
    results.megabytes_of_slowest = program_memory(&slowest.file, &slowest.command).megabytes;
    results
}

pub fn many_tasks(folder: &Path) {
    let file = folder.join("tasks.csv");
    std::fs::write(&file, shapes::tasks(1_000)).unwrap();
    let report = report(&file, "stations --takt 1000");
    println!(
        "  1,000 tasks: {} stations, with a bound of {}, in {:.2} s; at most 2: {}",
        report.json["count"],
        report.json["bound"],
        report.seconds,
        verdict(report.seconds <= 2.0)
    );
}

pub fn size_and_advice(folder: &Path) {
    size_with_tool_changes(folder);
    size_with_random_times(folder);
    advise(folder, "plain", &shapes::chain(100));
    advise(folder, "blocking", &shapes::blocking(100));
}

fn size_with_tool_changes(folder: &Path) {
    let model = shapes::serial(10, |station| {
        let time = 4 + shapes::scattered(station, 2);
        let every = [4, 6, 12][station % 3];
        let pause = 12 + shapes::scattered(station, 12);
        format!("time: {time}, pause: {{every: {every}, time: {pause}}}")
    });
    let report = report(&model_file(folder, &model), "size --places 30");
    println!(
        "  size, 10 stations with tool changes, to {} places: {:.2} s; proved within 5: {}",
        largest_layout(&report.json)["places"],
        report.seconds,
        verdict(report.seconds <= 5.0 && report.json["optimal"] == true)
    );
}

fn size_with_random_times(folder: &Path) {
    const STATIONS: usize = 20;
    const PLACES: usize = 50;
    let model = shapes::serial(STATIONS, |station| {
        let mean = 6 + shapes::scattered(station, 5);
        format!("time: {{dist: exponential, mean: {mean}}}")
    });
    let file = model_file(folder, &model);
    let sized = report(&file, &format!("size --places {PLACES}"));

    let gaps = STATIONS - 1;
    let mut simulate_even_spread = String::from("simulate --precision 0.1%");
    for station in 1..STATIONS {
        let buffer = PLACES * station / gaps - PLACES * (station - 1) / gaps;
        simulate_even_spread += &format!(" --set n{station}.buffer={buffer}");
    }
    let even_spread = report(&file, &simulate_even_spread);
    println!(
        "  size, {PLACES} places on {STATIONS} random stations: {} against {} spread evenly, \
         {:.1} s; at most 30: {}",
        largest_layout(&sized.json)["interval"],
        even_spread.json["interval"]["mean"],
        sized.seconds,
        verdict(sized.seconds <= 30.0)
    );
}

/// Of the layouts in a report of `size`, the one with the most places.
fn largest_layout(report: &Value) -> &Value {
    report["front"].as_array().unwrap().last().unwrap()
}

fn advise(folder: &Path, name: &str, model: &str) {
    let milliseconds = 1e3 * program_seconds(9, &model_file(folder, model), "advise");
    println!(
        "  advise, 100 {name} stations: {milliseconds:.0} ms; at most 100: {}",
        verdict(milliseconds <= 100.0)
    );
}
