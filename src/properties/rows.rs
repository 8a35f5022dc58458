//! The quick stepper against the literal one.

use std::cell::Cell;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::lines::{RandomLine, coupled_lines, lines};
use super::{analysed, seeded, stepped_times};
use crate::stepper::Stepper;

#[test]
fn rows_give_the_same_times_onward_after_a_jump_and_back() {
    let config = seeded(400);
    let cases = config.cases;
    let in_rows = Cell::new(0);
    let outcome = TestRunner::new(config).run(
        &prop_oneof![lines(4), coupled_lines(4)],
        |RandomLine(model)| {
            let analysis = analysed(&model);
            for node in model.nodes() {
                let mut stepper = Stepper::new(Arc::clone(&analysis), &[node], 0).unwrap();
                if !matches!(stepper, Stepper::Rows(_)) {
                    return Ok(());
                }
                let [starts, finishes, leaves] = stepped_times(&analysis, node, 420);
                for cycles in [0..30, 35..50, 400..420, 1..9] {
                    stepper.run(cycles.clone()).unwrap();
                    let wanted = cycles.start as usize..cycles.end as usize;
                    prop_assert_eq!(stepper.finishes(0, cycles), &finishes[wanted.clone()]);
                    let expected = [&starts[wanted.clone()], &leaves[wanted]];
                    prop_assert_eq!(stepper.starts_and_leaves(0), Some(expected));
                }
            }
            in_rows.set(in_rows.get() + 1);
            Ok(())
        },
    );
    outcome.unwrap();
    assert!(
        10 * in_rows.get() > cases,
        "only {} of {cases} lines ran in rows",
        in_rows.get()
    );
}
