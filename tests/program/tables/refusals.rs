//! A refused table shows the rows in question, and offers flags that work when they are pasted.

use super::{brief, convert, convert_workbook, offered_flags};
use crate::support::piped;

/// Runs each of the flags that the refusal of a table offers. `given` are the flags that the user
/// has typed already, and `expected` each offer with the model that it must give.
#[track_caller]
fn assert_offers(table: &str, given: &str, expected: &[(&str, &str)]) {
    let message = convert(table, given).refusal();
    let expected_flags: Vec<&str> = expected.iter().map(|&(flags, _)| flags).collect();
    assert_eq!(offered_flags(&message), expected_flags, "{message}");
    for (flags, model) in expected {
        assert_eq!(
            brief(convert(table, &format!("{given} {flags}"))),
            *model,
            "{flags}"
        );
    }
}

#[test]
fn a_question_shows_the_first_rows() {
    assert_eq!(
        convert("Line 4\n\ntask,time,duration\ncut,4,5\npaint,12,13\npack,1,2", "").refusal(),
        "error: t.csv: row 3: `time` and `duration` could each be the time
  row 3: task  | time | duration
  row 4: cut   | 4    | 5
  row 5: paint | 12   | 13
  fix: add `--column time=time`, or `--column time=duration`, or `--column time=time,duration` to add them up
"
    );
}

#[test]
fn a_mistake_shows_its_row_under_the_header() {
    assert_eq!(
        convert("task,time,after\ncut,4,\nsand,1,cut\npaint,2,ctu", "").refusal(),
        "error: t.csv: row 4: node `paint`: unknown predecessor `ctu`
  row 1: task  | time | after
  row 4: paint | 2    | ctu
  fix: did you mean `cut`?
"
    );
}

#[test]
fn each_answer_to_a_question_about_columns_opens_the_table() {
    assert_offers(
        "what,red,Blue one,wants\na,1,7,\nb,2,8,\nc,3,9,a b",
        "",
        &[
            ("--column time=red", "a 1; b 2; c 3 after a b"),
            ("--column time=3", "a 7; b 8; c 9 after a b"),
            ("--column time=red,3", "a 8; b 10; c 12 after a b"),
            (
                "--column variant=red,3",
                "a red 1 Blue one 7 mix red 50% Blue one 50%; b red 2 Blue one 8 mix red 50% Blue one 50%; c red 3 Blue one 9 after a b",
            ),
        ],
    );
    assert_offers(
        "task,Time,Time\na,1,7",
        "",
        &[
            ("--column time=Time", "a 1"),
            ("--column time=3", "a 7"),
            ("--column time=Time,3", "a 8"),
        ],
    );
    assert_offers(
        "task,time,machines,servers\na,6,2,3",
        "",
        &[
            ("--column machines=machines", "a 6 machines 2"),
            ("--column machines=servers", "a 6 machines 3"),
            ("--column machines=none", "a 6"),
        ],
    );
    assert_offers(
        "task,cost\na,4\nb,5",
        "",
        &[("--column time=cost", "a 4; b 5 after a")],
    );
    assert_offers(
        "task,time,when\nA,1,at once\nB,2,once A is done\nC,2,once A is done",
        "",
        &[("--column ignore=when", "A 1; B 2 after A; C 2 after B")],
    );
    assert_offers(
        "task,time\na,1\nb,2,urgent",
        "",
        &[("--column ignore=3", "a 1; b 2 after a")],
    );
}

#[test]
fn rows_that_share_a_name_are_not_added_up_unasked() {
    assert_offers(
        "Station,Time,Model\nS1,20,Sedan\nS1,8,Van\nS2,26,Sedan\nS2,10,Van",
        "",
        &[
            ("--column category=Model", "S1 28; S2 36 after S1"),
            (
                "--column name=none",
                "1 20; 2 8 after 1; 3 26 after 2; 4 10 after 3",
            ),
        ],
    );
}

#[test]
fn rows_without_a_time_can_be_left_out() {
    let table = "task,time\na,1\nSubtotal,1\nb,tbd\nc,3\nd,\ne,5";
    assert_offers(
        table,
        "",
        &[("--rows 2,5,7", "a 1; c 3 after a; e 5 after c")],
    );
    assert_offers(table, "--rows 4..7", &[("--rows 5,7", "c 3; e 5 after c")]);
}

#[test]
fn a_missing_unit_can_be_given() {
    assert_offers(
        "task,time\na,2\nb,90 s",
        "",
        &[("--unit s", "unit s; a 2; b 90 after a")],
    );
    assert_offers(
        "task,time\na,1:30\nb,0:45",
        "",
        &[
            ("--unit min", "unit min; a 1.5; b 0.75 after a"),
            ("--unit h", "unit h; a 1.5; b 0.75 after a"),
        ],
    );
}

#[test]
fn an_offer_also_answers_the_refusal_that_would_follow() {
    assert_offers(
        "task,cost\na,4\nb,later\nc,5",
        "",
        &[("--rows 2,4 --column time=cost", "a 4; c 5 after a")],
    );
}

#[test]
fn a_flag_that_would_fail_is_not_offered() {
    // Row 3 cannot be left out, since row 4 names it.
    assert_offers("task,time,after\na,1,\nb,,a\nc,3,b", "", &[]);
    // Without row 3, the link to position 3 would point at another task.
    assert_offers(
        "task,time,after\ncut,1,\ndry,,\nsand,3,1\noil,4,1\npack,5,3",
        "",
        &[],
    );
    // Whichever column is the time, the misspelt link must be fixed first.
    let message = convert(
        "task,time,duration,after\ncut,1,2,\ndry,3,4,cut\npack,5,6,dyr",
        "",
    )
    .refusal();
    assert!(message.contains("unknown predecessor `dyr`"), "{message}");
}

#[test]
fn another_sheet_is_offered_by_its_quoted_name() {
    let sheets = [
        ("Plan", "task,time,duration\na,x,y"),
        ("Ann's line", "what,long\nsaw,4\ndry,5"),
    ];
    let message = convert_workbook(&sheets, "").refusal();
    assert_eq!(
        offered_flags(&message),
        [r"--sheet 'Ann'\''s line'"],
        "{message}"
    );
    let run = convert_workbook(&sheets, offered_flags(&message)[0]);
    assert_eq!(brief(run), "saw 4; dry 5 after saw");
}

#[test]
fn what_cannot_be_read_is_refused_by_its_cause() {
    for (table, cause) in [
        (
            "task,time,wants\ncut,1,\ndry,2,cut\npack,3,dyr",
            "unknown predecessor `dyr`",
        ),
        (
            "task,time,when\nA,1,at once\nB,2,once A is done\nC,2,once A is done",
            "`when` seems to name other rows",
        ),
        (
            "task,time,xyz\n1,1,\n2,2,1\n3,2,1\n4,2,2.3",
            "`xyz` seems to name other rows",
        ),
        (
            "task,time,xyz\n1,1,\n2,2,1\n3,2,1\n4,2,23",
            "`xyz` seems to name other rows",
        ),
        (
            "task,time,wants\ncut,1,brak\ndry,2,cut\nfold,2,dry\npack,3,dyr",
            "unknown predecessor `brak`",
        ),
        ("id,time,after\n1,1,\n2,2,1SS+1", "not finish-to-start"),
        ("id,time,after,type\n1,1,,\n2,2,1,FF", "not finish-to-start"),
        (
            "id,time,after\n1,1 d,\n2,2 d,1FS-1 d",
            "the lag is negative",
        ),
        (
            "ID,Task Name,Duration\n1,a,1 wk\n2,b,2 days",
            "how long a working day is",
        ),
        ("task,time,after\na,1,\nb,2,a\nb,3,a", "duplicate name"),
        ("4\n6\n3\n9\n,2\n1,3\n-1,-1", "`,2` is not a time"),
        ("task,takt time\nsaw,4\ndrill,4", "no column for the time"),
        (
            "from,to,from_time,to_time\nA,B,3,4\nA,C,3,2",
            "each row is a link",
        ),
        (
            "what,time,after,setup\na,4,,1,Cut\nb,9,a,2,Turn",
            "this row has 5 cells, but the header has 4",
        ),
        ("id,time,after\n1,1,\n2,2,1: FS -2", "the lag is negative"),
        (
            "id,time,Predecessors,Predecessor Details\n1,1,,\n2,2,1,1: SS",
            "not finish-to-start",
        ),
        (
            "id,time,Predecessors,Predecessor Details\n1,1,,\n2,2,1FS+1,1: FS 2",
            "could each be the predecessors",
        ),
        (
            "Station,Time,Kind,Machines\n1,2,VA,1\n1,3,NVA,2",
            "`Machines` cannot be added up",
        ),
        ("task  cost\nsaw   4\ndrill 5", "no column for the time"),
    ] {
        let message = piped(table, "convert").refusal();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_row_with_no_name_can_be_left_out_or_numbered() {
    assert_offers(
        "task,time\na,1\n,5\nc,3",
        "",
        &[
            ("--rows 2,4", "a 1; c 3 after a"),
            ("--column name=none", "1 1; 2 5 after 1; 3 3 after 2"),
        ],
    );
}

#[test]
fn what_follows_an_empty_row_is_not_dropped_if_it_may_be_part_of_the_line() {
    let model = "a 1; b 2 after a";
    assert_offers(
        "task,time\na,1\nb,2\n\nc,tbd",
        "",
        &[("--rows 2..3", model)],
    );
    let message = convert("task,time,cost\na,1,5\nb,2,6\n\nxx,,8\nb,,7", "").refusal();
    assert!(
        message.contains("row 6: node `b`: duplicate name"),
        "{message}"
    );
}

#[test]
fn a_count_beside_the_times_of_a_table_with_no_header_is_asked_about() {
    let message = convert("a,40,3\nb,12,1\nc,50,4\nd,22,2", "").refusal();
    assert_eq!(
        offered_flags(&message),
        ["--column time=2", "--column time=3"]
    );
}
