//! A routing: a table with a product, a step, a machine and a time in each row.
//!
//! Each product becomes a chain of operations on shared machines. One node releases the orders, and
//! all chains end in one more.

use std::collections::{HashMap, HashSet};

use super::Role;
use super::columns::looks_like_task;
use super::mix::{self, Portion};
use super::reading::{ColumnReading, LinkSource, TableReading};
use super::resources::{Resources, name_in};
use super::table::Frame;
use super::values::{Keys, Values};
use crate::error::{Error, Place, Result};
use crate::formats::import::{assemble, drafted};
use crate::formats::sheet::Row;
use crate::formats::{Findings, RowRanges};
use crate::model::{Draft, Key, Keyed, Model, Written, fresh_name};
use crate::text::{listed, quoted};
use crate::time::{Exact, Quantity, Time};

/// With one job on each machine and one waiting for it, a machine seldom runs out of work.
const JOBS_FOR_EACH_MACHINE: i128 = 2;

struct Route<'a> {
    product: &'a str,
    rows: Vec<&'a Row>,
    /// Each step has an operation for every machine that can do it.
    steps: Vec<Vec<Operation<'a>>>,
}

struct Operation<'a> {
    name: String,
    row: &'a Row,
    machine: Option<&'a str>,
}

/// The names of the nodes so far.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    fn fresh(&mut self, wanted: &str) -> String {
        let name = fresh_name(wanted, |name| self.0.contains(name));
        self.0.insert(name.clone());
        name
    }
}

pub fn read(frame: &Frame, values: &Values, rows: &[&Row], found: &mut Findings) -> Result<Model> {
    let (rows, remarks): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| looks_like_task(row));
    let mut routes = group_by_product(values, &rows)?;
    let portions = portions(values, &routes, found)?;
    routes.retain(|route| portions.iter().any(|it| it.product == route.product));

    let mut names = Names::default();
    let release = names.fresh("orders");
    let end = names.fresh("done");
    for route in &mut routes {
        route.steps = steps(values, route, &mut names)?;
    }

    let mut resources = Resources::beside(names.0);
    let mut drafts = Vec::new();
    let mut places = Vec::new();
    for route in &routes {
        for (position, step) in route.steps.iter().enumerate() {
            let next = route.steps.get(position + 1);
            let send = next.map_or_else(|| Written::name(&end), |next| way_to(next));
            for operation in step {
                let place = Place::Row(operation.row.number);
                let draft = draft(values, operation, send.clone(), &mut resources);
                drafts.push(draft.map_err(|error| error.at(place))?);
                places.push(place);
            }
        }
    }

    let mut keys = release_keys(values, &portions, resources.machine_count(), found)?;
    let first_steps: Vec<Keyed> = routes
        .iter()
        .map(|route| (route.product.to_owned().into(), way_to(&route.steps[0])))
        .collect();
    keys.push((Key::Mix, mix::shares(&portions)?));
    keys.push((Key::Send, Written::Map(first_steps)));
    drafts.insert(0, drafted(&release, keys)?);
    places.insert(0, Place::Row(rows[0].number));
    drafts.push(drafted(&end, [(Key::Time, Written::scalar(0))])?);
    places.push(Place::Row(rows[rows.len() - 1].number));

    values.tell_losses(&rows, found);
    tell_what_was_left(values, &remarks, found);
    found.table = Some(reading(frame, values, &rows));
    let about = resources.into_about(values.unit(), false)?;
    assemble(about, drafts, &places, found)
}

/// A row with no product belongs to the product above it.
fn group_by_product<'a>(values: &Values, rows: &[&'a Row]) -> Result<Vec<Route<'a>>> {
    let mut routes: Vec<Route> = Vec::new();
    let mut positions: HashMap<&str, usize> = HashMap::new();
    let mut above = None;
    for &row in rows {
        let place = Place::Row(row.number);
        let own = name_in(values, row, Role::Product).map_err(|error| error.at(place))?;
        let Some(product) = own.or(above) else {
            return Err(Error::new("this row has no product", "fill it in").at(place));
        };
        above = Some(product);
        let position = *positions.entry(product).or_insert(routes.len());
        if position == routes.len() {
            routes.push(Route {
                product,
                rows: Vec::new(),
                steps: Vec::new(),
            });
        }
        routes[position].rows.push(row);
    }
    Ok(routes)
}

/// The quantity of each product that is made. It may stand in any of the product's rows.
fn portions(values: &Values, routes: &[Route], found: &mut Findings) -> Result<Vec<Portion>> {
    let column = values.columns.first(Role::Quantity);
    let mut portions = Vec::new();
    for route in routes {
        let amount = match column {
            Some(column) => quantity(values, route, column)?,
            None => Exact::ONE,
        };
        if amount.is_zero() {
            found.tell(format!(
                "left out {}, whose quantity is 0",
                quoted(route.product)
            ));
        } else {
            let product = route.product.to_owned();
            portions.push(Portion { product, amount });
        }
    }
    mix::total(&portions)?;
    found.tell(match column {
        Some(column) => format!("took the mix from {}", values.columns.header.label(column)),
        None => "the products have equal shares; a column `Quantity` gives other shares".to_owned(),
    });
    Ok(portions)
}

fn quantity(values: &Values, route: &Route, column: usize) -> Result<Exact> {
    let product = quoted(route.product);
    let remedy = "give each product one quantity, or add --column quantity=none";
    let mut quantity = None;
    for row in &route.rows {
        let place = Place::Row(row.number);
        let own = values
            .amount(row, column)
            .map_err(|error| error.at(place))?;
        if own.is_some() && quantity.is_some() && own != quantity {
            return Err(Error::new(format!("{product} has two quantities"), remedy).at(place));
        }
        quantity = quantity.or(own);
    }
    quantity.ok_or_else(|| {
        Error::new(format!("{product} has no quantity"), remedy)
            .at(Place::Row(route.rows[0].number))
    })
}

/// The steps go by their numbers, or else by the order of the rows. Rows with the same step and
/// another machine are a choice, and so are several machines in one cell.
fn steps<'a>(
    values: &Values,
    route: &Route<'a>,
    names: &mut Names,
) -> Result<Vec<Vec<Operation<'a>>>> {
    let columns = values.columns;
    let numbered = columns
        .names
        .iter()
        .copied()
        .filter(|&it| columns.is_numeric(it));
    // A number that is unique in the whole table only counts the rows.
    let number_column = numbered.min_by_key(|&it| columns.distinct_count(it));
    let mut rows = route.rows.clone();
    if let Some(column) = number_column
        && rows.iter().all(|row| row.cell(column).roughly().is_some())
    {
        let number = |row: &Row| row.cell(column).roughly().unwrap_or(0.0);
        rows.sort_by(|left, right| number(left).total_cmp(&number(right)));
    }

    let step_column = number_column.or(columns.names.first().copied());
    let mut steps: Vec<Vec<Operation>> = Vec::new();
    for row in rows {
        let cell = name_in(values, row, Role::At).map_err(|it| it.at(Place::Row(row.number)))?;
        let machines = machines_in(cell);
        let is_same_step = |other: &Operation| {
            let has_same_text = |column| row.text(column) == other.row.text(column);
            step_column.is_some_and(has_same_text) && !machines.contains(&other.machine)
        };
        let mut step = steps
            .pop_if(|last| last.iter().all(is_same_step))
            .unwrap_or_default();
        step.extend(machines.iter().map(|&machine| Operation {
            name: String::new(),
            row,
            machine,
        }));
        steps.push(step);
    }

    for (position, step) in steps.iter_mut().enumerate() {
        let is_choice = step.len() > 1;
        for operation in step {
            let mut wanted = match name_column(values) {
                Some(column) => format!("{} {}", route.product, operation.row.text(column)),
                None => format!("{} {}", route.product, position + 1),
            };
            if is_choice && let Some(machine) = operation.machine {
                wanted += &format!(" {machine}");
            }
            operation.name = names.fresh(wanted.trim_end());
        }
    }
    Ok(steps)
}

/// Words name a step better than its number does.
fn name_column(values: &Values) -> Option<usize> {
    let columns = values.columns;
    let candidates = columns.names.iter().copied();
    candidates.min_by_key(|&column| columns.is_numeric(column))
}

/// The machines in a cell such as `M1, M2` or `M1 or M2`. A step with none needs no shared machine.
fn machines_in(cell: Option<&str>) -> Vec<Option<&str>> {
    let items = cell.unwrap_or("").split([',', ';', '|']);
    let names = items.flat_map(|item| item.split(" or ")).map(str::trim);
    let machines: Vec<_> = names.filter(|name| !name.is_empty()).map(Some).collect();
    if machines.is_empty() {
        return vec![None];
    }
    machines
}

/// The value of a `send` to a step.
fn way_to(step: &[Operation]) -> Written<'static> {
    match step {
        [only] => Written::name(&only.name),
        _ => Written::List(step.iter().map(|it| Written::name(&it.name)).collect()),
    }
}

fn draft(
    values: &Values,
    operation: &Operation,
    send: Written<'static>,
    resources: &mut Resources,
) -> Result<Draft> {
    let Operation { name, row, machine } = operation;
    let mut keys = values.keys(row, Time::ZERO, false)?;
    if let Some(machine) = machine {
        resources.add_machine(
            machine,
            name,
            values.number(row, Role::Machines)?,
            &mut keys,
        );
    }
    if let Some(person) = name_in(values, row, Role::By)? {
        resources.add_person(person, name, &mut keys);
    }
    keys.push((Key::Send, send));
    let mut draft = drafted(name, keys)?;
    draft.note = name_in(values, row, Role::Description)?.map(str::to_owned);
    Ok(draft)
}

/// Orders arrive at the rate of the demand. With no demand, a cap lets a new one in when one is done.
fn release_keys(
    values: &Values,
    portions: &[Portion],
    machines: i128,
    found: &mut Findings,
) -> Result<Keys> {
    let columns = values.columns;
    if let Some(column) = columns.first(Role::Quantity)
        && let Some(period) = columns.header.title(column).period()
    {
        let label = columns.header.label(column);
        let one_period = Quantity {
            value: Exact::ONE,
            unit: Some(period),
        };
        let length = values
            .in_model_unit(one_period)
            .map_err(|it| it.about(label.clone()))?;
        let every = length.over(mix::total(portions)?)?;
        found.tell(format!(
            "orders arrive evenly at the rate of {label}, whose period lasts {length} {}; --day gives the length of a working day",
            values.unit().unwrap_or_default()
        ));
        return Ok(vec![
            (Key::Type, Written::scalar("arrivals")),
            (Key::Every, Written::scalar(every)),
        ]);
    }
    let cap = machines.max(1).saturating_mul(JOBS_FOR_EACH_MACHINE);
    found.tell(format!(
        "the table gives no demand, so a `wip` cap of {cap} jobs keeps the shop full; --set orders.wip=N tries another"
    ));
    Ok(vec![
        (Key::Time, Written::scalar(0)),
        (Key::Wip, Written::scalar(cap)),
    ])
}

/// The role that a column played. A routing has no use for some that other tables have.
fn role_in_use(values: &Values, column: usize) -> Option<Role> {
    values.columns.roles[column].filter(|&role| {
        !role.lists_links()
            && !matches!(
                role,
                Role::Buffer | Role::Stock | Role::Lag | Role::Level | Role::Active
            )
    })
}

fn tell_what_was_left(values: &Values, remarks: &[&Row], found: &mut Findings) {
    if !remarks.is_empty() {
        let numbers = listed(remarks.iter().map(|row| format!("row {}", row.number)));
        found.tell(format!("left out what is no step: {numbers}"));
    }
    let columns = values.columns;
    let is_unused =
        |&column: &usize| role_in_use(values, column).is_none() && !columns.is_empty(column);
    let unused: Vec<usize> = columns.all().filter(is_unused).collect();
    if !unused.is_empty() {
        found.tell(format!("ignored {}", columns.labels(&unused)));
    }
}

fn reading(frame: &Frame, values: &Values, rows: &[&Row]) -> TableReading {
    let mut ranges = RowRanges::default();
    for run in rows.chunk_by(|above, below| above.number + 1 == below.number) {
        ranges.start_range(run[0].number);
        ranges.extend_range(run[run.len() - 1].number);
    }
    let column_reading = |column| ColumnReading {
        title: frame.header.text(column).to_owned(),
        role: role_in_use(values, column),
    };
    TableReading {
        sheet: frame.source.name.map(str::to_owned),
        is_turned: frame.is_turned,
        header_row: frame.header_row().map(|row| row.number),
        rows: ranges,
        task_count: rows.len(),
        columns: values.columns.all().map(column_reading).collect(),
        name_column: name_column(values),
        links: LinkSource::Routing,
        unit: values.unit().map(str::to_owned),
    }
}
