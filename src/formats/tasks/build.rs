//! A sheet as a model.

use std::collections::{HashMap, HashSet};

use super::body::{self, Clues, Purpose};
use super::columns::Columns;
use super::directory::{Link, checked_lag, link_type, other_type};
use super::header::Header;
use super::link_columns;
use super::links::Listed;
use super::numbers::Numbers;
use super::pairs::{self, LinksByRow};
use super::vocabulary::{Meaning, Title, is_milestone};
use super::{ColumnChoice, Role};
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::formats::import::{assemble, drafted};
use crate::formats::sheet::{Row, Sheet};
use crate::limits;
use crate::model::{About, Draft, Kind, Model, Places, fresh_name};
use crate::text::{clipped, counted, listed, quoted};
use crate::time::{Exact, Time, Unit};

pub fn model(
    sheet: &Sheet,
    others: &[&Sheet],
    choices: &[ColumnChoice],
    found: &mut Findings,
) -> Result<Model> {
    let turned = is_turned(sheet, choices)
        .then(|| sheet.turned())
        .transpose()?;
    if turned.is_some() {
        found
            .tell("read each column as a task, so a row in these messages is a column of the file");
    }
    let all = &turned.as_ref().unwrap_or(sheet).rows;
    let no_table = || {
        Error::new(
            "there is no table of tasks and times here",
            "give it a header row such as `task,time,predecessors`, and a row for each task",
        )
    };
    let header = Header::find(all, choices).ok_or_else(no_table)?;
    let top = Place::Row(all[header.row.unwrap_or(header.body)].number);
    let (all, below) = pairs::split_off_links(all, &header);
    let rows = body::rows(&header, all);
    if rows.is_empty() {
        return Err(Error::new(
            "there are no rows under the header",
            "add a row for each task",
        )
        .at(top));
    }
    if header.row.is_none() {
        found.tell("there is no header, so the columns are read by their contents");
    }
    let columns = cast(&header, &rows, choices, found).map_err(|error| error.at(top))?;
    found.columns = (0..columns.roles.len())
        .map(|column| (header.text(column).to_owned(), columns.roles[column]))
        .collect();
    let numbers = Numbers::new(&columns, &rows);
    let mut table = Table {
        columns: &columns,
        numbers,
        rows: &rows,
        purposes: Vec::new(),
        names: Vec::new(),
        name_column: None,
    };
    let listed = Listed::of(&columns, &rows, found).map_err(|error| error.at(top))?;
    if let Some(titles) = below.first().filter(|_| listed.is_some()) {
        found.tell(format!(
            "left out the list of links from row {} on: the tasks have their own",
            titles.number
        ));
    }
    let paired = if listed.is_none() {
        pairs::find(&columns, (&rows, below), others, found)?
    } else {
        None
    };
    if listed.is_none() && paired.is_none() {
        link_columns::check_none_is_missed(&columns).map_err(|error| error.at(top))?;
    }
    table.purposes = body::purposes(
        &columns,
        &rows,
        &table.clues(listed.as_ref(), paired.as_ref()),
    );
    if let Some(titles) = header.row {
        body::check_widths(
            &table.tasks().map(|task| rows[task]).collect::<Vec<_>>(),
            &columns,
            &all[titles],
        )?;
    }
    table.choose_names(listed.as_ref(), found)?;
    let mut drafts = table.drafts()?;
    let key = listed.as_ref().and_then(|it| it.key);
    let inputs = match (listed, paired) {
        (Some(listed), _) => Some(table.inputs(listed)?),
        (None, paired) => paired,
    };
    table.check_units(inputs.as_ref(), found)?;
    table.tell_rows(found);
    table.tell_columns(key, inputs.is_some(), found);
    let mut places: Vec<Place> = table
        .tasks()
        .map(|task| Place::Row(rows[task].number))
        .collect();
    table.connect(inputs, &mut drafts, &mut places)?;
    table.add_places(&mut drafts, found)?;
    assemble(
        About {
            unit: table.numbers.unit,
            ..About::default()
        },
        drafts,
        &places,
        found,
    )
}

/// Whether the titles run down the first column, and the tasks across.
fn is_turned(sheet: &Sheet, choices: &[ColumnChoice]) -> bool {
    let is_times = |row: &Row| {
        Title::of(row.text(0)).role() == Some(Role::Time)
            && row.cells.len() > 2
            && row.cells[1..].iter().all(|it| it.is_numeric())
    };
    sheet.rows.len() <= 12
        && sheet.rows.iter().any(is_times)
        && Header::find(&sheet.rows, choices).is_none_or(|it| !it.promise().1)
}

struct Table<'a> {
    columns: &'a Columns<'a>,
    numbers: Numbers<'a>,
    rows: &'a [&'a Row],
    purposes: Vec<Purpose>,
    /// For each row; empty where it is no task.
    names: Vec<String>,
    name_column: Option<usize>,
}

impl Table<'_> {
    fn tasks(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.rows.len()).filter(|&row| self.purposes[row] == Purpose::Task)
    }

    fn blame(&self, row: usize) -> impl Fn(Error) -> Error {
        let name = self.names.get(row).filter(|name| !name.is_empty());
        move |error| {
            name.map_or(error.clone(), |name| error.on_node(name))
                .at(Place::Row(self.rows[row].number))
        }
    }

    fn clues(&self, listed: Option<&Listed>, paired: Option<&LinksByRow>) -> Vec<Clues> {
        let links = |row: usize| {
            listed
                .and_then(|it| it.rows[row].as_ref().ok())
                .or(paired.map(|it| &it[row]))
                .map_or(&[][..], Vec::as_slice)
        };
        let mut is_named = vec![false; self.rows.len()];
        (0..self.rows.len())
            .flat_map(links)
            .for_each(|link| is_named[link.row] = true);
        let clues = |row: usize| Clues {
            time: self.numbers.typical_time(self.rows[row]).map(Exact::to_f64),
            has_links: !links(row).is_empty(),
            is_named_by_others: is_named[row],
            namesake: listed
                .and_then(|it| it.names.find(&it.names.names[row]))
                .unwrap_or(row),
        };
        (0..self.rows.len()).map(clues).collect()
    }

    /// The best column that gives every task a name of its own. A few repeats in a serial line are numbered.
    fn choose_names(&mut self, listed: Option<&Listed>, found: &mut Findings) -> Result<()> {
        let count = self.tasks().count();
        if count == 0 {
            return Err(Error::new(
                "no row under the header is a task",
                "add a row for each task, with its time",
            ));
        }
        let distinct = |column| {
            self.tasks()
                .map(|it| self.rows[it].text(column))
                .filter(|it| !it.is_empty())
                .collect::<HashSet<_>>()
                .len()
        };
        let candidates = || self.columns.names.iter().copied();
        let column = candidates()
            .find(|&it| distinct(it) == count)
            .or(listed.and_then(|it| it.key))
            .or(candidates().rev().max_by_key(|&it| distinct(it)));
        let is_guess = |&column: &usize| {
            self.columns.names.len() > 1 && self.columns.header.meaning(column) == Meaning::Unknown
        };
        if let Some(column) = column
            .filter(is_guess)
            .filter(|_| !self.columns.is_chosen(Role::Name))
        {
            let label = self.columns.header.label(column);
            found.tell(format!(
                "named the tasks by {label}; --column name=HEADER picks another"
            ));
        }
        let may_number = listed.is_none_or(|it| it.key != column)
            && column.is_some_and(|it| 4 * distinct(it) >= 3 * count);
        let (mut names, mut uses) = (vec![String::new(); self.rows.len()], HashMap::new());
        for (position, task) in self.tasks().enumerate() {
            let arrow =
                || pairs::events(self.columns, self.rows[task]).map(|events| events.join("-"));
            names[task] = match column {
                Some(column) => self.rows[task]
                    .known(column)
                    .map_err(self.blame(task))?
                    .text
                    .to_string(),
                None => arrow().unwrap_or_else(|| (position + 1).to_string()),
            };
            let used: &mut usize = uses.entry(names[task].clone()).or_default();
            *used += 1;
            if *used > 1 && may_number && !names[task].is_empty() {
                names[task] = format!("{} ({used})", names[task]);
            }
        }
        if may_number && uses.len() < count {
            found.tell("numbered the tasks that share a name");
        }
        (self.names, self.name_column) = (names, column);
        Ok(())
    }

    fn drafts(&self) -> Result<Vec<Draft>> {
        let description = self
            .columns
            .first(Role::Description)
            .filter(|&column| Some(column) != self.name_column);
        let draft = |task: usize| {
            let keys = self.numbers.keys(
                self.rows[task],
                is_milestone(&self.names[task]).then_some(Time::ZERO),
            );
            let draft = keys
                .and_then(|keys| drafted(&self.names[task], keys))
                .map_err(self.blame(task))?;
            let note = description
                .map(|column| self.rows[task].cell(column))
                .filter(|cell| !cell.text.is_empty());
            Ok(Draft {
                note: note.map(|cell| cell.text.to_string()),
                ..draft
            })
        };
        self.tasks().map(draft).collect()
    }

    /// The column that holds only types of link, whatever its title.
    fn link_types(&self) -> Option<usize> {
        let is_types = |text: &str| text.split([',', ';']).all(|part| link_type(part).is_some());
        let holds_types = |&column: &usize| {
            self.columns.filled(column).count() > 0
                && self.columns.filled(column).all(|it| is_types(&it.text))
        };
        self.columns
            .free()
            .into_iter()
            .map(|(column, _)| column)
            .find(holds_types)
    }

    /// Each row's links with the type and the lag that other columns give them.
    fn inputs(&self, listed: Listed) -> Result<LinksByRow> {
        let types = self.link_types();
        let sought = if listed.role == Role::Predecessors {
            "predecessor"
        } else {
            "successor"
        };
        let mut inputs = vec![Vec::new(); self.rows.len()];
        for (index, row) in self
            .rows
            .iter()
            .enumerate()
            .filter(|&(it, _)| !matches!(self.purposes[it], Purpose::Remark | Purpose::Takt))
        {
            let mut add = || {
                let links = listed.rows[index]
                    .as_ref()
                    .map_err(|unread| listed.names.explain(unread, sought))?;
                let typed = types
                    .filter(|_| !links.is_empty())
                    .map_or("", |column| row.text(column));
                if let Some(text) = typed
                    .split([',', ';'])
                    .find(|part| link_type(part) == Some(false))
                {
                    return Err(other_type(text));
                }
                let lags = self
                    .numbers
                    .lags(row, links.len())
                    .map_err(|error| error.about("`lag`"))?;
                if links.is_empty() && lags.iter().any(|lag| !lag.value.is_zero()) {
                    return Err(Error::new(
                        "it has a lag, but no link",
                        format!("give it a {sought}, or remove the lag"),
                    ));
                }
                for (position, link) in links.iter().enumerate() {
                    let lag = link.lag.or(lags
                        .get(position)
                        .copied()
                        .map(checked_lag)
                        .transpose()?
                        .flatten());
                    let (row, later) = if listed.role == Role::Predecessors {
                        (link.row, index)
                    } else {
                        (index, link.row)
                    };
                    inputs[later].push(Link { row, lag });
                }
                Ok(())
            };
            add().map_err(self.blame(index))?;
        }
        Ok(inputs)
    }

    /// A planning program's day and week are working time, of a length that its export does not give.
    fn check_units(&self, inputs: Option<&LinksByRow>, found: &mut Findings) -> Result<()> {
        let Some(column) = self.columns.main_time() else {
            return Ok(());
        };
        let times = self
            .tasks()
            .filter_map(|task| self.numbers.quantity(self.rows[task], column).ok()?);
        let lags = inputs
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|link| link.lag);
        let units: HashSet<Unit> = times
            .chain(lags)
            .filter(|it| !it.value.is_zero())
            .filter_map(|it| it.unit)
            .collect();
        if units.len() < 2 || units.iter().all(|&unit| unit < Unit::Day) {
            return Ok(());
        }
        if self
            .columns
            .header
            .titles
            .iter()
            .any(Title::is_of_project_plan)
        {
            let cause = "the plan mixes days or weeks with other units, and does not say how long a working day is";
            return Err(Error::new(
                cause,
                "export it with all durations and lags in one unit",
            ));
        }
        found.tell("counted a day as 24 h and a week as 7 days");
        Ok(())
    }

    /// The tasks that a row stands for.
    fn members(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        let rows = match self.purposes[row] {
            Purpose::Summary { end } => row..end,
            Purpose::Continues(task) => task..task + 1,
            _ => row..row + 1,
        };
        rows.filter(|&row| self.purposes[row] == Purpose::Task)
    }

    /// Without `inputs`, the tasks are a serial line. A lag becomes a `delay`.
    fn connect(
        &self,
        inputs: Option<LinksByRow>,
        drafts: &mut Vec<Draft>,
        places: &mut Vec<Place>,
    ) -> Result<()> {
        let Some(inputs) = inputs else {
            (1..drafts.len())
                .for_each(|index| drafts[index].after = vec![drafts[index - 1].name.clone()]);
            return Ok(());
        };
        let draft_of: HashMap<usize, usize> = self.tasks().zip(0..).collect();
        let mut taken: HashSet<String> = HashSet::new();
        let (mut delays, mut edges, mut bytes) = (HashMap::new(), HashSet::new(), 0);
        for (row, link) in inputs
            .iter()
            .enumerate()
            .flat_map(|(row, links)| links.iter().map(move |link| (row, link)))
        {
            let lag = link
                .lag
                .map(|lag| lag.in_unit(self.numbers.unit.as_deref()))
                .transpose()
                .map_err(self.blame(row))?;
            for (earlier, later) in self
                .members(link.row)
                .flat_map(|it| self.members(row).map(move |later| (it, later)))
            {
                let mut input = draft_of[&earlier];
                if let Some(time) = lag {
                    if taken.is_empty() {
                        taken.extend(self.names.iter().cloned());
                    }
                    input = *delays.entry((earlier, time)).or_insert_with(|| {
                        let wanted = format!("{} +{}", clipped(&self.names[earlier], 200), time);
                        let name = fresh_name(&wanted, |name| taken.contains(name));
                        taken.insert(name.clone());
                        drafts.push(Draft::new(
                            name,
                            Kind::Delay { time },
                            vec![self.names[earlier].clone()],
                        ));
                        places.push(Place::Row(self.rows[row].number));
                        drafts.len() - 1
                    });
                }
                bytes += drafts[input].name.len();
                if bytes > limits::FILE_BYTES {
                    return Err(limits::too_large(
                        "with its predecessors written out, the table",
                    ));
                }
                if edges.insert((input, later)) {
                    let name = drafts[input].name.clone();
                    drafts[draft_of[&later]].after.push(name);
                }
                if edges.len() > limits::EDGES {
                    return Err(limits::too_many_edges());
                }
            }
        }
        Ok(())
    }

    /// A buffer and a stock are in front of their row's task, unless their title or their last row says behind it.
    fn add_places(&self, drafts: &mut [Draft], found: &mut Findings) -> Result<()> {
        let Some(column) = self
            .columns
            .first(Role::Buffer)
            .or(self.columns.first(Role::Stock))
        else {
            return Ok(());
        };
        let places: Vec<Places> = self
            .tasks()
            .map(|task| {
                self.numbers
                    .places(self.rows[task])
                    .map_err(self.blame(task))
            })
            .collect::<Result<_>>()?;
        let is_given = |at: usize| {
            self.tasks()
                .nth(at)
                .is_some_and(|task| !self.rows[task].cell(column).is_blank())
        };
        let is_behind = self
            .columns
            .header
            .titles
            .get(column)
            .is_some_and(Title::is_of_outlet)
            || (is_given(0) && !is_given(places.len() - 1));
        found.tell(format!(
            "read {} as {} each task",
            self.columns.header.label(column),
            if is_behind { "behind" } else { "in front of" }
        ));
        let by_name: HashMap<String, Places> = drafts
            .iter()
            .map(|draft| draft.name.clone())
            .zip(places)
            .collect();
        for draft in drafts {
            let of_input = |input: &String| {
                by_name
                    .get(if is_behind { input } else { &draft.name })
                    .copied()
                    .unwrap_or_default()
            };
            draft.behaviour = draft
                .behaviour
                .clone()
                .with_flow(|flow| flow.places = draft.after.iter().map(of_input).collect());
        }
        Ok(())
    }

    fn tell_rows(&self, found: &mut Findings) {
        let rows_where = |holds: &dyn Fn(usize) -> bool| -> Vec<String> {
            let label = |row: &Row| {
                quoted(
                    row.filled()
                        .find(|cell| !cell.is_numeric())
                        .or(row.filled().next())
                        .map_or("", |cell| &cell.text),
                )
            };
            (0..self.rows.len())
                .filter(|&row| holds(row))
                .map(|row| format!("{} ({})", self.rows[row].number, label(self.rows[row])))
                .collect()
        };
        let mut tell = |rows: Vec<String>, what: &str| {
            if !rows.is_empty() {
                found.tell(format!(
                    "{what}: {} {}",
                    if rows.len() == 1 { "row" } else { "rows" },
                    listed(rows.iter())
                ));
            }
        };
        let purpose = |row: usize| &self.purposes[row];
        tell(
            rows_where(&|row| matches!(purpose(row), Purpose::Remark | Purpose::Takt)),
            "left out what is no task",
        );
        tell(
            rows_where(&|row| matches!(purpose(row), Purpose::Summary { .. })),
            "left out what only sums up an outline",
        );
        tell(
            rows_where(&|row| matches!(purpose(row), Purpose::Continues(_))),
            "took a repeated task for one more of its links",
        );
        tell(
            rows_where(&|row| *purpose(row) == Purpose::Task && self.rows[row].is_hidden),
            "kept what is hidden in the workbook",
        );
        let has_no_time = |row: usize| self.numbers.typical_time(self.rows[row]).is_none();
        tell(
            rows_where(&|row| {
                *purpose(row) == Purpose::Task && is_milestone(&self.names[row]) && has_no_time(row)
            }),
            "gave a milestone the time 0",
        );
        let takt = (0..self.rows.len()).find(|&row| *purpose(row) == Purpose::Takt);
        found.takt = takt.and_then(|row| self.numbers.time(self.rows[row], Role::Time).ok()?);
    }

    fn tell_columns(&self, key: Option<usize>, has_links: bool, found: &mut Findings) {
        let (header, types) = (self.columns.header, self.link_types());
        let is_unused = |&column: &usize| match self.columns.roles[column] {
            Some(Role::Name) => {
                (key.is_some() || !has_links)
                    && Some(column) != key
                    && Some(column) != self.name_column
            }
            Some(_) => false,
            None => !(has_links && (Some(column) == types || self.columns.is_of_pairing(column))),
        };
        let has_content = |&column: &usize| {
            !header.text(column).is_empty() || self.columns.filled(column).count() > 0
        };
        let ignored: Vec<String> = (0..self.columns.roles.len())
            .filter(is_unused)
            .filter(has_content)
            .map(|it| header.label(it))
            .collect();
        if !ignored.is_empty() {
            let noun = if ignored.len() == 1 {
                "column"
            } else {
                "columns"
            };
            let names = if ignored.len() > 20 {
                listed(ignored.iter())
            } else {
                ignored.join(", ")
            };
            found.tell(format!(
                "ignored the {noun} {names}; --column ROLE=HEADER puts one to use"
            ));
        }
        let count = self.tasks().count();
        if !has_links && count > 1 {
            found.tell(format!(
                "no column names other rows, so the {} are a serial line",
                counted(count, "task")
            ));
        }
    }
}

/// Each step may use the roles that those before it have given.
fn cast<'a>(
    header: &'a Header,
    rows: &[&'a Row],
    choices: &[ColumnChoice],
    found: &mut Findings,
) -> Result<Columns<'a>> {
    let mut columns = Columns::of(header, rows, choices)?;
    super::times::by_title(&mut columns, found)?;
    super::times::by_spread(&mut columns, found);
    columns.take_names();
    columns.pairing = pairs::pairing(&columns);
    link_columns::find(&mut columns, rows, found)?;
    super::times::by_elimination(&mut columns, found)?;
    columns.take_people(found);
    Ok(columns)
}
