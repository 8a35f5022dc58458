//! Learning a model from a log, and writing a model's run as a log.

use std::io::Write;

use serde_json::Value;

use crate::support::{Scratch, assert_contains, converted, piped, project_file};

const ARRIVALS_AND_REWORK: &str = "unit: s
nodes:
  orders: {type: arrivals, every: {dist: exponential, mean: 60}}
  cut: {time: {dist: gamma, mean: 35, sd: 10}, after: orders, scrap: 4%, send: weld}
  weld: {time: {dist: lognormal, mean: 90, sd: 20}, machines: 2}
  test: {time: 25, after: weld, send: {pack: 90%, weld: 10%}}
  pack: {time: {dist: gamma, mean: 20, sd: 5}}";

const SHORT_BUFFERS: &str = "unit: s
nodes:
  cut: {time: {dist: gamma, mean: 60, sd: 20}, machines: 2}
  bend: {time: {dist: gamma, mean: 32, sd: 8}, after: cut, buffer: 3}
  weld: {time: {dist: gamma, mean: 94, sd: 20}, machines: 2, after: bend, buffer: 1}";

const CAPPED: &str = "unit: min
nodes:
  cut: {time: {dist: gamma, mean: 6, sd: 2}, wip: 4}
  weld: {time: {dist: gamma, mean: 9, sd: 3}, after: cut}
  pack: {time: {dist: gamma, mean: 8, sd: 3}, after: weld}";

const SHIFTS_PRODUCTS_AND_PEOPLE: &str = "unit: min
start: 2027-01-04
shifts: {day: {days: mon-fri, hours: [06:00-10:00, 10:30-14:00]}}
resources: {fitter: 1}
nodes:
  orders: {type: arrivals, every: {dist: gamma, mean: 20, sd: 12}, mix: {plain: 70%, sport: 30%}}
  cut: {time: {plain: 6, sport: 12}, by: fitter, after: orders, send: {plain: pack, sport: paint}}
  paint: {time: {dist: gamma, mean: 30, sd: 6}, send: pack}
  pack: {time: {dist: gamma, mean: 7, sd: 2}, by: fitter}";

fn log_of(model: &str, items: usize, seed: u32) -> String {
    piped(
        model,
        &format!("schedule --log --cycles {items} --seed {seed}"),
    )
    .output()
}

fn report_of(log: impl AsRef<[u8]>) -> Value {
    piped(log, "learn --format json").json()
}

/// The learned model, in the tidy form that has one line for each node.
fn model_of(log: &str) -> String {
    converted(piped(log, "learn --format yaml").output())
}

fn line_of<'a>(model: &'a str, node: &str) -> &'a str {
    let start = format!("  {node}:");
    let line = model.lines().find(|line| line.starts_with(&start));
    line.unwrap_or_else(|| panic!("no {node} in:\n{model}"))
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64, tolerance: f64) {
    let figure = figure.as_f64().unwrap();
    assert!(
        (figure - expected).abs() <= tolerance * expected,
        "{figure} is not {expected}"
    );
}

#[track_caller]
fn assert_station(report: &Value, name: &str, machines: u32, time: f64) {
    let stations = report["stations"].as_array().unwrap();
    let station = stations.iter().find(|it| it["name"] == name).unwrap();
    assert_eq!(station["machines"], machines, "{name}");
    assert_near(&station["time"], time, 0.05);
}

#[track_caller]
fn assert_matches_its_log(report: &Value) {
    let in_log = |figure: &str| report["log"][figure].as_f64().unwrap();
    assert_near(&report["model"]["interval"], in_log("interval"), 0.05);
    assert_near(&report["model"]["lead_time"], in_log("lead_time"), 0.25);
    assert!(report["unexplained"].as_f64().unwrap() <= 0.2, "{report}");
}

#[test]
fn arrivals_rework_and_scrap_come_back() {
    for seed in 1..=2 {
        let log = log_of(ARRIVALS_AND_REWORK, 3000, seed);
        let report = report_of(&log);
        assert_station(&report, "cut", 1, 35.0);
        assert_station(&report, "weld", 2, 90.0);
        assert_station(&report, "test", 1, 25.0);
        assert_matches_its_log(&report);
        let model = model_of(&log);
        assert_contains(line_of(&model, "arrivals"), "exponential");
        assert_contains(line_of(&model, "cut"), "scrap");
        assert_contains(line_of(&model, "test"), "weld: ");
    }
}

#[test]
fn buffers_come_back_and_foretell_what_a_machine_would_bring() {
    let log = log_of(SHORT_BUFFERS, 2000, 1);
    assert_matches_its_log(&report_of(&log));
    let model = model_of(&log);
    assert_contains(line_of(&model, "bend"), "buffer: 3");
    assert_contains(line_of(&model, "weld"), "buffer: 1");
    assert!(!model.contains("arrivals"), "{model}");

    let command = "simulate --set weld.machines=3 --precision 1% --format json";
    let truth = piped(SHORT_BUFFERS, command).json();
    let foretold = piped(&model, command).json();
    let true_interval = truth["interval"]["mean"].as_f64().unwrap();
    assert_near(&foretold["interval"]["mean"], true_interval, 0.05);
}

#[test]
fn a_cap_on_work_in_progress_comes_back() {
    let log = log_of(CAPPED, 1000, 1);
    assert_matches_its_log(&report_of(&log));
    assert_contains(line_of(&model_of(&log), "cut"), "wip: 4");
}

#[test]
fn shifts_products_and_shared_people_come_back() {
    let log = log_of(SHIFTS_PRODUCTS_AND_PEOPLE, 3000, 1);
    assert_matches_its_log(&report_of(&log));
    let model = model_of(&log);
    assert_contains(&model, "06:00-10:00");
    assert_contains(&model, "10:30-14:00");
    assert!(model.contains("fri") && !model.contains("sat"), "{model}");
    assert_contains(line_of(&model, "pack"), "by: fitter");
    let cut = line_of(&model, "cut");
    assert_contains(cut, "by: fitter");
    assert_contains(cut, "sport: paint");
    assert_contains(cut, "plain: pack");
}

/// Thirty items, one every 100 s. Each is cut for 20 s and then packed for 30 s.
/// `row` spells a visit from its item, its step, and the seconds of its start and its end.
fn small_log(header: &str, wait: u32, row: impl Fn(u32, &str, u32, u32) -> String) -> String {
    let mut log = format!("{header}\n");
    for item in 0..30 {
        let start = 100 * item;
        log += &row(item, "cut", start, start + 20);
        log += &row(item, "pack", start + 20 + wait, start + 50 + wait);
    }
    log
}

fn clock(seconds: u32) -> String {
    format!("08:{:02}:{:02}", seconds / 60, seconds % 60)
}

fn dated_log(date: &str) -> String {
    small_log("case,activity,start,end", 0, |item, step, start, end| {
        format!(
            "{item},{step},{date} {},{date} {}\n",
            clock(start),
            clock(end)
        )
    })
}

fn xes_log() -> String {
    let event = |step: &str, transition: &str, seconds: u32| {
        format!(
            "<event><string key='concept:name' value='{step}'/>\
             <string key='lifecycle:transition' value='{transition}'/>\
             <date key='time:timestamp' value='2026-03-02T{}+01:00'/></event>",
            clock(seconds)
        )
    };
    let traces = small_log("<log>", 0, |_, step, start, end| {
        let events = event(step, "start", start) + &event(step, "complete", end);
        if step == "cut" {
            format!("<trace>{events}")
        } else {
            format!("{events}</trace>\n")
        }
    });
    traces + "</log>"
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn one_log_in_every_form_gives_one_model() {
    let scans = small_log(
        "Line 4\n\nSerial;Station;Scan;Time",
        0,
        |item, step, start, end| {
            let out = format!("{item};{step};OUT;02.03.2026 {}\n", clock(end));
            out + &format!("{item};{step};IN;02.03.2026 {}\n", clock(start))
        },
    );
    let durations = small_log(
        "lot\tstep\tend\tDuration (s)",
        0,
        |item, step, start, end| {
            format!("{item}\t{step}\t{}\t{}\n", 1_772_438_400 + end, end - start)
        },
    );
    let expected = converted(
        "unit: s
nodes:
  arrivals: {type: arrivals, every: 100}
  cut: {time: 20, after: arrivals}
  pack: {time: 30, after: cut}",
    );
    let forms: [Vec<u8>; 7] = [
        dated_log("2026-03-02").into(),
        dated_log("3/20/2026").into(),
        gzipped(&dated_log("2026/03/02")),
        scans.into(),
        durations.into(),
        xes_log().into(),
        gzipped(&xes_log()),
    ];
    for form in forms {
        let model = piped(&form, "learn --format yaml").output();
        assert_eq!(converted(model), expected);
        assert_eq!(report_of(&form)["log"]["elapsed"], 50);
        assert_contains(&piped(&form, "analyze").refusal(), "taktline learn");
    }
}

#[test]
fn waiting_in_front_of_a_free_machine_is_said_first_and_becomes_a_delay() {
    let log = small_log("item,step,start,end", 200, |item, step, start, end| {
        format!("{item},{step},{start},{end}\n")
    });
    let report = report_of(&log);
    assert_near(&report["unexplained"], 0.8, 0.03);
    assert_near(&report["model"]["lead_time"], 250.0, 0.03);
    assert!(
        piped(&log, "learn")
            .output()
            .starts_with("Work and queues explain 20%")
    );
}

#[test]
fn faulty_rows_are_counted_and_do_not_bend_the_figures() {
    let day = "2026-03-02";
    let faults = format!(
        "3,cut,{day} 08:05:00,{day} 08:05:20\n\
         4,Start,{day} 08:06:40,{day} 08:06:40\n\
         70,cut,{day} 08:09:00,{day} 08:08:00\n\
         71,cut,{day} 08:49:59,\n\
         72,pack,{day} 07:59:00,{day} 07:59:30\n"
    );
    let run = piped(dated_log(day) + &faults, "learn --format json");
    for part in [
        "1 row of a dummy Start or End",
        "1 row with the end before the start",
        "1 row given twice",
        "1 row with a start or an end that has no match",
        "leaves out 1 item",
    ] {
        assert_contains(&run.stderr, part);
    }
    let report = run.json();
    assert_eq!(report["log"]["items"], 33);
    assert_eq!(report["log"]["lead_time"], 50);
    assert_eq!(report["log"]["interval"], 100);
}

#[test]
fn a_log_of_ends_alone_is_read_with_a_note() {
    let log = small_log("case,activity,timestamp", 0, |item, step, _, end| {
        format!("{item},{step},2026-03-02 {}\n", clock(end))
    });
    let run = piped(log, "learn --format json");
    assert_contains(&run.stderr, "when both the item and the station were free");
    assert_station(&run.json(), "pack", 1, 30.0);
}

#[test]
fn a_log_that_changes_half_way_gets_a_warning() {
    let mut log = String::from("item,step,start,end\n");
    for item in 0..200 {
        let time = if item < 100 { 20 } else { 40 };
        log += &format!("{item},cut,{},{}\n", 100 * item, 100 * item + time);
    }
    assert_contains(
        &piped(&log, "learn").stderr,
        "the time of `cut` changes by +100%",
    );
    let steady = piped(&log, "learn --from 10000 --format json");
    assert!(!steady.stderr.contains("drifts"), "{}", steady.stderr);
    assert_station(&steady.json(), "cut", 1, 40.0);
}

#[test]
fn what_cannot_be_learned_from_is_refused_with_its_cause() {
    let good = dated_log("2026-03-02");
    let few_rows: Vec<&str> = good.lines().take(9).collect();
    for (log, cause) in [
        (project_file("models/import/chair.csv"), "this is no log"),
        (
            good.replacen("2026-03-02 08:01:40", "soon", 1),
            "row 4: `start`: `soon` is not a time",
        ),
        (dated_log("02/03/2026"), "--dates day-first"),
        (few_rows.join("\n"), "4 whole items"),
        (
            xes_log().replace("</log>", ""),
            "the file ends inside the log",
        ),
    ] {
        assert_contains(&piped(log, "learn").refusal(), cause);
    }
    piped(dated_log("02/03/2026"), "learn --dates day-first").output();
}

#[test]
fn columns_can_be_named_and_names_stay_text() {
    let log = small_log("a,b,c,d", 0, |item, step, start, end| {
        format!("{item},\"{step}: [x], #1\",{start},{end}\n")
    });
    let flags = "--column item=a --column step=b --column start=3 --column end=d";
    let report = piped(log, &format!("learn --format json {flags}")).json();
    assert_station(&report, "pack: [x], #1", 1, 30.0);
}

#[test]
fn the_model_is_never_written_over_the_log() {
    let folder = Scratch::with("scans", dated_log("2026-03-02"));
    let message = folder.shell("taktline learn scans -o scans").refusal();
    assert_contains(&message, "this is the file that was read");
    assert_eq!(folder.read("scans"), dated_log("2026-03-02"));
}
