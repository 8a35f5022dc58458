//! What is saved always opens, however fast the keys come and however late the other threads answer.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::Driver;
use crate::analysis::Watch;
use crate::error::Result;
use crate::evaluate::Trial;
use crate::formats::yaml;
use crate::model::Model;
use crate::properties::seeded;
use crate::tui::app::event::Effect;

/// One item goes round. A batch of two in this loop is refused, since the rates then disagree.
const LOOP: &str =
    "final: b\nnodes:\n  a: { time: 2, after: b, stock: 1 }\n  b: { time: 3, after: a }\n";
/// One place fewer in front of the tray is a deadlock.
const BATCH: &str = "nodes:\n  a: { time: 1 }\n  tray: { type: div, q: 3, after: a, buffer: 2 }\n";
/// This line cannot deadlock, but a huge time overflows.
const OPEN: &str = "nodes:\n  a: { time: 4 }\n  b: { time: 3.5, after: a }\n";

/// A plant, in which the time of `cut` cannot fall below its manual part.
const PLANT: &str = "resources: { anna: 1 }\nnodes:\n  cut: { time: 2, by: anna, manual: 2 }\n  pack: { time: 1, by: anna, after: cut, buffer: 1 }\n";

#[test]
fn an_undo_does_not_let_a_refused_edit_be_saved() {
    let mut driver = Driver::model(LOOP);
    driver.types_ahead("i\t\t\t\tv 2\n+uw").finish_work();
    driver.shows("Refused").shows("the rates disagree");
    assert_eq!(driver.text_on_disk(), LOOP);
    assert!(!driver.is_unsaved());
}

#[test]
fn a_time_that_overflows_is_not_saved_ahead_of_its_analysis() {
    let mut driver = Driver::model(OPEN);
    driver.types_ahead("ke1e38\nw").finish_work();
    assert_eq!(driver.shows("overflow").text_on_disk(), OPEN);
}

#[test]
fn a_broken_model_is_saved_only_once_it_is_repaired() {
    let broken = BATCH.replace("buffer: 2", "buffer: 0");
    let mut driver = Driver::model(&broken);
    assert_eq!(driver.keys("bw").shows("not saved").text_on_disk(), broken);
    assert_eq!(driver.keys("bw").shows("Saved").text_on_disk(), BATCH);
}

#[derive(Debug, Clone)]
enum Step {
    Type(&'static str),
    /// One of the analyses under way ends.
    EndAnalysis(Index),
    /// The disk finishes its oldest job.
    EndDiskJob,
    /// The dashboard looks at its file, as it does twice a second.
    CheckFile,
}

fn step() -> impl Strategy<Value = Step> {
    let edits = vec!["+", "-", "b", "B", "d", "j", "k", "l", "inew 2\n"];
    let harmful = vec![
        "i\t\t\t\tv 2\n\x1b",
        "e1e38\n\x1b",
        "e‹stock›0\n\x1b",
        "BB",
        "e‹priority›1\n\x1b",
    ];
    prop_oneof![
        3 => select(edits).prop_map(Step::Type),
        3 => select(harmful).prop_map(Step::Type),
        3 => select(vec!["u", "u", "\x12"]).prop_map(Step::Type),
        4 => Just(Step::Type("w")),
        2 => any::<Index>().prop_map(Step::EndAnalysis),
        3 => Just(Step::EndDiskJob),
        1 => Just(Step::CheckFile),
    ]
}

fn pending_where(driver: &Driver, is_wanted: fn(&Effect) -> bool) -> Vec<usize> {
    let pending = &driver.bench.pending;
    (0..pending.len())
        .filter(|&index| is_wanted(&pending[index]))
        .collect()
}

fn take(driver: &mut Driver, step: &Step) {
    match step {
        Step::Type(keys) => {
            driver.types_ahead(keys);
        }
        Step::EndAnalysis(choice) => {
            let analyses = pending_where(driver, |effect| matches!(effect, Effect::Analyse(_)));
            if !analyses.is_empty() {
                driver.finish_task(*choice.get(&analyses));
            }
        }
        Step::EndDiskJob => {
            let jobs = pending_where(driver, |effect| matches!(effect, Effect::Disk(_)));
            if let Some(&oldest) = jobs.first() {
                driver.finish_task(oldest);
            }
        }
        Step::CheckFile => {
            driver.bench.check_file();
        }
    }
}

fn runs(model: &Model) -> Result<()> {
    let outcome = Trial::usual(&Watch::default()).outcome(model)?;
    assert!(outcome.is_some(), "a deadlock in\n{}", yaml::write(model));
    Ok(())
}

#[track_caller]
fn assert_file_opens(driver: &Driver) {
    let text = driver.text_on_disk();
    if let Err(error) = yaml::read(&text).and_then(|model| runs(&model)) {
        panic!("{error}\n{text}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_is_saved_always_opens(
        text in select(vec![LOOP, BATCH, OPEN, PLANT]),
        steps in prop::collection::vec(step(), 1..30),
    ) {
        let mut driver = Driver::model(text);
        for step in &steps {
            take(&mut driver, step);
            assert_file_opens(&driver);
        }
        while !driver.bench.pending.is_empty() {
            assert_file_opens(driver.finish_task(0));
        }
        prop_assert!(driver.bench.state().keyboard.held.is_empty(), "keys wait for ever");
    }
}
