//! Lines with buffers, and dataflow graphs beside Kiter.

use std::hint::black_box;
use std::process::Command;

use crate::measure::{
    Turns, given, median_seconds, program_megabytes, program_seconds, report, seconds, verdict,
};
use crate::shapes;

pub fn buffers() {
    let models = ["1.1", "1.000000001"].map(|time| {
        taktline::Model::from_yaml(&format!(
            "nodes: {{a: {{time: 1}}, b: {{time: {time}, after: a, buffer: 1}}}}"
        ))
        .unwrap()
    });
    let fills = models.each_ref().map(|model| {
        model
            .analyze()
            .unwrap()
            .node("a")
            .unwrap()
            .regime
            .unwrap()
            .ks
    });
    let turns = Turns::of(301, |index| {
        median_seconds(11, || drop(black_box(models[index].analyze())))
    });
    let ([soon, late], ratio) = (turns.medians(), turns.ratio(1, 0));
    println!(
        "  a buffer that fills after {fills:?} cycles: {:.1} and {:.1} us, ratio {ratio:.2}; at most 2: {}",
        soon * 1e6,
        late * 1e6,
        verdict(ratio <= 2.0)
    );
    let chain = taktline::Model::from_yaml(&shapes::blocking(1_000)).unwrap();
    let milliseconds = 1e3
        * median_seconds(51, || {
            drop(black_box(
                chain.with(&["n500.time=50"]).unwrap().analyze().unwrap(),
            ))
        });
    println!(
        "  a blocking chain of 1,000, changed and analysed: {milliseconds:.1} ms; at most 16: {}",
        verdict(milliseconds <= 16.0)
    );
}

pub fn against_kiter() {
    let Some((kiter, graphs)) = given("KITER").zip(given("KITER_GRAPHS")) else {
        return;
    };
    let interval = |report: &serde_json::Value| report["limit"]["interval"].as_f64().unwrap();
    let mut ratios = Vec::new();
    for name in ["BlackScholes", "Echo", "H264", "JPEG2000", "PDectect"]
        .iter()
        .flat_map(|name| [name.to_string(), format!("{name}_sized")])
    {
        let (file, mut printed) = (graphs.join(format!("IB5CSDF/{name}.xml")), Vec::new());
        let mut theirs = || {
            seconds(|| {
                printed = Command::new(&kiter)
                    .arg("-f")
                    .arg(&file)
                    .args(["-a", "KPeriodicThroughput"])
                    .output()
                    .unwrap()
                    .stdout
            })
        };
        let rounds = if theirs() < 1.0 { 15 } else { 3 };
        let turns = Turns::of(rounds, |index| {
            if index == 0 {
                theirs()
            } else {
                program_seconds(1, &file, "analyze")
            }
        });
        let ([theirs, ours], ratio) = (turns.medians(), turns.ratio(0, 1));
        let period: f64 = String::from_utf8(printed)
            .unwrap()
            .split("Period is")
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!(
            (interval(&report(&file, "analyze").0) / period - 1.0).abs() < 1e-5,
            "{name}: the intervals differ"
        );
        println!(
            "  {name}: Kiter {:.0} ms, analyze {:.0} ms, {ratio:.1} times as fast; at least 1: {}",
            theirs * 1e3,
            ours * 1e3,
            verdict(ratio >= 1.0)
        );
        ratios.push(ratio);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!(
        "  geometric mean {mean:.1}; at least 3: {}",
        verdict(mean >= 3.0)
    );
    for (name, expected, most) in [
        ("autogen4", 36.0, 1.0),
        ("autogen1", 26_040.0, 1.0),
        ("autogen2", 4_947_260.0, 15.0),
    ] {
        let file = graphs.join(format!("AGB5CSDF/{name}.xml"));
        let ((found, time), megabytes) = (
            report(&file, "analyze"),
            program_megabytes(&file, "analyze").0,
        );
        assert_eq!(interval(&found), expected);
        println!(
            "  {name}: {time:.2} s, {megabytes:.0} MB; at most {most} s and 1 GB: {}",
            verdict(time <= most && megabytes <= 1024.0)
        );
    }
}
