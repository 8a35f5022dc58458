//! The rows under a header as a model.

use super::Row;
use super::body::Body;
use super::columns::{Header, Role, split_unit};
use super::predecessors::{Directory, is_blank};
use crate::error::{Error, Place, Result};
use crate::formats::import::assemble;
use crate::limits;
use crate::model::{About, Draft, Key, Model, NodeType, Rule, Values};
use crate::text::{listed, quoted};
use crate::time::{DecimalMark, Quantity, Time, Unit};

struct Table<'a> {
    header: Header,
    titles: &'a Row,
    units: Option<&'a Row>,
    tasks: Vec<&'a Row>,
    mark: DecimalMark,
}

pub fn model(rows: &[Row], header: Header, notes: &mut Vec<String>) -> Result<Model> {
    let table = Table::new(rows, header, notes)?;
    let directories: Vec<(usize, Directory)> =
        table.header.columns(Role::Name).map(|column| (column, table.directory(column))).collect();
    let (name_column, _) = directories.iter().find(|(_, names)| names.is_complete()).unwrap_or(&directories[0]);
    let name = |task: usize| table.tasks[task].cell(Some(*name_column));
    let locate =
        |task: usize| move |error: Error| if name(task).is_empty() { error } else { error.on_node(name(task)) };
    let places: Vec<Place> = table.tasks.iter().map(|row| Place::Row(row.number)).collect();

    let unit = table.unit();
    let mut drafts = Vec::with_capacity(table.tasks.len());
    for (task, row) in table.tasks.iter().enumerate() {
        let rule = table.rule(row, unit.as_deref()).map_err(locate(task)).map_err(|error| error.at(places[task]))?;
        let note = Some(row.cell(table.header.column(Role::Description))).filter(|note| !note.is_empty());
        drafts.push(Draft { note: note.map(str::to_owned), ..Draft::new(name(task), rule, Vec::new()) });
    }
    let (key_column, inputs) =
        table.inputs(&directories).map_err(|(task, error)| locate(task)(error).at(places[task]))?;
    if inputs.iter().flatten().map(|&input| name(input).len()).sum::<usize>() > limits::FILE_BYTES {
        return Err(limits::too_large("with its predecessors written out, the table"));
    }
    for (draft, inputs) in drafts.iter_mut().zip(inputs) {
        draft.after = inputs.into_iter().map(|input| name(input).to_owned()).collect();
    }
    table.note_ignored(&[Some(*name_column), key_column], notes);
    assemble(About { unit, ..About::default() }, drafts, &places, notes)
}

/// For each task, the positions of those before it.
type Inputs = Vec<Vec<usize>>;

impl<'a> Table<'a> {
    fn new(rows: &'a [Row], header: Header, notes: &mut Vec<String>) -> Result<Self> {
        let titles = &rows[header.index];
        header.check_unambiguous(titles)?;
        let Body { units, tasks } = Body::under(&header, rows, notes)?;
        let columns = [Role::Time, Role::Setup].map(|role| header.column(role));
        let mark = DecimalMark::shown_by(tasks.iter().flat_map(|row| columns.map(|column| row.cell(column))));
        Ok(Self { header, titles, units, tasks, mark })
    }

    fn directory(&self, column: usize) -> Directory<'a> {
        Directory::new(self.tasks.iter().map(|row| row.cell(Some(column))).collect())
    }

    fn header_unit(&self, role: Role) -> Option<&'a str> {
        let column = self.header.column(role);
        let below =
            self.units.map(|row| row.cell(column).trim_matches(['(', ')', '[', ']'])).filter(|unit| !is_blank(unit));
        split_unit(self.titles.cell(column)).1.or(below)
    }

    /// The unit in the header of the times or, failing that, the one that they are written with.
    fn unit(&self) -> Option<String> {
        let written = || {
            let times = self.tasks.iter().filter_map(|row| self.quantity(row, Role::Time).ok().flatten());
            Quantity::common_unit(times).map(|unit| unit.symbol())
        };
        self.header_unit(Role::Time)
            .map(|name| Unit::named(name).map_or(name, |unit| unit.symbol()))
            .or_else(written)
            .map(str::to_owned)
    }

    fn quantity(&self, row: &Row, role: Role) -> Result<Option<Quantity>> {
        let cell = row.cell(self.header.column(role));
        if is_blank(cell) {
            return Ok(None);
        }
        let key = if role == Role::Machines { Key::Machines } else { Key::Time };
        let quantity = if role == Role::Setup {
            Quantity::parse(cell, self.mark).map_err(|error| error.about("`setup`"))
        } else {
            key.read(cell, self.mark)
        }?;
        let named = self.header_unit(role).filter(|_| key.is_time());
        let header_unit = named.and_then(Unit::named);
        if let Some(name) = named.filter(|_| header_unit.is_none() && named != self.header_unit(Role::Time)) {
            let cause = format!("the set-up's unit {} cannot be converted to that of the times", quoted(name));
            return Err(Error::new(cause, format!("give both columns one unit, or use {}", Unit::SYMBOLS)));
        }
        Ok(Some(Quantity { unit: quantity.unit.or(header_unit), ..quantity }))
    }

    fn rule(&self, row: &Row, unit: Option<&str>) -> Result<Rule> {
        let read = |role| self.quantity(row, role)?.map(|quantity| quantity.in_unit(unit)).transpose();
        let no_time = || Error::new("the time is missing", "fill it in, or delete the row");
        let time = read(Role::Time)?.ok_or_else(no_time)?;
        let setup = read(Role::Setup)?.filter(|setup| !setup.is_zero());
        if let Some(setup) = setup.filter(|&setup| setup < Time::ZERO) {
            return Err(Error::new(format!("`setup` is negative ({setup})"), "use 0 or more"));
        }
        let mut values = Values::default();
        values[Key::Time] = Some(time);
        values[Key::First] = setup.map(|setup| setup.plus(time)).transpose()?;
        values[Key::Machines] = read(Role::Machines)?;
        values.into_rule(NodeType::Op).map_err(|(_, error)| error)
    }

    /// The inputs, and the column of names that the predecessors refer to: the first that has them all.
    fn inputs(&self, directories: &[(usize, Directory)]) -> Result<(Option<usize>, Inputs), (usize, Error)> {
        let Some(column) = self.header.column(Role::Predecessors) else {
            return Ok((None, (0..self.tasks.len()).map(|task| Vec::from_iter(task.checked_sub(1))).collect()));
        };
        let mut furthest: Option<(usize, Error)> = None;
        let any_complete = directories.iter().any(|(_, names)| names.is_complete());
        for (key_column, names) in directories.iter().filter(|(_, names)| names.is_complete() || !any_complete) {
            let mut edges = 0;
            let resolve = |(task, row): (usize, &&Row)| {
                let inputs = names.resolve(row.cell(Some(column))).map_err(|error| (task, error))?;
                edges += inputs.len();
                if edges > limits::EDGES { Err((task, limits::too_many_edges())) } else { Ok(inputs) }
            };
            match self.tasks.iter().enumerate().map(resolve).collect() {
                Ok(inputs) => return Ok((Some(*key_column), inputs)),
                Err(failure) => furthest = furthest.filter(|(task, _)| *task >= failure.0).or(Some(failure)),
            }
        }
        furthest.map_or(Ok((None, Vec::new())), Err)
    }

    fn note_ignored(&self, name_columns: &[Option<usize>], notes: &mut Vec<String>) {
        let used = [Role::Time, Role::Predecessors, Role::Machines, Role::Setup, Role::Description]
            .map(|role| self.header.column(role));
        let is_ignored = |column| !used.iter().chain(name_columns).any(|&it| it == Some(column));
        let titles =
            self.titles.cells.iter().enumerate().filter(|&(column, title)| is_ignored(column) && !title.is_empty());
        let ignored: Vec<String> = titles.map(|(_, title)| quoted(title)).collect();
        if !ignored.is_empty() {
            let noun = if ignored.len() == 1 { "column" } else { "columns" };
            let names = if ignored.len() > 20 { listed(ignored.iter()) } else { ignored.join(", ") };
            notes.push(format!("ignored the {noun} {names}; --column ROLE=HEADER puts one to use"));
        }
        if self.header.column(Role::Predecessors).is_none() && self.tasks.len() > 1 {
            notes.push("there is no column of predecessors, so the rows are a serial line".to_owned());
        }
    }
}
