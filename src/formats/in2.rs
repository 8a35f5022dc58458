//! The `.IN2` files of assembly line balancing, which are older than `.alb`.
//!
//! The first line has the number of tasks. Then comes one line with the time of each task, and one
//! line for each pair of an earlier and a later task. The pair `-1,-1` ends the file. Tasks are
//! named by their positions, from 1.

use super::Findings;
use super::import::{Line, assemble, filled_lines, wrong_task_count};
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::model::{About, Draft, Kind, Model};
use crate::time::Time;

#[derive(Clone, Copy, PartialEq)]
struct Pair {
    earlier: i64,
    later: i64,
}

const END_MARK: Pair = Pair {
    earlier: -1,
    later: -1,
};

impl Pair {
    fn parse(text: &str) -> Option<Self> {
        let (earlier, later) = text.split_once([',', ' ', '\t', ';'])?;
        Some(Self {
            earlier: earlier.trim().parse().ok()?,
            later: later.trim().parse().ok()?,
        })
    }
}

/// Whether the text starts with a count and then has lines of one number each.
pub fn is_recognised(text: &str) -> bool {
    let mut lines = filled_lines(text);
    let Some(Ok(count)) = lines.next().map(|line| line.text.parse::<usize>()) else {
        return false;
    };
    let times = lines
        .take(count)
        .take_while(|line| line.text.parse::<f64>().is_ok())
        .count();
    // A file with too few times is still ours, so that its user is told what is missing.
    count > 0 && (times == count || times > 2)
}

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let mut lines = filled_lines(text);
    let count_line = lines.next().unwrap_or(Line {
        text: "",
        place: Place::Line(1),
    });
    let Ok(count) = count_line.text.parse() else {
        return Err(count_line.is_not("a number of tasks"));
    };
    if count > limits::NODES {
        return Err(limits::too_many_nodes());
    }

    let mut tasks = Vec::new();
    let mut places = Vec::new();
    for line in lines.by_ref().take(count) {
        if Pair::parse(line.text).is_some() {
            break;
        }
        let name = (tasks.len() + 1).to_string();
        tasks.push(Draft::new(name, Kind::op(read_time(line)?), Vec::new()));
        places.push(line.place);
    }
    if tasks.len() < count {
        let error = Error::new(
            wrong_task_count(count, tasks.len()),
            "correct the number, or give each task a line with its time",
        );
        return Err(error.at(count_line.place));
    }

    link_tasks(&mut tasks, lines, found)?;
    assemble(About::default(), tasks, &places, found)
}

fn read_time(line: Line) -> Result<Time> {
    // A comma here is what is left of a pair, and never a decimal mark.
    match line.text.parse() {
        Ok(time) if time >= Time::ZERO && !line.text.contains(',') => Ok(time),
        _ => Err(line.is_not("a time")),
    }
}

fn link_tasks<'a>(
    tasks: &mut [Draft],
    lines: impl Iterator<Item = Line<'a>>,
    found: &mut Findings,
) -> Result<()> {
    let count = tasks.len() as i64;
    for (pairs_read, line) in lines.enumerate() {
        let Some(pair) = Pair::parse(line.text) else {
            return Err(line.is_not("two tasks, as in `1,2`"));
        };
        if pair == END_MARK {
            return Ok(());
        }
        for task in [pair.earlier, pair.later] {
            if !(1..=count).contains(&task) {
                let error = Error::new(
                    format!("there is no task {task}"),
                    format!("use 1 to {count}"),
                );
                return Err(error.at(line.place));
            }
        }
        if pairs_read == limits::EDGES {
            return Err(limits::too_many_edges());
        }
        let later = &mut tasks[pair.later as usize - 1];
        later.after.push(pair.earlier.to_string());
    }
    found.tell("the file stops before `-1,-1`: check that it is whole");
    Ok(())
}
