//! Scholl's older format: the number of tasks, a time on each line, then pairs up to `-1,-1`.

use super::Findings;
use super::decode::lines;
use super::import::assemble;
use crate::error::{Error, Place, Result};
use crate::limits;
use crate::model::{About, Draft, Kind, Model};
use crate::text::quoted;
use crate::time::Time;

fn facts(text: &str) -> impl Iterator<Item = (&str, Place)> {
    let trimmed =
        lines(text).map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a'));
    trimmed
        .zip((1..).map(Place::Line))
        .filter(|(line, _)| !line.is_empty())
}

fn pair(line: &str) -> Option<[i64; 2]> {
    let (before, after) = line.split_once([',', ' ', '\t', ';'])?;
    Some([before.trim().parse().ok()?, after.trim().parse().ok()?])
}

/// A count, and then that many lines of one number each.
pub fn is_recognised(text: &str) -> bool {
    let mut facts = facts(text).map(|(line, _)| line);
    let count = facts
        .next()
        .and_then(|line| line.parse::<usize>().ok())
        .unwrap_or(0);
    let times = facts
        .by_ref()
        .take(count)
        .take_while(|line| line.parse::<f64>().is_ok())
        .count();
    count > 0 && (times == count || times > 2)
}

pub fn read(text: &str, found: &mut Findings) -> Result<Model> {
    let mut facts = facts(text);
    let malformed = |(line, place), form: &str| {
        Error::new(
            format!("{} is not {form}", quoted(line)),
            "correct the line",
        )
        .at(place)
    };
    let first = facts.next().unwrap_or(("", Place::Line(1)));
    let count: usize = first
        .0
        .parse()
        .map_err(|_| malformed(first, "a number of tasks"))?;
    if count > limits::NODES {
        return Err(limits::too_many_nodes());
    }
    let (mut drafts, mut places) = (Vec::new(), Vec::new());
    for (line, place) in facts
        .by_ref()
        .take(count)
        .take_while(|(line, _)| pair(line).is_none())
    {
        // A comma here is what is left of a pair, and never a decimal mark.
        let time = line
            .parse()
            .ok()
            .filter(|&time| time >= Time::ZERO && !line.contains(','));
        let time = time.ok_or_else(|| malformed((line, place), "a time"))?;
        drafts.push(Draft::new(
            (drafts.len() + 1).to_string(),
            Kind::op(time),
            Vec::new(),
        ));
        places.push(place);
    }
    if drafts.len() < count {
        let cause = format!(
            "the file declares {count} tasks, but gives times for {}",
            drafts.len()
        );
        return Err(Error::new(
            cause,
            "correct the number, or give each task a line with its time",
        )
        .at(first.1));
    }
    let mut is_whole = false;
    for (edges, fact) in facts.enumerate() {
        let tasks = pair(fact.0).ok_or_else(|| malformed(fact, "two tasks, as in `1,2`"))?;
        is_whole = tasks == [-1, -1];
        if is_whole {
            break;
        }
        if let Some(unknown) = tasks.iter().find(|task| !(1..=count as i64).contains(task)) {
            return Err(Error::new(
                format!("there is no task {unknown}"),
                format!("use 1 to {count}"),
            )
            .at(fact.1));
        }
        if edges == limits::EDGES {
            return Err(limits::too_many_edges());
        }
        drafts[tasks[1] as usize - 1]
            .after
            .push(tasks[0].to_string());
    }
    if !is_whole {
        found.tell("the file stops before `-1,-1`: check that it is whole");
    }
    assemble(About::default(), drafts, &places, found)
}
