//! A study as one HTML file that stands alone: its style and its charts are inside it, and it has no script.

use super::markup::escaped;
use super::{svg_charts, svg_diagram};
use crate::report::document::{Align, Block, Table};
use crate::report::study::Study;

const STYLE: &str = include_str!("report.css");

pub fn page(study: &Study) -> String {
    let title = escaped(&study.title);
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
    );
    html += svg_charts::PATTERNS;
    html += &format!(
        "<p class=\"answer\">{}</p>\n<dl>\n",
        escaped(&study.answer.join(" "))
    );
    for figure in &study.key_figures {
        html += &format!(
            "<div><dt>{}</dt><dd>{}</dd></div>\n",
            escaped(&figure.name),
            escaped(&figure.value)
        );
    }
    html += "</dl>\n<h2>The flow</h2>\n";
    let diagram = svg_diagram::inline(&study.diagram);
    html += &format!(
        "<p>{}</p>\n<div class=\"diagram\">\n{diagram}</div>\n",
        escaped(&study.caption)
    );

    for section in &study.sections {
        html += &format!("<h2>{}</h2>\n", section.heading);
        html.extend(section.document.blocks.iter().map(block));
    }
    let model_lines: Vec<String> = study.model_text.lines().map(escaped).collect();
    html + &format!(
        "<h2>The model</h2>\n<pre>{}</pre>\n</body>\n</html>\n",
        model_lines.join("\n")
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Sentences(sentences) => format!("<p>{}</p>\n", escaped(&sentences.join(" "))),
        Block::RoundingNote(note) => format!("<p>{}</p>\n", escaped(note)),
        Block::List { lead, items } => {
            let items: String = items
                .iter()
                .map(|item| format!("<li>{}</li>\n", escaped(item)))
                .collect();
            format!("<p>{}</p>\n<ul>\n{items}</ul>\n", escaped(lead))
        }
        Block::Command { lead, text } => {
            format!("<p>{} <code>{}</code></p>\n", escaped(lead), escaped(text))
        }
        Block::Table(content) => table(content),
        Block::Curves(chart) => figure(&chart.title, &svg_charts::curves(chart)),
        Block::Bars(chart) => figure(&chart.title, &svg_charts::bars(chart)),
    }
}

fn figure(title: &str, svg: &str) -> String {
    format!(
        "<figure>\n<figcaption>{}</figcaption>\n{svg}</figure>\n",
        escaped(title)
    )
}

fn table(table: &Table) -> String {
    let mut html = "<div class=\"table\"><table>\n<thead><tr>".to_owned();
    for column in table.columns() {
        html += &cell("th", column.align, &column.title);
    }
    html += "</tr></thead>\n<tbody>\n";
    for row in 0..table.row_count() {
        html += "<tr>";
        for (index, column) in table.columns().iter().enumerate() {
            html += &cell("td", column.align, table.cell(row, index));
        }
        html += "</tr>\n";
    }
    html + "</tbody></table></div>\n"
}

fn cell(tag: &str, align: Align, text: &str) -> String {
    let class = if align == Align::Right {
        " class=\"figure\""
    } else {
        ""
    };
    format!("<{tag}{class}>{}</{tag}>", escaped(text))
}
