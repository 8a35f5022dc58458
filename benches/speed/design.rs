//! `stations`, `size` and `advise`.

use std::path::Path;

use crate::measure::{given, program_megabytes, program_seconds, report, verdict, written};
use crate::shapes;

/// `SCHOLL` is a folder with the graphs and two tables of optima: a file, what is given, and the optimum or its bounds.
pub fn scholl(table: &str, limit: u32) {
    let Some(folder) = given("SCHOLL") else {
        return;
    };
    let text = std::fs::read_to_string(folder.join(format!("{table}.tsv"))).unwrap();
    let rows: Vec<Vec<&str>> = text
        .lines()
        .map(|line| line.split('\t').collect())
        .collect();
    let (mut proved, mut total, mut slowest) = (0, 0.0, (0.0, String::new(), String::new()));
    for row in &rows[1..] {
        let flags = format!(
            "stations --{} {} --time-limit {limit}{}",
            rows[0][1],
            row[1],
            if table == "fewest" {
                " --threads 1"
            } else {
                ""
            }
        );
        let (found, time) = report(&folder.join(row[0]), &flags);
        let known: Vec<f64> = row[2]
            .trim_matches(['[', ']'])
            .split(',')
            .map(|bound| bound.parse().unwrap())
            .collect();
        assert!(
            found[rows[0][2]].as_f64() >= Some(known[0])
                && found["bound"].as_f64() <= known.last().copied(),
            "{row:?}: {found}"
        );
        (proved, total) = (proved + usize::from(found["optimal"] == true), total + time);
        slowest = if time > slowest.0 {
            (time, row[0].to_owned(), flags)
        } else {
            slowest
        };
    }
    let (count, megabytes) = (
        rows.len() - 1,
        program_megabytes(&folder.join(&slowest.1), &slowest.2).0,
    );
    let is_met = if table == "fewest" {
        proved == count && total <= 40.0 && megabytes <= 1024.0
    } else {
        proved >= 260
    };
    println!(
        "  {proved} of {count} proved within {limit} s each, none wrongly; {total:.1} s in all, the slowest {:.1} s and {megabytes:.0} MB: {}",
        slowest.0,
        verdict(is_met)
    );
}

pub fn many_tasks(folder: &Path) {
    let file = folder.join("tasks.csv");
    std::fs::write(&file, shapes::tasks(1_000)).unwrap();
    let (found, time) = report(&file, "stations --takt 1000");
    println!(
        "  1,000 tasks: {} stations, with a bound of {}, in {time:.2} s; at most 2: {}",
        found["count"],
        found["bound"],
        verdict(time <= 2.0)
    );
}

pub fn size_and_advice(folder: &Path) {
    let tool_changes = |index| {
        format!(
            "time: {}, pause: {{every: {}, time: {}}}",
            4 + shapes::scattered(index, 2),
            [4, 6, 12][index % 3],
            12 + shapes::scattered(index, 12)
        )
    };
    let (found, time) = report(
        &written(folder, &shapes::serial(10, tool_changes)),
        "size --places 30",
    );
    let places = &found["front"].as_array().unwrap().last().unwrap()["places"];
    println!(
        "  size, 10 stations with tool changes, to {places} places: {time:.2} s; proved within 5: {}",
        verdict(time <= 5.0 && found["optimal"] == true)
    );

    let file = written(
        folder,
        &shapes::serial(20, |index| {
            format!(
                "time: {{dist: exponential, mean: {}}}",
                6 + shapes::scattered(index, 5)
            )
        }),
    );
    let (found, time) = report(&file, "size --places 50");
    let interval = &found["front"].as_array().unwrap().last().unwrap()["interval"];
    let even: String = (1..20)
        .map(|index| {
            format!(
                " --set n{index}.buffer={}",
                50 * index / 19 - 50 * (index - 1) / 19
            )
        })
        .collect();
    let even = &report(&file, &format!("simulate --precision 0.1%{even}")).0["interval"]["mean"];
    println!(
        "  size, 50 places on 20 random stations: {interval} against {even} spread evenly, {time:.1} s; at most 30: {}",
        verdict(time <= 30.0)
    );

    for (name, model) in [
        ("plain", shapes::chain(100)),
        ("blocking", shapes::blocking(100)),
    ] {
        let milliseconds = 1e3 * program_seconds(9, &written(folder, &model), "advise");
        println!(
            "  advise, 100 {name} stations: {milliseconds:.0} ms; at most 100: {}",
            verdict(milliseconds <= 100.0)
        );
    }
}
