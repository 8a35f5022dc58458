//! A workbook gives the cells that its user sees, in each of the three file formats.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use zip::write::SimpleFileOptions;

use crate::support::{assert_contains, assert_same_model, piped, project_path};

const CUT_DRILL_PACK: &str =
    "nodes: {cut: {time: 4}, drill: {time: 6, after: cut}, pack: {time: 3, after: drill}}";

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(project_path("tests/files/faults").join(name)).unwrap()
}

/// An `.xlsx` file with a cover sheet, and then the tasks 10 and 20 with their times in C4 and C5.
fn xlsx(write_times: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let cover = workbook.add_worksheet();
    cover.write(0, 0, "Plant report").unwrap();
    let tasks = workbook.add_worksheet().set_name("Tasks").unwrap();
    tasks.write_row(2, 1, ["Id", "Time (s)"]).unwrap();
    tasks.write_column(3, 1, [10, 20]).unwrap();
    write_times(tasks);
    workbook.save_to_buffer().unwrap()
}

/// An `.ods` file with these styles, and with a task `t0`, `t1`, ... for each of these time cells.
fn ods(styles: &str, time_cells: &[&str]) -> Vec<u8> {
    let text_cell = |text: &str| format!("<table-cell><p>{text}</p></table-cell>");
    let header = text_cell("Task") + &text_cell("Time");
    let mut rows = format!("<table-row>{header}</table-row>");
    for (index, time) in time_cells.iter().enumerate() {
        let name = text_cell(&format!("t{index}"));
        rows += &format!("<table-row>{name}{time}</table-row>");
    }
    let columns = "<table-column/><table-column default-cell-style-name='times'/>";
    let content = format!(
        "<document-content><automatic-styles>{styles}</automatic-styles>\
         <office:body><table name='Tasks'>{columns}{rows}</table></office:body></document-content>"
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default();
    archive.start_file("content.xml", options).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_number_loses_the_noise_of_binary_arithmetic() {
    let workbook = xlsx(|sheet| {
        sheet.write_column(3, 2, [0.1 + 0.2, 1.125]).unwrap();
    });
    assert_same_model(
        workbook,
        "unit: s\nnodes: {10: {time: 0.3}, 20: {time: 1.125, after: 10}}",
    );
}

#[test]
fn an_unknown_sheet_is_refused_with_the_names_of_the_others() {
    let message = piped(xlsx(|_| {}), "convert --sheet Plan").refusal();
    assert_contains(&message, "the sheets are `Sheet1` and `Tasks`");
}

#[test]
fn a_clock_is_read_as_it_is_shown() {
    let format = Format::new().set_num_format("h:mm:ss");
    for (seconds, total) in [(30, 150), (0, 120)] {
        let time = ExcelDateTime::from_hms(0, 2, seconds).unwrap();
        let workbook = xlsx(|sheet| {
            sheet.write_with_format(3, 2, &time, &format).unwrap();
            sheet.write_with_format(4, 2, &time, &format).unwrap();
        });
        assert_same_model(
            workbook,
            &format!("unit: s\nnodes: {{10: {{time: {total}}}, 20: {{time: {total}, after: 10}}}}"),
        );
    }
}

#[test]
fn a_time_written_as_iso_text_is_a_clock() {
    assert_same_model(
        sample("strict-iso-time.xlsx"),
        "task,time (s)\ncut,90\ndrill,120\npack,45",
    );
}

#[test]
fn a_declared_format_wins_over_the_built_in_one_of_its_id() {
    assert_same_model(
        sample("custom-format-id-50.xlsx"),
        "task,time\ncut,4\ndrill,6.5\npack,3",
    );
}

#[test]
fn each_number_has_the_unit_and_the_scale_that_it_is_shown_with() {
    assert_same_model(
        sample("format-sections-and-scaling.xlsx"),
        "task,time\ncut,250 ms\ndrill,1.5 s\npack,800 ms",
    );
    let styles = "<number-style name='large'><number display-factor='1000'/></number-style>\
        <number-style name='any'><number/><map condition='value()&gt;=1000' apply-style-name='large'/>\
        </number-style><style name='times' family='table-cell' data-style-name='any'/>";
    let cells = [
        "<table-cell value='250'><p>250 ms</p></table-cell>",
        "<table-cell value='1500'><p>1.500 s</p></table-cell>",
    ];
    assert_same_model(ods(styles, &cells), "task,time\nt0,250 ms\nt1,1.5 s");
}

#[test]
fn a_date_is_no_time() {
    let hidden_day = "<table-cell time-value='PT24H01M30S'><p>00:01:30</p></table-cell>";
    let plain_date = "<table-cell date-value='2026-01-02'><p>2.1.</p></table-cell>";
    for (workbook, node) in [
        (sample("date-format-56.xlsx"), "row 3: node `drill`"),
        (sample("clock-hides-day.xlsx"), "row 2: node `cut`"),
        (ods("", &[hidden_day, hidden_day]), "row 2: node `t0`"),
        (
            ods("", &["<table-cell value='4'/>", plain_date]),
            "row 3: node `t1`",
        ),
    ] {
        let message = piped(workbook, "convert").refusal();
        assert_contains(&message, node);
        assert_contains(&message, "the cell holds a date");
    }
}

#[test]
fn a_time_over_a_day_is_read_where_all_its_hours_are_shown() {
    let cells = [
        "<table-cell time-value='PT24H01M30S'><p>24:01:30</p></table-cell>",
        "<table-cell time-value='PT00H01M30S'><p>00:01:30</p></table-cell>",
    ];
    assert_same_model(ods("", &cells), "task,time (s)\nt0,86490\nt1,90");
}

#[test]
fn a_chart_in_an_xls_sheet_changes_no_cell() {
    assert_same_model(
        sample("xls-chart-cache-overwrites-cells.xls"),
        CUT_DRILL_PACK,
    );
    assert_same_model(
        sample("xls-chart-loses-merge.xls"),
        "task,time,after\ncut,4,\ndrill,6,cut\npaint,5,cut\npack,3,drill paint",
    );
}

#[test]
fn a_hidden_ods_sheet_does_not_win() {
    assert_same_model(sample("ods-hidden-sheet.ods"), CUT_DRILL_PACK);
}

#[test]
fn an_ods_cell_may_have_its_text_in_an_attribute() {
    assert_same_model(sample("ods-string-value.ods"), CUT_DRILL_PACK);
    assert_same_model(sample("ods-empty-formula.ods"), CUT_DRILL_PACK);
}

#[test]
fn a_line_break_in_an_ods_cell_divides_a_list() {
    assert_same_model(
        sample("ods-line-break.ods"),
        "id,time,after\n1,4,\n2,5,\n12,6,\n13,3,1 2",
    );
}

#[test]
fn the_text_of_a_shape_is_not_that_of_the_cell_under_it() {
    assert_same_model(
        sample("ods-shape.ods"),
        "task,time,after\ncut,4,\ndrill,6,cut\npack,3,cut",
    );
}
