//! Links that are not listed in a task's own cells: arrows between events, a matrix, or a second table.

use std::collections::{HashMap, HashSet};

use super::Role;
use super::columns::{Columns, Pairing, looks_like_task};
use super::directory::{Directory, Link, checked_lag, link_type, other_type};
use super::header::{Header, MOST_TITLES};
use super::links::directory;
use super::vocabulary::{Meaning, Title};
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row, Sheet};
use crate::limits;
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Unit};

const WIDEST_LIST: usize = 12;

/// For each row, its links to the rows before it.
pub type LinksByRow = Vec<Vec<Link>>;

/// By their titles, or else by numbers that join up as the events of a network do.
pub fn pairing(columns: &Columns) -> Option<Pairing> {
    let header = columns.header;
    let find = |meaning| {
        header
            .titles
            .iter()
            .position(|title| title.meaning == meaning)
    };
    let Some(ends) = find(Meaning::From)
        .zip(find(Meaning::To))
        .map(<[usize; 2]>::from)
    else {
        let unknown: Vec<usize> = columns
            .free()
            .iter()
            .filter(|it| it.1 == Meaning::Unknown)
            .map(|it| it.0)
            .collect();
        let mut neighbours = unknown.array_windows().filter(|[from, to]| from + 1 == *to);
        return neighbours
            .find(|&&ends| are_events(columns, ends))
            .copied()
            .map(Pairing::Events)
            .or_else(|| square(columns));
    };
    let is_gap =
        |column: usize| header.text(column).is_empty() && columns.filled(column).next().is_none();
    if ends[0]
        .min(ends[1])
        .checked_sub(1)
        .is_some_and(|before| is_gap(before) && columns.names.iter().any(|&it| it < before))
    {
        return Some(Pairing::List(ends));
    }
    ends.iter()
        .all(|&end| columns.filled(end).count() == columns.sample.len())
        .then_some(Pairing::Events(ends))
}

/// With no header, the last columns are a matrix if they are as many as the rows, and only mark other rows.
fn square(columns: &Columns) -> Option<Pairing> {
    let count =
        Some(columns.sample.len()).filter(|&count| count >= 3 && columns.header.row.is_none())?;
    let ending_at = |width: usize| {
        let first = width
            .checked_sub(count)
            .filter(|_| (columns.roles.len()..=MOST_TITLES).contains(&width))?;
        let fits = |(own, row): (usize, &&Row)| {
            let is_mark_or_blank =
                |column| row.cell(column).is_blank() || is_mark_or_none(row.text(column));
            !is_mark(row.text(first + own)) && (first..width).all(is_mark_or_blank)
        };
        let marked =
            (first..width).filter(|&column| columns.filled(column).any(|cell| is_mark(&cell.text)));
        (marked.count() > 1 && columns.sample.iter().enumerate().all(fits))
            .then_some(Pairing::Matrix([first, width - 1]))
    };
    // The last columns may be blank in every row.
    ending_at(columns.roles.len()).or_else(|| ending_at(columns.sample[0].width))
}

fn is_mark(text: &str) -> bool {
    matches!(text, "1" | "1.0" | "x" | "X" | "✓" | "TRUE")
}

fn is_mark_or_none(text: &str) -> bool {
    is_mark(text) || matches!(text, "0" | "0.0" | "FALSE")
}

/// Whether the pairs rise, and lead from one first event to one last. So do a schedule's starts and finishes.
fn are_events(columns: &Columns, ends: [usize; 2]) -> bool {
    let pair = |row: &&Row| {
        Some((
            row.text(ends[0]).parse().ok()?,
            row.text(ends[1]).parse().ok()?,
        ))
    };
    let Some(pairs) = columns
        .sample
        .iter()
        .map(pair)
        .collect::<Option<Vec<(u32, u32)>>>()
    else {
        return false;
    };
    let (starts, finishes): (HashSet<u32>, HashSet<u32>) = pairs.iter().copied().unzip();
    let Some(time) = columns.main_time() else {
        return false;
    };
    let lasts = |(row, &(from, to)): (&&Row, &(u32, u32))| {
        row.cell(time).roughly() == Some(f64::from(to - from))
    };
    pairs.len() > 3
        && pairs.iter().all(|(from, to)| from < to)
        && pairs
            .iter()
            .any(|(from, to)| to - from != pairs[0].1 - pairs[0].0)
        && starts.symmetric_difference(&finishes).count() == 2
        && !columns.sample.iter().zip(&pairs).all(lasts)
}

/// The rows of tasks, and those of a list of links under them with a header of its own.
pub fn split_off_links<'r>(rows: &'r [Row], header: &Header) -> (&'r [Row], &'r [Row]) {
    let heads_links = |row: &Row| {
        let meanings: Vec<Meaning> = row
            .filled()
            .take(5)
            .map(|cell| Title::of(&cell.text).meaning)
            .collect();
        let has = |meaning| meanings.contains(&meaning);
        let has_links =
            has(Meaning::Role(Role::Predecessors, 0)) || has(Meaning::Role(Role::Successors, 0));
        (has(Meaning::From) && has(Meaning::To) || has_links && meanings.len() == 2)
            && !meanings
                .iter()
                .any(|it| matches!(it, Meaning::Role(Role::Time, _)))
    };
    let starts_links = |&at: &usize| {
        rows[at].number > rows[at - 1].number + 1
            && !rows[at].filled().any(Cell::is_numeric)
            && heads_links(&rows[at])
    };
    rows.split_at(
        (header.body + 1..rows.len())
            .find(starts_links)
            .unwrap_or(rows.len()),
    )
}

/// `None` where there are no such links.
pub fn find(
    columns: &Columns,
    (rows, below): (&[&Row], &[Row]),
    others: &[&Sheet],
    found: &mut Findings,
) -> Result<Option<LinksByRow>> {
    let directories: Vec<Directory> = columns
        .names
        .iter()
        .map(|&column| directory(rows, column))
        .collect();
    let titles_of = |row: &Row| {
        Vec::from_iter(
            row.cells
                .iter()
                .take(WIDEST_LIST)
                .map(|cell| Title::of(&cell.text)),
        )
    };
    let on_this_sheet = match (below, columns.pairing) {
        ([titles, links @ ..], _) => {
            second_table(&titles_of(titles), &Vec::from_iter(links), 0, &directories)?
        }
        (_, Some(Pairing::List([from, to]))) => {
            second_table(&columns.header.titles, rows, from.min(to), &directories)?
        }
        _ => None,
    };
    if on_this_sheet.is_some() {
        found.tell("read the links from a second table");
        return Ok(on_this_sheet);
    }
    if let Some(titles) = below.first() {
        let error = Error::new(
            "this looks like the header of a list of links, but the rows under it name no tasks",
            "use the tasks' names or ids there",
        );
        return Err(error.at(Place::Row(titles.number)));
    }
    for sheet in others {
        let header = Header::find(&sheet.rows, &[]);
        let titles = header.filter(|it| it.row.is_some()).map_or_else(
            || first_titles(sheet, &directories),
            |it| (it.titles, it.body),
        );
        let listed = second_table(
            &titles.0,
            &Vec::from_iter(&sheet.rows[titles.1..]),
            0,
            &directories,
        );
        if let Some(inputs) =
            listed.map_err(|error| error.about(format!("sheet {}", quoted(&sheet.name))))?
        {
            found.tell(format!(
                "read the links from the sheet {}",
                quoted(&sheet.name)
            ));
            return Ok(Some(inputs));
        }
    }
    let found_in =
        |inputs: Option<LinksByRow>, how: &'static str| inputs.map(|inputs| (inputs, how));
    let own = found_in(
        arrows(columns, rows)?,
        "each task is an arrow: it follows those that end where it starts",
    )
    .or_else(|| {
        found_in(
            matrix_columns(columns, rows, &directories)
                .iter()
                .find_map(|headed| matrix(columns, rows, headed)),
            "read the columns of marks, one for each task, as a matrix of links",
        )
    });
    Ok(own.map(|(inputs, how)| {
        found.tell(how);
        inputs
    }))
}

/// The events at a task's two ends, from their columns or from a name such as `1-2`.
pub fn events<'a>(columns: &Columns, row: &'a Row) -> Option<[&'a str; 2]> {
    if let Some(Pairing::Events(ends)) = columns.pairing {
        return Some(ends.map(|end| row.text(end)));
    }
    let (from, to) = row.text(*columns.names.first()?).split_once(['-', '–'])?;
    (from.trim().parse::<u32>().ok()? < to.trim().parse().ok()?).then(|| [from.trim(), to.trim()])
}

fn arrows(columns: &Columns, rows: &[&Row]) -> Result<Option<LinksByRow>> {
    if !columns
        .sample
        .iter()
        .all(|row| events(columns, row).is_some())
    {
        return Ok(None);
    }
    let all: Vec<[&str; 2]> = rows
        .iter()
        .map(|row| events(columns, row).unwrap_or_default())
        .collect();
    let mut ending_at: HashMap<&str, Vec<Link>> = HashMap::new();
    for (row, [_, to]) in all.iter().enumerate().filter(|(_, [_, to])| !to.is_empty()) {
        ending_at
            .entry(to)
            .or_default()
            .push(Link { row, lag: None });
    }
    let before = |from: &str| ending_at.get(from).map_or(&[][..], Vec::as_slice);
    match all.iter().map(|[from, _]| before(from).len()).sum() {
        0 => Ok(None),
        1..=limits::EDGES => Ok(Some(
            all.iter().map(|[from, _]| before(from).to_vec()).collect(),
        )),
        _ => Err(limits::too_many_edges()),
    }
}

/// Each way to match columns with rows, as pairs of a column and its row.
fn matrix_columns(
    columns: &Columns,
    rows: &[&Row],
    directories: &[Directory],
) -> Vec<Vec<(usize, usize)>> {
    if let Some(Pairing::Matrix([first, last])) = columns.pairing {
        let position = |task: &&Row| rows.iter().position(|row| row.number == task.number);
        return vec![
            (first..=last)
                .zip(columns.sample.iter().filter_map(position))
                .collect(),
        ];
    }
    let free = || {
        columns
            .header
            .titles
            .iter()
            .enumerate()
            .filter(|&(column, _)| columns.roles[column].is_none())
    };
    let headed = |names: &Directory| {
        free()
            .filter_map(|(at, title)| Some((at, names.find(&title.text)?)))
            .collect()
    };
    directories.iter().map(headed).collect()
}

fn matrix(columns: &Columns, rows: &[&Row], headed: &[(usize, usize)]) -> Option<LinksByRow> {
    let is_marks = |&(column, _): &(usize, usize)| {
        columns
            .filled(column)
            .all(|cell| is_mark_or_none(&cell.text))
    };
    if headed.len() < 3 || !headed.iter().all(is_marks) {
        return None;
    }
    let marked = |own: usize| {
        headed
            .iter()
            .filter(move |&&(column, other)| other != own && is_mark(rows[own].text(column)))
            .map(move |&(_, other)| (own, other, None))
    };
    Some(oriented(
        (0..rows.len())
            .filter(|&own| looks_like_task(rows[own]))
            .flat_map(marked)
            .collect(),
        None,
        rows.len(),
    ))
}

/// Pairs as inputs. Unless it is known whether the first of each comes first, most links point down the table.
fn oriented(
    pairs: Vec<(usize, usize, Option<Quantity>)>,
    is_first_before: Option<bool>,
    rows: usize,
) -> LinksByRow {
    let is_first_before = is_first_before
        .unwrap_or(2 * pairs.iter().filter(|(a, b, _)| a < b).count() >= pairs.len());
    let mut inputs = vec![Vec::new(); rows];
    for (a, b, lag) in pairs {
        let (row, later) = if is_first_before { (a, b) } else { (b, a) };
        inputs[later].push(Link { row, lag });
    }
    inputs
}

/// A table of names has no numbers to tell its header by.
fn first_titles(sheet: &Sheet, directories: &[Directory]) -> (Vec<Title>, usize) {
    let has_name = |row: &Row| {
        row.filled().any(|cell| {
            directories
                .iter()
                .any(|names| names.find(&cell.text).is_some())
        })
    };
    let body = sheet.rows.iter().take(10).position(has_name).unwrap_or(0);
    let titles = body.checked_sub(1).map(|above| {
        sheet.rows[above]
            .cells
            .iter()
            .take(50)
            .map(|cell| Title::of(&cell.text))
            .collect()
    });
    (titles.unwrap_or_default(), body)
}

/// It begins at the column `left`.
fn second_table(
    titles: &[Title],
    rows: &[&Row],
    left: usize,
    directories: &[Directory],
) -> Result<Option<LinksByRow>> {
    let meaning = |column: usize| {
        titles
            .get(column)
            .map_or(Meaning::Unknown, |title| title.meaning)
    };
    let is_earlier = |column| match meaning(column) {
        Meaning::From | Meaning::Role(Role::Predecessors, _) => Some(true),
        Meaning::To | Meaning::Role(Role::Successors, _) => Some(false),
        _ => None,
    };
    let width = rows
        .iter()
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(0)
        .min(left + WIDEST_LIST);
    // A sheet with times of its own is another task table.
    if (left..width).any(|column| matches!(meaning(column), Meaning::Role(Role::Time, _))) {
        return Ok(None);
    }
    let naming = |names: &Directory| -> Vec<usize> {
        let names_rows = |&column: &usize| {
            let cells = rows
                .iter()
                .take(200)
                .map(|row| names.resolve(row.cell(column), usize::MAX));
            let (known, unknown) = cells.fold((0, 0), |(known, unknown), it| {
                (
                    known + usize::from(it.as_ref().is_ok_and(|it| !it.is_empty())),
                    unknown + usize::from(it.is_err()),
                )
            });
            let could_be = !matches!(meaning(column), Meaning::Unrelated | Meaning::People)
                && titles.get(column).and_then(Title::role).is_none_or(|it| {
                    matches!(it, Role::Name | Role::Predecessors | Role::Successors)
                });
            could_be && known > 0 && (unknown == 0 || is_earlier(column).is_some())
        };
        let mut columns: Vec<usize> = (left..width).filter(names_rows).collect();
        columns.sort_by_key(|&column| is_earlier(column).is_none());
        columns
    };
    let Some((names, [a, b])) = directories
        .iter()
        .find_map(|names| Some((names, *naming(names).first_chunk()?)))
    else {
        let titled = (left..width)
            .find(|&column| is_earlier(column).is_some() && titles[column].role().is_some());
        return titled.map_or(Ok(None), |column| {
            let cause = format!(
                "{} looks like links, but does not name the tasks",
                quoted(&titles[column].text)
            );
            Err(Error::new(
                cause,
                "use the tasks' names or ids there, or list the predecessors beside each task",
            ))
        });
    };
    let lag_column = (left..width).find(|&column| meaning(column) == Meaning::Role(Role::Lag, 0));
    let mut pairs = Vec::new();
    for row in rows {
        let mut add = || {
            let read = |column| {
                names
                    .resolve(row.known(column)?, usize::MAX)
                    .map_err(|unread| names.explain(&unread, "task"))
            };
            let others = (left..width)
                .filter(|&it| it != a && it != b)
                .map(|column| row.text(column));
            if let Some(text) = others
                .into_iter()
                .find(|text| link_type(text) == Some(false))
            {
                return Err(other_type(text));
            }
            let lag = lag_column
                .filter(|&column| !row.cell(column).is_blank())
                .map(|column| {
                    let lag = Quantity::parse(&row.known(column)?.text, DecimalMark::Point)?;
                    checked_lag(Quantity {
                        unit: lag
                            .unit
                            .or(titles[column].unit().as_deref().and_then(Unit::named)),
                        ..lag
                    })
                });
            let (lag, firsts, seconds) = (lag.transpose()?.flatten(), read(a)?, read(b)?);
            if pairs.len() + firsts.len() * seconds.len() > limits::EDGES {
                return Err(limits::too_many_edges());
            }
            pairs.extend(firsts.iter().flat_map(|x| {
                seconds
                    .iter()
                    .map(move |y| (x.row, y.row, x.lag.or(y.lag).or(lag)))
            }));
            Ok(())
        };
        add().map_err(|error| error.at(Place::Row(row.number)))?;
    }
    // A task's id beside its name is no link.
    let direction = is_earlier(a).or(is_earlier(b).map(|it| !it));
    let is_links = direction.is_some() || pairs.iter().all(|(a, b, _)| a != b);
    Ok(is_links.then(|| oriented(pairs, direction, names.names.len())))
}
