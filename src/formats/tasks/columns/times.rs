//! Which columns give the times of the tasks.

use super::Columns;
use crate::error::Error;
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::refusal::{Proposal, Refusal};
use crate::formats::tasks::values::word_after_numbers;
use crate::formats::tasks::words::{Meaning, rank};
use crate::formats::{Findings, HeaderChoice, Options};
use crate::time::{Exact, Unit};

/// Finds the times by the titles: a plain time, three estimates, stopwatch readings, or a column
/// for each station.
pub fn assign_by_title(columns: &mut Columns, found: &mut Findings) -> Result<(), Refusal> {
    if !columns.is_chosen(Role::Time) && !columns.is_chosen(Role::Reading) {
        assign_plainest_time(columns, found)?;
    }
    assign_varying_time(columns, found);
    if columns.main_time().is_none() && !columns.is_chosen(Role::Time) {
        assign_times_under_stations(columns, found);
    }
    Ok(())
}

/// Of the columns with a title for a time, takes the one whose title is plainest.
fn assign_plainest_time(columns: &mut Columns, found: &mut Findings) -> Result<(), Refusal> {
    let header = columns.header;
    let mut plainest = titled_as_times(columns);
    let best_rank = plainest.iter().map(|&it| header.title(it).rank).min();
    plainest.retain(|&column| Some(header.title(column).rank) == best_rank);

    if plainest.len() > 1 {
        if plainest.iter().all(|&it| header.title(it).is_of_one_end()) {
            return Err(Refusal::from(Error::new(
                "each row is a link, with the times of both its tasks",
                "give each task a row of its own, with its time and its predecessors",
            )));
        }
        match relation_of_units(columns, &plainest) {
            Some(UnitRelation::SameTime { finest }) => {
                columns
                    .redundant
                    .extend(plainest.iter().filter(|&&it| it != finest));
                plainest = vec![finest];
            }
            Some(UnitRelation::PartsOfOneTime) => {
                found.tell(format!(
                    "added up {} as the time",
                    columns.labels(&plainest)
                ));
            }
            None => return Err(ask_for_time(columns, &plainest)),
        }
    }
    for column in plainest {
        columns.roles[column] = Some(Role::Time);
    }
    Ok(())
}

/// The free columns with a title for a time. Those with numbers push out those without.
fn titled_as_times(columns: &Columns) -> Vec<usize> {
    let mut titled = columns.free_with(Meaning::Role(Role::Time));
    if titled.iter().any(|&column| columns.is_numeric(column)) {
        titled.retain(|&column| columns.is_numeric(column));
    } else {
        // A column that is plainly titled `Time` is kept, so that its first bad cell is reported.
        titled.retain(|&column| {
            columns.header.title(column).rank == rank::USUAL
                || word_after_numbers(columns.filled(column)).is_some()
        });
    }
    titled
}

/// Asks which column is the time. They may also be its parts, as manual and walking time are.
fn ask_for_time(columns: &Columns, candidates: &[usize]) -> Refusal {
    const MOST_PARTS: usize = 8;
    let question = columns.ask_which(Role::Time, candidates);
    if columns.header.row.is_none() || candidates.len() > MOST_PARTS {
        return question;
    }
    let values: Vec<String> = candidates
        .iter()
        .map(|&it| columns.flag_value(it))
        .collect();
    let question = question.proposing([Proposal::column(
        Role::Time,
        values.join(","),
        "to add them up",
    )]);
    let titled = |role| {
        let has_role = |&&column: &&usize| columns.header.title(column).plant_role() == Some(role);
        candidates.iter().find(has_role)
    };
    let is_plain_time = |&column: &usize| {
        let title = columns.header.title(column);
        title.role() == Some(Role::Time) && title.rank != rank::OTHER_TIME
    };
    match titled(Role::Manual) {
        Some(&manual) => {
            question.proposing([columns.propose(Role::Manual, manual, "for standard work")])
        }
        None if candidates.iter().any(is_plain_time) => question,
        None => question.proposing([Proposal::column(
            Role::Variant,
            values.join(","),
            "if each is a product",
        )]),
    }
}

/// How columns of times in different units belong together.
enum UnitRelation {
    /// They give one time several times over, as `Seconds` and `Minutes` may.
    SameTime { finest: usize },
    /// They are the hours, minutes and seconds of one time.
    PartsOfOneTime,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ColumnInUnit {
    unit: Unit,
    column: usize,
}

fn relation_of_units(columns: &Columns, candidates: &[usize]) -> Option<UnitRelation> {
    // The coarser column may be rounded to one decimal.
    const ROUNDING: f64 = 0.051;
    let mut finest_first = Vec::new();
    for &column in candidates {
        let unit = Unit::named(&columns.header.title(column).unit()?.name)?;
        finest_first.push(ColumnInUnit { unit, column });
    }
    finest_first.sort_unstable();

    let mut are_same = true;
    let mut are_parts = true;
    for &[fine, coarse] in finest_first.array_windows() {
        if fine.unit == coarse.unit {
            return None;
        }
        let ratio = coarse.unit.convert(Exact::ONE, fine.unit).ok()?.to_f64();
        for row in &columns.sample {
            let small = row.cell(fine.column).roughly().unwrap_or(0.0);
            let large = row.cell(coarse.column).roughly().unwrap_or(0.0);
            are_same &= (small / ratio - large).abs() <= ROUNDING;
            are_parts &= small < ratio && large >= 0.0 && large.fract() == 0.0;
        }
    }
    if are_same {
        let finest = finest_first[0].column;
        Some(UnitRelation::SameTime { finest })
    } else if are_parts {
        Some(UnitRelation::PartsOfOneTime)
    } else {
        None
    }
}

/// Columns that together tell how a time varies.
struct VaryingTime {
    roles: Vec<(usize, Role)>,
    /// What the columns are, in words.
    kind: &'static str,
}

/// Takes three estimates or several readings. A plain time beside them wins, with a note.
fn assign_varying_time(columns: &mut Columns, found: &mut Findings) {
    let Some(varying) = find_estimates(columns).or_else(|| find_readings(columns)) else {
        return;
    };
    let taken: Vec<usize> = varying.roles.iter().map(|&(column, _)| column).collect();
    let labels = columns.labels(&taken);
    // The `m` or `min` among three estimates has been mistaken for a time in minutes.
    let plain_time = columns
        .with(Role::Time)
        .find(|time| !taken.contains(time) || columns.is_chosen(Role::Time));
    if let Some(time) = plain_time {
        found.tell(format!(
            "{labels} are not used beside {}; add {}",
            columns.header.label(time),
            columns
                .propose(Role::Ignore, time, "to let the times vary")
                .spelled()
        ));
        columns.redundant.extend(taken);
        return;
    }
    found.tell(format!("read {labels} as {}", varying.kind));
    for (column, role) in varying.roles {
        columns.roles[column] = Some(role);
    }
}

fn find_estimates(columns: &Columns) -> Option<VaryingTime> {
    const ROLES: [Role; 3] = [Role::Optimistic, Role::Likely, Role::Pessimistic];
    /// What textbooks call the three estimates, in the order of `ROLES`.
    const SHORT_TITLES: [[&str; 3]; 4] = [
        ["a", "m", "b"],
        ["o", "m", "p"],
        ["to", "tm", "tp"],
        ["min", "mode", "max"],
    ];
    // What the user has chosen needs no note, and no more columns.
    if columns.is_chosen(Role::Optimistic) && columns.is_chosen(Role::Pessimistic) {
        return None;
    }
    let by_short_title = |short: &str| {
        columns.all().find(|&column| {
            columns.header.text(column).eq_ignore_ascii_case(short)
                && columns.is_numeric(column)
                && columns.roles[column] != Some(Role::Ignore)
        })
    };
    let by_long_title = |role| {
        if columns.is_chosen(role) {
            return columns.first(role);
        }
        numeric_columns_titled(columns, role).first().copied()
    };
    let estimates = SHORT_TITLES
        .into_iter()
        .map(|titles| titles.map(by_short_title))
        .find(|estimates| estimates.iter().all(Option::is_some))
        .unwrap_or_else(|| ROLES.map(by_long_title));
    // Without the likely time, the other two still give a range.
    let [Some(_), _, Some(_)] = estimates else {
        return None;
    };
    let roles = estimates.into_iter().zip(ROLES);
    Some(VaryingTime {
        roles: roles
            .filter_map(|(column, role)| Some((column?, role)))
            .collect(),
        kind: "estimates of a time that varies",
    })
}

fn find_readings(columns: &Columns) -> Option<VaryingTime> {
    let readings = numeric_columns_titled(columns, Role::Reading);
    if readings.len() < 2 || columns.is_chosen(Role::Reading) {
        return None;
    }
    Some(VaryingTime {
        roles: readings.into_iter().map(|it| (it, Role::Reading)).collect(),
        kind: "stopwatch readings",
    })
}

fn numeric_columns_titled(columns: &Columns, role: Role) -> Vec<usize> {
    let mut titled = columns.free_with(Meaning::Role(role));
    titled.retain(|&column| columns.is_numeric(column));
    titled
}

/// A yamazumi chart has a column for each station, and each task has its time in just one of them.
fn assign_times_under_stations(columns: &mut Columns, found: &mut Findings) {
    let header = columns.header;
    let could_be_station = |&column: &usize| {
        let title = header.title(column);
        let is_numbered_name = title.role() == Some(Role::Name) && title.is_numbered();
        let is_unknown = title.meaning == Meaning::Unknown && !title.text.is_empty();
        (is_unknown || is_numbered_name) && columns.is_numeric(column) && !columns.is_full(column)
    };
    let stations: Vec<usize> = columns
        .free()
        .into_iter()
        .filter(could_be_station)
        .collect();
    let has_one_time = |row: &&Row| {
        let times = stations.iter().filter(|&&it| !row.cell(it).is_blank());
        times.count() == 1
    };
    if stations.len() < 2 || !columns.sample.iter().all(has_one_time) {
        return;
    }
    found.tell(format!(
        "read {} as times, since each row has a number in just one of them",
        columns.labels(&stations)
    ));
    for column in stations {
        columns.roles[column] = Some(Role::Time);
    }
    columns.is_time_guessed = true;
}

/// Where no title gives the times, they are the only column of numbers that is left.
pub fn assign_by_elimination(columns: &mut Columns, found: &mut Findings) -> Result<(), Refusal> {
    if columns.main_time().is_some() {
        return Ok(());
    }
    let candidates = likeliest_numbers(columns);
    let (time, reason) = match candidates[..] {
        [] => return Err(no_time(columns)),
        [only] => (only, "no other column of numbers is left"),
        [first, ..] if is_followed_by_spreads(columns, &candidates) => {
            (first, "the numbers after it are much smaller")
        }
        _ => return Err(ask_for_time(columns, &candidates)),
    };
    found.tell(format!(
        "read {} as the time: {reason}",
        columns.header.label(time)
    ));
    columns.roles[time] = Some(Role::Time);
    columns.is_time_guessed = true;
    Ok(())
}

/// The free columns of numbers that are likeliest to be times, going by their titles.
fn likeliest_numbers(columns: &Columns) -> Vec<usize> {
    if columns.is_chosen(Role::Time) {
        return Vec::new();
    }
    let mut lone_estimates = Vec::new();
    let mut unknown = Vec::new();
    let mut stand_ins = Vec::new();
    for column in columns.free() {
        if !columns.is_mostly_numbers(column) || columns.holds_links(column) {
            continue;
        }
        let title = columns.header.title(column);
        match title.meaning {
            Meaning::Role(Role::Likely | Role::Reading) => lone_estimates.push(column),
            Meaning::Unknown => unknown.push(column),
            _ if title.may_stand_for_time() && columns.varies(column) => stand_ins.push(column),
            _ => {}
        }
    }
    let groups = [lone_estimates, unknown, stand_ins];
    groups
        .into_iter()
        .find(|it| !it.is_empty())
        .unwrap_or_default()
}

/// Data sets with no header give a task's time first, and then its variance or deviation. Those are
/// much smaller and have decimals, which a count of machines has not.
fn is_followed_by_spreads(columns: &Columns, candidates: &[usize]) -> bool {
    let is_small_in = |row: &Row, column: usize| {
        let time = row.cell(candidates[0]).roughly();
        let spread = row.cell(column).roughly();
        time.zip(spread)
            .is_some_and(|(time, spread)| 2.0 * spread <= time)
    };
    let is_spread = |&column: &usize| {
        let mut numbers = columns.filled(column).filter_map(Cell::roughly);
        numbers.any(|number| number.fract() != 0.0)
            && columns.sample.iter().all(|row| is_small_in(row, column))
    };
    columns.header.row.is_none()
        && columns.sample.len() >= 4
        && candidates[1..].iter().all(is_spread)
}

fn no_time(columns: &Columns) -> Refusal {
    const MOST_PROPOSED: usize = 4;
    let all: Vec<usize> = columns.all().collect();
    let error = Error::new(
        format!("no column for the time among {}", columns.labels(&all)),
        "add a column `time` with how long each task takes",
    );
    let mut numeric: Vec<usize> = columns.all().filter(|&it| columns.is_numeric(it)).collect();
    numeric.sort_by_key(|&column| !columns.is_free(column));
    let mut proposals = Vec::new();
    for &column in numeric.iter().take(MOST_PROPOSED) {
        let condition = format!("if {} has the times", columns.header.label(column));
        proposals.push(columns.propose(Role::Time, column, &condition));
    }
    if columns.header.row.is_some() && columns.header.meaning_count() == 0 {
        let headerless = Options {
            header: Some(HeaderChoice::None),
            ..Options::default()
        };
        proposals.push(Proposal::new(headerless, "if that row is no header"));
    }
    Refusal::from(error).proposing(proposals)
}
