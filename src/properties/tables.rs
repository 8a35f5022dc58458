//! A line written as a table, in any spelling, reads back as that line.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::seeded;
use crate::formats::{self, Options};
use crate::model::Model;
use crate::time::Time;

/// In each language, the titles for the name, the time, the predecessors and the successors.
/// The last language is one that the reader cannot know.
const HEADERS: [[&str; 4]; 10] = [
    ["Task", "Time", "Predecessors", "Successors"],
    ["ACTIVITY", "durationSec", "predecessor_ids", "next"],
    ["Tarea", "Tiempo (s)", "Precedencia", "Sucesoras"],
    ["Tarefa", "Duração", "Predecessoras", "Sucessoras"],
    ["Vorgang", "Dauer", "Vorgänger", "Nachfolger"],
    ["Tâche", "Durée", "Antériorités", "Successeurs"],
    ["Kegiatan", "Waktu", "Pendahulu", "Pengikut"],
    ["작업", "시간", "선행", "후행"],
    ["任务", "工期", "前置任务", "后续任务"],
    ["qq", "zz", "ww", "vv"],
];
const WORDS: [&str; 9] = [
    "saw",
    "sand down",
    "drill",
    "glue legs",
    "oil",
    "dry",
    "buff",
    "wrap up",
    "ship",
];

#[derive(Debug, Clone)]
struct Task {
    time: Time,
    /// The indices of earlier tasks.
    predecessors: BTreeSet<usize>,
}

/// Every task but the first follows one or two earlier ones.
fn tasks() -> impl Strategy<Value = Vec<Task>> {
    let half_seconds = 1..200i128;
    let picks = vec(0..8usize, 1..3);
    vec((half_seconds, picks), 4..=WORDS.len()).prop_map(|drawn| {
        let mut tasks = Vec::new();
        for (earlier_count, (half_seconds, picks)) in drawn.into_iter().enumerate() {
            let earlier = picks
                .into_iter()
                .filter_map(|pick| pick.checked_rem(earlier_count));
            tasks.push(Task {
                time: Time::fraction(half_seconds, 2),
                predecessors: earlier.collect(),
            });
        }
        tasks
    })
}

#[derive(Debug, Clone, Copy)]
enum Naming {
    Words,
    Letters,
    Numbers,
}

/// How a row gives several links.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Links {
    SeparatedBy(&'static str),
    InBrackets,
    CellForEach,
    RowForEach,
}

#[derive(Debug, Clone)]
struct Spelling {
    header: Option<[&'static str; 4]>,
    naming: Naming,
    delimiter: char,
    links: Links,
    lists_successors: bool,
    word_for_none: &'static str,
    has_total: bool,
    is_time_last: bool,
}

prop_compose! {
    fn spelling()(
        header in prop::option::weighted(0.85, select(HEADERS.to_vec())),
        naming in select(vec![Naming::Words, Naming::Letters, Naming::Numbers]),
        delimiter in select(vec![',', ';', '\t', '|']),
        links in select(vec![
            Links::SeparatedBy(", "),
            Links::SeparatedBy(";"),
            Links::SeparatedBy(" "),
            Links::InBrackets,
            Links::CellForEach,
            Links::RowForEach,
        ]),
        word_for_none in select(vec!["", "-", "none"]),
        lists_successors in any::<bool>(),
        has_total in any::<bool>(),
        wants_time_last in any::<bool>(),
    ) -> Spelling {
        // A list that runs over several cells must end its row.
        let is_time_last = wants_time_last && links != Links::CellForEach;
        Spelling {
            header,
            naming,
            delimiter,
            links,
            lists_successors,
            word_for_none,
            has_total,
            is_time_last,
        }
    }
}

impl Spelling {
    fn table(&self, tasks: &[Task]) -> String {
        let mut text = String::new();
        if let Some([name, time, predecessors, successors]) = self.header {
            let links = if self.lists_successors {
                successors
            } else {
                predecessors
            };
            text += &self.row(name, time, &[links.to_owned()]);
        }
        let mut total = Time::ZERO;
        for (index, task) in tasks.iter().enumerate() {
            for link_cells in self.link_cells_by_row(self.listed_names(tasks, index)) {
                text += &self.row(&self.name(index), &self.number(task.time), &link_cells);
            }
            total = total.plus(task.time).unwrap();
        }
        if self.has_total {
            text += &self.row("Total", &self.number(total), &[String::new()]);
        }
        text
    }

    fn name(&self, task: usize) -> String {
        match self.naming {
            Naming::Words => WORDS[task].to_owned(),
            Naming::Letters => char::from(b'A' + task as u8).to_string(),
            Naming::Numbers => (task + 1).to_string(),
        }
    }

    /// Where semicolons part the cells, the decimal mark is a comma.
    fn number(&self, time: Time) -> String {
        let mark = if self.delimiter == ';' { "," } else { "." };
        time.to_string().replace('.', mark)
    }

    fn listed_names(&self, tasks: &[Task], task: usize) -> Vec<String> {
        let is_listed = |&other: &usize| {
            if self.lists_successors {
                tasks[other].predecessors.contains(&task)
            } else {
                tasks[task].predecessors.contains(&other)
            }
        };
        (0..tasks.len())
            .filter(is_listed)
            .map(|other| self.name(other))
            .collect()
    }

    /// The cells of links in each of one task's rows.
    fn link_cells_by_row(&self, names: Vec<String>) -> Vec<Vec<String>> {
        match self.links {
            Links::InBrackets => vec![vec![format!("[{}]", names.join(", "))]],
            _ if names.is_empty() => vec![vec![self.word_for_none.to_owned()]],
            Links::SeparatedBy(separator) => vec![vec![names.join(separator)]],
            Links::CellForEach => vec![names],
            Links::RowForEach => names.into_iter().map(|name| vec![name]).collect(),
        }
    }

    fn row(&self, name: &str, time: &str, link_cells: &[String]) -> String {
        let mut cells = vec![name];
        cells.extend(link_cells.iter().map(String::as_str));
        let time_column = if self.is_time_last { cells.len() } else { 1 };
        cells.insert(time_column, time);
        let cells: Vec<String> = cells.into_iter().map(|cell| self.quoted(cell)).collect();
        cells.join(&self.delimiter.to_string()) + "\n"
    }

    fn quoted(&self, cell: &str) -> String {
        if cell.contains(self.delimiter) {
            format!("\"{cell}\"")
        } else {
            cell.to_owned()
        }
    }
}

/// A task as it is compared, with names in the place of indices.
#[derive(Debug, PartialEq)]
struct NamedTask {
    time: Time,
    predecessors: Vec<String>,
}

impl NamedTask {
    fn new(time: Time, predecessors: impl Iterator<Item = String>) -> Self {
        let mut predecessors: Vec<String> = predecessors.collect();
        predecessors.sort();
        Self { time, predecessors }
    }
}

fn written_tasks(tasks: &[Task], spelling: &Spelling) -> BTreeMap<String, NamedTask> {
    let mut by_name = BTreeMap::new();
    for (index, task) in tasks.iter().enumerate() {
        let predecessors = task
            .predecessors
            .iter()
            .map(|&earlier| spelling.name(earlier));
        by_name.insert(
            spelling.name(index),
            NamedTask::new(task.time, predecessors),
        );
    }
    by_name
}

/// The nodes of a model, without the one that the reader adds to join several sinks.
fn read_tasks(model: &Model) -> BTreeMap<String, NamedTask> {
    let mut by_name = BTreeMap::new();
    for node in model.nodes().filter(|&node| model.name(node) != "done") {
        let predecessors = model
            .inputs(node)
            .iter()
            .map(|&input| model.name(input).to_owned());
        let task = NamedTask::new(model.rule(node).kind.time(), predecessors);
        by_name.insert(model.name(node).to_owned(), task);
    }
    by_name
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_spelling_of_a_table_reads_back(tasks in tasks(), spelling in spelling()) {
        let text = spelling.table(&tasks);
        let loaded = formats::load(text.as_bytes(), Path::new("-"), &Options::default())
            .map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
        prop_assert_eq!(read_tasks(&loaded.model), written_tasks(&tasks, &spelling), "\n{}", text);
        prop_assert_eq!(loaded.found.table.map(|table| table.task_count), Some(tasks.len()));
    }
}
