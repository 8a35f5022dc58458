//! A line written as a table, in any spelling, reads back as that line.

use std::collections::BTreeMap;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::seeded;
use crate::formats::{self, Options};
use crate::time::Time;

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

#[derive(Debug, Clone, Copy, PartialEq)]
enum Links {
    Listed(&'static str),
    Bracketed,
    Trailing,
    RowForEach,
}

#[derive(Debug, Clone)]
struct Spelling {
    header: Option<[&'static str; 4]>,
    /// Words, letters or numbers.
    naming: usize,
    delimiter: char,
    links: Links,
    lists_successors: bool,
    none: &'static str,
    has_total: bool,
    is_time_last: bool,
}

fn spelling() -> impl Strategy<Value = Spelling> {
    let links = select(vec![
        Links::Listed(", "),
        Links::Listed(";"),
        Links::Listed(" "),
        Links::Bracketed,
        Links::Trailing,
        Links::RowForEach,
    ]);
    let header = prop::option::weighted(0.85, select(HEADERS.to_vec()));
    (
        header,
        0..3usize,
        select(vec![',', ';', '\t', '|']),
        links,
        select(vec!["", "-", "none"]),
        any::<[bool; 3]>(),
    )
        .prop_map(
            |(
                header,
                naming,
                delimiter,
                links,
                none,
                [lists_successors, has_total, is_time_last],
            )| Spelling {
                header,
                naming,
                delimiter,
                links,
                lists_successors,
                none,
                has_total,
                is_time_last: is_time_last && links != Links::Trailing,
            },
        )
}

impl Spelling {
    fn name(&self, task: usize) -> String {
        [
            WORDS[task].to_owned(),
            char::from(b'A' + task as u8).to_string(),
            (task + 1).to_string(),
        ][self.naming]
            .clone()
    }

    fn row(&self, name: &str, time: &str, links: &[String]) -> String {
        let mut cells = vec![name, time];
        cells.splice(
            if self.is_time_last { 1..1 } else { 2..2 },
            links.iter().map(String::as_str),
        );
        let quoted = |cell: &&str| {
            if cell.contains(self.delimiter) {
                format!("\"{cell}\"")
            } else {
                (*cell).to_owned()
            }
        };
        cells
            .iter()
            .map(quoted)
            .collect::<Vec<_>>()
            .join(&self.delimiter.to_string())
            + "\n"
    }

    fn table(&self, times: &[Time], inputs: &[Vec<usize>]) -> String {
        let mut text = self
            .header
            .map(|it| {
                self.row(
                    it[0],
                    it[1],
                    &[it[2 + usize::from(self.lists_successors)].to_owned()],
                )
            })
            .unwrap_or_default();
        let number = |time: Time| {
            time.to_string()
                .replace('.', if self.delimiter == ';' { "," } else { "." })
        };
        for (task, &time) in times.iter().enumerate() {
            let is_listed = |&other: &usize| {
                if self.lists_successors {
                    inputs[other].contains(&task)
                } else {
                    inputs[task].contains(&other)
                }
            };
            let names: Vec<String> = (0..times.len())
                .filter(is_listed)
                .map(|other| self.name(other))
                .collect();
            let rows = match self.links {
                Links::Bracketed => vec![vec![format!("[{}]", names.join(", "))]],
                _ if names.is_empty() => vec![vec![self.none.to_owned()]],
                Links::Listed(separator) => vec![vec![names.join(separator)]],
                Links::Trailing => vec![names],
                Links::RowForEach => names.into_iter().map(|name| vec![name]).collect(),
            };
            text.extend(
                rows.iter()
                    .map(|links| self.row(&self.name(task), &number(time), links)),
            );
        }
        let total = times
            .iter()
            .fold(Time::ZERO, |sum, &time| sum.plus(time).unwrap());
        text.extend(
            self.has_total
                .then(|| self.row("Total", &number(total), &[String::new()])),
        );
        text
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_spelling_of_a_table_reads_back(tasks in vec((1..200i128, vec(0..8usize, 1..3)), 4..=WORDS.len()), spelling in spelling()) {
        let times: Vec<Time> = tasks.iter().map(|&(halves, _)| Time::fraction(halves, 2)).collect();
        let inputs: Vec<Vec<usize>> = tasks.iter().enumerate().map(|(task, (_, picks))| (0..task).filter(|it| picks.iter().any(|pick| pick % task == *it)).collect()).collect();
        let text = spelling.table(&times, &inputs);
        let model = formats::load(text.as_bytes(), Path::new("-"), &Options::default()).map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?.model;
        let described = |name: String, time, mut before: Vec<String>| {
            before.sort();
            (name, (time, before))
        };
        let of_node = |node| described(model.name(node).to_owned(), model.rule(node).kind.time(), model.inputs(node).iter().map(|&it| model.name(it).to_owned()).collect());
        let read: BTreeMap<_, _> = model.nodes().filter(|&node| model.name(node) != "done").map(of_node).collect();
        let written = (0..times.len()).map(|task| described(spelling.name(task), times[task], inputs[task].iter().map(|&it| spelling.name(it)).collect()));
        prop_assert_eq!(read, written.collect(), "\n{}", text);
    }
}
