//! A study as Markdown. The diagram is in Mermaid, and each chart is a table.

use crate::formats::diagram::mermaid_of;
use crate::report::document::{Align, BarChart, Block, CurveChart, Table};
use crate::report::study::Study;
use crate::text::printable;
use crate::time::brief_float;

pub fn page(study: &Study) -> String {
    let mut key_figures =
        Table::default().words(study.key_figures.iter().map(|figure| &figure.name));
    key_figures.push_row(study.key_figures.iter().map(|figure| &figure.value));
    let mut parts = vec![
        format!("# {}", escaped(&study.title)),
        escaped(&study.answer.join(" ")),
        table(&key_figures),
        "## The flow".to_owned(),
        escaped(&study.caption),
        fenced("mermaid", &mermaid_of(&study.diagram)),
    ];
    for section in &study.sections {
        parts.push(format!("## {}", section.heading));
        parts.extend(section.document.blocks.iter().map(block));
    }
    parts.push("## The model".to_owned());
    parts.push(fenced("yaml", &study.model_text));
    parts.join("\n\n") + "\n"
}

fn block(block: &Block) -> String {
    match block {
        Block::Sentences(sentences) => escaped(&sentences.join(" ")),
        Block::RoundingNote(note) => escaped(note),
        Block::List { lead, items } => {
            let items: String = items
                .iter()
                .map(|item| format!("\n- {}", escaped(item)))
                .collect();
            format!("{}\n{items}", escaped(lead))
        }
        Block::Command { lead, text } => format!("{}\n\n{}", escaped(lead), fenced("sh", text)),
        Block::Table(content) => table(content),
        Block::Curves(chart) => format!(
            "**{}**\n\n{}",
            escaped(&chart.title),
            table(&curves_as_table(chart))
        ),
        Block::Bars(chart) => {
            let mut title = escaped(&chart.title);
            if !chart.limit_label.is_empty() {
                title += &format!(" ({})", escaped(&chart.limit_label));
            }
            format!("**{title}**\n\n{}", table(&bars_as_table(chart)))
        }
    }
}

fn curves_as_table(chart: &CurveChart) -> Table {
    let mut table = Table::default()
        .figures([""])
        .figures(chart.curves.iter().map(|curve| &curve.name));
    for (position, label) in chart.labels.iter().enumerate() {
        let mut row = vec![label.clone()];
        for curve in &chart.curves {
            let point = curve.points.iter().find(|point| point.position == position);
            row.push(
                point
                    .map(|point| brief_float(point.value))
                    .unwrap_or_default(),
            );
        }
        table.push_row(row);
    }
    table
}

fn bars_as_table(chart: &BarChart) -> Table {
    let part_names = chart.part_names();
    let mut table = Table::default()
        .words([""])
        .figures(part_names.iter().copied());
    for bar in &chart.bars {
        let mut row = vec![bar.name.clone()];
        for &name in &part_names {
            let part = bar.parts.iter().find(|part| part.name == name);
            row.push(part.map(|part| part.length.within(7)).unwrap_or_default());
        }
        table.push_row(row);
    }
    table
}

fn table(table: &Table) -> String {
    let columns = table.columns();
    let rules = columns.iter().map(|column| {
        if column.align == Align::Right {
            "---:"
        } else {
            "---"
        }
        .to_owned()
    });
    let mut lines = vec![
        row(columns.iter().map(|column| escaped(&column.title))),
        row(rules),
    ];
    for index in 0..table.row_count() {
        lines.push(row(
            (0..columns.len()).map(|column| escaped(table.cell(index, column)))
        ));
    }
    lines.join("\n")
}

fn row(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |", Vec::from_iter(cells).join(" | "))
}

/// The fence is longer than any run of backticks in `text`, so nothing in it can end the block.
fn fenced(language: &str, text: &str) -> String {
    let longest_run = text
        .split(|character| character != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let lines: Vec<_> = text.lines().map(printable).collect();
    format!("{fence}{language}\n{}\n{fence}", lines.join("\n"))
}

/// `text` with a backslash before every character that Markdown could take for a mark.
fn escaped(text: &str) -> String {
    let text = printable(text);
    let mut escaped = String::new();
    // A line that begins with `-`, `+` or a number and a full stop would become a list.
    let mut could_begin_a_list = true;
    let mut characters = text.trim().chars().peekable();
    while let Some(character) = characters.next() {
        let ends_a_word = characters.peek().is_none_or(|&next| next == ' ');
        let is_list_mark = could_begin_a_list && ends_a_word && "-+.)".contains(character);
        let begins_a_link = character == ':' && characters.peek() == Some(&'/');
        if is_list_mark || begins_a_link || "\\`*_[]<>|#~&$@".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
        could_begin_a_list &= character.is_ascii_digit();
    }
    escaped
}
