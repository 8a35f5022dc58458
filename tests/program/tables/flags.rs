//! Flags can say all that the reader guesses.

use super::{brief, convert};
use crate::support::piped;

const TWO_LINES: &str = "task,time,note\na,1,x\nb,2,y\n\nLine 2\nduration,step\n7,c\n8,d";

#[test]
fn header_names_the_row_of_titles() {
    assert_eq!(brief(convert(TWO_LINES, "--header 6")), "c 7; d 8 after c");
}

#[test]
fn header_none_keeps_a_first_row_that_looks_like_titles() {
    let table = "start,time zero,-\nsaw,cut,4\ndry,wait,5";
    let flags = "--header none --rows 1.. --column name=1 --column time=3";
    assert_eq!(
        brief(convert(table, flags)),
        "start 0; saw 4 after start; dry 5 after saw"
    );
}

#[test]
fn rows_take_the_nearest_header_above_them() {
    assert_eq!(
        brief(convert(TWO_LINES, "--rows 2..3")),
        "a 1 note x; b 2 after a note y"
    );
    assert_eq!(brief(convert(TWO_LINES, "--rows 7..")), "c 7; d 8 after c");
    assert_eq!(brief(convert(TWO_LINES, "--rows 6..7")), "c 7");
}

#[test]
fn a_row_that_rows_names_is_a_task_and_those_between_are_judged() {
    let table = "task,time\na,1\nSubtotal,1\nb,2\nTotal,3";
    assert_eq!(brief(convert(table, "--rows 2..")), "a 1; b 2 after a");
    let run = convert(table, "--rows 2..5");
    assert!(
        run.stderr.contains("kept what sounds like a total"),
        "{}",
        run.stderr
    );
    assert_eq!(brief(run), "a 1; b 2 after a; Total 3 after b");
}

#[test]
fn unit_says_what_the_bare_numbers_are_in() {
    for (table, flags, model) in [
        (
            "task,time\na,2\nb,90 s",
            "--unit min",
            "unit min; a 2; b 1.5 after a",
        ),
        ("task,SMV\na,2", "--unit s", "unit s; a 2"),
        ("task,time (approx)\na,2", "--unit none", "a 2"),
        ("task,time\na,2", "--unit shifts", "unit shifts; a 2"),
        (
            "task,time,setup (h)\na,2,1",
            "--unit min",
            "unit min; a 2 first 62",
        ),
        (
            "task,time,unit\na,2,\nb,30,sec",
            "--unit min",
            "unit min; a 2; b 0.5 after a",
        ),
        (
            "task,minutes,seconds\na,1,30",
            "--unit min",
            "unit min; a 1.5",
        ),
    ] {
        assert_eq!(brief(convert(table, flags)), model, "{table}");
    }
}

#[test]
fn day_turns_working_days_and_weeks_into_hours() {
    let table = "task,time (d),after,lag\na,2,,\nb,1 wk,a,1\nc,30 min,b,";
    assert_eq!(
        brief(convert(table, "--day 7.5h")),
        "unit h; a 15; a +7.5 type delay 7.5 after a; b 37.5 after a +7.5; c 0.5 after b"
    );
}

#[test]
fn column_takes_several_columns_for_a_role_that_takes_several() {
    let table = "qq,xx,yy,zz,\"ww, s\"\na,1,2,4,8";
    for (flags, model) in [
        ("time=xx,zz", "a 5"),
        ("time=2..4", "a 7"),
        ("time=xx..yy,4", "a 7"),
        ("time=xx --column time=yy", "a 3"),
        ("'time=ww, s'", "unit s; a 8"),
        ("reading=2..4", "a dist samples values 1 2 4"),
        (
            "time=2 --column machines=3 --column machines=4",
            "a 1 machines 4",
        ),
    ] {
        assert_eq!(
            brief(convert(table, &format!("--column {flags}"))),
            model,
            "{flags}"
        );
    }
    let table = "task,p,time,q\na,,1,\nb,,2,\nc,a,3,b";
    assert_eq!(
        brief(convert(table, "--column predecessors=p,q")),
        "a 1; b 2; c 3 after a b"
    );
}

#[test]
fn links_go_by_the_first_column_of_names_that_fits() {
    let table = "ID,UID,Name,Time,After\n1,2,a,1,\n2,1,b,2,\n3,3,c,3,2";
    assert!(brief(convert(table, "")).contains("c 3 after b"));
    assert!(brief(convert(table, "--column name=Name,UID")).contains("c 3 after a"));
}

#[test]
fn none_switches_a_guess_off() {
    let table = "WBS,task,time,after\n1,a,5,\n1.1,b,2,\n1.2,c,3,";
    assert_eq!(
        brief(convert(table, "--column predecessors=none")),
        "b 2; c 3 after b"
    );
    assert_eq!(
        brief(convert(
            table,
            "--column predecessors=none --column level=none"
        )),
        "a 5; b 2 after a; c 3 after b"
    );
}

#[test]
fn from_and_to_name_the_events_of_arrows() {
    let table = "task,time,qq,zz\na,1,p,q\nb,2,p,q\nc,3,q,r";
    assert_eq!(
        brief(convert(table, "--column from=qq --column to=zz")),
        "a 1; b 2; c 3 after a b"
    );
}

#[test]
fn a_number_in_a_flag_is_no_title_in_a_table_with_no_header() {
    let flags = "--column name=1 --column time=2 --column successors=3";
    assert_eq!(
        brief(convert("1,2,3\n2,5,3\n3,4,", flags)),
        "1 2; 2 5; 3 4 after 1 2"
    );
    assert_eq!(
        brief(piped("a,1,7\nb,2,8", "convert --column time=3")),
        "a 7; b 8 after a"
    );
}

#[test]
fn flags_that_do_not_fit_the_table_are_refused() {
    for (flags, cause) in [
        ("--header 9", "--header names row 9, which is empty"),
        ("--rows 20..30", "choose among the rows 2..3"),
        ("--column time=2..9", "there is no column `2..9`"),
        (
            "--column machines=1,2",
            "`task` and `time` cannot all be the machines",
        ),
        ("--column from=1", "only one end of the arrows"),
    ] {
        let message = convert("task,time\na,1\nb,2", flags).refusal();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn flags_for_tables_are_not_ignored_silently() {
    let run = piped("nodes: {a: {time: 1}}", "convert --unit min");
    assert_eq!(
        run.stderr,
        "warning: <stdin>: ignored `--unit min`, since this file is no task table\n"
    );
}
