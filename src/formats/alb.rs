//! Assembly line balancing files: sections such as `<task times>`, one fact on each line.

use std::collections::HashMap;

use super::decode::lines;
use super::import::{assemble, drafted};
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::limits;
use crate::model::{About, Draft, Key, Model, Written};
use crate::text::{clipped, listed, quoted};
use crate::time::Time;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Count,
    Times,
    Precedence,
    Takt,
    Other,
    End,
}

pub fn is_recognised(text: &str) -> bool {
    lines(text)
        .take(50)
        .any(|line| heading(line).is_some_and(|it| it == "number of tasks" || it == "task times"))
}

fn heading(line: &str) -> Option<String> {
    let words = line
        .trim()
        .strip_prefix('<')?
        .strip_suffix('>')?
        .split_whitespace();
    Some(words.take(8).collect::<Vec<_>>().join(" ").to_lowercase())
}

#[derive(Default)]
struct Reader<'t> {
    drafts: Vec<Draft>,
    places: Vec<Place>,
    declared: Option<(usize, Place)>,
    takt: Option<Time>,
    relations: Vec<(&'t str, &'t str, Place)>,
}

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let (mut reader, mut section, mut ignored) = (Reader::default(), Section::Other, Vec::new());
    for (index, line) in lines(text).enumerate() {
        let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a');
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let place = Place::Line(index + 1);
        if section == Section::End && heading(line).is_some_and(|it| it != "number of tasks") {
            break;
        }
        section = match heading(line).as_deref() {
            None => reader
                .fact(section, line, place)
                .map(|()| section)
                .map_err(|error| error.at(place))?,
            Some("number of tasks") => Section::Count,
            Some("task times") => Section::Times,
            Some("precedence relations") => Section::Precedence,
            Some("end") => Section::End,

            Some("cycle time") => Section::Takt,
            Some("order strength" | "number of stations") => Section::Other,
            Some(other) => {
                ignored.extend((ignored.len() < 100).then(|| format!("<{}>", clipped(other, 40))));
                Section::Other
            }
        };
    }
    if reader.drafts.is_empty() {
        return Err(Error::new(
            "there is no `<task times>` section with tasks in it",
            "list each task under it, as in `1 6`",
        ));
    }
    if section != Section::End {
        found.tell("the file stops before `<end>`: check that it is whole");
    }
    if !ignored.is_empty() {
        found.tell(format!("ignored {}", listed(ignored.iter())));
    }
    reader.finish(found)
}

impl<'t> Reader<'t> {
    fn fact(&mut self, section: Section, line: &'t str, place: Place) -> Result<()> {
        let malformed = |form| {
            Error::new(
                format!("{} is not {form}", quoted(line)),
                "correct the line",
            )
        };
        let pair = || {
            let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | ':');
            line.split_once(is_separator)
                .map(|(first, second)| (first, second.trim_start_matches(is_separator)))
        };
        match section {
            Section::Count => {
                self.declared = Some((
                    line.parse().map_err(|_| malformed("a number of tasks"))?,
                    place,
                ))
            }
            Section::Times if self.drafts.len() == limits::NODES => {
                return Err(limits::too_many_nodes());
            }
            Section::Times => {
                let (name, time) =
                    pair().ok_or_else(|| malformed("a task and its time, as in `1 6`"))?;
                if time.contains(char::is_whitespace) {
                    return Err(malformed("a task and one time, as in `1 6`"));
                }
                self.drafts
                    .push(drafted(name, [(Key::Time, Written::scalar(time))])?);
                self.places.push(place);
            }
            Section::Precedence if self.relations.len() == limits::EDGES => {
                return Err(limits::too_many_edges());
            }
            Section::Precedence => {
                let (before, after) = pair().ok_or_else(|| malformed("two tasks, as in `1,2`"))?;
                self.relations.push((before, after, place));
            }
            Section::Takt => self.takt = line.parse().ok(),
            Section::Other | Section::End => {}
        }
        Ok(())
    }

    fn finish(mut self, found: &mut Findings) -> Result<Model> {
        if let Some((declared, place)) = self
            .declared
            .filter(|&(declared, _)| declared != self.drafts.len())
        {
            let cause = format!(
                "the file declares {declared} tasks, but gives times for {}",
                self.drafts.len()
            );
            return Err(Error::new(
                cause,
                "correct the number, or list every task under `<task times>`",
            )
            .at(place));
        }
        let tasks: HashMap<String, usize> = self
            .drafts
            .iter()
            .map(|draft| draft.name.clone())
            .zip(0..)
            .collect();
        // Some files of the older format end their relations with this pair.
        for (before, after, place) in self
            .relations
            .into_iter()
            .filter(|&(before, after, _)| (before, after) != ("-1", "-1"))
        {
            let find = |name| {
                let unknown = || {
                    Error::new(
                        format!("there is no task {}", quoted(name)),
                        "give it a time under `<task times>`",
                    )
                };
                tasks.get(name).copied().ok_or_else(|| unknown().at(place))
            };
            find(before)?;
            self.drafts[find(after)?].after.push(before.to_owned());
        }
        found.takt = self.takt;
        assemble(About::default(), self.drafts, &self.places, found)
    }
}
