//! An import says in one line what it read, and warns of what it left unread.

use super::{brief, convert, convert_workbook, offered_flags, run_on_file};
use crate::support::{Run, piped, project_file};

/// The text of a run's only warning.
#[track_caller]
fn warning(run: &Run) -> &str {
    let warnings: Vec<&str> = run
        .stderr
        .lines()
        .filter(|it| it.starts_with("warning: "))
        .collect();
    assert_eq!(warnings.len(), 1, "{}", run.stderr);
    warnings[0]
}

#[test]
fn one_line_tells_the_sheet_the_rows_the_columns_and_the_unit() {
    for (file, summary) in [
        (
            "std-title.csv",
            "read 4 tasks from rows 2..5 (header in row 1): names from `Operation`, times from `Std Time` in s, no links, so a serial line",
        ),
        (
            "subtotals-and-takt.csv",
            "read 4 tasks from rows 2..3,5..6 (header in row 1): names from `Task`, times from `Time (min)` in min, predecessors from `Predecessors`",
        ),
        (
            "targets-first.xlsx",
            "read 5 tasks from rows 2..6 of the sheet `task_times` (header in row 1): names from `Task`, times from `Stool` with no unit, links from the sheet `precedence`",
        ),
        (
            "headerless-outline.csv",
            "read 4 tasks from rows 1..4 (no header): names from column 3, times from column 4 with no unit, predecessors from column 5",
        ),
    ] {
        let run = run_on_file("tables", file, "convert");
        assert_eq!(
            run.stderr.lines().next().unwrap(),
            format!("note: {file}: {summary}")
        );
    }
}

#[test]
fn every_table_gets_that_line_and_only_a_doubtful_one_a_warning() {
    for case in project_file("tests/files/tables/expected.tsv")
        .lines()
        .skip(1)
    {
        let [file, tasks, ..] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let stderr = run_on_file("tables", file, "convert").stderr;
        let is_table = !file.to_lowercase().ends_with(".in2");
        let start = format!("note: {file}: read {tasks} tasks from ");
        assert_eq!(stderr.starts_with(&start), is_table, "{stderr}");
        assert_eq!(
            stderr.contains("warning: "),
            file == "both-links.txt",
            "{stderr}"
        );
    }
}

#[test]
fn a_larger_sheet_that_was_not_read_is_a_warning() {
    let sheets = [
        ("Sample", "task,time\na,1"),
        ("Line 2", "task,time\nb,1\nc,2"),
    ];
    let run = convert_workbook(&sheets, "");
    assert!(warning(&run).contains("the larger sheet `Line 2` is not read"));
    let run = convert_workbook(&sheets, offered_flags(warning(&run))[0]);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(brief(run), "b 1; c 2 after b");
}

#[test]
fn many_rows_that_were_not_read_are_a_warning() {
    let table = "saw,4\ndry,5\noil,6\nwax,7\n\ntask,time\na,1\nb,2";
    let run = convert(table, "");
    assert!(warning(&run).contains("4 rows with numbers are not read: rows 1, 2, 3 and 4"));
    let run = convert(table, "--rows 1..4");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(
        brief(run),
        "saw 4; dry 5 after saw; oil 6 after dry; wax 7 after oil"
    );
}

#[test]
fn numbers_that_look_like_times_and_were_not_read_are_a_warning() {
    for table in [
        "task,time,manual time\na,1,7\nb,2,8",
        "task,time,zz\na,1,7 s\nb,2,8 s",
    ] {
        let run = convert(table, "");
        assert!(warning(&run).contains("look like times, but are not read"));
        let run = convert(table, offered_flags(warning(&run))[0]);
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
        assert!(brief(run).ends_with("a 7; b 8 after a"));
    }
}

#[test]
fn a_column_of_units_that_contradicts_the_title_is_a_warning() {
    let table = "task,time (min),unit\na,2,min\nb,30,sec";
    let run = convert(table, "");
    let run = convert(table, offered_flags(warning(&run))[0]);
    assert_eq!(brief(run), "unit min; a 2; b 0.5 after a");
}

#[test]
fn guesses_are_told() {
    for (table, note) in [
        (
            "task,time (s),setup mins\na,1,2",
            "times from `time (s)` in s",
        ),
        (
            "task,time (s),minutes of setup\na,1,2",
            "read `minutes of setup` in min",
        ),
        (
            "koodi,time,nimi\na,1,saw\nb,2,dry",
            "named the tasks by `nimi`",
        ),
        ("task,time\na,1 d\nb,2 h", "counted a day as 24 h"),
        (
            "3,0,1,1\n5,0,0,1\n2,0,0,0",
            "numbers for names, times from column 1 with no unit, links from a matrix",
        ),
        (
            "Activity,A,B,C\nDuration,3,5,2",
            "read 3 tasks from columns 2..4 (header in column 1)",
        ),
    ] {
        let run = piped(table, "convert");
        assert!(run.stderr.contains(note), "{}", run.stderr);
    }
    assert_eq!(
        brief(piped("3,0,1,1\n5,0,0,1\n2,0,0,0", "convert")),
        "1 3; 2 5 after 1; 3 2 after 1 2"
    );
}

#[test]
fn a_line_that_runs_up_the_table_is_told_with_the_flag_that_turns_it() {
    let table = "task,time,after\na,1,b c\nb,2,c\nc,3,";
    let run = convert(table, "");
    assert_eq!(offered_flags(&run.stderr), ["--column successors=after"]);
    assert_eq!(
        brief(convert(table, "--column successors=after")),
        "a 1; b 2 after a; c 3 after a b"
    );
}

#[test]
fn leaving_out_a_row_above_links_that_go_by_position_is_a_warning() {
    let table = "task,time,after\nold,9,\ncut,1,\ndry,2,\noil,3,1";
    assert!(warning(&convert(table, "--rows 3..")).contains("row 2 is not counted"));
    assert!(!convert(table, "--rows 2..").stderr.contains("warning"));
}
