//! Links that are not listed in a task's own cells: arrows between events, a matrix, or a second table.

use std::collections::HashMap;

use super::Role;
use super::columns::Columns;
use super::directory::{Directory, Link, checked_lag, link_type, other_type};
use super::header::Header;
use super::links::directory;
use super::sheet::{Row, Sheet};
use super::vocabulary::{Meaning, Title};
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::limits;
use crate::text::quoted;
use crate::time::{DecimalMark, Quantity, Unit};

/// For each row, its links to the rows before it.
pub type Inputs = Vec<Vec<Link>>;

fn ends(header: &Header) -> Option<[usize; 2]> {
    let find = |meaning| header.titles.iter().position(|title| title.meaning == meaning);
    Some([find(Meaning::From)?, find(Meaning::To)?])
}

/// Whether each task is an arrow from one event to another.
pub fn is_arrow_diagram(columns: &Columns) -> bool {
    ends(columns.header).is_some_and(|ends| ends.iter().all(|&end| columns.filled(end).count() == columns.sample.len()))
}

/// `None` where there are no such links.
pub fn find(columns: &Columns, rows: &[&Row], others: &[&Sheet], found: &mut Findings) -> Result<Option<Inputs>> {
    let directories: Vec<Directory> = columns.names.iter().map(|&column| directory(rows, column)).collect();
    for sheet in others {
        let header = Header::find(&sheet.rows, &[]);
        let titles = header
            .filter(|it| it.row.is_some())
            .map_or_else(|| first_titles(sheet, &directories), |it| (it.titles, it.body));
        let listed = second_table(&titles.0, &sheet.rows[titles.1..], &directories);
        if let Some(inputs) = listed.map_err(|error| error.about(format!("sheet {}", quoted(&sheet.name))))? {
            found.tell(format!("read the links from the sheet {}", quoted(&sheet.name)));
            return Ok(Some(inputs));
        }
    }
    let found_in = |inputs: Option<Inputs>, how: &'static str| inputs.map(|inputs| (inputs, how));
    let own = found_in(arrows(columns, rows)?, "each task is an arrow: it follows those that end where it starts")
        .or_else(|| {
            found_in(
                directories.iter().find_map(|names| matrix(columns, rows, names)),
                "read the columns that are headed by tasks as a matrix of links",
            )
        });
    Ok(own.map(|(inputs, how)| {
        found.tell(how);
        inputs
    }))
}

/// The events at a task's two ends, from their columns or from a name such as `1-2`.
pub fn events<'a>(columns: &Columns, row: &'a Row) -> Option<[&'a str; 2]> {
    if let Some(ends) = ends(columns.header).filter(|_| is_arrow_diagram(columns)) {
        return Some(ends.map(|end| row.text(end)));
    }
    let (from, to) = row.text(*columns.names.first()?).split_once(['-', '–'])?;
    (from.trim().parse::<u32>().ok()? < to.trim().parse().ok()?).then(|| [from.trim(), to.trim()])
}

fn arrows(columns: &Columns, rows: &[&Row]) -> Result<Option<Inputs>> {
    let columns_of_ends = ends(columns.header).filter(|_| is_arrow_diagram(columns));
    if columns_of_ends.is_none() && !columns.sample.iter().all(|row| events(columns, row).is_some()) {
        return Ok(None);
    }
    let of_row = |row: &&'_ Row| {
        columns_of_ends.map_or_else(
            || events(columns, row).map(|it| it.map(str::to_owned)),
            |ends| Some(ends.map(|end| row.text(end).to_owned())),
        )
    };
    let all: Vec<[String; 2]> = rows.iter().map(|row| of_row(row).unwrap_or_default()).collect();
    let mut ending_at: HashMap<&str, Vec<Link>> = HashMap::new();
    for (row, [_, to]) in all.iter().enumerate().filter(|(_, [_, to])| !to.is_empty()) {
        ending_at.entry(to).or_default().push(Link { row, lag: None });
    }
    let before = |from: &str| ending_at.get(from).map_or(&[][..], Vec::as_slice);
    match all.iter().map(|[from, _]| before(from).len()).sum() {
        0 => Ok(None),
        1..=limits::EDGES => Ok(Some(all.iter().map(|[from, _]| before(from).to_vec()).collect())),
        _ => Err(limits::too_many_edges()),
    }
}

fn matrix(columns: &Columns, rows: &[&Row], names: &Directory) -> Option<Inputs> {
    let headed = columns.header.titles.iter().enumerate().filter(|&(column, _)| columns.roles[column].is_none());
    let headed: Vec<(usize, usize)> =
        headed.filter_map(|(column, title)| Some((column, names.find(&title.text)?))).collect();
    let is_mark = |text: &str| matches!(text, "1" | "x" | "X" | "✓" | "TRUE");
    let is_marks = |&(column, _): &(usize, usize)| {
        columns.filled(column).all(|cell| is_mark(&cell.text) || matches!(&*cell.text, "0" | "FALSE"))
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
    Some(oriented((0..rows.len()).flat_map(marked).collect(), None, rows.len()))
}

/// Pairs as inputs. Unless it is known whether the first of each comes first, most links point down the table.
fn oriented(pairs: Vec<(usize, usize, Option<Quantity>)>, is_first_before: Option<bool>, rows: usize) -> Inputs {
    let is_first_before = is_first_before.unwrap_or(2 * pairs.iter().filter(|(a, b, _)| a < b).count() >= pairs.len());
    let mut inputs = vec![Vec::new(); rows];
    for (a, b, lag) in pairs {
        let (row, later) = if is_first_before { (a, b) } else { (b, a) };
        inputs[later].push(Link { row, lag });
    }
    inputs
}

/// A table of names has no numbers to tell its header by.
fn first_titles(sheet: &Sheet, directories: &[Directory]) -> (Vec<Title>, usize) {
    let has_name =
        |row: &Row| row.filled().any(|cell| directories.iter().any(|names| names.find(&cell.text).is_some()));
    let body = sheet.rows.iter().take(10).position(has_name).unwrap_or(0);
    let titles = body
        .checked_sub(1)
        .map(|above| sheet.rows[above].cells.iter().take(50).map(|cell| Title::of(&cell.text)).collect());
    (titles.unwrap_or_default(), body)
}

fn second_table(titles: &[Title], rows: &[Row], directories: &[Directory]) -> Result<Option<Inputs>> {
    let meaning = |column: usize| titles.get(column).map_or(Meaning::Unknown, |title| title.meaning);
    let is_earlier = |column| match meaning(column) {
        Meaning::From | Meaning::Role(Role::Predecessors, _) => Some(true),
        Meaning::To | Meaning::Role(Role::Successors, _) => Some(false),
        _ => None,
    };
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).min(12);
    // A sheet with times of its own is another task table.
    if (0..width).any(|column| matches!(meaning(column), Meaning::Role(Role::Time, _))) {
        return Ok(None);
    }
    let naming = |names: &Directory| -> Vec<usize> {
        let names_rows = |&column: &usize| {
            let cells = rows.iter().take(200).map(|row| names.resolve(row.cell(column), usize::MAX));
            let (known, unknown) = cells.fold((0, 0), |(known, unknown), it| {
                (known + usize::from(it.as_ref().is_ok_and(|it| !it.is_empty())), unknown + usize::from(it.is_err()))
            });
            let could_be = !matches!(meaning(column), Meaning::Unrelated | Meaning::People)
                && titles
                    .get(column)
                    .and_then(Title::role)
                    .is_none_or(|it| matches!(it, Role::Name | Role::Predecessors | Role::Successors));
            could_be && known > 0 && (unknown == 0 || is_earlier(column).is_some())
        };
        let mut columns: Vec<usize> = (0..width).filter(names_rows).collect();
        columns.sort_by_key(|&column| is_earlier(column).is_none());
        columns
    };
    let Some((names, [a, b])) = directories.iter().find_map(|names| Some((names, *naming(names).first_chunk()?)))
    else {
        let titled = (0..width).find(|&column| is_earlier(column).is_some() && titles[column].role().is_some());
        return titled.map_or(Ok(None), |column| {
            let cause = format!("{} looks like links, but does not name the tasks", quoted(&titles[column].text));
            Err(Error::new(cause, "use the tasks' names or ids there, or list the predecessors beside each task"))
        });
    };
    let lag_column = (0..width).find(|&column| meaning(column) == Meaning::Role(Role::Lag, 0));
    let mut pairs = Vec::new();
    for row in rows {
        let mut add = || {
            let read =
                |column| names.resolve(row.known(column)?, usize::MAX).map_err(|unread| names.explain(&unread, "task"));
            let others = (0..width).filter(|&it| it != a && it != b).map(|column| row.text(column));
            if let Some(text) = others.into_iter().find(|text| link_type(text) == Some(false)) {
                return Err(other_type(text));
            }
            let lag = lag_column.filter(|&column| !row.cell(column).is_blank()).map(|column| {
                let lag = Quantity::parse(&row.known(column)?.text, DecimalMark::Point)?;
                checked_lag(Quantity {
                    unit: lag.unit.or(titles[column].unit().as_deref().and_then(Unit::named)),
                    ..lag
                })
            });
            let (lag, firsts, seconds) = (lag.transpose()?.flatten(), read(a)?, read(b)?);
            if pairs.len() + firsts.len() * seconds.len() > limits::EDGES {
                return Err(limits::too_many_edges());
            }
            pairs.extend(
                firsts.iter().flat_map(|x| seconds.iter().map(move |y| (x.row, y.row, x.lag.or(y.lag).or(lag)))),
            );
            Ok(())
        };
        add().map_err(|error| error.at(Place::Row(row.number)))?;
    }
    // A task's id beside its name is no link.
    let direction = is_earlier(a).or(is_earlier(b).map(|it| !it));
    let is_links = direction.is_some() || pairs.iter().all(|(a, b, _)| a != b);
    Ok(is_links.then(|| oriented(pairs, direction, names.names.len())))
}
