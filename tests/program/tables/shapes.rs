//! Tables of every shape open as they are, with no flags.

use super::{brief, convert_workbook, run_on_file};
use crate::support::{Scratch, final_node, piped, project_file};

#[test]
fn every_kind_of_table_gives_its_line() {
    let expected = project_file("tests/files/tables/expected.tsv");
    for case in expected.lines().skip(1) {
        let [file, tasks, interval, first_finish, _kind] = case.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{case}")
        };
        let report = run_on_file("tables", file, "analyze --format json --exact").json();
        let nodes = report["nodes"].as_array().unwrap();
        let operations = nodes.iter().filter(|node| node["type"] == "op").count();
        assert_eq!(operations.to_string(), tasks, "{file}");
        assert_eq!(final_node(&report)["interval"], interval, "{file}");
        assert_eq!(final_node(&report)["f0"], first_finish, "{file}");
    }
}

#[test]
fn older_and_open_workbooks_keep_their_types() {
    for file in ["typed.xls", "typed.ods"] {
        let run = run_on_file("tables", file, "convert");
        assert!(
            run.stderr.contains("hidden in the workbook: row 5"),
            "{}",
            run.stderr
        );
        let expected = "unit min; cut 1.25; drill 120 machines 2 after cut; sand & büff 1.5 machines 2 after cut; 組立 7 after drill sand & büff";
        assert_eq!(brief(run), expected, "{file}");
    }
}

#[test]
fn one_line_in_many_shapes() {
    for table in [
        "ac,pr,du\nA,-,3\nB,A,5\nC,A,2\nD,BC,4",
        "Kegiatan;Kegiatan Pendahulu;Durasi\nA;-;3\nB;A;5\nC;A;2\nD;B-C;4",
        "Faaliyet,Öncül Faaliyetler,Süre\nA,yok,3\nB,A,5\nC,A,2\nD,B ve C,4",
        "작업,선행작업,소요시간\nA,없음,3\nB,A,5\nC,A,2\nD,\"B,C\",4\n합계,,14",
        "工序,紧前工序,作业时间\nA,无,3\nB,A,5\nC,A,2\nD,B、C,4",
        "Tâche;Durée;Antécédents\nA;3;aucun\nB;5;A\nC;2;A\nD;4;B/C",
        "Atividade,Duração,Sucessoras\nA,3,B;C\nB,5,D\nC,2,D\nD,4,",
        "tehtävä,kesto,vaatii\nA,3,\nB,5,A\nC,2,A\nD,4,B C",
        "tehtävä,kesto,avaa\nA,3,B C\nB,5,D\nC,2,D\nD,4,",
        "Activity,Normal Time,Crash Time,Normal Cost,Crash Cost,Needs\nA,3,2,10,20,\nB,5,4,10,20,A\nC,2,1,9,11,A\nD,4,4,5,5,B+C",
        "Activity,ES,EF,Duration,Slack,Predecessors\nA,0,3,3,0,\nB,3,8,5,0,A\nC,3,5,2,3,A\nD,8,12,4,0,B|C",
        "Activity,From,To,Duration\nA,1,2,3\nB,2,3,5\nC,2,3,2\nD,3,4,4",
        "Task,Time,A,B,C,D\nA,3,0,0,0,0\nB,5,1,0,0,0\nC,2,1,0,0,0\nD,4,0,1,1,0",
        "Activity,A,B,C,D\nDuration,3,5,2,4\nPredecessors,-,A,A,B C",
        "| Task | Time | After |\n|---|---|---|\n| A | 3 | |\n| B | 5 | A |\n| C | 2 | A |\n| D | 4 | B, C |",
        "Task   After   Time\nA              3\nB      A       5\nC      A       2\nD      B, C    4",
        "Task Name,Duration,Predecessors\nA,3,\nB,5,1\nC,2,1\nD,4,\"2,3\"",
        "Task,Time,After\nA,3,\nB,5,A\nC,2,A\nD,4,B\n,,C\nWhole job,14,",
        "WBS,Name,Duration,Predecessors\n1,A,3,\n2,Middle,5,1\n2.1,B,5,\n2.2,C,2,\n3,D,4,2",
        "Style: apron,SMV: 14\nTask,Time,After\nFIRST PART\nA,3,\nB,5,A\nTotal first part,8,\nC,2,A\nD,4,B;C\nDemand,400,\nEfficiency,87%,",
        "4\nA 3\nB 5 A\nC 2 A\nD 4 B C",
        "A 3 2 B C\nB 5 1 D\nC 2 1 D\nD 4 0",
        "job,duration,#successors,successors\nA,3,2,B C\nB,5,1,D\nC,2,1,D\nD,4,0,",
        "Operasi,Waktu,Pendahulu\nA,3,\nB,5,A\nC,2,A\nD,4,B C\nWaktu Siklus,6,\nLintasan,3,",
        "Task,Time,Maschinen-Nr.,After\nA,3,1,\nB,5,2,A\nC,2,3,A\nD,4,4,B C\nNumber of workstations,3,,",
        "任务,时间,紧前\nA,３,\nB,５．０,A\nC,２,A\nD,４,B、C",
        "Task,Time,A,B,C,D\nA,3,0.0,1.0,1.0,0.0\nB,5,0.0,0.0,0.0,1.0\nC,2,0.0,0.0,0.0,1.0\nD,4,0.0,0.0,0.0,0.0",
        "A,3,,x,x,\nB,5,,,,x\nC,2,,,,x\nD,4,,,,",
        "A,3,,,,\nB,5,1,,,\nC,2,1,,,\nD,4,,1,1,",
        "A,3,0,1,1,0\nB,5,0,0,0,1\nC,2,0,0,0,1\nD,4,0,0,0,0\nTotal,14,0,1,1,2",
        "Task,Production time,Helpers,Must precede\nA,3,7,B C\nB,5,7,D\nC,2,8,D\nD,4,8,",
        "Task,Lead time,Tasks that must precede\nA,3,\nB,5,A\nC,2,A\nD,4,B C",
        "Vorgang,Stückzeit,Taktzeit,Vorgänger\nA,3,6,\nB,5,6,A\nC,2,6,A\nD,4,6,B C",
        "Zadanie;Czas trwania;Poprzednicy\nA;3;brak\nB;5;A\nC;2;A\nD;4;B,C",
        "Việc,Thời gian,Việc sau\nA,3,B C\nB,5,D\nC,2,D\nD,4,Không có",
        "作業,所要日数,先行作業\nA,3,なし\nB,5,A\nC,2,A\nD,4,B・C",
        "Task, Time, Predecessors\nA, 3, []\nB, 5, [A]\nC, 2, [A]\nD, 4, [B, C]",
        "nimi,kesto,vaatii\nA,3,-\nB,5,1\nC,2,1\nD,4,\"2,3\"",
        "Czynność,Czas,Od,Do\nA,3,1,2\nB,5,2,4\nC,2,2,4\nD,4,4,5",
        "Actividad,Duración,Nodo inicial,Nodo final\nA,3,1,2\nB,5,2,3\nC,2,2,3\nD,4,3,4",
        "Task,Time,,From,To\nA,3,,A,B\nB,5,,A,C\nC,2,,B,D\nD,4,,C,D",
        "Task,Time\nA,3\nB,5\nC,2\nD,4\n\nFrom,To\nA,B\nA,C\nB,D\nC,D",
        "id,name,time,blockers\n1,A,3,\n2,B,5,#1\n3,C,2,#1\n4,D,4,#2 #3",
        "Code,Name,Time,Vaatii\n01,A,3,\n02,B,5,1\n03,C,2,1\n04,D,4,2:3",
        "No,Name,Time,After\n1,A,3,\n2,B,5,Task 1\n3,C,2,Task 1\n4,D,4,Task 2; Task 3",
    ] {
        assert_eq!(
            brief(piped(table, "convert")),
            "A 3; B 5 after A; C 2 after A; D 4 after B C",
            "{table}"
        );
    }
}

#[test]
fn links_find_names_that_are_dressed_up() {
    for (table, model) in [
        (
            "| Task | Time | After |\n| **A** | 3 | |\n| **B** | 5 | |\n| **C** | 2 | A |",
            "**C** 2 after **A**",
        ),
        (
            "('A', 3, []),\n('B', 5, []),\n('C', 2, ['A']),",
            "('C' 2 after ('A'",
        ),
        (
            "Task,Time,After\n1.0,3,\n2.0,5,\n3.0,2,1",
            "3.0 2 after 1.0",
        ),
        (
            "Task,Time,After\nCut (A),3,\nDry (B),5,\nPack (C),2,a",
            "Pack (C) 2 after Cut (A)",
        ),
    ] {
        let read = brief(piped(table, "convert"));
        assert!(read.contains(model), "{read}");
    }
}

#[test]
fn a_last_row_with_no_link_is_a_task_unless_it_is_unlike_the_tasks() {
    let with = |last: &str| {
        brief(piped(
            format!("task,time,after\ncut,1,\ndry,2,cut\nfold,2,dry\n{last},9,"),
            "convert",
        ))
    };
    assert!(with("label").contains("label 9"));
    assert_eq!(
        with("Working time per day"),
        "cut 1; dry 2 after cut; fold 2 after dry"
    );
    assert_eq!(
        brief(piped("工序,时间\n焊接,1\n总装,2\n总工时,7", "convert")),
        "焊接 1; 总装 2 after 焊接"
    );
}

#[test]
fn a_word_after_every_time_is_the_unit() {
    for (table, model) in [
        (
            "task,duration\na,1 month\nb,3 months?",
            "unit months; a 1; b 3 after a",
        ),
        (
            "작업,기간\na,2시간\nb,1.5시간",
            "unit 시간; a 2; b 1.5 after a",
        ),
        ("tâche;durée\na;2,5 j\nb;3 j", "unit j; a 2.5; b 3 after a"),
        (
            "任务,工期\na,2 个工作日\nb,3 个工作日",
            "unit d; a 2; b 3 after a",
        ),
    ] {
        assert_eq!(brief(piped(table, "convert")), model);
    }
    for mixed in [
        "a,1 month\nb,3 days",
        "a,1 month\nb,3 years",
        "a,1 month\nb,3",
        "a,1 m\nb,3 months",
    ] {
        assert!(
            piped(format!("task,time\n{mixed}"), "convert")
                .refusal()
                .contains("is not a unit of time")
        );
    }
}

#[test]
fn numbers_that_only_look_like_links_or_sums_are_none() {
    let serial = "1 1; 2 2 after 1; 3 3 after 2; 4 6 after 3";
    for table in [
        "No,Time,Station\n1,1,1\n2,2,1\n3,3,2\n4,6,2",
        "No,Time,Slack\n1,1,0\n2,2,0\n3,3,1\n4,6,2",
        "No,Time,Helpers\n1,1,2\n2,2,0\n3,3,1\n4,6,1",
        "No,Time,Operators,Pcs per hour\n1,1,2,60\n2,2,1,30\n3,3,3,20\n4,6,2,10",
        "No,Time,Skill level\n1,1,1\n2,2,2\n3,3,3\n4,6,1",
        "No,Time,Alku,Loppu\n1,1,0,1\n2,2,1,3\n3,3,3,6\n4,6,6,12",
        "No,Time,Kone\n1,1,M1\n2,2,M1\n3,3,M2\n4,6,M2",
        "No,Time,Ohje\n1,1,first\n2,2,when 1 is dry\n3,3,when 2 is cold\n4,6,wrap 3",
    ] {
        assert_eq!(brief(piped(table, "convert")), serial, "{table}");
    }
}

#[test]
fn a_table_in_the_code_page_of_its_language_keeps_its_names() {
    use encoding_rs::{EUC_KR, GBK, WINDOWS_1251, WINDOWS_1254};
    for (encoding, table, last) in [
        (
            EUC_KR,
            "작업,시간,선행작업\n절단,4,\n조립,5,절단\n",
            "조립: { time: 5, after: 절단 }",
        ),
        (
            GBK,
            "工序,时间,紧前工序\n切割,4,\n装配,5,切割\n",
            "装配: { time: 5, after: 切割 }",
        ),
        (
            WINDOWS_1254,
            "İşlem,Süre,Öncül\nkesiş,4,\nbağlantı,5,kesiş\n",
            "bağlantı: { time: 5, after: kesiş }",
        ),
        (
            WINDOWS_1251,
            "Операция,Время,После\nрезка,4,\nсборка,5,резка\n",
            "сборка: { time: 5, after: резка }",
        ),
    ] {
        let model = Scratch::with("tasks.csv", encoding.encode(table).0)
            .shell("taktline convert tasks.csv")
            .output();
        assert!(model.contains(last), "{model}");
    }
}

#[test]
fn std_means_hours_only_in_german() {
    for (title, model) in [
        ("Std Time", "a 2"),
        ("Time (Std)", "a 2"),
        ("Time Std.", "a 2"),
        ("Std. time (sec)", "unit s; a 2"),
        ("Dauer (Std.)", "unit h; a 2"),
        ("Zeit in Std", "unit h; a 2"),
    ] {
        let table = format!("Task;{title}\na;2");
        assert_eq!(brief(piped(table, "convert")), model, "{title}");
    }
}

#[test]
fn a_lag_is_read_however_a_planning_program_writes_it() {
    for link in [
        "1FS+2",
        "1FS + 2",
        "1: FS 2",
        "1 FS 2",
        "1FS 2d",
        "1 (FS+2d)",
        "1FS+2 edays",
    ] {
        let table = format!("id,name,time (d),after\n1,a,1,\n2,b,1,1\n3,c,1,\"2, {link}\"");
        assert_eq!(
            brief(piped(table, "convert")),
            "unit d; a 1; b 1 after a; a +2 type delay 2 after a; c 1 after b a +2",
            "{link}"
        );
    }
    // With no sign, no unit and no space before the type, a number is another task.
    let table = "id,name,time,after\n1,a,1,\n2,b,1,\n3,c,1,1FS 2";
    assert_eq!(brief(piped(table, "convert")), "a 1; b 1; c 1 after a b");
}

#[test]
fn tasks_keep_their_order_across_an_inactive_one() {
    let table = "ID,Aktiv,Name,Dauer,Vorgänger\n1,Ja,a,1,\n2,Nein,b,2,1\n3,Nein,c,3,2\n4,Ja,d,4,3";
    assert_eq!(brief(piped(table, "convert")), "a 1; d 4 after a");
}

#[test]
fn a_forgotten_level_makes_no_summary() {
    let table = "Task,Time,Level\na,9,1\nb,2,\nc,3,1";
    assert_eq!(
        brief(piped(table, "convert")),
        "a 9; b 2 after a; c 3 after b"
    );
}

#[test]
fn a_sheet_of_links_has_its_own_unit_for_lags() {
    let sheets = [
        ("Tasks", "Task,Time (s)\na,40\nb,60"),
        ("Links", "From,To,Lag (min)\na,b,1.5"),
    ];
    assert_eq!(
        brief(convert_workbook(&sheets, "")),
        "unit s; a 40; a +90 type delay 90 after a; b 60 after a +90"
    );
}

#[test]
fn a_link_finds_a_name_that_has_a_no_break_space() {
    let table = "task,time,after\ncut\u{a0}it,1,\ndry,2,cut it";
    assert_eq!(
        brief(piped(table, "convert")),
        "cut it 1; dry 2 after cut it"
    );
}
