//! Which column holds the time of a task.

use super::Role;
use super::columns::Columns;
use super::vocabulary::{Meaning, Title};
use crate::error::{Error, Result};
use crate::formats::Findings;
use crate::formats::sheet::Row;
use crate::text::listed;
use crate::time::{Exact, Unit};

/// Of the columns headed as times, the plainest. Hours, minutes and seconds may be one time in parts.
pub fn by_title(columns: &mut Columns, found: &mut Findings) -> Result<()> {
    let rank = |(column, meaning)| {
        if let Meaning::Role(Role::Time, rank) = meaning {
            Some((rank, column))
        } else {
            None
        }
    };
    let mut titled: Vec<(usize, usize)> = columns.free().into_iter().filter_map(rank).collect();
    if titled
        .iter()
        .any(|&(rank, column)| rank > 0 || columns.is_numeric(column))
    {
        let has_numbers = titled.iter().any(|&(_, column)| columns.is_numeric(column));
        let may_do =
            |rank, column| !has_numbers && (rank == 0 || columns.own_unit(column).is_some());
        titled.retain(|&(rank, column)| columns.is_numeric(column) || may_do(rank, column));
    }
    let Some(&(best, _)) = titled
        .iter()
        .min()
        .filter(|_| !columns.is_chosen(Role::Time))
    else {
        return Ok(());
    };
    let mut plainest: Vec<usize> = titled
        .iter()
        .filter(|&&(rank, _)| rank == best)
        .map(|&(_, column)| column)
        .collect();
    if plainest.len() > 1 {
        if plainest
            .iter()
            .all(|&column| columns.header.titles[column].is_of_one_end())
        {
            let cause = "each row is a link, with the times of both its tasks";
            return Err(Error::new(
                cause,
                "give each task a row of its own, with its time and its predecessors",
            ));
        }
        plainest = in_several_units(columns, &plainest)
            .ok_or_else(|| columns.ambiguity(Role::Time, &plainest))?;
    }
    let labels =
        |columns_: &[usize]| listed(columns_.iter().map(|&column| columns.header.label(column)));
    let others: Vec<usize> = titled
        .iter()
        .map(|&(_, column)| column)
        .filter(|it| !plainest.contains(it))
        .collect();
    if plainest.len() > 1 {
        found.tell(format!("added up {} as the time", labels(&plainest)));
    } else if !others.is_empty() {
        found.tell(format!(
            "read {} as the time, not {}; --column time=HEADER picks another",
            labels(&plainest),
            labels(&others)
        ));
    } else if best > 2 {
        found.tell(format!("read {} as the time", labels(&plainest)));
    }
    plainest
        .into_iter()
        .for_each(|column| columns.roles[column] = Some(Role::Time));
    Ok(())
}

/// Three estimates, or several readings. Beside a plain time, that one counts unless the user chooses these.
pub fn by_spread(columns: &mut Columns, found: &mut Findings) {
    let titled = |role| -> Vec<usize> {
        let is_titled = |&(column, meaning): &(usize, Meaning)| {
            meaning == Meaning::Role(role, 0) && columns.is_numeric(column)
        };
        columns
            .free()
            .into_iter()
            .filter(is_titled)
            .map(|(column, _)| column)
            .collect()
    };
    let by_letters = |letters: [&str; 3]| {
        let find = |letter: &str| {
            (0..columns.roles.len()).find(|&it| {
                columns.header.text(it).eq_ignore_ascii_case(letter) && columns.is_numeric(it)
            })
        };
        Some([find(letters[0])?, find(letters[1])?, find(letters[2])?].map(Some))
    };
    let roles = [Role::Optimistic, Role::Likely, Role::Pessimistic];
    let short = [
        ["a", "m", "b"],
        ["o", "m", "p"],
        ["to", "tm", "tp"],
        ["min", "mode", "max"],
    ]
    .into_iter()
    .find_map(by_letters);
    let estimates = short.unwrap_or_else(|| roles.map(|role| titled(role).first().copied()));
    let readings = titled(Role::Reading);
    let (taken, what): (Vec<(usize, Role)>, _) = match (estimates, &readings[..]) {
        ([Some(_), _, Some(_)], _) => (
            estimates
                .into_iter()
                .zip(roles)
                .filter_map(|(column, role)| Some((column?, role)))
                .collect(),
            "estimates of a time that varies",
        ),
        (_, [_, _, ..]) => (
            readings
                .iter()
                .map(|&column| (column, Role::Reading))
                .collect(),
            "stopwatch readings",
        ),
        _ => return,
    };
    let labels = listed(
        taken
            .iter()
            .map(|&(column, _)| columns.header.label(column)),
    );
    let is_estimate = |time: &usize| taken.iter().any(|(column, _)| column == time);
    match columns.first(Role::Time).filter(|time| !is_estimate(time)) {
        Some(time) => found.tell(format!(
            "{labels} are not used beside {}; --column ignore={} lets the times vary",
            columns.header.label(time),
            columns.header.handle(time)
        )),
        None => {
            found.tell(format!("read {labels} as {what}"));
            taken
                .into_iter()
                .for_each(|(column, role)| columns.roles[column] = Some(role));
        }
    }
}

/// The finest of columns that say the same, or all of them where they are the parts of one time.
fn in_several_units(columns: &Columns, candidates: &[usize]) -> Option<Vec<usize>> {
    let unit = |column: usize| {
        columns
            .header
            .titles
            .get(column)
            .and_then(Title::unit)
            .as_deref()
            .and_then(Unit::named)
    };
    let mut units: Vec<(Unit, usize)> = candidates
        .iter()
        .map(|&it| Some((unit(it)?, it)))
        .collect::<Option<_>>()?;
    units.sort_unstable();
    let holds = |test: fn(f64, f64, f64) -> bool| {
        units.windows(2).all(|pair| {
            let [(fine, small), (coarse, large)] = [pair[0], pair[1]];
            let ratio = coarse.convert(Exact::ONE, fine).map_or(1.0, Exact::to_f64);
            let value = |row: &Row, column| row.cell(column).roughly().unwrap_or(0.0);
            ratio > 1.0
                && columns
                    .sample
                    .iter()
                    .all(|row| test(value(row, small), value(row, large), ratio))
        })
    };
    if holds(|small, large, ratio| (small / ratio - large).abs() <= 0.051) {
        Some(vec![units[0].1])
    } else {
        holds(|small, large, ratio| small < ratio && large as u64 as f64 == large)
            .then(|| candidates.to_vec())
    }
}

/// With no title to go by, the only column of numbers that is left.
pub fn by_elimination(columns: &mut Columns, found: &mut Findings) -> Result<()> {
    if columns.main_time().is_some() {
        return Ok(());
    }
    let is_full = |column| {
        columns.is_numeric(column) && 2 * columns.filled(column).count() > columns.sample.len()
    };

    let full = Vec::from_iter(
        columns
            .free()
            .into_iter()
            .filter(|&(column, _)| is_full(column) && !columns.is_of_pairing(column)),
    );
    let mut left: Vec<usize> = full
        .iter()
        .filter(|it| it.1 == Meaning::Unknown)
        .map(|it| it.0)
        .collect();
    if left.is_empty() {
        let stands_in = |&column: &usize| {
            columns
                .header
                .titles
                .get(column)
                .is_some_and(Title::may_stand_for_time)
        };
        left.extend(
            full.iter()
                .map(|it| it.0)
                .filter(stands_in)
                .filter(|&column| columns.varies(column)),
        );
    }
    match left[..] {
        [column] => {
            found.tell(format!(
                "read {} as the time: no other column of numbers is left",
                columns.header.label(column)
            ));
            columns.roles[column] = Some(Role::Time);
            Ok(())
        }
        [] => {
            let labels: Vec<String> = (0..columns.roles.len())
                .map(|column| columns.header.label(column))
                .collect();
            let remedy = "add a column `time` with how long each task takes; if one has that, name it with --column time=HEADER";
            Err(Error::new(
                format!("no column for the time among {}", listed(labels.iter())),
                remedy,
            ))
        }
        ref several => Err(columns.ambiguity(Role::Time, several)),
    }
}
