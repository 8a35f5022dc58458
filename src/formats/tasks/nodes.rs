//! Making the nodes of a model from the tasks of a table, and joining them by its links.

use std::collections::{HashMap, HashSet, VecDeque};

use super::Role;
use super::links::{Link, Predecessors};
use super::naming::TaskNames;
use super::refusal::Refusal;
use super::resources::{Resources, name_in};
use super::rows::{Purpose, check_part};
use super::standard_work;
use super::table::Table;
use super::values::Keys;
use super::words::is_milestone;
use crate::error::{Error, Place, Result};
use crate::formats::Findings;
use crate::formats::import::{assemble, drafted};
use crate::limits;
use crate::model::{Draft, Key, Kind, Model, Places, Written, fresh_name};
use crate::text::{clipped, listed, quoted};
use crate::time::Time;

/// The nodes of a model in the making. The tasks come first, in the order of their rows.
pub struct Nodes<'a> {
    table: &'a Table<'a>,
    names: &'a TaskNames,
    drafts: Vec<Draft>,
    /// For each draft, the row that an error about it should name.
    origins: Vec<Place>,
    resources: Resources,
    /// The operator of the task above, in a standard work sheet.
    operator: &'a str,
}

impl<'a> Nodes<'a> {
    /// One operation for each task, not yet joined.
    pub fn of_tasks(table: &'a Table<'a>, names: &'a TaskNames) -> Result<Self, Refusal> {
        let mut nodes = Self {
            table,
            names,
            drafts: Vec::new(),
            origins: Vec::new(),
            resources: Resources::beside(names.by_row.iter().cloned()),
            operator: "",
        };
        let added_times = nodes.times_of_parts()?;
        for task in table.tasks() {
            let added = added_times.get(&task).copied().unwrap_or(Time::ZERO);
            let draft = nodes
                .draft(task, added)
                .map_err(|error| nodes.refuse_values(task, error))?;
            nodes.drafts.push(draft);
            nodes.origins.push(Place::Row(table.rows[task].number));
        }
        Ok(nodes)
    }

    fn blame(&self, row: usize, error: Error) -> Error {
        self.names.blame(self.table, row, error)
    }

    fn refuse_values(&self, row: usize, error: Error) -> Refusal {
        Refusal::from(self.blame(row, error)).proposing(self.table.proposals_for_values(row))
    }

    /// For each task that has parts in other rows, the sum of their times.
    fn times_of_parts(&self) -> Result<HashMap<usize, Time>, Refusal> {
        let table = self.table;
        let mut sums = HashMap::new();
        for (index, row) in table.rows.iter().enumerate() {
            if let Purpose::Part { task } = table.purpose(index) {
                let time = check_part(table.columns, row, table.rows[task])
                    .and_then(|()| table.values.time_of_part(row))
                    .map_err(|error| self.refuse_values(index, error))?;
                let sum = sums.entry(task).or_insert(Time::ZERO);
                *sum = time
                    .plus(*sum)
                    .map_err(|overflow| self.blame(index, overflow.into()))?;
            }
        }
        Ok(sums)
    }

    fn draft(&mut self, task: usize, added_time: Time) -> Result<Draft> {
        let row = self.table.rows[task];
        let name = &self.names.by_row[task];
        let mut keys = self
            .table
            .values
            .keys(row, added_time, is_milestone(name))?;
        self.add_resources(task, &mut keys)?;
        let mut draft = drafted(name, keys)?;
        if let Some(column) = self.table.columns.first(Role::Description)
            && Some(column) != self.names.column
            && !row.text(column).is_empty()
        {
            draft.note = Some(row.text(column).to_owned());
        }
        Ok(draft)
    }

    fn add_resources(&mut self, task: usize, keys: &mut Keys) -> Result<()> {
        let values = self.table.values;
        let row = self.table.rows[task];
        let name = &self.names.by_row[task];
        let mut person = name_in(values, row, Role::By)?;
        // A standard work sheet names each operator once, or not at all if there is only one.
        if self.table.columns.is_standard_work() {
            self.operator = person.unwrap_or(self.operator);
            person = Some(self.operator);
        }
        if let Some(person) = person {
            self.resources.add_person(person, name, keys);
        }
        if let Some(machine) = name_in(values, row, Role::At)? {
            let count = values.number(row, Role::Machines)?;
            self.resources.add_machine(machine, name, count, keys);
        }
        Ok(())
    }

    /// Gives the mix to every task that has none before it.
    pub fn start_products(&mut self, mix: Written<'static>) -> Result<()> {
        for draft in self.drafts.iter_mut().filter(|it| it.after.is_empty()) {
            let mut entries = draft.written("");
            entries.push((Key::Mix.name().into(), mix.clone()));
            *draft = Draft::read(&draft.name, &entries, None).map_err(|refusal| refusal.error)?;
        }
        Ok(())
    }

    /// Lets each task follow the one above it.
    pub fn join_in_series(&mut self) {
        for index in 1..self.drafts.len() {
            self.drafts[index].after = vec![self.drafts[index - 1].name.clone()];
        }
    }

    /// Joins the tasks by their links. A lag becomes a `delay` between the two tasks.
    pub fn join(&mut self, predecessors: &Predecessors) -> Result<()> {
        let table = self.table;
        let draft_of: HashMap<usize, usize> = table.tasks().zip(0..).collect();
        let mut delays = Delays::default();
        let mut edges = Edges::default();
        for row in 0..table.rows.len() {
            for link in active_links(table, predecessors, row, &mut edges)? {
                let lag = link.lag.map(|lag| table.values.in_model_unit(lag));
                let lag = lag.transpose().map_err(|error| self.blame(row, error))?;
                for earlier in table.tasks_meant_by(link.row) {
                    for later in table.tasks_meant_by(row) {
                        let mut input = draft_of[&earlier];
                        if let Some(time) = lag {
                            input = self.delay_after(input, time, row, &mut delays);
                        }
                        let name = &self.drafts[input].name;
                        if edges.add(input, draft_of[&later], name)? {
                            let name = name.clone();
                            self.drafts[draft_of[&later]].after.push(name);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The index of the delay that follows a draft. Links with the same lag share one.
    fn delay_after(&mut self, input: usize, time: Time, row: usize, delays: &mut Delays) -> usize {
        if let Some(&delay) = delays.by_input_and_time.get(&(input, time)) {
            return delay;
        }
        if delays.taken_names.is_empty() {
            delays
                .taken_names
                .extend(self.drafts.iter().map(|draft| draft.name.clone()));
        }
        let input_name = self.drafts[input].name.clone();
        let wanted = format!("{} +{time}", clipped(&input_name, 200));
        let name = fresh_name(&wanted, |name| delays.taken_names.contains(name));
        let delay = self.drafts.len();
        delays.taken_names.insert(name.clone());
        delays.by_input_and_time.insert((input, time), delay);
        self.drafts
            .push(Draft::new(name, Kind::Delay { time }, vec![input_name]));
        self.origins.push(Place::Row(self.table.rows[row].number));
        delay
    }

    /// Puts each row's buffer and stock on the links in front of its task, or on those behind it.
    pub fn add_buffers(&mut self, found: &mut Findings) -> Result<()> {
        let table = self.table;
        let columns = table.columns;
        let Some(column) = columns.first(Role::Buffer).or(columns.first(Role::Stock)) else {
            return Ok(());
        };
        let is_behind = are_buffers_behind(table, column);
        let side = if is_behind { "behind" } else { "in front of" };
        found.tell(format!(
            "read {} as {side} each task",
            columns.header.label(column)
        ));

        let mut given: HashMap<&str, Places> = HashMap::new();
        for task in table.tasks() {
            let places = table.values.places(table.rows[task]);
            given.insert(
                &self.names.by_row[task],
                places.map_err(|error| self.blame(task, error))?,
            );
        }
        let mut unused = given.clone();
        for draft in &mut self.drafts {
            let mut places = Vec::new();
            for input in &draft.after {
                let owner = if is_behind { input } else { &draft.name };
                places.push(given.get(owner.as_str()).copied().unwrap_or_default());
                unused.remove(owner.as_str());
            }
            draft.behaviour = draft
                .behaviour
                .clone()
                .with_flow(|flow| flow.places = places);
        }

        let is_lost = |name: &&String| {
            unused
                .get(name.as_str())
                .is_some_and(|it| *it != Places::default())
        };
        let lost: Vec<String> = self
            .names
            .by_row
            .iter()
            .filter(is_lost)
            .map(|it| quoted(it))
            .collect();
        if !lost.is_empty() {
            found.tell(format!(
                "left out the buffer and the stock {side} {}: they lie between two tasks, and no task is there",
                listed(lost.iter())
            ));
        }
        Ok(())
    }

    pub fn into_model(mut self, found: &mut Findings) -> Result<Model> {
        let mut has_rounds = false;
        if self.table.columns.is_standard_work() {
            has_rounds = standard_work::allows_rounds(&self.drafts);
            found.tell(standard_work::describe(
                self.resources.person_count(),
                has_rounds,
            ));
            standard_work::add_stock(self.table, &mut self.drafts, found);
        }
        let about = self
            .resources
            .into_about(self.table.values.unit(), has_rounds)?;
        assemble(about, self.drafts, &self.origins, found)
    }
}

/// Buffers are in front of their tasks, unless the title says otherwise, or the first task has one
/// and the last has none.
fn are_buffers_behind(table: &Table, column: usize) -> bool {
    let is_given =
        |task: Option<usize>| task.is_some_and(|it| !table.rows[it].cell(column).is_blank());
    table.columns.header.title(column).is_of_outlet()
        || (is_given(table.tasks().next()) && !is_given(table.tasks().last()))
}

/// The links of a row, where a link to an inactive task is replaced by that task's own links. So the
/// tasks before and after it keep their order.
fn active_links(
    table: &Table,
    predecessors: &Predecessors,
    row: usize,
    edges: &mut Edges,
) -> Result<Vec<Link>> {
    let mut active = Vec::new();
    if table.purpose(row) == Purpose::Inactive {
        return Ok(active);
    }
    let mut passed = HashSet::new();
    let mut waiting: VecDeque<Link> = predecessors[row].iter().copied().collect();
    while let Some(link) = waiting.pop_front() {
        if table.purpose(link.row) != Purpose::Inactive {
            active.push(link);
        } else if passed.insert(link.row) {
            let further = &predecessors[link.row];
            edges.count_passed_on(further.len())?;
            waiting.extend(further.iter().map(|earlier| Link {
                row: earlier.row,
                ..link
            }));
        }
    }
    Ok(active)
}

/// The delays that lags have become.
#[derive(Default)]
struct Delays {
    by_input_and_time: HashMap<(usize, Time), usize>,
    /// The names of all nodes. It is filled when the first delay needs a name.
    taken_names: HashSet<String>,
}

/// The edges made so far. One link to a summary may stand for very many, so they are held to the limits.
#[derive(Default)]
struct Edges {
    made: HashSet<(usize, usize)>,
    bytes_of_names: usize,
    passed_on: usize,
}

impl Edges {
    /// Whether the edge is new.
    fn add(&mut self, input: usize, node: usize, input_name: &str) -> Result<bool> {
        self.bytes_of_names += input_name.len();
        if self.bytes_of_names > limits::FILE_BYTES {
            return Err(limits::too_large(
                "with its predecessors written out, the table",
            ));
        }
        let is_new = self.made.insert((input, node));
        if self.made.len() > limits::EDGES {
            return Err(limits::too_many_edges());
        }
        Ok(is_new)
    }

    /// Counts links that were passed on through inactive tasks.
    fn count_passed_on(&mut self, links: usize) -> Result<()> {
        self.passed_on += links;
        if self.passed_on > limits::EDGES {
            return Err(limits::too_many_edges());
        }
        Ok(())
    }
}
