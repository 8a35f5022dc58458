//! The rows under a header as a model.

use super::Row;
use super::body::Body;
use super::columns::{Header, Role};
use super::numbers::Numbers;
use super::predecessors::{Directory, names_no_task};
use crate::error::{Error, Place, Result};
use crate::formats::import::assemble;
use crate::limits;
use crate::model::{About, Draft, Model};
use crate::text::{listed, quoted};

struct Table<'a> {
    header: &'a Header,
    titles: &'a Row,
    tasks: Vec<&'a Row>,
    numbers: Numbers<'a>,
}

pub fn model(rows: &[Row], header: Header, notes: &mut Vec<String>) -> Result<Model> {
    let table = Table::new(rows, &header, notes)?;
    let directories: Vec<(usize, Directory)> =
        table.header.columns(Role::Name).map(|column| (column, table.directory(column))).collect();
    let (name_column, _) = directories.iter().find(|(_, names)| names.is_complete()).unwrap_or(&directories[0]);
    let name = |task: usize| table.tasks[task].cell(Some(*name_column));
    let locate =
        |task: usize| move |error: Error| if name(task).is_empty() { error } else { error.on_node(name(task)) };
    let places: Vec<Place> = table.tasks.iter().map(|row| Place::Row(row.number)).collect();

    let unit = table.numbers.unit(&table.tasks);
    let mut drafts = Vec::with_capacity(table.tasks.len());
    for (task, row) in table.tasks.iter().enumerate() {
        let rule =
            table.numbers.rule(row, unit.as_deref()).map_err(locate(task)).map_err(|error| error.at(places[task]))?;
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
    fn new(rows: &'a [Row], header: &'a Header, notes: &mut Vec<String>) -> Result<Self> {
        let titles = &rows[header.index];
        header.check_unambiguous(titles)?;
        let body = Body::under(header, rows, notes)?;
        Ok(Self { numbers: Numbers::new(header, titles, &body), header, titles, tasks: body.tasks })
    }

    fn directory(&self, column: usize) -> Directory<'a> {
        let sought =
            if matches!(self.header.links(), Some((Role::Successors, _))) { "successor" } else { "predecessor" };
        Directory::new(self.tasks.iter().map(|row| row.cell(Some(column))).collect(), sought)
    }

    /// The inputs, and the column of names that the links refer to: the first that has them all.
    fn inputs(&self, directories: &[(usize, Directory)]) -> Result<(Option<usize>, Inputs), (usize, Error)> {
        let Some((role, column)) = self.header.links() else {
            return Ok((None, (0..self.tasks.len()).map(|task| Vec::from_iter(task.checked_sub(1))).collect()));
        };
        let mut furthest: Option<(usize, Error)> = None;
        let any_complete = directories.iter().any(|(_, names)| names.is_complete());
        for (key_column, names) in directories.iter().filter(|(_, names)| names.is_complete() || !any_complete) {
            let mut edges = 0;
            let resolve = |(task, row): (usize, &&Row)| {
                let cell = row.cell(Some(column));
                if names_no_task(cell, directories.iter().map(|(_, names)| names)) {
                    return Ok(Vec::new());
                }
                let inputs = names.resolve(cell).map_err(|error| (task, error))?;
                edges += inputs.len();
                if edges > limits::EDGES { Err((task, limits::too_many_edges())) } else { Ok(inputs) }
            };
            match self.tasks.iter().enumerate().map(resolve).collect() {
                Ok(inputs) if role == Role::Predecessors => return Ok((Some(*key_column), inputs)),
                Ok(successors) => return Ok((Some(*key_column), reversed(successors))),
                Err(failure) => furthest = furthest.filter(|(task, _)| *task >= failure.0).or(Some(failure)),
            }
        }
        furthest.map_or(Ok((None, Vec::new())), Err)
    }

    fn note_ignored(&self, name_columns: &[Option<usize>], notes: &mut Vec<String>) {
        let by_role = [Role::Time, Role::Machines, Role::Setup, Role::Description].map(|role| self.header.column(role));
        let others = [self.header.links().map(|(_, column)| column), self.numbers.unit_column];
        let is_ignored = |column| !by_role.iter().chain(&others).chain(name_columns).any(|&it| it == Some(column));
        let titles =
            self.titles.cells.iter().enumerate().filter(|&(column, title)| is_ignored(column) && !title.is_empty());
        let ignored: Vec<String> = titles.map(|(_, title)| quoted(title)).collect();
        if !ignored.is_empty() {
            let noun = if ignored.len() == 1 { "column" } else { "columns" };
            let names = if ignored.len() > 20 { listed(ignored.iter()) } else { ignored.join(", ") };
            notes.push(format!("ignored the {noun} {names}; --column ROLE=HEADER puts one to use"));
        }
        if self.header.links().is_none() && self.tasks.len() > 1 {
            notes.push("there is no column of predecessors, so the rows are a serial line".to_owned());
        }
    }
}

fn reversed(successors: Inputs) -> Inputs {
    let mut inputs = vec![Vec::new(); successors.len()];
    for (task, successors) in successors.into_iter().enumerate() {
        successors.into_iter().for_each(|successor| inputs[successor].push(task));
    }
    inputs
}
