//! Files that were once misread give the right model, or are refused.

use super::{brief, run_on_file};
use crate::support::piped;

#[test]
fn files_that_were_misread_give_their_model() {
    for (file, model, note) in [
        (
            "merged-cells.xlsx",
            "unit min; cut 10; drill 6 machines 2 after cut; sand 15 machines 2 after cut; pack 2 after drill sand",
            "",
        ),
        (
            "merged-minsec.xlsx",
            "unit s; cut 90; pack 45 after cut",
            "added up",
        ),
        (
            "clock-mmss.xlsx",
            "unit s; cut 120; paint 300 after cut",
            "",
        ),
        (
            "clock-long.xlsx",
            "unit s; cure 129600; paint 7200 after cure",
            "",
        ),
        (
            "format-unit.xlsx",
            "unit min; cut 4; cure 120 after cut",
            "",
        ),
        ("id-decimals.xlsx", "1.125 4; 2 3 after 1.125", ""),
        (
            "hidden-row.xlsx",
            "unit min; cut 4; old oven 30 after cut; pack 2 after old oven",
            "hidden in the workbook: row 3",
        ),
        (
            "multiline-amp.yaml",
            "description Parts go to cut & drill then to paint & pack.; a 4",
            "",
        ),
        ("anchor-after-block.yaml", "primer 3", ""),
        ("own-key.yaml", "a 4", ""),
        ("templates-noanchor.yaml", "a 4", ""),
        (
            "buffer-size.xml",
            "name pair; a 4; b 3 after a",
            "ignored `bufferSize`",
        ),
        (
            "latency.xml",
            "name pair; a 4; b 3 after a",
            "ignored `latency`",
        ),
        (
            "mapping.xml",
            "name pair; a 4; b 3 after a",
            "ignored `mapping`",
        ),
    ] {
        let run = run_on_file("faults", file, "convert");
        assert!(run.stderr.contains(note), "{file}: {}", run.stderr);
        assert_eq!(brief(run), model, "{file}");
    }
    assert_eq!(run_on_file("faults", "after-end.alb", "convert").stderr, "");
}

#[test]
fn files_that_were_misread_are_refused() {
    for (file, cause) in [
        ("error-row.csv", "cell C3 holds the error `#N/A`"),
        ("error-row.xlsx", "cell C3 holds the error `#N/A`"),
        ("error-ref.xlsx", "cell A3 holds the error `#REF!`"),
        ("formula-no-value.xlsx", "is a formula with no saved result"),
        (
            "formula-row.xlsx",
            "cell A3 is a formula with no saved result",
        ),
        (
            "merged-header.xlsx",
            "`manual Time (s)` and `auto Time (s)` could each be the time",
        ),
        ("clock-other-column.xlsx", "`1:30` is ambiguous"),
        ("anchor-mixup.yaml", "the anchor `&t` is defined twice"),
        ("dedent-anchor.yaml", "unknown key `oven`"),
        ("tags.yaml", "the tag `!min`"),
        ("backwards.xml", "is an `in` port"),
        ("two-times.alb", "`1 120 150` is not a task and one time"),
    ] {
        let message = run_on_file("faults", file, "convert").refusal();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(
        brief(run_on_file(
            "faults",
            "merged-header.xlsx",
            "convert --column time=auto"
        )),
        "unit s; cut 20; pack 3 after cut"
    );
}

#[test]
fn exports_of_planning_programs_give_their_model() {
    const CUT_THEN_LAG: &str =
        "Cut 5; Cut +2 type delay 2 after Cut; Drill 3 after Cut +2; Pack 2 after Drill";
    let in_days = format!("unit d; {CUT_THEN_LAG}");
    for (file, model, note) in [
        (
            "msp-uid2.csv",
            "Cut 5; Drill 3; Paint 4 after Cut; Pack 2 after Drill Paint",
            "ignored the column `ID`",
        ),
        (
            "msp-inactive.csv",
            "unit d; Cut 5; Pack 2 after Cut",
            "left out what is not active: row 4 (`Rework`)",
        ),
        (
            "msp-edays.csv",
            "unit d; Cut 5; Cure 3 after Cut; Cure +1 type delay 1 after Cure; Pack 2 after Cure +1",
            "counted elapsed time, as in `2FS+1 eday`",
        ),
        (
            "p6-lag-read-as-task.csv",
            "Cut 5; Drill 3; Drill +10 type delay 10 after Drill; Pack 2 after Drill +10; done type and after Cut Pack",
            "predecessors from `Predecessor Details`",
        ),
        (
            "p6-details-lag.csv",
            CUT_THEN_LAG,
            "predecessors from `Predecessor Details`",
        ),
        (
            "second-link-column-lag-lost.csv",
            &in_days,
            "ignored the column `Predecessors`",
        ),
        (
            "p6-two-row-header.xlsx",
            &in_days,
            "links from the sheet `TASKPRED`",
        ),
    ] {
        let run = run_on_file("faults", file, "convert");
        assert!(run.stderr.contains(note), "{file}: {}", run.stderr);
        assert_eq!(brief(run), model, "{file}");
    }
}

#[test]
fn a_plan_in_any_language_needs_the_length_of_its_working_day() {
    for (file, model) in [
        (
            "msp-de.csv",
            "unit h; Sägen 8; Bohren 4 after Sägen; Bohren +12 type delay 12 after Bohren; Packen 16 after Bohren +12",
        ),
        (
            "msp-ru.csv",
            "unit h; Резка 8; Сверление 4 after Резка; Упаковка 16 after Сверление",
        ),
    ] {
        let message = run_on_file("faults", file, "convert").refusal();
        assert!(message.contains("how long a working day is"), "{message}");
        assert!(message.contains("`--day 8h`"), "{message}");
        assert_eq!(
            brief(run_on_file("faults", file, "convert --day 8h")),
            model
        );
    }
}

#[test]
fn a_sheet_of_links_is_read_like_any_other() {
    assert_eq!(
        brief(run_on_file(
            "faults",
            "lag-sheet-format-unit.xlsx",
            "convert"
        )),
        "unit s; cut 40; cut +120 type delay 120 after cut; drill 60 after cut +120; pack 30 after drill"
    );
    let message = run_on_file("faults", "link-sheet-past-column-12.xlsx", "convert").refusal();
    assert!(
        message.contains("row 3: sheet `TASKPRED`: the link `SS` is not"),
        "{message}"
    );
    assert!(message.contains("| ... | SS"), "{message}");
}

#[test]
fn a_stock_with_no_task_before_it_is_told() {
    let run = run_on_file("faults", "first-row-stock.csv", "convert");
    assert!(
        run.stderr
            .contains("left out the buffer and the stock in front of `cut`"),
        "{}",
        run.stderr
    );
    assert_eq!(brief(run), "cut 4; fold 3 after cut stock 5");
}

#[test]
fn a_last_task_that_continues_the_numbering_is_no_total() {
    let run = run_on_file("faults", "last-task-dropped-as-total.csv", "convert");
    assert!(
        run.stderr.contains("add `--rows 2..4` if it is a total"),
        "{}",
        run.stderr
    );
    assert_eq!(
        brief(run),
        "1 4; 2 3 after 1; 3 5; 4 12; done type and after 2 3 4"
    );
}

#[test]
fn mermaid_finds_no_icon_and_no_maths_in_a_name() {
    let decoded = run_on_file("faults", "names.json", "convert --format mermaid")
        .output()
        .replace("#58;", ":")
        .replace("#36;", "$");
    assert!(
        decoded.contains("fa-car") && !decoded.contains("fa:fa-") && !decoded.contains("$$"),
        "{decoded}"
    );
}

#[test]
fn far_finishes_are_rounded_from_their_exact_values() {
    let rows = piped(
        "nodes: {a: {time: 1/3}}",
        "schedule --from 1e18 --cycles 2 --format csv",
    )
    .output();
    assert!(
        rows.contains(",333333333333333333.333333,333333333333333333.666667,"),
        "{rows}"
    );
}

#[test]
fn an_order_that_does_not_fill_its_last_batch_is_told() {
    let line = "nodes: {a: {time: 1}, tray: {type: div, q: 10, after: a}, out: {type: mul, q: 10, after: tray}}";
    assert!(
        piped(line, "analyze --items 25")
            .stderr
            .contains("waits for item 30 of a")
    );
    assert_eq!(piped(line, "analyze --items 30").stderr, "");
}
