//! The columns that tell about people, shared machines, losses and products.

use super::Columns;
use crate::formats::Findings;
use crate::formats::sheet::{Cell, Row};
use crate::formats::tasks::Role;
use crate::formats::tasks::words::{Meaning, is_mix_label, rank};

/// Gives the roles that must be settled before the times of the tasks are looked for.
pub fn assign(columns: &mut Columns) {
    take(columns, Role::Uptime, holds_shares);
    take(columns, Role::Scrap, holds_shares);
    if columns.first(Role::Scrap).is_none() {
        take(columns, Role::Yield, holds_shares);
    }
    if columns.first(Role::Setup).is_some() {
        take(columns, Role::Lot, holds_numbers);
    }
    assign_standard_work(columns);
    assign_times_of_products(columns);

    // A plain time beside these columns is only their sum or their mean.
    if columns.first(Role::Auto).is_some() || columns.first(Role::Variant).is_some() {
        let plain_times = columns.free_with(Meaning::Role(Role::Time));
        columns.redundant.extend(plain_times);
    }
}

/// The column that the user gave this role, or else the first free one whose title and cells suit it.
fn find(columns: &Columns, role: Role, fits: fn(&Columns, usize) -> bool) -> Option<usize> {
    if columns.is_chosen(role) {
        return columns.first(role);
    }
    columns.free().into_iter().find(|&column| {
        columns.header.title(column).plant_role() == Some(role) && fits(columns, column)
    })
}

fn take(columns: &mut Columns, role: Role, fits: fn(&Columns, usize) -> bool) {
    if let Some(column) = find(columns, role, fits) {
        columns.roles[column] = Some(role);
    }
}

fn holds_numbers(columns: &Columns, column: usize) -> bool {
    columns.is_numeric(column)
}

fn holds_numbers_or_nothing(columns: &Columns, column: usize) -> bool {
    columns.is_numeric(column) || columns.is_empty(column)
}

fn holds_anything(columns: &Columns, column: usize) -> bool {
    !columns.is_empty(column)
}

/// Most cells are enough, so that a mistake in another cell is reported and not skipped.
fn holds_shares(columns: &Columns, column: usize) -> bool {
    let is_share = |cell: &&Cell| {
        let number = cell.roughly();
        cell.text.ends_with('%') || number.is_some_and(|it| (0.0..=100.0).contains(&it))
    };
    2 * columns.filled(column).filter(is_share).count() > columns.filled(column).count()
}

/// A standard work sheet has a manual, an automatic and a walking time. Two of the three may be
/// anything, so they count only if the user names one.
fn assign_standard_work(columns: &mut Columns) {
    const TIMES: [Role; 3] = [Role::Manual, Role::Auto, Role::Walk];
    let is_asked_for = TIMES.iter().any(|&role| columns.first(role).is_some());
    let manual = find(columns, Role::Manual, holds_numbers);
    let auto = find(columns, Role::Auto, holds_numbers_or_nothing)
        .or_else(|| machine_time_after(columns, manual?));
    let walk = find(columns, Role::Walk, holds_numbers_or_nothing);
    let found = [manual, auto, walk];
    let has_all = found.iter().all(Option::is_some);
    if is_asked_for || (has_all && !columns.is_chosen(Role::Time)) {
        for (column, role) in found.into_iter().zip(TIMES) {
            if let Some(column) = column {
                columns.roles[column] = Some(role);
            }
        }
        take(columns, Role::By, holds_anything);
    }
}

/// Right after `Manual`, numbers under `Machine` are the machine's time, and not its name.
fn machine_time_after(columns: &Columns, manual: usize) -> Option<usize> {
    let next = manual + 1;
    if columns.is_chosen(Role::Auto) || !columns.free().contains(&next) {
        return None;
    }
    let title = columns.header.title(next);
    if title.plant_role() != Some(Role::At) || title.is_of_station() || !columns.is_numeric(next) {
        return None;
    }
    Some(next)
}

/// Takes the columns whose titles name products. Above a row with the mix, any titles will do.
fn assign_times_of_products(columns: &mut Columns) {
    let is_settled = columns.is_chosen(Role::Variant) || columns.is_chosen(Role::Time);
    if is_settled || columns.main_time().is_some() {
        return;
    }
    let header = columns.header;
    let has_plain_time = columns
        .free_with(Meaning::Role(Role::Time))
        .into_iter()
        .any(|column| header.title(column).rank <= rank::PLAIN_TIME);
    if has_plain_time {
        return;
    }
    let is_product = |&column: &usize| {
        let title = header.title(column);
        let is_in_mix = columns.mix_row.is_some_and(|row| {
            !row.cell(column).is_blank()
                && matches!(title.meaning, Meaning::Unknown | Meaning::Role(Role::Time))
        });
        let is_no_name = title.role() != Some(Role::Name);
        columns.is_numeric(column) && is_no_name && (title.is_of_one_product() || is_in_mix)
    };
    let products: Vec<usize> = columns.free().into_iter().filter(is_product).collect();
    if products.len() > 1 {
        for column in products {
            columns.roles[column] = Some(Role::Variant);
        }
    }
}

/// Whether a row may give the mix of the products, going by its first cell. `Mix` alone is also the
/// name of a task, so that row must hold shares.
pub fn may_give_mix(row: &Row) -> bool {
    let label = row.filled().next().map_or("", |cell| &cell.text);
    if !label.eq_ignore_ascii_case("mix") {
        return is_mix_label(label);
    }
    let sum: f64 = row.filled().filter_map(Cell::roughly).sum();
    let is_whole = [1.0, 100.0]
        .iter()
        .any(|whole| (sum / whole - 1.0).abs() < 0.015);
    is_whole || row.filled().any(|cell| cell.text.ends_with('%'))
}

/// Gives the roles of a routing, if the table is one: it has a product, a step and a machine in each
/// row, and no links. Products with steps of their own could also be the parts of one assembly, so
/// the same step must occur twice.
pub fn assign_routing(columns: &mut Columns, found: &mut Findings) {
    let Some(product) = find(columns, Role::Product, holds_anything) else {
        return;
    };
    let machine = find(columns, Role::At, holds_anything);
    let mut steps: Vec<usize> = columns.names.clone();
    if !columns.is_chosen(Role::Name) {
        steps = columns.free_with(Meaning::Role(Role::Name));
        steps.retain(|&column| column != product && Some(column) != machine);
    }
    if !columns.is_chosen(Role::Product) {
        let rows = columns.sample.len();
        let repeats = |column: usize| columns.distinct_count(column) < rows;
        let has_links = columns.all().any(|column| {
            let role = columns.roles[column].or(columns.header.role(column));
            role.is_some_and(Role::lists_links)
        });
        let is_routing = machine.is_some()
            && !has_links
            && columns.first(Role::Time).is_some()
            && columns.varies(product)
            && repeats(product)
            && steps
                .iter()
                .any(|&step| columns.varies(step) && repeats(step));
        if !is_routing {
            return;
        }
        found.tell(format!(
            "read the table as a routing, with a route for each {}; --column product=none reads it as one line",
            columns.header.label(product)
        ));
    }
    columns.roles[product] = Some(Role::Product);
    if let Some(machine) = machine {
        columns.roles[machine] = Some(Role::At);
    }
    for &step in &steps {
        columns.roles[step] = Some(Role::Name);
    }
    columns.names = steps;
    take(columns, Role::Quantity, holds_anything);
}
