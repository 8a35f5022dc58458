//! The `.alb` files of assembly line balancing.
//!
//! A heading in angle brackets opens a section, and each line under it has one fact:
//!
//! ```text
//! <number of tasks>
//! 2
//! <cycle time>
//! 10
//! <task times>
//! 1 6
//! 2 4
//! <precedence relations>
//! 1,2
//! <end>
//! ```

use std::collections::HashMap;

use super::Findings;
use super::import::{Line, assemble, drafted, filled_lines, wrong_task_count};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::model::{About, Draft, Key, Model, Written};
use crate::text::{clipped, listed, quoted};
use crate::time::Time;

/// A file is known by a heading among its first lines.
const LINES_TO_RECOGNISE: usize = 50;
/// No heading that we know is this long, so the rest of a longer one is not read.
const MOST_HEADING_WORDS: usize = 8;
const MOST_UNKNOWN_HEADINGS: usize = 100;

#[derive(Clone, Copy, PartialEq, Default)]
enum Section {
    TaskCount,
    CycleTime,
    TaskTimes,
    Precedence,
    /// What stands here does not change the line.
    #[default]
    Unused,
    End,
}

impl Section {
    fn named(heading: &str) -> Option<Self> {
        match heading {
            "number of tasks" => Some(Self::TaskCount),
            "cycle time" => Some(Self::CycleTime),
            "task times" => Some(Self::TaskTimes),
            "precedence relations" => Some(Self::Precedence),
            "order strength" | "number of stations" => Some(Self::Unused),
            "end" => Some(Self::End),
            _ => None,
        }
    }
}

pub fn is_recognised(text: &str) -> bool {
    filled_lines(text)
        .take(LINES_TO_RECOGNISE)
        .filter_map(|line| Section::named(&heading(line.text)?))
        .any(|section| matches!(section, Section::TaskCount | Section::TaskTimes))
}

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let mut problem = Problem::default();
    for line in filled_lines(text) {
        if line.text.starts_with('#') {
            continue;
        }
        let Some(heading) = heading(line.text) else {
            problem
                .add_fact(line)
                .map_err(|error| error.at(line.place))?;
            continue;
        };
        // Some files go on with a solution after `<end>`. A second problem there is read on, so
        // that it is refused and not silently lost.
        let starts_problem = Section::named(&heading) == Some(Section::TaskCount);
        if problem.section == Section::End && !starts_problem {
            break;
        }
        problem.open_section(&heading);
    }
    problem.into_model(found)
}

/// The words between the angle brackets, in lower case, if the line is a heading.
fn heading(line: &str) -> Option<String> {
    let inside = line.strip_prefix('<')?.strip_suffix('>')?;
    let words: Vec<&str> = inside.split_whitespace().take(MOST_HEADING_WORDS).collect();
    Some(words.join(" ").to_lowercase())
}

/// What the file has said so far.
#[derive(Default)]
struct Problem<'a> {
    section: Section,
    declared_count: Option<DeclaredCount>,
    takt: Option<Time>,
    tasks: Vec<Draft>,
    /// The line of each task.
    places: Vec<Place>,
    relations: Vec<Relation<'a>>,
    unknown_headings: Vec<String>,
}

struct DeclaredCount {
    tasks: usize,
    place: Place,
}

/// One task must be done before another. Both are given by name.
struct Relation<'a> {
    earlier: &'a str,
    later: &'a str,
    place: Place,
}

impl<'a> Problem<'a> {
    fn open_section(&mut self, heading: &str) {
        let known = Section::named(heading);
        if known.is_none() && self.unknown_headings.len() < MOST_UNKNOWN_HEADINGS {
            let shown = format!("<{}>", clipped(heading, 40));
            self.unknown_headings.push(shown);
        }
        self.section = known.unwrap_or(Section::Unused);
    }

    fn add_fact(&mut self, line: Line<'a>) -> Result<()> {
        match self.section {
            Section::TaskCount => self.declare_count(line),
            Section::CycleTime => self.set_takt(line),
            Section::TaskTimes => self.add_task(line),
            Section::Precedence => self.add_relation(line),
            Section::Unused | Section::End => Ok(()),
        }
    }

    fn declare_count(&mut self, line: Line) -> Result<()> {
        let Ok(tasks) = line.text.parse() else {
            return Err(line.is_not("a number of tasks"));
        };
        self.declared_count = Some(DeclaredCount {
            tasks,
            place: line.place,
        });
        Ok(())
    }

    fn set_takt(&mut self, line: Line) -> Result<()> {
        let takt = line.text.parse();
        let takt: Time = takt.map_err(|error: Error| error.about("`<cycle time>`"))?;
        if self.takt.is_some_and(|earlier| earlier != takt) {
            return Err(Error::new(
                "the file gives a second cycle time",
                "keep one; `stations --takt` tries another",
            ));
        }
        self.takt = Some(takt);
        Ok(())
    }

    fn add_task(&mut self, line: Line) -> Result<()> {
        if self.tasks.len() == limits::NODES {
            return Err(limits::too_many_nodes());
        }
        let Some((name, time)) = split_in_two(line.text) else {
            return Err(line.is_not("a task and its time, as in `1 6`"));
        };
        if time.contains(char::is_whitespace) {
            return Err(line.is_not("a task and one time, as in `1 6`"));
        }
        let task = drafted(name, [(Key::Time, Written::scalar(time))])?;
        self.tasks.push(task);
        self.places.push(line.place);
        Ok(())
    }

    fn add_relation(&mut self, line: Line<'a>) -> Result<()> {
        if self.relations.len() == limits::EDGES {
            return Err(limits::too_many_edges());
        }
        let Some((earlier, later)) = split_in_two(line.text) else {
            return Err(line.is_not("two tasks, as in `1,2`"));
        };
        // Files that were converted from `.IN2` may still end their relations with this pair.
        if earlier == "-1" && later == "-1" {
            return Ok(());
        }
        self.relations.push(Relation {
            earlier,
            later,
            place: line.place,
        });
        Ok(())
    }

    fn into_model(mut self, found: &mut Findings) -> Result<Model> {
        if self.tasks.is_empty() {
            return Err(Error::new(
                "there is no `<task times>` section with tasks in it",
                "list each task under it, as in `1 6`",
            ));
        }
        if let Some(declared) = &self.declared_count
            && declared.tasks != self.tasks.len()
        {
            let error = Error::new(
                wrong_task_count(declared.tasks, self.tasks.len()),
                "correct the number, or list every task under `<task times>`",
            );
            return Err(error.at(declared.place));
        }
        self.link_tasks()?;
        if self.section != Section::End {
            found.tell("the file stops before `<end>`: check that it is whole");
        }
        if !self.unknown_headings.is_empty() {
            found.tell(format!("ignored {}", listed(self.unknown_headings.iter())));
        }
        found.takt = self.takt;
        assemble(About::default(), self.tasks, &self.places, found)
    }

    /// This waits until all is read, since the relations may stand before the tasks.
    fn link_tasks(&mut self) -> Result<()> {
        let mut positions = HashMap::new();
        for (position, task) in self.tasks.iter().enumerate() {
            positions.insert(task.name.clone(), position);
        }
        for relation in &self.relations {
            for name in [relation.earlier, relation.later] {
                if !positions.contains_key(name) {
                    let error = Error::new(
                        format!("there is no task {}", quoted(name)),
                        "give it a time under `<task times>`",
                    );
                    return Err(error.at(relation.place));
                }
            }
            let later = &mut self.tasks[positions[relation.later]];
            later.after.push(relation.earlier.to_owned());
        }
        Ok(())
    }
}

/// The first word of a line, and the rest of it.
fn split_in_two(line: &str) -> Option<(&str, &str)> {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | ':');
    let (first, rest) = line.split_once(is_separator)?;
    Some((first, rest.trim_start_matches(is_separator)))
}
